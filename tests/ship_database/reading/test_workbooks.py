"""Every kind of workbook gives its cells, and a formula that was never calculated gives neither 0 nor nothing."""

import base64
from pathlib import Path

import pytest
from workbook_files import STORED, excel_xml, ods, xlsb, xlsx

from ship_database.findings import Findings, InputError
from ship_database.fleet.reader import read_fleet
from ship_database.reading.grid import DATE, UNCALCULATED, Percentage, Unreadable
from ship_database.reading.workbooks import is_workbook, read_sheets


def cells(content, findings=None):
    assert is_workbook(content)
    (grid,) = read_sheets(content, Path("book.xls"), findings)
    return [list(row) for _, row in grid.rows]


def after_five(cell, settings="", **parts):
    return xlsx(f'<row r="1"><c r="A1"><v>5</v></c>{cell}</row>', settings, **parts)


def ods_formula(stored):
    number = '<table:table-cell office:value-type="float" office:value="5"/>'
    return ods(f'<table:table-row>{number}<table:table-cell table:formula="of:=F([.A1])" {stored}/></table:table-row>')


def xml_formula(data, properties=""):
    return excel_xml(
        f'<Row><Cell><Data ss:Type="Number">5</Data></Cell><Cell ss:Formula="=RC[-1]">{data}</Cell></Row>', properties
    )


ZERO = '<c r="B1"><f>MAX(A1)</f><v>0</v></c>'
NOTHING = '<c r="B1" t="str"><f>T(A1)</f><v></v></c>'
RESULT = '<c r="C1"><f>MAX(A1)</f><v>5</v></c>'
NEVER_CALCULATED = {
    "XlsxWriter": after_five(ZERO, '<calcPr calcId="124519" fullCalcOnLoad="1"/>'),
    "XlsxWriter, manual": after_five(ZERO, '<calcPr calcId="124519" calcMode="manual" calcOnSave="0"/>'),
    "one result supplied": after_five(ZERO + RESULT, '<calcPr calcId="124519" fullCalcOnLoad="1"/>'),
    "no settings": after_five(ZERO),
    "an empty text": after_five(NOTHING),
    "a text of 0": after_five('<c r="B1" t="str"><f>MAX(A1)</f><v>0</v></c>'),
    "openpyxl": after_five('<c r="B1"><f>A1</f><v/></c>'),
    "a text with no value, in Excel's file": after_five('<c r="B1" t="str"><f>A1</f></c>', calcChain="<c/>"),
    "a 0 that its formula denies": after_five('<c r="B1"><f>0.95*$A$1</f><v>0</v></c>' + RESULT, calcChain="<c/>"),
    "ods, no value": ods_formula(""),
    "ods, 0": ods_formula('office:value-type="float" office:value="0"'),
    "ods, empty text": ods_formula('office:value-type="string"'),
    "xlsb": xlsb([[5, ("=", 0)]], is_calculated=False),
    "Excel 2003, no value": xml_formula(""),
    "Excel 2003, 0": xml_formula('<Data ss:Type="Number">0</Data>'),
    "web page": b'<table><tr><td x:num="5">5</td><td x:fmla="=A1"></td></tr></table>',
}
CALCULATED = {
    "Excel, 0": (after_five(ZERO, '<calcPr calcId="124519"/>', calcChain="<c/>"), [5, 0]),
    "Excel, empty text": (after_five(NOTHING, '<calcPr calcId="191029"/>'), [5]),
    "a program that gave other results": (after_five(ZERO + RESULT), [5, 0, 5]),
    "xlsb": (xlsb([[5, ("=", 0)]]), [5, 0]),
    "Excel 2003": (
        xml_formula(
            '<Data ss:Type="Number">0</Data>', "<DocumentProperties><Version>16</Version></DocumentProperties>"
        ),
        [5, 0],
    ),
}


@pytest.mark.parametrize("writer", NEVER_CALCULATED)
def test_a_placeholder_is_no_value(writer):
    assert cells(NEVER_CALCULATED[writer])[0][:2] == [5, UNCALCULATED]


@pytest.mark.parametrize("writer", CALCULATED)
def test_a_true_zero_or_empty_result_is_read(writer):
    content, expected = CALCULATED[writer]
    assert cells(content) == [expected]


@pytest.mark.parametrize("stored", ["<v>0</v>", ""])
def test_every_cell_of_an_uncalculated_array_formula_is_refused(stored):
    rows = f'<row r="1"><c r="A1"><f t="array" ref="A1:B2">F(1)</f>{stored}</c><c r="B1">{stored}</c></row>'
    assert cells(xlsx(rows)) == [[UNCALCULATED] * 2] * 2


def test_a_calculated_workbook_whose_only_results_are_zeros_is_queried():
    alone, among_results = Findings(), Findings()
    cells(after_five(ZERO, calcChain="<c/>"), alone)
    cells(after_five(ZERO + RESULT, calcChain="<c/>"), among_results)
    assert "Ships!B1" in alone.warnings[0]
    assert among_results.warnings == ()


@pytest.mark.parametrize(
    ("name", "cell"),
    [("xlsxwriter_formula.xlsx", "M2"), ("resaved_placeholder.xlsx", "M2"), ("xlwt_formula.xls", "H2")],
)
def test_a_fleet_with_a_placeholder_is_refused(name, cell):
    with pytest.raises(InputError, match=rf"cell {cell} \(Alder\): .* never calculated"):
        read_fleet(STORED / name, {}, allow_other_types=True)


