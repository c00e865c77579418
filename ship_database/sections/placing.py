"""Stiffeners placed on a named plate, by their first position and their spacing along it."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ship_database.findings import InputError, listed, quoted, suggestion
from ship_database.sections.file_format import MOST_IN_RUN, StiffenerEntry
from ship_database.sections.geometry import TOUCH_M, Line, line_of, pair_of, written
from ship_database.sections.model import Plate, Stiffeners

_SLACK_M = 0.015
"""By which rounded coordinates may miss a joint, or shorten the plating."""
_LEAST_SQUARENESS = 0.1


class _Foot(NamedTuple):
    line: Line
    point: complex
    left: complex
    """Square to the plating, as one goes along it."""


def placed_stiffeners(
    entry: StiffenerEntry, plates: Sequence[Plate], span_m: float | None, place: str
) -> list[Stiffeners]:
    """A run for each straight plate, and single stiffeners on arcs. `span_m` is the section's."""
    assert entry.on is not None and entry.first_m is not None
    strakes = _strakes(entry.on, plates, place)
    girth, spacing = sum(line.length for line in strakes), entry.spacing_m or 0
    count = entry.count or min(max(int((girth - entry.first_m) / spacing + 0.5), 1), MOST_IN_RUN)
    positions = entry.first_m + spacing * np.arange(count)
    if positions[-1] > girth + _SLACK_M:
        raise InputError(
            f"{place}: the last stiffener stands {positions[-1]:.4g} m along {quoted(entry.on)}; "
            f"expected at most its length of {girth:.4g} m."
        )
    feet = list(_feet(strakes, positions.tolist()))
    side = (complex(*entry.towards) / feet[0].left).real
    if abs(side) <= _LEAST_SQUARENESS * abs(complex(*entry.towards)):
        raise InputError(
            f"{place}: towards is {written(complex(*entry.towards))}, which is along {quoted(entry.on)}; "
            "expected a direction to one side of it."
        )
    sign = 1 if side > 0 else -1
    is_taken = np.zeros(count, bool)
    if entry.count is None:
        probes = np.array([[foot.point, foot.point + 5 * _SLACK_M * sign * foot.left] for foot in feet])
        for other in map(line_of, plates):
            is_taken |= (other.nearest(probes)[1] <= _SLACK_M).all(axis=1)

    runs = []
    for (is_left_out, line, _), numbers in groupby(
        range(count), lambda at: (is_taken[at], feet[at].line, at if feet[at].line.turn else 0)
    ):
        group, plate = [feet[at] for at in numbers], plates[line.row]
        if not is_left_out:
            runs.append(
                Stiffeners(
                    part=entry.part,
                    start=pair_of(group[0].point),
                    end=pair_of(group[-1].point),
                    count=len(group),
                    profile=entry.profile,
                    towards=pair_of(sign * group[0].left),
                    yield_mpa=entry.yield_mpa,
                    span_m=entry.span_m or (span_m if span_m and plate.framing == "transverse" else plate.span_m),
                    corrosion_mm=entry.corrosion_mm,
                    place=place,
                )
            )
    if not runs:
        raise InputError(f"{place}: every stiffener falls where another plate stands; expected at least one between.")
    return runs


def _strakes(part: str, plates: Sequence[Plate], place: str) -> list[Line]:
    """The plates of this name, in the file's order, each starting where the one before ends."""
    lines = [line_of(plate, row) for row, plate in enumerate(plates) if plate.part.casefold() == part.casefold()]
    if not lines:
        parts = list(dict.fromkeys(plate.part for plate in plates))
        raise InputError(
            f"{place}: on is {quoted(part)}; expected the part of a plate: {listed(parts)}.{suggestion(part, parts)}"
        )
    for before, line in pairwise(lines):
        if abs(line.start - before.end) > TOUCH_M:
            raise InputError(
                f"{place}: one plate of {quoted(part)} ends at {written(before.end)}, and the next starts at "
                f"{written(line.start)}; expected them to run on, in order. Give separate plates their own names."
            )
    return lines


def _feet(strakes: list[Line], positions: list[float]) -> Iterator[_Foot]:
    starts = np.cumsum([0, *(line.length for line in strakes[:-1])])
    for position in positions:
        number = int(np.searchsorted(starts, position, "right")) - 1
        line = strakes[number]
        along = min(position - float(starts[number]), line.length)
        yield _Foot(line, line.point(along), 1j * line.tangent(along))
