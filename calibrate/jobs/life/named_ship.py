"""The ship that a life file names, with the campaign that gives its loads."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from calibrate.jobs.campaign.run import Campaign, load_campaign
from calibrate.model.load_table import load_table
from calibrate.model.loaded_ships import LoadedShip, with_midships
from calibrate.support.workers import Workers
from ship_database.findings import Findings, InputError, listed, quoted, suggestion
from ship_database.fleet.ship import MODES
from ship_database.reading.files import beside
from ship_database.sections.model import Section


@dataclass(frozen=True)
class NamedShip:
    campaign: Campaign
    vessel: LoadedShip

    def section(self, findings: Findings, otherwise: str) -> Section:
        """`otherwise` says what the file may give in place of a section."""
        section = with_midships([self.vessel], findings, Workers())[0].midship
        if section is None:
            raise InputError(
                f'{self.vessel.place}: the column section is empty; expected a file or "generated", '
                f"or else {otherwise} in the life file."
            )
        if section.origin:
            findings.warn(f"The section: {section.origin}")
        return section

    def moment_ranges(self, findings: Findings) -> pd.DataFrame:
        """A row for each loading condition. Where the seas were summed, the law does the same damage as they do."""
        loads = load_table([(self.vessel, mode) for mode in MODES], self.campaign.settings, findings, Workers())
        if not loads["is_fatigue_fit_summed"].all():
            findings.warn(
                "Stress ranges follow a Weibull law that is meant for extremes, and its shape decides the fatigue "
                'damage. Prefer waves.model = "direct", or an RAO file.'
            )
        return loads.groupby("condition", sort=False, as_index=False).agg(
            range_1e8_mnm=("fatigue_1e8_mnm", "sum"),
            shape=("fatigue_shape", "mean"),
            cycles=("cycles", "mean"),
            wave_source=("wave_source", "first"),
        )


def named_ship(file: Path, campaign: str, ship: str, findings: Findings) -> NamedShip:
    loaded = load_campaign(None if campaign == "bundled" else beside(file, campaign))
    for warning in loaded.warnings:
        findings.warn(warning)
    vessels = {vessel.name.casefold(): vessel for vessel in loaded.ships}
    if (vessel := vessels.get(ship.casefold())) is None:
        names = [vessel.name for vessel in loaded.ships]
        raise InputError(
            f"{file}: ship is {quoted(ship)}; expected one of the campaign's: {listed(names)}.{suggestion(ship, names)}"
        )
    if vessel.estimated:
        findings.warn(f"Not all of the data of {vessel.name} are a real ship's. {vessel.estimated.rstrip('.')}.")
    return NamedShip(loaded, vessel)
