"""The harmonised IACS Common Structural Rules: moments amidships, seagoing (Pt 1, Ch 4, Sec 4), and damage."""

from rules.books.ur_s11 import size_term
from ship_database.fleet.ship import Accident

LENGTH_RANGE = (90.0, 500.0)

_NEUTRAL_AXIS_COEFFICIENT = {"collision": 1.1, "grounding": 1.0}


def hogging_wave_moment(length: float, breadth: float, block: float) -> float:
    """Wave moment in MNm for the extreme sea, for dimensions in m."""
    return 0.19e-3 * size_term(length, breadth) * block


def sagging_wave_moment(length: float, breadth: float, block: float) -> float:
    """Wave moment in MNm for the extreme sea, for dimensions in m."""
    return 0.58 * (block + 0.7) / block * hogging_wave_moment(length, breadth, block)


def minimum_hogging_still_water(length: float, breadth: float, block: float, wave_moment: float) -> float:
    """Least permissible moment in MNm, for dimensions in m and the hogging wave moment in MNm."""
    return 0.171e-3 * size_term(length, breadth) * (block + 0.7) - wave_moment


def minimum_sagging_still_water(length: float, breadth: float, block: float, wave_moment: float) -> float:
    """Least permissible moment in MNm, for dimensions in m and the sagging wave moment in MNm."""
    return 0.85 * (0.171e-3 * size_term(length, breadth) * (block + 0.7) - wave_moment)


def residual_share(residual_ratio: float, accident: Accident) -> float:
    """M_UD / (C_NA M_U), for M_UD / M_U found with a level neutral axis (Pt 1, Ch 5, Sec 3)."""
    return residual_ratio / _NEUTRAL_AXIS_COEFFICIENT[accident]
