"""The results of the selection, and the messages about it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QMouseEvent
from PySide6.QtWidgets import QGridLayout, QMenu, QVBoxLayout, QWidget

from lregui import units
from lregui.elements import Output
from lregui.elements.contract.messages import NOTE, Message
from lregui.gui.widgets import Label, Ticker, discard, unit_text
from lregui.i18n import _

_USUAL = 15
"""Letters of a value with its unit."""


def show_output(output: Output, value: Any) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, int | float):
        value = 0.0 if abs(value) < 1e-30 else value  # What a solver leaves of a zero.
        text, unit = units.format_value(value, output.quantity), output.quantity.unit()
        return text + unit_text(output.quantity).removeprefix(unit)
    return _(output.options.get(value, value)) if output.options else str(value)


class Readout(QWidget):
    """Its rows are made again only when their labels change."""

    picked = Signal(str)
    """The name of the output that was clicked."""
    target_wanted = Signal(str)

    def __init__(self, title: str) -> None:
        super().__init__()
        self._title = title
        self._names: dict[str, str] = {}
        self.values: dict[str, Ticker | Label] = {}
        self.remarks: list[Label] = []
        self._labels: list[tuple[str, bool]] = []
        self._table = QWidget()
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 6, 0, 0)
        self._column.addWidget(self._table)

    def show_results(self, rows: Sequence[tuple[str, Output, Any]], messages: Sequence[Message]) -> None:
        labels = [(label, isinstance(value, str)) for label, _output, value in rows]
        if labels != self._labels:
            self._make_rows(labels)
        self._names = {label: output.name for label, output, _value in rows}
        for label, output, value in rows:
            shown, text = self.values[label], show_output(output, value)
            shown.setText(text)
            if len(text) > _USUAL and isinstance(shown, Ticker):  # A long unit takes room from the label.
                shown.setMinimumWidth(
                    max(shown.fontMetrics().horizontalAdvance(text) + 4, shown.minimumWidth())
                )
        while len(self.remarks) > len(messages):
            discard(self.remarks.pop())
        while len(self.remarks) < len(messages):
            self.remarks.append(Label(wrap=True))
            self._column.addWidget(self.remarks[-1])
        for remark, message in zip(self.remarks, messages, strict=True):
            remark.setText(str(message.text))
            remark.set_role("muted" if message.level == NOTE else message.level)

    def _label_at(self, place: QPoint) -> str | None:
        y = self._table.mapFrom(self, place).y()
        return next((label for label, w in self.values.items() if w.y() <= y <= w.geometry().bottom()), None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (
            label := self._label_at(event.position().toPoint())
        ):
            self.picked.emit(self._names[label])

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if label := self._label_at(event.pos()):
            name, menu = self._names[label], QMenu(self.window())
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            hold = menu.addAction(_("Hold at a value…"), lambda: self.target_wanted.emit(name))
            hold.setEnabled((label, False) in self._labels)
            menu.addAction(_("Show its calculation"), lambda: self.picked.emit(name))
            menu.popup(event.globalPos())

    def _make_rows(self, labels: list[tuple[str, bool]]) -> None:
        self._labels, self.values = labels, {}
        discard(self._table)
        self._table = QWidget()
        grid = QGridLayout(self._table)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(0, 1)
        grid.setColumnMinimumWidth(1, self.fontMetrics().horizontalAdvance("0" * _USUAL))
        if labels:
            grid.addWidget(Label(self._title, bold=True), 0, 0, 1, 2)
        for row, (label, words) in enumerate(labels, 1):
            value = self.values[label] = Label(wrap=True) if words else Ticker(Qt.AlignmentFlag.AlignRight)
            if isinstance(value, Label):
                value.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            grid.addWidget(Label(label, "muted", wrap=True), row, 0)
            grid.addWidget(value, row, 1)
        self._column.insertWidget(0, self._table)
