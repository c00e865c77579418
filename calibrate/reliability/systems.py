"""Series systems: failure of any one part is failure of the whole."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from calibrate.reliability.arrays import Array, Indices, first_of_each, log_density

_LOG_HALF = float(np.log(0.5))
_CLOSE_BOUNDS = 1.002
_DRAWS = 40_000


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
    upper = float(min(np.maximum(single - joint.max(axis=1), 0).sum(), 1))
    return SeriesBounds(min(float(np.maximum(single - joint.sum(axis=1), 0).sum()), upper), upper)


def union_index(beta: Array, alpha: Array) -> float:
    """The reliability index of a union of half-spaces, which counts once what they share. NaN if any part's is.

    Its probability lies within Ditlevsen's bounds, which meet for two parts. Where they are apart, seeded draws decide.
    """
    if len(beta) == 1 or np.isnan(beta).any():
        return float(beta.min())
    bounds = ditlevsen_bounds(beta, alpha)
    if bounds.upper <= 0.5 and bounds.upper <= _CLOSE_BOUNDS * bounds.lower:
        return float(-special.ndtri(bounds.upper))
    index = _drawn_union_index(beta, alpha)
    pf = float(special.ndtr(-index))
    bounded = min(max(pf, bounds.lower), bounds.upper)
    # Near 1 the bounds have lost their digits, and the index has not.
    return index if abs(pf - bounded) < 1e-12 * pf else float(-special.ndtri(bounded))


def _drawn_union_index(beta: Array, alpha: Array) -> float:
    """Draws inside each half-space in turn, weighted by one over the number that hold them (Owen and others, 2019).

    Where failure is the likelier outcome, it is the safe side of the weakest part that is drawn instead.
    """
    random = np.random.default_rng(0)
    noise = alpha.T @ random.standard_normal((len(alpha), _DRAWS))
    log_fractile = np.log1p(-random.random(_DRAWS))

    def parts_failing(part: Indices, along: Array) -> Array:
        moved = noise + (alpha.T @ alpha)[:, part] * (along - noise[part, np.arange(_DRAWS)])
        return np.asarray((moved >= beta[:, None]).sum(axis=0))

    single = special.ndtr(-beta)
    part = np.searchsorted(np.cumsum(single) / single.sum(), (np.arange(_DRAWS) + 0.5) / _DRAWS)
    failing = parts_failing(part, -special.ndtri_exp(log_fractile + special.log_ndtr(-beta[part])))
    if (pf := single.sum() * np.mean(1 / np.maximum(failing, 1))) < 0.5:
        return float(-special.ndtri(pf))
    log_safe = special.log_ndtr(beta.min())
    failing = parts_failing(np.full(_DRAWS, beta.argmin()), special.ndtri_exp(log_fractile + log_safe))
    return float(special.ndtri(np.exp(log_safe) * np.mean(failing == 0)))


def _both_fail(first: Array, second: Array, correlation: Array) -> Array:
    """Bivariate normal tail by Sheppard's integral, which keeps its relative accuracy when small."""
    nodes, weights = special.roots_legendre(200)
    end = np.arcsin(correlation)
    angle = 0.5 * (nodes[:, None, None] + 1) * end
    exponent = (first**2 + second**2 - 2 * first * second * np.sin(angle)) / (2 * np.cos(angle) ** 2)
    integral = np.tensordot(weights, np.exp(-exponent), axes=1) * end / (4 * np.pi)
    return np.asarray(np.maximum(special.ndtr(-first) * special.ndtr(-second) + integral, 0))
