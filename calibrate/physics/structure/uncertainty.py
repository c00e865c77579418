"""The scatter of the ultimate moment, by the first-order second-moment method (SHIPREL, section 3.4)."""

from dataclasses import asdict, dataclass, replace

import numpy as np

from rules.collapse.discretisation import SectionLayout
from rules.collapse.elements import elements_of
from rules.collapse.incremental import ultimate_moments
from rules.collapse.scantlings import Scantlings
from ship_database.findings import Findings, quoted
from ship_database.fleet.ship import Mode

_LARGEST_COV = 0.3
_CHANGE = 0.02
"""Wide enough to average over the kinks in the curves."""


@dataclass(frozen=True)
class Scatter:
    """Coefficients of variation. Each quantity varies as one over the whole section, and apart from the others."""

    yield_stress: float = 0.08
    """SHIPREL gives 8 to 10%. The other two are assumed."""
    modulus: float = 0.03
    thickness: float = 0.02

    def __post_init__(self) -> None:
        findings = Findings()
        for name, cov in asdict(self).items():
            if not 0 <= cov <= _LARGEST_COV:
                findings.error(f"The cov of {name.replace('_', ' ')} is {quoted(cov)}; expected 0 to {_LARGEST_COV}.")
        findings.raise_errors()


@dataclass(frozen=True)
class CapacityUncertainty:
    cov: float
    elasticities: dict[str, float]
    """The ultimate moment's change in per cent for 1% of each field of `Scatter`."""
    shares: dict[str, float]
    """Of the variance."""


def uncertainty(layout: SectionLayout, scantlings: Scantlings, mode: Mode, scatter: Scatter) -> CapacityUncertainty:
    """About one variant's values, which are nominal: the mean yield stress of real steel is higher."""
    steel, modulus, thickness = 1 + _CHANGE * np.kron(np.eye(3), [1, -1])[..., None]
    varied = replace(
        scantlings,
        plate_yield_mpa=scantlings.plate_yield_mpa * steel,
        stiffener_yield_mpa=scantlings.stiffener_yield_mpa * steel,
        modulus_mpa=scantlings.modulus_mpa * modulus,
        plate_mm=scantlings.plate_mm * thickness,
        web_mm=scantlings.web_mm * thickness,
        flange_mm=scantlings.flange_mm * thickness,
    )
    more, less = ultimate_moments(elements_of(layout, varied), mode).reshape(3, 2).T
    covs = asdict(scatter)
    elasticities = (more - less) / (more + less) / _CHANGE
    variances = (elasticities * list(covs.values())) ** 2
    shares = variances / (variances.sum() or 1)
    return CapacityUncertainty(
        float(variances.sum() ** 0.5),
        dict(zip(covs, elasticities.tolist(), strict=True)),
        dict(zip(covs, shares.tolist(), strict=True)),
    )
