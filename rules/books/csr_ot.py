"""The Common Structural Rules for Double Hull Oil Tankers (2006), which take UR S11's wave moments."""

from rules.books import ur_s11
from rules.books.book import SHORTEST_CHECKED_M, Clause, FactoredRule, Overrides
from rules.books.csr import (
    STILL_IN_HARBOUR,
    STRESS_AT_SEA_MPA,
    STRESS_IN_HARBOUR_MPA,
    CommonStructuralRules,
    PermissibleStress,
)
from rules.books.load_cases import AT_SEA, LoadCase
from rules.equation import ULTIMATE_STRENGTH
from ship_database.findings import Findings
from ship_database.fleet.ship import Mode, Ship


class OilTankerCsr(CommonStructuralRules):
    name = "csr-ot"
    title = "CSR-OT 2006"

    def wave_moment(self, ship: Ship, mode: Mode, findings: Findings) -> float:
        return ur_s11.BOOK.wave_moment(ship, mode, findings)

    def permissible_stresses(self, overrides: Overrides) -> list[PermissibleStress]:
        """Section 8, table 8.1.3."""
        return [
            PermissibleStress(AT_SEA, STRESS_AT_SEA_MPA),
            PermissibleStress(STILL_IN_HARBOUR, STRESS_IN_HARBOUR_MPA),
        ]

    def checks(self, overrides: Overrides) -> dict[str, FactoredRule]:
        cases = LoadCase("case a"), LoadCase("case b", {"gamma_wv": 1.3}, "full load")
        sagging = Clause(self, ULTIMATE_STRENGTH.factors(1.0, 1.2, 1.1), cases)
        clauses: dict[tuple[str, Mode], Clause] = {("tanker", "sagging"): sagging}
        return {"intact": FactoredRule(self.title, "corroded", ULTIMATE_STRENGTH, clauses, SHORTEST_CHECKED_M)}


BOOK = OilTankerCsr()
