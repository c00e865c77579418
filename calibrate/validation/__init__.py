"""The published cases, recomputed. A source is one module with a function `rows`."""

from dataclasses import asdict

import pandas as pd

from calibrate.validation import (
    aframax,
    benchmarks,
    corroded_tanker,
    damaged_aframax,
    lifetime,
    plates,
    rule_moments,
    sections,
    shiprel,
    textbook,
    waves,
)

_SOURCES = (
    shiprel,
    aframax,
    damaged_aframax,
    rule_moments,
    corroded_tanker,
    lifetime,
    plates,
    sections,
    waves,
    textbook,
    benchmarks,
)


def validation_table() -> pd.DataFrame:
    rows = [asdict(row) | {"passes": row.passes} for source in _SOURCES for row in source.rows()]
    return pd.DataFrame(rows)[
        ["source", "quantity", "published", "corrected", "computed", "tolerance", "passes", "note"]
    ]
