"""A read-only table that draws a ``displays.Sheet`` and copies into a spreadsheet as cells."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRect, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence, QPainter, QResizeEvent
from PySide6.QtWidgets import QMenu, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView, QWidget

from lregui import units
from lregui.elements.contract.displays import Sheet
from lregui.gui import theme
from lregui.gui.widgets import copy_cells, tooltip, with_unit
from lregui.i18n import _

Index = QModelIndex | QPersistentModelIndex
_DISPLAY, _ALIGNMENT = Qt.ItemDataRole.DisplayRole.value, Qt.ItemDataRole.TextAlignmentRole.value
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_ROOT, _SELECTED = QModelIndex(), QStyle.StateFlag.State_Selected
_MOST_COMPARED = 500
_WIDEST_COLUMN = 420
_SHORT = 16
"""A longer text may be cut, and is also a tooltip."""
_MOST_IN_ONE_LINE = 10
"""With more columns the headings wrap."""
_MOST_SQUEEZED = 200
"""A table of more rows scrolls rather than has every cell measured."""
_NARROWEST_TEXT = 12
"""In digits."""
_MARGINS = 10


def _wrapped(heading: str, letters: int = 14) -> str:
    """The unit, after the last comma, stays in one piece."""
    label, comma, unit = " ".join(heading.split("\n")).rpartition(", ")
    whole = label + comma + unit.replace(" ", "\0") if comma else heading
    return textwrap.fill(whole, letters, break_long_words=False).replace("\0", " ")


def _may_wrap(text: str) -> bool:
    return len(text) > _NARROWEST_TEXT and " " in text


class _Model(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.sheet = Sheet("", (), ())
        self.headings: list[str] = []
        self.squeezed = False
        self.painted: dict[tuple[int, int], str] = {}
        """What each cell said when it was last painted."""

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.sheet.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.headings)

    def cell(self, row: int, column: int) -> Any:
        cells = self.sheet.rows[row]
        return cells[column] if column < len(cells) else None

    def text(self, row: int, column: int) -> str:
        cell = self.cell(row, column)
        if isinstance(cell, int | float):
            return units.format_value(cell, self.sheet.columns[column].quantity, unit=False)
        return "—" if cell is None else str(cell)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.text(index.row(), index.column())
        if role == Qt.ItemDataRole.ToolTipRole and len(text := self.data(index)) > _SHORT:
            return tooltip(text)
        return self.alignment(index.row(), index.column()) if role == _ALIGNMENT else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.headings):
            return None
        if role == _ALIGNMENT and self.sheet.rows:
            return self.alignment(0, section)
        if role != _DISPLAY:
            return None
        heading = _wrapped(self.headings[section], 10) if self.squeezed else self.headings[section]
        # The spaces keep a heading off the rules, and in line with its cells.
        return "\n".join(f" {row}\N{NO-BREAK SPACE}" for row in heading.split("\n"))

    def alignment(self, row: int, column: int) -> Qt.AlignmentFlag:
        numeric = isinstance(self.cell(row, column), int | float | None)
        return _RIGHT if numeric or isinstance(self.cell(0, column), int | float) else _LEFT


class _Cells(QStyledItemDelegate):
    """Paints a cell with one call into Python, where the standard delegate makes seven."""

    def __init__(self, view: SheetView, model: _Model) -> None:
        super().__init__(view)
        self._view, self._model = view, model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        rect, palette, row, column = option.rect, option.palette, index.row(), index.column()
        text = self._model.painted[row, column] = self._model.text(row, column)
        selected = _SELECTED in option.state
        if selected:
            painter.fillRect(rect, palette.highlight())
        elif column == self._view.bars:
            sizes = [cells[column] for cells in self._model.sheet.rows]
            self._paint_bar(painter, rect, sizes[row], max(sizes))  # type: ignore[type-var]
        painter.setPen((palette.highlightedText() if selected else palette.text()).color())
        rect = rect.adjusted(4, 0, -4, 0)
        if self._view.wordWrap() and _may_wrap(text):
            painter.drawText(rect, _LEFT | Qt.TextFlag.TextWordWrap, text)
            return
        if len(text) > 9 or self._model.squeezed:
            text = self._view.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, rect.width())
        painter.drawText(rect, self._model.alignment(row, column), text)

    def _paint_bar(self, painter: QPainter, rect: QRect, size: Any, largest: Any) -> None:
        if size > 0:
            fill = theme.series_colour(0)
            fill.setAlpha(110 if self._view.isEnabled() else 40)
            width = max(round((rect.width() - 4) * size / largest), 1)
            painter.fillRect(rect.left() + 2, rect.top() + 2, width, rect.height() - 4, fill)


class SheetView(QTableView):
    """With ``fitted`` it is as tall as its rows, for stacking several in one scrolled page.

    The numbers in the column ``bars`` stand on bars of their size. Headings of more ``letters`` in all wrap.
    A table too wide for its place is squeezed before it scrolls: headings wrap, and then long texts do.
    """

    def __init__(
        self, sheet: Sheet | None = None, fitted: bool = False, bars: int | None = None, letters: int = 110
    ) -> None:
        super().__init__()
        self._letters = letters
        self._fitted, self.bars = fitted, bars
        self._widths: list[int] = []
        """What the columns take where there is room."""
        self._room = 0
        self._model = _Model(self)
        self.setModel(self._model)
        self.setItemDelegate(_Cells(self, self._model))
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setResizeContentsPrecision(30)
        if fitted:
            self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            self.horizontalScrollBar().rangeChanged.connect(self._fit_height)
        if sheet:
            self.set_sheet(sheet)

    @property
    def sheet(self) -> Sheet:
        return self._model.sheet

    def set_sheet(self, sheet: Sheet) -> None:
        """Show a table. One of the same shape keeps the selection and the widths, and costs little."""
        model = self._model
        headings = [with_unit(axis.label, axis.quantity) for axis in sheet.columns]
        if len(headings) > _MOST_IN_ONE_LINE or sum(map(len, headings)) > self._letters:
            headings = [_wrapped(heading) for heading in headings]
        self.setAccessibleName(str(sheet.title))
        if headings == model.headings and len(sheet.rows) == len(model.sheet.rows):
            model.sheet = sheet
            self._repaint_changed()
            return
        self._unsqueeze()
        model.painted.clear()
        model.beginResetModel()
        model.sheet, model.headings = sheet, headings
        model.endResetModel()
        self.resizeColumnsToContents()
        least = self.fontMetrics().horizontalAdvance("0" * 10)
        self._widths = [
            min(max(self.columnWidth(i) + 4, least), _WIDEST_COLUMN) for i in range(len(headings))
        ]
        self._set_widths(self._widths)
        self._fit_width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._room != self.width():
            self._fit_width()

    def _set_widths(self, widths: Sequence[int]) -> None:
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width)

    def _set_squeezed(self, squeezed: bool) -> None:
        self._model.squeezed = squeezed
        self.setWordWrap(squeezed)
        self._model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self._widths) - 1)
        self.updateGeometries()

    def _unsqueeze(self) -> None:
        if self._model.squeezed:
            self._set_squeezed(False)
            self._set_widths(self._widths)
            for row in range(self._model.rowCount()):
                self.setRowHeight(row, self.verticalHeader().defaultSectionSize())

    def _fit_width(self) -> None:
        self._unsqueeze()
        self._room = self.width() if self.isVisible() else 0
        bar = 0 if self._fitted else self.verticalScrollBar().sizeHint().width()
        room = self._room - 2 * self.frameWidth() - bar
        elastic = self.horizontalHeader().stretchSectionCount() or self.bars is not None
        if 0 < room < sum(self._widths) and 0 < len(self.sheet.rows) <= _MOST_SQUEEZED and not elastic:
            self._squeeze(room)
        if self._fitted:
            self._fit_height()

    def _squeeze(self, room: int) -> None:
        model, metrics = self._model, self.fontMetrics()
        wide = metrics.horizontalAdvance
        self._set_squeezed(True)
        texts = [[model.text(r, c) for r in range(model.rowCount())] for c in range(len(self._widths))]
        whole, least = [], []
        for column, cells in enumerate(texts):
            heading = self.horizontalHeader().sectionSizeHint(column) - 4  # It has spaces for margins.
            pieces = (piece for text in cells for piece in (text.split() if _may_wrap(text) else [text]))
            whole.append(max(heading, min(max(map(wide, cells)) + _MARGINS, _WIDEST_COLUMN)))
            unbroken = max(heading, max(map(wide, pieces), default=0) + _MARGINS)
            least.append(min(whole[-1], max(unbroken, wide("0" * _NARROWEST_TEXT))))
        kept = min(max(room - sum(least), 0) / max(sum(whole) - sum(least), 1), 1)
        spare = max(room - sum(whole), 0) // len(whole)
        widths = [int(a + kept * (b - a)) + spare for a, b in zip(least, whole, strict=True)]
        self._set_widths(widths)
        for cells, width in zip(texts, widths, strict=True):
            for row, text in enumerate(cells):
                if _may_wrap(text):
                    box = metrics.boundingRect(0, 0, width - 8, 1000, Qt.TextFlag.TextWordWrap, text)
                    self.setRowHeight(row, max(self.rowHeight(row), box.height() + 4))

    def _repaint_changed(self) -> None:
        """Cells that were never in sight are not even put into words."""
        model, update, outgrown = self._model, self.viewport().update, False
        if self.bars is not None or len(model.painted) > _MOST_COMPARED:
            model.painted.clear()
            update()
        for (row, column), text in model.painted.items():
            if (new := model.text(row, column)) != text:
                x, y = self.columnViewportPosition(column), self.rowViewportPosition(row)
                update(x, y, self.columnWidth(column), self.rowHeight(row))
                if model.squeezed and len(new) > len(text):
                    outgrown |= self.fontMetrics().horizontalAdvance(new) > self.columnWidth(column) - 8
        if outgrown:
            self._fit_width()

    def _fit_height(self) -> None:
        bar = self.horizontalScrollBar()
        height = self.horizontalHeader().sizeHint().height() + 2 * self.frameWidth()
        height += self.verticalHeader().length()
        self.setFixedHeight(height + (bar.sizeHint().height() if bar.maximum() else 0))

    def copy(self, whole: bool = False) -> None:
        """Copy the selected cells; with none or all of them selected, the table and its headings."""
        chosen = self.selectedIndexes()
        model = self._model
        rows: Sequence[int] = range(model.rowCount())
        columns: Sequence[int] = range(model.columnCount())
        whole = whole or len(chosen) in (0, len(rows) * len(columns))
        if not whole:
            rows, columns = sorted({i.row() for i in chosen}), sorted({i.column() for i in chosen})
        cells = [[self._value(row, column) for column in columns] for row in rows]
        copy_cells([model.headings, *cells] if whole else cells)

    def _value(self, row: int, column: int) -> object:
        cell = self._model.cell(row, column)
        return self.sheet.columns[column].quantity.to_display(cell) if isinstance(cell, int | float) else cell

    def event(self, event: Any) -> bool:
        keys = (QKeySequence.StandardKey.Copy, QKeySequence.StandardKey.SelectAll)
        if event.type() == QKeyEvent.Type.ShortcutOverride and any(map(event.matches, keys)):
            event.accept()  # Or the schematic's actions would take them.
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(_("Copy"), self.copy)
        menu.addAction(_("Copy the whole table"), lambda: self.copy(whole=True))
        menu.popup(event.globalPos())
