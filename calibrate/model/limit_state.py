"""A limit state as its three terms, which is what lets a design point give partial factors."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from calibrate.reliability.arrays import Array

Terms = Callable[..., tuple[Array, Array, Array]]
"""From named inputs, one of them `capacity`, to the still-water effect, the wave effect and the resistance."""


@dataclass(frozen=True)
class LimitState:
    terms: Terms
    labels: Mapping[str, str]
    """What reports call each variable. A label ends in the variable's symbol."""

    def margin(self, **inputs: Array) -> Array:
        still_water, wave, resistance = self.terms(**inputs)
        return resistance - still_water - wave
