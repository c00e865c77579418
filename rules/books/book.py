"""The load-and-resistance-factor check: γ_sw M_sw + γ_wv M_wv ≤ M_U / γ_R."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from rules.books.registry import BOOKS
from ship_database.findings import Findings
from ship_database.fleet.ship import Mode, Ship, State

Moment = TypeVar("Moment", float, NDArray[np.floating[Any]])


def required_capacity(gamma_sw: Moment, gamma_wv: Moment, gamma_r: Moment, still_water: Moment, wave: Moment) -> Moment:
    """The ultimate moment at full utilisation, in the unit of the two moments."""
    required: Moment = gamma_r * (gamma_sw * still_water + gamma_wv * wave)
    return required


@dataclass(frozen=True)
class Clause:
    """A rule's factors for one ship type and mode, and the book that gives their moments."""

    loads: str
    gamma_sw: float
    gamma_wv: float
    gamma_r: float
    full_load_gamma_wv: float | None = None
    """The wave factor of a second check, on the largest full-load moment (CSR's case B)."""


@dataclass(frozen=True)
class Requirement:
    """What a clause asks of one ship, in MNm."""

    clause: Clause
    still_water: float
    wave: float
    required: float
    full_load_governs: bool

    def largest_still_water(self, capacity: float, gamma_wv: float | None) -> float | None:
        """The still-water moment that uses this capacity fully; None if the wave moment alone fails it."""
        if gamma_wv is None:
            return None
        largest = (capacity / self.clause.gamma_r - gamma_wv * self.wave) / self.clause.gamma_sw
        return largest if largest >= 0 else None


@dataclass(frozen=True)
class FactoredRule:
    title: str
    capacity: State
    """The state of the capacity on which the check is written."""
    clauses: Mapping[tuple[str, Mode], Clause]
    shortest_m: float = 0.0

    def requirement(self, ship: Ship, covered_as: str, mode: Mode, findings: Findings) -> Requirement:
        clause = self.clauses[covered_as, mode]
        book = BOOKS[clause.loads]
        still_water, wave = (book.still_water_moment(ship, mode, findings), book.wave_moment(ship, mode, findings))
        if ship.length_m < self.shortest_m:
            findings.warn(
                f"The published rules ask for their ultimate-strength check only from {self.shortest_m:g} m; "
                "it was applied to shorter ships too.",
                ship.name,
            )
        required = required_capacity(clause.gamma_sw, clause.gamma_wv, clause.gamma_r, still_water, wave)
        full_load = 0.0
        if clause.full_load_gamma_wv is not None and ship.msw_full_load_mnm is not None:
            full_load = required_capacity(
                clause.gamma_sw, clause.full_load_gamma_wv, clause.gamma_r, ship.msw_full_load_mnm, wave
            )
        return Requirement(clause, still_water, wave, max(required, full_load), full_load > required)
