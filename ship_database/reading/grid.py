"""The cells of a sheet or of a delimited text file, before any meaning is given to them."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import zip_longest
from pathlib import Path
from typing import TypeAlias

from ship_database.findings import InputError
from ship_database.reading.files import FRAME

MOST_ROWS = 100_000
MOST_COLUMNS = 1000
HEADER_ROWS = 50
"""How far down the headings may stand."""


@dataclass(frozen=True)
class Unreadable:
    """A cell that must not pass for an empty one or for a number."""

    reason: str


class Percentage(float):
    """A fraction that its workbook shows as a percentage, so no unit in a heading applies to it."""


DATE = Unreadable("a date (Excel turns entries such as 8.2 into dates; format the cell as a number)")
UNCALCULATED = Unreadable(
    "a formula with no stored value, or only a placeholder, since it was never calculated "
    "(open the file in Excel, or in LibreOffice and press Ctrl+Shift+F9, and save it)"
)

Cell: TypeAlias = str | float | Unreadable | None
Row: TypeAlias = tuple[int, Sequence[Cell]]
"""A row's number, from 1, and its cells."""
Area: TypeAlias = tuple[int, int, int, int]
"""The top row, left column, bottom row and right column of merged cells. Columns count from 0."""


@dataclass(frozen=True)
class Grid:
    """Empty rows, and empty cells at the ends of rows, are left out."""

    path: Path
    sheet: str | None
    rows: list[Row]
    delimiter: str | None = None
    widths: Mapping[int, int] = field(default_factory=dict)
    """In a text file, how many values each row has, empty ones included."""
    is_turned: bool = False
    """Its rows are the file's columns. Places, and `widths`, are still those of the file."""

    @classmethod
    def of(cls, path: Path, sheet: str | None, rows: Iterable[Row], delimiter: str | None = None) -> "Grid":
        kept: list[Row] = []
        widths = {}
        for number, raw in rows:
            cells = [cell.strip() or None if isinstance(cell, str) else cell for cell in raw]
            while cells and cells[-1] is None:
                cells.pop()
            check_width(path, number, len(cells))
            if cells:
                kept.append((number, cells))
                widths[number] = len(raw)
                check_row_count(path, len(kept))
        return cls(path, sheet, kept, delimiter, widths if delimiter else {})

    def with_merged(self, areas: Iterable[Area]) -> "Grid":
        """A merged cell holds its value in every row that it spans and, if it is a number, in every column."""
        rows = {number: list(cells) for number, cells in self.rows}
        numbers = list(rows)
        for top, left, bottom, right in areas:
            value = rows[top][left] if left < len(rows.get(top, ())) else None
            is_number = not isinstance(value, str) or re.fullmatch(r"[-+−]?[\d.,' ]+", value)
            width = min(right + 1, MOST_COLUMNS) - left if is_number else 1
            for number in (
                numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)] if value is not None else ()
            ):
                cells = rows[number]
                cells += [None] * (left + width - len(cells))
                cells[left : left + width] = [value] * width
        return replace(self, rows=list(rows.items()))

    def turned(self) -> "Grid | None":
        """With its columns as rows, unless that would make it too wide."""
        if not self.rows or self.rows[-1][0] > MOST_COLUMNS:
            return None
        by_number = dict(self.rows)
        lines = [by_number.get(number, ()) for number in range(min(self.rows[0][0], 1), self.rows[-1][0] + 1)]
        turned = Grid.of(self.path, self.sheet, enumerate(zip_longest(*lines), start=1))
        return replace(self, rows=turned.rows, is_turned=True)

    @property
    def _is_frame(self) -> bool:
        return self.path is FRAME

    def row_name(self, row: int) -> str:
        if self.is_turned:
            return f"column {row if self._is_frame else column_letters(row - 1)}"
        return f"row {row}"

    def place(self, row: int | None = None, column: int | None = None) -> str:
        """Such as `fleet.xlsx, sheet Ships, cell D7`. Columns count from 0."""
        parts = [str(self.path)] + ([f"sheet {self.sheet}"] if self.sheet is not None else [])
        if row is not None and (self._is_frame or (self.is_turned and column is None)):
            return ", ".join([*parts, self.row_name(row)] if row > 0 else parts)
        if row is not None and column is not None and self.is_turned:
            row, column = column + 1, row - 1
        if row is not None and (column is None or self.sheet is None):
            parts.append(f"line {row}" if self.sheet is None else f"row {row}")
        if row is not None and column is not None:
            parts.append(f"cell {column_letters(column)}{row}")
        return ", ".join(parts)


def at(cells: Sequence[Cell], position: int) -> Cell:
    return cells[position] if position < len(cells) else None


def check_row_count(path: Path, rows: int) -> None:
    if rows > MOST_ROWS + HEADER_ROWS:
        raise InputError(f"{path}: the table has more than the limit of {MOST_ROWS:,} rows.")


def check_width(path: Path, row: int, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise InputError(f"{path}: row {row} is wider than the limit of {MOST_COLUMNS:,} columns.")


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def cell_at(reference: str) -> tuple[int, int]:
    """The row and the column of a cell such as D7."""
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]), _column(letters)


@lru_cache(maxsize=2048)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"there is no column {letters}")
    return (26 * (_column(letters[:-1]) + 1) if letters[:-1] else 0) + ord(letters[-1].upper()) - ord("A")
