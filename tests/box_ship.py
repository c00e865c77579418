"""One small ship with the reference box as its section, and what its files should give, worked out from the manual.

Only the collapse of a section is taken from hullcal. Distributions are functions of a standard normal value.
"""

import math
import tomllib
from dataclasses import replace
from functools import cache

import numpy as np
import tomli_w
from helpers import REFERENCE
from scipy import special

from calibrate.physics.structure.capacity import capacities
from ship_database.sections.reader import read_section

LENGTH, BREADTH, DRAUGHT, BLOCK = 130, 16, 8, 0.86
STILL_WATER = {"sagging": 150, "hogging": 200}
CAPACITY = {"sagging": 800, "hogging": 900}
CORRODED_RATIO, RESIDUAL_RATIO = 0.9, 0.8
ADDITION_MM = 2
AREA, AXIS, INERTIA, DEPTH = 0.9588, 5.654, 25.12, 12
"""As the section's file states them, in m."""

CONDITION = {"name": "laden", "time_fraction": 0.8, "voyages_per_year": 30, "still_water": {"mean": 0.6, "std": 0.15}}
CAMPAIGN = {
    "fleet": "typed.csv",
    "types": {"tanker": {"modes": ["hogging"], "targets": {"as_built": 1e-4}, "conditions": [CONDITION]}},
}
LINEAR = {"model": "linear", "coating_life_years": 5, "rate_mm_per_year": 0.1}
EXPONENTIAL = {"model": "exponential", "coating_life_years": 5, "depth_mm": 3, "transition_years": 10}
PAIK = {"model": "paik", "coating_life_years": 5}
_PAIK_RATES = {"deck": (0.0581, 0.0716, 0.0588), "bottom": (0.0597, 0.1367, 0.1127), "side": (0.0622, 0.1413, 0.0882)}
_DEFAULT_UNCERTAINTIES = {
    "capacity": {"distribution": "lognormal", "mean": 1.1, "cov": 0.12},
    "still_water": {"distribution": "normal", "mean": 1, "cov": 0.05},
    "wave": {"distribution": "normal", "mean": 1, "cov": 0.1},
    "nonlinear": {"distribution": "normal", "mean": 1, "cov": 0.15},
}
_FLOODING = {
    ("collision", "damaged"): (0.03453, 0.76, 0.55),
    ("collision", "intact"): (0, 0.88, 0.45),
    ("grounding", "damaged"): (0.0416, 0.58, 0.85),
}


def write_fleets(folder):
    """The ship with typed capacities, with its section, with a double side, and under other names of its type."""
    section = tomllib.loads((REFERENCE / "box_section.toml").read_text("utf-8"))
    for member in section["plates"] + section["stiffeners"]:
        member["corrosion_mm"] = ADDITION_MM
    inner = [section["plates"][-1] | {"part": "inner side", "from": [y, 0], "to": [y, DEPTH]} for y in (-6.5, 6.5)]
    for name, plates in (("box", section["plates"]), ("double_side", section["plates"] + inner)):
        (folder / f"{name}.toml").write_text(tomli_w.dumps(section | {"plates": plates}), "utf-8")

    ship = {"name": "Box", "type": "tanker", "length_m": LENGTH, "breadth_m": BREADTH, "draught_m": DRAUGHT}
    ship |= {"block_coefficient": BLOCK, "bow_flare_coefficient": 0.1}
    ship |= {"msw_sag_mnm": STILL_WATER["sagging"], "msw_hog_mnm": STILL_WATER["hogging"]}
    typed = ship | {"mu_sag_mnm": CAPACITY["sagging"], "mu_hog_mnm": CAPACITY["hogging"]}
    typed["corroded_ratio"] = CORRODED_RATIO
    typed |= {f"{kind}_ratio_{mode}": RESIDUAL_RATIO for kind in ("collision", "grounding") for mode in ("sag", "hog")}
    fleets = {
        "typed": [typed],
        "section": [ship | {"section": "box.toml"}],
        "double_side": [ship | {"section": "double_side.toml"}],
        "containership": [ship | {"type": "containership", "section": "box.toml"}],
        "two_types": [typed, typed | {"name": "Lighter", "type": "barge", "mu_hog_mnm": 1000}],
    }
    for name, rows in fleets.items():
        lines = [rows[0], *(map(str, row.values()) for row in rows)]
        (folder / f"{name}.csv").write_text("\n".join(map(",".join, lines)), "utf-8")
    return folder


