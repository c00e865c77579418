"""What stands at the head of a row or column of a matrix: a number, or a class such as 4-5 or >16."""

import math
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from ship_database.reading.grid import Cell, Unreadable
from ship_database.reading.quantities import looks_like_number

Edge: TypeAlias = Literal["upper", "lower"]

_NAME = re.compile(
    r"(?<![a-z])(hm0|hs?|t0m1|tm?0[12]|t[zpe]?|head(ing)?|dir(ection)?|beta|mu|omega|[βμχθωwf])"
    r"(\s*[=:_]|(?=\s*[<>≤≥]|\s+\d))"
)
_NUMBER = r"(?:\d+(?:[.,]\d+)?\.?|[.,]\d+)"
_UNIT = r"\s*(?P<unit>[a-z°/]*?)\s*"
_LESS = r"(?:<=?|≤)"
_FORMS = tuple(
    map(
        re.compile,
        (
            rf"(?P<low>{_NUMBER})\s*(?:\+|[-–~]|<){_UNIT}",
            rf"(?P<low>{_NUMBER}){_UNIT}(?:\+|(?:and|or|&) (?:over|above|more|up|higher|longer))",
            rf"(?:>=?|≥|over|above|more than|greater than)\s*(?P<low>{_NUMBER}){_UNIT}",
            rf"(?:{_LESS}|~|under|below|less than|up to)\s*(?P<high>{_NUMBER}){_UNIT}",
            rf"(?P<high>{_NUMBER}){_UNIT}(?:and|or|&) (?:under|below|less)",
            rf"(?P<point>[-+]?{_NUMBER}(?:e[-+]?\d\d?)?){_UNIT}(?:\((?P<remark>[a-z°/ ]*)\))?",
            rf"[\[(\]]\s*(?:-inf|(?P<low>-?{_NUMBER}))\s*[-,;]\s*(?:inf|∞|(?P<high>{_NUMBER}))\s*[\])\[]{_UNIT}",
            rf"[>≥]?=?\s*(?P<low>{_NUMBER})\s*[a-z]*?\s*(?:[-–—~÷]|to|\.\.+|{_LESS})\s*{_LESS}?\s*"
            rf"(?P<high>{_NUMBER}){_UNIT}",
        ),
    )
)


class Label(NamedTuple):
    """A single number has equal limits, and an open class an infinite one."""

    low: float
    high: float
    unit: str = ""

    @property
    def is_number(self) -> bool:
        return self.low == self.high

    @property
    def is_open(self) -> bool:
        return math.isinf(self.high - self.low)


def is_label(cell: Cell) -> bool:
    """Also one that will be refused, such as the date that Excel makes of 4-5."""
    return isinstance(cell, Unreadable) or looks_like_number(cell) or _of_cell(cell) is not None


def read_label(cells: Sequence[Cell]) -> Label | None:
    """From one cell, or from several that give a class's limits and perhaps its middle."""
    if len(cells) == 2 and None in cells:
        if (given := _of_cell(cells[0] if cells[1] is None else cells[1])) and given.is_number:
            return given._replace(high=math.inf) if cells[1] is None else given._replace(low=-math.inf)
        return given
    labels = [label for cell in cells if (label := _of_cell(cell))]
    if not labels or len(labels) < len(cells):
        return None
    return Label(min(label.low for label in labels), max(label.high for label in labels), labels[-1].unit)


def _of_cell(cell: Cell) -> Label | None:
    if isinstance(cell, float):
        return Label(cell, cell) if math.isfinite(cell) else None
    return _of_text(cell) if isinstance(cell, str) and len(cell) <= 40 else None


@lru_cache(maxsize=4096)
def _of_text(cell: str) -> Label | None:
    text = unicodedata.normalize("NFKC", cell.replace("º", "°")).casefold().replace("−", "-")
    text = _NAME.sub("", re.sub(r"""^'|^="|"$""", "", text)).strip()
    for form in _FORMS:
        if match := form.fullmatch(text):
            parts = match.groupdict()
            low, high = (
                float((parts.get("point") or parts.get(end) or endless).rstrip(".").replace(",", "."))
                for end, endless in (("low", "-inf"), ("high", "inf"))
            )
            return Label(low, high, parts["unit"] or parts.get("remark") or "") if low <= high else None
    return None


def implied_edge(labels: Sequence[Label]) -> Edge | None:
    """The limit that single numbers must be: lower in 0, 1, 2 and in <1, 1, 2, and upper in 1, 2, >2."""
    numbers = [label.low for label in labels if label.is_number]
    if len(numbers) < 2:
        return None
    if any(label.is_open and label.low == max(numbers) for label in labels):
        return "upper"
    is_lower = min(numbers) == 0 or any(label.is_open and label.high == min(numbers) for label in labels)
    return "lower" if is_lower else None


def class_middles(labels: Sequence[Label], edge: Edge | None) -> dict[Label, float]:
    """`edge` is the limit that single numbers are, if not the middle. An open class is as wide as its neighbour.

    ValueError completes the sentence "the classes ...".
    """
    distinct = list(dict.fromkeys(labels))
    if len(distinct) > 1 and all(label.low == -math.inf for label in distinct):
        return _from_limits({label: label.high for label in distinct}, "upper")
    if len(distinct) > 1 and all(label.high == math.inf for label in distinct):
        return _from_limits({label: label.low for label in distinct}, "lower")
    numbers = {label: label.low for label in distinct if label.is_number}
    middles = _from_limits(numbers, edge) if edge and len(numbers) > 1 else numbers

    ranges = sorted(label for label in distinct if not (label.is_number or label.is_open))
    # Classes written 0-0.9, 1-1.9 reach up to the next one.
    gaps = [(after.low - label.high) / (label.high - label.low) for label, after in pairwise(ranges)]
    if gaps and min(gaps) < -1e-6:
        first, second = ranges[gaps.index(min(gaps)) :][:2]
        raise ValueError(f"{first.low:g} to {first.high:g} and {second.low:g} to {second.high:g} overlap")
    reach = min(gaps) if gaps and max(gaps) < 0.26 and all(_is_round(label.low) for label in ranges) else 0.0
    middles |= {label: label.low + (1 + reach) * (label.high - label.low) / 2 for label in ranges}

    closed = sorted(middles.values())
    for label in (label for label in distinct if label.is_open):
        if not closed:
            raise ValueError("are all open, so their width is not known")
        is_top = label.high == math.inf
        limit, nearest = (label.low, closed[::-1]) if is_top else (label.high, closed)
        if limit < nearest[0] if is_top else limit > nearest[0]:
            raise ValueError(f"include an open one at {limit:g}, which overlaps the others")
        width = 2 * abs(limit - nearest[0]) if ranges or len(closed) == 1 else abs(nearest[1] - nearest[0])
        middles[label] = limit + width / 2 if is_top else (max(limit - width, 0) + limit) / 2
    return {label: round(middle, 9) for label, middle in middles.items()}


def _is_round(limit: float) -> bool:
    return 4 * limit % 1 == 0


def _from_limits(limits: dict[Label, float], edge: Edge) -> dict[Label, float]:
    rising = sorted(set(limits.values()))
    if len(rising) < 2:
        return limits
    if edge == "upper":
        others = [max(2 * rising[0] - rising[1], 0), *rising[:-1]]
    else:
        others = [*rising[1:], 2 * rising[-1] - rising[-2]]
    other_limit = dict(zip(rising, others, strict=True))
    return {label: round((limit + other_limit[limit]) / 2, 9) for label, limit in limits.items()}
