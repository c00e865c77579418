"""Limit states written as formulas: parsed against a whitelist, and never run as Python."""

import ast
import re
import unicodedata
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from itertools import accumulate
from typing import Any

import numpy as np

from calibrate.reliability.arrays import Array, Value

LONGEST = 5000
DEEPEST = 40

_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_OF_ONE: dict[str, Callable[..., Any]] = {
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "abs": np.abs,
    "sin": np.sin,
    "cos": np.cos,
}
_OF_SEVERAL: dict[str, Callable[..., Any]] = {
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}
RESERVED = frozenset({"pi", *_OF_ONE, *_OF_SEVERAL})
_ALLOWED = f"numbers, names, + - * / ** ^, pi and {', '.join([*_OF_ONE, *_OF_SEVERAL])}"


@dataclass(frozen=True)
class _Operation:
    function: Callable[..., Any]
    arity: int


@dataclass(frozen=True)
class Formula:
    """A formula as a postfix program of numbers, names and operations."""

    text: str
    program: tuple[float | str | _Operation, ...]

    @property
    def names(self) -> frozenset[str]:
        return frozenset(step for step in self.program if isinstance(step, str))

    def __call__(self, /, **values: Value) -> Array:
        stack: list[Any] = []
        for step in self.program:
            if isinstance(step, _Operation):
                stack[-step.arity :] = [step.function(*stack[-step.arity :])]
            else:
                stack.append(values[step] if isinstance(step, str) else step)
        return np.asarray(stack[0])


def parse_formula(text: str) -> Formula:
    """ValueError says what in the text is not allowed."""
    if len(text) > LONGEST:
        raise ValueError(f"the formula has {len(text)} characters; the limit is {LONGEST}")
    source = " ".join(text.split())
    if stray := re.search(r"[^\w +\-*/^().,]", source):
        raise ValueError(f'"{stray[0]}" is not allowed in a formula; expected {_ALLOWED}')
    if max(accumulate((mark == "(") - (mark == ")") for mark in source), default=0) > DEEPEST:
        raise ValueError(f"brackets are nested more than {DEEPEST} deep")
    source = source.replace("^", "**")
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval")
    except SyntaxError as error:
        near = source[max((error.offset or 1) - 1, 0) :][:20] or source[-20:]
        raise ValueError(f'the formula cannot be read near "{near}"; expected {_ALLOWED}') from None
    except (RecursionError, MemoryError):
        raise ValueError("the formula is nested too deeply") from None

    # The parser folds look-alike letters together (the micro sign and mu); names stay as typed.
    as_typed = {unicodedata.normalize("NFKC", name): name for name in re.findall(r"\w+", source)}
    reversed_program, pending = [], [tree.body]
    while pending:
        step, operands = _translate(pending.pop(), source)
        reversed_program.append(as_typed.get(step, step) if isinstance(step, str) else step)
        pending += operands
    return Formula(text, tuple(reversed(reversed_program)))


def _translate(node: ast.expr, source: str) -> tuple[float | str | _Operation, list[ast.expr]]:
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            if abs(number) > 1e300:
                raise ValueError("a number in the formula is too large")
            return float(number), []
        case ast.Name(id="pi"):
            return np.pi, []
        case ast.Name(id=name) if name not in RESERVED:
            return name, []
        case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
            return _Operation(_OPERATORS[type(operator)], 2), [left, right]
        case ast.UnaryOp(operator, operand) if type(operator) in _OPERATORS:
            return _Operation(_OPERATORS[type(operator)], 1), [operand]
        case ast.Call(ast.Name(id=name), [argument], []) if name in _OF_ONE:
            return _Operation(_OF_ONE[name], 1), [argument]
        case ast.Call(ast.Name(id=name), [_, _, *_] as arguments, []) if name in _OF_SEVERAL:
            return _Operation(_OF_SEVERAL[name], len(arguments)), list(arguments)
        case ast.Call(ast.Name(id=name)) if name in _OF_ONE or name in _OF_SEVERAL:
            raise ValueError(f"{name} takes {'one value' if name in _OF_ONE else 'two or more values'}")
    part = ast.get_source_segment(source, node) or source
    raise ValueError(f'"{part[:40]}" is not allowed in a formula; expected {_ALLOWED}')
