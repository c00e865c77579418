"""Finds what the modules of a folder offer, so that a new module needs no entry in a list."""

import pkgutil
from importlib import import_module
from typing import Any


def offered_in(package: str, attribute: str) -> list[Any]:
    """The value of `attribute` in each module of the package that has one, in the order of the modules' names."""
    names = sorted(module.name for module in pkgutil.iter_modules(import_module(package).__path__))
    modules = [import_module(f"{package}.{name}") for name in names]
    return [getattr(module, attribute) for module in modules if hasattr(module, attribute)]
