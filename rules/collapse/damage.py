"""Damage boxes: CSR's extents (Pt 1, Ch 5, Sec 3), and what a box leaves of a section's elements."""

from dataclasses import replace
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from rules.collapse.discretisation import SectionLayout
from rules.collapse.elements import Elements, elements_of, group_sums
from rules.collapse.properties import Outline, outline_of, wall_elements, walls_of
from rules.collapse.scantlings import Scantlings
from ship_database.fleet.ship import Accident
from ship_database.reading.toml_file import Number, Settings
from ship_database.sections.geometry import TOUCH_M, Array

SIDES = np.array([1, -1])
"""The signs of y."""

_WIDEST_DOUBLE_SIDE = 0.15
"""Of the breadth. A bulkhead further in bounds a wing tank of a single hull."""
_SIDE_LEVELS = np.linspace(0.4, 0.6, 5)
"""Of the depth: between a bulk carrier's hopper and its topside tank."""
_HAIR_M = 1e-6

_Share = Annotated[Number, Field(ge=0, le=1)]


class Extents(Settings):
    """CSR's extents of damage, over the breadth B or the depth D. Not checked against the rule text."""

    collision_penetration_over_b: _Share = 1 / 16
    collision_height_single_side_over_d: _Share = 0.75
    collision_height_double_side_over_d: _Share = 0.60
    grounding_breadth_over_b: _Share = 0.60
    grounding_height_over_b: _Share = 1 / 20
    grounding_height_limit_m: Annotated[Number, Field(ge=0, le=50)] = 2.0


class Boxes(NamedTuple):
    """Edges in m, one value for each box."""

    y_min_m: Array
    y_max_m: Array
    z_min_m: Array
    z_max_m: Array

    @classmethod
    def of(cls, *edges: float | Array) -> "Boxes":
        return cls(*np.broadcast_arrays(*(np.atleast_1d(np.asarray(edge, float)) for edge in edges)))

    def take(self, rows: Array | slice) -> "Boxes":
        return Boxes(*(edge[rows] for edge in self))


def side_boxes(
    outline: Outline, side: Array, penetration_m: float | Array, low_m: float | Array, high_m: float | Array
) -> Boxes:
    """From the side inwards. One that reaches the deck at side also takes the camber or coaming above it."""
    shell = outline.centreline_m + side * outline.breadth_m / 2
    across = np.sort([shell, shell - side * penetration_m], axis=0)
    reaches_deck = (high_m >= outline.deck_at_side_m - TOUCH_M) & (low_m < outline.deck_at_side_m - TOUCH_M)
    return Boxes.of(*across, low_m, np.where(reaches_deck, np.maximum(high_m, outline.top_m), high_m))


def bottom_boxes(outline: Outline, centre_m: Array, breadth_m: float | Array, height_m: float | Array) -> Boxes:
    """From the keel upwards, with the centre measured from the centreline."""
    centre = outline.centreline_m + centre_m
    return Boxes.of(centre - breadth_m / 2, centre + breadth_m / 2, outline.keel_m, outline.keel_m + height_m)


def has_double_side(layout: SectionLayout, side: int) -> bool:
    """Whether a second skin stands close inside the shell, all through the middle of the depth."""
    outline, start, end = outline_of(layout), layout.pieces.start, layout.pieces.end
    for level in outline.keel_m + _SIDE_LEVELS * outline.depth_m:
        crosses = (start.imag <= level) != (end.imag <= level)
        first, extent = start[crosses], (end - start)[crosses]
        outboard = side * (first.real + extent.real * (level - first.imag) / extent.imag)
        inside = outboard.max(initial=-np.inf) - outboard
        if not ((inside > 2 * TOUCH_M) & (inside <= _WIDEST_DOUBLE_SIDE * outline.breadth_m)).any():
            return False
    return True


