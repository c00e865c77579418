"""A transfer function as a matrix of wave frequencies, or periods, by headings."""

import math
import re
from dataclasses import replace
from pathlib import Path

from calibrate.physics.waves.io.labels import read_label
from calibrate.physics.waves.io.matrix import Axis, Matrix, read_matrix
from calibrate.physics.waves.io.matrix_layout import Layout, find_matrix, read_matrix_grids
from calibrate.physics.waves.io.rao_table import (
    ANGLE,
    FREQUENCY,
    FREQUENCY_RANGE,
    MOMENT_PER_METRE,
    PERIOD_RANGE,
    RAO_COLUMNS,
    SPEED,
    SPEED_RANGE,
    RaoPoint,
)
from calibrate.physics.waves.io.scatter_words import plain
from ship_database.findings import Findings, InputError, quoted
from ship_database.hulls.reader import STATION_COLUMNS
from ship_database.reading.files import Source
from ship_database.reading.grid import HEADER_ROWS, Grid, Row, Unreadable
from ship_database.reading.headings import rate_headings
from ship_database.reading.quantities import read_quantity, with_plain_multipliers

_START, _END = r"(?<![^\W_])", r"(?![^\W_])"
_WAVE = re.compile(rf"{_START}(omega|freq\w*|periods?|[ωwft]|hz|rad[/_ ]s){_END}(?![ .·*]?m)")
_HEADING = re.compile(rf"{_START}(head(ing)?s?|dir(ection)?s?|angles?|beta|mu|[βμχθ]|deg(rees)?){_END}|°")
_WAVE_UNITS = {
    "rad/s": re.compile(rf"{_START}r(ad)?\s*(/|_|per|[.·])\s*s(ec)?{_END}"),
    "Hz": re.compile(rf"{_START}(hz|hertz){_END}"),
    "s": re.compile(rf"{_START}periods?{_END}|{_START}t\s*[(\[_]s|^s(ec)?$"),
}
_MOMENT_UNIT = re.compile(
    rf"{_START}(?P<unit>(?:[kmg]?n|tf?|tonne)[ .·⋅*-]?m\)?[\s_]*(?:/|per)[\s_]*m){_END}(?![\^/]?\d)"
)
_SCALED_UNIT = re.compile(rf"(?P<scale>\bx10+\W*)?{_MOMENT_UNIT.pattern}")
_SCALE = re.compile(rf"[x×*/]\s*(10\^?-?\d|1e[-+]?\d)|(10\s*\^?|1e)[-+]?\d+\W*{_MOMENT_UNIT.pattern}")
_PHASE = re.compile(r"(?i)\W*(phase|pha|ph|φ|ϕ)(\W|_|$)")
_SPEED = re.compile(
    rf"(?<![\d.,])(\d+(?:[.,]\d+)?)\s*(kn(?:ots?)?|kts?|m/s){_END}(?![ .·⋅*-]?m{_END})"
    r"|speed\s*[(\[](?P<unit>kn(?:ots?)?|kts?|m/s)[)\]]\W*(?P<value>\d+(?:[.,]\d+)?)"
)
_OTHER_QUANTITY = re.compile(r"horizontal|torsion\w*|shear|pitch|roll|hbm|wave height|double amplitude|real|imaginary")
_EXAMPLE = '"omega (rad/s) / heading (deg); VBM (kN·m/m)"'


def is_rao_matrix(path: Path) -> bool:
    grids, _ = read_matrix_grids(path, Findings())
    return bool(_layouts(grids)) and not any(map(_has_named_columns, grids))


