"""What every kind of life file has, and what its analysis gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import Field

from calibrate.physics.degradation.settings import Years
from calibrate.support.provenance import provenance_document
from reports.output import without_nan
from ship_database.reading.files import Source
from ship_database.reading.toml_file import Document, Number

LIFE_FORMAT = 1

Kind = Literal["hull_girder", "plate", "fatigue"]
PathText = Annotated[str, Field(min_length=1, max_length=4000)]


class LifeFile(Document):
    kind: Kind
    title: Annotated[str, Field(max_length=300)] = ""
    years: Years = 25
    beta_target: Annotated[Number, Field(ge=0.5, le=8)] | None = None

    def used(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)


@dataclass(frozen=True, eq=False, kw_only=True)
class Life:
    """What `life_of` found."""

    kind: Kind
    title: str
    summary: pd.DataFrame
    years: pd.DataFrame
    """One row for each age, and for a hull girder each mode."""
    details: Mapping[str, pd.DataFrame]
    """Further tables, by name."""
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    settings: dict[str, Any] = field(repr=False)
    sources: tuple[Source, ...] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `hullcal life --json` prints."""
        tables = {"summary": self.summary, "years": self.years, **self.details}
        document: dict[str, Any] = without_nan(
            {
                "format": LIFE_FORMAT,
                "kind": self.kind,
                "title": self.title,
                **{name: table.to_dict("records") for name, table in tables.items()},
                "notes": self.notes,
                "warnings": self.warnings,
                "provenance": provenance_document(self.sources, self.settings),
            }
        )
        return document
