"""rule.toml: calibrated factors, with all that is needed to check a ship against them."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from calibrate.model.settings import ModelSettings
from rules.books.check import Clause, FactoredRule
from ship_database.fleet.ship import Mode, Ship
from ship_database.reading.toml_file import Name, Number, Settings, Whole

_Factor = Annotated[Number, Field(ge=0.01, le=10)]
_Extent = tuple[Number, Number]


class Coverage(Settings):
    """The lowest and highest values among the ships that the factors were fitted to."""

    length_m: _Extent
    length_to_breadth: _Extent
    block_coefficient: _Extent
    corroded_ratio: _Extent
    still_water_to_wave: _Extent


class FactorEntry(Settings):
    type: Name
    mode: Mode
    gamma_sw: _Factor
    gamma_wv: _Factor
    gamma_r: _Factor
    calibrated_on: Coverage | None = None


class ResidualEntry(Settings):
    type: Name
    mode: Mode
    gamma_sd: _Factor
    gamma_wd: _Factor
    gamma_rd: _Factor


class Origin(Settings):
    hullcal: str = ""
    ships: Whole = 0
    ships_with_estimates: Whole = 0
    sha256: dict[str, str] = Field(default_factory=dict)


class RuleFile(ModelSettings):
    factors: Annotated[tuple[FactorEntry, ...], Field(min_length=1)]
    damage_factors: tuple[ResidualEntry, ...] = ()
    origin: Origin = Origin()

    @model_validator(mode="after")
    def _must_cover_each_mode_once(self) -> Self:
        modes = sorted((name, mode) for name, ship_type in self.types.items() for mode in ship_type.modes)
        damaged = [key for key in modes if self.damage.states_of(*key)]
        for table, wanted in (("factors", modes), ("damage_factors", damaged)):
            given = sorted((entry.type, entry.mode) for entry in getattr(self, table))
            if given != wanted:
                found, expected = ("; ".join(map(", ".join, pairs)) or "nothing" for pairs in (given, wanted))
                raise ValueError(f"[[{table}]] are given for {found}; expected one entry each for {expected}")
        return self

    def factored_rule(self) -> FactoredRule:
        clauses = {
            (entry.type, entry.mode): Clause(
                self.types[entry.type].loads, entry.gamma_sw, entry.gamma_wv, entry.gamma_r
            )
            for entry in self.factors
        }
        return FactoredRule(self.title, self.rule.capacity, clauses)

    def residual_rule(self) -> FactoredRule | None:
        clauses = {
            (entry.type, entry.mode): Clause(
                self.types[entry.type].loads, entry.gamma_sd, entry.gamma_wd, entry.gamma_rd
            )
            for entry in self.damage_factors
        }
        return FactoredRule(self.title, self.rule.capacity, clauses) if clauses else None


def characteristics(ship: Ship, mode: Mode, still_water: float, wave: float) -> dict[str, float]:
    """A ship's value of each field of Coverage."""
    return {
        "length_m": ship.length_m,
        "length_to_breadth": ship.length_m / ship.breadth_m,
        "block_coefficient": ship.block_coefficient,
        "corroded_ratio": ship.remaining(mode, "corroded"),
        "still_water_to_wave": still_water / wave,
    }
