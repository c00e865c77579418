"""The lightest point of a small lattice that meets every requirement. It knows nothing of sections.

Requirements are linearised in each design variable's weight, and the lattice around the last point is searched
in full on that model. Only points that were themselves evaluated are ever returned.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import TypeAlias

import numpy as np

from ship_database.sections.geometry import Array

Steps: TypeAlias = tuple[int, ...]

_REACH = 6
"""Points on each side of the last, for each design variable."""
_STRIDES = (6, 2, 1)
_MOST_MOVES = 12
_MODEL_ERROR = 1e-3
_RUNNERS_UP = 16


@dataclass(frozen=True)
class Found:
    steps: Steps
    margins: Array
    """Negative where a requirement is not met; then no point that meets them all was found."""


class _Lattice:
    def __init__(self, weights: Sequence[Array], margins: Callable[[list[Steps]], Array]) -> None:
        self.weights = weights
        self._margins = margins
        self.known: dict[Steps, Array] = {}

    def evaluate(self, points: list[Steps]) -> None:
        if new := [point for point in dict.fromkeys(points) if point not in self.known]:
            self.known.update(zip(new, self._margins(new), strict=True))

    def weight(self, point: Steps) -> float:
        return float(sum(weights[step] for weights, step in zip(self.weights, point, strict=True)))

    def best(self) -> Steps:
        """The lightest that passes, or else the nearest to passing."""
        return min(self.known, key=lambda point: (max(-self.known[point].min(), 0), self.weight(point)))

    def moved(self, point: Steps, variable: int, by: int) -> Steps:
        step = min(max(point[variable] + by, 0), len(self.weights[variable]) - 1)
        return (*point[:variable], step, *point[variable + 1 :])

    def ranked(self, centre: Steps, stride: int, least_margin: float, count: int) -> list[Steps]:
        """The lightest points around the centre that the model passes, or else the one nearest to passing."""
        probes = [self.moved(centre, variable, stride) for variable in range(len(centre))]
        probes = [self.moved(centre, variable, -stride) if p == centre else p for variable, p in enumerate(probes)]
        self.evaluate([centre, *probes])
        options, added, gains = [], [], []
        for variable, (weights, probe) in enumerate(zip(self.weights, probes, strict=True)):
            steps = np.unique(np.clip(centre[variable] + stride * np.arange(-_REACH, _REACH + 1), 0, len(weights) - 1))
            probe_weight = weights[probe[variable]] - weights[centre[variable]]
            slope = (self.known[probe] - self.known[centre]) / (probe_weight or 1)
            options.append(steps)
            added.append(weights[steps] - weights[centre[variable]])
            gains.append(np.outer(slope, added[-1]))
        weight = reduce(np.add.outer, added).ravel()
        predicted = [now + reduce(np.add.outer, gain) for now, *gain in zip(self.known[centre], *gains, strict=True)]
        worst = np.min(predicted, axis=0).ravel()
        passing = np.flatnonzero(worst >= least_margin)
        chosen = passing[np.argsort(weight[passing], kind="stable")[:count]] if len(passing) else [worst.argmax()]
        places = np.transpose(np.unravel_index(chosen, [len(steps) for steps in options]))
        return [tuple(int(steps[at]) for steps, at in zip(options, place, strict=True)) for place in places]


def lightest(weights: Sequence[Array], start: Steps, margins: Callable[[list[Steps]], Array]) -> Found:
    """`weights` rise with each variable's step, from step 0. `margins` gives (point, requirement); 0 or more passes.

    No design variable of a passing result can go down one step and still pass.
    """
    lattice, centre = _Lattice(weights, margins), start
    for stride in _STRIDES:
        for _ in range(_MOST_MOVES):
            last, centre = centre, lattice.ranked(centre, stride, 0, 1)[0]
            if centre in lattice.known or np.abs(np.subtract(centre, last)).max() < _REACH * stride / 2:
                break
    runners_up = lattice.ranked(centre, 1, -_MODEL_ERROR, _RUNNERS_UP)
    for cushion in (0, _MODEL_ERROR, 5 * _MODEL_ERROR, 25 * _MODEL_ERROR):
        lattice.evaluate(lattice.ranked(centre, 1, cushion, 1))
        if lattice.known[lattice.best()].min() >= 0 and cushion:
            break
    if lattice.known[lattice.best()].min() < 0:
        lattice.evaluate([tuple(len(by_step) - 1 for by_step in weights)])
    lattice.evaluate([point for point in runners_up if lattice.weight(point) < lattice.weight(lattice.best())])

    best = None
    while best != (best := lattice.best()):
        lattice.evaluate([lattice.moved(best, variable, -1) for variable in range(len(best))])
    return Found(best, lattice.known[best])