def read_rao_matrix(path: Path, findings: Findings) -> tuple[list[RaoPoint], Source]:
    """Of a workbook, the first sheet that gives a moment's unit is read."""
    grids, source = read_matrix_grids(path, findings)
    layout, *others = sorted(_layouts(grids), key=lambda layout: not _MOMENT_UNIT.search(plain(layout.text)))
    for other in others:
        findings.warn(
            f"{path.name}: only the sheet {layout.grid.sheet} was read; others were ignored.", other.grid.sheet
        )
    matrix = read_matrix(layout, findings)
    findings.raise_errors()
    if not matrix.values:
        raise InputError(f"{path}: there are headings, but no numbers below them.")
    if _do_headings_run_down(matrix):
        matrix = matrix.transposed()
    if any(len(axis.labels[0]) > 1 for axis in (matrix.down, matrix.across)):
        findings.warn(f"{path.name}: of several rows or columns of labels, only the first was read.")
    labels = [str(entry.cell) for axis in (matrix.down, matrix.across) for entry in axis.labels[0]]
    written = [
        " ; ".join([matrix.corner_text, matrix.down.caption, matrix.across.caption, *labels]),
        " ; ".join([*matrix.titles, layout.grid.sheet or ""]),
    ]
    texts = [plain(text) for text in written]

    frequencies = _frequencies(matrix, texts, findings)
    angle = ANGLE.factors["rad"] if re.search(r"\brad(ians)?\b(?!\s*(/|per|[.·]s))", texts[0]) else 1.0
    headings = [angle * value for value in _numbers(matrix, matrix.across, "heading", (-360.1, 360.1), findings)]
    factor, speed = _moment_factor(matrix, written, findings), _speed(matrix, " ; ".join(texts), findings)
    points = []
    for frequency, line in zip(frequencies, matrix.values, strict=True):
        for direction, (row, column, cell) in zip(headings, line, strict=True):
            place = matrix.grid.place(row, column)
            try:
                moment = read_quantity(cell if cell is not None else "", MOMENT_PER_METRE, factor, matrix.mark).value
                if not 0 <= moment < math.inf:
                    raise ValueError(f"{quoted(cell)}; expected an amplitude of at least 0")
                points.append(RaoPoint(speed, direction, frequency, moment, place))
            except ValueError as error:
                findings.error(f"{place}: the moment is {error}.")
    findings.raise_errors()
    return [point for point in points if point.frequency > 0], source


def _has_named_columns(grid: Grid) -> bool:
    return max(rate_headings(grid, columns)[0] for columns in (RAO_COLUMNS, STATION_COLUMNS)) >= 3


def _layouts(grids: list[Grid]) -> list[Layout]:
    found = (layout for grid in grids if (layout := find_matrix(_without_phases(grid))))
    return [
        layout
        for layout in found
        if _WAVE.search(text := plain(layout.text)) and (_HEADING.search(text) or _MOMENT_UNIT.search(text))
    ]


def _without_phases(grid: Grid) -> Grid:
    """Columns of phases beside those of amplitudes are emptied, so that the others keep their addresses."""
    for _, cells in grid.rows[:HEADER_ROWS]:
        phases = {column for column, cell in enumerate(cells) if isinstance(cell, str) and _PHASE.match(cell)}
        if len(phases) > 1:
            rows: list[Row] = [
                (n, [None if at in phases else cell for at, cell in enumerate(row)]) for n, row in grid.rows
            ]
            return replace(grid, rows=rows)
    return grid


def _do_headings_run_down(matrix: Matrix) -> bool:
    """By the numbers, since headings span half a circle in round steps; or else by the words."""

    def spans_half_a_circle(axis: Axis) -> bool:
        values = [label.low for entries in axis.labels if (label := read_label([entries[0].cell]))]
        return bool(values) and max(values) - min(values) >= 90 and any(value % 90 == 0 for value in values)

    if (is_down := spans_half_a_circle(matrix.down)) != spans_half_a_circle(matrix.across):
        return is_down
    text = plain(f"{matrix.down.caption} {matrix.corner_text} {matrix.across.caption}")
    wave, heading = _WAVE.search(text), _HEADING.search(text)
    return bool(wave and heading and heading.start() < wave.start())


def _numbers(matrix: Matrix, axis: Axis, name: str, limits: tuple[float, float], findings: Findings) -> list[float]:
    numbers = []
    for entries in axis.labels:
        (row, column, cell), label = entries[0], read_label([entries[0].cell])
        if not (label and label.is_number and limits[0] <= label.low <= limits[1]):
            findings.error(
                f"{matrix.grid.place(row, column)}: the {name} is "
                f"{cell.reason if isinstance(cell, Unreadable) else quoted(cell or '')}; "
                f"expected a number from {limits[0]:.3g} to {limits[1]:.4g}."
            )
        numbers.append(label.low if label else limits[1])
    return numbers


