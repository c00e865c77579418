"""Random variables as users write them: by moments, or by each distribution's own named parameters."""

import math
from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from calibrate.reliability.distributions import (
    Distribution,
    Gumbel,
    Lognormal,
    Maximum,
    Normal,
    Rescaled,
    TruncatedNormal,
    Uniform,
    Weibull,
)

_Number = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=-1e100, lt=1e100)]
_Spread = Annotated[_Number, Field(ge=0)]
_Positive = Annotated[_Number, Field(gt=0)]

_NATIVE = {
    "constant": ("mean",),
    "normal": (),
    "lognormal": ("log_mean", "log_std"),
    "gumbel": ("mode", "scale"),
    "weibull": ("scale", "shape"),
    "exponential": ("rate",),
    "uniform": ("lower", "upper"),
    "truncated_normal": ("parent_mean", "parent_std"),
    "maximum": ("of",),
}
_EITHER_WAY = {"truncated_normal": {"lower", "upper"}, "maximum": {"draws"}}


class Variable(BaseModel):
    """`mean`, `std` and `cov` are always those of the variable itself, never of a parent distribution."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    distribution: Literal[
        "constant", "normal", "lognormal", "gumbel", "weibull", "exponential", "uniform", "truncated_normal", "maximum"
    ]
    mean: _Number | None = None
    std: _Spread | None = None
    cov: _Spread | None = None
    lower: _Number | None = None
    upper: _Number | None = None
    log_mean: Annotated[_Number, Field(gt=-200, lt=200)] | None = None
    log_std: Annotated[_Spread, Field(le=4)] | None = None
    mode: _Number | None = None
    scale: _Spread | None = None
    shape: Annotated[_Number, Field(ge=0.1)] | None = None
    rate: _Positive | None = None
    parent_mean: _Number | None = None
    parent_std: _Positive | None = None
    draws: _Positive | None = None
    of: "Variable | None" = None

    @model_validator(mode="after")
    def _must_describe_a_distribution(self) -> Self:
        with np.errstate(all="ignore"):
            mean, std = self.moments()
        if not (math.isfinite(mean) and math.isfinite(std)):
            raise ValueError(f"these parameters give no usable {self.distribution} variable")
        return self

    def to_distribution(self) -> Distribution | float:
        """The distribution, or a plain number when there is no spread."""
        given = {name for name, value in self if value is not None} - {"distribution"}
        given -= _EITHER_WAY.get(self.distribution, set())
        if self.distribution == "maximum" and self.draws is None:
            raise ValueError("a maximum needs draws, the number of values that it is the largest of")
        if self.lower is not None and self.upper is not None and self.lower > self.upper:
            raise ValueError(f"lower ({self.lower:g}) is above upper ({self.upper:g})")
        native = _NATIVE[self.distribution]
        if native and given == set(native):
            return self._from_native(*(getattr(self, name) for name in native))
        by_moments = [{"mean", "std"}, {"mean", "cov"}]
        if self.distribution == "exponential":
            by_moments.append({"mean"})
        if self.mean is not None and given in by_moments and self.distribution != "constant":
            return self._from_moments(self.mean, self._std(self.mean))
        ways = [] if self.distribution == "constant" else ["mean with std or cov"]
        if native:
            ways.append(" and ".join(native))
        raise ValueError(
            f"a {self.distribution} variable is given by {', or by '.join(ways)}; "
            f"found {', '.join(sorted(given)) or 'no parameters'}"
        )

    def moments(self) -> tuple[float, float]:
        """Mean and standard deviation."""
        distribution = self.to_distribution()
        if not isinstance(distribution, Distribution):
            return distribution, 0.0
        if self.mean is not None:
            return self.mean, self._std(self.mean)
        mean, std = distribution.moments()
        return mean.item(), std.item()

    def _std(self, mean: float) -> float:
        if self.cov and mean == 0:
            raise ValueError("a cov says nothing when the mean is 0; give std")
        if self.std is not None:
            return self.std
        return abs(mean) * (1.0 if self.cov is None else self.cov)

    def _bounds(self) -> tuple[float, float]:
        lower = -math.inf if self.lower is None else self.lower
        upper = math.inf if self.upper is None else self.upper
        if lower == upper or (self.lower is None and self.upper is None):
            raise ValueError("a truncated normal variable needs lower, upper or both, with lower below upper")
        return lower, upper

    def _from_native(self, first: Any, second: Any = None) -> Distribution | float:
        match self.distribution:
            case "lognormal":
                return Lognormal(first, second) if second else math.exp(first)
            case "gumbel":
                return Gumbel(first, second) if second else float(first)
            case "weibull":
                return Weibull(first, second) if first else 0.0
            case "exponential":
                return Weibull(1 / first, 1.0)
            case "uniform":
                return Uniform(first, second) if first < second else float(first)
            case "truncated_normal":
                return TruncatedNormal(first, second, *self._bounds())
            case "maximum":
                parent = first.to_distribution()
                return Maximum(parent, self.draws or 1) if isinstance(parent, Distribution) else float(parent)
        return float(first)

    def _from_moments(self, mean: float, std: float) -> Distribution | float:
        if mean <= 0 and self.distribution in ("lognormal", "weibull", "exponential"):
            raise ValueError(f"a {self.distribution} variable needs a mean above 0, not {mean:g}")
        if std == 0:
            return mean
        builders: dict[str, Callable[[float, float], Distribution]] = {
            "normal": Normal,
            "lognormal": Lognormal.from_moments,
            "gumbel": Gumbel.from_moments,
            "weibull": Weibull.from_moments,
            "exponential": lambda mean, std: Rescaled(Weibull(1.0, 1.0), mean - std, std),
            "uniform": lambda mean, std: Uniform(mean - 3**0.5 * std, mean + 3**0.5 * std),
            "truncated_normal": lambda mean, std: _truncated_with_moments(mean, std, *self._bounds()),
            "maximum": Maximum(Normal(0.0, 1.0), self.draws or 1).with_moments,
        }
        return builders[self.distribution](mean, std)


def _truncated_with_moments(mean: float, std: float, lower: float, upper: float) -> Distribution:
    from scipy.optimize import root

    def candidate(guess: Any) -> Distribution:
        return TruncatedNormal(mean + std * guess[0], std * np.exp(guess[1]), lower, upper)

    def misfit(guess: Any) -> Any:
        return (np.concatenate(candidate(guess).moments()) - (mean, std)) / std

    with np.errstate(all="ignore"):
        solution = root(misfit, [0.0, 0.0], tol=1e-12)
    if not np.abs(solution.fun).max() < 1e-7:
        raise ValueError(
            f"no normal distribution cut off at {lower:g} and {upper:g} has mean {mean:g} and std {std:g}; "
            "to describe the distribution before it is cut, give parent_mean and parent_std"
        )
    return candidate(solution.x)


def _number_as_constant(value: Any) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"is {value}; expected a finite number")
    if isinstance(value, str):
        raise ValueError("is text; expected a number without quotes, or a table with a distribution")
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return {"distribution": "constant", "mean": value} if is_number else value


VariableOrNumber = Annotated[Variable, BeforeValidator(_number_as_constant)]
