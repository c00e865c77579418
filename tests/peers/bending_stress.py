"""CSR's bending stress in any section, from a plain sum over small fibres of the net steel."""

import cmath

import numpy as np

MATERIAL_FACTOR = {235: 1.0, 315: 0.78, 355: 0.72, 390: 0.68}


def fibres(section):
    """Position as y + iz in m, area in m² and yield stress, with half of each corrosion addition taken off."""
    for plate in section.plates:
        start, end, shares = complex(*plate.start), complex(*plate.end), np.linspace(0, 1, 401)
        points = start + shares * (end - start)
        if plate.centre:
            centre = complex(*plate.centre)
            points = centre + (start - centre) * np.exp(1j * shares * cmath.phase((end - centre) / (start - centre)))
        area = np.abs(np.diff(points)) * (plate.thickness_mm - plate.corrosion_mm / 2) / 1000
        yield (points[1:] + points[:-1]) / 2, area * copies(section, start, end), plate.yield_mpa
    for run in section.stiffeners:
        profile, towards, lost = run.profile.built_up(), complex(*run.towards), run.corrosion_mm / 2
        heights = profile.web_height / 1000 * np.append(np.linspace(0.05, 0.95, 10), 1)
        web = profile.web_height * (profile.web_thickness - lost) / 10
        area = np.array([web] * 10 + [profile.flange_width * (profile.flange_thickness - lost)]) / 1e6
        for foot in np.linspace(complex(*run.start), complex(*run.end), run.count):
            points = foot + heights * towards / abs(towards)
            yield points, area * copies(section, foot, points[-1]), run.yield_mpa


def copies(section, *ends):
    return 2 if section.symmetric and any(abs(end.real) > 1e-6 for end in ends) else 1


def stress_times_k(section, moment_mnm, depth_m):
    """The largest in MPa, between the keel and the deck at side."""
    parts = list(fibres(section))
    height, area = np.concatenate([part[0].imag for part in parts]), np.concatenate([part[1] for part in parts])
    axis = area @ height / area.sum()
    inertia = area @ (height - axis) ** 2
    levers = (
        np.abs(np.minimum(points.imag, depth_m) - axis).max() * MATERIAL_FACTOR[grade] for points, _, grade in parts
    )
    return moment_mnm * max(levers) / inertia


def total_at_sea(ship, f_beta=1.05):
    """The larger of sagging and hogging in MNm, with the wave moments of CSR Pt 1, Ch 4, Sec 4, to 350 m."""
    length, block = ship.length_m, ship.block_coefficient
    hogging = 0.19e-3 * (10.75 - max(3 - length / 100, 0) ** 1.5) * length**2 * ship.breadth_m * block
    sagging = 0.58 * (block + 0.7) / block * hogging
    return max(ship.msw_sag_mnm + f_beta * sagging, ship.msw_hog_mnm + f_beta * hogging)