@pytest.mark.parametrize("row", [1, 3])
def test_an_uncalculated_heading_or_lone_cell_is_not_ignored(tmp_path, row):
    def texts(*values):
        return "".join(f'<c t="inlineStr"><is><t>{value}</t></is></c>' for value in values)

    formula = "<c><f>X9</f></c>"
    rows = f"<row>{texts('name', 'type', 'L', 'B', 'Cb')}{formula if row == 1 else ''}</row>"
    rows += f"<row>{texts('A', 'tanker', 236, 42, 0.83, 2250)}</row>"
    (tmp_path / "a.xlsx").write_bytes(xlsx(rows + (f'<row r="9">{formula}</row>' if row == 3 else "")))
    with pytest.raises(InputError, match="never calculated"):
        read_fleet(tmp_path / "a.xlsx", {}, allow_other_types=True)


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods", "html"])
def test_a_workbook_that_libreoffice_calculated(extension):
    """B1 is =A1-5, C1 a formula that gives "", G1:G2 are merged, and a second sheet is hidden."""
    first, second = cells((STORED / f"calculated.{extension}").read_bytes())
    assert first == [5, 0, None, 0.86, DATE, "Ålder", 7]
    assert isinstance(first[3], Percentage)
    assert second == [1, None, None, None, None, None, 7]


@pytest.mark.parametrize("name", ["strict.xlsx", "empty_fill.xlsx", "line_break.xlsx"])
def test_unusual_xlsx(name):
    fleet = read_fleet(STORED / name, {}, allow_other_types=True)
    assert [(ship.name, ship.breadth_m, ship.mu_sag_mnm) for ship in fleet.ships] == [("Alder", 42, 10400)]
    assert fleet.warnings == ()


def test_xlsb():
    rows = cells(xlsb([["Ålder", -236, None, 21.5], [("%", 0.86), ("=", 2137.5), ("#", 7)]]))
    assert rows == [["Ålder", -236, None, 21.5], [0.86, 2137.5, Unreadable("the error #DIV/0!")]]
    assert isinstance(rows[1][0], Percentage)


def test_excel_2003_xml():
    rows = cells(
        excel_xml(
            '<Row><Cell ss:MergeAcross="1"><Data ss:Type="Number">7</Data></Cell>'
            '<Cell ss:StyleID="p"><Data ss:Type="Number">0.86</Data></Cell>'
            '<Cell ss:Index="5"><Data ss:Type="DateTime">2024-02-08T00:00:00</Data></Cell>'
            '<Cell><Data ss:Type="Error">#N/A</Data></Cell></Row>'
        )
    )
    assert rows == [[7, 7, 0.86, None, DATE, Unreadable("the error #N/A")]]
    assert isinstance(rows[0][2], Percentage)


PAGE = (
    "<html><body><table><tr><td><table><tr><th rowspan=2>Côte<th colspan=2>Msw<br>(10<sup>3</sup>&nbsp;kNm)"
    '<tr><td x:num="2250.4">2,250<td><b>28</b>00</table></table>'
)


@pytest.mark.parametrize(
    "content",
    [
        PAGE.encode("utf-8-sig"),
        PAGE.encode("utf-16"),
        PAGE.replace("<body>", '<meta charset="windows-1252">').encode("cp1252"),
        b"MIME-Version: 1.0\nContent-Type: text/html\nContent-Transfer-Encoding: base64\n\n"
        + base64.b64encode(PAGE.encode()),
    ],
    ids=["UTF-8", "UTF-16", "code page", "single-file page"],
)
def test_web_page(content):
    assert cells(content) == [["Côte", "Msw (10^3 kNm)"], ["Côte", 2250.4, "2800"]]


def test_a_web_page_without_a_table_is_called_what_it_is():
    with pytest.raises(InputError, match="web page or an XML file with no table"):
        cells(b"<html><frameset><frame src='sheet001.htm'></frameset></html>")


@pytest.mark.parametrize("start", ["<1,2,3\n", "<Hs>,4.5,5.5\n", "name,type\n"])
def test_text_that_begins_with_a_bracket_is_no_web_page(start):
    assert not is_workbook(start.encode())


@pytest.mark.parametrize(
    ("code", "expected"),
    [("0.0%", Percentage), ('0.0"%"', float), ("0.0 m", float), ("[Red]0.00", float), ("d.m", Unreadable)],
)
def test_number_format(code, expected):
    styles = (
        f"<s><numFmts><numFmt numFmtId='164' formatCode='{code}'/></numFmts><cellXfs><xf numFmtId='164'/></cellXfs></s>"
    )
    (row,) = cells(xlsx('<row><c s="0"><v>0.5</v></c><c s="99"><v>2</v></c></row>', styles=styles))
    assert [type(cell) for cell in row] == [expected, float]


def test_a_raised_digit_does_not_run_into_its_number():
    text = '<r><t>10</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>3</t></r><rPh><t>x</t></rPh>'
    assert cells(xlsx(f'<row><c t="inlineStr"><is>{text}</is></c></row>')) == [["10^3"]]


def test_empty_cells_formatted_to_the_last_column_do_not_count():
    assert cells(after_five('<c r="B1" s="1"/><c r="XFD1" s="1" t="n"></c>')) == [[5]]


def repeated(rows, columns):
    cell = f'<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="{columns}"/>'
    return ods(f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>')


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        ((STORED / "repeated_rows.ods").read_bytes(), "100,000 rows"),
        (repeated(10**12, 1), "100,000 rows"),
        (repeated(1, 10**12), "1,000 columns"),
        (after_five('<c r="XFD1"><v>1</v></c>'), "1,000 columns"),
        (xlsx('<row><c r="A1"><f t="array" ref="A1:A1048576">F(1)</f></c></row>'), "100,000 rows"),
        (b"<table>" + b"<tr><td>1" * 101_000, "100,000 rows"),
    ],
    ids=range(6),
)
def test_limits_are_met_before_anything_is_expanded(content, limit):
    with pytest.raises(InputError, match=f"limit of {limit}"):
        cells(content)
