"""Design equations: the ultimate moment that a rule requires, from its coefficients and a case's quantities."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rules.iacs import wave_coefficient
from ship_database.fleet.ship import Mode, Ship

Array: TypeAlias = NDArray[np.floating[Any]]
Values: TypeAlias = Mapping[str, float | Array]
"""By name. Arrays broadcast against each other, so one call serves many cases and many trial coefficients."""

QUANTITIES = {
    "M_sw": "The permissible still-water moment, in MN·m",
    "M_wv": "The rule's wave moment, in MN·m",
    "L": "The rule length, in m",
    "B": "The breadth, in m",
    "D": "The depth, in m",
    "T": "The scantling draught, in m",
    "Cb": "The block coefficient",
    "C": "The wave coefficient of UR S11",
    "hogging": "1 in hogging, and 0 in sagging",
    "sagging": "1 in sagging, and 0 in hogging",
}
"""What every design equation may use, with each one's meaning."""
_COLUMN_OF = {"D": "depth_m", "T": "draught_m"}


def particulars_of(ship: Ship, mode: Mode) -> dict[str, float]:
    """The quantities other than the two moments. A dimension that the fleet does not give is NaN."""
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
    source: str
    """The required capacity as a formula, as a campaign would write it."""
    capacity_symbol: str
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

    @property
    def quantities(self) -> tuple[str, ...]:
        """The names that it uses beside its coefficients."""
        return ("M_sw", "M_wv")

    @property
    def further_ranges(self) -> tuple[str, ...]:
        """Its quantities whose range in the fleet limits its validity, beyond those that limit every rule's."""
        return ()

    def decimals(self, name: str) -> int:
        """How many a report needs to show a coefficient."""
        return 3

    def particulars(self, ship: Ship, mode: Mode) -> dict[str, float]:
        """A ship's value of each of its quantities, other than the two moments."""
        return {}

    def fault_in(self, required: float, quantities: Values) -> str:
        """Why this required capacity cannot be used; empty if it can."""
        if 0 < required < np.inf:
            return ""
        empty = [name for name in self.quantities if np.isnan(quantities[name])]
        if np.isnan(required) and empty:
            named = (f"{name} ({_COLUMN_OF[name]})" if name in _COLUMN_OF else name for name in empty)
            return f"the equation needs {' and '.join(named)}, which the fleet leaves empty."
        found = f"a required capacity of {required:.4g} MN·m" if np.isfinite(required) else "no number"
        return f"the equation gives {found}; expected a positive capacity."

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
    capacity_symbol: str = "M_U"
    source: str = field(init=False)
    limits = (0.01, 10.0)

    def __post_init__(self) -> None:
        gamma_sw, gamma_wv, gamma_r = self.names
        object.__setattr__(self, "source", f"{gamma_r} * ({gamma_sw} * M_sw + {gamma_wv} * M_wv)")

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
    {"gamma_sd": "γ_SD", "gamma_wd": "γ_WD", "gamma_rd": "γ_RD"},
    "γ_SD M_sw + γ_WD M_wv ≤ M_UD / (γ_RD C_NA)",
    "M_UD / C_NA",
)
