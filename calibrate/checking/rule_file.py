"""rule.toml: calibrated factors, with all that is needed to check a ship against them."""

import re
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Self

import pandas as pd
import tomli_w
from pydantic import Field, model_validator

from calibrate.fitting import Fit
from calibrate.results.run import Run
from calibrate.settings import FACTOR_NAMES, Basis
from rules.lrf import Clause, FactoredRule
from ship_database.reading.toml_file import Name, Number, Settings, Whole
from ship_database.ship import Mode, Ship

_Factor = Annotated[Number, Field(ge=0.01, le=10)]
_Extent = tuple[Number, Number]

_HEADER = """\
# A hull-girder rule calibrated by hullcal. Check ships with: hullcal check SHIPS --rule THIS_FILE
#
#     gamma_sw M_sw + gamma_wv M_wv <= M_U / gamma_r
#     gamma_sd M_sw + gamma_wd M_wv <= M_UD / (gamma_rd C_NA)    where there are [[damage_factors]]
#
# M_U is the capacity named under [rule]; M_wv comes from the book that each type's `loads` names.
# The uncertainties, waves and loading conditions give a checked ship its reliability index.

"""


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


class RuleFile(Basis):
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


def rule_text(run: Run, results: dict[str, Any]) -> str:
    """The rule of a run's proposed factors. It covers the types that the fleet holds."""
    ships = {ship.name: ship for ship in run.ships}
    entries = []
    for entry, cases in _entries(run.fit, FACTOR_NAMES):
        fitted = cases[cases["weight"] > 0][["ship", "mode", "msw_mnm", "mwv_mnm"]].to_numpy()
        values = pd.DataFrame(characteristics(ships[name], *rest) for name, *rest in fitted)
        if len(values):
            entry["calibrated_on"] = {key: [round(float(f(values[key])), 4) for f in (min, max)] for key in values}
        entries.append("[[factors]]\n" + tomli_w.dumps(entry).replace("\n[calibrated_on]", "[factors.calibrated_on]"))
    if run.damaged:
        residual = _entries(run.damaged, ("gamma_sd", "gamma_wd", "gamma_rd"))
        entries += ["[[damage_factors]]\n" + tomli_w.dumps(entry) for entry, _ in residual]

    provenance = results["provenance"]
    basis = run.settings.basis_used()
    basis["scantlings"] = {key: value for key, value in basis["scantlings"].items() if key != "redesign"}
    basis["types"] = {name: basis["types"][name] for name in run.fit.cases.table["type"].unique()}
    basis["damage"] = basis["damage"] | {
        "types": [name for name in run.settings.damage.types if name in basis["types"]]
    }
    if not run.damaged:
        del basis["damage"]
    origin = {
        "hullcal": provenance["hullcal"],
        "ships": len(ships),
        "ships_with_estimates": len(results["estimated"]),
        "sha256": {source["file"]: source["sha256"] for source in provenance["inputs"]},
    }
    head = {key: basis.pop(key) for key in ("format", "title", "method", "rule")}
    text = "\n".join([tomli_w.dumps(head), *entries, tomli_w.dumps(basis | {"origin": origin})])
    # tomli_w gives each item of a short list a line of its own.
    return _HEADER + re.sub(r"= \[\n    ([^{\n]+),\n    ([^{\n]+),\n\]", r"= [\1, \2]", text)


def _entries(fit: Fit, names: Sequence[str]) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """The proposed factors of each type and mode, with its cases."""
    for (kind, mode), cases in fit.cases.table.assign(group=fit.proposed.group_of).groupby(
        ["type", "mode"], sort=False
    ):
        factors = fit.proposed.factors.iloc[cases["group"].iloc[0]][list(FACTOR_NAMES)]
        yield {"type": kind, "mode": mode, **dict(zip(names, map(float, factors), strict=True))}, cases
