"""A study as an Excel workbook with native charts. This imports openpyxl, so import it late."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from openpyxl.chart import BarChart, Reference, Series
from openpyxl.chart.data_source import AxDataSource, StrRef
from openpyxl.formatting.rule import ColorScaleRule
from openpyxl.worksheet.pagebreak import Break

from lregui.elements.contract.displays import Axis, Chart, Sheet
from lregui.errors import InputError
from lregui.files.atomic import StrPath
from lregui.files.studies import case_displays, point_displays, tolerance_displays
from lregui.files.studies.labels import input_axis, output_axis, remark
from lregui.files.studies.variants import Variants
from lregui.files.summaries import heading
from lregui.files.workbook import Book, Page, add_inputs, add_messages
from lregui.files.workbook.cells import LONGEST_TITLE, clean, number_format
from lregui.files.workbook.charts import category_chart, dress, scatter_chart, write_chart_data
from lregui.files.workbook.displays import add_charts, point_to_messages
from lregui.i18n import Text, _
from lregui.model.titles import worded
from lregui.studies.base import StudyResult
from lregui.studies.comparing import Comparison
from lregui.studies.points import CAVITATES, FAILED
from lregui.studies.sampling import ToleranceResult
from lregui.studies.seeking import JointSeekResult, SeekResult
from lregui.studies.sweeping import SweepResult

_MOST_CHARTS = 40
_MOST_UPRIGHT = 11
"""The columns of a head table that is printed upright."""
_WIDEST_MAP = 1000
_LINE_LETTERS = 110
"""A longer summary has a line for each sentence."""


def export_study(result: StudyResult, path: StrPath) -> None:
    """Write a study's tables, charts, messages and inputs, in the current language and units."""
    if not isinstance(result, StudyResult):
        raise InputError(Text("Give the result of a study."))
    book = Book(result.project)
    if isinstance(result, SweepResult):
        _sweep(book, result)
    elif isinstance(result, SeekResult):
        _seek(book, result)
    elif isinstance(result, JointSeekResult):
        _joint_seek(book, result)
    elif isinstance(result, ToleranceResult):
        _tolerances(book, result)
    elif isinstance(result, Variants):
        _variants(book, result)
    elif isinstance(result, Comparison):
        _scenarios(book, result)
    add_messages(book, result.messages, result.project)
    add_inputs(book, result.project)
    book.save(path)


def _page(
    book: Book, result: StudyResult, name: Text | str, title: Text | str = "", summary: str = ""
) -> Page:
    page = book.page(name, title, "" if result.complete else Text("Partial results"))
    point_to_messages(page, result.messages)
    if summary:
        said = worded(summary, result.project)
        for line in re.split(r"(?<=\.) (?=[A-ZА-Я])", said) if len(said) > _LINE_LETTERS else [said]:
            page.line(line)
        page.row += 1
    return page


def _charts(book: Book, charts: Sequence[Chart], page: Page | None = None) -> None:
    add_charts(book, [chart for chart in charts if chart.series][:_MOST_CHARTS], page)


def _rows(page: Page, table: Sheet, alike: bool = True, form: str = "") -> int:
    """A table in which each row has a unit, and so a format, of its own. Returns the header's row.

    Unless a row's numbers are ``alike`` in size, each cell has its own format.
    """
    page.line(table.title)
    top = page.row
    page.header([heading(axis) for axis in table.columns])
    for row in table.rows:
        for column, value in enumerate(row, 1):
            page.put(column, value, form=form or number_format(row if alike else [value]))
            page.widen(column, 12)
        page.row += 1
    page.row += 1
    return top


def _bars(title: object, axis: str, names: Reference, values: Reference) -> Any:
    native = BarChart(barDir="bar", gapWidth=50)
    series = Series(values, title=" ")
    series.cat = AxDataSource(strRef=StrRef(str(names)))
    series.graphicalProperties.solidFill = "1F5FA8"
    series.invertIfNegative = False
    native.series.append(series)
    dress(native, title, "", axis)
    native.legend = native.x_axis.title = None
    native.x_axis.scaling.orientation, native.x_axis.axPos = "maxMin", "l"
    native.x_axis.crosses, native.y_axis.crosses = "autoZero", "max"
    native.y_axis.axPos, native.y_axis.tickLblPos = "b", "nextTo"
    return native


