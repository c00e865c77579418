"""S-N curves as a file gives them: by DNV's name, or by their constants."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calibrate.physics.limit_states.fatigue import SnCurve
from ship_database.reading.toml_file import Number, Settings

# DNV-RP-C203's design curves: m, log a in air and with cathodic protection, and log a for the slope of 5.
_DNV = {
    "B1": (4, 15.117, 14.917, 17.146),
    "C": (3, 12.592, 12.192, 16.320),
    "D": (3, 12.164, 11.764, 15.606),
    "E": (3, 12.010, 11.610, 15.350),
    "F": (3, 11.855, 11.455, 15.091),
    "F1": (3, 11.699, 11.299, 14.832),
    "F3": (3, 11.546, 11.146, 14.576),
    "G": (3, 11.398, 10.998, 14.330),
}
_WAYS = ({"name", "environment"}, {"m", "log_a"}, {"m", "log_a", "knee_cycles", "m2"})
_Slope = Annotated[Number, Field(ge=2, le=10)]


class SnSettings(Settings):
    name: Literal["B1", "C", "D", "E", "F", "F1", "F3", "G"] | None = None
    environment: Literal["air", "cathodic_protection"] | None = None
    m: _Slope | None = None
    log_a: Annotated[Number, Field(ge=8, le=30)] | None = None
    knee_cycles: Annotated[Number, Field(ge=1e4, le=1e10)] | None = None
    m2: _Slope | None = None

    @model_validator(mode="after")
    def _must_be_given_one_way(self) -> Self:
        if (given := {key for key, value in self if value is not None}) not in _WAYS:
            raise ValueError(
                f"found {', '.join(sorted(given)) or 'nothing'}; expected name and environment, "
                "or m and log_a, to which a second slope adds knee_cycles and m2"
            )
        return self

    def curve(self) -> SnCurve:
        if self.name:
            slope, in_air, protected, log_a2 = _DNV[self.name]
            log_a, log_knee = (in_air, 7) if self.environment == "air" else (protected, 6)
            return SnCurve(slope, log_a, 10 ** ((log_a - log_knee) / slope), 5, log_a2)
        assert self.m and self.log_a  # the check above
        if not (self.knee_cycles and self.m2):
            return SnCurve(self.m, self.log_a)
        log_cycles = math.log10(self.knee_cycles)
        log_stress = (self.log_a - log_cycles) / self.m
        return SnCurve(self.m, self.log_a, 10**log_stress, self.m2, log_cycles + self.m2 * log_stress)
