"""Stiffener profiles, and how they are written: `FB 220x14`, `HP 240x11`, `T 300x10+100x14`, `L 200x90x9/12`."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal, TypeAlias

from ship_database.findings import quoted

Shape: TypeAlias = Literal["FB", "L", "T", "HP"]

THICKNESS_LIMITS_MM = (0.5, 500.0)
_WIDTH_LIMITS_MM = (5.0, 5000.0)
_BULB_HEIGHT_LIMITS_MM = (60.0, 500.0)
_SPELLINGS: dict[Shape, str] = {
    "FB": "FB FL FLAT FLATBAR FLATS FLB BAR",
    "HP": "HP BP BF BB OBP BULB BULBFLAT BULBPLATE BULBBAR HOLLANDPROFILE",
    "L": "L A IA UA EA ANG ANGLE ANGLEBAR INVERTEDANGLE LBAR ∠ ∟",
    "T": "T TEE TB TBAR ⊥",
}
_SHAPES = {word: shape for shape, spellings in _SPELLINGS.items() for word in spellings.split()}
_SIZES = re.compile(r"(\D*?)(\d[\d.X/+]*)(\D*)", re.ASCII)
_WEB_AND_FLANGE = re.compile(r"W?(\d[\d.X]*)W?[+/](?:FB|FL|F)?(\d[\d.]*X[\d.]+)(?:FB|F(?![A-SU-Z]))?")
_WRITTEN_ALIKE = str.maketrans("×*Х,", "XXX.", "()[]-–_")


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

    @property
    def bulb_widening(self) -> float:
        """The rule's coefficient on the width of a bulb's equivalent flange; 0 for any other profile."""
        if self.shape != "HP":
            return 0.0
        return 1.1 + (120 - self.web_height) ** 2 / 3000 if self.web_height <= 120 else 1.0

    def built_up(self) -> "Profile":
        """A bulb as its equivalent angle (CSR Pt 1, Ch 3, Sec 7); any other profile as it is."""
        if self.shape != "HP":
            return self
        height, flange_thickness = self.web_height, self.web_height / 9.2 - 2
        flange_width = self.bulb_widening * (self.web_thickness + height / 6.7 - 2)
        return Profile("L", height - flange_thickness, self.web_thickness, flange_width, flange_thickness)


def parse_profile(text: object) -> Profile:
    """ValueError completes the sentence "profile ..."."""
    profile = _read(text) if isinstance(text, str) and len(text) <= 100 else None
    if profile is None:
        raise ValueError(
            f'is {quoted(text)}; expected a profile in mm such as "FB 220x14", "HP 240x11", "L 200x9+90x12" '
            'or "T 300x10+100x14" (clear web, then flange), or "L 200x90x9/12" (whole height, width, thicknesses)'
        )
    sizes = [profile.web_height, profile.web_thickness]
    if profile.shape in ("L", "T"):
        sizes += [profile.flange_width, profile.flange_thickness]
    low, high = _BULB_HEIGHT_LIMITS_MM if profile.shape == "HP" else _WIDTH_LIMITS_MM
    thinnest, thickest = THICKNESS_LIMITS_MM
    for width, thickness in zip(sizes[::2], sizes[1::2], strict=True):
        if not (low <= width <= high and thinnest <= thickness <= min(thickest, width)):
            raise ValueError(
                f"is {quoted(text)}; expected sizes in mm, the height or width ({low:g} to {high:g}) "
                f"before its thickness ({thinnest:g} to {thickest:g}, and no larger)"
            )
    return profile


def _read(text: str) -> Profile | None:
    """The shape may stand before or after the sizes, but is never guessed: 240x11 may be a flat bar or a bulb."""
    plain = unicodedata.normalize("NFKC", text).upper().translate(_WRITTEN_ALIKE).replace("MM", "")
    if re.search(r"\d\s+[\d.]|\d[-–_]\d", text):
        return None
    match = _SIZES.fullmatch(_WEB_AND_FLANGE.sub(r"\1+\2", "".join(plain.split())))
    shape = _SHAPES.get((match[1] + match[3]).replace(".", "")) if match else None
    if not match or not shape:
        return None
    try:
        sizes = [float(size) for size in re.split("[X/+]", match[2])]
    except ValueError:
        return None
    signs = re.sub(r"[\d.]", "", match[2])
    if shape in ("FB", "HP"):
        return Profile(shape, *sizes) if signs == "X" else None
    if signs == "X+X" or (signs == "XXX" and sizes[1] < sizes[2]):
        return Profile(shape, *sizes)
    if signs in ("XX", "XX/", "XXX"):  # as rolled sections are named: whole height, width, web and flange
        return Profile(shape, round(sizes[0] - sizes[-1], 9), sizes[2], sizes[1], sizes[-1])
    return None


def _digits(size: float) -> str:
    return repr(float(size)).removesuffix(".0")
