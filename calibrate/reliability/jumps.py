"""Design points where the limit state jumps across zero, as at the edge of an `if`. No gradient leads to them."""

import numpy as np

from calibrate.reliability.arrays import Array
from calibrate.reliability.form import DesignPoints
from calibrate.reliability.problems import Problems

_POPULATION = 100
_GENERATIONS = 600
_SCATTER = 0.3
_REACH = 1.5  # times the nearest start's distance
_STEPS = 32
_REFINEMENTS = 4


def nearest_by_rays(problem: Problems, starts: Array, seed: int) -> DesignPoints | None:
    """The nearest change of sign of one problem, by differential evolution of rays from the origin.

    `starts` are points on the limit surface or just beyond it. None unless the rays agree in the end.
    """
    from scipy.optimize import Bounds, differential_evolution

    side = 1.0 if problem.margin(problem.origin())[0] > 0 else -1.0
    reach = _REACH * float(np.linalg.norm(starts, axis=0).min())

    def distance(rays: Array) -> Array:
        directions = rays / np.linalg.norm(rays, axis=0)
        near, step = np.zeros(directions.shape[1]), reach
        for _ in range(_REFINEMENTS):
            step /= _STEPS
            radii = near + step * np.arange(1, _STEPS + 1)[:, None]
            margin = problem.margin(directions[:, None, :] * radii)
            crossed = margin <= 0 if side > 0 else margin > 0
            near = near + step * np.where(crossed.any(axis=0), crossed.argmax(axis=0), _STEPS - 1)
        return near + step

    random = np.random.default_rng(seed)
    known = (starts / np.linalg.norm(starts, axis=0)).T[: _POPULATION // 2]
    population = known[np.arange(_POPULATION) % len(known)]
    population[len(known) :] += random.normal(0, _SCATTER, population[len(known) :].shape)
    best = differential_evolution(
        distance,  # type: ignore[arg-type]
        Bounds(-np.full(problem.dimension, 2.0), np.full(problem.dimension, 2.0)),
        init=population,
        maxiter=_GENERATIONS,
        tol=1e-5,
        recombination=0.9,
        rng=random,
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    if not (best.success and best.fun < 0.999 * reach):
        return None
    direction, beta = best.x[:, None] / np.linalg.norm(best.x), np.array([side * best.fun])
    return DesignPoints(np.zeros(1, np.intp), best.fun * direction, beta, side * direction, beta * np.nan)
