"""Design points at corners of the limit surface, where `max` or `abs` leaves no gradient.

Gradient sampling: linearise all around the current point, move to the nearest point that lies beyond
every one of those planes, and shrink the neighbourhood.
"""

import numpy as np

from calibrate.reliability.arrays import Array, dot, unit_directions
from calibrate.reliability.problems import Problems

_ROUNDS = 120
_FINEST_RADIUS = 1e-4


def solve_corner(problem: Problems, start: Array, side: float) -> Array | None:
    """The design point of one problem near `start`, or None. `side` is the sign of g at the origin."""
    offsets = unit_directions(problem.dimension, 4 * problem.dimension + 8, seed=0)
    copies = problem.take(np.zeros(offsets.shape[1], np.intp))
    u, radius = start, 0.1
    for _ in range(_ROUNDS):
        target = _nearest_beyond_planes(copies, u[:, None] + radius * offsets, side)
        if target is None:
            radius /= 2
            continue
        distance = float(np.linalg.norm(target - u))
        if distance > radius:
            u = u + (target - u) * radius / distance
            radius *= 0.95
        elif radius < _FINEST_RADIUS:
            return target
        else:
            u, radius = target, radius / 2
    return None


def _nearest_beyond_planes(copies: Problems, points: Array, side: float) -> Array | None:
    """Least-distance programming through non-negative least squares (Lawson and Hanson, chapter 23)."""
    from scipy.optimize import nnls

    margin, gradient = copies.linearise(points)
    with np.errstate(all="ignore"):
        planes = side * np.vstack([-gradient, margin - dot(gradient, points)]) / np.hypot.reduce(gradient)
    if not np.isfinite(planes).all():
        return None
    goal = np.zeros(len(planes))
    goal[-1] = 1
    try:
        residual = planes @ nnls(planes, goal)[0] - goal
    except RuntimeError:
        return None
    return None if residual[-1] > -1e-6 else np.asarray(-residual[:-1] / residual[-1])
