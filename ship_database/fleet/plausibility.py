"""Values that are valid numbers, but cannot belong to a ship of this size, or that an engineer would query."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ship_database.fleet.columns import BY_KEY
from ship_database.fleet.ship import CAPACITY_COLUMN, RATIO_COLUMN, RESIDUAL_COLUMN

REFUSED_BEYOND = 5.0
"""Times the usual value, either way. It lies between real ships and a slip of one decimal place."""
UNUSUAL_BEYOND = 2.5

_USUAL_SHARE = {"msw_sag_mnm": 0.58, "msw_hog_mnm": 0.7, "msw_full_load_mnm": 0.4, "mu_sag_mnm": 2.3, "mu_hog_mnm": 2.5}
_USUAL_SHARE |= {"msw_harbour_sag_mnm": 0.8, "msw_harbour_hog_mnm": 0.9}
_USUAL_SHARE |= {"msw_flooded_sag_mnm": 0.8, "msw_flooded_hog_mnm": 0.9}
_PROPORTIONS = (
    ("length_m", "breadth_m", 2.5, 15.0),
    ("breadth_m", "depth_m", 0.8, 6.0),
    ("breadth_m", "draught_m", 1.2, 12.0),
)
_LARGEST_BUILT = {"length_m": 460.0, "breadth_m": 70.0, "depth_m": 37.0, "draught_m": 29.0}
_USUAL_BLOCK = {"tanker": (0.62, 0.92), "containership": (0.5, 0.82), None: (0.4, 0.95)}
_USUAL_RATIOS = (
    ("length_m", "depth_m", 5.5, 22.0, "The depth is unusual for the length; check both, and their units."),
    ("draught_m", "depth_m", 0.4, 1.0, "The draught is small for the depth; it should be the scantling draught."),
    ("mu_sag_mnm", "mu_hog_mnm", 0.5, 1.6, "The capacities in sagging and hogging are far apart; check both."),
    ("length_m", "loa_m", 0.85, 1.0, "The rule length is far below the length overall; check both."),
)
_LEAST_USUAL = {
    **dict.fromkeys(("corroded_ratio", *RATIO_COLUMN.values()), 0.7),
    **dict.fromkeys(RESIDUAL_COLUMN.values(), 0.5),
}
_DEADWEIGHT_SHARE = (0.3, 1.0)
_LARGEST_BOW_FLARE = 5.0
SEA_WATER_T_M3 = 1.025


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
        if ratio < 1 and always_hogs and key.startswith("msw_") and "_hog_" not in key:
            continue
        if not 1 / UNUSUAL_BEYOND <= ratio <= UNUSUAL_BEYOND:
            text = (
                f"{BY_KEY[key].label} is {values[key]:.6g} MN·m, {ratio:.3g} times the "
                f"{share * scale:.0f} MN·m or so that the dimensions imply{_likely_cause(ratio)}"
            )
            yield Doubt(key, text, is_grave=not 1 / REFUSED_BEYOND <= ratio <= REFUSED_BEYOND)


def queries(values: Mapping[str, float], family: str | None, always_hogs: bool) -> Iterator[tuple[str, str]]:
    """Warnings of values that could be right, but are likelier slips, each with the values that it concerns."""
    yield from _queries_of_dimensions(values, family)
    yield from _queries_of_moments(values, family, always_hogs)
    for upper, lower, low, high, text in _USUAL_RATIOS:
        if values.get(upper) and values.get(lower) and not low <= values[upper] / values[lower] <= high:
            yield text, f"{values[upper]:g} and {values[lower]:g}"
    for key, least in _LEAST_USUAL.items():
        if values.get(key, 1) < least:
            yield (
                "A ratio is unusually low. It is the share of the capacity that remains, not that which is lost.",
                f"{key} {values[key]:g}",
            )


def _queries_of_dimensions(values: Mapping[str, float], family: str | None) -> Iterator[tuple[str, str]]:
    for key, largest in _LARGEST_BUILT.items():
        if values.get(key, 0) > largest:
            yield (
                "Some dimensions exceed those of the largest ships. If they are in feet, say so in the heading.",
                f"{BY_KEY[key].label} {values[key]:g} m",
            )
    low, high = _USUAL_BLOCK.get(family, _USUAL_BLOCK[None])
    if not low <= values.get("block_coefficient", low) <= high:
        yield "The block coefficient is unusual for the type; check both.", f"{values['block_coefficient']:g}"
    if values.get("bow_flare_coefficient", 0) > _LARGEST_BOW_FLARE:
        yield "The bow flare coefficient is unusually large; check it.", f"{values['bow_flare_coefficient']:g}"
    form = ("length_m", "breadth_m", "draught_m", "block_coefficient")
    if values.get("dwt_t") and all(key in values for key in form):
        displacement = SEA_WATER_T_M3 * math.prod(values[key] for key in form)
        if not _DEADWEIGHT_SHARE[0] <= values["dwt_t"] / displacement <= _DEADWEIGHT_SHARE[1]:
            yield (
                "The deadweight does not suit the displacement that the dimensions give; check them, and their units.",
                f"{values['dwt_t']:,.0f} t against {displacement:,.0f} t",
            )


def _queries_of_moments(
    values: Mapping[str, float], family: str | None, always_hogs: bool
) -> Iterator[tuple[str, str]]:
    sagging, hogging, full_load = (values.get(f"msw_{name}_mnm") for name in ("sag", "hog", "full_load"))
    if sagging and hogging and sagging > (1 if always_hogs or family == "containership" else 1.5) * hogging:
        yield (
            "The still-water moment is larger in sagging than is usual beside that in hogging; are the two swapped?",
            f"{sagging:g} and {hogging:g} MN·m",
        )
    if full_load and sagging and full_load > sagging:
        yield (
            "The full-load moment exceeds the permissible sagging moment; check both.",
            f"{full_load:g} and {sagging:g} MN·m",
        )
    if full_load == 0 and not always_hogs:
        yield (
            "The full-load moment is 0, though such ships sag in full load; leave it empty if it is not known.",
            "0 MN·m",
        )
    for (mode, key), moment in zip(CAPACITY_COLUMN.items(), (sagging, hogging), strict=True):
        if moment and 0 < (harbour := values.get(f"msw_harbour_{mode[:3]}_mnm", 0)) < moment:
            yield (
                "The permissible moment in harbour is below that at sea; are the two swapped?",
                f"{mode}, {harbour:g} and {moment:g} MN·m",
            )
        if moment and 0 < values.get(key, 0) <= moment:
            yield (
                "The still-water moment alone reaches the capacity; are the columns swapped?",
                f"{mode}, {moment:g} and {values[key]:g} MN·m",
            )


def _moment_scale(length: float, breadth: float, block: float) -> float:
    """Roughly the rule's sagging wave moment in MNm: a yardstick that no result depends on."""
    return float(1.18e-3 * min(length / 300, 1) ** 0.3 * length**2 * breadth * (block + 0.7))


def _likely_cause(ratio: float) -> str:
    for factor, unit in ((1e6, "N·m"), (1e3, "kN·m"), (102, "t·m"), (1e-3, "GN·m, or a misread thousands separator")):
        if 1 / 3 < ratio / factor < 3:
            return f" (it looks like {unit}; put the unit in the heading)"
    return ""
