"""The random variables of the hull-girder limit state, for a table of loads."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from calibrate.model.settings import ModelSettings
from calibrate.physics.loads.combination import ferry_borges_castanheta, turkstra
from calibrate.physics.loads.extremes import weibull_scale, yearly_still_water, yearly_wave
from calibrate.reliability.arrays import Array, Value
from calibrate.reliability.distributions import Distribution, Either, Maximum, Normal, Rescaled, TruncatedNormal
from calibrate.reliability.variables import Variable

_COMBINATIONS = {"turkstra": turkstra, "ferry_borges": ferry_borges_castanheta}


def hull_girder_inputs(loads: pd.DataFrame, model: ModelSettings) -> dict[str, Distribution | Value]:
    """Everything but the capacity, with one entry for each row of `loads`."""

    def column(name: str) -> Array:
        return loads[name].to_numpy(dtype=float)

    mean, std, voyages, shape = map(column, ("voyage_mean_mnm", "voyage_std_mnm", "voyages", "wave_shape"))
    voyage: Distribution = Normal(mean, std)
    still_water = yearly_still_water(mean, std, voyages, exact=model.still_water.extreme == "exact")
    if cut := model.still_water.truncate_at:
        voyage = TruncatedNormal(mean, np.maximum(std, 1e-6 * column("mwv_mnm")), -np.inf, cut * column("msw_mnm"))
        still_water = Maximum(voyage, voyages)
    wave = yearly_wave(weibull_scale(column("wave_1e8_mnm"), shape), shape, column("cycles"))
    psi = column("psi").copy()
    for name, combine in _COMBINATIONS.items():
        if (rows := np.flatnonzero(loads["psi_source"] == name)).size:
            psi[rows] = combine(voyage.take(rows), voyages[rows], wave.take(rows), model.still_water.psi_fractile)

    inputs: dict[str, Distribution | Value] = {
        "x_u": model.uncertainty.capacity.to_distribution(),
        "x_sw": model.uncertainty.still_water.to_distribution(),
        "still_water": still_water,
        "x_w": model.uncertainty.wave.to_distribution(),
        "x_nl": model.uncertainty.nonlinear.to_distribution(),
        "wave": wave,
        "psi": psi,
    }
    for term, unit in (("slamming", 1.0), ("thermal", column("mwv_mnm"))):
        if given := {name: variable for name, kind in model.types.items() if (variable := getattr(kind, term))}:
            inputs[term] = Rescaled(by_label(loads["type"], given), 0.0, unit)
    return inputs


def by_label(labels: "pd.Series[str]", variables: Mapping[str, Variable]) -> Distribution:
    """For each problem the variable of its label, or zero where that has none."""
    combined: Distribution = Normal(0.0, 0.0)
    for label, variable in variables.items():
        own = variable.to_distribution()
        combined = Either(
            (labels == label).to_numpy(), own if isinstance(own, Distribution) else Normal(own, 0.0), combined
        )
    return combined
