"""Every numeric column of check.xlsx, against the peers."""

import math
import tomllib

import pytest
from peers import fleet
from peers.cases import Member, cases_of, on_case
from peers.fleet import AFTER, MODES
from peers.redesign import INDEX, MOMENT, index_columns, scantling_tables, with_new_section
from workbook_columns import assert_columns, columns_of, near, read_tables

import calibrate

# CSR as docs/method.md and docs/damage.md give it: γ_sw, γ_wv, γ_R, and γ_wv beside the full-load moment.
INTACT = {"sagging": (1, 1.2 * 1.05, 1.1, 1.3 * 1.05), "hogging": (1, 1.2 * 1.05, 1.1 * 1.1, None)}
RESIDUAL = (1.1, 0.67, 1, None)


def check_row(ship, mode, accident):
    gamma_sw, gamma_wv, gamma_r, full_load_gamma_wv = RESIDUAL if accident else INTACT[mode]
    still_water, wave = ship.still_water(mode), ship.wave(mode)
    share = ship.left(mode, "corroded") * Member(ship, mode, accident).share
    capacity, required = ship[f"mu_{mode[:3]}_mnm"] * share, gamma_r * (gamma_sw * still_water + gamma_wv * wave)
    largest, full_load = (g and (capacity / gamma_r - g * wave) / gamma_sw for g in (gamma_wv, full_load_gamma_wv))
    if full_load_gamma_wv and (moment := ship["msw_full_load_mnm"]):
        required = max(required, gamma_r * (gamma_sw * moment + full_load_gamma_wv * wave))
        largest = full_load if moment > full_load else largest
    return {
        "Rule length (m)": ship["length_m"],
        "Utilisation": required / capacity,
        "M_sw (MN·m)": still_water,
        "M_wv (MN·m)": wave,
        "Capacity (MN·m)": capacity,
        "Required capacity (MN·m)": required,
        "Change needed": required / capacity - 1,
        "Change (MN·m)": pytest.approx(required - capacity, abs=MOMENT * capacity),
        "Required as built (MN·m)": math.ceil(required / share),
        "Largest M_sw to pass (MN·m)": math.floor(largest),
        "Largest full-load M_sw to pass (MN·m)": full_load and math.floor(full_load),
    }


def test_a_check_with_damage_and_scantlings(tmp_path):
    campaign = fleet.write_campaign(tmp_path, with_section=True, with_damage=True)
    rule = calibrate.load_rule("csr", campaign=campaign)
    path = calibrate.write_check(calibrate.check_ships(tmp_path / "fleet.csv", rule, scantlings=True), tmp_path / "out")
    section = tomllib.loads((path.parent / "check_sections" / "001.toml").read_text("utf-8"))

    ships = fleet.ships_with_section()
    tankers = {name: ship for name, ship in ships.items() if ship["type"] == "tanker"}
    new_box = ships["Box"].built_as(section)
    checks = {
        (name, mode, accident): check_row(ship, mode, accident)
        for name, ship in tankers.items()
        for mode in MODES
        for accident in (None, *AFTER)
    }
    tightest = sorted(checks.values(), key=lambda row: -row["Utilisation"])[:10]
    on_summary = ("Utilisation", "Change needed", "Required as built (MN·m)")
    symbols = ("γ_sw", "γ_wv", "γ_R", "γ_wv with full-load M_sw")
    clauses = [dict(zip(symbols, clause, strict=True)) for clause in INTACT.values()]
    clauses += [dict(zip(("γ_SD", "γ_WD", "γ_RD"), RESIDUAL[:3], strict=True))] * 2

    def indices(cases):
        def redesigned(case):
            utilisation = max(row["Utilisation"] for key, row in checks.items() if key[:2] == case.key[:2])
            return case.beta(utilisation * case.existing())

        return {
            **index_columns(cases, lambda case: case.existing(), "β as it is"),
            "β redesigned": near(on_case(cases, redesigned), INDEX),
            "β with new scantlings": with_new_section(cases, new_box),
        }

    expected = {
        "Summary": columns_of([{key: row[key] for key in on_summary} for row in tightest], MOMENT),
        "Summary: The rule": columns_of(clauses),
        "Check": columns_of(list(checks.values()), MOMENT, MOMENT),
        "Reliability": indices(cases_of(tankers, every_state=True)),
        "Damaged": indices(cases_of(tankers, damaged=True)),
        "Fleet": fleet.fleet_columns(ships, MOMENT),
        **scantling_tables(new_box, section, {m: checks["Box", m, None]["Required capacity (MN·m)"] for m in MODES}),
    }
    assert_columns(read_tables(path), expected)
