"""Vertical and horizontal bending together, with the neutral axis free to rotate."""

import numpy as np
import pandas as pd

from rules.collapse.elements import Elements
from rules.collapse.incremental import collapse
from ship_database.fleet.ship import Mode

_DEGREES = np.arange(0, 360, 15)
_EXPONENTS = np.arange(100, 401)[:, None] / 100


def interaction_curve(elements: Elements) -> pd.DataFrame:
    """For one variant. The vertical moment is positive in hogging, the horizontal when it compresses positive y."""
    directions = np.radians(_DEGREES)
    peak = collapse(elements, directions, is_free=True)
    return pd.DataFrame(
        {
            "direction_deg": _DEGREES,
            "vertical_mnm": -peak.moment_mnm * np.cos(directions).round(12) + 0.0,
            "horizontal_mnm": peak.moment_mnm * np.sin(directions).round(12) + 0.0,
            "rotation_deg": np.degrees(peak.rotation),
        }
    )


def horizontal_moments(curve: pd.DataFrame) -> tuple[float, float]:
    """The ultimate moments in MNm that compress the side of positive y, and the other side."""
    moments = curve["horizontal_mnm"].to_numpy()
    return float(moments[_DEGREES == 90][0]), float(-moments[_DEGREES == 270][0])


def fitted_exponent(curve: pd.DataFrame, mode: Mode) -> float:
    """The a, from 1 to 4, with which (Mv/MUv)^a + (Mh/MUh)^a = 1 lies nearest to this half of the curve."""
    vertical, horizontal = curve["vertical_mnm"].to_numpy(), curve["horizontal_mnm"].to_numpy()
    positive, negative = horizontal_moments(curve)
    up = vertical / vertical[(0 if mode == "sagging" else 180) == _DEGREES]
    across = np.abs(horizontal) / np.where(horizontal > 0, positive, negative)
    radii = (up[up > 0] ** _EXPONENTS + across[up > 0] ** _EXPONENTS) ** (1 / _EXPONENTS)
    return float(_EXPONENTS[((radii - 1) ** 2).sum(axis=1).argmin(), 0])
