"""Corrosion additions assumed from the names of parts (CSR-OT 2006, Section 6, table 6.3.1)."""

from dataclasses import replace
from typing import NamedTuple, TypeVar

from ship_database.findings import Findings, quoted
from ship_database.reading.quantities import words
from ship_database.sections.model import Member, Plate, Section, Stiffeners

ASSUMED = "Corrosion additions are assumed: CSR's for a double-hull tanker, by the name of each part."
TOP_ZONE_M = 3.0
"""Below the deck, within which CSR's additions are larger."""

_MemberT = TypeVar("_MemberT", bound=Member)


class _Additions(NamedTuple):
    """In mm: elsewhere, and within 3 m of the deck."""

    plate: tuple[float, float]
    stiffener: tuple[float, float] = (3.0, 4.0)


_BALLAST = _Additions((3.0, 4.0))
_SHELL = _Additions((3.0, 3.5))
# The first name found in a part counts, so that a "deck girder" is a girder.
_BY_NAME = {
    "girder": _BALLAST,
    "stringer": _BALLAST,
    "bulkhead": _Additions((2.5, 4.0), (2.5, 4.0)),
    "inner bottom": _Additions((4.0, 4.0)),
    "tank top": _Additions((4.0, 4.0)),
    "inner side": _BALLAST,
    "inner hull": _BALLAST,
    "hopper": _BALLAST,
    "deck": _Additions((4.0, 4.0)),
    **dict.fromkeys(("bottom", "keel", "bilge", "side", "shell", "sheer"), _SHELL),
}


def is_named(part: str, name: str) -> bool:
    """Whether the name stands in the part's, at the start of a word."""
    return f" {name}" in f" {' '.join(words(part))}"


def with_assumed_additions(section: Section) -> Section:
    """A section that gives its own additions is returned as it is."""
    if section.has_corrosion_additions:
        return section
    findings = Findings()
    deck = max(point[1] for plate in section.plates for point in (plate.start, plate.end))

    def assume(member: _MemberT, thickness: float) -> _MemberT:
        place = member.place or member.part
        additions = next((entry for name, entry in _BY_NAME.items() if is_named(member.part, name)), None)
        if additions is None:
            findings.error(
                f"{place}: no corrosion addition can be assumed for the part {quoted(member.part)}; "
                f"expected a name with one of {', '.join(_BY_NAME)}, or corrosion_mm on every member."
            )
            return member
        is_top = (member.start[1] + member.end[1]) / 2 >= deck - TOP_ZONE_M
        addition = (additions.plate if isinstance(member, Plate) else additions.stiffener)[is_top]
        if addition >= thickness:
            findings.error(
                f"{place}: the assumed corrosion addition is {addition:g} mm; "
                f"expected less than the thickness of {thickness:g} mm. Give corrosion_mm on every member."
            )
        return replace(member, corrosion_mm=addition)

    plates = tuple(assume(plate, plate.thickness_mm) for plate in section.plates)
    stiffeners: tuple[Stiffeners, ...] = tuple(assume(run, run.profile.thinnest) for run in section.stiffeners)
    findings.raise_errors()
    return replace(section, plates=plates, stiffeners=stiffeners).noting(ASSUMED)
