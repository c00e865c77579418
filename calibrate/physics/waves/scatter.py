"""A scatter diagram, and the spectrum and spreading that go with each bundled one."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Literal, Self, TypeAlias

import numpy as np
from pydantic import Field, model_validator

from calibrate.reliability.arrays import Array, Mask, Value
from ship_database.reading.toml_file import Name, Number, Settings

PeriodKind: TypeAlias = Literal["tz", "tp", "t0m1", "tm01"]

HS_RANGE, PERIOD_RANGE = (0.01, 30.0), (0.5, 40.0)
_Height: TypeAlias = Annotated[Number, Field(ge=HS_RANGE[0], le=HS_RANGE[1])]
_Period: TypeAlias = Annotated[Number, Field(ge=PERIOD_RANGE[0], le=PERIOD_RANGE[1])]


def is_too_steep(hs_m: Value, period_s: Value) -> Mask:
    """No sea is steeper than Tz = 2.5 √Hs. Many such are the mark of swapped axes, or of heights in feet."""
    return np.less(period_s, 2.5 * np.sqrt(hs_m))


@dataclass(frozen=True)
class Conventions:
    title: str
    gamma: float
    spreading: float


USUAL_CONVENTIONS = Conventions("the user's own", gamma=1.0, spreading=2.0)
CONVENTIONS = {
    "shiprel": Conventions("SHIPREL (1995), table 6, North Atlantic", gamma=1.0, spreading=2.0),
    "iacs-rec34-rev1": Conventions("IACS Rec. 34 Rev.1, North Atlantic", gamma=1.0, spreading=2.0),
    "iacs-rec34-rev2": Conventions("IACS Rec. 34 Rev.2, North Atlantic", gamma=1.5, spreading=3.0),
}


class ScatterDiagram(Settings):
    """Plain data, so that it can stand in a TOML file. Heights and periods are the middles of their classes."""

    name: Name
    period: PeriodKind
    hs_m: Annotated[tuple[_Height, ...], Field(min_length=1, max_length=200)]
    periods_s: Annotated[tuple[_Period, ...], Field(min_length=1, max_length=200)]
    occurrences: tuple[tuple[Annotated[Number, Field(ge=0, le=1e15)], ...], ...]
    """A row for each height, on any scale."""

    @model_validator(mode="after")
    def _must_be_a_matrix(self) -> Self:
        if len(self.occurrences) != len(self.hs_m) or {len(row) for row in self.occurrences} != {len(self.periods_s)}:
            raise ValueError(f"expected {len(self.hs_m)} rows of occurrences, each with {len(self.periods_s)} values")
        if not any(map(any, self.occurrences)):
            raise ValueError("every occurrence is 0; expected at least one sea state")
        for label, values in (("wave height", self.hs_m), ("period", self.periods_s)):
            for first, second in pairwise(sorted(values)):
                if first == second:
                    raise ValueError(f"the {label} {first:g} is given twice; expected each once")
        return self

    @property
    def probabilities(self) -> Array:
        """As (height, period)."""
        return np.asarray(np.array(self.occurrences) / np.sum(self.occurrences))
