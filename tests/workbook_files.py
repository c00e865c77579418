"""Small workbooks of each kind, written part by part as the programs that make them do."""

import io
import struct
import zipfile
from pathlib import Path

STORED = Path(__file__).parent / "fixtures" / "workbooks"
"""`calculated.*` and `resaved_placeholder.xlsx` were saved by LibreOffice; the rest by XlsxWriter, xlwt and odfpy."""

_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def zipped(parts):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return packed.getvalue()


def _links(**targets):
    links = "".join(f'<Relationship Id="{kind}" Type="{_LINKS}/{kind}" Target="{to}"/>' for kind, to in targets.items())
    return (
        f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{links}</Relationships>'
    )


def xlsx(rows, settings="", **parts):
    """`rows` and `settings` are XML."""
    return zipped(
        {
            "_rels/.rels": _links(officeDocument="xl/workbook.xml"),
            "xl/_rels/workbook.xml.rels": _links(worksheet="/xl/worksheets/sheet1.xml"),
            "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_LINKS}"><sheets><sheet name="Ships" r:id="worksheet"/>'
            f"</sheets>{settings}</workbook>",
            "xl/worksheets/sheet1.xml": f"<worksheet {_MAIN}><sheetData>{rows}</sheetData></worksheet>",
            **{f"xl/{name}.xml": content for name, content in parts.items()},
        }
    )


def ods(rows):
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    body = f'<office:spreadsheet><table:table table:name="Ships">{rows}</table:table></office:spreadsheet>'
    return zipped(
        {"content.xml": f"<office:document-content {names}><office:body>{body}</office:body></office:document-content>"}
    )


def excel_xml(rows, properties=""):
    space = '"urn:schemas-microsoft-com:office:spreadsheet"'
    return (
        f'<?xml version="1.0"?>\n<Workbook xmlns={space} xmlns:ss={space}>{properties}<Styles><Style ss:ID="p">'
        '<NumberFormat ss:Format="Percent"/></Style></Styles>'
        f'<Worksheet ss:Name="Ships"><Table>{rows}</Table></Worksheet></Workbook>'
    ).encode()


def _record(kind, body=b""):
    def seven_bit(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + seven_bit(number >> 7)

    return seven_bit(kind) + seven_bit(len(body)) + body


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb(rows, is_calculated=True):
    """A cell is a text, a number, ("%", a fraction), ("=", a formula's stored number) or ("#", an error's code)."""
    strings, cells = [], b""
    for number, row in enumerate(rows):
        cells += _record(0, struct.pack("<IIHBBBI", number, 0, 300, 0, 0, 0, 0))
        for column, cell in enumerate(row):
            kind, value = cell if isinstance(cell, tuple) else ("", cell)
            start = struct.pack("<II", column, kind == "%")
            if kind == "=":
                cells += _record(9, start + struct.pack("<dHIBHI", value, 0, 3, 0x1E, 0, 0))
            elif kind == "#":
                cells += _record(3, start + bytes([value]))
            elif isinstance(value, str):
                cells += _record(7, start + struct.pack("<I", len(strings)))
                strings.append(value)
            elif isinstance(value, int):
                cells += _record(2, start + struct.pack("<i", value << 2 | 2))
            elif value is not None:
                cells += _record(5, start + struct.pack("<d", value))
    size = _record(148, struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1))
    styles = b"".join(_record(47, struct.pack("<HH12x", 0, code)) for code in (0, 9))
    sheet = _record(156, struct.pack("<II", 0, 1) + _wide("worksheet") + _wide("Ships"))
    calculation = _record(157, struct.pack("<IIIdIH", 191029, 1, 100, 0.001, 1, 0x6A | (not is_calculated)))
    shared = b"".join(_record(19, b"\0" + _wide(text)) for text in strings)
    return zipped(
        {
            "[Content_Types].xml": '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
            '<Default Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/></Types>',
            "_rels/.rels": _links(officeDocument="xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": _links(
                worksheet="worksheets/sheet1.bin", styles="styles.bin", sharedStrings="sharedStrings.bin"
            ),
            "xl/workbook.bin": _record(131) + _record(143) + sheet + _record(144) + calculation + _record(132),
            "xl/worksheets/sheet1.bin": _record(129) + size + _record(145) + cells + _record(146) + _record(130),
            "xl/styles.bin": _record(278) + _record(617, struct.pack("<I", 2)) + styles + _record(618) + _record(279),
            "xl/sharedStrings.bin": _record(159, struct.pack("<II", len(strings), len(strings)))
            + shared
            + _record(160),
            "xl/calcChain.bin": b"",
        }
    )
