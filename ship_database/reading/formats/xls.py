"""Excel 97 to 2003. xlrd gives the cells, but does not tell which of them are formulas, so the records are read too."""

import io
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xlrd

from ship_database.reading.formats.cells import StoredSheet, StoredWorkbook, formatted
from ship_database.reading.grid import DATE, Cell, Unreadable

_FORMULA, _END, _SAVED_BY, _UNCALCULATED, _SHEET, _EXCEL_ENGINE, _BEGIN = 0x6, 0xA, 0x5C, 0x5E, 0x85, 0x1C1, 0x809
_LIBREOFFICE = b"\x04\x00\x00Calc"


def read_xls(content: bytes, path: Path) -> StoredWorkbook:
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    stream = bytes(book.mem[book.base : book.base + book.stream_len])
    starts, is_calculated = [], None
    for kind, body in _records(stream, 0):
        if kind == _SHEET and body[5] == 0:  # neither a chart nor a macro
            starts.append(int.from_bytes(body[:4], "little"))
        elif kind == _EXCEL_ENGINE or (kind == _SAVED_BY and body.startswith(_LIBREOFFICE)):
            is_calculated = True
    sheets = []
    for stored, start in zip(book.sheets(), starts, strict=True):
        if stored.visibility:
            continue
        sheet = StoredSheet(path, stored.name)
        sheet.merged += [(top + 1, left, below, beyond - 1) for top, below, left, beyond in stored.merged_cells]
        for row in range(stored.nrows):
            for column, cell in enumerate(stored.row(row)):
                sheet.put(row + 1, column, _value(cell, book))
        for kind, body in _records(stream, start):
            if kind == _UNCALCULATED:
                is_calculated = False
            elif kind == _FORMULA:
                row, column = struct.unpack_from("<HH", body)
                sheet.put_formula((row + 1, column, row + 1, column), _value(stored.cell(row, column), book))
        sheets.append(sheet)
    return StoredWorkbook(sheets, is_calculated)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the workbook or the sheet that begins here, without those of the charts on it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth == 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _value(cell: Any, book: Any) -> Cell:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        code = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        if code and code.format_str:
            return formatted(cell.value, code.format_str)
        return DATE if cell.ctype == xlrd.XL_CELL_DATE else float(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Unreadable(f"the error {xlrd.error_text_from_code[cell.value]}")
    return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
