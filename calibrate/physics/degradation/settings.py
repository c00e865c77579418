"""How a file describes corrosion, cracks and surveys."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from calibrate.reliability.variables import Variable, VariableOrNumber
from ship_database.reading.toml_file import Name, Number, Settings, Whole, number_or

Years = Annotated[Whole, Field(ge=1, le=100)]


def within(lowest: float, highest: float, unit: str = "", cov: float = 2.0) -> AfterValidator:
    """Limits on a variable's mean and cov, which catch a wrong unit or a percentage."""

    def check(variable: Variable) -> Variable:
        mean, std = variable.moments()
        if not lowest <= mean <= highest:
            raise ValueError(f"the mean is {mean:g}; expected {lowest:g} to {highest:g} {unit}".rstrip())
        if std > cov * abs(mean):
            raise ValueError(
                f"the std is {std:g} on a mean of {mean:g}; expected a cov of at most {cov:g} (write 10% as 0.10)"
            )
        return variable

    return AfterValidator(check)


ONE = Variable(distribution="constant", mean=1.0)

_KEYS = {"linear": ("rate_mm_per_year",), "exponential": ("depth_mm", "transition_years"), "paik": ("rate_factor",)}


class Corrosion(Settings):
    """Loss of thickness, both sides together. A ship has one draw of each variable for all of its members."""

    model: Literal["linear", "exponential", "paik"]
    coating_life_years: Annotated[VariableOrNumber, within(0, 100, "years")]
    rate_mm_per_year: Annotated[VariableOrNumber, within(0, 2, "mm a year")] | None = None
    depth_mm: Annotated[VariableOrNumber, within(0, 30, "mm")] | None = None
    """The wastage that the exponential model tends to."""
    transition_years: Annotated[Number, Field(ge=0.1, le=200)] | None = None
    rate_factor: Annotated[VariableOrNumber, within(0, 10)] | None = None
    """On Paik's mean rates; 1 if left out."""
    part_factors: dict[Name, Annotated[Number, Field(ge=0, le=20)]] = Field(default_factory=dict)
    """On the wastage of the members of a part."""

    @model_validator(mode="after")
    def _must_suit_the_model(self) -> Self:
        own = _KEYS[self.model]
        given = [key for keys in _KEYS.values() for key in keys if getattr(self, key) is not None]
        problems = [f"the {self.model} model needs {key}" for key in own if key not in (*given, "rate_factor")]
        problems += [
            f"{key} does not belong to the {self.model} model; expected {' and '.join(own)}"
            for key in given
            if key not in own
        ]
        if problems:
            raise ValueError("\n".join(problems))
        return self

    @property
    def severity(self) -> Variable:
        """The variable that wastage is proportional to."""
        return self.rate_mm_per_year or self.depth_mm or self.rate_factor or ONE


class Surveys(Settings):
    interval_years: Years = 5
    wastage_limit: Annotated[float | Literal["corrosion_addition"], number_or(0.01, 0.9, "corrosion_addition")] = (
        "corrosion_addition"
    )
    """As a share of the thickness as built. A member past it is renewed."""
    detectable_crack_mm: Annotated[Number, Field(gt=0, le=5000)] | None = None
    """Cracks at least this long are found and repaired."""

    def is_due(self, age: int, years: int) -> bool:
        """There is none at the end of the life."""
        return 0 < age < years and age % self.interval_years == 0


class Cracks(Settings):
    """da/dN = C (Y S sqrt(pi a))^m, with a in mm and S in MPa."""

    paris_c: Annotated[VariableOrNumber, within(1e-20, 1e-10, "for mm and MPa")]
    paris_m: Annotated[Number, Field(ge=2.1, le=5)]
    initial_mm: Annotated[Number, Field(ge=0.001, le=50)]
    geometry_factor: Annotated[Number, Field(ge=0.1, le=10)]
    """Y, with any stress concentration."""


class Ageing(Settings):
    """The [ageing] table of a campaign."""

    corrosion: Corrosion
    corroded_age_years: Annotated[Number, Field(ge=0, le=100)] | None = None
    """Corroded cases have the mean wastage of this age, without repair, in place of net scantlings."""
    life_years: Years | None = None
    """The redesigned ships are followed for this long."""
    surveys: Surveys | None = None

    @model_validator(mode="after")
    def _must_be_used(self) -> Self:
        if self.corroded_age_years is None and self.life_years is None:
            raise ValueError("expected corroded_age_years, life_years or both")
        if self.surveys and (self.life_years is None or self.surveys.detectable_crack_mm):
            raise ValueError("surveys need life_years, and a campaign has no cracks for them to detect")
        return self
