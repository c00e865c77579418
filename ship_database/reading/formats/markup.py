"""Web pages and Excel 2003's XML, which many systems export under the name .xls."""

import email
import email.policy
import re
from pathlib import Path
from typing import Any

import lxml.html

from ship_database.findings import Findings, InputError
from ship_database.reading.files import decode
from ship_database.reading.formats.cells import StoredSheet, StoredWorkbook, attributes, formatted, raised, xml_root
from ship_database.reading.formats.ods import read_ods
from ship_database.reading.grid import (
    DATE,
    MOST_COLUMNS,
    UNCALCULATED,
    Cell,
    Percentage,
    Unreadable,
    check_row_count,
)

_START = re.compile(
    rb"(?i)[\s\xef\xbb\xbf\xfe\xff]*(?:MIME-Version:|<[?!]|"
    rb"<(?:html|head|meta|title|style|script|link|body|form|div|span|font|center|h\d|p|br?|"
    rb"table|(?:\w+:)?Workbook)[\s/>])"
)
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?")
_NAMED_FORMATS = {"Percent": "0%", "Fixed": "0", "Scientific": "0", "Currency": "0", "Euro Currency": "0"}


def is_markup(content: bytes) -> bool:
    return _START.match(_start(content)) is not None


def read_markup(content: bytes, path: Path, findings: Findings) -> StoredWorkbook:
    start = _start(content)
    if re.search(rb"<(?:\w+:)?Workbook\b", start):
        return _excel_xml(xml_root(content.removeprefix(b"\xef\xbb\xbf")), path)
    if b"<office:document" in start:
        return read_ods(xml_root(content), content, path)
    if start.lstrip().upper().startswith(b"MIME"):
        parts = email.message_from_bytes(content, policy=email.policy.default).walk()
        pages = [part.get_payload(decode=True) for part in parts if part.get_content_type() == "text/html"]
    else:
        pages = [content]
    texts = [_page_text(page, path, findings) for page in pages if isinstance(page, bytes)]
    sheets: list[StoredSheet] = []
    for text in texts:
        check_row_count(path, len(re.findall(r"(?i)<tr\b", text)))
        parser = lxml.html.HTMLParser(encoding="utf-8", remove_comments=True, no_network=True)
        for table in lxml.html.document_fromstring(text.encode(), parser).iter("table"):
            if table.find(".//table") is None:  # the others only lay out the page
                sheets.append(_web_table(table, StoredSheet(path, f"Table {len(sheets) + 1}")))
    if not sheets:
        raise InputError(
            f"{path}: this is a web page or an XML file with no table in it; expected a workbook or CSV. "
            "If Excel opens it, save it from there as .xlsx."
        )
    return StoredWorkbook(
        sheets, True if any(re.search("(?i)generator[^>]*Microsoft Excel", t) for t in texts) else None
    )


def _start(content: bytes) -> bytes:
    """Readable in UTF-16 too."""
    return content[:4000].replace(b"\0", b"")


def _page_text(content: bytes, path: Path, findings: Findings) -> str:
    declared = re.search(rb"(?i)<meta[^>]*charset=[\"']?(?!utf|unicode)([\w-]+)", content[:4000])
    try:
        return content.decode(declared[1].decode()) if declared else decode(content, path, findings)
    except (LookupError, UnicodeDecodeError):
        return decode(content, path, findings)


def _web_table(table: Any, sheet: StoredSheet) -> StoredSheet:
    def span(cell: Any, name: str) -> int:
        written = cell.get(name, "").strip()
        return max(int(written), 1) if written.isdecimal() else 1

    covered_to: dict[int, int] = {}
    for row, element in enumerate(table.iter("tr"), start=1):
        column = 0
        for cell in element.iter("td", "th"):
            while covered_to.get(column, 0) >= row:
                column += 1
            if cell.get("x:fmla"):
                sheet.put_formula((row, column, row, column), _web_value(cell))
            else:
                sheet.put(row, column, _web_value(cell))
            bottom, across = row + span(cell, "rowspan") - 1, min(span(cell, "colspan"), MOST_COLUMNS)
            if bottom > row or across > 1:
                sheet.merged.append((row, column, bottom, column + across - 1))
                covered_to |= dict.fromkeys(range(column, column + across), bottom)
            column += across
    return sheet


def _web_value(cell: Any) -> Cell:
    """Excel and LibreOffice keep a number in full beside the rounded one that is shown."""
    text = " ".join(_marked_text(cell).split())
    stored = cell.get("x:num") or cell.get("sdval") or ""
    if not _NUMBER.fullmatch(stored):
        return text
    if text.endswith("%"):
        return Percentage(stored)
    is_date = re.search(r"\d[/:-]\w|[^\W\d][/ -]\d|\d\.\d\d?\.\d", re.sub(r"(?i)\de-", "", text))
    return DATE if is_date else float(stored)


def _marked_text(element: Any) -> str:
    text = element.text or ""
    for child in element:
        tag, inner = str(child.tag).rpartition("}")[2].lower(), _marked_text(child)
        if tag == "sup":
            text = raised(text, inner)
        elif tag not in ("script", "style") and not re.search(r"display:\s*none", child.get("style") or ""):
            text += f" {inner} " if tag in ("br", "p", "div") else inner
        text += child.tail or ""
    return str(text)


def _excel_xml(book: Any, path: Path) -> StoredWorkbook:
    formats = {
        attributes(code.getparent()).get("ID"): attributes(code).get("Format", "")
        for code in book.iterfind("{*}Styles/{*}Style/{*}NumberFormat")
    }
    sheets = []
    for element in book.iterfind("{*}Worksheet"):
        if "Hidden" in (element.findtext("{*}WorksheetOptions/{*}Visible") or ""):
            continue
        sheet, row = StoredSheet(path, attributes(element).get("Name", "")), 0
        for cells in element.iterfind("{*}Table/{*}Row"):
            of_row = attributes(cells)
            row, column = int(of_row.get("Index", row + 1)), 0
            for cell in cells.iterfind("{*}Cell"):
                given = attributes(cell)
                column = int(given.get("Index", column + 1)) - 1
                value = _xml_value(cell.find("{*}Data"), formats.get(given.get("StyleID", of_row.get("StyleID")), ""))
                if given.get("Formula"):
                    sheet.put_formula((row, column, row, column), UNCALCULATED if value is None else value)
                else:
                    sheet.put(row, column, value)
                down, across = int(given.get("MergeDown", 0)), int(given.get("MergeAcross", 0))
                if down or across:
                    sheet.merged.append((row, column, row + down, column + across))
                column += across + 1
            row += int(of_row.get("Span", 0))
        sheets.append(sheet)
    marks = ("{*}DocumentProperties/{*}Version", "{*}OfficeDocumentSettings")  # of Excel, and of LibreOffice
    is_calculated = True if any(book.find(mark) is not None for mark in marks) else None
    return StoredWorkbook(sheets, False if book.find("{*}ExcelWorkbook/{*}Uncalced") is not None else is_calculated)


def _xml_value(data: Any, number_format: str) -> Cell:
    if data is None:
        return None
    kind, text = attributes(data).get("Type"), _marked_text(data).strip()
    if kind == "Number" and _NUMBER.fullmatch(text):
        return formatted(float(text), _NAMED_FORMATS.get(number_format, number_format.removesuffix(" Number")))
    if kind == "Error":
        return Unreadable(f"the error {text}")
    if kind == "Number" and not text:
        return None
    return DATE if kind == "DateTime" else text
