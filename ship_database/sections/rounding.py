"""Coordinates typed to a centimetre cannot lie exactly on a slope or an arc, so they are moved onto it.

Level and upright plates need none of this: a point on one repeats its number, and a gap there is a slip.
"""

from dataclasses import replace

import numpy as np

from ship_database.sections.checks import plate_fault
from ship_database.sections.geometry import TOUCH_M, Array, Line, line_of, pair_of
from ship_database.sections.model import Plate, Point, Stiffeners

_ROUNDING_M = 0.0145
"""A point and the plate that it lies on may each be half a centimetre off, both ways."""


def fitted_plates(plates: tuple[Plate, ...]) -> tuple[Plate, ...]:
    """With ends moved onto the slopes that they meet, and each arc's centre equally far from its ends."""
    plates = tuple(map(_recentred, plates))
    if any(map(plate_fault, plates)):
        return plates
    ends = np.array([complex(*end) for plate in plates for end in (plate.start, plate.end)])
    is_typed = np.array([_is_rounded(pair_of(end)) for end in ends])
    # A slope may itself move, when it ends on another.
    for _ in range(2):
        moved = np.where(is_typed, _on_slopes(ends, [line_of(plate) for plate in plates], are_ends=True), ends)
        fitted = tuple(
            plate
            if (new == old).all()
            else _with_centre_fitted(replace(plate, start=pair_of(new[0]), end=pair_of(new[1])))
            for plate, old, new in zip(plates, ends.reshape(-1, 2), moved.reshape(-1, 2), strict=True)
        )
        if fitted == plates or any(map(plate_fault, fitted)):
            break
        plates, ends = fitted, moved
    return plates


def fitted_stiffeners(run: Stiffeners, lines: list[Line]) -> list[Stiffeners]:
    """The run on its plating; as single stiffeners, where rounded seams have put kinks in that plating."""
    if not (_is_rounded(run.start) and _is_rounded(run.end)):
        return [run]
    typed = np.array([complex(*run.start), complex(*run.end)])
    start, end = _on_slopes(typed, lines)
    if (start, end) != tuple(typed):
        run = replace(run, start=pair_of(start), end=pair_of(end))
    even = np.linspace(start, end, run.count)
    feet = _on_slopes(even, lines) if run.count > 2 else even
    if (feet == even).all():
        return [run]
    return [replace(run, start=pair_of(foot), end=pair_of(foot), count=1) for foot in feet]


def _is_rounded(point: Point) -> bool:
    return all(abs(coordinate - round(coordinate, 2)) < 1e-9 for coordinate in point)


def _recentred(plate: Plate) -> Plate:
    if plate.centre is None or not all(map(_is_rounded, (plate.start, plate.end, plate.centre))):
        return plate
    radii = [abs(complex(*end) - complex(*plate.centre)) for end in (plate.start, plate.end)]
    return _with_centre_fitted(plate) if TOUCH_M < abs(radii[0] - radii[1]) <= 2 * _ROUNDING_M else plate


def _with_centre_fitted(plate: Plate) -> Plate:
    if plate.centre is None or plate.start == plate.end:
        return plate
    middle, chord = (complex(*plate.start) + complex(*plate.end)) / 2, complex(*plate.end) - complex(*plate.start)
    return replace(plate, centre=pair_of(middle + 1j * chord * ((complex(*plate.centre) - middle) / chord).imag))


def _on_slopes(points: Array, lines: list[Line], are_ends: bool = False) -> Array:
    """A point on a plate stays. For the ends of plates, only what lies between another plate's ends counts."""
    moved, least = points.copy(), np.full(len(points), _ROUNDING_M)
    stays = np.zeros(len(points), bool)
    for line in lines:
        along, distance = line.nearest(points)
        is_beside = (along > _ROUNDING_M) & (along < line.length - _ROUNDING_M) if are_ends else True
        stays |= is_beside & (distance <= TOUCH_M)
        chord = line.end - line.start
        if line.turn or (chord.real and chord.imag):
            for point in np.flatnonzero(is_beside & (distance < least)):
                moved[point], least[point] = line.point(along[point]), distance[point]
    return np.where(stays, points, moved)
