"""The neutral axis and the moment of a section at given curvatures, for many problems at once.

Directions are in radians and point to the compressed side: 0 is sagging, π is hogging, and π/2
compresses the side of positive y.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rules.collapse.elements import Elements
from ship_database.sections.geometry import Array

_FORCE_TOLERANCE = 1e-7
"""Of the squash load."""
_DIRECTION_TOLERANCE = 1e-4
_MOST_ITERATIONS = 80
_SECANT_ITERATIONS = 10
_VALUES_AT_ONCE = 16_000
"""Larger blocks fall out of the processor's cache."""


class Balance(NamedTuple):
    """One value for each problem. The moment is NaN where no equilibrium was found."""

    moment_mnm: Array
    """In the direction asked for."""
    offset_m: Array
    """Of the neutral axis from the elastic one, towards the compressed side."""
    rotation: Array
    """Of the curvature from the direction asked for."""


def arms(elements: Elements, direction: Array) -> Array:
    """Distances in m from the centroid, towards the compressed side."""
    places = elements.z_m * np.cos(direction)[:, None] + elements.y_m * np.sin(direction)[:, None]
    area = elements.area_m2
    distances: Array = places - (area * places).sum(axis=1, keepdims=True) / area.sum(axis=1, keepdims=True)
    return distances


def balance(
    elements: Elements, variant: Array, curvature: Array, direction: Array, is_free: bool, near: Balance | None = None
) -> Balance:
    """Held, the curvature keeps the direction. Free, the moment keeps it, and the neutral axis rotates."""
    result = Balance(*(np.array(near) if near else np.zeros((3, len(variant)))))
    block = max(_VALUES_AT_ONCE // elements.area_m2.shape[1], 8)
    for start in range(0, len(variant), block):
        rows = slice(start, start + block)
        chosen = elements if len(elements) == 1 else elements.variants(variant[rows])
        if is_free:
            _rotate(chosen, curvature[rows], direction[rows], Balance(*(array[rows] for array in result)))
        else:
            moment, result.offset_m[rows] = _shift(chosen, curvature[rows], direction[rows], result.offset_m[rows])
            result.moment_mnm[rows] = moment.real
    return result


def _some(elements: Elements, rows: Array) -> Elements:
    return elements if len(elements) in (1, len(rows)) else elements.variants(rows)


def _shift(elements: Elements, curvature: Array, direction: Array, offset: Array) -> tuple[Array, Array]:
    """The moment, along + i across the direction, and the offset at which the forces balance."""
    arm, squash = arms(elements, direction), (elements.area_m2 * elements.yield_mpa).sum(axis=1)
    squash, force = np.broadcast_to(squash, curvature.shape), np.empty(arm.shape)

    def tension(trial: Array, rows: Array) -> Array:
        chosen = _some(elements, rows)
        force[rows] = forces = chosen.area_m2 * chosen.stress(curvature[rows, None] * (arm[rows] - trial[:, None]))
        residual: Array = -forces.sum(axis=1) / squash[rows]
        return residual

    stiffness = (elements.area_m2 * elements.yield_mpa / elements.yield_strain).sum(axis=1) * curvature / squash
    offset, is_found = _root(tension, offset, arm.min(axis=1), arm.max(axis=1), stiffness, _FORCE_TOLERANCE)
    moment = (force * (arm + 1j * arms(elements, direction + np.pi / 2))).sum(axis=1)
    return np.where(is_found, moment, np.nan), offset


def _rotate(elements: Elements, curvature: Array, direction: Array, state: Balance) -> None:
    """Turns the neutral axis until the moment has the direction. `state` holds the start, and gets the result."""

    def misalignment(trial: Array, rows: Array) -> Array:
        moment, state.offset_m[rows] = _shift(
            _some(elements, rows), curvature[rows], direction[rows] + trial, state.offset_m[rows]
        )
        state.moment_mnm[rows] = np.abs(moment)
        residual: Array = trial + np.angle(moment)
        return residual

    quarter = np.full(len(curvature), np.pi / 2)
    state.rotation[:], is_found = _root(misalignment, state.rotation, -quarter, quarter, quarter, _DIRECTION_TOLERANCE)
    state.moment_mnm[~is_found] = np.nan


def _root(
    function: Callable[[Array, Array], Array], start: Array, low: Array, high: Array, slope: Array, tolerance: float
) -> tuple[Array, Array]:
    """Secant steps kept in a bracket, where the function is negative at `low` and positive at `high`.

    The function takes trial values and the problems that they are for. Its last call for a problem is at the root.
    """
    root, is_found = np.clip(start, low, high), np.zeros(len(start), bool)
    rows, trial = np.arange(len(start)), root.copy()
    last_trial = last_value = None
    for iteration in range(_MOST_ITERATIONS):
        value = function(trial, rows)
        root[rows], is_found[rows] = trial, np.abs(value) <= tolerance
        low, high = np.where(value < 0, trial, low), np.where(value < 0, high, trial)
        going = (np.abs(value) > tolerance) & (high - low > 1e-12)
        if not going.any():
            break
        if last_trial is not None and last_value is not None:
            secant = (value - last_value) / np.where(trial == last_trial, np.inf, trial - last_trial)
            # Softening can turn the slope over; lengthening the step then finds the nearest root.
            slope = np.where(secant > 0, np.maximum(secant, slope / 8), slope / 2)
        rows, last_trial, last_value, low, high, slope = (x[going] for x in (rows, trial, value, low, high, slope))
        trial = last_trial - last_value / slope
        is_stalling = iteration >= _SECANT_ITERATIONS and iteration % 2 == 0
        trial = np.where((low < trial) & (trial < high) & (not is_stalling), trial, (low + high) / 2)
    return root, is_found
