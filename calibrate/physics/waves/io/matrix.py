"""A table with labels down its side and along its top: its labels, values, totals and words."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from calibrate.physics.waves.io.labels import is_label, read_label
from calibrate.physics.waves.io.matrix_layout import Layout, count_labels, row_texts, texts_of
from ship_database.findings import Findings, InputError, quoted
from ship_database.reading.grid import Cell, Grid, Row
from ship_database.reading.quantities import RATIO, decimal_mark, looks_like_number, read_quantity

_TOTAL = re.compile(r"(?i)\W*((grand|row|col(umn)?)\W*)?(sums?|totals?|tot|all|[σ∑]|summe|somme|gesamt\w*)(\W|$)")
_STATISTIC = re.compile(r"(?i)\W*(%|(a?c?cum|exceed|non.?exceed|marginal|percent|mean|average|max|min|std)[^\d]*$)")
_MOST_CELLS = 750_000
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


def cell_at(cells: Sequence[Cell], column: int) -> Cell:
    return cells[column] if column < len(cells) else None


def is_summary(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.match(cell) or _STATISTIC.match(cell))


def read_matrix(layout: Layout, findings: Findings) -> Matrix:
    """Totals are left out, once they have been compared with what they sum."""
    grid, start = layout.grid, layout.first_column
    if sum(len(cells) for _, cells in grid.rows) > _MOST_CELLS:
        raise InputError(f"{grid.place()}: the matrix has more than the limit of {_MOST_CELLS:,} cells.")
    header = [grid.rows[index] for index in layout.header]
    below = [row for row in grid.rows[layout.header.stop :] if all(list(row[1]) != list(cells) for _, cells in header)]
    body, notes = _body(below, start, count_labels(header[0][1]))
    side = _label_columns(header[-1][1], body, start)
    # Values whose label was lost must not pass for a second column of labels.
    start = next((column for column in side[1:] if not _is_one_way(body, column)), start)
    side = [column for column in side if column < start]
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
        name = next(iter(texts_of(entry.cell for entry in _entries([*header, *above], [column]))), None)
        line = _entries([body[index] for index in rows], [column])
        _check_total(grid, tops[column][-1]._replace(cell=name), line, numbers, mark, findings)
    for index in sorted(sides.keys() - rows):
        name = next(iter(texts_of(reversed(body[index][1][:start]))), None)
        line = _entries([body[index]], columns)
        _check_total(grid, sides[index][-1]._replace(cell=name), line, numbers.T, mark, findings)

    first_row = body[0][0]
    beside = [cell for number, cells in notes if number < first_row for cell in cells[:start]]
    beside += [cell for _, cells in body for cell in cells[:start] if not is_label(cell) and not is_summary(cell)]
    above = [row for row in above if _is_caption(row[1])]
    along = [cell for _, cells in above for cell in cells[start:] if not is_summary(cell)]
    along += [cell for number, cells in notes if number < first_row for cell in cells[start:]]
    corner = texts_of(cell for _, cells in header for cell in cells[:start])
    if along or not corner:  # headings on two levels
        beside += [cell for _, cells in above for cell in cells[:start] if not is_summary(cell)]
    footer = [row for row in notes if row[0] > first_row]
    for number, _ in footer:
        findings.warn(f"{grid.path.name}: rows of text were taken for notes, and ignored.", f"row {number}")
    return Matrix(
        grid,
        Entry(header[-1][0], side[-1], " ".join(corner)),
        Axis([sides[index] for index in rows], " ".join(texts_of(beside))),
        Axis([tops[column] for column in columns], " ".join(texts_of(along))),
        values,
        row_texts([*grid.rows[: layout.header.start], *footer]),
        mark,
    )


def _is_caption(cells: Sequence[Cell]) -> bool:
    """Unlike a title, which its commas may have split into cells."""
    return not str(cells[0]).startswith("#") and all(len(text) <= _LONGEST_CAPTION for text in texts_of(cells))


def _entries(rows: Sequence[Row], columns: Sequence[int]) -> tuple[Entry, ...]:
    return tuple(Entry(number, column, cell_at(cells, column)) for number, cells in rows for column in columns)


def _body(rows: list[Row], start: int, width: int) -> tuple[list[Row], list[Row]]:
    """The rows of numbers, and those of text. A note may hold one number, as in "Records: 29200"."""
    body: list[Row] = []
    notes: list[Row] = []
    for row in rows:
        is_numbers = count_labels(row[1][:start]) or sum(map(looks_like_number, row[1][start:])) > (width > 2)
        is_footnote = len(row[1]) <= start and not any(_is_bare(cell) for cell in row[1])
        if is_numbers and not (is_footnote and body):
            body.append(row)
        elif not any(map(is_summary, row[1][:start])):
            notes.append(row)
    return body, notes


def _is_bare(cell: Cell) -> bool:
    return is_label(cell) and not re.search(r"[^\W\d]{4}", str(cell))


def _label_columns(headings: Sequence[Cell], body: list[Row], start: int) -> list[int]:
    counts = [count_labels([cell_at(cells, column) for _, cells in body]) for column in range(start)]
    first, *others = (column for column, count in enumerate(counts) if 2 * count > max(counts) or not max(counts))
    others = [column for column in others if not _TOTAL.match(str(cell_at(headings, column)))]
    return others if others and _is_running_number(body, first, others[0]) else [first, *others]


def _is_one_way(body: list[Row], column: int) -> bool:
    labels = [label for _, cells in body if (label := read_label([cell_at(cells, column)]))]
    return labels in (sorted(set(labels)), sorted(set(labels), reverse=True))


def _is_running_number(body: list[Row], column: int, beside: int) -> bool:
    """0, 1, 2 ... are lower limits only if the next column holds the upper ones."""
    labels = ([read_label([cell_at(cells, at)]) for at in (column, beside)] for _, cells in body)
    pairs = [(first.low, second.low) for first, second in labels if first and second]
    counts_rows = all(number == pairs[0][0] + index for index, (number, _) in enumerate(pairs))
    if not (pairs and pairs[0][0] in (0, 1) and _is_one_way(body, beside)):
        return False
    return counts_rows and not all(0.89 < other - number <= 1 for number, other in pairs)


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
