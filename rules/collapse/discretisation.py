"""A section divided into elements, in a way that holds for any thicknesses (UR S11A, Annex 3)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rules.collapse.panels import Panel, find_panels
from ship_database.sections.geometry import Array, Feet, Line, network_of
from ship_database.sections.model import Section

SLENDEREST_PANEL = 120
"""Width over thickness, beyond which stiffened plating draws a warning."""

_STRIPS_IN_DEPTH = 30
_LONGEST_TURN = math.radians(6)


class Pieces(NamedTuple):
    """All the plating, in straight pieces that each belong to one plate, one panel and one element."""

    element: Array
    plate: Array
    panel: Array
    width_m: Array
    start: Array
    end: Array
    is_bilge: Array


class Strips(NamedTuple):
    """The elements that are bare plating: hard corners and plate elements."""

    panel: Array
    width_m: Array
    is_hard: Array
    from_corner_m: Array
    """(strip, 2): the distance to the hard corner at each end of the panel, infinite where there is none."""
    panel_width_m: Array
    span_m: Array
    has_free_edge: Array


_NONE, _NO_FLAGS = np.zeros(0, int), np.zeros(0, bool)
_NO_STRIPS = Strips(_NONE, _NONE, _NO_FLAGS, np.zeros((0, 2)), _NONE, _NONE, _NO_FLAGS)


@dataclass(frozen=True)
class SectionLayout:
    """Elements are numbered with the stiffeners first, in the order of `feet`, and then the strips."""

    section: Section
    feet: Feet
    foot_plate: Array
    """The entry of `Section.plates` that each stiffener stands on."""
    pieces: Pieces
    strips: Strips
    wide_parts: tuple[str, ...]
    """Parts with longitudinally stiffened panels so slender that their hard corners are doubtful."""

    @property
    def stiffener_count(self) -> int:
        return len(self.feet.row)

    @property
    def element_count(self) -> int:
        return self.stiffener_count + len(self.strips.panel)

    @property
    def joints(self) -> Array:
        """y + iz of each element: where a stiffener meets its plating, or the middle of a strip."""
        middles = (self.pieces.start + self.pieces.end) / 2
        return np.concatenate([self.feet.point, middles[self.pieces.element >= self.stiffener_count]])

    @property
    def element_parts(self) -> list[str]:
        strips = self.pieces.plate[self.pieces.element >= self.stiffener_count]
        stiffeners = [self.section.stiffeners[row].part for row in self.feet.row]
        return stiffeners + [self.section.plates[row].part for row in strips]

    def profiles(self, size: str) -> Array:
        """One field of `Profile` for each single stiffener, with bulbs as their equivalent angles."""
        return np.array([getattr(run.profile.built_up(), size) for run in self.section.stiffeners])[self.feet.row]


def divide(section: Section) -> SectionLayout:
    network = network_of(section)
    panels, lines = find_panels(section, network), network.lines
    heights = [line.point(line.length * share).imag for line in lines for share in (0, 0.5, 1)]
    longest = (max(heights) - min(heights)) / _STRIPS_IN_DEPTH
    spacing = {
        support.stiffener: panel.width_m
        for panel in panels
        if panel.is_longitudinally_stiffened
        for support in panel.supports
    }
    webs_m = [section.stiffeners[row].profile.web_thickness / 1000 for row in network.feet.row]
    pieces: list[tuple[object, ...]] = []
    strips: list[tuple[object, ...]] = []
    wide_parts: dict[str, None] = {}
    for number, panel in enumerate(panels):
        first, last = (_attached_width(panel, end, spacing, webs_m) for end in (0, 1))
        stretches = [(0.0, first, panel.supports[0].stiffener), (first, panel.width_m - last, -1)]
        stretches.append((panel.width_m - last, panel.width_m, panel.supports[1].stiffener))
        for near, far, stiffener in stretches:
            if far <= near:
                continue
            for line, at, width, start, end in _cut(panel, lines, near, far, longest if stiffener < 0 else math.inf):
                element = stiffener if stiffener >= 0 else len(network.foot_nodes) + len(strips)
                pieces.append((element, line.row, number, width, start, end, panel.is_bilge))
                if stiffener < 0:
                    strips.append(_strip(panel, number, at, width))
                plate = section.plates[line.row]
                if 1000 * panel.width_m > SLENDEREST_PANEL * plate.thickness_mm and panel.is_longitudinally_stiffened:
                    wide_parts[plate.part] = None

    return SectionLayout(
        section,
        network.feet,
        np.array([line.row for line in lines])[network.feet.line],
        Pieces(*map(np.array, zip(*pieces, strict=True))),
        Strips(*map(np.array, zip(*strips, strict=True))) if strips else _NO_STRIPS,
        tuple(wide_parts),
    )


def _attached_width(panel: Panel, end: int, spacing: dict[int, float], webs_m: list[float]) -> float:
    """How much of the panel acts with the stiffener at one end."""
    support = panel.supports[end]
    if support.kind != "stiffener":
        return 0.0
    if panel.is_bilge:
        # Only the plating under the web; the curvature holds the rest, as it did without the stiffener.
        return min(panel.width_m, webs_m[support.stiffener]) / 2
    if panel.is_longitudinally_stiffened:
        return panel.width_m / 2
    return min(panel.width_m, spacing.get(support.stiffener, panel.span_m)) / 2


def _strip(panel: Panel, number: int, at: float, width: float) -> tuple[object, ...]:
    distances = zip(panel.supports, (at, panel.width_m - at - width), strict=True)
    from_corner = [distance if support.kind == "corner" else math.inf for support, distance in distances]
    is_hard = panel.is_bilge or panel.is_longitudinally_stiffened
    return number, width, is_hard, from_corner, panel.width_m, panel.span_m, panel.has_free_edge


def _cut(
    panel: Panel, lines: list[Line], near: float, far: float, longest: float
) -> Iterator[tuple[Line, float, float, complex, complex]]:
    """A stretch of a panel in pieces: line, distance from the panel's start, width, and the two ends."""
    passed = 0.0
    for edge in panel.edges:
        line, low, high = lines[edge.line], max(near - passed, 0), min(far - passed, edge.length)
        if high - low > 1e-9:
            turn = abs(line.turn) * (high - low) / line.length
            count = max(1, math.ceil(max((high - low) / longest, turn / _LONGEST_TURN) - 1e-6))
            sign = 1 if edge.places[1] > edge.places[0] else -1
            for step in range(count):
                a, b = low + (high - low) * step / count, low + (high - low) * (step + 1) / count
                ends = line.point(edge.places[0] + sign * a), line.point(edge.places[0] + sign * b)
                yield line, passed + a, b - a, *ends
        passed += edge.length
