"""Which column of a table is which, and in what unit."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ship_database.findings import Findings, quoted, suggestion
from ship_database.reading.grid import HEADER_ROWS, Cell, Grid, Row
from ship_database.reading.quantities import Units, is_missing, looks_like_number, words


@dataclass(frozen=True)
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
    reads_remarks: bool = False
    """Its reader acts on a remark in brackets after a number, and reports the rest."""

    @cached_property
    def ranks(self) -> dict[str, int]:
        names = ["".join(words(spelling)) for spelling in self.spellings.split("|") if spelling]
        return {name: rank for rank, name in reversed(list(enumerate(names)))}


@dataclass(frozen=True)
class ColumnHeading:
    column: Column
    position: int
    text: str
    rank: int
    unit: str
    """As written; it may be none of the column's units."""

    @property
    def factor(self) -> float | None:
        if not self.unit:
            return 1.0
        return self.column.units.factor(self.unit) if self.column.units else None


def rate_headings(grid: Grid, columns: Sequence[Column]) -> tuple[int, int]:
    """How many columns the best row of headings names, and where in `grid.rows` it is."""
    counts = [
        len({heading.column.key for heading in _matches(cells, columns) if heading.factor})
        for _, cells in grid.rows[:HEADER_ROWS]
    ]
    return (max(counts), counts.index(max(counts))) if counts else (0, 0)


def read_headings(
    grid: Grid, header: int, columns: Sequence[Column], findings: Findings
) -> tuple[list[ColumnHeading], list[Row]]:
    """The headings in use, and the rows of data below them."""
    number, cells = grid.rows[header]
    chosen: dict[str, ColumnHeading] = {}
    for heading in sorted(_matches(cells, columns), key=lambda match: (match.factor is None, match.rank)):
        first = chosen.setdefault(heading.column.key, heading)
        if first is not heading and first.rank == heading.rank and heading.factor:
            findings.error(
                f"{grid.place(number, heading.position)}: {quoted(heading.text)} and {quoted(first.text)} "
                f"both give the {heading.column.label}; keep one."
            )
    headings = sorted(chosen.values(), key=lambda heading: heading.position)
    body = grid.rows[header + 1 :]
    if body and _is_units_row(body[0][1], headings):
        headings = [_with_unit_from(heading, grid, body[0], findings) for heading in headings]
        body = body[1:]
    for above in grid.rows[:header]:
        if _is_units_row(above[1], headings):
            headings = [_with_unit_from(heading, grid, above, findings) for heading in headings]
        elif not str(above[1][0]).startswith("#"):
            text = " ".join(str(cell) for cell in above[1] if isinstance(cell, str | float))
            findings.warn(
                f"{grid.path.name}: rows above the headings were ignored, with any unit or meaning that they give.",
                quoted(text),
            )

    for heading in headings:
        if heading.factor is None:
            unit = heading.column.units.name if heading.column.units else ""
            findings.error(
                f"{grid.place(number, heading.position)}: the unit {quoted(heading.unit)} of {quoted(heading.text)} "
                f"is not known; expected {f'a unit such as {unit}' if unit else 'none'}. "
                f"If this is not the {heading.column.label}, rename the column."
            )
    used = {heading.position for heading in headings}
    absent = [column.key for column in columns if column.key not in chosen]
    for position, cell in enumerate(cells):
        if position not in used and isinstance(cell, str | float):
            if hint := suggestion(str(cell), absent):
                findings.warn(f"{grid.path.name}: the column {quoted(cell)} was ignored.{hint}")
            else:
                findings.warn(f"{grid.path.name}: some columns are not used, and were ignored.", quoted(cell))
    for column in columns:
        if column.required and column.key not in chosen:
            findings.error(f'{grid.place(number)}: no column gives the {column.label}; expected "{column.key}".')
    return [heading for heading in headings if heading.factor], body


def _matches(cells: Sequence[Cell], columns: Sequence[Column]) -> list[ColumnHeading]:
    found = (_match(cell, place, columns) for place, cell in enumerate(cells) if isinstance(cell, str))
    return [heading for heading in found if heading]


def _match(text: str, position: int, columns: Sequence[Column]) -> ColumnHeading | None:
    """The column whose name takes up most of the heading, the rest being a unit."""
    for column in columns:
        if re.sub(r"[\s-]", "_", text.casefold().strip("# ")) == column.key:
            unit = column.key.rpartition("_")[2]
            return ColumnHeading(column, position, text, -1, unit if column.units and column.units.factor(unit) else "")
    parts = words(text[:200])
    for end in range(len(parts), 0, -1):
        rest = parts[end:]
        unit = " ".join(rest[1:] if len(rest) > 1 and rest[0] == "in" else rest)
        for column in columns:
            name = "".join(part for part in parts[:end] if part not in column.qualifiers)
            if name in column.ranks:
                heading = ColumnHeading(column, position, text, column.ranks[name], unit)
                # An unknown unit must be refused: ignoring the column would bring in a default.
                units = column.units
                may_be_unit = units and (len(unit) <= 6 or re.search(r"[(\[]", text) or any(map(units.factor, rest)))
                if heading.factor or (may_be_unit and len(name) > 2):
                    return heading
    return None


def _is_units_row(cells: Sequence[Cell], headings: Sequence[ColumnHeading]) -> bool:
    below = [(h.column.units, cells[h.position]) for h in headings if h.column.units and h.position < len(cells)]
    return not any(looks_like_number(cell) for _, cell in below) and any(
        isinstance(cell, str) and units and units.factor(cell) for units, cell in below
    )


def _with_unit_from(heading: ColumnHeading, grid: Grid, row: Row, findings: Findings) -> ColumnHeading:
    number, cells = row
    unit = cells[heading.position] if heading.position < len(cells) else None
    if (
        not heading.column.units
        or not isinstance(unit, str)
        or is_missing(unit)
        or not words(unit)
        or unit == heading.text
    ):
        return heading
    if not heading.column.units.name and heading.column.units.factor(unit) is None:
        return heading  # a word such as "ratio" under a column that has no unit
    below = replace(heading, unit=unit)
    if heading.unit and below.factor != heading.factor:
        findings.error(
            f"{grid.place(number, heading.position)}: the unit {quoted(unit)} contradicts the heading "
            f"{quoted(heading.text)}."
        )
        return heading
    return below
