"""Everything that one run of a campaign computed, before it is laid out in tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from calibrate.design.rebuild import Demand, Rebuilt
from calibrate.factors.fitting import Fit
from calibrate.model.fleet_life import FleetLife
from calibrate.model.index_curves import IndexCurves
from calibrate.model.settings import CampaignSettings
from calibrate.model.vessels import Vessel
from calibrate.reliability.arrays import Array
from ship_database.reading.files import Source


@dataclass(frozen=True, kw_only=True)
class Run:
    settings: CampaignSettings
    ships: tuple[Vessel, ...]
    sources: tuple[Source, ...]
    fit: Fit
    damaged: Fit | None
    demands: Sequence[Demand]
    """What the proposed factors ask of each ship."""
    exact_still_water_beta: Array
    """FORM's indices for the redesigned ships, had the still-water extreme been the exact maximum."""
    curves: IndexCurves
    life: FleetLife | None
    rebuilt: Mapping[str, Rebuilt]
    """The ships whose scantlings were redesigned."""
    further: Mapping[str, Mapping[str, Array]]
    """More columns of the re-check, under "intact" and "damaged"."""
