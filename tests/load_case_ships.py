"""Ships for the published rules' load cases, and the hand calculation of a row of a check."""

import pytest

# CSR's wave moments for 230 m by 40 m and Cb 0.83: C = 10.75 - 0.7^1.5, hogging 0.19 C L² B Cb.
HOGGING = 0.19e-3 * (10.75 - 0.7**1.5) * 230**2 * 40 * 0.83
SAGGING = HOGGING * 0.58 * 1.53 / 0.83
HULL = {"L": 230, "B": 40, "T": 14, "Cb": 0.83, "corroded_ratio": 0.9, "mu_sag_mnm": 9000, "mu_hog_mnm": 10000}
TANKER = {"name": "Alder", "type": "tanker", "msw_sag_mnm": 1900, "msw_hog_mnm": 2500} | HULL
WIDE_HOGGING = 9389.115
"""UR S11A's wave moment for this ship."""
WIDE = {"name": "Cedar", "type": "containership", "L": 350, "B": 51, "T": 15.5, "Cb": 0.68, "Cwp": 0.86, "fBow": 2}
WIDE |= {"msw_sag_mnm": 900, "msw_hog_mnm": 8000, "mu_sag_mnm": 27000, "mu_hog_mnm": 26000, "corroded_ratio": 0.93}


def write_fleet(folder, *ships):
    columns = list(dict.fromkeys(key for ship in ships for key in ship))
    rows = [columns, *([ship.get(key, "") for key in columns] for ship in ships)]
    (folder / "ships.csv").write_text("\n".join(",".join(map(str, row)) for row in rows), "utf-8")
    return folder / "ships.csv"


def intact_row(check, mode):
    return next(row for row in check.to_dict()["checks"] if (row["mode"], row["check"]) == (mode, "intact"))


def assert_case(row, title, still_water, wave, gamma_wv, gamma_r, capacity):
    required = gamma_r * (still_water + gamma_wv * wave)
    expected = [still_water, wave, required, required / capacity, capacity / gamma_r - gamma_wv * wave]
    assert row["load_case"] == title
    keys = "msw_mnm", "mwv_mnm", "required_mnm", "utilisation", "largest_msw_mnm"
    assert [row[key] for key in keys] == pytest.approx(expected)


def unchecked(check, ship):
    return [(row["what"], row["mode"]) for row in check.to_dict()["unchecked"] if row["ship"] == ship]
