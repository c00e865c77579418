from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog
from shapes import divided, stocky, unfolded

from calibrate.physics.structure.capacity import capacities
from calibrate.physics.structure.residual import residual_moments, residual_ratios, worst_of
from rules.collapse.damage import Boxes, Extents, bottom_boxes, damaged_elements, has_double_side, rule_boxes
from rules.collapse.discretisation import divide
from rules.collapse.properties import outline_of
from ship_database.findings import InputError
from ship_database.fleet.ship import MODES


def area_lost(section, *edges):
    left = [damaged_elements(*divided(section), Boxes.of(*box)).area_m2.sum(axis=1) for box in ([99] * 4, edges)]
    return left[0] - left[1]


def test_no_damage_gives_the_intact_result(box, tanker):
    nothing = Extents(collision_penetration_over_b=0, grounding_height_limit_m=0)
    assert list(residual_ratios(tanker, "corroded", nothing).values()) == approx([1] * 4, abs=1e-6)
    in_the_hold = Boxes.of(-3, 3, 4, 8)
    assert [residual_moments(*divided(box), in_the_hold, mode)[0] for mode in MODES] == approx([937, 1167], rel=1e-3)


def test_plating_is_cut_by_its_share_and_a_stiffener_goes_with_its_joint(box):
    tee = 0.3 * 0.010 + 0.1 * 0.014
    assert area_lost(box, 0.1, np.array([0.3, 0.79, 0.81]), 0, 0.01) == approx([0.003, 0.01035, 0.01065 + tee])
    assert area_lost(box, -4, 4, 0.05, 1) == approx(0)


def test_an_inner_wall_survives_until_the_box_reaches_past_it():
    assert area_lost(stocky(), np.array([0, -0.01]), 2, 0.5, 1.5) == approx([0.1, 0.2])


def test_a_stocky_section_reaches_the_plastic_moment_of_what_is_left():
    axis = 7 / 6  # halves the area: 0.3 of bottom, 0.3 a metre of walls, 0.4 of deck
    plastic = 300 * (0.3 * axis + 0.4 * (2 - axis) + 0.3 * (axis**2 + (2 - axis) ** 2) / 2)
    for mode in MODES:
        assert residual_moments(*divided(stocky()), Boxes.of(0.53, 1.53, 0, 0.1), mode) == approx(plastic, rel=1e-3)


def test_a_free_axis_reaches_the_plastic_limit_with_no_horizontal_moment():
    along = (np.arange(200) + 0.5) / 100
    flanges = [y + 1j * z for y in (along, -along) for z in (0, 2)]
    fibres = np.concatenate([*flanges, *(y + 1j * along for y in (-2, 0, 2))])
    fibres = fibres[(fibres.real < 1) | (fibres.imag < 0.7)]
    limit = linprog(-fibres.imag, A_eq=[np.ones(len(fibres)), fibres.real], b_eq=[0, 0], bounds=(-0.3, 0.3))
    found = [residual_moments(*divided(stocky()), Boxes.of(1, 2, 0.7, 2), "sagging", free)[0] for free in (True, False)]
    assert found[0] == approx(-limit.fun, rel=3e-3) and found[0] < 0.98 * found[1]


@pytest.mark.parametrize("name", ["box", "vlcc"])
@pytest.mark.parametrize("mode", MODES)
def test_a_larger_box_gives_no_more_and_a_free_axis_no_more_than_a_level_one(request, name, mode):
    layout, gross = divided(request.getfixturevalue(name))
    outline, size = outline_of(layout), np.linspace(0, 1, 9)
    side, top = outline.breadth_m / 2, outline.top_m
    collisions = Boxes.of(side * (1 - 0.5 * size), side, top * (1 - 0.8 * size), top)
    groundings = bottom_boxes(outline, np.array(0.3 * side), 1.2 * side * size, 0.15 * top * size)
    # Only a section that never softens is bound to be weaker when free. The grounded box gains 0.03% in hogging.
    for boxes, gain in ((collisions, 1e-5), (groundings, 1e-3)):
        level, free = (residual_moments(layout, gross, boxes, mode, is_free) for is_free in (False, True))
        assert (np.diff(level) <= 0).all() and (np.diff(free) <= 0).all() and level[-1] < 0.9 * level[0]
        assert (free <= level * (1 + gain)).all()


@pytest.mark.parametrize("mode", MODES)
def test_without_buckling_no_damage_helps_and_no_free_axis_does(mode):
    y, z, across, up = np.random.default_rng(0).random((4, 20))
    boxes = Boxes.of(4 * y - 2, 4 * y - 2 + 2 * across, 2.4 * z - 0.8, 2.4 * z - 0.4 + up)
    level, free = (residual_moments(*divided(stocky()), boxes, mode, is_free) for is_free in (False, True))
    assert (free <= level * (1 + 1e-4)).all() and (level <= 330 * (1 + 1e-4)).all() and (free < 0.99 * level).any()


@pytest.mark.parametrize("is_free", [False, True])
def test_port_and_starboard_agree(box, is_free):
    both = Boxes.of(np.array([-8, 6.5]), np.array([-6.5, 8]), 4.3, 12)
    for mode in MODES:
        port, starboard = residual_moments(*divided(box), both, mode, is_free)
        assert port == approx(starboard, rel=1e-4) and port < 0.95 * capacities(box).gross[mode]


def test_the_rule_extents_follow_the_section(box, tanker, containership):
    assert [has_double_side(divide(s), 1) for s in (box, tanker, containership)] == [False, True, True]
    assert np.transpose(rule_boxes(divide(box), "collision", Extents())).tolist() == [[7, 8, 3, 12], [-8, -7, 3, 12]]
    assert np.ravel(rule_boxes(divide(tanker), "collision", Extents())) == approx([17.5, 20, 8, 20.8])
    for section, breadth, height in ((box, 16, 0.8), (containership, 45.6, 2)):
        left, right, low, high = rule_boxes(divide(section), "grounding", Extents())
        assert right - left == approx(0.6 * breadth, rel=1e-3) and high - low == approx(height)
        assert right.max() == approx(breadth / 2, rel=1e-3)


@pytest.mark.parametrize("mode", MODES)
def test_no_position_of_a_grounding_is_worse_than_the_one_found(tanker, mode):
    layout, gross = divided(tanker)
    found = worst_of(damaged_elements(layout, gross, rule_boxes(layout, "grounding", Extents())), mode)
    swept = residual_moments(layout, gross, bottom_boxes(outline_of(layout), np.linspace(-8, 8, 149), 24, 2), mode)
    assert swept.min() * 0.998 < found.peak.moment_mnm[0] <= swept.min() * (1 + 2e-5)


def test_the_worse_side_of_a_lopsided_section_counts(box):
    def thickened(y):
        plates = (replace(p, thickness_mm=25) if p.start[0] == p.end[0] == y else p for p in box.plates)
        return residual_ratios(replace(box, plates=tuple(plates)), "as_built")

    assert thickened(8) == approx(thickened(-8), rel=1e-4)
    assert thickened(8)["collision", "sagging"] < residual_ratios(box, "as_built")["collision", "sagging"]


def test_half_a_section_gives_the_ratios_of_the_whole(tanker):
    assert residual_ratios(tanker, "corroded") == approx(residual_ratios(unfolded(tanker), "corroded"), rel=1e-4)


def test_corroded_ratios_need_corrosion_additions(box):
    with pytest.raises(InputError, match="corrosion_mm is missing"):
        residual_ratios(box, "corroded")
