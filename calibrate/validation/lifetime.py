"""Guedes Soares and Ivanov (1989): the lifetime reliability of a tanker that is never repaired."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from calibrate.model.lifetime import failure_by, solved_indices
from calibrate.reliability.arrays import Array
from calibrate.reliability.distributions import Normal
from calibrate.reliability.problems import Problems
from calibrate.validation.rows import Row

SOURCE = "Guedes Soares and Ivanov 1989"

_MEAN_YIELD_MPA = 1.25 * 245
_WAVE_1E8_MNM = 5900.0
_TABLE_3 = {
    0: (34.9, 0.005, 0.22e-3),
    4: (33.6, 0.008, 0.66e-3),
    8: (31.8, 0.013, 1.4e-3),
    12: (29.8, 0.020, 5.2e-3),
    16: (27.6, 0.029, 17.4e-3),
    20: (24.9, 0.039, 108e-3),
}
"""By age: the mean modulus in m3, its cov, and the yearly probability of failure."""


def rows() -> Iterator[Row]:
    new, one_cycle = _TABLE_3[0][:2], _WAVE_1E8_MNM / np.log(1e8)
    note = "The nominal yield stress is not printed; 245 MPa is back-figured. All indices are second-moment ones."
    yield Row(SOURCE, "reliability index at a random time", 7.1, _index(*new, Normal(one_cycle, one_cycle)), 0.05, note)
    for years, printed, corrected in ((1, 3.43, None), (2, 3.32, 3.22), (4, 3.15, 3.04), (20, 2.63, None)):
        note = "Misprint: it fits neither the inputs nor the reliability beside it. Corrected independently."
        beta = _index(*new, _extreme(years))
        quantity = f"table 2: reliability index for {years} year{'s' if years > 1 else ''}"
        tolerance = 0.005 if corrected else 0.025
        yield Row(SOURCE, quantity, printed, beta, tolerance, note if corrected else "", corrected)
    for age, (modulus, cov, printed) in _TABLE_3.items():
        computed = float(np.log10(special.ndtr(-_index(modulus, cov, _extreme(1)))))
        note = "Agreement is only within a factor of 1.7, with the back-figured yield stress." if age == 0 else ""
        quantity = f"table 3: log10 of the yearly probability at {age} years"
        yield Row(SOURCE, quantity, round(float(np.log10(printed)), 3), computed, 0.23, note)
    periods = special.ndtri([0.99933, 0.99748, 0.99536, 0.98642, 0.95728])
    yield Row(SOURCE, "reliability over five periods", 0.93691, 1 - failure_by(periods)[-1], 2e-5)
    yearly = np.full(20, special.ndtri(0.99961))
    note = "The printed yearly reliability has five decimals, which twenty years magnify."
    yield Row(SOURCE, "table 2: reliability over 20 equal years", 0.99224, 1 - failure_by(yearly)[-1], 1e-4, note)


def _extreme(years: int) -> Normal:
    mean = 1.03 * _WAVE_1E8_MNM * np.log(5e6 * years) / np.log(1e8)
    return Normal(mean, 0.07 * mean)


def _margin(capacity: Array, still_water: Array, wave: Array) -> Array:
    return capacity - still_water - wave


def _index(modulus: float, cov: float, wave: Normal) -> float:
    """With normal variables and a straight margin, FORM gives the second-moment reliability index."""
    capacity = modulus * _MEAN_YIELD_MPA
    inputs = {
        "capacity": Normal(capacity, capacity * np.hypot(cov, 0.10)),
        "still_water": Normal(0.33 * 3300, 0.21 * 3300),
        "wave": wave,
    }
    return solved_indices(Problems.of(_margin, inputs), "form", "the tanker").item()
