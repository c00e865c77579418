"""The files that a study writes."""

import os
import warnings
from pathlib import Path

import pandas as pd

from calibrate.results.fleet_tables import fleet_file_table, fleet_shown
from calibrate.results.provenance import provenance_tables
from calibrate.studies.result import StudyResult
from calibrate.studies.variant_tables import swing_table
from reports.figures import Lettering
from reports.fleet_files import csv_bytes
from reports.output import as_output_error, json_text, publish
from reports.study_figures import FIGURE_NAMES, study_figures
from reports.study_page import study_page
from reports.study_sections import StudyReport
from reports.study_workbook import study_workbook

_VIRTUAL_FLEET = "virtual_fleet.csv"
FILE_NAMES = ("study.xlsx", "study.html", "study.json")


def write_study(result: StudyResult, folder: str | os.PathLike[str]) -> list[Path]:
    """Write the workbook, the page, study.json, any virtual fleet and the figures: all, or none."""
    study, report, folder = result._run.study, study_report(result), Path(folder)
    lettering = Lettering([*report.fleet["name"], *study.base.settings.types, *(v.title for v in study.variants)])
    figures = study_figures(report, lettering)
    with as_output_error(folder):  # sheets pass through temporary files
        workbook = study_workbook(report)
    contents = (workbook, study_page(report, figures), json_text(result.to_dict()).encode())
    files = dict(zip(FILE_NAMES, contents, strict=True))
    if study.settings.virtual_fleet:
        files[_VIRTUAL_FLEET] = csv_bytes(fleet_file_table(study.base.ships, folder))
    written = publish(folder, files | figures, [source.path for source in study.sources])
    leftovers = [name for name in (*FIGURE_NAMES, _VIRTUAL_FLEET) if name not in files | figures]
    if stale := [name for name in leftovers if (folder / name).exists()]:
        warnings.warn(f"{folder} also holds {', '.join(stale)}, which this study did not write.", stacklevel=2)
    return written


def study_report(result: StudyResult) -> StudyReport:
    run, study = result._run, result._run.study
    fleet, bootstrap, left_out = fleet_shown(study.base.ships), run.bootstrap, run.leave_one_out
    counts = ", ".join(f"{name}: {count:,}" for name, count in fleet["type"].value_counts(sort=False).items())
    kind = "virtual, generated ships" if study.settings.virtual_fleet else "ships"
    return StudyReport(
        title=study.settings.title,
        scope=f'A study of the campaign "{study.base.settings.title}", on {len(fleet):,} {kind} ({counts}). '
        f"Indices are yearly, by {study.base.settings.method.upper()}; means and spreads are weighted.",
        is_virtual=bool(study.settings.virtual_fleet),
        has_estimates=any(ship.estimated for ship in study.campaign.ships),
        warnings=result.warnings,
        variant_warnings=run.variant_warnings,
        campaign=result.campaign,
        sweep=result.sweep,
        sweep_swings=swing_table(run.finished, "sweep"),
        grid=result.grid,
        grid_swings=swing_table(run.finished, "grid"),
        formats=result.rule_formats,
        intervals=result.bootstrap,
        draws=bootstrap.draws if bootstrap else pd.DataFrame(),
        bootstrap=result.to_dict()["bootstrap"] or {},
        seed=study.settings.seed,
        influence=result.leave_one_out,
        prediction_errors=left_out.errors if left_out else {},
        levels=result.existing_fleet,
        existing=pd.DataFrame() if run.existing is None else run.existing,
        fleet=fleet,
        provenance=provenance_tables(result.to_dict()["provenance"]),
    )
