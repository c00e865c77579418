"""A campaign file and its fleet, read and checked."""

import os
from dataclasses import dataclass
from pathlib import Path

from calibrate.model.campaign_settings import CampaignSettings
from calibrate.model.loaded_ships import LoadedShip, read_ships
from calibrate.model.settings import BUNDLED_CAMPAIGN
from calibrate.model.settings_file import read_model_settings
from calibrate.support.workers import Workers
from ship_database.findings import Findings, InputError
from ship_database.fleet.reader import BUNDLED_FLEET
from ship_database.reading.files import Source, beside


@dataclass(frozen=True)
class Campaign:
    """A campaign file and its fleet, read and checked."""

    settings: CampaignSettings
    ships: tuple[LoadedShip, ...]
    sources: tuple[Source, ...]
    warnings: tuple[str, ...]


def load_campaign(path: str | os.PathLike[str] | None = None, *, workers: Workers | None = None) -> Campaign:
    """Read a campaign file and the fleet that it names; with no path, the bundled campaign."""
    findings = Findings()
    file = BUNDLED_CAMPAIGN if path is None else Path(path)
    settings, sources = read_model_settings(file, CampaignSettings, findings)
    fleet = BUNDLED_FLEET if settings.fleet == "bundled" else beside(file, settings.fleet)
    ships, fleet_sources = read_ships(fleet, settings, findings, workers or Workers())
    if not any(ship.weight for ship in ships):
        raise InputError(f"{fleet}: every ship has weight 0; expected at least one above 0.")
    return Campaign(settings, ships, sources + fleet_sources, findings.warnings)
