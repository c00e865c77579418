"""A layout's elements with their scantlings, ready to be strained."""

from dataclasses import dataclass, replace

import numpy as np

from rules.collapse import load_shortening
from rules.collapse.discretisation import SectionLayout
from rules.collapse.load_shortening import Dimensions, Plating, Stiffened
from rules.collapse.properties import wall_elements, walls_of
from rules.collapse.scantlings import Scantlings
from ship_database.sections.geometry import Array

_CORNER_LEG_THICKNESSES = 20
_WASTED_MM = 1e-3
"""Stands in for a thickness of 0, by which the curves would divide."""


@dataclass(frozen=True)
class Elements:
    """Arrays are (variant, element), with the stiffener elements first."""

    area_m2: Array
    y_m: Array
    z_m: Array
    yield_mpa: Array
    yield_strain: Array
    stiffened: Stiffened
    plating: Plating

    def __len__(self) -> int:
        return len(self.area_m2)

    @property
    def stiffener_count(self) -> int:
        return int(self.stiffened.arm.shape[1])

    def stress(self, strain: Array) -> Array:
        """Average stress in MPa. Shortening and compression are positive."""
        relative, count = strain / self.yield_strain, self.stiffener_count
        shortening = np.maximum(relative, 0)
        column, torsional, local = load_shortening.stiffener_stresses(self.stiffened, shortening[..., :count])
        plating = self.yield_mpa[:, count:] * load_shortening.plating_share(self.plating, shortening[..., count:])
        compressed = np.concatenate([np.minimum(np.minimum(column, torsional), local), plating], axis=-1)
        stress: Array = np.clip(relative, -1, 1) * np.where(relative > 0, compressed, self.yield_mpa)
        return stress

    def variants(self, rows: Array) -> "Elements":
        return Elements(
            self.area_m2[rows],
            self.y_m[rows],
            self.z_m[rows],
            self.yield_mpa[rows],
            self.yield_strain[rows],
            Stiffened(*(array[rows] for array in self.stiffened)),
            Plating(*(array[rows] for array in self.plating)),
        )

    def keeping(self, share: Array) -> "Elements":
        """With only a share of each element's area, as (element,) or (variant, element); 0 removes it."""
        area = self.area_m2 * share
        return replace(self.variants(np.arange(len(area)) % len(self)), area_m2=area)

    def merged(self) -> "Elements":
        """Like elements at one height as a single one. It is exact, but only for a level neutral axis."""
        weights, count = np.sqrt(np.arange(2, len(self) + 2)), self.stiffener_count
        firsts, areas = [], []
        for own, columns in ((self.stiffened, slice(count)), (self.plating, slice(count, None))):
            traits = [self.z_m[:, columns], self.yield_mpa[:, columns], *own]
            mantissa, exponent = np.frexp([weights @ trait for trait in traits])
            keys = np.ldexp(mantissa.round(11), exponent)
            order = np.lexsort(keys)
            is_new = np.diff(keys[:, order], prepend=np.inf).any(axis=0)
            firsts.append(order[is_new])
            areas.append(group_sums(self.area_m2[:, columns][:, order], np.cumsum(is_new) - 1, int(is_new.sum())))
        kept = np.concatenate([firsts[0], count + firsts[1]])
        return Elements(
            np.hstack(areas),
            self.y_m[:, kept],
            self.z_m[:, kept],
            self.yield_mpa[:, kept],
            self.yield_strain[:, kept],
            Stiffened(*(array[:, firsts[0]] for array in self.stiffened)),
            Plating(*(array[:, firsts[1]] for array in self.plating)),
        )


