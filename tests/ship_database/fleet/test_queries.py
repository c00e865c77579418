"""Slips of sign, unit or percentage in fleet, loads and voyage files are queried, and sound files are not."""

import pandas as pd
import pytest

from calibrate.model.load_table import _ship_conditions
from calibrate.model.loaded_ships import read_ships
from calibrate.model.settings import ModelSettings
from calibrate.support.workers import Workers
from ship_database.findings import Findings
from ship_database.fleet.reader import BUNDLED_FLEET, read_fleet

MODEL = ModelSettings()
SHIP = {
    **{"name": "Alder", "type": "tanker", "length_m": 236, "breadth_m": 42, "depth_m": 21.5, "draught_m": 15},
    **{"block_coefficient": 0.83, "dwt_t": 108_000, "corroded_ratio": 0.86, "msw_sag_mnm": 2250, "msw_hog_mnm": 2800},
    **{"msw_full_load_mnm": 2000, "mu_sag_mnm": 10400, "mu_hog_mnm": 11800},
}
NO_MOMENTS = {key: None for key in SHIP if key.endswith(("_mnm", "_t"))}


def test_sound_fleets_are_not_queried():
    assert read_fleet(pd.DataFrame([SHIP]), MODEL.types).warnings == ()
    assert read_fleet(BUNDLED_FLEET, MODEL.types).warnings == ()


@pytest.mark.parametrize(
    ("slip", "warning"),
    [
        (NO_MOMENTS | {"length_m": 560, "breadth_m": 88, "depth_m": 48, "draught_m": 33}, "in feet"),
        ({"msw_harbour_hog_mnm": 2500}, "in harbour is below that at sea"),
        ({"depth_m": 48}, "depth is unusual for the length"),
        ({"draught_m": 7, "dwt_t": None}, "should be the scantling draught"),
        ({"loa_m": 346}, "far below the length overall"),
        ({"block_coefficient": 0.58, "dwt_t": None}, "block coefficient is unusual"),
        ({"dwt_t": 108}, "108 t against 126,"),
        ({"bow_flare_coefficient": 9}, "bow flare"),
        ({"corroded_ratio": 0.36}, "not that which is lost"),
        ({"grounding_ratio_hog": 0.3}, "grounding_ratio_hog 0.3"),
        ({"msw_sag_mnm": 4000, "msw_hog_mnm": 2000}, "are the two swapped"),
        ({"type": "containership", "msw_sag_mnm": 2900}, "are the two swapped"),
        ({"msw_full_load_mnm": 2500}, "exceeds the permissible"),
        ({"msw_full_load_mnm": 0}, "full-load moment is 0"),
        ({"msw_sag_mnm": -2250}, "mixed signs"),
        ({"mu_sag_mnm": 4800}, "far apart"),
        ({"msw_hog_mnm": 6000, "mu_hog_mnm": 5900}, "alone reaches the capacity"),
    ],
)
def test_fleet_slip(slip, warning):
    assert any(warning in text for text in read_fleet(pd.DataFrame([SHIP | slip]), MODEL.types).warnings)


def own_load_warnings(tmp_path, column, text):
    (tmp_path / "own.csv").write_text(text)
    findings = Findings()
    (ship,), _ = read_ships(pd.DataFrame([SHIP | {column: tmp_path / "own.csv"}]), MODEL, findings, Workers())
    list(_ship_conditions(ship, MODEL, findings))
    findings.raise_errors()
    return " ".join(findings.warnings)


def statistics(mean, std):
    return "loads", f"condition,msw_mean_mnm,msw_std_mnm\nfull load,{mean},{std}"


def voyages(*moments):
    return "voyages", "condition,moment_mnm\n" + "".join(f"full load,{moment}\n" for moment in moments)


@pytest.mark.parametrize("table", [statistics(-1500, 400), voyages(-1500, -1200, -1700, -900, -1400)])
def test_sound_loads_are_not_queried(tmp_path, table):
    assert own_load_warnings(tmp_path, *table) == ""


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (statistics(-1500, 0.25), "not a coefficient of variation"),
        (statistics(-1500, 25), "not a coefficient of variation"),
        (statistics(-70, 20), "not percentages"),
        (statistics(-3500, 400), "on average above"),
        (voyages(-85, -70, -92, -66), "not percentages"),
        (voyages(-1500, -1200, 1700, -1300, -1400), "row 4 (1700 among about -1300 MN·m)"),
        (voyages(-1500, -1200, -170, -1300, -1400), "row 4 (-170 among"),
        (voyages(-1500, -1200, 0, -1300, -1400), "row 4 (0 among"),
        (
            (
                "voyages",
                "condition,departure_mnm,arrival_mnm\n" + "".join(f"full load,-{m},{m / 2}\n" for m in (900, 950, 990)),
            ),
            "opposite signs",
        ),
        (
            ("loads", "condition,mode,weibull_scale_mnm,weibull_shape\nfull load,sag,180,1\nfull load,hog,230,1"),
            "are the modes swapped",
        ),
    ],
)
def test_slip_in_own_loads(tmp_path, table, warning):
    assert warning in own_load_warnings(tmp_path, *table)
