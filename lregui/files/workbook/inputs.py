"""The sheets of inputs. ``files.importing.inputs`` reads them back, by the names in their last column."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from lregui import substances
from lregui.elements.contract.displays import Axis, Sheet
from lregui.elements.contract.params import SIMULATE, SIZE, FluidName, Number, Param, Value
from lregui.files.course import table_1
from lregui.files.importing.inputs import INPUT_TABLES, INPUTS, KEY, SEE_TABLE, UNIT, VALUE
from lregui.files.workbook.book import Book, Page
from lregui.files.workbook.cells import TYPEFACE, number_format
from lregui.i18n import Text, _
from lregui.model.project import HEIGHT, Part, Project
from lregui.model.results import Result
from lregui.model.settings import SETTINGS
from lregui.model.titles import distinct_title, shows_ids
from lregui.substances import UserLiquid
from lregui.substances.chemistry import ROLES
from lregui.working import mathtree


def add_inputs(book: Book, project: Project, result: Result | None = None) -> None:
    page = book.page(
        Text(INPUTS), remark=Text("Pressures are absolute. Shaded cells can be edited and imported.")
    )
    page.portrait = True
    page.widen(3, 14)
    page.widest = {1: 31, 2: 38, 3: 20}
    page.sheet.sheet_properties.outlinePr.summaryBelow = False
    chosen_label = Text("Value taken for auto")
    page.header([Text("Element"), Text("Parameter"), Text(VALUE), Text(UNIT), chosen_label, Text(KEY)])
    page.sheet.column_dimensions["E"].hidden = result is None
    tables, before = [], None
    for owner, title, param, folded in _inputs(project):
        name = f"{owner}.{param.name}"
        value = project.value(name)
        page.put(1, title if (owner, title) != before else "", "strong")
        page.put(2, _(param.label))
        page.put(3, _shown(param, value), "input")
        page.put(4, param.quantity.unit() if isinstance(param, Number) else "")
        chosen = result.chosen(owner, param) if result and value is None else None
        taken = None if chosen is None else _shown(param, chosen)
        page.put(5, taken, "number", number_format([taken]))
        page.put(6, name, "faint")
        if folded:
            row = page.sheet.row_dimensions[page.row]
            row.hidden, row.outlineLevel = True, 1
        page.row, before = page.row + 1, (owner, title)
        if isinstance(value, tuple):
            tables.append((name, f"{title}: {_(param.label)}", param, value))
    if tables:
        page = book.page(Text(INPUT_TABLES))
        page.portrait = True
        for table in tables:
            _add_table(page, *table)
    if project.liquids:
        page = book.page(Text("Own liquids"))
        for liquid in project.liquids:
            _add_liquid(page, liquid)


def add_table_1(book: Book, project: Project) -> None:
    """The course manual's own table of inputs."""
    page = book.page(Text("Table {number}", number=1), Text("Table 1. Input data"))
    page.portrait = page.one_page = True
    page.widths[1] = 6
    page.widen(5, 16)
    page.header([Text("No."), Text("Quantity"), Text("Symbol"), Text(UNIT), Text(VALUE)])
    for entry, inputs in table_1(project):
        top = page.row
        for symbol, param, value in inputs:
            page.put(1, entry.number if page.row == top else "", "number")
            page.put(2, _(entry.label) if page.row == top else "")
            page.put(3, "")
            if symbol:
                page.sheet.cell(page.row, 3).value = _typeset(symbol)
            page.put(4, param.quantity.unit() if isinstance(param, Number) else "")
            page.put(5, _shown(param, value), "number")
            page.row += 1
        for column in (1, 2) if len(inputs) > 1 else ():
            page.sheet.merge_cells(None, top, column, page.row - 1, column)


def _typeset(text: str) -> CellRichText:
    """A symbol with its subscript."""
    return CellRichText(
        [
            TextBlock(InlineFont(TYPEFACE, sz=10, i=slanted, vertAlign="subscript" if level else None), piece)
            for piece, slanted, level in mathtree.spans(mathtree.symbol(text))
        ]
    )


def _inputs(project: Project) -> Iterator[tuple[str, str, Param, bool]]:
    """Each input that matters in the project's mode, with its owner's id and title, and whether it is folded.

    Folded are the defaults that the window hides too: advanced ones, and those of another variant.
    """
    mode = project.settings["mode"]
    modes = {mode, SIZE} if mode == SIMULATE else {mode}
    owners = [("settings", _("Settings"), tuple(SETTINGS.values()))]
    owners += [(part.id, _owner(project, part), part.type.params) for part in project.elements]
    for owner, title, params in owners:
        values = {**project.settings, **(project.parts[owner].params if owner != "settings" else {})}
        rows = []
        for param in params:
            dormant = not param.applies(values) and param.applies({**values, "engine": "burning"})
            if modes.intersection(param.modes) and not (dormant and values[param.name] == param.default):
                hidden = param.advanced or not param.applies(values)
                rows.append((owner, title, param, hidden and values[param.name] == param.default))
        yield from sorted(rows, key=lambda row: row[3])
    for name in project.sections:
        yield name, _("Section {name}").format(name=name), HEIGHT, False


def _owner(project: Project, part: Part) -> str:
    """Where ids are shown, the last column tells namesakes apart."""
    return part.title if shows_ids() else distinct_title(project, part.id)


def _shown(param: Param, value: Value) -> float | str:
    if isinstance(value, tuple):
        return _(SEE_TABLE)
    if isinstance(param, Number) and isinstance(value, int | float):
        return float(f"{param.quantity.to_display(value):.15g}")
    if isinstance(param, FluidName) and isinstance(value, str) and value not in substances.FLUIDS:
        return value
    return param.show(value)


def _add_table(page: Page, name: str, title: str, param: Any, rows: Any) -> None:
    page.line(title)
    page.line(name, "subtitle")
    columns = [Axis(Text(column.label), column.quantity) for column in param.columns]
    for column in range(len(columns)):
        page.widen(column + 1, 20)
    page.table(Sheet(title, columns, rows), "input", "General")


def _add_liquid(page: Page, liquid: UserLiquid) -> None:
    page.line(liquid.name)
    if liquid.source:
        page.line(liquid.source, "subtitle")
    if liquid.role or liquid.formula:
        page.line(
            ", ".join(filter(None, (liquid.role and _(ROLES[liquid.role]), liquid.formula))), "subtitle"
        )
    page.table(Sheet("", [Axis(Text(label), q) for _key, label, q in liquid.COLUMNS], liquid.rows))
    constants = [getattr(liquid, key) for key, _label, _q in liquid.CONSTANTS]
    if any(constants):
        page.table(Sheet("", [Axis(Text(label), q) for _key, label, q in liquid.CONSTANTS], [constants]))
