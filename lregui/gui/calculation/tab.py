"""The steps of the selection, beside the charts that they read."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QGraphicsOpacityEffect, QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from lregui.elements.contract.displays import Chart
from lregui.elements.contract.messages import NOTE
from lregui.elements.contract.stream import Station
from lregui.files.summaries import full_name
from lregui.gui.calculation.page import Page
from lregui.gui.document import Document
from lregui.gui.widgets import ComboBox, LiveView
from lregui.i18n import N_, Text, _
from lregui.model import lookups
from lregui.model.results import Result
from lregui.model.sections import FIELDS
from lregui.model.worked import Working, ends, working
from lregui.units import HEAD

if TYPE_CHECKING:
    from lregui.gui.charts.view import ChartView

PAUSE = 60
"""Milliseconds without an edit after which the steps are made again."""
_HEAD_PARTS = {
    "height_head": N_("Height head"),
    "pressure_head": N_("Static head"),
    "velocity_head": N_("Velocity head"),
}
Owner = str | int
"""An element's id, or a connection's place."""


class CalculationTab(LiveView):
    def __init__(self, document: Document) -> None:
        super().__init__(document, PAUSE)
        self.page = Page()
        self.working = Working()
        self.chart_names = ComboBox()
        self.chart_names.setAccessibleName(_("Chart"))
        self.chart_view: ChartView | None = None
        self._charts: list[Callable[[], Chart]] = []
        self._owner: Owner | None = None
        self._picked: tuple[Owner, str] | None = None
        self._side = QWidget()
        self._column = QVBoxLayout(self._side)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)
        self._column.addWidget(self.chart_names)
        splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        for widget in (self.page, self._side):
            splitter.addWidget(widget)
        splitter.setSizes([640, 360])
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(splitter)
        self.chart_names.currentIndexChanged.connect(self._draw_chart)
        self.page.chart_wanted.connect(self.chart_names.setCurrentIndex)
        self.page.resized.connect(self.invalidate)
        document.selection_changed.connect(self.invalidate)

    def explain(self, owner: Owner, name: str) -> None:
        """Scroll to the step that gives one result of the selection."""
        self._picked = owner, name
        self.refresh()
        self.page.light(self._picked_block(), scroll=True)

    def refresh(self) -> None:
        document, result = self.document, self.document.result
        self.setEnabled(not document.stale)
        chosen: list[Owner] = [*document.selection.elements, *document.selection.connections]
        owner = chosen[0] if len(chosen) == 1 else None
        moved = owner != self._owner
        if document.stale and not moved and self.page.places:
            self._dim(True)
            return
        self._dim(False)
        self._owner, self.working = owner, Working()
        if self._picked and self._picked[0] != owner:
            self._picked = None
        places: list[tuple[Text | str, Station]] = []
        if owner is None:
            self.page.show_words(
                _("Select an element or a section, or click a result, to see how it is worked out.")
            )
        elif document.stale:
            self.page.show_words(_("The steps will follow when the calculation has finished."))
        elif result and isinstance(owner, int) and owner in result.connections:
            places = self._show_section(result, owner)
        elif result and isinstance(owner, str) and result.network.solved_element(owner):
            places = self._show_element(result, owner)
        else:
            self.page.show_words(_("Nothing was calculated here. The Messages tab says what is not solved."))
        if moved:
            self.page.verticalScrollBar().setValue(0)
        self.page.light(self._picked_block(), scroll=False)
        self._offer_charts(places)

    def _dim(self, stale: bool) -> None:
        if stale != bool(self.page.graphicsEffect()):
            self.page.setGraphicsEffect(QGraphicsOpacityEffect(self.page, opacity=0.4) if stale else None)  # type: ignore[arg-type]
        if self.chart_view:
            self.chart_view.set_stale(stale)

    def _show_section(self, result: Result, index: int) -> list[tuple[Text | str, Station]]:
        c, parts = result.project.connections[index], result.project.parts
        between = f"{parts[c.source].title} → {parts[c.target].title}"
        title = _("Section {name}").format(name=c.section) if c.section else between
        self.working = working(result.section_steps(index))
        self.page.show_working(title, between if c.section else "", self.working, [])
        return [(Text("Operating point"), result.network.station(index))]

    def _show_element(self, result: Result, id: str) -> list[tuple[Text | str, Station]]:
        element = result.network.elements[id]
        self.working = working(result.steps(id), element)
        title = full_name(result.project, id)
        said = [(m.level, str(m.text)) for m in result.messages if m.level != NOTE and m.element == id]
        self.page.show_working(title, ends(element), self.working, said)
        if element.heats and element.links:
            return [
                (Text("At the inlet"), element.links[0].up),
                (Text("At the outlet"), element.links[0].down),
            ]
        if element.links:
            return [(Text("Operating point"), element.links[0].up)]
        return [(Text("Operating point"), s) for s in element.stations[:1] if element.hub]

    def _picked_block(self) -> int | None:
        result = self.document.result
        if not (self._picked and result and self.working.blocks):
            return None
        owner, name = self._picked
        if isinstance(owner, int):
            field, value = FIELDS.get(name), getattr(result.connections[owner], name, None)
            label, quantity = (field.label, field.quantity) if field else (_HEAD_PARTS.get(name, ""), HEAD)
            return None if value is None else self.working.find(value, quantity, _(label))
        output = result.project.parts[owner].type.output.get(name)
        value = result.elements[owner].values.get(name)
        return (
            self.working.find(value, output.quantity, _(output.label))
            if output and value is not None
            else None
        )

    def _offer_charts(self, places: list[tuple[Text | str, Station]]) -> None:
        """A chart is made only when its name is chosen."""
        offers: dict[str, Callable[[], Chart]] = {}
        for curve, x in self.working.readings:
            name = f"{lookups.label(curve.y)} ({lookups.label(curve.x)})"
            offers[name + " " * (name in offers)] = partial(
                lookups.curve_chart, curve, [(Text("Operating point"), x)]
            )
        if places:
            fluid = places[0][1].fluid
            charts = cache(partial(lookups.property_charts, fluid, [(name, s.state) for name, s in places]))
            for i, (_key, title, *_rest) in enumerate(lookups.properties_of(fluid)):
                offers[_(title)] = partial(lambda i: charts()[i], i)
        self._charts = list(offers.values())
        with QSignalBlocker(self.chart_names):
            self.chart_names.set_items([(name, name) for name in offers])
        self._side.setVisible(bool(offers))
        self._draw_chart(self.chart_names.currentIndex())

    def _draw_chart(self, index: int) -> None:
        if index < 0:
            return
        if self.chart_view is None:
            from lregui.gui.charts.view import ChartView

            self.chart_view = ChartView()
            self._column.addWidget(self.chart_view, 1)
        self.chart_view.set_chart(self._charts[index]())
