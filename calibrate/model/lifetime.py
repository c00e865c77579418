"""From capacity against age to the yearly index, and from yearly indices to a lifetime's."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.interpolate import PchipInterpolator

from calibrate.model.assessment import assess, is_below
from calibrate.model.cases import Cases
from calibrate.model.settings import Method
from calibrate.physics.degradation.quadrature import total_index
from calibrate.reliability.arrays import Array
from calibrate.reliability.form import find_design_points
from calibrate.reliability.problems import Problems
from calibrate.reliability.sorm import curvatures, second_order_index
from rules.errors import SolveError
from ship_database.findings import listed

_NODES = np.linspace(0, 1, 25)
_NARROWEST = 0.01


class Remaining(NamedTuple):
    """A case's capacity as a share of that as built."""

    ratios: Array
    """(age, draw)."""
    weight: Array


@dataclass(frozen=True)
class Fragility:
    """A case's yearly index against the share of its capacity that remains."""

    total: PchipInterpolator
    by_condition: dict[str, PchipInterpolator]
    """By FORM, whatever the method."""


def fragilities(cases: Cases, capacity: Array, remaining: Sequence[Remaining], method: Method) -> list[Fragility]:
    """Each case solved afresh at capacities that span all that it will have."""
    highest = np.array([entry.ratios.max() for entry in remaining])
    lowest = np.minimum([entry.ratios.min() for entry in remaining], (1 - _NARROWEST) * highest)
    nodes = lowest + _NODES[:, None] * (highest - lowest)
    solved = [assess(cases, capacity * ratios) for ratios in nodes]
    total, parts = np.array([s.index(method) for s in solved]), np.array([s.condition_beta for s in solved])
    if (unsolved := np.flatnonzero(np.isnan(total).any(axis=0))).size:
        raise SolveError(f'SORM does not apply to {listed(cases.names(unsolved))} at some ages. Use method = "form".')
    names = cases.conditions["condition"].to_numpy()
    return [
        Fragility(
            PchipInterpolator(nodes[:, case], total[:, case]),
            {
                names[part]: PchipInterpolator(nodes[:, case], parts[:, part])
                for part in np.flatnonzero(cases.case_of == case)
            },
        )
        for case in range(len(cases))
    ]


def yearly_index(curve: PchipInterpolator, remaining: Remaining) -> Array:
    """At each age, by total probability over the draws."""
    return total_index(np.asarray(curve(remaining.ratios), dtype=float), remaining.weight)


def hazard(beta: Array) -> Array:
    """The constant rate of failure that gives a period this index (Guedes Soares and Ivanov, eq. 11b)."""
    return np.asarray(-special.log_ndtr(beta))


def failure_by(beta: Array) -> Array:
    """The probability of failure by the end of each period: 1 less the product of their reliabilities (eq. 11a)."""
    return np.asarray(-np.expm1(-np.cumsum(hazard(beta))))


def first_year_below(beta: Array, target: float) -> int | None:
    """For indices at ages 0, 1, 2 and so on; 0 is a ship that is below its target as built."""
    below = np.flatnonzero(is_below(beta, np.full(len(beta), target)))
    return int(below[0]) if below.size else None


def solved_indices(problems: Problems, method: Method, subject: str) -> Array:
    """The index of every problem at its nearest design point, or SolveError."""
    points = find_design_points(problems).nearest()
    if len(points.beta) < problems.size:
        raise SolveError(
            f"FORM found no design point for {subject} at some ages. Check the loads and the strength, and that "
            "the uncertainties are not all near zero."
        )
    beta = points.beta if method == "form" else second_order_index(points, curvatures(problems, points))
    if np.isnan(beta).any():
        raise SolveError(f'SORM does not apply to {subject} at some ages. Use method = "form".')
    return beta
