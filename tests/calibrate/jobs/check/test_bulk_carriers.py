"""CSR for bulk carriers, worked by hand."""

import math
from dataclasses import replace

import openpyxl
import pytest
from helpers import REFERENCE, ROOT, edited, hullcal
from load_case_ships import HOGGING, SAGGING, TANKER, assert_case, intact_row, unchecked, write_fleet

import calibrate
from rules.books.corrosion_additions import with_assumed_additions
from ship_database.fleet.conditions import family_of
from ship_database.fleet.ship import RESIDUAL_COLUMN
from ship_database.sections.reader import read_section

BULKER = TANKER | {"name": "Birch", "type": "Bulk Carrier", "bc_notation": "BC-B"}
EXAMPLE = ROOT / "examples" / "bulk_carriers.toml"


@pytest.fixture
def check(tmp_path):
    def check(*ships, campaign=REFERENCE / "campaign.toml"):
        return calibrate.check_ships(write_fleet(tmp_path, *ships), calibrate.load_rule("csr", campaign=campaign))

    return check


def test_case_a_and_no_case_b(check):
    result = check(BULKER | {"msw_full_load_mnm": 1900})
    assert_case(intact_row(result, "sagging"), "case A", 1900, SAGGING, 1.2 * 1.05, 1.1, 8100)
    assert_case(intact_row(result, "hogging"), "case A", 2500, HOGGING, 1.2 * 1.05, 1.1 * 1.1, 9000)


def test_the_flooded_case_has_no_double_bottom_factor(check):
    result = check(BULKER | {"Msw flooded sag": -3300, "Msw hog flooded": 4400})
    assert_case(intact_row(result, "sagging"), "flooded case", 3300, 0.8 * SAGGING, 1.2, 1.1, 8100)
    assert_case(intact_row(result, "hogging"), "flooded case", 4400, 0.8 * HOGGING, 1.2, 1.1, 9000)


@pytest.mark.parametrize("spelling", [{"bc_notation": "CSR BC-A ESP"}, {"bc_notation": "", "type": "BC-A"}])
def test_a_bc_a_fails_in_its_empty_holds_where_a_bc_b_passes(check, spelling):
    result = check(BULKER | spelling)
    assert_case(intact_row(result, "hogging"), "BC-A empty hold", 2500, HOGGING, 1.2 * 1.05, 1.1 * 1.25, 9000)
    assert (check(BULKER).passes, result.passes) == (True, False)


def test_the_harbour_case(check):
    moments = {"msw_harbour_sag_mnm": 5200, "msw_harbour_hog_mnm": 5900}
    result = check(BULKER | moments | {"bc_notation": "a"})
    assert_case(intact_row(result, "sagging"), "harbour case", 5200, 0.4 * SAGGING, 1.2, 1.1, 8100)
    assert_case(intact_row(result, "hogging"), "BC-A empty hold in harbour", 5900, 0.4 * HOGGING, 1.2, 1.375, 9000)
    assert_case(intact_row(check(BULKER | moments), "hogging"), "harbour case", 5900, 0.4 * HOGGING, 1.2, 1.21, 9000)


def test_residual_strength(check):
    row = check(BULKER | {"collision_ratio_sag": 0.8}).to_dict()["checks"][1]
    assert row["utilisation"] == pytest.approx(1.1 * (1.1 * 1900 + 0.67 * SAGGING) / (0.8 * 8100))


def test_what_a_bulk_carrier_does_not_give_is_named(check):
    result = check(BULKER, BULKER | {"name": "Unknown", "bc_notation": "ESP", "mu_sag_mnm": ""})
    assert {("flooded case", "sagging"), ("flooded case", "hogging")} <= set(unchecked(result, "Birch"))
    assert ("BC-A empty hold", "hogging") not in unchecked(result, "Birch")
    assert {("BC-A empty hold", "hogging"), ("sagging", None)} <= set(unchecked(result, "Unknown"))
    assert 'Notations without BC-A, BC-B or BC-C were ignored. Concerns: "ESP".' in result.warnings
    with pytest.raises(calibrate.InputError, match="no ship that the rule covers has a capacity"):
        check(BULKER | {"mu_sag_mnm": "", "mu_hog_mnm": ""})
    with pytest.raises(calibrate.InputError, match="flooded hogging still-water moment is 0"):
        check(BULKER | {"msw_flooded_hog_mnm": 0})


