"""What a result rests on: software, input files and settings."""

import platform
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

import pandas as pd

from reports.formats.common_sheets import Provenance
from ship_database.reading.files import Source


def provenance_document(sources: Sequence[Source], settings: dict[str, Any]) -> dict[str, Any]:
    """Files are named without their folders, so that a result can be passed on."""
    return {
        "hullcal": version("hullcal"),
        "inputs": [{"file": source.path.name, "sha256": source.sha256} for source in sources],
        "settings": settings,
    }


def provenance_tables(document: dict[str, Any]) -> Provenance:
    software = {
        "hullcal": document["hullcal"],
        "Python": platform.python_version(),
        **{library: version(library) for library in ("numpy", "scipy")},
        "Written (UTC)": datetime.now(UTC).strftime("%Y-%m-%d %H:%M"),
    }
    return Provenance(
        pd.DataFrame(software.items(), columns=["setting", "value"]),
        pd.DataFrame(document["inputs"]),
        pd.DataFrame(_flattened(document["settings"], ""), columns=["setting", "value"]),
    )


def _flattened(value: Any, name: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict) and value:
        for key, entry in value.items():
            yield from _flattened(entry, f"{name}.{key}" if name else key)
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        for number, entry in enumerate(value, start=1):
            yield from _flattened(entry, f"{name}[{number}]")
    elif isinstance(value, list | dict):
        yield name, ", ".join(map(str, value)) or "none"
    else:
        yield name, str(value).lower() if isinstance(value, bool) else str(value)
