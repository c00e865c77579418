"""Members that take up the same room, and so count twice, and stiffeners that stand outside the hull."""

from itertools import count, pairwise

import numpy as np

from ship_database.findings import Findings
from ship_database.sections.geometry import TOUCH_M, Array, Line, Network, written
from ship_database.sections.model import Section

_WIDEST_NEAR_MISS_M = 0.1
"""Parallel plates further apart than this may be a narrow cell."""
_SHORTEST_OVERLAP = 10
"""In thicknesses. Plates that meet at an angle overlap by less."""
_CHORDS_IN_ARC = 12


def warn_of_clashes(section: Section, network: Network, findings: Findings) -> None:
    _warn_of_doubled_plates(section, network.lines, findings)
    if section.stiffeners:
        _warn_of_webs_in_plates(section, network, findings)
        _warn_of_crowding(section, network, findings)
        _warn_of_direction(section, network, findings)


def _profile_sizes_m(section: Section, network: Network, size: str) -> Array:
    sizes: Array = np.array([getattr(run.profile, size) / 1000 for run in section.stiffeners])[network.feet.row]
    return sizes


def _first_of_each_run(network: Network, chosen: Array) -> Array:
    feet = np.flatnonzero(chosen)
    first: Array = feet[np.unique(network.feet.row[feet], return_index=True)[1]]
    return first


def _stiffener_name(section: Section, network: Network, foot: int) -> str:
    return f"{section.stiffeners[network.feet.row[foot]].part} at {written(network.feet.point[foot])}"


def _warn_of_doubled_plates(section: Section, lines: list[Line], findings: Findings) -> None:
    """Those whose mid-lines coincide were refused; these miss each other by a few thicknesses."""
    thickness = np.array([section.plates[line.row].thickness_mm / 1000 for line in lines])
    points = np.array([[line.point(line.length * share) for share in np.linspace(0, 1, 5)] for line in lines])
    places = np.stack([points.real, points.imag], axis=-1)
    low, high = places.min(axis=1) - _WIDEST_NEAR_MISS_M, places.max(axis=1)
    for number, line in enumerate(lines[: len(section.plates)]):
        is_near = ((low <= high[number]) & (low[number] <= high)).all(axis=1)
        for other in number + 1 + np.flatnonzero(is_near[number + 1 :]):
            mean = (thickness[number] + thickness[other]) / 2
            first, last = line.nearest(points[other, [0, -1]])[0]
            if abs(last - first) < _SHORTEST_OVERLAP * mean:
                continue
            probes = np.array([line.point(place) for place in np.linspace(first, last, 5)])
            if lines[other].nearest(probes)[1].max() > min(4 * mean, _WIDEST_NEAR_MISS_M):
                continue
            if lines[other].row == line.row:
                findings.warn(
                    "Some plates lie just off the centreline, so they were mirrored and count twice. "
                    "A plate on the centreline needs y = 0.",
                    f"{section.plates[line.row].part} at {written(probes[2])}",
                )
            else:
                findings.warn(
                    "Some plates overlap, or lie almost on one another, and both count. Remove any duplicate.",
                    f"{section.plates[line.row].part} and {section.plates[lines[other].row].part} "
                    f"at {written(probes[2])}",
                )


def _warn_of_webs_in_plates(section: Section, network: Network, findings: Findings) -> None:
    feet = network.feet
    height, web = (_profile_sizes_m(section, network, size) for size in ("web_height", "web_thickness"))
    probes = feet.point + feet.towards * height * np.array([[0.2], [0.6]])
    for line in network.lines:
        plate = section.plates[line.row]
        is_inside = np.maximum(*line.nearest(probes)[1]) < (plate.thickness_mm / 1000 + web) / 2
        for foot in _first_of_each_run(network, is_inside):
            findings.warn(
                "The webs of some stiffeners lie inside a plate, so that steel counts twice and overstates the "
                "section. Leave out the stiffener at each such joint.",
                f"{_stiffener_name(section, network, foot)} (in {plate.part})",
            )


