"""One variant calibrated in full, and boiled down to plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from calibrate.factors.fitting import FactorFit, fit_check
from calibrate.jobs.campaign.cautions import warn_of_factors
from calibrate.jobs.campaign.tables import group_label, summary_table
from calibrate.jobs.study.resample_tables import ship_errors
from calibrate.jobs.study.resampling import Resampler, leave_out
from calibrate.jobs.study.study import Variant
from calibrate.model.aged_fleet import with_aged_ratios
from calibrate.model.campaign_settings import CampaignSettings
from calibrate.model.cases import Cases, build_cases
from calibrate.model.checks.registry import MAIN_CHECK
from calibrate.model.loaded_ships import LoadedShip
from calibrate.physics.waves.fleet_cache import LongTermWaveFit, known_fits
from calibrate.reliability.arrays import Array
from calibrate.support.workers import Workers
from rules.equation import DesignEquation
from ship_database.findings import Findings

_STATISTICS = ("cases", "margin_spread", "beta_lowest", "below_target")


def row_columns(equations: Sequence[DesignEquation]) -> list[str]:
    """The columns of a table of variants in these formats."""
    coefficients = dict.fromkeys(key for equation in equations for key in equation.all_symbols)
    proposed = dict.fromkeys(f"proposed_{name}" for equation in equations for name in equation.names)
    return ["applies_to", *coefficients, *_STATISTICS, "capacity_change", *proposed]


@dataclass(frozen=True)
class Baseline:
    """What variants are measured against: the campaign's ships, and the capacity that its optimum asks of them."""

    ships: tuple[LoadedShip, ...]
    designs: pd.DataFrame
    """One row a case: ship, mode, weight and as_built_mnm."""
    wave_fits: Mapping[str, LongTermWaveFit]
    """Those calculated already, so that no worker repeats them."""

    @classmethod
    def of(cls, base: Variant, fit: FactorFit, wave_fits: Mapping[str, LongTermWaveFit]) -> "Baseline":
        as_built = _as_built(fit.cases, fit.problem.required(fit.optimal), base.ships, base.settings)
        return cls(base.ships, fit.cases.table[["ship", "mode", "weight"]].assign(as_built_mnm=as_built), wave_fits)


def cases_of(ships: Sequence[LoadedShip], settings: CampaignSettings, findings: Findings, workers: Workers) -> Cases:
    """A variant may change the age that "corroded" stands for, so its ships are aged here."""
    return build_cases(with_aged_ratios(ships, settings, findings, workers), settings, findings, workers)


def calibrate_variant(variant: Variant, baseline: Baseline) -> dict[str, Any]:
    known_fits().update(baseline.wave_fits)
    findings = Findings()
    cases = cases_of(variant.ships, variant.settings, findings, Workers())
    fit = fit_check(MAIN_CHECK, cases, variant.ships, variant.settings)
    described = describe(variant, fit, baseline, findings)
    if variant.part != "equations":
        return described
    resampler = Resampler.of(fit, Workers())
    names = [variant.ships[ship].name for ship in resampler.ships]
    left_out = dict(zip(names, leave_out(resampler, resampler.ships), strict=True))
    coefficients = {name: _as_text(fit, name) for name in ("optimal", "proposed")}
    return described | {"ship_errors": ship_errors(fit, left_out).to_dict("records"), "coefficients": coefficients}


def _as_text(fit: FactorFit, name: str) -> str:
    """A set of factors on one line, since each equation has other coefficients."""
    layout = fit.problem.layout
    values = layout.vector(fit.sets[name].factors)
    return ", ".join(f"{layout.label(slot)} = {value:.4g}" for slot, value in enumerate(values))


def describe(variant: Variant, fit: FactorFit, baseline: Baseline, findings: Findings) -> dict[str, Any]:
    """`rows` has the whole fleet's row, then one for each group where the factors are split."""
    warn_of_factors(fit, findings)
    problem, optimum = fit.problem, fit.sets["optimal"]
    summary = summary_table(replace(fit, compared={}))
    optimal, proposed = (summary[summary["set"] == name].reset_index(drop=True) for name in ("optimal", "proposed"))
    designs = _designs(variant, fit, baseline)
    if len(designs) < len(baseline.designs):
        findings.warn("The change in capacity leaves out the campaign's ships and modes that this variant lacks.")
    is_split = len(optimal) > 1
    changes = [_mean_change(designs)]
    changes += [_mean_change(designs[designs["group"] == label]) for label in optimal["applies_to"][1:] if is_split]
    rows = optimal.assign(
        **{f"proposed_{name}": proposed[name] for name in fit.equation.names},
        capacity_change=changes,
    )
    shortfall = (fit.design.at_target.capacity / optimum.assessment.capacity)[fit.cases.weight > 0].max()
    return {
        "rows": rows[row_columns([fit.equation])].to_dict("records"),
        "means": dict(zip(fit.equation.names, fit.optimal[problem.layout.case_slots] @ fit.cases.weight, strict=True)),
        "factor_count": int(problem.space.is_free.sum()) - len(problem.space.mean_rows),
        "capacity_change_on_target": (1 + changes[0]) * shortfall - 1,
        "warnings": findings.warnings,
    }


def _designs(variant: Variant, fit: FactorFit, baseline: Baseline) -> pd.DataFrame:
    """The yardstick's cases that the variant's factors cover, each with its change in as-built capacity."""
    cases, settings = fit.cases, variant.settings
    if "fleet" in variant.changes:
        ships = [ship for ship in baseline.ships if ship.type in settings.types]
        if not all(ship.further.keys() >= settings.fleet_columns.keys() for ship in ships):
            return baseline.designs.head(0).assign(group="", change=0.0)
        cases = build_cases(ships, settings, Findings()).with_particulars(fit.equation, ships)
    factors, keys = fit.sets["optimal"].factors, list(fit.problem.layout.groups.columns)
    groups = fit.problem.layout.groups.assign(number=range(len(factors)))
    own = cases.labels.merge(groups, on=keys, how="left") if keys else cases.labels.assign(number=0)
    of_case = factors.assign(applies_to=[group_label(group) for group in factors.to_dict("records")]).reindex(
        own["number"]
    )
    required = fit.equation.required({name: of_case[name].to_numpy() for name in fit.equation.names}, cases.quantities)
    own = own[["ship", "mode"]].assign(
        group=of_case["applies_to"].to_numpy(), required_mnm=_as_built(cases, required, baseline.ships, settings)
    )
    own = own.dropna().drop_duplicates(["ship", "mode"])
    designs = baseline.designs.merge(own, on=["ship", "mode"])
    return designs.assign(change=designs["required_mnm"] / designs["as_built_mnm"] - 1)


def _as_built(cases: Cases, required: Array, ships: tuple[LoadedShip, ...], settings: CampaignSettings) -> Array:
    """As built, so that rules written on different states compare."""
    by_name, pairs = {ship.name: ship for ship in ships}, cases.table[["ship", "mode"]].to_numpy()
    return np.asarray(required / [by_name[name].remaining(mode, settings.rule.capacity) for name, mode in pairs])


def _mean_change(designs: pd.DataFrame) -> float:
    return float(np.average(designs["change"], weights=designs["weight"])) if designs["weight"].any() else np.nan
