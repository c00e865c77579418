"""Seeded importance sampling around all the design points of each problem."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from calibrate.reliability.arrays import Array, Indices
from calibrate.reliability.form import DesignPoints
from calibrate.reliability.problems import Problems

_PLAIN_SHARE = 0.1  # of the draws stay around the origin, which bounds every weight by ten
_DRAWS_A_ROUND = 2000
_LEAST_DRAWS = 4000
_BLOCK = 50


@dataclass(frozen=True)
class Sampled:
    pf: Array
    cov: Array
    """Coefficient of variation of the estimate; infinite when no draw failed."""
    draws: Indices
    undefined_pf: Array
    """The part of `pf` where the limit state is not a number. Such a draw is not known to be safe, so it fails."""


def sample(problems: Problems, points: DesignPoints, cov: float, most_draws: int, seed: int) -> Sampled:
    """Draw until each estimate has the requested coefficient of variation, or `most_draws` is spent.

    Every problem sees the same random numbers, so its result does not depend on the rest of the batch.
    """
    centres, shares = _mixtures(problems, points)
    size = problems.size
    result = Sampled(np.zeros(size), np.full(size, np.inf), np.zeros(size, np.intp), np.zeros(size))
    # Weights are summed relative to this, since their squares would underflow at a high reliability index.
    log_scale = np.zeros(size)
    nearest = points.nearest()
    log_scale[nearest.problem] = special.log_ndtr(-nearest.beta)
    sums = np.zeros((3, size))
    random = np.random.default_rng(seed)
    running, drawn = np.arange(size), 0
    while running.size and drawn < most_draws:
        count = min(_DRAWS_A_ROUND, most_draws - drawn)
        noise, choice = random.standard_normal((problems.dimension, count, 1)), random.random((count, 1))
        drawn += count
        for rows in np.split(running, np.arange(_BLOCK, running.size, _BLOCK)):
            u, log_weight = _draw(centres[:, :, rows], shares[:, rows], noise, choice)
            margin = problems.take(rows).margin(u)
            weight = np.exp(np.where(margin > 0, -np.inf, log_weight - log_scale[rows]))
            sums[:, rows] += (
                weight.sum(axis=0),
                (weight * weight).sum(axis=0),
                weight.sum(axis=0, where=np.isnan(margin)),
            )
        result.draws[running] = drawn
        means = np.minimum(sums[::2, running] / drawn * np.exp(log_scale[running]), 1)
        result.pf[running], result.undefined_pf[running] = means
        hit = running[sums[0, running] > 0]
        result.cov[hit] = np.sqrt(np.maximum(sums[1, hit] / sums[0, hit] ** 2 - 1 / drawn, 0))
        if drawn >= _LEAST_DRAWS:
            running = running[result.cov[running] > cov]
    return result


def _mixtures(problems: Problems, points: DesignPoints) -> tuple[Array, Array]:
    """Centres as (variable, component, problem), and their shares. The first is the origin.

    When the medians already fail, the origin alone is used: failure is then no rare event near the
    design points.
    """
    points = points.take(np.flatnonzero(points.beta > 0))
    rank = 1 + np.arange(len(points.problem)) - np.searchsorted(points.problem, points.problem)
    centres = np.zeros((problems.dimension, rank.max(initial=0) + 1, problems.size))
    shares = np.zeros(centres.shape[1:])
    centres[:, rank, points.problem] = points.u
    # The square root leaves enough draws to a minor point whose share FORM understates.
    shares[rank, points.problem] = np.sqrt(points.relative_probability())
    shares *= (1 - _PLAIN_SHARE) / np.maximum(shares.sum(axis=0), 1)
    shares[0] = 1 - shares.sum(axis=0)
    return centres, shares


def _draw(centres: Array, shares: Array, noise: Array, choice: Array) -> tuple[Array, Array]:
    """Points as (variable, draw, problem), and the logarithms of their weights."""
    component = (choice[None] >= np.cumsum(shares, axis=0)[:-1, None, :]).sum(axis=0)
    u = noise + np.take_along_axis(centres, component[None], axis=1)
    with np.errstate(divide="ignore"):
        offset = np.log(shares) - 0.5 * (centres * centres).sum(axis=0)
    exponent = np.einsum("vkp,vdp->kdp", centres, u) + offset[:, None, :]
    largest = exponent.max(axis=0)
    return u, -largest - np.log(np.exp(exponent - largest).sum(axis=0))
