"""The "What if" sheet: typed factors drive live formulas over each case's stored index curve."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from reports.formats.charts import BLUE, scatter_chart
from reports.formats.tables import FACTOR, INDEX, SIGNED, Heading, Table
from reports.formats.workbook import CellFormula, Placed, Spreadsheet

OUT_OF_RANGE = "out of range"
_NOT_GIVEN = "not given"  # an empty cell would count as 0
_QUANTITY = "quantity:"
_GAP_FOR_CHART = 4
_CURVES = "Index curves"
_CASE_KEYS = ("ship", "mode", "state", "length_m", "weight", "beta_target", "msw_mnm", "mwv_mnm")
_LIVE_KEYS = ("required_mnm", "capacity_change", "beta", "margin")
_SUMMARY_KEYS = (
    "title",
    "cases",
    "beta_mean",
    "margin_mean",
    "margin_spread",
    "beta_lowest",
    "below_target",
    "outside",
)
_CURVE_HEADINGS = {
    "first": Heading("First node", "0"),
    "last": Heading("Last node", "0"),
    "position": Heading("Position among nodes", INDEX),
    "start": Heading("First of four nodes", "0"),
    "t": Heading("Position in the four", INDEX),
    "plotted": Heading("β − target, held within range", SIGNED),
    "required_mnm": Heading("Proposed capacity (MN·m)", "#,##0.0"),
}


@dataclass(frozen=True)
class WhatIf:
    factors: pd.DataFrame
    """The proposed factors: applies_to, then the coefficients."""
    headings: Mapping[str, Heading]
    required: str
    """The required capacity as a cell's formula, with each coefficient and quantity as `{name}`."""
    quantities: pd.DataFrame
    """Each case's value of the equation's quantities, other than the two moments."""
    limits: tuple[float, float]
    """Of a typed coefficient."""
    cases: pd.DataFrame
    """Each with its `group` (a row of factors), required_mnm, and the `first` and `last` node of its curve."""
    curves: pd.DataFrame
    """Each case's index; the columns are evenly spaced logarithms of capacity over required_mnm."""
    proposed: pd.DataFrame
    """One row: the summary figures of the proposed factors."""
    target_slack: float


def add_what_if(book: Spreadsheet, data: WhatIf) -> None:
    sheet = book.sheet(
        "What if",
        "What if the factors were different?",
        "Type other factors in the yellow cells. Every ship is redesigned to them, and its index is read from the "
        f'sheet "{_CURVES}"; beyond its curve a case says "{OUT_OF_RANGE}". If the results are empty, enable editing.',
    )
    names, (low, high) = list(data.factors.columns[1:]), data.limits
    factors = sheet.table(Table(data.factors, headings=data.headings), inputs=names)
    validation = DataValidation(
        "decimal", operator="between", formula1=f"{low:g}", formula2=f"{high:g}", showErrorMessage=True
    )
    validation.error = f"Type a number from {low:g} to {high:g}."
    validation.add(f"{factors.cell(names[0], 0)}:${factors.letter(names[-1])}${factors.last}".replace("$", ""))
    sheet.worksheet.data_validations.append(validation)
    sheet.gap()

    count = len(data.cases)
    header = sheet.next_row + 3 + _GAP_FOR_CHART  # below the summary
    quantities = data.quantities.add_prefix(_QUANTITY).astype(object).fillna(_NOT_GIVEN)
    given = pd.concat([data.cases[list(_CASE_KEYS)], quantities], axis=1)
    cases = Placed(sheet.worksheet, header, header + count, (*given.columns, *_LIVE_KEYS))
    curves = _add_curves(book, data, cases)
    typed = {"title": "As typed", "cases": count, **_summary_formulas(cases, data.target_slack)}
    summary = pd.DataFrame([typed, data.proposed.assign(outside=0).iloc[0].to_dict()], dtype=object)[
        list(_SUMMARY_KEYS)
    ]
    totals = sheet.table(
        Table(summary, headings={"outside": Heading("Cases out of their range", "0")}), strong_rows=[0]
    )
    sheet.mark(totals, "outside", "{}>0")
    sheet.gap(_GAP_FOR_CHART)

    live = [
        _case_formulas(data.required, row, group, factors, cases, curves)
        for row, group in enumerate(data.cases["group"])
    ]
    frame = pd.concat([given, pd.DataFrame(live, columns=_LIVE_KEYS, dtype=object)], axis=1)
    headings = {key: Heading(key.removeprefix(_QUANTITY)) for key in quantities.columns}
    sheet.table(Table(frame, headings=headings | {"beta": Heading("β", FACTOR)}), is_main=True)
    sheet.mark(cases, "margin", f"OR(ISTEXT({{0}}),{{0}}<-{data.target_slack})")
    series = [("As typed", curves, "length_m", "plotted", BLUE)]
    chart = scatter_chart("Index against target, as typed", "Rule length (m)", "β − target", series, "0.0", (11, 5.7))
    sheet.worksheet.add_chart(
        chart, f"{get_column_letter(max(len(_SUMMARY_KEYS), len(factors.keys)) + 1)}{factors.header}"
    )


