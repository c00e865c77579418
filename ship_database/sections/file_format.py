"""The keys of a section file, and a section as the text of one."""

from collections import Counter
from typing import Annotated, Any, Self

import tomli_w
from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, model_validator

from ship_database.findings import quoted
from ship_database.reading.toml_file import Document, Flag, Name, Number, Settings, Whole
from ship_database.sections.grades import yield_of_grade
from ship_database.sections.model import Framing, Member, Section
from ship_database.sections.profiles import THICKNESS_LIMITS_MM, Profile, parse_profile

SECTION_FORMAT = 1
MOST_IN_RUN = 5000
_FURTHEST_M = 100.0
_FURTHEST_CENTRE_M = 2000.0


def _within(low: float, high: float, unit: str, if_low: str = "", if_high: str = "") -> AfterValidator:
    def check(value: float) -> float:
        if not low <= value <= high:
            hint = if_high if value > high else if_low if value > 0 else ""
            raise ValueError(f"is {quoted(value)}; expected {low:g} to {high:g} {unit}. {hint}".strip())
        return value

    return AfterValidator(check)


def _pair(furthest: float) -> BeforeValidator:
    def check(value: Any) -> Any:
        is_pair = isinstance(value, list) and len(value) == 2 and all(type(x) in (int, float) for x in value)
        if not is_pair:
            raise ValueError(f"is {quoted(value)}; expected two numbers, [y, z]")
        if not all(abs(coordinate) <= furthest for coordinate in value):
            raise ValueError(
                f"is {quoted(value)}; expected metres, within {furthest:g} of the origin. Are these millimetres?"
            )
        return value

    return BeforeValidator(check)


def _stress_of_grade(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if stress := yield_of_grade(value):
        return stress
    raise ValueError(f'is {quoted(value)}; expected a number in MPa without quotes, or a steel grade such as "AH32"')


_Point = Annotated[tuple[float, float], _pair(_FURTHEST_M)]
_Span = Annotated[Number, _within(0.01, 30, "m", if_high="Is it in millimetres?")]


class MemberEntry(Settings):
    part: Name
    yield_mpa: Annotated[
        Number,
        _within(100, 1500, "MPa", if_low='Is it in kgf/mm² or ksi, or a grade such as "AH32"?', if_high="Is it in Pa?"),
        BeforeValidator(_stress_of_grade),
    ]
    span_m: _Span | None = None
    corrosion_mm: Annotated[Number, _within(0, 20, "mm")] | None = None

    @model_validator(mode="before")
    @classmethod
    def _take_grade_for_yield(cls, keys: Any) -> Any:
        if not (isinstance(keys, dict) and "grade" in keys):
            return keys
        if "yield_mpa" in keys:
            raise ValueError("grade and yield_mpa both give the yield stress; keep one")
        return {"yield_mpa" if key == "grade" else key: value for key, value in keys.items()}


class PlateEntry(MemberEntry):
    start: _Point = Field(alias="from")
    end: _Point = Field(alias="to")
    thickness_mm: Annotated[Number, _within(*THICKNESS_LIMITS_MM, "mm", if_low="Is it in metres?")]
    centre: Annotated[tuple[float, float], _pair(_FURTHEST_CENTRE_M)] | None = None
    framing: Framing = "longitudinal"


class StiffenerEntry(MemberEntry):
    """Placed between two points, or along the plates whose part is `on`."""

    start: _Point | None = Field(None, alias="from")
    end: _Point | None = Field(None, alias="to")
    on: Name | None = None
    first_m: Annotated[Number, _within(0, _FURTHEST_M, "m", if_high="Is it in millimetres?")] | None = None
    spacing_m: _Span | None = None
    count: Annotated[Whole, Field(ge=1, le=MOST_IN_RUN)] | None = None
    profile: Annotated[Profile, PlainValidator(parse_profile)]
    towards: _Point

    @model_validator(mode="before")
    @classmethod
    def _take_the_plate_s_part(cls, keys: Any) -> Any:
        return {"part": keys["on"], **keys} if isinstance(keys, dict) and "on" in keys else keys

    @model_validator(mode="after")
    def _must_be_placed_one_way(self) -> Self:
        ends, along = {"from": self.start, "to": self.end}, {"first_m": self.first_m, "spacing_m": self.spacing_m}
        needed, unused = (along, ends) if self.on else ({**ends, "count": self.count}, along)
        optional = "spacing_m" if self.count == 1 else None
        faults = [f"{key} is missing" for key, value in needed.items() if value is None and key != optional]
        faults += [f"{key} would have no effect" for key, value in unused.items() if value is not None]
        if faults:
            raise ValueError(f"{', '.join(faults)}; expected from, to and count, or else on, first_m and spacing_m")
        return self


class SectionSettings(Document):
    origin: Annotated[str, Field(max_length=2000)] = ""
    symmetric: Flag = False
    span_m: _Span | None = None
    length_m: Annotated[Number, _within(20, 600, "m")] | None = None
    block_coefficient: Annotated[Number, Field(ge=0.3, le=1)] | None = None


class SectionDocument(SectionSettings):
    plates: Annotated[tuple[PlateEntry, ...], Field(min_length=1, max_length=2000)]
    stiffeners: tuple[StiffenerEntry, ...] = ()


def section_text(section: Section) -> str:
    """TOML that reads back as an equal section."""
    spans = Counter(member.span_m for member in section.members)
    usual_span = spans.most_common(1)[0][0]

    def entry(table: str, member: Member, **own: Any) -> str:
        span = None if len(spans) == 1 and not own.get("framing") else member.span_m
        place = {"part": member.part, "from": member.start, "to": member.end}
        steel = {"yield_mpa": member.yield_mpa, "corrosion_mm": member.corrosion_mm, "span_m": span}
        return f"[[{table}]]\n{_lines(place | own | steel)}"

    top = {
        "format": SECTION_FORMAT,
        "origin": section.origin or None,
        "symmetric": section.symmetric,
        "span_m": usual_span,
        "length_m": section.length_m,
        "block_coefficient": section.block_coefficient,
    }
    blocks = [_lines(top)]
    for plate in section.plates:
        framing = None if plate.framing == "longitudinal" else plate.framing
        blocks.append(entry("plates", plate, centre=plate.centre, framing=framing, thickness_mm=plate.thickness_mm))
    for run in section.stiffeners:
        blocks.append(entry("stiffeners", run, count=run.count, profile=str(run.profile), towards=run.towards))
    return "\n".join(blocks)


def _lines(values: dict[str, Any]) -> str:
    # tomli_w would give each coordinate a line of its own.
    return "".join(
        f"{key} = {[float(x) for x in value]}\n" if isinstance(value, tuple) else tomli_w.dumps({key: value})
        for key, value in values.items()
        if value is not None
    )
