"""Design equations side by side: their scatter, their error on a ship that was left out, and their cost."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from calibrate.jobs.study.cache import Failure
from calibrate.jobs.study.variant_tables import Finished
from calibrate.model.checks.registry import MAIN_CHECK

_FIGURES = [
    *("factor_count", "margin_spread", "rms_fitted", "rms_left_out", "beta_lowest", "below_target"),
    *("capacity_change", "capacity_change_on_target"),
]
EQUATION_COLUMNS = ["variant", "equation", *_FIGURES, "earns_its_place", "optimal", "proposed", "error"]
_STANDARD_ERRORS = 2
_LEAST_GAIN = 0.05  # of the root mean square


def equation_table(finished: Sequence[Finished]) -> pd.DataFrame:
    """A row an equation. The two errors are over the ships that could be left out under every one of them."""
    entries = [entry for entry in finished if entry.variant.part == "equations"]
    solved = {n: entry.result for n, entry in enumerate(entries) if not isinstance(entry.result, Failure)}
    errors = {n: pd.DataFrame(result["ship_errors"]).set_index("ship").astype(float) for n, result in solved.items()}
    left_out = pd.DataFrame({number: table["left_out"] for number, table in errors.items()}).dropna()
    rows = []
    for number, entry in enumerate(entries):
        row: dict[str, Any] = {
            "variant": entry.variant.title,
            "equation": entry.variant.settings.equation_of(MAIN_CHECK).source,
        }
        if isinstance(entry.result, Failure):
            rows.append(row | {"error": entry.result.reason})
            continue
        row |= {key: value for key, value in (entry.result | entry.result["rows"][0]).items() if key in _FIGURES}
        row |= entry.result["coefficients"]
        if len(left_out):
            ships = errors[number].loc[left_out.index]
            row |= {
                f"rms_{key}": np.average(ships[key], weights=ships["weight"]) ** 0.5 for key in ("fitted", "left_out")
            }
            simpler = [n for n, other in solved.items() if other["factor_count"] < entry.result["factor_count"]]
            gains = [_is_clear_gain(left_out[n], left_out[number], ships["weight"]) for n in simpler]
            row["earns_its_place"] = all(gains) if gains else None
        rows.append(row)
    return pd.DataFrame(rows, columns=EQUATION_COLUMNS).astype(dict.fromkeys(_FIGURES, float))


def _is_clear_gain(before: "pd.Series[float]", after: "pd.Series[float]", weight: "pd.Series[float]") -> bool:
    """From each ship's squared error: whether the gain is beyond its standard errors, and large enough to matter."""
    share, gain = weight / weight.sum(), before - after
    mean = (share * gain).sum()
    variance = (share**2 * (gain - mean) ** 2).sum() * len(gain) / max(len(gain) - 1, 1)
    matters = (share * after).sum() < (1 - _LEAST_GAIN) ** 2 * (share * before).sum()
    return bool(matters and len(gain) > 1 and mean > _STANDARD_ERRORS * variance**0.5 + 1e-6)
