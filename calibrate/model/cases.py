"""A fleet as a batch of cases: each a ship, a mode and a state, with one problem a loading condition."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from calibrate.model.load_table import load_table
from calibrate.model.loaded_ships import LoadedShip
from calibrate.model.random_variables import hull_girder_inputs
from calibrate.model.settings import ModelSettings
from calibrate.physics.limit_states import hull_girder
from calibrate.reliability.arrays import Array, Indices
from calibrate.reliability.problems import Problems
from calibrate.support.workers import Workers
from ship_database.findings import Findings
from ship_database.fleet.ship import STATES, Mode


@dataclass(frozen=True)
class Cases:
    """Capacities given to a batch are always on the state in which the rule is written."""

    table: pd.DataFrame
    """One row a case: ship, type, mode, state, length_m, weight, beta_target, msw_mnm, mwv_mnm, and
    existing_mnm and state_share, the ship's rule capacity and the case's capacity as a share of it."""
    conditions: pd.DataFrame
    """One row a problem: its case, its condition, and the parameters of its loads."""
    problems: Problems
    """Their limit state has a constant named `capacity`."""
    terms: Callable[..., tuple[Array, Array, Array]]
    """Still-water effect, wave effect and resistance, from the limit state's inputs."""

    def __len__(self) -> int:
        return len(self.table)

    def column(self, name: str) -> Array:
        return self.table[name].to_numpy(dtype=float)

    @cached_property
    def case_of(self) -> Indices:
        """The case of each problem."""
        return self.conditions["case"].to_numpy(dtype=np.intp)

    @cached_property
    def weight(self) -> Array:
        """Weights that add up to one."""
        weight = self.column("weight")
        return np.asarray(weight / weight.sum() if weight.any() else weight + 1 / len(weight))

    @cached_property
    def target(self) -> Array:
        return self.column("beta_target")

    @cached_property
    def moments(self) -> Array:
        """The rule's still-water and wave moments, as (2, case)."""
        return np.array([self.column("msw_mnm"), self.column("mwv_mnm")])

    @property
    def loads(self) -> pd.DataFrame:
        """Each ship, mode and condition once, indexed by a problem that has those loads."""
        return self.conditions.drop(columns="case").drop_duplicates(["ship", "mode", "condition"])

    def at(self, capacity: Array) -> Problems:
        return self.problems.with_constant("capacity", (capacity * self.column("capacity_ratio"))[self.case_of])

    def take(self, rows: Indices) -> Self:
        """`rows` must rise."""
        parts = np.flatnonzero(np.isin(self.case_of, rows))
        conditions = self.conditions.iloc[parts].assign(case=np.searchsorted(rows, self.case_of[parts]))
        return replace(
            self,
            table=self.table.iloc[rows].reset_index(drop=True),
            conditions=conditions.reset_index(drop=True),
            problems=self.problems.take(parts),
        )

    def names(self, rows: Indices) -> list[str]:
        labels = self.table.iloc[rows].filter(["ship", "mode", "damage", "state"]).to_numpy()
        return [f"{ship} ({', '.join(rest).replace('_', ' ')})" for ship, *rest in labels]


def build_cases(
    ships: Sequence[LoadedShip], model: ModelSettings, findings: Findings, workers: Workers | None = None
) -> Cases:
    """The cases that have a target."""
    modes = [(ship, mode) for ship in ships for mode in model.types[ship.type].modes]
    return cases_for(modes, model, findings, workers, every_state=False)


def cases_for(
    ships_and_modes: Sequence[tuple[LoadedShip, Mode]],
    model: ModelSettings,
    findings: Findings,
    workers: Workers | None,
    every_state: bool,
) -> Cases:
    loads = load_table(ships_and_modes, model, findings, workers or Workers())
    moments = loads.drop_duplicates(["ship", "mode"])[["msw_mnm", "mwv_mnm"]].to_dict("records")
    cases: list[dict[Any, Any]] = []
    for (ship, mode), own_moments in zip(ships_and_modes, moments, strict=True):
        ship_type = model.types[ship.type]
        targets = {state: ship_type.targets.index(state) for state in STATES}
        states = [state for state in STATES if every_state or targets[state] is not None]
        on_rule = ship.remaining(mode, model.rule.capacity)
        cases += [
            {
                "ship": ship.name,
                "type": ship.type,
                "mode": mode,
                "state": state,
                "length_m": ship.length_m,
                "weight": ship.weight / (len(ship_type.modes) * len(states)),
                "beta_target": targets[state] or np.nan,
                **own_moments,
                "existing_mnm": (ship.as_built_capacity(mode) or np.nan) * on_rule,
                "capacity_ratio": ship.in_service(mode, state) / on_rule,
            }
            for state in states
        ]
    table = pd.DataFrame(cases)
    conditions = conditions_of(table, loads)
    return Cases(table, conditions, _problems(conditions, model), hull_girder.terms)


def conditions_of(cases: pd.DataFrame, loads: pd.DataFrame) -> pd.DataFrame:
    """The rows of a table of loads that belong to each case, in the cases' order."""
    numbered = cases[["ship", "mode"]].assign(case=np.arange(len(cases)))
    return numbered.merge(loads, on=["ship", "mode"], how="left")


def with_exact_still_water(cases: Cases, model: ModelSettings) -> Cases:
    exact = model.model_copy(update={"still_water": model.still_water.model_copy(update={"extreme": "exact"})})
    return replace(cases, problems=_problems(cases.conditions, exact))


def _problems(conditions: pd.DataFrame, model: ModelSettings) -> Problems:
    return Problems.of(hull_girder.margin, hull_girder_inputs(conditions, model), len(conditions))
