"""Excel's binary workbook. Records are numbered as in Microsoft's [MS-XLSB], section 2.3."""

import struct
from collections.abc import Iterator, Sequence
from pathlib import Path

from xlrd import error_text_from_code
from xlrd.sheet import unpack_RK

from ship_database.reading.formats.cells import StoredSheet, StoredWorkbook, formatted
from ship_database.reading.formats.package import Package
from ship_database.reading.grid import Area, Cell, Unreadable

_ROW, _STRING, _FORMAT, _STYLE, _SHEET, _CALCULATION, _MERGED = 0, 19, 44, 47, 156, 157, 176
_CELL_STYLES_BEGIN, _CELL_STYLES_END = 617, 618
_CONSTANTS = {1: "blank", 2: "packed", 3: "error", 4: "truth", 5: "number", 6: "text", 7: "shared", 62: "rich"}
_FORMULAS = {8: "text", 9: "number", 10: "truth", 11: "error"}
_SHORT = {kind + 11: _CONSTANTS[kind] for kind in range(1, 8)}
"""Cells that leave out their column, which is the next."""


def read_xlsb(package: Package, part: str, path: Path) -> StoredWorkbook:
    links = package.links(part)
    shared = _records(package.optional(package.linked(part, "sharedStrings")))
    strings = [_text(body, 1)[0] for kind, body in shared if kind == _STRING]
    formats = _number_formats(package.optional(package.linked(part, "styles")))
    sheets, is_calculated = [], True if "xl/calcChain.bin" in package else None
    for kind, body in _records(package.read(part)):
        if kind == _CALCULATION and len(body) > 24 and body[24] & 1:  # it asks to be calculated when opened
            is_calculated = False
        elif kind == _SHEET and not _whole(body, 0):
            link, end = _text(body, 8)
            if links[link][0] == "worksheet":
                sheets.append(StoredSheet(path, _text(body, end)[0]))
                _read_cells(package.read(links[link][1]), sheets[-1], strings, formats)
    return StoredWorkbook(sheets, is_calculated)


def _number_formats(content: bytes) -> dict[int, str | int]:
    codes: dict[int, str | int] = {}
    used, is_of_cells = [], False
    for kind, body in _records(content):
        if kind == _FORMAT:
            codes[_whole(body, 0, 2)] = _text(body, 2)[0]
        elif kind in (_CELL_STYLES_BEGIN, _CELL_STYLES_END):
            is_of_cells = kind == _CELL_STYLES_BEGIN
        elif kind == _STYLE and is_of_cells:
            used.append(_whole(body, 2, 2))
    return {style: codes.get(code, code) for style, code in enumerate(used)}


def _read_cells(content: bytes, sheet: StoredSheet, strings: Sequence[str], formats: dict[int, str | int]) -> None:
    row, column = 0, -1
    for kind, body in _records(content):
        if kind == _ROW:
            row, column = _whole(body, 0) + 1, -1
        elif kind == _MERGED:
            sheet.merged.append(_area(body))
        elif holds := _CONSTANTS.get(kind) or _FORMULAS.get(kind) or _SHORT.get(kind):
            column, body = (column + 1, body) if kind in _SHORT else (_whole(body, 0), body[4:])
            value = _value(holds, body[4:], strings, formats.get(_whole(body, 0, 3), 0))
            if kind in _FORMULAS:  # as is each cell of an array formula
                sheet.put_formula((row, column, row, column), value)
            else:
                sheet.put(row, column, value)


def _value(holds: str, body: bytes, strings: Sequence[str], number_format: str | int) -> Cell:
    match holds:
        case "packed":
            return formatted(unpack_RK(body[:4]), number_format)
        case "number":
            return formatted(struct.unpack_from("<d", body)[0], number_format)
        case "error":
            return Unreadable(f"the error {error_text_from_code.get(body[0], body[0])}")
        case "truth":
            return str(bool(body[0]))
        case "shared":
            return strings[_whole(body, 0)]
        case "text" | "rich":
            return _text(body, 1 if holds == "rich" else 0)[0]
    return None


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(content):
        kind, at = _seven_bit(content, at)
        size, at = _seven_bit(content, at)
        if at + size > len(content):
            raise ValueError("a record is cut short")
        yield kind, content[at : at + size]
        at += size


def _seven_bit(content: bytes, at: int) -> tuple[int, int]:
    """A number of up to four bytes, whose top bits say that another follows, and where it ends."""
    number = 0
    for count in range(4):
        number |= (content[at + count] & 0x7F) << (7 * count)
        if content[at + count] < 0x80:
            break
    return number, at + count + 1


def _whole(body: bytes, at: int, size: int = 4) -> int:
    return int.from_bytes(body[at : at + size], "little")


def _text(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * _whole(body, at)
    return body[at + 4 : end].decode("utf-16-le", errors="replace"), end


def _area(body: bytes) -> Area:
    top, bottom, left, right = struct.unpack_from("<4I", body)
    return top + 1, left, bottom + 1, right
