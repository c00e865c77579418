"""Reliability through life. The VLCC is the outside one if HULLCAL_OUTSIDE_DATA is set."""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.timing import median_seconds
from calibrate.jobs.campaign.input import load_campaign
from calibrate.jobs.life.run import life_of
from calibrate.model.cases import build_cases
from calibrate.model.fleet_life import fleet_life
from calibrate.model.loaded_ships import LoadedShip, strength_of
from calibrate.physics.degradation.settings import Corrosion, Surveys
from calibrate.physics.degradation.strength import mean_ratios
from ship_database.findings import Findings
from ship_database.sections.model import Section
from ship_database.sections.reader import read_section

_EXAMPLES = Path(__file__).parent.parent / "examples" / "life"
_VLCC = "VLCC 320 m A"
_CORROSION = {
    "model": "paik",
    "coating_life_years": {"distribution": "lognormal", "mean": 7.5, "cov": 0.4},
    "rate_factor": {"distribution": "weibull", "mean": 1.0, "cov": 0.5},
}


def measure() -> Iterator[tuple[str, str]]:
    campaign, corrosion = load_campaign(), Corrosion.model_validate(_CORROSION)
    sections = {ship.name: strength_of(ship)[0] for ship in campaign.ships}

    def seconds(ships: list[LoadedShip], sections: dict[str, Section], surveys: Surveys | None) -> str:
        cases = build_cases(ships, campaign.settings, Findings())
        work = partial(fleet_life, cases, cases.existing, sections, corrosion, surveys, 25)
        return f"{median_seconds(work, 1):.2f} s"

    folder = os.environ.get("HULLCAL_OUTSIDE_DATA")
    vlcc = read_section(Path(folder) / "vlcc_section.toml").section if folder else sections[_VLCC]
    name, ship = "outside VLCC" if folder else "generated VLCC", [s for s in campaign.ships if s.name == _VLCC]
    yield f"{name}: 25 years of corrosion and surveys", seconds(ship, {_VLCC: vlcc}, Surveys())
    yield f"{name}: mean ratios at one age", f"{median_seconds(partial(mean_ratios, vlcc, corrosion, [25])):.3f} s"
    for label, surveys in (("without", None), ("with", Surveys())):
        yield f"{len(sections)} ships: 25 years {label} surveys", seconds(list(campaign.ships), sections, surveys)
    for example in ("cracks", "plate_compression", "fatigue"):
        yield (
            f"examples/life/{example}.toml",
            f"{median_seconds(partial(life_of, _EXAMPLES / f'{example}.toml'), 1):.2f} s",
        )
