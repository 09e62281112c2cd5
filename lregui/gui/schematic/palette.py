"""The palette of parts: drag one to the sheet, or click it and then the sheet, or press Enter."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QMouseEvent

from lregui.editing.vocabulary import Pick
from lregui.elements import KINDS
from lregui.gui.schematic.choosers import SearchList, kind_entries
from lregui.gui.schematic.joining import Place
from lregui.gui.schematic.view import SchematicView
from lregui.i18n import _


class Palette(SearchList):
    def __init__(self, view: SchematicView) -> None:
        self.view = view
        super().__init__([], _("Search parts"))
        self.setMinimumWidth(120)
        self.chosen.connect(self._add)
        self.list.viewport().installEventFilter(self)
        view.document.appearance_changed.connect(self.refill)

    def refill(self) -> None:
        """A search puts first what fits the selection; the plain list keeps its order."""
        typed = bool(self.typed())
        self.entries = kind_entries(KINDS, self.view.commands.fit_meant() if typed else None, searched=typed)
        super().refill()

    def _add(self, pick: Pick) -> None:
        self.view.cancel_gesture()
        self.view.setFocus()
        self.view.commands.add_by_keyboard(pick)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The list keeps the mouse during a drag, so it hands the pointer's places to the view's gesture."""
        if watched is self.search or not isinstance(event, QMouseEvent):
            return super().eventFilter(watched, event)
        view, kind = self.view, event.type()
        pixel = view.viewport().mapFromGlobal(event.globalPosition().toPoint())
        over_sheet = view.viewport().rect().contains(pixel)
        if kind == QEvent.Type.MouseButtonDblClick:
            self.choose()
        elif kind == QEvent.Type.MouseButtonPress and event.button() == Qt.MouseButton.LeftButton:
            row = self.list.indexAt(event.position().toPoint()).row()
            if entry := self.entry(row):
                self.list.setCurrentRow(row)
                view.begin(Place(view.commands, entry.value))
                view.setFocus()
        elif isinstance(view.gesture, Place):
            if over_sheet:
                view.drag_to(pixel)
            if kind == QEvent.Type.MouseButtonRelease and over_sheet:
                view.end_gesture()
            elif kind == QEvent.Type.MouseButtonRelease and view.gesture.moved:
                view.cancel_gesture()
        return True
