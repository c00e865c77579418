"""One reliability problem, by every method that the engine has."""

import math
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from calibrate.jobs.problem.problem_file import Problem
from calibrate.reliability.arrays import Array
from calibrate.reliability.form import (
    FULL_SEARCH,
    DesignPoints,
    find_design_points,
    index_slope,
    nearest_crossings,
    with_points_near,
)
from calibrate.reliability.hlrf import FARTHEST
from calibrate.reliability.problems import Problems
from calibrate.reliability.sampling import sample as importance_sample
from calibrate.reliability.sensitivity import absolute_shares, importance, moment_slopes, second_moment_index
from calibrate.reliability.sorm import curvatures, second_order_index
from calibrate.reliability.systems import ditlevsen_bounds, summed_index
from reports.formats.page import notebook_html
from reports.output import without_nan
from reports.problem.tables import analysis_tables
from rules.errors import SolveError
from ship_database.findings import Findings

ANALYSIS_FORMAT = 1

_WORTH_A_WARNING = 0.05  # share of the nearest point's probability
_FAR_FROM_FORM = 2.0


@dataclass(frozen=True, eq=False)
class Analysis:
    """What `analyse_problem` found."""

    beta: float
    """FORM's signed reliability index: of the nearest design point, or from a series system's summed probability."""
    pf: float
    variables: pd.DataFrame
    """One row a variable, with its value and sensitivities at the nearest design point."""
    warnings: tuple[str, ...]
    _details: dict[str, Any] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `hullcal reliability --json` prints."""
        head = {"format": ANALYSIS_FORMAT, "beta": self.beta, "pf": self.pf, "converged": True}
        tail = {"variables": self.variables.to_dict("index"), **self._details, "warnings": self.warnings}
        document: dict[str, Any] = without_nan(head | tail)
        return document

    def _repr_html_(self) -> str:
        return notebook_html(analysis_tables(self.to_dict()), self.warnings)


@dataclass(frozen=True)
class _Part:
    name: str
    problem: Problems
    points: DesignPoints
    sorm_beta: Array


def analyse_problem(problem: Problem, *, sample: bool = False) -> Analysis:
    """FORM with a search for all design points, SORM and, with `sample`, importance sampling."""
    findings = Findings(problem.warnings)
    parts = sorted((_solve(problem, name) for name in problem.parts), key=lambda part: part.points.beta[0])
    governing = parts[0]
    beta = _combined(np.array([part.points.beta[0] for part in parts]))
    sorm_beta = _combined(
        np.concatenate([part.sorm_beta if part.points.beta[0] > 0 else part.sorm_beta[:1] for part in parts])
    )
    points = DesignPoints.join([part.points for part in parts])
    details: dict[str, Any] = {
        "second_moment_beta": _combined(
            np.array([second_moment_index(part.problem, problem.correlations) for part in parts])
        ),
        "sorm": _index_and_probability(sorm_beta),
        "design_points": [entry for part in parts for entry in _described_points(part)],
    }
    if len(points.beta) > 1 and all(part.points.beta[0] > 0 or len(part.points.beta) == 1 for part in parts):
        bounds = ditlevsen_bounds(points.beta, points.alpha)
        summed = float(special.ndtr(-_combined(points.beta)))
        details["system"] = {"pf_summed": summed, "pf_lower": bounds.lower, "pf_upper": bounds.upper}
    if len(parts) > 1:
        details["limit_states"] = {part.name: _index_and_probability(float(part.points.beta[0])) for part in parts}

    if any((part.points.relative_probability()[1:] > _WORTH_A_WARNING).any() for part in parts):
        findings.warn(
            "More than one design point matters, and FORM's probability counts only the nearest. Rely on sampling."
        )
    if math.isnan(sorm_beta):
        findings.warn(
            "SORM does not apply: a design point is at a corner, or on too curved a surface. Rely on sampling."
        )
    if sample:
        details["sampling"] = _sample(problem, parts, points, float(special.ndtr(-beta)), findings)
    return Analysis(beta, float(special.ndtr(-beta)), _variable_table(problem, governing), findings.warnings, details)


def _solve(problem: Problem, name: str) -> _Part:
    part = problem.parts[name]
    subject = "the limit state" + (f" {name}" if len(problem.parts) > 1 else "")
    at_medians = float(part.margin(part.origin())[0])
    if not math.isfinite(at_medians):
        raise SolveError(f"There is no design point: {subject} is {at_medians} at the variables' medians.")
    points = find_design_points(part, replace(FULL_SEARCH, seed=problem.sampling.seed))
    crossings = nearest_crossings(part, problem.sampling.seed)
    crossing = float(np.linalg.norm(crossings, axis=0).min(initial=np.inf))

    def is_missed() -> bool:
        return bool(crossing < np.abs(points.beta).min(initial=np.inf) - 1e-3)

    if is_missed():
        points = with_points_near(part, points, crossings)
    if points.beta.size == 0 and crossings.size == 0:
        what = "no failure region: it stayed above" if at_medians > 0 else "no safe region: it never rose above"
        raise SolveError(
            f"There is no design point. For {subject} the search found {what} zero wherever it looked, "
            f"out to a reliability index of {FARTHEST:g}."
        )
    if is_missed():
        raise SolveError(
            f"The search for the design point did not converge, though {subject} changes sign within "
            f"a reliability index of {crossing:.2f}. It may jump there, or not be defined."
        )
    principal = curvatures(part, points)
    # Symmetry can hold a search on a saddle, which is no design point.
    is_saddle = (1 + np.abs(points.beta)[:, None] * principal < -1e-2).any(axis=1) & ~points.is_nearest()
    points = points.take(np.flatnonzero(~is_saddle))
    return _Part(name, part, points, second_order_index(points, principal[~is_saddle]))


def _combined(beta: Array) -> float:
    return float(beta[0] if len(beta) == 1 else summed_index(beta, np.zeros(len(beta), np.intp))[0][0])


def _index_and_probability(beta: float) -> dict[str, float]:
    return {"beta": beta, "pf": float(special.ndtr(-beta))}


def _described_points(part: _Part) -> list[dict[str, Any]]:
    values = part.problem.values(part.points.u)
    return [
        {
            "limit_state": part.name,
            **_index_and_probability(float(beta)),
            "sorm_beta": float(part.sorm_beta[number]),
            "values": {name: float(np.asarray(values[name])[number]) for name in part.problem.variables},
        }
        for number, beta in enumerate(part.points.beta)
    ]


def _variable_table(problem: Problem, part: _Part) -> pd.DataFrame:
    point = part.points.nearest()
    values = part.problem.values(point.u)
    alpha = dict(zip(part.problem.variables, importance(part.problem, point)[:, 0], strict=True))
    rows = {}
    for name, variable in problem.variables.items():
        if name in alpha:
            slopes = moment_slopes(part.problem, problem.correlations, point, name)
        else:
            slopes = (index_slope(part.problem, point, name).item(), math.nan)
        rows[name] = {
            "distribution": variable.distribution if name in alpha else "constant",
            **dict(zip(("mean", "std"), variable.moments(), strict=True)),
            "design_point": np.asarray(values[name]).item(),
            "alpha": alpha.get(name, 0.0) + 0.0,
            **dict(zip(("dbeta_dmean", "dbeta_dstd"), slopes, strict=True)),
        }
    table = pd.DataFrame.from_dict(rows, orient="index")
    table.insert(5, "alpha_squared", table["alpha"] ** 2)
    table.insert(6, "alpha_share", absolute_shares(table["alpha"].to_numpy()))
    return table


def _sample(
    problem: Problem, parts: list[_Part], points: DesignPoints, form_pf: float, findings: Findings
) -> dict[str, Any]:
    def lowest(**values: Array) -> Array:
        return reduce(np.minimum, (part.problem.limit_state(**values) for part in parts))

    settings = problem.sampling
    centres = points.ordered() if points.beta.min() > 0 else points.take(np.arange(0))
    estimate = importance_sample(
        replace(parts[0].problem, limit_state=lowest), centres, settings.cov, settings.most_draws, settings.seed
    )
    pf, cov, draws = estimate.pf.item(), estimate.cov.item(), estimate.draws.item()
    if cov > settings.cov:
        outcome = f"it is {cov:.3g}" if pf else "no draw failed"
        findings.warn(
            f"Sampling did not reach a coefficient of variation of {settings.cov:g}: after {draws:,} draws {outcome}. "
            "Raise sampling.most_draws."
        )
    if undefined := estimate.undefined.item():
        findings.warn(
            f"The limit state was not a number in {undefined:,} of {draws:,} draws, which were counted as safe."
        )
    if pf and not 1 / _FAR_FROM_FORM < pf / form_pf < _FAR_FROM_FORM:
        findings.warn(
            f"Sampling gives {pf / form_pf:.3g} times FORM's probability: FORM is a poor guide to this problem."
        )
    return {
        "pf": pf or math.nan,
        "beta": float(-special.ndtri(pf)),
        "cov": cov,
        "reached_cov": cov <= settings.cov,
        "draws": draws,
        "seed": settings.seed,
    }
