"""Distributions given by a table, and not by a formula."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from calibrate.reliability.arrays import Array, Indices, log_density
from calibrate.reliability.distributions import Distribution

_TINY = 1e-300
_HIGHEST_POWER = 1.5
_ROUNDS, _RESCALINGS = 12, 4
_KNOT_SPACING = 0.5
_KNOTS = _KNOT_SPACING * np.arange(-14, 15)
"""Of the normal variable. They reach so far that the outer ones all hold the least or the largest draw."""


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


@dataclass(frozen=True)
class SmoothedSample(Distribution):
    """The distribution of weighted draws, none negative, smoothed just enough for FORM and SORM.

    The map from the normal variable is a cubic B-spline whose coefficients are local means of the draws' own map.
    It rises, keeps the draws' mean and spread, starts at zero if they do, and levels off at the largest of them.
    """

    coefficients: Array
    """As (problem, knot)."""

    @classmethod
    def of(cls, samples: Sequence[tuple[Array, Array]]) -> Self:
        """From each problem's values and weights."""
        local = np.array([_local_means(*sample) for sample in samples])
        mean, square = np.array([np.average([x, x**2], axis=1, weights=weights) for x, weights in samples]).T
        std = np.sqrt(np.maximum(square - mean**2, 0))
        # Smoothing narrows the spread. A power widens it again, and leaves zero where it is.
        largest, fitted, power = local[:, -1:], cls(local), np.ones(len(samples))
        for _ in range(_ROUNDS):
            own_mean, own_std = fitted.moments()
            power = np.clip(power * np.sqrt(std * own_mean / np.maximum(own_std * mean, _TINY)), 1, _HIGHEST_POWER)
            fitted = cls(local ** power[:, None])
            for _ in range(_RESCALINGS):
                scale = mean / np.maximum(fitted.moments()[0], _TINY)
                fitted = cls(np.minimum(scale[:, None] * fitted.coefficients, largest))
        return fitted

    def take(self, rows: Indices) -> Self:
        return type(self)(self.coefficients[rows])

    def from_normal(self, u: Array) -> tuple[Array, Array]:
        place = np.clip((np.nan_to_num(u) - _KNOTS[0]) / _KNOT_SPACING, 1, len(_KNOTS) - 2 - 1e-9)
        knot, problem = place.astype(np.intp), np.arange(len(self.coefficients))
        a, b, c, d = (self.coefficients[problem, knot + offset] for offset in (-1, 0, 1, 2))
        t, linear, square, cube = place - knot, (c - a) / 2, (a + c) / 2 - b, (d - a) / 6 + (b - c) / 2
        value = (a + 4 * b + c) / 6 + t * (linear + t * (square + t * cube))
        return value, (linear + t * (2 * square + 3 * t * cube)) / _KNOT_SPACING


def _local_means(values: Array, weights: Array) -> Array:
    """The draws' fractiles, averaged over the stretch of the normal variable around each knot."""
    normal = _KNOTS[:, None] + _KNOT_SPACING * np.linspace(-0.5, 0.5, 41)
    means: Array = np.quantile(values, special.ndtr(normal), weights=weights, method="inverted_cdf").mean(axis=1)
    return means
