"""Beside `import calibrate`, these are the imports and entry points that a released manual shows."""

from importlib import import_module

import pytest


@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("calibrate.reliability.distributions", "Normal"),
        ("calibrate.reliability.form", "find_design_points"),
        ("calibrate.reliability.problems", "Problems"),
        ("calibrate.bundle", "rebuild_bundle"),
        ("reports.output", "publish"),
    ],
)
def test_it_is_still_there(module, name):
    assert callable(getattr(import_module(module), name))
