"""Safe rounding: the best multiples of each step that ask no less capacity of any case than the optimum does.

    minimise    Σ_cases w · penalty(β(M_required(γ)))    over γ on the lattice of steps,
    subject to  M_required(γ) ≥ M_required(γ_optimal)    in every case.

The sum falls into one term for each group of cases, which depends on that group's coefficients alone. Each term is
tabulated over every combination of their candidate values. The least total is then found exactly, by variable
elimination (non-serial dynamic programming; Bertelè and Brioschi, 1972).
"""

from dataclasses import dataclass

import numpy as np

from calibrate.factors.optimizer import CalibrationProblem
from calibrate.model.assessment import IndexFunction
from calibrate.model.index_curves import IndexCurves
from calibrate.reliability.arrays import Array, Indices
from ship_database.findings import InputError

_SLACK = 1e-9
_VALUES_AT_ONCE = 500_000
_FARTHEST_STEPS = 50
_SAMPLED_COMBINATIONS = 200


@dataclass(frozen=True)
class _PenaltyTable:
    """One term of the sum. `values` has an axis for each of `slots`, with an entry for each candidate."""

    slots: tuple[int, ...]
    values: Array

    def spread_over(self, slots: list[int]) -> Array:
        return np.expand_dims(self.values, [axis for axis, slot in enumerate(slots) if slot not in self.slots])


def round_safely(problem: CalibrationProblem, optimal: Array, index: IndexFunction) -> Array:
    candidates = [_candidates(problem, optimal, slot) for slot in range(problem.layout.size)]
    choice: dict[int, int] = {}
    total = np.inf
    if all(map(len, candidates)):
        curves = IndexCurves.tabulate(lambda capacity: index(capacity)[0], problem.required(optimal), 0.08, 0, 6)
        ceiling = _penalty_of_rounding_up(problem, curves, optimal, candidates)
        groups = range(len(problem.layout.groups))
        choice, total = _eliminate([_tabulate(problem, curves, candidates, group, ceiling) for group in groups])
    if not np.isfinite(total):
        raise InputError(
            f"No multiples of {problem.format.steps} within {problem.format.bounds_key} ask as much capacity as the "
            "optimum does. Make the bounds multiples of the step, or take a finer step."
        )
    return np.array([values[choice[slot]] for slot, values in enumerate(candidates)])


def _candidates(problem: CalibrationProblem, optimal: Array, slot: int) -> Array:
    coefficient = problem.format.coefficients[problem.layout.coefficient_of[slot]]
    if coefficient.held is not None and not problem.space.is_free[slot]:
        return optimal[slot : slot + 1]
    steps = optimal[slot] / coefficient.step
    if coefficient.only_fixes_scale:
        counts = np.unique([np.floor(steps + _SLACK), np.ceil(steps - _SLACK)])
    else:
        counts = np.round(steps) + np.arange(-_FARTHEST_STEPS, _FARTHEST_STEPS + 1)
    values = np.round(counts * coefficient.step, 10)
    lower, upper = coefficient.bounds
    return np.asarray(values[(values >= lower - _SLACK) & (values <= upper + _SLACK)])


def _penalty_of_rounding_up(
    problem: CalibrationProblem, curves: IndexCurves, optimal: Array, candidates: list[Array]
) -> float:
    """An upper limit on the least penalty: that of rounding every factor up, if that is safe."""
    above = [values[values >= value - _SLACK] for values, value in zip(candidates, optimal, strict=True)]
    if not all(map(len, above)):
        return np.inf
    required = problem.required(np.array([values[0] for values in above]))
    is_safe = (required >= (1 - _SLACK) * curves.centre).all()
    return problem.mean_penalty(curves(required, extend=True)) if is_safe else np.inf


def _tabulate(
    problem: CalibrationProblem, curves: IndexCurves, candidates: list[Array], group: int, ceiling: float
) -> _PenaltyTable:
    """One group's penalty. It is infinite for a combination that is unsafe, or sure to cost more than `ceiling`."""
    layout, rows = problem.layout, np.flatnonzero(problem.layout.group_of == group)
    slots = tuple(layout.slots[:, group].tolist())
    curves, weight, target = curves.take(rows), problem.cases.weight[rows], problem.cases.target[rows]
    grid = np.array(np.meshgrid(*(candidates[slot] for slot in slots), indexing="ij"))
    combinations = grid.reshape(len(slots), -1)

    def growth(chosen: Indices, cases: Indices) -> Array:
        """Required capacity over the optimum's, as (combination, case)."""
        quantities = {name: values[rows[cases]] for name, values in problem.cases.quantities.items()}
        required = layout.equation.required(layout.by_name(combinations[:, chosen, None]), quantities)
        return np.asarray(required / curves.centre[cases])

    # Growth is least in the same few cases for nearly all combinations, so those few sift them cheaply.
    every_case, every_combination = np.arange(len(rows)), np.arange(combinations.shape[1])
    sample = np.random.default_rng(0).choice(every_combination, _SAMPLED_COMBINATIONS)
    least_growth = growth(every_combination, np.unique(growth(sample, every_case).argmin(axis=1))).min(axis=1)
    # Past some growth, the cases above target alone cost more than the ceiling.
    growths = 1 + np.geomspace(1e-3, 10, 30)
    above_target = np.maximum(curves(growths[:, None] * curves.centre, extend=True), target)
    hopeless = growths[problem.penalty(above_target, target)[0] @ weight > ceiling + _SLACK].min(initial=np.inf)
    promising = np.flatnonzero((least_growth >= 1 - _SLACK) & (least_growth < hopeless))

    penalties = np.full(len(every_combination), np.inf)
    for block in np.array_split(promising, 1 + promising.size * rows.size // _VALUES_AT_ONCE):
        grown = growth(block, every_case)
        is_safe = grown.min(axis=1) >= 1 - _SLACK
        beta = curves(grown[is_safe] * curves.centre, extend=True)
        penalties[block[is_safe]] = problem.penalty(beta, target)[0] @ weight
    return _PenaltyTable(slots, penalties.reshape(grid.shape[1:]))


def _eliminate(tables: list[_PenaltyTable]) -> tuple[dict[int, int], float]:
    """The candidate chosen for each slot, and the least total.

    The tables that hold one slot are added, and replaced by their minimum over it. That slot's best candidate follows
    once the others are chosen. The slot with the smallest joint table goes first.
    """
    slots = {slot for table in tables for slot in table.slots}
    if not slots:
        return {}, float(sum(table.values for table in tables))

    def joint_shape(slot: int) -> dict[int, int]:
        holding = [table for table in tables if slot in table.slots]
        return {other: size for table in holding for other, size in zip(table.slots, table.values.shape, strict=True)}

    slot = min(sorted(slots), key=lambda slot: np.prod(list(joint_shape(slot).values()), dtype=float))
    together = sorted(joint_shape(slot))
    joint = np.asarray(sum(table.spread_over(together) for table in tables if slot in table.slots))
    axis, others = together.index(slot), tuple(other for other in together if other != slot)
    rest = [table for table in tables if slot not in table.slots]
    choice, total = _eliminate([*rest, _PenaltyTable(others, joint.min(axis=axis))])
    choice[slot] = int(joint.argmin(axis=axis)[tuple(choice[other] for other in others)])
    return choice, total
