"""hullcal section"""

from pathlib import Path
from typing import Annotated

import typer

from calibrate.cli.common import AsJson, reporting_errors
from ship_database.findings import InputError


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
    damage: Annotated[
        str | None,
        typer.Option(
            metavar="collision|grounding|DAMAGE.toml", help="Residual moments, with CSR's extents or your own damage."
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Properties and ultimate moments of a midship section, intact or damaged."""
    with reporting_errors(as_json) as print_json:
        from reports.formats import terminal

        if damage is None:
            from calibrate.jobs.section.analysis import analyse_section
            from calibrate.jobs.section.export import section_report, write_section_report
            from calibrate.physics.structure.uncertainty import Scatter
            from reports.section.tables import summary_tables

            analysis = analyse_section(file, assume_corrosion, Scatter(*cov or ()))
            written = write_section_report(analysis, output) if output else []
            document, report = analysis.to_dict(), section_report(analysis)
            title, origin, tables, closing = report.title, report.origin, summary_tables(report), []
        elif cov:
            raise InputError("--cov is for the intact section, and has no effect with --damage; leave one out.")
        else:
            from calibrate.jobs.section.damage_analysis import analyse_damage
            from calibrate.jobs.section.damage_export import damage_report, write_damage_report
            from reports.section.damage import campaign_lines, damage_tables

            with terminal.progress() as announce:
                damaged = analyse_damage(file, damage, assume_corrosion, announce)
            written = write_damage_report(damaged, output) if output else []
            document, shown = damaged.to_dict(), damage_report(damaged)
            title, origin, tables, closing = shown.title, shown.origin, damage_tables(shown), campaign_lines(shown)
        terminal.show_warnings(document["warnings"])
        if as_json:
            print_json(document)
            return
        terminal.show(title, "bold")
        if origin:
            terminal.show(origin, "yellow")
        for table, note in tables:
            terminal.show()
            terminal.show_table(table)
            if note:
                terminal.show(note, "dim")
        for line in ["", *closing] if closing else []:
            terminal.show(line)
        if written:
            terminal.show()
            terminal.show(f"Wrote {', '.join(path.name for path in written)} in {output}.", "bold")
