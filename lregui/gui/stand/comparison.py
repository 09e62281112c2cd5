"""A test beside the model: its channels over the calculated curves, its steady points and its messages."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QHBoxLayout,
    QMenu,
    QSplitter,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from lregui import units
from lregui.drawing.sensors import reading_lines
from lregui.elements.contract.messages import ERROR, NOTE, WARNING, Message
from lregui.errors import InputError
from lregui.files.logs import displays
from lregui.gui.document import Document
from lregui.gui.panels.line_edit import LineEdit
from lregui.gui.panels.sheet_view import SheetView
from lregui.gui.simulation.moment import labels_at, time_text
from lregui.gui.simulation.session import Session
from lregui.gui.stand.channels import ChannelList
from lregui.gui.stand.plot import MARK, PAN, SHIFT, TimeChart
from lregui.gui.stand.remarks import Remarks
from lregui.gui.stand.runs import Runs
from lregui.gui.widgets import ComboBox, Label, LiveView, Ticker, menu_button, placeholder, tool_button
from lregui.i18n import Text, _, example_text
from lregui.model.measured import StandTest
from lregui.model.titles import worded
from lregui.studies.measured import adjusting, conditions
from lregui.studies.measured.comparing import Bench, Comparison, Pair

_TALL = 400
"""With this height the residuals fit under the curves; with less they stand beside them."""


class ComparisonView(LiveView):
    """It changes nothing in the project. ``Edits`` fills its ``menus`` and answers its buttons."""

    start_typed = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document, delay=1)
        self.runs = Runs(self)
        self.bench: Bench | None = None
        self.pairs: list[Pair] = []
        self.cursor: float | None = None  # type: ignore[assignment]
        self._shown: str | None = None
        self._first_span: tuple[float, float] | None = None
        self._previewed = False
        self.channels, self.remarks = ChannelList(self.document), Remarks()
        self.curves, self.residuals, self.points = TimeChart(), TimeChart(), SheetView()
        self.empty, self.pages, charts = placeholder(), QStackedWidget(), QWidget()
        self.empty.setText(_("Drop a log on the window, or type steady points in Calculate → Tests."))
        self._charts = QBoxLayout(QBoxLayout.Direction.TopToBottom, charts)
        self._charts.setContentsMargins(0, 0, 0, 0)
        self._charts.setSpacing(0)
        self._charts.addWidget(self.curves, 3)
        self._charts.addWidget(self.residuals, 2)
        for page in (charts, self.points, self.empty):
            self.pages.addWidget(page)
        self.state, self.warning = Ticker(), Ticker()
        self.side, right = QTabWidget(documentMode=True), QWidget()
        self.side.addTab(self.channels, _("Channels"))
        self.side.addTab(self.remarks, _("Messages"))
        stack = QVBoxLayout(right)
        stack.setContentsMargins(0, 0, 0, 0)
        stack.setSpacing(0)
        stack.addWidget(self.state)
        stack.addWidget(self.warning)
        stack.addWidget(self.pages, 1)
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(self.side)
        splitter.addWidget(right)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([470, 560])
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(self._buttons())
        column.addWidget(splitter, 1)
        self.document.project_changed.connect(self.invalidate)
        self.document.replaced.connect(self._start_afresh)
        self.runs.changed.connect(self.invalidate)
        self.runs.progressed.connect(self._show_state)
        self.channels.currentItemChanged.connect(lambda: self._plot())
        for chart, other in ((self.curves, self.residuals), (self.residuals, self.curves)):
            chart.span_changed.connect(other.show_span)
            chart.marked.connect(partial(self._mark, chart))
            chart.picked.connect(self._move_cursor)
            chart.shifting.connect(self._plot)

    def _buttons(self) -> QHBoxLayout:
        self.chooser = ComboBox(16)
        self.chooser.setMaximumWidth(340)
        self.chooser.setAccessibleName(_("Test"))
        self.chooser.activated.connect(self.invalidate)
        self.start = LineEdit(self.start_typed.emit)
        self.start.setMaximumWidth(80)
        self.start.setAccessibleName(_("Starts at, s"))
        self.start.setToolTip(_("The moment of the log, from its first row, that is the simulation's zero"))
        self.align = tool_button(_("Align"), _("Put the chosen channel's first edge on that of the run"))
        self.tools = {
            SHIFT: tool_button(_("Shift"), _("Drag the readings along the time axis")),
            MARK: tool_button(_("Mark"), _("Drag over an interval, to zero, average or compare it")),
        }
        self.residuals_button = tool_button(_("Residuals"), _("Measured less calculated"))
        self.points_button = tool_button(_("Points"), _("Steady points"))
        for tool, button in self.tools.items():
            button.toggled.connect(partial(self._take_tool, tool))
        for button in (*self.tools.values(), self.residuals_button, self.points_button):
            button.setCheckable(True)
        self.residuals_button.toggled.connect(self.invalidate)
        self.points_button.toggled.connect(self.invalidate)
        self.menus = {"test": QMenu(self), "interval": QMenu(self)}
        self._timed = [Label("   " + _("Starts at, s")), self.start, self.align, *self.tools.values()]
        self._timed += [menu_button(_("Interval"), self.menus["interval"]), self.residuals_button]
        row = QHBoxLayout()
        row.setContentsMargins(4, 2, 4, 2)
        row.setSpacing(4)
        for widget in (
            self.chooser,
            menu_button(_("Test"), self.menus["test"]),
            *self._timed,
            self.points_button,
        ):
            row.addWidget(widget, 3 * (widget is self.chooser))
        row.addStretch(1)
        return row

    @property
    def test(self) -> StandTest | None:
        return next(
            (test for test in self.document.project.tests if test.name == self.chooser.currentData()), None
        )

    def _list_tests(self) -> None:
        self.chooser.set_items([(example_text(test.name), test.name) for test in self.document.project.tests])

    def show_test(self, name: str) -> None:
        self._list_tests()
        self.chooser.setCurrentIndex(self.chooser.findData(name))
        self.refresh()

    def _start_afresh(self) -> None:
        self._shown = None
        self.runs.forget()

    def proposed(self, test: StandTest) -> list[Pair] | None:
        """Curves to show in place of the project's own."""
        return None

    def other_messages(self) -> list[Message]:
        return []

    def refresh(self) -> None:
        self._list_tests()
        test, said = self.test, list[Message]()
        if test is None or test.name != self._shown:
            self._shown, self.cursor, self.curves.span = test.name if test else None, None, None
            self.runs.forget()
            self.curves.show_interval(None)
            self.points_button.setChecked(False)
            end = self.document.project.settings["end_time"]
            if test and not test.steady and any(t.time[-1] - r.start > 1.5 * end for r, t in test.traces()):
                self._first_span = -0.2 * end, 1.2 * end
        self.bench, self.pairs = None, []
        try:
            if test:
                self.bench = Bench(conditions.bare(conditions.as_built(self.document.project)), test)
                self.runs.want(self.bench.jobs())
                answers = self.runs.answers()
                self.pairs, said = (
                    self.bench.pairs(answers),
                    self.bench.remarks([] if self.runs.busy else answers),
                )
        except InputError as error:
            self.runs.want([])
            self.pairs, said = (
                self.bench.pairs([]) if self.bench else [],
                [Message(ERROR, error.text, error.elements)],
            )
        proposed = self.proposed(test) if test else None
        self._previewed = proposed is not None
        if proposed is not None:
            self.pairs, said = proposed, []
        if test and test.steady and not test.points:
            said.append(Message(WARNING, Text("Mark a steady interval and average it, or type the points.")))
        imported = [
            Message(NOTE, text)
            for recording in (test.recordings if test else ())
            for text in recording.remarks
        ]
        self._show_messages([*self.other_messages(), *said, *imported])
        self._show_pairs(test)

    def _show_messages(self, messages: list[Message]) -> None:
        """The gravest also stands over the curves."""
        project = self.document.project
        self.remarks.show_messages(replace(m, text=worded(m.text, project)) for m in messages)
        grave = sorted((m for m in messages if m.level != NOTE), key=lambda m: m.level != ERROR)
        title = _("Messages") + f" ({self.remarks.count()})" * bool(messages)
        self.side.setTabText(self.side.indexOf(self.remarks), title)
        self.warning.setVisible(bool(grave))
        if grave:
            self.warning.setText(f"  {grave[0].text}")
            self.warning.setPalette(Label(role=grave[0].level).palette())

    def _show_pairs(self, test: StandTest | None) -> None:
        traces = [trace for _recording, trace in test.traces()] if test else []
        stale = self.runs.busy and not self._previewed
        self.channels.run = None if test is None or test.steady else self.runs.simulation
        self.channels.show_channels(traces, self.pairs, stale)
        self.side.setTabVisible(0, bool(traces))
        self.points_button.setVisible(bool(test and test.points and traces))
        for widget in self._timed:
            widget.setVisible(bool(traces))
        listed = test and test.points and (self.points_button.isChecked() or not traces)
        self.pages.setCurrentIndex(1 if listed else 0 if traces and self.pairs else 2)
        if test and listed:
            self.points.set_sheet(displays.points_table(Comparison(test, self.pairs, [])))
        self.residuals.setVisible(self.residuals_button.isChecked())
        for chart in (self.curves, self.residuals):
            chart.set_stale(stale and self.runs.simulation is not None)
        self._plot()
        self._show_state()
        self._show_cursor()

    def _plot(self, shift: float = 0.0) -> None:
        """The channels of the chosen one's quantity. Those of its file are moved by ``shift``."""
        test, pairs = self.test, [pair for pair in self.pairs if pair.readings]
        if (
            not test
            or len(pairs) != len(files := [recording for recording, _trace in test.traces()])
            or not pairs
        ):
            return
        chosen = self.channels.current
        self.start.hold(units.format_edit(float(f"{files[chosen].start - shift:.7g}"), units.TIME))
        places = [i for i, pair in enumerate(pairs) if pair.quantity.kind == pairs[chosen].quantity.kind]
        shown = [
            adjusting.moved(pairs[i], shift) if shift and files[i] is files[chosen] else pairs[i]
            for i in places
        ]
        whole = [
            end for pair in pairs for curve in (pair.readings, pair.run) if curve for end in curve[0][[0, -1]]
        ]
        self.curves.extent = self.residuals.extent = (min(whole), max(whole)) if np.ptp(whole) else None
        span, self._first_span = self._first_span or self.curves.span, None
        key = _("Measured (pale) and calculated (dashed)") if any(pair.run for pair in shown) else ""
        self.curves.show_unnamed(displays.curves_chart(shown, places, key), span)
        if self.residuals_button.isChecked():
            self.residuals.show_unnamed(displays.residuals_chart(shown, places), span)

    def _show_state(self) -> None:
        test, project = self.test, self.document.project
        if self._previewed:
            text = _("The curves are those of the fit. Apply it to keep them.")
        elif self.runs.busy:
            text = _("Calculating… {share:.0%}").format(share=self.runs.fraction)
        else:
            text = displays.conditions_text(project, test.values) if test else ""
        self.state.setText("  " + text)
        self.state.setVisible(test is not None)

    def resizeEvent(self, event: Any) -> None:
        tall = self.height() >= _TALL
        self._charts.setDirection(
            QBoxLayout.Direction.TopToBottom if tall else QBoxLayout.Direction.LeftToRight
        )

    def _move_cursor(self, moment: float) -> None:
        self.cursor = moment
        self._show_cursor()

    def _show_cursor(self) -> None:
        """At the moment that was clicked, the sensors on the schematic show measured beside calculated."""
        moment, run, labels = self.cursor, self.runs.simulation, dict[str, list[str]]()
        for chart in (self.curves, self.residuals):
            chart.mark([], moment)
        if moment is None or not self.isVisible() or (self.runs.busy and not self._previewed):
            Session.of(self.document).lend(None)
            return
        if run and len(run.time) and run.time[0] <= moment <= run.time[-1] and not self._previewed:
            labels = labels_at(run, moment, ())
        for pair in (pair for pair in self.pairs if pair.readings):
            values = (_at(curve, moment) for curve in (pair.run, pair.readings))
            labels[pair.tie.key] = reading_lines(pair.quantity, *values)
        Session.of(self.document).lend((labels, f"{self.chooser.currentText()}: {time_text(moment)}"))

    def hideEvent(self, event: QHideEvent) -> None:
        self.runs.want([])
        Session.of(self.document).lend(None)
        self._behind = True

    def _take_tool(self, tool: str, taken: bool) -> None:
        for other, button in self.tools.items():
            if taken and other != tool:
                button.setChecked(False)
        self.curves.tool = self.residuals.tool = tool if taken else PAN

    def _mark(self, chart: TimeChart) -> None:
        for each in (self.curves, self.residuals):
            each.show_interval(chart.interval)
        self.tools[MARK].setChecked(False)

    def unmark(self) -> None:
        self.curves.interval = None
        self._mark(self.curves)


def _at(curve: tuple[Any, Any] | None, moment: float) -> float | None:
    return float(np.interp(moment, *curve)) if curve and curve[0][0] <= moment <= curve[0][-1] else None
