"""The plots of studies: curves and maps whose points can be asked about and clicked, and a ranking."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QWidget

from lregui import units
from lregui.elements.contract.displays import Axis, Chart, Series, Shading, Sheet
from lregui.files.studies import point_displays
from lregui.files.studies.labels import cell, input_axis, output_axis
from lregui.gui.charts.scales import plotted
from lregui.gui.charts.view import ChartView
from lregui.gui.panels.sheet_view import SheetView
from lregui.gui.widgets import placeholder, tooltip, with_unit
from lregui.i18n import _
from lregui.model.titles import worded
from lregui.studies.points import CAVITATES, FAILED, SOLVED, WARNED, Points
from lregui.studies.sweeping import SweepResult

_REACH = 14
"""Pixels from a point within which the pointer is on it."""
_MOST_DOTS = 3000


def explanation(points: Points, index: int) -> list[str]:
    """A point's inputs and results, and what is wrong with it."""
    project, lines = points.task.project, []
    shown: list[tuple[Axis, Any]] = [(input_axis(project, n), v) for n, v in points.values(index).items()]
    for output, (name, value) in zip(points.declared[:8], points.results(index).items(), strict=False):
        shown.append((output_axis(project, name), cell(output, value)))
    for axis, value in shown:
        if value is not None:
            text = units.format_value(value, axis.quantity, 5) if isinstance(value, float) else value
            lines.append(f"{axis.label} = {text}")
    return lines + [worded(message.text, project) for message in points.remarks(index)]


class PointPlot(ChartView):
    """A chart with a mark at each of a study's points: ``x`` and ``y`` are where, in SI."""

    picked = Signal(int)

    def __init__(self, chart: Chart, points: Points, x: Any, y: Any, among: Any = True) -> None:
        super().__init__()
        self.points = points
        self._index = index = np.flatnonzero(among & (points.flags > 0))
        flags = points.flags[index]
        kinds = [
            ("", index[flags == SOLVED][: 0 if chart.shading else None], 0, "muted"),
            (_("warnings"), index[flags == SOLVED | WARNED], 2, "warning"),
            (_("cavitation risk"), index[flags & (SOLVED | CAVITATES) == SOLVED | CAVITATES], 3, "warning"),
            (_("not solved"), index[flags & FAILED > 0], 4, "error"),
        ]
        marks = [
            Series(label, x[at], y[at], "points", role, look)
            for label, at, look, role in kinds
            if len(at) and (look > 2 or len(at) <= _MOST_DOTS)
        ]
        series = [replace(s, label="") if str(s.label) == str(chart.y.label) else s for s in chart.series]
        self.set_chart(replace(chart, series=[*series, *marks]))
        assert self.chart
        self._x, self._y = plotted(x, self.chart.x), plotted(y, self.chart.y)

    def show_present(self, values: list[Any]) -> None:
        """Ring the point whose inputs the design has now."""
        known = all(isinstance(value, int | float) for value in values)
        at: Any = (
            self._index[np.isclose(self.points.x[self._index], values, 1e-12, 0).all(1)][:1] if known else []
        )
        self.mark([(float(self._x[i]), float(self._y[i])) for i in at])

    def place_of(self, index: int) -> QPoint:
        return QPointF(*self.pixel(self._x[index], self._y[index])).toPoint()

    def point_at(self, pixel: QPointF) -> int | None:
        """On a map, every place belongs to a point."""
        if not len(self._index) or not self.area.contains(pixel):
            return None
        xs, ys = self.pixel(self._x[self._index], self._y[self._index])
        far = np.nan_to_num(np.hypot(xs - pixel.x(), ys - pixel.y()), nan=np.inf)
        return int(self._index[far.argmin()]) if self.shade or far.min() <= _REACH else None

    def read(self, pixel: QPointF) -> tuple[list[str], list[tuple[float, float]]]:
        index = self.point_at(pixel)
        self.viewport().setCursor(
            Qt.CursorShape.ArrowCursor if index is None else Qt.CursorShape.PointingHandCursor
        )
        if index is None:
            return [], []
        lines = [*explanation(self.points, index), _("Click to apply this point.")]
        return lines, [(float(self._x[index]), float(self._y[index]))]

    def pick(self, pixel: QPointF) -> None:
        if (index := self.point_at(pixel)) is not None:
            self.picked.emit(index)


def _worded(axis: Axis, points: Points, output: int) -> Axis:
    """A result that is a choice has its words for ticks."""
    words = points.declared[output].options
    return axis._replace(ticks=[(i, _(label)) for i, label in enumerate(words.values())]) if words else axis


def curves(result: SweepResult, output: int) -> PointPlot:
    points, chart = result.points, point_displays.sweep_chart(result, output, marked=False)
    chart = replace(chart, y=_worded(chart.y, points, output))
    y = point_displays.heights(points, output)
    return PointPlot(chart, points, points.x[:, 0], y, point_displays.on_curves(result))


def colour_map(result: SweepResult, output: int) -> PointPlot:
    """An output of a sweep of two inputs."""
    points = result.points
    x, y = (input_axis(result.project, name) for name in points.inputs)
    axis = _worded(output_axis(result.project, points.outputs[output]), points, output)
    shading = Shading(axis, result.axes[0], result.axes[1], result.grid(output))
    title = _("Colour: {name}").format(name=with_unit(axis.label, axis.quantity))
    return PointPlot(Chart(title, x, y, [], shading=shading), points, points.x[:, 0], points.x[:, 1])


def histogram(chart: Chart) -> ChartView:
    bars = [replace(series, label="", style="filled") for series in chart.series[:1]]
    title, x = chart.x.label, chart.x._replace(label=_("Value"))  # A title can wrap, an axis' name cannot.
    return ChartView(replace(chart, title=title, x=x, series=[*bars, *chart.series[1:]]))


def ranking(table: Sheet) -> QWidget:
    """For ``ranking_table``. An arrow tells which way a rise of the input moves the result."""
    if not table.rows:
        empty = placeholder()
        empty.setText(_("No ranking: the result is constant, or the samples are too few."))
        return empty
    cells: Any = table.rows
    rows = [
        (label, round(share, 1), "" if way is None else "↑" if way > 0 else "↓")
        for label, share, way in cells
    ]
    view = SheetView(Sheet(table.title, [table.columns[0], Axis(_("Share, %")), Axis("")], rows), bars=1)
    view.setWordWrap(True)
    view.verticalHeader().setDefaultSectionSize(2 * view.fontMetrics().lineSpacing() + 4)
    view.setToolTip(tooltip(table.columns[1].label))
    view.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    view.setColumnWidth(1, view.horizontalHeader().sectionSizeHint(1))
    view.setColumnWidth(2, 24)
    return view
