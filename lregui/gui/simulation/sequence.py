"""The valve sequence in the Simulation tab: the timeline, and the exact numbers of what is chosen on it."""

from __future__ import annotations

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from lregui import units
from lregui.editing import sequence
from lregui.errors import InputError
from lregui.gui.document import Document
from lregui.gui.panels.line_edit import LineEdit
from lregui.gui.simulation.timeline import AXIS, LANE, Timeline
from lregui.gui.widgets import Label, reporting, scrolled, tooltip, with_unit
from lregui.i18n import Text, _

_MOST_LANES = 4


class SequencePanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.timeline = document, Timeline(document)
        self.area = scrolled(self.timeline)
        self.remark, self.fault = Label(role="muted", wrap=True), Label(role="error", wrap=True)
        self.fields = {key: LineEdit(partial(self._take, key)) for key in ("time", "takes", "opening")}
        self._labels = {
            "time": Label(with_unit(_("Time"), units.TIME)),
            "takes": Label(with_unit(_("Takes"), units.TIME)),
            "opening": Label(_("Opening")),
        }
        row = QHBoxLayout()
        row.setContentsMargins(8, 0, 4, 2)
        row.setSpacing(5)
        for key, field in self.fields.items():
            field.setFixedWidth(field.fontMetrics().horizontalAdvance("0" * 7))
            field.setAccessibleName(self._labels[key].text())
            row.addWidget(self._labels[key])
            row.addWidget(field)
        for label in (self.fault, self.remark):
            row.addWidget(label, 1)
        row.addStretch()
        row.addStrut(
            self.fields["time"].sizeHint().height()
        )  # The lanes stay still as the fields come and go.
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self.area, 1)
        column.addLayout(row)
        self.remark.setToolTip(
            tooltip(
                _("Arrows move what is chosen, and with Ctrl choose another corner. Delete removes it."),
                _("The wheel with Ctrl zooms."),
            )
        )
        self.timeline.chosen_changed.connect(self._show_chosen)
        document.project_changed.connect(self._follow)
        document.appearance_changed.connect(self._follow)
        document.replaced.connect(self._start_afresh)

    def wanted_height(self) -> int:
        """Further lanes are scrolled to."""
        lanes = min(max(len(self.timeline.valves), 2), _MOST_LANES)
        return AXIS + LANE * lanes + self.fields["time"].sizeHint().height() + 6

    @reporting
    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _start_afresh(self) -> None:
        self.timeline.zoomed = self.timeline.chosen = None
        self._follow()

    def _follow(self) -> None:
        if self.isVisible():
            self.timeline.refresh()

    def _show_chosen(self) -> None:
        grip, shown = self.timeline.chosen, {}
        if grip:
            first, last = (self.timeline.rows(grip.id)[i] for i in (grip.first, grip.last))
            shown["time"] = units.format_edit(first[0], units.TIME)
            if grip.first != grip.last:
                shown["takes"] = units.format_edit(round(last[0] - first[0], 9), units.TIME)
            shown["opening"] = units.format_edit(last[1], units.FRACTION)
        for key, field in self.fields.items():
            field.setModified(False)
            field.hold(shown.get(key, ""))
            for widget in (field, self._labels[key]):
                widget.setVisible(key in shown)
        self.fault.hide()
        self.remark.setVisible(grip is None)
        if not self.timeline.valves:
            self.remark.setText(_("The schematic has no valve to put in a sequence."))
        else:
            hint = _("Double-click to open or shut a valve. Drag a corner or a stroke, or click it to type.")
            self.remark.setText(hint)

    def _take(self, key: str, text: str) -> None:
        if (grip := self.timeline.chosen) is None:
            return
        rows = self.timeline.rows(grip.id)
        try:
            value = units.parse(text, units.FRACTION if key == "opening" else units.TIME)
            first = grip.first if key == "time" else grip.last
            by = {"time": value - rows[first][0], "takes": rows[grip.first][0] + value - rows[first][0]}.get(
                key, 0.0
            )
            least, most = sequence.room(rows, first, grip.last)
            if not least - 2 * sequence.LEAST_GAP <= by <= most + 2 * sequence.LEAST_GAP:
                raise InputError(Text("A corner cannot pass its neighbour, nor come before the start."))
            opening = value if key == "opening" else None
            self.timeline.write(grip.id, sequence.shifted(rows, first, grip.last, by, opening))
        except InputError as error:
            self.fault.setText(str(error))
            self.fault.show()
