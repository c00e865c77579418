"""The cells of a scatter diagram, from a matrix either way round or from a list of sea states."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from calibrate.physics.waves.io.labels import is_label, read_label
from calibrate.physics.waves.io.matrix import Axis, Entry, Matrix, cell_at, is_summary, read_matrix
from calibrate.physics.waves.io.matrix_layout import Layout, find_matrix, row_texts
from calibrate.physics.waves.io.scatter_words import (
    NO_SHARE,
    OCCURRENCE,
    height_at,
    names_largest_wave,
    names_unclear_period,
    period_at,
    period_kinds,
    plain,
    split_corner,
)
from calibrate.physics.waves.scatter import is_too_steep
from ship_database.findings import Findings, InputError, quoted
from ship_database.reading.grid import HEADER_ROWS, Cell, Grid
from ship_database.reading.quantities import decimal_mark, looks_like_number

_MOST_CLASSES = 200


@dataclass(frozen=True)
class SeaStates:
    grid: Grid
    corner: Entry
    heights: Axis
    periods: Axis
    occurrences: list[tuple[int, int, Entry]]
    """Each with the index of its height and of its period."""
    titles: list[str]
    mark: str | None
    is_list: bool = False


@dataclass(frozen=True)
class _List:
    grid: Grid
    header: int
    heights: list[int]
    periods: list[int]
    occurrences: list[int]


def read_sea_states(grids: Sequence[Grid], findings: Findings) -> SeaStates | None:
    """From the first sheet whose table names the wave height, or else the first with a matrix."""
    found = [layout for grid in grids if (layout := _find(grid))]
    named = [layout for layout in found if isinstance(layout, _List) or height_at(layout.text) is not None]
    if not found:
        return None
    layout, *others = named or found
    for other in others:
        name, sheet = layout.grid.path.name, layout.grid.sheet
        findings.warn(f"{name}: only the sheet {sheet} was read; others were ignored.", other.grid.sheet)
    return _from_list(layout, findings) if isinstance(layout, _List) else _from_matrix(layout, findings)


def _find(grid: Grid) -> Layout | _List | None:
    listed, matrix = _find_list(grid), find_matrix(grid)
    return listed if listed and (listed.occurrences or not matrix) else matrix


def _from_matrix(layout: Layout, findings: Findings) -> SeaStates:
    matrix = read_matrix(layout, findings)
    findings.raise_errors()
    if max(sizes := (len(matrix.down.labels), len(matrix.across.labels))) > _MOST_CLASSES or not min(sizes):
        raise InputError(
            f"{layout.grid.place()}: the diagram has {sizes[0]} rows and {sizes[1]} columns; "
            f"expected 1 to {_MOST_CLASSES} of each. If the sheet holds several diagrams, keep one."
        )
    said, seen = _do_heights_run_down(matrix), _are_heights_seen_down(matrix)
    heights_run_down = next(answer for answer in (seen, said, True) if answer is not None)
    if heights_run_down != said and (said is not None or not seen):
        reason = "The headings do not say" if said is None else "The headings suggest otherwise, but no sea is so steep"
        findings.warn(
            f"{layout.grid.path.name}: wave heights were taken to run {'down' if heights_run_down else 'across'}. "
            f"{reason}."
        )
    if not heights_run_down:
        matrix = matrix.transposed()
    about_heights, about_periods = _captions(matrix)
    return SeaStates(
        layout.grid,
        matrix.corner,
        Axis(matrix.down.labels, about_heights),
        Axis(matrix.across.labels, about_periods),
        [(row, column, entry) for row, line in enumerate(matrix.values) for column, entry in enumerate(line)],
        matrix.titles,
        matrix.mark,
    )


def _captions(matrix: Matrix) -> tuple[str, str]:
    """What is said of the heights, which run down, and of the periods. The corner has the last word."""
    heights, periods = split_corner(matrix.corner_text)
    is_period_named = bool(period_kinds(periods)) or names_unclear_period(periods)
    for axis in (matrix.down, matrix.across):
        if height_at(axis.caption) is None and period_at(axis.caption) is None:
            unit_or_limit = " ".join(re.findall(r"(?i)^\W*\w+\W*$|\w+ (?:limit|edge|bound)\w*", axis.caption))
            more = (unit_or_limit, "") if axis is matrix.down else ("", unit_or_limit)
        else:
            more = split_corner(axis.caption)
        heights += f" {more[0]}"
        if not (is_period_named and period_kinds(more[1])):
            periods += f" {more[1]}"
    # A label such as "Tp = 5" names the period too.
    named = [str(cell) for *_, cell in matrix.across.labels[0] if period_at(str(cell)) is not None]
    return heights, " ".join([periods, *(re.sub("[<>≤≥]", " ", text) for text in named)])


def _do_heights_run_down(matrix: Matrix) -> bool | None:
    """By the words. A corner that names both names the rows first."""
    texts = [(matrix.down.caption, True), (matrix.across.caption, False), (matrix.corner_text, True)]
    places = [(height_at(text), period_at(text), is_down) for text, is_down in texts]
    corner_height, corner_period, _ = places[-1]
    if corner_height is not None and corner_period is not None:
        return corner_height < corner_period
    # Alone in the corner, the period's name may head the row of periods as well as a column of them.
    for height, period, is_down in places if corner_period is None else places[:2]:
        if (height is None) != (period is None):
            return is_down == (period is None)
    return True if any("rows h" in plain(title) for title in matrix.titles) else None


def _are_heights_seen_down(matrix: Matrix) -> bool | None:
    """By the numbers: taken the wrong way round, most of a sea's states are steeper than waves can be."""

    def sizes(axis: Axis) -> list[float]:
        labels = [read_label([entry.cell for entry in label]) for label in axis.labels]
        return [max(filter(math.isfinite, (0, *label[:2]))) if label else 0 for label in labels]

    down, across = sizes(matrix.down), sizes(matrix.across)
    states = [
        (down[row], across[column], _weight(entry.cell))
        for row, line in enumerate(matrix.values)
        for column, entry in enumerate(line)
    ]
    total = sum(weight for *_, weight in states)
    as_written = sum(weight for side, top, weight in states if is_too_steep(side, top))
    turned = sum(weight for side, top, weight in states if is_too_steep(top, side))
    text = " ".join([matrix.corner_text, matrix.down.caption, matrix.across.caption, *matrix.titles])
    is_in_metres = not re.search(r"(?<![a-z])(ft|feet|cm|mm)(?![a-z])", plain(text))
    if is_in_metres and min(as_written, turned) < 0.05 * total and max(as_written, turned) > 0.6 * total:
        return as_written < turned
    return None


