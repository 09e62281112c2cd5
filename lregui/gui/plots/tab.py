"""The tab of plots: every line side by side, or one of them, or a path chosen on the spot."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from lregui.elements.contract.displays import Chart
from lregui.gui.charts.page import Page
from lregui.gui.document import Document
from lregui.gui.panels.routes import RouteBox, nothing_to_show
from lregui.gui.plots.line_plot import LinePlot
from lregui.gui.plots.views import VIEWS, chart_of, points_of, views_of, with_ghost
from lregui.gui.widgets import LiveView, discard, placeholder, scrolled, tool_button
from lregui.i18n import _
from lregui.model.profiles import Profile
from lregui.model.results import Result


def _switch(text: str, hint: str = "") -> QToolButton:
    button = tool_button(text, hint)
    button.setCheckable(True)
    return button


class PlotsTab(LiveView):
    """A line that lacks the chosen view, as a gas lacks head, shows its pressure."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.plots: list[LinePlot] = []
        self.pinned: Result | None = None
        self.view = "head"
        self.routes = RouteBox(document)
        self.views = {key: _switch(_(view.title)) for key, view in VIEWS.items()}
        self.to_scale = _switch(
            _("To scale"), _("Plot against the true length. A fitting has none, so its loss is a step.")
        )
        self.pin = _switch(_("Pin"), _("Keep the present curves as pale ghosts, to compare while you edit."))
        bar, group = QWidget(), QButtonGroup(self)
        bar.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        row = QHBoxLayout(bar)
        row.setContentsMargins(4, 2, 4, 2)
        row.setSpacing(2)
        for key, button in self.views.items():
            group.addButton(button)
            button.clicked.connect(partial(self.show_view, key))
            row.addWidget(button)
        row.addStretch()
        for widget in (self.to_scale, self.pin, self.routes):
            row.addWidget(widget)
        self.empty = placeholder()
        page = QWidget()
        self._row = QHBoxLayout(page)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(3)
        self._row.addWidget(self.empty)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(bar)
        layout.addWidget(scrolled(page), 1)
        self._bar = bar
        self.routes.changed.connect(self.invalidate)
        self.to_scale.toggled.connect(self.invalidate)
        self.pin.toggled.connect(self._pin)
        document.replaced.connect(self._unpin)

    def show_view(self, key: str, *_checked: bool) -> None:
        self.view = key
        self.invalidate()

    def _pin(self, on: bool) -> None:
        self.pinned = self.document.result if on else None
        self.invalidate()

    def _unpin(self) -> None:
        self.pin.setChecked(False)

    def _chart(self, profile: Profile, result: Result, view: str) -> Chart:
        to_scale = self.to_scale.isChecked()
        chart = chart_of(profile, result.project, view, to_scale)
        if self.pinned and (old := self.pinned.profile(profile.start, profile.end)):
            chart = with_ghost(chart, chart_of(old, self.pinned.project, view, to_scale))
        return chart

    def refresh(self) -> None:
        result, profiles = self.document.result, self.routes.profiles()
        while len(self.plots) > len(profiles):
            discard(self.plots.pop())
        while len(self.plots) < len(profiles):
            self.plots.append(LinePlot(self.document))
            self._row.addWidget(self.plots[-1], 1)
        self.empty.setVisible(not profiles)
        self._bar.setVisible(bool(result and result.connections))
        offered = [views_of(profile, result.project) for profile in profiles] if result else []
        for key, button in self.views.items():
            button.setVisible(any(key in views for views in offered))
        self.views["pressure" if self.views[self.view].isHidden() else self.view].setChecked(True)
        if not result or not profiles:
            self.empty.setText(nothing_to_show(self.document))
            return
        for plot, profile, views in zip(self.plots, profiles, offered, strict=True):
            view = self.view if self.view in views else "pressure"
            plot.show_line(self._chart(profile, result, view), points_of(profile, result.project, view))

    def page(self) -> Page:
        """The first four views of each line on show."""
        result = self.document.result
        assert result
        lines = self.routes.profiles()
        charts = [self._chart(p, result, view) for p in lines for view in views_of(p, result.project)[:4]]
        return Page(charts, columns=2, height=310)
