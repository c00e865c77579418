"""Everything that one run of a campaign computed, before it is laid out in tables."""

from dataclasses import dataclass

import numpy as np

from calibrate.cases import Cases
from calibrate.curves import IndexCurves
from calibrate.design_point import DesignPointFactors
from calibrate.optimizer import Request
from calibrate.redesign import Outcome
from calibrate.reliability.arrays import Array, Mask
from calibrate.settings import CampaignSettings
from ship_database.reading.files import Source
from ship_database.ship import Ship

TARGET_SLACK = 1e-4
"""An index is below target when it is short by more than this, the accuracy of the searches."""


def is_below(beta: Array, target: Array) -> Mask:
    return beta < target - TARGET_SLACK


@dataclass(frozen=True, kw_only=True)
class Run:
    settings: CampaignSettings
    ships: tuple[Ship, ...]
    sources: tuple[Source, ...]
    request: Request
    design: DesignPointFactors
    optimal: Array
    sets: dict[str, Outcome]
    """design_point, optimal and proposed."""
    existing: Outcome | None
    published: dict[str, Outcome]
    own_optima: dict[str, Outcome]
    other_method: Outcome | None
    exact_still_water_beta: Array
    """FORM's indices for the redesigned ships, had the still-water extreme been the exact maximum."""
    sampled: tuple[Array, Array] | None
    curves: IndexCurves

    @property
    def cases(self) -> Cases:
        return self.request.cases

    @property
    def proposed(self) -> Outcome:
        return self.sets["proposed"]

    def outcomes(self) -> dict[str, Outcome]:
        """Every set of factors, and the existing ships, in the order in which reports show them."""
        others = {f"optimal_{name}_alone": outcome for name, outcome in self.own_optima.items()}
        if self.other_method:
            others[f"optimal_on_{self.other_method.method}"] = self.other_method
        return {**self.sets, **self.published, **others, **({"existing": self.existing} if self.existing else {})}

    def for_every_case(self, outcome: Outcome | None) -> Array:
        """An outcome's indices, with NaN for the cases that it does not cover."""
        beta = np.full(len(self.cases), np.nan)
        if outcome:
            beta[outcome.rows] = outcome.beta
        return beta
