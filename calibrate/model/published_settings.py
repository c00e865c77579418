"""The [published] table: values of the published rules that were not checked against their text."""

from typing import Annotated

from pydantic import Field

from rules.books import csr
from ship_database.reading.toml_file import Number, Settings


class PublishedValues(Settings):
    csr_harbour_wave_share: Annotated[Number, Field(ge=0, le=1)] = csr.HARBOUR_WAVE_SHARE
