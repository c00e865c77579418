"""A rule's requirements turned into steel: each ship's section redesigned, collapsed again and re-checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from calibrate.assessment import assess
from calibrate.cases import Cases
from calibrate.errors import SolveError
from calibrate.reliability.arrays import Array
from calibrate.sections.levers import Limits
from calibrate.sections.redesign import Redesign, redesign
from calibrate.settings import Method, ScantlingSettings
from calibrate.vessels import Vessel, midship_of, with_capacities
from calibrate.workers import Workers
from rules.books import BOOKS
from rules.capacity.minima import ContainershipMinima, GrossMinima, Minima, NetMinima
from ship_database.findings import Findings, InputError
from ship_database.sections.file_format import section_text
from ship_database.ship import MODES, Mode, State

_THICKEST_MINIMUM_MM = 16.0


@dataclass(frozen=True)
class Demand:
    """What a rule asks of one ship."""

    ship: Vessel
    required_mnm: Mapping[Mode, float]
    state: State
    book: str
    """Its minimum modulus and inertia apply too."""


@dataclass(frozen=True)
class Rebuilt:
    ship: Vessel
    """With the new section and its capacities."""
    design: Redesign
    minimum_mm: float
    file: str
    """Numbered, since a ship's name must never become a path."""


def rebuild(
    demands: Sequence[Demand], settings: ScantlingSettings, findings: Findings, workers: Workers
) -> dict[str, Rebuilt]:
    """By ship. One without a section, or that no scantlings suit, is left out with a warning."""
    for demand in demands:
        if not demand.ship.section:
            findings.warn(
                'Scantlings were not redesigned for ships with no section file, nor "generated".', demand.ship.name
            )
    jobs = [(demand, settings) for demand in demands if demand.ship.section]
    rebuilt = {}
    for number, outcome in sorted(workers.completed(_redesigned, jobs), key=lambda entry: entry[0]):
        ship = jobs[number][0].ship
        if isinstance(outcome, InputError | SolveError):
            findings.warn(f"The scantlings of {ship.name} could not be redesigned. {outcome}")
        elif isinstance(outcome, Exception):
            raise outcome
        else:
            new = replace(with_capacities(ship, outcome.capacities), midship=outcome.section)
            rebuilt[ship.name] = Rebuilt(new, outcome, _minimum_mm(ship, settings), f"sections/{number + 1:03}.toml")
    if rebuilt:
        findings.warn(
            "Redesigned scantlings meet hull-girder strength only; local strength and fatigue are not checked."
        )
    return rebuilt


def indices_when_rebuilt(cases: Cases, rebuilt: Mapping[str, Rebuilt], method: Method) -> Array:
    """Each case's index with its ship's new section; NaN where there is none."""
    beta = np.full(len(cases), np.nan)
    rows = np.flatnonzero(cases.table["ship"].isin(list(rebuilt)))
    if rows.size:
        own = cases.take(rows)
        labels = own.table[["ship", "mode", "state"]].to_numpy()
        capacity = np.array([rebuilt[name].design.capacities.moment(mode, state) for name, mode, state in labels])
        beta[rows] = assess(own, capacity / own.column("state_share")).index(method)
    return beta


def steel_table(rebuilt: Mapping[str, Rebuilt]) -> pd.DataFrame:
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


def thickness_table(rebuilt: Mapping[str, Rebuilt]) -> pd.DataFrame:
    rows = [{"ship": name, **vars(change)} for name, entry in rebuilt.items() for change in entry.design.changes]
    return pd.DataFrame(rows, columns=["ship", "part", "member", "before", "after", "change_mm"])


def steel_document(rebuilt: Mapping[str, Rebuilt]) -> dict[str, object]:
    tables = {"steel": steel_table(rebuilt), "thicknesses": thickness_table(rebuilt)}
    return {name: table.to_dict("records") for name, table in tables.items() if rebuilt}


def section_files(rebuilt: Mapping[str, Rebuilt]) -> dict[str, bytes]:
    return {entry.file: section_text(entry.design.section).encode() for entry in rebuilt.values()}


def _minimum_mm(ship: Vessel, settings: ScantlingSettings) -> float:
    return settings.minimum_mm or min(round(2 * ship.length_m**0.5) / 2, _THICKEST_MINIMUM_MM)


def _redesigned(job: tuple[Demand, ScantlingSettings]) -> Redesign:
    demand, settings = job
    limits = Limits(_minimum_mm(demand.ship, settings), may_thin=settings.may_thin)
    return redesign(midship_of(demand.ship), demand.required_mnm, demand.state, _minima(demand, settings), limits)


def _minima(demand: Demand, settings: ScantlingSettings) -> Minima:
    ship, book, unheard = demand.ship, BOOKS[demand.book], Findings()
    size = ship.length_m, ship.breadth_m, ship.block_coefficient
    total = max(book.still_water_moment(ship, mode, unheard) + book.wave_moment(ship, mode, unheard) for mode in MODES)
    if demand.book == "s11a":
        return ContainershipMinima(ship.length_m, total)
    return NetMinima(*size, settings.csr_net_share) if book.has_still_water_minimum else GrossMinima(*size, total)
