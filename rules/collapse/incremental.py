"""Ultimate moments by the incremental-iterative method (Smith's method; UR S11A, Annex 3).

At a curvature χ, plane sections stay plane, and element i takes the stress σ_i of its load-shortening curve:

    ε_i = χ (z_i − z_NA),    Σ A_i σ_i(ε_i) = 0,    M(χ) = Σ A_i σ_i(ε_i) (z_i − z_NA).

`equilibrium.balance` solves the second equation for the neutral axis z_NA. The ultimate moment is the peak of M(χ).

The rule's curves have no memory, so each curvature can be solved by itself. M(χ) is scanned in coarse steps,
which are then refined around each high peak until they are finer than the rule's. A relative curvature is χ over
the yield curvature. A problem is one variant of the section, bent in one direction.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from rules.collapse.elements import Elements
from rules.collapse.equilibrium import Balance, arms, balance
from rules.errors import SolveError
from ship_database.fleet.ship import Mode
from ship_database.sections.geometry import Array

DIRECTIONS: dict[Mode, float] = {"sagging": 0.0, "hogging": np.pi}
STEP = 0.125
"""Of the yield curvature."""

_SCAN_END = 3.0
"""The relative curvature at which the scan ends, unless the moment is still rising."""
_EXTENSION = 1.2 ** np.arange(1, 25)
"""The multiples of that curvature at which the scan then goes on."""
_PLATEAU = 1e-4
_REFINEMENTS = 4
_SUBDIVISIONS = 4
_AROUND = np.array([-3, -2, -1, 1, 2, 3]) / _SUBDIVISIONS
"""The trials of one refinement, in steps of the last from the highest point so far."""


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


@dataclass(frozen=True)
class _Points:
    """Solved points of M(χ). `problem` has one entry for each row; the other arrays are (row, point)."""

    problem: Array
    relative_curvature: Array
    moment_mnm: Array
    """NaN where no equilibrium was found."""
    offset_m: Array
    rotation: Array

    def pick(self, row: Array, point: Array) -> Self:
        """The given points, each in a row of its own."""
        chosen = row[:, None], point[:, None]
        return type(self)(
            problem=self.problem[row],
            relative_curvature=self.relative_curvature[chosen],
            moment_mnm=self.moment_mnm[chosen],
            offset_m=self.offset_m[chosen],
            rotation=self.rotation[chosen],
        )

    def followed_by(self, other: Self, rows: Array | slice = slice(None)) -> Self:
        """With the points of `other` added to the given rows. The other rows are padded with zeros."""

        def joined(own: Array, added: Array) -> Array:
            padded = np.zeros((len(own), added.shape[1]))
            padded[rows] = added
            return np.hstack([own, padded])

        return type(self)(
            problem=self.problem,
            relative_curvature=joined(self.relative_curvature, other.relative_curvature),
            moment_mnm=joined(self.moment_mnm, other.moment_mnm),
            offset_m=joined(self.offset_m, other.offset_m),
            rotation=joined(self.rotation, other.rotation),
        )

    def highest_point(self) -> Array:
        return np.asarray(np.nan_to_num(self.moment_mnm).argmax(axis=1))


@dataclass(frozen=True)
class _Bending:
    """A batch of problems. The arrays have one entry for each."""

    elements: Elements
    variant: Array
    direction: Array
    yield_curvature_per_m: Array
    is_free: bool

    def solve(self, problem: Array, relative_curvature: Array, near: _Points | None = None) -> _Points:
        """A row of points for each entry of `problem`. `near` has one point a row, from which to start."""
        curvature = self.yield_curvature_per_m[problem, None] * relative_curvature
        shape, count = curvature.shape, curvature.shape[1]
        start = None
        if near is not None:
            start = Balance(near.moment_mnm.repeat(count), near.offset_m.repeat(count), near.rotation.repeat(count))
        each = problem.repeat(count)
        found = balance(self.elements, self.variant[each], curvature.ravel(), self.direction[each], self.is_free, start)
        return _Points(
            problem=problem,
            relative_curvature=np.broadcast_to(relative_curvature, shape),
            moment_mnm=found.moment_mnm.reshape(shape),
            offset_m=found.offset_m.reshape(shape),
            rotation=found.rotation.reshape(shape),
        )


def ultimate_moments(elements: Elements, mode: Mode, is_free: bool = False) -> Array:
    """In MNm, for each variant. With `is_free`, the neutral axis rotates so that the moment stays vertical."""
    return collapse(elements, DIRECTIONS[mode], is_free).moment_mnm


def collapse(elements: Elements, direction: float | Array, is_free: bool = False, step: float = STEP) -> Peak:
    """The peak for each variant, or of one variant for each direction (see `equilibrium`)."""
    variant, directions = np.broadcast_arrays(np.arange(len(elements)), direction)
    if not is_free and np.abs(np.sin(directions)).max() < 1e-12:
        elements = elements.merged()
    yield_per_m = yield_curvature(elements.variants(variant), directions)
    bending = _Bending(elements, variant, directions, yield_per_m, is_free)

    scan, grid = _scan(bending, step)
    _refuse_doubtful_peaks(scan.moment_mnm)
    row, point = _candidate_peaks(np.nan_to_num(scan.moment_mnm), step)
    wider_gap = np.maximum(np.diff(grid, prepend=0), np.diff(grid, append=0))
    peaks = _refined(bending, scan.pick(row, point), wider_gap[point])

    falling = np.argsort(-peaks.moment_mnm.ravel(), kind="stable")
    _, first_of_each_problem = np.unique(peaks.problem[falling], return_index=True)
    highest = falling[first_of_each_problem]
    return Peak(
        moment_mnm=peaks.moment_mnm.ravel()[highest],
        curvature_per_m=peaks.relative_curvature.ravel()[highest] * yield_per_m,
        rotation=peaks.rotation.ravel()[highest],
        offset_m=peaks.offset_m.ravel()[highest],
    )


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


def _scan(bending: _Bending, step: float) -> tuple[_Points, Array]:
    """M(χ) of every problem in coarse steps, and the relative curvatures of those steps."""
    grid = step * np.arange(1, round(_SCAN_END / step) + 1)
    scan = bending.solve(np.arange(len(bending.variant)), grid)
    rising = np.flatnonzero(scan.highest_point() == len(grid) - 1)
    if rising.size == 0:
        return scan, grid
    further = grid[-1] * _EXTENSION
    return scan.followed_by(bending.solve(rising, further), rising), np.append(grid, further)


def _refined(bending: _Bending, peaks: _Points, spacing: Array) -> _Points:
    """Moves each peak to the highest point of ever finer grids around it. `spacing` is that of the scan there."""
    for _ in range(_REFINEMENTS):
        around = peaks.relative_curvature + spacing[:, None] * _AROUND
        trials = bending.solve(peaks.problem, around, near=peaks).followed_by(peaks)
        peaks = trials.pick(np.arange(len(around)), trials.highest_point())
        spacing = spacing / _SUBDIVISIONS
    return peaks


def _refuse_doubtful_peaks(moments: Array) -> None:
    """Equilibrium may be lost far down the falling branch, but not on the way to the peak or next to it."""
    peak = np.nan_to_num(moments).argmax(axis=1)
    if (np.isnan(moments) & (np.arange(moments.shape[1]) <= peak[:, None] + 1)).any():
        raise SolveError("No neutral axis balances the section on the way to its ultimate moment.")
    if ((peak == moments.shape[1] - 1) & (moments[:, -1] > (1 + _PLATEAU) * moments[:, -2])).any():
        raise SolveError("The moment was still rising at the largest curvature tried.")


def _candidate_peaks(moments: Array, step: float) -> tuple[Array, ...]:
    """The row and point of each local peak that could turn out highest, since a sharp one may lie between steps."""
    padded = np.pad(moments, ((0, 0), (1, 1)))
    is_peak = (moments > padded[:, :-2]) & (moments >= padded[:, 2:])
    return np.nonzero(is_peak & (moments >= (1 - step) * moments.max(axis=1, keepdims=True)))
