"""From one voyage or one wave cycle to the largest of a year (Bužančić Primorac and Parunov, eq. 4 to 9)."""

import numpy as np
from scipy import special

from calibrate.reliability.arrays import Array, log_density
from calibrate.reliability.distributions import Distribution, Either, Gumbel, Maximum, Normal

SECONDS_A_YEAR = 365 * 86_400
DESIGN_CYCLES = 1e8
FEWEST_VOYAGES_FOR_GUMBEL = 2.0
"""Below this, the Gumbel distribution's mode falls under the mean of one voyage."""


def yearly_still_water(mean: Array, std: Array, voyages: Array, exact: bool) -> Distribution:
    """The largest of a year's normal voyages: by the papers' Gumbel distribution, or exactly."""
    exact_maximum = Maximum(Normal(mean, std), voyages)
    too_few = voyages < FEWEST_VOYAGES_FOR_GUMBEL
    if exact or too_few.all():
        return exact_maximum
    count = np.maximum(voyages, FEWEST_VOYAGES_FOR_GUMBEL)
    level = -special.ndtri(1 / count)
    gumbel = Gumbel(mean + std * level, std / (count * np.exp(log_density(level))))
    return Either(too_few, exact_maximum, gumbel) if too_few.any() else gumbel


def weibull_scale(moment: Array, shape: Array) -> Array:
    """The scale at which `moment` is exceeded once in 1e8 cycles."""
    return np.asarray(moment / np.log(DESIGN_CYCLES) ** (1 / shape))


def yearly_wave(scale: Array, shape: Array, cycles: Array) -> Gumbel:
    """The largest of a year's Weibull cycles."""
    log_cycles = np.log(cycles)
    mode = scale * log_cycles ** (1 / shape)
    return Gumbel(mode, mode / (shape * log_cycles))
