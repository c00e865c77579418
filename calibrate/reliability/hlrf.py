"""FORM from one start for each problem: the Hasofer-Lind-Rackwitz-Fiessler step, controlled.

A secant correction (Anderson's, of depth one) speeds up the step, and a step that does not lower an
augmented Lagrangian is halved. Every test is made on g / |grad g|, so units do not matter.
"""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from calibrate.reliability.arrays import Array, Indices, Mask, dot
from calibrate.reliability.problems import Problems

FARTHEST = 37.0
"""Beyond this distance from the origin, probabilities underflow."""
SAME_POINT = 0.25
"""Design points nearer to each other than this count as one."""

_TOLERANCE = 1e-4  # on the point; the index is stationary there, so its error is about the square
_ITERATIONS = 80
_LONGEST_STEP = 8.0
_SHORTEST_SHARE = 1e-4
_PENALTY = 4.0
_BLOCK = 40_000  # bounds the memory; small blocks would each pay for their slowest problem


@dataclass(frozen=True)
class HlrfResult:
    """Where each search ended. The index is NaN unless it converged."""

    u: Array
    beta: Array
    gradient: Array
    stalled: Mask
    """Stopped near the limit surface without converging, as at a corner."""

    @property
    def converged(self) -> Mask:
        return ~np.isnan(self.beta)


@dataclass(frozen=True)
class _Iterate:
    """The last accepted point of each search, and what the next point must beat."""

    u: Array
    step: Array
    merit: Array
    multiplier: Array
    weight: Array
    share: Array
    """How much of the step was tried last."""
    reach: Array
    """How far the secant may run ahead of the plain step."""

    def take(self, rows: Indices) -> Self:
        return type(self)(*(getattr(self, field.name).take(rows, axis=-1) for field in fields(self)))


def hlrf(problems: Problems, start: Array | None = None, known: Array | None = None) -> HlrfResult:
    """Search from `start` (default: the medians), giving up on reaching a `known` point."""
    start = problems.origin() if start is None else start
    result = HlrfResult(
        start.copy(), np.full(problems.size, np.nan), np.zeros_like(start), np.zeros(problems.size, bool)
    )
    with np.errstate(all="ignore"):
        for first in range(0, problems.size, _BLOCK):
            rows = np.arange(first, min(first + _BLOCK, problems.size))
            _hlrf_block(problems.take(rows), rows, known, result)
    return result


def _hlrf_block(problems: Problems, rows: Indices, known: Array | None, result: HlrfResult) -> None:
    u = result.u.take(rows, axis=1)
    known = None if known is None else known.take(rows, axis=1)
    running = np.ones(len(rows), bool)
    last: _Iterate | None = None
    for iteration in range(_ITERATIONS):
        margin, gradient = problems.linearise(u)
        weight = 1 / dot(gradient, gradient)
        multiplier = (margin - dot(gradient, u)) * weight
        step = -multiplier * gradient - u
        length2, half_radius2 = dot(step, step), 0.5 * dot(u, u)
        usable = np.isfinite(length2) & (weight > 0) & (half_radius2 < 0.5 * FARTHEST**2)

        done = np.flatnonzero(running & usable & (length2 < _TOLERANCE**2))
        if done.size:
            result.u[:, rows[done]] = u.take(done, axis=1) + step.take(done, axis=1)
            result.beta[rows[done]] = multiplier[done] / np.sqrt(weight[done])
            result.gradient[:, rows[done]] = gradient.take(done, axis=1)
            running[done] = False
        if known is not None:
            running &= ~(dot(u - known, u - known) < SAME_POINT**2)

        penalty = 0.5 * _PENALTY * margin * margin
        merit = half_radius2 + multiplier * margin + weight * penalty
        reach = np.ones(len(rows)) if last is None else np.minimum(1.5 * last.reach, 1)
        here = _Iterate(u, step, merit, multiplier, weight, np.ones(len(rows)), reach)
        if last is None:
            running &= usable
            u = u + _limited(step)
        else:
            better = half_radius2 + last.multiplier * margin + last.weight * penalty <= last.merit + 1e-9
            u = u + _limited(_accelerated(here, last))
            _step_back(np.flatnonzero(running & ~(usable & better)), u, here, last)
        last = here

        stuck = np.flatnonzero(running & ((here.share < _SHORTEST_SHARE) | (iteration == _ITERATIONS - 1)))
        if stuck.size:
            result.u[:, rows[stuck]] = here.u[:, stuck]
            result.stalled[rows[stuck]] = margin[stuck] ** 2 * weight[stuck] < 1
            running[stuck] = False

        keep = np.flatnonzero(running)
        if keep.size == 0:
            return
        if keep.size < 0.7 * len(rows):  # dropping finished problems costs too much to do every time
            problems, rows, running, last = problems.take(keep), rows[keep], running[keep], last.take(keep)
            u = u.take(keep, axis=1)
            known = None if known is None else known.take(keep, axis=1)


def _accelerated(here: _Iterate, last: _Iterate) -> Array:
    moved, change = here.u - last.u, here.step - last.step
    # Where the iteration is leaving a saddle, the secant would lead back to it: press on instead.
    onward = np.where(dot(moved, change) < 0, -dot(here.step, change) / dot(change, change), 1.5)
    moved += change
    moved *= np.minimum(onward, here.reach / np.sqrt(dot(moved, moved) + 1e-300))
    moved += here.step
    return moved


def _limited(step: Array) -> Array:
    length2 = dot(step, step)
    if not (length2 > _LONGEST_STEP**2).any():
        return step
    return step * np.minimum(1, _LONGEST_STEP / np.sqrt(length2))


def _step_back(rejected: Indices, u: Array, here: _Iterate, last: _Iterate) -> None:
    """Return the rejected searches to their last foothold, and try a shorter plain step from it."""
    if rejected.size == 0:
        return
    for field in fields(here):
        getattr(here, field.name)[..., rejected] = getattr(last, field.name)[..., rejected]
    here.share[rejected] *= 0.5
    here.reach[rejected] *= 0.25
    u[:, rejected] = here.u[:, rejected] + here.share[rejected] * _limited(here.step[:, rejected])
