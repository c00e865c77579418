"""A midship section as its file gives it. y is across and z up from the baseline, in m; plates are mid-lines."""

from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

from ship_database.reading.files import Source
from ship_database.sections.profiles import Profile

Point: TypeAlias = tuple[float, float]
Framing: TypeAlias = Literal["longitudinal", "transverse"]


@dataclass(frozen=True, kw_only=True)
class Member:
    """One entry of a section file."""

    part: str
    start: Point
    end: Point
    yield_mpa: float
    span_m: float
    """Between the transverse frames that support it."""
    corrosion_mm: float | None = None
    """The whole corrosion addition, both sides together; None is not given."""
    place: str = field(default="", compare=False)
    """Where it was read from, for messages."""


@dataclass(frozen=True, kw_only=True)
class Plate(Member):
    thickness_mm: float
    centre: Point | None = None
    """Makes the plate the shorter arc around this point."""
    framing: Framing = "longitudinal"


@dataclass(frozen=True, kw_only=True)
class Stiffeners(Member):
    """`count` stiffeners, standing evenly from `start` to `end`."""

    count: int
    profile: Profile
    towards: Point


@dataclass(frozen=True, kw_only=True)
class Section:
    plates: tuple[Plate, ...]
    stiffeners: tuple[Stiffeners, ...] = ()
    symmetric: bool = False
    """All is mirrored but what lies on the centreline."""
    origin: str = ""
    """Says what is generated, redesigned or assumed. Every report shows it."""
    length_m: float | None = None
    block_coefficient: float | None = None

    @property
    def members(self) -> tuple[Member, ...]:
        return (*self.plates, *self.stiffeners)

    @property
    def keel_and_top_m(self) -> tuple[float, float]:
        """The heights of the lowest and the highest end of a plate."""
        heights = [point[1] for plate in self.plates for point in (plate.start, plate.end)]
        return min(heights), max(heights)

    @property
    def has_corrosion_additions(self) -> bool:
        return all(member.corrosion_mm is not None for member in self.members)

    def noting(self, remark: str) -> "Section":
        """With a sentence added to its origin."""
        return self if remark in self.origin else replace(self, origin=f"{self.origin} {remark}".strip())


@dataclass(frozen=True)
class SectionFile:
    section: Section
    source: Source
    warnings: tuple[str, ...] = ()
