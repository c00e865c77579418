"""IMO's statistics of damage, against MARPOL Annex I, regulation 23."""

import numpy as np
import pandas as pd
import pytest
from helpers import REFERENCE
from scipy import stats

import calibrate
from calibrate.jobs.section import damage_analysis
from calibrate.physics.structure.damage_statistics import IMO_DAMAGE

TABLES = pd.read_csv(REFERENCE / "marpol23_tables.csv", index_col="ratio")
EVEN = stats.norm.ppf((np.arange(1500) + 0.5) / 1500)


def evenly(accident, name):
    return IMO_DAMAGE[accident][name].to_distribution().from_normal(EVEN)[0]


@pytest.mark.parametrize(
    ("accident", "size", "centre", "shift", "below", "above"),
    [
        ("collision", "height_over_d", "centre_over_d", 0, "p_side_wholly_below", "p_side_wholly_above"),
        (
            "grounding",
            "breadth_over_b",
            "centre_over_b",
            0.5,
            "p_bottom_wholly_to_starboard",
            "p_bottom_wholly_to_port",
        ),
    ],
)
def test_places_and_sizes_give_marpol_s_tables(accident, size, centre, shift, below, above):
    half, middle = evenly(accident, size)[:, None] / 2, evenly(accident, centre) + shift
    low, high = middle - half, middle + half
    assert [(high < ratio).mean() for ratio in TABLES.index] == pytest.approx(TABLES[below].tolist(), abs=0.002)
    assert [(low > ratio).mean() for ratio in TABLES.index] == pytest.approx(TABLES[above].tolist(), abs=0.002)


def test_depths_give_marpol_s_formulas():
    def side(r):
        if r <= 0.05:
            return (24.96 - 199.6 * r) * r
        return 0.749 + (5 - 44.4 * (r - 0.05)) * (r - 0.05) if r < 0.1 else 0.888 + 0.56 * (r - 0.1)

    def bottom(r):
        return (14.5 - 67 * r) * r if r <= 0.1 else 0.78 + 1.1 * (r - 0.1)

    for depths, below in (
        (evenly("collision", "penetration_over_b"), side),
        (evenly("grounding", "height_over_d"), bottom),
    ):
        assert list(map(below, depths)) == pytest.approx(stats.norm.cdf(EVEN), abs=1e-9)


def test_the_name_and_a_file_give_the_same_draws_and_name_the_source(tmp_path, monkeypatch):
    def quick_moments(layout, scantlings, boxes, *_):
        return 900 - 10 * (boxes.y_max_m - boxes.y_min_m)

    monkeypatch.setattr(damage_analysis, "residual_moments", quick_moments)
    section = REFERENCE / "box_section.toml"
    text = 'draws = 50\n[grounding]\nbreadth_over_b = "imo"\nheight_over_d = "imo"\ncentre_over_b = "imo"'
    (file := tmp_path / "damage.toml").write_text(text, "utf-8")
    named, filed = (calibrate.analyse_section(section, damage=damage) for damage in ("imo-grounding", file))
    assert named.damage[:50].to_numpy() == pytest.approx(filed.damage.to_numpy(), abs=1e-5)
    assert all("MEPC.110(49)" in each.to_dict()["damage"]["description"] for each in (named, filed))
    file.write_text(text.replace('"imo"', '"marpol"', 1), "utf-8")
    with pytest.raises(calibrate.InputError, match=r'line 3: grounding.breadth_over_b is "marpol"; .* or "imo"'):
        calibrate.analyse_section(section, damage=file)
