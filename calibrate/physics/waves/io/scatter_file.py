"""Scatter diagrams from files: a row for each significant wave height, a column for each period."""

import re
from collections.abc import Sequence
from pathlib import Path

from calibrate.physics.waves.scatter import CONVENTIONS, HS_RANGE, PERIOD_RANGE, PeriodKind, ScatterDiagram
from calibrate.physics.waves.sea import Sea
from ship_database.findings import Findings, InputError, quoted, suggestion
from ship_database.reading.files import Source, beside
from ship_database.reading.grid import HEADER_ROWS, Cell, Grid
from ship_database.reading.quantities import (
    METRES,
    RATIO,
    Units,
    decimal_mark,
    looks_like_number,
    read_quantity,
    words,
)
from ship_database.reading.sheets import read_grids
from ship_database.reading.toml_file import validate

SECONDS = Units.of("s", ("s sec seconds", 1.0))

_BUNDLED = Path(__file__).parents[1] / "data"
_PERIOD_WORDS: dict[str, PeriodKind] = {"tz": "tz", "t02": "tz", "tm02": "tz", "tp": "tp", "t0m1": "t0m1"}
_HEIGHT = re.compile(r"(?i)[#\s]*(hs|hm0|significant wave height)(?![a-z0-9])")
_NEVER_SEEN = (None, "-", "–", "—")
_TOTAL = re.compile(r"(?i)(sums?|totals?|all)\b")


def load_scatter(sea: Sea, named_in: Path | None, findings: Findings) -> tuple[ScatterDiagram, Source]:
    """The diagram that the sea names. A path is relative to the file `named_in`, or else to the working folder."""
    if sea.scatter in CONVENTIONS:
        return read_scatter(_BUNDLED / f"{sea.scatter}.csv", findings, sea.scatter_period, sea.scatter)
    path = beside(named_in, sea.scatter) if named_in else Path(sea.scatter)
    if not path.suffix and not re.search(r"[/\\]", sea.scatter):
        raise InputError(
            f"{f'{named_in}: ' if named_in else ''}the scatter diagram is {quoted(sea.scatter)}; expected "
            f"{', '.join(CONVENTIONS)} or the name of a file.{suggestion(sea.scatter, CONVENTIONS)}"
        )
    diagram, source = read_scatter(path, findings, sea.scatter_period)
    if sea.spreading is None or (sea.spectrum is None and sea.gamma is None):
        findings.warn(
            f"{path.name} has no conventions of its own. Where the settings give no spectrum or spreading, "
            "Pierson-Moskowitz and cos² were assumed."
        )
    return diagram, source


