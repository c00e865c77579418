"""Values that are valid numbers, but cannot belong to a ship of this size."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ship_database.fleet.columns import BY_KEY

REFUSED_BEYOND = 5.0
"""Times the usual value, either way. It lies between real ships and a slip of one decimal place."""
UNUSUAL_BEYOND = 2.5

_USUAL_SHARE = {"msw_sag_mnm": 0.58, "msw_hog_mnm": 0.7, "msw_full_load_mnm": 0.4, "mu_sag_mnm": 2.3, "mu_hog_mnm": 2.5}
_USUAL_SHARE |= {"msw_harbour_sag_mnm": 0.8, "msw_harbour_hog_mnm": 0.9}
_PROPORTIONS = (
    ("length_m", "breadth_m", 2.5, 15.0),
    ("breadth_m", "depth_m", 0.8, 6.0),
    ("breadth_m", "draught_m", 1.2, 12.0),
)


@dataclass(frozen=True)
class Doubt:
    key: str
    text: str
    is_grave: bool


def doubts(values: Mapping[str, float], always_hogs: bool) -> Iterator[Doubt]:
    """`values` are a row's readable numbers by column, moments as magnitudes."""
    for longer, shorter, low, high in _PROPORTIONS:
        if longer in values and shorter in values and not low <= values[longer] / values[shorter] <= high:
            text = (
                f"{BY_KEY[shorter].label} is {values[shorter]:g} m with a {BY_KEY[longer].label} of "
                f"{values[longer]:g} m; expected {values[longer] / high:.1f} to {values[longer] / low:.1f} m"
            )
            yield Doubt(shorter, text, is_grave=True)
    if "length_m" not in values or "breadth_m" not in values:
        return
    scale = _moment_scale(values["length_m"], values["breadth_m"], values.get("block_coefficient", 0.75))
    for key, share in _USUAL_SHARE.items():
        if key not in values:
            continue
        ratio = values[key] / (share * scale)
        if ratio < 1 and always_hogs and key in ("msw_sag_mnm", "msw_full_load_mnm", "msw_harbour_sag_mnm"):
            continue
        if not 1 / UNUSUAL_BEYOND <= ratio <= UNUSUAL_BEYOND:
            text = (
                f"{BY_KEY[key].label} is {values[key]:.6g} MN·m, {ratio:.3g} times the "
                f"{share * scale:.0f} MN·m or so that the dimensions imply{_likely_cause(ratio)}"
            )
            yield Doubt(key, text, is_grave=not 1 / REFUSED_BEYOND <= ratio <= REFUSED_BEYOND)


def _moment_scale(length: float, breadth: float, block: float) -> float:
    """Roughly the rule's sagging wave moment in MNm: a yardstick that no result depends on."""
    return float(1.18e-3 * min(length / 300, 1) ** 0.3 * length**2 * breadth * (block + 0.7))


def _likely_cause(ratio: float) -> str:
    for factor, unit in ((1e6, "N·m"), (1e3, "kN·m"), (102, "t·m"), (1e-3, "GN·m, or a misread thousands separator")):
        if 1 / 3 < ratio / factor < 3:
            return f" (it looks like {unit}; put the unit in the heading)"
    return ""