def _add_curves(book: Spreadsheet, data: WhatIf, cases: Placed) -> Placed:
    offsets = data.curves.columns.to_numpy(dtype=float)
    spacing, count = offsets[1] - offsets[0], len(data.cases)
    sheet = book.sheet(
        _CURVES,
        "Each case's index against its capacity",
        "Solved afresh at each multiple of the proposed capacity (the nodes, counted from 0), where the index is above "
        'zero. "What if" interpolates with a cubic in log capacity through the four nearest nodes.',
    )
    nodes = data.curves.set_axis([f"node {number}" for number in range(len(offsets))], axis=1)
    given = data.cases[["ship", "mode", "state", "length_m", "required_mnm", "first", "last"]]
    placed = sheet.place([*given, *nodes, "position", "start", "t", "plotted"], count)

    def formulas(row: int) -> list[CellFormula]:
        first, last, position, start, t = (placed.cell(key, row) for key in ("first", "last", "position", "start", "t"))
        capacity, target = (f"'What if'!{cases.cell(key, row)}" for key in ("required_mnm", "beta_target"))
        values = f"{placed.cell(nodes.columns[0], row)}:{placed.cell(nodes.columns[-1], row)}"
        a, b, c, d = (f"INDEX({values},1,{start}+{node})" for node in (1, 2, 3, 4))
        cubic = f"({t}-2)*({t}-3)*(3*{t}*{b}-({t}-1)*{a})/6+{t}*({t}-1)*(({t}-2)*{d}-3*({t}-3)*{c})/6"
        return [
            CellFormula(
                f"=LN(MAX({capacity}/{placed.cell('required_mnm', row)},0.001))/{spacing}+{-offsets[0] / spacing}"
            ),
            CellFormula(f"=MAX(0,MIN(MAX(INT({position})-1,{first}),{last}-3))"),
            CellFormula(f"=MAX({first},MIN({position},{last}))-{start}"),
            CellFormula(f"={cubic}-{target}"),
        ]

    live = pd.DataFrame(map(formulas, range(count)), columns=placed.keys[-4:], dtype=object)
    headings = {
        key: Heading(f"β at × {np.exp(offset):.3f}", FACTOR) for key, offset in zip(nodes.columns, offsets, strict=True)
    }
    sheet.table(Table(pd.concat([given, nodes, live], axis=1), headings=_CURVE_HEADINGS | headings), is_main=True)
    return placed


def _case_formulas(
    equation: str, row: int, group: int, factors: Placed, cases: Placed, curves: Placed
) -> list[CellFormula]:
    coefficients = {name: factors.cell(name, group) for name in factors.keys[1:]}
    quantities = {key.removeprefix(_QUANTITY): cases.cell(key, row) for key in cases.keys if key.startswith(_QUANTITY)}
    msw, mwv, required, beta, target = (
        cases.cell(key, row) for key in ("msw_mnm", "mwv_mnm", "required_mnm", "beta", "beta_target")
    )
    position, first, last, proposed, margin = (
        f"'{_CURVES}'!{curves.cell(key, row)}" for key in ("position", "first", "last", "required_mnm", "plotted")
    )
    inside = f"AND({position}>={first}-0.000001,{position}<={last}+0.000001,{last}-{first}>=3)"
    return [
        CellFormula("=" + equation.format(**coefficients, **quantities, M_sw=msw, M_wv=mwv)),
        CellFormula(f"={required}/{proposed}-1"),
        CellFormula(f'=IF({inside},{margin}+{target},"{OUT_OF_RANGE}")'),
        CellFormula(f"=IF(ISNUMBER({beta}),{beta}-{target},{beta})"),
    ]


def _summary_formulas(cases: Placed, slack: float) -> dict[str, Any]:
    weight, beta, margin = (cases.range(key) for key in ("weight", "beta", "margin"))
    outside = f"(ROWS({beta})-COUNT({beta}))"
    mean_margin = f"SUMPRODUCT({weight},{margin})/SUM({weight})"
    figures = {
        "beta_mean": f"SUMPRODUCT({weight},{beta})/SUM({weight})",
        "margin_mean": mean_margin,
        "margin_spread": f"SQRT(MAX(0,SUMPRODUCT({weight},{margin},{margin})/SUM({weight})-({mean_margin})^2))",
        "beta_lowest": f"MIN({beta})",
        "below_target": f"SUMPRODUCT(--({margin}<-{slack}))",
    }
    # Figures over only the cases still in range would look like the fleet's, and be wrong.
    guarded = {key: CellFormula(f'=IF({outside}>0,"{OUT_OF_RANGE}",{figure})') for key, figure in figures.items()}
    return {**guarded, "outside": CellFormula(f"={outside}")}
