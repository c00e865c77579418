"""The load cases of the published rules, worked by hand, and the naming of whatever was not checked."""

import openpyxl
import pytest
from helpers import REFERENCE, hullcal, reference_campaign
from load_case_ships import (
    HOGGING,
    SAGGING,
    TANKER,
    WIDE,
    WIDE_HOGGING,
    assert_case,
    intact_row,
    unchecked,
    write_fleet,
)

import calibrate


@pytest.fixture
def check(tmp_path):
    def check(rule, *ships, campaign=REFERENCE / "campaign.toml"):
        return calibrate.check_ships(write_fleet(tmp_path, *ships), calibrate.load_rule(rule, campaign=campaign))

    return check


def test_every_number_of_a_row_is_case_b_s_where_it_governs(check):
    row = intact_row(check("csr", TANKER | {"msw_full_load_mnm": 1850}), "sagging")
    assert_case(row, "case B", 1850, SAGGING, 1.3 * 1.05, 1.1, 8100)


def test_case_a_governs_a_small_full_load_moment_and_both_are_listed(check):
    result = check("csr", TANKER | {"msw_full_load_mnm": 1200})
    assert_case(intact_row(result, "sagging"), "case A", 1900, SAGGING, 1.2 * 1.05, 1.1, 8100)
    assert_case(result.to_dict()["load_cases"][1], "case B", 1200, SAGGING, 1.3 * 1.05, 1.1, 8100)
    assert ("case B", "sagging") not in unchecked(result, "Alder")


def test_a_ship_that_passes_at_sea_can_fail_in_harbour(check):
    result = check("csr", TANKER | {"Msw sag harbour (kNm)": -5.2e6, "Harbour SWBM hog": 5900})
    assert_case(intact_row(result, "sagging"), "harbour case", 5200, 0.4 * SAGGING, 1.2, 1.1, 8100)
    assert_case(intact_row(result, "hogging"), "harbour case", 5900, 0.4 * HOGGING, 1.2, 1.21, 9000)
    assert (check("csr", TANKER).passes, result.passes) == (True, False)


def test_a_campaign_may_change_the_harbour_case_s_wave(check, tmp_path):
    campaign = reference_campaign(tmp_path, ("[waves]", "[published]\ncsr_harbour_wave_share = 0\n[waves]"))
    result = check("csr", TANKER | {"msw_harbour_hog_mnm": 7000}, campaign=campaign)
    assert_case(intact_row(result, "hogging"), "harbour case", 7000, 0, 1.2, 1.21, 9000)


def test_a_harbour_moment_in_the_wrong_unit_is_refused(check):
    with pytest.raises(calibrate.InputError, match=r"harbour hogging still-water moment is 3\.9 MN·m"):
        check("csr", TANKER | {"msw_harbour_hog_mnm": 3.9})


@pytest.mark.parametrize(
    ("factor", "title", "wave", "gamma_wv"), [(1.3, "whipping", 1.3, 1.05), (1.14, "at sea", 1, 1.2)]
)
def test_whipping_governs_above_a_factor_of_1_143(check, factor, title, wave, gamma_wv):
    result = check("s11a", WIDE | {"whipping_factor": factor})
    assert_case(intact_row(result, "hogging"), title, 8000, wave * WIDE_HOGGING, gamma_wv, 1.05 * 1.15, 0.93 * 26000)
    assert not any("whipping" in warning for warning in result.warnings)


def test_whipping_is_demanded_only_above_32_26_m(check):
    narrow = WIDE | {"name": "Panamax", "L": 280, "B": 32.26, "msw_hog_mnm": 3300, "mu_hog_mnm": 9900}
    narrow["mu_sag_mnm"] = 11000
    result = check("s11a", WIDE, narrow, narrow | {"name": "Given", "whipping_factor": 2})
    assert [("whipping", "hogging") in unchecked(result, name) for name in ("Cedar", "Panamax")] == [True, False]
    assert set(result.checks["load_case"]) == {"at sea"}
    assert "whipping_factor was not used where UR S11A demands no whipping. Concerns: Given." in result.warnings


def test_all_that_csr_demands_and_was_not_checked_is_listed(check):
    result = check("csr", TANKER | {"collision_ratio_sag": 0.85}, WIDE)
    assert unchecked(result, "Alder") == [
        ("case B", "sagging"),
        ("harbour case", "sagging"),
        ("residual strength (grounding)", "sagging"),
        ("harbour case", "hogging"),
        ("residual strength", "hogging"),
        ("minimum modulus and inertia", None),
        ("bending stress", None),
        ("shear strength", None),
        ("buckling", None),
        ("sections away from amidships", None),
    ]
    assert unchecked(result, "Cedar") == [("all checks (type not covered)", None)]
    assert (result.passes, result.to_dict()["not_checked"]) == (True, ["Cedar"])


def test_a_mode_that_was_not_checked_is_listed(check):
    assert unchecked(check("csr-ot", TANKER), "Alder")[:2] == [("hogging", None), ("case b", "sagging")]
    assert ("sagging", None) in unchecked(check("s11a", WIDE | {"mu_sag_mnm": ""}), "Cedar")


def test_every_output_names_it_beside_the_verdict(check, tmp_path):
    complete = TANKER | {"name": "Birch", "msw_full_load_mnm": 1200}
    complete |= {"msw_harbour_sag_mnm": 2700, "msw_harbour_hog_mnm": 3400}
    result = check("csr", TANKER, complete, WIDE | {"whipping_factor": 1.25})
    ran = hullcal("check", tmp_path / "ships.csv", "--rule", "csr", "--campaign", REFERENCE / "campaign.toml")
    book = openpyxl.load_workbook(calibrate.write_check(result, tmp_path))
    summary = "\n".join(str(cell.value) for cell in book["Summary"]["A"][:8])
    assert ran.status == 0
    for output in (ran.out.partition("2 of 2 checked ships pass")[2], summary, result._repr_html_()):
        assert "NOT checked for Alder: case B in sagging; harbour case in sagging and hogging; residual" in output
        assert "NOT checked for Birch: residual strength in sagging and hogging; minimum modulus" in output
    assert "case B was NOT checked in sagging, since the fleet gives no msw_full_load_mnm. Concerns: Alder." in ran.err
    assert ("Alder", "sagging", "case B", "the fleet gives no msw_full_load_mnm") in book["Not checked"].values
    fleet = {heading: values for heading, *values in zip(*list(book["Fleet"].values)[2:], strict=True)}
    assert [fleet[f"M_sw harbour, {mode} (MN·m)"][1] for mode in ("sagging", "hogging")] == [2700, 3400]
    assert fleet["Whipping factor"] == [None, None, 1.25]


def test_a_run_names_what_its_comparisons_leave_out(reference_results):
    folder = reference_results[1]
    summary = " ".join(str(cell.value) for cell in openpyxl.load_workbook(folder / "calibration.xlsx")["Summary"]["A"])
    for output in (summary, *((folder / name).read_text("utf-8") for name in ("results.json", "calibration.html"))):
        assert "CSR: case B, harbour case, residual strength, minimum modulus and inertia, bending stress" in output
        assert "CSR-OT 2006: case b, minimum" in output
        assert "UR S11A: whipping was NOT checked in the comparison, since the fleet gives no whipping_factor" in output
        assert "That rule may ask more than is shown. Concerns: Neo-Panamax." in output
