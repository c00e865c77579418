"""S-N curves as a file gives them: by DNV's name, or by their constants."""

import math
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from calibrate.physics.limit_states.fatigue import SnCurve
from ship_database.reading.toml_file import Number, Settings


class _DnvCurve(NamedTuple):
    """A design curve of DNV-RP-C203. Beyond the knee the slope is 5; with cathodic protection the knee is at 1e6."""

    m: float
    log_a_in_air: float
    log_a_protected: float
    log_a2: float
    knee_cycles_in_air: float = 1e7


_DNV_2016 = {
    "B1": _DnvCurve(4, 15.117, 14.917, 17.146),
    "C": _DnvCurve(3, 12.592, 12.192, 16.320),
    "D": _DnvCurve(3, 12.164, 11.764, 15.606),
    "E": _DnvCurve(3, 12.010, 11.610, 15.350),
    "F": _DnvCurve(3, 11.855, 11.455, 15.091),
    "F1": _DnvCurve(3, 11.699, 11.299, 14.832),
    "F3": _DnvCurve(3, 11.546, 11.146, 14.576),
    "G": _DnvCurve(3, 11.398, 10.998, 14.330),
}
_DNV = {
    2016: _DNV_2016,
    2024: _DNV_2016
    | {
        "B1": _DnvCurve(4, 15.117, 14.977, 17.222, 5e6),
        "C": _DnvCurve(3.5, 13.640, 13.431, 16.615, 5e6),
        "C1": _DnvCurve(3.5, 13.473, 13.264, 16.377, 5e6),
        "C2": _DnvCurve(3.5, 13.301, 13.091, 16.130, 5e6),
    },
}
_DEFAULT_EDITION = 2016
_WAYS = (
    {"name", "environment"},
    {"name", "environment", "edition"},
    {"m", "log_a"},
    {"m", "log_a", "knee_cycles", "m2"},
)
_Slope = Annotated[Number, Field(ge=2, le=10)]


class SnSettings(Settings):
    name: Literal["B1", "C", "C1", "C2", "D", "E", "F", "F1", "F3", "G"] | None = None
    edition: Literal[2016, 2024] | None = None
    environment: Literal["air", "cathodic_protection"] | None = None
    m: _Slope | None = None
    log_a: Annotated[Number, Field(ge=8, le=30)] | None = None
    knee_cycles: Annotated[Number, Field(ge=1e4, le=1e10)] | None = None
    m2: _Slope | None = None

    @model_validator(mode="after")
    def _must_be_given_one_way(self) -> Self:
        if (given := {key for key, value in self if value is not None}) not in _WAYS:
            raise ValueError(
                f"found {', '.join(sorted(given)) or 'nothing'}; expected name and environment, with an optional "
                "edition, or m and log_a, to which a second slope adds knee_cycles and m2"
            )
        if self.name and self.name not in _DNV[self.edition or _DEFAULT_EDITION]:
            raise ValueError(f"curve {self.name} is offered only with edition = 2024; for another, give its constants")
        return self

    @property
    def differs_by_edition(self) -> bool:
        return len({curves.get(self.name or "") for curves in _DNV.values()}) > 1

    @property
    def description(self) -> str:
        if not self.name:
            return "The S-N curve is the file's own."
        where = "in air" if self.environment == "air" else "in sea water with cathodic protection"
        return f"S-N curve {self.name} of DNV-RP-C203, {self.edition or _DEFAULT_EDITION} edition, {where}."

    def curve(self) -> SnCurve:
        if self.name:
            dnv, is_in_air = _DNV[self.edition or _DEFAULT_EDITION][self.name], self.environment == "air"
            log_a, knee = (dnv.log_a_in_air, dnv.knee_cycles_in_air) if is_in_air else (dnv.log_a_protected, 1e6)
            return SnCurve(dnv.m, log_a, (10**log_a / knee) ** (1 / dnv.m), 5, dnv.log_a2)
        assert self.m and self.log_a  # the check above
        if not (self.knee_cycles and self.m2):
            return SnCurve(self.m, self.log_a)
        log_cycles = math.log10(self.knee_cycles)
        log_stress = (self.log_a - log_cycles) / self.m
        return SnCurve(self.m, self.log_a, 10**log_stress, self.m2, log_cycles + self.m2 * log_stress)
