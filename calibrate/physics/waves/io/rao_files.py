"""Transfer functions from other programs: HydroStar's .rao files, plain tables and matrices."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np

from calibrate.physics.waves.io.hydrostar import is_hydrostar, read_hydrostar
from calibrate.physics.waves.io.rao_matrix import is_rao_matrix, read_rao_matrix
from calibrate.physics.waves.io.rao_table import RaoPoint, read_rao_table
from calibrate.physics.waves.rao import KNOT, Rao
from ship_database.findings import Findings, InputError, listed
from ship_database.hulls.hull import GRAVITY, SEA_WATER
from ship_database.reading.files import Source

_FEWEST_FREQUENCIES, _MOST_FREQUENCIES = 5, 2000
_FEW_FREQUENCIES = 0.25
"""The step at the peak, as a share of its frequency, above which the peak is not resolved."""
_USUAL_PEAK_FACTOR = 6
"""Small enough to catch t·m for kN·m."""
_FAST = 30 * KNOT


def read_rao(path: Path, findings: Findings, head_sea: Literal[0, 180] | None = None) -> tuple[Rao, Source]:
    """`head_sea` is the heading that the file gives to head seas, 180 or 0. HydroStar's is always 180."""
    is_table = not is_hydrostar(path)
    if head_sea == 0 and not is_table:
        raise InputError(f"{path}: head_sea_deg is 0, but in HydroStar's files head sea is 180; leave it out.")
    read = (read_rao_matrix if is_rao_matrix(path) else read_rao_table) if is_table else read_hydrostar
    points, source = read(path, findings)
    rao = _gridded(path, points, 180 if head_sea == 0 else 0, findings)
    _check_units(path, rao, findings)
    _warn_of_swapped_ends(rao, findings)
    return replace(rao, is_head_sea_assumed=is_table and head_sea is None), source


def _gridded(path: Path, points: Sequence[RaoPoint], turn: float, findings: Findings) -> Rao:
    written = {point.heading for point in points}
    if len(written) > 2 and max(map(abs, written)) < 6.3:
        findings.error(f"{path}: the headings reach only {max(written):g}, as if in radians; expected degrees.")
    values: dict[tuple[float, float, float], RaoPoint] = {}
    for point in points:
        first = values.setdefault((point.speed, round(point.heading + turn, 2) % 360, point.frequency), point)
        # 0° and 360° may both be given, if they agree.
        is_same_direction = first.heading != point.heading and np.isclose(
            first.amplitude, point.amplitude, rtol=0.02, atol=1e-3
        )
        if first is not point and not is_same_direction:
            findings.error(
                f"{point.place}: {point.frequency:.4g} rad/s at {point.heading:g}° is already given, as "
                f"{first.heading:g}° in {first.place.removeprefix(f'{path}, ')}; expected one moment for each."
            )
    findings.raise_errors()
    speeds, headings, frequencies = (sorted({key[axis] for key in values}) for axis in range(3))
    if not _FEWEST_FREQUENCIES <= len(frequencies) <= _MOST_FREQUENCIES or len(headings) > 361:
        raise InputError(
            f"{path}: there are {len(frequencies)} frequencies and {len(headings)} headings; expected "
            f"{_FEWEST_FREQUENCIES} to {_MOST_FREQUENCIES} wave frequencies, the same at each of at most 361 headings."
        )
    for speed in speeds:
        for heading in headings:
            if absent := [f"{value:.4g}" for value in frequencies if (speed, heading, value) not in values]:
                findings.error(
                    f"{path}: at {(heading - turn) % 360:g}° and {speed / KNOT:.3g} kn there is no moment for "
                    f"{listed(absent)} rad/s; expected the same wave frequencies (not encounter frequencies) at "
                    "every heading and speed."
                )
        findings.raise_errors()
    amplitudes = np.array([values[key].amplitude for key in sorted(values)]).reshape(len(speeds), len(headings), -1)
    return Rao(np.array(speeds), np.array(headings), np.array(frequencies), amplitudes, path.name)


def _check_units(path: Path, rao: Rao, findings: Findings) -> None:
    lowest, highest = rao.frequencies[[0, -1]]
    if highest < 0.3 or lowest > 1.8:
        raise InputError(
            f"{path}: the frequencies run from {lowest:.3g} to {highest:.3g} rad/s, where the sea has little energy; "
            "expected about 0.2 to 2 rad/s at full scale. They may be in Hz, or be periods."
        )
    if rao.speeds[-1] > _FAST:
        findings.warn(
            f"{path.name}: the speed is {rao.speeds[-1]:.3g} m/s, or {rao.speeds[-1] / KNOT:.0f} kn. "
            "Check that knots were not given as m/s."
        )
    along = rao.amplitudes[0, np.abs(np.cos(np.radians(rao.headings))).argmax()]
    peak = int(along.argmax())
    if not 0 < peak < len(along) - 1:
        return
    frequency = rao.frequencies[peak]
    if (rao.frequencies[peak + 1] - rao.frequencies[peak - 1]) / 2 > _FEW_FREQUENCIES * frequency:
        findings.warn(f"{path.name}: the frequencies are too far apart to resolve the peak at {frequency:.3g} rad/s.")
    # The moment peaks in waves about as long as the ship, at roughly 0.02 ρ g B L², with B near L / 6.5.
    length = 2 * np.pi * GRAVITY / frequency**2
    ratio = along[peak] / (0.02e-3 * SEA_WATER * GRAVITY * length**3 / 6.5)
    if not 1 / _USUAL_PEAK_FACTOR < ratio < _USUAL_PEAK_FACTOR:
        findings.warn(
            f"{path.name}: the peak of {along[peak]:.4g} MN·m/m at {frequency:.3g} rad/s is {ratio:.2g} times what is "
            f"usual for a ship that responds most to waves {length:.0f} m long. Check the file's units."
        )


def _warn_of_swapped_ends(rao: Rao, findings: Findings) -> None:
    cosine, peaks = np.cos(np.radians(rao.headings)), rao.amplitudes[-1].max(axis=1)
    ahead, astern = peaks[cosine < -0.8], peaks[cosine > 0.8]
    if rao.speeds[-1] > 0 and ahead.size and astern.size and astern.max() > 1.1 * ahead.max():
        findings.warn(
            f"{rao.origin}: under way the moment is larger in following than in head seas, which is unusual. "
            "Check which heading is head sea (head_sea_deg)."
        )
