"""Small widgets that the panels share. Whatever they show is plain text, never markup."""

from __future__ import annotations

import html
import math
import sys
from collections.abc import Callable, Iterable
from functools import partial, wraps
from typing import Any

from PySide6.QtCore import QEvent, QLocale, QModelIndex, QPersistentModelIndex, QSize, Qt, QTimer
from PySide6.QtGui import (
    QEnterEvent,
    QGuiApplication,
    QPainter,
    QPaintEvent,
    QPalette,
    QShowEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QLabel,
    QMenu,
    QScrollArea,
    QSizePolicy,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionComboBox,
    QStyleOptionViewItem,
    QStylePainter,
    QToolButton,
    QWidget,
)

from lregui import units
from lregui.gui import theme
from lregui.gui.document import Document
from lregui.i18n import _
from lregui.model.titles import shows_ids

_CONTROLS = dict.fromkeys(range(32), " ")
_MORE = "   …"
_ARROW = 28
"""What a drop-down list keeps of its width for its frame and its arrow."""


def tooltip(*paragraphs: object) -> str:
    """A tooltip that wraps and shows its text as typed."""
    return "".join(f"<p>{html.escape(str(text))}</p>" for text in paragraphs if text)


def for_scripts(name: str) -> str:
    """An id or an input's name, for a tooltip; nothing in a language that is shown no ids."""
    return name if shows_ids() else ""


def menu_text(text: str) -> str:
    """Text in which “&” marks no shortcut."""
    return text.replace("&", "&&")


def unit_text(quantity: units.Quantity) -> str:
    """The display unit; a pressure says that it is absolute."""
    unit = quantity.unit()
    if quantity is units.PRESSURE and unit != "psia":
        return _("{unit} abs.").format(unit=unit)
    return unit


def with_unit(label: object, quantity: units.Quantity) -> str:
    unit = unit_text(quantity)
    return f"{label}, {unit}" if unit else str(label)


def copy_cells(rows: Iterable[Iterable[object]]) -> None:
    """Put cells on the clipboard. Numbers take the system's decimal mark, as spreadsheets expect."""
    mark = QLocale.system().decimalPoint()

    def text(cell: object) -> str:
        if isinstance(cell, int | float):
            return f"{cell:.10g}".replace(".", mark) if math.isfinite(cell) else ""
        words = " ".join(str("" if cell is None else cell).split())
        return f"'{words}" if words.startswith(("=", "+", "-", "@", '"')) else words

    QGuiApplication.clipboard().setText("".join("\t".join(map(text, row)) + "\n" for row in rows))


class Label(QLabel):
    def __init__(self, text: str = "", role: str = "", bold: bool = False, wrap: bool = False) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setWordWrap(wrap)
        if wrap:
            self.setMinimumWidth(40)  # Or one long word would widen the whole panel.
        if bold:
            font = self.font()
            font.setBold(True)
            self.setFont(font)
        self._role = ""
        self.set_role(role)

    def set_role(self, role: str) -> None:
        """Take one of the theme's colours."""
        self._role = role
        if role and self.palette().windowText().color() != theme.colour(role):
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.WindowText, theme.colour(role))
            self.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.set_role(getattr(self, "_role", ""))
        super().changeEvent(event)


class Ticker(QWidget):
    """One line of text that changes often: it is cut to fit, and never asks for a new layout."""

    def __init__(self, align: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignLeft) -> None:
        super().__init__()
        self._text = ""
        self._align = align | Qt.AlignmentFlag.AlignVCenter
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

    def text(self) -> str:
        return self._text

    def setText(self, text: str) -> None:
        text = text.translate(_CONTROLS)
        if text != self._text:
            self._text = text
            self.setAccessibleName(text)
            self.update()

    def enterEvent(self, event: QEnterEvent) -> None:
        cut = self.fontMetrics().horizontalAdvance(self._text) > self.width()
        self.setToolTip(tooltip(self._text) if cut else "")

    def sizeHint(self) -> QSize:
        return QSize(40, self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        text, metrics = self._text, self.fontMetrics()
        while metrics.horizontalAdvance(text) > self.width():
            if "·" not in text:
                text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, self.width())
                break
            text = text.removesuffix(_MORE).rpartition("·")[0].rstrip() + _MORE  # Of a list, whole items go.
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self._align, text)


