"""Whether a section's members make a structure."""

import cmath
import math
from collections import Counter, defaultdict
from itertools import combinations, pairwise

import numpy as np

from ship_database.findings import Findings, listed
from ship_database.sections.geometry import TOUCH_M, Array, Edge, Network, network_of, written
from ship_database.sections.model import Member, Plate, Section, Stiffeners

_LEAST_WEB_ANGLE = 30


def check_section(section: Section, file: str, findings: Findings) -> None:
    """Faults go to `findings`."""
    faults = [
        *((plate, plate_fault(plate)) for plate in section.plates),
        *((run, _run_fault(run)) for run in section.stiffeners),
    ]
    findings.error(*(f"{member.place}: {fault}." for member, fault in faults if fault))
    _check_corrosion(section, file, findings)
    unsound = {id(member) for member, fault in faults if fault}
    sound = Section(
        plates=tuple(plate for plate in section.plates if id(plate) not in unsound),
        stiffeners=tuple(run for run in section.stiffeners if id(run) not in unsound),
        symmetric=section.symmetric,
    )
    if sound.plates:
        network = network_of(sound)
        _check_overlaps(sound, network, findings)
        _check_feet(sound, network, findings)
        if len(sound.plates) == len(section.plates):
            _check_outline(sound, network, file, findings)
            _check_joined(sound, network, findings)


def plate_fault(plate: Plate) -> str | None:
    start, end = complex(*plate.start), complex(*plate.end)
    if abs(end - start) <= 2 * TOUCH_M:
        return f"the plate from {written(start)} to {written(end)} has zero length; expected ends over 4 mm apart"
    if plate.centre is None:
        return None
    centre = complex(*plate.centre)
    radii = abs(start - centre), abs(end - centre)
    if abs(radii[0] - radii[1]) > TOUCH_M:
        return (
            f"centre {written(centre)} is {radii[0]:.4f} m from one end and {radii[1]:.4f} m from the other; "
            "expected the same radius within 2 mm"
        )
    turn = abs(cmath.phase((end - centre) / (start - centre)))
    if turn > math.radians(179):
        return "the arc is a half circle, which could lie on either side; expected two quarter circles"
    return None


def _run_fault(run: Stiffeners) -> str | None:
    start, end = complex(*run.start), complex(*run.end)
    if abs(complex(*run.towards)) < 1e-6:
        return "towards is [0, 0]; expected the direction of the web, such as [0, 1] for upwards"
    if run.count == 1 and abs(end - start) > TOUCH_M:
        return f"count is 1, but from is {written(start)} and to is {written(end)}; expected the same point"
    spacing = 1000 * abs(end - start) / max(run.count - 1, 1)
    if run.count > 1 and spacing <= max(run.profile.web_thickness, 1000 * TOUCH_M):
        return f"count is {run.count}, which stands the stiffeners {spacing:.3g} mm apart; expected room for their webs"
    return None


def _check_corrosion(section: Section, file: str, findings: Findings) -> None:
    thinnest: list[tuple[Member, float]] = [(plate, plate.thickness_mm) for plate in section.plates]
    thinnest += [(run, run.profile.thinnest) for run in section.stiffeners]
    for member, thickness in thinnest:
        if member.corrosion_mm is not None and member.corrosion_mm >= thickness:
            findings.error(
                f"{member.place}: corrosion_mm is {member.corrosion_mm:g}; "
                f"expected less than the thickness of {thickness:g} mm."
            )
    without = [
        member.place.removeprefix(file).lstrip(", ") for member in section.members if member.corrosion_mm is None
    ]
    if 0 < len(without) < len(section.members):
        findings.error(
            f"{file}: corrosion_mm is missing from {listed(without)}; expected it on every member or on none. "
            "Write 0 for a member without an addition."
        )


def _check_overlaps(section: Section, network: Network, findings: Findings) -> None:
    # Stiffeners cut only one of two overlapping plates, so the bare plating is compared.
    between: dict[frozenset[int], list[Edge]] = defaultdict(list)
    for edge in network_of(Section(plates=section.plates, symmetric=section.symmetric)).edges:
        between[frozenset(edge.nodes)].append(edge)
    reported = set()
    for first, second in (pair for edges in between.values() for pair in combinations(edges[:20], 2)):
        one, other = network.lines[first.line], network.lines[second.line]
        middle = one.point(sum(first.places) / 2)
        rows = frozenset((one.row, other.row))
        if rows not in reported and abs(middle - other.point(sum(second.places) / 2)) <= 2 * TOUCH_M:
            reported.add(rows)
            is_image = (first.line < len(section.plates)) != (second.line < len(section.plates))
            findings.error(
                f"{section.plates[other.row].place}: the plate overlaps {'the mirror image of ' if is_image else ''}"
                f"{'itself' if len(rows) == 1 else section.plates[one.row].place} around {written(middle)}; "
                f"expected {'only one half of a symmetric section' if is_image else 'plates that meet at their ends'}."
            )