def _warn_of_crowding(section: Section, network: Network, findings: Findings) -> None:
    feet = network.feet
    room = np.maximum(
        _profile_sizes_m(section, network, "flange_width"), _profile_sizes_m(section, network, "web_height") / 3
    )
    # Neighbours are near each other along any direction, and no plating is likely to be square to this one.
    place = (feet.point * np.exp(1j)).real
    order, is_crowded = np.argsort(place), np.zeros(len(place), bool)
    for lag in count(1):
        one, other = order[:-lag], order[lag:]
        if not (place[other] - place[one] < room[one]).any():
            break
        is_alongside = (feet.towards[one] / feet.towards[other]).real > 0.9
        is_close = np.abs(feet.point[one] - feet.point[other]) < np.minimum(room[one], room[other])
        is_crowded[np.minimum(one, other)[is_alongside & is_close]] = True
        if is_crowded.all() or lag > 100:
            break
    for foot in _first_of_each_run(network, is_crowded):
        findings.warn(
            "Some stiffeners stand so close that they almost coincide, and all of them count. Check count, look for "
            "a duplicate, and give y = 0 to one on the centreline.",
            _stiffener_name(section, network, foot),
        )
    for run in section.stiffeners if section.symmetric else ():
        if min(run.start[0], run.end[0]) < -TOUCH_M and max(run.start[0], run.end[0]) > TOUCH_M:
            findings.warn(
                "Some stiffeners run across the centreline of a symmetric section, so their mirror images stand "
                "among them and count twice. Give one half only.",
                run.part,
            )


def _clear_distances(network: Network) -> Array:
    """From each stiffener's foot, along its web, to the next plate; infinite where there is none."""
    feet = network.feet
    clear = np.full(len(feet.row), np.inf)
    for number, line in enumerate(network.lines):
        places = np.linspace(0, line.length, _CHORDS_IN_ARC + 1 if line.turn else 2)
        for ends in pairwise(map(line.point, places)):
            first, last = ((end - feet.point) / feet.towards for end in ends)
            rise = last.imag - first.imag
            crosses = (np.minimum(first.imag, last.imag) <= TOUCH_M) & (np.maximum(first.imag, last.imag) >= -TOUCH_M)
            crosses &= (np.abs(rise) > 2 * TOUCH_M) & (feet.line != number)
            distance = (first - (last - first) * np.clip(first.imag / np.where(crosses, rise, 1), -1, 0)).real
            clear = np.where(crosses & (distance > 5 * TOUCH_M), np.minimum(clear, distance), clear)
    return clear


def _warn_of_direction(section: Section, network: Network, findings: Findings) -> None:
    feet, clear = network.feet, _clear_distances(network)
    for foot in _first_of_each_run(network, clear < _profile_sizes_m(section, network, "web_height") - TOUCH_M):
        findings.warn(
            "The webs of some stiffeners pass through another plate. Check their height and towards.",
            _stiffener_name(section, network, foot),
        )

    points = np.array([line.point(line.length * share) for line in network.lines for share in (0, 0.5, 1)])
    breadth, height = np.ptp(points.real), np.ptp(points.imag)
    is_at_side = np.minimum(points.real - points.real.min(), points.real.max() - points.real) < 0.02 * breadth
    is_high = feet.point.imag >= points.imag[is_at_side].max() - 0.02 * height
    is_upward = feet.towards.imag > 0.5
    # A ship with smooth tanks has no stiffener inside them, and carries her deck's on top.
    has_smooth_tanks = not (np.isfinite(clear) & (clear > min(breadth, height) / 2)).any()
    is_on_coaming = is_high & ~is_upward & (feet.point.imag > points.imag[is_at_side].max() + TOUCH_M)
    is_appendage = np.array([_is_appendage(run.part, run.count) for run in section.stiffeners])[feet.row]
    may_be_outside = is_appendage | is_on_coaming | (is_upward & (has_smooth_tanks | ~is_high))
    for foot in _first_of_each_run(network, np.isinf(clear) & ~may_be_outside):
        findings.warn(
            "Some stiffeners point out of the hull, which adds to its inertia. Unless they do stand outside, "
            "reverse towards: it is the direction of the web, from the plate.",
            _stiffener_name(section, network, foot),
        )


def _is_appendage(part: str, stiffeners: int) -> bool:
    return stiffeners == 1 and any(word in part.casefold() for word in ("keel", "fender", "rubbing"))
