"""The search for the factors that bring a fleet closest to its targets."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy.optimize import minimize

from calibrate.factors.layout import FactorLayout
from calibrate.factors.penalties import Penalty, penalty_of
from calibrate.factors.rule_format import RuleFormat, SearchSpace
from calibrate.model.assessment import IndexFunction
from calibrate.model.cases import Cases
from calibrate.reliability.arrays import Array
from rules.errors import SolveError
from ship_database.findings import InputError, listed

_SLACK = 1e-7
_NOISE = 1e-4  # of the scaled gradient, which is about the distance to the optimum in the factors


@dataclass(frozen=True)
class CalibrationProblem:
    """One search: its cases, its rule format, and all that the factors must respect."""

    cases: Cases
    format: RuleFormat
    layout: FactorLayout
    space: SearchSpace
    penalty: Penalty
    least_capacity: Array
    """What the floor on the reliability index asks of each case; zero without one."""

    @classmethod
    def of(cls, cases: Cases, rule_format: RuleFormat, design_point_factors: Array, least_capacity: Array) -> Self:
        layout = rule_format.layout(cases)
        space = rule_format.search_space(layout, cases, design_point_factors)
        return cls(cases, rule_format, layout, space, penalty_of(rule_format.settings), least_capacity)

    def starting_at(self, factors: Array) -> Self:
        return replace(self, space=replace(self.space, start=factors))

    def required(self, factors: Array) -> Array:
        return self.layout.required(self.cases, factors)

    def mean_penalty(self, beta: Array) -> float:
        return float(self.cases.weight @ self.penalty(beta, self.cases.target)[0])


def penalty_and_gradient(problem: CalibrationProblem, index: IndexFunction, factors: Array) -> tuple[float, Array]:
    cases, capacity = problem.cases, problem.required(factors)
    beta, slope = index(capacity)
    penalty, derivative = problem.penalty(beta, cases.target)
    per_capacity = cases.weight * derivative * slope / capacity
    gradient = problem.layout.total(per_capacity * problem.layout.required_slopes(cases, factors))
    return float(cases.weight @ penalty), gradient


def optimise(problem: CalibrationProblem, index: IndexFunction) -> Array:
    """Raises InputError, naming the cases, when the floor cannot be reached."""
    space = problem.space
    _refuse_unreached_floor(problem, space.upper)
    free = space.is_free
    if not free.any():
        return space.start

    def complete(values: Array) -> Array:
        factors = space.start.copy()
        factors[free] = values
        return factors

    def objective(values: Array) -> tuple[float, Array]:
        penalty, gradient = penalty_and_gradient(problem, index, complete(values))
        # The logarithm moves no optimum, and tames Lind's exponential at a start far below target.
        return float(np.log1p(penalty / scale)), gradient[free] / (scale + penalty)

    # Scaled to a curvature near one, so that SLSQP's first step is about the right length.
    cases, (_, slope) = problem.cases, index(problem.required(space.start))
    curvature = problem.penalty(cases.target + 0.01, cases.target)[1] / 0.01
    scale = max(0.25 * float(cases.weight @ (curvature * slope**2)), 1e-3)
    constraints = _constraints(problem, free, complete)
    values = space.start[free]
    for _ in range(4):  # a restart drops a poor estimate of the curvature, and confirms the last answer
        result = minimize(
            objective,
            values,
            jac=True,
            method="SLSQP",
            bounds=list(zip(space.lower[free], space.upper[free], strict=True)),
            constraints=constraints,
            options={"ftol": 1e-13, "maxiter": 300},
        )
        moved, values = (np.abs(result.x - values).max(), np.clip(result.x, space.lower[free], space.upper[free]))
        if moved < _NOISE:
            break
    factors = complete(values)
    _refuse_unreached_floor(problem, factors)
    means_hold = np.allclose(space.mean_rows @ factors, space.mean_values, rtol=0, atol=1e-6)
    # Status 8 is a line search that can gain nothing more within the accuracy of FORM.
    if not (moved < _NOISE and result.status in (0, 8) and means_hold):
        raise SolveError(f"The search for the factors did not converge ({result.message}).")
    return factors


def _constraints(problem: CalibrationProblem, free: Any, complete: Any) -> list[Any]:
    space, constraints = problem.space, []
    if len(space.mean_rows):
        constraints.append(
            {
                "type": "eq",
                "fun": lambda values: space.mean_rows @ complete(values) - space.mean_values,
                "jac": lambda values: space.mean_rows[:, free],
            }
        )
    floored = np.flatnonzero(problem.least_capacity)
    least = problem.least_capacity[floored]
    if floored.size:
        constraints.append(
            {
                "type": "ineq",
                "fun": lambda values: problem.required(complete(values))[floored] / least - 1,
                "jac": lambda values: (
                    problem.layout.jacobian(problem.cases, complete(values))[floored][:, free] / least[:, None]
                ),
            }
        )
    return constraints


def _refuse_unreached_floor(problem: CalibrationProblem, factors: Array) -> None:
    shortfall = problem.least_capacity / problem.required(factors) - 1
    short = np.argsort(-shortfall)[: np.count_nonzero(shortfall > _SLACK)]
    if short.size:
        names = [
            f"{name} needs {100 * more:.1f}% more capacity"
            for name, more in zip(problem.cases.names(short), shortfall[short], strict=True)
        ]
        raise InputError(
            f"{problem.format.check.factors_table}.floor cannot be reached within the bounds and held factors: "
            f"{listed(names, 12)}. Lower the floor, widen {problem.format.bounds_key} or free a factor."
        )
