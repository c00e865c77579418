"""Each case's index as a curve in log capacity, for uses that need it at very many capacities."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from calibrate.reliability.arrays import Array, Indices

STENCIL = 4


@dataclass(frozen=True)
class IndexCurves:
    """Cubic interpolation through the four nearest of evenly spaced nodes."""

    centre: Array
    """Each case's capacity at the node whose offset is zero."""
    offsets: Array
    """The logarithm of each node's capacity over the centre."""
    beta: Array
    """As (case, node); NaN where there is no index."""

    @classmethod
    def tabulate(cls, index: Callable[[Array], Array], centre: Array, spacing: float, below: int, above: int) -> Self:
        offsets = spacing * np.arange(-below, above + 1, dtype=float)
        return cls(centre, offsets, np.array([index(centre * np.exp(offset)) for offset in offsets]).T)

    @property
    def spacing(self) -> float:
        return float(self.offsets[1] - self.offsets[0])

    def take(self, rows: Indices) -> Self:
        return type(self)(self.centre[rows], self.offsets, self.beta[rows])

    def valid_nodes(self) -> tuple[Indices, Indices]:
        """The first and last node of each case's unbroken run of indices around its centre."""
        middle = int(np.abs(self.offsets).argmin())
        known = np.isfinite(self.beta)
        below = np.cumprod(known[:, middle::-1], axis=1).sum(axis=1)
        above = np.cumprod(known[:, middle:], axis=1).sum(axis=1)
        return middle + 1 - below, middle - 1 + above

    def __call__(self, capacity: Array, extend: bool = False) -> Array:
        """For capacities as (..., case). Outside the nodes: NaN, or with `extend` a straight line."""
        first, last = self.valid_nodes()
        position = (np.log(capacity / self.centre) - self.offsets[0]) / self.spacing
        inside = np.clip(position, first, last)
        start = np.minimum(np.maximum(inside.astype(np.intp) - 1, first), last + 1 - STENCIL).clip(min=0)
        a, b, c, d = (self.beta[np.arange(len(self.centre)), start + node] for node in range(STENCIL))
        t = inside - start
        beta = a + t * (b - a + (t - 1) / 2 * (c - 2 * b + a + (t - 2) / 3 * (d - 3 * c + 3 * b - a)))
        beyond = position - inside
        if extend:
            return np.asarray(beta + beyond * np.where(beyond < 0, b - a, d - c))
        return np.where(np.abs(beyond) < 1e-9, beta, np.nan)
