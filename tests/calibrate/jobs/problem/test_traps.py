"""Problems on which FORM, SORM or plain counting mislead, and slips in problem files."""

import numpy as np
import pytest
from box_ship import normal
from helpers import REFERENCE, ROOT, edited, hullcal
from scipy import integrate, stats

import calibrate

UNIFORM = {"distribution": "uniform", "lower": -1, "upper": 1}
R_AND_S = {"R": normal(10, 1), "S": normal(5, 1)}


def says(result, words):
    return any(words in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    ("parts", "pf"),
    [
        (["0.3 - x1", "0.3 + x1"], 2 * stats.norm.sf(0.3)),
        (["0.5 - x1", "0.5 - x2"], 1 - stats.norm.cdf(0.5) ** 2),
        (["2 - x1", "4 - 2*x1", "2.1 - x1"], stats.norm.sf(2)),
        (["-1 - x1", "1 - x2"], 1 - stats.norm.cdf(-1) * stats.norm.cdf(1)),
        (["1 - x1", "1 + x1", "1 - x2", "1 + x2"], 1 - (1 - 2 * stats.norm.sf(1)) ** 2),
        (["2 - abs(x1)", "3 - x2"], 1 - (1 - 2 * stats.norm.sf(2)) * stats.norm.cdf(3)),
        (["-1 - x1", "-1 + x1"], 1),
    ],
)
def test_a_series_system_has_its_true_probability_within_its_bounds(solve, parts, pf):
    result = solve({f"g{number}": text for number, text in enumerate(parts)})
    assert [result["pf"], result["sorm"]["pf"]] == pytest.approx([pf, pf], rel=0.005)
    assert result["system"]["pf_lower"] - 1e-12 <= result["pf"] <= result["system"]["pf_upper"] + 1e-12


@pytest.mark.parametrize("beta", [-1, 0.5, 3.5])
def test_many_parts_that_share_a_load(solve, beta):
    variables = {name: normal(0, 1) for name in ("S", *(f"R{number}" for number in range(6)))}
    result = solve({f"g{number}": f"{beta} + 0.6*R{number} - 0.8*S" for number in range(6)}, variables)
    pf = integrate.quad(lambda s: stats.norm.pdf(s) * (1 - stats.norm.cdf((beta - 0.8 * s) / 0.6) ** 6), -9, 9)[0]
    assert [result["beta"], result["second_moment_beta"]] == pytest.approx([stats.norm.isf(pf)] * 2, abs=0.01)


@pytest.mark.parametrize(
    ("formula", "variables"),
    [
        ("max(-0.25*p - q, -0.25*p + q)", {"p": UNIFORM, "q": UNIFORM}),
        ("min(0.25*x1 - x2, 0.25*x1 + x2)", None),
        ("4*abs(x2) - x1", None),
        ("3 - x1 + 0.5*abs(x2)", None),
        ("3 - x1 + if(x2 > 0, x2, 0)", None),
    ],
)
def test_a_corner_is_named_and_has_no_sorm(solve, formula, variables):
    result = solve(formula, variables)
    assert result["sorm"]["pf"] is None
    assert says(result, "corner")


@pytest.mark.parametrize(
    ("formula", "beta", "pf"),
    [
        ("if(x2 > 0, 2, 3) - x1", 2, (stats.norm.sf(2) + stats.norm.sf(3)) / 2),
        ("if(x2 > 1, 2, 3) - x1", 5**0.5, stats.norm.sf(1) * stats.norm.sf(2) + stats.norm.cdf(1) * stats.norm.sf(3)),
        ("4 - if(x1 > 2, 3*x1, x1)", 2, stats.norm.sf(2)),
        ("0.5 - (x1 > 1.5) * (x2 >= 1)", 3.25**0.5, stats.norm.sf(1.5) * stats.norm.sf(1)),
        ("(x1 > 1) * (x2 > 0.5) - 0.5", -(1.25**0.5), 1 - stats.norm.sf(1) * stats.norm.sf(0.5)),
    ],
)
def test_a_limit_state_that_jumps(solve, formula, beta, pf):
    result = solve(formula, sample=True)
    assert result["beta"] == pytest.approx(beta, abs=0.002)
    assert result["sampling"]["pf"] == pytest.approx(pf, rel=0.08)


def test_a_jump_among_many_variables(solve):
    variables = {f"x{number}": normal(0, 1) for number in range(8)}
    result = solve("if(x0 + x1 + x2 + x3 > 2, 6, 8) - x4 - x5 - x6 - x7", variables)
    assert result["beta"] == pytest.approx(10**0.5, abs=0.005)


def test_a_choice_without_a_jump_keeps_its_sorm(solve):
    result = solve("3 - if(x1 > 1, 2*x1 - 1, x1)")
    assert [result["beta"], result["sorm"]["beta"]] == pytest.approx([2, 2], abs=1e-5)


def test_a_wedge_at_the_medians_is_sampled(solve):
    result = solve("max(-0.25*p - q, -0.25*p + q)", {"p": UNIFORM, "q": UNIFORM}, sample=True)
    assert result["sampling"]["pf"] == pytest.approx(1 / 16, rel=0.08)


@pytest.mark.parametrize("formula", ["max(3 - x1, 10*(0.1 - x2))", "max(3 - x1, 10*(-0.1 - x2))", "2 - x2 + 256*x1^4"])
def test_a_bend_beside_the_design_point_is_found_without_being_asked(solve, formula):
    assert says(solve(formula), "FORM is a poor guide")


