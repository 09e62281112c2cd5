"""Tables, charts and messages of any calculation, as sheets."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from dataclasses import replace

from lregui import units
from lregui.elements.contract.displays import Axis, Chart, Sheet
from lregui.elements.contract.messages import NOTE, Message
from lregui.files.atomic import StrPath
from lregui.files.chapters import Chapter
from lregui.files.summaries import LEVEL_NAMES, element_names, suited, with_names
from lregui.files.workbook.book import Book, Page
from lregui.files.workbook.charts import scatter_chart, write_chart_data
from lregui.files.workbook.inputs import add_inputs
from lregui.i18n import Text
from lregui.model.lookups import label
from lregui.model.project import Project
from lregui.model.titles import worded
from lregui.model.worked import words
from lregui.working.formula import Step

_MOST_NAMES = 3
_SHORT, _NARROW = 24, 8
"""The rows of a table that shares a sheet, and the columns of one that is printed upright."""
_LINE_LETTERS = 90
_MOST_POINTS_PRINTED = 40
"""More rows of numbers that only feed the charts stay on the sheet, but off the paper."""


def write_displays(
    path: StrPath,
    items: Sequence[Sheet | Chart],
    messages: Sequence[Message] = (),
    project: Project | None = None,
) -> None:
    """A workbook of the short tables together, each long one, the charts, the messages and the inputs.

    A chart whose numbers are whole columns of the tables refers to them; others get a sheet of data.
    """
    book = Book(project)
    tables = [item for item in items if isinstance(item, Sheet)]
    short = [table for table in tables if 0 < len(table.rows) <= _SHORT]
    if len(short) > 1:
        tables = [table for table in tables if not 0 < len(table.rows) <= _SHORT]
        page = book.page(Text("Summary"))
        point_to_messages(page, messages)
        page.portrait = True
        for table in short:
            page.line(table.title)
            page.table(table)
    for table in tables:
        page = book.page(table.title)
        point_to_messages(page, messages)
        page.portrait = len(table.columns) <= _NARROW
        page.table(table)
    add_charts(book, [item for item in items if isinstance(item, Chart)])
    if messages:
        add_messages(book, messages, project)
    if project:
        add_inputs(book, project)
    book.save(path)


def add_charts(book: Book, charts: Sequence[Chart], page: Page | None = None) -> None:
    """The charts on ``page`` or a new sheet, and a sheet of those of their numbers that no table holds."""
    if not charts:
        return
    page, data = page or book.page(Text("Charts")), book.page(Text("Chart data"))
    empty, data.portrait = data.row, True
    for chart, place in zip(charts, page.chart_places(len(charts)), strict=True):
        write_chart_data(data, chart)
        page.place(scatter_chart(book, chart, place.width), place)
    if data.row == empty:
        book.workbook.remove(book.pages.pop(data.sheet.title.casefold()).sheet)


def _in_suited_units(item: Sheet | Chart) -> Sheet | Chart:
    if isinstance(item, Sheet):
        return replace(item, columns=suited(item.columns, item.rows))
    along = units.suited(item.x.quantity, (x for series in item.series for x in series.x))
    return replace(item, x=item.x._replace(quantity=along))


def add_displays(page: Page, items: Sequence[Sheet | Chart]) -> None:
    """Put them all on one sheet: the charts, then the tables, then the charts' other numbers."""
    items = list(map(_in_suited_units, items))
    charts = [item for item in items if isinstance(item, Chart)]
    places = page.chart_places(len(charts))
    page.portrait = len(charts) == 1 or len(items) > len(charts)
    for column in range(1, 5):
        page.widen(column, 18)
    for item in items:
        if isinstance(item, Sheet):
            page.line(item.title)
            page.table(item)
    end = page.row - 1
    for chart, place in zip(charts, places, strict=True):
        write_chart_data(page, chart)
        page.place(scatter_chart(page.book, chart, place.width), place)
    if page.row - end > _MOST_POINTS_PRINTED:
        page.last_printed = end


def add_chapter(book: Book, chapter: Chapter, project: Project) -> Page:
    """A sheet of a chapter's words, charts and tables, and of the values that its steps arrive at."""
    page = book.page(chapter.title)
    for item in chapter.items:
        for line in textwrap.wrap(str(item), _LINE_LETTERS) if isinstance(item, Text | str) else ():
            page.line(line, "subtitle")
    page.row += 1
    shown = (item for item in chapter.items if isinstance(item, Sheet | Chart))
    displays = [with_names(item, project) if isinstance(item, Sheet) else item for item in shown]
    rows = [
        [
            words(step.title),
            label(step.var),
            step.var.quantity.to_display(step.value),
            step.var.quantity.unit(),
        ]
        for step in chapter.items
        if isinstance(step, Step) and step.var and step.value is not None
    ]
    if rows:
        columns = [Axis(Text("Quantity")), Axis(Text("Symbol")), Axis(Text("Value")), Axis(Text("Unit"))]
        displays.append(Sheet(Text("Calculation"), columns, rows))  # type: ignore[arg-type]
    add_displays(page, displays)
    return page


def point_to_messages(page: Page, messages: Sequence[Message]) -> None:
    """Warn under the title of a new sheet, for it may be printed alone."""
    if count := sum(message.level != NOTE for message in messages):
        page.row -= 1
        page.line(Text("Errors and warnings: {count}. See the sheet “Messages”.", count=count), "alert")


def add_messages(book: Book, messages: Sequence[Message], project: Project | None = None) -> Page:
    page = book.page(Text("Messages"))
    page.widen(3, 90)
    page.header([Text("Level"), Text("Element"), Text("Message")])
    for message in messages:
        more = ", …" if len(message.elements) > _MOST_NAMES else ""
        page.put(1, Text(LEVEL_NAMES[message.level]), message.level)
        page.put(2, element_names(project, message.elements[:_MOST_NAMES]) + more)
        page.put(3, worded(message.text, project) if project else message.text)
        page.row += 1
    if not messages:
        page.line(Text("The calculation has nothing to report."), "subtitle")
    page.row += 1
    return page
