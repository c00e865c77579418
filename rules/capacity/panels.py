"""The panels of plating between stiffeners, hard corners and free edges (UR S11A, Annex 3)."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from rules.capacity.bends import KNUCKLE, edges_leaving, hard_bends, heading
from ship_database.sections.geometry import Edge, Network
from ship_database.sections.model import Section


class Support(NamedTuple):
    kind: Literal["stiffener", "corner", "free"]
    stiffener: int = -1


@dataclass(frozen=True)
class Panel:
    edges: list[Edge]
    """In order from the first support to the second."""
    supports: tuple[Support, Support]
    width_m: float
    span_m: float
    is_bilge: bool
    is_transverse: bool
    """Said to be transversely framed, or wider than its span."""

    @property
    def has_free_edge(self) -> bool:
        return any(support.kind == "free" for support in self.supports)

    @cached_property
    def is_longitudinally_stiffened(self) -> bool:
        has_stiffener = any(support.kind == "stiffener" for support in self.supports)
        return has_stiffener and not (self.is_transverse or self.is_bilge or self.has_free_edge)


def find_panels(section: Section, network: Network) -> list[Panel]:
    lines, feet = network.lines, network.feet
    bilges, leaving = hard_bends(network), edges_leaving(network)
    stiffener_at = {node: foot for foot, node in enumerate(network.foot_nodes)}

    def carries(edge: Edge, foot: int) -> bool:
        own = feet.line[foot]
        if own == edge.line:
            return True
        return bool(abs((heading(lines, edge) / lines[own].tangent(feet.along[foot])).imag) <= math.sin(KNUCKLE))

    def support(edge: Edge) -> Support | None:
        """What holds the edge at its start; None where the plating only runs on."""
        meeting, foot = leaving[edge.nodes[0]], stiffener_at.get(edge.nodes[0])
        if foot is not None and carries(edge, foot):
            # At the end of a bilge, a stiffener has the flat plating to act with.
            has_flat = any(other not in bilges and carries(other, foot) for other in meeting)
            if edge not in bilges or not has_flat:
                return Support("stiffener", foot)
        if len(meeting) == 1:
            return Support("free")
        if len(meeting) > 2 or foot is not None or any(other in bilges for other in meeting):
            return Support("corner")
        is_knuckle = -(heading(lines, meeting[0]) / heading(lines, meeting[1])).real < math.cos(KNUCKLE) - 1e-9
        return Support("corner") if is_knuckle else None

    panels: list[Panel] = []
    used: set[Edge] = set()
    starts = [(edge, support(edge)) for edges in leaving.values() for edge in edges]
    # A ring with no support at all comes last, and is held where it happens to start.
    for edge, first in sorted(starts, key=lambda start: start[1] is None):
        if edge in used:
            continue
        edges = [edge]
        while not (last := support(edges[-1].reversed())) and edges[-1].nodes[1] != edge.nodes[0]:
            edges.append(next(other for other in leaving[edges[-1].nodes[1]] if other != edges[-1].reversed()))
        used.update(edges, (passed.reversed() for passed in edges))
        plates = [section.plates[lines[passed.line].row] for passed in edges]
        width, span = sum(passed.length for passed in edges), max(plate.span_m for plate in plates)
        is_transverse = width > span or any(plate.framing == "transverse" for plate in plates)
        supports = first or Support("corner"), last or Support("corner")
        if width > 0:
            panels.append(Panel(edges, supports, width, span, edge in bilges, is_transverse))
    return panels