def _sweep(book: Book, result: SweepResult) -> None:
    points = result.points
    page = _page(book, result, Text("Sweep"), summary=point_displays.tally(points))
    table, told = point_displays.points_table(points), point_displays.told_outputs(points)
    page.widest[len(table.columns)] = 70
    page.table(table)
    numeric = [i for i, output in enumerate(points.declared) if not output.options]
    numeric = ([i for i in numeric if i in told] or numeric)[:_MOST_CHARTS]
    if len(result.axes) > 1 and len(result.axes[1]) <= _WIDEST_MAP:
        for number, i in enumerate(numeric, 1):
            _map(book, result, i, number)
    charts = [point_displays.sweep_chart(result, i) for i in numeric]
    if len(result.axes) > 1:
        charts = [replace(chart, title=f"{chart.y.label}. {chart.title}") for chart in charts]
    _charts(book, charts)


def _map(book: Book, result: SweepResult, output: int, number: int) -> None:
    """The grid of values, coloured by size. A failed point is a cross; one that cavitates is bold."""
    table, points = point_displays.map_table(result, output), result.points
    title = heading(output_axis(result.project, points.outputs[output]))
    across = _("Across: {name}. A cross: not solved. Bold: cavitation risk.")
    page = _page(book, result, Text("Map {number}", number=number), title)
    page.line(across.format(name=input_axis(result.project, points.inputs[1]).label), "subtitle")
    top, width = page.row + 1, len(table.columns) - 1
    page.table(table, form=_map_format(table))
    end = page.row
    for column, axis in enumerate(table.columns[1:], 2):
        page.sheet.cell(top - 1, column).value = str(axis.label)
    first = [table.columns[0].quantity.to_display(value) for value in result.axes[0].tolist()]
    form = number_format(first)
    for page.row, value in enumerate(first, top):
        page.put(1, value, "header", form)
    for i in (points.flags & (FAILED | CAVITATES)).nonzero()[0].tolist():
        page.row, column = top + i // width, 2 + i % width
        if points.flags[i] & FAILED:
            page.put(column, "×", "error")
        else:
            cell = page.sheet.cell(page.row, column)
            cell.font = copy(page.sheet.cell(top - 1, 1).font)
    page.row = end
    corners = page.sheet.cell(top, 2), page.sheet.cell(top + len(table.rows) - 1, width + 1)
    scale = ColorScaleRule("min", start_color="FFFFFFFF", end_type="max", end_color="FF7FB2E5")
    page.sheet.conditional_formatting.add(":".join(cell.coordinate for cell in corners), scale)


def _map_format(table: Sheet) -> str:
    shown: list[Any] = [
        table.columns[1].quantity.to_display(value) for row in table.rows for value in row[1:]
    ]
    return number_format([max((abs(value) for value in shown if math.isfinite(value)), default=0.0)])


def _seek(book: Book, result: SeekResult) -> None:
    page = _page(book, result, Text("Goal seek"), summary=point_displays.seek_verdict(result))
    table = point_displays.points_table(result.points, point_displays.seek_order(result))
    if result.solutions:
        rows = [[value, result.spec["target"]] for value in result.solutions]
        page.widen(1, 30)
        page.widen(2, 30)
        page.table(Sheet("", table.columns[:2], rows))
    tried = book.page(Text("Points"))
    tried.widen(4, 90)
    tried.table(table)
    _charts(book, [point_displays.seek_chart(result)], page)


def _joint_seek(book: Book, result: JointSeekResult) -> None:
    page = _page(book, result, Text("Goal seek"), summary=point_displays.joint_verdict(result))
    for held in result.held:
        x, y = input_axis(result.project, held.target.input), output_axis(result.project, held.target.output)
        page.table(Sheet("", [x, y], [[held.value, held.achieved]]))
    page.widen(1, 30)
    page.widen(2, 30)


