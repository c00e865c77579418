"""The settings of a damage file, on a stocky section of 4 m by 2 m."""

from dataclasses import replace

import pytest
from setting_effects import (
    NEWER_FORMAT,
    PinnedBy,
    Raises,
    Trial,
    each_line,
    json_of,
    settings_of,
    together,
    unaccounted,
)
from shapes import stocky

from ship_database.sections.file_format import section_text

GROUNDING = {"grounding": {"breadth_over_b": 0.2, "height_over_d": 0.1, "centre_over_b": 0.0}}
PLACE = {"grounding.breadth_over_b": 0.3, "grounding.height_over_d": 0.2, "grounding.centre_over_b": 0.25}
RANDOM = {
    "grounding.breadth_over_b": {"distribution": "uniform", "lower": 0.2, "upper": 0.4},
    "draws": 50,
    "neutral_axis": "level",
}


@pytest.fixture(scope="module")
def trial(tmp_path_factory):
    folder, section = tmp_path_factory.mktemp("damage"), stocky()
    # Only the walls waste away, so that the bottom is more of what is left.
    plates = tuple(replace(plate, corrosion_mm=20 if plate.start[0] == plate.end[0] else 0) for plate in section.plates)
    (folder / "section.toml").write_text(section_text(replace(section, plates=plates)), "utf-8")
    return Trial(
        GROUNDING,
        lambda given: json_of("section", folder / "section.toml", "--damage", given.write(folder / "damage.toml")),
    )


def edges(results):
    return [results["damage"]["cases"][0][key] for key in ("y_min_m", "y_max_m", "z_max_m")]


def edges_of_grounding(given):
    breadth, height, centre = map(given, PLACE)
    return [4 * (centre - breadth / 2), 4 * (centre + breadth / 2), 2 * height]


LINES = [
    NEWER_FORMAT,
    PinnedBy("origin", "test_the_example_box_is_drawn_and_labelled"),
    PinnedBy("box.y_m", "test_the_same_damage_three_ways"),
    PinnedBy("box.z_m", "test_the_same_damage_three_ways"),
    PinnedBy("collision.penetration_over_b", "test_the_same_damage_three_ways"),
    PinnedBy("collision.height_over_d", "test_the_same_damage_three_ways"),
    PinnedBy("collision.centre_over_d", "test_the_same_damage_three_ways"),
    *together(edges, edges_of_grounding, PLACE),
    PinnedBy("draws", "test_the_seed_fixes_the_draws"),
    PinnedBy("seed", "test_the_seed_fixes_the_draws"),
    Raises("state", "corroded", "damage.losses.0.mean", on=RANDOM),
    PinnedBy("neutral_axis", "test_random_losses_of_a_stocky_section_follow_the_closed_form"),
]


@each_line(LINES)
def test_a_damage_s_setting_has_its_effect(line, trial):
    line.verify(trial)


def test_every_setting_of_a_damage_has_a_line():
    assert not unaccounted(settings_of("section damage"), LINES)