def rule_boxes(layout: SectionLayout, accident: Accident, extents: Extents) -> Boxes:
    """Every box that could be the worst: either side in collision, any transverse position in grounding."""
    outline = outline_of(layout)
    if accident == "grounding":
        height = min(extents.grounding_height_over_b * outline.breadth_m, extents.grounding_height_limit_m)
        breadth = extents.grounding_breadth_over_b * outline.breadth_m
        return bottom_boxes(outline, _grounding_centres(layout, breadth, height), breadth, height)
    sides = SIDES[:1] if layout.section.symmetric else SIDES
    heights = outline.depth_m * np.where(
        [has_double_side(layout, side) for side in sides],
        extents.collision_height_double_side_over_d,
        extents.collision_height_single_side_over_d,
    )
    penetration = extents.collision_penetration_over_b * outline.breadth_m
    return side_boxes(outline, sides, penetration, outline.deck_at_side_m - heights, outline.deck_at_side_m)


def _grounding_centres(layout: SectionLayout, breadth: float, height: float) -> Array:
    """The loss jumps as an edge passes a stiffener or a girder, so each is tried just inside and just outside."""
    outline = outline_of(layout)
    points = np.concatenate([layout.feet.point, layout.pieces.start, layout.pieces.end])
    across = points.real[points.imag < outline.keel_m + height] - outline.centreline_m
    reach, room = breadth / 2 - TOUCH_M, (outline.breadth_m - breadth) / 2
    centres = np.add.outer(across, np.add.outer([-reach, reach], [-_HAIR_M, _HAIR_M])).ravel()
    centres = np.append(centres, [-room, 0, room])
    return np.unique(np.clip(centres, 0 if layout.section.symmetric else -room, room).round(7))


def lost_stretches(layout: SectionLayout, boxes: Boxes) -> tuple[Array, Array]:
    """(box, wall): from and to what share of its length each of `walls_of` is lost.

    A plate or a joint that lies on an edge survives, unless that edge is at the outside of the section.
    A stiffener goes whole, with its joint.
    """
    outline, pieces = outline_of(layout), layout.pieces
    start, end = (
        np.concatenate([points, layout.feet.point, layout.feet.point]) for points in (pieces.start, pieces.end)
    )
    left, right = outline.centreline_m - outline.breadth_m / 2, outline.centreline_m + outline.breadth_m / 2
    across = _within(start.real, end.real, boxes.y_min_m, boxes.y_max_m, left, right)
    up = _within(start.imag, end.imag, boxes.z_min_m, boxes.z_max_m, outline.keel_m, outline.top_m)
    first = np.maximum(across[0], up[0])
    return first, np.maximum(np.minimum(across[1], up[1]), first)


def _within(start: Array, end: Array, low: Array, high: Array, least: float, most: float) -> Array:
    """Along one axis, on which the section runs from `least` to `most`: the shares at which lines enter and leave."""
    low = np.where(low <= least + TOUCH_M, -np.inf, low)[:, None]
    high = np.where(high >= most - TOUCH_M, np.inf, high)[:, None]
    is_along = np.abs(end - start) < _HAIR_M
    run = np.where(is_along, 1, end - start)
    shares: Array = np.clip(np.sort([(low - start) / run, (high - start) / run], axis=0), 0, 1)
    shares[0] = np.where(is_along, 0, shares[0])
    shares[1] = np.where(is_along, (low + TOUCH_M < start) & (start < high - TOUCH_M), shares[1])
    return shares


def damaged_elements(layout: SectionLayout, scantlings: Scantlings, boxes: Boxes) -> Elements:
    """A variant for each box, from one variant of scantlings.

    What is left of a cut element has its own area and centroid, and the intact element's curve.
    """
    walls, owner, count = walls_of(layout, scantlings), wall_elements(layout), layout.element_count
    first, last = lost_stretches(layout, boxes)
    lost = walls.area_m2 * (last - first)
    whole, kept = (group_sums(area, owner, count) for area in (walls.area_m2, walls.area_m2 - lost))
    is_left = kept > 1e-9 * whole
    share = np.divide(kept, whole, out=np.zeros_like(kept), where=is_left)
    elements = elements_of(layout, scantlings).keeping(share)
    lost_middle = walls.middle + walls.extent * (first + last - 1) / 2

    def moved(centroid: Array, middle: Array) -> Array:
        moment = group_sums(lost * (centroid[:, owner] - middle), owner, count)
        place: Array = centroid + np.divide(moment, kept, out=np.zeros_like(kept), where=is_left)
        return place

    return replace(elements, y_m=moved(elements.y_m, lost_middle.real), z_m=moved(elements.z_m, lost_middle.imag))
