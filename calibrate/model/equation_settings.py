"""The keys with which a campaign gives a failure check a design equation of its own."""

import re
from collections.abc import Collection
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from calibrate.reliability.formula import parse_formula
from ship_database.findings import quoted
from ship_database.reading.toml_file import Name, Number, Positive, Settings

MOST_COEFFICIENTS = 12
_LARGEST = 1e9
_FEWEST_STEPS = 20

_Coefficient = Annotated[Number, Field(ge=-_LARGEST, le=_LARGEST)]


def _must_parse(text: str) -> str:
    parse_formula(text)
    return text


FormulaText = Annotated[str, AfterValidator(_must_parse)]


class FreeCoefficient(Settings):
    start: _Coefficient
    bounds: tuple[_Coefficient, _Coefficient]
    step: Positive | None = None
    """Left out, the step of the check's factors, as `step_to_suit` gives it."""

    @model_validator(mode="after")
    def _must_start_within_its_bounds(self) -> Self:
        lower, upper = self.bounds
        if not lower < upper:
            raise ValueError(f"bounds are [{lower:g}, {upper:g}]; expected [lower, upper], rising. A number holds it")
        if not lower <= self.start <= upper:
            raise ValueError(f"start is {self.start:g}; expected it within the bounds, {lower:g} to {upper:g}")
        return self


def step_to_suit(bounds: tuple[float, float], step: float) -> float:
    """The step, or a tenth of it and so on, so that a coefficient of 1e-4 is not rounded as if it were near 1."""
    while bounds[1] - bounds[0] < _FEWEST_STEPS * step * (1 - 1e-9):
        step = float(f"{step / 10:.12g}")
    return step


def _held_or_free(value: Any, _: ValidatorFunctionWrapHandler) -> float | FreeCoefficient:
    """With one message for a slip, in place of one for each of the two forms."""
    if isinstance(value, dict | FreeCoefficient):
        return FreeCoefficient.model_validate(value)
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) <= _LARGEST:
        raise ValueError(
            f"is {quoted(value)}; expected a number, which holds it, or a table such as "
            "{ start = 1.0, bounds = [0.5, 2.5], step = 0.05 }"
        )
    return float(value)


class EquationSettings(Settings):
    equation: FormulaText | None = None
    """The required capacity in MNm. Left out, the three partial factors."""
    coefficients: (
        Annotated[
            dict[Name, Annotated[float | FreeCoefficient, WrapValidator(_held_or_free)]],
            Field(max_length=MOST_COEFFICIENTS),
        ]
        | None
    ) = None


def type_flags(types: Collection[str]) -> dict[str, str]:
    """The name by which a formula knows each ship type, such as bulk_carrier for "bulk carrier"."""
    return {re.sub(r"\W+", "_", name): name for name in types}
