"""IMO's statistics of damage to tankers, given a breach, and the boxes that drawn fractions stand for.

The densities are those of resolution MEPC.110(49), not checked against its text. They integrate to the tables of
MARPOL Annex I, regulation 23.
"""

from collections.abc import Mapping

from calibrate.reliability.arrays import Array
from calibrate.reliability.variables import Variable
from rules.collapse.damage import Boxes, bottom_boxes, side_boxes
from rules.collapse.properties import Outline
from ship_database.fleet.ship import Accident

IMO_SOURCE = "IMO's statistics of damage to tankers, resolution MEPC.110(49)"


def _density(*points: tuple[float, float]) -> Variable:
    return Variable(distribution="piecewise_linear", density=points)


IMO_DAMAGE: Mapping[Accident, Mapping[str, Variable]] = {
    "collision": {
        "penetration_over_b": _density((0, 24.96), (0.05, 5.0), (0.1, 0.56), (0.3, 0.56)),
        "height_over_d": _density((0, 3.83), (0.3, 0.5), (1, 0.5)),
        "centre_over_d": _density((0, 0), (0.25, 0.25), (0.5, 1.5), (1, 1.5)),
    },
    "grounding": {
        "breadth_over_b": _density((0, 4.0), (0.3, 0.4), (0.9, 0.4), (1, 1.6)),
        "height_over_d": _density((0, 14.5), (0.1, 1.1), (0.3, 1.1)),
        "centre_over_b": _density((-0.5, 1), (0.5, 1)),
    },
}
"""The size across, the height and the place of the centre, which are independent."""


def boxes_of_fractions(outline: Outline, accident: Accident, fractions: list[Array], sides: Array) -> Boxes:
    """`fractions` are in the order of IMO_DAMAGE. `sides` are the signs of y that collisions strike."""
    across, height, centre = fractions[0] * outline.breadth_m, fractions[1] * outline.depth_m, fractions[2]
    if accident == "grounding":
        return bottom_boxes(outline, centre * outline.breadth_m, across, height)
    middle = outline.keel_m + centre * outline.depth_m
    return side_boxes(outline, sides, across, middle - height / 2, middle + height / 2)