def test_the_verdict_needs_no_campaign_but_the_index_does(check):
    mixed, alone = check(BULKER, TANKER), check(TANKER)
    assert mixed.checks["beta_as_built"].isna().tolist() == [True, True, False, False]
    assert mixed.checks["beta_corroded"][2:].tolist() == alone.checks["beta_corroded"].tolist()
    assert any("no reliability index" in warning and warning.endswith("Birch.") for warning in mixed.warnings)
    with_index = check(BULKER | {"type": "Capesize"}, campaign=EXAMPLE)
    assert with_index.checks["utilisation"].tolist() == mixed.checks["utilisation"][:2].tolist()
    assert with_index.cases["beta"].notna().tolist() == [True] * 4


def test_every_output_does_without_an_index(tmp_path):
    fleet = write_fleet(tmp_path, BULKER | {"msw_flooded_sag_mnm": 2500, "msw_flooded_hog_mnm": 3000})
    ran = hullcal("check", fleet, "--rule", "csr", "--json", "-o", tmp_path)
    assert (ran.status, ran.json["cases"], ran.json["not_checked"]) == (0, [], [])
    assert ran.json["checks"][0]["beta_as_built"] is None
    shown = dict(zip(*list(openpyxl.load_workbook(tmp_path / "check.xlsx")["Fleet"].values)[2:], strict=True))
    assert [shown[f"M_sw flooded, {mode} (MN·m)"] for mode in ("sagging", "hogging")] == [2500, 3000]
    assert "1 of 1 checked ships pass" in hullcal("check", fleet, "--rule", "csr").out


def test_the_example_campaign_is_compared_with_csr():
    summary = calibrate.run_campaign(calibrate.load_campaign(EXAMPLE)).summary
    assert summary.loc[summary["set"] == "csr", "cases"].tolist() == [20, 10, 10]


@pytest.mark.parametrize(
    ("family", "spellings"),
    [
        (
            "bulk carrier",
            ["Bulk Carrier", "bulker", "Panamax bulk carrier", "Capesize", "Kamsarmax", "BC-C", "dry bulk"],
        ),
        ("tanker", ["Handymax tanker", "Capesize tanker"]),
        (None, ["ore carrier", "ore/bulk/oil", "bulk oil", "self-unloading bulk carrier", "bulk cement", "Panamax"]),
    ],
)
def test_which_types_are_bulk_carriers(family, spellings):
    assert {family_of(spelling) for spelling in spellings} == {family}


@pytest.mark.parametrize(
    ("part", "framing", "sides"),
    [
        ("inner bottom", "longitudinal", (3.7, 1.2)),
        ("hopper", "longitudinal", (3.7, 1.2)),
        ("topside tank", "longitudinal", (1.8, 1.2)),
        ("inner side", "longitudinal", (2.0, 1.2)),
        ("hatch coaming", "longitudinal", (1.8, 1.0)),
        ("side shell", "transverse", (2.0, 1.0)),
        ("side shell", "longitudinal", (1.2, 1.0)),
    ],
)
def test_corrosion_additions_are_the_two_sides_rounded_up_and_half_a_millimetre(part, framing, sides):
    box = read_section(REFERENCE / "box_section.toml").section
    section = replace(box, plates=(replace(box.plates[0], part=part, framing=framing), *box.plates[1:]))
    assert with_assumed_additions(section, "bulk carrier").plates[0].corrosion_mm == math.ceil(2 * sum(sides)) / 2 + 0.5


def test_one_section_file_corrodes_by_each_ship_s_family(check, tmp_path):
    text = (REFERENCE / "box_section.toml").read_text("utf-8")
    (tmp_path / "box.toml").write_text(edited(text, ('part = "bottom"', 'part = "tank top"')), "utf-8")
    box = {"L": 130, "B": 16, "Cb": 0.86, "T": 8, "section": "box.toml"} | dict.fromkeys(RESIDUAL_COLUMN.values(), 0.9)
    result = check(box | {"name": "B", "type": "bulker"}, box | {"name": "T", "type": "tanker"})
    assert "CSR's for a bulk carrier" in result.to_dict()["estimated"]["B"]
    assert "CSR's for a double-hull tanker" in result.to_dict()["estimated"]["T"]
    bulker, tanker = result.checks.query("mode == 'hogging' and check == 'intact'")["capacity_mnm"]
    assert bulker < tanker
