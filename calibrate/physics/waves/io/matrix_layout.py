"""Where a matrix stands on a sheet, or in a text file."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise, takewhile
from pathlib import Path

from calibrate.physics.waves.io.labels import is_label, read_label
from ship_database.findings import Findings
from ship_database.reading.files import Source
from ship_database.reading.grid import HEADER_ROWS, Cell, Grid, Row
from ship_database.reading.sheets import read_grids

_MOST_LABEL_CELLS = 3
_FEWEST_WITHOUT_CORNER = 4
_HEADING_WITH_UNIT = re.compile(r"\S+(?: [(\[]\S*[)\]])?")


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
        return " ".join(texts_of(cell for _, cells in self.grid.rows[: self.header.stop + 3] for cell in cells))


def read_matrix_grids(path: Path, findings: Findings) -> tuple[list[Grid], Source]:
    grids, source = read_grids(path, findings, lambda grid: sum(count_labels(cells) for _, cells in grid.rows))
    return [_split_at_spaces(grid) for grid in grids], source


def find_matrix(grid: Grid) -> Layout | None:
    return _below_its_header(grid) or _below_its_header(_with_usual_header(grid))


def row_texts(rows: Iterable[Row]) -> list[str]:
    return [" ".join(str(cell) for cell in cells if isinstance(cell, str | float)) for _, cells in rows]


def texts_of(cells: Iterable[Cell]) -> list[str]:
    return list(dict.fromkeys(cell[:500] for cell in cells if isinstance(cell, str)))


def count_labels(cells: Sequence[Cell]) -> int:
    return sum(map(is_label, cells))


def _below_its_header(grid: Grid) -> Layout | None:
    """The first long row of labels below which the rows have labels further left."""
    starts = [_first_label(cells) for _, cells in grid.rows[: 2 * HEADER_ROWS]]
    found = []
    for index, start in enumerate(starts[:HEADER_ROWS]):
        if not start:
            continue
        count = count_labels(grid.rows[index][1])
        alike = (
            starts[below] in (start, start + 1) and abs(count_labels(grid.rows[below][1]) - count) <= (count > 2)
            for below in range(index, min(index + _MOST_LABEL_CELLS, len(starts)))
        )
        header = range(index, index + len(list(takewhile(bool, alike))))
        below = list(islice((other for other in starts[header.stop :] if other is not None), 2))
        if below and min(below) < start:
            found.append((count, Layout(grid, header, start)))
    most = max((count for count, _ in found), default=0)
    return next((layout for count, layout in found if 2 * count > most), None)


def _with_usual_header(grid: Grid) -> Grid:
    """Programs write 0 in the corner or leave it out, and a table laid out like a plot has its header below."""
    rows = list(grid.rows)
    long = [
        index
        for index, (_, cells) in enumerate(rows[: 5 * HEADER_ROWS])
        if count_labels(cells) >= _FEWEST_WITHOUT_CORNER
    ]
    if len(long) < 2:
        return grid
    (number, top), second, bottom = rows[long[0]], rows[long[1]][1], rows[long[-1]][1]
    if _first_label(bottom) and _is_in_order(bottom):
        rows.insert(long[0], rows.pop(long[-1]))
    elif len(top) == len(second) - 1 and _is_in_order(top):
        rows[long[0]] = number, [None, *top]
        return replace(grid, rows=rows, widths={**grid.widths, number: len(second)})
    elif (corner := read_label(top[:1])) and corner.high == 0 and _is_in_order(top[1:]):
        rows[long[0]] = number, [None, *top[1:]]
    return replace(grid, rows=rows)


def _is_in_order(cells: Sequence[Cell]) -> bool:
    labels = [label for cell in cells if (label := read_label([cell]))]
    return all(first < second for first, second in pairwise(labels))


def _first_label(cells: Sequence[Cell]) -> int | None:
    return next((column for column, cell in enumerate(cells) if is_label(cell)), None)


def _split_at_spaces(grid: Grid) -> Grid:
    """Columns lined up with spaces, as programs print them. The words that start a row of numbers are one cell."""
    if not grid.delimiter or any(count_labels(cells) > 1 for _, cells in grid.rows[: 2 * HEADER_ROWS]):
        return grid
    lines = [text.split() for text in row_texts(grid.rows)]
    first = next((index for index, items in enumerate(lines[:HEADER_ROWS]) if count_labels(items) > 2), None)
    if first is None:
        return grid
    rows: list[Row] = []
    for index, ((number, _), items) in enumerate(zip(grid.rows, lines, strict=True)):
        words = list(takewhile(lambda item: not is_label(item), items))
        if count_labels(items) > 2:
            rows.append((number, [" ".join(words), *items[len(words) :]] if words else items))
        else:
            headings = _HEADING_WITH_UNIT.findall(" ".join(items).lstrip("#%")) if index == first - 1 else []
            rows.append((number, headings if _heads_a_list(headings, lines[first : first + 2]) else [" ".join(items)]))
    return Grid.of(grid.path, None, rows, " ")


def _heads_a_list(headings: Sequence[str], below: Sequence[list[str]]) -> bool:
    """Unlike a title above a matrix, whose first row starts with a word or 0, or is shorter than the next."""
    if len(headings) != len(below[0]):
        return False
    corner = read_label(below[0][:1])
    return len(headings) < _FEWEST_WITHOUT_CORNER or bool(corner and corner.high and len(below[-1]) == len(headings))