def _frequencies(matrix: Matrix, texts: list[str], findings: Findings) -> list[float]:
    """In rad/s. Of two columns, such as frequency and period, the first is read."""
    place = matrix.grid.place(matrix.corner.row, matrix.corner.column)
    if re.search(rf"encounter|{_START}(omega|[ωw])_?e{_END}", texts[0]):
        findings.error(f"{place}: these are frequencies of encounter; expected those of the wave.")
    elif "encounter" in texts[1]:
        findings.warn(f"{matrix.grid.path.name} speaks of encounter, but its frequencies were taken as the wave's.")
    unit = None
    for text in texts:
        found = sorted((match.start(), name) for name, form in _WAVE_UNITS.items() if (match := form.search(text)))
        if found and (len(found) == 1 or len(matrix.down.labels[0]) > 1):
            unit = found[0][1]
        elif not found and re.search("omega|ω", text):
            unit = "rad/s"
        if unit or found:
            break
    if unit is None:
        raise InputError(
            f"{place}: {quoted(matrix.corner_text)} does not say whether the waves are given in rad/s, in Hz or by "
            f"period; expected a corner such as {_EXAMPLE}."
        )
    if unit == "s":
        periods = _numbers(matrix, matrix.down, "wave period", PERIOD_RANGE, findings)
        return [2 * math.pi / max(period, PERIOD_RANGE[0]) for period in periods]
    factor = FREQUENCY.factor(unit) or 1.0
    return [factor * value for value in _numbers(matrix, matrix.down, "wave frequency", FREQUENCY_RANGE, findings)]


def _moment_factor(matrix: Matrix, written: list[str], findings: Findings) -> float:
    """A multiplier counts only right before the unit. Elsewhere, authors use it for the unit and for the number."""
    texts = [plain(with_plain_multipliers(text)) for text in written]
    place = matrix.grid.place(matrix.corner.row, matrix.corner.column)
    found = next((matches for text in texts if (matches := list(_SCALED_UNIT.finditer(text)))), [])
    factors = {MOMENT_PER_METRE.factor(match[0]) for match in found}
    scales_elsewhere = len(_SCALE.findall(plain(" ".join(written)))) > sum(bool(match["scale"]) for match in found)
    if len(factors) != 1 or None in factors or scales_elsewhere:
        findings.error(
            f"{place}: neither the corner nor a title gives one unit for the moment; expected one per metre of "
            f"wave amplitude, as in {_EXAMPLE}, with any multiplier right before it, as in 10^3 kN·m/m."
        )
    if other := re.search(rf"\b({_OTHER_QUANTITY.pattern})\b(?! ship)", " ".join(texts)):
        findings.warn(
            f"{matrix.grid.path.name} mentions {quoted(other[1])}, but was taken as the amplitude of the vertical "
            "bending moment, per metre of wave amplitude."
        )
    return next(iter(factors), None) or 1.0


def _speed(matrix: Matrix, text: str, findings: Findings) -> float:
    """In m/s; zero unless the text gives one."""
    speeds = {
        float((match[1] or match["value"]).replace(",", ".")) * (SPEED.factor(match[2] or match["unit"]) or 1)
        for match in _SPEED.finditer(text)
    }
    if speeds and (max(speeds) - min(speeds) > 0.1 or max(speeds) > SPEED_RANGE[1]):
        findings.error(
            f"{matrix.grid.place()}: the text gives {' and '.join(f'{speed:.3g}' for speed in sorted(speeds))} m/s; "
            f"expected one speed of at most {SPEED_RANGE[1]:g} m/s. For several, use a table with a column of speeds."
        )
    if not speeds and re.search(r"(?<!zero )(?<!no )(?<!forward )speed|(?<!zero )forward speed|froude|\bfn\b", text):
        findings.warn(f'{matrix.grid.path.name}: no speed such as "12 kn" was found in the text, so zero was assumed.')
    return max(speeds, default=0.0)
