"""Published statistics of one voyage's still-water load, as shares of the rule value, hogging positive."""

from dataclasses import dataclass

Regression = tuple[float, float, float]
"""a0 + a1 W + a2 L in percent, with W the deadweight over that of full load and L the length in m."""


@dataclass(frozen=True)
class Model:
    mean: Regression
    std: Regression
    overall: tuple[float, float] | None = None
    """Mean and standard deviation over all deadweights and lengths."""

    def shares(self, length: float, deadweight: float | None) -> tuple[float, float]:
        """Mean and standard deviation."""
        if deadweight is None:
            if self.overall is None:
                raise ValueError("this model needs a deadweight ratio")
            return self.overall
        mean, std = ((a0 + a1 * deadweight + a2 * length) / 100 for a0, a1, a2 in (self.mean, self.std))
        return mean, std


TANKER_MOMENT = Model((114.7, -105.6, -0.154), (17.4, -7.0, 0.035))
"""Woloszyk and Garbatov (2019), table 1. Shares of the hogging moment, even where the mean is sagging."""

CONTAINERSHIP_MOMENT = Model((79.7, -21.5, 0.049), (15.2, 0.043, -0.015), overall=(0.62, 0.14))
"""SHIPREL, section 2.1, as printed. The sign of +0.049 is doubtful: only a minus agrees with its overall mean."""

CONTAINERSHIP_SHEAR = Model((67.7, -10.9, -0.049), (16.0, 6.2, -0.038), overall=(0.54, 0.13))
"""SHIPREL, section 2.1: the shear force near the quarter lengths."""

MOMENT_MODELS = {"tanker": TANKER_MOMENT, "containership": CONTAINERSHIP_MOMENT}
