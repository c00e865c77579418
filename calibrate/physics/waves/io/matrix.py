"""A table with labels down its side and along its top, wherever it stands on a sheet."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from calibrate.physics.waves.io.labels import is_label
from ship_database.findings import Findings, quoted
from ship_database.reading.files import Source
from ship_database.reading.grid import HEADER_ROWS, Cell, Grid, Row
from ship_database.reading.quantities import RATIO, decimal_mark, looks_like_number, read_quantity
from ship_database.reading.sheets import read_grids

_TOTAL = re.compile(r"(?i)\W*((grand|row|col(umn)?)\W*)?(sums?|totals?|tot|all|[σ∑]|summe|somme|gesamt\w*)(\W|$)")
_STATISTIC = re.compile(r"(?i)\W*(%|(a?c?cum|exceed|non.?exceed|marginal|percent|mean|average|max|min|std)[^\d]*$)")
_MOST_LABEL_CELLS = 3
_LONGEST_CAPTION = 50


class Entry(NamedTuple):
    """A cell, with the number of its row and its column."""

    row: int
    column: int
    cell: Cell


@dataclass(frozen=True)
class Axis:
    labels: list[tuple[Entry, ...]]
    """Several cells where the limits of a class stand apart."""
    caption: str
    """The text that stands along this axis alone."""


@dataclass(frozen=True)
class Matrix:
    grid: Grid
    corner: Entry
    down: Axis
    across: Axis
    values: list[list[Entry]]
    titles: list[str]
    """All other text, above and below."""
    mark: str | None

    @property
    def corner_text(self) -> str:
        return self.corner.cell if isinstance(self.corner.cell, str) else ""

    def transposed(self) -> "Matrix":
        values = [list(line) for line in zip(*self.values, strict=True)]
        return replace(self, down=self.across, across=self.down, values=values)


@dataclass(frozen=True)
class Layout:
    """Where a matrix is, before its cells are read."""

    grid: Grid
    header: range
    """Of `grid.rows`."""
    first_column: int
    """Of the values."""

    @property
    def text(self) -> str:
        """All that is written above the values, and beside the first of them."""
        return " ".join(_texts(cell for _, cells in self.grid.rows[: self.header.stop + 3] for cell in cells))


def read_matrix_grids(path: Path, findings: Findings) -> tuple[list[Grid], Source]:
    grids, source = read_grids(path, findings, lambda grid: sum(_count(cells) for _, cells in grid.rows))
    return [_split_at_spaces(grid) for grid in grids], source


def cell_at(cells: Sequence[Cell], column: int) -> Cell:
    return cells[column] if column < len(cells) else None


def is_summary(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.match(cell) or _STATISTIC.match(cell))


def find_matrix(grid: Grid) -> Layout | None:
    """The first long row of labels below which the rows have labels further left."""
    starts = [_first_label(cells) for _, cells in grid.rows[: 2 * HEADER_ROWS]]
    found = []
    for index, start in enumerate(starts[:HEADER_ROWS]):
        if not start:
            continue
        count = _count(grid.rows[index][1])
        alike = (
            starts[below] in (start, start + 1) and abs(_count(grid.rows[below][1]) - count) <= (count > 2)
            for below in range(index, min(index + _MOST_LABEL_CELLS, len(starts)))
        )
        header = range(index, index + len(list(takewhile(bool, alike))))
        below = list(islice((other for other in starts[header.stop :] if other is not None), 2))
        if below and min(below) < start:
            found.append((count, Layout(grid, header, start)))
    most = max((count for count, _ in found), default=0)
    return next((layout for count, layout in found if 2 * count > most), None)


def read_matrix(layout: Layout, findings: Findings) -> Matrix:
    """Totals are left out, once they have been compared with what they sum."""
    grid, start = layout.grid, layout.first_column
    header = [grid.rows[index] for index in layout.header]
    below = [row for row in grid.rows[layout.header.stop :] if all(list(row[1]) != list(cells) for _, cells in header)]
    body, notes = _body(below, start, _count(header[0][1]))
    side = _label_columns(header[-1][1], body, start)
    _check_widths(grid, header[-1], body, findings)

    width = max(len(cells) for _, cells in (*header, *body))
    tops = {column: _entries(header, [column]) for column in range(start, width)}
    sides = {index: _entries([row], side) for index, row in enumerate(body)}
    columns = [column for column, label in tops.items() if any(is_label(entry.cell) for entry in label)]
    rows = [index for index, label in sides.items() if any(is_label(entry.cell) for entry in label)]
    values = [list(_entries([body[index]], columns)) for index in rows]
    mark = decimal_mark((cell for _, cells in (*header, *body) for cell in cells), grid.delimiter)

    numbers = np.array([[_number(entry.cell, mark) for entry in line] for line in values]).reshape(len(rows), -1)
    above = grid.rows[max(layout.header.start - 1, 0) : layout.header.start]
    for column in sorted(tops.keys() - columns):
        name = next(iter(_texts(entry.cell for entry in _entries([*header, *above], [column]))), None)
        line = _entries([body[index] for index in rows], [column])
        _check_total(grid, tops[column][-1]._replace(cell=name), line, numbers, mark, findings)
    for index in sorted(sides.keys() - rows):
        name = next(iter(_texts(reversed(body[index][1][:start]))), None)
        line = _entries([body[index]], columns)
        _check_total(grid, sides[index][-1]._replace(cell=name), line, numbers.T, mark, findings)

    first_row = body[0][0]
    beside = [cell for number, cells in notes if number < first_row for cell in cells[:start]]
    beside += [cell for _, cells in body for cell in cells[:start] if not is_label(cell) and not is_summary(cell)]
    above = [row for row in above if _is_caption(row[1])]
    along = [cell for _, cells in above for cell in cells[start:] if not is_summary(cell)]
    along += [cell for number, cells in notes if number < first_row for cell in cells[start:]]
    corner = _texts(cell for _, cells in header for cell in cells[:start])
    if along or not corner:  # headings on two levels
        beside += [cell for _, cells in above for cell in cells[:start] if not is_summary(cell)]
    footer = [row for row in notes if row[0] > first_row]
    for number, _ in footer:
        findings.warn(f"{grid.path.name}: rows of text were taken for notes, and ignored.", f"row {number}")
    return Matrix(
        grid,
        Entry(header[-1][0], side[-1], " ".join(corner)),
        Axis([sides[index] for index in rows], " ".join(_texts(beside))),
        Axis([tops[column] for column in columns], " ".join(_texts(along))),
        values,
        row_texts([*grid.rows[: layout.header.start], *footer]),
        mark,
    )


def row_texts(rows: Iterable[Row]) -> list[str]:
    return [" ".join(str(cell) for cell in cells if isinstance(cell, str | float)) for _, cells in rows]


def _texts(cells: Iterable[Cell]) -> list[str]:
    return list(dict.fromkeys(cell[:500] for cell in cells if isinstance(cell, str)))


def _is_caption(cells: Sequence[Cell]) -> bool:
    """Unlike a title, which its commas may have split into cells."""
    return not str(cells[0]).startswith("#") and all(len(text) <= _LONGEST_CAPTION for text in _texts(cells))


def _count(cells: Sequence[Cell]) -> int:
    return sum(map(is_label, cells))


def _first_label(cells: Sequence[Cell]) -> int | None:
    return next((column for column, cell in enumerate(cells) if is_label(cell)), None)


def _entries(rows: Sequence[Row], columns: Sequence[int]) -> tuple[Entry, ...]:
    return tuple(Entry(number, column, cell_at(cells, column)) for number, cells in rows for column in columns)


def _split_at_spaces(grid: Grid) -> Grid:
    """Columns lined up with spaces, as programs print them. The words that start a row are one cell."""
    if not grid.delimiter or any(_count(cells) > 1 for _, cells in grid.rows[: 2 * HEADER_ROWS]):
        return grid
    rows: list[Row] = []
    for (number, _), text in zip(grid.rows, row_texts(grid.rows), strict=True):
        items = text.split()
        words = list(takewhile(lambda item: not is_label(item), items))
        if sum(map(is_label, items)) < 3:
            rows.append((number, [text]))
        else:
            rows.append((number, [" ".join(words), *items[len(words) :]] if words else items))
    return Grid.of(grid.path, None, rows, " ") if any(len(cells) > 1 for _, cells in rows) else grid


def _body(rows: list[Row], start: int, width: int) -> tuple[list[Row], list[Row]]:
    """The rows of numbers, and those of text. A note may hold one number, as in "Records: 29200"."""
    body: list[Row] = []
    notes: list[Row] = []
    for row in rows:
        is_numbers = _count(row[1][:start]) or sum(map(looks_like_number, row[1][start:])) > (width > 2)
        is_footnote = len(row[1]) <= start and not any(_is_bare(cell) for cell in row[1])
        if is_numbers and not (is_footnote and body):
            body.append(row)
        elif not any(map(is_summary, row[1][:start])):
            notes.append(row)
    return body, notes


def _is_bare(cell: Cell) -> bool:
    return is_label(cell) and not re.search(r"[^\W\d]{4}", str(cell))


def _label_columns(headings: Sequence[Cell], body: list[Row], start: int) -> list[int]:
    counts = [_count([cell_at(cells, column) for _, cells in body]) for column in range(start)]
    first, *others = (column for column, count in enumerate(counts) if 2 * count > max(counts) or not max(counts))
    return [first, *(column for column in others if not _TOTAL.match(str(cell_at(headings, column))))]


def _check_widths(grid: Grid, header: Row, body: list[Row], findings: Findings) -> None:
    width = len(header[1])
    is_ragged = len({len(cells) for _, cells in body if is_label(cells[0])}) > 1
    for number, cells in body:
        if grid.delimiter and is_ragged and len(cells) > width and grid.widths[number] > grid.widths[header[0]]:
            findings.error(f"{grid.place(number)}: the row has {len(cells)} values, but there are {width} headings.")
        elif grid.widths.get(number, width) < width and not is_summary(cells[0]):
            findings.warn(
                f"{grid.path.name}: some rows have fewer values than there are headings. The last columns were taken "
                "as empty; if a value is missing before them, the rest are in the wrong columns. Write 0 in each gap.",
                f"line {number}",
            )


def _number(cell: Cell, mark: str | None) -> float:
    try:
        return read_quantity(cell, RATIO, mark=mark).value
    except ValueError:
        return 0.0


def _check_total(
    grid: Grid, name: Entry, line: Sequence[Entry], numbers: np.ndarray, mark: str | None, findings: Findings
) -> None:
    """A row or column without a label may be left out only if it is empty, a statistic, or the sum of the others."""
    totals, is_total = np.array([_number(entry.cell, mark) for entry in line]), bool(_TOTAL.match(str(name.cell)))
    with np.errstate(all="ignore"):
        sums = numbers.sum(axis=1)
        if not totals.any() or not sums.sum() > 0 or (is_summary(name.cell) and not is_total):
            return
        rounding = numbers[numbers > 0].min() * numbers.shape[1] / 2
        scale = totals.sum() / sums.sum()
        if is_total and not 0.5 < scale < 2:  # such as percentages beside counts
            sums, rounding = sums * scale, max(rounding * scale, totals[totals > 0].min(initial=totals.max()))
        is_off = ~(np.abs(totals - sums) <= 0.01 * sums + max(rounding, 0.5 * (totals % 1 == 0).all()))
    if not is_total and is_off.any():
        findings.error(
            f"{grid.place(name.row, name.column)}: the label is {quoted(name.cell) if name.cell else 'empty'}; "
            'expected a number, a class such as 4-5, or "Total".'
        )
        return
    for entry, found in zip(line, np.where(is_off, sums, np.nan), strict=True):
        if not np.isnan(found) and looks_like_number(entry.cell):
            findings.warn(
                f"{grid.path.name}: some totals are not the sum of their cells, so a value may be missing or out of "
                "place. The cells were used.",
                f"{grid.place(entry.row, entry.column).rpartition(', ')[2]} ({quoted(entry.cell)} against {found:.6g})",
            )
