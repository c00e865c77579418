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
    """The worse of two years: each load at its yearly extreme, with the other as on any one voyage."""
    still_water, yearly_wave = _at(Maximum(voyage, voyages), fractile), _at(wave, fractile)
    any_voyage = _at(voyage, fractile)
    total = np.maximum(still_water + yearly_wave - wave.scale * np.log(voyages), any_voyage + yearly_wave)
    return np.minimum((total - still_water) / yearly_wave, 1)


def ferry_borges_castanheta(voyage: Distribution, voyages: Array, wave: Gumbel, fractile: float) -> Array:
    """From F(m) = [∫ f_sw(y) F_w(m - y) dy]^voyages, with F_w the distribution of a voyage's largest wave."""
    everything = np.arange(len(voyages))
    blocks = np.split(everything, everything[_BLOCK::_BLOCK])
    return np.concatenate(
        [_by_convolution(voyage.take(rows), voyages[rows], wave.take(rows), fractile) for rows in blocks]
    )


def _by_convolution(voyage: Distribution, voyages: Array, wave: Gumbel, fractile: float) -> Array:
    from scipy.optimize.elementwise import find_root

    still_water, yearly_wave = _at(Maximum(voyage, voyages), fractile), _at(wave, fractile)
    # One voyage's wave is exceeded at exp(-x) a voyage, with x = (m - offset) / scale.
    offset = voyage.from_normal(_NODES[:, None])[0] + wave.mode - wave.scale * np.log(voyages)
    scale = np.broadcast_to(wave.scale, voyages.shape)
    wanted = np.log(-np.expm1(np.log(fractile) / voyages))

    def excess(psi: Array, rows: Indices) -> Array:
        total = still_water[rows] + psi * yearly_wave[rows]
        rate = np.exp(np.minimum((offset[:, rows] - total) / scale[rows], 50))
        return np.asarray(np.log(_WEIGHTS @ -np.expm1(-rate) + 1e-300) - wanted[rows])

    return np.asarray(find_root(excess, (-1.0, 3.0), args=(np.arange(len(voyages)),), tolerances={"xatol": 1e-9}).x)


def _at(distribution: Distribution, fractile: float) -> Array:
    return distribution.from_normal(special.ndtri(np.array([fractile])))[0]
