"""Kinds of value that several tables of settings share."""

from typing import Annotated

from pydantic import AfterValidator
from scipy import special

from ship_database.reading.toml_file import Number


def _must_be_probability(value: float) -> float:
    if not 1e-15 <= value <= 0.2:
        hint = ""
        if 1 <= value <= 8:
            hint = f" If it is a reliability index, write {special.ndtr(-value):.1e}."
        raise ValueError(f"is {value:g}; expected a yearly probability of failure from 1e-15 to 0.2.{hint}")
    return value


Probability = Annotated[Number, AfterValidator(_must_be_probability)]