def _check_feet(section: Section, network: Network, findings: Findings) -> None:
    feet = network.feet
    faults: dict[int, str] = {}
    is_off = feet.distance > TOUCH_M
    for foot in np.flatnonzero(is_off | (feet.squareness < math.sin(math.radians(_LEAST_WEB_ANGLE)))):
        plate = section.plates[network.lines[feet.line[foot]].row]
        fault = (
            f"is on no plate: the nearest ({plate.part}) is {1000 * feet.distance[foot]:,.1f} mm away; "
            "expected it within 2 mm of a mid-line"
            if is_off[foot]
            else f"points along its plate ({plate.part}); expected towards at least {_LEAST_WEB_ANGLE}° off it"
        )
        faults.setdefault(feet.row[foot], f"the stiffener at {written(feet.point[foot])} {fault}")
    standing = [foot for foot in np.lexsort((feet.along, feet.line)) if not is_off[foot]]
    at_nodes = sorted(standing, key=network.foot_nodes.__getitem__)
    for first, second in (*pairwise(standing), *pairwise(at_nodes)):
        if abs(feet.point[first] - feet.point[second]) <= 2 * TOUCH_M:
            faults.setdefault(
                feet.row[second],
                f"the stiffener at {written(feet.point[second])} stands on the same spot as one of "
                f"{section.stiffeners[feet.row[first]].place}; expected one at each point",
            )
    findings.error(*(f"{section.stiffeners[row].place}: {fault}." for row, fault in sorted(faults.items())))


def _check_outline(section: Section, network: Network, file: str, findings: Findings) -> None:
    points = np.array([line.point(line.length * share) for line in network.lines for share in (0, 0.5, 1)])
    if min(np.ptp(points.real), np.ptp(points.imag)) < 0.05:
        findings.error(
            f"{file}: the plates span {np.ptp(points.real):g} m across and {np.ptp(points.imag):g} m in height; "
            "expected a girder, at least 0.05 m each way."
        )
    if not section.symmetric and (points.real.min() >= -TOUCH_M or points.real.max() <= TOUCH_M):
        findings.warn(
            "All plates lie on one side of the centreline, and were taken as the whole section. "
            "If they are half of it, set symmetric to true."
        )
    meeting = Counter(node for edge in network.edges for node in edge.nodes)
    for edge in network.edges:
        for node, place in zip(edge.nodes, edge.places, strict=True):
            if meeting[node] == 1 and edge.line < len(section.plates):
                findings.warn(
                    "Some plates have a free edge, and buckle as outstands. If one should meet another plate, "
                    "close the gap to 2 mm.",
                    f"{section.plates[edge.line].part} at {written(network.lines[edge.line].point(place))}",
                )


def _check_joined(section: Section, network: Network, findings: Findings) -> None:
    """A warning and no refusal, since transverse structure may hold a part, as it does a hatch girder."""
    group = np.arange(len(network.lines))
    line_at: dict[int, int] = {}
    for edge in network.edges:
        for node in edge.nodes:
            group[group == group[edge.line]] = group[line_at.setdefault(node, edge.line)]
    if (group == group[0]).all():
        return
    line, area, height = _lumps(section, network)
    is_loose = group != np.bincount(group[line], area).argmax()

    def inertia(areas: Array) -> float:
        return float(areas @ (height - np.average(height, weights=areas)) ** 2)

    share = 1 - inertia(area * ~is_loose[line]) / (inertia(area) or 1)
    places: dict[tuple[int, str], complex] = {}
    for number in np.flatnonzero(is_loose[: len(section.plates)]):
        places.setdefault((group[number], section.plates[number].part), network.lines[number].start)
    subjects = [f"{part} at {written(point)}" for (_, part), point in places.items()]
    for subject in subjects or ["the mirror image, which does not meet the half that is written"]:
        findings.warn(
            f"Some plates are not joined to the rest of the section, yet count in full and give {share:.1%} of its "
            "inertia. Unless transverse structure makes them bend with the hull, join or remove them.",
            subject,
        )


def _lumps(section: Section, network: Network) -> tuple[Array, Array, Array]:
    """All the steel as points: the line that each belongs to, its area in m², and its height in m."""
    lumps = []
    shares, weights = np.polynomial.legendre.leggauss(3)
    for number, line in enumerate(network.lines):
        area = line.length * section.plates[line.row].thickness_mm / 1000
        for share, weight in zip((1 + shares) / 2, weights / 2, strict=True):
            lumps.append((number, weight * area, line.point(share * line.length).imag))
    feet = network.feet
    for number, row, point, towards in zip(feet.line, feet.row, feet.point, feet.towards, strict=True):
        profile = section.stiffeners[row].profile.built_up()
        rise = towards.imag * profile.web_height / 1000
        lumps.append((number, profile.web_height * profile.web_thickness / 1e6, point.imag + rise / 2))
        lumps.append((number, profile.flange_width * profile.flange_thickness / 1e6, point.imag + rise))
    lines, areas, heights = map(np.array, zip(*lumps, strict=True))
    return lines, areas, heights
