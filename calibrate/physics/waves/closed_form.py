"""Jensen and Mansour's closed-form bending moment: a quick estimate, which runs low."""

from collections.abc import Sequence

import numpy as np

from calibrate.physics.waves.rao import STANDARD_GRID, Rao, RaoGrid
from calibrate.reliability.arrays import Array
from ship_database.hulls.hull import GRAVITY, SEA_WATER, MainDimensions

BLOCK_TERM = 0.6
"""The factor of the second term of the block coefficient's correction; not checked against the paper."""


def closed_form_rao(
    dimensions: MainDimensions,
    speeds: Sequence[float] = (0.0,),
    grid: RaoGrid = STANDARD_GRID,
    block_term: float = BLOCK_TERM,
) -> Rao:
    """The bending moment amidships, at speeds in m/s."""
    frequencies, headings = grid.frequencies(dimensions.length), grid.headings
    moments = [closed_form_moment(dimensions, frequencies, headings, speed, block_term) for speed in speeds]
    origin = "Jensen and Mansour's closed form, an estimate that runs low"
    return Rao(np.array(speeds, dtype=float), headings, frequencies, np.array(moments), origin)


def closed_form_moment(
    dimensions: MainDimensions, frequencies: Array, headings: Array, speed: float, block_term: float = BLOCK_TERM
) -> Array:
    """In MNm/m as (heading, frequency), for frequencies in rad/s, headings in degrees and a speed in m/s."""
    length, draught = dimensions.length, dimensions.draught
    wave_number, cosine = frequencies**2 / GRAVITY, np.abs(np.cos(np.radians(headings)))[:, None]
    phase = wave_number * cosine * length
    safe = np.maximum(phase, 0.05)  # below it the terms cancel, and their limit takes over
    box = np.where(phase < safe, phase**2 / 384, (1 - np.cos(safe / 2) - safe / 4 * np.sin(safe / 2)) / safe**2)
    depth_factor = np.exp(-wave_number * cosine * draught) * (1 - wave_number * draught)
    fineness = 2.5 * (1 - max(dimensions.block, 0.6))
    block_factor = (1 - fineness) ** 2 + block_term * fineness * (2 - fineness)
    speed_factor = 1 + 3 * speed**2 / (GRAVITY * length)
    scale = SEA_WATER * GRAVITY * dimensions.breadth * length**2 / 1000
    return np.asarray(scale * np.abs(depth_factor * box) * block_factor * speed_factor * np.cbrt(cosine))
