"""The one reader of tables with named columns, from any file that `read_grids` opens or from a DataFrame."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from ship_database.findings import Findings, InputError, quoted
from ship_database.reading.files import Source
from ship_database.reading.frames import frame_grid
from ship_database.reading.grid import MOST_ROWS, Cell, Grid, Unreadable, at
from ship_database.reading.header import SURELY_UPRIGHT, rate_table, read_header
from ship_database.reading.headings import Column, ColumnHeading, rate_headings
from ship_database.reading.quantities import (
    MOMENT,
    PLAIN,
    Quantity,
    Units,
    decimal_mark,
    is_missing,
    read_quantity,
)
from ship_database.reading.rows import data_rows
from ship_database.reading.sheets import read_grids
from ship_database.reading.toml_file import refuse_newer_format

FORMAT_COLUMN = Column("hullcal_format", "format version", PLAIN, "hullcal format")
"""Optional in every table, so that the tables hullcal writes can carry a version."""

_LONGEST_TEXT = 2000
_TWINS_AGREE = 0.01
_TEXT_MARK = re.compile("^' (?=(?:' )*[-+=@])")
"""Put before a text such as =1+1 in the CSV files that hullcal writes, so that no spreadsheet calculates it."""


@dataclass(frozen=True)
class Record:
    """One row. A cell that is empty, or was refused, has no entry."""

    grid: Grid
    row: int
    positions: dict[str, int]
    texts: dict[str, str] = field(default_factory=dict)
    quantities: dict[str, Quantity] = field(default_factory=dict)
    refused: set[str] = field(default_factory=set)
    ignored: str = ""
    """A sentence that names the table's ignored columns, to follow a message that a value is missing."""

    def number(self, key: str) -> float | None:
        return self.quantities[key].value if key in self.quantities else None

    def place(self, key: str | None = None) -> str:
        name = f" ({self.texts['name'][:60]})" if "name" in self.texts else ""
        return self.grid.place(self.row, self.positions.get(key or "")) + name


@dataclass(frozen=True)
class InputTable:
    records: list[Record]
    headings: dict[str, ColumnHeading]
    source: Source
    ignored: str
    """As a record's."""


def read_table(
    path: Path | pd.DataFrame, columns: Sequence[Column], findings: Findings, sheet: str = "", newest_format: int = 1
) -> InputTable:
    """Faults in single cells go to `findings`, so that the caller can add its own before raising.

    In a workbook, the sheet named `sheet` is read if it has such a table, or else the one whose
    headings fit best.
    """
    if isinstance(path, pd.DataFrame):
        return table_of(*frame_grid(path), columns, findings, newest_format)
    grids, source = read_grids(path, findings, rate=lambda grid: rate_table(grid, columns))
    return table_of(_choose_grid(path, grids, columns, sheet, findings), source, columns, findings, newest_format)


def table_of(
    grid: Grid, source: Source, columns: Sequence[Column], findings: Findings, newest_format: int = 1
) -> InputTable:
    """The table on one sheet."""
    path, columns = grid.path, [*columns, FORMAT_COLUMN]
    header = read_header(grid, columns, findings)
    grid, headings, body = header.grid, header.headings, header.body
    if len(body) > MOST_ROWS:
        raise InputError(f"{path}: the table has more than the limit of {MOST_ROWS:,} rows.")
    numeric = [heading.position for heading in headings if heading.column.units]
    mark = decimal_mark((at(cells, position) for _, cells in body for position in numeric), grid.delimiter)
    positions = {heading.column.key: heading.position for heading in headings}
    self_reported = {column.key for column in columns if column.reads_remarks}

    records = []
    for number, cells in data_rows(header, mark, findings):
        record = Record(grid, number, positions, ignored=header.ignored)
        for heading in sorted(headings, key=lambda heading: heading.column.units is not None):
            try:
                _read_cell(record, heading, cells, mark)
            except ValueError as error:
                record.refused.add(heading.column.key)
                ignored = header.ignored if is_missing(at(cells, heading.position)) else ""
                findings.error(f"{record.place(heading.column.key)}: {heading.column.label} is {error}.{ignored}")
        for key, quantity in record.quantities.items():
            if (quantity.remark or quantity.is_approximate) and key not in self_reported:
                remark = quantity.remark or "approximate"
                findings.warn(f"{path.name}: remarks on numbers were ignored.", f"{grid.row_name(number)} ({remark})")
        refuse_newer_format(str(path), record.number(FORMAT_COLUMN.key) or 1, newest_format)
        records.append(record)
    if not body:
        findings.error(f"{grid.place(grid.rows[header.levels.last][0])}: there are headings, but no rows below them.")
    elif not records:
        findings.error(f"{grid.place()}: no row below the headings could be used.")
    for heading in headings:
        cells_below = (at(cells, heading.position) for _, cells in body)
        if heading.column.units is MOMENT and not heading.unit and any(map(_is_bare_number, cells_below)):
            findings.warn(f"{path.name}: moments without a unit were taken as MN·m.", quoted(heading.text))
    return InputTable(records, {heading.column.key: heading for heading in headings}, source, header.ignored)


