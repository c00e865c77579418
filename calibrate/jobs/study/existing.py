"""The safety level built into the existing ships, as a basis for targets (SHIPREL, section 4.3)."""

import numpy as np
import pandas as pd
from scipy import special

from calibrate.jobs.campaign.input import Campaign
from calibrate.model.aged_fleet import with_aged_ratios
from calibrate.model.assessment import try_assess
from calibrate.model.cases import cases_for
from calibrate.support.workers import Workers
from ship_database.findings import Findings

LEVEL_COLUMNS = [
    *("type", "mode", "state", "ships", "beta_target", "beta_mean", "beta_spread", "beta_lowest", "beta_highest"),
    *("pf_at_mean_beta", "pf_mean"),
]
_CASE_COLUMNS = ["ship", "type", "mode", "state", "length_m", "weight", "beta_target", "beta"]


def existing_indices(campaign: Campaign, findings: Findings, workers: Workers) -> pd.DataFrame:
    """Both states, with a target or not, of the ships that have a weight and a capacity."""
    settings, known = campaign.settings, []
    for ship in with_aged_ratios(campaign.ships, settings, findings, workers):
        for mode in settings.types[ship.type].modes if ship.weight else ():
            if ship.as_built_capacity(mode):
                known.append((ship, mode))
            else:
                findings.warn("The existing safety level leaves out ships whose capacity is not given.", ship.name)
    if not known:
        return pd.DataFrame(columns=_CASE_COLUMNS)
    cases = cases_for(known, settings, findings, workers, every_state=True)
    beta = try_assess(cases, cases.existing).index(settings.method)
    for name in cases.names(np.flatnonzero(np.isnan(beta))):
        findings.warn("The existing safety level leaves out cases for which no index was found.", name)
    weights = {ship.name: ship.weight for ship in campaign.ships}
    return cases.table.assign(beta=beta, weight=cases.table["ship"].map(weights))[_CASE_COLUMNS].dropna(subset="beta")


def safety_levels(indices: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for keys, cases in indices.groupby(["type", "mode", "state"], sort=False):
        beta, weight = cases["beta"].to_numpy(), cases["weight"].to_numpy()
        mean = np.average(beta, weights=weight)
        spread = np.sqrt(np.average((beta - mean) ** 2, weights=weight))
        probabilities = special.ndtr(-mean), np.average(special.ndtr(-beta), weights=weight)
        target = cases["beta_target"].iloc[0]
        rows.append((*keys, len(cases), target, mean, spread, beta.min(), beta.max(), *probabilities))
    return pd.DataFrame(rows, columns=LEVEL_COLUMNS)
