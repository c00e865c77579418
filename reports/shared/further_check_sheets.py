"""The sheets on damaged ships and their residual-strength factors."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from reports.formats.common_sheets import add_indices, design_point_headings, factor_summary
from reports.formats.tables import CHANGE, FACTOR, MOMENT, PROBABILITY, Heading, Table
from reports.formats.workbook import Spreadsheet

DAMAGE_HEADINGS = {
    **{
        f"{prefix}{key}": Heading(symbol, FACTOR)
        for key, symbol in (("gamma_sw", "γ_SD"), ("gamma_wv", "γ_WD"), ("gamma_r", "γ_RD"))
        for prefix in ("", "design_point_")
    },
    "product_sw": Heading("γ_RD γ_SD", FACTOR),
    "product_wv": Heading("γ_RD γ_WD", FACTOR),
    "capacity_mnm": Heading("Capacity before damage (MN·m)", MOMENT),
    "pf": Heading("Probability, given a breach", PROBABILITY),
    "pf_unconditional": Heading("Yearly probability", PROBABILITY),
    "target": Heading("Target, given a breach", "0.0E+00"),
    "loss": Heading("Law of the loss"),
    "loss_mean": Heading("Mean loss", "0.00%"),
    "k_us_mean": Heading("K_US mean", "0.00"),
    "k_us_std": Heading("K_US std", "0.00"),
    "k_uw": Heading("K_UW", "0.00"),
    "breaches_a_year": Heading("Breaches a year", PROBABILITY),
    "modes": Heading("Modes"),
    "conditions": Heading("Conditions"),
    "intact_mnm": Heading("Intact check asks (MN·m)", MOMENT),
    "collision_mnm": Heading("Collision check asks (MN·m)", MOMENT),
    "grounding_mnm": Heading("Grounding check asks (MN·m)", MOMENT),
    "governs": Heading("Governs"),
    "over_intact": Heading("Over the intact check", CHANGE),
}
DAMAGE_NOTES = (
    "Rule: γ_SD M_sw + γ_WD M_wv ≤ M_UD / (γ_RD C_NA). M_UD is the ultimate moment with CSR's damage and a level "
    "neutral axis; C_NA is 1.1 for collision and 1 for grounding. CSR's γ_SD, γ_WD and extents are not checked "
    "against the rule text.",
    "Limit state: g = x_u (1 − loss) M_U − x_sw K_US S − K_UW ψ x_w x_nl W. Indices and targets are conditional on an "
    "accident that breaches the hull. The default laws of loss and K_US belong to one Aframax in full load, sagging "
    "(Bužančić Primorac and Parunov); for any other ship, condition or mode they are assumptions.",
)


@dataclass(frozen=True, kw_only=True)
class ResidualStrengthReport:
    summary: pd.DataFrame
    states: pd.DataFrame
    existing: pd.DataFrame | None
    design_points: pd.DataFrame
    variable_labels: Mapping[str, str]
    recheck: pd.DataFrame
    governing: pd.DataFrame


def add_damage(book: Spreadsheet, report: ResidualStrengthReport, target_slack: float) -> None:
    sheet = book.sheet("Damage summary", "Residual-strength factors", *DAMAGE_NOTES, one_page=True)
    table, proposed = factor_summary(report.summary)
    sheet.table(Table(table, headings=DAMAGE_HEADINGS), strong_rows=proposed)
    sheet.gap()
    sheet.table(Table(report.states, "Damaged states", DAMAGE_HEADINGS))

    if report.existing is not None:
        sheet = book.sheet("Damaged, existing", "Reliability of the existing ships after an accident")
        add_indices(sheet, report.existing, target_slack, DAMAGE_HEADINGS)
    sheet = book.sheet("Damaged design points", "Design points of damaged cases that just meet their targets")
    headings = design_point_headings(report.variable_labels) | DAMAGE_HEADINGS
    sheet.table(Table(report.design_points, headings=headings), is_main=True)
    note = "The yearly probability is the conditional one times the breaches a year."
    sheet = book.sheet(
        "Damaged re-check", "Reliability after an accident, redesigned to the residual-strength factors", note
    )
    add_indices(sheet, report.recheck, target_slack, DAMAGE_HEADINGS)
    note = "What each check asks of the undamaged section, on the rule's capacity. The exported fleet meets them all."
    sheet = book.sheet("Governing check", "Which check decides each ship", note)
    sheet.table(Table(report.governing, headings=DAMAGE_HEADINGS), is_main=True)
