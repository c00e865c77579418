"""The response in each sea state, at each heading and speed."""

from dataclasses import dataclass

import numpy as np

from calibrate.physics.waves.rao import KNOT, Rao, interpolation_matrix
from calibrate.physics.waves.scatter import ScatterDiagram
from calibrate.physics.waves.sea import Sea, SpeedShare
from calibrate.physics.waves.spectra import spreading_weights, unit_spectra
from calibrate.reliability.arrays import Array
from ship_database.findings import Findings, InputError
from ship_database.hulls.hull import GRAVITY

_DIRECTIONS = np.arange(0.0, 360, 5)
_FREQUENCY_POINTS = 300
_BEYOND_POINTS = 40
_WIDE_GAP, _WIDEST_GAP = 30.5, 60.5
"""Between the headings of a transfer function, in degrees."""
_SAME_SPEED = 0.05 * KNOT


@dataclass(frozen=True, eq=False)
class ShortTerm:
    """Arrays are (speed, height, period, heading)."""

    speeds: Array
    headings: Array
    variance: Array
    """Of the moment, in (MNm)²."""
    cycle_rate: Array
    """Cycles a second, times the share of the time that is spent so."""
    missed_variance: Array
    """An estimate of what lies beyond the transfer function's frequencies."""


def short_term(rao: Rao, scatter: ScatterDiagram, sea: Sea, findings: Findings) -> ShortTerm:
    """The square of the amplitude is interpolated linearly, which keeps the integral over a coarse grid."""
    headings, heading_shares = _heading_profile(sea)
    power = sea.spreading_power
    directions = headings if power is None else _DIRECTIONS
    spreading = np.eye(len(headings)) if power is None else spreading_weights(headings, directions, power)
    heights, periods = np.array(scatter.hs_m), np.array(scatter.periods_s)
    speeds, speed_shares, amplitudes = _speed_profile(rao, sea, heights, findings)
    if rao.is_head_sea_assumed and (speeds.any() or sea.headings):
        findings.warn(f"{rao.origin}: 180° was taken as head sea, and the result depends on it. Set head_sea_deg.")
    known, squares = _around_the_circle(rao.headings, amplitudes**2)
    _check_headings(rao, known, directions[spreading.max(axis=0) > 1e-6], findings)
    squares = interpolation_matrix(directions, known, period=360) @ squares

    def integral(values: Array, frequencies: Array) -> Array:
        spectra = unit_spectra(frequencies, periods, scatter.period, sea.peak_enhancement)
        steps = np.gradient(frequencies)
        steps[[0, -1]] /= 2
        return np.asarray((spreading @ (values @ (spectra * steps).T)).swapaxes(1, 2)[:, None])

    lowest, highest = rao.frequencies[[0, -1]]
    frequencies = np.union1d(np.geomspace(lowest, highest, _FREQUENCY_POINTS), rao.frequencies)
    squares = squares @ interpolation_matrix(frequencies, rao.frequencies).T
    drift = np.multiply.outer(np.outer(speeds, np.cos(np.radians(directions))), frequencies**2 / GRAVITY)
    variance, slope_variance = (
        integral(squares, frequencies),
        integral(squares * (frequencies - drift) ** 2, frequencies),
    )
    rate = np.sqrt(slope_variance / np.maximum(variance, 1e-300)) / (2 * np.pi)

    # Beyond either end, the moment is supposed to fall off as ω² towards long waves and as 1/ω towards short ones.
    below, above = np.linspace(0.2, 1, _BEYOND_POINTS), np.geomspace(1, 20, _BEYOND_POINTS)
    missed = integral(squares[..., :1] * below**4, lowest * below) + integral(
        squares[..., -1:] / above**2, highest * above
    )
    shares = speed_shares[..., None, None] * scatter.probabilities[..., None] * heading_shares
    scale = heights[:, None, None] ** 2
    return ShortTerm(speeds, headings, scale * variance, shares * rate, scale * missed)


def _heading_profile(sea: Sea) -> tuple[Array, Array]:
    if sea.headings is None:
        headings = _DIRECTIONS if sea.spreading_power is None else _DIRECTIONS[::3]
        return headings, np.full(len(headings), 1 / len(headings))
    shares = np.array([heading.share for heading in sea.headings])
    return np.array([heading.degrees % 360 for heading in sea.headings]), shares / shares.sum()


def _speed_profile(rao: Rao, sea: Sea, heights: Array, findings: Findings) -> tuple[Array, Array, Array]:
    """The speeds, their shares as (speed, height), and the amplitudes at them."""
    only_speed = rao.speeds[0] / KNOT if len(rao.speeds) == 1 else 0.0
    profile = sea.speeds or (SpeedShare.model_construct(knots=only_speed, share=1.0),)
    wanted = np.array([speed.knots * KNOT for speed in profile])
    available = ", ".join(f"{speed / KNOT:.4g}" for speed in rao.speeds)
    distances = np.abs(wanted[:, None] - rao.speeds)
    if missing := [f"{speed / KNOT:g}" for speed in wanted[distances.min(axis=1) > _SAME_SPEED]]:
        raise InputError(
            f"{rao.origin}: there is no transfer function for {', '.join(missing)} kn, only for {available} kn; "
            "expected waves.speeds to name some of those."
        )
    if sea.speeds is None and rao.speeds.any():
        findings.warn(f"{rao.origin} is for {available} kn; {only_speed:.4g} kn was used in every sea state.")
    shares = np.array([speed.share * (heights <= (speed.up_to_hs_m or np.inf)) for speed in profile])
    nearest = distances.argmin(axis=1)
    return rao.speeds[nearest], shares / shares.sum(axis=0), rao.amplitudes[nearest]


def _around_the_circle(headings: Array, values: Array) -> tuple[Array, Array]:
    """Where headings are lacking, those of the other side stand in: port and starboard are alike."""
    mirrored = -headings % 360
    gaps = _gaps_at(mirrored, headings)
    lacking = gaps > 1.5 * np.median(np.diff(headings, append=headings[0] + 360))
    if (headings <= 180).all() or ((headings >= 180) | (headings == 0)).all():
        lacking = gaps > 0
    return np.append(headings, mirrored[lacking]), np.concatenate([values, values[:, lacking]], axis=1)


def _gaps_at(directions: Array, known: Array) -> Array:
    """The angle between the known headings on either side of each direction; 0 on one of them."""
    ahead = (known - directions[:, None]).round(6) % 360
    return np.asarray(ahead.min(axis=1) + (-ahead % 360).min(axis=1))


def _check_headings(rao: Rao, known: Array, used: Array, findings: Findings) -> None:
    gaps = _gaps_at(used, known)
    found = f"waves come from {used[gaps.argmax()]:g}°, where the headings given are {gaps.max():g}° apart"
    if gaps.max() > _WIDEST_GAP:
        raise InputError(f"{rao.origin}: {found}; expected headings from 0° to 180°, best in steps of 30° or less.")
    if gaps.max() > _WIDE_GAP:
        findings.warn(f"{rao.origin}: {found}. The result may be off by several percent; use steps of 30° or less.")
