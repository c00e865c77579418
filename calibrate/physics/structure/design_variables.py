"""The design variables of a redesign: the plating and the longitudinals of deck and bottom, each as one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from calibrate.physics.structure.local_strength import LocalLoads, spare_thickness
from rules.books.corrosion_additions import is_named
from ship_database.findings import InputError, listed, quoted
from ship_database.sections.model import Member, Section

STEP_MM = 0.5

_NAMES = {"deck": ("deck", "sheer", "coaming", "torsion box"), "bottom": ("bottom", "keel", "bilge")}
_INSIDE = ("inner", "girder", "stringer", "second", "lower", "tween")
_FLANGE_ZONE = 0.25
"""Of the height: how near the top or the keel a member must reach."""
_LEAST_BEYOND_CORROSION_MM = 1.0


@dataclass(frozen=True)
class Limits:
    """No rule's local strength is checked, so these limits stand in for it."""

    minimum_mm: float
    """No plate of deck or bottom ends below it, and no web or flange is thinned below it."""
    maximum_mm: float = 100.0
    stiffener_range: tuple[float, float] = (0.8, 1.5)
    """Of the thickness that a web or flange has now."""
    may_thin: bool = True
    local_loads: LocalLoads | None = None
    """With these, no member is thinned below what lateral pressure and plate buckling need of it."""

    def __post_init__(self) -> None:
        if not 0 < self.minimum_mm <= self.maximum_mm <= 500:
            raise InputError(
                f"The minimum thickness is {quoted(self.minimum_mm)} mm and the maximum {quoted(self.maximum_mm)} mm; "
                "expected them in order, above 0 and at most 500."
            )
        if not 0 < self.stiffener_range[0] <= 1 <= self.stiffener_range[1] < math.inf:
            raise InputError(f"The stiffener range is {self.stiffener_range}; expected factors on either side of 1.")


@dataclass(frozen=True)
class DesignVariable:
    """Members that change by the same number of steps, each stopping at its own limits."""

    name: str
    is_plating: bool
    ranges: dict[int, tuple[int, int]]
    """The fewest and most steps of each entry of `Section.plates` or `Section.stiffeners`."""

    @property
    def range(self) -> tuple[int, int]:
        return min(low for low, _ in self.ranges.values()), max(high for _, high in self.ranges.values())

    def changes_mm(self, steps: int) -> dict[int, float]:
        return {row: STEP_MM * min(max(steps, low), high) for row, (low, high) in self.ranges.items()}


def design_variables_of(section: Section, limits: Limits) -> list[DesignVariable]:
    keel, top = section.keel_and_top_m
    zone = _FLANGE_ZONE * (top - keel)

    def belongs(member: Member, group: str) -> bool:
        level = top if group == "deck" else keel
        return (
            any(is_named(member.part, name) for name in _NAMES[group])
            and not any(is_named(member.part, name) for name in _INSIDE)
            and min(abs(point[1] - level) for point in (member.start, member.end)) <= zone
        )

    def steps(member: Member, thickness: float, thinnest: float, thickest: float) -> tuple[int, int]:
        thinnest = max(thinnest, min((member.corrosion_mm or 0) + _LEAST_BEYOND_CORROSION_MM, thickness))
        thinnest = thinnest if limits.may_thin else max(thinnest, thickness)
        low = math.ceil((thinnest - thickness) / STEP_MM - 1e-9)
        return low, max(math.floor((thickest - thickness) / STEP_MM + 1e-9), low, 0)

    spare = spare_thickness(section, limits.local_loads) if limits.local_loads else None

    def within(extent: tuple[int, int], spare_mm: float) -> tuple[int, int]:
        return max(extent[0], -math.floor(spare_mm / STEP_MM + 1e-9)), extent[1]

    variables = []
    for group, names in _NAMES.items():
        plates = {
            row: steps(plate, plate.thickness_mm, limits.minimum_mm, limits.maximum_mm)
            for row, plate in enumerate(section.plates)
            if belongs(plate, group)
        }
        if not plates:
            parts = listed(list(dict.fromkeys(plate.part for plate in section.plates)))
            raise InputError(
                f"No {group} plating was found to redesign among the parts {parts}; "
                f"expected one named with {', '.join(names[:-1])} or {names[-1]}."
            )
        runs = {}
        for row, run in enumerate(section.stiffeners):
            if belongs(run, group):
                profile, (less, more) = run.profile, limits.stiffener_range
                walls = ((profile.web_thickness, profile.web_height), (profile.flange_thickness, profile.flange_width))
                ranges = [
                    steps(run, t, max(less * t, min(limits.minimum_mm, t)), min(more * t, limits.maximum_mm, width))
                    for t, width in walls
                    if width
                ]
                runs[row] = max(low for low, _ in ranges), min(high for _, high in ranges)
        if spare:
            plates = {row: within(extent, spare.plates[row]) for row, extent in plates.items()}
            runs = {row: within(extent, spare.stiffeners[row]) for row, extent in runs.items()}
        variables += [
            DesignVariable(f"{group} plating", True, plates),
            DesignVariable(f"{group} longitudinals", False, runs),
        ]
    return [variable for variable in variables if variable.ranges]


def adjusted(section: Section, variables: Sequence[DesignVariable], steps: Sequence[int]) -> Section:
    plates, runs = list(section.plates), list(section.stiffeners)
    for variable, count in zip(variables, steps, strict=True):
        for row, change in variable.changes_mm(count).items():
            if variable.is_plating:
                plates[row] = replace(plates[row], thickness_mm=round(plates[row].thickness_mm + change, 9))
            else:
                profile = runs[row].profile
                flange = round(profile.flange_thickness + change, 9) if profile.flange_width else 0.0
                web = round(profile.web_thickness + change, 9)
                runs[row] = replace(runs[row], profile=replace(profile, web_thickness=web, flange_thickness=flange))
    return replace(section, plates=tuple(plates), stiffeners=tuple(runs))
