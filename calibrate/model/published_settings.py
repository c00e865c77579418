"""The [published] table: values of the published rules that were not checked against their text."""

from typing import Annotated

from pydantic import Field

from rules.books import csr
from ship_database.reading.toml_file import Number, Settings


class PublishedValues(Settings):
    csr_harbour_wave_share: Annotated[Number, Field(ge=0, le=1)] = csr.HARBOUR_WAVE_SHARE
    csr_stress_at_sea_mpa: Annotated[Number, Field(ge=100, le=235)] = csr.STRESS_AT_SEA_MPA
    csr_stress_in_harbour_mpa: Annotated[Number, Field(ge=100, le=235)] = csr.STRESS_IN_HARBOUR_MPA
    csr_stress_heading_factor: Annotated[Number, Field(ge=0.8, le=1.5)] = csr.HEADING_CORRECTION
