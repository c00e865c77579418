"""What a campaign file may say, and the default of everything that it leaves out."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator
from scipy import special

from calibrate.reliability.variables import Variable, VariableOrNumber
from rules.books import BOOKS
from ship_database.conditions import ShipType
from ship_database.findings import quoted, suggestion
from ship_database.reading.toml_file import Document, Flag, Name, Number, Positive, Settings, Whole
from ship_database.ship import MODES, STATES, Mode, State

BUNDLED_CAMPAIGN = Path(__file__).parent / "data" / "campaign.toml"

Method = Literal["form", "sorm"]
FACTOR_NAMES = ("gamma_sw", "gamma_wv", "gamma_r")


def _must_be_probability(value: float) -> float:
    if not 1e-15 <= value <= 0.2:
        hint = ""
        if 1 <= value <= 8:
            hint = f" If it is a reliability index, write {special.ndtr(-value):.1e}."
        raise ValueError(f"is {value:g}; expected a yearly probability of failure from 1e-15 to 0.2.{hint}")
    return value


def _must_be_model_factor(variable: Variable) -> Variable:
    mean, std = variable.moments()
    if not 0.2 <= mean <= 5:
        raise ValueError(f"the mean is {mean:g}; expected a factor near 1, from 0.2 to 5")
    if std > 0.6 * mean:
        raise ValueError(f"the cov is {std / mean:g}; expected at most 0.6 (write 10% as 0.10)")
    return variable


def _must_be_book(name: str) -> str:
    if name not in BOOKS:
        raise ValueError(f"is {quoted(name)}; expected one of {', '.join(BOOKS)}.{suggestion(name, BOOKS)}")
    return name


def _number_or(*words: str) -> BeforeValidator:
    def check(value: Any) -> Any:
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        if not (0.01 <= value <= 10 if is_number else value in words):
            choices = " or ".join(f'"{word}"' for word in words)
            raise ValueError(f"is {quoted(value)}; expected a number from 0.01 to 10, or {choices}")
        return value

    return BeforeValidator(check)


def _same_for(*keys: str) -> BeforeValidator:
    """Lets one value stand for a table that gives it to each of these keys."""
    return BeforeValidator(lambda value: value if isinstance(value, dict | Settings) else dict.fromkeys(keys, value))


def _must_rise(bounds: tuple[float, float]) -> tuple[float, float]:
    if not bounds[0] < bounds[1] <= 10:
        raise ValueError(f"is [{bounds[0]:g}, {bounds[1]:g}]; expected [lower, upper], rising and at most 10")
    return bounds


Probability = Annotated[Number, AfterValidator(_must_be_probability)]
ModelFactor = Annotated[VariableOrNumber, AfterValidator(_must_be_model_factor)]
Range = Annotated[tuple[Positive, Positive], AfterValidator(_must_rise)]
SplitKeys = tuple[Literal["type", "mode"], ...]


class Uncertainty(Settings):
    capacity: ModelFactor = Variable(distribution="lognormal", mean=1.1, cov=0.12)
    still_water: ModelFactor = Variable(distribution="normal", mean=1.0, cov=0.05)
    wave: ModelFactor = Variable(distribution="normal", mean=1.0, cov=0.10)
    nonlinear: ModelFactor = Variable(distribution="normal", mean=1.0, cov=0.15)


class Waves(Settings):
    model: Literal["rule"] = "rule"
    bias: Annotated[Number, Field(ge=0.2, le=5)] = 1.1
    shape: Annotated[Number, Field(ge=0.5, le=2.5)] = 1.0
    period_s: Annotated[Number, Field(ge=2, le=30)] = 8.0


class StillWaterExtreme(Settings):
    extreme: Literal["gumbel", "exact"] = "gumbel"


class RuleFormat(Settings):
    capacity: State = "corroded"


class Targets(Settings):
    as_built: Probability | None = None
    corroded: Probability | None = None

    @model_validator(mode="after")
    def _must_not_be_empty(self) -> Self:
        if self.as_built is None and self.corroded is None:
            raise ValueError("is empty; expected a probability for as_built, corroded or both")
        return self

    def index(self, state: State) -> float | None:
        probability = getattr(self, state)
        return None if probability is None else float(-special.ndtri(probability))


class CalibratedType(ShipType):
    loads: Annotated[str, AfterValidator(_must_be_book)] = "s11"
    modes: Annotated[tuple[Mode, ...], Field(min_length=1)] = MODES
    targets: Targets = Targets(as_built=1e-4, corroded=1e-3)

    @field_validator("modes")
    @classmethod
    def _each_once(cls, modes: tuple[Mode, ...]) -> tuple[Mode, ...]:
        return tuple(dict.fromkeys(modes))


def _default_types() -> dict[str, CalibratedType]:
    def condition(name: str, fraction: float, voyages: float, psi: float, mean: float, std: float) -> Any:
        shares = {"mean": mean, "std": std}
        return {"name": name, "time_fraction": fraction, "voyages_per_year": voyages, "psi": psi, "still_water": shares}

    tanker = (
        condition("full load", 0.35, 5.4, 0.92, -0.70, 0.20),
        condition("ballast", 0.35, 5.4, 0.91, 0.70, 0.20),
        condition("partial load", 0.15, 27, 0.80, -0.10, 0.25),
    )
    laden = condition("laden", 0.80, 30, 0.85, 0.62, 0.14)
    return {
        "tanker": CalibratedType(loads="csr", conditions=tanker),
        "containership": CalibratedType(modes=("hogging",), targets=Targets(as_built=1e-4), conditions=(laden,)),
    }


class Basis(Document):
    """All that a ship's index rests on. Campaign files and rule files share it."""

    title: Annotated[str, Field(max_length=300)] = "Calibration"
    method: Method = "form"
    rule: RuleFormat = RuleFormat()
    uncertainty: Uncertainty = Uncertainty()
    waves: Waves = Waves()
    still_water: StillWaterExtreme = StillWaterExtreme()
    types: Annotated[dict[Name, CalibratedType], Field(min_length=1, default_factory=_default_types)]


