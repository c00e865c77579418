"""A ship's main particulars, moments and capacities."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from ship_database.reading.files import Source

Mode: TypeAlias = Literal["sagging", "hogging"]
State: TypeAlias = Literal["as_built", "corroded"]
MODES: tuple[Mode, ...] = ("sagging", "hogging")
STATES: tuple[State, ...] = ("as_built", "corroded")

CAPACITY_COLUMN: dict[Mode, str] = {"sagging": "mu_sag_mnm", "hogging": "mu_hog_mnm"}
STILL_WATER_COLUMN: dict[Mode, str] = {"sagging": "msw_sag_mnm", "hogging": "msw_hog_mnm"}


@dataclass(frozen=True, kw_only=True)
class Ship:
    """Fields are the columns of a fleet file. Moments are magnitudes; None is not given."""

    name: str
    type: str
    length_m: float
    breadth_m: float
    depth_m: float | None = None
    draught_m: float | None = None
    block_coefficient: float
    waterplane_coefficient: float | None = None
    bow_flare_coefficient: float | None = None
    msw_sag_mnm: float | None = None
    msw_hog_mnm: float | None = None
    msw_full_load_mnm: float | None = None
    mu_sag_mnm: float | None = None
    mu_hog_mnm: float | None = None
    corroded_ratio: float
    weight: float = 1.0
    source: str = ""
    estimated: str = ""
    confirmed: bool = False
    place: str = field(default="", compare=False)
    """Where the ship was read from, for messages."""

    def permissible_still_water(self, mode: Mode) -> float | None:
        return self.msw_sag_mnm if mode == "sagging" else self.msw_hog_mnm

    def as_built_capacity(self, mode: Mode) -> float | None:
        return self.mu_sag_mnm if mode == "sagging" else self.mu_hog_mnm

    def remaining(self, mode: Mode, state: State) -> float:
        """Capacity in this state as a share of that as built."""
        return self.corroded_ratio if state == "corroded" else 1.0


@dataclass(frozen=True)
class Fleet:
    ships: tuple[Ship, ...]
    sources: tuple[Source, ...] = ()
    warnings: tuple[str, ...] = ()
