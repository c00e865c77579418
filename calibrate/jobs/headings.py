"""The names that design equations and failure checks give to the columns and sheets of reports."""

from collections.abc import Iterable, Sequence

from calibrate.model.checks.failure_check import FailureCheck
from reports.formats.tables import Heading
from reports.shared.further_check_sheets import CheckWording
from rules.equation import DesignEquation


def coefficient_headings(equations: Iterable[DesignEquation]) -> dict[str, Heading]:
    """Where equations share a coefficient's name, the first one's heading holds."""
    return {
        f"{prefix}{key}": Heading(symbol, f"0.{'0' * equation.decimals(key)}")
        for equation in reversed(list(equations))
        for key, symbol in equation.all_symbols.items()
        for prefix in ("", "design_point_")
    }


def check_wording(check: FailureCheck, equations: Sequence[DesignEquation]) -> CheckWording:
    """The first of `equations` is the rule's own."""
    wording = check.wording
    return CheckWording(
        title=wording.title,
        short=wording.short,
        summary_sheet=wording.summary_sheet or f"{wording.short} summary",
        cases=wording.cases,
        given=f", {wording.given}" if wording.given else "",
        notes=(f"Rule: {equations[0].text}.", *wording.notes),
        headings=coefficient_headings(equations) | {key: Heading(*entry) for key, entry in wording.headings.items()},
    )
