"""Candidate ships against a calibrated or a published rule."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calibrate.assessment import assess
from calibrate.basis_file import read_basis
from calibrate.cases import Cases, cases_for
from calibrate.checking.rule_file import Coverage, RuleFile, characteristics
from calibrate.results.cautions import warn_of_estimates
from calibrate.results.fleet_tables import CASE_KEYS, indices_by_condition, still_water_source
from calibrate.results.provenance import provenance_document
from calibrate.scantlings import Demand, Rebuilt, indices_when_rebuilt, rebuild, steel_document
from calibrate.settings import BUNDLED_CAMPAIGN, Basis, CampaignSettings, Method
from calibrate.vessels import Vessel, read_vessels
from calibrate.workers import Workers
from reports.output import without_nan
from rules.lrf import FactoredRule, Requirement
from rules.published import PUBLISHED
from ship_database.conditions import family_of
from ship_database.findings import Findings, InputError, quoted, suggestion
from ship_database.fleet_columns import BY_KEY
from ship_database.reading.files import Source
from ship_database.ship import CAPACITY_COLUMN, MODES, Mode, Ship

CHECK_FORMAT = 1

_ROUNDING = 1e-12
_COVERAGE_SLACK = 1e-4  # the rule file holds four decimals


@dataclass(frozen=True)
class Rule:
    """A rule, and the stochastic model and targets that ships checked against it are judged by."""

    factored: FactoredRule
    basis: Basis
    is_published: bool
    coverage: Mapping[tuple[str, Mode], Coverage | None]
    sources: tuple[Source, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Check:
    """What `check_ships` found."""

    checks: pd.DataFrame
    """One row for each ship and mode: the rule check."""
    warnings: tuple[str, ...]
    _indices: pd.DataFrame = field(repr=False)
    """One row for each ship, mode and state, whether or not it has a target."""
    _rebuilt: Mapping[str, Rebuilt] = field(repr=False)
    _rule: Rule = field(repr=False)
    _ships: tuple[Vessel, ...] = field(repr=False)
    _sources: tuple[Source, ...] = field(repr=False)

    @property
    def passes(self) -> bool:
        """Whether every checked ship passes the rule. The index does not enter into it."""
        return bool(self.checks["passes"].all())

    @property
    def cases(self) -> pd.DataFrame:
        """One row for each ship, mode and state that has a target."""
        indices = self._indices.dropna(subset="beta_target").filter(
            [*CASE_KEYS, "beta_target", "beta", "beta_redesigned", "beta_scantlings"]
        )
        return indices.merge(
            self.checks[["ship", "mode", "utilisation", "passes", "required_mnm"]], on=["ship", "mode"]
        )

    def to_dict(self) -> dict[str, Any]:
        """What `hullcal check --json` prints."""
        checked = set(self.checks["ship"])
        settings = {key: value for key, value in self._rule.basis.used().items() if key in Basis.model_fields}
        settings["rule"] = {"title": self._rule.factored.title, "capacity": self._rule.factored.capacity}
        document: dict[str, Any] = without_nan(
            {
                "format": CHECK_FORMAT,
                "rule": self._rule.factored.title,
                "passes": self.passes,
                "checks": self.checks.to_dict("records"),
                "cases": self.cases.to_dict("records"),
                **steel_document(self._rebuilt),
                "not_checked": [ship.name for ship in self._ships if ship.name not in checked],
                "estimated": {ship.name: ship.estimated for ship in self._ships if ship.estimated},
                "warnings": self.warnings,
                "provenance": provenance_document(self._sources, settings),
            }
        )
        return document


def load_rule(rule: str | os.PathLike[str], *, campaign: str | os.PathLike[str] | None = None) -> Rule:
    """A run's rule.toml, or "csr", "csr-ot" or "s11a".

    A published rule takes its targets and stochastic model from `campaign`, by default the bundled one.
    """
    findings = Findings()
    if isinstance(rule, str) and rule.lower() in PUBLISHED:
        basis, sources = read_basis(
            BUNDLED_CAMPAIGN if campaign is None else Path(campaign), CampaignSettings, findings
        )
        return Rule(PUBLISHED[rule.lower()], basis, True, {}, sources, findings.warnings)
    if not os.path.exists(rule):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        raise InputError(
            f"{os.fspath(rule)}: there is no such file or published rule; expected a run's rule.toml or one of "
            f"{', '.join(PUBLISHED)}.{suggestion(os.fspath(rule), PUBLISHED)}"
        )
    if campaign is not None:
        raise InputError(
            f"{os.fspath(rule)} holds its own targets and model; a campaign goes only with a published rule."
        )
    file, sources = read_basis(Path(rule), RuleFile, findings)
    if file.origin.ships_with_estimates:
        findings.warn(
            f"The rule was calibrated on a fleet in which {file.origin.ships_with_estimates} of {file.origin.ships} "
            "ships have estimated, assumed or generated values."
        )
    coverage = {(entry.type, entry.mode): entry.calibrated_on for entry in file.factors}
    return Rule(file.factored_rule(), file, False, coverage, sources, findings.warnings)


def check_ships(
    ships: str | os.PathLike[str], rule: Rule, *, scantlings: bool = False, workers: Workers | None = None
) -> Check:
    """Check every ship of a fleet file, in each mode that the rule covers; with `scantlings`, redesign its section."""
    findings, workers = Findings(rule.warnings), workers or Workers()
    vessels, sources = read_vessels(Path(ships), rule.basis, findings, workers, allow_other_types=rule.is_published)
    warn_of_estimates(vessels, findings)
    checked: list[tuple[Vessel, Mode, Requirement]] = []
    for ship in vessels:
        with findings.gathering():
            checked += [(ship, mode, requirement) for mode, requirement in _requirements(ship, rule, findings).items()]
    findings.raise_errors()
    if not checked:
        covered = " and ".join(dict.fromkeys(kind for kind, _ in rule.factored.clauses))
        raise InputError(
            f"{os.fspath(ships)}: no ship here is of a type that {rule.factored.title} covers ({covered})."
        )
    checks = pd.DataFrame([_check_row(*entry, rule) for entry in checked])
    rebuilt = rebuild(_demands(checked, rule), rule.basis.scantlings, findings, workers) if scantlings else {}
    cases = cases_for([(ship, mode) for ship, mode, _ in checked], rule.basis, findings, workers, every_state=True)
    indices = _indices(cases, checks, rebuilt, rule.basis.method, findings)
    for state, rows in indices.groupby("state", sort=False):
        checks[f"beta_{state}"] = rows["beta"].to_numpy()
        checks[f"beta_{state}_redesigned"] = rows["beta_redesigned"].to_numpy()
        checks[f"beta_{state}_target"] = rows["beta_target"].to_numpy()
    return Check(checks, findings.warnings, indices, rebuilt, rule, vessels, sources + rule.sources)


def _requirements(ship: Ship, rule: Rule, findings: Findings) -> dict[Mode, Requirement]:
    title = rule.factored.title
    covered_as = (family_of(ship.type) or ship.type) if rule.is_published else ship.type
    modes = [mode for mode in MODES if (covered_as, mode) in rule.factored.clauses]
    if not modes:
        findings.warn(
            f"{title} does not cover the type {quoted(ship.type)}, so these ships were NOT checked.", ship.name
        )
        return {}
    if ship.type not in rule.basis.types:
        raise InputError(f"{ship.place}: the campaign has no type {quoted(ship.type)} to take loading conditions from.")
    requirements = {}
    for mode in MODES:
        column = CAPACITY_COLUMN[mode]
        has_capacity = ship.as_built_capacity(mode) is not None
        if mode not in modes:
            if has_capacity:
                findings.warn(f"{title} has no check in {mode} for this type, so {mode} was NOT checked.", ship.name)
        elif has_capacity:
            requirements[mode] = rule.factored.requirement(ship, covered_as, mode, findings)
            _warn_outside_coverage(ship, mode, requirements[mode], rule, findings)
        elif mode in rule.basis.types[ship.type].modes:
            findings.error(f"{ship.place}: {BY_KEY[column].label} ({column}) is empty; a check needs it, in MN·m.")
        else:
            findings.warn(
                f"{title} also has a check in {mode}, which was NOT made, since {column} is empty.", ship.name
            )
    return requirements


def _warn_outside_coverage(ship: Ship, mode: Mode, requirement: Requirement, rule: Rule, findings: Findings) -> None:
    if rule.is_published:
        return
    coverage = rule.coverage[ship.type, mode]
    if coverage is None:
        findings.warn(f"The rule does not say which ships its {ship.type} factors in {mode} were calibrated on.")
        return
    for key, value in characteristics(ship, mode, requirement.still_water, requirement.wave).items():
        low, high = getattr(coverage, key)
        if not low - _COVERAGE_SLACK <= value <= high + _COVERAGE_SLACK:
            what = (
                f"M_sw / M_wv in {mode}"
                if key == "still_water_to_wave"
                else key.replace("_", " ").replace(" m", " in m")
            )
            findings.warn(
                f"Outside the fleet that the rule was calibrated on, whose {ship.type} ships have {what} from "
                f"{low:.4g} to {high:.4g}. Rely on the index there, not on the rule check alone.",
                f"{ship.name} ({value:.4g})",
            )


def _check_row(ship: Ship, mode: Mode, requirement: Requirement, rule: Rule) -> dict[str, Any]:
    remaining, clause = ship.remaining(mode, rule.factored.capacity), requirement.clause
    capacity = (ship.as_built_capacity(mode) or np.nan) * remaining
    utilisation = requirement.required / capacity
    return {
        "ship": ship.name,
        "type": ship.type,
        "mode": mode,
        "length_m": ship.length_m,
        "passes": bool(utilisation <= 1 + _ROUNDING),
        "utilisation": utilisation,
        "msw_mnm": requirement.still_water,
        "msw_source": still_water_source(ship, mode),
        "mwv_mnm": requirement.wave,
        "governing": "full load" if requirement.full_load_governs else "permissible",
        "capacity_mnm": capacity,
        "required_mnm": requirement.required,
        "change": utilisation - 1,
        "change_mnm": requirement.required - capacity,
        "required_as_built_mnm": requirement.required / remaining,
        "largest_msw_mnm": requirement.largest_still_water(capacity, clause.gamma_wv),
        "largest_msw_full_load_mnm": requirement.largest_still_water(capacity, clause.full_load_gamma_wv),
    }


def _demands(checked: list[tuple[Vessel, Mode, Requirement]], rule: Rule) -> list[Demand]:
    demands: dict[str, Demand] = {}
    for ship, mode, requirement in checked:
        required = {**demands[ship.name].required_mnm} if ship.name in demands else {}
        demands[ship.name] = Demand(
            ship, required | {mode: requirement.required}, rule.factored.capacity, requirement.clause.loads
        )
    return list(demands.values())


def _indices(
    cases: Cases, checks: pd.DataFrame, rebuilt: Mapping[str, Rebuilt], method: Method, findings: Findings
) -> pd.DataFrame:
    existing = cases.column("existing_mnm")
    utilisation = cases.table.merge(checks, on=["ship", "mode"], how="left")["utilisation"].to_numpy()
    as_it_is = assess(cases, existing)
    table = pd.concat([cases.table.filter([*CASE_KEYS, "beta_target"]), indices_by_condition(as_it_is)], axis=1).assign(
        beta=as_it_is.index(method), beta_redesigned=assess(cases, existing * utilisation).index(method)
    )
    for name in table["ship"][table[["beta", "beta_redesigned"]].isna().any(axis=1)]:
        findings.warn("SORM does not apply, the limit surface being too curved, so an index is missing.", name)
    return table.assign(beta_scantlings=indices_when_rebuilt(cases, rebuilt, method)) if rebuilt else table
