"""The root finders against closed forms."""

import numpy as np
import pytest

from ship_database.roots import bisected, by_newton


def test_bisection_either_way_up():
    assert [bisected(lambda x: x * x - 2, 0, 5), bisected(np.cos, 0, 3)] == pytest.approx(
        [2**0.5, np.pi / 2], abs=1e-12
    )
    with pytest.raises(ValueError, match="no change of sign"):
        bisected(np.exp, 0, 1)


def test_newton_from_where_full_steps_would_diverge():
    root = by_newton(lambda x: np.arctan(x - 1), lambda x: np.diag(1 / (1 + (x - 1) ** 2)), np.array([6.0, -4.0]))
    assert root == pytest.approx([1, 1], abs=1e-12)
