"""Slips of sign, unit and percentage in life files are queried, and the examples are not."""

import tomllib

import pytest
from helpers import ROOT, edited

from calibrate.jobs.life.doubts import fatigue_doubts, hull_doubts, plate_doubts
from calibrate.jobs.life.fatigue_life import FatigueFile
from calibrate.jobs.life.given_capacity import compare_with_fleet, read_capacities
from calibrate.jobs.life.hull_life import HullFile
from calibrate.jobs.life.plate_life import PlateFile
from calibrate.jobs.life.run import life_of
from calibrate.physics.degradation.similarity import ScaleModel
from calibrate.physics.degradation.sn_curves import SnSettings
from rules.errors import SolveError
from ship_database.findings import Findings, InputError
from ship_database.fleet.ship import MODES, Ship

EXAMPLES = {path.stem: path.read_text("utf-8") for path in sorted((ROOT / "examples" / "life").glob("*.toml"))}
KINDS = {
    "hull_girder": (HullFile, hull_doubts),
    "plate": (PlateFile, plate_doubts),
    "fatigue": (FatigueFile, fatigue_doubts),
}
CURVE = 'name = "D"\nenvironment = "air"'


def doubts(text):
    data = tomllib.loads(text)
    schema, doubts_of = KINDS[data["kind"]]
    return " ".join(doubts_of(schema.model_validate(data)))


def written(folder, text):
    (folder / "life.toml").write_text(text, "utf-8")
    return folder / "life.toml"


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_raise_no_doubt(name):
    assert doubts(EXAMPLES[name]) == ""


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("plate_compression", "mean = 61.2", "mean = -61.2", "still_water_mpa is -61.212. Check the sign"),
        ("plate_compression", "mean = 129.6", "mean = -129.6", "wave_mpa is -129.613. Check the sign"),
        ("plate_compression", "cov = 0.093", "cov = 0.93", "wave_mpa has a cov of 0.93"),
        ("plate_compression", "963, cov = 0.4", "963, std = 0.4", "still_water_mpa has a std of only 0.4"),
        ("plate_compression", "315.0, cov", "315.0, std", "write cov"),
        ("plate_compression", "mean = 129.61293", "mean = 0.1296", "Check that both are in MPa"),
        ("plate_compression", "mean = 129.61293", "mean = 1321", "Check that they are in MPa"),
        ("plate_compression", "mean = 19.05", "mean = 1.905", "thickness_mm is 1.905"),
        ("plate_compression", "width_m = 0.762", "width_m = 0.0762", "spacing of the stiffeners"),
        ("plate_compression", "mean = 207000.0", "mean = 290000.0", "Steel has 206000"),
        ("plate_compression", "mean = 0.1,", "mean = 0.0001,", "rate_mm_per_year is 0.0001"),
        ("plate_compression", "mean = 5.0", "mean = 60.0", "not months"),
        ("plate_pressure", "mean = 137.922", "mean = -137.922", "pressure is positive"),
        ("plate_pressure", "mean = 137.922", "mean = 0.137922", "are in kPa"),
        ("plate_pressure", "set_mm = 0.0", "set_mm = 0.01", "permanent_set_mm is 0.01"),
        ("tanker", "wastage_limit = 0.10", "wastage_limit = 0.9", "not that left"),
        ("tanker", "interval_years = 5", "interval_years = 60", "there is no survey"),
        ("tanker", "deck = 2.0", "deck = 20", "write 10% more as 1.1"),
        ("tanker", "mean = 1.0", "mean = 0.1", "not itself a rate"),
        ("tanker", "cov = 0.5", "std = 1.5", "rate_factor has a std of 1.5"),
        ("cracks", "1.8e-13", "5.7e-12", "by 31.6"),
        ("cracks", "initial_mm = 0.1", "initial_mm = 0.001", "in mm, not m"),
        ("cracks", "crack_mm = 2.0", "crack_mm = 0.2", "detectable_crack_mm is 0.2"),
        ("cracks", "mean = 1.85", "mean = 0.1", "not a rate"),
        ("cracks", "transition_years = 11.0", "transition_years = 132", "transition_years is 132"),
        ("capacity_table", "mean = 0.893", "mean = 4.5", "a factor near 1"),
        ("scale_model", "= 20, thickness_scale = 3", "= 3, thickness_scale = 20", "check for a swap"),
        ("scale_model", "thickness_mm = 4.0", "thickness_mm = 0.4", "the ship's plating"),
        ("fatigue", "5e6", "1e8", "in a whole life"),
        ("fatigue", "shape = 1.0", "shape = 2.0", "stress.shape is 2"),
        ("fatigue", "mean = 1.2", "mean = 0.2", "write 20% more as 1.2"),
        ("fatigue", "[uncertainty]", "[uncertainty]\nlog_life = -0.4", "Check the sign"),
        ("fatigue", "[uncertainty]", "[uncertainty]\nlog_life = 0.92", "not in ln N"),
        ("fatigue", "[uncertainty]", "[uncertainty]\nminer_limit = 3", "design fatigue factor"),
        ("fatigue", CURVE, "m = 3\nlog_a = 28.0", "base 10"),
        ("fatigue", CURVE, "m = 5\nlog_a = 15.606\nknee_cycles = 1e7\nm2 = 3", "check for a swap"),
        ("fatigue", CURVE, 'name = "C"\nenvironment = "air"', "2016 edition"),
    ],
)
def test_a_slip_is_queried(name, old, new, message):
    assert message in doubts(edited(EXAMPLES[name], (old, new)))


