"""How a rule's factors are split among the cases."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from calibrate.model.cases import Cases
from calibrate.model.settings import FACTOR_NAMES, Split
from calibrate.reliability.arrays import Array, Indices
from rules.books.check import required_capacity
from ship_database.findings import InputError, listed

RESISTANCE = FACTOR_NAMES.index("gamma_r")


@dataclass(frozen=True)
class FactorLayout:
    """A set of factors is one vector: every γ_sw, then every γ_wv, then every γ_R."""

    groups: pd.DataFrame
    """One row for each group of cases that share all three factors, with its type and/or mode."""
    group_of: Indices
    """The group of each case."""
    slots: Indices
    """Where each group's three factors stand in the vector, as (3, group)."""

    @classmethod
    def of(cls, cases: Cases, split: Split) -> Self:
        keys_of = [getattr(split, name) for name in FACTOR_NAMES]
        all_keys = [key for key in ("type", "mode") if any(key in keys for keys in keys_of)]
        group_of = _numbered(cases.table, all_keys)
        groups = cases.table.iloc[np.unique(group_of, return_index=True)[1]][all_keys].reset_index(drop=True)
        own = np.array([_numbered(groups, list(set(keys))) for keys in keys_of])
        counts = own.max(axis=1) + 1
        layout = cls(groups, group_of, own + (np.cumsum(counts) - counts)[:, None])
        if weightless := [layout.label(int(slot)) for slot in np.flatnonzero(layout.slot_weights(cases) == 0)]:
            raise InputError(f"Every ship has weight 0 among those that decide {listed(weightless)}.")
        return layout

    @property
    def size(self) -> int:
        return int(self.slots.max()) + 1

    @property
    def case_slots(self) -> Indices:
        return self.slots[:, self.group_of]

    @property
    def kinds(self) -> Indices:
        """For each entry of the vector, which of the three factors it is."""
        return np.searchsorted(self.slots.max(axis=1), np.arange(self.size))

    def total(self, per_case: Array) -> Array:
        """Sums of values given as (3, case) over the cases of each entry."""
        return np.asarray(np.bincount(self.case_slots.ravel(), per_case.ravel(), self.size), dtype=float)

    def slot_weights(self, cases: Cases) -> Array:
        return self.total(np.tile(cases.weight, (3, 1)))

    def weighted_means(self, cases: Cases, per_case: Array) -> Array:
        """A set of factors from each case's own, leaving out NaN. An entry that no case decides is 1."""
        weight = np.where(np.isnan(per_case), 0, cases.weight)
        total = self.total(weight)
        return np.divide(self.total(weight * np.nan_to_num(per_case)), total, np.ones(self.size), where=total > 0)

    def required(self, cases: Cases, factors: Array) -> Array:
        gamma_sw, gamma_wv, gamma_r = factors[self.case_slots]
        return np.asarray(required_capacity(gamma_sw, gamma_wv, gamma_r, *cases.moments))

    def required_slopes(self, cases: Cases, factors: Array) -> Array:
        """Derivatives of each case's required capacity with its three factors, as (3, case)."""
        own = factors[self.case_slots]
        return np.vstack([own[RESISTANCE] * cases.moments, (own[:RESISTANCE] * cases.moments).sum(axis=0)])

    def table(self, factors: Array) -> pd.DataFrame:
        return self.groups.assign(**dict(zip(FACTOR_NAMES, factors[self.slots], strict=True)))

    def label(self, slot: int) -> str:
        """Such as `gamma_r (tanker)`."""
        kind = self.kinds[slot]
        members = self.groups[self.slots[kind] == slot]
        is_split = len(members) < len(self.groups)
        shared = [members[key].iloc[0] for key in members if is_split and members[key].nunique() == 1]
        return str(FACTOR_NAMES[kind]) + (f" ({', '.join(shared)})" if shared else "")

    def linked_resistances(self) -> list[Indices]:
        """The entries of γ_R in sets that are tied together by shared load factors.

        Each set can be scaled against its load factors without changing any design.
        """
        linked: list[set[int]] = []
        for members in map(set, self.slots.T.tolist()):
            touching = [other for other in linked if other & members]
            linked = [other for other in linked if other not in touching] + [members.union(*touching)]
        return [np.array(sorted(members.intersection(self.slots[RESISTANCE].tolist()))) for members in linked]


def _numbered(table: pd.DataFrame, keys: list[str]) -> Indices:
    """Each row's group by these keys, numbered in order of appearance."""
    if not keys:
        return np.zeros(len(table), np.intp)
    return np.array(table.groupby(keys, sort=False).ngroup(), dtype=np.intp)
