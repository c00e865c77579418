"""Masses adjusted so that the hull floats where its stations say."""

import numpy as np

from ship_database.hulls.hull import GRAVITY, Hull, Values


def balanced_masses(hull: Hull, still_water_moment: float | None = None) -> Values | None:
    """The hull's masses times exp(a + b x), with the buoyancy's total and centre; None if there are none such.

    Given a moment amidships in MNm, hogging positive, a term c x² makes them reproduce that too.
    """
    from scipy.optimize import root  # slow to import, and most commands balance no hull

    half_length, displacement = np.ptp(hull.x) / 2, hull.buoyancy.sum()
    position = hull.x / half_length
    count = 2 if still_water_moment is None else 3
    shapes = np.vander(position, count, increasing=True)
    moment_arms = np.stack([np.ones_like(position), position, np.maximum(position, 0)])[:count]
    wanted = moment_arms @ hull.buoyancy / displacement
    if still_water_moment is not None:
        wanted[2] += 1000 * still_water_moment / (GRAVITY * displacement * half_length)

    def shares(terms: Values) -> Values:
        return np.asarray(hull.mass / hull.mass.sum() * np.exp(np.clip(shapes @ terms, -30, 30)))

    def misfit(terms: Values) -> Values:
        return np.asarray(moment_arms @ shares(terms) - wanted)

    def jacobian(terms: Values) -> Values:
        return np.asarray((moment_arms * shares(terms)) @ shapes)

    terms = root(misfit, np.zeros(count), jac=jacobian, method="lm", tol=1e-14).x
    return displacement * shares(terms) if np.abs(misfit(terms)).max() < 1e-9 else None
