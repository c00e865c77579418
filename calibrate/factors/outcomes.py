"""Ships given exactly the capacity that a set of factors requires, and checked afresh."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from calibrate.design.rebuild import Demand
from calibrate.factors.layout import Layout
from calibrate.model.assessment import Assessment, assess
from calibrate.model.cases import Cases
from calibrate.model.settings import FACTOR_NAMES, Basis, Method
from calibrate.model.vessels import Vessel
from calibrate.reliability.arrays import Array, Indices
from rules.books.check import FactoredRule
from ship_database.findings import Findings, InputError
from ship_database.fleet.conditions import family_of
from ship_database.fleet.ship import CAPACITY_COLUMN, Ship


@dataclass(frozen=True)
class Outcome:
    """What one set of factors does to the cases that it covers."""

    title: str
    factors: pd.DataFrame
    """One row for each group of cases, with its type and/or mode where the set is split."""
    group_of: Indices
    rows: Indices
    """The cases covered, as rows of the whole campaign's cases."""
    assessment: Assessment
    method: Method

    @property
    def beta(self) -> Array:
        return self.assessment.index(self.method)

    @classmethod
    def of(
        cls,
        title: str,
        layout: Layout,
        factors: Array,
        assessment: Assessment,
        method: Method,
        rows: Indices | None = None,
    ) -> "Outcome":
        rows = np.arange(len(layout.group_of)) if rows is None else rows
        return cls(title, layout.table(factors), layout.group_of, rows, assessment, method)


def redesign(title: str, cases: Cases, layout: Layout, factors: Array, method: Method) -> Outcome:
    return Outcome.of(title, layout, factors, assess(cases, layout.required(cases, factors)), method)


def as_they_are(cases: Cases, method: Method) -> Outcome | None:
    """The existing ships, as far as the fleet gives their capacities."""
    existing = cases.column("existing_mnm")
    rows = np.flatnonzero(np.isfinite(existing))
    if rows.size == 0:
        return None
    no_factors = pd.DataFrame([dict.fromkeys(FACTOR_NAMES, np.nan)])
    assessment = assess(cases.take(rows), existing[rows])
    return Outcome("Existing ships", no_factors, np.zeros_like(rows), rows, assessment, method)


def redesign_to_published(
    rule: FactoredRule, cases: Cases, ships: Sequence[Ship], basis: Basis, findings: Findings
) -> Outcome | None:
    """On the types and modes that the rule covers, and with its own characteristic moments."""
    by_name = {ship.name: ship for ship in ships}
    families = {name: family_of(name) or name for name in basis.types}
    rows, required, group_of = [], [], []
    groups: dict[tuple[str, str], int] = {}
    for row, (name, mode) in enumerate(cases.table[["ship", "mode"]].to_numpy()):
        ship = by_name[name]
        key = (families[ship.type], mode)
        if key not in rule.clauses:
            continue
        try:
            on_its_state = rule.requirement(ship, *key, findings).required
        except InputError:
            findings.warn(f"{rule.title} was not compared on ships that lack the dimensions that it needs.", name)
            continue
        rows.append(row)
        required.append(on_its_state * ship.remaining(mode, basis.rule.capacity) / ship.remaining(mode, rule.capacity))
        group_of.append(groups.setdefault(key, len(groups)))
    if not rows:
        return None
    clauses = {key: clause for key, clause in rule.clauses.items() if key in groups}
    factors = pd.DataFrame(
        {"type": key[0], "mode": key[1], **{name: getattr(clauses[key], name) for name in FACTOR_NAMES}}
        for key in sorted(clauses, key=groups.__getitem__)
    )
    assessment = assess(cases.take(np.array(rows)), np.array(required))
    return Outcome(rule.title, factors, np.array(group_of), np.array(rows), assessment, basis.method)


def demands_of(ships: Sequence[Vessel], basis: Basis, outcome: Outcome) -> list[Demand]:
    table = outcome.assessment.cases.table
    required = dict(zip(zip(table["ship"], table["mode"], strict=True), outcome.assessment.capacity, strict=True))
    return [
        Demand(
            ship,
            {mode: float(required[ship.name, mode]) for mode in basis.types[ship.type].modes},
            basis.rule.capacity,
            basis.types[ship.type].loads,
        )
        for ship in ships
    ]


def at_required_capacity(demand: Demand) -> Vessel:
    """The ship with its new as-built capacities, rounded up to five figures so that it passes."""
    ship = demand.ship
    capacities = {CAPACITY_COLUMN[mode]: _rounded_up(required) for mode, required in demand.as_built_mnm().items()}
    # Its section no longer has these capacities.
    return ship.changed(capacities | {"section": ""}).noting(
        f"{' and '.join(capacities)} (required by the proposed factors)"
    )


def _rounded_up(value: float) -> float:
    decimals = 4 - math.floor(math.log10(value))
    return round((math.floor(value * 10.0**decimals) + 1) / 10.0**decimals, max(decimals, 0))
