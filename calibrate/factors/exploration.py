"""A start for the search, where the penalty may have several valleys.

With `max` or `if`, a branch that governs no ship has no slope, so a descent never wakes it, and a threshold has no
slope at all. So descents start from points spread over the bounds (a Sobol sequence), and an equation with such kinks
is searched by differential evolution too (Storn and Price, 1997). Both are seeded, and both read each case's
reliability index from a tabulated curve.

The descents are Gauss-Newton steps within a trust region. Unlike SLSQP's line search, that follows the curved valleys
of exponents, and draws back from coefficients with which the equation gives no positive capacity.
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
_POPULATION, _GENERATIONS = 64, 400
_POINTS_TRIED = 1024
_MOST_POLISHED = 4
_MOST_STEPS, _MOST_STEPS_AT_KINKS = 300, 10
_NUDGE = 1e-3  # of the reliability index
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

    def polished(start: Array) -> list[Array]:
        """SLSQP meets the floor and the held means exactly."""
        return [descend(problem, objective, start, iterations=_ITERATIONS).factors, start]

    spread = space.lower + qmc.Sobol(problem.layout.size, rng=_SEED).random(_POINTS_TRIED) * (space.upper - space.lower)
    usable_first = np.argsort(_costs(problem, curves, spread) >= _UNUSABLE, kind="stable")
    starts = spread[usable_first[: problem.format.further_starts]]
    from_start, *others = (_gauss_newton(problem, curves, start) for start in (space.start, *starts))
    best_others = [factors for factors, _ in sorted(others, key=lambda descent: descent[1])[:_MOST_POLISHED]]
    found = [each for start in (from_start[0], *best_others) for each in polished(start)]
    if not problem.format.is_smooth:
        found += polished(_evolved(problem, curves, np.vstack([*found[::2], spread[usable_first[:_POPULATION]]])))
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


def _gauss_newton(problem: CalibrationProblem, curves: IndexCurves, start: Array) -> tuple[Array, float]:
    """The nearest valley and its cost. The residuals are the signed roots of the cases' penalties."""
    from scipy.optimize import least_squares

    cases, space, free = problem.cases, problem.space, problem.space.is_free
    price, root_weight = np.sqrt(_CONSTRAINT_WEIGHT), np.sqrt(cases.weight)

    def complete(scaled: Array) -> Array:
        factors = start.copy()
        factors[free] = scaled * space.units[free]
        return factors

    def root_penalty(beta: Array) -> Array:
        return np.asarray(np.sign(beta - cases.target) * np.sqrt(np.abs(problem.penalty(beta, cases.target)[0])))

    def residuals(scaled: Array) -> Array:
        factors = complete(scaled)
        required = problem.required(factors)
        if not ((required > 0) & np.isfinite(required)).all():
            return np.full(2 * len(cases) + len(space.mean_rows), np.inf)
        below_floor = np.log(np.maximum(problem.least_capacity / required, 1))
        off_means = space.mean_rows @ factors - space.mean_values
        penalties = root_weight * root_penalty(curves(required, extend=True))
        return np.concatenate([penalties, price * below_floor, price * off_means])

    def jacobian(scaled: Array) -> Array:
        factors = complete(scaled)
        required = problem.required(factors)
        growth = np.nan_to_num(problem.layout.jacobian(cases, factors) / required[:, None], posinf=0, neginf=0)
        beta, slope = curves.with_slope(required)
        per_growth = root_weight * slope * (root_penalty(beta + _NUDGE) - root_penalty(beta - _NUDGE)) / (2 * _NUDGE)
        is_below = required < problem.least_capacity
        rows = [per_growth[:, None] * growth, -price * is_below[:, None] * growth, price * space.mean_rows]
        return np.asarray(np.vstack(rows)[:, free] * space.units[free])

    lower, upper, scaled = (each[free] / space.units[free] for each in (space.lower, space.upper, start))
    inset = 1e-9 * np.maximum(1, np.abs(scaled))  # SciPy starts strictly within the bounds
    scaled = np.clip(scaled, lower + inset, upper - inset)
    if not np.isfinite(residuals(scaled)).all():
        return start, np.inf
    steps = _MOST_STEPS if problem.format.is_smooth else _MOST_STEPS_AT_KINKS
    with np.errstate(all="ignore"):
        result = least_squares(residuals, scaled, jacobian, (lower, upper), max_nfev=steps, ftol=1e-7)
    return complete(result.x), float(result.cost)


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
