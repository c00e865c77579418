"""A pandas DataFrame as a grid of cells, so that it is read exactly as a file is."""

import datetime
import hashlib
import re
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ship_database.reading.files import FRAME, Source
from ship_database.reading.grid import DATE, Cell, Grid, check_row_count, check_width


def frame_grid(frame: pd.DataFrame) -> tuple[Grid, Source]:
    """The rows of values count from 1, whatever the index; the headings stand above them."""
    check_row_count(FRAME, len(frame))
    check_width(FRAME, 1, frame.shape[1])
    depth = frame.columns.nlevels
    columns: list[list[Cell]] = []
    for level, name in enumerate(frame.index.names):
        labels = frame.index.get_level_values(level)
        is_copy = name is not None and name in frame.columns
        if not is_copy and (name is not None or any(isinstance(label, str) for label in labels)):
            corner = frame.columns.names[-1] if name is None else name
            columns.append([*[None] * (depth - 1), _heading(corner), *map(_cell, labels.array)])
    for position, label in enumerate(frame.columns):
        headings = label if isinstance(frame.columns, pd.MultiIndex) else (label,)
        columns.append([*map(_heading, headings), *map(_cell, frame.iloc[:, position].array)])
    if frame.columns.equals(pd.RangeIndex(frame.shape[1])):  # no headings, but only pandas' numbers
        columns = [[None, *column[1:]] for column in columns]
    grid = Grid.of(FRAME, None, enumerate(zip(*columns, strict=True), start=1 - depth))
    return grid, Source(FRAME, hashlib.sha256(ascii(grid.rows).encode()).hexdigest())


def _heading(label: Any) -> Cell:
    """pandas names a column whose heading was empty "Unnamed: 3"."""
    return None if isinstance(label, str) and re.fullmatch(r"Unnamed: \d+(_level_\d+)?", label) else _cell(label)


def _cell(value: Any) -> Cell:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return None
    if isinstance(value, bool | np.bool_):
        return str(bool(value))
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta | np.datetime64 | np.timedelta64):
        return DATE
    if isinstance(value, np.floating | int | Decimal):
        return float(str(value))  # a single-precision 0.83 is not 0.8299999833
    return float(value) if isinstance(value, Real) else str(value)
