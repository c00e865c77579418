"""The curves against independently computed values, and the division of sections against hand calculation."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from calibrate.validation.sections import dimensions
from rules.collapse import load_shortening
from rules.collapse.discretisation import divide
from rules.collapse.elements import elements_of
from rules.collapse.failure import compressive_strengths
from rules.collapse.properties import section_properties
from rules.collapse.scantlings import gross_scantlings, net_scantlings
from ship_database.sections.model import Plate, Section, Stiffeners
from ship_database.sections.profiles import parse_profile


def plate(start, end, thickness=10, span=3.0, steel=235, **more):
    return Plate(part="plate", start=start, end=end, thickness_mm=thickness, yield_mpa=steel, span_m=span, **more)


def tube(side=2.0, **more):
    corners = [(0, 0), (side, 0), (side, side), (0, side)]
    return Section(plates=tuple(plate(a, b, **more) for a, b in zip(corners, corners[1:] + corners[:1], strict=True)))


def elements(section):
    return elements_of(divide(section), gross_scantlings(section))


def squash_load(section, shortening=1.0):
    divided = elements(section)
    return (divided.area_m2 * divided.stress(shortening * divided.yield_strain)).sum()


def hard_area(section):
    divided = elements(section)
    return (divided.area_m2[:, divided.stiffener_count :] * divided.plating.hard_share).sum()


@pytest.mark.parametrize(
    ("name", "shortening", "expected"),
    [
        ("tee", 0.5, (153.72, 153.23, 156.44)),
        ("tee", 1, (273.71, 270.83, 283.06)),
        ("tee", 2, (229.91, 221.28, 237.23)),
        ("angle", 0.5, (137.15, 125.13, 127.54)),
        ("angle", 1, (240.54, 221.11, 230.75)),
        ("angle", 2, (198.22, 182.79, 198.32)),
        ("flat bar", 0.5, (150.66, 154.35, 154.94)),
        ("flat bar", 1, (263.41, 275.88, 278.23)),
        ("flat bar", 2, (208.35, 224.97, 229.67)),
    ],
)
def test_stiffener_curves(name, shortening, expected):
    stresses = load_shortening.stiffener_stresses(load_shortening.stiffened_of(dimensions(name)), np.array(shortening))
    assert min(shortening, 1) * np.array(stresses) == approx(expected, abs=0.006)


@pytest.mark.parametrize(("name", "stress"), [("tee", 634.6), ("angle", 764.9), ("flat bar", 578.5)])
def test_torsional_euler_stress(name, stress):
    assert load_shortening.torsional_euler_stress(dimensions(name)) == approx(stress, abs=0.06)


@pytest.mark.parametrize(("shortening", "stress"), [(0.5, 53.72), (1, 83.63), (2, 66.23)])
def test_transversely_framed_plating_between_its_hard_corners(shortening, stress):
    section = tube(3.0, thickness=15, span=0.8, framing="transverse")
    expected = 4 * 0.015 * (2.4 * stress + 0.6 * 235 * min(shortening, 1))
    assert squash_load(section, shortening) == approx(expected, rel=1e-4)


def test_a_section_passes_its_sizes_to_the_curves():
    angles = Stiffeners(
        part="a",
        start=(0.8, 0),
        end=(3.2, 0),
        count=4,
        profile=parse_profile("L 300x11+90x16"),
        towards=(0, 1),
        yield_mpa=315,
        span_m=4,
    )
    divided = elements(replace(tube(4.0, thickness=14, span=4), stiffeners=(angles,)))
    assert divided.stress(divided.yield_strain)[0, :4] == approx(221.11, abs=0.006)
    assert divided.stress(-2 * divided.yield_strain)[0, :4] == approx(-(235 * 11200 + 315 * 4740) / 15940)
    assert set(compressive_strengths(divided).failure[:4]) == {"torsional buckling"}


def test_a_bare_panel_carries_its_effective_width_and_no_hard_corner_besides():
    slenderness = 200 * math.sqrt(235 / 206_000)
    share = 2.25 / slenderness - 1.25 / slenderness**2
    assert squash_load(tube()) == approx(4 * 0.01 * 235 * 2 * share)


@pytest.mark.parametrize(
    ("width", "stress"),
    [(1.0, 235 * 20 / 100), (0.4, 235 * 20 / 40), (0.25, 235 * 20 / 25), (0.21, 235 * 20 / 21)],
)
def test_a_free_edged_plate_carries_its_hard_corner_alone_once_it_buckles(width, stress):
    bare = tube(0.4)
    finned = replace(bare, plates=(*bare.plates, plate((0.4, 0.4), (0.4 + width, 0.4))))
    assert squash_load(finned) - squash_load(bare) == approx(0.01 * width * stress)


def test_a_free_edged_plate_follows_the_flat_bar_curve_until_then():
    bare = tube(0.4)
    finned = replace(bare, plates=(*bare.plates, plate((0.4, 0.4), (0.8, 0.4))))
    stress = 0.25 * 235 * (1 - 0.25 * 235 / (4 * 160_000 / 40**2))
    assert squash_load(finned, 0.25) - squash_load(bare, 0.25) == approx(0.01 * 0.4 * stress)


def test_hard_corners_of_the_box_reach_half_a_spacing(box):
    assert hard_area(box) == approx(0.8 * (0.015 + 0.013 + 2 * 0.012))


@pytest.mark.parametrize(("degrees", "legs"), [(29, 0), (31, 2)])
def test_a_knuckle_over_30_degrees_is_a_hard_corner(degrees, legs):
    end = (1 + math.cos(math.radians(degrees)), math.sin(math.radians(degrees)))
    assert hard_area(Section(plates=(plate((0, 0), (1, 0)), plate((1, 0), end)))) == approx(legs * 0.2 * 0.01)


def test_plates_that_cross_make_a_hard_corner():
    assert hard_area(Section(plates=(plate((-1, 0), (1, 0)), plate((0, -1), (0, 1))))) == approx(4 * 0.2 * 0.01)


def test_arcs_have_the_properties_of_a_ring_and_are_hard_corners():
    arcs = plate((0, 0), (2, 2), centre=(0, 2)), plate((0, 4), (2, 2), centre=(0, 2))
    ring = Section(plates=arcs, symmetric=True)
    properties = section_properties(divide(ring), gross_scantlings(ring))
    assert [hard_area(ring), *properties.area_m2] == approx([2 * math.pi * 2 * 0.01] * 2)
    assert properties.inertia_m4 == approx(math.pi * 2**3 * 0.01, rel=2e-3)


def test_a_seam_inside_a_panel_changes_nothing(box):
    bottom = box.plates[0]
    halves = replace(bottom, end=(0.3, 0)), replace(bottom, start=(8, 0), end=(0.3, 0))
    assert squash_load(replace(box, plates=(*halves, *box.plates[1:]))) == approx(squash_load(box))


@pytest.mark.parametrize(("bulb", "catalogue_cm2"), [("HP 200x10", 25.66), ("HP 300x11", 46.78), ("HP 100x7", 8.74)])
def test_a_bulb_has_nearly_its_catalogue_area(bulb, catalogue_cm2):
    angle = parse_profile(bulb).built_up()
    area = angle.web_height * angle.web_thickness + angle.flange_width * angle.flange_thickness
    assert area / 100 == approx(catalogue_cm2, rel=0.05)


def test_a_net_bulb_is_converted_from_its_net_thickness():
    def with_bulbs(profile, addition):
        steel = {"yield_mpa": 235, "span_m": 3, "corrosion_mm": addition}
        bulbs = Stiffeners(
            part="b", start=(0.5, 0), end=(1.5, 0), count=3, profile=parse_profile(profile), towards=(0, 1), **steel
        )
        return replace(tube(corrosion_mm=0), stiffeners=(bulbs,))

    net = net_scantlings(with_bulbs("HP 100x8", 3))
    assert net.flange_mm == approx(100 / 9.2 - 2)
    assert net.flange_width_mm == approx((1.1 + 20**2 / 3000) * (6.5 + 100 / 6.7 - 2))
    assert not net.thinned(0, 99).flange_mm.any()
