"""The residual-strength factors of a campaign, found by the same search as the intact ones."""

from collections.abc import Sequence
from dataclasses import replace

from calibrate.design.rebuild import RequiredCapacity
from calibrate.factors.fitting import FactorFit, fit_factors
from calibrate.factors.outcomes import assess_existing, redesign_to_published
from calibrate.model.cases import Cases
from calibrate.model.damaged_cases import damaged_cases, with_residual_ratios
from calibrate.model.loaded_ships import LoadedShip
from calibrate.model.settings import CampaignSettings
from calibrate.support.workers import Workers
from rules.books.published import csr_residual_strength
from ship_database.findings import Findings, InputError
from ship_database.fleet.ship import RESIDUAL_COLUMN


def ready_for_damage(
    ships: Sequence[LoadedShip], settings: CampaignSettings, findings: Findings, workers: Workers
) -> tuple[LoadedShip, ...]:
    """The ships with every residual ratio that the damaged states need."""
    damage = settings.damage
    exposed = {ship.name for ship in ships if ship.type in damage.types}
    ready = with_residual_ratios(ships, exposed, settings.rule.capacity, damage.extents, findings, workers)
    for ship in ready:
        needed = [
            (state.accident, mode)
            for mode in settings.types[ship.type].modes
            for state in damage.states_of(ship.type, mode)
        ]
        if empty := [RESIDUAL_COLUMN[key] for key in dict.fromkeys(needed) if ship.residual_ratio(*key) is None]:
            findings.error(
                f'{ship.place}: damaged states need a section (a file, or "generated"), or {", ".join(empty)}.'
            )
    findings.raise_errors()
    return ready


def fit_residual_factors(
    intact: Cases, ships: Sequence[LoadedShip], settings: CampaignSettings, findings: Findings
) -> FactorFit:
    cases = damaged_cases(intact, ships, settings)
    if cases is None:
        raise InputError(
            f"damage.states concern no ship and mode of the fleet; damage.types is {', '.join(settings.damage.types)}."
        )
    csr = csr_residual_strength(settings.damage.csr_gamma_sd, settings.damage.csr_gamma_wd)
    return fit_factors(cases, settings.damage_factors, settings.method).beside(
        {
            "csr": redesign_to_published(csr, cases, ships, settings, findings),
            "existing": assess_existing(cases, settings.method),
        }
    )


def with_residual_demands(demands: Sequence[RequiredCapacity], damaged: FactorFit) -> list[RequiredCapacity]:
    table = damaged.cases.table.assign(required=damaged.proposed.assessment.capacity)
    of_ship = {
        name: {
            (accident, mode): required for accident, mode, required in rows[["accident", "mode", "required"]].to_numpy()
        }
        for name, rows in table.groupby("ship")
    }
    return [replace(demand, residual_mnm=of_ship.get(demand.ship.name, {})) for demand in demands]
