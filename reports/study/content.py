"""A study in words and tables, as its workbook, its page and the terminal all show it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from reports.formats.common_sheets import Provenance
from reports.formats.tables import CHANGE, FACTOR, HEADINGS, INDEX, NOT_REAL_SHIPS, PROBABILITY, SIGNED, Heading, Table

_SIGNED_FACTOR = "+0.000;-0.000;0.000"
_SMALL_CHANGE = "+0.00%;-0.00%;0.00%"
STUDY_HEADINGS = {
    "variant": Heading("Variant", widest=60),
    "error": Heading("Failed because", widest=50),
    "warning": Heading("Warning", widest=100),
    "proposed_gamma_sw": Heading("Proposed γ_sw", FACTOR),
    "proposed_gamma_wv": Heading("Proposed γ_wv", FACTOR),
    "proposed_gamma_r": Heading("Proposed γ_R", FACTOR),
    "margin_spread": Heading("Spread of β − target", FACTOR),
    "capacity_change": Heading("Capacity against campaign", CHANGE),
    "capacity_change_on_target": Heading("The same, with no case below target", CHANGE),
    "factor_count": Heading("Free factors", "0"),
    "quantity": Heading("Quantity"),
    "optimal": Heading("Whole fleet", FACTOR),
    "lower": Heading("Lower limit", FACTOR),
    "median": Heading("Median", FACTOR),
    "upper": Heading("Upper limit", FACTOR),
    "resample": Heading("Resample", "0"),
    "margin": Heading("Lowest β − target, in the fit", SIGNED),
    "margin_left_out": Heading("Lowest β − target, left out", SIGNED),
    "product_sw_change": Heading("Change in γ_R γ_sw", _SIGNED_FACTOR),
    "product_wv_change": Heading("Change in γ_R γ_wv", _SIGNED_FACTOR),
    "largest_capacity_change": Heading("Largest change in a ship's capacity", _SMALL_CHANGE),
    "ships": Heading("Ships", "#,##0"),
    "beta_spread": Heading("Spread of β", INDEX),
    "beta_highest": Heading("Highest β", INDEX),
    "pf_at_mean_beta": Heading("Yearly probability at the mean β", PROBABILITY),
    "pf_mean": Heading("Mean yearly probability", PROBABILITY),
}
_FINE_HEADINGS = STUDY_HEADINGS | {"capacity_change": Heading("Mean change in capacity", _SMALL_CHANGE)}
_NOT_BRIEF = ["proposed_gamma_sw", "proposed_gamma_wv", "proposed_gamma_r", "product_sw", "product_wv", "cases"]
_BRIEF_SHIPS = 5
_BRIEF_ROWS = 40

_VARIANT_NOTE = (
    "Each variant is a full calibration. Factors, indices and capacity are at its optimum, before rounding. "
    "Capacity is the mean change in what the campaign's ships need as built, against the campaign's own optimum."
)


@dataclass(frozen=True, kw_only=True)
class StudyReport:
    """A part that the study did not ask for is empty."""

    title: str
    scope: str
    is_virtual: bool
    has_estimates: bool
    warnings: Sequence[str]
    variant_warnings: pd.DataFrame
    campaign: pd.DataFrame
    sweep: pd.DataFrame
    sweep_swings: pd.DataFrame
    """The campaign, then a row a variant: setting, value, campaign_value, others, mean factors, capacity_change."""
    grid: pd.DataFrame
    grid_swings: pd.DataFrame
    formats: pd.DataFrame
    intervals: pd.DataFrame
    draws: pd.DataFrame
    bootstrap: Mapping[str, Any]
    """resamples, confidence and failed."""
    seed: int
    influence: pd.DataFrame
    prediction_errors: Mapping[str, float]
    levels: pd.DataFrame
    existing: pd.DataFrame
    fleet: pd.DataFrame
    provenance: Provenance

    @property
    def caveat(self) -> str:
        if self.is_virtual:
            return "The fleet is virtual: these are not results for real ships."
        return self.existing_caveat

    @property
    def existing_caveat(self) -> str:
        return NOT_REAL_SHIPS * self.has_estimates


@dataclass(frozen=True)
class Chapter:
    name: str
    """Short enough for a sheet."""
    title: str
    notes: Sequence[str]
    table: Table
    figure: str = ""


def campaign_table(report: StudyReport) -> Table:
    return Table(report.campaign, "The campaign as it stands: its optimum, then the rounded proposal", STUDY_HEADINGS)


def study_sections(report: StudyReport) -> list[Chapter]:
    parts = (
        (report.sweep, _sweep),
        (report.grid, _grid),
        (report.intervals, _bootstrap),
        (report.influence, _leave_one_out),
        (report.formats, _formats),
        (report.levels, _existing),
        (report.variant_warnings, _variant_warnings),
    )
    return [section(report) for frame, section in parts if len(frame)]


def brief_tables(report: StudyReport) -> list[Table]:
    """What fits a terminal."""
    tables = [campaign_table(report)]
    for section in study_sections(report):
        frame, title = narrowed(section.table).frame, section.title
        most = _BRIEF_SHIPS if "ship" in frame else _BRIEF_ROWS
        if "error" in frame:
            frame = frame.assign(error=frame["error"].mask(frame["error"].notna(), "see the warnings"))
        if len(frame) > most:
            title += f" (the first {most} of {len(frame):,} rows)"
        tables.append(Table(frame.head(most), title, section.table.headings))
    return tables


def narrowed(table: Table) -> Table:
    """Without the columns that only a workbook has room for."""
    return Table(table.frame.drop(columns=_NOT_BRIEF, errors="ignore"), table.title, table.headings)


def draws_table(report: StudyReport) -> Table:
    return Table(report.draws, headings=_FINE_HEADINGS)


def _shown(frame: pd.DataFrame, headings: Mapping[str, Heading] = STUDY_HEADINGS) -> Table:
    unused = ["changes", "error"] if frame["error"].isna().all() else ["changes"]
    return Table(frame.drop(columns=unused, errors="ignore"), headings=headings)


def _sweep(report: StudyReport) -> Chapter:
    return Chapter("Sweep", "One setting at a time", [_VARIANT_NOTE], _shown(report.sweep), "tornado.png")


def _grid(report: StudyReport) -> Chapter:
    return Chapter("Grid", "Settings in combination", [_VARIANT_NOTE], _shown(report.grid), "grid.png")


def _bootstrap(report: StudyReport) -> Chapter:
    resamples, confidence, failed = (report.bootstrap[key] for key in ("resamples", "confidence", "failed"))
    notes = [
        f"Ships were drawn with replacement within each type, {resamples:,} times (seed {report.seed}), and the "
        f"optimum was found for each draw; {failed:,} failed. The limits are the {50 * (1 - confidence):.4g}% and "
        f"{50 * (1 + confidence):.4g}% points of those optima (the percentile method).",
        "They show the effect of the choice of ships alone, with every assumption held. A factor that is held has no "
        "spread. The two products can trade against each other, so their limits must not be combined: the capacity "
        "that they ask of the whole fleet has an interval of its own.",
    ]
    frame = report.intervals.copy()
    is_capacity = frame["quantity"] == "capacity_change"
    frame.loc[is_capacity, ["optimal", "lower", "median", "upper", "std"]] *= 100
    frame["quantity"] = [
        "Mean change in capacity (%)" if key == "capacity_change" else HEADINGS[key].text for key in frame["quantity"]
    ]
    title = f"Bootstrap intervals at {100 * confidence:.4g}%"
    return Chapter("Bootstrap", title, notes, Table(frame, headings=STUDY_HEADINGS), "bootstrap.png")


def _leave_one_out(report: StudyReport) -> Chapter:
    notes = [
        "The optimum was found without each ship in turn, and that ship was then designed to it. Changes are from the "
        "whole fleet's optimum; of split factors, the largest is shown. The ships that pull the result most come first."
    ]
    if solved := int(report.influence["error"].isna().sum()):
        errors = report.prediction_errors
        notes.append(
            f"Over {solved:,} of {len(report.influence):,} ships, the root mean square of β − target is "
            f"{errors['rms_fitted']:.3f} when they are in the fit, and {errors['rms_left_out']:.3f} when left out. "
            "The second is what to expect for a new ship like these."
        )
    table = _shown(report.influence, _FINE_HEADINGS)
    return Chapter("Leave one out", "Each ship left out", notes, table, "influence.png")


def _formats(report: StudyReport) -> Chapter:
    note = (
        "Free factors are those that the search decides; a γ_R that only fixes the scale is not one. An optimum leaves "
        "some cases below target, so formats differ little in mean capacity. The price of scatter shows when all "
        "capacities are scaled alike until the worst case just meets its target."
    )
    return Chapter("Rule formats", "Rule formats", [_VARIANT_NOTE, note], _shown(report.formats), "formats.png")


def _existing(report: StudyReport) -> Chapter:
    note = (
        "The indices of the campaign's own ships at their given capacities, from which SHIPREL (section 4.3) sets "
        "its targets. They are notional: a target taken from them holds only with this stochastic model. The mean "
        "probability is ruled by the weakest ships, and so exceeds the probability at the mean reliability index."
    )
    table = Table(report.levels, headings=STUDY_HEADINGS)
    return Chapter("Existing fleet", "Safety level of the existing fleet", [note], table, "existing_fleet.png")


def _variant_warnings(report: StudyReport) -> Chapter:
    table = Table(report.variant_warnings, headings=STUDY_HEADINGS)
    return Chapter("Variant warnings", "Warnings on single variants", [], table)
