"""The nominal yield stresses of steel grades, as drawings name them."""

import re

from ship_database.findings import quoted

MILD_STEEL_MPA = 235.0

_HIGHER_STRENGTH_MPA = {"27": 265.0, "32": 315.0, "36": 355.0, "40": 390.0, "47": 460.0}
"""IACS UR W11 and W31, by the number in the grade."""
_SOCIETY = r"(?:GRADE|GR|NV|VL|DNV|GL|LR|ABS|AB|BV|CCS|KR|RINA|K|R)"
_DELIVERY = r"(?:Z25|Z35|Z|TMCP|TM|N|BCA\d?)*"
_MILD = re.compile(rf"{_SOCIETY}*[ABDE]{_DELIVERY}|MS|NS|MILD(?:STEEL)?")
_HIGHER = re.compile(rf"{_SOCIETY}*(?:[ADEF]H?|HTS?|HS|YP)(27|32|36|40|47)S?{_DELIVERY}")
_BY_STRESS = re.compile(
    rf"(?:S|Q|HT|YP|{_SOCIETY}*[ADEF]H?)(235|275|315|345|355|390|420|460|500|550|620|690)(?:[A-Z][A-Z\d]*)?"
)


def yield_of_grade(text: str) -> float | None:
    """In MPa; None if the text names no grade. ValueError completes the sentence "yield_mpa ..."."""
    name = re.sub(r"[\s./+_-]", "", text[:60]).upper()
    if name == "A36":
        raise ValueError(
            f"is {quoted(text)}, which yields at 250 MPa as ASTM's and at 355 MPa as a ship steel; "
            'expected the yield stress, or "AH36"'
        )
    if _MILD.fullmatch(name):
        return MILD_STEEL_MPA
    if match := _HIGHER.fullmatch(name):
        return _HIGHER_STRENGTH_MPA[match[1]]
    return float(match[1]) if (match := _BY_STRESS.fullmatch(name)) else None
