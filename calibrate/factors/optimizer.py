"""The search for the factors that bring a fleet closest to its targets."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.optimize import minimize

from calibrate.factors.layout import RESISTANCE, FactorLayout
from calibrate.factors.penalties import Penalty, penalty_of
from calibrate.model.assessment import IndexFunction
from calibrate.model.cases import Cases
from calibrate.model.settings import FACTOR_NAMES, FactorSettings
from calibrate.reliability.arrays import Array
from rules.errors import SolveError
from ship_database.findings import InputError, listed

_SLACK = 1e-7
_NOISE = 1e-4  # of the scaled gradient, which is about the distance to the optimum in the factors


@dataclass(frozen=True)
class CalibrationProblem:
    """One search: its cases, its start, and all that the factors must respect."""

    cases: Cases
    layout: FactorLayout
    penalty: Penalty
    start: Array
    lower: Array
    upper: Array
    """Equal to `lower` for a factor that is held."""
    mean_rows: Array
    mean_values: Array
    """mean_rows @ factors = mean_values holds the weighted means of a split γ_R."""
    least_capacity: Array
    """What the floor on the index asks of each case; zero without one."""

    @classmethod
    def of(cls, cases: Cases, settings: FactorSettings, case_factors: Array, least_capacity: Array) -> Self:
        """Starts from the means of the cases' design-point factors."""
        layout = FactorLayout.of(cases, settings.split)
        start = layout.weighted_means(cases, case_factors)
        lower, upper = np.array([getattr(settings.bounds, name) for name in FACTOR_NAMES])[layout.kinds].T.copy()
        for kind, name in enumerate(FACTOR_NAMES[:RESISTANCE]):
            if (held := settings.held(name)) is not None:
                lower[layout.kinds == kind] = upper[layout.kinds == kind] = held

        rows, values = [], []
        weights = layout.slot_weights(cases)
        for slots in layout.linked_resistances() if settings.gamma_r != "free" else []:
            row = np.zeros(layout.size)
            row[slots] = weights[slots] / weights[slots].sum()
            value = settings.held("gamma_r") or float(np.clip(row @ start, *settings.bounds.gamma_r))
            # The start keeps its products with γ_R, and so its designs.
            scale = value / (row @ start)
            start[np.unique(layout.slots[:RESISTANCE, np.isin(layout.slots[RESISTANCE], slots)])] /= scale
            start[slots] *= scale
            if len(slots) == 1:
                lower[slots] = upper[slots] = value
            else:
                rows.append(row)
                values.append(value)
        return cls(
            cases,
            layout,
            penalty_of(settings),
            np.clip(start, lower, upper),
            lower,
            upper,
            np.reshape(rows, (-1, layout.size)),
            np.array(values),
            least_capacity,
        )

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
    _refuse_unreached_floor(problem, problem.upper)
    free = problem.lower < problem.upper
    if not free.any():
        return problem.start

    def complete(values: Array) -> Array:
        factors = problem.start.copy()
        factors[free] = values
        return factors

    def objective(values: Array) -> tuple[float, Array]:
        penalty, gradient = penalty_and_gradient(problem, index, complete(values))
        # The logarithm moves no optimum, and tames Lind's exponential at a start far below target.
        return float(np.log1p(penalty / scale)), gradient[free] / (scale + penalty)

    # Scaled to a curvature near one, so that SLSQP's first step is about the right length.
    cases, (_, slope) = problem.cases, index(problem.required(problem.start))
    curvature = problem.penalty(cases.target + 0.01, cases.target)[1] / 0.01
    scale = max(0.25 * float(cases.weight @ (curvature * slope**2)), 1e-3)
    constraints = _constraints(problem, free, complete)
    values = problem.start[free]
    for _ in range(4):  # a restart drops a poor estimate of the curvature, and confirms the last answer
        result = minimize(
            objective,
            values,
            jac=True,
            method="SLSQP",
            bounds=list(zip(problem.lower[free], problem.upper[free], strict=True)),
            constraints=constraints,
            options={"ftol": 1e-13, "maxiter": 300},
        )
        moved, values = (np.abs(result.x - values).max(), np.clip(result.x, problem.lower[free], problem.upper[free]))
        if moved < _NOISE:
            break
    factors = complete(values)
    _refuse_unreached_floor(problem, factors)
    means_hold = np.allclose(problem.mean_rows @ factors, problem.mean_values, rtol=0, atol=1e-6)
    # Status 8 is a line search that can gain nothing more within the accuracy of FORM.
    if not (moved < _NOISE and result.status in (0, 8) and means_hold):
        raise SolveError(f"The search for the factors did not converge ({result.message}).")
    return factors


def _constraints(problem: CalibrationProblem, free: Any, complete: Any) -> list[Any]:
    constraints = []
    if len(problem.mean_rows):
        constraints.append(
            {
                "type": "eq",
                "fun": lambda values: problem.mean_rows @ complete(values) - problem.mean_values,
                "jac": lambda values: problem.mean_rows[:, free],
            }
        )
    floored = np.flatnonzero(problem.least_capacity)
    least = problem.least_capacity[floored]

    def floor_slopes(values: Array) -> Array:
        jacobian = np.zeros((len(floored), problem.layout.size))
        slopes = problem.layout.required_slopes(problem.cases, complete(values))[:, floored] / least
        jacobian[np.arange(len(floored)), problem.layout.case_slots[:, floored]] = slopes
        return jacobian[:, free]

    if floored.size:
        constraints.append(
            {
                "type": "ineq",
                "fun": lambda values: problem.required(complete(values))[floored] / least - 1,
                "jac": floor_slopes,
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
            f"factors.floor cannot be reached within the bounds and held factors: {listed(names, 12)}. "
            "Lower the floor, widen factors.bounds or free a factor."
        )
