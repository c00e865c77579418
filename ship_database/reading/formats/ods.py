"""OpenDocument spreadsheets, zipped or flat."""

import re
from pathlib import Path
from typing import Any

from ship_database.reading.formats.cells import StoredSheet, StoredWorkbook
from ship_database.reading.grid import DATE, UNCALCULATED, Cell, Percentage, Unreadable

_ODF = "{urn:oasis:names:tc:opendocument:xmlns:%s:1.0}"
_OFFICE, _STYLE, _TABLE, _TEXT = _ODF % "office", _ODF % "style", _ODF % "table", _ODF % "text"
_CALCULATING_PROGRAMS = re.compile(rb"(?i)generator>[^<]*(?:Office|Collabora|Gnumeric)")


def read_ods(document: Any, metadata: bytes, path: Path) -> StoredWorkbook:
    hidden = {
        style.get(_STYLE + "name")
        for style in document.iter(_STYLE + "style")
        if any(properties.get(_TABLE + "display") == "false" for properties in style)
    }
    tables = document.iterfind(f".//{_OFFICE}spreadsheet/{_TABLE}table")
    sheets = [_sheet(table, path) for table in tables if table.get(_TABLE + "style-name") not in hidden]
    return StoredWorkbook(sheets, True if _CALCULATING_PROGRAMS.search(metadata) else None)


def _sheet(table: Any, path: Path) -> StoredSheet:
    def count(element: Any, what: str) -> int:
        return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)

    sheet, top = StoredSheet(path, table.get(_TABLE + "name", "")), 1
    for row in table.iter(_TABLE + "table-row"):
        bottom, left = top + count(row, "rows-repeated") - 1, 0
        for cell in row:
            right, value = left + count(cell, "columns-repeated") - 1, _value(cell)
            sheet.fill((top, left, bottom, right), value)
            if formula := cell.get(_TABLE + "formula"):
                down, across = count(cell, "matrix-rows-spanned"), count(cell, "matrix-columns-spanned")
                area = (top, left, bottom + down - 1, right + across - 1)
                sheet.put_formula(area, UNCALCULATED if value is None else value, formula)
            down, across = count(cell, "rows-spanned"), count(cell, "columns-spanned")
            if down * across > 1:
                sheet.merged.append((top, left, top + down - 1, left + across - 1))
            left = right + 1
        top = bottom + 1
    return sheet


def _value(cell: Any) -> Cell:
    kind, paragraphs = cell.get(_OFFICE + "value-type"), cell.findall(_TEXT + "p")
    for space in cell.iter(_TEXT + "s", _TEXT + "tab", _TEXT + "line-break"):
        space.text = " " * min(int(space.get(_TEXT + "c", 1)), 100)
    text = "\n".join("".join(paragraph.itertext()) for paragraph in paragraphs)
    if any(key.endswith("value-type") and value == "error" for key, value in cell.items()):
        return Unreadable(f"the error {text}")
    if kind in ("float", "currency", "percentage"):
        stored = cell.get(_OFFICE + "value")
        return (Percentage if kind == "percentage" else float)(stored) if stored else text or None
    if kind in ("date", "time"):
        return DATE
    return None if kind is None and not paragraphs else text or cell.get(_OFFICE + "string-value", "")
