"""The cells of a sheet or of a delimited text file, before any meaning is given to them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from ship_database.findings import InputError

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
UNCALCULATED = Unreadable("a formula with no stored value (open the file in Excel and save it)")

Cell: TypeAlias = str | float | Unreadable | None
Row: TypeAlias = tuple[int, Sequence[Cell]]
"""A row's number, from 1, and its cells."""


@dataclass(frozen=True)
class Grid:
    """Empty rows, and empty cells at the ends of rows, are left out."""

    path: Path
    sheet: str | None
    rows: list[Row]
    delimiter: str | None = None

    @classmethod
    def of(cls, path: Path, sheet: str | None, rows: Iterable[Row], delimiter: str | None = None) -> "Grid":
        kept: list[Row] = []
        for number, raw in rows:
            cells = [cell.strip() or None if isinstance(cell, str) else cell for cell in raw]
            while cells and cells[-1] is None:
                cells.pop()
            if len(cells) > MOST_COLUMNS:
                raise InputError(f"{path}: row {number} is wider than the limit of {MOST_COLUMNS} columns.")
            if cells:
                kept.append((number, cells))
                check_row_count(path, len(kept))
        return cls(path, sheet, kept, delimiter)

    def place(self, row: int | None = None, column: int | None = None) -> str:
        """Such as `fleet.xlsx, sheet Ships, cell D7`. Columns count from 0."""
        parts = [str(self.path)] + ([f"sheet {self.sheet}"] if self.sheet is not None else [])
        if row is not None and (column is None or self.sheet is None):
            parts.append(f"line {row}" if self.sheet is None else f"row {row}")
        if row is not None and column is not None:
            parts.append(f"cell {_column_letters(column)}{row}")
        return ", ".join(parts)


def check_row_count(path: Path, rows: int) -> None:
    if rows > MOST_ROWS + HEADER_ROWS:
        raise InputError(f"{path}: the table has more than the limit of {MOST_ROWS:,} rows.")


def _column_letters(column: int) -> str:
    return (_column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
