"""The main job: from a campaign file to calibrated factors and redesigned ships."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from calibrate.assessment import Assessment, IndexFunction, assess, follow, settle, try_assess
from calibrate.cases import Cases, build_cases, with_exact_still_water
from calibrate.curves import IndexCurves
from calibrate.design_point import DesignPointFactors, capacity_for_index, design_point_factors
from calibrate.errors import SolveError
from calibrate.optimizer import Request, optimise
from calibrate.redesign import Outcome, as_they_are, redesign, redesign_to_published
from calibrate.reliability.arrays import Array, Indices
from calibrate.results.calibration import Calibration
from calibrate.results.cautions import add_cautions
from calibrate.results.run import Run
from calibrate.rounding import round_safely
from calibrate.settings import BUNDLED_CAMPAIGN, CampaignSettings, Method
from rules.published import PUBLISHED
from ship_database.findings import Findings, InputError
from ship_database.fleet_reader import BUNDLED_FLEET, read_fleet
from ship_database.reading.files import Source, beside
from ship_database.reading.toml_file import read_toml
from ship_database.ship import Ship


@dataclass(frozen=True)
class Campaign:
    """A campaign file and its fleet, read and checked."""

    settings: CampaignSettings
    ships: tuple[Ship, ...]
    sources: tuple[Source, ...]
    warnings: tuple[str, ...]


def load_campaign(path: str | os.PathLike[str] | None = None) -> Campaign:
    """Read a campaign file and the fleet that it names; with no path, the bundled campaign."""
    findings = Findings()
    file = BUNDLED_CAMPAIGN if path is None else Path(path)
    settings, source = read_toml(file, CampaignSettings, findings)
    fleet_file = BUNDLED_FLEET if path is None else beside(file, settings.fleet)
    fleet = read_fleet(fleet_file, settings.types)
    if not any(ship.weight for ship in fleet.ships):
        raise InputError(f"{fleet_file}: every ship has weight 0; expected at least one above 0.")
    return Campaign(settings, fleet.ships, (source, *fleet.sources), findings.warnings + fleet.warnings)


def run_campaign(campaign: Campaign, *, progress: Callable[[str], object] | None = None) -> Calibration:
    """Calibrate the factors, redesign the ships and re-check them. `progress` is told each stage."""
    tell = progress or (lambda stage: None)
    settings, method = campaign.settings, campaign.settings.method
    findings = Findings(campaign.warnings)
    cases = build_cases(campaign.ships, settings, findings)

    tell(f"Finding the design points of {len(cases):,} cases")
    design = design_point_factors(cases, method)
    tell("Searching for the optimal factors")
    request = _request(settings, design, method)
    optimal, at_optimum = _optimum(request, design.at_target, method)
    proposed = round_safely(request, settings.factors, optimal, follow(at_optimum, method))

    tell("Redesigning and re-checking")
    layout = request.layout
    redesigned = redesign("Proposed", cases, layout, proposed, method)
    sets = {
        "design_point": redesign("Design point", cases, layout, layout.weighted_means(cases, design.factors), method),
        "optimal": Outcome.of("Optimal", layout, optimal, at_optimum, method),
        "proposed": redesigned,
    }
    sampled = redesigned.assessment.sampled(settings.recheck) if settings.recheck.sampling else None

    tell("Comparing with published rules and other choices")
    published = {
        name: outcome
        for name, rule in PUBLISHED.items()
        if (outcome := redesign_to_published(rule, cases, campaign.ships, settings, findings))
    }
    own_optima = _own_optima(request, settings, design, findings)
    other_method = _on_other_method(replace(request, start=optimal), settings, design, at_optimum, findings)
    exact_still_water = try_assess(with_exact_still_water(cases, settings), redesigned.assessment.capacity)

    tell("Tabulating each index against capacity")
    run = Run(
        settings=settings,
        ships=campaign.ships,
        sources=campaign.sources,
        request=request,
        design=design,
        optimal=optimal,
        sets=sets,
        existing=as_they_are(cases, method),
        published=published,
        own_optima=own_optima,
        other_method=other_method,
        exact_still_water_beta=exact_still_water.form_beta,
        sampled=sampled,
        curves=_curves(cases, redesigned.assessment.capacity, method),
    )
    add_cautions(run, findings)
    return Calibration(run, findings.warnings)


def _request(settings: CampaignSettings, design: DesignPointFactors, method: Method) -> Request:
    cases = design.at_target.cases
    floor = np.array([getattr(settings.factors.floor, state) or np.nan for state in cases.table["state"]])
    least = np.zeros(len(cases))
    if np.isfinite(floor).any():
        # A hair above, so that no index is shown just under its floor.
        at_floor = capacity_for_index(design.at_target, np.where(np.isnan(floor), cases.target, floor + 1e-4), method)
        least = np.where(np.isnan(floor), 0, at_floor.capacity)
    return Request.of(cases, settings.factors, design.factors, least)


def _optimum(request: Request, anchor: Assessment, method: Method) -> tuple[Array, Assessment]:
    def solve(index: IndexFunction) -> tuple[Array, Array]:
        nonlocal request
        request = replace(request, start=optimise(request, index))
        return request.start, request.required(request.start)

    return settle(anchor, method, solve)


def _own_optima(
    whole: Request, settings: CampaignSettings, design: DesignPointFactors, findings: Findings
) -> dict[str, Outcome]:
    """The optimum of each ship type, as if the fleet held nothing else."""
    types = whole.cases.table["type"]
    optima = {}
    for name in types[whole.cases.weight > 0].unique() if types.nunique() > 1 else ():
        rows: Indices = np.flatnonzero(types == name)
        cases = whole.cases.take(rows)
        try:
            request = Request.of(cases, settings.factors, design.factors[:, rows], whole.least_capacity[rows])
            factors, assessment = _optimum(request, assess(cases, design.at_target.capacity[rows]), settings.method)
        except (InputError, SolveError) as error:
            findings.warn(f"The type {name} has no optimum of its own. {error}")
            continue
        optima[name] = Outcome.of(
            f"Optimal for {name} alone", request.layout, factors, assessment, settings.method, rows
        )
    return optima


def _on_other_method(
    request: Request, settings: CampaignSettings, design: DesignPointFactors, anchor: Assessment, findings: Findings
) -> Outcome | None:
    """The optimum on SORM in a FORM campaign, and the reverse. γ_R keeps its scale, so that they compare."""
    other: Method = "form" if settings.method == "sorm" else "sorm"
    try:
        request = replace(request, least_capacity=_request(settings, design, other).least_capacity)
        factors, assessment = _optimum(request, anchor, other)
    except (InputError, SolveError) as error:
        findings.warn(f"There is no optimum on {other.upper()} to compare with. {error}")
        return None
    return Outcome.of(f"Optimal on {other.upper()}", request.layout, factors, assessment, other)


def _curves(cases: Cases, centre: Array, method: Method) -> IndexCurves:
    """From about 0.53 to 2.2 times the proposed capacity, and only where the index is above zero."""

    def index(capacity: Array) -> Array:
        beta = try_assess(cases, capacity).index(method)
        return np.where(beta > 0, beta, np.nan)

    return IndexCurves.tabulate(index, centre, spacing=0.16, below=4, above=5)
