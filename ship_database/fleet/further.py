"""Numeric columns of a fleet that a design equation may name, beyond the main dimensions."""

from collections.abc import Collection

from ship_database.fleet.columns import COLUMNS
from ship_database.reading.headings import Column, heading_of
from ship_database.reading.quantities import PLAIN

USABLE_FIELDS = (
    *("length_m", "breadth_m", "depth_m", "draught_m", "block_coefficient", "waterplane_coefficient"),
    *("bow_flare_coefficient", "msw_sag_mnm", "msw_hog_mnm", "msw_full_load_mnm"),
)
"""Capacities and their ratios are not among them, since a redesign changes those."""
_READ_BUT_NOT_KEPT = ("dwt_t", "loa_m")


def further_columns(names: Collection[str]) -> dict[str, Column]:
    """The column that gives each name. There is none for another spelling of a column that has its own meaning.

    As a further column, msw_sag_knm would take that heading away from the still-water moment.
    """
    columns = {}
    for name in names:
        known = heading_of(name, 0, COLUMNS)
        if not (known and known.factor):
            columns[name] = Column(name, name, PLAIN, name)
        elif known.column.key in _READ_BUT_NOT_KEPT and known.factor == 1:
            columns[name] = known.column
    return columns
