"""Which column of a table is which, in what unit, and which are ignored."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ship_database.findings import Findings, InputError, listed, quoted, suggestion
from ship_database.reading.grid import UNCALCULATED, Cell, Grid, Row, Unreadable, at
from ship_database.reading.headings import Column, ColumnHeading, count_named, rate_headings
from ship_database.reading.levels import Levels, find_levels
from ship_database.reading.quantities import is_missing, looks_like_number, words

SURELY_UPRIGHT = 4
"""Headings in one row. With fewer, the row may be a name, a symbol and a unit in a list of particulars."""


@dataclass(frozen=True)
class Header:
    grid: Grid
    """Turned, if the records were listed in columns."""
    levels: Levels
    headings: list[ColumnHeading]
    body: list[Row]
    ignored: str
    """A sentence that names the ignored columns, to follow a message that a value is missing."""


def rate_table(grid: Grid, columns: Sequence[Column]) -> int:
    """How many columns the sheet names, whichever way it is laid out."""
    return count_named(_laid_out(grid, columns)[1].headings)


def read_header(grid: Grid, columns: Sequence[Column], findings: Findings) -> Header:
    grid, levels = _laid_out(grid, columns)
    if count_named(levels.headings) < 2:
        wanted = ", ".join([column.key for column in columns if column.required] or [column.key for column in columns])
        has_formulas = any(UNCALCULATED in cells for _, cells in grid.rows)
        cause = f" The sheet has {UNCALCULATED.reason}." if has_formulas else ""
        raise InputError(f"{grid.place()}: no row of headings was found; expected columns such as {wanted}.{cause}")
    number, body = grid.rows[levels.last][0], grid.rows[levels.last + 1 :]
    headings = _preferred(_by_letter_case(levels.headings, columns)) + _names_in_corner(grid, levels, columns)

    unit_rows = [row for row in (body if grid.is_turned else body[:1]) if _is_units_row(row[1], headings)]
    body = [row for row in body if row not in unit_rows]
    for above in grid.rows[: levels.first]:
        if _is_units_row(above[1], headings):
            unit_rows.append(above)
        elif not str(above[1][0]).startswith("#"):
            text = " ".join(str(cell) for cell in above[1] if isinstance(cell, str | float))
            findings.warn(
                f"{grid.path.name}: rows above the headings were ignored, with any unit or meaning that they give.",
                quoted(text),
            )
    for group, is_understood in levels.groups.items():
        if not is_understood:
            findings.warn(f"{grid.path.name}: upper headings were ignored, except for a known unit.", quoted(group))
    for row in [(number, levels.units_below), *unit_rows]:
        headings = [_with_unit_from(heading, grid, row, findings) for heading in headings]
    for row_number, cells in [*grid.rows[levels.first : levels.last + 1], *unit_rows]:
        for position in (position for position, cell in enumerate(cells) if cell is UNCALCULATED):
            findings.error(f"{grid.place(row_number, position)}: the heading is {UNCALCULATED.reason}.")

    ignored = _report_ignored(grid, levels.texts, headings, columns, findings)
    for heading in headings:
        if heading.factor is None:
            unit = heading.column.units.name if heading.column.units else ""
            findings.error(
                f"{grid.place(number, heading.position)}: the unit {quoted(heading.unit)} of {quoted(heading.text)} "
                f"is not known; expected {f'a unit such as {unit}' if unit else 'none'}. "
                f"If this is not the {heading.column.label}, rename the column."
            )
    for column in columns:
        if column.required and all(heading.column is not column for heading in headings):
            findings.error(
                f'{grid.place(number)}: no column gives the {column.label}; expected "{column.key}".{ignored}'
            )
    return Header(grid, levels, _one_each([h for h in headings if h.factor], grid, number, findings), body, ignored)


def _laid_out(grid: Grid, columns: Sequence[Column]) -> tuple[Grid, Levels]:
    levels = find_levels(grid, columns)
    count = count_named(levels.headings)
    if count < SURELY_UPRIGHT and (turned := grid.turned()) and rate_headings(turned, columns)[0] > max(count, 1):
        across = find_levels(turned, columns)
        values = (at(cells, heading.position) for _, cells in turned.rows for heading in across.headings)
        if any(looks_like_number(cell) or cell is UNCALCULATED for cell in values):  # not a mere guide to the columns
            return turned, across
    return grid, levels


def _by_letter_case(headings: Sequence[ColumnHeading], columns: Sequence[Column]) -> list[ColumnHeading]:
    symbols = [re.split(r"[\W_]", heading.text)[0] for heading in headings]
    small = {c.small_letter: c for c in columns if c.small_letter and c.small_letter.upper() in symbols}
    return [
        replace(heading, column=small[symbol], rank=len(small[symbol].ranks)) if symbol in small else heading
        for heading, symbol in zip(headings, symbols, strict=True)
    ]


def _preferred(headings: Sequence[ColumnHeading]) -> list[ColumnHeading]:
    """Those of the best spelling for each column."""
    best: dict[str, list[ColumnHeading]] = {}
    for heading in sorted(headings, key=lambda heading: (heading.factor is None, heading.rank)):
        equals = best.setdefault(heading.column.key, [])
        if not equals or (heading.rank == equals[0].rank and heading.factor):
            equals.append(heading)
    return sorted((heading for equals in best.values() for heading in equals), key=lambda heading: heading.position)


def _names_in_corner(grid: Grid, levels: Levels, columns: Sequence[Column]) -> list[ColumnHeading]:
    """Ships in columns are headed by their names, beside an empty corner or a word such as "Item"."""
    name = next((column for column in columns if column.key == "name"), None)
    if not grid.is_turned or not name or any(heading.column is name for heading in levels.headings):
        return []
    body = [cells for _, cells in grid.rows[levels.last + 1 :] if any(map(looks_like_number, cells))]
    above = range(min(heading.position for heading in levels.headings))
    named = [position for position in above if body and all(at(cells, position) is not None for cells in body)]
    return [ColumnHeading(name, position, name.key, 0, "") for position in named[:1]]


def _one_each(headings: Sequence[ColumnHeading], grid: Grid, number: int, findings: Findings) -> list[ColumnHeading]:
    """Of the same quantity in several units the metric one is read, since the others are likelier rounded."""
    chosen: dict[str, ColumnHeading] = {}
    for heading in sorted(headings, key=lambda heading: round(math.log10(heading.factor or 1), 9) % 1 != 0):
        first = chosen.setdefault(heading.column.key, heading)
        if first is heading:
            continue
        if first.factor == heading.factor:
            findings.error(
                f"{grid.place(number, heading.position)}: {quoted(heading.text)} and {quoted(first.text)} "
                f"both give the {heading.column.label}; keep one, or rename the one that means something else."
            )
        else:
            chosen[heading.column.key] = replace(first, twins=(*first.twins, heading))
    return sorted(chosen.values(), key=lambda heading: heading.position)


def _report_ignored(
    grid: Grid, texts: Sequence[Cell], headings: Sequence[ColumnHeading], columns: Sequence[Column], findings: Findings
) -> str:
    used, given = {heading.position for heading in headings}, {heading.column.key for heading in headings}
    absent = [column.key for column in columns if column.key not in given]
    names = []
    for position, cell in enumerate(texts):
        if position not in used and cell is not None:
            names.append(cell.reason.split(" (")[0] if isinstance(cell, Unreadable) else quoted(cell))
            if isinstance(cell, str) and (hint := suggestion(cell, absent)):
                findings.warn(f"{grid.path.name}: the column {names[-1]} was ignored.{hint}")
            else:
                findings.warn(f"{grid.path.name}: some columns are not used, and were ignored.", names[-1])
    if not names:
        return ""
    if len(names) == 1:
        return f" The column {names[0]} was ignored; if it gives this, rename it."
    return f" The columns {listed(names, most=20)} were ignored; if one of them gives this, rename it."


def _is_units_row(cells: Sequence[Cell], headings: Sequence[ColumnHeading]) -> bool:
    below = [(h.column.units, cells[h.position]) for h in headings if h.column.units and h.position < len(cells)]
    if any(looks_like_number(cell) for _, cell in below):
        return False
    # Where the headings give the units, it may hold nothing but its own name and dashes.
    said = [word for cell in cells if not is_missing(cell) for word in words(str(cell))]
    return said in (["unit"], ["units"]) or any(
        isinstance(cell, str) and units and units.factor(cell) for units, cell in below
    )


def _with_unit_from(heading: ColumnHeading, grid: Grid, row: Row, findings: Findings) -> ColumnHeading:
    number, cells = row
    unit = at(cells, heading.position)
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
    if heading.unit and not math.isclose(below.factor or 0, heading.factor or 0):
        findings.error(
            f"{grid.place(number, heading.position)}: the unit {quoted(unit)} contradicts the heading "
            f"{quoted(heading.text)}."
        )
        return heading
    return below
