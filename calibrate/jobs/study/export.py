"""The files that a study writes."""

import os
from pathlib import Path

from calibrate.design.fleet_tables import fleet_file_table
from calibrate.jobs.study.result import StudyResult, study_drawings, study_report
from calibrate.support.arguments import expects
from reports.calibration.fleet_files import csv_bytes
from reports.formats.figures import as_pngs
from reports.output import as_output_error, json_text, publish
from reports.study.figures import FIGURE_NAMES
from reports.study.page import study_page
from reports.study.workbook import study_workbook

_VIRTUAL_FLEET = "virtual_fleet.csv"
FILE_NAMES = ("study.xlsx", "study.html", "study.json")


@expects(result="a StudyResult, from run_study")
def write_study(result: StudyResult, folder: str | os.PathLike[str]) -> list[Path]:
    """Write the workbook, the page, study.json, any virtual fleet and the figures: all, or none.

    Parameters
    ----------
    result : StudyResult
        From `run_study`.
    folder : str or path
        It is made if need be.

    Returns
    -------
    list of pathlib.Path
        The files written.

    Raises
    ------
    InputError
        If an argument is of the wrong kind.
    OutputError
        If a file cannot be written, or would replace an input. Earlier files then stay as they were.
    """
    study, report, folder = result._run.study, study_report(result), Path(folder)
    figures = as_pngs(study_drawings(study, report))
    with as_output_error(folder):  # sheets pass through temporary files
        workbook = study_workbook(report)
    contents = (workbook, study_page(report, figures), json_text(result.to_dict()).encode())
    files = dict(zip(FILE_NAMES, contents, strict=True))
    if study.settings.virtual_fleet:
        files[_VIRTUAL_FLEET] = csv_bytes(fleet_file_table(study.base.ships, folder))
    inputs = [source.path for source in study.sources]
    return publish(folder, files | figures, inputs, may_write=(*FIGURE_NAMES, _VIRTUAL_FLEET))