def read_scatter(
    path: Path, findings: Findings, period: PeriodKind | None = None, name: str = ""
) -> tuple[ScatterDiagram, Source]:
    grids, source = read_grids(path, findings)
    found = [(grid, header) for grid in grids if (header := _header(grid)) is not None]
    if not found:
        raise InputError(
            f'{path}: no scatter diagram was found; expected a row that starts with "Hs (m) / Tz (s)", or Tp or T0m1, '
            "and goes on with the periods, and below it a row for each wave height. Heights must run down, not across."
        )
    grid, header = found[0]
    for other, _ in found[1:]:
        findings.warn(f"{path.name}: only the sheet {grid.sheet} was read; others were ignored.", other.sheet)
    header_number, headings = grid.rows[header]
    mark = decimal_mark((cell for _, cells in grid.rows[header:] for cell in cells), grid.delimiter)

    def number(row: int, column: int, cell: Cell, label: str, units: Units, limits: tuple[float, float]) -> float:
        try:
            value = read_quantity(cell if cell is not None else "", units, mark=mark, largest=limits[1]).value
            if not limits[0] <= value <= limits[1]:
                raise ValueError(f"{quoted(cell)}; expected {limits[0]:g} to {limits[1]:g} {units.name}".rstrip())
        except ValueError as error:
            findings.error(f"{grid.place(row, column)}: {label} is {error}.")
            return limits[0]
        return value

    def occurrence(row: int, column: int, cells: Sequence[Cell]) -> float:
        cell = cells[column] if column < len(cells) else None
        return 0.0 if cell in _NEVER_SEEN else number(row, column, cell, "the occurrence", RATIO, (0, 1e15))

    columns = [column for column in range(1, len(headings)) if not _is_total(headings[column])]
    periods = [
        number(header_number, column, headings[column], "the period", SECONDS, PERIOD_RANGE) for column in columns
    ]
    heights, occurrences = [], []
    for row, cells in grid.rows[header + 1 :]:
        if _is_total(cells[0]) or list(cells) == list(headings):
            continue
        if not any(map(looks_like_number, cells)):
            findings.warn(f"{path.name}: rows of text were taken for notes, and ignored.", f"row {row}")
            continue
        if len(cells) > len(headings):
            findings.error(
                f"{grid.place(row)}: the row has {len(cells)} values, but there are {len(headings)} headings."
            )
        heights.append(number(row, 0, cells[0], "the wave height", METRES, HS_RANGE))
        occurrences.append([occurrence(row, column, cells) for column in columns])
    if {METRES.factor(word) for word in words(str(headings[0]))} - {None, 1.0}:
        findings.error(f"{grid.place(header_number, 0)}: the heading is {quoted(headings[0])}; expected heights in m.")
    kind = _period_kind(grid, header, period, findings)
    findings.raise_errors()
    data = {"name": name or path.name[:200], "period": kind, "hs_m": heights, "periods_s": periods}
    diagram = validate(data | {"occurrences": occurrences}, ScatterDiagram, str(path))
    _warn_if_unlike_a_sea(diagram, findings)
    return diagram, source


def _header(grid: Grid) -> int | None:
    for index, (_, cells) in enumerate(grid.rows[:HEADER_ROWS]):
        if _HEIGHT.match(str(cells[0])) and any(map(looks_like_number, cells[1:])):
            return index
    return None


def _is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and _TOTAL.match(cell) is not None


def _period_kind(grid: Grid, header: int, setting: PeriodKind | None, findings: Findings) -> PeriodKind | None:
    """From the corner cell, or else from the text above. Tp is 1.4 Tz, so it is never guessed."""
    number, cells = grid.rows[header]
    corner = " ".join(words(str(cells[0])))
    above = " ".join(word for _, row in grid.rows[:header] for cell in row if cell for word in words(str(cell)))
    for text in (corner, " ".join(re.findall(r"columns? (?:are )?(\w+)", above)), re.sub(r"not \w+", "", above)):
        if kinds := {_PERIOD_WORDS[word] for word in text.split() if word in _PERIOD_WORDS}:
            break
    stated = kinds.pop() if len(kinds) == 1 else None
    if stated and setting and stated != setting:
        findings.error(f'{grid.place(number)}: the file gives {stated.title()}, but scatter_period is "{setting}".')
    if not (stated or setting):
        findings.error(
            f"{grid.place(number, 0)}: {quoted(cells[0])} does not say which period the columns are; expected "
            '"Hs (m) / Tz (s)", or the same with Tp or T0m1, or the setting scatter_period.'
        )
    return stated or setting


def _warn_if_unlike_a_sea(diagram: ScatterDiagram, findings: Findings) -> None:
    # No sea is steeper than Tz = 2.5 √Hs. Many such are the mark of swapped axes, or of heights in feet.
    steep = sum(
        probability
        for height, row in zip(diagram.hs_m, diagram.probabilities, strict=True)
        for period, probability in zip(diagram.periods_s, row, strict=True)
        if period < 2.5 * height**0.5
    )
    if steep > 0.05:
        findings.warn(
            f"{diagram.name}: {steep:.0%} of the sea states are steeper than waves can be. "
            "Check that the rows are heights in m and the columns periods in s."
        )
