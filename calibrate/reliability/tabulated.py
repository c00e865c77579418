"""Distributions given by a table, and not by a formula."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from calibrate.reliability.arrays import Array, Indices, log_density
from calibrate.reliability.distributions import Distribution

_TINY = 1e-300


@dataclass(frozen=True)
class PiecewiseLinear(Distribution):
    """A density that runs straight from point to point, and is zero outside them. A batch shares one table."""

    values: Array
    """Rising. One that is repeated makes a step."""
    densities: Array
    """Of any area."""

    @classmethod
    def through(cls, points: Sequence[tuple[float, float]]) -> Self:
        values, densities = np.array(points, dtype=float).T
        if (falls := np.flatnonzero(np.diff(values) < 0)).size:
            before, after = values[falls[0] : falls[0] + 2]
            raise ValueError(f"density has {after:g} after {before:g}; expected [value, density] pairs, values rising")
        if densities.min() < 0:
            raise ValueError(f"density falls to {densities.min():g}; expected [value, density] pairs, none below 0")
        distribution = cls(values, densities)
        if not distribution.area > 0:
            raise ValueError("density encloses no area; expected [value, density] pairs whose area is 1")
        return distribution

    @property
    def area(self) -> float:
        return float(np.trapezoid(self.densities, self.values))

    def take(self, rows: Indices) -> Self:
        return self

    def from_normal(self, u: Array) -> tuple[Array, Array]:
        # Each half is measured from its own end, where a small probability is not lost in rounding.
        tail, densities = special.ndtr(-np.abs(u)), self.densities / self.area
        low, at_low = _from_the_left(self.values, densities, tail)
        high, at_high = _from_the_left(-self.values[::-1], densities[::-1], tail)
        return np.where(u < 0, low, -high), np.exp(log_density(u)) / np.maximum(np.where(u < 0, at_low, at_high), _TINY)

    def moments(self) -> tuple[Array, Array]:
        """Exact, since two Gauss points integrate a cubic."""
        shares = 0.5 + np.array([[-0.5], [0.5]]) / 3**0.5
        widths = np.diff(self.values)
        values = self.values[:-1] + shares * widths
        weights = widths * (self.densities[:-1] + shares * np.diff(self.densities))
        mean = np.average(values, weights=weights)
        return np.array([mean]), np.sqrt([np.average((values - mean) ** 2, weights=weights)])


def _from_the_left(values: Array, densities: Array, probability: Array) -> tuple[Array, Array]:
    """The value that has this probability below it, and the density there."""
    masses = np.diff(values) * (densities[:-1] + densities[1:]) / 2
    pieces = np.flatnonzero(masses > 0)
    before = np.concatenate([[0], np.cumsum(masses)])
    piece = pieces[np.searchsorted(before[pieces], probability, side="right") - 1]
    rest, first = probability - before[piece], densities[piece]
    rise = (densities[piece + 1] - first) / (values[piece + 1] - values[piece])
    density = np.sqrt(np.maximum(first**2 + 2 * rise * rest, 0))
    return values[piece] + 2 * rest / np.maximum(first + density, _TINY), density
