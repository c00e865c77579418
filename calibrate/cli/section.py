"""hullcal section"""

from pathlib import Path
from typing import Annotated

import typer

from calibrate.cli.common import AsJson, reporting_errors
from reports.output import json_text


def section(
    file: Annotated[Path, typer.Argument(help="A midship section: TOML, or a workbook.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A folder for the workbook, the drawing and the curves.")
    ] = None,
    assume_corrosion: Annotated[
        bool, typer.Option("--assume-corrosion", help="Take CSR's tanker additions by part, if the file gives none.")
    ] = False,
    cov: Annotated[
        tuple[float, float, float] | None,
        typer.Option(metavar="YIELD MODULUS THICKNESS", help="Coefficients of variation, for the uncertainty."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Properties and ultimate moments of a midship section."""
    with reporting_errors(as_json):
        from calibrate.sections.analysis import analyse_section
        from calibrate.sections.output import section_report, write_section_report
        from calibrate.sections.uncertainty import Scatter
        from reports import terminal
        from reports.section_tables import summary_tables

        analysis = analyse_section(file, assume_corrosion, Scatter(*cov or ()))
        written = write_section_report(analysis, output) if output else []
        terminal.show_warnings(analysis.warnings)
        if as_json:
            print(json_text(analysis.to_dict()))
            return
        report = section_report(analysis)
        terminal.show(report.title, "bold")
        if report.origin:
            terminal.show(report.origin, "yellow")
        for table, note in summary_tables(report):
            terminal.show()
            terminal.show_table(table)
            if note:
                terminal.show(note, "dim")
        if written:
            terminal.show()
            terminal.show(f"Wrote {', '.join(path.name for path in written)} in {output}.", "bold")
