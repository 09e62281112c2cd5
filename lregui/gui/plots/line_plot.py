"""The plot of one line, which shares its hover and selection with the schematic."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QKeyEvent

from lregui import units
from lregui.elements.contract.displays import Chart
from lregui.gui.charts.view import ChartView
from lregui.gui.document import Document, Selection
from lregui.gui.panels.routes import between
from lregui.i18n import _
from lregui.model.profiles import Point


class LinePlot(ChartView):
    """The pointer, or the arrow keys, pick a section, and a click selects it."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.points: Sequence[Point] = ()
        self._shown: object = None
        self.setMinimumSize(380, 150)
        document.hover_changed.connect(self._mark_sections)
        document.selection_changed.connect(self._mark_sections)
        document.replaced.connect(self.show_everything)

    def show_line(self, chart: Chart, points: Sequence[Point]) -> None:
        self.points = points
        if (shown := (chart, units.unit_set())) != self._shown:  # Most edits leave one line as it was.
            self._shown = shown
            self.set_chart(chart)
        self.set_stale(self.document.stale)
        self._mark_sections()

    def spots(self, place: int) -> list[tuple[float, float]]:
        """Where a point of the line is plotted, on each of its named curves."""
        series = self.chart.series if self.chart else ()
        own = (trace for trace, each in zip(self.traces, series, strict=False) if each.label)
        return [(float(trace.x[place]), float(trace.y[place])) for trace in own]

    def _mark_sections(self) -> None:
        """Ring the hovered and the selected sections, and the two ends of a selected element."""
        hovered, chosen = self.document.hovered, self.document.selection
        rings, rule = [], None
        for place, point in enumerate(self.points):
            connection = point.section.connection
            if connection in (hovered, *chosen.connections) or {point.before, point.after} & chosen.elements:
                rings += self.spots(place)[:2]
                rule = rings[-1][0] if connection == hovered and rings else rule
        self.mark(rings, rule)

    def _place_at(self, pixel: QPointF) -> int:
        def distance(place: int) -> tuple[float, float]:
            spots = [self.pixel(*spot) for spot in self.spots(place)]
            return round(abs(spots[0][0] - pixel.x()) / 3), min(abs(y - pixel.y()) for _x, y in spots)

        return min(range(len(self.points)), key=distance)

    def read(self, pixel: QPointF) -> tuple[list[str], list[tuple[float, float]]]:
        place, project, chart = self._place_at(pixel), self.document.project, self.chart
        assert chart
        section = self.points[place].section
        self.document.hover(section.connection)
        lines = [between(project.connections[section.connection], project)]
        if section.name:
            lines.insert(0, _("Section {name}").format(name=section.name))
        own = (series for series in chart.series if series.label)
        lines += (f"{s.label} = {units.format_value(s.y[place], chart.y.quantity)}" for s in own)
        if chart.y.quantity is not units.PRESSURE:
            lines.append(f"p = {units.format_value(section.p, units.PRESSURE)}")
        return lines, []

    def pick(self, pixel: QPointF) -> None:
        self._select(self._place_at(pixel))

    def _select(self, place: int) -> None:
        connection = self.points[place].section.connection
        self.document.hover(connection)
        self.document.select(Selection(connections=frozenset({connection})))

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self.document.hover(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Right, Qt.Key.Key_Left) or self.stale:
            super().keyPressEvent(event)
            return
        order, hovered = [point.section.connection for point in self.points], self.document.hovered
        now = order.index(hovered) if hovered in order else -1
        self._select((now + 1 if event.key() == Qt.Key.Key_Right else max(now, 0) - 1) % len(order))
