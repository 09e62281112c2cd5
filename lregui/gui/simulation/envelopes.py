"""The highest and lowest pressure along each line."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QVBoxLayout, QWidget

from lregui.elements.contract.displays import Chart
from lregui.gui.charts.view import ChartView
from lregui.gui.widgets import discard
from lregui.model.project import Project
from lregui.model.titles import worded

_LEAST_HEIGHT = 200


class Envelopes(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.views: list[ChartView] = []
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)

    def show_charts(self, charts: Sequence[Chart], project: Project, stale: bool) -> None:
        while len(self.views) > len(charts):
            discard(self.views.pop())
        while len(self.views) < len(charts):
            self.views.append(ChartView())
            self.views[-1].setMinimumHeight(_LEAST_HEIGHT)
            self._column.addWidget(self.views[-1])
        for view, chart in zip(self.views, charts, strict=True):
            stretches = [(a, b, worded(name, project)) for a, b, name in chart.stretches]
            view.set_chart(replace(chart, title=worded(chart.title, project), stretches=stretches))
            view.set_stale(stale)
