"""Where a section's members lie and meet. A point is the complex number y + iz, in m."""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ship_database.sections.model import Plate, Point, Section

Array: TypeAlias = NDArray[Any]

TOUCH_M = 0.002 + 1e-9


class Line(NamedTuple):
    """A plate's mid-line. Places on it are distances from its start."""

    row: int
    """Which of the section's plates it is, or is the mirror image of."""
    start: complex
    end: complex
    centre: complex | None
    turn: float
    """Radians, anticlockwise; 0 when straight."""
    length: float

    def point(self, along: float) -> complex:
        if self.centre is None:
            return self.start + (self.end - self.start) * along / self.length
        return self.centre + (self.start - self.centre) * cmath.exp(1j * self.turn * along / self.length)

    def tangent(self, along: float) -> complex:
        direction = self.end - self.start if self.centre is None else 1j * self.turn * (self.point(along) - self.centre)
        return direction / abs(direction)

    def nearest(self, points: Array) -> tuple[Array, Array]:
        """For each point, the nearest place on the line and the distance to it."""
        if self.centre is None:
            share = np.clip(((points - self.start) / (self.end - self.start)).real, 0, 1)
            return share * self.length, np.abs(self.start + (self.end - self.start) * share - points)
        from_middle = np.angle((points - self.centre) / (self.point(self.length / 2) - self.centre))
        share = np.clip(0.5 + from_middle / self.turn, 0, 1)
        on_arc = self.centre + (self.start - self.centre) * np.exp(1j * self.turn * share)
        return share * self.length, np.abs(on_arc - points)


class Edge(NamedTuple):
    """A stretch of one line between two nodes, with no other node on it."""

    line: int
    places: tuple[float, float]
    nodes: tuple[int, int]

    @property
    def length(self) -> float:
        return abs(self.places[1] - self.places[0])

    def reversed(self) -> "Edge":
        return Edge(self.line, self.places[::-1], self.nodes[::-1])


@dataclass(frozen=True)
class Feet:
    """Each single stiffener of the whole section, and where it stands."""

    row: Array
    point: Array
    towards: Array
    line: Array
    """The plate that it stands on, or else the nearest."""
    along: Array
    distance: Array
    squareness: Array
    """The sine of the angle between its web and that plate."""


@dataclass(frozen=True)
class Network:
    """The whole section's plating, cut wherever plates meet or a stiffener stands."""

    lines: list[Line]
    feet: Feet
    foot_nodes: list[int]
    edges: list[Edge]


def pair_of(point: complex) -> Point:
    return round(float(point.real), 6) + 0.0, round(float(point.imag), 6) + 0.0


def written(point: complex) -> str:
    return f"[{round(point.real, 4):zg}, {round(point.imag, 4):zg}]"


def line_of(plate: Plate, row: int = 0, is_mirrored: bool = False) -> Line:
    def place(point: Point) -> complex:
        return complex(-point[0] if is_mirrored else point[0], point[1])

    start, end = place(plate.start), place(plate.end)
    if plate.centre is None:
        return Line(row, start, end, None, 0.0, abs(end - start))
    centre = place(plate.centre)
    turn = cmath.phase((end - centre) / (start - centre))
    return Line(row, start, end, centre, turn, abs(turn * (start - centre)))


def whole_lines(section: Section) -> list[Line]:
    lines = [line_of(plate, row) for row, plate in enumerate(section.plates)]
    return lines + [
        line_of(section.plates[line.row], line.row, is_mirrored=True)
        for line in lines
        if section.symmetric and any(_is_off_centre(line.point(line.length * share)) for share in (0, 0.5, 1))
    ]


