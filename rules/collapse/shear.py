"""What a vertical shear force takes from the bending capacity. No rule gives this; shear buckling is left out.

The upright plating carries the force at a uniform share of its shear yield stress. By von Mises' criterion,
its yield stress for bending falls by the factor √(1 − share²).
"""

from dataclasses import replace

import numpy as np

from rules.collapse.discretisation import SectionLayout
from rules.collapse.properties import outline_of
from rules.collapse.scantlings import Scantlings
from ship_database.sections.geometry import Array

_LEAST_RISE = 0.5
_CUTS = np.linspace(0.25, 0.75, 24)


def plastic_shear(layout: SectionLayout, scantlings: Scantlings) -> Array:
    """In MN: the depth times the shear flow at yield, at the weakest level in the middle half of the depth."""
    pieces, outline = layout.pieces, outline_of(layout)
    low, high = np.sort([pieces.start.imag, pieces.end.imag], axis=0)
    levels = outline.keel_m + _CUTS[:, None] * outline.depth_m
    crossing = (low <= levels) & (levels < high) & _is_upright(layout)[pieces.plate]
    flow = (scantlings.plate_mm * scantlings.plate_yield_mpa)[:, pieces.plate] / (1000 * 3**0.5)
    force: Array = outline.depth_m * (flow @ crossing.T).min(axis=1)
    return force


def under_shear(layout: SectionLayout, scantlings: Scantlings, share: Array) -> Scantlings:
    """A variant for each share of the plastic shear force, from 0 to below 1."""
    if not ((share >= 0) & (share < 1)).all():
        raise ValueError("A share of the plastic shear force is from 0 to below 1.")
    remaining = np.where(_is_upright(layout), np.sqrt(1 - share[:, None] ** 2), 1)
    return replace(scantlings, plate_yield_mpa=scantlings.plate_yield_mpa * remaining)


def _is_upright(layout: SectionLayout) -> Array:
    """For each entry of `Section.plates`: steeper than 30°."""
    pieces = layout.pieces
    rise = np.bincount(pieces.plate, np.abs((pieces.end - pieces.start).imag))
    return rise >= _LEAST_RISE * np.bincount(pieces.plate, pieces.width_m)
