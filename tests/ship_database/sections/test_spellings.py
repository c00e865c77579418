"""Profiles and steel grades as yards write them."""

import pytest
from helpers import REFERENCE, edited

from ship_database.findings import InputError
from ship_database.sections.grades import yield_of_grade
from ship_database.sections.profiles import parse_profile

BOX = (REFERENCE / "box_section.toml").read_text("utf-8")
PROFILES = {
    "FB 220x14": ["FB220X14", "220x14 FB", "F.B. 220 × 14", "FL 220*14", "Flat bar 220x14 mm", "FB-220x14"],
    "HP 260x11.5": ["HP260x11,5", "260x11.5 BP", "BF 260*11.5", "Bulb flat 260 x 11.5", "ＨＰ 260х11.5"],
    "L 188x9+90x12": [
        "L 200x90x9/12",
        "L200X90X9X12",
        "200x90x9/12 I.A.",
        "∠200*90*9/12",
        "L 188x9/90x12",
        "188x9+90x12 (L)",
    ],
    "L 141x9+90x9": ["L 150x90x9", "150x90x9 UA", "Angle 150 x 90 x 9"],
    "T 300x10+100x14": [
        "T 314x100x10/14",
        "T300x10/100x14",
        "T 300x10x100x14",
        "300x10+100x14 T",
        "300x10 + 100x14 FB (T)",
        "T 300x10W+100x14F",
        "300x10W+100x14F (T)",
        "Tee W300x10 + F100x14",
    ],
}


@pytest.mark.parametrize(("text", "meaning"), [(text, key) for key, texts in PROFILES.items() for text in texts])
def test_yard_spellings_of_profiles(text, meaning):
    assert str(parse_profile(text)) == meaning


@pytest.mark.parametrize(
    "text",
    ["240x11", "300x10+100x14", "L 200x9", "FB 220x14 2", "FB 220x1-4", "HP 240x11 FB", "2xFB 220x14", "L 90x9x9/90"],
)
def test_a_profile_is_never_guessed(text):
    with pytest.raises(ValueError, match="expected"):
        parse_profile(text)


GRADES = {
    235: ["A", "Grade D", "NV B", "MS", "mild steel", "S235JR"],
    265: ["D27S"],
    315: ["AH32", "ah 32", "DH-32", "KA32", "HT32", "LR AH32"],
    355: ["AH36", "NV A36", "EH36 Z35", "EH36TM", "S355J2+N"],
    390: ["EH40"],
    460: ["EH47", "YP47"],
    None: ["AH33", "315", "aluminium", ""],
}


@pytest.mark.parametrize(("text", "stress"), [(text, key) for key, texts in GRADES.items() for text in texts])
def test_steel_grades_have_the_yield_stresses_of_ur_w11(text, stress):
    assert yield_of_grade(text) == stress


@pytest.mark.parametrize("line", ['yield_mpa = "AH32"', 'grade = "DH32"'])
def test_a_section_file_takes_a_grade(read_text, box, line):
    assert read_text(edited(BOX, ("yield_mpa = 315", line))).section == box


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('yield_mpa = "A36"', "250 MPa as ASTM's"),
        ('yield_mpa = "AH33"', "or a steel grade"),
        ("yield_mpa = 32", "kgf/mm²"),
        ('yield_mpa = 235\ngrade = "AH32"', "keep one"),
    ],
)
def test_doubtful_grades_are_refused(read_text, line, message):
    with pytest.raises(InputError, match=message):
        read_text(edited(BOX, ("yield_mpa = 315", line)))
