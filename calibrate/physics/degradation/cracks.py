"""A crack in every stiffener, which grows by Paris' law through it and its plating."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy import special

from calibrate.physics.degradation.members import Members
from calibrate.physics.degradation.settings import Cracks
from calibrate.physics.loads.extremes import weibull_scale
from calibrate.reliability.arrays import Array, Mask
from rules.collapse.elements import elements_of
from rules.collapse.properties import section_properties


def crack_length(cracks: Cracks, paris_integral: Array) -> Array:
    """In mm, after `paris_integral`: C times the sum of S^m over the cycles. Infinite once the crack has run."""
    power = 1 - cracks.paris_m / 2
    left = cracks.initial_mm**power + power * (cracks.geometry_factor * np.pi**0.5) ** cracks.paris_m * paris_integral
    with np.errstate(divide="ignore", over="ignore"):
        return np.asarray(np.maximum(left, 0) ** (1 / power))


@dataclass(frozen=True)
class CrackSites:
    """One entry for each run of stiffeners, whose cracks grow alike."""

    cracks: Cracks
    yearly_stress: Array
    """A year's sum of S^m, as built."""
    is_above_axis: Mask
    girth_mm: Array
    """Of a stiffener with its plating: the length at which a crack has parted it."""
    count: Array
    inertia_m4: Array
    """The inertia that the run gives with its plating."""

    @classmethod
    def of(cls, members: Members, cracks: Cracks, ranges: pd.DataFrame) -> Self:
        """`ranges` has range_1e8_mnm, shape and cycles, for each loading condition."""
        layout, m = members.layout, cracks.paris_m
        run, stiffeners = layout.feet.row, slice(layout.stiffener_count)
        elements, elastic = elements_of(layout, members.gross), section_properties(layout, members.gross)
        arm = elements.z_m[0, stiffeners] - elastic.neutral_axis_m
        count = np.bincount(run).astype(float)
        moment, shape, cycles = ranges[["range_1e8_mnm", "shape", "cycles"]].to_numpy(dtype=float).T
        moments = (cycles * weibull_scale(moment, shape) ** m * special.gamma(1 + m / shape)).sum()
        plating = 1000 * np.bincount(layout.pieces.element, layout.pieces.width_m)[stiffeners]
        girth = plating + layout.profiles("web_height") + layout.profiles("flange_width")
        return cls(
            cracks,
            moments * np.bincount(run, np.abs(arm / elastic.inertia_m4) ** m) / count,
            np.bincount(run, arm) > 0,
            np.bincount(run, girth) / count,
            count,
            np.bincount(run, elements.area_m2[0, stiffeners] * arm**2).astype(float),
        )

    def cracked(self, paris_integral: Array) -> Array:
        """The share of area lost, as (draw, run). The initial flaw is part of the section as built."""
        grown = crack_length(self.cracks, paris_integral) - self.cracks.initial_mm
        return np.asarray(np.clip(grown / self.girth_mm, 0, 1))
