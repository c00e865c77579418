"""The sensitivity of one problem's reliability index to each input."""

from dataclasses import replace

import numpy as np

from calibrate.reliability.arrays import Array
from calibrate.reliability.form import DesignPoints
from calibrate.reliability.nataf import Correlations, correlated, correlation_matrix
from calibrate.reliability.problems import Problems

_STEP = 1e-4
_STEADY = 0.02


def importance(problems: Problems, points: DesignPoints) -> Array:
    """Alpha of each variable; with correlations, the form of it that ignores the order of variables."""
    if problems.cholesky is None:
        return points.alpha
    direction = np.linalg.solve(problems.cholesky.T, points.alpha)
    return np.asarray(direction / np.linalg.norm(direction, axis=0))


def absolute_shares(alpha: Array) -> Array:
    """|alpha| / sum |alpha|, the percentages that the ship literature prints."""
    return np.asarray(np.abs(alpha) / np.abs(alpha).sum(axis=0))


def moment_slopes(problem: Problems, correlations: Correlations, point: DesignPoints, name: str) -> tuple[float, float]:
    """Derivatives of the reliability index with a variable's mean and with its standard deviation.

    β is stationary at the design point, so it is enough to see how that point moves in
    standard normal space when its physical values are held.
    """
    variable, row = problem.variables[name], list(problem.variables).index(name)
    mean, std = (moment.item() for moment in variable.moments())
    normal = problem.correlate(point.u)
    value, slope = variable.from_normal(normal[row])

    def index_with(new_mean: float, new_std: float) -> float:
        changed = variable.with_moments(new_mean, new_std)
        moved = normal.copy()
        moved[row] -= (changed.from_normal(normal[row])[0] - value) / slope
        cholesky = problem.cholesky
        if any(name in pair for pair in correlations):
            variables = {**problem.variables, name: changed}
            cholesky = correlated(replace(problem, variables=variables), correlations).cholesky
        u = moved if cholesky is None else np.linalg.solve(cholesky, moved)
        return float((point.alpha * u).sum())

    step = _STEP * std
    return (
        (index_with(mean + step, std) - index_with(mean - step, std)) / (2 * step),
        (index_with(mean, std + step) - index_with(mean, std - step)) / (2 * step),
    )


def second_moment_index(problem: Problems, correlations: Correlations) -> tuple[float, Array]:
    """Mean over standard deviation of the limit state linearised at the means, and that plane's direction.

    The index is NaN where the limit state is flat at the means, or has a corner there.
    """
    mean, std = np.array([variable.moments() for variable in problem.variables.values()])[:, :, 0].T
    factor = np.linalg.cholesky(correlation_matrix(problem, correlations))

    def margin(offsets: Array) -> Array:
        values = dict(zip(problem.variables, mean[:, None] + offsets, strict=True))
        return problem.limit_state(**problem.constants, **values)

    with np.errstate(all="ignore"):
        at_means = margin(problem.origin()).item()
        ahead, behind, farther = (
            factor.T @ (margin(step * np.diag(std)) - at_means) / step for step in (_STEP, -_STEP, 2 * _STEP)
        )
        gradient = (ahead + behind) / 2
        spread = float(np.linalg.norm(gradient))
        # A true slope is the same on both sides and for any small step. That of x^3 at zero is only the step's square.
        unsteadiness = np.linalg.norm([ahead - behind, farther - ahead])
        has_slope = spread > 1e-9 * abs(at_means) and unsteadiness < _STEADY * spread
        return at_means / spread if has_slope else float("nan"), -gradient / spread
