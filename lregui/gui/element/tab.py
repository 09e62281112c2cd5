"""The selected element's own charts and tables."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QHBoxLayout, QTabWidget, QWidget

from lregui.elements.contract.displays import Chart, Sheet
from lregui.errors import LreguiError
from lregui.files.summaries import with_names
from lregui.gui.aside import Aside
from lregui.gui.document import Document
from lregui.gui.panels.sheet_view import SheetView
from lregui.gui.tables.tab import states
from lregui.gui.widgets import LiveView, discard, menu_text, placeholder, scrolled
from lregui.i18n import Text, _
from lregui.model.project import Project
from lregui.model.results import Result
from lregui.model.titles import worded
from lregui.solvers.steady import solve

if TYPE_CHECKING:
    from lregui.gui.charts.view import ChartView

_Displays = tuple[list[Chart], list[Sheet], Text | str]
PAUSE = 60
"""Milliseconds without an edit after which the charts, which may solve many times, are made again."""


class ElementTab(LiveView):
    def __init__(self, document: Document) -> None:
        super().__init__(document, PAUSE)
        self.charts: list[ChartView] = []
        self.sheets = QTabWidget(documentMode=True)
        self.sheets.setMinimumWidth(380)
        self.busy = False
        self._shown = ""
        self._aside = Aside(self)
        self._aside.ready.connect(self.refresh)
        self.empty = placeholder()
        self._page = QWidget()
        self._row = QHBoxLayout(self._page)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(3)
        self._row.addWidget(self.sheets, 2)
        self._row.addWidget(self.empty, 1)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(scrolled(self._page))
        document.selection_changed.connect(self.invalidate)
        document.replaced.connect(self._forget)

    def _forget(self) -> None:
        """Another project may have an element of the same id, which must not inherit these charts."""
        self._shown = ""
        self.refresh()

    def refresh(self) -> None:
        document, result = self.document, self.document.result
        id = next(iter(document.selection.elements)) if len(document.selection.elements) == 1 else ""
        found: _Displays | None = None if id and document.stale else ([], [], "")
        if id and result and not document.stale:
            found = self._aside.answer((result, id), partial(_displays, result.project, result, id))
        self.busy = found is None
        self._page.setEnabled(not self.busy)
        if found is None and id == self._shown:
            for view in self.charts:
                view.set_stale(True)
            return
        charts, sheets, words = found or ([], [], _("Calculating…"))
        self._shown = id
        hint = _("Select a solved element to see its own charts and tables, such as a pump's curve.")
        self.empty.setText(str(words) or hint)
        while len(self.charts) > len(charts):
            discard(self.charts.pop())
        while len(self.charts) < len(charts):
            from lregui.gui.charts.view import ChartView

            self.charts.append(ChartView())
            self._row.insertWidget(len(self.charts) - 1, self.charts[-1], 1)
        for view, chart in zip(self.charts, charts, strict=True):
            view.set_stale(False)
            view.setMinimumWidth(400 if len(chart.series) > 4 else 300)
            view.set_chart(chart)
        while self.sheets.count() > len(sheets):
            discard(self.sheets.widget(len(sheets)))  # type: ignore[arg-type]
            self.sheets.removeTab(len(sheets))
        for i, sheet in enumerate(sheets):
            if i == self.sheets.count():
                self.sheets.addTab(SheetView(), "")
            self.sheets.setTabText(i, menu_text(str(sheet.title)))
            self.sheets.widget(i).set_sheet(sheet)  # type: ignore[union-attr]
        self.sheets.setVisible(bool(sheets))
        self.empty.setVisible(not charts and not sheets)


def _displays(project: Project, shown: Result, id: str) -> _Displays:
    """The charts, the tables, and why there are none."""
    # Charts run the elements' code again, so this thread needs a result of its own.
    result = solve(project, shown)
    try:
        charts, sheets = result.charts(id), result.sheets(id)
    except LreguiError as error:
        return [], [], worded(error.text, project)
    sheets = [with_names(sheet, project) for sheet in sheets]
    return charts, sheets if charts or sheets else _at_ports(result, id), ""


def _at_ports(result: Result, id: str) -> list[Sheet]:
    places = (i for i, c in enumerate(result.project.connections) if id in (c.source, c.target))
    sections = [result.connections[i] for i in places if i in result.connections]
    return [states(_("At its ports"), sections, result.project)[0]] if sections else []
