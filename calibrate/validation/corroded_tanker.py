"""Woloszyk and Garbatov (2019): the loads and the indices of their corroding 108 m tanker."""

from collections.abc import Iterator, Mapping

import numpy as np

from calibrate.model.lifetime import solved_indices
from calibrate.physics.degradation.similarity import ScaleModel
from calibrate.physics.limit_states import hull_girder
from calibrate.physics.loads.extremes import SECONDS_A_YEAR, weibull_scale, yearly_wave
from calibrate.physics.loads.still_water import TANKER_MOMENT
from calibrate.reliability.arrays import Array, Value
from calibrate.reliability.distributions import Distribution, Gumbel, Normal
from calibrate.reliability.problems import Problems
from calibrate.reliability.systems import summed_index
from calibrate.validation.rows import Row
from calibrate.validation.rule_moments import SOURCE, TANKER
from rules.books.registry import BOOKS
from ship_database.findings import Findings

_CONDITIONS = ("full load", "partial load", "ballast")
_DEADWEIGHTS = (0.82, 0.61, 0.41)
_STILL_WATER = np.array([(17908, 24093), (52512, 26387), (85468, 28572)])
_WAVE = np.array([(341542, 9246), (303302, 9378), (341542, 9246)])
"""Its tables 2 and 3, in kNm."""

# By age: the back-figured capacity in MNm, and the printed indices of the three conditions and of their sum.
_TESTS = {
    0: (742.4, (5.201, 5.268, 4.315, 4.31)),
    8: (674.3, (4.644, 4.714, 3.715, 3.71)),
    37.3: (577.6, (3.682, 3.756, 2.700, 2.68)),
}
_FINITE_ELEMENTS = {
    0: (959.4, (5.639, 5.682, 4.788, 4.784)),
    8: (790.5, (4.595, 4.653, 3.675, 3.667)),
    37.3: (614.2, (3.125, 3.199, 2.137, 2.100)),
}


def rows() -> Iterator[Row]:
    model = ScaleModel(length_scale=20, thickness_scale=3, thickness_mm=1)
    yield Row(SOURCE, "equation 8: scale of forces", 60, model.force_scale, 1e-9)
    yield Row(SOURCE, "equation 9: scale of moments", 1200, model.moment_scale, 1e-9)
    yield from _loads()
    yield from _indices("table 4", _TESTS, 0.0208, 1.0, 0.02)
    yield from _indices("table 5", _FINITE_ELEMENTS, 0.0363, Normal(0.893, 0.052), 0.06)


def _loads() -> Iterator[Row]:
    rule = 1000 * BOOKS["csr"].still_water_moment(TANKER, "hogging", Findings())
    for condition, deadweight, printed in zip(_CONDITIONS, _DEADWEIGHTS, _STILL_WATER.tolist(), strict=True):
        shares = TANKER_MOMENT.shares(TANKER.length_m, deadweight)
        for name, value, share in zip(("mean", "std"), printed, shares, strict=True):
            yield Row(SOURCE, f"table 2: still water in {condition}, {name} (kN·m)", value, rule * share, 1)

    shape, moment = np.array([1.162]), 1000 * BOOKS["csr"].wave_moment(TANKER, "hogging", Findings())
    wave = yearly_wave(weibull_scale(np.array([moment]), shape), shape, np.array([0.4 * SECONDS_A_YEAR / 8]))
    note = (
        "Equation 28 has the exponent h for 1/h, so the printed yearly moment exceeds the 1e-8 one. "
        "h = 1.162 is back-figured. The indices below take table 3 as printed."
    )
    # 246686 (ln 1576800 / ln 1e8)^(1/1.162)
    yield Row(SOURCE, "table 3: yearly wave moment, mode (kN·m)", 341542, np.asarray(wave.mode).item(), 1, note, 198036)


def _margin(*, bias: Array, capacity: Array, **inputs: Array) -> Array:
    return hull_girder.margin(capacity=bias * capacity, **inputs)


def _indices(
    table: str,
    printed: Mapping[float, tuple[float, tuple[float, ...]]],
    cov: float,
    bias: Distribution | float,
    tolerance: float,
) -> Iterator[Row]:
    capacity = np.repeat([entry[0] for entry in printed.values()], len(_CONDITIONS))
    still_water, wave = (np.tile(loads / 1000, (len(printed), 1)).T for loads in (_STILL_WATER, _WAVE))
    inputs: dict[str, Distribution | Value] = {
        "bias": bias,
        "capacity": Normal(capacity, cov * capacity),
        "x_u": Normal(1.1, 0.1),
        "x_sw": Normal(1.0, 0.1),
        "still_water": Normal(*still_water),
        "psi": 1.0,
        "x_w": Normal(1.0, 0.1),
        "x_nl": 1.0,
        "wave": Gumbel(*wave),
    }
    beta = solved_indices(Problems.of(_margin, inputs, len(capacity)), "form", "the tanker")
    totals = summed_index(beta, np.arange(len(beta)) // len(_CONDITIONS))[0]
    for (age, (fitted, indices)), parts, total in zip(
        printed.items(), beta.reshape(len(printed), -1), totals, strict=True
    ):
        note = (
            f"The capacity is only in a figure: {fitted} MN·m is back-figured from this index, so only full and "
            "partial load test anything. x_s is left out in hogging."
        )
        for name, value, computed in zip((*_CONDITIONS, "all conditions"), indices, (*parts, total), strict=True):
            yield Row(
                SOURCE,
                f"{table}: reliability index at {age:g} years, {name}",
                value,
                computed,
                tolerance,
                note if name == "ballast" else "",
            )
