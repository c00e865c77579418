"""Reads a campaign or rule file together with the scatter diagram that it names."""

from pathlib import Path
from typing import TypeVar

from calibrate.model.campaign_settings import ModelFile
from calibrate.model.slips import slips_in
from calibrate.physics.waves.io.scatter_file import load_scatter
from calibrate.physics.waves.scatter import CONVENTIONS
from ship_database.findings import Findings
from ship_database.reading.files import Source
from ship_database.reading.toml_file import TypedSettings

ModelT = TypeVar("ModelT", bound=ModelFile)


def read_model_settings(
    typed: TypedSettings, schema: type[ModelT], findings: Findings
) -> tuple[ModelT, tuple[Source, ...]]:
    model = typed.validated(schema, findings)
    for slip in slips_in(model):
        findings.warn(f"{typed.source.path.name}: {slip}")
    model, sources = with_scatter_diagram(model, Path(typed.origin), findings)
    return model, (typed.source, *sources)


def with_scatter_diagram(model: ModelT, named_in: Path, findings: Findings) -> tuple[ModelT, tuple[Source, ...]]:
    """A user's own diagram is put into the settings, which then need no other file."""
    waves = model.waves
    if waves.diagram or waves.scatter in CONVENTIONS:
        return model, ()
    diagram, source = load_scatter(waves, named_in, findings)
    return model.model_copy(update={"waves": waves.model_copy(update={"diagram": diagram})}), (source,)
