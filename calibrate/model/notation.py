"""A formula in other notations: as a line of mathematics, as MathML, and for a spreadsheet's cell."""

import html
import math
import re
import unicodedata
from typing import NamedTuple

from calibrate.reliability.formula import COMPARISONS, Formula

_COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(5)
_SIGNS = {"-": "−", "neg": "−", "pos": "+", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_USUAL_SYMBOLS = {"gamma_r": "γ_R", "gamma_sd": "γ_SD", "gamma_wd": "γ_WD", "gamma_rd": "γ_RD", "Cb": "C_b"}
_GREEK = r"alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|rho|sigma|tau|phi|chi|psi|omega"
_CELL_NAMES = {"log": "LN", "==": "=", "!=": "<>"}


class _Written(NamedTuple):
    text: str
    binding: int
    """How tightly its outermost operation binds; a looser term needs brackets inside a tighter one."""


def symbol_of(name: str) -> str:
    """Such as γ_db for gamma_db."""
    if name in _USUAL_SYMBOLS:
        return _USUAL_SYMBOLS[name]
    return re.sub(rf"^({_GREEK})(?=_|\d|$)", lambda word: _greek_letter(word[1]), name)


def _greek_letter(name: str) -> str:
    return "λ" if name == "lambda" else unicodedata.lookup(f"GREEK SMALL LETTER {name}")  # Unicode spells it lamda


def _number(value: float) -> str:
    return "π" if value == math.pi else f"{value:.12g}"


def _bindings(operation: str) -> tuple[int, tuple[int, ...]] | None:
    """How tightly an operation binds, and the least binding of each operand without brackets; None for a function."""
    if operation in COMPARISONS:
        return _COMPARISON, (_SUM, _SUM)
    return {
        "+": (_SUM, (_SUM, _SUM)),
        "-": (_SUM, (_SUM, _PRODUCT)),
        "*": (_PRODUCT, (_PRODUCT, _PRODUCT)),
        "/": (_PRODUCT, (_PRODUCT, _POWER)),
        "^": (_POWER, (_ATOM, _ATOM)),
        "neg": (_SUM, (_PRODUCT,)),
        "pos": (_SUM, (_PRODUCT,)),
    }.get(operation)


def as_text(formula: Formula) -> str:
    """One line, with products side by side and each subscript after an underscore."""

    def on_operation(operation: str, terms: list[_Written]) -> _Written:
        if (bindings := _bindings(operation)) is None:
            return _Written(f"{operation}({', '.join(term.text for term in terms)})", _ATOM)
        parts = [t.text if t.binding >= least else f"({t.text})" for t, least in zip(terms, bindings[1], strict=True)]
        sign = _SIGNS.get(operation, operation)
        if len(parts) == 1:
            return _Written(sign + parts[0], bindings[0])
        # Side by side, "a / b c" would be read as a / (b c), and "a 2" not at all.
        is_plain = not parts[1][0].isdigit() and not (terms[0].binding == _PRODUCT and "/" in parts[0])
        if re.search(r"(?<!\w)[^\W\d_]{2,}$", parts[0]) and re.match(r"[^\W\d_]{2}", parts[1]):
            is_plain = False  # "tanker sagging" would pass for one name
        joint = {"*": " " if is_plain else " × ", "^": "^"}.get(operation, f" {sign} ")
        return _Written(joint.join(parts), bindings[0])

    return formula.fold(
        lambda x: _Written(_number(x), _ATOM), lambda x: _Written(symbol_of(x), _ATOM), on_operation
    ).text


def symbol_as_mathml(symbol: str) -> str:
    base, _, subscript = map(html.escape, symbol.partition("_"))
    if not subscript or len(base) != 1:
        return f"<mi>{html.escape(symbol)}</mi>"
    return f'<msub><mi>{base}</mi><mi mathvariant="normal">{subscript}</mi></msub>'


def as_mathml(formula: Formula) -> str:
    """The content of a <math> element."""

    def bracketed(content: str) -> str:
        return f"<mrow><mo>(</mo>{content}<mo>)</mo></mrow>"

    def on_operation(operation: str, terms: list[_Written]) -> _Written:
        rows = [f"<mrow>{term.text}</mrow>" for term in terms]
        if operation in ("/", "sqrt"):
            element = "mfrac" if operation == "/" else "msqrt"
            return _Written(f"<{element}>{''.join(rows)}</{element}>", _POWER)
        if (bindings := _bindings(operation)) is None:
            return _Written(f"<mi>{operation}</mi>{bracketed('<mo>,</mo>'.join(rows))}", _POWER)
        parts = [
            t.text if t.binding >= least else bracketed(t.text) for t, least in zip(terms, bindings[1], strict=True)
        ]
        if operation == "^":
            return _Written(f"<msup><mrow>{parts[0]}</mrow>{rows[1]}</msup>", _POWER)
        sign = f"<mo>{html.escape(_SIGNS.get(operation, operation))}</mo>"
        if operation == "*":
            is_plain = not parts[1].startswith(("<mn>", "<mfrac><mrow><mn>", "<msup><mrow><mn>"))
            if re.search(r"<mi>\w{2,}</mi>$", parts[0]) and re.match(r"<mi>\w{2}", parts[1]):
                is_plain = False
            sign = '<mspace width="0.2em"></mspace>' if is_plain else "<mo>×</mo>"
        return _Written(sign.join(parts) if len(parts) > 1 else sign + parts[0], bindings[0])

    return formula.fold(
        lambda value: _Written(f"<mn>{_number(value)}</mn>", _ATOM),
        lambda name: _Written(symbol_as_mathml(symbol_of(name)), _ATOM),
        on_operation,
    ).text


def as_cell_formula(formula: Formula) -> str:
    """With each name as `{name}`. Every operation has its brackets, since spreadsheets read -a^b as (-a)^b."""

    def on_operation(operation: str, parts: list[str]) -> str:
        name = _CELL_NAMES.get(operation, operation)
        if operation in COMPARISONS:
            return f"IF({name.join(parts)},1,0)"
        if _bindings(operation) is None:
            return f"{name.upper()}({','.join(parts)})"
        return f"({name.join(parts)})" if len(parts) > 1 else f"({'-' if operation == 'neg' else ''}{parts[0]})"

    return formula.fold(repr, lambda name: f"{{{name}}}", on_operation)
