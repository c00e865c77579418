"""Ultimate moments by the incremental-iterative method (UR S11A, Annex 3).

The rule's curves have no memory, so each curvature can be solved by itself. The peak is found on coarse
steps, which are then refined around it until they are finer than the rule's.
"""

from dataclasses import dataclass

import numpy as np

from rules.collapse.elements import Elements
from rules.collapse.equilibrium import Balance, arms, balance
from rules.errors import SolveError
from ship_database.fleet.ship import Mode
from ship_database.sections.geometry import Array

DIRECTIONS: dict[Mode, float] = {"sagging": 0.0, "hogging": np.pi}
STEP = 0.125
"""Of the yield curvature."""

_RANGE = 3.0
_FURTHER = 1.2 ** np.arange(1, 25)
_PLATEAU = 1e-4
_REFINEMENTS = 4
_AROUND = np.array([-3, -2, -1, 1, 2, 3]) / 4


@dataclass(frozen=True)
class Peak:
    """One value for each variant, or for each direction."""

    moment_mnm: Array
    curvature_per_m: Array
    rotation: Array
    """Of the neutral axis from square to the moment's direction, in radians."""
    offset_m: Array
    """Of the neutral axis from the centroid, towards the compressed side."""


@dataclass(frozen=True)
class Curve:
    """Moment against curvature, for one variant with a level neutral axis."""

    curvature_per_m: Array
    moment_mnm: Array
    neutral_axis_m: Array


def ultimate_moments(elements: Elements, mode: Mode, is_free: bool = False) -> Array:
    """In MNm, for each variant. With `is_free`, the neutral axis rotates so that the moment stays vertical."""
    return collapse(elements, DIRECTIONS[mode], is_free).moment_mnm


def collapse(elements: Elements, direction: float | Array, is_free: bool = False, step: float = STEP) -> Peak:
    """The peak for each variant, or of one variant for each direction (see `equilibrium`)."""
    variant, directions = np.broadcast_arrays(np.arange(len(elements)), direction)
    if not is_free and np.abs(np.sin(directions)).max() < 1e-12:
        elements = elements.merged()
    unit = yield_curvature(elements.variants(variant), directions)

    def solve(problems: Array, multiples: Array, near: Balance | None = None) -> Array:
        """(field of Balance, problem, multiple)."""
        curvature = unit[problems, None] * multiples
        each = np.repeat(problems, curvature.shape[1])
        start = Balance(*np.repeat(near, curvature.shape[1], axis=1)) if near else None
        found = balance(elements, variant[each], curvature.ravel(), directions[each], is_free, start)
        return np.reshape(found, (3, *curvature.shape))

    multiples = step * np.arange(1, round(_RANGE / step) + 1)
    states = solve(np.arange(len(variant)), multiples)
    rising = np.flatnonzero(np.nan_to_num(states[0]).argmax(axis=1) == len(multiples) - 1)
    if len(rising):
        further = np.zeros((3, len(variant), len(_FURTHER)))
        further[:, rising] = solve(rising, multiples[-1] * _FURTHER)
        states, multiples = np.dstack([states, further]), np.append(multiples, multiples[-1] * _FURTHER)
    _refuse_doubtful_peaks(states[0])

    problems, columns = _contenders(np.nan_to_num(states[0]), step)
    best, at, reach = states[:, problems, columns], multiples[columns], np.diff(multiples, prepend=0)[columns]
    reach = np.maximum(reach, np.diff(multiples, append=0)[columns])
    for _ in range(_REFINEMENTS):
        trials = at[:, None] + reach[:, None] * _AROUND
        found = np.dstack([solve(problems, trials, Balance(*best)), best[..., None]])
        winner = np.arange(len(problems)), np.nan_to_num(found[0]).argmax(axis=1)
        best, at, reach = found[:, *winner], np.column_stack([trials, at])[winner], reach / 4
    order = np.lexsort((-best[0], problems))
    highest = order[np.diff(problems[order], prepend=-1) > 0]
    return Peak(best[0, highest], at[highest] * unit, best[2, highest], best[1, highest])


def moment_curvature(elements: Elements, mode: Mode, curvature_per_m: Array) -> Curve:
    """For the first variant, at curvatures above 0."""
    merged, count = elements.variants(np.array([0])).merged(), len(curvature_per_m)
    found = balance(merged, np.zeros(count, int), curvature_per_m, np.full(count, DIRECTIONS[mode]), is_free=False)
    if np.isnan(found.moment_mnm).any():
        raise SolveError(f"No neutral axis balances the section at some curvatures in {mode}.")
    elastic_axis = np.average(merged.z_m, weights=merged.area_m2)
    return Curve(curvature_per_m, found.moment_mnm, elastic_axis + np.cos(DIRECTIONS[mode]) * found.offset_m)


def yield_curvature(elements: Elements, direction: Array) -> Array:
    """In 1/m: that which strains the furthest element to the yield strain of the strongest steel."""
    is_there = elements.area_m2 > 0
    if not is_there.any(axis=1).all():
        raise SolveError("No steel is left in the section.")
    furthest = (np.abs(arms(elements, direction)) * is_there).max(axis=1)
    if not (furthest > 1e-6).all():
        raise SolveError("What is left of the section has no depth to bend over.")
    curvature: Array = (elements.yield_strain * is_there).max(axis=1) / furthest
    return curvature


def _refuse_doubtful_peaks(moments: Array) -> None:
    """Equilibrium may be lost far down the falling branch, but not on the way to the peak or next to it."""
    peak = np.nan_to_num(moments).argmax(axis=1)
    if (np.isnan(moments) & (np.arange(moments.shape[1]) <= peak[:, None] + 1)).any():
        raise SolveError("No neutral axis balances the section on the way to its ultimate moment.")
    if ((peak == moments.shape[1] - 1) & (moments[:, -1] > (1 + _PLATEAU) * moments[:, -2])).any():
        raise SolveError("The moment was still rising at the largest curvature tried.")


def _contenders(moments: Array, step: float) -> tuple[Array, ...]:
    """Local peaks that could turn out highest, since a sharp one may lie between two steps."""
    padded = np.pad(moments, ((0, 0), (1, 1)))
    is_peak = (moments > padded[:, :-2]) & (moments >= padded[:, 2:])
    return np.nonzero(is_peak & (moments >= (1 - step) * moments.max(axis=1, keepdims=True)))
