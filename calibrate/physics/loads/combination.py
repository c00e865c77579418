"""The factor ψ for which S + ψ W equals the yearly extreme of their sum, all at one fractile.

The still-water moment is constant over a voyage; each voyage has its own largest wave moment.
"""

import numpy as np
from scipy import special

from calibrate.reliability.arrays import Array, Indices, log_density
from calibrate.reliability.distributions import Distribution, Gumbel, Maximum

_NODES = np.linspace(-7, 7, 281)
_WEIGHTS = np.exp(log_density(_NODES)) * (_NODES[1] - _NODES[0])
_BLOCK = 5000


def turkstra(voyage: Distribution, voyages: Array, wave: Gumbel, fractile: float) -> Array:
    """The worse of two years: each load at its yearly extreme, with the other as on any one voyage. At most 1."""
    yearly, exceedance = Maximum(voyage, voyages), np.full(len(voyages), 1 - fractile)
    years = ((yearly, _of_one_voyage(wave, voyages)), (voyage, wave))
    alone = _at(yearly, fractile), _at(wave, fractile)
    return np.minimum(np.maximum(*(_matched(*year, exceedance, *alone) for year in years)), 1)


def ferry_borges_castanheta(voyage: Distribution, voyages: Array, wave: Gumbel, fractile: float) -> Array:
    """From F(m) = [∫ f_sw(y) F_w(m - y) dy]^voyages, with F_w the distribution of a voyage's largest wave."""
    exceedance = -np.expm1(np.log(fractile) / voyages)
    alone = _at(Maximum(voyage, voyages), fractile), _at(wave, fractile)
    return _matched(voyage, _of_one_voyage(wave, voyages), exceedance, *alone)


def _of_one_voyage(yearly: Gumbel, voyages: Array) -> Gumbel:
    return Gumbel(yearly.mode - yearly.scale * np.log(voyages), yearly.scale)


def _matched(
    still_water: Distribution, wave: Gumbel, exceedance: Array, yearly_still_water: Array, yearly_wave: Array
) -> Array:
    """The ψ for which the sum of the two loads passes `yearly_still_water` + ψ `yearly_wave` with this probability."""
    everything = np.arange(len(exceedance))
    totals = [
        _fractile_of_sum(still_water.take(rows), wave.take(rows), exceedance[rows])
        for rows in np.split(everything, everything[_BLOCK::_BLOCK])
    ]
    return np.asarray((np.concatenate(totals) - yearly_still_water) / yearly_wave)


def _fractile_of_sum(still_water: Distribution, wave: Gumbel, exceedance: Array) -> Array:
    from scipy.optimize.elementwise import find_root

    # On each still-water moment, the sum is a Gumbel variable with this mode.
    scale = np.broadcast_to(wave.scale, exceedance.shape)
    modes = np.broadcast_to(still_water.from_normal(_NODES[:, None])[0] + wave.mode, (len(_NODES), len(scale)))

    def excess(total: Array, rows: Indices) -> Array:
        rate = np.exp(np.minimum((modes[:, rows] - total) / scale[rows], 50))
        return np.asarray(np.log(_WEIGHTS @ -np.expm1(-rate) + 1e-300) - np.log(exceedance[rows]))

    bracket = modes[0] - 5 * scale, modes[-1] + 30 * scale
    return np.asarray(find_root(excess, bracket, args=(np.arange(len(scale)),), tolerances={"xrtol": 1e-10}).x)


def _at(distribution: Distribution, fractile: float) -> Array:
    return distribution.from_normal(special.ndtri(np.array([fractile])))[0]
