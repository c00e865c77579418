"""The one reader of tables with named columns, from any file that `read_grids` opens."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ship_database.findings import Findings, InputError, quoted
from ship_database.reading.files import Source
from ship_database.reading.grid import MOST_ROWS, Cell, Grid, Row, Unreadable
from ship_database.reading.headings import Column, ColumnHeading, rate_headings, read_headings
from ship_database.reading.quantities import (
    MOMENT,
    PLAIN,
    Quantity,
    decimal_mark,
    is_missing,
    looks_like_number,
    read_quantity,
)
from ship_database.reading.sheets import read_grids
from ship_database.reading.toml_file import refuse_newer_format

FORMAT_COLUMN = Column("hullcal_format", "format version", PLAIN, "hullcal format")
"""Optional in every table, so that the tables hullcal writes can carry a version."""

_LONGEST_TEXT = 2000


@dataclass(frozen=True)
class Record:
    """One row. A cell that is empty, or was refused, has no entry."""

    grid: Grid
    row: int
    positions: dict[str, int]
    texts: dict[str, str] = field(default_factory=dict)
    quantities: dict[str, Quantity] = field(default_factory=dict)
    refused: set[str] = field(default_factory=set)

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


def read_table(
    path: Path, columns: Sequence[Column], findings: Findings, sheet: str = "", newest_format: int = 1
) -> InputTable:
    """Faults in single cells go to `findings`, so that the caller can add its own before raising.

    In a workbook, the sheet named `sheet` is read if it has such a table, or else the one whose
    headings fit best.
    """
    grids, source = read_grids(path, findings, rate=lambda grid: rate_headings(grid, columns)[0])
    return table_of(_choose_grid(path, grids, columns, sheet, findings), source, columns, findings, newest_format)


def table_of(
    grid: Grid, source: Source, columns: Sequence[Column], findings: Findings, newest_format: int = 1
) -> InputTable:
    """The table on one sheet."""
    path, columns = grid.path, [*columns, FORMAT_COLUMN]
    count, header = rate_headings(grid, columns)
    if count < 2:
        wanted = ", ".join([column.key for column in columns if column.required] or [column.key for column in columns])
        raise InputError(f"{grid.place()}: no row of headings was found; expected columns such as {wanted}.")
    headings, body = read_headings(grid, header, columns, findings)
    if len(body) > MOST_ROWS:
        raise InputError(f"{path}: the table has more than the limit of {MOST_ROWS:,} rows.")
    numeric = [heading.position for heading in headings if heading.column.units]
    mark = decimal_mark((_at(cells, position) for _, cells in body for position in numeric), grid.delimiter)
    positions = {heading.column.key: heading.position for heading in headings}
    self_reported = {column.key for column in columns if column.reads_remarks}

    records = []
    for number, cells in _data_rows(grid, header, body, numeric, findings):
        record = Record(grid, number, positions)
        for heading in sorted(headings, key=lambda heading: heading.column.units is not None):
            try:
                _read_cell(record, heading, _at(cells, heading.position), mark)
            except ValueError as error:
                record.refused.add(heading.column.key)
                findings.error(f"{record.place(heading.column.key)}: {heading.column.label} is {error}.")
        for key, quantity in record.quantities.items():
            if (quantity.remark or quantity.is_approximate) and key not in self_reported:
                remark = quantity.remark or "approximate"
                findings.warn(f"{path.name}: remarks on numbers were ignored.", f"row {number} ({remark})")
        refuse_newer_format(str(path), record.number(FORMAT_COLUMN.key) or 1, newest_format)
        records.append(record)
    if not body:
        findings.error(f"{grid.place(grid.rows[header][0])}: there are headings, but no rows below them.")
    for heading in headings:
        cells_below = (_at(cells, heading.position) for _, cells in body)
        if heading.column.units is MOMENT and not heading.unit and any(map(_is_bare_number, cells_below)):
            findings.warn(f"{path.name}: moments without a unit were taken as MN·m.", quoted(heading.text))
    return InputTable(records, {heading.column.key: heading for heading in headings}, source)


def _at(cells: Sequence[Cell], position: int) -> Cell:
    return cells[position] if position < len(cells) else None


def _is_bare_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and cell[-1].isdigit())


def _choose_grid(path: Path, grids: list[Grid], columns: Sequence[Column], sheet: str, findings: Findings) -> Grid:
    if not grids:
        raise InputError(f"{path}: the workbook has no visible sheet.")
    counts = [rate_headings(grid, columns)[0] for grid in grids]
    is_named = [
        count >= 2 and (grid.sheet or "").casefold() == sheet.casefold()
        for count, grid in zip(counts, grids, strict=True)
    ]
    best = grids[max(range(len(grids)), key=lambda number: (is_named[number], counts[number]))]
    for count, other in zip(counts, grids, strict=True):
        if other is not best and count >= max(sum(column.required for column in columns), 3):
            findings.warn(f"{path.name}: only the sheet {best.sheet} was read; others were ignored.", other.sheet)
    return best


def _data_rows(grid: Grid, header: int, body: list[Row], numeric: list[int], findings: Findings) -> list[Row]:
    """The body without notes and repeated headings."""
    headings = list(grid.rows[header][1])
    rows, previous = [], grid.rows[header][0]
    for number, cells in body:
        filled = [cell for cell in cells if cell is not None]
        has_numbers = any(looks_like_number(_at(cells, position)) for position in numeric)
        marked = re.match(r"(?i)#|\*|(notes?|sources?|remarks?)\b", str(filled[0]))
        if list(cells) == headings:
            continue
        if not has_numbers and (marked or (len(filled) == 1 and number > previous + 1)):
            findings.warn(f"{grid.path.name}: rows of text were taken for notes, and ignored.", quoted(filled[0]))
            continue
        previous = number
        if len(cells) > len(headings) and grid.delimiter:
            findings.error(
                f"{grid.place(number)}: the row has {len(cells)} values, but there are {len(headings)} headings. "
                f"A name or number that holds {grid.delimiter!r} must be in quotation marks."
            )
            continue
        if grid.widths.get(number, len(headings)) < len(headings):
            findings.warn(
                f"{grid.path.name}: some rows have fewer values than there are headings. The last columns were taken "
                "as empty; if a value is missing before them, the rest are in the wrong columns.",
                f"line {number}",
            )
        if any(cell is not None and _at(headings, position) is None for position, cell in enumerate(cells)):
            findings.warn(f"{grid.path.name}: cells without a heading were ignored.", f"row {number}")
        rows.append((number, cells))
    return rows


def _read_cell(record: Record, heading: ColumnHeading, cell: Cell, mark: str | None) -> None:
    column = heading.column
    if cell is None or (is_missing(cell) and (column.units or not column.required)):
        if column.required:
            raise ValueError("empty; every row needs one")
    elif column.units is None:
        record.texts[column.key] = _text(cell)
    else:
        low, high = column.limits
        quantity = read_quantity(cell, column.units, heading.factor or 1.0, mark, high, column.is_ever_grouped)
        size = abs(quantity.value) if column.is_magnitude else quantity.value
        if not (math.isfinite(size) and low <= size <= high):
            unit = f" {column.units.name}".rstrip()
            converted = f" (that is {quantity.value:g}{unit})" if heading.factor != 1 else ""
            wanted = f"{low:g} to {high:g}{unit}" if math.isfinite(high) else f"at least {low:g}{unit}"
            percent = ", or a percentage with %" if column.units.factor("%") and size > high else ""
            raise ValueError(f"{quoted(cell)}{converted}; expected {wanted}{percent}")
        said = {mode for mode in ("sag", "hog") if mode in quantity.remark.casefold()}
        if said and not all(mode in column.key for mode in said):
            raise ValueError(f"{quoted(cell)}; expected the mode to be told by the column or the sign, not by a remark")
        record.quantities[column.key] = quantity


def _text(cell: str | float | Unreadable) -> str:
    if isinstance(cell, Unreadable):
        raise ValueError(f"{cell.reason}; expected text")
    text = cell if isinstance(cell, str) else f"{cell:.15g}"
    if len(text) > _LONGEST_TEXT:
        raise ValueError(f"{len(text)} characters long; the limit is {_LONGEST_TEXT}")
    # Control characters cannot be stored in a workbook, and would be obeyed by a terminal. No-break spaces keep
    # names that look the same from matching.
    return re.sub(r"[\x00-\x1f\x7f-\xa0\u2007\u202f\ufffe\uffff]+", " ", text).strip() or "?"