def test_a_load_s_cov_in_percent_is_queried_once(tmp_path):
    text = edited(EXAMPLES["plate_pressure"], ("cov = 0.12", "cov = 12"), ("[plate]", "years = 1\n[plate]"))
    (warning,) = life_of(written(tmp_path, text)).warnings
    assert "still_water_kpa: a cov of 12 looks like a percentage" in warning


def test_doubts_reach_the_warnings(tmp_path):
    life = life_of(written(tmp_path, edited(EXAMPLES["fatigue"], ("5e6", "1e8"), ("200.0", "20.4"))))
    assert "life.toml: stress.cycles_per_year is 1e+08" in life.warnings[0]
    assert "life.toml: stress.range_1e8_mpa is 20.4" in life.warnings[1]
    assert "S-N curve D of DNV-RP-C203, 2016 edition, in air." in life.notes


@pytest.mark.parametrize("failure", [SolveError, InputError])
def test_doubts_go_with_a_failure(tmp_path, monkeypatch, failure):
    def fail(*_):
        raise failure("It failed.")

    monkeypatch.setattr("calibrate.jobs.life.run.plate_life", fail)
    with pytest.raises(failure, match=r"It failed\.\s.*a cov of 9\.3"):
        life_of(written(tmp_path, edited(EXAMPLES["plate_compression"], ("0.093", "9.3"))))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0,9500,11000\n25,8500,10000", None),
        ("0,9500,11000\n25,10500,11000", "rises with age. Unless that is a repair, check the order of the rows."),
        ("0,9500,11000\n10,9000,10000\n15,9000,10500", "Concerns: hogging at 15."),
        ("0,9500,11000\n25,950,10000", "sagging to 10.0% at 25"),
        ("0,9500,11000\n180,8500,10000", "not months"),
        ("0,11000,9500\n25,10000,8500", "not swapped"),
        ("0,4750,5500\n25,4250,5000", "4750 against 9500"),
    ],
)
def test_the_course_of_a_capacity_table(tmp_path, rows, message):
    (tmp_path / "table.csv").write_text(f"age_years,mu_sag_mnm,mu_hog_mnm\n{rows}")
    ship = Ship(
        name="Ada", type="", length_m=234, breadth_m=40, block_coefficient=0.8, mu_sag_mnm=9500, mu_hog_mnm=11000
    )
    findings = Findings()
    compare_with_fleet(read_capacities(tmp_path / "table.csv", None, MODES, findings), ship, findings)
    assert message in " ".join(findings.warnings) if message else not findings.warnings


def test_a_model_that_keeps_its_strength_is_queried(tmp_path):
    (tmp_path / "table.csv").write_text("degradation,mu_sag_mnm\n0,0.76\n0.5,0.72")
    findings, model = Findings(), ScaleModel(length_scale=20, thickness_scale=3, thickness_mm=4)
    read_capacities(tmp_path / "table.csv", model, ("sagging",), findings)
    assert "not a loss in mm" in findings.warnings[0]


@pytest.mark.parametrize(
    ("edition", "m", "log_a", "log_a2"),
    [(None, 3, 12.592, 16.32), (2016, 3, 12.592, 16.32), (2024, 3.5, 13.64, 16.615)],
)
def test_dnv_s_editions_give_their_own_lives(tmp_path, edition, m, log_a, log_a2):
    """Against curve C written out, whose two lines meet at the knee."""
    knee = 10 ** (log_a - m * (log_a2 - log_a) / (5 - m))
    named = 'name = "C"\nenvironment = "air"' + (f"\nedition = {edition}" if edition else "")
    damages = [
        life_of(written(tmp_path, edited(EXAMPLES["fatigue"], (CURVE, curve)))).summary["damage"].item()
        for curve in (named, f"m = {m}\nlog_a = {log_a}\nknee_cycles = {knee}\nm2 = 5")
    ]
    assert damages[0] == pytest.approx(damages[1], rel=1e-3)


@pytest.mark.parametrize("environment", ["air", "cathodic_protection"])
@pytest.mark.parametrize("name", ["B1", "C", "C1", "C2", "D", "G"])
def test_the_two_lines_of_a_2024_curve_meet_at_its_knee(name, environment):
    curve = SnSettings(name=name, edition=2024, environment=environment).curve()
    assert 10**curve.log_a / curve.knee_mpa**curve.m == pytest.approx(10**curve.log_a2 / curve.knee_mpa**5, rel=5e-3)


def test_a_curve_of_2024_alone_needs_its_edition():
    with pytest.raises(ValueError, match="only with edition = 2024"):
        SnSettings(name="C1", environment="air")


def test_the_mode_alone_heads_a_capacity_and_an_ignored_column_is_named(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("Year,Sagging (GNm),Festigkeit\n0,10.4,11800\n25,9,10300\n", "utf-8")
    assert read_capacities(path, None, MODES, Findings()).moments_mnm["sagging"] == pytest.approx([10400, 9000])
    with pytest.raises(InputError, match=r'no column gives a capacity.*"Festigkeit" was ignored'):
        read_capacities(path, None, ("hogging",), Findings())
