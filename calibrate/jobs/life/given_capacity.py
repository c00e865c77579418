"""Capacity that the user gives as a table: against age, or against the degradation of a scale model."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Annotated

import numpy as np

from calibrate.jobs.life.result import PathText
from calibrate.model.lifetime import Remaining
from calibrate.physics.degradation.corrosion import mean_wastage, variables_of, wastage
from calibrate.physics.degradation.quadrature import FINE, draw
from calibrate.physics.degradation.settings import ONE, Corrosion, within
from calibrate.physics.degradation.similarity import ScaleModel
from calibrate.reliability.arrays import Array
from calibrate.reliability.variables import VariableOrNumber
from ship_database.findings import Findings, InputError
from ship_database.fleet.columns import BY_KEY
from ship_database.fleet.ship import CAPACITY_COLUMN, Mode, Ship
from ship_database.reading.files import Source
from ship_database.reading.headings import Column
from ship_database.reading.quantities import RATIO, Units
from ship_database.reading.table import read_table
from ship_database.reading.toml_file import Settings

_YEARS = Units.of("years", ("years year yr yrs y", 1.0))
_AGE = Column("age_years", "age", _YEARS, "age|time|year", required=True, limits=(0, 200), is_ever_grouped=False)
_DEGRADATION = Column("degradation", "degradation", RATIO, "degree of degradation|DoD", required=True, limits=(0, 0.99))
_CAPACITIES = tuple(
    replace(BY_KEY[key], spellings=f"{BY_KEY[key].spellings}|{mode}|{mode[:3]}")
    for mode, key in CAPACITY_COLUMN.items()
)
"""Here the mode alone names a capacity, since the table holds no other moment."""
_LARGEST_GAIN = 1.5
_NOISE = 0.001
_LEAST_LEFT = 0.5
_OLDEST_YEARS = 100


class GivenCapacity(Settings):
    table: PathText
    bias: Annotated[VariableOrNumber, within(0.2, 5, cov=0.3)] = ONE
    """Multiplies the capacity: for finite-element results, the tested strength over the calculated."""
    scale_model: ScaleModel | None = None


@dataclass(frozen=True)
class CapacityTable:
    against: Array
    """Age in years, or degradation; rising from 0."""
    moments_mnm: Mapping[Mode, Array]
    """Of the ship."""
    source: Source


def read_capacities(path: Path, model: ScaleModel | None, modes: tuple[Mode, ...], findings: Findings) -> CapacityTable:
    """Of `modes`, those that have a column."""
    first = _DEGRADATION if model else _AGE
    table = read_table(path, [first, *_CAPACITIES], findings)
    keys = {mode: CAPACITY_COLUMN[mode] for mode in modes if CAPACITY_COLUMN[mode] in table.headings}
    if not keys:
        findings.error(
            f"{path}: no column gives a capacity; expected {' or '.join(map(CAPACITY_COLUMN.__getitem__, modes))}."
            f"{table.ignored}"
        )
    for record in table.records:
        for key in set(keys.values()) - record.refused:
            value, new = abs(record.number(key) or 0), abs(table.records[0].number(key) or np.inf)
            if not 0 < value <= _LARGEST_GAIN * new:
                found = f"{value:g} MN·m" if key in record.quantities else "empty"
                findings.error(
                    f"{record.place(key)}: {BY_KEY[key].label} is {found}; expected a moment above 0, "
                    f"and at most {_LARGEST_GAIN:g} times the first row's."
                )
    placed = [(record.place(first.key), at) for record in table.records if (at := record.number(first.key)) is not None]
    if placed and placed[0][1] != 0:
        findings.error(f"{placed[0][0]}: {first.label} is {placed[0][1]:g}; expected the first row to be at 0.")
    for (_, before), (place, at) in pairwise(placed):
        if at <= before:
            findings.error(f"{place}: {first.label} is {at:g}; expected more than the {before:g} above it.")
    findings.raise_errors()
    if not placed:
        raise InputError(f"{path}: there are no rows of numbers; expected {first.label} and capacity.")
    for mode in set(modes) - set(keys):
        findings.warn(f"{path.name} has no column {CAPACITY_COLUMN[mode]}, so {mode} was NOT analysed.")
    scale = model.moment_scale if model else 1.0
    moments = {
        mode: scale * np.abs([record.number(key) or 0 for record in table.records]) for mode, key in keys.items()
    }
    capacities = CapacityTable(np.array([at for _, at in placed]), moments, table.source)
    _warn_of_unusual_course(capacities, first, findings)
    return capacities


def _warn_of_unusual_course(table: CapacityTable, first: Column, findings: Findings) -> None:
    name, against = table.source.path.name, table.against
    for mode, moments in table.moments_mnm.items():
        for step in np.flatnonzero(moments[1:] > (1 + _NOISE) * np.minimum.accumulate(moments)[:-1])[:1]:
            findings.warn(
                f"{name}: the capacity rises with {first.label}. Unless that is a repair, check the order of the rows.",
                f"{mode} at {against[step + 1]:g}",
            )
        # A model's strength falls about as its thickness does.
        least = _LEAST_LEFT if first is _AGE else _LEAST_LEFT * (1 - against) ** 2
        for row in np.flatnonzero(moments < least * moments[0])[:1]:
            findings.warn(
                f"{name}: the capacity falls unusually far. Each row is the moment that is left, in the same unit.",
                f"{mode} to {moments[row] / moments[0]:.1%} at {against[row]:g}",
            )
    if first is _AGE and against[-1] > _OLDEST_YEARS:
        findings.warn(f"{name}: the last age is {against[-1]:g}. Check that ages are in years, not months.")
    if first is _DEGRADATION and any(m[-1] / m[0] > 1 - against[-1] / 4 for m in table.moments_mnm.values()):
        findings.warn(
            f"{name}: at a degradation of {against[-1]:.0%} the model has lost hardly any strength. "
            "Degradation is the share of the thickness that is lost, not a loss in mm: write 0.5% as 0.005."
        )


def compare_with_fleet(table: CapacityTable, ship: Ship, findings: Findings) -> None:
    """The table's first row against the capacities that the fleet gives the same ship."""
    name, own = table.source.path.name, {mode: moments[0] for mode, moments in table.moments_mnm.items()}
    fleet = {mode: moment for mode in own if (moment := ship.as_built_capacity(mode))}
    for mode, moment in fleet.items():
        if not 1 / _LARGEST_GAIN < own[mode] / moment < _LARGEST_GAIN:
            findings.warn(
                f"{name} starts far from the capacity that the fleet gives {ship.name}; the table was used.",
                f"{mode} ({own[mode]:.0f} against {moment:.0f} MN·m)",
            )
    if len(fleet) == 2:
        ratios = sorted(moments["hogging"] / moments["sagging"] for moments in (own, fleet))
        if ratios[0] < 0.95 and ratios[1] > 1.05:
            findings.warn(
                f"{name} and the fleet disagree on whether {ship.name} is stronger in sagging or in hogging. "
                "Check that the columns are not swapped."
            )


