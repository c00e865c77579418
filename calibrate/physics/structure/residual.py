"""The ultimate moments that are left after damage."""

from dataclasses import dataclass

import numpy as np

from rules.collapse.damage import Boxes, Extents, damaged_elements, rule_boxes
from rules.collapse.discretisation import SectionLayout, divide
from rules.collapse.elements import Elements, elements_of
from rules.collapse.equilibrium import balance
from rules.collapse.incremental import DIRECTIONS, Peak, collapse, ultimate_moments
from rules.collapse.scantlings import Scantlings, gross_scantlings, net_scantlings
from ship_database.fleet.ship import ACCIDENTS, MODES, Accident, Mode, State
from ship_database.sections.geometry import Array
from ship_database.sections.model import Section

_BOXES_AT_ONCE = 50
_CONTENDERS_AT_ONCE = 4
_NO_WORSE = 1e-5
"""A box that can be worse by no more than this share of the moment is not tried."""


@dataclass(frozen=True)
class Worst:
    """The box that leaves the least, and the collapse with it."""

    box: int
    peak: Peak


def residual_ratios(
    section: Section, state: State, extents: Extents | None = None
) -> dict[tuple[Accident, Mode], float]:
    """Damaged over intact ultimate moment in this state, with the neutral axis level, at the worst position."""
    layout, scantlings = divide(section), scantlings_in(section, state)
    intact, ratios = intact_moments(layout, scantlings), {}
    for accident in ACCIDENTS:
        damaged = damaged_elements(layout, scantlings, rule_boxes(layout, accident, extents or Extents()))
        for mode in MODES:
            ratios[accident, mode] = worst_of(damaged, mode).peak.moment_mnm.item() / intact[mode]
    return ratios


def scantlings_in(section: Section, state: State) -> Scantlings:
    return net_scantlings(section) if state == "corroded" else gross_scantlings(section)


def intact_moments(layout: SectionLayout, scantlings: Scantlings, is_free: bool = False) -> dict[Mode, float]:
    elements = elements_of(layout, scantlings)
    return {mode: ultimate_moments(elements, mode, is_free).item() for mode in MODES}


def residual_moments(
    layout: SectionLayout, scantlings: Scantlings, boxes: Boxes, mode: Mode, is_free: bool = False
) -> Array:
    """In MNm, for each box."""
    batches = (boxes.take(slice(at, at + _BOXES_AT_ONCE)) for at in range(0, len(boxes.y_min_m), _BOXES_AT_ONCE))
    return np.concatenate(
        [ultimate_moments(damaged_elements(layout, scantlings, batch), mode, is_free) for batch in batches]
    )


def worst_of(damaged: Elements, mode: Mode, is_free: bool = False) -> Worst:
    """The variant with the lowest ultimate moment.

    The moment at any one curvature is a floor under a variant's peak, so most variants need no collapse of their own.
    """
    damaged, direction = damaged if is_free else damaged.merged(), DIRECTIONS[mode]
    floors, peaks = np.zeros(len(damaged)), np.full(len(damaged), np.inf)
    contenders = np.array([len(damaged) - 1])
    while len(contenders):
        tried = contenders[:_CONTENDERS_AT_ONCE]
        found = collapse(damaged.variants(tried), direction, is_free)
        peaks[tried], floors[tried] = found.moment_mnm, np.inf
        rows = np.flatnonzero(floors < peaks.min() * (1 - _NO_WORSE))
        curvature = np.full(len(rows), found.curvature_per_m[found.moment_mnm.argmin()])
        moments = balance(damaged, rows, curvature, np.full(len(rows), direction), is_free).moment_mnm
        floors[rows] = np.fmax(floors[rows], moments)
        contenders = np.argsort(floors, kind="stable")[: (floors < peaks.min() * (1 - _NO_WORSE)).sum()]
    worst = int(peaks.argmin())
    return Worst(worst, collapse(damaged.variants(np.array([worst])), direction, is_free))
