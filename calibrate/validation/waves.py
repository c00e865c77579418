"""Wave loads against exact limits, and against the closed form evaluated independently."""

from collections.abc import Iterator

import numpy as np

from calibrate.physics.waves.closed_form import closed_form_moment, closed_form_rao
from calibrate.physics.waves.conformal_mapping import map_sections
from calibrate.physics.waves.heave_potential import complex_added_mass, heave_potentials
from calibrate.physics.waves.io.scatter_file import load_scatter
from calibrate.physics.waves.long_term import long_term
from calibrate.physics.waves.rao import KNOT
from calibrate.physics.waves.sea import Sea, SpeedShare
from calibrate.validation.rows import RECOMPUTED, Row
from ship_database.findings import Findings
from ship_database.hulls.hull import GRAVITY, SEA_WATER, MainDimensions

SOURCE = "Wave loads"

_AFRAMAX = MainDimensions(234, 42, 14.5, 0.83)
_LONG_TERM = (("234 m tanker", _AFRAMAX, 3402), ("350 m containership", MainDimensions(350, 51, 15.5, 0.68), 10250))


def rows() -> Iterator[Row]:
    yield from _half_circle()
    for frequency, heading, expected in ((0.5, 180, 366.167), (0.6, 135, 243.152)):
        moment = closed_form_moment(_AFRAMAX, np.array([frequency]), np.array([heading]), 5 * KNOT).item()
        quantity = f"Closed form, 234 m tanker, 5 kn, {frequency} rad/s, {heading}° (MN·m/m)"
        yield Row(SOURCE, quantity, expected, moment, 0.05, RECOMPUTED)
    sea = Sea(scatter="iacs-rec34-rev1", speeds=(SpeedShare(knots=5, share=1),))
    scatter, _ = load_scatter(sea, None, Findings())
    for name, dimensions, expected in _LONG_TERM:
        moment = long_term(closed_form_rao(dimensions, sea.speeds_m_s), scatter, sea, Findings()).linear.moment_1e8
        quantity = f"Closed form, {name}, 5 kn, Rec. 34 Rev.1, at 1e-8 (MN·m)"
        yield Row(SOURCE, quantity, expected, moment, round(0.03 * expected), RECOMPUTED)


def _half_circle() -> Iterator[Row]:
    long_wave, short_wave = 1e-4, 30.0
    circle = map_sections(np.array([2.0]), np.array([1.0]), np.array([np.pi / 2]))
    potentials = heave_potentials(circle, np.sqrt(GRAVITY * np.array([long_wave, short_wave])))
    slow, fast = complex_added_mass(circle, potentials)[:, 0] / (SEA_WATER * np.pi / 2)
    logarithm = 1.5 - np.log(4 * long_wave) - np.euler_gamma
    for quantity, expected, computed, formula in (
        ("added mass at KR = 0.0001", 8 / np.pi**2 * logarithm, slow.real, "8/π² (3/2 − ln 4KR − Euler's γ)"),
        ("damping over ω at KR = 0.0001", 8 / np.pi, -slow.imag, "8/π"),
        ("added mass at KR = 30", 1 - 4 / (3 * np.pi * short_wave), fast.real, "1 − 4/(3π KR)"),
    ):
        note = f"Not printed: computed independently, from the limit {formula}."
        tolerance = round(0.005 * expected, 3)
        yield Row(SOURCE, f"Half circle, {quantity}, over ρπR²/2", round(expected, 4), float(computed), tolerance, note)
