"""Headings of one, two or three rows, such as "Msw (MN·m)" over "sag" and "hog"."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import permutations

from ship_database.reading.grid import Cell, Grid, at
from ship_database.reading.headings import Column, ColumnHeading, count_named, heading_of, headings_in, rate_headings
from ship_database.reading.quantities import is_missing, looks_like_number, words

_MOST_LEVELS = 3
_LAST_RESORT = 1000
"""Added to the rank of a heading whose group was not understood, so that it yields to one whose group was."""


@dataclass
class Levels:
    first: int
    last: int
    """Where in `grid.rows` the headings begin and end."""
    texts: list[Cell] = field(default_factory=list)
    """For each column, its levels as one heading."""
    headings: list[ColumnHeading] = field(default_factory=list)
    units_below: list[Cell] = field(default_factory=list)
    """Units that the lowest level gives to headings above it."""
    joined: int = 0
    """How many headings take their meaning from more than one level."""
    groups: dict[str, bool] = field(default_factory=dict)
    """Each upper heading, and whether it was understood."""

    @property
    def merit(self) -> tuple[int, int]:
        return count_named(self.headings), self.joined


def find_levels(grid: Grid, columns: Sequence[Column]) -> Levels:
    """The best row of headings, with the rows next to it if they tell more columns apart, or say more of them."""
    count, best = rate_headings(grid, columns)
    if not count:
        return Levels(0, 0)
    cells = grid.rows[best][1]
    single = Levels(best, best, list(cells), headings_in(cells, columns))
    found = [single]
    for size in range(2, _MOST_LEVELS + 1):
        for first in range(max(best - size + 1, 0), min(best, len(grid.rows) - size) + 1):
            others = [grid.rows[row][1] for row in range(first, first + size) if row != best]
            if not any(looks_like_number(cell) or str(cell).startswith("#") for row in others for cell in row):
                found.append(_stacked(grid, first, first + size - 1, columns))
    return max(found, key=lambda levels: levels.merit)


def _stacked(grid: Grid, first: int, last: int, columns: Sequence[Column]) -> Levels:
    rows, levels = [cells for _, cells in grid.rows[first : last + 1]], Levels(first, last)
    for position, (texts, is_own) in enumerate(_texts_by_column(rows)):
        unreadable = (cell for row in rows if not isinstance(cell := at(row, position), str | None))
        levels.texts.append(next(unreadable, " ".join(texts) or None))
        levels.units_below.append(None)
        above = _joined(texts[:-1], position, columns) if is_own else None
        if above and above.column.units and above.column.units.factor(texts[-1]):
            heading: ColumnHeading | None = above
            levels.units_below[-1] = texts[-1]
            texts = texts[:-1]
        else:
            heading = _joined(texts, position, columns)
        if heading and heading.factor:
            levels.joined += len(texts) > 1
            levels.groups |= dict.fromkeys(texts[:-1], True)
        elif above and above.factor and (len(texts[-1]) == 1 or (not above.column.units and len(texts[-1]) < 4)):
            heading = above  # a symbol below its name, such as D for the draught
        else:
            heading = _without_group(texts, position, columns, levels) or heading
        if heading:
            levels.headings.append(heading)
    return levels


def _texts_by_column(rows: Sequence[Sequence[Cell]]) -> Iterator[tuple[list[str], bool]]:
    """From the top down, and whether all stand in the column itself. A group runs on to the right until the next."""
    groups: list[str | None] = [None] * len(rows)
    for position in range(max(map(len, rows))):
        cells = (at(row, position) for row in rows)
        own = [cell if isinstance(cell, str) and words(cell) and not is_missing(cell) else None for cell in cells]
        highest = next((level for level, text in enumerate(own) if text), 0)
        texts = list(dict.fromkeys(filter(None, groups[:highest] + own[highest:])))
        yield texts, not any(groups[:highest])
        groups[highest:] = [text if text and text != texts[-1] else None for text in own[highest:]]


def _joined(texts: Sequence[str], position: int, columns: Sequence[Column]) -> ColumnHeading | None:
    found = (heading_of(" ".join(order), position, columns) for order in permutations(texts))
    best = min(filter(None, found), key=lambda heading: heading.factor is None, default=None)
    return best and replace(best, text=" ".join(texts))


def _without_group(texts: list[str], position: int, columns: Sequence[Column], levels: Levels) -> ColumnHeading | None:
    """A heading that stands by itself under a group such as "Main dimensions (ft)", which gives at most a unit."""
    for start in range(1, len(texts)):
        heading = _joined(texts[start:], position, columns)
        if heading is None or (heading.factor is None and start < len(texts) - 1):
            continue
        levels.joined += len(texts) - start > 1
        levels.groups |= dict.fromkeys(texts[start:-1], True)
        for group in reversed(texts[:start]):
            levels.groups.setdefault(group, False)
            unit = re.search(r"(?:[(\[]|,|\bin\b)([^(\[,]*)$", group)
            if unit and not heading.unit and heading.column.units and heading.column.units.factor(unit[1]):
                heading = replace(heading, unit=unit[1].strip(" )]"))
                levels.joined += 1
        return replace(heading, rank=heading.rank + _LAST_RESORT)
    return None
