"""Stiffeners placed along a named plate, and coordinates rounded to a centimetre."""

import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import edited, outside
from openpyxl import Workbook
from pytest import approx

from calibrate.physics.structure.capacity import capacities
from ship_database.findings import InputError
from ship_database.sections.file_format import section_text
from ship_database.sections.geometry import network_of
from ship_database.sections.reader import read_section


def plate(part, start, end, more=""):
    return f'[[plates]]\npart = "{part}"\nfrom = {start}\nto = {end}\nthickness_mm = 14\nyield_mpa = 315\n{more}\n'


HULL = (
    "symmetric = true\nspan_m = 3\n"
    + plate("bottom", [0, 0], [2, 0])
    + plate("bottom", [2, 0], [5, 0], "span_m = 2")
    + plate("bilge", [5, 0], [6, 1], "centre = [5, 1]")
    + plate("side", [6, 1], [6, 6])
    + plate("deck", [6, 6], [0, 8.5])
    + plate("girder", [2.4, 0], [2.4, 7.5])
)


def placed(on, **keys):
    lines = "".join(f"{key} = {value}\n" for key, value in ({"towards": [0, 1]} | keys).items())
    return f'{HULL}[[stiffeners]]\non = "{on}"\nprofile = "FB 200x14"\nyield_mpa = 315\n{lines}'


def feet_of(file):
    return network_of(replace(file.section, symmetric=False)).feet


def test_stiffeners_fill_their_plating_across_seams_and_leave_out_a_girder_s_place(read_text):
    file = read_text(placed("bottom", first_m=0.8, spacing_m=0.8))
    assert feet_of(file).point == approx([0.8, 1.6, 3.2, 4.0])
    assert [(run.part, run.span_m) for run in file.section.stiffeners] == [("bottom", 3), ("bottom", 2)]
    assert file.warnings == ()


def test_a_count_is_taken_as_written(read_text):
    file = read_text(placed("bottom", first_m=0.8, spacing_m=0.8, count=3))
    assert feet_of(file).point == approx([0.8, 1.6, 2.4])
    assert "inside a plate" in file.warnings[0]


def test_webs_stand_square_to_a_slope(read_text):
    feet = feet_of(read_text(placed("deck", first_m=1.3, spacing_m=1.3, count=2, towards=[0, -1])))
    assert feet.point == approx([4.8 + 6.5j, 3.6 + 7j])
    assert feet.towards == approx([-(5 + 12j) / 13] * 2, abs=1e-5)


def test_webs_on_an_arc_point_to_its_centre(read_text):
    feet = feet_of(read_text(placed("bilge", first_m=math.pi / 6, spacing_m=math.pi / 6)))
    radii = np.exp(-1j * np.radians([60, 30]))
    assert [*feet.point, *feet.towards] == approx([*(5 + 1j + radii), *-radii], abs=1e-5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (placed("botom", first_m=1, count=1), 'Did you mean "bottom"'),
        (placed("bottom", first_m=1, spacing_m=1, count=6), "6 m along.*length of 5 m"),
        (placed("bottom", first_m=9, spacing_m=1), "9 m along"),
        (placed("bottom", first_m=0.8, spacing_m=800), "millimetres"),
        (placed("bottom", first_m=1), "spacing_m is missing"),
        (placed("bottom", spacing_m=1), "first_m is missing"),
        (placed("bottom", first_m=1, count=1, to=[1, 0]), "to would have no effect"),
        (placed("bottom", first_m=1, count=1, towards=[1, 0]), "to one side"),
        (placed("bottom", first_m=1, count=1, towards=[0, 0]), "to one side"),
        (placed("bottom", first_m=2.4, spacing_m=2.5), "another plate stands"),
        (edited(placed("side", first_m=1, count=1), ('"girder"', '"side"')), "run on, in order"),
        (edited(placed("side", first_m=1, count=1), ("on =", "part =")), "from is missing"),
        (edited(placed("side", first_m=1, count=1), ("to = [6, 6]", "to = [6, 1]")), "zero length"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_faults_in_placing_are_refused(read_text, text, message):
    with pytest.raises(InputError, match=rf"section\.toml.*{message}"):
        read_text(text)


def test_a_workbook_places_stiffeners_too(tmp_path):
    book = Workbook()
    plates, stiffeners = book.active, book.create_sheet("Stiffeners")
    plates.title = "Plates"
    plates.append(["Part", "From y", "From z", "To y", "To z", "Thickness", "Grade", "Span"])
    plates.append(["bottom", -2, 0, 2, 0, 14, "AH32", 3])
    plates.append(["side", 2, 0, 2, 2, 14, "AH32", 3])
    stiffeners.append(["On", "First (mm)", "Spacing (mm)", "Profile", "Grade", "Towards y", "Towards z"])
    stiffeners.append(["bottom", 800, 800, "HP 200x10", "AH32", 0, 1])
    book.save(tmp_path / "section.xlsx")
    assert feet_of(read_section(tmp_path / "section.xlsx")).point == approx([-1.2, -0.4, 0.4, 1.2])


def rounded(section):
    def member(each, *keys):
        points = {key: getattr(each, key) for key in ("start", "end", *keys)}
        return replace(each, **{key: point and tuple(round(x, 2) for x in point) for key, point in points.items()})

    plates = tuple(member(each, "centre") for each in section.plates)
    return replace(section, plates=plates, stiffeners=tuple(member(run, "towards") for run in section.stiffeners))


@pytest.mark.parametrize("name", ["tanker", "containership", "vlcc", "bulk_carrier", "chemical_tanker"])
def test_a_section_rounded_to_a_centimetre_is_the_same_section(read_text, request, name):
    is_example = name in ("tanker", "containership")
    exact = request.getfixturevalue(name) if is_example else read_section(outside(f"{name}_section.toml")).section
    typed = read_text(section_text(rounded(exact)))
    assert len(typed.warnings) == len(read_text(section_text(exact)).warnings)
    assert capacities(typed.section).gross == approx(capacities(exact).gross, rel=2e-3)


def test_a_rounded_arc_and_a_girder_under_a_slope_are_closed(read_text):
    text = edited(HULL, ("centre = [5, 1]", "centre = [5, 1.01]"), ("[2.4, 7.5]", "[2.4, 7.49]"))
    file = read_text(text)
    bilge = file.section.plates[2]
    assert math.dist(bilge.centre, bilge.start) == approx(math.dist(bilge.centre, bilge.end), abs=1e-5)
    assert file.warnings == ()


def test_a_gap_that_rounding_cannot_explain_stays_open(read_text):
    assert "free edge" in read_text(edited(HULL, ("[2.4, 7.5]", "[2.4, 7.48]"))).warnings[0]
