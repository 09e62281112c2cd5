"""A workbook whose sheets are filled from the top down, and come out ready to print."""

from __future__ import annotations

import io
import math
import textwrap
from collections.abc import Sequence
from copy import copy
from numbers import Real
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.chart import Reference
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, SpreadsheetDrawing, TwoCellAnchor
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.utils.units import pixels_to_EMU
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.writer.excel import ExcelWriter

from lregui import __version__
from lregui.elements.contract.displays import Sheet
from lregui.errors import FileError
from lregui.files.atomic import StrPath, write_atomic
from lregui.files.summaries import heading
from lregui.files.workbook.cells import (
    LONGEST_TITLE,
    LOOKS,
    TYPEFACE,
    clean,
    number_format,
    sheet_name,
    time_format,
)
from lregui.i18n import Text, example_text
from lregui.model.project import Project
from lregui.units import TIME, Quantity

MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384
_NARROWEST, _WIDEST = 10.0, 46.0
_PIXELS_PER_LETTER = 7
_BOLD = 1.15
"""The width of a bold letter over a plain one's."""
_ROW_POINTS = 15
_PAGE_PIXELS, _WIDEST_CHART, _CHART_GAP, _CHART_ROWS = 1050, 630, 10, 17
CHART_PIXELS = _CHART_ROWS * _ROW_POINTS * 96 / 72
"""The height of a chart."""
_MOST_COLUMNS_ON_A_PAGE = 20
"""Of a sheet that has charts or stands upright."""
_MOST_LETTERS_ON_A_PAGE = 220
"""Across a sheet that lies on its side. They print at about 6.5 points."""
_MANY_COLUMNS = 12
"""A table of more has taller, narrower heads."""


class Place(NamedTuple):
    """Where a chart stands: its top row, and pixels across."""

    row: int
    left: float
    width: float
    rows: int = _CHART_ROWS


class _InMemory(ExcelWriter):
    """openpyxl passes each sheet through a temporary file, and prints a traceback if that disk is full."""

    def write_worksheet(self, sheet: Any) -> None:
        sheet._drawing = SpreadsheetDrawing()
        sheet._drawing.charts, sheet._drawing.images = sheet._charts, sheet._images
        writer = WorksheetWriter(sheet, io.BytesIO())
        writer.write()
        sheet._rels = writer._rels
        self._archive.writestr(sheet.path[1:], writer.read())
        self.manifest.append(sheet)


class Book:
    def __init__(self, project: Project | None = None) -> None:
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.active)
        # Column widths are counted in letters of the first font, which openpyxl gives no way to set.
        self.workbook._fonts = IndexedList([Font(TYPEFACE, 10)])
        self.workbook._named_styles["Normal"].font = Font(TYPEFACE, 10)
        self.title = example_text(project.title) if project else ""
        self.workbook.properties.creator = f"lregui {__version__}"
        self.workbook.properties.title = clean(self.title, LONGEST_TITLE) or None
        self.pages: dict[str, Page] = {}
        self.styles: dict[tuple[str, str, bool], Any] = {}
        self._columns: dict[tuple[str, tuple[float | None, ...]], Reference] = {}

    def page(self, name: Text | str, title: Text | str = "", remark: Text | str = "") -> Page:
        """A new sheet, headed by ``title`` (or its name), the project's title and ``remark``."""
        sheet = self.workbook.create_sheet(sheet_name(name, self.pages))
        page = self.pages[sheet.title.casefold()] = Page(self, sheet)
        page.line(title or name, "title")
        page.line(" · ".join(filter(None, (self.title, str(remark)))), "subtitle")
        page.row += 1
        return page

    def remember(self, quantity: Quantity, values: Sequence[object], cells: Reference) -> None:
        self._columns[quantity.name, tuple(map(finite, values))] = cells

    def cells_of(self, quantity: Quantity, values: Sequence[object]) -> Reference | None:
        """The cells that already hold these SI values, so that a chart need not repeat them."""
        return self._columns.get((quantity.name, tuple(map(finite, values))))

    def save(self, path: StrPath) -> None:
        if not self.pages:
            self.page(Text("Results"))
        for page in self.pages.values():
            page.finish()
        data = io.BytesIO()
        _InMemory(self.workbook, ZipFile(data, "w", ZIP_DEFLATED)).save()
        write_atomic(path, data.getvalue())


