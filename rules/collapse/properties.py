"""Area, neutral axis, inertias, section moduli, and first-yield and plastic moments."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rules.collapse.deck import deck_at_side
from rules.collapse.discretisation import SectionLayout
from rules.collapse.scantlings import Scantlings
from ship_database.sections.geometry import TOUCH_M, Array

STEEL_T_M3 = 7.85
_FLAT = math.sin(math.radians(30))


class Walls(NamedTuple):
    """Every piece of plating, then every web, then every flange, as thin rectangles: (variant, wall)."""

    middle: Array
    extent: Array
    """From one end to the other, as y + iz in m."""
    area_m2: Array
    yield_mpa: Array


@dataclass(frozen=True)
class Outline:
    """The levels and the steel that the rules refer to."""

    breadth_m: float
    centreline_m: float
    keel_m: float
    deck_at_side_m: float
    top_m: float
    deck_plates: Array
    """Entries of `Section.plates`: the flat ones at or above the deck at side."""
    bottom_plates: Array

    @property
    def depth_m(self) -> float:
        return self.deck_at_side_m - self.keel_m


@dataclass(frozen=True)
class Properties:
    """One value for each variant. Heights are above the baseline."""

    area_m2: Array
    neutral_axis_m: Array
    centroid_y_m: Array
    inertia_m4: Array
    horizontal_inertia_m4: Array
    deck_modulus_m3: Array
    keel_modulus_m3: Array
    first_yield_mnm: Array

    @property
    def tonnes_per_m(self) -> Array:
        return STEEL_T_M3 * self.area_m2


def walls_of(layout: SectionLayout, scantlings: Scantlings) -> Walls:
    pieces, feet = layout.pieces, layout.feet
    height, width = layout.profiles("web_height") / 1000, scantlings.flange_width_mm[:, feet.row] / 1000
    web, flange = scantlings.web_mm[:, feet.row] / 1000, scantlings.flange_mm[:, feet.row] / 1000
    heel = feet.point + feet.towards * scantlings.plate_mm[:, layout.foot_plate] / 2000
    stiffener_yield = scantlings.stiffener_yield_mpa[:, feet.row]

    def joined(*blocks: Array) -> Array:
        return np.hstack([np.broadcast_to(block, (len(scantlings), block.shape[-1])) for block in blocks])

    return Walls(
        joined(
            (pieces.start + pieces.end) / 2,
            heel + feet.towards * height / 2,
            heel + feet.towards * (height + flange / 2),
        ),
        joined(pieces.end - pieces.start, feet.towards * height, 1j * feet.towards * width),
        joined(pieces.width_m * scantlings.plate_mm[:, pieces.plate] / 1000, height * web, width * flange),
        joined(scantlings.plate_yield_mpa[:, pieces.plate], stiffener_yield, stiffener_yield),
    )


def wall_elements(layout: SectionLayout) -> Array:
    """The element that each wall belongs to."""
    stiffeners = np.arange(layout.stiffener_count)
    return np.concatenate([layout.pieces.element, stiffeners, stiffeners])


def outline_of(layout: SectionLayout) -> Outline:
    pieces = layout.pieces
    points = np.concatenate([pieces.start, pieces.end])
    breadth, centreline = np.ptp(points.real), (points.real.max() + points.real.min()) / 2
    deck, keel = deck_at_side(pieces), points.imag.min()
    low, high = np.sort([pieces.start.imag, pieces.end.imag], axis=0)
    is_flat = high - low < _FLAT * pieces.width_m

    def plates(reaching: Array) -> Array:
        return np.unique(pieces.plate[reaching & is_flat if (reaching & is_flat).any() else reaching])

    decks, bottoms = plates(high >= deck - TOUCH_M), plates(low <= keel + TOUCH_M)
    return Outline(float(breadth), float(centreline), float(keel), float(deck), float(high.max()), decks, bottoms)


def section_properties(layout: SectionLayout, scantlings: Scantlings) -> Properties:
    """The deck modulus is at the deck at side, or at a trunk or coaming where that gives less (UR S5)."""
    walls, outline = walls_of(layout, scantlings), outline_of(layout)
    area = walls.area_m2.sum(axis=1)
    centroid = (walls.area_m2 * walls.middle).sum(axis=1) / area
    arm, axis = walls.middle - centroid[:, None], centroid.imag
    inertia = (walls.area_m2 * (arm.imag**2 + walls.extent.imag**2 / 12)).sum(axis=1)
    horizontal = (walls.area_m2 * (arm.real**2 + walls.extent.real**2 / 12)).sum(axis=1)

    points = np.concatenate([layout.pieces.start, layout.pieces.end])
    points = points[points.imag >= outline.deck_at_side_m - TOUCH_M]
    trunk = (points.imag - axis[:, None]) * (0.9 + 0.2 * np.abs(points.real - outline.centreline_m) / outline.breadth_m)
    deck_arm = np.maximum(outline.deck_at_side_m - axis, trunk.max(axis=1))
    first_yield = elastic_limit(walls, axis, inertia, walls.yield_mpa)
    return Properties(
        area,
        axis,
        centroid.real,
        inertia,
        horizontal,
        inertia / deck_arm,
        inertia / (axis - outline.keel_m),
        first_yield,
    )


def elastic_limit(walls: Walls, neutral_axis: Array, inertia: Array, stress_mpa: Array) -> Array:
    """The vertical moment in MNm at which the first wall reaches its given stress."""
    furthest = np.abs(walls.middle.imag - neutral_axis[:, None]) + np.abs(walls.extent.imag) / 2
    moment: Array = inertia / (furthest * (walls.area_m2 > 0) / stress_mpa).max(axis=1)
    return moment


def plastic_moment(layout: SectionLayout, scantlings: Scantlings) -> Array:
    """The vertical moment in MNm with all steel at yield."""
    walls = walls_of(layout, scantlings)
    force, middle = walls.area_m2 * walls.yield_mpa, walls.middle.imag
    half = np.maximum(np.abs(walls.extent.imag) / 2, 1e-6)
    low, high = middle.min(axis=1, keepdims=True), middle.max(axis=1, keepdims=True)
    for _ in range(45):
        axis = (low + high) / 2
        is_too_low = (force * np.clip((middle - axis) / half, -1, 1)).sum(axis=1, keepdims=True) > 0
        low, high = np.where(is_too_low, axis, low), np.where(is_too_low, high, axis)
    arm = np.abs(middle - axis)
    moment: Array = (force * np.where(arm < half, (arm**2 + half**2) / (2 * half), arm)).sum(axis=1)
    return moment
