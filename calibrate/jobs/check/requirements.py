"""What a rule asks of each candidate, and how far the candidate meets it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from calibrate.design.fleet_tables import still_water_source
from calibrate.design.required_capacity import RequiredCapacity
from calibrate.design.rule_file import characteristics
from calibrate.jobs.check.rule import Rule
from calibrate.model.loaded_ships import LoadedShip
from rules.books.book import Requirement
from ship_database.findings import Findings, InputError, quoted
from ship_database.fleet.columns import BY_KEY
from ship_database.fleet.ship import CAPACITY_COLUMN, MODES, Mode, Ship, State

_ROUNDING = 1e-12
_COVERAGE_SLACK = 1e-4  # the rule file holds four decimals


@dataclass(frozen=True)
class Checked:
    """One scenario of one ship in one mode."""

    ship: LoadedShip
    mode: Mode
    scenario: str
    requirement: Requirement
    share: float
    """The capacity that is checked, as a share of the undamaged one as built."""

    def row(self) -> dict[str, Any]:
        ship, requirement = self.ship, self.requirement
        capacity = (ship.as_built_capacity(self.mode) or np.nan) * self.share
        utilisation = requirement.required / capacity
        largest, full_load = requirement.largest_still_water(capacity), requirement.largest_full_load(capacity)
        if requirement.clause.full_load and (ship.msw_full_load_mnm or 0) > (full_load or 0):
            largest = full_load  # case B fails, and a lower permissible moment must bring the full-load one down too
        return {
            "ship": ship.name,
            "type": ship.type,
            "mode": self.mode,
            "check": self.scenario,
            "length_m": ship.length_m,
            "passes": bool(utilisation <= 1 + _ROUNDING),
            "utilisation": utilisation,
            "msw_mnm": requirement.still_water,
            "msw_source": still_water_source(ship, self.mode),
            "mwv_mnm": requirement.wave,
            "governing": "full load" if requirement.full_load_governs else "permissible",
            "capacity_mnm": capacity,
            "required_mnm": requirement.required,
            "change": utilisation - 1,
            "change_mnm": requirement.required - capacity,
            "required_as_built_mnm": requirement.required / self.share,
            "largest_msw_mnm": largest,
            "largest_msw_full_load_mnm": full_load,
        }


def checks_of(ship: LoadedShip, rule: Rule, findings: Findings) -> Iterator[Checked]:
    for mode in _modes_to_check(ship, rule, findings):
        remaining = ship.remaining(mode, rule.main.capacity)
        for check, factored in rule.checks.items():
            for scenario in rule.scenarios(check, ship, mode):
                if share := check.capacity_share(ship, mode, scenario):
                    requirement = factored.requirement(ship, rule.covered_as(ship), mode, findings)
                    _warn_outside_coverage(ship, mode, requirement, rule, findings)
                    yield Checked(ship, mode, scenario, requirement, remaining * share)
                else:
                    findings.warn(
                        f"The {check.wording.title.lower()} was NOT checked in full: that needs a section, or the "
                        f"columns {', '.join(check.share_columns)}.",
                        ship.name,
                    )


def demands_of_checks(checked: Sequence[Checked], state: State) -> list[RequiredCapacity]:
    by_ship: dict[str, list[Checked]] = {}
    for entry in checked:
        by_ship.setdefault(entry.ship.name, []).append(entry)
    demands = []
    for own in by_ship.values():
        required: dict[Mode, dict[str, float]] = {}
        for entry in own:
            required.setdefault(entry.mode, {})[entry.scenario] = entry.requirement.required
        demands.append(RequiredCapacity(own[0].ship, required, state, own[0].requirement.clause.book))
    return demands


def _modes_to_check(ship: Ship, rule: Rule, findings: Findings) -> list[Mode]:
    title = rule.main.title
    covered_as = rule.covered_as(ship)
    modes = [mode for mode in MODES if (covered_as, mode) in rule.main.clauses]
    if not modes:
        findings.warn(
            f"{title} does not cover the type {quoted(ship.type)}, so these ships were NOT checked.", ship.name
        )
        return []
    if ship.type not in rule.model.types:
        raise InputError(f"{ship.place}: the campaign has no type {quoted(ship.type)} to take loading conditions from.")
    checked = []
    for mode in MODES:
        column = CAPACITY_COLUMN[mode]
        has_capacity = ship.as_built_capacity(mode) is not None
        if mode not in modes:
            if has_capacity:
                findings.warn(f"{title} has no check in {mode} for this type, so {mode} was NOT checked.", ship.name)
        elif has_capacity:
            checked.append(mode)
        elif mode in rule.model.types[ship.type].modes:
            findings.error(f"{ship.place}: {BY_KEY[column].label} ({column}) is empty; a check needs it, in MN·m.")
        else:
            findings.warn(
                f"{title} also has a check in {mode}, which was NOT made, since {column} is empty.", ship.name
            )
    return checked


def _warn_outside_coverage(ship: Ship, mode: Mode, requirement: Requirement, rule: Rule, findings: Findings) -> None:
    if rule.is_published:
        return
    coverage = rule.coverage[ship.type, mode]
    if coverage is None:
        findings.warn(f"The rule does not say which ships its {ship.type} factors in {mode} were calibrated on.")
        return
    for key, value in characteristics(ship, mode, requirement.still_water, requirement.wave).items():
        low, high = getattr(coverage, key)
        if not low - _COVERAGE_SLACK <= value <= high + _COVERAGE_SLACK:
            what = (
                f"M_sw / M_wv in {mode}"
                if key == "still_water_to_wave"
                else key.replace("_", " ").replace(" m", " in m")
            )
            findings.warn(
                f"Outside the fleet that the rule was calibrated on, whose {ship.type} ships have {what} from "
                f"{low:.4g} to {high:.4g}. Rely on the index there, not on the rule check alone.",
                f"{ship.name} ({value:.4g})",
            )
