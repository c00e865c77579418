"""Holds the arguments of a public function to its annotations, so that a wrong one gets a clear error."""

import inspect
import os
import reprlib
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from numbers import Integral
from types import NoneType, UnionType
from typing import Any, ParamSpec, TypeVar, Union, get_args, get_origin

import numpy as np

from ship_database.findings import InputError, suggestion

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_USUAL = {
    "folder": "the path of a folder",
    "progress": "a function that takes the name of a stage",
    "scantlings": "True or False",
    "workers": "a Workers, such as Workers(4)",
}


def expects(**expected: str) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Takes what each argument should be, in the words of a message. The usual arguments need no entry."""

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        signature, name = inspect.signature(function), function.__qualname__.removesuffix(".__init__")
        named = {
            key: parameter
            for key, parameter in signature.parameters.items()
            if key != "self" and parameter.kind is not parameter.VAR_KEYWORD
        }
        wanted = {key: (_USUAL | expected)[key] for key in named}

        @wraps(function)
        def checked(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
            try:
                given = signature.bind_partial(*arguments, **keywords).arguments
            except TypeError as error:
                raise InputError(f"{name}: {error}; expected {_call(name, named)}.{_hint(keywords, named)}") from None
            problems = []
            for key, parameter in named.items():
                if key not in given and parameter.default is parameter.empty:
                    problems.append(f"{name}: the argument {key} is missing; expected {wanted[key]}.")
                elif key in given and not _fits(given[key], parameter.annotation):
                    problems.append(f"{name}: the argument {key} is {described(given[key])}; expected {wanted[key]}.")
            if problems:
                raise InputError(*problems)
            return function(*arguments, **keywords)

        return checked

    return decorate


def described(value: object) -> str:
    """A short value as Python writes it, and any other by its class."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | bytes | int | float | list | tuple | set | os.PathLike):
        writer = reprlib.Repr()
        writer.maxstring = writer.maxother = 80
        return writer.repr(value)
    if isinstance(value, type):
        return f"the class {value.__name__} itself"
    kind = type(value).__name__
    return f"{'an' if kind[0] in 'AEIOUaeiou' else 'a'} {kind}"


def _fits(value: object, annotation: Any) -> bool:
    kind = get_origin(annotation) or annotation
    if kind in (Union, UnionType):
        return any(_fits(value, member) for member in get_args(annotation))
    if kind is bool:
        return value is None or (isinstance(value, Integral | np.bool_) and value in (0, 1))
    if kind is int:
        return isinstance(value, Integral) and not isinstance(value, bool)
    if kind is str:
        return isinstance(value, str) and "\0" not in value
    if kind is Sequence:
        return isinstance(value, Sequence) and not isinstance(value, str | bytes)
    if kind is os.PathLike:
        return isinstance(value, os.PathLike) and _fits(os.fspath(value), str)
    return isinstance(value, NoneType if kind is None else kind)


def _call(name: str, named: Mapping[str, inspect.Parameter]) -> str:
    keys = (f"{key}=..." if parameter.kind is parameter.KEYWORD_ONLY else key for key, parameter in named.items())
    return f"{name}({', '.join(keys)})"


def _hint(keywords: Mapping[str, object], named: Mapping[str, inspect.Parameter]) -> str:
    return next((suggestion(key, named) for key in keywords if key not in named), "")
