"""hullcal init"""

from pathlib import Path
from typing import Annotated

import typer

from calibrate.cli.common import AsJson, reporting_errors
from reports.output import json_text


def init(folder: Annotated[Path, typer.Argument(help="Where to put the files.")], as_json: AsJson = False) -> None:
    """Write an editable copy of the bundled campaign and fleet workbook."""
    with reporting_errors(as_json):
        from calibrate.jobs.campaign.starter import write_starter
        from reports.formats import terminal

        campaign, fleet = write_starter(folder)
        if as_json:
            print(json_text({"campaign": str(campaign), "fleet": str(fleet)}))
        else:
            terminal.show(f'Edit {campaign} and {fleet}, then: hullcal run "{campaign}" -o "{folder / "results"}"')
