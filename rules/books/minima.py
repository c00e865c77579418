"""The least section modulus and inertia that the rules ask for."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from rules.books import ur_s11
from rules.collapse.discretisation import SectionLayout
from rules.collapse.properties import elastic_limit, outline_of, section_properties, walls_of
from rules.collapse.scantlings import Scantlings, net_scantlings
from ship_database.sections.geometry import Array


class Minimum(NamedTuple):
    """A quantity, named with its rule and unit, for each variant."""

    quantity: str
    actual: Array
    required: float


@dataclass(frozen=True)
class GrossMinima:
    """UR S7's modulus and UR S11's inertia, on gross scantlings."""

    length_m: float
    breadth_m: float
    block_coefficient: float
    total_moment_mnm: float = 0.0
    """The larger sum of still-water and wave moment; with it, UR S11's permissible stress is met too."""

    def check(self, layout: SectionLayout, gross: Scantlings) -> list[Minimum]:
        size = self.length_m, self.breadth_m, self.block_coefficient
        modulus = max(ur_s11.minimum_modulus(*size), ur_s11.required_modulus(self.total_moment_mnm))
        return _modulus_and_inertia("UR S7/S11, gross", layout, gross, modulus, ur_s11.minimum_inertia(*size))


@dataclass(frozen=True)
class NetMinima:
    """CSR's modulus and inertia, on net scantlings, with CSR-OT's block coefficient of at least 0.7."""

    length_m: float
    breadth_m: float
    block_coefficient: float
    share_of_gross: float = 0.9
    """Not checked against the rule text."""

    def check(self, layout: SectionLayout, gross: Scantlings) -> list[Minimum]:
        size = self.length_m, self.breadth_m, max(self.block_coefficient, 0.7)
        modulus, inertia = (self.share_of_gross * f(*size) for f in (ur_s11.minimum_modulus, ur_s11.minimum_inertia))
        return _modulus_and_inertia("CSR, net", layout, net_scantlings(layout.section, gross), modulus, inertia)


@dataclass(frozen=True)
class ContainershipMinima:
    """UR S11A's stiffness and bending stress, on net scantlings. The stress is checked in every member."""

    length_m: float
    total_moment_mnm: float
    """The larger sum of still-water and wave moment."""

    def check(self, layout: SectionLayout, gross: Scantlings) -> list[Minimum]:
        net = net_scantlings(layout.section, gross)
        properties, walls = section_properties(layout, net), walls_of(layout, net)
        grades, grade = np.unique(walls.yield_mpa, return_inverse=True)
        permissible = np.array([235 / (1.24 * ur_s11.material_factor(stress)) for stress in grades])[grade]
        moment = elastic_limit(walls, properties.neutral_axis_m, properties.inertia_m4, permissible)
        return [
            Minimum("UR S11A, net: moment at permissible stress (MN·m)", moment, self.total_moment_mnm),
            Minimum(
                "UR S11A, net: inertia (m⁴)", properties.inertia_m4, 1.55e-4 * self.length_m * self.total_moment_mnm
            ),
        ]


Minima: TypeAlias = GrossMinima | NetMinima | ContainershipMinima


def _modulus_and_inertia(
    title: str, layout: SectionLayout, scantlings: Scantlings, mild_steel_modulus: float, inertia: float
) -> list[Minimum]:
    properties, outline = section_properties(layout, scantlings), outline_of(layout)
    deck, keel = (
        mild_steel_modulus * ur_s11.material_factor(min(layout.section.plates[row].yield_mpa for row in rows))
        for rows in (outline.deck_plates, outline.bottom_plates)
    )
    return [
        Minimum(f"{title}: deck modulus (m³)", properties.deck_modulus_m3, deck),
        Minimum(f"{title}: keel modulus (m³)", properties.keel_modulus_m3, keel),
        Minimum(f"{title}: inertia (m⁴)", properties.inertia_m4, inertia),
    ]
