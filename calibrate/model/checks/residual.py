"""Damaged cases. Their rule is γ_SD M_sw + γ_WD M_wv ≤ M_UD / (γ_RD C_NA), so their capacity is M_UD / C_NA."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from calibrate.model.cases import Cases, conditions_of
from calibrate.model.loaded_ships import LoadedShip, with_midships
from calibrate.model.random_variables import by_label, hull_girder_inputs
from calibrate.model.settings import ModelSettings
from calibrate.physics.limit_states import damaged_hull
from calibrate.physics.structure.residual import residual_ratios
from calibrate.reliability.problems import Problems
from calibrate.support.workers import Workers
from rules.books.csr import residual_share
from rules.collapse.damage import Extents
from ship_database.findings import Findings
from ship_database.fleet.ship import RESIDUAL_COLUMN, State
from ship_database.sections.model import Section


def with_residual_ratios(
    ships: Sequence[LoadedShip],
    exposed: Collection[str],
    state: State,
    extents: Extents,
    findings: Findings,
    workers: Workers,
) -> tuple[LoadedShip, ...]:
    """For the ships in `exposed`, ratios that the fleet leaves empty come from the section, if there is one."""
    lacking = [
        s for s in ships if s.name in exposed and any(getattr(s, key) is None for key in RESIDUAL_COLUMN.values())
    ]
    jobs = [(ship, ship.midship, state, extents) for ship in with_midships(lacking, findings, workers) if ship.midship]
    filled = {ship.name: ship for ship in workers.map(_from_section, jobs)}
    return tuple(filled.get(ship.name, ship) for ship in ships)


def damaged_cases(intact: Cases, ships: Sequence[LoadedShip], model: ModelSettings) -> Cases | None:
    """Each damaged state of each ship and mode of `intact` that has a residual ratio for the accident."""
    by_name = {ship.name: ship for ship in ships}
    rows: list[dict[Any, Any]] = []
    for case in intact.table.drop_duplicates(["ship", "mode"]).to_dict("records"):
        ship, mode = by_name[case["ship"]], case["mode"]
        for state in model.damage.states_of(ship.type, mode):
            if (ratio := ship.residual_ratio(state.accident, mode)) is None:
                continue
            share = residual_share(ratio, state.accident)
            damaged = {
                "damage": state.label,
                "state": state.state,
                "weight": ship.weight,
                "beta_target": float(-special.ndtri(state.target)),
                "existing_mnm": case["existing_mnm"] * share,
                "capacity_ratio": ship.in_service(mode, state.state)
                / ship.remaining(mode, model.rule.capacity)
                / share,
                "accident": state.accident,
                "residual_ratio": ratio,
                "breaches_a_year": state.breaches_a_year,
            }
            rows.append(case | damaged)
    if not rows:
        return None
    table = pd.DataFrame(rows)
    table["weight"] /= table.groupby("ship")["ship"].transform("size")

    conditions = conditions_of(table, intact.loads)
    states = {_key(state.label, state.state, mode): state for state in model.damage.states for mode in state.modes}
    labels = pd.Series([_key(*case) for case in table[["damage", "state", "mode"]].to_numpy()])
    labels = labels.iloc[conditions["case"]].reset_index(drop=True)
    kept = [
        name in (states[label].conditions or [name])
        for name, label in zip(conditions["condition"], labels, strict=True)
    ]
    conditions, labels = conditions[kept].reset_index(drop=True), labels[kept].reset_index(drop=True)
    inputs = hull_girder_inputs(conditions, model) | {
        "loss": by_label(labels, {label: state.loss_variable for label, state in states.items()}),
        "k_us": by_label(labels, {label: state.k_us_variable for label, state in states.items()}),
        "k_uw": np.array([states[label].k_uw for label in labels]),
    }
    return Cases(table, conditions, Problems.of(damaged_hull.margin, inputs, len(conditions)), damaged_hull.terms)


def _key(damage: str, state: str, mode: str) -> str:
    return f"{damage} {state} {mode}"


def _from_section(job: tuple[LoadedShip, Section, State, Extents]) -> LoadedShip:
    ship, section, state, extents = job
    ratios = residual_ratios(section, state, extents)
    computed = {column: ratios[key] for key, column in RESIDUAL_COLUMN.items() if getattr(ship, column) is None}
    return ship.changed(computed)
