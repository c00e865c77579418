"""Two small root finders. Importing scipy.optimize would take a fifth of the time of checking one ship."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.floating]

_HALVINGS = 50
_NEWTON_STEPS = 60


def bisected(function: Callable[[float], float], low: float, high: float) -> float:
    """A root between two values at which the function has opposite signs."""
    rises = function(low) < 0
    if rises == (function(high) < 0):
        raise ValueError(f"no change of sign between {low} and {high}")
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if (function(middle) < 0) == rises else (low, middle)
    return (low + high) / 2


def by_newton(misfit: Callable[[Vector], Vector], slopes: Callable[[Vector], Vector], start: Vector) -> Vector:
    """The point of least misfit that halved Newton steps reach. The caller judges whether it is a root."""
    point = start
    for _ in range(_NEWTON_STEPS):
        residual = misfit(point)
        step = np.linalg.lstsq(slopes(point), -residual)[0]
        trials = (point + step / 2**halving for halving in range(20))
        better = next((trial for trial in trials if np.linalg.norm(misfit(trial)) < np.linalg.norm(residual)), None)
        if better is None:
            break
        point = better
    return point
