"""Numeric columns of a fleet that a design equation may name, beyond the main dimensions."""

from collections.abc import Collection

from ship_database.fleet.columns import BY_KEY, COLUMNS
from ship_database.reading.headings import Column
from ship_database.reading.quantities import PLAIN, words

USABLE_FIELDS = (
    *("length_m", "breadth_m", "depth_m", "draught_m", "block_coefficient", "waterplane_coefficient"),
    *("bow_flare_coefficient", "msw_sag_mnm", "msw_hog_mnm", "msw_full_load_mnm"),
)
"""Capacities and their ratios are not among them, since a redesign changes those."""
_READ_BUT_NOT_KEPT = ("dwt_t", "loa_m")


def further_columns(names: Collection[str]) -> dict[str, Column]:
    """The column that gives each name. There is none for another spelling of a column that has its own meaning."""
    columns = {}
    for name in names:
        spelling = "".join(words(name))
        known = next((column.key for column in COLUMNS if name == column.key or spelling in column.ranks), None)
        if known is None:
            columns[name] = Column(name, name, PLAIN, name)
        elif known in _READ_BUT_NOT_KEPT:
            columns[name] = BY_KEY[known]
    return columns
