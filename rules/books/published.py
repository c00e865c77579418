"""The published ultimate-strength checks, in hullcal's three factors. All are on net scantlings.

γ_R is γ_M γ_DB. CSR's wave factors include its heading correction f_β = 1.05.
"""

from rules.books.check import Clause, FactoredRule
from ship_database.fleet.ship import MODES

_HEADING_CORRECTION = 1.05
_SHORTEST_M = 150.0

PUBLISHED = {
    "csr": FactoredRule(
        "CSR",
        "corroded",
        {
            ("tanker", "sagging"): Clause("csr", 1.0, 1.2 * _HEADING_CORRECTION, 1.1, 1.3 * _HEADING_CORRECTION),
            ("tanker", "hogging"): Clause("csr", 1.0, 1.2 * _HEADING_CORRECTION, 1.1 * 1.1),
        },
        _SHORTEST_M,
    ),
    "csr-ot": FactoredRule(
        "CSR-OT 2006", "corroded", {("tanker", "sagging"): Clause("csr-ot", 1.0, 1.2, 1.1, 1.3)}, _SHORTEST_M
    ),
    "s11a": FactoredRule(
        "UR S11A",
        "corroded",
        {
            ("containership", "sagging"): Clause("s11a", 1.0, 1.2, 1.05),
            ("containership", "hogging"): Clause("s11a", 1.0, 1.2, 1.05 * 1.15),
        },
        _SHORTEST_M,
    ),
}


def csr_residual_strength(gamma_sd: float, gamma_wd: float) -> FactoredRule:
    """On the capacity M_UD / C_NA, with γ_RD = 1 (Pt 1, Ch 5, Sec 3)."""
    clause = Clause("csr", gamma_sd, gamma_wd, 1.0)
    return FactoredRule("CSR", "corroded", {("tanker", mode): clause for mode in MODES}, _SHORTEST_M)