def _is_bare_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and cell[-1].isdigit())


def _choose_grid(path: Path, grids: list[Grid], columns: Sequence[Column], sheet: str, findings: Findings) -> Grid:
    if not grids:
        raise InputError(f"{path}: the workbook has no visible sheet.")
    counts = [rate_table(grid, columns) for grid in grids]
    is_named = [
        count >= 2 and (grid.sheet or "").casefold() == sheet.casefold()
        for count, grid in zip(counts, grids, strict=True)
    ]
    is_upright = [rate_headings(grid, columns)[0] >= SURELY_UPRIGHT for grid in grids]
    best = grids[max(range(len(grids)), key=lambda number: (is_named[number], is_upright[number], counts[number]))]
    for count, other in zip(counts, grids, strict=True):
        if other is not best and count >= max(sum(column.required for column in columns), 3):
            findings.warn(f"{path.name}: only the sheet {best.sheet} was read; others were ignored.", other.sheet)
    return best


def _read_cell(record: Record, heading: ColumnHeading, cells: Sequence[Cell], mark: str | None) -> None:
    column, cell = heading.column, at(cells, heading.position)
    if column.units:
        given = [each for each in (heading, *heading.twins) if not is_missing(at(cells, each.position))]
        quantities = [_quantity(each, column.units, at(cells, each.position), mark) for each in given]
        for twin, quantity in zip(given[1:], quantities[1:], strict=True):
            _check_twin(given[0], quantities[0].value, twin, quantity.value)
        if quantities:
            record.quantities[column.key] = quantities[0]
    elif cell is not None and (column.required or not is_missing(cell)):
        record.texts[column.key] = _text(cell)
    if column.required and column.key not in record.texts and column.key not in record.quantities:
        raise ValueError("empty; every row needs one")


def _quantity(heading: ColumnHeading, units: Units, cell: Cell, mark: str | None) -> Quantity:
    column = heading.column
    low, high = column.limits
    quantity = read_quantity(cell, units, heading.factor or 1.0, mark, high, column.is_ever_grouped)
    size = abs(quantity.value) if column.is_magnitude else quantity.value
    if not (math.isfinite(size) and low <= size <= high):
        unit = f" {units.name}".rstrip()
        converted = f" (that is {quantity.value:g}{unit})" if heading.factor != 1 else ""
        wanted = f"{low:g} to {high:g}{unit}" if math.isfinite(high) else f"at least {low:g}{unit}"
        percent = ", or a percentage with %" if units.factor("%") and size > high else ""
        raise ValueError(f"{quoted(cell)}{converted}; expected {wanted}{percent}")
    said = {mode for mode in ("sag", "hog") if mode in quantity.remark.casefold()}
    if said and not all(mode in column.key for mode in said):
        raise ValueError(f"{quoted(cell)}; expected the mode to be told by the column or the sign, not by a remark")
    return quantity


def _check_twin(heading: ColumnHeading, value: float, twin: ColumnHeading, other: float) -> None:
    """One of the two may be rounded, at most to a whole number of its unit."""
    if heading.column.is_magnitude:
        value, other = abs(value), abs(other)
    rounding = min((twin.factor or 1) / 2, 5 * _TWINS_AGREE * abs(value))
    if not math.isclose(value, other, rel_tol=_TWINS_AGREE, abs_tol=rounding):
        unit = f" {heading.column.units.name}".rstrip() if heading.column.units else ""
        raise ValueError(
            f"{value:g}{unit} under {quoted(heading.text)}, but {other:g}{unit} under {quoted(twin.text)}; "
            "expected the same in both"
        )


def _text(cell: str | float | Unreadable) -> str:
    if isinstance(cell, Unreadable):
        raise ValueError(f"{cell.reason}; expected text")
    text = _TEXT_MARK.sub("", cell) if isinstance(cell, str) else f"{cell:.15g}"
    if len(text) > _LONGEST_TEXT:
        raise ValueError(f"{len(text)} characters long; the limit is {_LONGEST_TEXT}")
    # Control characters cannot be stored in a workbook, and would be obeyed by a terminal. No-break spaces keep
    # names that look the same from matching.
    return re.sub(r"[\x00-\x1f\x7f-\xa0\u2007\u202f\ufffe\uffff]+", " ", text).strip() or "?"
