"""Limit states written as formulas: parsed against a whitelist, and never run as Python."""

import ast
import re
import unicodedata
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from itertools import accumulate
from typing import Any, TypeVar

import numpy as np

from calibrate.reliability.arrays import Array, Value

LONGEST = 5000
DEEPEST = 40

T = TypeVar("T")


def _comparison(compare: Callable[..., Any]) -> Callable[..., Any]:
    return lambda left, right: np.where(np.isnan(left) | np.isnan(right), np.nan, compare(left, right))


def _choose(condition: Value, if_true: Value, if_false: Value) -> Array:
    return np.where(np.isnan(condition), np.nan, np.where(condition != 0, if_true, if_false))


_SIGNS: dict[type[ast.AST], str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Pow: "^",
    ast.USub: "neg",
    ast.UAdd: "pos",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "==",
    ast.NotEq: "!=",
}
_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "neg": np.negative,
    "pos": np.positive,
}
COMPARISONS: dict[str, Callable[..., Any]] = {
    "<": _comparison(np.less),
    "<=": _comparison(np.less_equal),
    ">": _comparison(np.greater),
    ">=": _comparison(np.greater_equal),
    "==": _comparison(np.equal),
    "!=": _comparison(np.not_equal),
}
_OF_ONE: dict[str, Callable[..., Any]] = {
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "ln": np.log,
    "log10": np.log10,
    "abs": np.abs,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
}
_OF_SEVERAL: dict[str, Callable[..., Any]] = {
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}
_FUNCTIONS = _ARITHMETIC | COMPARISONS | _OF_ONE | _OF_SEVERAL | {"if": _choose}

# Stored problems may have variables named ln, log10 or tan, which are functions only before a bracket.
RESERVED = frozenset({"pi", *_OF_ONE, *_OF_SEVERAL}) - {"ln", "log10", "tan"}
_ALLOWED = f"numbers, names, + - * / ** ^, {' '.join(COMPARISONS)}, pi and {', '.join([*_OF_ONE, *_OF_SEVERAL])}, if"
# Python's parser keeps "if" to itself. The stand-in is as long, so that places in the text stay the same.
_IF = "IF"
_STAND_INS = {"lambda": "_ambda", "yield": "_ield"}
_TYPESET = str.maketrans({"−": "-", "–": "-", "×": "*", "≤": "<=", "≥": ">="})


@dataclass(frozen=True)
class _Operation:
    name: str
    arity: int


@dataclass(frozen=True)
class Formula:
    """A formula as a postfix program of numbers, names and operations."""

    text: str
    program: tuple[float | str | _Operation, ...]

    @property
    def names(self) -> frozenset[str]:
        return frozenset(step for step in self.program if isinstance(step, str))

    @property
    def may_jump(self) -> bool:
        return any(isinstance(step, _Operation) and step.name in (*COMPARISONS, "if") for step in self.program)

    def fold(
        self,
        on_number: Callable[[float], T],
        on_name: Callable[[str], T],
        on_operation: Callable[[str, list[T]], T],
    ) -> T:
        """Reduce the formula from its leaves up: to a value, or to another notation.

        An operation is named by its sign ("+", "^", "<="), by "neg" or "pos" for a leading sign, or by its function
        ("sqrt", "if"). It gets its operands already reduced, in the order written. `pi` comes as a number.
        """
        stack: list[T] = []
        for step in self.program:
            if isinstance(step, _Operation):
                stack[-step.arity :] = [on_operation(step.name, stack[-step.arity :])]
            else:
                stack.append(on_name(step) if isinstance(step, str) else on_number(step))
        return stack[0]

    def __call__(self, /, **values: Value) -> Array:
        # Both branches of an `if` are worked out, and the one not taken may well be undefined.
        with np.errstate(all="ignore"):
            return np.asarray(self.fold(lambda number: number, values.__getitem__, operate))


def operate(name: str, operands: list[Value]) -> Value:
    result: Value = _FUNCTIONS[name](*operands)
    return result


def parse_formula(text: str) -> Formula:
    """ValueError says what in the text is not allowed."""
    if len(text) > LONGEST:
        raise ValueError(f"the formula has {len(text)} characters; the limit is {LONGEST}")
    source = " ".join(text.split()).translate(_TYPESET)
    if stray := re.search(r"[^\w +\-*/^().,<>=!]", source):
        raise ValueError(f'"{stray[0]}" is not allowed in a formula; expected {_ALLOWED}')
    if max(accumulate((mark == "(") - (mark == ")") for mark in source), default=0) > DEEPEST:
        raise ValueError(f"brackets are nested more than {DEEPEST} deep")
    if re.search(r"(?<![<>=!])=(?!=)", source):
        raise ValueError('"=" is not allowed in a formula; expected the right-hand side alone, and == or <= to compare')
    source = source.replace("^", "**")
    for_python = re.sub(r"\w+", lambda word: _STAND_INS.get(word[0], word[0]), source)
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(re.sub(r"\bif(?= ?\()", _IF, for_python), mode="eval")
    except SyntaxError as error:
        near = source[max((error.offset or 1) - 1, 0) :][:20] or source[-20:]
        raise ValueError(f'the formula cannot be read near "{near}"; expected {_ALLOWED}') from None
    except (RecursionError, MemoryError):
        raise ValueError("the formula is nested too deeply") from None

    # The parser folds look-alike letters together (the micro sign and mu); names stay as typed.
    as_typed = {unicodedata.normalize("NFKC", _STAND_INS.get(name, name)): name for name in re.findall(r"\w+", source)}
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
        case ast.BinOp(left, operator, right) if type(operator) in _SIGNS:
            return _Operation(_SIGNS[type(operator)], 2), [left, right]
        case ast.UnaryOp(operator, operand) if type(operator) in _SIGNS:
            return _Operation(_SIGNS[type(operator)], 1), [operand]
        case ast.Compare(left, [operator], [right]) if type(operator) in _SIGNS:
            return _Operation(_SIGNS[type(operator)], 2), [left, right]
        case ast.Compare(ops=[_, _, *_]):
            raise ValueError("a comparison takes two values; for a < b < c write (a < b) * (b < c)")
        case ast.Call(ast.Name(id=name), arguments, []) if name == _IF:
            if len(arguments) != 3:
                raise ValueError("if takes three values: if(condition, value if true, value if false)")
            return _Operation("if", 3), list(arguments)
        case ast.Call(ast.Name(id=name), [argument], []) if name in _OF_ONE:
            return _Operation(name, 1), [argument]
        case ast.Call(ast.Name(id=name), [_, _, *_] as arguments, []) if name in _OF_SEVERAL:
            return _Operation(name, len(arguments)), list(arguments)
        case ast.Call(ast.Name(id=name)) if name in _OF_ONE or name in _OF_SEVERAL:
            raise ValueError(f"{name} takes {'one value' if name in _OF_ONE else 'two or more values'}")
    part = ast.get_source_segment(source, node) or source
    raise ValueError(f'"{part[:40]}" is not allowed in a formula; expected {_ALLOWED}')
