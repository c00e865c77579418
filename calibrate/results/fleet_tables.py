"""Tables of ships and of their indices, which a calibration and a check share."""

from collections.abc import Sequence

import pandas as pd

from calibrate.assessment import Assessment
from ship_database.fleet_columns import EXPLANATIONS, FLEET_FORMAT
from ship_database.reading.table import FORMAT_COLUMN
from ship_database.ship import Mode, Ship

CASE_KEYS = ["ship", "type", "mode", "state", "length_m"]


def fleet_table(ships: Sequence[Ship]) -> pd.DataFrame:
    """One row a ship, in the columns of a fleet file."""
    frame = pd.DataFrame([{key: getattr(ship, key) for key in EXPLANATIONS} for ship in ships])
    frame["confirmed"] = ["yes" if ship.confirmed else "" for ship in ships]
    return frame.mask(frame == "")


def fleet_file_table(ships: Sequence[Ship]) -> pd.DataFrame:
    return fleet_table(ships).assign(**{FORMAT_COLUMN.key: FLEET_FORMAT})


def still_water_source(ship: Ship, mode: Mode) -> str:
    return "CSR minimum" if ship.permissible_still_water(mode) is None else "fleet"


def indices_by_condition(assessment: Assessment) -> pd.DataFrame:
    """Each case's FORM index in columns named `beta:<loading condition>`."""
    conditions = assessment.cases.conditions.assign(beta=assessment.condition_beta)
    wide = conditions.pivot(index="case", columns="condition", values="beta")
    return wide[conditions["condition"].unique()].add_prefix("beta:").reset_index(drop=True)
