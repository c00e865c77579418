"""What it costs for a case's index to miss its target."""

from collections.abc import Callable

import numpy as np
from scipy import special

from calibrate.model.factor_settings import FactorSettings
from calibrate.reliability.arrays import Array, log_density

Penalty = Callable[[Array, Array], tuple[Array, Array]]
"""From index and target to the penalty and its derivative with the index."""

DESCRIPTIONS = {
    "squared": "(β − target)²",
    "lind": "Lind's k d − 1 + exp(−k d), with d = β − target",
    "log_probability": "(log₁₀ P − log₁₀ target)²",
}


def squared(beta: Array, target: Array) -> tuple[Array, Array]:
    return (beta - target) ** 2, 2 * (beta - target)


def lind(beta: Array, target: Array, k: float) -> tuple[Array, Array]:
    """Falling short costs more than exceeding."""
    shortfall = np.minimum(k * (target - beta), 200)
    return np.expm1(shortfall) - shortfall, -k * np.expm1(shortfall)


def log_probability(beta: Array, target: Array) -> tuple[Array, Array]:
    log_pf = special.log_ndtr(-beta)
    decades = (log_pf - special.log_ndtr(-target)) / np.log(10)
    return decades**2, -2 * decades * np.exp(log_density(beta) - log_pf) / np.log(10)


def penalty_of(settings: FactorSettings) -> Penalty:
    if settings.penalty == "lind":
        return lambda beta, target: lind(beta, target, settings.lind_k)
    return squared if settings.penalty == "squared" else log_probability
