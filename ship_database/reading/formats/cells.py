"""What the kinds of workbook share: cells gathered within the limits, number formats, and formulas' results."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from lxml import etree

from ship_database.findings import Findings, InputError
from ship_database.reading.formats.arithmetic import gives_zero
from ship_database.reading.grid import (
    DATE,
    UNCALCULATED,
    Area,
    Cell,
    Grid,
    Percentage,
    at,
    check_row_count,
    check_width,
    column_letters,
)

SAFE_XML = {"resolve_entities": False, "no_network": True, "remove_comments": True, "remove_pis": True}

_MOST_CELLS = 20_000_000
_PERCENT_FORMATS = {9, 10}
_DATE_FORMATS = {*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)}


@dataclass
class StoredSheet:
    """Rows count from 1, and columns from 0."""

    path: Path
    name: str
    rows: dict[int, list[Cell]] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    blank_results: list[tuple[Area, str]] = field(default_factory=list)
    """Formulas that store 0 or "", which is also what programs store in place of a result."""
    has_results: bool = False
    size: int = 0

    def at(self, row: int, column: int) -> Cell:
        return at(self.rows.get(row, []), column)

    def put(self, row: int, column: int, cell: Cell) -> None:
        if _is_empty(cell):
            return
        if row < 1 or column < 0:
            raise ValueError("a cell lies outside the sheet")
        if row not in self.rows:
            check_row_count(self.path, len(self.rows) + 1)
        cells = self.rows.setdefault(row, [])
        if column >= len(cells):
            check_width(self.path, row, column + 1)
            self._grow(column + 1 - len(cells))
            cells += [None] * (column + 1 - len(cells))
        cells[column] = cell

    def put_formula(self, area: Area, stored: Cell, formula: str = "") -> None:
        """`area` is the formula's cell, or all that an array formula fills."""
        if stored is UNCALCULATED:
            self.fill(area, stored)
            return
        self.put(area[0], area[1], stored)
        if _is_empty(stored) or stored in (0, "0"):
            self.blank_results.append((area, formula))
        else:
            self.has_results = True

    def fill(self, area: Area, cell: Cell) -> None:
        if _is_empty(cell):
            return
        top, left, bottom, right = area
        check_row_count(self.path, bottom - top + 1)
        check_width(self.path, top, right + 1)
        for row in range(top, bottom + 1):
            self.put(row, right, cell)
            self.rows[row][left:right] = [cell] * (right - left)

    def _grow(self, cells: int) -> None:
        self.size += cells
        if self.size > _MOST_CELLS:
            raise InputError(f"{self.path}: the sheet {self.name} has more than the limit of {_MOST_CELLS:,} cells.")


@dataclass(frozen=True)
class StoredWorkbook:
    sheets: Sequence[StoredSheet]
    is_calculated: bool | None
    """What the file says of itself. Where it says nothing, any true result of a formula shows that it was."""

    def grids(self, findings: Findings) -> list[Grid]:
        has_results = any(sheet.has_results for sheet in self.sheets)
        is_calculated = has_results if self.is_calculated is None else self.is_calculated
        for sheet in self.sheets:
            for area, formula in sheet.blank_results:
                # LibreOffice keeps the placeholders of a workbook that it opens, and saves them as results.
                is_zero = gives_zero(formula, sheet.at) if is_calculated else False
                if is_zero is False:
                    sheet.fill(area, UNCALCULATED)
                elif is_zero is None and not has_results and sheet.at(*area[:2]) == 0:
                    findings.warn(
                        f"{sheet.path.name}: no formula gives anything but 0, as when none was ever calculated. "
                        "If 0 is wrong, recalculate the workbook (Ctrl+Shift+F9 in LibreOffice) and save it.",
                        f"{sheet.name}!{column_letters(area[1])}{area[0]}",
                    )
        return [Grid.of(s.path, s.name, sorted(s.rows.items())).with_merged(s.merged) for s in self.sheets]


def formatted(value: float, number_format: str | int) -> Cell:
    """A number as its format, or the number of one of Excel's own formats, gives it meaning."""
    is_percentage, is_date = _meaning(number_format)
    if is_date:
        return DATE
    return Percentage(value) if is_percentage else float(value)


def xml_root(xml: bytes) -> Any:
    return etree.fromstring(xml.lstrip(), etree.XMLParser(**SAFE_XML))


def attributes(element: Any) -> dict[str, str]:
    """By their names without namespaces, which differ between editions of a format."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def raised(before: str, text: str) -> str:
    """Text continued in superscript. A power must not run into its base: 10³ is not 103."""
    return f"{before}^{text}" if before[-1:].isdigit() else before + text


def _is_empty(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


@lru_cache(maxsize=1024)
def _meaning(number_format: str | int) -> tuple[bool, bool]:
    if isinstance(number_format, int):
        return number_format in _PERCENT_FORMATS, number_format in _DATE_FORMATS
    # Quoted and escaped signs are only labels, and brackets hold colours and conditions.
    codes = re.sub(r'(?i)".*?"|[\\_*].|\[(?![hms]+\]).*?\]|general|standard', "", number_format[:255])
    first = codes.split(";")[0]
    # A unit typed without quotation marks, as in 0.0 m, makes no date.
    return "%" in codes, bool(re.search("(?i)[dmyhs]", first)) and not re.search("[0#?]", re.sub(r"s\.0+", "", first))
