"""A midship section's strength against age."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from calibrate.physics.degradation.corrosion import mean_wastage, member_shares, variables_of, wastage
from calibrate.physics.degradation.cracks import CrackSites, crack_length
from calibrate.physics.degradation.members import STRENGTHS, Members
from calibrate.physics.degradation.quadrature import FINE, Draws, draw
from calibrate.physics.degradation.repair import wastage_by_age
from calibrate.physics.degradation.settings import Corrosion, Cracks, Surveys
from calibrate.physics.degradation.surrogate import Surrogate, crack_surrogate, wastage_surrogate
from calibrate.reliability.arrays import Array
from ship_database.fleet.ship import MODES, Mode
from ship_database.sections.model import Section

_CHECKED_FRACTILES = (0.5, 0.02, 0.001)
_CHECKED_AGES = 3
_LEAST_CHECKED = 0.4  # a ship with less of its capacity is lost, whatever the error
_LEAST_MODULUS = 0.1  # of that as built; it keeps the stress finite in a section that has long since failed


@dataclass(frozen=True)
class AgedSection:
    """At ages 0, 1, 2 and so on, each before any survey at that age."""

    as_built: dict[str, float]
    """By each of `STRENGTHS`."""
    ratios: dict[str, Array]
    """(age, draw), as shares of that as built."""
    weight: Array
    renewed_t_per_m: Array
    """The mean at each age."""
    cracks_repaired: Array
    error: float
    """The largest difference of an ultimate moment's ratio from a full collapse, in a spot check;
    NaN if too little was left to check."""


class _Year(NamedTuple):
    ratios: Array
    loss_mm: Array
    cracked: Array | None
    renewed_t_per_m: Array
    cracks_repaired: Array


def mean_ratios(section: Section, corrosion: Corrosion, ages: Sequence[float] | Array) -> dict[Mode, Array]:
    """The ultimate moment at the mean wastage of each age, without repair, over that as built."""
    losses = np.append(0, mean_wastage(corrosion, np.asarray(ages, dtype=float)))[:, None]
    strengths = Members.of(section).strengths(losses * member_shares(section, corrosion))
    return {mode: moments[1:] / moments[0] for mode, moments in zip(MODES, strengths, strict=False)}


def age_section(
    section: Section,
    corrosion: Corrosion,
    surveys: Surveys | None,
    years: int,
    cracking: tuple[Cracks, pd.DataFrame] | None = None,
) -> AgedSection:
    """With `cracking` go the ranges of wave moment, as `CrackSites.of` takes them."""
    members = Members.of(section)
    variables = variables_of(corrosion)
    # Cracks run within a narrow band of C, so it takes the lattice's finest axis, and more points.
    draws = draw({"paris_c": cracking[0].paris_c, **variables}, FINE // 2) if cracking else draw(variables)
    deepest = float(wastage(corrosion, draws, np.array([float(years)])).max())
    wasted = wastage_surrogate(members, member_shares(section, corrosion), deepest, is_repaired=surveys is not None)
    cracked = None
    if cracking:
        sites = CrackSites.of(members, *cracking)
        c_years = draws.values["paris_c"].max() * years / _LEAST_MODULUS**sites.cracks.paris_m
        cracked = sites, crack_surrogate(members, sites, float(c_years))
    life = _Life(members, corrosion, surveys, years, wasted, cracked)

    totals = [(y.ratios, y.renewed_t_per_m @ draws.weight, y.cracks_repaired @ draws.weight) for y in life.of(draws)]
    ratios, renewed, repaired = map(np.array, zip(*totals, strict=True))
    as_built = members.strengths(np.zeros((1, len(members.thickness_mm))))[:, 0]
    return AgedSection(
        dict(zip(STRENGTHS, as_built.tolist(), strict=True)),
        dict(zip(STRENGTHS, ratios.swapaxes(0, 1), strict=True)),
        draws.weight,
        renewed,
        repaired,
        _spot_check(life, draws, ratios[:, : len(MODES)], as_built),
    )


@dataclass(frozen=True)
class _Life:
    members: Members
    corrosion: Corrosion
    surveys: Surveys | None
    years: int
    wasted: Surrogate
    cracked: tuple[CrackSites, Surrogate] | None

    def of(self, draws: Draws) -> Iterator[_Year]:
        members, surveys = self.members, self.surveys
        paris_integral = np.zeros((len(draws), len(members.layout.section.stiffeners)))
        for age, (loss, renewed) in enumerate(wastage_by_age(members, self.corrosion, surveys, draws, self.years)):
            ratios, share, repaired = self.wasted(loss), None, np.zeros(len(draws))
            if self.cracked:
                sites, surrogate = self.cracked
                if age:
                    deck, keel = np.maximum(ratios[len(MODES) :, :, None], _LEAST_MODULUS)
                    stress = sites.yearly_stress / np.where(sites.is_above_axis, deck, keel) ** sites.cracks.paris_m
                    paris_integral += draws.values["paris_c"][:, None] * stress
                share = sites.cracked(paris_integral)
                ratios[: len(MODES)] *= surrogate(share)[: len(MODES)]
                if surveys and surveys.detectable_crack_mm and surveys.is_due(age, self.years):
                    is_found = crack_length(sites.cracks, paris_integral) >= surveys.detectable_crack_mm
                    paris_integral[is_found], repaired = 0, is_found @ sites.count
                paris_integral[renewed[:, members.plate_count :]] = 0
            yield _Year(ratios, loss, share, renewed @ members.tonnes_per_m, repaired)


def _spot_check(life: _Life, draws: Draws, ratios: Array, as_built: Array) -> float:
    """Collapses typical and badly damaged ships, late in life. `ratios` is (age, mode, draw)."""
    step = life.surveys.interval_years if life.surveys else max(life.years // _CHECKED_AGES, 1)
    ages: list[int] = []
    rows: list[int] = []
    for age in range(life.years, 0, -step)[:_CHECKED_AGES]:
        weaker = ratios[age].min(axis=0)
        order = np.argsort(weaker)
        chosen = np.unique(order[np.searchsorted(np.cumsum(draws.weight[order]), _CHECKED_FRACTILES)])
        rows += [row for row in chosen if weaker[row] > _LEAST_CHECKED]
        ages += [age] * (len(rows) - len(ages))
    if not rows:
        return float("nan")
    years = list(life.of(draws.take(np.array(rows))))
    losses = np.array([years[age].loss_mm[row] for row, age in enumerate(ages)])
    shares = [cracked[row] for row, age in enumerate(ages) if (cracked := years[age].cracked) is not None]
    exact = life.members.strengths(losses, np.array(shares) if shares else None) / as_built[:, None]
    return float(np.abs(ratios[ages, :, rows] - exact[: len(MODES)].T).max())
