"""The reliability indices that stand beside a check's verdicts."""

from collections.abc import Mapping, Sequence

import pandas as pd

from calibrate.design.fleet_tables import CASE_KEYS, indices_by_condition
from calibrate.design.rebuild import RedesignedSection
from calibrate.design.required_capacity import RequiredCapacity, indices_of, indices_when_governed
from calibrate.model.assessment import assess
from calibrate.model.campaign_settings import ModelFile
from calibrate.model.cases import Cases, cases_for
from calibrate.model.checks.failure_check import FailureCheck
from calibrate.model.checks.registry import CHECKS, MAIN_CHECK
from calibrate.model.settings import Method
from calibrate.support.workers import Workers
from ship_database.findings import Findings, quoted
from ship_database.fleet.ship import STATES


def indices_of_candidates(
    demands: Sequence[RequiredCapacity],
    rebuilt: Mapping[str, RedesignedSection],
    model: ModelFile,
    findings: Findings,
    workers: Workers,
) -> tuple[pd.DataFrame, dict[FailureCheck, pd.DataFrame]]:
    """Those of the main failure check, and of each further one. A ship of a type that the model lacks has none."""
    for ship in (demand.ship for demand in demands if demand.ship.type not in model.types):
        findings.warn(
            f"The campaign has no type {quoted(ship.type)} to take loading conditions from, so these ships have a "
            "verdict but no reliability index. Give a campaign with that type, or with it among a type's aliases.",
            ship.name,
        )
    demands = [demand for demand in demands if demand.ship.type in model.types]
    further = {check: pd.DataFrame() for check in CHECKS[1:]}
    if not demands:
        keys = [key for key in CASE_KEYS if key != "damage"]
        return pd.DataFrame(columns=[*keys, "beta_target", "beta", "margin", "beta_redesigned"]), further
    ships_and_modes = [(demand.ship, mode) for demand in demands for mode in demand.required_mnm]
    cases = cases_for(ships_and_modes, model, findings, workers, every_state=True)
    indices = _indices(cases, demands, rebuilt, model.method, findings)
    for check in model.checks[1:]:
        if own := check.cases(cases, [demand.ship for demand in demands], model):
            further[check] = _indices(own, demands, rebuilt, model.method, findings)
    return indices, further


def with_indices(checks: pd.DataFrame, indices: pd.DataFrame) -> pd.DataFrame:
    """The main check's rows get the indices of each state; they are NaN in every other row."""
    for state in STATES:
        names = {f"beta{suffix}": f"beta_{state}{suffix}" for suffix in ("", "_redesigned", "_target")}
        own = indices.loc[indices["state"] == state, ["ship", "mode", *names]].astype(dict.fromkeys(names, float))
        checks = checks.merge(
            own.rename(columns=names).assign(check=MAIN_CHECK.name), "left", ["ship", "mode", "check"]
        )
    return checks


def _indices(
    cases: Cases,
    demands: Sequence[RequiredCapacity],
    rebuilt: Mapping[str, RedesignedSection],
    method: Method,
    findings: Findings,
) -> pd.DataFrame:
    as_it_is = assess(cases, cases.existing)
    table = pd.concat([cases.table.filter([*CASE_KEYS, "beta_target"]), indices_by_condition(as_it_is)], axis=1).assign(
        beta=as_it_is.index(method),
        margin=as_it_is.index(method) - cases.target,
        beta_redesigned=indices_when_governed(cases, demands, method),
    )
    for name in table["ship"][table[["beta", "beta_redesigned"]].isna().any(axis=1)]:
        findings.warn("SORM does not apply, the limit surface being too curved, so an index is missing.", name)
    return (
        table.assign(beta_scantlings=indices_of(cases, (entry.ship for entry in rebuilt.values()), method))
        if rebuilt
        else table
    )
