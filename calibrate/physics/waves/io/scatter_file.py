"""Scatter diagrams from files: how often each significant wave height occurs with each period."""

import math
import re
from pathlib import Path

import numpy as np

from calibrate.physics.waves.io import scatter_words
from calibrate.physics.waves.io.labels import Edge, Label, class_middles, implied_edge, read_label
from calibrate.physics.waves.io.matrix import Axis, Entry
from calibrate.physics.waves.io.matrix_layout import read_matrix_grids
from calibrate.physics.waves.io.scatter_doubts import warn_if_unlike_a_sea
from calibrate.physics.waves.io.scatter_layouts import SeaStates, read_sea_states
from calibrate.physics.waves.scatter import CONVENTIONS, HS_RANGE, PERIOD_RANGE, PeriodKind, ScatterDiagram
from calibrate.physics.waves.sea import Sea
from ship_database.findings import Findings, InputError, quoted, suggestion
from ship_database.reading.files import Source, beside
from ship_database.reading.grid import Unreadable
from ship_database.reading.quantities import METRES, RATIO, Units, is_missing, read_quantity
from ship_database.reading.toml_file import validate

SECONDS = Units.of("s", ("s sec secs second seconds", 1.0))

_BUNDLED = Path(__file__).parents[1] / "data"
_NEVER_SEEN = (None, "-", "--", "–", "—", ".", "·")
_LARGEST_OCCURRENCE = 1e15
_MOST_CLASSES = 200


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
    """Only a bundled diagram has a `name`."""
    grids, source = read_matrix_grids(path, findings)
    states = read_sea_states(grids, findings)
    if states is None:
        raise InputError(
            f'{path}: no scatter diagram was found; expected a row that starts with "Hs (m) / Tz (s)", or Tp or T0m1, '
            "and goes on with the periods, and below it a row for each wave height. Or a list with the columns "
            "hs_m, tz_s and count."
        )
    labels = [
        _labels(states, states.heights, "wave height", METRES, findings),
        _labels(states, states.periods, "period", SECONDS, findings),
    ]
    edges = _edges(states, labels, findings)
    heights, periods = (_middles(states, axis == 0, labels[axis], edges[axis], findings) for axis in (0, 1))
    values = [_occurrence(states, entry, findings) for *_, entry in states.occurrences]
    kind = _period_kind(states, period, findings)
    findings.raise_errors()

    hs_m, periods_s = (sorted(set(middles)) if states.is_list else middles for middles in (heights, periods))
    if not 0 < max(len(hs_m), len(periods_s)) <= _MOST_CLASSES:
        raise InputError(
            f"{path}: there are {len(hs_m)} wave heights and {len(periods_s)} periods; expected 1 to {_MOST_CLASSES} "
            "classes of each."
        )
    table = np.zeros((len(hs_m), len(periods_s)))
    for (row, column, entry), value in zip(states.occurrences, values, strict=True):
        cell = hs_m.index(heights[row]), periods_s.index(periods[column])
        if states.is_list and table[cell]:
            findings.warn(f"{path.name}: sea states that are listed again were added together.", f"row {entry.row}")
        table[cell] += value
    data = {"name": name or path.name[:200], "period": kind, "hs_m": hs_m, "periods_s": periods_s}
    diagram = validate(data | {"occurrences": table.tolist()}, ScatterDiagram, str(path))
    if scatter_words.names_largest_wave(states.heights.caption):
        findings.warn(
            f"{path.name}: the heading names the largest wave, but the heights were taken as significant ones, "
            "which are little more than half as high."
        )
    if not name:
        first = [str(entry.cell) for entry in states.heights.labels[0]]
        warn_if_unlike_a_sea(diagram, " ".join([states.heights.caption, *states.titles, *first]), findings)
    return diagram, source


def _edges(states: SeaStates, labels: list[list[Label]], findings: Findings) -> list[Edge | None]:
    """Which limit of its class each height and each period is, where it is a single number and not the middle."""
    captions = states.heights.caption, states.periods.caption
    stated = [scatter_words.stated_edge(captions[axis], states.titles, axis == 0) for axis in (0, 1)]
    edges = [edge or implied_edge(own) for edge, own in zip(stated, labels, strict=True)]
    for axis, name in enumerate(("wave height", "period")):
        numbers = sorted({label.low for label in labels[axis] if label.is_number})
        if len(numbers) < 2:
            continue
        reason = "as the file says" if stated[axis] else "as the first or last label implies"
        steps_from_zero = numbers[0] / (numbers[1] - numbers[0])
        says_middle = re.search(r"(?i)\b(mid|cent(re|er|ral)\b)", " ".join([captions[axis], *states.titles]))
        may_be_limits = math.isclose(steps_from_zero, round(steps_from_zero)) and not says_middle
        if not edges[axis] and may_be_limits:
            edges[axis], reason = edges[1 - axis], "like those of the other axis"
        if edges[axis]:
            findings.warn(
                f"{states.grid.path.name}: each {name} was taken as the {edges[axis]} limit of its class, {reason}; "
                "the middles were used."
            )
        elif axis == 0 and may_be_limits and len(numbers) > 3:
            findings.warn(
                f"{states.grid.path.name}: the wave heights {numbers[0]:g}, {numbers[1]:g}, {numbers[2]:g} ... were "
                "taken as the middles of their classes, but look like upper limits, which would give a lower moment, "
                'or lower ones. Write "upper limit", "lower limit" or "middle" after Hs in the heading.'
            )
    return edges


