"""SHIPREL (1995): overall indices from those of the three loading conditions."""

from collections.abc import Iterator

import numpy as np

from calibrate.reliability.systems import summed_index
from calibrate.validation.rows import Row

SOURCE = "SHIPREL 1995"

_PRINTED = {
    "table 4: DH1 sagging": (2.55, 3.61, 3.18, 2.74),
    "table 4: SH2 sagging": (3.39, 5.64, 6.15, 3.39),
    "table 4: DH1 hogging": (5.20, 3.03, 3.44, 2.97),
    "table 4: SH2 hogging": (4.40, 3.55, 3.80, 3.46),
    "table 8: DH1 sagging": (3.35, 3.61, 3.66, 3.20),
    "table 8: SH2 sagging": (3.56, 5.64, 6.15, 3.56),
    "table 8: DH1 hogging": (5.20, 3.03, 3.44, 2.97),
    "table 8: SH2 hogging": (4.40, 3.71, 3.96, 3.62),
}
_MISPRINT = "Misprint: an overall index cannot exceed that of its lowest condition, 2.55."


def rows() -> Iterator[Row]:
    for name, (*conditions, overall) in _PRINTED.items():
        computed = summed_index(np.array(conditions), np.zeros(3, np.intp))[0].item()
        is_misprint = overall > min(conditions)
        yield Row(
            SOURCE,
            f"{name}, overall reliability index",
            overall,
            computed,
            0.006,
            _MISPRINT * is_misprint,
            2.50 if is_misprint else None,
        )
