"""Partial factors read from the design points of cases that just meet their targets."""

from dataclasses import dataclass

import numpy as np

from calibrate.model.assessment import Assessment, IndexFunction, assess, iterate_to_fresh_solve
from calibrate.model.cases import Cases
from calibrate.model.settings import Method
from calibrate.reliability.arrays import Array, Mask
from rules.errors import SolveError
from ship_database.findings import listed

_FIRST_GUESS = 1.4  # times the sum of the rule moments
_TOLERANCE = 1e-6
_LONGEST_STEP = 0.5
_ITERATIONS = 60


@dataclass(frozen=True)
class DesignPointFactors:
    at_target: Assessment
    factors: Array
    """γ_sw, γ_wv and γ_R as (3, case). γ_sw is NaN where the rule's still-water moment is zero."""

    @property
    def is_relieved(self) -> Mask:
        """The cases whose still water acts against the mode, as a containership's does in sagging."""
        return np.asarray(self.factors[0] < 0)

    @property
    def for_means(self) -> Array:
        """The factors without the γ_sw of relieved cases: a favourable load does not belong in the fleet's mean."""
        return np.vstack([np.where(self.is_relieved, np.nan, self.factors[0]), self.factors[1:]])


def design_point_factors(cases: Cases, method: Method) -> DesignPointFactors:
    start = assess(cases, _FIRST_GUESS * cases.moments.sum(axis=0))
    at_target = capacity_for_index(start, cases.target, method)
    point = at_target.governing
    still_water, wave, resistance = cases.limit_state.terms(**at_target.problems.take(point.problem).values(point.u))
    rule_still_water, rule_wave = np.where(cases.moments > 0, cases.moments, np.nan)
    factors = np.array([still_water / rule_still_water, wave / rule_wave, at_target.capacity / resistance])
    return DesignPointFactors(at_target, factors)


def capacity_for_index(start: Assessment, wanted: Array, method: Method) -> Assessment:
    """The cases at the capacities that give them the wanted indices, by Newton's method in log capacity."""

    def solve(index: IndexFunction) -> tuple[None, Array]:
        capacity = start.capacity
        for iteration in range(_ITERATIONS):
            beta, slope = index(capacity)
            missed = np.flatnonzero(~(np.abs(wanted - beta) < _TOLERANCE))
            if missed.size == 0:
                return None, capacity
            limit = _LONGEST_STEP * 0.9**iteration  # shrinks, so that no case can swing for ever
            capacity = capacity * np.exp(np.clip((wanted - beta) / np.maximum(slope, 1e-3), -limit, limit))
        raise SolveError(
            f"No capacity was found that gives the wanted index to {listed(start.cases.names(missed))}. "
            "A normal capacity factor with a large spread caps the index; a lognormal one does not."
        )

    return iterate_to_fresh_solve(start, method, solve)[1]
