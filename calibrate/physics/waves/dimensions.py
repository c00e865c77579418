"""From a fleet's ship to what the wave calculations take."""

from calibrate.physics.waves.nonlinearity import waterplane_coefficient
from ship_database.findings import InputError
from ship_database.fleet.ship import Ship
from ship_database.hulls.generated import generated_hull
from ship_database.hulls.hull import Hull, MainDimensions


def main_dimensions(ship: Ship) -> MainDimensions:
    """At the scantling draught."""
    if ship.draught_m is None:
        raise InputError(
            f"{ship.place or ship.name}: draught is empty; wave loads need the scantling draught in m.{ship.ignored}"
        )
    return MainDimensions(ship.length_m, ship.breadth_m, ship.draught_m, ship.block_coefficient)


def hull_of(ship: Ship, draught_share: float = 1.0, still_water_mnm: float = 0.0) -> Hull:
    """A generated hull at a share of the scantling draught, with this moment amidships, hogging positive."""
    dimensions = main_dimensions(ship)
    try:
        return generated_hull(dimensions, waterplane_coefficient(ship), draught_share, still_water_mnm)
    except InputError as error:
        raise InputError(*(f"{ship.place or ship.name}: {problem}" for problem in error.problems)) from None
