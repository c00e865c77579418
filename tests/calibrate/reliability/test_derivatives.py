"""A formula's exact derivatives against central differences."""

import numpy as np
import pytest

from calibrate.reliability.derivatives import gradient_of
from calibrate.reliability.formula import parse_formula

X = np.array([0.3, 0.9, 2.0])


@pytest.mark.parametrize(
    "text",
    [
        "a * x - b / x + -a / +b",
        "x ^ a + b ^ 2 + (a - 5) ^ 2 + a ^ b",
        "sqrt(a * x) + exp(b * x) + ln(a) * log(b) + log10(a * x)",
        "sin(a * x) * cos(b) + tan(a / 3) + abs(a - x)",
        "max(a * x, b, 1) + min(a, b * x)",
        "if(x > a, sqrt(b * (x - a)), a * b) + (x < b) * a",
        "2 * x",
    ],
)
def test_the_gradient(text):
    formula, point = parse_formula(text), {"a": 1.1, "b": 0.7, "x": X}
    differences = [
        (formula(**point | {name: point[name] + 1e-6}) - formula(**point | {name: point[name] - 1e-6})) / 2e-6
        for name in "ab"
    ]
    assert gradient_of(formula, ["a", "b"], point, len(X)) == pytest.approx(np.array(differences), rel=1e-6, abs=1e-8)
