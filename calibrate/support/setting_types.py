"""Kinds of value that several tables of settings share."""

from typing import Annotated

from pydantic import AfterValidator
from scipy import special

from ship_database.reading.toml_file import Number

_LEAST = 1e-15
_INDICES = (1.5, 7.9)


def _as_probability(value: float) -> float:
    """No probability that a rule could aim at is a reliability index, so one number serves for both."""
    if _INDICES[0] <= value <= _INDICES[1]:
        return float(special.ndtr(-value))
    if not _LEAST <= value <= 0.2:
        raise ValueError(
            f"is {value:g}; expected a probability of failure from {_LEAST:g} to 0.2 (write 1% as 0.01), "
            f"or a reliability index from {_INDICES[0]:g} to {_INDICES[1]:g}"
        )
    return value


Probability = Annotated[Number, AfterValidator(_as_probability)]
"""A target probability of failure. A file may give its reliability index instead."""
