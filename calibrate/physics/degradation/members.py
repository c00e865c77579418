"""A section's members as arrays, and its strength when they have lost steel.

A wall is the plating of one entry of the section, or the webs or the flanges of one run of stiffeners.
Arrays over walls hold the plates, then the webs, then the flanges.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from calibrate.reliability.arrays import Array, Indices
from rules.collapse.discretisation import SectionLayout, divide
from rules.collapse.elements import elements_of
from rules.collapse.incremental import ultimate_moments
from rules.collapse.properties import STEEL_T_M3, section_properties, walls_of
from rules.collapse.scantlings import Scantlings, gross_scantlings
from ship_database.fleet.ship import MODES
from ship_database.sections.model import Section

STRENGTHS = (*MODES, "deck", "keel")
"""The two ultimate moments in MNm, and the two section moduli in m3."""


@dataclass(frozen=True)
class Members:
    layout: SectionLayout
    gross: Scantlings
    member_of: Indices
    """Each wall's entry of `Section.members`."""
    thickness_mm: Array
    tonnes_per_m: Array
    """Of each member, as built."""
    inertia_per_mm: Array
    """The inertia that each wall gives for a mm of its thickness."""

    @classmethod
    def of(cls, section: Section) -> Self:
        layout, gross = divide(section), gross_scantlings(section)
        plates, runs = len(section.plates), len(section.stiffeners)
        member_of = np.concatenate([np.arange(plates + runs), plates + np.arange(runs)])
        thickness = np.concatenate([gross.plate_mm[0], gross.web_mm[0], gross.flange_mm[0]])
        pieces = walls_of(layout, gross)
        wall = np.concatenate([layout.pieces.plate, plates + layout.feet.row, plates + runs + layout.feet.row])
        area, height = pieces.area_m2[0], pieces.middle[0].imag
        arm2 = (height - np.average(height, weights=area)) ** 2 + pieces.extent[0].imag ** 2 / 12
        inertia_per_mm = np.bincount(wall, area * arm2, len(thickness)) / np.where(thickness > 0, thickness, 1)
        tonnes = STEEL_T_M3 * np.bincount(member_of[wall], area, plates + runs)
        return cls(layout, gross, member_of, thickness, tonnes, inertia_per_mm)

    @property
    def plate_count(self) -> int:
        return len(self.layout.section.plates)

    def strengths(self, loss_mm: Array, cracked: Array | None = None) -> Array:
        """(strength, variant), by progressive collapse, for losses as (variant, wall).

        `cracked` is the share of area that the stiffeners of each run have lost with their plating, as
        (variant, run). It lowers the ultimate moments only.
        """
        layout, plates = self.layout, self.plate_count
        scantlings = self.gross.thinned(*np.split(loss_mm, [plates, len(self.tonnes_per_m)], axis=1))
        elements = elements_of(layout, scantlings)
        if cracked is not None:
            strips = layout.element_count - layout.stiffener_count
            elements = elements.keeping(
                np.pad(1 - cracked[:, layout.feet.row], ((0, 0), (0, strips)), constant_values=1)
            )
        moments = [ultimate_moments(elements, mode) for mode in MODES]
        with np.errstate(invalid="ignore", divide="ignore"):  # a section with no steel left has no neutral axis
            elastic = section_properties(layout, scantlings)
        moduli = np.nan_to_num([elastic.deck_modulus_m3, elastic.keel_modulus_m3], posinf=0, neginf=0)
        return np.vstack([moments, np.maximum(moduli, 0)])
