"""The visible sheets of a workbook, whose kind is known by its content."""

import io
import warnings
import zipfile
from pathlib import Path

from ship_database.findings import Findings, InputError
from ship_database.reading.files import MOST_BYTES
from ship_database.reading.formats.cells import StoredWorkbook, xml_root
from ship_database.reading.formats.markup import is_markup, read_markup
from ship_database.reading.formats.ods import read_ods
from ship_database.reading.formats.package import Package
from ship_database.reading.formats.xls import read_xls
from ship_database.reading.formats.xlsb import read_xlsb
from ship_database.reading.formats.xlsx import read_xlsx
from ship_database.reading.grid import Grid

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """By content, since files are often saved under the wrong extension."""
    return content.startswith((_ZIP, _OLE)) or is_markup(content)


def read_sheets(content: bytes, path: Path, findings: Findings | None = None) -> list[Grid]:
    findings = findings or Findings()
    try:
        with warnings.catch_warnings(action="ignore"):  # about features that hold no cell values
            if content.startswith(_ZIP):
                return _zipped_book(content, path).grids(findings)
            if content.startswith(_OLE):
                return read_xls(content, path).grids(findings)
            return read_markup(content, path, findings).grids(findings)
    except InputError:
        raise
    except Exception as error:  # the parsers raise almost anything on a damaged file
        kind = "web page or XML file" if is_markup(content) else "workbook"
        raise InputError(
            f"{path}: the {kind} is damaged, protected by a password or of an unknown kind "
            f"({str(error)[:100] or type(error).__name__}). Save it again as .xlsx or CSV."
        ) from None


def _zipped_book(content: bytes, path: Path) -> StoredWorkbook:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
            raise InputError(f"{path}: the workbook unpacks to more than the limit of {MOST_BYTES / 1e6:g} MB.")
        package = Package(archive)
        if "content.xml" in package:
            return read_ods(xml_root(package.read("content.xml")), package.optional("meta.xml"), path)
        part = package.linked("", "officeDocument") or "xl/workbook.xml"
        return (read_xlsb if part.endswith(".bin") else read_xlsx)(package, part, path)
