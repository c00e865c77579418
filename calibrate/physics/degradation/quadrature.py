"""Weighted draws of the few variables that govern ageing, and the total probability over them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from calibrate.reliability.arrays import Array, Indices, log_density
from calibrate.reliability.distributions import Distribution
from calibrate.reliability.variables import Variable

FINE = 2**15
"""Enough for a quadrature error of about 0.01%, where draws are cheap."""

_WIDENING = 1.8  # the rare, fast-corroding ships hold much of the probability of failure
_STRIDES = ((5**0.5 - 1) / 2, 2**0.5 - 1)


@dataclass(frozen=True)
class Draws:
    values: Mapping[str, Array]
    weight: Array
    """Adds up to one."""

    def __len__(self) -> int:
        return len(self.weight)

    def take(self, rows: Indices) -> Self:
        weight = self.weight[rows]
        return type(self)({name: values[rows] for name, values in self.values.items()}, weight / weight.sum())


def draw(variables: Mapping[str, Variable], count: int = 2048) -> Draws:
    """A lattice over up to three random variables, so there is no seed. A value below zero is taken as zero."""
    distributions = {name: variable.to_distribution() for name, variable in variables.items()}
    random = {name: value for name, value in distributions.items() if isinstance(value, Distribution)}
    count = count if random else 1
    values = {
        name: np.full(count, value) for name, value in distributions.items() if not isinstance(value, Distribution)
    }
    log_weight = np.zeros(count)
    for (name, distribution), stride in zip(random.items(), (1 / count, *_STRIDES)[: len(random)], strict=True):
        normal = special.ndtri((np.arange(count) + 0.5) * stride % 1)
        values[name] = distribution.from_normal(_WIDENING * normal)[0]
        log_weight += log_density(_WIDENING * normal) - log_density(normal)
    weight = np.exp(log_weight)
    return Draws({name: np.maximum(value, 0) for name, value in values.items()}, weight / weight.sum())


def total_index(beta: Array, weight: Array) -> Array:
    """The index of the mean probability over the last axis, from indices conditional on each draw."""
    fails, is_safe = special.ndtr(-beta) @ weight, special.ndtr(beta) @ weight
    return np.where(fails < is_safe, -1, 1) * special.ndtri(np.minimum(fails, is_safe))


def mean_and_std(values: Array, weight: Array) -> tuple[Array, Array]:
    """Over the last axis."""
    offsets = values - values[..., :1]  # so that equal values have a spread of exactly zero
    mean = offsets @ weight
    return values[..., 0] + mean, np.sqrt((offsets - mean[..., None]) ** 2 @ weight)
