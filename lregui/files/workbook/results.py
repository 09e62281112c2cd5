"""The workbook of a steady result."""

from __future__ import annotations

from collections.abc import Sequence

from lregui.elements.contract.displays import Chart, Sheet
from lregui.elements.contract.messages import NOTE, Message
from lregui.errors import LreguiError
from lregui.files import summaries
from lregui.files.atomic import StrPath
from lregui.files.chapters import further_chapters, table_titles
from lregui.files.course import is_course
from lregui.files.workbook.book import Book, Page
from lregui.files.workbook.cells import number_format
from lregui.files.workbook.displays import add_chapter, add_displays, add_messages, point_to_messages
from lregui.files.workbook.head_tables import add_head_table, add_line_charts
from lregui.files.workbook.inputs import add_inputs, add_table_1
from lregui.i18n import Text, _
from lregui.model.results import Result

MOST_ELEMENT_SHEETS = 50
"""A pump's charts solve the whole network many times over."""
_MOST_ROWS_ON_ONE_PAGE = 100


def write_workbook(result: Result, path: StrPath) -> None:
    """Write the result in the current language and units. ``FileError`` leaves an old file intact."""
    book = Book(result.project)
    absolute = Text("Pressures are absolute.")
    chapters = further_chapters(result)
    displays, remarks = _element_displays(result, table_titles(chapters))
    if is_course(result.project):
        add_table_1(book, result.project)
    tables = [(line, *add_head_table(book, line, result)) for line in result.lines]
    add_inputs(book, result.project, result)
    for name, table, remark in (
        (Text("Sections"), summaries.sections_table(result), absolute),
        (Text("Losses"), summaries.losses_table(result), ""),
    ):
        page = book.page(name, table.title, remark)
        point_to_messages(page, result.messages)
        page.table(table)
    names = (Text("Pumps and injectors"), Text("Other elements"))
    for name, ids in zip(names, summaries.equipment(result), strict=True):
        if ids:
            _add_outputs(book.page(name, remark=absolute), result, ids)
    for chapter in chapters:
        add_chapter(book, chapter, result.project)
    _add_stand_ins(add_messages(book, [*result.messages, *remarks], result.project), result)
    if tables:
        data = book.page(Text("Along the lines"), remark=absolute)
        for line, page, drawn in tables:
            add_line_charts(page, drawn, data, line, result)
    for id, items in displays.items():
        part = result.project.parts[id]
        page = book.page(part.title, summaries.full_name(result.project, id))
        add_displays(page, items)
        page.one_page = (page.last_printed or page.row) <= _MOST_ROWS_ON_ONE_PAGE
    book.save(path)


def _element_displays(result: Result, told: set[str]) -> tuple[dict[str, list[Sheet | Chart]], list[Message]]:
    """The elements' own tables and charts, and a note on those that are left out."""
    found: dict[str, list[Sheet | Chart]] = {}
    remarks = []
    for id in result.elements:
        items: list[Sheet | Chart] = [
            summaries.with_names(s, result.project) for s in result.sheets(id) if str(s.title) not in told
        ]
        try:
            items += result.charts(id)
        except LreguiError as error:
            remarks.append(Message(NOTE, Text("Its charts are left out. {why}", why=error.text), (id,)))
        if items and len(found) == MOST_ELEMENT_SHEETS:
            text = Text("Only the first {count} elements have sheets of their own.", count=len(found))
            return found, [*remarks, Message(NOTE, text)]
        if items:
            found[id] = items
    return found, remarks


def _add_outputs(page: Page, result: Result, ids: Sequence[str]) -> None:
    page.portrait = True
    page.widen(3, 14)
    point_to_messages(page, result.messages)
    page.header([Text("Element"), Text("Quantity"), Text("Value"), Text("Unit")])
    for id in ids:
        top = page.row
        for label, value, unit in summaries.outputs_rows(result, id):
            page.put(1, summaries.full_name(result.project, id) if page.row == top else "", "strong")
            page.put(2, label)
            page.put(3, value, "number", number_format([value]))
            page.put(4, unit)
            page.row += 1


def _add_stand_ins(page: Page, result: Result) -> None:
    used = [(element, name) for element in result.elements.values() for name in element.stand_ins]
    if not used:
        return
    page.line(Text("Stand-in coefficients"))
    page.header([Text("Value"), Text("Element"), Text("Coefficient")])
    for element, name in used:
        part = result.project.parts[element.id]
        value, param = element.chosen.get(name, element.values.get(name)), part.type.param.get(name)
        page.put(1, value, "number", number_format([value]))
        page.put(2, summaries.full_name(result.project, part.id))
        page.put(3, f"{_(param.label)}" if param else name)
        page.row += 1