class Bounds(Settings):
    gamma_sw: Range = (0.5, 2.5)
    gamma_wv: Range = (0.5, 2.5)
    gamma_r: Range = (0.5, 2.5)


class Split(Settings):
    gamma_sw: SplitKeys = ()
    gamma_wv: SplitKeys = ()
    gamma_r: SplitKeys = ()


class Floor(Settings):
    as_built: Annotated[Number, Field(ge=0.5, le=8)] | None = None
    corroded: Annotated[Number, Field(ge=0.5, le=8)] | None = None


class FactorSettings(Settings):
    gamma_sw: Annotated[float | Literal["free"], _number_or("free")] = "free"
    gamma_wv: Annotated[float | Literal["free"], _number_or("free")] = "free"
    gamma_r: Annotated[float | Literal["design_point", "free"], _number_or("design_point", "free")] = "design_point"
    step: Annotated[Number, Field(ge=0.005, le=0.5)] = 0.05
    penalty: Literal["squared", "lind", "log_probability"] = "squared"
    lind_k: Annotated[Number, Field(ge=0.1, le=20)] = 4.35
    bounds: Annotated[Bounds, _same_for(*FACTOR_NAMES)] = Bounds()
    floor: Annotated[Floor, _same_for(*STATES)] = Floor()
    split: Split = Split()

    @model_validator(mode="after")
    def _must_have_one_optimum(self) -> Self:
        if self.gamma_sw == self.gamma_wv == self.gamma_r == "free":
            raise ValueError(
                'gamma_r can be "free" only when gamma_sw or gamma_wv is held: '
                "only their products with it affect a design, so three free factors have no single optimum"
            )
        for name in FACTOR_NAMES:
            held, (lower, upper) = self.held(name), getattr(self.bounds, name)
            if held is not None and not lower <= held <= upper:
                raise ValueError(f"{name} is held at {held:g}, outside its bounds of {lower:g} to {upper:g}")
            if held is not None and name != "gamma_r" and getattr(self.split, name):
                raise ValueError(f"{name} is both held at {held:g} and split; expected one or the other")
        return self

    def held(self, name: str) -> float | None:
        value = getattr(self, name)
        return None if isinstance(value, str) else float(value)


class Sampling(Settings):
    cov: Annotated[Number, Field(ge=0.001, le=0.5)] = 0.02
    most_draws: Annotated[Whole, Field(ge=1000, le=100_000_000)] = 2_000_000
    seed: Annotated[Whole, Field(ge=0)] = 0


class Recheck(Sampling):
    sampling: Flag = False
    most_draws: Annotated[Whole, Field(ge=1000, le=100_000_000)] = 200_000


class CampaignSettings(Basis):
    fleet: Annotated[str, Field(min_length=1, max_length=4000)]
    factors: FactorSettings = FactorSettings()
    recheck: Recheck = Recheck()
