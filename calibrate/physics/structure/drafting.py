"""Panels with first scantlings from lateral pressure and buckling, for generated sections.

The formulas are those of plate and beam theory with assumed allowable stresses. They are no rule's.
"""

import math
from dataclasses import dataclass, field
from itertools import pairwise

from rules.collapse.scantlings import YOUNGS_MODULUS_MPA
from rules.iacs import material_factor
from ship_database.sections.model import Plate, Point, Stiffeners
from ship_database.sections.profiles import Profile, Shape

_SEA_WATER_KPA_PER_M = 10.05
_LEAST_HEAD_M = 4.0
_PLATE_STRESS_SHARE, _STIFFENER_STRESS_SHARE = 0.75, 0.6
_STRAKE_SPACINGS = 5


def half_mm(thickness: float) -> float:
    return math.ceil(2 * thickness - 1e-9) / 2


@dataclass
class Draft:
    """Gathers the members of half a section. Points are y + iz in m."""

    spacing_m: float
    span_m: float
    head_m: float
    """The height to which water stands, with an allowance for motions."""
    least_net_mm: float
    plates: list[Plate] = field(default_factory=list)
    stiffeners: list[Stiffeners] = field(default_factory=list)

    def panel(
        self,
        part: str,
        joints: list[complex],
        towards: complex,
        steel: float,
        corrosion: tuple[float, float],
        *,
        is_tight: bool = True,
        runs_on: bool = False,
        least_mm: float = 0.0,
        profile: Profile | None = None,
    ) -> None:
        """Straight plating through the joints, stiffened evenly between them.

        `corrosion` is for the plating and for its stiffeners. Plating that is not tight carries no pressure.
        Plating that `runs_on` into another panel gets a stiffener at its last joint.
        """
        for start, end in pairwise(joints):
            bays = max(math.ceil(abs(end - start) / self.spacing_m - 0.15), 1)
            bay = (end - start) / bays
            strakes = max(round(bays / _STRAKE_SPACINGS), 1) if abs(bay.imag) > abs(bay.real) else 1
            for first, last in pairwise(round(bays * strake / strakes) for strake in range(strakes + 1)):
                ends = start + first * bay, start + last * bay
                head = self.head_m - min(point.imag for point in ends) if is_tight else 0
                pressure = _SEA_WATER_KPA_PER_M * max(head, _LEAST_HEAD_M)
                net = 15.8 * abs(bay) * math.sqrt(pressure / (_PLATE_STRESS_SHARE * steel))
                thickness = max(max(net, self.least_net_mm * (1 if is_tight else 0.85)) + corrosion[0], least_mm)
                self.plate(part, *ends, thickness, steel, corrosion[0])
                if count := min(last, bays - (not runs_on or end != joints[-1])) - first:
                    self.stiffeners.append(
                        Stiffeners(
                            part=part,
                            start=_pair(start + (first + 1) * bay),
                            end=_pair(start + (first + count) * bay),
                            count=count,
                            profile=profile or self._profile(pressure, abs(bay), steel, corrosion[1]),
                            towards=_pair(towards / abs(towards)),
                            yield_mpa=steel,
                            span_m=self.span_m,
                            corrosion_mm=corrosion[1],
                        )
                    )

    def plate(
        self,
        part: str,
        start: complex,
        end: complex,
        thickness: float,
        steel: float,
        corrosion: float,
        centre: complex | None = None,
    ) -> None:
        self.plates.append(
            Plate(
                part=part,
                start=_pair(start),
                end=_pair(end),
                centre=None if centre is None else _pair(centre),
                thickness_mm=half_mm(thickness),
                yield_mpa=steel,
                span_m=self.span_m,
                corrosion_mm=corrosion,
            )
        )

    def buckling_mm(self, steel: float, share: float = 1.0) -> float:
        """The plating that buckles at this share of UR S11's permissible stress, plus 1 mm for wastage."""
        stress = share * 175 / material_factor(steel)
        euler = steel / (4 * (1 - stress / steel)) if stress > steel / 2 else stress
        return 1000 * self.spacing_m * math.sqrt(euler / (3.6 * YOUNGS_MODULUS_MPA)) + 1

    def _profile(self, pressure_kpa: float, spacing: float, steel: float, corrosion: float) -> Profile:
        """The smallest of a family of built-up profiles that carries the pressure, clamped at the frames."""
        needed_mm3 = 1e6 * pressure_kpa * spacing * self.span_m**2 / (12 * _STIFFENER_STRESS_SHARE * steel)
        height = 25 * math.ceil(self.span_m * 1000 / 20 / 25)
        while True:
            web, width, flange = max(6.0, height / 55), 10 * round(3 + height / 36), max(8.0, height / 28)
            if height * (width * flange + height * web / 4) >= needed_mm3:
                shape: Shape = "T" if height >= 300 else "L"
                return Profile(shape, height, half_mm(web + corrosion), width, half_mm(flange + corrosion))
            height += 25


def _pair(point: complex) -> Point:
    return round(point.real, 4) + 0.0, round(point.imag, 4) + 0.0
