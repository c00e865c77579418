"""IACS Unified Requirements S7 and S11 (Rev.10): longitudinal strength amidships, gross scantlings."""

from dataclasses import dataclass

from rules import iacs
from rules.books import csr
from rules.books.book import Overrides, RuleBook
from rules.books.minima import Minima, Minimum, modulus_and_inertia
from rules.collapse.discretisation import SectionLayout
from rules.collapse.scantlings import Scantlings
from rules.iacs import size_term
from ship_database.findings import Findings
from ship_database.fleet.conditions import family_of
from ship_database.fleet.ship import Mode, Ship

LENGTH_RANGE = (90.0, 500.0)


def hogging_wave_moment(length: float, breadth: float, block: float) -> float:
    """Rule wave moment amidships in MNm, for dimensions in m (UR S11.2.2.1)."""
    return 0.19e-3 * size_term(length, breadth) * max(block, 0.6)


def sagging_wave_moment(length: float, breadth: float, block: float) -> float:
    """Rule wave moment amidships in MNm, for dimensions in m (UR S11.2.2.1)."""
    return 0.11e-3 * size_term(length, breadth) * (max(block, 0.6) + 0.7)


def required_modulus(total_moment: float) -> float:
    """Section modulus in m³ for the still-water plus wave moment in MNm, in mild steel at 175 MPa (UR S11.3.1.1)."""
    return total_moment / 175


@dataclass(frozen=True)
class GrossMinima:
    """UR S7's modulus and UR S11's inertia, on gross scantlings."""

    length_m: float
    breadth_m: float
    block_coefficient: float
    total_moment_mnm: float = 0.0
    """The larger sum of still-water and wave moment; with it, UR S11's permissible stress is met too."""

    def check(self, layout: SectionLayout, gross: Scantlings) -> list[Minimum]:
        size = self.length_m, self.breadth_m, self.block_coefficient
        modulus = max(iacs.minimum_modulus(*size), required_modulus(self.total_moment_mnm))
        return modulus_and_inertia("UR S7/S11, gross", layout, gross, modulus, iacs.minimum_inertia(*size))


class UrS11(RuleBook):
    name = "s11"
    title = "UR S11"
    other_demands = ("minimum modulus and inertia", "bending stress", "shear strength", "buckling")

    def wave_moment(self, ship: Ship, mode: Mode, findings: Findings) -> float:
        self.warn_outside(ship, findings, "lengths in m", ship.length_m, LENGTH_RANGE)
        if family_of(ship.type) == "containership":
            findings.warn(
                'UR S11 leaves containerships to UR S11A (loads = "s11a"), but its wave moments were used for them.'
            )
        if ship.block_coefficient < 0.6:
            findings.warn("UR S11 takes a block coefficient below 0.6 as 0.6.", ship.name)
        formula = sagging_wave_moment if mode == "sagging" else hogging_wave_moment
        return formula(ship.length_m, ship.breadth_m, ship.block_coefficient)

    def still_water_moment(self, ship: Ship, mode: Mode, findings: Findings) -> float:
        return csr.permissible_or_stand_in(self, ship, mode, findings)

    def minima(self, ship: Ship, overrides: Overrides) -> Minima:
        return GrossMinima(ship.length_m, ship.breadth_m, ship.block_coefficient, self.largest_total_moment(ship))


BOOK = UrS11()
