"""What the margin β − target still depends on, which is where another rule format could do better."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from calibrate.factors.fitting import FactorFit
from calibrate.reliability.arrays import Array
from ship_database.fleet.ship import Ship

TREND_COLUMNS = ["against", "applies_to", "cases", "correlation", "margin_change", "lowest", "highest", "is_trend"]
_SUBJECT = "With the proposed factors, the margin β − target"
_DIMENSIONS = ["length", "L/B", "L/D", "B/T", "Cb"]
_OVER = ", against "
_GROUPS = ["type", "mode", "state"]
_LEAST_CHANGE = 0.1  # in the reliability index; about a factor of 1.4 in the probability
_SIGNIFICANCE = 0.01
_FEWEST_SHIPS = 4
_MOST_NAMED = 3


def trend_table(fit: FactorFit, ships: Sequence[Ship]) -> pd.DataFrame:
    """For the proposed factors, on the cases that have a weight. The largest changes come first."""
    cases = fit.cases.labels.assign(margin=fit.proposed.beta - fit.cases.target, weight=fit.cases.weight)
    cases = cases[(cases["weight"] > 0) & cases["margin"].notna()]
    dimensions = pd.DataFrame([_dimensions(ship) for ship in ships], [ship.name for ship in ships], _DIMENSIONS)
    table = pd.DataFrame([*_with_dimensions(cases, dimensions), *_between_groups(cases)], columns=TREND_COLUMNS)
    table = table.astype({"margin_change": float, "correlation": float, "is_trend": bool})
    return table.sort_values("margin_change", key=abs, ascending=False, kind="stable", ignore_index=True)


def trend_sentence(trends: pd.DataFrame) -> str:
    found = trends[trends["is_trend"]].drop_duplicates("against")
    if trends.empty:
        return "The fleet is too small to show a trend of the margin β − target."
    if found.empty:
        looked_at = [name for name in (*_DIMENSIONS, *_GROUPS) if name in set(trends["against"])]
        return f"{_SUBJECT} shows no trend of {_LEAST_CHANGE:g} or more with {', '.join(looked_at)}."
    parts = [_in_words(row) for row in found.head(_MOST_NAMED).to_dict("records")]
    others = found["against"][_MOST_NAMED:].tolist()
    more = f". It also varies with {', '.join(others)}" if others else ""
    return f"{_SUBJECT} {'; it '.join(parts)}{more}."


def _in_words(trend: dict[Any, Any]) -> str:
    against, change = trend["against"], trend["margin_change"]
    if against in _GROUPS:
        return f"is {change:.2f} higher for {trend['applies_to'].replace(_OVER, ' than for ')}"
    extent = f"{trend['lowest']:.3g} to {trend['highest']:.3g}{' m' if against == 'length' else ''}"
    return (
        f"{'rises' if change > 0 else 'falls'} by {abs(change):.2f} as {against} goes from {extent} "
        f"({trend['applies_to']}; correlation {trend['correlation']:.2f})"
    )


def _dimensions(ship: Ship) -> list[float]:
    length, breadth = ship.length_m, ship.breadth_m
    depth, draught = ship.depth_m or np.nan, ship.draught_m or np.nan
    return [length, length / breadth, length / depth, breadth / draught, ship.block_coefficient]


def _with_dimensions(cases: pd.DataFrame, dimensions: pd.DataFrame) -> Iterator[tuple[Any, ...]]:
    """A weighted straight line within each type, mode and state, where each ship stands once."""
    for keys, group in cases.groupby(_GROUPS, sort=False):
        label = ", ".join(map(str, keys)).replace("as_built", "as built")
        for name, column in dimensions.loc[group["ship"]].items():
            known = column.notna().to_numpy()
            x, margin, weight = (
                each.to_numpy(dtype=float)[known] for each in (column, group["margin"], group["weight"])
            )
            if len(x) < _FEWEST_SHIPS or np.ptp(x) < 1e-9 * x[0] or np.ptp(margin) == 0:
                continue
            covariance = np.cov(x, margin, aweights=weight)
            correlation = covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1])
            change = covariance[0, 1] / covariance[0, 0] * np.ptp(x)
            is_trend = abs(change) >= _LEAST_CHANGE and _chance_of(correlation, weight) < _SIGNIFICANCE
            yield name, label, len(x), correlation, change, x.min(), x.max(), is_trend


def _chance_of(correlation: float, weight: Array) -> float:
    """Of so strong a correlation among unrelated values: Student's test, on Kish's effective number of ships."""
    freedom = weight.sum() ** 2 / (weight**2).sum() - 2
    return float(special.betainc(freedom / 2, 0.5, max(1 - correlation**2, 0))) if freedom > 0 else 1.0


def _between_groups(cases: pd.DataFrame) -> Iterator[tuple[Any, ...]]:
    """The largest difference between types, modes and states, each with the other two held, by one weighted regression.

    Plain means would blame the type for the mode, where one type is checked in hogging alone.
    """
    levels = pd.get_dummies(cases[_GROUPS], prefix_sep=":", drop_first=True, dtype=float).assign(constant=1.0)
    root = np.sqrt(cases["weight"].to_numpy(dtype=float))
    design = levels.to_numpy() * root[:, None]
    effects = dict(zip(levels, np.linalg.lstsq(design, cases["margin"].to_numpy() * root)[0], strict=True))
    rank = np.linalg.matrix_rank(design)
    for key in _GROUPS:
        own = levels.columns.str.startswith(f"{key}:")
        if (
            own.any() and np.linalg.matrix_rank(design[:, ~own]) == rank - own.sum()
        ):  # else it cannot be told from another
            of_level = {
                level.replace("as_built", "as built"): effects.get(f"{key}:{level}", 0.0)
                for level in cases[key].unique()
            }
            lowest, *_, highest = sorted(of_level, key=of_level.__getitem__)
            change = of_level[highest] - of_level[lowest]
            yield (
                key,
                f"{highest}{_OVER}{lowest}",
                len(cases),
                np.nan,
                change,
                np.nan,
                np.nan,
                change >= _LEAST_CHANGE,
            )