@pytest.mark.parametrize(
    ("formula", "pf"),
    [
        ("sqrt(x1 + 2) + 2 - x2 - sqrt(x1 + 2)", 1 - stats.norm.cdf(2) ** 2),
        ("5 - x2 + 0*log(x1 + 4)", stats.norm.sf(5) + stats.norm.sf(4)),
        ("5 - x2 + 0*sqrt(16 - x1^2)", stats.norm.sf(5) + 2 * stats.norm.sf(4)),
    ],
)
def test_draws_that_are_not_a_number_fail(solve, formula, pf):
    result = solve(formula, sample=True)
    assert result["sampling"]["pf"] == pytest.approx(pf, rel=0.08)
    assert says(result, "not a number")
    assert says(solve(formula), "not a number")


def test_a_logarithm_of_normal_variables(solve):
    result = solve("log(R/S)", {"R": normal(10, 4), "S": normal(2, 0.8)}, sample=True)
    assert result["sampling"]["pf"] == pytest.approx(0.0311, rel=0.08)
    assert result["sampling"]["pf_undefined"] == pytest.approx(2 * stats.norm.sf(2.5) * stats.norm.cdf(2.5), rel=0.2)


@pytest.mark.parametrize(
    "formula", ["8 - x1^3", "0.01 - x1^3", "8 - 1e6*x1^3", "8 - x1^5", "4 - x1^2", "3 - max(x1, 0)", "8 - (x1 - x2)^3"]
)
def test_no_second_moment_index_without_a_slope(solve, formula):
    assert solve(formula)["second_moment_beta"] is None


def test_a_second_moment_index_on_a_curve(solve):
    assert solve("8 - x1^3", {"x1": normal(0.5, 1)})["second_moment_beta"] == pytest.approx(7.875 / 0.75)


def test_a_gamma_load(solve):
    result = solve("8 - S", {"S": {"distribution": "gamma", "mean": 3, "std": 1.2}})
    assert result["pf"] == pytest.approx(stats.gamma(6.25, scale=0.48).sf(8), rel=1e-5)


def test_a_formula_pasted_from_a_paper(solve):
    assert solve("R − 1.0 × S", R_AND_S)["beta"] == pytest.approx(5 / np.sqrt(2))


@pytest.mark.parametrize(
    ("formula", "changed", "words"),
    [
        ("S - R", {}, "resistance minus load"),
        ({"good": "R - S", "bad": "S - R"}, {}, "Concerns: bad"),
        ({"a": "R - S", "b": "R-S"}, {}, "same formula as a"),
        ("R - S", {"R": normal(1e4, 1e3)}, "same unit"),
        ("R - S - T", {"T": normal(0.002, 0.0004)}, "the term in T is about"),
        ("R - S * cos(a)", {"a": 30}, "radians"),
        ("R - 10^log(S)/8", {}, "natural logarithm"),
        ("R - S - (S == 5)", {}, "never exactly equal"),
        (
            "R - S",
            {"S": {"distribution": "gumbel", "mean": 5, "cov": 15}},
            "variables.S: a cov of 15 looks like a perc",
        ),
        (
            "R - S",
            {"S": {"distribution": "maximum", "draws": 3, "of": {"distribution": "normal", "mean": 1, "cov": 9}}},
            "S.of: a cov of 9",
        ),
        ("R - S/1000", {"S": normal(4500, 0.1)}, "looks like a cov"),
        ("R - S", {"S": {"distribution": "lognormal", "log_mean": 1, "log_std": 3}}, "natural logarithm"),
        ("R - S", {"S": {"distribution": "weibull", "scale": 2, "shape": 450}}, "not swapped"),
        (
            "R - S",
            {"S": {"distribution": "truncated_normal", "parent_mean": 1, "parent_std": 1, "lower": 7}},
            "nearly all",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_slip_is_queried(solve, formula, changed, words):
    assert says(solve(formula, R_AND_S | changed), words)


def test_a_slip_that_leaves_no_answer_is_named_in_the_error(solve):
    lognormal = {"distribution": "lognormal", "cov": 0.05}
    with pytest.raises(calibrate.SolveError, match="same unit"):
        solve("R - S", {"R": lognormal | {"mean": 1e7}, "S": lognormal | {"mean": 5}})


def test_a_percentage_is_queried_in_other_kinds_of_file(tmp_path):
    text = (ROOT / "examples" / "life" / "plate_compression.toml").read_text("utf-8")
    wave = next(line for line in text.splitlines() if line.startswith("wave_mpa"))
    path = tmp_path / "life.toml"
    path.write_text(edited(text, (wave, 'wave_mpa = { distribution = "gumbel", mean = 130, cov = 9.3 }')), "utf-8")
    assert says(hullcal("life", path, "--json").json, "compression.wave_mpa: a cov of 9.3 looks like a percentage")


@pytest.mark.parametrize(
    "name", ["aframax_collision", "aframax_intact", "gumbel_far_tail", "rp8", "rp14", "rp22", "ship_negative_beta"]
)
def test_sound_problems_draw_no_warning(name):
    assert calibrate.analyse_problem(calibrate.load_problem(REFERENCE / "problems" / f"{name}.toml")).warnings == ()


def test_the_sign_of_a_negative_load_is_queried(solve):
    sagging = {"R": normal(10, 1), "S": normal(-5, 1)}
    assert says(solve("R - 2*S", sagging), "S is negative, so subtracting it adds to the margin")
    assert not solve("R + S", sagging)["warnings"]
    extreme = sagging | {"S": {"distribution": "gumbel", "mean": -5, "std": 1}}
    assert says(solve("R + S", extreme), "that of largest values")
