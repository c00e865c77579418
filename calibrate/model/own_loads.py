"""Loads that a ship brings with it: statistics, transfer functions, and the moments of its voyages."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from calibrate.physics.waves.io.rao_files import read_rao
from calibrate.physics.waves.rao import Rao
from ship_database.findings import Findings, InputError, quoted
from ship_database.fleet.columns import NAME_SPELLINGS
from ship_database.fleet.ship import MODES, Mode
from ship_database.reading.files import Source, beside
from ship_database.reading.headings import Column
from ship_database.reading.quantities import MOMENT, PLAIN, Units
from ship_database.reading.table import Record, read_table

FEWEST_VOYAGES = 3

_LEAST_USUAL_COV = 0.04
_STRAY_BEYOND = 5.0
"""Standard deviations from the median, estimated so that the stray values do not swell them."""

_FINITE = (-1e12, 1e12)  # so that they can be squared; the ship's size is the real test
_KEYS = (
    Column("ship", "ship", None, NAME_SPELLINGS),
    Column("condition", "loading condition", None, "condition|loading condition|route", required=True),
)
_LOAD_COLUMNS = (
    *_KEYS,
    Column("mode", "mode", None, "mode"),
    Column("msw_mean_mnm", "mean still-water moment", MOMENT, "msw mean|still water mean"),
    Column("msw_std_mnm", "still-water standard deviation", MOMENT, "msw std|still water std", limits=(0, 1e6)),
    Column("weibull_scale_mnm", "Weibull scale", MOMENT, "weibull scale", limits=(1e-3, 1e6)),
    Column("weibull_shape", "Weibull shape", PLAIN, "weibull shape", limits=(0.5, 2.5)),
    Column("period_s", "period", Units.of("s", ("s sec seconds", 1.0)), "period", limits=(2, 30)),
    Column("rao", "RAO file", None, "rao|rao file"),
)
_VOYAGE_COLUMNS = (
    *_KEYS,
    Column("departure_mnm", "departure moment", MOMENT, "departure|msw departure|departure moment", limits=_FINITE),
    Column("arrival_mnm", "arrival moment", MOMENT, "arrival|msw arrival|arrival moment", limits=_FINITE),
    Column("moment_mnm", "moment", MOMENT, "moment|msw|swbm|bending moment", limits=_FINITE),
)


@dataclass(frozen=True)
class OwnStillWater:
    """One voyage, in MNm, hogging positive."""

    mean: float
    std: float
    source: str
    samples: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    """The moments that it was fitted to, by stage of the voyage."""
    largest: tuple[float, str] | None = None
    """The largest of them in size, and its cell."""


@dataclass(frozen=True)
class OwnWeibull:
    scale: float
    shape: float
    period_s: float | None


@dataclass(frozen=True)
class OwnLoads:
    """Those of one loading condition. What is not given comes from the campaign."""

    place: str
    still_water: OwnStillWater | None = None
    weibull: Mapping[Mode | None, OwnWeibull] = field(default_factory=dict)
    """Under None, the linear distribution."""
    rao: Rao | None = None


LoadsByShip = dict[str, dict[str, OwnLoads]]
"""By ship and then condition, both in lower case. Rows that name no ship are under ""."""


def read_loads(path: Path, findings: Findings) -> tuple[LoadsByShip, list[Source]]:
    table = read_table(path, _LOAD_COLUMNS, findings, sheet="Loads")
    loads: LoadsByShip = defaultdict(dict)
    raos: dict[str, tuple[Rao, Source]] = {}
    for record in table.records:
        ship, condition = _key(record)
        own = loads[ship].setdefault(condition, OwnLoads(record.place("condition")))
        try:
            if (name := record.texts.get("rao")) and name not in raos:
                raos[name] = read_rao(beside(path, name), findings)
            loads[ship][condition] = _with_row(own, record, raos[name][0] if name else None)
        except InputError as error:
            findings.error(*(f"{record.place('rao')}: {problem}" for problem in error.problems))
        except ValueError as error:
            if not record.refused:
                findings.error(f"{record.place()}: {error}.{record.ignored}")
        _query_loads(loads[ship][condition], f"{ship} {condition}".strip(), path, findings)
    return dict(loads), [table.source, *(source for _, source in raos.values())]


def read_voyages(path: Path, findings: Findings) -> tuple[LoadsByShip, list[Source]]:
    """A normal distribution for each condition: the average of departure and arrival (SHIPREL, section 2.1)."""
    table = read_table(path, _VOYAGE_COLUMNS, findings, sheet="Voyages")
    groups: dict[tuple[str, str], list[Record]] = defaultdict(list)
    for record in table.records:
        if "condition" not in record.refused:
            groups[_key(record)].append(record)
    loads: LoadsByShip = defaultdict(dict)
    for (ship, condition), records in groups.items():
        stages = {
            column.key.removesuffix("_mnm"): tuple(
                r.quantities[column.key].value for r in records if column.key in r.quantities
            )
            for column in _VOYAGE_COLUMNS[len(_KEYS) :]
        }
        samples = {stage: values for stage, values in stages.items() if values}
        place = records[0].place("condition")
        if (
            samples.keys() not in ({"moment"}, {"departure", "arrival"})
            or min(map(len, samples.values())) < FEWEST_VOYAGES
        ):
            found = ", ".join(f"{len(values)} under {stage}" for stage, values in samples.items()) or "no moments"
            findings.error(
                f"{place}: {quoted(records[0].texts.get('condition'))} has {found}; expected at least {FEWEST_VOYAGES} "
                f"under both departure_mnm and arrival_mnm, or under moment_mnm alone.{records[0].ignored}"
            )
            loads[ship][condition] = OwnLoads(place)
            continue
        mean, std = np.mean([(np.mean(values), np.std(values, ddof=1)) for values in samples.values()], axis=0)
        _query_voyages(records, samples, path, findings)
        source = f"fitted to {len(records)} voyages ({path.name})"
        cells = [
            (r.quantities[key].value, r.place(key)) for r in records for key in r.quantities if key.endswith("_mnm")
        ]
        fitted = OwnStillWater(float(mean), float(std), source, samples, max(cells, key=lambda cell: abs(cell[0])))
        loads[ship][condition] = OwnLoads(place, fitted)
    return dict(loads), [table.source]


def _query_loads(own: OwnLoads, subject: str, path: Path, findings: Findings) -> None:
    if own.still_water and own.still_water.std < _LEAST_USUAL_COV * abs(own.still_water.mean):
        findings.warn(
            f"{path.name}: a still-water standard deviation is very small for its mean. "
            "It is a moment, not a coefficient of variation or a percentage.",
            f"{subject} ({own.still_water.std:g} MN·m)",
        )
    sagging, hogging = map(own.weibull.get, MODES)
    if sagging and hogging and sagging.shape >= hogging.shape and sagging.scale < 0.9 * hogging.scale:
        findings.warn(
            f"{path.name}: wave moments are smaller in sagging than in hogging, which is unusual; "
            "are the modes swapped?",
            subject,
        )


def _query_voyages(
    records: Sequence[Record], samples: Mapping[str, tuple[float, ...]], path: Path, findings: Findings
) -> None:
    """Only moments that keep well to one side of zero can show a slip of sign or of a decimal place."""
    sides = set()
    for stage, moments in samples.items():
        middle = float(np.median(moments))
        spread = 1.4826 * float(np.median(np.abs(np.subtract(moments, middle))))
        if abs(middle) <= 3 * spread:
            continue
        sides.add(middle > 0)
        for record in records if len(moments) > FEWEST_VOYAGES else ():
            moment = record.number(f"{stage}_mnm")
            if moment is not None and abs(moment - middle) > max(_STRAY_BEYOND * spread, 0.75 * abs(middle)):
                findings.warn(
                    f"{path.name}: some moments lie far from the others of their condition. "
                    "Check their sign and unit, and leave empty those that are not known.",
                    f"{record.grid.row_name(record.row)} ({moment:g} among about {middle:g} MN·m)",
                )
    if len(sides) > 1:
        findings.warn(
            f"{path.name}: the moments at departure and at arrival have opposite signs. Hogging is positive in both.",
            quoted(records[0].texts.get("condition")),
        )


def _key(record: Record) -> tuple[str, str]:
    return record.texts.get("ship", "").casefold(), record.texts.get("condition", "").casefold()


def _with_row(own: OwnLoads, record: Record, rao: Rao | None) -> OwnLoads:
    mean, std, scale, shape = map(record.number, ("msw_mean_mnm", "msw_std_mnm", "weibull_scale_mnm", "weibull_shape"))
    if (mean is None) != (std is None) or (scale is None) != (shape is None):
        raise ValueError("expected msw_mean_mnm together with msw_std_mnm, and weibull_scale_mnm with weibull_shape")
    if mean is None and scale is None and rao is None:
        raise ValueError("the row gives no loads; expected msw_mean_mnm, weibull_scale_mnm or rao")
    typed = record.texts.get("mode", "").casefold()
    mode = next((mode for mode in MODES if typed in (mode, mode[:3])), None)
    if typed and (mode is None or rao or scale is None):
        raise ValueError(f"mode is {quoted(typed)}; expected sagging or hogging beside Weibull parameters, or nothing")
    if scale is None and record.number("period_s"):
        raise ValueError("period_s is given without Weibull parameters, and would not be used")
    if (rao and (own.rao or own.weibull or scale)) or (scale and (own.rao or mode in own.weibull)):
        raise ValueError("this condition's wave loads are given twice; expected one RAO file or one Weibull fit a mode")
    if mean is not None and std is not None:
        given = OwnStillWater(mean, std, f"the ship's statistics ({record.grid.path.name})")
        if own.still_water not in (None, given):
            raise ValueError("this condition's still-water statistics are given twice, and differ")
        own = replace(own, still_water=given)
    if scale is not None and shape is not None:
        own = replace(own, weibull={**own.weibull, mode: OwnWeibull(scale, shape, record.number("period_s"))})
    return replace(own, rao=own.rao or rao)
