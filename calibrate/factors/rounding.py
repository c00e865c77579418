"""Safe rounding: the best multiples of a step that ask no less capacity of any case than the optimum.

The penalty is a sum over groups of cases, each depending on three factors only. So every admissible
combination is tabulated group by group, and the least total is found exactly by eliminating the
factors one at a time.
"""

from dataclasses import dataclass

import numpy as np

from calibrate.factors.layout import RESISTANCE
from calibrate.factors.optimizer import CalibrationProblem
from calibrate.model.assessment import IndexFunction
from calibrate.model.index_curves import IndexCurves
from calibrate.model.settings import FACTOR_NAMES, FactorSettings
from calibrate.reliability.arrays import Array
from ship_database.findings import InputError

_SLACK = 1e-9
_VALUES_AT_ONCE = 500_000
_MOST_MULTIPLES = 101  # each side of the optimum is searched for 50 steps


@dataclass(frozen=True)
class _Costs:
    """A penalty for every combination of the candidates of some entries of the vector."""

    slots: tuple[int, ...]
    values: Array

    def spread_over(self, slots: list[int]) -> Array:
        return np.expand_dims(self.values, [axis for axis, slot in enumerate(slots) if slot not in self.slots])


def round_safely(problem: CalibrationProblem, settings: FactorSettings, optimal: Array, index: IndexFunction) -> Array:
    candidates = [_candidates(problem, settings, optimal, slot) for slot in range(problem.layout.size)]
    curves = IndexCurves.tabulate(lambda capacity: index(capacity)[0], problem.required(optimal), 0.08, 0, 6)
    ceiling = _penalty_of_rounding_up(problem, curves, optimal, candidates)
    costs = [_group_costs(problem, curves, candidates, group, ceiling) for group in range(len(problem.layout.groups))]
    choice, total = _least_total(costs) if all(map(len, candidates)) else ({}, np.inf)
    if not np.isfinite(total):
        raise InputError(
            f"No multiples of factors.step = {settings.step:g} within factors.bounds ask as much capacity as the "
            "optimum does. Make the bounds multiples of the step, or take a finer step."
        )
    return np.array([values[choice[slot]] for slot, values in enumerate(candidates)])


def _candidates(problem: CalibrationProblem, settings: FactorSettings, optimal: Array, slot: int) -> Array:
    kind = problem.layout.kinds[slot]
    name = FACTOR_NAMES[kind]
    if settings.held(name) is not None and problem.lower[slot] == problem.upper[slot]:
        return optimal[slot : slot + 1]
    steps = optimal[slot] / settings.step
    if kind == RESISTANCE:
        counts = np.unique([np.floor(steps + _SLACK), np.ceil(steps - _SLACK)])
    else:
        counts = np.round(steps) + np.arange(_MOST_MULTIPLES) - _MOST_MULTIPLES // 2
    values = np.round(counts * settings.step, 10)
    lower, upper = getattr(settings.bounds, name)
    return np.asarray(values[(values >= lower - _SLACK) & (values <= upper + _SLACK)])


def _penalty_of_rounding_up(
    problem: CalibrationProblem, curves: IndexCurves, optimal: Array, candidates: list[Array]
) -> float:
    """An upper limit on the best penalty, since rounding every factor up is always safe."""
    above = [values[values >= value - _SLACK] for values, value in zip(candidates, optimal, strict=True)]
    if not all(map(len, above)):
        return np.inf
    return problem.mean_penalty(curves(problem.required(np.array([values[0] for values in above])), extend=True))


def _group_costs(
    problem: CalibrationProblem, curves: IndexCurves, candidates: list[Array], group: int, ceiling: float
) -> _Costs:
    rows = np.flatnonzero(problem.layout.group_of == group)
    slots = tuple(problem.layout.slots[:, group].tolist())
    curves, weight, target = curves.take(rows), problem.cases.weight[rows], problem.cases.target[rows]
    gamma_sw, gamma_wv, gamma_r = np.meshgrid(*(candidates[slot] for slot in slots), indexing="ij")
    products = np.column_stack([(gamma_r * gamma_sw).ravel(), (gamma_r * gamma_wv).ravel()])

    # Capacity over the optimum's is lowest in one of the two cases with the extreme mixes of moments.
    shares = problem.cases.moments[:, rows] / curves.centre
    least_growth = (products @ shares[:, [shares[0].argmin(), shares[0].argmax()]]).min(axis=1)
    # Past some growth, the cases above target alone cost more than rounding up does.
    growths = 1 + np.geomspace(1e-3, 10, 30)
    excess = np.maximum(curves(growths[:, None] * curves.centre, extend=True), target)
    hopeless = growths[problem.penalty(excess, target)[0] @ weight > ceiling + _SLACK].min(initial=np.inf)

    costs = np.full(len(products), np.inf)
    admissible = np.flatnonzero((least_growth >= 1 - _SLACK) & (least_growth < hopeless))
    for block in np.array_split(admissible, 1 + admissible.size * rows.size // _VALUES_AT_ONCE):
        beta = curves(products[block] @ problem.cases.moments[:, rows], extend=True)
        costs[block] = problem.penalty(beta, target)[0] @ weight
    return _Costs(slots, costs.reshape(gamma_r.shape))


def _least_total(costs: list[_Costs]) -> tuple[dict[int, int], float]:
    """The candidate chosen for each entry, and the total penalty."""
    slots = {slot for table in costs for slot in table.slots}
    if not slots:
        return {}, float(sum(table.values for table in costs))

    def entries_with(slot: int) -> dict[int, int]:
        tables = [table for table in costs if slot in table.slots]
        return {other: size for table in tables for other, size in zip(table.slots, table.values.shape, strict=True)}

    slot = min(sorted(slots), key=lambda slot: np.prod(list(entries_with(slot).values()), dtype=float))
    together = sorted(entries_with(slot))
    joint = np.asarray(sum(table.spread_over(together) for table in costs if slot in table.slots))
    axis, others = together.index(slot), tuple(other for other in together if other != slot)
    rest = [table for table in costs if slot not in table.slots]
    choice, total = _least_total([*rest, _Costs(others, joint.min(axis=axis))])
    choice[slot] = int(joint.argmin(axis=axis)[tuple(choice[other] for other in others)])
    return choice, total
