"""A rule's requirements turned into steel: each ship's section redesigned, collapsed again and re-checked."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from calibrate.model.aged_fleet import with_aged_ratios
from calibrate.model.assessment import assess
from calibrate.model.cases import Cases
from calibrate.model.loaded_ships import LoadedShip, with_capacities, with_midships
from calibrate.model.settings import Method, ModelSettings, ScantlingSettings
from calibrate.physics.structure.design_variables import Limits
from calibrate.physics.structure.optimise_scantlings import Redesign, redesign
from calibrate.physics.structure.residual import residual_ratios
from calibrate.reliability.arrays import Array
from calibrate.support.workers import Workers
from rules.books.csr import residual_share
from rules.books.minima import ContainershipMinima, GrossMinima, Minima, NetMinima
from rules.books.registry import BOOKS
from rules.collapse.damage import Extents
from rules.errors import SolveError
from ship_database.findings import Findings, InputError
from ship_database.fleet.ship import ACCIDENTS, CAPACITY_COLUMN, MODES, RESIDUAL_COLUMN, Accident, Mode, State
from ship_database.sections.file_format import section_text
from ship_database.sections.model import Section

_THICKEST_MINIMUM_MM = 16.0
_DAMAGE_ROUNDS = 8
_FURTHEST_FROM_SECTION = 0.05


@dataclass(frozen=True)
class RequiredCapacity:
    """What a rule asks of one ship."""

    ship: LoadedShip
    required_mnm: Mapping[Mode, float]
    state: State
    book: str
    """Its minimum modulus and inertia apply too."""
    residual_mnm: Mapping[tuple[Accident, Mode], float] = field(default_factory=dict)
    """M_UD / C_NA, where the rule has a residual-strength check."""

    def by_check(self, mode: Mode) -> dict[str, float]:
        """What each check asks of the undamaged section."""
        asked = {"intact": self.required_mnm[mode]}
        for accident in ACCIDENTS:
            if (accident, mode) in self.residual_mnm and (ratio := self.ship.residual_ratio(accident, mode)):
                asked[accident] = self.residual_mnm[accident, mode] / residual_share(ratio, accident)
        return asked

    def governing_mnm(self) -> dict[Mode, float]:
        return {mode: max(self.by_check(mode).values()) for mode in self.required_mnm}

    def as_built_mnm(self) -> dict[Mode, float]:
        return {mode: need / self.ship.remaining(mode, self.state) for mode, need in self.governing_mnm().items()}

    def met(self) -> LoadedShip:
        """The ship with exactly the capacities that its governing checks ask."""
        return self.ship.changed({CAPACITY_COLUMN[mode]: need for mode, need in self.as_built_mnm().items()})


@dataclass(frozen=True)
class RedesignedSection:
    ship: LoadedShip
    """With the new section and its capacities."""
    design: Redesign
    minimum_mm: float
    file: str
    """Numbered, since a ship's name must never become a path."""


def rebuild(
    demands: Sequence[RequiredCapacity], model: ModelSettings, findings: Findings, workers: Workers
) -> dict[str, RedesignedSection]:
    """By ship. One without a section, or that no scantlings suit, is left out with a warning."""
    settings, jobs = model.scantlings, []
    for demand, ship in zip(
        demands, with_midships([demand.ship for demand in demands], findings, workers), strict=True
    ):
        if ship.midship is None:
            findings.warn('Scantlings were not redesigned for ships with no section file, nor "generated".', ship.name)
        elif ship.mismatch > _FURTHEST_FROM_SECTION:
            findings.warn(
                f"Scantlings were not redesigned where a typed capacity is over {_FURTHEST_FROM_SECTION:.0%} from the "
                "section's, since that steel would not be the ship's. Empty the capacities to take the section's.",
                ship.name,
            )
        else:
            jobs.append((replace(demand, ship=ship), ship.midship, settings, model.damage.extents))
    rebuilt = {}
    for number, outcome in sorted(workers.completed(_redesigned, jobs), key=lambda entry: entry[0]):
        ship = jobs[number][0].ship
        if isinstance(outcome, InputError | SolveError):
            findings.warn(f"The scantlings of {ship.name} could not be redesigned. {outcome}")
        elif isinstance(outcome, Exception):
            raise outcome
        else:
            new = with_capacities(ship, outcome.capacities).changed(
                {"midship": outcome.section, **dict.fromkeys(RESIDUAL_COLUMN.values())}
            )
            rebuilt[ship.name] = RedesignedSection(new, outcome, _minimum_mm(ship, settings), f"{number + 1:03}.toml")
    aged = with_aged_ratios([entry.ship for entry in rebuilt.values()], model, findings, workers)
    rebuilt = {ship.name: replace(rebuilt[ship.name], ship=ship) for ship in aged}
    if rebuilt:
        findings.warn(
            "Redesigned scantlings meet hull-girder strength only; local strength and fatigue are not checked."
        )
    return rebuilt


