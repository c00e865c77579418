"""The panels of plating between stiffeners, hard corners and free edges (UR S11A, Annex 3)."""

import math
from typing import Literal, NamedTuple

from rules.collapse.bends import KNUCKLE, edges_leaving, hard_bends, heading
from ship_database.sections.geometry import Edge, Network
from ship_database.sections.model import Section


class Support(NamedTuple):
    kind: Literal["stiffener", "corner", "free"]
    stiffener: int = -1


class Panel(NamedTuple):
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
        return "free" in (self.supports[0].kind, self.supports[1].kind)

    @property
    def is_longitudinally_stiffened(self) -> bool:
        kinds = self.supports[0].kind, self.supports[1].kind
        return "stiffener" in kinds and not (self.is_transverse or self.is_bilge or "free" in kinds)


def find_panels(section: Section, network: Network) -> list[Panel]:
    lines, feet = network.lines, network.feet
    leaving, foot_lines = edges_leaving(network), feet.line.tolist()
    bilges = hard_bends(network, leaving)
    stiffener_at = {node: foot for foot, node in enumerate(network.foot_nodes)}

    def carries(edge: Edge, foot: int) -> bool:
        own = foot_lines[foot]
        if own == edge.line:
            return True
        return bool(abs((heading(lines, edge) / lines[own].tangent(feet.along[foot])).imag) <= math.sin(KNUCKLE))

    def support(edge: Edge) -> Support | None:
        """What holds the edge at its start; None where the plating only runs on."""
        meeting, foot = leaving[edge.nodes[0]], stiffener_at.get(edge.nodes[0])
        if foot is not None and carries(edge, foot):
            # At the end of a bilge, a stiffener has the flat plating to act with.
            flats = (other not in bilges and carries(other, foot) for other in meeting)
            if edge not in bilges or not any(flats):
                return Support("stiffener", foot)
        if len(meeting) == 1:
            return Support("free")
        if len(meeting) > 2 or foot is not None or any(other in bilges for other in meeting):
            return Support("corner")
        is_knuckle = -(heading(lines, meeting[0]) / heading(lines, meeting[1])).real < math.cos(KNUCKLE) - 1e-9
        return Support("corner") if is_knuckle else None

    panels: list[Panel] = []
    used: set[Edge] = set()
    starts = {edge: support(edge) for edges in leaving.values() for edge in edges}
    # A ring with no support at all comes last, and is held where it happens to start.
    for edge, first in sorted(starts.items(), key=lambda start: start[1] is None):
        if edge in used:
            continue
        edges, back = [edge], [edge.reversed()]
        while not (last := starts[back[-1]]) and edges[-1].nodes[1] != edge.nodes[0]:
            edges.append(next(other for other in leaving[edges[-1].nodes[1]] if other != back[-1]))
            back.append(edges[-1].reversed())
        used.update(edges, back)
        plates = [section.plates[lines[passed.line].row] for passed in edges]
        width, span = sum(passed.length for passed in edges), max(plate.span_m for plate in plates)
        is_transverse = width > span or any(plate.framing == "transverse" for plate in plates)
        supports = first or Support("corner"), last or Support("corner")
        if width > 0:
            panels.append(Panel(edges, supports, width, span, edge in bilges, is_transverse))
    return panels
