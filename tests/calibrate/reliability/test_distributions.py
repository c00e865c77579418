"""Every distribution against scipy.stats, far into both tails."""

import independent
import numpy as np
import pytest
from scipy import stats

from calibrate.reliability.variables import Variable

U = np.array([-12.0, -6, -2, -0.3, 0, 0.7, 3, 7, 12])
WEIBULL = stats.weibull_min(1.7, scale=3)
TRUNCATED = stats.truncnorm(-0.5, 2, 1, 2)

SHAPED = [
    ({"distribution": "gamma"}, {"shape": 6.25, "scale": 0.48}, stats.gamma(6.25, scale=0.48)),
    ({"distribution": "gamma", "lower": -1}, {"shape": 0.7, "scale": 2}, stats.gamma(0.7, -1, 2)),
    ({"distribution": "beta"}, {"alpha": 2, "beta": 30}, stats.beta(2, 30)),
    ({"distribution": "beta", "lower": -1, "upper": 3}, {"alpha": 5, "beta": 0.8}, stats.beta(5, 0.8, -1, 4)),
    ({"distribution": "gev", "shape": 0.3}, {"location": 5, "scale": 2}, stats.genextreme(-0.3, 5, 2)),
    ({"distribution": "gev", "shape": -0.2}, {"location": 5, "scale": 2}, stats.genextreme(0.2, 5, 2)),
    ({"distribution": "gev", "shape": 0}, {"location": 5, "scale": 2}, stats.gumbel_r(5, 2)),
    ({"distribution": "weibull", "lower": 4}, {"scale": 3, "shape": 1.7}, stats.weibull_min(1.7, 4, 3)),
    ({"distribution": "lognormal", "lower": -9}, {"log_mean": 1, "log_std": 0.4}, stats.lognorm(0.4, -9, np.e)),
]

DISTRIBUTIONS = [
    *((kind | own, peer) for kind, own, peer in SHAPED),
    *((kind | {"mean": peer.mean(), "std": peer.std()}, peer) for kind, _, peer in SHAPED),
    ({"distribution": "normal", "mean": -4, "cov": 0.25}, stats.norm(-4, 1)),
    ({"distribution": "lognormal", "mean": 3, "std": 0.9}, independent.lognormal(3, 0.3)),
    ({"distribution": "lognormal", "log_mean": 1, "log_std": 0.4}, stats.lognorm(0.4, scale=np.e)),
    ({"distribution": "gumbel", "mean": -10, "cov": 0.2}, independent.gumbel(-10, 2)),
    ({"distribution": "gumbel", "mode": 5, "scale": 2}, stats.gumbel_r(5, 2)),
    ({"distribution": "weibull", "scale": 3, "shape": 1.7}, WEIBULL),
    ({"distribution": "weibull", "mean": WEIBULL.mean(), "std": WEIBULL.std()}, WEIBULL),
    ({"distribution": "exponential", "mean": 2}, stats.expon(scale=2)),
    ({"distribution": "exponential", "rate": 4}, stats.expon(scale=0.25)),
    ({"distribution": "exponential", "mean": 5, "std": 2}, stats.expon(3, 2)),
    ({"distribution": "piecewise_linear", "density": [[1, 0], [2, 0.5], [5, 0]]}, stats.triang(0.25, 1, 4)),
    (
        {
            "distribution": "piecewise_linear",
            "density": [[0, 3], [1, 3], [1, 0], [2, 0], [2, 1], [4, 1], [4, 0], [5, 0]],
        },
        stats.rv_histogram(([3, 0, 2], [0, 1, 2, 4]), density=False),
    ),
    ({"distribution": "uniform", "lower": 1, "upper": 4}, stats.uniform(1, 3)),
    ({"distribution": "uniform", "mean": 2.5, "std": 3 / 12**0.5}, stats.uniform(1, 3)),
    ({"distribution": "truncated_normal", "parent_mean": 1, "parent_std": 2, "lower": 0, "upper": 5}, TRUNCATED),
    (
        {"distribution": "truncated_normal", "mean": TRUNCATED.mean(), "std": TRUNCATED.std(), "lower": 0, "upper": 5},
        TRUNCATED,
    ),
    (
        {"distribution": "truncated_normal", "parent_mean": 0, "parent_std": 1, "upper": -9},
        stats.truncnorm(-np.inf, -9),
    ),
    (
        {"distribution": "maximum", "draws": 7.5, "of": {"distribution": "gumbel", "mode": 5, "scale": 2}},
        stats.gumbel_r(5 + 2 * np.log(7.5), 2),
    ),
]


@pytest.mark.parametrize(
    ("given", "peer"),
    DISTRIBUTIONS,
    ids=lambda value: "-".join(map(str, value.keys())) if isinstance(value, dict) else "",
)
def test_values_slopes_and_moments(given, peer):
    variable = Variable(**given)
    values, slopes = variable.to_distribution().from_normal(U)
    assert values == pytest.approx(independent.from_normal(peer, U), rel=1e-6, abs=1e-7)
    inner = slice(2, -2)
    assert (slopes + 0 * U)[inner] == pytest.approx(stats.norm.pdf(U[inner]) / peer.pdf(values[inner]), rel=1e-6)
    assert variable.moments() == pytest.approx((peer.mean(), peer.std()), rel=1e-6)


@pytest.mark.parametrize(
    ("given", "peer"),
    [
        *(({"distribution": "gamma", "shape": k, "scale": 1}, stats.gamma(k)) for k in (1.5, 6.25, 2500)),
        *(
            ({"distribution": "beta", "alpha": a, "beta": b}, stats.beta(a, b))
            for a, b in ((2, 900), (5, 300), (400, 700))
        ),
        ({"distribution": "gev", "location": 0, "scale": 1, "shape": 0.2}, stats.genextreme(-0.2)),
    ],
)
def test_far_tails_give_back_their_probability(given, peer):
    far = np.array([5.0, 10, 20, 30])
    distribution = Variable(**given).to_distribution()
    assert peer.cdf(distribution.from_normal(-far)[0]) == pytest.approx(stats.norm.sf(far), rel=1e-6, abs=0)
    assert peer.sf(distribution.from_normal(far)[0]) == pytest.approx(stats.norm.sf(far), rel=1e-6, abs=0)


@pytest.mark.parametrize("shapes", [(0.05, 0.05), (0.5, 3), (2, 2), (3, 5), (9, 1.5), (60, 4)])
def test_beta_is_finite_and_rising_as_far_as_any_search_goes(shapes):
    distribution = Variable(distribution="beta", alpha=shapes[0], beta=shapes[1]).to_distribution()
    values = distribution.from_normal(np.linspace(-37, 37, 1481))[0]
    assert (np.diff(values) >= 0).all()


def test_maximum_by_its_own_moments_against_simulation():
    draws = np.random.default_rng(1).normal(3, 2, (400_000, 5)).max(axis=1)
    distribution = Variable(distribution="maximum", draws=5, mean=draws.mean(), std=draws.std()).to_distribution()
    assert distribution.from_normal(np.array([-2.0, 0, 2]))[0] == pytest.approx(
        np.quantile(draws, stats.norm.cdf([-2, 0, 2])), abs=0.02
    )


@pytest.mark.parametrize("name", ["normal", "lognormal", "gumbel", "weibull", "uniform", "gamma"])
def test_zero_spread_is_a_constant(name):
    assert Variable(distribution=name, mean=2.5, std=0).to_distribution() == 2.5