class ComboBox(QComboBox):
    """It may shrink below its item, which then ends in “…” and is whole in a tooltip.

    A wheel that merely passes over it changes nothing.
    """

    def __init__(self, letters: int = 6) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(letters)
        self.setMaxVisibleItems(24)
        self._whole = ""

    def set_items(self, items: list[tuple[str, object]]) -> None:
        """Fill it with texts and their data, keeping the present choice if it is still there."""
        if items != [(self.itemText(i), self.itemData(i)) for i in range(self.count())]:
            chosen = self.currentData()
            self.clear()
            for text, data in items:
                self.addItem(text, data)
            self.setCurrentIndex(max(self.findData(chosen), 0))

    def width_for(self, text: str) -> int:
        return self.fontMetrics().horizontalAdvance(text) + _ARROW

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.isEditable() or self.width_for(self.currentText()) <= self.width():
            super().paintEvent(event)
            return
        option, painter = QStyleOptionComboBox(), QStylePainter(self)
        self.initStyleOption(option)
        room = self.width() - _ARROW
        option.currentText = self.fontMetrics().elidedText(
            option.currentText, Qt.TextElideMode.ElideRight, room
        )
        with painter:
            painter.setPen(self.palette().color(QPalette.ColorRole.Text))
            painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)

    def enterEvent(self, event: QEnterEvent) -> None:
        if self.toolTip() == self._whole:
            cut = self.width_for(self.currentText()) > self.width()
            self._whole = tooltip(self.currentText()) if cut else ""
            self.setToolTip(self._whole)
        super().enterEvent(event)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 40, 600))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class RoomyRows(QStyledItemDelegate):
    """The style sets the rows of a plain list too close to be read or hit with ease."""

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return super().sizeHint(option, index) + QSize(8, 5)


def resize_within_screen(window: QWidget, width: int, height: int) -> None:
    """Take this size, or what the screen leaves beside a frame and a title bar."""
    window.resize(QSize(width, height).boundedTo(window.screen().availableSize() - QSize(8, 40)))


def tool_button(text: str, hint: str = "", flat: bool = True) -> QToolButton:
    button = QToolButton(autoRaise=flat)
    button.setText(text)
    button.setToolTip(tooltip(hint))
    button.setAccessibleName(hint or text)
    return button


def menu_button(text: str, menu: QMenu) -> QToolButton:
    button = tool_button(text + "  ")  # Room for the arrow.
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    button.setMenu(menu)
    return button


def fill_when_shown(menu: QMenu, fill: Callable[[QMenu], None]) -> None:
    menu.aboutToShow.connect(menu.clear)
    menu.aboutToShow.connect(partial(fill, menu))


def scrolled(widget: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidgetResizable(True)
    area.setWidget(widget)
    return area


def reporting(handler: Callable[[Any, Any], None]) -> Callable[[Any, Any], None]:
    """For a ``showEvent`` that does work. An exception let out of a nested one ends the process."""

    @wraps(handler)
    def guarded(widget: Any, event: Any) -> None:
        try:
            handler(widget, event)
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)

    return guarded


def discard(widget: QWidget) -> None:
    widget.hide()
    widget.deleteLater()


class LiveView(QWidget):
    """A view of the document that calls ``refresh`` after each result, but only while it is visible.

    With ``delay`` (ms) it waits for a pause in the edits. Connect further signals to ``invalidate``.
    """

    def __init__(self, document: Document, delay: int = 0) -> None:
        super().__init__()
        self.document = document
        self._behind = True
        self._timer = QTimer(self, singleShot=True, interval=delay)
        self._timer.timeout.connect(self._catch_up)
        document.result_changed.connect(self.invalidate)
        document.appearance_changed.connect(self.invalidate)

    def refresh(self) -> None:
        raise NotImplementedError

    def invalidate(self) -> None:
        self._behind = True
        if self._timer.interval():
            self._timer.start()
        else:
            self._catch_up()

    @reporting
    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._catch_up()

    def _catch_up(self) -> None:
        if self._behind and self.isVisible():
            self._behind = False
            self.refresh()


def placeholder() -> Label:
    """The words in the middle of a view that has nothing to show."""
    label = Label(role="muted", wrap=True)
    label.setAlignment(Qt.AlignmentFlag.AlignCenter)
    label.setMargin(12)
    return label
