"""Ship types and the loading conditions that they sail in. Both are data in a campaign file."""

from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from ship_database.fleet.ship import Mode
from ship_database.reading.quantities import words
from ship_database.reading.toml_file import Name, Number, Settings, number_or

_FAMILY_WORDS = {
    "tanker": {"tanker", "tankers", "vlcc", "ulcc", "suezmax", "aframax", "crude", "product", "products", "oil"},
    "containership": {"container", "containership", "containerships", "boxship", "teu"},
}
_FAMILY_LETTERS = {"t": "tanker", "c": "containership"}
_OTHER_TRADES = {"lng", "lpg", "gas", "ore", "bulk", "ro", "roro", "barge", "offshore", "supply", "recovery"}


class StillWater(Settings):
    """One voyage, hogging positive, as shares of a permissible moment: given, or by a published model."""

    mean: Annotated[Number, Field(ge=-2, le=2)] | None = None
    std: Annotated[Number, Field(ge=0, le=2)] | None = None
    model: Literal["tanker", "containership"] | None = None
    deadweight: Annotated[Number, Field(ge=0, le=1)] | None = None
    """As a share of that in full load."""

    @model_validator(mode="after")
    def _must_be_given_one_way(self) -> Self:
        given = {name for name, value in self if value is not None}
        if given not in ({"mean", "std"}, {"model", "deadweight"}) and (given, self.model) != (
            {"model"},
            "containership",
        ):
            raise ValueError("expected mean and std, or model and deadweight (which a containership may leave out)")
        return self

    @property
    def side(self) -> Mode:
        """Which permissible moment the shares are of: that on the side of the mean, or a model's hogging one."""
        return "sagging" if (self.mean or 0) < 0 else "hogging"


class LoadingCondition(Settings):
    name: Name
    time_fraction: Annotated[Number, Field(ge=1e-4, le=1)]
    voyages_per_year: Annotated[Number, Field(ge=0.1, le=1e4)]
    psi: Annotated[float | Literal["turkstra", "ferry_borges"], number_or(0.01, 1, "turkstra", "ferry_borges")] = 1.0
    draught: Annotated[Number, Field(ge=0.25, le=1)] | None = None
    """As a share of the scantling draught, for calculated wave loads."""
    still_water: StillWater


class ShipType(Settings):
    aliases: tuple[Name, ...] = ()
    """Other spellings of the type in fleet files."""
    conditions: Annotated[tuple[LoadingCondition, ...], Field(min_length=1, max_length=20)]

    @field_validator("conditions")
    @classmethod
    def _must_fit_in_a_year(cls, conditions: tuple[LoadingCondition, ...]) -> tuple[LoadingCondition, ...]:
        fractions = [condition.time_fraction for condition in conditions]
        if sum(fractions) > 1 + 1e-9:
            addition = " + ".join(f"{fraction:g}" for fraction in fractions)
            raise ValueError(f"the time_fraction values add up to {sum(fractions):g} ({addition}); expected at most 1")
        name, count = Counter(condition.name for condition in conditions).most_common(1)[0]
        if count > 1:
            raise ValueError(f'the name "{name}" is used {count} times; expected each once')
        return conditions

    @property
    def always_hogs(self) -> bool:
        return all(c.still_water.side == "hogging" and c.still_water.model != "tanker" for c in self.conditions)


def family_of(spelling: str) -> str | None:
    """Whether a type is a "tanker" or a "containership", the two that published rules name."""
    found = words(spelling)
    families = [family for family, known in _FAMILY_WORDS.items() if known.intersection(found)]
    if len(families) == 1 and not _OTHER_TRADES.intersection(found):
        return families[0]
    return _FAMILY_LETTERS.get("".join(found))


def match_type(spelling: str, types: Mapping[str, ShipType]) -> str | None:
    """The type that a fleet's spelling stands for: by name, by alias, or by its family."""
    if spelling in types:
        return spelling
    for name, ship_type in types.items():
        if "".join(words(spelling)) in ("".join(words(known)) or known for known in (name, *ship_type.aliases)):
            return name
    family = family_of(spelling)
    return family if family in types else None
