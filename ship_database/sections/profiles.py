"""Stiffener profiles, and how they are written: `FB 220x14`, `L 200x9+90x12`, `T 300x10+100x14`, `HP 240x11`."""

import re
from dataclasses import dataclass
from typing import Literal, TypeAlias

from ship_database.findings import quoted

Shape: TypeAlias = Literal["FB", "L", "T", "HP"]

THICKNESS_LIMITS_MM = (0.5, 500.0)
_WIDTH_LIMITS_MM = (5.0, 5000.0)
_BULB_HEIGHT_LIMITS_MM = (60.0, 500.0)
_SHAPES: dict[str, Shape] = {"FB": "FB", "L": "L", "T": "T", "HP": "HP"}
_PAIR = r"(\d+(?:\.\d+)?)\s*[x×*]\s*(\d+(?:\.\d+)?)"
_PROFILE = re.compile(rf"\s*(FB|L|T|HP)\s*{_PAIR}(?:\s*\+\s*{_PAIR})?\s*", re.IGNORECASE | re.ASCII)


@dataclass(frozen=True)
class Profile:
    """In mm. The web height is clear of the flange, except that a bulb's is its whole height."""

    shape: Shape
    web_height: float
    web_thickness: float
    flange_width: float = 0.0
    flange_thickness: float = 0.0

    def __str__(self) -> str:
        web = f"{self.shape} {_digits(self.web_height)}x{_digits(self.web_thickness)}"
        return f"{web}+{_digits(self.flange_width)}x{_digits(self.flange_thickness)}" if self.flange_width else web

    @property
    def thinnest(self) -> float:
        return min(self.web_thickness, self.flange_thickness or self.web_thickness)

    def built_up(self) -> "Profile":
        """A bulb as its equivalent angle (CSR Pt 1, Ch 3, Sec 7); any other profile as it is."""
        if self.shape != "HP":
            return self
        height, flange_thickness = self.web_height, self.web_height / 9.2 - 2
        widening = 1.1 + (120 - height) ** 2 / 3000 if height <= 120 else 1.0
        flange_width = widening * (self.web_thickness + height / 6.7 - 2)
        return Profile("L", height - flange_thickness, self.web_thickness, flange_width, flange_thickness)


def parse_profile(text: object) -> Profile:
    """ValueError completes the sentence "profile ..."."""
    match = _PROFILE.fullmatch(text.replace("\u00a0", " ")) if isinstance(text, str) else None
    if not match or (match[1].upper() in ("L", "T")) != bool(match[4]):
        raise ValueError(
            f'is {quoted(text)}; expected a profile in mm such as "FB 220x14", "HP 240x11", "L 200x9+90x12" '
            'or "T 300x10+100x14" (clear web, then flange)'
        )
    sizes = [float(size) for size in match.groups()[1:] if size]
    profile = Profile(_SHAPES[match[1].upper()], *sizes)
    low, high = _BULB_HEIGHT_LIMITS_MM if profile.shape == "HP" else _WIDTH_LIMITS_MM
    thinnest, thickest = THICKNESS_LIMITS_MM
    for width, thickness in zip(sizes[::2], sizes[1::2], strict=True):
        if not (low <= width <= high and thinnest <= thickness <= min(thickest, width)):
            raise ValueError(
                f"is {quoted(text)}; expected sizes in mm, the height or width ({low:g} to {high:g}) "
                f"before its thickness ({thinnest:g} to {thickest:g}, and no larger)"
            )
    return profile


def _digits(size: float) -> str:
    return repr(float(size)).removesuffix(".0")
