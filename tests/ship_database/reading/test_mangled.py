"""No mangled file may end in a traceback. HULLCAL_MANGLED_FILES multiplies how many are tried."""

import io
import os
import zipfile
from collections import Counter

import pytest
from helpers import REFERENCE, hullcal, mangled, reference_campaign

import calibrate

SCALE = int(os.environ.get("HULLCAL_MANGLED_FILES", "1"))


def outcomes(path, count, job, mangle=mangled):
    clean, seen = path.read_bytes(), Counter()
    for seed in range(count * SCALE):
        path.write_bytes(mangle(clean, seed))
        try:
            job()
            seen["answered"] += 1
        except (calibrate.InputError, calibrate.SolveError):
            seen["refused"] += 1
        except Exception as error:
            raise AssertionError(f"seed {seed}: {path.read_bytes()[:3000]!r}") from error
    return set(seen)


def test_fleet(tmp_path):
    reference_campaign(tmp_path)
    rule, path = calibrate.load_rule("csr"), tmp_path / "fleet.csv"
    assert outcomes(path, 250, lambda: calibrate.check_ships(path, rule).to_dict()) == {"answered", "refused"}


def test_fleet_workbook(tmp_path):
    def mangle(content, seed):
        if seed % 4 == 0:
            return mangled(content, seed)
        packed = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed, "w") as new:
            for name in old.namelist():
                new.writestr(name, mangled(old.read(name), seed) if name.endswith("sheet1.xml") else old.read(name))
        return packed.getvalue()

    hullcal("init", tmp_path)
    seen = outcomes(tmp_path / "fleet.xlsx", 40, lambda: calibrate.load_campaign(tmp_path / "campaign.toml"), mangle)
    assert seen == {"answered", "refused"}


def test_campaign(tmp_path):
    path = reference_campaign(tmp_path)
    assert outcomes(path, 80, lambda: calibrate.run_campaign(calibrate.load_campaign(path)).to_dict()) == {
        "answered",
        "refused",
    }


@pytest.mark.parametrize("name", ["aframax_collision", "correlated_normals", "rp14"])
def test_problem(tmp_path, name):
    path = tmp_path / "problem.toml"
    path.write_bytes((REFERENCE / "problems" / f"{name}.toml").read_bytes())
    assert outcomes(path, 60, lambda: calibrate.analyse_problem(calibrate.load_problem(path)).to_dict()) == {
        "answered",
        "refused",
    }
