"""Each ship's loss of capacity, computed from its own section under IMO's statistics of damage."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np
import pandas as pd

from calibrate.model.cases import Cases
from calibrate.model.damage_settings import Damage
from calibrate.model.loaded_ships import LoadedShip, with_midships
from calibrate.physics.structure.drawn_losses import WeightedLosses, imo_losses
from calibrate.reliability.distributions import Either
from calibrate.reliability.tabulated import SmoothedSample
from calibrate.support.workers import Workers
from ship_database.findings import Findings
from ship_database.fleet.ship import Accident, Mode, State
from ship_database.sections.model import Section

COMPUTED = "computed from the section"
LOSS_HEADINGS = {
    "loss_source": ("Loss", "General"),
    "loss_mean": ("Mean loss", "0.00%"),
    "loss_99": ("99% fractile of the loss", "0.0%"),
    "loss_largest": ("Largest loss drawn", "0.0%"),
    "no_loss": ("Chance of no loss", "0.0%"),
}

_Job = tuple[Section, Accident, State, Mode]


def with_own_losses(
    cases: Cases, ships: Sequence[LoadedShip], damage: Damage, findings: Findings, workers: Workers
) -> Cases:
    """The cases of these ships whose state asks for it get their own loss, and labels that describe it."""
    asked = {(each.label, each.state, mode) for each in damage.states if each.is_loss_computed for mode in each.modes}
    labels = cases.labels
    is_asked = [tuple(key) in asked for key in labels[["damage", "state", "mode"]].to_numpy()]
    rows = np.flatnonzero(labels["ship"].isin([ship.name for ship in ships]) & np.array(is_asked))
    if not rows.size:
        return cases
    names = set(labels["ship"].iloc[rows])
    sections = {s.name: s.midship for s in with_midships([s for s in ships if s.name in names], findings, workers)}
    jobs = [
        (cast(Section, sections[name]), accident, state, mode)
        for name, accident, state, mode in labels[["ship", "accident", "state", "mode"]].iloc[rows].to_numpy()
    ]
    drawn = dict(zip(rows.tolist(), workers.map(partial(_losses, damage.draws, damage.seed), jobs), strict=True))
    return _described(_with_variables(cases, drawn), drawn)


def _losses(draws: int, seed: int, job: _Job) -> WeightedLosses:
    return imo_losses(*job, draws, seed)


def _with_variables(cases: Cases, drawn: Mapping[int, WeightedLosses]) -> Cases:
    place = pd.Index(list(drawn)).get_indexer(pd.Index(cases.case_of))
    own = SmoothedSample.of([(each.losses, each.weights) for each in drawn.values()]).take(place)
    variables = cases.problems.variables
    loss = Either(place >= 0, own, variables["loss"])
    return replace(cases, problems=replace(cases.problems, variables={**variables, "loss": loss}))


def _described(cases: Cases, drawn: Mapping[int, WeightedLosses]) -> Cases:
    rows = {
        row: (COMPUTED, each.mean, each.fractile(0.99), each.losses.max(), each.weights[each.losses == 0].sum())
        for row, each in drawn.items()
    }
    own = pd.DataFrame.from_dict(rows, orient="index", columns=list(LOSS_HEADINGS)).reindex(cases.labels.index)
    others = cases.labels.drop(columns=list(LOSS_HEADINGS), errors="ignore")
    return replace(cases, labels=others.join(own.fillna({"loss_source": "assumed"})))
