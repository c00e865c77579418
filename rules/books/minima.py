"""What the rule books' least section modulus and inertia, and their permissible stresses, have in common."""

from typing import NamedTuple, Protocol

import numpy as np

from rules import iacs
from rules.collapse.discretisation import SectionLayout
from rules.collapse.properties import outline_of, section_properties, walls_of
from rules.collapse.scantlings import Scantlings
from ship_database.sections.geometry import Array


class Minimum(NamedTuple):
    """A quantity, named with its rule and unit, for each variant."""

    quantity: str
    actual: Array
    required: float


class Minima(Protocol):
    """A rule book's demands on one ship's section, beside its ultimate strength."""

    def check(self, layout: SectionLayout, gross: Scantlings) -> list[Minimum]: ...


def modulus_and_inertia(
    title: str, layout: SectionLayout, scantlings: Scantlings, mild_steel_modulus: float, inertia: float
) -> list[Minimum]:
    properties, outline = section_properties(layout, scantlings), outline_of(layout)
    deck, keel = (
        mild_steel_modulus * iacs.material_factor(min(layout.section.plates[row].yield_mpa for row in rows))
        for rows in (outline.deck_plates, outline.bottom_plates)
    )
    return [
        Minimum(f"{title}: deck modulus (m³)", properties.deck_modulus_m3, deck),
        Minimum(f"{title}: keel modulus (m³)", properties.keel_modulus_m3, keel),
        Minimum(f"{title}: inertia (m⁴)", properties.inertia_m4, inertia),
    ]


def moment_per_stress(layout: SectionLayout, scantlings: Scantlings) -> Array:
    """The moment in MNm at which the first member reaches 1/k MPa, each with the k of its own steel.

    No member above the deck has a longer lever than that of the deck modulus, which allows for a trunk or coaming.
    """
    properties, walls = section_properties(layout, scantlings), walls_of(layout, scantlings)
    height, half = walls.middle.imag - properties.neutral_axis_m[:, None], np.abs(walls.extent.imag) / 2
    deck_lever = (properties.inertia_m4 / properties.deck_modulus_m3)[:, None]
    lever = np.maximum(np.minimum(height + half, deck_lever), half - height) * (walls.area_m2 > 0)
    material = np.vectorize(iacs.material_factor)(grades := np.unique(walls.yield_mpa))
    moment: Array = properties.inertia_m4 / (lever * material[np.searchsorted(grades, walls.yield_mpa)]).max(axis=1)
    return moment
