"""xlsx and xlsm, transitional or strict. Of the styles, only the number formats are read."""

import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from lxml import etree

from ship_database.reading.formats.cells import (
    SAFE_XML,
    StoredSheet,
    StoredWorkbook,
    attributes,
    formatted,
    raised,
    xml_root,
)
from ship_database.reading.formats.package import Package
from ship_database.reading.grid import DATE, UNCALCULATED, Area, Cell, Unreadable, cell_at, check_row_count

_FILLED_ROW = re.compile(rb"</(?:v|is)></c></row>")
_EMPTY_CELL = re.compile(rb'<c r="[^>]*(?:/>|></c>)')
_UNPLACED_CELL = re.compile(rb"<c(?:[>/]| (?!r=))")
_CALCULATING_PROGRAMS = re.compile(rb"(?i)Application>[^<]*(?:LibreOffice|OpenOffice|Collabora|Gnumeric)")
_BORROWED_ENGINES = {"", "0", "122211", "124519", "171027", "999999"}
"""Numbers of Excel's calculation engines that libraries write without having calculated anything."""


def read_xlsx(package: Package, part: str, path: Path) -> StoredWorkbook:
    book, links = xml_root(package.read(part)), package.links(part)
    strings_part = package.linked(part, "sharedStrings") or "xl/sharedStrings.xml"
    strings = [_text(item) for item in _elements(package.optional(strings_part), "{*}si")]
    formats = _number_formats(package.optional(package.linked(part, "styles") or "xl/styles.xml"))
    sheets = []
    for entry in map(attributes, book.iterfind("{*}sheets/{*}sheet")):
        kind, name = links.get(entry.get("id", ""), ("", ""))
        if entry.get("state", "visible") == "visible" and kind == "worksheet":
            sheets.append(StoredSheet(path, entry["name"]))
            _read_cells(package.read(name), sheets[-1], strings, formats)
    return StoredWorkbook(sheets, _is_calculated(package, book))


def _is_calculated(package: Package, book: Any) -> bool | None:
    settings = next(map(attributes, book.iterfind("{*}calcPr")), {})
    if settings.get("fullCalcOnLoad") in ("1", "true"):
        return False
    if "xl/calcChain.xml" in package or _CALCULATING_PROGRAMS.search(package.optional("docProps/app.xml")):
        return True
    if {settings.get("calcOnSave"), settings.get("calcCompleted")} & {"0", "false"}:
        return False
    return True if settings.get("calcId", "") not in _BORROWED_ENGINES else None


def _elements(xml: bytes, *tags: str) -> Iterator[Any]:
    """One at a time, so that a large sheet is never held whole."""
    for _, element in etree.iterparse(io.BytesIO(xml), tag=tags, **SAFE_XML) if xml else ():
        yield element
        element.clear()


def _number_formats(xml: bytes) -> dict[str, str | int]:
    """By the number of the style."""
    if not xml:
        return {}
    styles = xml_root(xml)
    codes = {code.get("numFmtId"): code.get("formatCode", "") for code in styles.iterfind("{*}numFmts/{*}numFmt")}
    used = (style.get("numFmtId", "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(style): codes.get(code, int(code) if code.isdecimal() else 0) for style, code in enumerate(used)}


def _read_cells(xml: bytes, sheet: StoredSheet, strings: Sequence[str], formats: dict[str, str | int]) -> None:
    if not _UNPLACED_CELL.search(xml):
        xml = _EMPTY_CELL.sub(b"", xml)  # formatting may run to the last column of every row
    check_row_count(sheet.path, len(_FILLED_ROW.findall(xml)))
    row = 0
    for element in _elements(xml, "{*}row", "{*}mergeCell"):
        if element.tag.endswith("mergeCell"):
            sheet.merged.append(_area(element.get("ref")))
            continue
        row, column = int(float(element.get("r", row + 1))), -1
        for cell in element.iterchildren("{*}c"):
            row, column = cell_at(cell.get("r")) if cell.get("r") else (row, column + 1)
            parts = {child.tag.rpartition("}")[2]: child for child in cell}
            value = _value(cell.get("t"), parts, strings, formats.get(cell.get("s", "0"), 0))
            if "f" in parts:
                is_array = parts["f"].get("t") in ("array", "dataTable") and parts["f"].get("ref")
                area = _area(parts["f"].get("ref")) if is_array else (row, column, row, column)
                sheet.put_formula(area, UNCALCULATED if value is None else value, parts["f"].text or "")
            else:
                sheet.put(row, column, value)


def _value(kind: str | None, parts: dict[str, Any], strings: Sequence[str], number_format: str | int) -> Cell:
    if "is" in parts:
        return _text(parts["is"])
    if "v" not in parts:
        return None
    stored = parts["v"].text or ""
    if kind in ("str", "inlineStr"):
        return _unescaped(stored)
    if not stored.strip():
        return None
    match kind:
        case "s":
            return strings[int(stored)]
        case "b":
            return str(stored in ("1", "true"))
        case "e":
            return Unreadable(f"the error {stored}")
        case "d":
            return DATE
    try:
        return formatted(float(stored), number_format)
    except ValueError:
        return stored


def _text(item: Any) -> str:
    """Without the phonetic guides of Japanese text."""
    text = ""
    for child in item.iterchildren("{*}t", "{*}r"):
        if child.tag.endswith("t"):
            text += child.text or ""
        elif child.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None:
            text = raised(text, child.findtext("{*}t") or "")
        else:
            text += child.findtext("{*}t") or ""
    return _unescaped(text)


def _unescaped(text: str) -> str:
    """Excel writes a carriage return as _x000D_."""
    return re.sub("_x(00[0-9A-Fa-f]{2})_", lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def _area(reference: str) -> Area:
    corners = reference.replace("$", "").split(":")
    (top, left), (bottom, right) = cell_at(corners[0]), cell_at(corners[-1])
    return top, left, bottom, right
