"""The [damage] table of a campaign.

The defaults are those of Bužančić Primorac and Parunov, which belong to one Aframax in full load, sagging.
"""

from collections import Counter
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, SerializeAsAny, TypeAdapter, model_validator

from calibrate.model.equation_settings import EquationSettings
from calibrate.reliability.variables import Variable, VariableOrNumber
from calibrate.support.setting_types import Probability
from rules.books import csr
from rules.collapse.damage import Extents
from ship_database.findings import quoted
from ship_database.fleet.ship import MODES, Accident, Mode, State
from ship_database.reading.toml_file import Name, Number, Settings, Whole

_MEAN_LOSS = {"collision": 0.03453, "grounding": 0.0416}
_K_US = {
    ("collision", "intact"): (0.88, 0.45),
    ("collision", "damaged"): (0.76, 0.55),
    ("grounding", "intact"): (0.60, 0.86),
    ("grounding", "damaged"): (0.58, 0.85),
}
# Downes and others (2007), as that paper quotes them.
_FREQUENCY = {"collision": 5.89e-3, "grounding": 7.49e-3}
_LOSS_OF_INTEGRITY = {"collision": 0.203, "grounding": 0.186}

_Fraction = Annotated[Number, Field(gt=0, le=1)]


_VARIABLE: TypeAdapter[Variable | None] = TypeAdapter(VariableOrNumber | None)


def _loss(value: Any) -> Any:
    """A union would report a faulty variable once for each of its members."""
    if not isinstance(value, str):
        return _VARIABLE.validate_python(value)
    if value != "section":
        raise ValueError(f'is {quoted(value)}; expected a number without quotes, a distribution, or "section"')
    return value


class DamagedState(Settings):
    accident: Accident
    area: Literal["damaged", "intact"] = "damaged"
    """The section that is checked: the one that was struck, or another."""
    state: State = "as_built"
    target: Probability
    """Given that the accident has breached the hull."""
    modes: Annotated[tuple[Mode, ...], Field(min_length=1)] = MODES
    conditions: Annotated[tuple[Name, ...], Field(min_length=1)] | None = None
    loss: Annotated[Variable | Literal["section"] | None, PlainValidator(_loss), SerializeAsAny()] = None
    """With "section", each ship's own, under IMO's statistics of damage."""
    k_us: VariableOrNumber | None = None
    k_uw: Annotated[Number, Field(ge=0.05, le=1.5)] = 0.85
    frequency: _Fraction | None = None
    loss_of_integrity: _Fraction | None = None

    @model_validator(mode="after")
    def _must_be_plausible(self) -> Self:
        if self.is_loss_computed and self.area == "intact":
            raise ValueError('loss is "section", but an intact area loses nothing; expected area = "damaged"')
        if isinstance(self.loss, Variable) and not 0 <= self.loss.moments()[0] <= 0.6:
            raise ValueError(f"the mean loss is {self.loss.moments()[0]:g}; expected 0 to 0.6 (write 3.5% as 0.035)")
        if self.k_us and not all(0 <= moment <= 5 for moment in self.k_us.moments()):
            raise ValueError("k_us is a factor on the still-water moment; expected a mean and a std from 0 to 5")
        return self

    @property
    def label(self) -> str:
        return f"{self.accident}, {self.area} area"

    @property
    def is_loss_computed(self) -> bool:
        return self.loss == "section"

    @property
    def loss_variable(self) -> Variable:
        """That of all ships. A state whose loss is computed has none."""
        if isinstance(self.loss, str):
            raise TypeError("each ship has its own loss")
        if self.loss is None and self.area == "intact":
            return Variable(distribution="constant", mean=0.0)
        return self.loss or Variable(distribution="exponential", mean=_MEAN_LOSS[self.accident])

    @property
    def k_us_variable(self) -> Variable:
        mean, std = _K_US[self.accident, self.area]
        return self.k_us or Variable(distribution="normal", mean=mean, std=std)

    @property
    def breaches_a_year(self) -> float:
        frequency = self.frequency or _FREQUENCY[self.accident]
        return frequency * (self.loss_of_integrity or _LOSS_OF_INTEGRITY[self.accident])

    def with_defaults(self) -> Self:
        """The same state with its defaults written out, for the record."""
        rates = {
            "frequency": self.frequency or _FREQUENCY[self.accident],
            "loss_of_integrity": self.loss_of_integrity or _LOSS_OF_INTEGRITY[self.accident],
        }
        return self.model_copy(update={"loss": self.loss or self.loss_variable, "k_us": self.k_us_variable, **rates})


class Damage(EquationSettings):
    types: Annotated[tuple[Name, ...], Field(min_length=1)] = ("tanker",)
    states: Annotated[tuple[DamagedState, ...], Field(max_length=16)] = ()
    extents: Extents = Extents()
    draws: Annotated[Whole, Field(ge=32, le=100_000)] = 256
    seed: Annotated[Whole, Field(ge=0)] = 0
    """These two steer the losses that are computed from sections."""
    csr_gamma_sd: Annotated[Number, Field(ge=0.1, le=3)] = csr.GAMMA_SD
    csr_gamma_wd: Annotated[Number, Field(ge=0.1, le=3)] = csr.GAMMA_WD
    """CSR's two load factors are settings, since they were not checked against the rule text."""

    @model_validator(mode="after")
    def _each_state_once(self) -> Self:
        uses = Counter((entry.label, entry.state, mode) for entry in self.states for mode in set(entry.modes))
        for key, count in uses.items():
            if count > 1:
                raise ValueError(f"the state {', '.join(key)} is given {count} times; expected each once")
        return self

    def states_of(self, type_name: str, mode: Mode) -> list[DamagedState]:
        return [state for state in self.states if type_name in self.types and mode in state.modes]
