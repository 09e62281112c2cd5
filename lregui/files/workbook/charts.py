"""Native Excel charts, which stay tied to their cells."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from openpyxl.chart import LineChart, Reference, ScatterChart, Series
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.data_source import AxDataSource, NumFmt, StrRef
from openpyxl.chart.layout import Layout, ManualLayout
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.chart.text import Text as ChartText
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Font, Paragraph, ParagraphProperties, RegularTextRun

from lregui.elements.contract.displays import Axis, Chart, Sheet
from lregui.files.summaries import heading
from lregui.files.workbook.book import CHART_PIXELS, Book, Page, finite
from lregui.files.workbook.cells import LONGEST_TITLE, TYPEFACE, clean

_COLOURS = ("1F5FA8", "D9730D", "2E8B57", "B22234", "7B52AB", "8C6D31", "D1579B", "17A2B8", "555555")
_MOST_SERIES = 255
_MOST_IN_LEGEND = 12
_LEVEL = 13


def write_chart_data(page: Page, chart: Chart) -> None:
    """Write those of the chart's numbers that no sheet holds yet. Series with one x share a table."""
    book = page.book
    groups: dict[tuple[float | None, ...], list[Any]] = {}
    for s in chart.series:
        if len(s.x) and not (book.cells_of(chart.x.quantity, s.x) and book.cells_of(chart.y.quantity, s.y)):
            groups.setdefault(tuple(map(finite, s.x)), []).append(s)
    if groups:
        page.line(chart.title)
    for x, series in groups.items():
        columns = [chart.x, *(Axis(s.label, chart.y.quantity) for s in series)]
        page.table(Sheet(chart.title, columns, list(zip(x, *(s.y for s in series), strict=False))))


def scatter_chart(book: Book, chart: Chart, width: float = 520) -> Any:
    """``chart`` over the cells that hold its numbers (see ``write_chart_data``), ``width`` pixels wide."""
    native = ScatterChart(scatterStyle="lineMarker")
    colours: dict[str, int] = {}
    for s in chart.series[:_MOST_SERIES]:
        x, y = book.cells_of(chart.x.quantity, s.x), book.cells_of(chart.y.quantity, s.y)
        if x and y:
            series = Series(y, x, title=clean(s.label, LONGEST_TITLE) or " ")
            native.series.append(_styled(series, colours.setdefault(str(s.label), len(colours)), s.style))
    dress(native, chart.title, heading(chart.x), heading(chart.y))
    if len(chart.series) == 1 and str(chart.series[0].label) in (str(chart.title), str(chart.y.label), ""):
        native.legend = None
    native.x_axis.majorGridlines = _grid()
    native.y_axis.crossBetween = "midCat"
    xs, ys = (
        [
            axis.quantity.to_display(v)
            for s in chart.series
            for v in map(finite, getattr(s, key))
            if v is not None
        ]
        for axis, key in ((chart.x, "x"), (chart.y, "y"))
    )
    _scale(native.x_axis, xs, chart.x.log)
    _scale(native.y_axis, ys, chart.y.log)
    if chart.equal_scale and xs and ys:
        _equalise(native, xs, ys, width)
    return native


def category_chart(
    title: object,
    x: str,
    y: str,
    categories: Reference,
    rows: Sequence[tuple[str, Reference, int]],
) -> Any:
    """Lines over named places. A row is a label, its cells and the number of its colour.

    A few names are wrapped; many are slanted where they need to be.
    """
    native = LineChart()
    for order, (label, cells, colour) in enumerate(rows):
        series = _styled(Series(cells, title=label), colour, "dashed" if order % 2 else "line")
        if order < 2 and len(rows) <= 3:
            _mark(series, colour, "diamond" if order else "circle", 5 if order else 7)
        series.cat = AxDataSource(strRef=StrRef(str(categories)))
        native.series.append(series)
    dress(native, title, x, y)
    if max(categories.max_row - categories.min_row, categories.max_col - categories.min_col) < _LEVEL:
        native.x_axis.txPr = _paragraph(8)
        native.x_axis.txPr.bodyPr.rot = 0
    if len(rows) == 1:
        native.legend = None
    return native


