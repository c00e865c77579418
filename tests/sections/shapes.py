"""What the tests of collapse and of damage share."""

from rules.capacity.layout import divide
from rules.capacity.scantlings import gross_scantlings
from ship_database.sections.model import Plate, Section


def divided(section):
    return divide(section), gross_scantlings(section)


def stocky(deck_mm=100):
    """4 m by 2 m, all hard corner."""
    walls = [((0, 0), (2, 0), 100), ((2, 0), (2, 2), 100), ((0, 2), (2, 2), deck_mm), ((0, 0), (0, 2), 100)]
    plates = (Plate(part="p", start=a, end=b, thickness_mm=t, yield_mpa=300, span_m=3) for a, b, t in walls)
    return Section(plates=tuple(plates), symmetric=True)
