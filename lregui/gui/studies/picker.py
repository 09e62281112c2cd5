"""Choosing inputs and results by searching for them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QCoreApplication, QEvent, QObject, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPaintEvent
from PySide6.QtWidgets import (
    QFrame,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
)

from lregui.elements.contract.params import Number
from lregui.errors import InputError
from lregui.files.studies.labels import input_axis, output_axis
from lregui.gui import theme
from lregui.gui.document import Document
from lregui.gui.widgets import RoomyRows, tooltip
from lregui.i18n import _
from lregui.model.project import HEIGHT, Part
from lregui.model.sections import FIELDS
from lregui.model.settings import SETTINGS
from lregui.model.titles import distinct_titles, shows_ids

_MOST_SHOWN = 400
_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class Entry(NamedTuple):
    name: str
    label: str


def _parts(document: Document) -> list[Part]:
    """The selected ones first."""
    return sorted(document.project.elements, key=lambda part: part.id not in document.selection.elements)


def inputs(document: Document, numeric: bool = True) -> Iterator[Entry]:
    """Those that matter in the project's mode."""
    project, titles = document.project, distinct_titles(document.project)
    owners = [(part.id, titles[part.id], part.type.params) for part in _parts(document)]
    owners.append(("settings", _("Project"), tuple(SETTINGS.values())))
    owners += [(name, f"{_('Section')} {name}", (HEIGHT,)) for name in project.sections]
    for id, title, params in owners:
        for param in params:
            if project.steady_mode in param.modes and (isinstance(param, Number) or not numeric):
                yield Entry(f"{id}.{param.name}", f"{title}: {_(param.label)}")


def outputs(document: Document, numeric: bool = False) -> Iterator[Entry]:
    titles = distinct_titles(document.project)
    owners = [(part.id, titles[part.id], part.type.outputs) for part in _parts(document)]
    owners += [(name, f"{_('Section')} {name}", tuple(FIELDS.values())) for name in document.project.sections]
    for id, title, declared in owners:
        for output in declared:
            if not (numeric and output.options):
                yield Entry(f"{id}.{output.name}", f"{title}: {_(output.label)}")


class Picker(QPushButton):
    """Looks like a drop-down list, and opens a search. With ``many`` its entries are ticked."""

    chosen = Signal()

    def __init__(
        self, document: Document, entries: Callable[[], Iterator[Entry]], empty: str, output: bool, many: bool
    ) -> None:
        super().__init__()
        self.document, self.entries, self.many = document, entries, many
        self._empty, self._axis = empty, output_axis if output else input_axis
        self.names: list[str] = []
        self.popup: Popup | None = None
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(110)
        self.clicked.connect(self._open)
        self.set_names([])

    @property
    def name(self) -> str:
        return self.names[0] if self.names else ""

    def set_names(self, names: Sequence[str]) -> None:
        self.names = list(names)
        self.setToolTip(
            tooltip(*(self._label(name) + f" — {name}" * shows_ids() for name in self.names[:20]))
        )
        self.setAccessibleName(self.caption())
        self.update()

    def _label(self, name: str) -> str:
        try:
            return str(self._axis(self.document.project, name).label)
        except InputError:
            return name  # Its element is gone; running the study says so.

    def caption(self) -> str:
        more = " " + _("and {count} more").format(count=len(self.names) - 1) if len(self.names) > 1 else ""
        return self._label(self.name) + more if self.names else self._empty

    def sizeHint(self) -> QSize:
        return QSize(160, self.fontMetrics().height() + 8)

    def paintEvent(self, event: QPaintEvent) -> None:
        option = QStyleOptionComboBox()
        option.initFrom(self)
        option.currentText = self.fontMetrics().elidedText(
            self.caption(), Qt.TextElideMode.ElideRight, self.width() - 28
        )
        painter = QStylePainter(self)
        with painter:
            painter.setPen(theme.colour("text" if self.names else "muted"))
            painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
            painter.drawText(
                self.rect().adjusted(6, 0, -20, 0), Qt.AlignmentFlag.AlignVCenter, option.currentText
            )

    def _open(self) -> None:
        self.popup = Popup(self)
        room, size = self.screen().availableGeometry(), self.popup.size()
        place = self.mapToGlobal(QPoint(0, self.height()))
        if place.y() + size.height() > room.bottom():
            place.setY(max(place.y() - self.height() - size.height(), room.top()))
        place.setX(max(min(place.x(), room.right() - size.width()), room.left()))
        self.popup.move(place)
        self.popup.show()
        self.popup.search.setFocus()


class Popup(QFrame):
    def __init__(self, picker: Picker) -> None:
        super().__init__(picker, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.picker = picker
        self._entries = sorted(
            picker.entries(), key=lambda entry: not (picker.many and entry.name in picker.names)
        )
        self.search = QLineEdit(placeholderText=_("Search by name or id"))
        self.list = QTreeWidget(columnCount=2)
        self.list.setRootIsDecorated(False)
        self.list.setItemDelegate(RoomyRows(self.list))
        self.list.setUniformRowHeights(True)
        self.list.setHeaderHidden(True)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setColumnWidth(0, 390)
        self.list.setColumnHidden(1, not shows_ids())
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 4, 4, 4)
        column.addWidget(self.search)
        column.addWidget(self.list)
        self.resize(640, 340)
        self.search.textChanged.connect(self._fill)
        self.search.installEventFilter(self)
        self.list.itemClicked.connect(self._take)
        self._fill("")

    def _fill(self, typed: str) -> None:
        words = typed.casefold().split()
        found = [e for e in self._entries if all(word in f"{e.label} {e.name}".casefold() for word in words)]
        found.sort(key=lambda entry: entry.name != typed.strip())
        self.list.clear()
        for entry in found[:_MOST_SHOWN]:
            item = QTreeWidgetItem(self.list, [entry.label, entry.name])
            item.setForeground(1, theme.colour("muted"))
            if self.picker.many:
                item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsUserCheckable)  # A click anywhere ticks it.
                item.setCheckState(0, _TICKED if entry.name in self.picker.names else _UNTICKED)
            if self.list.currentItem() is None or (not words and entry.name == self.picker.name):
                self.list.setCurrentItem(item)

    def _take(self, item: QTreeWidgetItem) -> None:
        picker, name = self.picker, item.text(1)
        if picker.many:
            had = name in picker.names
            item.setCheckState(0, _UNTICKED if had else _TICKED)
            picker.set_names([n for n in picker.names if n != name] if had else [*picker.names, name])
            self.search.selectAll()
        else:
            picker.set_names([name])
            self.close()
        picker.chosen.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            keys = Qt.Key
            if event.key() in (keys.Key_Up, keys.Key_Down, keys.Key_PageUp, keys.Key_PageDown):
                QCoreApplication.sendEvent(self.list, event)
                return True
            if event.key() in (keys.Key_Return, keys.Key_Enter):
                if item := self.list.currentItem():
                    self._take(item)
                return True
        return False


def input_picker(document: Document, empty: str, numeric: bool = True) -> Picker:
    return Picker(document, lambda: inputs(document, numeric), empty, output=False, many=False)


def output_picker(document: Document, many: bool, numeric: bool = False) -> Picker:
    empty = _("The key results") if many else _("Choose a result")
    return Picker(document, lambda: outputs(document, numeric), empty, output=True, many=many)
