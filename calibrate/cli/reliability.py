"""hullcal reliability"""

from pathlib import Path
from typing import Annotated

import typer

from calibrate.cli.common import AsJson, reporting_errors


def reliability(
    problem: Annotated[Path, typer.Argument(help="A problem file.")],
    sample: Annotated[bool, typer.Option("--sample", help="Also estimate the true probability by sampling.")] = False,
    as_json: AsJson = False,
) -> None:
    """Find the reliability of any limit state written as a formula."""
    with reporting_errors(as_json, no_answer={"beta": None, "pf": None, "converged": False}) as print_json:
        from calibrate.jobs.problem.analysis import analyse_problem
        from calibrate.jobs.problem.problem_file import load_problem
        from reports.formats import terminal
        from reports.problem.tables import analysis_tables

        loaded = load_problem(problem)
        analysis = analyse_problem(loaded, sample=sample)
        terminal.show_warnings(analysis.warnings)
        if as_json:
            print_json(analysis.to_dict())
            return
        terminal.show(loaded.title or problem.name, "bold")
        for table in analysis_tables(analysis.to_dict()):
            terminal.show()
            terminal.show_table(table)
