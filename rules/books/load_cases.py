"""The load cases of a clause, each with what it needs from a ship."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from ship_database.fleet.ship import STILL_WATER_COLUMN, Mode, Ship, StillWaterKind


@dataclass(frozen=True)
class LoadCase:
    """One pair of still-water and wave moments to which a clause's equation is applied."""

    title: str
    """As the rule book calls it, such as "case B"."""
    coefficients: Mapping[str, float] = field(default_factory=dict)
    """Those that differ from the clause's."""
    still_water: StillWaterKind = "permissible"
    wave_share: float = 1.0
    """Of the rule book's wave moment for the extreme sea."""
    wave_factor: str = ""
    """A column of the fleet that multiplies the wave moment too."""
    demanded_of: Callable[[Ship], bool] | None = None
    """None where every ship of the clause must pass it."""
    decided_by: str = ""
    """A column of the fleet without which it is not known whether the case is demanded."""

    def is_demanded_of(self, ship: Ship) -> bool:
        return self.demanded_of is None or self.demanded_of(ship)

    def empty_columns(self, ship: Ship, mode: Mode) -> list[str]:
        """Those that the case needs, and the ship does not give."""
        columns = STILL_WATER_COLUMN.get((self.still_water, mode)), self.wave_factor, self.decided_by
        return [column for column in columns if column and getattr(ship, column) in (None, "")]

    def moments(self, ship: Ship, mode: Mode, permissible: float, wave: float) -> dict[str, float]:
        """Its M_sw and M_wv, from the rule book's seagoing ones."""
        column = STILL_WATER_COLUMN.get((self.still_water, mode))
        return {
            "M_sw": getattr(ship, column) if column else permissible,
            "M_wv": wave * self.wave_share * (getattr(ship, self.wave_factor) if self.wave_factor else 1.0),
        }


AT_SEA = LoadCase("at sea")
"""The permissible seagoing moment with the extreme sea, which needs nothing more of a ship."""
