"""Problems of the TNO reliability challenge on which FORM from the mean goes wrong."""

from collections.abc import Iterator

from calibrate.validation.rows import RECOMPUTED, Row
from calibrate.validation.solving import by_std, solved

SOURCE = "Public benchmarks"

_PROBLEMS = (
    ("RP53", "sin(5*x1/2) + 2 - (x1**2 + 4)*(x2 - 1)/20", (1.5, 2.5), 1.18517, 0.0313),
    ("RP75", "3 - x1*x2", (0.0, 0.0), 2.44949, 0.009819),
    ("RP89", "min(-x1**2 - x2 + 8, -x1/5 - x2 + 6)", (0.0, 0.0), 2.78388, 0.00543),
)


def rows() -> Iterator[Row]:
    for name, formula, (first, second), beta, pf in _PROBLEMS:
        result = solved(formula, {"x1": by_std("normal", first, 1.0), "x2": by_std("normal", second, 1.0)}, sample=True)
        yield Row(
            SOURCE, f"{name}: reliability index of the nearest design point", beta, result.beta, 0.001, RECOMPUTED
        )
        yield Row(
            SOURCE, f"{name}: probability by sampling", pf, result.to_dict()["sampling"]["pf"], round(0.1 * pf, 8)
        )
