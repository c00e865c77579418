"""What the tests of collapse and of damage share."""

from dataclasses import replace

from rules.collapse.discretisation import divide
from rules.collapse.scantlings import gross_scantlings
from ship_database.sections.geometry import network_of
from ship_database.sections.model import Plate, Section


def divided(section):
    return divide(section), gross_scantlings(section)


def unfolded(section):
    """The same section with both sides written out and every stiffener its own entry, so each can vary alone."""

    network = network_of(section)
    feet = network.feet

    def pair(point):
        return float(point.real), float(point.imag)

    plates = tuple(
        replace(
            section.plates[line.row],
            start=pair(line.start),
            end=pair(line.end),
            centre=None if line.centre is None else pair(line.centre),
        )
        for line in network.lines
    )
    stiffeners = tuple(
        replace(section.stiffeners[row], start=pair(point), end=pair(point), count=1, towards=pair(towards))
        for row, point, towards in zip(feet.row, feet.point, feet.towards, strict=True)
    )
    return replace(section, plates=plates, stiffeners=stiffeners, symmetric=False)


def stocky(deck_mm=100):
    """4 m by 2 m, all hard corner."""
    walls = [((0, 0), (2, 0), 100), ((2, 0), (2, 2), 100), ((0, 2), (2, 2), deck_mm), ((0, 0), (0, 2), 100)]
    plates = (Plate(part="p", start=a, end=b, thickness_mm=t, yield_mpa=300, span_m=3) for a, b, t in walls)
    return Section(plates=tuple(plates), symmetric=True)
