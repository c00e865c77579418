"""A section's entries from a workbook with the sheets Plates, Stiffeners and Section."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ship_database.findings import Findings, InputError, listed
from ship_database.reading.files import Source
from ship_database.reading.grid import Grid
from ship_database.reading.headings import Column
from ship_database.reading.quantities import METRES, MILLIMETRES, PLAIN, RATIO, Units
from ship_database.reading.sheets import read_grids
from ship_database.reading.table import FORMAT_COLUMN, Record, table_of
from ship_database.reading.toml_file import ModelT, validate
from ship_database.sections.file_format import SECTION_FORMAT, PlateEntry, SectionSettings, StiffenerEntry
from ship_database.sections.grades import yield_of_grade

_STRESS = Units.of("MPa", ("mpa nmm2", 1.0))
_ANSWERS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


def _point(name: str, required: bool = True, units: Units = METRES) -> list[Column]:
    suffix = "_m" if units is METRES else ""
    return [
        Column(f"{name}_{axis}{suffix}", f"{name} {axis}", units, f"{name} {axis}", required, is_ever_grouped=False)
        for axis in "yz"
    ]


_SPAN = Column("span_m", "span", METRES, "span", is_ever_grouped=False)
_MEMBER = [
    Column(
        "yield_mpa", "yield stress", _STRESS, "yield|yield stress|ReH|grade|steel grade|steel|material", required=True
    ),
    Column("corrosion_mm", "corrosion addition", MILLIMETRES, "corrosion|corrosion addition|tc"),
    _SPAN,
]
_PLATE = [
    Column("part", "part", None, "part", required=True),
    *_point("from"),
    *_point("to"),
    *_MEMBER,
    Column("thickness_mm", "thickness", MILLIMETRES, "thickness|t", required=True),
    *_point("centre", required=False),
    Column("framing", "framing", None, "framing"),
]
_STIFFENER = [
    Column("part", "part", None, "part"),
    *_point("from", required=False),
    *_point("to", required=False),
    Column("on", "plate", None, "on|on plate"),
    Column("first_m", "first position", METRES, "first|first position", is_ever_grouped=False),
    Column("spacing_m", "spacing", METRES, "spacing", is_ever_grouped=False),
    *_MEMBER,
    Column("count", "count", PLAIN, "count"),
    Column("profile", "profile", None, "profile", required=True),
    *_point("towards", units=PLAIN),
]
_SETTINGS = [
    Column("symmetric", "symmetric", None, "symmetric", required=True),
    _SPAN,
    Column("length_m", "rule length", METRES, "rule length"),
    Column("block_coefficient", "block coefficient", RATIO, "block coefficient|Cb"),
    Column("origin", "origin", None, "origin"),
]


def read_workbook_entries(
    path: Path, findings: Findings
) -> tuple[SectionSettings, list[tuple[PlateEntry, str]], list[tuple[StiffenerEntry, str]]]:
    """Each member's entry comes with its place."""
    grids, source = read_grids(path, findings)
    sheets = {(grid.sheet or "").casefold(): grid for grid in grids}
    names = [grid.sheet or "" for grid in sheets.values()]
    # A misspelt or hidden sheet of stiffeners must not pass for an unstiffened section.
    for name in ("Plates", "Stiffeners"):
        if name.casefold() not in sheets:
            findings.error(f'{path}: there is no visible sheet "{name}"; found {listed(names)}.')
    findings.raise_errors()
    for name in names:
        if name.casefold() not in ("plates", "stiffeners", "section"):
            findings.warn(f"{path.name}: some sheets were ignored.", name)

    def entries(name: str, columns: Sequence[Column], model: type[ModelT]) -> list[tuple[ModelT, str]]:
        grid = sheets.get(name.casefold())
        if grid is None or (name == "Stiffeners" and not grid.rows):
            return []
        read = []
        with findings.gathering():
            table = table_of(_with_grades_as_stresses(grid, source, columns), source, columns, findings, SECTION_FORMAT)
            if any(column.required and column.key not in table.headings for column in columns):
                return []
            for record in table.records:
                place = record.place() + (f" ({record.texts['part'][:60]})" if "part" in record.texts else "")
                with findings.gathering():
                    read += [] if record.refused else [(validate(_keys(record), model, place), place)]
        return read

    settings = entries("Section", _SETTINGS, SectionSettings)
    findings.error(*(f"{place}: this is a second row of settings; expected one." for _, place in settings[1:2]))
    plates, stiffeners = entries("Plates", _PLATE, PlateEntry), entries("Stiffeners", _STIFFENER, StiffenerEntry)
    findings.raise_errors()
    if not plates:
        raise InputError(f"{sheets['plates'].place()}: there are no plates; expected a row for each.")
    return settings[0][0] if settings else SectionSettings(), plates, stiffeners


def _with_grades_as_stresses(grid: Grid, source: Source, columns: Sequence[Column]) -> Grid:
    """The table's reader takes only numbers in the column of yield stress. A first reading finds that column."""
    heading = table_of(grid, source, columns, Findings(), SECTION_FORMAT).headings.get("yield_mpa")
    rows = [(number, list(cells)) for number, cells in grid.rows]
    for number, cells in rows:
        if heading and heading.position < len(cells) and isinstance(cell := cells[heading.position], str):
            try:
                stress = yield_of_grade(cell)
            except ValueError as error:
                raise InputError(f"{grid.place(number, heading.position)}: yield stress {error}.") from None
            cells[heading.position] = f"{stress:g} MPa" if stress else cell
    return replace(grid, rows=[*rows])


def _keys(record: Record) -> dict[str, Any]:
    """A row as the TOML file would give it."""
    keys: dict[str, Any] = {**record.texts, **{key: quantity.value for key, quantity in record.quantities.items()}}
    keys.pop(FORMAT_COLUMN.key, None)
    for name, suffix in (("from", "_m"), ("to", "_m"), ("centre", "_m"), ("towards", "")):
        if point := [keys.pop(key) for axis in "yz" if (key := f"{name}_{axis}{suffix}") in keys]:
            keys[name] = point
    if "count" in keys and keys["count"].is_integer():
        keys["count"] = int(keys["count"])
    if "symmetric" in keys:
        keys["symmetric"] = _ANSWERS.get(keys["symmetric"].casefold(), keys["symmetric"])
    if "framing" in keys:
        keys["framing"] = keys["framing"].casefold()
    return keys