def _tolerances(book: Book, result: ToleranceResult) -> None:
    page = _page(book, result, Text("Tolerances"), summary=tolerance_displays.verdict(result))
    _rows(page, tolerance_displays.percentiles_table(result), alike=False)
    _rows(page, tolerance_displays.spreads_table(result), alike=False)
    page.line(Text("Seed: {seed}. A normal spread is ±3σ.", seed=result.spec["seed"]), "subtitle")
    charts, ranking, data = (
        book.page(name) for name in (Text("Charts"), Text("Ranking"), Text("Chart data"))
    )
    ranking.widen(2, 16)
    ranking.widen(3, 16)
    ranking.portrait = data.portrait = True
    tables = [tolerance_displays.ranking_table(result, i) for i in range(len(result.points.outputs))]
    each = 2 if any(table.rows for table in tables) else 1
    places = charts.chart_places(each * min(len(tables), _MOST_CHARTS))
    for i, table in enumerate(tables):
        ranking.line(table.title)
        top = ranking.row + 1
        if table.rows:
            ranking.table(table)
        else:
            ranking.line(Text("No ranking: the result is constant, or the samples are too few."), "subtitle")
            ranking.row += 1
        if i >= _MOST_CHARTS or not (chart := tolerance_displays.histogram(result, i)).series:
            continue
        write_chart_data(data, chart)
        charts.place(scatter_chart(book, chart), places[each * i])
        if table.rows:
            names, shares = (Reference(ranking.sheet, c, top, c, top + len(table.rows) - 1) for c in (1, 2))
            bars = _bars(table.title, str(table.columns[1].label), names, shares)
            charts.place(bars, places[2 * i + 1])
    book.page(Text("Samples")).table(point_displays.points_table(result.points, explained=False))


def _scenarios(book: Book, result: Comparison) -> None:
    page = _page(book, result, Text("Scenarios"))
    count = len(result.cases)
    for column in range(2, count + 2):
        page.widen(column, 17)
    _rows(page, case_displays.changes_table(result))
    table = case_displays.results_table(result)
    top = _rows(page, table)
    _rows(page, case_displays.results_table(result, relative=True), form="#,##0.00")
    bars = [
        _bars(
            row[0],
            "",
            Reference(page.sheet, 2, top, count + 1, top),
            Reference(page.sheet, 2, top + i, count + 1, top + i),
        )
        for i, row in enumerate(table.rows[:_MOST_CHARTS], 1)
        if any(isinstance(value, float) for value in row)
    ]
    charts = book.page(Text("Charts"))
    for native, place in zip(bars, charts.chart_places(len(bars)), strict=True):
        native.y_axis.title = None
        charts.place(native, place)
    _head_tables(book, result, Text("Scenario"))
    _overlays(book, [overlay.chart for overlay in case_displays.overlays(result)][:_MOST_CHARTS])


def _overlays(book: Book, charts: Sequence[Chart]) -> None:
    """Each chart stands over its own numbers. Two fill a page."""
    page = book.page(Text("Along the lines"))
    for number, chart in enumerate(charts):
        if number and not number % 2:
            page.sheet.row_breaks.append(Break(page.row - 1))
            page.row += 1  # Else the chart's frame shows at the foot of the page before.
        place, top, names = page.wide_chart(), page.row + 1, [name for _x, name in chart.places]
        columns = [chart.x, *(Axis(s.label, chart.y.quantity) for s in chart.series)]
        page.table(Sheet(chart.title, columns, list(zip_longest(names, *(s.y for s in chart.series)))))
        cells = [Reference(page.sheet, i + 1, top, i + 1, page.row - 2) for i in range(len(columns))]
        curves = [(clean(s.label, LONGEST_TITLE), cells[i + 1], i) for i, s in enumerate(chart.series)]
        page.place(category_chart(chart.title, str(chart.x.label), heading(chart.y), cells[0], curves), place)
    page.portrait = True


def _head_tables(book: Book, result: Comparison, corner: Text) -> None:
    lines = case_displays.by_line(result)
    for table, solved in zip(case_displays.head_tables(result, corner), lines, strict=True):
        page = _page(book, result, Text("Table {number}", number=solved[0][1].number), table.title)
        page.widen(2, 16)
        page.portrait = len(table.columns) <= _MOST_UPRIGHT
        top = page.row
        page.table(table, form=number_format(value for row in table.rows for value in row))
        _filter(page, top, table)


def _filter(page: Page, top: int, table: Sheet) -> None:
    corner = page.sheet.cell(top + len(table.rows), len(table.columns))
    page.sheet.auto_filter.ref = f"A{top}:{corner.coordinate}"


def _variants(book: Book, result: Variants) -> None:
    table = case_displays.variants_table(result)
    page = _page(book, result, Text("Variants"), summary=case_displays.tally(result))
    top = page.row
    columns = [Axis(Text("Variant: row, column")), *table.columns[1:], Axis(Text("Remark"))]
    remarks = (remark(case.digest.messages, result.project) for case in result.cases)
    rows = [[*row, said] for row, said in zip(table.rows, remarks, strict=True)]
    table = replace(table, columns=columns, rows=rows)
    page.widen(len(columns), 70)
    page.table(table)
    _filter(page, top, table)
    _head_tables(book, result, Text("Variant"))
