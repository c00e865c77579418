"""A life's analysis as people read it: a workbook and a figure."""

import os
from pathlib import Path

from calibrate.jobs.life.result import Life
from calibrate.support.provenance import provenance_document, provenance_tables
from reports.life.tables import LifeReport
from reports.output import as_output_error, publish


def write_life(life: Life, folder: str | os.PathLike[str]) -> list[Path]:
    """Write life.xlsx and life.png."""
    from reports.life.figures import life_figure
    from reports.life.workbook import life_workbook

    report = life_report(life)
    with as_output_error(Path(folder)):
        files = {"life.xlsx": life_workbook(report), "life.png": life_figure(report).png()}
    return publish(Path(folder), files, [source.path for source in life.sources])


def life_report(life: Life) -> LifeReport:
    return LifeReport(
        kind=life.kind,
        title=life.title,
        summary=life.summary,
        years=life.years,
        details=life.details,
        notes=life.notes,
        warnings=life.warnings,
        provenance=provenance_tables(provenance_document(life.sources, life.settings)),
    )
