"""The visible sheets of xlsx, xlsm, xls and ods workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import repeat
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from ship_database.findings import InputError
from ship_database.reading.files import MOST_BYTES
from ship_database.reading.grid import (
    DATE,
    MOST_COLUMNS,
    UNCALCULATED,
    Area,
    Cell,
    Grid,
    Percentage,
    Row,
    Unreadable,
    check_row_count,
)

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_EXCEL_ROWS = 1_048_576
_FILLED_XLSX_ROW = re.compile(rb"</(?:v|is)></c>(?:<c [^>]*/>)*</row>")
_ODF = "{urn:oasis:names:tc:opendocument:xmlns:%s:1.0}"
_OFFICE, _TABLE, _TEXT = _ODF % "office", _ODF % "table", _ODF % "text"


def is_workbook(content: bytes) -> bool:
    """By content, since files are often saved under the wrong extension."""
    return content.startswith((_ZIP, _OLE))


def read_sheets(content: bytes, path: Path) -> list[Grid]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about features that hold no cell values
            return list(_xls_sheets(content, path) if content.startswith(_OLE) else _zipped_sheets(content, path))
    except InputError:
        raise
    except Exception as error:  # the parsers raise almost anything on a damaged file
        raise InputError(
            f"{path}: the workbook is damaged, protected by a password or of an unknown kind "
            f"({str(error)[:100] or type(error).__name__}). Save it again as .xlsx or CSV."
        ) from None


def _zipped_sheets(content: bytes, path: Path) -> Iterator[Grid]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
            raise InputError(f"{path}: the workbook unpacks to more than the limit of {MOST_BYTES / 1e6:g} MB.")
        if "content.xml" in archive.namelist():
            return _ods_sheets(archive.read("content.xml"), path)
        has_formulas, merged = False, {}
        for name in archive.namelist():
            if "worksheets/" in name:
                xml = archive.read(name)
                check_row_count(path, len(_FILLED_XLSX_ROW.findall(xml)))
                has_formulas |= re.search(rb"[<:]f[ />]", xml) is not None
                merged[name] = re.findall(rb'[<:]mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml)
    return _xlsx_sheets(content, path, has_formulas, merged)


def _xlsx_sheets(content: bytes, path: Path, has_formulas: bool, merged: dict[str, list[bytes]]) -> Iterator[Grid]:
    from openpyxl import load_workbook
    from openpyxl.utils.cell import range_boundaries

    def areas(sheet: Any) -> Iterator[Area]:
        for cells in merged.get(sheet._worksheet_path, ()):  # a sheet read row by row does not know them
            left, top, right, bottom = (edge or 1 for edge in range_boundaries(cells.decode()))
            yield top, left - 1, bottom, right - 1

    def rows(sheet: Any) -> Iterator[Any]:
        sheet.reset_dimensions()  # some programs record a wrong size
        yield from sheet.iter_rows()

    def cells(sheet: Any) -> Iterator[Row]:
        written = rows(formulas[sheet.title]) if formulas else repeat(())
        for number, (stored, typed) in enumerate(zip(rows(sheet), written, strict=False), start=1):
            if number > _EXCEL_ROWS:
                check_row_count(path, number)
            calculated = {column for column, cell in enumerate(typed) if cell.data_type == "f"}
            yield number, [_xlsx_cell(cell, column in calculated) for column, cell in enumerate(stored)]

    formulas = load_workbook(io.BytesIO(content), read_only=True) if has_formulas else None
    for sheet in load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets:
        if sheet.sheet_state == "visible":
            yield Grid.of(path, sheet.title, cells(sheet)).with_merged(areas(sheet))


def _xlsx_cell(cell: Any, is_formula: bool) -> Cell:
    if cell.value is None:
        return UNCALCULATED if is_formula and cell.data_type != "str" else None
    if cell.data_type == "e":
        return Unreadable(f"the error {cell.value}")
    if isinstance(cell.value, str | bool):
        return str(cell.value)
    return _number(cell.value, cell.number_format) if isinstance(cell.value, int | float) else DATE


def _number(value: float, number_format: str) -> float:
    # A quoted or escaped percent sign is only a label, and scales nothing.
    is_percentage = "%" in number_format and "%" in re.sub(r'".*?"|\\.', "", number_format)
    return Percentage(value) if is_percentage else float(value)


def _xls_sheets(content: bytes, path: Path) -> Iterator[Grid]:
    import xlrd

    def value(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return _number(cell.value, workbook.format_map[workbook.xf_list[cell.xf_index].format_key].format_str)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Unreadable(f"the error {xlrd.error_text_from_code[cell.value]}")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        return DATE if cell.ctype == xlrd.XL_CELL_DATE else str(cell.value)

    workbook = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    for sheet in workbook.sheets():
        if not sheet.visibility:
            rows = ((number + 1, [value(cell) for cell in sheet.row(number)]) for number in range(sheet.nrows))
            areas = ((top + 1, left, below, beyond - 1) for top, below, left, beyond in sheet.merged_cells)
            yield Grid.of(path, sheet.name, rows).with_merged(areas)


def _ods_sheets(xml: bytes, path: Path) -> Iterator[Grid]:
    from defusedxml.ElementTree import fromstring

    document = fromstring(xml)
    hidden = {
        style.get(_ODF % "style" + "name")
        for style in document.iter(_ODF % "style" + "style")
        if any(properties.get(_TABLE + "display") == "false" for properties in style)
    }
    for table in document.iter(_TABLE + "table"):
        if table.get(_TABLE + "style-name") not in hidden:
            areas: list[Area] = []
            yield Grid.of(path, table.get(_TABLE + "name", ""), _ods_rows(table, areas)).with_merged(areas)


def _ods_rows(table: Element, areas: list[Area]) -> Iterator[Row]:
    """Adds the merged cells that it meets to `areas`."""
    number = 1
    for row in table.iter(_TABLE + "table-row"):
        cells: list[Cell] = []
        for cell in row:
            down, across = (int(cell.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns"))
            if down * across > 1:
                areas.append((number, len(cells), number + down - 1, len(cells) + across - 1))
            if len(cells) <= MOST_COLUMNS:
                cells += [_ods_cell(cell)] * min(int(cell.get(_TABLE + "number-columns-repeated", 1)), 2000)
        repeats = int(row.get(_TABLE + "number-rows-repeated", 1))
        if any(isinstance(cell, float) or (cell and str(cell).strip()) for cell in cells):
            yield from ((number + copy, cells) for copy in range(repeats))
        number += repeats


def _ods_cell(cell: Element) -> Cell:
    kind = cell.get(_OFFICE + "value-type")
    paragraphs = cell.findall(_TEXT + "p")
    for space in cell.iter(_TEXT + "s"):
        space.text = " " * min(int(space.get(_TEXT + "c", 1)), 100)
    text = "\n".join("".join(paragraph.itertext()) for paragraph in paragraphs)
    if any(key.endswith("value-type") and value == "error" for key, value in cell.items()):
        return Unreadable(f"the error {text}")
    if kind in ("float", "currency", "percentage"):
        return (Percentage if kind == "percentage" else float)(cell.attrib[_OFFICE + "value"])
    if kind in ("date", "time"):
        return DATE
    return UNCALCULATED if kind is None and not paragraphs and cell.get(_TABLE + "formula") else text
