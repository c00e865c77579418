"""Wastage against age, and how it is shared among a section's members."""

from typing import NamedTuple

import numpy as np

from calibrate.physics.degradation.quadrature import FINE, Draws, draw
from calibrate.physics.degradation.settings import Corrosion
from calibrate.reliability.arrays import Array, Value
from calibrate.reliability.variables import Variable
from rules.books.corrosion_additions import is_named
from ship_database.sections.model import Member, Section


class Rates(NamedTuple):
    plate: float
    web: float
    flange: float


# Paik et al. (2003), mean rates in mm a year, matched to the spaces of a double-hull tanker. His codes are
# for the plate and for its longitudinals. The first name found in a part counts.
_IN_BALLAST = Rates(0.1408, 0.1960, 0.1782)  # B/B-H, LBLB
_BOTTOM = Rates(0.0597, 0.1367, 0.1127)  # B/S-H, BSLB
_SIDE = Rates(0.0622, 0.1413, 0.0882)  # B/S-V, SSLB
_INNER_SIDE = Rates(0.1012, 0.1960, 0.1782)  # O/B-V, LBLB
_INNER_BOTTOM = Rates(0.1012, 0.1367, 0.1127)  # O/B-V, BSLB
_IN_CARGO = Rates(0.0577, 0.0550, 0.0508)  # O/O-V, LBLC
_PAIK = {
    "bulkhead": _IN_CARGO,
    "girder": _IN_BALLAST,
    "stringer": _IN_BALLAST,
    **dict.fromkeys(("inner bottom", "tank top"), _INNER_BOTTOM),
    **dict.fromkeys(("inner side", "inner hull", "hopper"), _INNER_SIDE),
    "deck": Rates(0.0581, 0.0716, 0.0588),  # A/O-H, DLC
    "bilge": _BOTTOM._replace(plate=0.0619),  # BLGB
    **dict.fromkeys(("bottom", "keel"), _BOTTOM),
    **dict.fromkeys(("side", "shell", "sheer"), _SIDE),
}

PAIK_ASSUMED = (
    "Paik's tanker rates are assigned by the name of each part, assuming a double hull with ballast in it and "
    "cargo under the whole deck."
)


def growth(corrosion: Corrosion, bare_years: Value) -> Array:
    """Wastage for a severity of 1, this long after the coating has failed."""
    bare_years = np.maximum(bare_years, 0)
    if corrosion.transition_years:  # Guedes Soares and Garbatov (1999)
        return np.asarray(-np.expm1(-bare_years / corrosion.transition_years))
    return np.asarray(bare_years, dtype=float)


def variables_of(corrosion: Corrosion) -> dict[str, Variable]:
    return {"severity": corrosion.severity, "coating_life": corrosion.coating_life_years}


def wastage(corrosion: Corrosion, draws: Draws, ages: Array) -> Array:
    """(age, draw), in mm for a member whose share is 1, and never renewed."""
    return draws.values["severity"] * growth(corrosion, ages[:, None] - draws.values["coating_life"])


def mean_wastage(corrosion: Corrosion, ages: Array) -> Array:
    severity, life = (draw({name: variable}, FINE) for name, variable in variables_of(corrosion).items())
    bare = growth(corrosion, ages[:, None] - life.values["coating_life"]) @ life.weight
    return np.asarray(severity.values["severity"] @ severity.weight * bare)


def member_shares(section: Section, corrosion: Corrosion) -> Array:
    """What multiplies the wastage of each plate, then of each web, then of each flange."""
    factors = {part.casefold(): factor for part, factor in corrosion.part_factors.items()}

    def shares(member: Member) -> Array:
        rates = (_paik_rates(member.part) or _IN_BALLAST) if corrosion.model == "paik" else Rates(1, 1, 1)
        return np.array(rates) * factors.get(member.part.casefold(), 1.0)

    stiffeners = np.reshape([shares(run) for run in section.stiffeners], (-1, 3))
    return np.concatenate([[shares(plate)[0] for plate in section.plates], stiffeners[:, 1], stiffeners[:, 2]])


def parts_without_rates(section: Section, corrosion: Corrosion) -> list[str]:
    """Those to which Paik's model gives the rates of members inside ballast tanks, for want of their own."""
    parts = dict.fromkeys(member.part for member in section.members)
    return [part for part in parts if corrosion.model == "paik" and _paik_rates(part) is None]


def _paik_rates(part: str) -> Rates | None:
    return next((rates for name, rates in _PAIK.items() if is_named(part, name)), None)
