"""How sagging and hogging moments depart from the linear one."""

import numpy as np

from calibrate.reliability.arrays import Array
from rules.books.registry import BOOKS
from rules.books.ur_s11a import estimate_waterplane_coefficient
from ship_database.findings import Findings
from ship_database.fleet.ship import MODES, Mode, Ship

_LOWEST_FACTOR = 0.5
"""Below this, a higher sea would give a smaller moment."""


def waterplane_coefficient(ship: Ship) -> float:
    return ship.waterplane_coefficient or estimate_waterplane_coefficient(ship.block_coefficient)


def rule_factors(ship: Ship, book: str, findings: Findings) -> dict[Mode, float]:
    """Each of the rule book's wave moments over its linear one. Where it states none, their mean is assumed."""
    moments = {mode: BOOKS[book].wave_moment(ship, mode, findings) for mode in MODES}
    linear = BOOKS[book].linear_wave_moment(ship) or sum(moments.values()) / 2
    return {mode: moment / linear for mode, moment in moments.items()}


def wave_height_factors(heights: Array, factor: float, reference_height: float) -> Array:
    """SHIPREL's φ(Hs) on the transfer function (its section 2.3), which it names but does not print.

    It is assumed to run straight from 1 in a calm to `factor` at the reference height in m.
    """
    return np.asarray(np.maximum(1 + (factor - 1) * heights / reference_height, _LOWEST_FACTOR))
