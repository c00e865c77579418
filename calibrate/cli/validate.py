"""hullcal validate"""

import typer

from calibrate.cli.common import FAILED, AsJson, reporting_errors


def validate(as_json: AsJson = False) -> None:
    """Recompute the published cases, beside their printed values. Exits 1 when one differs."""
    with reporting_errors(as_json) as print_json:
        from calibrate.validation import validation_table
        from reports.validation.page import validation_page

        table = validation_table()
        passes = bool(table["passes"].all())
        document = {"format": 1, "passes": passes, "cases": table.to_dict("records")}
        if as_json:
            print_json(document)
        else:
            print(validation_page(table))
    raise typer.Exit(0 if passes else FAILED)
