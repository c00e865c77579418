"""A campaign's settings with some changed by dotted name, checked by the campaign's own model."""

import copy
import json
import re
from collections.abc import Mapping
from itertools import permutations
from typing import Any

from calibrate.model.campaign_settings import CampaignSettings
from ship_database.findings import InputError, quoted, suggestion
from ship_database.reading.toml_file import validate

DECIDING = ("fleet", "method", "rule", "factors", "uncertainty", "waves", "still_water", "types", "ageing")
"""The parts of a campaign that the intact factors depend on."""

_STEP = re.compile(r"([^\[\]]+)(?:\[(\d{1,6})\])?")


def deciding_settings(settings: CampaignSettings) -> dict[str, Any]:
    """Not `used()`, which would tie one scatter diagram's conventions to any other that is tried."""
    return settings.model_dump(mode="json", exclude_none=True, include=set(DECIDING))


def overridden(settings: CampaignSettings, changes: Mapping[str, Any], origin: str) -> CampaignSettings:
    """A user's own scatter diagram is dropped where it has to be read again."""
    data = deciding_settings(settings)
    for name, other in permutations(changes, 2):
        if _keys(name, origin)[: len(whole := _keys(other, origin))] == whole:
            raise InputError(f"{origin}: {quoted(name)} is part of {quoted(other)}; expected only one of them.")
    for name, value in changes.items():
        _assign(data, name, copy.deepcopy(value), origin)
    changed = validate(data, CampaignSettings, origin)
    waves, before = changed.waves, settings.waves
    if (waves.scatter, waves.scatter_period) != (before.scatter, before.scatter_period):
        return changed.model_copy(update={"waves": waves.model_copy(update={"diagram": None})})
    return changed


def as_written(value: Any) -> str:
    """Much as it stands in a TOML file."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {as_written(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(as_written, value))}]"
    return json.dumps(value) if isinstance(value, bool | float) else str(value)


def value_of(settings: CampaignSettings, name: str) -> Any:
    """None where the campaign leaves the setting out. The name must have passed `overridden`."""
    value: Any = deciding_settings(settings)
    try:
        for key in _keys(name, ""):
            value = value[key]
    except (LookupError, TypeError):
        return None
    return value


def _keys(name: str, origin: str) -> list[str | int]:
    keys: list[str | int] = []
    for part in name.split("."):
        if not (step := _STEP.fullmatch(part.strip())):
            raise InputError(
                f"{origin}: {quoted(name)} is not a setting's name; "
                'expected one such as "waves.bias" or "types.tanker.conditions[1].psi".'
            )
        keys += [step[1], int(step[2]) - 1] if step[2] else [step[1]]
    return keys


def _assign(data: dict[str, Any], name: str, value: Any, origin: str) -> None:
    keys = _keys(name, origin)
    if keys[0] not in DECIDING:
        hint = suggestion(str(keys[0]), DECIDING)
        if keys[0] in ("seed", "leave_one_out", "rule_formats", "existing_fleet"):
            hint = " This key of the study belongs above the first [table]."
        raise InputError(
            f"{origin}: {quoted(keys[0])} is not a setting that decides the factors; "
            f"expected one under {', '.join(DECIDING)}.{hint}"
        )
    if keys[0] == "types" and len(keys) > 1 and isinstance(data["types"], dict) and keys[1] not in data["types"]:
        raise InputError(
            f"{origin}: the campaign has no type {quoted(keys[1])}; expected one of {', '.join(data['types'])}."
        )
    holder: Any = data
    for depth, key in enumerate(keys):
        parent = keys[depth - 1]
        if isinstance(holder, list):
            if not (isinstance(key, int) and 0 <= key < len(holder)):
                raise InputError(f"{origin}: {parent} is a list of {len(holder)}; expected {_entries(parent, holder)}.")
        elif isinstance(key, int) or not isinstance(holder, dict):
            raise InputError(f"{origin}: {parent} has no such part; expected the name to end at {parent}.")
        if depth == len(keys) - 1:
            holder[key] = value
        else:
            holder = holder.setdefault(key, {}) if isinstance(holder, dict) else holder[key]


def _entries(name: str | int, entries: list[Any]) -> str:
    return f"{name}[1] to {name}[{len(entries)}]" if entries else f"the name to end at {name}"