def _weight(cell: Cell) -> float:
    label = read_label([cell.rstrip("% ") if isinstance(cell, str) else cell])
    return label.low if label and label.is_number else 0.0


def _find_list(grid: Grid) -> _List | None:
    for index, (_, cells) in enumerate(grid.rows[:HEADER_ROWS]):
        if any(map(looks_like_number, cells)):
            continue
        texts = {column: cell for column, cell in enumerate(cells) if isinstance(cell, str) and len(cell) < 60}
        heights = [column for column, text in texts.items() if height_at(text) is not None and period_at(text) is None]
        periods = [column for column, text in texts.items() if period_at(text) is not None and height_at(text) is None]
        counts = [column for column, text in texts.items() if OCCURRENCE.search(plain(text)) or "%" in text]
        # Two columns are the limits of a class only if they give the same quantity.
        if names_largest_wave(" ".join(texts[column] for column in heights)):
            heights = [column for column in heights if not names_largest_wave(texts[column])] or heights
        kinds = [kind for column in periods if (kind := period_kinds(texts[column]))]
        periods = [column for column in periods if not kinds or period_kinds(texts[column]) <= kinds[0]]
        counts = [column for column in counts if not NO_SHARE.search(plain(texts[column]))] or counts
        below = [row for _, row in grid.rows[index + 1 : index + 5] if any(map(is_label, row))]
        is_filled = all(
            any(is_label(cell_at(row, column)) for row in below for column in columns) for columns in (heights, periods)
        )
        # Below a heading on two levels come the periods of a matrix, with nothing under the height.
        is_matrix = bool(below) and cell_at(below[0], heights[0] if heights else 0) is None and len(below[0]) > 3
        if is_filled and not is_matrix and len(below[0]) <= len(cells):
            return _List(grid, index, heights, periods, [c for c in counts if c not in heights + periods])
    return None


def _from_list(found: _List, findings: Findings) -> SeaStates:
    grid = found.grid
    (number, headings), body = grid.rows[found.header], grid.rows[found.header + 1 :]
    if not found.occurrences:
        raise InputError(f'{grid.place(number)}: no column says how often each sea state occurs; expected "count".')
    units = body.pop(0)[1] if body and not any(map(is_label, body[0][1])) else []
    # Of a running number and a count, the count stands after the sea state.
    counted = next((column for column in found.occurrences if column > found.heights[0]), found.occurrences[0])
    used = [*found.heights, *found.periods, counted]
    for column, heading in enumerate(headings):
        if heading is not None and column not in used:
            findings.warn(
                f"{grid.path.name}: some columns are not used. Rows that differ only in them were added together.",
                quoted(heading),
            )
    rows = []
    for row, cells in body:
        if list(cells) == list(headings) or any(is_summary(cell_at(cells, column)) for column in (0, *used[:-1])):
            continue
        if not any(is_label(cell_at(cells, column)) for column in used):
            findings.warn(f"{grid.path.name}: rows of text were taken for notes, and ignored.", f"row {row}")
        elif grid.delimiter and not len(cells) <= len(headings) <= grid.widths[row]:
            findings.error(
                f"{grid.place(row)}: the row has {grid.widths[row]} values, but there are {len(headings)} headings."
            )
        else:
            rows.append((row, cells))

    def axis(columns: list[int]) -> Axis:
        texts = [str(cell_at(cells, column) or "") for cells in (headings, units) for column in columns]
        labels = [tuple(Entry(row, column, cell_at(cells, column)) for column in columns) for row, cells in rows]
        return Axis(labels, " ".join(texts))

    return SeaStates(
        grid,
        Entry(number, found.periods[0], headings[found.periods[0]]),
        axis(found.heights),
        axis(found.periods),
        [(index, index, Entry(row, counted, cell_at(cells, counted))) for index, (row, cells) in enumerate(rows)],
        [*row_texts(grid.rows[: found.header]), str(headings[counted])],
        decimal_mark((cell_at(cells, column) for _, cells in rows for column in used), grid.delimiter),
        is_list=True,
    )
