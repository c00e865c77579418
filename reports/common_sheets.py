"""Sheets and blocks that several workbooks share."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from reports.tables import INDEX, Heading, Table
from reports.workbook import Book, Sheet

_WARNINGS_ON_A_PAGE = 10


@dataclass(frozen=True)
class Provenance:
    software: pd.DataFrame
    """setting, value."""
    inputs: pd.DataFrame
    """file, sha256."""
    settings: pd.DataFrame
    """setting, value."""


def add_fleet(book: Book, fleet: pd.DataFrame) -> None:
    note = "As read, with any capacities that come from a section. An empty still-water moment takes the CSR minimum."
    book.sheet("Fleet", "Fleet", note).table(Table(fleet.dropna(axis=1, how="all")), is_main=True)


def add_provenance(book: Book, provenance: Provenance) -> None:
    sheet = book.sheet("Provenance", "Where these numbers come from")
    sheet.table(Table(provenance.software, "Software", {"setting": Heading("Item")}))
    sheet.gap()
    sheet.table(Table(provenance.inputs, "Input files", {"file": Heading("File"), "sha256": Heading("SHA-256")}))
    sheet.gap()
    sheet.table(Table(provenance.settings, "Every setting used, defaults included"))


def add_warnings(book: Book, sheet: Sheet, warnings: Sequence[str]) -> None:
    """On the sheet, unless there are so many that they need one of their own."""
    if warnings:
        sheet.text("Warnings", "subtitle")
    for warning in warnings[:_WARNINGS_ON_A_PAGE]:
        sheet.text(warning, "warning")
    if len(warnings) > _WARNINGS_ON_A_PAGE:
        sheet.text(f'All {len(warnings)} warnings are on the sheet "Warnings".', "warning")
        own_sheet = book.sheet("Warnings", "Warnings")
        for warning in warnings:
            own_sheet.text(warning, "warning")


def condition_headings(frame: pd.DataFrame) -> dict[str, Heading]:
    """For columns named `beta:<loading condition>`."""
    return {key: Heading(f"β {key.removeprefix('beta:')}", INDEX) for key in frame.columns if key.startswith("beta:")}
