import numpy as np
import pytest
from helpers import hullcal
from scipy import stats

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
