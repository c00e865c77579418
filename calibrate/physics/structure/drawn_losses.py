"""The shares of its ultimate moment that a section loses under IMO's statistics of damage."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from calibrate.physics.structure.damage_statistics import IMO_DAMAGE, boxes_of_fractions
from calibrate.physics.structure.residual import scantlings_in
from calibrate.reliability.arrays import Array, Indices
from calibrate.reliability.tabulated import PiecewiseLinear
from rules.collapse.damage import SIDES, Boxes, damaged_elements
from rules.collapse.discretisation import divide
from rules.collapse.elements import Elements, elements_of
from rules.collapse.equilibrium import Balance, balance
from rules.collapse.incremental import DIRECTIONS, collapse
from rules.collapse.properties import Outline, outline_of
from ship_database.fleet.ship import Accident, Mode, State
from ship_database.sections.model import Section

_BOXES_AT_ONCE = 128
_TAIL_POWER = 2
"""A size whose chance of being exceeded is p is drawn as if that were p to the power 1 / this."""
_STRIDES = (1.17, 1.06, 1.02)
"""The ratios of curvature by which a peak is climbed, one after the other."""
_MOST_STRIDES = 30
_STILL_RISING = 1 + 1e-5
_NO_LOSS = 1e-5


@dataclass(frozen=True)
class WeightedLosses:
    losses: Array
    """Fractions. A gain, which a shift of the neutral axis can bring, counts as no loss."""
    weights: Array
    """They add up to one."""

    @property
    def mean(self) -> float:
        return float(self.weights @ self.losses)

    def fractile(self, probability: float) -> float:
        return float(np.quantile(self.losses, probability, weights=self.weights, method="inverted_cdf"))


def imo_boxes(outline: Outline, accident: Accident, draws: int, seed: int) -> tuple[Boxes, Array]:
    """Boxes from a scrambled Halton sequence, and their weights. Large ones are drawn more often, and weigh less."""
    from scipy.stats import qmc

    *even, for_sides = qmc.Halton(4, seed=seed).random(draws).T
    exceeded = [even[0] ** _TAIL_POWER, even[1] ** _TAIL_POWER, even[2]]
    weights = (even[0] * even[1]) ** (_TAIL_POWER - 1)
    fractions = [
        PiecewiseLinear.through(variable.density or ()).from_normal(-special.ndtri(chance))[0]
        for variable, chance in zip(IMO_DAMAGE[accident].values(), exceeded, strict=True)
    ]
    return boxes_of_fractions(outline, accident, fractions, np.where(for_sides < 0.5, *SIDES)), weights / weights.sum()


def imo_losses(section: Section, accident: Accident, state: State, mode: Mode, draws: int, seed: int) -> WeightedLosses:
    """With the neutral axis free. One seed gives every section the same damage, relative to its size."""
    layout, scantlings, direction = divide(section), scantlings_in(section, state), DIRECTIONS[mode]
    boxes, weights = imo_boxes(outline_of(layout), accident, draws, seed)
    intact = collapse(elements_of(layout, scantlings), direction, is_free=True)
    batches = (boxes.take(slice(at, at + _BOXES_AT_ONCE)) for at in range(0, draws, _BOXES_AT_ONCE))
    moments = [
        climbed_peaks(damaged_elements(layout, scantlings, batch), direction, intact.curvature_per_m.item())
        for batch in batches
    ]
    losses = 1 - np.concatenate(moments) / intact.moment_mnm.item()
    return WeightedLosses(np.where(losses < _NO_LOSS, 0, losses), weights)


def climbed_peaks(damaged: Elements, direction: float, start_per_m: float) -> Array:
    """Each variant's peak moment nearest to this curvature, with the neutral axis free.

    It takes a fraction of the work of `collapse`. Any point of a curve is below its peak, so the error is safe.
    """
    everything, curvature = np.arange(len(damaged)), np.full(len(damaged), start_per_m)
    best = np.array(balance(damaged, everything, curvature, np.full(len(damaged), direction), is_free=True))

    def climb(rows: Indices, stride: float) -> None:
        for _ in range(_MOST_STRIDES):
            if not rows.size:
                return
            near, directions = Balance(*best[:, rows]), np.full(len(rows), direction)
            trial = np.array(balance(damaged, rows, stride * curvature[rows], directions, True, near))
            rises = trial[0] > _STILL_RISING * near.moment_mnm
            rows = rows[rises]
            best[:, rows], curvature[rows] = trial[:, rises], stride * curvature[rows]

    for stride in _STRIDES:
        before = curvature.copy()
        climb(everything, stride)
        climb(np.flatnonzero(curvature == before), 1 / stride)
    moments: Array = best[0]
    if (unbalanced := np.flatnonzero(np.isnan(moments))).size:
        moments[unbalanced] = collapse(damaged.variants(unbalanced), direction, is_free=True).moment_mnm
    return moments
