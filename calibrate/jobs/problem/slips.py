"""What a careful engineer would query in a limit state, though it can be worked out."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from calibrate.reliability.arrays import Value
from calibrate.reliability.formula import COMPARISONS, Formula, operate
from calibrate.reliability.problems import Problems
from calibrate.reliability.variables import Variable
from ship_database.findings import listed

_DRAWS = 200
_OF_LARGEST_VALUES = ("gumbel", "gev")
_UNLIKE_SIZES = 300  # a slip of units is mostly a factor of 1,000
_LIKE_DEGREES = 7  # just over a full turn in radians


@dataclass(frozen=True)
class _Term:
    values: Value
    names: frozenset[str] = frozenset()

    @property
    def size(self) -> float:
        return float(np.quantile(np.abs(self.values), 0.9))

    def __str__(self) -> str:
        return f"the term in {listed(sorted(self.names))}" if self.names else "a number"


def is_comparison(formula: Formula) -> bool:
    return formula.fold(lambda _: False, lambda _: False, lambda name, _: name in COMPARISONS)


def formula_doubts(formula: Formula, joint: Problems) -> list[str]:
    """Found by working each term out on a few typical draws."""
    doubts: list[str] = []
    used: set[str] = set()

    def on_operation(name: str, operands: list[_Term]) -> _Term:
        doubts.extend(_operation_doubts(name, operands))
        if name == "-" and (negative := [key for key in sorted(operands[-1].names) if _is_negative(values[key])]):
            doubts.extend(_sign_doubts(operands, negative))
        used.add("10^" if name == "^" and np.all(operands[0].values == 10) else name)
        names = frozenset().union(*(operand.names for operand in operands))
        return _Term(operate(name, [operand.values for operand in operands]), names)

    with np.errstate(all="ignore"):
        values = joint.values(np.random.default_rng(0).standard_normal((joint.dimension, _DRAWS)))
        formula.fold(_Term, lambda name: _Term(values[name], frozenset([name])), on_operation)
    if "log" in used and used & {"ln", "10^"}:
        doubts.append("log is the natural logarithm, like ln. For base 10, write log10.")
    return doubts


def variable_doubts(variable: Variable) -> Iterator[str]:
    """Sagging is often typed as negative, but a distribution of largest values does not turn round with its mean."""
    mean, std = variable.moments()
    if variable.distribution in _OF_LARGEST_VALUES and mean < -2 * std < 0:
        yield (
            f"the mean is {mean:g}, but the distribution is that of largest values, with its long tail towards zero. "
            "For a load that is worst when most negative, give its size, and put the sign in the limit state."
        )


def _is_negative(values: Value) -> bool:
    return bool(np.quantile(values, 0.95) < 0)


def _sign_doubts(operands: list[_Term], negative: list[str]) -> Iterator[str]:
    if len(operands) == 2 and _is_negative(operands[1].values) and not _is_negative(operands[0].values):
        yield f"{listed(negative)} is negative, so subtracting it adds to the margin. Check the sign."


def _operation_doubts(name: str, operands: list[_Term]) -> Iterator[str]:
    if name in ("+", "-"):
        small, large = sorted(operands, key=lambda term: term.size)
        is_share_of_one = not large.names and large.size == 1  # as in 1 - loss
        if small.names and small.size > 0 and large.size > _UNLIKE_SIZES * small.size and not is_share_of_one:
            yield (
                f"{small} is about {small.size:.3g}, and {large} beside it about {large.size:.3g}. "
                "Check that they are in the same unit."
            )
    elif name in ("sin", "cos", "tan"):
        if operands[0].names and abs(angle := float(np.median(operands[0].values))) > _LIKE_DEGREES:
            yield f"{name} is taken of about {angle:.3g}, and angles are in radians. For degrees, multiply by pi/180."
    elif name in ("==", "!=") and any(np.unique(operand.values).size == _DRAWS for operand in operands):
        yield f"{name} compares a random value, which is never exactly equal to another. Use <= or >=."