def _styled(series: Any, colour: int, style: str) -> Any:
    series.smooth = False
    series.marker.symbol = "none"
    line = LineProperties(solidFill=_COLOURS[colour % len(_COLOURS)], w=22_000)
    if style == "dashed":
        line.prstDash = "dash"
    elif style in ("points", "marker"):
        line = LineProperties(noFill=True)
        _mark(series, colour, "circle", 9 if style == "marker" else 5)
    series.graphicalProperties = GraphicalProperties(ln=line)
    return series


def _mark(series: Any, colour: int, symbol: str, size: int) -> None:
    fill = _COLOURS[colour % len(_COLOURS)]
    series.marker.symbol, series.marker.size = symbol, size
    series.marker.graphicalProperties = GraphicalProperties(solidFill=fill, ln=LineProperties(solidFill=fill))


def _paragraph(size: int, bold: bool = False, text: object = "") -> RichText:
    font = CharacterProperties(sz=size * 100, b=bold, latin=Font(TYPEFACE))
    runs = [RegularTextRun(font, clean(text, LONGEST_TITLE))] if text else None
    return RichText(p=[Paragraph(ParagraphProperties(defRPr=font), r=runs)])


def _title(text: object, size: int, bold: bool = False) -> Title:
    return Title(ChartText(rich=_paragraph(size, bold, text)), overlay=False)


def _grid() -> ChartLines:
    return ChartLines(GraphicalProperties(ln=LineProperties(solidFill="E2E5E9", w=6_000)))


def dress(native: Any, title: object, x: str, y: str) -> None:
    native.title = _title(title, 11, bold=True)
    native.roundedCorners = native.varyColors = False
    native.display_blanks = "gap"
    for axis, label, side in ((native.x_axis, x, "b"), (native.y_axis, y, "l")):
        axis.title, axis.txPr = _title(label, 9), _paragraph(9)
        axis.delete, axis.axPos, axis.tickLblPos, axis.crosses = False, side, "low", "min"
        axis.majorTickMark = "out"
        axis.numFmt = NumFmt("General", sourceLinked=False)
    native.y_axis.majorGridlines = _grid()
    if len(native.series) > _MOST_IN_LEGEND:
        native.legend = None
    else:
        native.legend.position, native.legend.overlay, native.legend.txPr = "b", False, _paragraph(9)


def _scale(axis: Any, values: list[float], log: bool) -> None:
    """Excel complains of a zero on a log scale, so such an axis stays linear."""
    if log and values and min(values) > 0:
        low, high = math.floor(math.log10(min(values))), math.ceil(math.log10(max(values)))
        axis.scaling.logBase, axis.scaling.min, axis.scaling.max = 10, 10.0**low, 10.0 ** max(high, low + 1)


def _equalise(native: Any, xs: list[float], ys: list[float], width: float) -> None:
    """Give both axes one scale and one step. The plot area is fixed, or its shape would not be known."""
    tall, widest = 0.62 * CHART_PIXELS, 0.8 * width
    need = 1.02 * max(max(ys) - min(ys), (max(xs) - min(xs)) * tall / widest)
    if not 1e-100 < need < 1e100:
        return
    power = 10.0 ** math.floor(math.log10(need / 6))
    step = next(n * power for n in (1, 2, 2.5, 5, 10, 20) if 6 * n * power >= need)
    spans = []
    for axis, values in ((native.x_axis, xs), (native.y_axis, ys)):
        low, high = math.floor(min(values) / step), math.ceil(max(values) / step)
        low, high = (low - 1, high + 1) if low == high else (low, high)
        axis.scaling.min, axis.scaling.max, axis.majorUnit = low * step, high * step, step
        spans.append(high - low)
    pixels = min(widest / spans[0], tall / spans[1])
    w, h = spans[0] * pixels / width, spans[1] * pixels / CHART_PIXELS
    box = ManualLayout("inner", "edge", "edge", x=0.55 - w / 2, y=0.43 - h / 2, w=w, h=h)
    native.layout = Layout(box)
