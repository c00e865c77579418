"""Design equations: the ultimate moment that a rule requires, from its coefficients and a case's quantities."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rules.iacs import wave_coefficient
from ship_database.fleet.ship import Mode, Ship

Array: TypeAlias = NDArray[np.floating[Any]]
Values: TypeAlias = Mapping[str, float | Array]
"""By name. Arrays broadcast against each other, so one call serves many cases and many trial coefficients."""


def particulars_of(ship: Ship, mode: Mode) -> dict[str, float]:
    """What an equation may use beside M_sw and M_wv. Dimensions are in m, and NaN where the fleet gives none."""
    return {
        "L": ship.length_m,
        "B": ship.breadth_m,
        "D": ship.depth_m or np.nan,
        "T": ship.draught_m or np.nan,
        "Cb": ship.block_coefficient,
        "C": wave_coefficient(ship.length_m),
        "hogging": float(mode == "hogging"),
        "sagging": float(mode == "sagging"),
    }


class DesignEquation(ABC):
    """Moments and the required capacity are in MNm."""

    symbols: Mapping[str, str]
    """Each coefficient's key in files and results, with the symbol that reports show."""
    text: str
    """The check as reports write it."""
    limits: ClassVar[tuple[float, float]] = (-1e9, 1e9)
    """No coefficient of such an equation can lie outside these."""

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.symbols)

    @abstractmethod
    def required(self, coefficients: Values, quantities: Values) -> Array: ...

    @abstractmethod
    def slopes(self, coefficients: Values, quantities: Values) -> Array:
        """Derivatives of the required capacity, as (coefficient, case)."""

    @abstractmethod
    def largest_still_water(self, coefficients: Values, quantities: Values, capacity: float) -> float | None:
        """The M_sw that uses this capacity fully; None if the ship fails without any."""

    @abstractmethod
    def cell_formula(self) -> str:
        """The required capacity for a spreadsheet, with each coefficient and quantity as `{name}`."""

    @property
    def products(self) -> Mapping[str, tuple[str, ...]]:
        """Products of coefficients that reports show beside them, by key."""
        return {}

    def with_products(self, coefficients: Values) -> dict[str, float | Array]:
        products = {key: math.prod(coefficients[name] for name in names) for key, names in self.products.items()}
        return {**coefficients, **products}

    @property
    def all_symbols(self) -> dict[str, str]:
        """Those of the coefficients and of their products."""
        products = {key: " ".join(self.symbols[name] for name in names) for key, names in self.products.items()}
        return {**self.symbols, **products}


@dataclass(frozen=True)
class PartialFactors(DesignEquation):
    """The load-and-resistance-factor format, γ_sw M_sw + γ_wv M_wv ≤ M_U / γ_R.

    `symbols` names the still-water, wave and resistance factors, in that order.
    """

    symbols: Mapping[str, str]
    text: str
    limits = (0.01, 10.0)

    def required(self, coefficients: Values, quantities: Values) -> Array:
        gamma_sw, gamma_wv, gamma_r = (coefficients[name] for name in self.names)
        return np.asarray(gamma_r * (gamma_sw * quantities["M_sw"] + gamma_wv * quantities["M_wv"]))

    def slopes(self, coefficients: Values, quantities: Values) -> Array:
        gamma_sw, gamma_wv, gamma_r = (coefficients[name] for name in self.names)
        still_water, wave = quantities["M_sw"], quantities["M_wv"]
        return np.array([gamma_r * still_water, gamma_r * wave, gamma_sw * still_water + gamma_wv * wave])

    def largest_still_water(self, coefficients: Values, quantities: Values, capacity: float) -> float | None:
        gamma_sw, gamma_wv, gamma_r = (coefficients[name] for name in self.names)
        largest = float((capacity / gamma_r - gamma_wv * quantities["M_wv"]) / gamma_sw)
        return largest if largest >= 0 else None

    def cell_formula(self) -> str:
        gamma_sw, gamma_wv, gamma_r = (f"{{{name}}}" for name in self.names)
        return f"{gamma_r}*({gamma_sw}*{{M_sw}}+{gamma_wv}*{{M_wv}})"

    @property
    def products(self) -> Mapping[str, tuple[str, ...]]:
        gamma_sw, gamma_wv, gamma_r = self.names
        return {"product_sw": (gamma_r, gamma_sw), "product_wv": (gamma_r, gamma_wv)}

    def factors(self, still_water: float, wave: float, resistance: float) -> dict[str, float]:
        return dict(zip(self.names, (still_water, wave, resistance), strict=True))


ULTIMATE_STRENGTH = PartialFactors(
    {"gamma_sw": "γ_sw", "gamma_wv": "γ_wv", "gamma_r": "γ_R"}, "γ_sw M_sw + γ_wv M_wv ≤ M_U / γ_R"
)
RESIDUAL_STRENGTH = PartialFactors(
    {"gamma_sd": "γ_SD", "gamma_wd": "γ_WD", "gamma_rd": "γ_RD"}, "γ_SD M_sw + γ_WD M_wv ≤ M_UD / (γ_RD C_NA)"
)