def normal(mean, std):
    return {"distribution": "normal", "mean": mean, "std": std}


def lognormal(mean, cov):
    return {"distribution": "lognormal", "mean": mean, "cov": cov}


def variable(written):
    """A number, or a normal, lognormal or exponential variable as a file gives it."""
    if not isinstance(written, dict):
        return lambda u: written
    mean = written["mean"]
    if written["distribution"] == "exponential":
        return lambda u: -mean * special.log_ndtr(-u)
    std = written.get("std") or mean * written["cov"]
    if written["distribution"] == "normal":
        return lambda u: mean + std * u
    variance = math.log1p((std / mean) ** 2)
    return lambda u: mean * math.exp(variance**0.5 * u - variance / 2)


def form_index(margin, variables):
    """By Hasofer, Lind, Rackwitz and Fiessler's iteration."""

    def at(u):
        return margin(*(value_at(each) for value_at, each in zip(variables, u, strict=True)))

    u = np.zeros(len(variables))
    for _ in range(200):
        slope = np.array([at(u + step) - at(u - step) for step in 1e-4 * np.eye(len(u))]) / 2e-4
        beta = (at(u) - slope @ u) / np.linalg.norm(slope)
        u, last = -beta * slope / np.linalg.norm(slope), u
        if np.abs(u - last).max() < 1e-4:
            return beta
    raise AssertionError("the peer's FORM did not converge")


def _gumbel(mode, scale):
    return lambda u: mode - scale * math.log(-special.log_ndtr(u))


def s11_wave_moment(mode, length=LENGTH, breadth=BREADTH, block=BLOCK):
    size = (10.75 - (3 - length / 100) ** 1.5) * length**2 * breadth / 1e6
    return 190 * size * block if mode == "hogging" else 110 * size * (block + 0.7)


def s11a_wave_moment(mode, draught=DRAUGHT, waterplane=BLOCK**0.5, bow_flare=0.1):
    wave = 1 - 1.5 * (1 - (LENGTH / (315 * waterplane**-1.3)) ** 0.5) ** 2.2
    linear = 1.5 * 0.85 * LENGTH**3 * wave * waterplane * (BREADTH / LENGTH) ** 0.8 / 1000
    if mode == "hogging":
        return linear * min(0.3 * BLOCK / waterplane * draught**0.5, 1.1)
    return linear * max(4.5 * (1 + 0.2 * bow_flare) / (waterplane * BLOCK**0.5 * LENGTH**0.3), 1)


def _yearly_still_water(given, mode):
    shares = given("types.*.conditions.*.still_water")
    if shares.get("model") == "tanker":
        mean = (114.7 - 105.6 * shares["deadweight"] - 0.154 * LENGTH) / 100
        std = (17.4 - 7 * shares["deadweight"] + 0.035 * LENGTH) / 100
    else:
        mean, std = shares["mean"], shares["std"]
    permissible = STILL_WATER["sagging" if shares.get("mean", 0) < 0 else "hogging"]
    mean, std = permissible * (mean if mode == "hogging" else -mean), permissible * std
    voyages = given("types.*.conditions.*.voyages_per_year")
    if given("still_water.extreme") == "exact":
        kept = special.ndtr((given("still_water.truncate_at", np.inf) * STILL_WATER[mode] - mean) / std)
        return lambda u: mean + std * special.ndtri(kept * special.ndtr(u) ** (1 / voyages))
    level = -special.ndtri(1 / voyages)
    return _gumbel(mean + std * level, std * (2 * np.pi) ** 0.5 * math.exp(level**2 / 2) / voyages)


