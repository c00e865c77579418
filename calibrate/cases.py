"""A fleet as a batch of cases: each a ship, a mode and a state, with one problem a loading condition."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from calibrate.limit_states import hull_girder
from calibrate.loads.extremes import SECONDS_A_YEAR, weibull_scale, yearly_still_water, yearly_wave
from calibrate.reliability.arrays import Array, Indices
from calibrate.reliability.problems import Problems
from calibrate.settings import Basis
from rules.books import BOOKS
from ship_database.findings import Findings, InputError
from ship_database.ship import STATES, Mode, Ship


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

    def at(self, capacity: Array) -> Problems:
        return self.problems.with_constant("capacity", (capacity * self.column("state_share"))[self.case_of])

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
        labels = self.table.iloc[rows][["ship", "mode", "state"]].to_numpy()
        return [f"{ship} ({mode}, {state.replace('_', ' ')})" for ship, mode, state in labels]


def build_cases(ships: Sequence[Ship], basis: Basis, findings: Findings) -> Cases:
    """The cases that have a target."""
    modes = [(ship, mode) for ship in ships for mode in basis.types[ship.type].modes]
    return cases_for(modes, basis, findings, every_state=False)


def cases_for(
    ships_and_modes: Sequence[tuple[Ship, Mode]], basis: Basis, findings: Findings, every_state: bool
) -> Cases:
    cases: list[dict[str, object]] = []
    conditions: list[dict[str, object]] = []
    for ship, mode in ships_and_modes:
        ship_type = basis.types[ship.type]
        book = BOOKS[ship_type.loads]
        try:
            wave = book.wave_moment(ship, mode, findings)
            still_water = book.still_water_moment(ship, mode, findings)
            loads = _condition_loads(ship, mode, wave, basis, findings)
        except InputError as error:
            findings.error(*error.problems)
            continue
        targets = {state: ship_type.targets.index(state) for state in STATES}
        states = [state for state in STATES if every_state or targets[state] is not None]
        on_rule = ship.remaining(mode, basis.rule.capacity)
        for state in states:
            conditions += [{"case": len(cases), **load} for load in loads]
            cases.append(
                {
                    "ship": ship.name,
                    "type": ship.type,
                    "mode": mode,
                    "state": state,
                    "length_m": ship.length_m,
                    "weight": ship.weight / (len(ship_type.modes) * len(states)),
                    "beta_target": targets[state] or np.nan,
                    "msw_mnm": still_water,
                    "mwv_mnm": wave,
                    "existing_mnm": (ship.as_built_capacity(mode) or np.nan) * on_rule,
                    "state_share": ship.remaining(mode, state) / on_rule,
                }
            )
    findings.raise_errors()
    loads_table = pd.DataFrame(conditions)
    return Cases(pd.DataFrame(cases), loads_table, _problems(loads_table, basis), hull_girder.terms)


def with_exact_still_water(cases: Cases, basis: Basis) -> Cases:
    exact = basis.model_copy(update={"still_water": basis.still_water.model_copy(update={"extreme": "exact"})})
    return replace(cases, problems=_problems(cases.conditions, exact))


def _condition_loads(
    ship: Ship, mode: Mode, rule_wave: float, basis: Basis, findings: Findings
) -> list[dict[str, object]]:
    ship_type = basis.types[ship.type]
    loads: list[dict[str, object]] = []
    for condition in ship_type.conditions:
        shares = condition.still_water
        permissible = BOOKS[ship_type.loads].still_water_moment(ship, shares.side, findings)
        loads.append(
            {
                "condition": condition.name,
                "psi": condition.psi,
                # Positive towards the case's mode, so that a condition on the other side relieves it.
                "voyage_mean_mnm": shares.mean * permissible * (1 if mode == "hogging" else -1),
                "voyage_std_mnm": shares.std * permissible,
                "voyages": condition.voyages_per_year,
                "wave_1e8_mnm": basis.waves.bias * rule_wave,
                "wave_shape": basis.waves.shape,
                "cycles": condition.time_fraction * SECONDS_A_YEAR / basis.waves.period_s,
            }
        )
    return loads


def _problems(loads: pd.DataFrame, basis: Basis) -> Problems:
    def column(name: str) -> Array:
        return loads[name].to_numpy(dtype=float)

    is_exact = basis.still_water.extreme == "exact"
    shape = column("wave_shape")
    inputs = {
        "x_u": basis.uncertainty.capacity.law(),
        "x_sw": basis.uncertainty.still_water.law(),
        "x_w": basis.uncertainty.wave.law(),
        "x_nl": basis.uncertainty.nonlinear.law(),
        "still_water": yearly_still_water(
            column("voyage_mean_mnm"), column("voyage_std_mnm"), column("voyages"), is_exact
        ),
        "wave": yearly_wave(weibull_scale(column("wave_1e8_mnm"), shape), shape, column("cycles")),
    }
    return Problems.of(hull_girder.margin, {**inputs, "psi": column("psi")}, len(loads))
