"""Whether a formula of plain arithmetic gives the 0 that is stored with it. No value is ever taken from here."""

import ast
import operator
import re
from collections.abc import Callable

from ship_database.reading.grid import Cell, cell_at

_OPERATIONS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}
_ROUNDING = 1e-9


def gives_zero(formula: str, cell: Callable[[int, int], Cell]) -> bool | None:
    """None for a formula with anything but numbers, cells of its own sheet, brackets and + - * /."""

    def value(node: ast.expr) -> float:
        match node:
            case ast.Constant(value=int() | float() as number):
                return float(number)
            case ast.Name(id=name) if isinstance(found := cell(*cell_at(name)), float | None):
                return found or 0.0
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                return -value(operand) if isinstance(sign, ast.USub) else value(operand)
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATIONS:
                return float(_OPERATIONS[type(sign)](value(left), value(right)))
        raise ValueError

    plain = re.sub(r"^(?:of:)?=|\$|\[\.|\]", "", formula).strip()  # OpenDocument writes A1 as [.A1]
    if not re.fullmatch(r"[\w.+\-*/() ]{1,200}", plain):
        return None
    try:
        return abs(value(ast.parse(plain, mode="eval").body)) < _ROUNDING
    except (SyntaxError, ValueError, ArithmeticError):
        return None
