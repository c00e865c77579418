"""The single-step sagging capacity of CSR-OT 2006 (Appendix A, 2.1), as a cross-check."""

import numpy as np

from rules.collapse.discretisation import SectionLayout
from rules.collapse.elements import elements_of
from rules.collapse.failure import compressive_strengths
from rules.collapse.properties import outline_of
from rules.collapse.scantlings import Scantlings


def single_step_moment(layout: SectionLayout, scantlings: Scantlings) -> float:
    """In MNm, for the first variant. The peak of each deck element's curve stands in for its buckling capacity."""
    elements, outline, pieces = elements_of(layout, scantlings), outline_of(layout), layout.pieces
    count, area, height = layout.stiffener_count, elements.area_m2[0], elements.z_m[0]
    in_deck = np.isin(pieces.plate, outline.deck_plates)
    deck = np.isin(np.arange(len(area)), pieces.element[in_deck])
    lesser_yield = elements.yield_mpa[0].copy()
    lesser_yield[:count] = np.minimum(elements.stiffened.plate_yield, elements.stiffened.stiffener_yield)[0]
    deck_yield = lesser_yield[deck].min()

    reduced = area * np.where(deck, np.minimum(compressive_strengths(elements).stress_mpa / deck_yield, 1), 1)
    axis = np.average(height, weights=reduced)
    inertia = (reduced * (height - axis) ** 2).sum()
    deck_height = (outline.deck_at_side_m + max(pieces.start[in_deck].imag.max(), pieces.end[in_deck].imag.max())) / 2
    bottom_yield = scantlings.plate_yield_mpa[0, outline.bottom_plates].min()
    return float(inertia / max((deck_height - axis) / deck_yield, (axis - outline.keel_m) / bottom_yield))
