"""The load-shortening curves and the collapse of a stiffened box, against a separate program of the same rule."""

from collections.abc import Iterator

import numpy as np

from calibrate.physics.structure.capacity import capacities
from calibrate.validation.rows import Row
from rules.collapse import load_shortening
from rules.collapse.discretisation import divide
from rules.collapse.properties import section_properties
from rules.collapse.scantlings import YOUNGS_MODULUS_MPA, gross_scantlings
from ship_database.fleet.ship import MODES
from ship_database.sections.model import Plate, Point, Section, Stiffeners
from ship_database.sections.profiles import parse_profile

SOURCE = "UR S11A collapse method"
_INDEPENDENT = "Not printed: computed independently from the rule's formulas. No experiment is behind it."

ELEMENTS = {
    "tee": (850, 18, 400, 12, 150, 18, True, 4500, 315, 315),
    "angle": (800, 14, 300, 11, 90, 16, False, 4000, 235, 315),
    "flat bar": (800, 18, 300, 20, 0, 0, False, 4000, 315, 315),
}
"""The fields of `Dimensions`, without Young's modulus."""
_AT_YIELD_STRAIN = {
    "tee": (273.71, 270.83, 283.06),
    "angle": (240.54, 221.11, 230.75),
    "flat bar": (263.41, 275.88, 278.23),
}


def dimensions(name: str) -> load_shortening.Dimensions:
    return load_shortening.Dimensions(*map(np.array, (*ELEMENTS[name], YOUNGS_MODULUS_MPA)))


def box() -> Section:
    """16 m by 12 m, with stiffeners 0.8 m apart and frames 3 m apart."""

    def wall(
        part: str, start: complex, end: complex, thickness: float, steel: float, profile: str, towards: Point
    ) -> tuple[Plate, Stiffeners]:
        count = round(abs(end - start) / 0.8) - 1
        bay = (end - start) / (count + 1)
        first, second, last_but_one, last = ((p.real, p.imag) for p in (start, start + bay, end - bay, end))
        plate = Plate(part=part, start=first, end=last, thickness_mm=thickness, yield_mpa=steel, span_m=3)
        return plate, Stiffeners(
            part=part,
            start=second,
            end=last_but_one,
            count=count,
            profile=parse_profile(profile),
            towards=towards,
            yield_mpa=steel,
            span_m=3,
        )

    walls = (
        wall("bottom", -8, 8, 15, 315, "T 300x10+100x14", (0, 1)),
        wall("deck", -8 + 12j, 8 + 12j, 13, 315, "FB 220x14", (0, -1)),
        wall("side", -8, -8 + 12j, 12, 235, "L 200x9+90x12", (1, 0)),
        wall("side", 8, 8 + 12j, 12, 235, "L 200x9+90x12", (-1, 0)),
    )
    return Section(plates=tuple(plate for plate, _ in walls), stiffeners=tuple(run for _, run in walls))


def rows() -> Iterator[Row]:
    for name, expected in _AT_YIELD_STRAIN.items():
        computed = load_shortening.stiffener_stresses(load_shortening.stiffened_of(dimensions(name)), np.array(1.0))
        for curve, value, stress in zip(("beam-column", "torsional", "web"), expected, computed, strict=True):
            yield Row(
                SOURCE,
                f"{name}: {curve} curve at yield strain (MPa)",
                value,
                float(stress),
                0.001 * value,
                _INDEPENDENT,
            )
    section = box()
    properties, moments = section_properties(divide(section), gross_scantlings(section)), capacities(section).gross
    for quantity, value, found in (
        ("area (m²)", 0.9588, properties.area_m2.item()),
        ("neutral axis (m)", 5.654, properties.neutral_axis_m.item()),
        ("inertia (m⁴)", 25.12, properties.inertia_m4.item()),
        *((f"ultimate {m} moment (MN·m)", known, moments[m]) for m, known in zip(MODES, (937, 1167), strict=True)),
    ):
        yield Row(SOURCE, f"stiffened box: {quantity}", value, found, 0.015 * value, _INDEPENDENT)