def remaining_by_table(
    table: CapacityTable, given: GivenCapacity, corrosion: Corrosion | None, years: int, findings: Findings
) -> dict[Mode, Remaining]:
    """Straight between rows. A scale model needs `corrosion`, which turns age into degradation."""
    ages, model, path = np.arange(years + 1.0), given.scale_model, table.source.path
    draws = draw((variables_of(corrosion) if corrosion else {}) | {"bias": given.bias}, FINE // 2)
    label, at, reached = "age", ages[:, None], float(years)
    if model and corrosion:
        label, at = "degradation", model.degradation(wastage(corrosion, draws, ages))
        reached = float(model.degradation(mean_wastage(corrosion, ages))[-1])
    last = table.against[-1]
    if reached > last:
        raise InputError(
            f"{path}: the last {label} is {last:g}; expected the table to reach {reached:.3g}, that of year {years}. "
            "Capacity is not extrapolated: add a row, or shorten the life."
        )
    if model and (beyond := float((at[-1] > last) @ draws.weight)) > 0:
        findings.warn(
            f"With a probability of {beyond:.1g}, the ship degrades beyond the last test by year {years}. "
            "There its capacity is assumed to fall in a straight line to nothing at full degradation."
        )
    against = np.append(table.against, 1 if model else last + 1)
    return {
        mode: Remaining(np.interp(at, against, np.append(moments / moments[0], 0)) * draws.values["bias"], draws.weight)
        for mode, moments in table.moments_mnm.items()
    }