def finite(value: object) -> float | None:
    if not isinstance(value, float | Real):
        return None
    return float(value) if math.isfinite(value) else None


class Page:
    """One sheet. ``row`` is the next free row."""

    def __init__(self, book: Book, sheet: Any) -> None:
        self.book = book
        self.sheet = sheet
        self.row = 1
        self.widths: dict[int, float] = {}
        """In letters, by column; they grow to fit what is written."""
        self.widest: dict[int, float] = {}
        """The columns whose texts wrap sooner than is usual."""
        self.portrait = False
        self.one_page = False
        self.last_printed = 0
        """The row at which printing stops, if it is not the last."""
        self._head_share = 0.45
        self._wrapped: list[tuple[int, int, str]] = []
        self._headers: list[int] = []
        self._charts: list[tuple[Any, Place]] = []

    def put(self, column: int, value: object, look: str = "", form: str = "General") -> None:
        """Write one cell of the current row. A number stays a number, and anything else is text."""
        if self.row > MAX_ROWS or column > MAX_COLUMNS:
            raise FileError(
                Text(
                    "The table is too large for Excel, which holds {rows} rows and {columns} columns.",
                    rows=MAX_ROWS,
                    columns=MAX_COLUMNS,
                )
            )
        cell, quoted = self.sheet.cell(self.row, column), False
        if value is None or isinstance(value, float | Real):
            cell.value, look = finite(value), look or "number"
        else:
            text, look = clean(value), look or "text"
            if text:
                cell.value = text
                cell.data_type = "s"  # Else "=1+1" would be a formula, and "#N/A" an error.
            quoted = text.startswith(("=", "+", "-", "@"))
            if "border" in LOOKS[look]:
                self._fit(column, text, look)
        # openpyxl takes ten times as long to look a style up as to write a cell.
        if style := self.book.styles.get((look, form, quoted)):
            cell._style = copy(style)
            return
        for name, part in LOOKS[look].items():
            setattr(cell, name, part)
        cell.number_format, cell.quotePrefix = form if form == "General" else f"{form}_ ", quoted
        self.book.styles[look, form, quoted] = copy(cell._style)

    def _fit(self, column: int, text: str, look: str) -> None:
        letters = len(text) * (_BOLD if LOOKS[look]["font"].b else 1.0)
        if look == "header":
            letters = max([self._head_share * len(text), *(1.1 * len(word) for word in text.split())])
        self.widen(column, min(letters + 3, self.widest.get(column, _WIDEST)))
        if max(len(text), letters) + 2 > self.widths[column] or "\n" in text:
            self._wrapped.append((self.row, column, text))

    def widen(self, column: int, letters: float) -> None:
        self.widths[column] = max(self.widths.get(column, _NARROWEST), letters)

    def line(self, text: Text | str, look: str = "heading") -> None:
        """A line of text across the sheet."""
        self.put(1, text, look)
        if look == "title":
            self.sheet.row_dimensions[self.row].height = 22
        self.row += 1

    def header(self, labels: Sequence[object]) -> None:
        self._headers.append(self.row)
        self._head_share = 0.25 if len(labels) > _MANY_COLUMNS else 0.45
        for column, label in enumerate(labels, 1):
            self.put(column, str(label), "header")
        self.row += 1

    def table(self, table: Sheet, look: str = "", form: str = "") -> None:
        """A header with units, the rows in display units, and an empty row."""
        self.header([heading(axis) for axis in table.columns])
        first = self.row
        for column, axis in enumerate(table.columns, 1):
            values = [row[column - 1] if column <= len(row) else None for row in table.rows]
            shown = [axis.quantity.to_display(v) if isinstance(v, float | Real) else v for v in values]
            timed = column == 1 and axis.quantity.kind == TIME.kind
            chosen = form or (time_format(shown) if timed else number_format(shown))
            for self.row, value in enumerate(shown, first):
                self.put(column, value, look, chosen)
            if largest := max((abs(v) for v in map(finite, shown) if v), default=0):
                self.widen(column, len(chosen) + 1.4 * min(max(math.log10(largest), 0), 10))
            if values:
                cells = Reference(self.sheet, column, first, column, self.row)
                self.book.remember(axis.quantity, values, cells)
        self.row = first + len(table.rows) + 1

    def chart_places(self, count: int, abreast: int = 2) -> list[Place]:
        """Leave room for charts. Each place is for ``place``."""
        step = min((_PAGE_PIXELS + _CHART_GAP) / min(abreast, count or 1), _WIDEST_CHART)
        places = [
            Place(self.row + i // abreast * (_CHART_ROWS + 1), i % abreast * step, step - _CHART_GAP)
            for i in range(count)
        ]
        for place in places[2 * abreast :: 2 * abreast]:
            self.sheet.row_breaks.append(Break(place.row - 1))
        self._leave(math.ceil(count / abreast) * (_CHART_ROWS + 1))
        return places

    def wide_chart(self, rows: int = _CHART_ROWS) -> Place:
        """Leave room for a chart across the whole page."""
        place = Place(self.row, 0, _PAGE_PIXELS, rows)
        self._leave(rows + 1)
        return place

    def _leave(self, rows: int) -> None:
        for row in range(self.row, self.row + rows):
            self.sheet.row_dimensions[row].height = _ROW_POINTS
        self.row += rows

    def place(self, chart: Any, place: Place) -> None:
        self._charts.append((chart, place))

    def finish(self) -> None:
        sheet = self.sheet
        for column, letters in self.widths.items():
            sheet.column_dimensions[get_column_letter(column)].width = letters
        for row, column, text in self._wrapped:
            strong = sheet.cell(row, column).font.b and row not in self._headers
            room = max(int((self.widths[column] - 2) / (_BOLD if strong else 1.0)), 1)
            lines = sum(len(textwrap.wrap(part, room)) or 1 for part in text.split("\n"))
            height = max(sheet.row_dimensions[row].height or _ROW_POINTS, 13 * lines + 3)
            sheet.row_dimensions[row].height = min(height, 409)
        for chart, (row, left, width, rows) in self._charts:
            corners = self._marker(row, left), self._marker(row + rows, left + width)
            chart.anchor = TwoCellAnchor("oneCell", *corners)
            sheet.add_chart(chart)
        if self.last_printed:
            sheet.print_area = f"A1:{get_column_letter(max(self.widths))}{self.last_printed}"
        across = self._pages_across()
        if len(self._headers) == 1 and not self._charts:
            wide = across > 1 or len(self.widths) > _MOST_COLUMNS_ON_A_PAGE  # Its first column stays too.
            sheet.freeze_panes = f"{'AB'[wide]}{self._headers[0] + 1}"
            sheet.print_title_cols = "A:A" if wide else None
            sheet.print_title_rows = f"{self._headers[0]}:{self._headers[0]}"
        sheet.sheet_view.showGridLines = False
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToWidth = across
        sheet.page_setup.fitToHeight = int(self.one_page)
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        sheet.page_setup.orientation = "portrait" if self.portrait else "landscape"
        sheet.page_margins = PageMargins(0.7, 0.5, 0.5, 0.6, 0.3, 0.3)
        sheet.print_options.horizontalCentered = bool(self._charts)
        sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&A", "&P / &N"

    def _pages_across(self) -> int:
        """As many as keep the print readable. Each repeats the first column."""
        if self._charts or self.portrait:
            return math.ceil(len(self.widths) / _MOST_COLUMNS_ON_A_PAGE) or 1
        first = self.widths.get(1, _NARROWEST)
        pages, used = 1, 0.0
        for _column, letters in sorted(self.widths.items()):
            if used + letters > _MOST_LETTERS_ON_A_PAGE:
                pages, used = pages + 1, first
            used += letters
        return pages

    def _marker(self, row: int, x: float) -> AnchorMarker:
        """The corner ``x`` pixels from the left edge, as a column and an offset in it."""
        column = 1
        while x >= (pixels := self.widths.setdefault(column, _NARROWEST) * _PIXELS_PER_LETTER):
            self.sheet.column_dimensions[get_column_letter(column)].width = self.widths[column]
            x, column = x - pixels, column + 1
        return AnchorMarker(column - 1, pixels_to_EMU(x), row - 1, 0)
