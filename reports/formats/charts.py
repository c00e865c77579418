"""Native workbook charts, drawn from the cells of tables."""

from collections.abc import Sequence
from typing import Any

from openpyxl.chart import Reference, ScatterChart
from openpyxl.chart.series_factory import SeriesFactory
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties

from reports.formats.workbook import Placed

GREY, BLUE, ORANGE = "8C8C8C", "1F6FB2", "D9730D"

Points = tuple[str, Placed, str, str, str]
"""A series: its name, its table, the columns of x and y, and its colour."""


def scatter_chart(
    title: str, x_title: str, y_title: str, series: Sequence[Points], y_format: str, size_cm: tuple[float, float]
) -> Any:
    chart: Any = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    chart.title, chart.x_axis.title, chart.y_axis.title = title, x_title, y_title
    chart.width, chart.height = size_cm
    chart.roundedCorners = False
    for name, placed, x_key, y_key, colour in series:
        x, y = (
            Reference(placed.sheet, placed.column(key), placed.header + 1, None, placed.last) for key in (x_key, y_key)
        )
        points: Any = SeriesFactory(y, x, title=name)
        points.graphicalProperties.line.noFill = True
        points.smooth = False
        points.marker.symbol, points.marker.size = "circle", 5 if placed.last < 500 else 2
        points.marker.graphicalProperties = GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour))
        chart.series.append(points)
    for axis, number_format in ((chart.x_axis, "0"), (chart.y_axis, y_format)):
        axis.delete, axis.tickLblPos, axis.number_format = False, "low", number_format
        axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E3E3E3"))
        axis.txPr = RichText(p=[Paragraph(pPr=_lettering(900), endParaRPr=CharacterProperties(sz=900))])
    for label, size in ((chart.title, 1100), (chart.x_axis.title, 900), (chart.y_axis.title, 900)):
        label.overlay = False
        label.tx.rich.p[0].pPr = _lettering(size, bold=label is chart.title)
    chart.legend.position = "b"
    if len(series) == 1:
        chart.legend = None
    return chart


def _lettering(size: int, bold: bool = False) -> ParagraphProperties:
    return ParagraphProperties(defRPr=CharacterProperties(sz=size, b=bold))
