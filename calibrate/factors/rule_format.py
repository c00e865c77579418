"""A rule format: a design equation, with what a calibration may do to each of its coefficients."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from calibrate.factors.layout import FactorLayout
from calibrate.model.cases import Cases
from calibrate.model.checks.failure_check import FailureCheck
from calibrate.model.factor_settings import FactorSettings, SplitKeys
from calibrate.reliability.arrays import Array, Mask
from rules.equation import DesignEquation

ON_BOUND = 1e-4


@dataclass(frozen=True, kw_only=True)
class Coefficient:
    called: str
    """In messages."""
    held: float | None
    bounds: tuple[float, float]
    step: float
    """The proposed value is a multiple of this."""
    split: SplitKeys
    only_fixes_scale: bool = False
    """Such a coefficient is rounded to one of the two multiples around its optimum."""


@dataclass(frozen=True)
class SearchSpace:
    """Where a search starts, and all that the vector of factors must respect."""

    start: Array
    lower: Array
    upper: Array
    """Equal to `lower` for a slot that is held."""
    mean_rows: Array
    mean_values: Array
    """mean_rows @ factors = mean_values holds the weighted means of a split coefficient."""

    @property
    def is_free(self) -> Mask:
        return self.lower < self.upper

    def is_on_bound(self, factors: Array) -> Mask:
        return np.asarray(self.is_free & (np.minimum(factors - self.lower, self.upper - factors) < ON_BOUND))


@dataclass(frozen=True)
class RuleFormat(ABC):
    check: FailureCheck
    settings: FactorSettings
    equation: DesignEquation
    coefficients: Sequence[Coefficient]
    """In the order of the equation's names."""

    def layout(self, cases: Cases) -> FactorLayout:
        return FactorLayout.of(cases, self.equation, {each.called: each.split for each in self.coefficients})

    @abstractmethod
    def search_space(self, layout: FactorLayout, cases: Cases, design_point_factors: Array) -> SearchSpace:
        """`design_point_factors` are each case's own, as (3, case)."""

    @abstractmethod
    def cautions(
        self, layout: FactorLayout, cases: Cases, design_point_factors: Array, space: SearchSpace, optimal: Array
    ) -> Iterator[str]:
        """What a reader must know about an optimum in this format."""

    @property
    @abstractmethod
    def note(self) -> str:
        """How to read its coefficients."""

    @property
    @abstractmethod
    def bounds_key(self) -> str:
        """The setting that holds the bounds, for messages."""

    @property
    @abstractmethod
    def steps(self) -> str:
        """What the proposed coefficients are multiples of, for messages."""
