"""Workbooks written a row at a time, in one house style, ready to print."""

import io
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from lxml.etree import SerialisationError
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from reports.formats.tables import Heading, Table, formatted

_LINE_POINTS = 13.5
_NARROWEST_PAGE, _WIDEST_PAGE = 100, 270  # in characters; any wider, and print is too small to read
_FROZEN_ROWS = 16
_LONGEST_TEXT = 32_767
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]")
_FILLS = {"heading": "1F3A5F", "input": "FFF2CC", "strong": "E4EEF8"}
_FONTS: dict[str, dict[str, Any]] = {
    "title": {"size": 15, "bold": True, "color": "1F3A5F"},
    "subtitle": {"size": 11, "bold": True, "color": "1F3A5F"},
    "heading": {"bold": True, "color": "FFFFFF"},
    "note": {"color": "505050"},
    "warning": {"color": "8A4B00"},
    "input": {"bold": True, "color": "0000C0"},
    "strong": {"bold": True},
    "equation": {"name": "Cambria", "size": 14},
}


class CellFormula(str):
    """The only text that a workbook calculates. Any other stays text, even when it starts with =."""


@dataclass(frozen=True)
class Placed:
    """Where a table stands, for the formulas and charts that refer to it."""

    sheet: Any
    header: int
    last: int
    keys: tuple[str, ...]

    def column(self, key: str) -> int:
        return self.keys.index(key) + 1

    def letter(self, key: str) -> str:
        return get_column_letter(self.column(key))

    def cell(self, key: str, row: int) -> str:
        """The address of a value, counting the table's rows from 0."""
        return f"${self.letter(key)}${self.header + 1 + row}"

    def range(self, key: str) -> str:
        return f"{self.cell(key, 0)}:${self.letter(key)}${self.last}"


