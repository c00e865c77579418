"""Shama, Leheta, Abdel Nasser and Zayed (2002): two corroding plates of a double-hull tanker."""

from collections.abc import Iterator
from typing import Any

from calibrate.jobs.life.plate_life import PlateFile, plate_indices
from calibrate.validation.rows import RECOMPUTED, Row
from calibrate.validation.solving import by_cov

SOURCE = "Shama and others 2002"


def _case(thickness: float, yield_stress: float, rate: float, rate_cov: float, **load: Any) -> dict[str, Any]:
    plate = {
        "length_m": 3.5052,
        "width_m": 0.762,
        "thickness_mm": by_cov("normal", thickness, 0.05),
        "yield_mpa": by_cov("normal", yield_stress, 0.1),
        "modulus_mpa": by_cov("lognormal", 207_000, 0.03),
    }
    corrosion = {"model": "linear", "rate_mm_per_year": by_cov("weibull", rate, rate_cov), "coating_life_years": 5}
    return {"kind": "plate", "plate": plate, "corrosion": corrosion, **load}


def rows() -> Iterator[Row]:
    stresses = {"still_water_mpa": by_cov("normal", 61.211963, 0.4), "wave_mpa": by_cov("gumbel", 129.61293, 0.093)}
    pressures = {"still_water_kpa": by_cov("normal", 137.922, 0.12), "wave_kpa": by_cov("gumbel", 28.5448, 0.07)}
    for name, case, formula, expected in (
        (
            "case I",
            _case(19.05, 315, 0.1, 0.3, compression=stresses),
            "Faulkner's formula",
            (2.424, 2.332, 2.118, 1.995),
        ),
        (
            "case II",
            _case(14.29, 235, 0.2, 0.2, pressure=pressures),
            "no permanent set",
            (1.877, 1.008, -0.682, -1.348),
        ),
    ):
        beta = plate_indices(PlateFile.model_validate(case))["beta_conditional"]
        for age, value in zip((0, 10, 20, 25), expected, strict=True):
            note = f" The paper has only figures. With {formula}, and a coating life of 5 years." if age == 0 else ""
            yield Row(SOURCE, f"{name}: reliability index at {age} years", value, beta[age], 0.003, RECOMPUTED + note)
