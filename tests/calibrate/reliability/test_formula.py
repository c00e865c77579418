"""Formulas: their functions, comparisons and choices, and their other notations."""

import math

import numpy as np
import pytest

from calibrate.reliability.formula import RESERVED, parse_formula

X = np.array([-1.0, 0.0, 4.0])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ln(exp(x))", X),
        ("log10(10^x)", X),
        ("tan(x)", [math.tan(x) for x in X]),
        ("x < 0", [1, 0, 0]),
        ("x <= 0", [1, 1, 0]),
        ("x > 0", [0, 0, 1]),
        ("x >= 0", [0, 1, 1]),
        ("x == 0", [0, 1, 0]),
        ("x != 0", [1, 0, 1]),
        ("-(x < 1) - (x < 0)", [-2, -1, 0]),
        ("x + 1 > 2 * x", [1, 1, 0]),
        ("if(x > 0, sqrt(x), 7)", [7, 7, 2]),
        ("if (x, 1 / x, if(x == 0, 5, 6))", [-1, 5, 0.25]),
        ("if(sqrt(x) > 1, 1, 2)", [math.nan, 2, 1]),
        ("if(sqrt(x), 1, 2)", [math.nan, 2, 1]),
        ("sqrt(x) != 2", [math.nan, 1, 0]),
    ],
)
def test_value(text, expected):
    np.testing.assert_allclose(parse_formula(text)(x=X), expected, atol=1e-12)


def test_a_variable_may_be_named_like_a_function():
    formula = parse_formula("tan * ln(ln) + log10 + IF + motif")
    assert formula.names == {"tan", "ln", "log10", "IF", "motif"}
    assert not formula.names & RESERVED
    assert formula(tan=2, ln=math.e, log10=3, IF=4, motif=5) == pytest.approx(14)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("if(x, 1)", "three values"),
        ("0 < x < 1", "two values"),
        ("g = x - 1", "right-hand side alone"),
        ("if(x = 1, 2, 3)", "== or <= to compare"),
        ("x in y", "not allowed"),
        ("x << 1", "not allowed"),
        ("ln(x, 2)", "one value"),
    ],
)
def test_refusal(text, message):
    with pytest.raises(ValueError, match=message):
        parse_formula(text)


def test_fold_gives_names_and_operands_in_the_order_written():
    written = parse_formula("if(a <= 2, -a ** 3, max(+b, 1, ln(a)) / 4)").fold(
        "{:g}".format, str.upper, lambda name, operands: f"({name} {' '.join(operands)})"
    )
    assert written == "(if (<= A 2) (neg (^ A 3)) (/ (max (pos B) 1 (ln A)) 4))"
