"""Rule moments and minima against values worked from the rules' formulas."""

from dataclasses import replace

import pytest

from rules import iacs
from rules.books.registry import BOOKS
from ship_database.findings import Findings, InputError
from ship_database.fleet.ship import Ship


def ship(length, breadth, block, **more):
    return Ship(
        name="A", type="tanker", length_m=length, breadth_m=breadth, block_coefficient=block, corroded_ratio=0.9, **more
    )


def wave_knm(book, candidate, mode):
    return 1000 * BOOKS[book].wave_moment(candidate, mode, Findings())


@pytest.mark.parametrize(
    ("dimensions", "expected"),
    [
        ((174.5, 27.4, 0.80), (1185007, 1286356, 1288695, 814692, 604353, 11.694, 61.22)),
        ((234, 42, 0.83), (3704253, 3953239, 3960426, 2441236, 1857303, 35.939, 252.29)),
        ((320, 58, 0.81), (9825961, 10604887, 10624169, 6659818, 4982369, 96.408, 925.52)),
    ],
)
def test_s11_and_csr(dimensions, expected):
    tanker = ship(*dimensions)
    moments = [
        wave_knm("s11", tanker, "hogging"),
        wave_knm("s11", tanker, "sagging"),
        wave_knm("csr", tanker, "sagging"),
    ]
    moments += [1000 * BOOKS["csr"].still_water_moment(tanker, mode, Findings()) for mode in ("hogging", "sagging")]
    assert moments == pytest.approx(expected[:5], abs=1)
    assert [iacs.minimum_modulus(*dimensions), iacs.minimum_inertia(*dimensions)] == pytest.approx(
        expected[5:], rel=1e-4
    )


@pytest.mark.parametrize(
    ("length", "breadth", "draught", "block", "waterplane", "flare", "hogging", "sagging"),
    [
        (230, 32.2, 10.8, 0.65, 0.82, 1.5, 1917127, 4247028),
        (350, 51, 15.5, 0.68, 0.86, 2.0, 9389115, 15406157),
        (390, 59, 16, 0.72, 0.89, 1.5, 14404539, 19193574),
    ],
)
def test_s11a(length, breadth, draught, block, waterplane, flare, hogging, sagging):
    box = ship(
        length, breadth, block, draught_m=draught, waterplane_coefficient=waterplane, bow_flare_coefficient=flare
    )
    assert [wave_knm("s11a", box, mode) for mode in ("hogging", "sagging")] == pytest.approx([hogging, sagging], abs=1)


def test_csr_ot_minimum_still_water():
    size = 10.75 * 320**2 * 58 / 1000
    minima = [
        BOOKS["csr-ot"].still_water_moment(ship(320, 58, 0.81), mode, Findings()) for mode in ("hogging", "sagging")
    ]
    assert minima == pytest.approx([0.01 * size * (11.97 - 1.9 * 0.81), 0.05185 * size * 1.51])


def test_wave_coefficient_falls_beyond_350_m():
    assert iacs.wave_coefficient(500) == pytest.approx(9.75)


@pytest.mark.parametrize(
    ("book", "candidate", "warning"),
    [
        ("s11", ship(80, 14, 0.8), "lengths in m from 90 to 500"),
        ("s11", ship(175, 25, 0.57), "below 0.6 as 0.6"),
        ("csr", ship(520, 80, 0.8), "lengths in m from 90 to 500"),
        ("s11a", ship(300, 30, 0.65, draught_m=12), "L/B from 5 to 9"),
        ("s11a", ship(300, 40, 0.65, draught_m=12), "waterplane_coefficient; it was estimated"),
        ("s11a", ship(300, 40, 0.65, draught_m=12), "bow_flare_coefficient; 1.5 was assumed"),
        ("csr", ship(230, 40, 0.83), "so the CSR minimum was taken"),
        ("csr", ship(230, 40, 0.83, msw_sag_mnm=1000), "below CSR's minimum"),
        ("s11", ship(300, 40, 0.65), "sets no minimum still-water moment"),
    ],
)
def test_ranges_and_estimates_are_warned_of(book, candidate, warning):
    findings = Findings()
    BOOKS[book].wave_moment(candidate, "sagging", findings)
    BOOKS[book].still_water_moment(candidate, "sagging", findings)
    assert any(warning in text and "Concerns: A" in text for text in findings.warnings)


def test_s11_says_that_it_leaves_out_containerships():
    findings = Findings()
    BOOKS["s11"].wave_moment(replace(ship(300, 40, 0.65), type="containership"), "hogging", findings)
    assert "leaves containerships to UR S11A" in findings.warnings[0]


def test_s11a_needs_a_draught():
    with pytest.raises(InputError, match="draught is empty"):
        wave_knm("s11a", ship(300, 40, 0.65), "hogging")


def test_published_checks():
    tanker = ship(234, 42, 0.83, msw_sag_mnm=2000, msw_hog_mnm=2600)

    def required(rule, candidate, mode):
        return BOOKS[rule].checks({})["intact"].requirement(candidate, "tanker", mode, Findings()).required

    assert required("csr", tanker, "sagging") == pytest.approx(1.1 * (2000 + 1.2 * 1.05 * 3960.426))
    assert required("csr", tanker, "hogging") == pytest.approx(1.1 * 1.1 * (2600 + 1.2 * 1.05 * 3704.253))
    assert required("csr-ot", tanker, "sagging") == pytest.approx(1.1 * (2000 + 1.2 * 3953.239))
    assert required("csr", replace(tanker, msw_full_load_mnm=1900), "sagging") == pytest.approx(
        1.1 * (1900 + 1.365 * 3960.426)
    )
    assert required("csr", replace(tanker, msw_full_load_mnm=900), "sagging") == required("csr", tanker, "sagging")