def elements_of(layout: SectionLayout, scantlings: Scantlings) -> Elements:
    scantlings = replace(
        scantlings,
        plate_mm=np.maximum(scantlings.plate_mm, _WASTED_MM),
        web_mm=np.maximum(scantlings.web_mm, _WASTED_MM),
        flange_mm=np.maximum(scantlings.flange_mm, _WASTED_MM) * (scantlings.flange_width_mm > 0),
    )
    walls, pieces, feet = walls_of(layout, scantlings), layout.pieces, layout.feet
    count, total = layout.stiffener_count, layout.element_count
    owner = wall_elements(layout)
    area, force = group_sums(walls.area_m2, owner, total), walls.area_m2 * walls.yield_mpa
    y, z = (group_sums(walls.area_m2 * place, owner, total) / area for place in (walls.middle.real, walls.middle.imag))
    yield_mpa = group_sums(force, owner, total) / area

    def plating_by(group: Array, groups: int) -> tuple[Array, Array, Array]:
        """Width, and the mean thickness and yield stress of mixed plating."""
        width = np.bincount(group, pieces.width_m, groups)
        plate_area = group_sums(walls.area_m2[:, : len(group)], group, groups)
        return 1000 * width, 1000 * plate_area / width, group_sums(force[:, : len(group)], group, groups) / plate_area

    spacing, thickness, plate_yield = (array[..., :count] for array in plating_by(pieces.element, total))
    sizes = Dimensions(
        spacing,
        thickness,
        layout.profiles("web_height"),
        scantlings.web_mm[:, feet.row],
        scantlings.flange_width_mm[:, feet.row],
        scantlings.flange_mm[:, feet.row],
        layout.profiles("shape") == "T",
        1000 * np.array([run.span_m for run in layout.section.stiffeners])[feet.row],
        plate_yield,
        scantlings.stiffener_yield_mpa[:, feet.row],
        scantlings.modulus_mpa,
    )
    _, panel_thickness, panel_yield = plating_by(pieces.panel, pieces.panel.max() + 1)
    of_strips = layout.strips.panel
    plating = _plating(layout, panel_thickness[:, of_strips], panel_yield[:, of_strips], scantlings.modulus_mpa)
    stiffened = Stiffened(*np.broadcast_arrays(*load_shortening.stiffened_of(sizes)))
    return Elements(area, y, z, yield_mpa, yield_mpa / scantlings.modulus_mpa, stiffened, plating)


def _plating(layout: SectionLayout, thickness: Array, yield_mpa: Array, modulus: Array) -> Plating:
    """A panel loaded on its short edges has an effective width, which lies along the corners that hold it.

    Its hard corners are part of that width, and the least that it carries: adding them would count them twice.
    Between two corners they make up the widest plate that yields before it buckles. Other plating is the rule's.
    """
    strips = layout.strips
    width, short_side = 1000 * strips.panel_width_m, 1000 * np.minimum(strips.panel_width_m, strips.span_m)
    is_long, corners = strips.panel_width_m <= strips.span_m, np.isfinite(strips.from_corner_m).sum(axis=-1)
    is_outstand, is_bare = is_long & strips.has_free_edge, is_long & (corners == 2)
    stockiest = load_shortening.FULLY_EFFECTIVE * np.sqrt(modulus / yield_mpa)
    leg = np.where(is_bare, stockiest / 2, _CORNER_LEG_THICKNESSES) * thickness / 1000
    in_corners = np.maximum(leg[..., None] - strips.from_corner_m, 0).sum(axis=-1) / strips.width_m
    hard_share = np.where(strips.is_hard, 1, np.minimum(in_corners, 1))

    is_placed = (is_bare | (is_outstand & (corners == 1))) & ~strips.is_hard
    reach = strips.panel_width_m / np.maximum(corners, 1)
    nearer, further = np.sort(strips.from_corner_m, axis=-1).T
    return Plating(
        *np.broadcast_arrays(
            np.where(is_outstand, 0, short_side / thickness * np.sqrt(yield_mpa / modulus)),
            np.where(strips.has_free_edge, is_outstand, short_side / width),
            np.where(is_outstand, load_shortening.yield_over_flat_bar(width, thickness, yield_mpa), 0),
            hard_share,
            np.where(is_placed, np.maximum(nearer, leg) / reach, 0),
            np.where(is_placed, np.minimum(further / reach, 1), 1),
            np.where(is_placed & (hard_share < 1), (1 - hard_share) * strips.width_m / reach, 1),
        )
    )


def group_sums(values: Array, group: Array, groups: int) -> Array:
    """Sums of the columns in each group."""
    places = group + groups * np.arange(len(values))[:, None]
    return np.bincount(places.ravel(), values.ravel(), groups * len(values)).reshape(len(values), groups)
