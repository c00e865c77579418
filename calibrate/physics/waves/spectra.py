"""Wave spectra, and their spreading over direction."""

import numpy as np

from calibrate.physics.waves.scatter import PeriodKind
from calibrate.reliability.arrays import Array

_OVER_PEAK = np.geomspace(0.3, 300, 3000)


def unit_spectra(frequencies: Array, periods: Array, kind: PeriodKind, gamma: float) -> Array:
    """JONSWAP spectra in m² s for Hs = 1 m, as (period, frequency). With γ = 1 they are Pierson-Moskowitz's."""
    shape = _shape(_OVER_PEAK, gamma)
    below, area, first, second = (np.trapezoid(shape * _OVER_PEAK**order, _OVER_PEAK) for order in (-1, 0, 1, 2))
    over_tp = {"tp": 1.0, "tz": float(np.sqrt(area / second)), "t0m1": float(below / area), "tm01": float(area / first)}
    peak = (2 * np.pi * over_tp[kind] / periods)[:, None]
    return np.asarray(_shape(frequencies / peak, gamma) / (16 * area * peak))


def _shape(over_peak: Array, gamma: float) -> Array:
    width = np.where(over_peak <= 1, 0.07, 0.09)
    enhancement = gamma ** np.exp(-0.5 * ((over_peak - 1) / width) ** 2)
    return np.asarray(over_peak**-5 * np.exp(-1.25 / over_peak**4) * enhancement)


def spreading_weights(means: Array, directions: Array, power: float) -> Array:
    """Each direction's share of the energy, by cosⁿ within 90° of each mean, as (mean, direction). In degrees."""
    weights = np.maximum(np.cos(np.radians(directions - means[:, None])), 0) ** power
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))
