"""How each element fails, and when."""

from dataclasses import dataclass

import numpy as np

from rules.collapse import load_shortening
from rules.collapse.elements import Elements
from rules.collapse.incremental import DIRECTIONS, Curve
from ship_database.fleet.ship import Mode
from ship_database.sections.geometry import Array

_BUCKLING = np.array(["beam-column buckling", "torsional buckling", "web buckling"])
_SHORTENINGS = np.arange(1, 101)[:, None] / 100
"""Every curve peaks by the yield strain, after which Φ grows no more."""


@dataclass(frozen=True)
class Strengths:
    """The peak of each element's curve in compression."""

    stress_mpa: Array
    strain: Array
    failure: Array


@dataclass(frozen=True)
class Failures:
    curvature_per_m: Array
    """At which each element reaches its peak stress; NaN if it does not on this curve."""
    failure: Array
    """How; empty if it does not."""


def compressive_strengths(elements: Elements) -> Strengths:
    """Of the first variant."""
    first, count = elements.variants(np.array([0])), elements.stiffener_count
    stresses = first.stress(_SHORTENINGS * first.yield_strain)
    stress = stresses.max(axis=0)
    shortening = _SHORTENINGS[(stresses >= stress * (1 - 1e-9)).argmax(axis=0), 0]
    governing = np.argmin(load_shortening.stiffener_stresses(first.stiffened, shortening[:count]), axis=0)[0]
    has_yielded = stress[count:] >= first.yield_mpa[0, count:] * (1 - 1e-9)
    plating = np.where(has_yielded, "yield in compression", "plate buckling")
    return Strengths(stress, shortening * first.yield_strain[0], np.concatenate([_BUCKLING[governing], plating]))


def failures_along(elements: Elements, mode: Mode, curve: Curve) -> Failures:
    """Of the first variant, to the curve's own resolution."""
    strengths = compressive_strengths(elements)
    arm = np.cos(DIRECTIONS[mode]) * (elements.z_m[0] - curve.neutral_axis_m[:, None])
    strain = curve.curvature_per_m[:, None] * arm
    has_failed = ((strain >= strengths.strain) | (-strain >= elements.yield_strain[0])) & (elements.area_m2[0] > 0)
    step, fails = has_failed.argmax(axis=0), has_failed.any(axis=0)
    how = np.where(strain[step, np.arange(len(step))] > 0, strengths.failure, "yield in tension")
    return Failures(np.where(fails, curve.curvature_per_m[step], np.nan), np.where(fails, how, ""))
