"""The head tables of the lines, and the state at every section."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QModelIndex
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from lregui.elements.contract.displays import Axis, Sheet
from lregui.files.summaries import head_table
from lregui.gui import theme
from lregui.gui.document import Document, Selection
from lregui.gui.panels.routes import between, chosen_profile, is_gas, nothing_to_show
from lregui.gui.panels.sheet_view import SheetView
from lregui.gui.widgets import Label, LiveView, discard, placeholder, scrolled
from lregui.i18n import _
from lregui.model.profiles import HEAD_ROWS
from lregui.model.project import Project
from lregui.model.sections import FIELDS, Section

Content = tuple[Sheet, list[int | None], bool]
"""A table, the connection behind each of its columns or rows, and whether those are columns."""
_MOST_SECTIONS = 500


def states(title: str, sections: list[Section], project: Project) -> Content:
    ends = project.connections
    columns = [Axis(_("Section")), *(Axis(_(field.label), field.quantity) for field in FIELDS.values())]
    rows = [
        [s.name or between(ends[s.connection], project)] + [getattr(s, key) for key in FIELDS]
        for s in sections
    ]
    return Sheet(title, columns, rows), [s.connection for s in sections], False


class SectionTable(SheetView):
    """A table whose columns, or rows, are connections, and which shares their hover and selection."""

    def __init__(self, document: Document) -> None:
        super().__init__(fitted=True)
        self.document = document
        self.caption = Label(bold=True, wrap=True)
        self.connections: list[int | None] = []
        self.across = True
        self.setMouseTracking(True)
        self.entered.connect(self._hover)
        self.clicked.connect(self._select)
        self.activated.connect(self._pick)  # Not on a single click, which selects cells to copy.
        document.hover_changed.connect(self.viewport().update)
        document.selection_changed.connect(self.viewport().update)

    def _connection(self, index: QModelIndex) -> int | None:
        return self.connections[index.column() if self.across else index.row()]

    def _hover(self, index: QModelIndex) -> None:
        self.document.hover(self._connection(index))

    def _select(self, index: QModelIndex) -> None:
        if (connection := self._connection(index)) is not None:
            self.document.select(Selection(connections=frozenset({connection})))

    def _pick(self, index: QModelIndex) -> None:
        self._select(index)
        if (connection := self._connection(index)) is not None:
            keys = list(HEAD_ROWS) if self.across else ["", *FIELDS]
            self.document.result_picked.emit(connection, keys[index.row() if self.across else index.column()])

    def leaveEvent(self, event: QEvent) -> None:
        self.document.hover(None)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        lit = {self.document.hovered, *self.document.selection.connections} - {None}
        tint = theme.colour("accent")
        tint.setAlpha(40)
        area = self.viewport().rect()
        with QPainter(self.viewport()) as painter:
            for i in (i for i, connection in enumerate(self.connections) if connection in lit):
                if self.across:
                    painter.fillRect(
                        self.columnViewportPosition(i), 0, self.columnWidth(i), area.height(), tint
                    )
                else:
                    painter.fillRect(0, self.rowViewportPosition(i), area.width(), self.rowHeight(i), tint)


class TablesTab(LiveView):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.tables: list[SectionTable] = []
        self.empty = placeholder()
        self._page = QWidget()
        self._column = QVBoxLayout(self._page)
        self._column.setSpacing(4)
        self._column.addWidget(self.empty, 1)
        self._column.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(scrolled(self._page))
        document.path_changed.connect(self.invalidate)

    def _contents(self) -> list[Content]:
        result, path = self.document.result, chosen_profile(self.document)
        if result is None:
            return []
        contents = []
        for profile in ([path] if path else []) + result.lines:
            sections = [point.section for _name, point in profile.columns]
            if is_gas(profile):
                contents.append(states(profile.caption, sections, result.project))
            else:
                contents.append((head_table(profile), [None, *(s.connection for s in sections)], True))
        sections = list((result.sections or result.connections).values())
        if len(sections) > _MOST_SECTIONS:
            title = _("The first {count} sections").format(count=_MOST_SECTIONS)
            contents.append(states(title, sections[:_MOST_SECTIONS], result.project))
        elif sections:
            contents.append(states(_("Sections"), sections, result.project))
        return contents

    def refresh(self) -> None:
        contents = self._contents()
        while len(self.tables) > len(contents):
            table = self.tables.pop()
            discard(table.caption)
            discard(table)
        while len(self.tables) < len(contents):
            table = SectionTable(self.document)
            self.tables.append(table)
            for widget in (table.caption, table):
                self._column.insertWidget(self._column.count() - 1, widget)
        for table, (sheet, connections, across) in zip(self.tables, contents, strict=True):
            table.caption.setText(str(sheet.title))
            if (connections, across) != (table.connections, table.across):
                table.connections, table.across = connections, across
                table.viewport().update()
            table.set_sheet(sheet)
        self._page.setEnabled(not self.document.stale)
        self.empty.setVisible(not contents)
        self.empty.setText("" if contents else nothing_to_show(self.document))