def indices_when_governed(cases: Cases, demands: Sequence[RequiredCapacity], method: Method) -> Array:
    """Each case's index with its ship built to whichever of its checks asks most."""
    return indices_of(cases, (demand.met() for demand in demands), method)


def indices_of(cases: Cases, ships: Iterable[LoadedShip], method: Method) -> Array:
    """Each case's index with the capacity of the ship of its name; NaN where there is none."""
    by_name, beta = {ship.name: ship for ship in ships}, np.full(len(cases), np.nan)
    rows = np.flatnonzero(cases.table["ship"].isin(list(by_name)))
    if rows.size:
        own = cases.take(rows)
        capacity = [
            (by_name[name].as_built_capacity(mode) or np.nan) * by_name[name].in_service(mode, state)
            for name, mode, state in own.table[["ship", "mode", "state"]].to_numpy()
        ]
        beta[rows] = assess(own, np.array(capacity) / own.column("capacity_ratio")).index(method)
    return beta


def steel_table(rebuilt: Mapping[str, RedesignedSection]) -> pd.DataFrame:
    """One row a ship."""
    return pd.DataFrame(
        {
            "ship": name,
            "length_m": entry.ship.length_m,
            "tonnes_per_m_before": entry.design.tonnes_per_m_before,
            "tonnes_per_m_after": entry.design.tonnes_per_m_after,
            "steel_change": entry.design.tonnes_per_m_after / entry.design.tonnes_per_m_before - 1,
            "mu_sag_mnm": entry.ship.mu_sag_mnm,
            "mu_hog_mnm": entry.ship.mu_hog_mnm,
            "governed_by": entry.design.governing,
            "utilisation": entry.design.utilisations[entry.design.governing],
            "minimum_mm": entry.minimum_mm,
            "at_lower_limit": ", ".join(entry.design.at_lower_limit),
            "file": entry.file,
        }
        for name, entry in rebuilt.items()
    )


def thickness_table(rebuilt: Mapping[str, RedesignedSection]) -> pd.DataFrame:
    rows = [{"ship": name, **vars(change)} for name, entry in rebuilt.items() for change in entry.design.changes]
    return pd.DataFrame(rows, columns=["ship", "part", "member", "before", "after", "change_mm"])


def steel_document(rebuilt: Mapping[str, RedesignedSection]) -> dict[str, object]:
    tables = {"steel": steel_table(rebuilt), "thicknesses": thickness_table(rebuilt)}
    return {name: table.to_dict("records") for name, table in tables.items() if rebuilt}


def section_files(rebuilt: Mapping[str, RedesignedSection], folder: str) -> dict[str, bytes]:
    return {f"{folder}/{entry.file}": section_text(entry.design.section).encode() for entry in rebuilt.values()}


def _minimum_mm(ship: LoadedShip, settings: ScantlingSettings) -> float:
    return settings.minimum_mm or min(round(2 * ship.length_m**0.5) / 2, _THICKEST_MINIMUM_MM)


def _redesigned(job: tuple[RequiredCapacity, Section, ScantlingSettings, Extents]) -> Redesign:
    demand, section, settings, extents = job
    limits = Limits(_minimum_mm(demand.ship, settings), may_thin=settings.may_thin)
    minima, required = _minima(demand, settings), demand.governing_mnm()
    for _ in range(_DAMAGE_ROUNDS):
        design = redesign(section, required, demand.state, minima, limits)
        if not demand.residual_mnm:
            return design
        # New scantlings change how much a damage takes away.
        ratios = residual_ratios(design.section, demand.state, extents)
        ship = demand.ship.changed({RESIDUAL_COLUMN[key]: ratio for key, ratio in ratios.items()})
        needed = replace(demand, ship=ship).governing_mnm()
        if all(design.capacities.moment(mode, demand.state) >= need for mode, need in needed.items()):
            return design
        required = {mode: max(need, required[mode]) for mode, need in needed.items()}
    raise SolveError("No scantlings were found that also pass the residual-strength check.")


def _minima(demand: RequiredCapacity, settings: ScantlingSettings) -> Minima:
    ship, book, unheard = demand.ship, BOOKS[demand.book], Findings()
    size = ship.length_m, ship.breadth_m, ship.block_coefficient
    total = max(book.still_water_moment(ship, mode, unheard) + book.wave_moment(ship, mode, unheard) for mode in MODES)
    if demand.book == "s11a":
        return ContainershipMinima(ship.length_m, total)
    return NetMinima(*size, settings.csr_net_share) if book.has_still_water_minimum else GrossMinima(*size, total)
