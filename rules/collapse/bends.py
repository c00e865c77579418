"""Bilges and rounded gunwales, found from the turn of the plating and not from how it was divided into plates."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, groupby
from typing import NamedTuple

import numpy as np

from ship_database.sections.geometry import TOUCH_M, Edge, Line, Network

KNUCKLE = math.radians(30)

_SHARPEST_KINK = math.radians(31)
"""Three chords to a quarter circle meet at 30°, give or take the rounding of their ends."""
_TIGHT = 1 / 3
"""Radius over the section's size. A wider bend is a round hull, whose longitudinals buckle as any others."""


class _Facet(NamedTuple):
    """An arc, or a straight stretch with whatever seams and joints it has."""

    edges: list[Edge]
    kink: float
    """The turn from the facet before, in radians."""
    turn: float

    @property
    def length(self) -> float:
        return sum(edge.length for edge in self.edges)


def edges_leaving(network: Network) -> dict[int, list[Edge]]:
    leaving: dict[int, list[Edge]] = defaultdict(list)
    for edge in network.edges:
        leaving[edge.nodes[0]].append(edge)
        leaving[edge.nodes[1]].append(edge.reversed())
    return leaving


def heading(lines: list[Line], edge: Edge) -> complex:
    """The direction in which the edge leaves its first node."""
    return lines[edge.line].tangent(edge.places[0]) * (1 if edge.places[1] >= edge.places[0] else -1)


def hard_bends(network: Network, leaving: dict[int, list[Edge]]) -> set[Edge]:
    """The edges, both ways round, of plating that curves through over 30° at a radius within the section's size."""
    points = np.array([line.point(line.length * share) for line in network.lines for share in (0, 0.5, 1)])
    size = min(np.ptp(points.real), np.ptp(points.imag)) + TOUCH_M
    feet, hard = set(network.foot_nodes), set[Edge]()
    for strake, is_ring in _strakes(network, list(leaving.values())):
        for facets, last_kink in _curves(network.lines, strake, is_ring, size):
            turns = [0, *(angle for facet in facets for angle in (facet.kink, facet.turn)), last_kink]
            turn, edges = np.ptp(np.cumsum(turns)), [edge for facet in facets for edge in facet.edges]
            is_flat = len(facets) == 1 and not facets[0].turn
            is_tight = sum(facet.length for facet in facets) <= _TIGHT * size * turn
            panels = 1 if is_tight else 1 + sum(edge.nodes[0] in feet for edge in edges[1:])
            if turn / panels > KNUCKLE + 1e-9 and not is_flat:
                hard.update(edges, (edge.reversed() for edge in edges))
    return hard


def _strakes(network: Network, leaving: list[list[Edge]]) -> Iterator[tuple[list[Edge], bool]]:
    """Plating from knuckle to knuckle, by the straightest way through each joint, and whether it closes on itself."""

    def kink(pair: tuple[Edge, Edge]) -> float:
        if pair[0].line == pair[1].line:
            return 0.0
        return abs(cmath.phase(-heading(network.lines, pair[0]) / heading(network.lines, pair[1])))

    onward: dict[Edge, Edge] = {}
    back = {edge: edge.reversed() for meeting in leaving for edge in meeting}
    for meeting in leaving:
        if len(meeting) == 2 and meeting[0].line == meeting[1].line:  # a stiffener's foot, as most nodes are
            onward[back[meeting[0]]], onward[back[meeting[1]]] = meeting[1], meeting[0]
            continue
        kinks = {pair: kink(pair) for pair in combinations(meeting, 2)}
        for one, other in sorted(kinks, key=kinks.__getitem__):
            if kinks[one, other] <= _SHARPEST_KINK and back[one] not in onward and back[other] not in onward:
                onward[back[one]], onward[back[other]] = other, one
    used: set[Edge] = set()
    for first in sorted(back, key=lambda edge: back[edge] in onward):
        if first not in used:
            strake = [first]
            while onward.get(strake[-1], first) != first:
                strake.append(onward[strake[-1]])
            used.update(strake, map(back.__getitem__, strake))
            yield strake, strake[-1] in onward


def _curves(
    lines: list[Line], strake: list[Edge], is_ring: bool, widest: float
) -> Iterator[tuple[list[_Facet], float]]:
    """Each run of facets that curve at less than the widest radius, with the kink at its end."""

    def is_curved(facet: _Facet, next_kink: float) -> bool:
        return facet.length <= widest * abs(facet.turn or (facet.kink + next_kink) / 2)

    facets = _facets(lines, strake, is_ring)
    if is_ring:
        # A ring may have been entered in the middle of a flat.
        start = strake.index(max(facets[1:] or facets, key=lambda facet: facet.length).edges[0])
        facets = _facets(lines, strake[start:] + strake[:start], is_ring)
    pairs = [(facet, after.kink) for facet, after in zip(facets, facets[1:] + facets[:1], strict=True)]
    start = next((at for at, pair in enumerate(pairs) if is_ring and not is_curved(*pair)), 0)
    for curved, group in groupby(pairs[start:] + pairs[:start], key=lambda pair: is_curved(*pair)):
        if curved:
            run = list(group)
            yield [facet for facet, _ in run], run[-1][1]


def _facets(lines: list[Line], strake: list[Edge], is_ring: bool) -> list[_Facet]:
    def point(edge: Edge, end: int) -> complex:
        return lines[edge.line].point(edge.places[end])

    def runs_straight(edges: list[Edge], edge: Edge) -> bool:
        if lines[edge.line].turn or lines[edges[0].line].turn:
            return False
        if edge.line == edges[-1].line:
            return True
        start, chord = point(edges[0], 0), point(edge, 1) - point(edges[0], 0)
        return all(abs(((point(at, 1) - start) * chord.conjugate()).imag) <= TOUCH_M * abs(chord) for at in edges)

    groups = [strake[:1]]
    for edge in strake[1:]:
        if runs_straight(groups[-1], edge):
            groups[-1].append(edge)
        else:
            groups.append([edge])
    turns, entries = [], []
    for edges in groups:
        first, line = edges[0], lines[edges[0].line]
        turns.append(line.turn * (first.places[1] - first.places[0]) / line.length)
        chord = point(edges[-1], 1) - point(first, 0)
        entries.append(cmath.phase(heading(lines, first) if line.turn or not chord else chord))
    kinks = [math.remainder(entry - entries[at - 1] - turns[at - 1], math.tau) for at, entry in enumerate(entries)]
    kinks[0] *= is_ring
    return list(map(_Facet, groups, kinks, turns))
