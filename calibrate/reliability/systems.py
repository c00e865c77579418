"""Series systems: failure of any one part is failure of the whole."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from calibrate.reliability.arrays import Array, Indices, first_of_each, log_density

_LOG_HALF = float(np.log(0.5))


def summed_index(beta: Array, system: Indices) -> tuple[Array, Array]:
    """The reliability index of each system, and its derivative with the reliability index of each part.

    `system` numbers the system of each part, in rising order with none left out. The parts' failure
    probabilities are added. Where the sum exceeds 0.5, the parts are combined as independent events instead,
    so that the result stays below 1. It is held at 0.5 until that combination reaches 0.5 too.
    """
    firsts = first_of_each(system)
    log_safe = special.log_ndtr(beta)
    with np.errstate(invalid="ignore"):
        log_sum = np.logaddexp.reduceat(special.log_ndtr(-beta), firsts)
    log_all_safe = np.add.reduceat(log_safe, firsts)
    is_summed, is_independent = ~(log_sum > _LOG_HALF), log_all_safe < _LOG_HALF
    system_beta = np.where(
        is_summed,
        -special.ndtri_exp(np.minimum(log_sum, _LOG_HALF)),
        special.ndtri_exp(np.minimum(log_all_safe, _LOG_HALF)),
    )
    others_safe = np.where(is_independent[system], log_all_safe[system] - log_safe, 0.0)
    slope = np.exp(log_density(beta) - log_density(system_beta)[system] + others_safe)
    return system_beta, np.where((is_summed | is_independent)[system], slope, 0.0)


@dataclass(frozen=True)
class SeriesBounds:
    """Ditlevsen's bounds on the probability of a union of half-spaces."""

    lower: float
    upper: float


def ditlevsen_bounds(beta: Array, alpha: Array) -> SeriesBounds:
    """For parts linearised at their design points; `alpha` is (variable, part)."""
    order = np.argsort(beta)
    beta, alpha = beta[order], alpha[:, order]
    single = special.ndtr(-beta)
    joint = np.tril(_both_fail(beta[:, None], beta[None, :], np.clip(alpha.T @ alpha, -1, 1)), k=-1)
    lower = np.maximum(single - joint.sum(axis=1), 0).sum()
    return SeriesBounds(float(lower), float(min(np.maximum(single - joint.max(axis=1), 0).sum(), 1)))


def _both_fail(first: Array, second: Array, correlation: Array) -> Array:
    """Bivariate normal tail by Sheppard's integral, which keeps its relative accuracy when small."""
    nodes, weights = special.roots_legendre(200)
    end = np.arcsin(correlation)
    angle = 0.5 * (nodes[:, None, None] + 1) * end
    exponent = (first**2 + second**2 - 2 * first * second * np.sin(angle)) / (2 * np.cos(angle) ** 2)
    integral = np.tensordot(weights, np.exp(-exponent), axes=1) * end / (4 * np.pi)
    return np.asarray(np.maximum(special.ndtr(-first) * special.ndtr(-second) + integral, 0))
