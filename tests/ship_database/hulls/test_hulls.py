"""Generated hulls, and tables of stations."""

import itertools

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

from calibrate.physics.waves.dimensions import hull_of
from calibrate.physics.waves.strip_theory import responses
from ship_database.findings import Findings, InputError
from ship_database.fleet.ship import Ship
from ship_database.hulls.generated import generated_hull
from ship_database.hulls.hull import MainDimensions
from ship_database.hulls.reader import read_hull

STATIONS = pd.read_csv(ROOT / "examples/waves/containership_stations.csv", comment="#")


def read(frame, folder):
    frame.to_csv(folder / "hull.csv", index=False)
    findings = Findings()
    return read_hull(folder / "hull.csv", findings)[0], findings.warnings


def moment(hull):
    return abs(responses(hull, np.array([0.53]), np.array([180.0])).moment.item())


@pytest.mark.parametrize(
    ("block", "extra"), list(itertools.product([0.45, 0.57, 0.7, 0.85, 0.98], [0, 0.02, 0.15, 0.3]))
)
def test_generated_hull_has_the_coefficients_asked_for(block, extra):
    waterplane = min(block + extra, 1)
    hull = generated_hull(MainDimensions(200, 32, 12, block), waterplane, 1, 0)
    assert np.trapezoid(hull.area, hull.x) / (200 * 32 * 12) == pytest.approx(block)
    assert np.trapezoid(hull.breadth, hull.x) / (200 * 32) == pytest.approx(waterplane, abs=0.0011)
    assert (hull.area <= hull.breadth * 12 + 1e-9).all()


@pytest.mark.parametrize(("share", "still_water"), [(1, -6000), (0.75, 0), (0.45, 8000), (1.05, 500)])
def test_generated_masses_give_the_still_water_moment(share, still_water):
    hull = generated_hull(MainDimensions(320, 58, 20.8, 0.81), 0.9, share, still_water)
    load = 9.81e-3 * (hull.mass - 1.025 * hull.area * np.r_[4, [8] * 39, 4])
    shear = np.cumsum(load)
    moments = 8 * np.cumsum(shear)
    assert (shear[-1], moments[-2], moments[19]) == pytest.approx((0, 0, still_water), abs=1e-3)
    assert (hull.mass > 0).all()


def test_weights_in_kn_are_masses(tmp_path):
    weights = STATIONS.assign(mass_t=STATIONS["mass_t"] * 9.81).rename(columns={"mass_t": "Weight (kN)"})
    hull, warnings = read(weights, tmp_path)
    assert (hull.mass, warnings) == (pytest.approx(STATIONS["mass_t"].to_numpy(), rel=1e-3), ())


def test_one_side_of_a_hull_and_an_axis_that_runs_aft_are_queried(tmp_path):
    assert "both sides together" in read(STATIONS * [1, 0.5, 1, 0.5, 0.5], tmp_path)[1][0]
    assert "shaped like a stern" in read(STATIONS * [-1, 1, 1, 1, 1], tmp_path)[1][0]


def test_displacement_grows_with_draught_by_the_waterplane():
    low, high = (generated_hull(MainDimensions(320, 58, 20, 0.81), 0.9, share, 0) for share in (0.499, 0.501))
    assert (high.area - low.area) / 0.04 == pytest.approx((high.breadth + low.breadth) / 2, rel=1e-3)


def test_impossible_loading_names_the_ship():
    ship = Ship(name="Ada", type="", length_m=200, breadth_m=32, draught_m=12, block_coefficient=0.8, corroded_ratio=1)
    with pytest.raises(InputError, match=r"Ada: the still-water moment is 900000"):
        hull_of(ship, 1, 900_000)


def test_origin_order_and_units_do_not_matter(tmp_path):
    hull, warnings = read(STATIONS, tmp_path)
    moved = STATIONS.assign(x_m=1000 * (STATIONS["x_m"] - 300), mass_t=1000 * STATIONS["mass_t"])[::-1]
    other, _ = read(moved.rename(columns={"x_m": "x (mm)", "mass_t": "Mass [kg]"}), tmp_path)
    assert moment(other) == pytest.approx(moment(hull))
    assert (hull.x[0], hull.still_water_moment, warnings) == (-115, pytest.approx(1400, abs=2), ())


def test_overhang_and_bulb_do_not_move_amidships(tmp_path):
    ends = [[-6, 0, 0, 0, 5], [-0.01, 0, 0, 0, 0], [233, 0, 9, 12, 40], [236, 0, 0, 0, 0]]
    hull, _ = read(pd.concat([STATIONS, pd.DataFrame(ends, columns=STATIONS.columns)]), tmp_path)
    assert (hull.x[0], hull.x[-1]) == pytest.approx((-121, 121), abs=0.01)
    assert moment(hull) == pytest.approx(moment(read(STATIONS, tmp_path)[0]), rel=0.02)


def test_unbalanced_masses_are_balanced_with_a_warning(tmp_path):
    hull, warnings = read(STATIONS.assign(mass_t=STATIONS["mass_t"] * 1.05 * np.exp(STATIONS["x_m"] / 2000)), tmp_path)
    assert hull.mass == pytest.approx(STATIONS["mass_t"].to_numpy(), rel=1e-3)
    assert "forward of the centre of buoyancy" in warnings[0]


@pytest.mark.parametrize(
    ("column", "factor", "message"),
    [
        ("mass_t", 1 / 5.75, "not a mass per metre"),
        ("breadth_m", 0.5, "both sides"),
        ("area_m2", 0.5, "masses add up to"),
        ("x_m", 1 / 11.5, "not a station's number"),
        ("draught_m", 0, "draught is 0"),
        ("x_m", 0, "expected each once"),
        ("mass_t", 0, "mass is 0 at nearly every station"),
    ],
)
def test_slips_in_a_whole_column_are_refused(tmp_path, column, factor, message):
    with pytest.raises(InputError, match=message):
        read(STATIONS.assign(**{column: STATIONS[column] * factor}), tmp_path)
