"""What the rule books' least section modulus and inertia have in common."""

from typing import NamedTuple, Protocol

from rules import iacs
from rules.collapse.discretisation import SectionLayout
from rules.collapse.properties import outline_of, section_properties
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
