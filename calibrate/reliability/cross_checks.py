"""What FORM cannot see from its design points: kinks in the limit state, and regions where it is not defined."""

from dataclasses import replace

import numpy as np

from calibrate.reliability.arrays import Array, unit_directions
from calibrate.reliability.form import DesignPoints
from calibrate.reliability.hlrf import FARTHEST
from calibrate.reliability.problems import Problems

_STEP = 1e-3  # that of SORM's differences
_LEAST_JUMP = 1e-4  # of the gradient's length
_STEEPER = 10
_RAYS = 500
_MOST_REGIONS = 8


def with_corners_marked(problem: Problems, points: DesignPoints) -> DesignPoints:
    """A search that starts on a corner, as at the medians, converges there with the gradient of one side.

    Across a smooth surface the gradient changes in proportion to the step. Across a corner it jumps.
    """
    copies = problem.take(np.zeros(problem.dimension, np.intp))

    def change(u: Array, step: float) -> float:
        offsets = step * np.eye(problem.dimension)
        difference = copies.linearise(u[:, None] + offsets)[1] - copies.linearise(u[:, None] - offsets)[1]
        return float(np.linalg.norm(difference))

    near, far = np.array([(change(u, _STEP), change(u, 4 * _STEP)) for u in points.u.T]).T
    is_corner = (near > _LEAST_JUMP * points.gradient_norm) & (near > 0.5 * far)
    # Where the limit state itself jumps, the gradient at the point is far steeper than any beside it.
    beside = np.linalg.norm(problem.take(points.problem).linearise(points.u - _STEP * points.alpha)[1], axis=0)
    is_corner |= points.gradient_norm > _STEEPER * beside
    return replace(points, gradient_norm=np.where(is_corner, np.nan, points.gradient_norm))


def undefined_regions(problem: Problems, reach: float, seed: int) -> DesignPoints:
    """About the nearest point of each region, within `reach` of the origin, where the limit state is not a number."""
    directions = unit_directions(problem.dimension, _RAYS, seed)
    found: list[Array] = []
    for radius in np.arange(0.25, min(reach, FARTHEST), 0.25):
        probes = radius * directions
        for u in probes[:, np.isnan(problem.margin(probes[:, :, None])[:, 0])].T:
            if len(found) < _MOST_REGIONS and all(u @ known < 0.7 * (known @ known) for known in found):
                found.append(u)
    u = np.reshape(found, (len(found), problem.dimension)).T
    beta = np.linalg.norm(u, axis=0)
    return DesignPoints(np.zeros(len(found), np.intp), u, beta, u / beta, beta * np.nan)
