"""A study file, read and checked together with its campaign and every variant of it."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any, Literal

from calibrate.jobs.campaign.input import Campaign, load_campaign
from calibrate.jobs.study.formats import rule_formats
from calibrate.jobs.study.overrides import as_written, overridden
from calibrate.jobs.study.study_file import StudySettings
from calibrate.jobs.study.virtual import virtual_fleet
from calibrate.model.campaign_settings import CampaignSettings
from calibrate.model.loaded_ships import LoadedShip, read_ships, with_midships
from calibrate.model.settings import BUNDLED_CAMPAIGN
from calibrate.model.settings_file import with_scatter_diagram
from calibrate.support.workers import Workers
from ship_database.findings import Findings, InputError
from ship_database.fleet.reader import BUNDLED_FLEET
from ship_database.reading.files import Source, beside
from ship_database.reading.toml_file import read_toml

Part = Literal["campaign", "sweep", "grid", "rule_formats"]


@dataclass(frozen=True)
class Variant:
    """All that one calibration needs; it names no file that has yet to be read."""

    part: Part
    title: str
    settings: CampaignSettings
    ships: tuple[LoadedShip, ...]
    changes: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Study:
    """A study file and its campaign, read and checked."""

    settings: StudySettings
    campaign: Campaign
    base: Variant
    """The campaign as it stands, on the virtual fleet if there is one."""
    variants: tuple[Variant, ...]
    sources: tuple[Source, ...]
    warnings: tuple[str, ...]


def load_study(path: str | os.PathLike[str], *, workers: Workers | None = None) -> Study:
    """Read a study file, its campaign and any files that its variants name."""
    file, findings, workers = Path(path), Findings(), workers or Workers()
    settings, source = read_toml(file, StudySettings, findings)
    campaign_file = BUNDLED_CAMPAIGN if settings.campaign == "bundled" else beside(file, settings.campaign)
    try:
        campaign = load_campaign(campaign_file, workers=workers)
    except InputError as error:
        raise InputError(*(f"{problem} (The campaign of {file}.)" for problem in error.problems)) from None
    findings = Findings(findings.warnings + campaign.warnings)
    maker = _VariantMaker(file, settings, campaign_file, campaign, findings, workers)

    variants = []
    for part, changes in _changes(settings):
        with findings.gathering():
            variants.append(maker.variant(part, changes))
    findings.raise_errors()
    base = maker.base
    if settings.rule_formats:
        formats = rule_formats(base.settings, {ship.type for ship in base.ships})
        variants += [Variant("rule_formats", title, own, base.ships) for title, own in formats.items()]
    sources = tuple(dict.fromkeys([source, *campaign.sources, *maker.sources]))
    return Study(settings, campaign, base, tuple(variants), sources, findings.warnings)


def _changes(settings: StudySettings) -> Iterator[tuple[Part, dict[str, Any]]]:
    for name, values in settings.sweep.items():
        for value in values:
            yield "sweep", {name: value}
    for combination in product(*settings.grid.values()) if settings.grid else ():
        yield "grid", dict(zip(settings.grid, combination, strict=True))


class _VariantMaker:
    """A path that a variant changes is relative to the study file; any other, to the campaign's."""

    def __init__(
        self,
        file: Path,
        study: StudySettings,
        campaign_file: Path,
        campaign: Campaign,
        findings: Findings,
        workers: Workers,
    ) -> None:
        self._file, self._study, self._campaign_file = file, study, campaign_file
        self._findings, self._workers = findings, workers
        # Sections are then generated once, not in every variant.
        self._is_aged = campaign.settings.ageing is not None
        self.sources: list[Source] = []
        self.base = Variant("campaign", "Campaign", campaign.settings, self._studied(campaign.ships))
        self._fleets = {self._reading(campaign.settings, campaign_file): self.base.ships}

    def variant(self, part: Part, changes: dict[str, Any]) -> Variant:
        title = "; ".join(f"{name} = {as_written(value)}" for name, value in changes.items())
        origin = f"{self._file}, [{part}] {title[:200]}"
        before = self.base.settings
        settings = overridden(before, changes, origin)
        try:
            named_in = self._campaign_file if settings.waves.scatter == before.waves.scatter else self._file
            settings, sources = with_scatter_diagram(settings, named_in, self._findings)
            self.sources += sources
            ships = self._fleet(settings, self._file if "fleet" in changes else self._campaign_file)
        except InputError as error:
            raise InputError(*(f"{origin}: {problem}" for problem in error.problems)) from None
        return Variant(part, title, settings, ships, changes)

    def _fleet(self, settings: CampaignSettings, named_in: Path) -> tuple[LoadedShip, ...]:
        reading = self._reading(settings, named_in)
        if reading not in self._fleets:
            findings = Findings()
            ships, sources = read_ships(reading[0], settings, findings, self._workers)
            if not any(ship.weight for ship in ships):
                raise InputError(f"{reading[0]}: every ship has weight 0; expected at least one above 0.")
            for warning in findings.warnings:
                self._findings.warn(f"{reading[0].name}: {warning}")
            self.sources += sources
            self._fleets[reading] = self._studied(ships)
        return self._fleets[reading]

    def _studied(self, ships: tuple[LoadedShip, ...]) -> tuple[LoadedShip, ...]:
        if not (virtual := self._study.virtual_fleet):
            return with_midships(ships, self._findings, self._workers) if self._is_aged else ships
        if virtual.ships < (types := len({ship.type for ship in ships if ship.weight})):
            raise InputError(
                f"{self._file}: virtual_fleet.ships is {virtual.ships}; expected at least {types}, one of each type."
            )
        return virtual_fleet(ships, virtual.ships, self._study.seed, self._findings)

    @staticmethod
    def _reading(settings: CampaignSettings, named_in: Path) -> tuple[Path, str]:
        """The fleet file, and the names that decide how its rows are read."""
        names = [(name, kind.aliases, [c.name for c in kind.conditions]) for name, kind in settings.types.items()]
        return BUNDLED_FLEET if settings.fleet == "bundled" else beside(named_in, settings.fleet), repr(names)
