"""How a rule's coefficients are split among the cases."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from calibrate.model.cases import Cases
from calibrate.model.factor_settings import SplitKeys
from calibrate.reliability.arrays import Array, Indices
from rules.equation import DesignEquation
from ship_database.findings import InputError, listed


@dataclass(frozen=True)
class FactorLayout:
    """A set of factors is one vector of slots: every value of the first coefficient, then of the second, and so on."""

    equation: DesignEquation
    called: Sequence[str]
    """What messages call each coefficient."""
    groups: pd.DataFrame
    """One row for each group of cases that share all their coefficients, with the labels that split them."""
    group_of: Indices
    """The group of each case."""
    slots: Indices
    """Where each group's coefficients stand in the vector, as (coefficient, group)."""

    @classmethod
    def of(cls, cases: Cases, equation: DesignEquation, splits: Mapping[str, SplitKeys]) -> Self:
        """`splits` says by what each coefficient is split, under the name that messages call it."""
        all_keys = [key for key in cases.labels.columns if any(key in keys for keys in splits.values())]
        group_of = _numbered(cases.labels, all_keys)
        groups = cases.labels.iloc[np.unique(group_of, return_index=True)[1]][all_keys].reset_index(drop=True)
        own = np.array([_numbered(groups, list(set(keys))) for keys in splits.values()])
        counts = own.max(axis=1) + 1
        layout = cls(equation, tuple(splits), groups, group_of, own + (np.cumsum(counts) - counts)[:, None])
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
    def coefficient_of(self) -> Indices:
        """For each slot, which of the equation's coefficients it holds."""
        return np.searchsorted(self.slots.max(axis=1), np.arange(self.size))

    def total(self, per_case: Array) -> Array:
        """Sums of values given as (coefficient, case) over the cases of each slot."""
        return np.asarray(np.bincount(self.case_slots.ravel(), per_case.ravel(), self.size), dtype=float)

    def slot_weights(self, cases: Cases) -> Array:
        return self.total(np.tile(cases.weight, (len(self.slots), 1)))

    def weighted_means(self, cases: Cases, per_case: Array) -> Array:
        """A set of factors from each case's own, leaving out NaN. A slot that no case decides is 1."""
        weight = np.where(np.isnan(per_case), 0, cases.weight)
        total = self.total(weight)
        return np.divide(self.total(weight * np.nan_to_num(per_case)), total, np.ones(self.size), where=total > 0)

    def by_name(self, per_coefficient: Array | Sequence[Array]) -> dict[str, Array]:
        return dict(zip(self.equation.names, per_coefficient, strict=True))

    def required(self, cases: Cases, factors: Array) -> Array:
        return self.equation.required(self.by_name(factors[self.case_slots]), cases.quantities)

    def required_slopes(self, cases: Cases, factors: Array) -> Array:
        """Derivatives of each case's required capacity with its own coefficients, as (coefficient, case)."""
        return self.equation.slopes(self.by_name(factors[self.case_slots]), cases.quantities)

    def jacobian(self, cases: Cases, factors: Array) -> Array:
        """Derivatives of each case's required capacity with every slot, as (case, slot)."""
        jacobian = np.zeros((len(cases), self.size))
        jacobian[np.arange(len(cases)), self.case_slots] = self.required_slopes(cases, factors)
        return jacobian

    def table(self, factors: Array) -> pd.DataFrame:
        return self.groups.assign(**self.by_name(factors[self.slots]))

    def vector(self, table: pd.DataFrame) -> Array:
        """The reverse of `table`."""
        factors = np.empty(self.size)
        factors[self.slots] = table[list(self.equation.names)].to_numpy().T
        return factors

    def label(self, slot: int) -> str:
        """Such as `gamma_r (tanker)`."""
        coefficient = self.coefficient_of[slot]
        members = self.groups[self.slots[coefficient] == slot]
        is_split = len(members) < len(self.groups)
        shared = [members[key].iloc[0] for key in members if is_split and members[key].nunique() == 1]
        return str(self.called[coefficient]) + (f" ({', '.join(shared)})" if shared else "")


def _numbered(table: pd.DataFrame, keys: list[str]) -> Indices:
    """Each row's group by these keys, numbered in order of appearance."""
    if not keys:
        return np.zeros(len(table), np.intp)
    return np.array(table.groupby(keys, sort=False).ngroup(), dtype=np.intp)
