"""Which column a heading names, and in what unit."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from ship_database.reading.grid import HEADER_ROWS, Cell, Grid
from ship_database.reading.quantities import Units, with_plain_multipliers, words

_LONGEST_NAME = 16
"""In words."""
_FOOTNOTE = re.compile(r"(?<=[)\]])\s*[(\[]?[1-9¹²³⁴-⁹][)\]]?\s*$|(?<=[a-z]{3})[¹²³⁴-⁹](?=\s*[(\[])")
"""Its mark, as in "Msw sag (MNm) 1)" or "Msw sag¹ (MNm)"."""


@dataclass(frozen=True, eq=False)
class Column:
    """A column that a reader understands. Without `units` it holds text."""

    key: str
    """Also the heading that hullcal itself writes."""
    label: str
    """What messages call it."""
    units: Units | None = None
    spellings: str = ""
    """Other headings, without units, separated by |. Where a table has several, the earliest is used."""
    required: bool = False
    limits: tuple[float, float] = (-math.inf, math.inf)
    is_magnitude: bool = False
    """A minus sign is allowed, and `limits` apply without it."""
    is_ever_grouped: bool = True
    """False where 1,250 is likelier a slip for 1.25 than a large number, and nothing else would tell."""
    qualifiers: frozenset[str] = frozenset()
    """Words that a heading may hold anywhere without changing its meaning."""
    small_letter: str = ""
    """A symbol that names this column where its capital heads another, as d does the draught beside D."""
    reads_remarks: bool = False
    """Its reader acts on a remark in brackets after a number, and reports the rest."""

    @cached_property
    def ranks(self) -> dict[str, int]:
        names = ["".join(words(spelling)) for spelling in self.spellings.split("|") if spelling]
        return {name: rank for rank, name in reversed(list(enumerate(names)))}

    @cached_property
    def first_words(self) -> frozenset[str]:
        """All that a heading of this column may begin with."""
        return self.qualifiers.union(name[:end] for name in self.ranks for end in range(1, len(name) + 1))

    def rank(self, parts: Sequence[str]) -> int | None:
        """Where the words stand among the spellings. A name may come with its symbol, as in "Moulded breadth, B"."""
        plain = [part for part in parts if part not in self.qualifiers]
        for name in ("".join(parts), "".join(plain)):
            if name in self.ranks:
                return self.ranks[name]
        for split in range(1, len(plain)) if self.units else ():
            first, second = "".join(plain[:split]), "".join(plain[split:])
            if first in self.ranks and second in self.ranks:
                return self.ranks[max(first, second, key=len)]
        return None


@dataclass(frozen=True)
class ColumnHeading:
    column: Column
    position: int
    text: str
    rank: int
    unit: str
    """As written; it may be none of the column's units."""
    twins: tuple["ColumnHeading", ...] = ()
    """Other columns that give the same in other units."""

    @property
    def factor(self) -> float | None:
        if not self.unit:
            return 1.0
        return self.column.units.factor(self.unit) if self.column.units else None


def rate_headings(grid: Grid, columns: Sequence[Column]) -> tuple[int, int]:
    """How many columns the best row of headings names, and where in `grid.rows` it is."""
    counts = [count_named(headings_in(cells, columns)) for _, cells in grid.rows[:HEADER_ROWS]]
    return (max(counts), counts.index(max(counts))) if counts else (0, 0)


def count_named(headings: Sequence[ColumnHeading]) -> int:
    return len({heading.column.key for heading in headings if heading.factor})


def headings_in(cells: Sequence[Cell], columns: Sequence[Column]) -> list[ColumnHeading]:
    found = (heading_of(cell, place, columns) for place, cell in enumerate(cells) if isinstance(cell, str))
    return [heading for heading in found if heading]


def heading_of(text: str, position: int, columns: Sequence[Column]) -> ColumnHeading | None:
    heading = _match(text[:200], tuple(columns)) if re.search(r"[^\W\d]", text) else None
    return heading and replace(heading, position=position)


@lru_cache(maxsize=4096)
def _match(text: str, columns: tuple[Column, ...]) -> ColumnHeading | None:
    for column in columns:
        if re.sub(r"[\s-]", "_", text.casefold().strip("# ")) == column.key:
            unit = column.key.rpartition("_")[2]
            return ColumnHeading(column, 0, text, -1, unit if column.units and column.units.factor(unit) else "")
    plain = with_plain_multipliers(_FOOTNOTE.sub("", text))
    heading = _match_words(words(plain), text, columns)
    # A unit in brackets may also stand inside the name, as in "Msw (MNm), sagging".
    for group in re.finditer(r"[(\[].*?[)\]]", plain) if not (heading and heading.factor) else ():
        moved = _match_words(words(f"{plain[: group.start()]} {plain[group.end() :]} {group[0]}"), text, columns)
        if moved and moved.factor:
            return moved
    return heading


def _match_words(parts: list[str], text: str, columns: Sequence[Column]) -> ColumnHeading | None:
    """The column whose name takes up most of the heading, the rest being a unit."""
    columns = [column for column in columns if parts and parts[0] in column.first_words]
    for end in range(min(len(parts), _LONGEST_NAME), 0, -1):
        for column in columns:
            if (rank := column.rank(parts[:end])) is None:
                continue
            rest = [part for part in parts[end:] if part not in column.qualifiers]
            unit = " ".join(rest[1:] if len(rest) > 1 and rest[0] == "in" else rest)
            heading = ColumnHeading(column, 0, text, rank, unit)
            # An unknown unit must be refused: ignoring the column would bring in a default.
            units, name = column.units, "".join(part for part in parts[:end] if part not in column.qualifiers)
            may_be_unit = units and (len(unit) <= 6 or re.search(r"[(\[]", text) or any(map(units.factor, rest)))
            if heading.factor or (may_be_unit and len(name) > 2):
                return heading
    return None
