"""The calibration of one batch of cases, whatever its limit state: design point, optimum, rounding."""

from dataclasses import dataclass, field, replace

import numpy as np

from calibrate.factors.design_point import DesignPointFactors, capacity_for_index, design_point_factors
from calibrate.factors.optimizer import Request, optimise
from calibrate.factors.outcomes import Outcome, redesign
from calibrate.factors.rounding import round_safely
from calibrate.model.assessment import Assessment, IndexFunction, assess, follow, settle
from calibrate.model.cases import Cases
from calibrate.model.settings import FactorSettings, Method
from calibrate.reliability.arrays import Array
from rules.errors import SolveError
from ship_database.findings import Findings, InputError


@dataclass(frozen=True)
class Fit:
    settings: FactorSettings
    method: Method
    request: Request
    design: DesignPointFactors
    optimal: Array
    sets: dict[str, Outcome]
    """design_point, optimal and proposed."""
    compared: dict[str, Outcome] = field(default_factory=dict)
    """What the sets are shown beside: published rules, other optima and the existing ships."""

    @property
    def cases(self) -> Cases:
        return self.request.cases

    @property
    def proposed(self) -> Outcome:
        return self.sets["proposed"]

    @property
    def outcomes(self) -> dict[str, Outcome]:
        return self.sets | self.compared

    def beside(self, outcomes: dict[str, Outcome | None]) -> "Fit":
        return replace(self, compared=self.compared | {name: outcome for name, outcome in outcomes.items() if outcome})


def fit_factors(cases: Cases, settings: FactorSettings, method: Method) -> Fit:
    design = design_point_factors(cases, method)
    request = Request.of(cases, settings, design.factors, _least_capacity(settings, design, method))
    optimal, at_optimum = find_optimum(request, design.at_target, method)
    proposed = round_safely(request, settings, optimal, follow(at_optimum, method))
    layout = request.layout
    sets = {
        "design_point": redesign("Design point", cases, layout, layout.weighted_means(cases, design.factors), method),
        "optimal": Outcome.of("Optimal", layout, optimal, at_optimum, method),
        "proposed": redesign("Proposed", cases, layout, proposed, method),
    }
    return Fit(settings, method, request, design, optimal, sets)


def find_optimum(request: Request, anchor: Assessment, method: Method) -> tuple[Array, Assessment]:
    def solve(index: IndexFunction) -> tuple[Array, Array]:
        nonlocal request
        request = replace(request, start=optimise(request, index))
        return request.start, request.required(request.start)

    return settle(anchor, method, solve)


def own_optima(fit: Fit, findings: Findings) -> dict[str, Outcome | None]:
    """The optimum of each ship type, as if the fleet held nothing else."""
    types = fit.cases.table["type"]
    optima: dict[str, Outcome | None] = {}
    for name in types[fit.cases.weight > 0].unique() if types.nunique() > 1 else ():
        rows = np.flatnonzero(types == name)
        cases = fit.cases.take(rows)
        try:
            request = Request.of(cases, fit.settings, fit.design.factors[:, rows], fit.request.least_capacity[rows])
            factors, assessment = find_optimum(request, assess(cases, fit.design.at_target.capacity[rows]), fit.method)
        except (InputError, SolveError) as error:
            findings.warn(f"The type {name} has no optimum of its own. {error}")
            continue
        title = f"Optimal for {name} alone"
        optima[f"optimal_{name}_alone"] = Outcome.of(title, request.layout, factors, assessment, fit.method, rows)
    return optima


def on_other_method(fit: Fit, findings: Findings) -> dict[str, Outcome | None]:
    """The optimum on SORM beside one on FORM, and the reverse. γ_R keeps its scale, so that they compare."""
    other: Method = "form" if fit.method == "sorm" else "sorm"
    try:
        request = replace(
            fit.request, start=fit.optimal, least_capacity=_least_capacity(fit.settings, fit.design, other)
        )
        factors, assessment = find_optimum(request, fit.sets["optimal"].assessment, other)
    except (InputError, SolveError) as error:
        findings.warn(f"There is no optimum on {other.upper()} to compare with. {error}")
        return {}
    return {
        f"optimal_on_{other}": Outcome.of(f"Optimal on {other.upper()}", request.layout, factors, assessment, other)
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