def index(given, capacity=None, mode=None, cycle=None, damaged=False):
    """A campaign's FORM index in its first condition; by default in its first mode, as typed and as built.

    `cycle` is a wave cycle's moment at 1e-8, Weibull shape and period, where the loads are calculated.
    """
    mode = mode or given("types.*.modes.*")
    capacity = capacity or CAPACITY[mode]
    rule_wave = s11a_wave_moment(mode) if given("types.*.loads") == "s11a" else s11_wave_moment(mode)
    by_rule = given("waves.bias", 1.1) * rule_wave, given("waves.shape", 1), given("waves.period_s", 8)
    top, shape, period = cycle or by_rule
    log_cycles = math.log(given("types.*.conditions.*.time_fraction") * 365 * 86_400 / period)
    likeliest = top * (log_cycles / math.log(1e8)) ** (1 / shape)
    psi, loss, k_us = given("types.*.conditions.*.psi", 1), 0, 1
    if damaged:
        state = given("damage.states.*")
        mean_loss, *flooding = _FLOODING[state["accident"], state.get("area", "damaged")]
        loss = state.get("loss", {"distribution": "exponential", "mean": mean_loss})
        k_us, psi = state.get("k_us", normal(*flooding)), psi * state.get("k_uw", 0.85)

    def margin(s, w, x_u, x_sw, x_w, x_nl, slamming, thermal, loss, k_us):
        wave = psi * x_w * x_nl * (1 + slamming) * w
        return x_u * (1 - loss) * capacity - x_sw * k_us * s - thermal * rule_wave - wave

    written = [given(f"uncertainty.{name}", default) for name, default in _DEFAULT_UNCERTAINTIES.items()]
    written += [given("types.*.slamming", 0), given("types.*.thermal", 0), loss, k_us]
    extremes = _yearly_still_water(given, mode), _gumbel(likeliest, likeliest / (shape * log_cycles))
    return form_index(margin, [*extremes, *map(variable, written)])


def wastage_mm(corrosion, age, part=None):
    """Of a part's plating, webs and flanges, where nothing in the corrosion is random."""
    bare = max(age - corrosion["coating_life_years"], 0)
    if corrosion["model"] == "paik":
        losses = corrosion.get("rate_factor", 1) * bare * np.array(_PAIK_RATES[part])
    elif corrosion["model"] == "linear":
        losses = np.full(3, corrosion["rate_mm_per_year"] * bare)
    else:
        losses = np.full(3, corrosion["depth_mm"] * (1 - math.exp(-bare / corrosion["transition_years"])))
    return losses * corrosion.get("part_factors", {}).get(part, 1)


def corroded_capacity(corrosion, age):
    """The hogging capacity of the section with each member made thinner by its wastage."""
    return _capacity(tuple((part, tuple(wastage_mm(corrosion, age, part))) for part in _PAIK_RATES))


@cache
def _capacity(wastage):
    section, losses = read_section(REFERENCE / "box_section.toml").section, dict(wastage)

    def thinner(profile, web, flange):
        flange_left = max(profile.flange_thickness - flange, 0)
        return replace(profile, web_thickness=profile.web_thickness - web, flange_thickness=flange_left)

    plates = [replace(plate, thickness_mm=plate.thickness_mm - losses[plate.part][0]) for plate in section.plates]
    runs = [replace(run, profile=thinner(run.profile, *losses[run.part][1:])) for run in section.stiffeners]
    return capacities(replace(section, plates=tuple(plates), stiffeners=tuple(runs))).gross["hogging"]


_MEMBERS = [(0.208, 13), (0.05852, 14), (0.24, 15), (0.0836, 10), (0.288, 12), (0.08064, 9)]
"""Deck, bottom and sides, each followed by its stiffeners: the area in m², and the least thickness in mm."""


def renewed_t_per_m(corrosion, surveys, years):
    """Over a life, where every member wastes alike."""
    limit, interval, total = surveys.get("wastage_limit"), surveys.get("interval_years", 5), 0
    for area, thickness in _MEMBERS:
        new_at = 0
        for age in range(interval, years, interval):
            if wastage_mm(corrosion, age - new_at)[0] > (limit * thickness if limit else ADDITION_MM):
                new_at, total = age, total + 7.85 * area
    return total


def moduli(deck=0.0, bottom=0.0, side=0.0):
    """At deck and keel in m³, with so many mm off the members of each part."""
    strips = [  # area lost in m², its height, and its own radius of gyration squared
        (16 * deck, 12, 0),
        (19 * 0.22 * deck, 11.88, 0),
        (16 * bottom, 0, 0),
        (19 * 0.4 * bottom, 0.2, 0),
        (24 * side, 6, 12),
        (28 * 0.29 * side, 6, 10.4),
    ]
    lost, height, gyration = np.array(strips).T / [[1000], [1], [1]]
    area = AREA - lost.sum()
    axis = (AREA * AXIS - lost @ height) / area
    inertia = INERTIA + AREA * AXIS**2 - lost @ (height**2 + gyration) - area * axis**2
    return {"deck": inertia / (DEPTH - axis), "keel": inertia / axis}
