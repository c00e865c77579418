"""What a rule book holds: its moments, its minima, and the clauses of its strength checks."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from rules.books.minima import Minima
from rules.equation import DesignEquation, particulars_of
from ship_database.findings import Findings
from ship_database.fleet.ship import MODES, Mode, Ship, State

SHORTEST_CHECKED_M = 150.0
"""The IACS rules ask for their ultimate-strength checks from this length."""

Overrides: TypeAlias = Mapping[str, float]
"""A campaign's values for those of a rule book that were not checked against its text, by the setting's name."""


class RuleBook(ABC):
    """Moments are amidships, in MNm, as magnitudes. A module of this folder offers its rule book as `BOOK`."""

    name: str
    """As files and `--rule` give it."""
    title: str
    note: str = ""
    """What a reader must know when its factors stand beside others."""

    @abstractmethod
    def wave_moment(self, ship: Ship, mode: Mode, findings: Findings) -> float:
        """Warns of a ship outside the rule book's range, and of anything estimated."""

    @abstractmethod
    def still_water_moment(self, ship: Ship, mode: Mode, findings: Findings) -> float:
        """The ship's permissible moment or, with a warning, what stands in where the fleet gives none."""

    def linear_wave_moment(self, ship: Ship) -> float | None:
        """The wave moment before the factors for sagging and hogging; None if the rule book states none."""
        return None

    def minima(self, ship: Ship, overrides: Overrides) -> Minima | None:
        """Its least section modulus and inertia and its permissible stresses, if it has any."""
        return None

    def checks(self, overrides: Overrides) -> dict[str, "FactoredRule"]:
        """Its published strength checks, by the name of the failure check that each one is."""
        return {}

    def largest_total_moment(self, ship: Ship) -> float:
        """The larger sum of still-water and wave moment, of sagging and hogging."""
        unheard = Findings()
        return max(self.still_water_moment(ship, m, unheard) + self.wave_moment(ship, m, unheard) for m in MODES)

    def warn_outside(
        self, ship: Ship, findings: Findings, label: str, value: float, limits: tuple[float, float]
    ) -> None:
        if not limits[0] <= value <= limits[1]:
            findings.warn(
                f"{self.title} gives wave moments for {label} from {limits[0]:g} to {limits[1]:g}; "
                "outside that its formulas were extrapolated.",
                ship.name,
            )


@dataclass(frozen=True)
class Clause:
    """A rule's coefficients for one ship type and mode, and the rule book that gives their moments."""

    book: RuleBook
    coefficients: Mapping[str, float]
    full_load: Mapping[str, float] | None = None
    """The coefficients that differ in a second check, on the largest full-load moment (CSR's case B)."""


@dataclass(frozen=True)
class Requirement:
    """What a clause asks of one ship, in MNm."""

    equation: DesignEquation
    clause: Clause
    quantities: Mapping[str, float]
    required: float
    full_load_governs: bool

    @property
    def still_water(self) -> float:
        return self.quantities["M_sw"]

    @property
    def wave(self) -> float:
        return self.quantities["M_wv"]

    def largest_still_water(self, capacity: float) -> float | None:
        """The permissible moment that uses this capacity fully; None if the wave moment alone fails it."""
        return self.equation.largest_still_water(self.clause.coefficients, self.quantities, capacity)

    def largest_full_load(self, capacity: float) -> float | None:
        """The same for the full-load moment; None too if the clause has no check on it."""
        if self.clause.full_load is None:
            return None
        coefficients = {**self.clause.coefficients, **self.clause.full_load}
        return self.equation.largest_still_water(coefficients, self.quantities, capacity)


@dataclass(frozen=True)
class FactoredRule:
    """One strength check: a design equation, and its coefficients for each ship type and mode."""

    title: str
    capacity: State
    """The state of the capacity on which the check is written."""
    equation: DesignEquation
    clauses: Mapping[tuple[str, Mode], Clause]
    shortest_m: float = 0.0

    def requirement(self, ship: Ship, covered_as: str, mode: Mode, findings: Findings) -> Requirement:
        clause = self.clauses[covered_as, mode]
        quantities = particulars_of(ship, mode) | {
            "M_sw": clause.book.still_water_moment(ship, mode, findings),
            "M_wv": clause.book.wave_moment(ship, mode, findings),
        }
        if ship.length_m < self.shortest_m:
            findings.warn(
                f"The published rules ask for their ultimate-strength check only from {self.shortest_m:g} m; "
                "it was applied to shorter ships too.",
                ship.name,
            )
        required, full_load = float(self.equation.required(clause.coefficients, quantities)), 0.0
        if clause.full_load is not None and ship.msw_full_load_mnm is not None:
            coefficients = {**clause.coefficients, **clause.full_load}
            full_load = float(self.equation.required(coefficients, quantities | {"M_sw": ship.msw_full_load_mnm}))
        return Requirement(self.equation, clause, quantities, max(required, full_load), full_load > required)
