"""The calibration of one batch of cases, whatever its limit state: design point, optimum, rounding."""

from dataclasses import dataclass, field, replace

import numpy as np

from calibrate.factors.design_point import DesignPointFactors, capacity_for_index, design_point_factors
from calibrate.factors.optimizer import CalibrationProblem, optimise
from calibrate.factors.outcomes import FactorSetResult, redesign
from calibrate.factors.rounding import round_safely
from calibrate.model.assessment import Assessment, IndexFunction, assess, iterate_to_fresh_solve, warm_started_index
from calibrate.model.cases import Cases
from calibrate.model.settings import FactorSettings, Method
from calibrate.reliability.arrays import Array
from rules.errors import SolveError
from ship_database.findings import Findings, InputError


@dataclass(frozen=True)
class FactorFit:
    settings: FactorSettings
    method: Method
    problem: CalibrationProblem
    design: DesignPointFactors
    optimal: Array
    sets: dict[str, FactorSetResult]
    """design_point, optimal and proposed."""
    compared: dict[str, FactorSetResult] = field(default_factory=dict)
    """What the sets are shown beside: published rules, other optima and the existing ships."""

    @property
    def cases(self) -> Cases:
        return self.problem.cases

    @property
    def proposed(self) -> FactorSetResult:
        return self.sets["proposed"]

    @property
    def outcomes(self) -> dict[str, FactorSetResult]:
        return self.sets | self.compared

    def beside(self, outcomes: dict[str, FactorSetResult | None]) -> "FactorFit":
        return replace(self, compared=self.compared | {name: outcome for name, outcome in outcomes.items() if outcome})


def fit_factors(cases: Cases, settings: FactorSettings, method: Method) -> FactorFit:
    design = design_point_factors(cases, method)
    problem = CalibrationProblem.of(cases, settings, design.factors, _least_capacity(settings, design, method))
    optimal, at_optimum = find_optimum(problem, design.at_target, method)
    proposed = round_safely(problem, settings, optimal, warm_started_index(at_optimum, method))
    layout = problem.layout
    sets = {
        "design_point": redesign("Design point", cases, layout, layout.weighted_means(cases, design.factors), method),
        "optimal": FactorSetResult.of("Optimal", layout, optimal, at_optimum, method),
        "proposed": redesign("Proposed", cases, layout, proposed, method),
    }
    return FactorFit(settings, method, problem, design, optimal, sets)


def find_optimum(problem: CalibrationProblem, anchor: Assessment, method: Method) -> tuple[Array, Assessment]:
    def solve(index: IndexFunction) -> tuple[Array, Array]:
        nonlocal problem
        problem = replace(problem, start=optimise(problem, index))
        return problem.start, problem.required(problem.start)

    return iterate_to_fresh_solve(anchor, method, solve)


def own_optima(fit: FactorFit, findings: Findings) -> dict[str, FactorSetResult | None]:
    """The optimum of each ship type, as if the fleet held nothing else."""
    types = fit.cases.table["type"]
    optima: dict[str, FactorSetResult | None] = {}
    for name in types[fit.cases.weight > 0].unique() if types.nunique() > 1 else ():
        rows = np.flatnonzero(types == name)
        cases = fit.cases.take(rows)
        try:
            problem = CalibrationProblem.of(
                cases, fit.settings, fit.design.factors[:, rows], fit.problem.least_capacity[rows]
            )
            factors, assessment = find_optimum(problem, assess(cases, fit.design.at_target.capacity[rows]), fit.method)
        except (InputError, SolveError) as error:
            findings.warn(f"The type {name} has no optimum of its own. {error}")
            continue
        title = f"Optimal for {name} alone"
        optima[f"optimal_{name}_alone"] = FactorSetResult.of(
            title, problem.layout, factors, assessment, fit.method, rows
        )
    return optima


def on_other_method(fit: FactorFit, findings: Findings) -> dict[str, FactorSetResult | None]:
    """The optimum on SORM beside one on FORM, and the reverse. γ_R keeps its scale, so that they compare."""
    other: Method = "form" if fit.method == "sorm" else "sorm"
    try:
        problem = replace(
            fit.problem, start=fit.optimal, least_capacity=_least_capacity(fit.settings, fit.design, other)
        )
        factors, assessment = find_optimum(problem, fit.sets["optimal"].assessment, other)
    except (InputError, SolveError) as error:
        findings.warn(f"There is no optimum on {other.upper()} to compare with. {error}")
        return {}
    return {
        f"optimal_on_{other}": FactorSetResult.of(
            f"Optimal on {other.upper()}", problem.layout, factors, assessment, other
        )
    }


def _least_capacity(settings: FactorSettings, design: DesignPointFactors, method: Method) -> Array:
    """What the floor on the index asks of each case; zero where there is none."""
    cases = design.at_target.cases
    floor = np.array([getattr(settings.floor, state) or np.nan for state in cases.table["state"]])
    if np.isnan(floor).all():
        return np.zeros(len(cases))
    # A hair above, so that no index is shown just under its floor.
    at_floor = capacity_for_index(design.at_target, np.where(np.isnan(floor), cases.target, floor + 1e-4), method)
    return np.where(np.isnan(floor), 0, at_floor.capacity)
