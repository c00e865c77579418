"""The gamma, beta and generalised extreme value distributions, whose moments are known in closed form."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from calibrate.reliability.arrays import Array, Value, log_density
from calibrate.reliability.distributions import Distribution, Gumbel

_NEARLY_GUMBEL = 1e-5  # below this shape, the closed forms of the moments cancel


@dataclass(frozen=True)
class Gamma(Distribution):
    shape: Value
    scale: Value

    @classmethod
    def from_moments(cls, mean: float, std: float) -> Self:
        return cls(np.square(mean / std), std * std / mean)

    def from_normal(self, u: Array) -> tuple[Array, Array]:
        shape, tail, is_upper = np.broadcast_arrays(self.shape, special.ndtr(-np.abs(u)), u > 0)
        x = np.empty(tail.shape)
        x[is_upper] = special.gammainccinv(shape[is_upper], tail[is_upper])
        x[~is_upper] = special.gammaincinv(shape[~is_upper], tail[~is_upper])
        log_pdf = special.xlogy(shape - 1, x) - x - special.gammaln(shape)
        return self.scale * x, self.scale * np.exp(log_density(u) - log_pdf)

    def moments(self) -> tuple[Array, Array]:
        return np.atleast_1d(self.shape * self.scale), np.atleast_1d(np.sqrt(self.shape) * self.scale)

    def with_moments(self, mean: float, std: float) -> Distribution:
        return self.from_moments(mean, std)


@dataclass(frozen=True)
class Beta(Distribution):
    alpha: Value
    beta: Value
    lower: Value
    upper: Value

    @classmethod
    def from_moments(cls, mean: float, std: float, lower: Value, upper: Value) -> Self:
        total = (mean - lower) * (upper - mean) / np.square(std) - 1
        share = (mean - lower) / (upper - lower)
        return cls(total * share, total * (1 - share), lower, upper)

    def from_normal(self, u: Array) -> tuple[Array, Array]:
        # Each tail is measured from its own end, where the distance keeps its digits.
        is_upper, tail = u > 0, special.ndtr(-np.abs(u))
        near, far = np.where(is_upper, self.beta, self.alpha), np.where(is_upper, self.alpha, self.beta)
        x = special.betaincinv(near, far, tail)
        # Very near an end the inverse gives up, and the first term of its series is exact.
        first_term = np.exp((special.log_ndtr(-np.abs(u)) + np.log(near) + special.betaln(near, far)) / near)
        x = np.where(np.isnan(x) | (first_term * (1 + far) < 1e-14), first_term, x)
        log_pdf = special.xlogy(near - 1, x) + special.xlog1py(far - 1, -x) - special.betaln(near, far)
        width = self.upper - self.lower
        value = np.where(is_upper, self.upper - width * x, self.lower + width * x)
        return value, width * np.exp(log_density(u) - log_pdf)

    def moments(self) -> tuple[Array, Array]:
        total, width = np.atleast_1d(self.alpha + self.beta), self.upper - self.lower
        spread = np.sqrt(self.alpha * self.beta / (total + 1)) / total
        return self.lower + width * self.alpha / total, width * spread

    def with_moments(self, mean: float, std: float) -> Distribution:
        return self.from_moments(mean, std, self.lower, self.upper)


@dataclass(frozen=True)
class GeneralisedExtreme(Distribution):
    """exp(-(1 + shape (x - location) / scale)^(-1 / shape)). A positive shape gives a heavier tail than Gumbel's."""

    location: Value
    scale: Value
    shape: float

    def from_normal(self, u: Array) -> tuple[Array, Array]:
        gumbel, slope = Gumbel(0.0, 1.0).from_normal(u)
        value = self.location + self.scale * special.exprel(self.shape * gumbel) * gumbel
        return value, self.scale * np.exp(self.shape * gumbel) * slope

    def moments(self) -> tuple[Array, Array]:
        mean, std = np.euler_gamma, np.pi / 6**0.5
        if abs(self.shape) > _NEARLY_GUMBEL:
            first, second = special.gammaln(1 - self.shape), special.gammaln(1 - 2 * self.shape)
            mean = np.expm1(first) / self.shape
            std = np.exp(first) * np.sqrt(np.expm1(second - 2 * first)) / abs(self.shape)
        return np.atleast_1d(self.location + self.scale * mean), np.atleast_1d(self.scale * std)
