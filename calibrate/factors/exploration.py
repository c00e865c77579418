"""A start for the search, where the penalty may have several valleys.

With `max` or `if`, a branch that governs no ship has no slope, so a descent never wakes it, and a threshold has no
slope at all. So descents start from points spread over the bounds (a Sobol sequence), and an equation with such kinks
is searched by differential evolution too (Storn and Price, 1997). Both are seeded, and both read each case's
reliability index from a tabulated curve.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from calibrate.factors.optimizer import CalibrationProblem, descend, objective_of
from calibrate.model.assessment import IndexFunction
from calibrate.model.index_curves import IndexCurves
from calibrate.reliability.arrays import Array

_MOST_CASES = 600
_SEED = 0
_ITERATIONS = 60
_GENERATIONS = 400
_CLEARLY_BETTER = 1e-4  # of the penalty; the start that the user gave wins any tie
_CONSTRAINT_WEIGHT = 1e3
_UNUSABLE = 1e12


def best_start(problem: CalibrationProblem, index: IndexFunction, at_target: Array) -> Array:
    """`at_target` is the capacity at which each case meets its target, around which `index` is accurate."""
    space = problem.space
    if not (problem.format.further_starts and space.is_free.any()):
        return space.start
    from scipy.stats import qmc

    curves = IndexCurves.tabulate(lambda capacity: index(capacity)[0], at_target, spacing=0.1, below=4, above=4)
    problem, curves = _thinned(problem, curves)
    objective = objective_of(problem, curves.with_slope)

    def descended(start: Array) -> Array:
        return descend(problem, objective, start, iterations=_ITERATIONS).factors

    shares = qmc.Sobol(problem.layout.size, rng=_SEED).random(problem.format.further_starts)
    spread = space.lower + shares * (space.upper - space.lower)
    found = [descended(start) for start in (space.start, *spread)]
    if not problem.format.is_smooth:
        best_found = np.array(found)[np.argsort(_costs(problem, curves, np.array(found)))[: len(spread) // 8]]
        found += [evolved := _evolved(problem, curves, np.vstack([best_found, spread])), descended(evolved)]
    costs = _costs(problem, curves, np.array(found))
    if costs.min() >= _UNUSABLE:
        return space.start
    return found[int(np.argmax(costs <= costs.min() * (1 + _CLEARLY_BETTER) + 1e-12))]


def _thinned(problem: CalibrationProblem, curves: IndexCurves) -> tuple[CalibrationProblem, IndexCurves]:
    """A large fleet's cases, drawn at random."""
    rows = np.sort(np.random.default_rng(_SEED).permutation(len(problem.cases))[:_MOST_CASES])
    layout = replace(problem.layout, group_of=problem.layout.group_of[rows])
    thinned = replace(
        problem, cases=problem.cases.take(rows), layout=layout, least_capacity=problem.least_capacity[rows]
    )
    return thinned, curves.take(rows)


def _costs(problem: CalibrationProblem, curves: IndexCurves, trials: Array) -> Array:
    """For vectors of factors as (trial, slot): the mean penalty, and a heavy price for what they fail to respect."""
    cases, layout, space = problem.cases, problem.layout, problem.space
    coefficients = layout.by_name(np.moveaxis(trials[:, layout.case_slots], 1, 0))
    required = layout.equation.required(coefficients, cases.quantities)
    is_usable = np.asarray(((required > 0) & np.isfinite(required)).all(axis=1))
    required = np.where(is_usable[:, None], required, curves.centre)
    penalty = problem.penalty(curves(required, extend=True), cases.target)[0] @ cases.weight
    below_floor = np.maximum(problem.least_capacity / required - 1, 0).max(axis=1)
    off_means = ((trials @ space.mean_rows.T - space.mean_values) ** 2).sum(axis=1)
    cost = penalty + _CONSTRAINT_WEIGHT * (below_floor + off_means)
    return np.where(is_usable, np.minimum(cost, _UNUSABLE), _UNUSABLE)


def _evolved(problem: CalibrationProblem, curves: IndexCurves, population: Array) -> Array:
    from scipy.optimize import Bounds, differential_evolution

    space, free = problem.space, problem.space.is_free

    def complete(values: Array) -> Array:
        trials = np.tile(space.start, (len(values), 1))
        trials[:, free] = values
        return trials

    def costs(values: Any) -> Any:
        return _costs(problem, curves, complete(values.T))

    result = differential_evolution(
        costs,
        Bounds(space.lower[free], space.upper[free]),
        strategy="rand1bin",
        init=population[:, free],
        mutation=(0.4, 0.9),
        recombination=0.9,
        maxiter=_GENERATIONS,
        tol=1e-4,
        polish=False,
        vectorized=True,
        updating="deferred",
        rng=_SEED,
    )
    return np.asarray(complete(result.x[None])[0])
