"""Exact derivatives of a formula, by carrying each value's gradient through its operations (forward mode)."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from calibrate.reliability.arrays import Array, Value
from calibrate.reliability.formula import COMPARISONS, Formula, operate

_NOT_SMOOTH = frozenset({"min", "max", "abs", "if", *COMPARISONS})

# From the result r and the operands, to the derivative of r with each operand.
_PARTIALS: dict[str, Callable[..., tuple[Any, ...]]] = {
    "+": lambda r, a, b: (1, 1),
    "-": lambda r, a, b: (1, -1),
    "*": lambda r, a, b: (b, a),
    "/": lambda r, a, b: (np.divide(1, b), np.divide(-r, b)),
    "^": lambda r, a, b: (b * np.power(a, b - 1), np.where(a == 0, 0, r * np.log(a))),
    "neg": lambda r, a: (-1,),
    "pos": lambda r, a: (1,),
    "sqrt": lambda r, a: (np.divide(0.5, r),),
    "exp": lambda r, a: (r,),
    "log": lambda r, a: (np.divide(1, a),),
    "ln": lambda r, a: (np.divide(1, a),),
    "log10": lambda r, a: (np.divide(1, a * np.log(10)),),
    "abs": lambda r, a: (np.where(a < 0, -1, 1),),
    "sin": lambda r, a: (np.cos(a),),
    "cos": lambda r, a: (-np.sin(a),),
    "tan": lambda r, a: (1 + r**2,),
    "if": lambda r, condition, a, b: (0, condition != 0, condition == 0),
}


class _Dual(NamedTuple):
    value: Value
    gradient: Array | None
    """As (name, entry); None where the value depends on none of the names."""


def gradient_of(formula: Formula, names: Sequence[str], values: Mapping[str, Value], size: int) -> Array:
    """The derivatives with these names, as (name, entry). Those of `min`, `max` and `if` follow the branch taken."""

    def on_name(name: str) -> _Dual:
        return _Dual(values[name], np.eye(len(names))[:, [names.index(name)]] if name in names else None)

    with np.errstate(all="ignore"):
        gradient = formula.fold(lambda number: _Dual(number, None), on_name, _chain_rule).gradient
    return np.broadcast_to(0.0 if gradient is None else gradient, (len(names), size))


def is_smooth_in(formula: Formula, names: Sequence[str]) -> bool:
    """Whether no change in these names can switch a branch. They cannot in `if(tanker, a, b)` or `a * max(Cb, 0.6)`."""
    constant, smooth, kinked = range(3)

    def on_operation(operation: str, operands: list[int]) -> int:
        deciding = operands[:1] if operation == "if" else operands
        return kinked if operation in _NOT_SMOOTH and max(deciding) != constant else max(operands)

    return formula.fold(lambda _: constant, lambda name: smooth if name in names else constant, on_operation) != kinked


def _chain_rule(operation: str, operands: list[_Dual]) -> _Dual:
    values = [operand.value for operand in operands]
    result = operate(operation, values)
    if operation in COMPARISONS or all(operand.gradient is None for operand in operands):
        return _Dual(result, None)
    if operation in ("min", "max"):
        taken = np.argmax(np.broadcast_arrays(*(value == result for value in values)), axis=0)
        partials = tuple(taken == number for number in range(len(values)))
    else:
        partials = _PARTIALS[operation](result, *values)
    # A zero on either side counts for nothing, even against a branch that is not a number.
    terms = [
        np.where((partial == 0) | (operand.gradient == 0), 0.0, partial * operand.gradient)
        for partial, operand in zip(partials, operands, strict=True)
        if operand.gradient is not None
    ]
    return _Dual(result, np.asarray(sum(terms)))
