"""FORM, SORM and importance sampling, quick enough for whole tables. A law maps a standard normal to its variable."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, special


def normal(mean, std):
    return lambda u: mean + std * u


def lognormal(mean, cov):
    return lambda u: mean / np.sqrt(1 + cov**2) * np.exp(np.sqrt(np.log1p(cov**2)) * u)


def gumbel(mean, std):
    return lambda u: mean - std * np.sqrt(6) / np.pi * (np.euler_gamma + np.log(-special.log_ndtr(u)))


def exponential(mean):
    return lambda u: -mean * special.log_ndtr(-u)


def probability(beta):
    return special.ndtr(-np.asarray(beta))


def index(probability):
    return -special.ndtri(probability)


@dataclass(frozen=True)
class DesignPoint:
    margin: object
    beta: float
    direction: np.ndarray
    slope: float
    values: dict
    alpha: dict

    def second_order(self):
        """Hohenbichler and Rackwitz's index."""
        steps, u = 0.01 * linalg.null_space(self.direction[None]), self.beta * self.direction[:, None, None]
        a, b = steps[:, :, None], steps[:, None, :]
        second = self.margin(u + a + b) - self.margin(u + a - b) - self.margin(u - a + b) + self.margin(u - a - b)
        curvatures = np.linalg.eigvalsh(second / (4 * 0.01**2 * self.slope))
        mills = np.exp(-(self.beta**2) / 2) / np.sqrt(2 * np.pi) / probability(self.beta)
        return index(probability(self.beta) / np.sqrt(np.prod(1 + mills * curvatures)))

    def sampled(self):
        noise = np.random.default_rng(1).standard_normal((len(self.direction), 5000))
        weights = np.exp(-self.beta * (self.direction @ noise) - self.beta**2 / 2)
        return index(np.mean(weights * (self.margin(self.beta * self.direction[:, None] + noise) < 0)))


def form(limit_state, laws, tolerance=2e-3):
    """Hasofer and Lind's iteration. `limit_state` takes a dict with the keys of `laws`.

    The tolerance is on the point; the index is good to about its square.
    """

    def values(u):
        return {name: law(coordinate) for (name, law), coordinate in zip(laws.items(), u, strict=True)}

    def margin(u):
        return limit_state(values(u))

    u, steps = np.zeros(len(laws)), 1e-7 * np.eye(len(laws) + 1)[1:]
    for _ in range(500):
        here, *beside = margin(u[:, None] + steps)
        gradient = (beside - here) / 1e-7
        slope = np.sqrt(gradient @ gradient)
        beta, direction = (here - gradient @ u) / slope, -gradient / slope
        move = beta * direction - u
        if np.abs(move).max() < tolerance:
            alpha = dict(zip(laws, direction, strict=True))
            return DesignPoint(margin, beta, direction, slope, values(beta * direction), alpha)
        u = u + move / max(1, np.abs(move).max() / 2)
    raise AssertionError("the peer found no design point")