class Sheet:
    """Blocks go one below another. Nothing is written before `finish`, since widths must come first."""

    def __init__(self, workbook: Workbook, name: str, one_page: bool) -> None:
        self.worksheet: Any = workbook.create_sheet(name)
        self.worksheet._values_to_row = _positioned
        self.next_row = 1
        self._one_page = one_page
        self._widths: list[float] = []
        self._writers: list[Callable[[], None]] = []

    def text(self, text: str, style: str = "note") -> None:
        """A paragraph across the whole width. In the style "equation", an underscore starts a subscript."""
        row = self.next_row

        def write() -> None:
            size = _FONTS[style].get("size", 10) / 10
            lines = _line_count(text, sum(self._widths) / size * 1.04)
            self.worksheet.row_dimensions[row].height = min(lines * _LINE_POINTS * size + 3, 409)
            self.worksheet.merged_cells.add(f"A{row}:{get_column_letter(len(self._widths))}{row}")
            cell = _fill(self._cell(style, wrap=True), text)
            if style == "equation":
                cell.value = _with_subscripts(text)
            self.worksheet.append([cell])

        self._add(write, rows=1)

    def gap(self, rows: int = 1) -> None:
        self._add(lambda: self._append([[]] * rows), rows)

    def place(self, keys: Iterable[str], rows: int, titled: bool = False) -> Placed:
        """Where the next table will stand."""
        return Placed(self.worksheet, self.next_row + titled, self.next_row + titled + rows, tuple(keys))

    def table(
        self,
        table: Table,
        is_main: bool = False,
        inputs: Sequence[str] = (),
        strong_rows: Sequence[int] = (),
        comments: dict[str, str] | None = None,
    ) -> Placed:
        """The main table's headings are frozen, filtered and repeated in print. `inputs` are to be typed in."""
        if table.title:
            self.text(table.title, "subtitle")
        placed = self.place(table.frame.columns, len(table.frame))
        columns = [table.values(key) for key in placed.keys]
        headings = [table.heading(key) for key in placed.keys]
        for position, (heading, values) in enumerate(zip(headings, columns, strict=True)):
            self._widen(position, _column_width(heading, values))
        is_text = [any(type(value) is str for value in values[:500]) for values in columns]

        # Sorting would scramble formulas.
        is_filtered = is_main and not any(isinstance(values[0], CellFormula) for values in columns if values)

        def cells(style: str) -> list[Any]:
            return [
                self._cell("input" if key in inputs else style, heading.format, wrap=left, left=left, ruled=True)
                for key, heading, left in zip(placed.keys, headings, is_text, strict=True)
            ]

        def write() -> None:
            lines = max(_line_count(h.text, w - 0.5) for h, w in zip(headings, self._widths, strict=False))
            self.worksheet.row_dimensions[placed.header].height = lines * _LINE_POINTS + (15 if is_filtered else 4)
            header = [
                _fill(self._cell("heading", wrap=True, left=left), h.text)
                for h, left in zip(headings, is_text, strict=True)
            ]
            for key, comment in (comments or {}).items():
                header[placed.column(key) - 1].comment = Comment(comment, "hullcal", height=110, width=300)
            self.worksheet.append(header)
            self._make_room_for_wrapped_text(placed, columns)
            # One cell a column is filled again and again: styling each value anew is several times slower.
            body, strong = cells("body"), cells("strong")
            self._append(
                map(_fill, strong if row in strong_rows else body, values)
                for row, values in enumerate(zip(*columns, strict=True))
            )

        self._add(write, rows=len(table.frame) + 1)
        if is_main:
            self.worksheet.print_title_rows = f"{placed.header}:{placed.header}"
            if placed.header <= _FROZEN_ROWS:
                self.worksheet.freeze_panes = f"B{placed.header + 1}"
            if is_filtered:
                self.worksheet.auto_filter.ref = f"A{placed.header}:{placed.letter(placed.keys[-1])}{placed.last}"
        return placed

    def mark(self, placed: Placed, key: str, condition: str) -> None:
        """Colour a column's cells where the condition holds; {} in it stands for the cell."""
        rule: Any = FormulaRule
        formula = condition.format(f"{placed.letter(key)}{placed.header + 1}")
        red = rule(formula=[formula], font=Font(color="9C0006"), fill=PatternFill(bgColor="FCE4E4"))
        self.worksheet.conditional_formatting.add(placed.range(key).replace("$", ""), red)

    def finish(self) -> None:
        sheet = self.worksheet
        if sum(self._widths) < _NARROWEST_PAGE - 1:
            self._widths.append(_NARROWEST_PAGE - sum(self._widths))
        for position, width in enumerate(self._widths, start=1):
            sheet.column_dimensions[get_column_letter(position)].width = width
        sheet.sheet_view.showGridLines = False
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", 9
        pages_across = 1 if self._one_page else math.ceil(sum(self._widths) / _WIDEST_PAGE)
        sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = pages_across, int(self._one_page)
        if pages_across > 1:
            sheet.print_title_cols = "A:A"
        margins = sheet.page_margins
        margins.left = margins.right = margins.top = 0.45
        margins.bottom, margins.footer = 0.65, 0.3
        sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&A", "Page &P of &N"
        for write in self._writers:
            write()

    def release(self) -> None:
        """Close the sheet's temporary file, which after a failure would complain when the program ends."""
        writer = self.worksheet._writer
        for stream in (self.worksheet._rows, writer and writer.xf):
            with suppress(Exception):
                stream.close()

    def _make_room_for_wrapped_text(self, placed: Placed, columns: list[list[Any]]) -> None:
        for values, width in zip(columns, self._widths, strict=False):
            texts = {value for value in values if type(value) is str}
            lines = {text: _line_count(text, (width - 2.9) / 0.95) for text in texts}
            for row, value in enumerate(values if max(lines.values(), default=1) > 1 else (), placed.header + 1):
                if lines.get(value, 1) > 1:
                    dimension = self.worksheet.row_dimensions[row]
                    dimension.height = min(max(dimension.height or 0, lines[value] * _LINE_POINTS + 2), 409)

    def _add(self, writer: Callable[[], None], rows: int) -> None:
        self._writers.append(writer)
        self.next_row += rows

    def _append(self, rows: Iterable[Iterable[Any]]) -> None:
        for row in rows:
            self.worksheet.append(list(row))

    def _widen(self, position: int, width: float) -> None:
        self._widths += [0.0] * (position + 1 - len(self._widths))
        self._widths[position] = max(self._widths[position], width)

    def _cell(
        self, style: str, number_format: str = "General", wrap: bool = False, left: bool = True, ruled: bool = False
    ) -> Any:
        cell = WriteOnlyCell(self.worksheet)
        cell.font = Font(**{"name": "Calibri", "size": 10, **_FONTS.get(style, {})})
        cell.number_format = number_format
        indent = int(left and (ruled or style == "heading"))
        vertical = "top" if style == "heading" else "center"  # a heading leaves room for its filter button
        cell.alignment = Alignment("left" if left else "right", vertical, wrap_text=wrap, indent=indent)
        if style in _FILLS:
            cell.fill = PatternFill("solid", fgColor=_FILLS[style])
        if style == "heading":
            cell.border = Border(left=Side(style="thin", color="8FA3BD"))
        if ruled:
            cell.border = Border(bottom=Side(style="thin", color="D9D9D9"))
        return cell