def _middles(
    states: SeaStates, is_height: bool, labels: list[Label], edge: Edge | None, findings: Findings
) -> list[float]:
    """The middle of each class of one axis, in m or s."""
    axis, grid = states.heights if is_height else states.periods, states.grid
    name, units, (low, high) = ("wave height", METRES, HS_RANGE) if is_height else ("period", SECONDS, PERIOD_RANGE)
    try:
        middle_of = class_middles(labels, edge)
    except ValueError as error:
        findings.error(f"{grid.place()}: the classes of {name} {error}; expected each {name} in one class.")
        return []
    unit = next((label.unit for label in labels if label.unit), "")
    unit = unit or (scatter_words.height_unit(axis.caption, states.titles) if is_height else "s")
    middles = [middle_of[label] * (units.factor(label.unit or unit) or 1) for label in labels]
    for (entry, *_), middle in zip(axis.labels, middles, strict=False):
        if not low <= middle <= high:
            findings.error(
                f"{grid.place(entry.row, entry.column)}: the {name} is {quoted(entry.cell)}; "
                f"expected {low:g} to {high:g} {units.name}."
            )
    if is_height and len(open_tops := {label for label in labels if label.high == math.inf}) == 1:
        findings.warn(
            f"{grid.path.name}: the open class of the highest waves was taken at Hs = "
            f"{middles[labels.index(open_tops.pop())]:.4g} m. If it holds much higher storms, the moment is too low."
        )
    return middles


def _labels(states: SeaStates, axis: Axis, name: str, units: Units, findings: Findings) -> list[Label]:
    """Empty if any is refused."""
    labels = []
    for entries in axis.labels:
        label = read_label([entry.cell for entry in entries])
        if label and (not label.unit or units.factor(label.unit)):
            labels.append(label)
            continue
        entry = next((entry for entry in entries if not read_label([entry.cell])), entries[0])
        found = entry.cell.reason if isinstance(entry.cell, Unreadable) else quoted(entry.cell or "")
        findings.error(
            f"{states.grid.place(entry.row, entry.column)}: the {name} is {found}; expected a number in {units.name}, "
            'or a class such as "4 to 5" (Excel turns 4-5 into a date).'
        )
    return labels if len(labels) == len(axis.labels) else []


def _occurrence(states: SeaStates, entry: Entry, findings: Findings) -> float:
    cell, name, share = entry.cell, states.grid.path.name, 1.0
    if cell in _NEVER_SEEN:
        return 0.0
    if is_missing(cell):
        findings.warn(f"{name}: occurrences that are not known were taken as 0.", quoted(cell))
        return 0.0
    if isinstance(cell, str) and cell.startswith("<"):
        findings.warn(f"{name}: occurrences below a limit were taken as half of it; they may govern.", quoted(cell))
        cell, share = cell[1:].strip(), 0.5
    try:
        value = read_quantity(cell, RATIO, mark=states.mark, largest=_LARGEST_OCCURRENCE).value
        if not 0 <= value <= _LARGEST_OCCURRENCE:
            raise ValueError(f"{quoted(cell)}; expected 0 to {_LARGEST_OCCURRENCE:g}")
    except ValueError as error:
        findings.error(f"{states.grid.place(entry.row, entry.column)}: the occurrence is {error}.")
        return 0.0
    return share * value


def _period_kind(states: SeaStates, setting: PeriodKind | None, findings: Findings) -> PeriodKind | None:
    """From the heading, or else from a title. Tp is 1.4 Tz, so it is never guessed."""
    heading, (row, column, corner) = states.periods.caption, states.corner
    place, title = states.grid.place(row, column), " ".join(states.titles)
    kinds = scatter_words.period_kinds(heading)
    if not kinds and not scatter_words.names_unclear_period(heading):
        kinds = scatter_words.period_kinds(" ".join(re.findall(r"(?i)columns?:? (?:are )?(\S+)", title)))
        if not kinds and len(kinds := scatter_words.period_kinds(title)) == 1 and not setting:
            findings.warn(
                f"{states.grid.path.name}: the heading does not name the period, so it was taken as "
                f"{min(kinds).title()}, which a title mentions. If that is wrong, name it in the heading."
            )
    stated = kinds.pop() if len(kinds) == 1 else None
    if stated and setting and stated != setting:
        findings.error(f'{place}: the file gives {stated.title()}, but scatter_period is "{setting}".')
    if not (stated or setting):
        findings.error(
            f"{place}: {quoted(corner)} does not say which period the diagram has; expected "
            '"Hs (m) / Tz (s)", or the same with Tp, T0m1 (Te) or Tm01, or the setting scatter_period.'
        )
    return stated or setting
