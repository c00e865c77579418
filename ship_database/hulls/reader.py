"""A table of stations and masses."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from ship_database.findings import Findings, InputError
from ship_database.hulls.hull import GRAVITY, Hull, waterline_ends
from ship_database.hulls.masses import balanced_masses
from ship_database.reading.files import Source
from ship_database.reading.headings import Column
from ship_database.reading.quantities import METRES, Units
from ship_database.reading.table import Record, read_table

_SQUARE_METRES = Units.of("m²", ("m2 sqm", 1.0), ("ft2 sqft", 0.3048**2))
_MASS = Units.of("t", ("t tonne tonnes", 1.0), ("kg", 1e-3), ("kn", 1 / GRAVITY), ("mn", 1000 / GRAVITY))

STATION_COLUMNS = (
    Column("x_m", "position", METRES, "x|position|x position", True, (-1000, 1000)),
    Column("breadth_m", "waterline breadth", METRES, "waterline breadth|breadth|beam|Bwl|B", True, (0, 120)),
    Column("draught_m", "draught", METRES, "draught|draft|T", True, (0, 40)),
    Column(
        "area_m2", "immersed area", _SQUARE_METRES, "immersed area|sectional area|section area|area", True, (0, 5000)
    ),
    Column("mass_t", "mass", _MASS, "mass|weight", True, (0, 500_000)),
)

_STATION_COUNTS = (9, 500)
_WIDEST_GAP = 0.2
_MOST_MASS_ERROR, _MOST_CENTRE_ERROR = 0.25, 0.06
_QUIET_MASS_ERROR, _QUIET_CENTRE_ERROR = 0.005, 0.001


def read_hull(path: Path, findings: Findings) -> tuple[Hull, Source]:
    """The rows may be in any order, and x may have any origin. The masses come back balanced."""
    table = read_table(path, STATION_COLUMNS, findings, sheet="Stations")
    keys = [column.key for column in STATION_COLUMNS]
    records = [record for record in table.records if record.quantities.keys() >= set(keys)]
    records.sort(key=lambda record: record.quantities["x_m"].value)
    _check_stations(records, findings)
    findings.raise_errors()
    if not _STATION_COUNTS[0] <= len(records) <= _STATION_COUNTS[1]:
        raise InputError(
            f"{path}: there are {len(records)} stations; expected {_STATION_COUNTS[0]} to {_STATION_COUNTS[1]}."
        )

    x, breadth, draught, area, mass = np.array([[record.quantities[key].value for record in records] for key in keys])
    for label, values in (("breadth", breadth), ("area", area), ("mass", mass)):
        if np.count_nonzero(values) < 3:
            findings.error(f"{path}: the {label} is 0 at nearly every station; expected a hull afloat.")
    findings.raise_errors()
    hull = Hull(x - np.mean(waterline_ends(x, breadth)), breadth, draught, area, mass)
    _check_form(hull, records, path, findings)
    findings.raise_errors()
    _warn_of_likely_slips(hull, path, findings)
    return _balanced(hull, path, findings), table.source


def _check_stations(records: list[Record], findings: Findings) -> None:
    for before, record in pairwise(records):
        if before.number("x_m") == record.number("x_m"):
            findings.error(
                f"{record.place('x_m')}: the position {record.number('x_m'):g} m is also that of row {before.row}; "
                "expected each once. For a step in the hull, put two stations close together."
            )
    for record in records:
        if record.number("area_m2") and not record.number("draught_m"):
            findings.error(
                f"{record.place('draught_m')}: draught is 0 with an area of {record.number('area_m2'):g} m²; "
                "expected the depth of the section's lowest point."
            )


def _check_form(hull: Hull, records: list[Record], path: Path, findings: Findings) -> None:
    aft, fore = waterline_ends(hull.x, hull.breadth)
    length, breadth = fore - aft, hull.breadth.max()
    if not (10 <= length <= 600 and 2 <= length / breadth <= 20):
        raise InputError(
            f"{path}: the waterline is {length:g} m long and {breadth:g} m broad; expected 10 to 600 m, and 2 to 20 "
            "times the breadth. x is a distance, not a station's number."
        )
    if length / breadth < 4:
        findings.warn(f"{path.name}: L/B is {length / breadth:.1f}, and strip theory assumes a slender hull.")
    if hull.draught.max() > breadth:
        findings.error(
            f"{records[hull.draught.argmax()].place('draught_m')}: draught is {hull.draught.max():g} m; "
            f"expected no more than the ship's breadth of {breadth:g} m."
        )
    gaps = np.diff(hull.x)
    if gaps.max() > _WIDEST_GAP * length:
        findings.error(
            f"{records[gaps.argmax() + 1].place('x_m')}: the station before this one is {gaps.max():g} m away; "
            f"expected at most {_WIDEST_GAP * length:.3g} m, a fifth of the length."
        )
    for record, x, local_breadth, draught, area in zip(
        records, hull.x, hull.breadth, hull.draught, hull.area, strict=True
    ):
        # A bulb is broader than its waterline, but never broader than the ship.
        is_midbody = abs(x) < length / 4
        largest = (local_breadth if is_midbody else breadth) * draught
        least = 0.2 * local_breadth * draught * is_midbody
        if not least <= area <= 1.15 * largest or (is_midbody and area == 0):
            findings.error(
                f"{record.place('area_m2')}: immersed area is {area:g} m² with a breadth of {local_breadth:g} m and a "
                f"draught of {draught:g} m; expected an area that fits them. Breadth and area are of both sides."
            )


def _warn_of_likely_slips(hull: Hull, path: Path, findings: Findings) -> None:
    size = hull.dimensions
    if size.length / size.breadth > 10 or size.breadth / size.draught < 1.7:
        findings.warn(
            f"{path.name}: the hull is {size.length:.4g} m long, {size.breadth:g} m broad and {size.draught:.3g} m "
            "deep, which is unusually narrow. Breadths, areas and masses are of both sides together."
        )
    # A stern is broad at the waterline and shallow below it; a bow is narrow there, and full below.
    ends = np.array([-0.45, 0.45]) * size.length
    (aft_breadth, fore_breadth), (aft_area, fore_area) = (np.interp(ends, hull.x, v) for v in (hull.breadth, hull.area))
    if fore_breadth > 1.2 * aft_breadth and fore_area * aft_breadth < 0.8 * aft_area * fore_breadth:
        findings.warn(
            f"{path.name}: the end with the largest x is shaped like a stern. x must run forward; "
            "if it runs aft, head and following seas are swapped."
        )


def _balanced(hull: Hull, path: Path, findings: Findings) -> Hull:
    total, displacement = hull.mass.sum(), hull.buoyancy.sum()
    offset = np.average(hull.x, weights=hull.mass) - np.average(hull.x, weights=hull.buoyancy)
    mass_error, centre_error = abs(total / displacement - 1), abs(offset) / hull.dimensions.length
    found = (
        f"the masses add up to {total:,.0f} t and the hull displaces {displacement:,.0f} t; their centre is "
        f"{abs(offset):.2f} m {'forward' if offset > 0 else 'aft'} of the centre of buoyancy"
    )
    mass = balanced_masses(hull)
    if mass is None or mass_error > _MOST_MASS_ERROR or centre_error > _MOST_CENTRE_ERROR:
        raise InputError(
            f"{path}: {found}; expected them to agree within {_MOST_MASS_ERROR:.0%}, and {_MOST_CENTRE_ERROR:.0%} of "
            "the length. Each mass is that of its station's strip in t, not a mass per metre."
        )
    if mass_error > _QUIET_MASS_ERROR or centre_error > _QUIET_CENTRE_ERROR:
        findings.warn(
            f"{path.name}: {found}. The hull was kept at its draughts, and the masses were scaled and tilted to "
            f"balance it, none by more than {np.abs(mass[hull.mass > 0] / hull.mass[hull.mass > 0] - 1).max():.1%}."
        )
    return replace(hull, mass=mass)
