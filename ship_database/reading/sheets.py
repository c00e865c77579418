"""Any tabular file as grids of cells."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from ship_database.findings import Findings, InputError
from ship_database.reading.files import Source, decode, read_bytes
from ship_database.reading.grid import HEADER_ROWS, MOST_COLUMNS, Grid, Row, check_row_count
from ship_database.reading.quantities import looks_like_number
from ship_database.reading.workbooks import is_workbook, read_sheets

_DELIMITERS = "\t;,|"


def count_numbers(grid: Grid) -> int:
    return sum(looks_like_number(cell) for _, cells in grid.rows for cell in cells)


def read_grids(
    path: Path, findings: Findings, rate: Callable[[Grid], int] = count_numbers
) -> tuple[list[Grid], Source]:
    """One grid for each sheet. In a text file, the delimiter is the one whose grid `rate` likes best."""
    content, source = read_bytes(path)
    if is_workbook(content):
        return read_sheets(content, path, findings), source
    text = decode(content, path, findings)
    check_row_count(path, sum(1 for _ in re.finditer(r"(?m)^[,;\t ]*+[^\n]", text)))
    delimiters = _DELIMITERS
    if declared := re.match(r"(?i)\"?sep=(.)\"?[,;\t ]*(?=\n)", text):
        delimiters, text = declared[1], text[declared.end() :]

    def rate_start(delimiter: str) -> int:
        # Rows are cut to the limit here, so that a table that is too wide is refused for that.
        start = ((line, cells[:MOST_COLUMNS]) for line, cells in islice(_rows(text, delimiter, path), 2 * HEADER_ROWS))
        try:
            return rate(Grid.of(path, None, start, delimiter))
        except InputError:
            return -1

    delimiter = max(delimiters, key=rate_start)
    rows = _rows(text, delimiter, path, refuse_open_quote=True)
    return [Grid.of(path, None, rows, delimiter)], source


def _rows(text: str, delimiter: str, path: Path, refuse_open_quote: bool = False) -> Iterator[Row]:
    line = 1
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        for cells in reader:
            # An unclosed quote swallows the lines below it, and with them whole records.
            if refuse_open_quote and reader.line_num > line and _holds_a_record(cells, delimiter):
                raise InputError(f'{path}, line {line}: a quotation mark (") is opened and not closed.')
            yield line, cells
            line = reader.line_num + 1
    except (csv.Error, TypeError, ValueError) as error:
        raise InputError(f"{path}, line {line}: cannot be read as a table ({error}).") from None


def _holds_a_record(cells: list[str], delimiter: str) -> bool:
    lines = (line for cell in cells if "\n" in cell for line in cell.split("\n"))
    return any(sum(map(looks_like_number, line.split(delimiter))) >= 2 for line in lines)
