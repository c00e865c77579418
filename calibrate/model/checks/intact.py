"""The ultimate strength of the undamaged hull girder: the check that every campaign and every rule has."""

from collections.abc import Sequence

from calibrate.model.cases import Cases
from calibrate.model.checks.failure_check import FailureCheck, Wording
from calibrate.model.loaded_ships import LoadedShip
from calibrate.model.settings import ModelSettings
from rules.equation import ULTIMATE_STRENGTH


class IntactStrength(FailureCheck):
    name = "intact"
    wording = Wording("Ultimate strength", "Intact")
    partial_factors = ULTIMATE_STRENGTH
    factors_table = "factors"
    equation_table = "rule"

    def is_asked_for(self, model: ModelSettings) -> bool:
        return True

    def cases(self, undamaged: Cases, ships: Sequence[LoadedShip], model: ModelSettings) -> Cases:
        return undamaged


CHECK = IntactStrength()
