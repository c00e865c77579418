"""The optimum of a fleet in which each ship counts any whole number of times.

A case's index depends on its own capacity alone, so it is tabulated once and every resample searches
on those curves. An answer at which they are not accurate is found again with fresh solutions.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd

from calibrate.factors.fitting import FactorFit, find_optimum
from calibrate.factors.optimizer import CalibrationProblem, optimise
from calibrate.factors.rule_format import RuleFormat
from calibrate.jobs.study.cache import Failure
from calibrate.model.assessment import assess, try_assess
from calibrate.model.cases import Cases
from calibrate.model.index_curves import IndexCurves
from calibrate.model.settings import Method
from calibrate.reliability.arrays import Array, Indices
from calibrate.support.workers import Workers
from rules.errors import SolveError
from ship_database.findings import InputError

_OFFSETS = 0.025 * np.arange(-12, 13)
_ACCURACY = 1e-4  # in the index, of curves with half as many nodes
_STREAM = 0


@dataclass(frozen=True)
class Resampler:
    cases: Cases
    format: RuleFormat
    method: Method
    optimal: Array
    """The whole fleet's."""
    case_factors: Array
    least_capacity: Array
    curves: IndexCurves
    """Centred on the whole fleet's optimum."""
    ship_of: Indices
    """Each case's ship, numbered in the fleet's order."""
    strata: tuple[Indices, ...]
    """The ships of each type that have a weight."""

    @classmethod
    def of(cls, fit: FactorFit, workers: Workers) -> Self:
        cases, centre = fit.cases, fit.problem.required(fit.optimal)
        nodes = workers.map(partial(_index, cases, fit.method), [centre * np.exp(offset) for offset in _OFFSETS])
        curves = IndexCurves(centre, _OFFSETS, np.column_stack(nodes))
        ship_of = pd.factorize(cases.labels["ship"])[0]
        types, counted = cases.labels["type"].to_numpy(), cases.weight > 0
        strata = tuple(np.unique(ship_of[counted & (types == name)]) for name in dict.fromkeys(types[counted]))
        return cls(
            cases,
            fit.problem.format,
            fit.method,
            fit.optimal,
            fit.design.for_means,
            fit.problem.least_capacity,
            curves,
            ship_of,
            strata,
        )

    @property
    def ships(self) -> list[int]:
        """Those that have a weight, in the fleet's order."""
        numbers: list[int] = np.sort(np.concatenate(self.strata)).tolist()
        return numbers

    def drawn(self, seed: int, draw: int) -> Indices:
        """How often each ship is in one resample. Each has a stream of its own, so the order of work is free."""
        random = np.random.default_rng([seed, _STREAM, draw])
        counts = np.ones(self.ship_of.max() + 1, dtype=np.intp)
        for ships in self.strata:
            counts[ships] = np.bincount(random.integers(len(ships), size=len(ships)), minlength=len(ships))
        return counts

    def optimum(self, counts: Indices) -> tuple[CalibrationProblem, Array, Array]:
        """The request, its optimal factors, and the index that they give every case, absent ones too."""
        times = counts[self.ship_of]
        weight = self.cases.given_weight * times
        if not weight.any():
            raise InputError("No ship is left to calibrate on.")
        cases = replace(self.cases, given_weight=weight)
        problem = CalibrationProblem.of(
            cases, self.format, self.case_factors, np.where(times > 0, self.least_capacity, 0)
        )
        problem = replace(problem, space=self.format.restarted(problem.space, self.optimal))
        if answer := self._on_curves(problem):
            return problem, *answer
        factors, assessment = find_optimum(problem, assess(cases, self.curves.centre), self.method)
        return problem, factors, assessment.index(self.method)

    def _on_curves(self, problem: CalibrationProblem) -> tuple[Array, Array] | None:
        if np.isnan(self.curves(self.curves.centre)).any():
            return None
        try:
            factors = optimise(problem, self.curves.with_slope)
        except SolveError:
            return None
        capacity = problem.required(factors)
        beta = self.curves(capacity)
        return (factors, beta) if (np.abs(self.curves.coarsened()(capacity) - beta) < _ACCURACY).all() else None


def bootstrap_draws(resampler: Resampler, seed: int, draws: range) -> list[dict[str, Any]]:
    return [_attempt(resampler, resampler.drawn(seed, draw), None) for draw in draws]


def leave_out(resampler: Resampler, ships: list[int]) -> list[dict[str, Any]]:
    everyone = np.arange(resampler.ship_of.max() + 1)
    return [_attempt(resampler, (everyone != ship).astype(np.intp), ship) for ship in ships]


def _attempt(resampler: Resampler, counts: Indices, absent: int | None) -> dict[str, Any]:
    try:
        problem, factors, beta = resampler.optimum(counts)
    except InputError as error:
        is_needed = absent is not None and any(ships.tolist() == [absent] for ships in resampler.strata)
        return {"error": ("It is the only ship of its type. " if is_needed else "") + Failure.of(error).reason}
    except SolveError as error:
        return {"error": Failure.of(error).reason}
    change = problem.required(factors) / resampler.curves.centre - 1
    return {
        "factors": factors.tolist(),
        "capacity_change": float(resampler.cases.weight @ change),
        "largest_change": float(change[np.abs(change).argmax()]),
        "is_on_bound": bool(problem.space.is_on_bound(factors).any()),
        "beta": [] if absent is None else beta[resampler.ship_of == absent].tolist(),
    }


def _index(cases: Cases, method: Method, capacity: Array) -> Array:
    return try_assess(cases, capacity).index(method)