class Spreadsheet:
    def __init__(self, title: str, caveat: str = "") -> None:
        """The caveat stands under the title of every sheet."""
        self._caveat = caveat
        self._book = Workbook(write_only=True)
        self._book.properties.title, self._book.properties.creator = (_CONTROL_CHARACTERS.sub(" ", title), "hullcal")
        self._sheets: list[Sheet] = []

    def sheet(self, name: str, title: str = "", *notes: str, one_page: bool = False) -> Sheet:
        sheet = Sheet(self._book, name, one_page)
        self._sheets.append(sheet)
        if title:
            sheet.text(title, "title")
        for note in notes:
            sheet.text(note)
        if title and self._caveat:
            sheet.text(self._caveat, "warning")
        return sheet

    def to_bytes(self, last: Sequence[str] = ()) -> bytes:
        """The sheets named in `last` are moved to the end."""
        for name in last:
            self._book.move_sheet(name, len(self._sheets))
        buffer = io.BytesIO()
        try:
            for sheet in self._sheets:
                sheet.finish()
            self._book.save(buffer)
        except SerialisationError as error:  # how lxml reports a full disk
            raise OSError(f"there is no room for temporary files ({error})") from None
        finally:
            for sheet in self._sheets:
                sheet.release()
        return buffer.getvalue()


def _positioned(cells: list[Any], row: int) -> list[Any]:
    """Replaces openpyxl's own step, which raises and catches an exception for every styled cell."""
    for column, cell in enumerate(cells, start=1):
        cell.row, cell.column = row, column
    return cells


def _fill(cell: Any, value: Any) -> Any:
    """The type is set here, since openpyxl would take a ship named =1+1 for a formula."""
    if isinstance(value, CellFormula):
        cell._value, cell.data_type = str(value), "f"
    elif isinstance(value, str | bool):
        cell._value, cell.data_type = _CONTROL_CHARACTERS.sub(" ", formatted(value, "General"))[:_LONGEST_TEXT], "s"
    else:
        cell._value, cell.data_type = value, "n"
    return cell


def _with_subscripts(text: str) -> CellRichText:
    """Only after a single letter, so that a name such as bulk_carrier stays whole."""
    font = {"rFont": _FONTS["equation"]["name"], "sz": _FONTS["equation"]["size"]}
    on_the_line, below = InlineFont(**font), InlineFont(**font, vertAlign="subscript")
    parts = re.split(r"(?<=\b\w)_(\w+)", text)
    return CellRichText(
        [TextBlock(below if number % 2 else on_the_line, part) for number, part in enumerate(parts) if part]
    )


def _text_width(text: str) -> float:
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def _line_count(text: str, width: float) -> int:
    lines, used = 1, 0.0
    for word in text.split():
        if used and used + _text_width(word) > width:
            lines, used = lines + 1, 0
        lines += max(math.ceil(_text_width(word) / width) - 1, 0)
        used += _text_width(word) + 1
    return lines


def _column_width(heading: Heading, values: list[Any]) -> float:
    numbers = [value for value in values if isinstance(value, int | float)]
    texts = {value for value in values if type(value) is str}
    texts |= {formatted(value, heading.format) for value in ((min(numbers), max(numbers)) if numbers else ())}
    if values and isinstance(values[0], CellFormula):
        texts.add("out of range")
    content = max(map(_text_width, texts), default=0) * 0.95 + 3
    heading_width = max(*map(_text_width, heading.text.split() or [""]), _text_width(heading.text) / 2.6) + 3
    return min(max(content, heading_width, 9), heading.widest)
