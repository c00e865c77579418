"""A section's strength in very many states of damage, from the collapse of a few.

The section is collapsed along the path that its damage takes without repair. Any other state is given the
strength of the point on that path with the same weighted damage. On the path, that is plain interpolation.
A skeleton may have no peak moment, so the path ends when half the inertia is gone, and the strength then falls
in a straight line to nothing.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.interpolate import PchipInterpolator

from calibrate.physics.degradation.cracks import CrackSites
from calibrate.physics.degradation.members import STRENGTHS, Members
from calibrate.reliability.arrays import Array

_NODES = np.linspace(0, 1, 16) ** 2
_TRIAL_LOSS = 0.15
_LEAST_WEIGHT = 1e-3
_FURTHEST = 0.5


@dataclass(frozen=True)
class Response:
    weights: Array
    """(strength, entry of a state)."""
    damage: Array
    """(strength, node): the weighted damage along the path."""
    ratios: Array
    """(strength, node): as shares of the strength as built."""

    def __call__(self, states: Array) -> Array:
        """(strength, state)."""
        curves = zip(self.weights @ states.T, self.damage, self.ratios, strict=True)
        return np.array([np.interp(*curve) for curve in curves])

    @classmethod
    def through(cls, weights: Array, states: Array, strengths: Array, ruin: Array) -> Self:
        """From the strengths at states along the path, of which the first is as built. `ruin` has no steel left."""
        damage, ratios = weights @ states.T, np.minimum.accumulate(strengths / strengths[:, :1], axis=1)
        if not damage[:, -1].all():
            return cls(weights, damage[:, :1], ratios[:, :1])
        fine = damage[:, -1:] * np.linspace(0, 1, 1000) ** 2
        smooth = [PchipInterpolator(x, y)(at) for x, y, at in zip(damage, ratios, fine, strict=True)]
        return cls(weights, np.column_stack([fine, weights @ ruin]), np.pad(smooth, ((0, 0), (0, 1))))


def wastage_response(members: Members, shares: Array, deepest: float, is_repaired: bool) -> Response:
    """For walls that lose `shares` times a wastage of up to `deepest`."""
    path = np.minimum(deepest * np.linspace(0, 1, 400)[:, None] ** 2 * shares, members.thickness_mm)
    states = _nodes(path, members.leverage, members.thickness_mm)
    strengths = members.strengths(states)
    weights = _sensitivities(members, strengths[:, :1]) if is_repaired else _for_each_strength(members.leverage)
    return Response.through(weights, states, strengths, members.thickness_mm)


def crack_response(members: Members, sites: CrackSites, largest_paris_integral: float) -> Response:
    """For a C times years of up to `largest_paris_integral`."""
    paris_integral = largest_paris_integral * np.append(0, np.geomspace(1e-7, 1, 4000))
    ruin = np.ones(len(sites.leverage))
    states = _nodes(sites.cracked(paris_integral[:, None] * sites.yearly_stress), sites.leverage, ruin)
    strengths = members.strengths(np.zeros((len(states), len(members.thickness_mm))), states)
    return Response.through(_for_each_strength(sites.leverage), states, strengths, ruin)


def _nodes(path: Array, leverage: Array, ruin: Array) -> Array:
    """States along the path, closest together where the damage is small."""
    damage = path @ leverage
    end = min(damage[-1], _FURTHEST * (ruin @ leverage))
    return np.column_stack([np.interp(end * _NODES, damage, entry) for entry in path.T])


def _for_each_strength(weights: Array) -> Array:
    return np.tile(weights, (len(STRENGTHS), 1))


def _sensitivities(members: Members, as_built: Array) -> Array:
    """What a mm of each wall is worth: found by collapse for the plates and for the stiffeners of each part."""
    entries = members.layout.section.members
    labels = [f"{member < members.plate_count} {entries[member].part}" for member in members.member_of]
    group = np.unique(labels, return_inverse=True)[1]
    losses = _TRIAL_LOSS * members.thickness_mm * (group == np.arange(group.max() + 1)[:, None])
    slopes = (1 - members.strengths(losses) / as_built) / (losses @ members.leverage)
    # Steel near the neutral axis can count against a modulus; the damage must still rise along the path.
    typical = 1 / (members.thickness_mm @ members.leverage)
    return np.asarray(np.maximum(slopes, _LEAST_WEIGHT * typical)[:, group] * members.leverage)
