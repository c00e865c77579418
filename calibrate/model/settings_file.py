"""Reads a campaign or rule file together with the scatter diagram that it names."""

from pathlib import Path
from typing import TypeVar

from calibrate.model.settings import Basis
from calibrate.physics.waves.io.scatter_file import load_scatter
from calibrate.physics.waves.scatter import CONVENTIONS
from ship_database.findings import Findings
from ship_database.reading.files import Source
from ship_database.reading.toml_file import read_toml

BasisT = TypeVar("BasisT", bound=Basis)


def read_basis(path: Path, model: type[BasisT], findings: Findings) -> tuple[BasisT, tuple[Source, ...]]:
    basis, source = read_toml(path, model, findings)
    basis, sources = with_scatter_diagram(basis, path, findings)
    return basis, (source, *sources)


def with_scatter_diagram(basis: BasisT, named_in: Path, findings: Findings) -> tuple[BasisT, tuple[Source, ...]]:
    """A user's own diagram is put into the settings, which then need no other file."""
    waves = basis.waves
    if waves.diagram or waves.scatter in CONVENTIONS:
        return basis, ()
    diagram, source = load_scatter(waves, named_in, findings)
    return basis.model_copy(update={"waves": waves.model_copy(update={"diagram": diagram})}), (source,)
