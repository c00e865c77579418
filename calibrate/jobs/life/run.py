"""Reads a life file of any kind, and analyses it."""

import os
from pathlib import Path

from pydantic import ConfigDict

from calibrate.jobs.life.fatigue_life import FatigueFile, fatigue_life
from calibrate.jobs.life.hull_life import HullFile, hull_life
from calibrate.jobs.life.plate_life import PlateFile, plate_life
from calibrate.jobs.life.result import Kind, Life
from ship_database.findings import Findings, InputError
from ship_database.reading.toml_file import Settings, read_toml


class _Heading(Settings):
    """Enough of a file to tell which model reads the rest."""

    model_config = ConfigDict(extra="ignore")

    format: object = HullFile.model_fields["format"].default
    kind: Kind | None = None


def analyse_life(path: str | os.PathLike[str]) -> Life:
    """Reliability year by year, of a hull girder, a plate or a welded detail."""
    file, findings = Path(path), Findings()
    match read_toml(file, _Heading, findings)[0].kind:
        case "hull_girder":
            return hull_life(*read_toml(file, HullFile, findings), findings)
        case "plate":
            return plate_life(*read_toml(file, PlateFile, findings), findings)
        case "fatigue":
            return fatigue_life(*read_toml(file, FatigueFile, findings), findings)
    raise InputError(f'{file}: kind is missing; expected "hull_girder", "plate" or "fatigue".')