def network_of(section: Section) -> Network:
    lines = whole_lines(section)
    feet = _feet(section, lines)
    joints = np.array([end for line in lines for end in (line.start, line.end)] + list(_crossings(lines)))
    node_of = [int(np.argmax(np.abs(joints - joint) <= TOUCH_M)) for joint in joints]
    for joint, first in enumerate(node_of):
        node_of[joint] = node_of[first]

    foot_nodes = list(range(len(joints), len(joints) + len(feet.row)))
    edges = []
    for number, line in enumerate(lines):
        along, distance = line.nearest(joints)
        stations = {node_of[joint]: float(along[joint]) for joint in np.flatnonzero(distance <= TOUCH_M)}
        stations |= {node_of[2 * number]: 0.0, node_of[2 * number + 1]: line.length}
        at_joints = list(stations.items())
        for foot in np.flatnonzero(feet.line == number):
            place = float(feet.along[foot])
            foot_nodes[foot] = next((node for node, at in at_joints if abs(at - place) <= TOUCH_M), foot_nodes[foot])
            stations.setdefault(foot_nodes[foot], place)
        in_order = sorted(stations, key=stations.__getitem__)
        edges += [Edge(number, (stations[a], stations[b]), (a, b)) for a, b in pairwise(in_order)]
    return Network(lines, feet, foot_nodes, edges)


def _is_off_centre(point: complex) -> bool:
    return abs(point.real) > TOUCH_M


def _single_stiffeners(section: Section) -> Iterator[tuple[int, complex, complex]]:
    for row, run in enumerate(section.stiffeners):
        start, end, towards = complex(*run.start), complex(*run.end), complex(*run.towards)
        towards /= abs(towards)
        for number in range(run.count):
            point = start + (end - start) * number / max(run.count - 1, 1)
            yield row, point, towards
            if section.symmetric and _is_off_centre(point):
                yield row, -point.conjugate(), -towards.conjugate()


def _feet(section: Section, lines: list[Line]) -> Feet:
    singles = np.array(list(_single_stiffeners(section)), dtype=complex).reshape(-1, 3)
    rows, points, towards = singles[:, 0].real.astype(int), singles[:, 1], singles[:, 2]
    chosen, (along, distance, squareness) = np.zeros(len(rows), int), np.zeros((3, len(rows)))
    best = np.full(len(rows), -np.inf)
    for number, line in enumerate(lines):
        places, gaps = line.nearest(points)
        tangents = line.tangent(0) * np.exp(1j * line.turn * places / line.length)
        sines = np.abs((towards / tangents).imag)
        # At a joint, a stiffener belongs to the plate that it is most square to, and rather to a flat one.
        merit = np.where(gaps <= TOUCH_M, 1 + sines + 0.01 * (line.centre is None), -gaps)
        better = merit > best
        for kept, new in ((best, merit), (along, places), (distance, gaps), (squareness, sines)):
            kept[better] = new[better]
        chosen[better] = number
    return Feet(rows, points, towards, chosen, along, distance, squareness)


def _crossings(lines: list[Line]) -> Iterator[complex]:
    """Where a straight plate passes through another plate."""
    straight = [line for line in lines if line.centre is None]
    starts, ends = np.array([line.start for line in straight]), np.array([line.end for line in straight])
    for line in straight:
        direction = line.tangent(0)
        first, last = (starts - line.start) / direction, (ends - line.start) / direction
        through = (first.imag * last.imag < 0) & (np.minimum(abs(first.imag), abs(last.imag)) > TOUCH_M)
        first, last = first[through], last[through]
        places = list((first + (last - first) * first.imag / (first.imag - last.imag)).real)
        for arc in lines:
            if arc.centre is not None:
                centre, radius = (arc.centre - line.start) / direction, abs(arc.start - arc.centre)
                if radius - abs(centre.imag) > TOUCH_M:
                    both = centre.real + np.array([-1, 1]) * (radius**2 - centre.imag**2) ** 0.5
                    places += list(both[arc.nearest(line.start + direction * both)[1] <= TOUCH_M])
        yield from (line.point(place) for place in places if TOUCH_M < place < line.length - TOUCH_M)
