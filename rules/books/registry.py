"""Each rule book's characteristic moments for a ship. A new book is one entry in BOOKS."""

from collections.abc import Callable
from dataclasses import dataclass

from rules.books import csr, ur_s11, ur_s11a
from ship_database.findings import Findings, InputError
from ship_database.fleet.conditions import family_of
from ship_database.fleet.ship import Mode, Ship

ASSUMED_BOW_FLARE = 1.5

_ROUNDED = 0.995

WaveMoment = Callable[[Ship, Mode, Findings], float]


@dataclass(frozen=True)
class RuleBook:
    title: str
    wave_moment: WaveMoment
    """Amidships, in MNm. Warns of a ship outside the book's range, and of anything estimated."""
    has_still_water_minimum: bool

    def still_water_moment(self, ship: Ship, mode: Mode, findings: Findings) -> float:
        """The ship's permissible moment in MNm, or the CSR minimum where the fleet gives none."""
        given = ship.permissible_still_water(mode)
        if self.has_still_water_minimum:
            minimum = minimum_still_water(ship, mode, self.wave_moment(ship, mode, findings))
            if given is None:
                findings.warn(
                    f"No permissible {mode} still-water moment is given, so the CSR minimum was taken.", ship.name
                )
            elif given < _ROUNDED * minimum:
                findings.warn(
                    f"The permissible {mode} still-water moment is below {self.title}'s minimum, but was used.",
                    f"{ship.name} ({given:.0f} against {minimum:.0f} MN·m)",
                )
            return minimum if given is None else given
        if given is not None:
            return given
        findings.warn(
            f"{self.title} sets no minimum still-water moment, so the CSR minimum stands in for the empty "
            f"permissible {mode} moment. Give the ship's own.",
            ship.name,
        )
        return minimum_still_water(ship, mode, _csr_wave_moment(ship, mode, Findings()))


def minimum_still_water(ship: Ship, mode: Mode, wave_moment: float) -> float:
    """The CSR minimum in MNm. With UR S11's wave moment this is the minimum of CSR-OT 2006."""
    formula = csr.minimum_sagging_still_water if mode == "sagging" else csr.minimum_hogging_still_water
    return formula(ship.length_m, ship.breadth_m, ship.block_coefficient, wave_moment)


def estimate_waterplane_coefficient(block: float) -> float:
    return float(block**0.5)


def _warn_outside(
    book: str, ship: Ship, findings: Findings, label: str, value: float, limits: tuple[float, float]
) -> None:
    if not limits[0] <= value <= limits[1]:
        findings.warn(
            f"{book} gives wave moments for {label} from {limits[0]:g} to {limits[1]:g}; "
            "outside that its formulas were extrapolated.",
            ship.name,
        )


def _s11_wave_moment(ship: Ship, mode: Mode, findings: Findings) -> float:
    _warn_outside("UR S11", ship, findings, "lengths in m", ship.length_m, ur_s11.LENGTH_RANGE)
    if family_of(ship.type) == "containership":
        findings.warn(
            'UR S11 leaves containerships to UR S11A (loads = "s11a"), but its wave moments were used for them.'
        )
    if ship.block_coefficient < 0.6:
        findings.warn("UR S11 takes a block coefficient below 0.6 as 0.6.", ship.name)
    formula = ur_s11.sagging_wave_moment if mode == "sagging" else ur_s11.hogging_wave_moment
    return formula(ship.length_m, ship.breadth_m, ship.block_coefficient)


def _csr_wave_moment(ship: Ship, mode: Mode, findings: Findings) -> float:
    _warn_outside("CSR", ship, findings, "lengths in m", ship.length_m, csr.LENGTH_RANGE)
    _warn_outside("CSR", ship, findings, "block coefficients", ship.block_coefficient, (0.6, 1))
    formula = csr.sagging_wave_moment if mode == "sagging" else csr.hogging_wave_moment
    return formula(ship.length_m, ship.breadth_m, ship.block_coefficient)


def _s11a_wave_moment(ship: Ship, mode: Mode, findings: Findings) -> float:
    length, breadth, draught, block = ship.length_m, ship.breadth_m, ship.draught_m, ship.block_coefficient
    if draught is None:
        raise InputError(f"{ship.place}: draught is empty; UR S11A needs the scantling draught in m.")
    for label, value, limits in (
        ("lengths in m", length, ur_s11a.LENGTH_RANGE),
        ("L/B", length / breadth, ur_s11a.LENGTH_TO_BREADTH_RANGE),
        ("B/T", breadth / draught, ur_s11a.BREADTH_TO_DRAUGHT_RANGE),
        ("block coefficients", block, ur_s11a.BLOCK_RANGE),
    ):
        _warn_outside("UR S11A", ship, findings, label, value, limits)
    waterplane, bow_flare = ship.waterplane_coefficient, ship.bow_flare_coefficient
    if waterplane is None:
        waterplane = estimate_waterplane_coefficient(block)
        findings.warn("UR S11A needs a waterplane_coefficient; it was estimated as the square root of Cb.", ship.name)
    linear = ur_s11a.linear_wave_moment(length, breadth, waterplane)
    if linear <= 0:
        raise InputError(f"{ship.place}: UR S11A gives no wave moment for a length of {length:g} m.")
    if mode == "hogging":
        return linear * ur_s11a.hogging_factor(draught, block, waterplane)
    if bow_flare is None:
        bow_flare = ASSUMED_BOW_FLARE
        findings.warn(f"UR S11A needs a bow_flare_coefficient; {ASSUMED_BOW_FLARE} was assumed.", ship.name)
    return linear * ur_s11a.sagging_factor(length, block, waterplane, bow_flare)


BOOKS = {
    "csr": RuleBook("CSR", _csr_wave_moment, has_still_water_minimum=True),
    "csr-ot": RuleBook("CSR-OT 2006", _s11_wave_moment, has_still_water_minimum=True),
    "s11": RuleBook("UR S11", _s11_wave_moment, has_still_water_minimum=False),
    "s11a": RuleBook("UR S11A", _s11a_wave_moment, has_still_water_minimum=False),
}
