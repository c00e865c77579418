"""The files that a calibration writes."""

import os
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calibrate.checking.rule_file import rule_text
from calibrate.limit_states.hull_girder import LABELS
from calibrate.redesign import redesigned_ships
from calibrate.results import tables
from calibrate.results.calibration import Calibration
from calibrate.results.fleet_tables import CASE_KEYS, fleet_file_table, fleet_table
from calibrate.results.provenance import provenance_tables
from calibrate.results.run import TARGET_SLACK, Run
from calibrate.settings import FACTOR_NAMES, Basis
from reports.calibration_figures import FIGURE_NAMES, calibration_figures
from reports.calibration_workbook import CalibrationReport, calibration_workbook
from reports.figures import Lettering
from reports.fleet_files import csv_bytes
from reports.output import as_output_error, json_text, publish
from reports.what_if import WhatIf
from rules.books import BOOKS

FILE_NAMES = ("calibration.xlsx", "results.json", "rule.toml", "redesigned_fleet.csv", *FIGURE_NAMES)


def write_calibration(calibration: Calibration, folder: str | os.PathLike[str]) -> list[Path]:
    """Write the workbook, results.json, rule.toml, the redesigned fleet and the figures: all, or none."""
    run, document = calibration._run, calibration.to_dict()
    report = _report(run, document, calibration.summary)
    lettering = Lettering([*report.fleet["name"], *run.settings.types])
    if lettering.missing:
        characters = "".join(sorted(lettering.missing))[:20]
        warnings.warn(
            f'No installed font has the characters "{characters}", so figures show boxes for them.', stacklevel=2
        )
    with as_output_error(Path(folder)):  # sheets pass through temporary files
        workbook = calibration_workbook(report)
    contents = (
        workbook,
        json_text(document).encode(),
        rule_text(run, document).encode(),
        csv_bytes(fleet_file_table(redesigned_ships(run.ships, run.settings, run.proposed))),
        *calibration_figures(report, lettering).values(),
    )
    return publish(Path(folder), dict(zip(FILE_NAMES, contents, strict=True)), [source.path for source in run.sources])


def _report(run: Run, document: dict[str, Any], summary: pd.DataFrame) -> CalibrationReport:
    settings, fleet = run.settings, fleet_table(run.ships)
    return CalibrationReport(
        title=settings.title,
        scope=_scope(run, fleet),
        method=settings.method.upper(),
        rule_capacity=settings.rule.capacity.replace("_", " "),
        summary=summary,
        notes=document["notes"],
        warnings=document["warnings"],
        fleet=fleet.drop(columns="confirmed"),
        model_notes=_model_notes(settings),
        uncertainties=_uncertainties(settings),
        types=_types(settings),
        loads=tables.load_table(run),
        existing=tables.index_table(run.existing)
        if run.existing
        else pd.DataFrame(columns=[*CASE_KEYS, "beta", "margin"]),
        design_points=tables.design_point_table(run, list(LABELS)),
        variable_labels=LABELS,
        redesign=tables.redesign_table(run),
        recheck=tables.recheck_table(run),
        what_if=_what_if(run, summary),
        penalty_map=tables.penalty_map(run, summary),
        provenance=provenance_tables(document["provenance"]),
    )


def _scope(run: Run, fleet: pd.DataFrame) -> str:
    parts = []
    for name, count in fleet["type"].value_counts(sort=False).items():
        targets = run.settings.types[str(name)].targets
        wanted = ", ".join(
            f"{np.format_float_scientific(value, 2, trim='-', exp_digits=1)} {state.replace('_', ' ')}"
            for state, value in targets
            if value
        )
        parts.append(f"{name}: {count} ships, yearly target {wanted}")
    return (
        f"Rule: γ_sw M_sw + γ_wv M_wv ≤ M_U / γ_R, with M_U {run.settings.rule.capacity.replace('_', ' ')}. "
        f"Fleet of {fleet['length_m'].min():.0f} to {fleet['length_m'].max():.0f} m ({'; '.join(parts)}). "
        "Means and spreads (standard deviations) are weighted."
    )


def _model_notes(basis: Basis) -> list[str]:
    waves = basis.waves
    law = (
        "exact maximum"
        if basis.still_water.extreme == "exact"
        else "Gumbel extreme (below two voyages, the exact maximum)"
    )
    return [
        "Limit state: g = x_u M_U − x_sw S − ψ x_w x_nl W. A case's probability is the sum over its conditions. "
        "Everything on this sheet is an assumption of the campaign.",
        f"S is the {law} of a year's normal voyages, hogging positive, as shares of the permissible moment on the side "
        "of the mean.",
        f"W is the Gumbel extreme of a year's Weibull cycles of shape {waves.shape:g} and period {waves.period_s:g} s; "
        f"{waves.bias:g} times the rule's wave moment is exceeded once in 1e8 cycles.",
    ]


def _uncertainties(basis: Basis) -> pd.DataFrame:
    rows = []
    for name, (_, variable) in zip(("x_u", "x_sw", "x_w", "x_nl"), basis.uncertainty, strict=True):
        mean, std = variable.moments()
        rows.append(
            {
                "variable": LABELS[name],
                "distribution": variable.distribution,
                "mean": mean,
                "std": std,
                "cov": std / mean,
            }
        )
    return pd.DataFrame(rows)


def _types(basis: Basis) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "type": name,
            "condition": condition.name,
            "time_fraction": condition.time_fraction,
            "voyages": condition.voyages_per_year,
            "psi": condition.psi,
            **dict(condition.still_water),
            "loads": BOOKS[ship_type.loads].title,
            "modes": ", ".join(ship_type.modes),
            **{f"target_{state}": target for state, target in ship_type.targets},
        }
        for name, ship_type in basis.types.items()
        for condition in ship_type.conditions
    )


def _what_if(run: Run, summary: pd.DataFrame) -> WhatIf:
    factors = run.proposed.factors
    labels = [tables.group_label(group) or "all" for group in factors.to_dict("records")]
    first, last = run.curves.valid_nodes()
    return WhatIf(
        factors=factors.assign(applies_to=labels)[["applies_to", *FACTOR_NAMES]],
        cases=run.cases.table.assign(
            group=run.proposed.group_of, required_mnm=run.curves.centre, first=first, last=last
        ),
        curves=pd.DataFrame(run.curves.beta, columns=run.curves.offsets),
        proposed=summary[summary["set"] == "proposed"].head(1),
        target_slack=TARGET_SLACK,
    )
