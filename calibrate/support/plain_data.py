"""Settings given in Python, as the plain data that a TOML file would have held."""

import hashlib
import json
import os
from collections.abc import Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calibrate.support.arguments import described
from ship_database.findings import InputError
from ship_database.reading.files import Source
from ship_database.reading.toml_file import TypedSettings

_DEEPEST = 30


def typed_settings(settings: Mapping[str, Any], origin: str) -> TypedSettings:
    """A copy that shares nothing with the caller's. `origin` stands for a file's name, in messages and provenance."""
    data = plain(settings, origin)
    digest = hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()
    return TypedSettings(data, origin, Source(Path(origin), digest))


def plain(value: Any, origin: str, name: str = "", depth: int = 0) -> Any:
    """TOML has no None, so a key with that value is left out."""
    if depth > _DEEPEST:
        raise InputError(f"{origin}: {name[:60]}... is nested too deeply; expected no dict or list that holds itself.")
    if isinstance(value, Mapping):
        return {
            key_name(key, origin, name): plain(entry, origin, f"{name}.{key}".removeprefix("."), depth + 1)
            for key, entry in value.items()
            if entry is not None
        }
    if isinstance(value, list | tuple | range | pd.Series | pd.Index | pd.api.extensions.ExtensionArray) or (
        isinstance(value, np.ndarray) and value.ndim
    ):
        return [plain(entry, origin, f"{name}[{number}]", depth + 1) for number, entry in enumerate(value, start=1)]
    return _single(value[()] if isinstance(value, np.ndarray) else value, origin, name)


def key_name(key: object, origin: str, table: str = "") -> str:
    if not isinstance(key, str):
        raise InputError(f"{origin}: {table or 'it'} has the key {described(key)}; expected a setting's name as text.")
    return str(key)


def _single(value: Any, origin: str, name: str) -> Any:
    if value is None:
        return None
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, np.floating):
        return float(str(value))  # so that a float32 of 0.1 is 0.1
    if isinstance(value, Real):
        return float(value)
    if isinstance(value, str):
        return str(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    raise InputError(f"{origin}: {name} is {described(value)}; expected a number, text, a path, a list or a dict.")
