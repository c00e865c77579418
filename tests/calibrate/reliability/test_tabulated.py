import numpy as np
import pytest
from helpers import hullcal
from scipy import stats

from calibrate.reliability.tabulated import SmoothedSample
from calibrate.reliability.variables import Variable

TRIANGLE = [[1, 0], [2, 0.5], [5, 0]]


def solved(folder, variable):
    (folder / "p.toml").write_text(f'limit_state = "4.5 - x"\n[variables]\nx = {{ {variable} }}', "utf-8")
    return hullcal("reliability", folder / "p.toml", "--json").json


def test_a_problem_with_a_piecewise_linear_variable(tmp_path):
    result = solved(tmp_path, f'distribution = "piecewise_linear", density = {TRIANGLE}')
    assert result["beta"] == pytest.approx(stats.norm.isf(0.5**2 / (4 * 3)), abs=1e-5)
    assert not result["warnings"]


def test_probabilities_in_place_of_densities_are_queried(tmp_path):
    result = solved(tmp_path, 'distribution = "piecewise_linear", density = [[1, 0], [2, 0.25], [5, 1]]')
    assert "an area of 2, and was scaled to 1" in result["warnings"][0]


def test_a_batch_shares_the_table():
    taken = Variable(distribution="piecewise_linear", density=TRIANGLE).to_distribution().take(np.array([0, 0, 7]))
    assert taken.from_normal(np.zeros((2, 3)))[0] == pytest.approx(np.full((2, 3), 5 - 6**0.5))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"density": [[0, 1], [2, 1], [1, 1]]}, "has 1 after 2"),
        ({"density": [[0, 1], [2, -0.1]]}, "falls to -0.1"),
        ({"density": [[1, 1], [1, 2]]}, "no area"),
        ({"mean": 1, "std": 0.1}, "given by density; found mean, std"),
        ({"density": TRIANGLE, "lower": 0}, "given by density; found density, lower"),
    ],
)
def test_a_faulty_density_is_explained(given, message):
    with pytest.raises(ValueError, match=message):
        Variable(distribution="piecewise_linear", **given)


def test_smoothed_draws_keep_their_moments_their_zeros_and_their_tail():
    """Nothing with a chance of 0.4, and otherwise exponential; beside it in the batch, draws that are all zero."""
    draws = np.r_[np.zeros(1000), stats.expon(scale=0.05).ppf((np.arange(2000) + 0.5) / 2000)]
    weights = np.r_[np.full(1000, 0.4 / 1000), np.full(2000, 0.6 / 2000)]
    both = SmoothedSample.of([(draws, weights), (0 * draws, weights)])
    assert np.transpose(both.moments()) == pytest.approx(np.array([[0.03, 0.0021**0.5], [0, 0]]), rel=5e-3)
    u = np.linspace(-9, 9, 3601)
    values, slopes = both.take(np.array([0])).from_normal(u)
    assert slopes == pytest.approx(np.gradient(values, u), abs=1e-4) and slopes.min() > -1e-12
    assert not values[u < stats.norm.ppf(0.05)].any() and values[u < stats.norm.ppf(0.3)].max() < 0.05 * 0.03
    chances = np.array([0.1, 0.01, 0.001])
    assert np.interp(stats.norm.isf(chances), u, values) == pytest.approx(0.05 * np.log(0.6 / chances), rel=0.06)
    assert values[-1] == pytest.approx(draws.max())
