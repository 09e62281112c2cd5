"""Tables 2 and 3, the head and its parts by section, with their charts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from openpyxl.chart import Reference

from lregui import units
from lregui.elements.contract.displays import Axis, Sheet
from lregui.files.summaries import PRESSURE_CURVES, full_name, head_table, heading, is_gas, place_name
from lregui.files.workbook.book import Book, Page
from lregui.files.workbook.cells import number_format
from lregui.files.workbook.charts import category_chart
from lregui.files.workbook.displays import point_to_messages
from lregui.i18n import N_, Text, _
from lregui.model.profiles import HEAD_ROWS, Profile
from lregui.model.results import Result
from lregui.model.sections import FIELDS

_BAND = 14
"""The most sections side by side; a longer table continues underneath."""
_PAGE_LETTERS = 150
_TALL = 22
"""Rows of a chart whose axis names the elements."""
# P/ρ is a thousand times g·z in a discharge line, so each small part has a chart of its own.
_HEAD_CHARTS = (
    (N_("Total head and static head"), ("head", "pressure_head")),
    (N_("Height head"), ("height_head",)),
    (N_("Velocity head"), ("velocity_head",)),
)


def add_head_table(book: Book, line: Profile, result: Result) -> tuple[Page, list[Any]]:
    """The sheet, and the charts that could be drawn from its own cells."""
    name = Text("Table {number}", number=line.number) if line.number else line.title
    page = book.page(name, line.caption)
    point_to_messages(page, result.messages)
    table, count = head_table(line), len(line.columns)
    page.one_page = count <= 2 * _BAND
    page.portrait = True
    page.widen(1, 22)
    page.sheet.row_dimensions[page.row].height = 15
    form, gas = number_format(value for row in table.rows for value in row), is_gas(line)
    top = page.row + 1
    for start in range(1, count + 1, _BAND):
        band = range(start, min(start + _BAND, count + 1))
        page.header(["", Text("Section"), *[""] * (len(band) - 1)])
        page.header(["", *(table.columns[i].label for i in band)])
        page.sheet.cell(page.row - 2, 1, str(table.columns[0].label))
        page.sheet.merge_cells(None, page.row - 2, 1, page.row - 1, 1)
        page.sheet.merge_cells(None, page.row - 2, 2, page.row - 2, len(band) + 1)
        for row in table.rows:
            page.put(1, row[0], "strong")
            for column, i in enumerate(band, 2):
                page.put(column, row[i], form=number_format(row) if gas else form)
                page.widen(column, max(11, (_PAGE_LETTERS - 22) / max(len(band), 5)))
            page.row += 1
        page.row += 1
    return page, _by_section(page, top, line) if count <= _BAND and not gas else []


def _head_charts(line: Profile) -> list[tuple[str, tuple[str, ...]]]:
    """Those that have something to show: a level line has no height head."""
    return [
        (title, keys)
        for title, keys in (() if is_gas(line) else _HEAD_CHARTS)
        if any(getattr(point.section, key) for point in line.points for key in keys)
    ]


def _by_section(page: Page, top: int, line: Profile) -> list[Any]:
    def cells(row: int) -> Reference:
        return Reference(page.sheet, 2, row, len(line.columns) + 1, row)

    rows = {key: (symbol, cells(top + 1 + i), i) for i, (key, symbol) in enumerate(HEAD_ROWS.items())}
    head = heading(Axis(Text("Head"), units.HEAD))
    return [
        category_chart(Text(title), _("Section"), head, cells(top), [rows[key] for key in keys])
        for title, keys in _head_charts(line)
    ]


def add_line_charts(page: Page, drawn: list[Any], data: Page, line: Profile, result: Result) -> None:
    """Put the charts under a head table, and the numbers along the line on ``data``.

    Every element gets the same width. A fitting has no length, so to scale its loss would be a step.
    """
    project, points = result.project, line.points
    pressures = [key for key in PRESSURE_CURVES if any(getattr(p.section, key) is not None for p in points)]
    heads = {} if is_gas(line) else HEAD_ROWS
    keys = [*pressures, *heads]
    columns = [
        Axis(Text("After the element")),
        Axis(Text("Section")),
        Axis(Text("Length along the line"), units.LENGTH),
        *(Axis(Text(FIELDS[key].label), units.PRESSURE) for key in pressures),
        *(Axis(symbol, units.HEAD) for symbol in heads.values()),
        Axis(Text("On the charts' axis")),
    ]
    rows: list[list[Any]] = [
        [full_name(project, p.before), p.section.name, p.x]
        + [getattr(p.section, key) for key in keys]
        + [place_name(p, project)]
        for p in points
    ]
    data.line(line.title)
    top = data.row + 1
    data.table(Sheet(line.title, columns, rows))

    def chart(title: Text, axis: Axis, shown: Sequence[str], count: int = len(points)) -> Any:
        def cells(column: int) -> Reference:
            return Reference(data.sheet, column, top, column, top + count - 1)

        curves = [
            (str(columns[3 + keys.index(key)].label), cells(4 + keys.index(key)), i)
            for i, key in enumerate(shown)
        ]
        along = _("After the element (section)")
        return category_chart(title, along, heading(axis), cells(len(columns)), curves)

    head, pressure = Axis(Text("Head"), units.HEAD), Axis(Text("Pressure"), units.PRESSURE)
    for native, place in zip(drawn, page.chart_places(len(drawn), len(drawn) or 1), strict=True):
        page.place(native, place)
    for title, parts in () if drawn else _head_charts(line):
        page.place(chart(Text(title), head, parts), page.wide_chart(_TALL))
    page.place(chart(Text("Pressure along the line"), pressure, pressures), page.wide_chart(_TALL))
    if pump := next((i for i, point in enumerate(points) if project.parts[point.after].type.suction), 0):
        suction = chart(Text("Pressure on the suction side"), pressure, pressures, pump + 1)
        page.place(suction, page.wide_chart())
