"""A check as people read it: in the terminal, and as a workbook."""

import os
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd

from calibrate.design.fleet_tables import fleet_shown
from calibrate.design.rebuild import section_files, steel_table, thickness_table
from calibrate.jobs.check.run import Check
from calibrate.model.assessment import TARGET_SLACK
from calibrate.support.provenance import provenance_tables
from reports.check.workbook import CheckReport, check_workbook
from reports.output import as_output_error, publish
from rules.books.registry import BOOKS


def write_check(check: Check, path: str | os.PathLike[str]) -> Path:
    """Write the check's workbook to an .xlsx file, or as check.xlsx into a folder, with any new sections."""
    target = Path(path) if Path(path).suffix.lower() == ".xlsx" else Path(path) / "check.xlsx"
    with as_output_error(target.parent):
        content = check_workbook(check_report(check))
    return publish(
        target.parent,
        {target.name: content} | section_files(check._rebuilt, f"{target.stem}_sections"),
        [source.path for source in check._sources],
    )[0]


def check_report(check: Check) -> CheckReport:
    rule, document = check._rule, check.to_dict()
    checks = check.checks.drop(columns=check.checks.filter(like="beta_").columns)
    ships, failed = checks["ship"].nunique(), checks["ship"][~checks["passes"]].nunique()
    verdict = f"{ships - failed} of {ships} checked ships pass" + f"; {failed} FAIL" * (failed > 0)
    if document["not_checked"]:
        verdict += f"; {len(document['not_checked'])} more were not checked"

    # Rounded against the ship, so that a figure copied from the report does pass.
    checks = checks.rename(columns={"passes": "verdict"}).assign(
        verdict=np.where(checks["passes"], "pass", "FAIL"),
        largest_msw_mnm=np.floor(checks["largest_msw_mnm"].astype(float)),
        largest_msw_full_load_mnm=np.floor(checks["largest_msw_full_load_mnm"].astype(float)),
        required_as_built_mnm=np.ceil(checks["required_as_built_mnm"]),
    )
    if all(clause.full_load_gamma_wv is None for clause in rule.factored.clauses.values()):
        checks = checks.drop(columns=["governing", "largest_msw_full_load_mnm"])
    parts = {"intact": rule.factored} | ({"residual": rule.residual} if rule.residual else {})
    factors = pd.DataFrame(
        {"check": name, "type": kind, "mode": mode, **asdict(clause), "loads": BOOKS[clause.loads].title}
        for name, part in parts.items()
        for (kind, mode), clause in part.clauses.items()
    )
    is_damaged = bool((checks["check"] != "intact").any())
    indices = check._indices.drop(columns="length_m")
    return CheckReport(
        title=f"Check against {rule.factored.title}",
        verdict=f"{verdict}.",
        notes=[
            f"γ_sw M_sw + γ_wv M_wv ≤ M_U / γ_R. Capacities are {rule.factored.capacity.replace('_', ' ')} unless "
            "headed otherwise. No largest M_sw means that the wave moment alone fails the ship."
            + " After collision or grounding the capacity is M_UD / C_NA."
            * is_damaged,
            f"Yearly indices by {rule.model.method.upper()}, on the model and targets of {rule.sources[0].path.name}. "
            "Redesigned is with exactly the required capacity. The index does not decide pass or fail.",
        ],
        warnings=check.warnings,
        checks=checks if is_damaged else checks.drop(columns="check"),
        damaged_indices=check._damaged_indices.drop(columns="length_m", errors="ignore"),
        indices=indices,
        factors=factors,
        fleet=fleet_shown(check._ships),
        steel=steel_table(check._rebuilt),
        thicknesses=thickness_table(check._rebuilt),
        provenance=provenance_tables(document["provenance"]),
        target_slack=TARGET_SLACK,
    )
