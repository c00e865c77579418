"""Correlated variables by the Nataf model."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from calibrate.reliability.arrays import Array
from calibrate.reliability.distributions import Distribution
from calibrate.reliability.problems import Problems

Correlations = Mapping[tuple[str, str], float]
"""Pearson correlations between the variables themselves."""

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(48)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()


def correlated(problem: Problems, correlations: Correlations) -> Problems:
    """The problem with its variables correlated. ValueError names the correlations that cannot hold."""
    if not correlations:
        return problem
    normal = {pair: _normal_correlation(problem.variables, pair, value) for pair, value in correlations.items()}
    for entries, where in ((correlations, ""), (normal, " once the variables are mapped to normal ones")):
        matrix = correlation_matrix(problem, entries)
        eigenvalues, eigenvectors = np.linalg.eigh(matrix)
        if eigenvalues[0] < 1e-9:
            involved = np.array(list(problem.variables))[np.abs(eigenvectors[:, 0]) > 1e-6]
            raise ValueError(f"the correlations among {', '.join(involved)} are not positive definite{where}")
    return replace(problem, cholesky=np.linalg.cholesky(matrix))


def correlation_matrix(problem: Problems, correlations: Correlations) -> Array:
    row = {name: number for number, name in enumerate(problem.variables)}
    matrix = np.eye(problem.dimension)
    for (first, second), value in correlations.items():
        matrix[row[first], row[second]] = matrix[row[second], row[first]] = value
    return matrix


def _normal_correlation(variables: Mapping[str, Distribution], pair: tuple[str, str], wanted: float) -> float:
    """The correlation of the underlying normal variables that gives `wanted` between the variables."""
    from scipy.optimize import brentq

    def standardised(name: str, u: Array) -> Array:
        mean, std = moments[name]
        return (variables[name].from_normal(u)[0] - mean) / std

    def resulting(normal: float) -> float:
        partner = normal * _NODES[:, None] + np.sqrt(1 - normal**2) * _NODES
        return float((_WEIGHTS * standardised(pair[0], _NODES)) @ standardised(pair[1], partner) @ _WEIGHTS)

    moments = {name: variables[name].moments() for name in pair}
    lowest, highest = resulting(-1.0), resulting(1.0)
    if not lowest < wanted < highest:
        raise ValueError(
            f"{pair[0]} and {pair[1]} cannot have a correlation of {wanted:g}; "
            f"their distributions allow {lowest:.3f} to {highest:.3f}"
        )
    return float(brentq(lambda normal: resulting(normal) - wanted, -1, 1, xtol=1e-13))
