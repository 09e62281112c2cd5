"""A ``Chart`` laid out on a pyqtgraph plot. ``view.py`` adds the mouse."""

from __future__ import annotations

import html
from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter
from PySide6.QtWidgets import QGraphicsItem

from lregui import units
from lregui.elements.contract.displays import Chart
from lregui.gui import theme
from lregui.gui.charts import scales
from lregui.gui.charts.pens import FEW, Look
from lregui.gui.charts.scales import Span, plotted
from lregui.gui.charts.shading import Shade
from lregui.gui.charts.trace import Trace, heights, straightened
from lregui.gui.charts.words import Backdrop, Heading, Ruler, Stretch, shortened
from lregui.gui.widgets import discard, with_unit

_KEPT, _FRESH = QGraphicsItem.CacheMode.DeviceCoordinateCache, QGraphicsItem.CacheMode.NoCache
_CALM = 14
"""A curve that travels more heights of its chart than this is drawn thin, which is many times faster."""
_BAR = 12

_LEAST_SPAN = 0.01
"""A drift smaller than this share is not magnified to the full height, until one zooms in."""


class ChartCanvas(pg.PlotWidget):
    """``curves`` holds a pyqtgraph item for each series, and ``traces`` all its points as plotted.

    ``span`` and ``band`` are the parts of x and y on show, as plotted; None fits them to the curves.
    With ``paper``, the scale of a picture, it is light and made of vectors.
    """

    chart: Chart | None = None

    def __init__(self, chart: Chart | None = None, paper: float = 0.0) -> None:
        axes = {side: Ruler(side) for side in ("left", "bottom", "top", "right")}
        super().__init__(enableMenu=False, axisItems=axes)
        self.curves: list[Any] = []
        self.traces: list[Trace] = []
        self.looks: list[Look] = []
        self.span: Span | None = None
        self.band: Span | None = None
        self.extent: Span | None = None
        """The whole of x, if it is not that of the curves."""
        self.whole = self.ranges = (0.0, 1.0), (0.0, 1.0)
        self.area = QRectF(0, 0, 1, 1)
        """Where the curves are drawn, in the widget's pixels."""
        self.shade: Shade | None = None
        self.stale, self._paper = False, paper
        self._dressed = self._headed = self._framed = self._subject = self._sizes = self._outline = object()
        self._ticks: dict[str, object] = {}
        self._top = self._lines = 0
        self._grid: list[tuple[QLineF, str]] = []
        font, small = QFont(self.font()), QFont(self.font())
        font.setPointSizeF(max(font.pointSizeF() - 0.5, 7.5))
        small.setPointSizeF(max(small.pointSizeF() - 1.5, 7))
        self._metrics, plot = QFontMetricsF(font), self.plotItem
        self.heading, self.backdrop = Heading(plot, font, not paper), Backdrop(plot, small, not paper)
        self.axes = axes
        for axis in self.axes.values():
            axis.enableAutoSIPrefix(False)
            axis.setStyle(tickFont=font, tickLength=0, hideOverlappingLabels=False, tickTextOffset=3)
            axis.label.setFont(font)
            axis.setZValue(-150)
            axis.setCacheMode(_FRESH if paper else _KEPT)
        axes["top"].hide()
        axes["right"].hide()
        axes["right"].unlinkFromView()
        for holder in (plot, plot.vb, plot.vb.childGroup):  # Or each repaint would ask them to draw nothing.
            holder.setFlag(QGraphicsItem.GraphicsItemFlag.ItemHasNoContents)
        plot.hideButtons()
        plot.disableAutoRange()
        plot.setMouseEnabled(False, False)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.setMinimumSize(200, 130)
        self.setBackground(theme.colour("base", self.dark))
        if chart:
            self.set_chart(chart)

    @property
    def dark(self) -> bool:
        return theme.is_dark() and not self._paper

    @property
    def _scale(self) -> float:
        return self._paper or self.devicePixelRatioF()

    def sizeHint(self) -> QSize:
        return QSize(360, 220)

    def set_chart(self, chart: Chart, span: Span | None = None) -> None:
        """Show a chart. With no ``span``, the zoom is kept while its title and axes stay the same."""
        self.chart = chart = _in_suited_units(chart)
        subject = str(chart.title), [(str(a.label), a.quantity.unit(), a.log) for a in (chart.x, chart.y)]
        if subject != self._subject:
            self._subject, self.span, self.band = subject, None, None
            self.setAccessibleName(str(chart.title) or str(chart.y.label))
        self.span = span or self.span
        self.looks = [Look.of(series, i, self.dark) for i, series in enumerate(chart.series)]
        if (dress := (self.looks, self.dark, self._scale)) != self._dressed:
            self._dressed = dress
            self._dress()
        shared = {id(s.x): s.x for s in chart.series}
        xs = {key: plotted(x, chart.x) for key, x in shared.items()}
        self.traces = [Trace(xs[id(s.x)], plotted(s.y, chart.y)) for s in chart.series]
        if self.shade:
            self.shade.remove()
        self.shade = Shade(chart, self.plotItem) if chart.shading else None
        self.redraw()

    def set_stale(self, stale: bool) -> None:
        """Grey it, for its numbers are older than the last edit."""
        if stale != self.stale:
            self.stale = stale
            self.plotItem.setOpacity(0.35 if stale else 1.0)

    def pixel(self, x: Any, y: Any) -> tuple[Any, Any]:
        """Where plotted values lie in the widget."""
        ((left, right), (low, high)), area = self.ranges, self.area
        return area.left() + (x - left) * area.width() / (right - left), area.bottom() - (
            y - low
        ) * area.height() / (high - low)

    def value(self, pixel: QPointF) -> tuple[float, float]:
        ((left, right), (low, high)), area = self.ranges, self.area
        x, y = (pixel.x() - area.left()) / area.width(), (area.bottom() - pixel.y()) / area.height()
        return left + x * (right - left), low + y * (high - low)

    @property
    def follows_x(self) -> bool:
        """Whether its lines are functions of x, so that y can follow a zoom along x."""
        lines = [t for t, look in zip(self.traces, self.looks, strict=True) if not look.dotted]
        return bool(self.chart and not self.chart.equal_scale and lines and all(t.rising for t in lines))

    def _dress(self) -> None:
        plot, muted = self.plotItem, theme.colour("muted", self.dark)
        self.setBackground(theme.colour("base", self.dark))
        self.heading.dark = self.backdrop.dark = self.dark
        for side, axis in self.axes.items():
            axis.setPen(theme.colour("border", self.dark) if side in ("left", "bottom") else None)
            axis.setTextPen(theme.colour("text", self.dark) if side == "top" else muted)
        for curve in self.curves:
            plot.removeItem(curve)
        self.curves = [look.item(self._scale, bool(self._paper)) for look in self.looks]
        self._thin, self._kept = [False] * len(self.curves), [False] * len(self.curves)
        for curve, look in zip(self.curves, self.looks, strict=True):
            curve.setZValue(3 if look.style == "marker" else 2 if look.dotted else 0 if look.faint else 1)
            plot.addItem(curve, ignoreBounds=True)

    def redraw(self) -> None:
        """Fit the axes to the part on show, and hand the curves the points that can be seen."""
        chart = self.chart
        if chart is None:
            return
        shade, traces = self.shade, self.traces
        across = scales.padded([self.extent] if self.extent else [t.across for t in traces], 0.02)
        upright = scales.rounded_out(*scales.padded([t.upright for t in traces], 0.04, _LEAST_SPAN))
        if shade:
            across, upright = tuple(shade.across), tuple(shade.upright)  # type: ignore[assignment]
        self.whole = across, upright
        if self.span:
            rim = 0.02 * (self.span[1] - self.span[0])
            across = self.span[0] - rim, self.span[1] + rim
        columns = 2 * self.width() if self._paper else max(self.width() // 2, 200)
        drawn = [trace.visible(*across, columns) for trace in traces]
        if self.band:
            upright = self.band
        elif self.span and self.follows_x:
            seen = zip(drawn, traces, self.looks, strict=True)
            spans = [heights(*xy, *across) for xy, t, look in seen if t.rising and look.style != "limit"]
            upright = scales.rounded_out(*scales.padded(spans, 0.04)) if any(spans) else upright
        self._frame(chart, across, upright)
        if chart.equal_scale:
            self._frame(chart, *self._to_one_scale(chart, across, upright))
        for place, (x, y) in enumerate(drawn):
            self._draw_curve(place, x, y)
        self._name_stretches(chart)

    def _to_one_scale(self, chart: Chart, across: Span, upright: Span) -> tuple[Span, Span]:
        sides = [(across, self.area.width(), chart.x), (upright, self.area.height(), chart.y)]
        units = [axis.quantity.to_display(1.0) for _span, _pixels, axis in sides]
        size = max(
            (span[1] - span[0]) / pixels / unit for (span, pixels, _a), unit in zip(sides, units, strict=True)
        )
        halves = [size * pixels * unit / 2 for (_span, pixels, _a), unit in zip(sides, units, strict=True)]
        x, y = sum(across) / 2, sum(upright) / 2
        return (x - halves[0], x + halves[0]), (y - halves[1], y + halves[1])

    def _draw_curve(self, place: int, x: Any, y: Any) -> None:
        curve, look, height = self.curves[place], self.looks[place], self.ranges[1][1] - self.ranges[1][0]
        many, thin = len(x) > FEW, False
        if look.dotted:
            finite = np.isfinite(x) & np.isfinite(y)
            curve.setData(x[finite], y[finite])
        else:
            thin = many and bool(np.nansum(np.abs(np.diff(y))) > _CALM * height)
            if many and not thin and self.traces[place].rising and (x[1:] > x[:-1]).all():
                x, y = straightened(x, y, height / (8 * self.height()))
            if thin != self._thin[place]:
                self._thin[place] = thin
                curve.setPen(look.pen(self._scale, thin))
            solid = not look.faint and not look.look and look.style in ("line", "wide")
            curve.opts["antialias"] = not thin
            (left, right), (low, high) = self.ranges
            curve.show_points(x, y, QRectF(left, low, right - left, high - low), solid and not self._paper)
        kept = many and not (self._paper or self.band or (self.span and look.dotted))
        if kept or self._kept[place]:
            self._kept[place] = kept
            curve.setCacheMode(_KEPT if kept else _FRESH)

    def _head(self, chart: Chart) -> None:
        named = zip(chart.series, self.looks, strict=True) if len(chart.series) > 1 or chart.shading else ()
        entries = list({str(s.label): look for s, look in reversed(list(named)) if str(s.label)}.items())
        order = [str(series.label) for series in chart.series]
        entries.sort(key=lambda entry: order.index(entry[0]))
        title, label = str(chart.title), with_unit(chart.y.label, chart.y.quantity)
        if title.casefold() == str(chart.y.label).casefold():
            title = ""
        rows = 99 if self._paper else max(int(0.36 * self.height() / (self.heading.line + 2)), 2)
        if (heading := (title, label, entries, self.width(), rows, self.dark)) != self._headed:
            self._headed = heading
            self._top = self.heading.arrange(*heading[:5])

    def _frame(self, chart: Chart, across: Span, upright: Span) -> None:
        self._head(chart)
        x_label = with_unit(chart.x.label, chart.x.quantity)
        bar = self.shade and (self.shade.levels, self.shade.axis)
        frame = (
            across,
            upright,
            chart.x,
            chart.y,
            chart.places,
            chart.stretches,
            bar,
            x_label,
            self._headed,
            self.size(),
        )
        if frame == self._framed and not bar:
            return
        self._framed, self.ranges = frame, (across, upright)
        line, width, plot = self.heading.line, self._metrics.horizontalAdvance, self.plotItem
        most = min(max(int((self.height() - self._top - 3 * line) / (1.6 * line)), 2), 10)
        ticks = {"left": scales.ticks(chart.y, *upright, most), "right": []}
        if self.shade:
            ticks["right"] = scales.ticks(self.shade.axis, *self.shade.levels, most)
            self.axes["right"].setRange(*self.shade.levels)
        left, right = (
            min(max([width("0000"), *(width(t) for _y, t in ticks[side])]) + 8, self.width() / 3)
            for side in ("left", "right")
        )
        right = right + _BAR + 6 if self.shade else 0
        pixels = max(self.width() - left - right - 16, 10) / (across[1] - across[0])
        numbers = scales.ticks(chart.x, *across, max(int(self.width() / 60), 2))
        ticks["bottom"] = scales.apart(numbers, pixels, width)
        ticks["top"] = scales.apart(scales.named(chart.places, chart.x, *across), pixels, width, join=True)
        names = [((b - a) * pixels, name) for a, b, name, _place in self._stretches_within(chart, whole=True)]
        self._lines = self.backdrop.lines_for(names) if not numbers else 0
        below = (line + 4 if numbers else 4) + self._lines * self.backdrop.line + (line + 2 if x_label else 0)
        for side, axis in self.axes.items():
            if ticks[side] != self._ticks.get(side):
                axis.setTicks([ticks[side]])
        self._ticks = dict(ticks)
        self._size_axes(x_label, left, right, line + 2 if chart.places else 0, below)
        plot.vb.setRange(xRange=across, yRange=upright, padding=0)
        area = self.area
        self._grid = [
            (QLineF(area.left(), y, area.right(), y), "grid")
            for y in (self.pixel(0, y)[1] for y, _text in ticks["left"])
        ]
        for side, role in (("bottom", "grid"), ("top", "border")):
            places = (self.pixel(x, 0)[0] for x, _text in ticks[side])
            self._grid += ((QLineF(x, area.top(), x, area.bottom()), role) for x in places)
        if self.shade:
            self.shade.bar.setRect(QRectF(self.area.right() + 6, self.area.top(), _BAR, self.area.height()))

    def _size_axes(self, x_label: str, left: float, right: float, above: float, below: float) -> None:
        sizes = x_label, round(left), round(right), above, below, self._top, self.size(), self.dark
        if sizes == self._sizes:
            return
        self._sizes, axes, plot = sizes, self.axes, self.plotItem
        cut = shortened(x_label, self._metrics, self.width() - left - 20)
        axes["bottom"].setLabel(html.escape(cut), color=theme.colour("muted", self.dark).name())
        axes["top"].setVisible(bool(above))
        axes["right"].setVisible(bool(right))
        axes["right"].setStyle(tickTextOffset=_BAR + 9)
        axes["left"].setWidth(round(left))
        axes["right"].setWidth(round(right))
        axes["top"].setHeight(above)
        axes["bottom"].setHeight(below)
        plot.layout.setContentsMargins(2, self._top + (0 if above else 4), 14, 3)
        plot.setGeometry(0, 0, self.width(), self.height())
        plot.layout.activate()
        self.area = plot.vb.geometry()
        self.area.setSize(self.area.size().expandedTo(QSize(1, 1)))

    def _stretches_within(self, chart: Chart, whole: bool = False) -> list[tuple[float, float, str, int]]:
        """Those on show, cut to the axis or ``whole``, each with its place in the chart's list."""
        (low, high), shown = self.ranges[0], chart.x.quantity.to_display
        found = ((shown(a), shown(b), name, i) for i, (a, b, name) in enumerate(chart.stretches))
        return [
            (a, b, name, i) if whole else (max(a, low), min(b, high), name, i)
            for a, b, name, i in found
            if b > low and a < high
        ]

    def _name_stretches(self, chart: Chart) -> None:
        """An upright name stands clear of the curves, if there is room."""
        step = (self.ranges[1][1] - self.ranges[1][0]) / 8  # A smaller move of a curve shifts no name.
        outline = self._framed, [(t.y // step).tobytes() for t in self.traces if chart.stretches]
        if outline == self._outline:
            return
        self._outline = outline
        found, shown, area = self._stretches_within(chart), [], self.area
        # Just inside its ends, for a curve may make a step there.
        edges = [a + (b - a) * share for a, b, _name, _place in found for share in (1e-6, 1 - 1e-6)]
        traces = [t for t in self.traces if t.rising and len(t.x)] if found and not self._lines else []
        levels = [(area.bottom() - self.pixel(0, np.interp(edges, t.x, t.y))[1]).tolist() for t in traces]
        (low, high), width = self.ranges[0], self.backdrop.metrics.horizontalAdvance
        scale, left = area.width() / (high - low), area.left()
        for i, (a, b, name, place) in enumerate(found):
            a, b = left + (a - low) * scale, left + (b - low) * scale
            ends = [(level[2 * i], level[2 * i + 1]) for level in levels]
            if self._lines and b - a < max(map(width, name.split()), default=0):
                name = ""  # Its stretch is partly out of sight.
            stand = self.backdrop.stand(name, ends, b - a, area.height())
            shown.append(Stretch(a, b, name, place % 2 == 1, *stand))
        self.backdrop.show_all(area, self._grid, shown, self._lines)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self.redraw()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.chart:
            self.set_chart(self.chart)
        super().changeEvent(event)

    def close(self) -> None:
        self.chart = None  # pyqtgraph takes the plot apart, but events may still come.
        super().close()


def _in_suited_units(chart: Chart) -> Chart:
    """Small flows are in g/s, as they are in fields and tables."""
    for side in "xy":
        if (axis := getattr(chart, side)).quantity is units.MASS_FLOW and not chart.shading:
            sizes = (np.nanmax(np.abs(getattr(series, side)), initial=0.0) for series in chart.series)
            changes: Any = {side: axis._replace(quantity=units.suited(axis.quantity, map(float, sizes)))}
            chart = replace(chart, **changes)
    return chart


def print_chart(
    painter: QPainter, size: QSize, chart: Chart, span: Span | None = None, band: Span | None = None
) -> None:
    """Paint a chart at any size and in the light theme, as a page needs."""
    canvas, area = ChartCanvas(paper=painter.transform().m11()), QRectF(0, 0, size.width(), size.height())
    canvas.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    canvas.resize(size)
    canvas.show()
    canvas.set_chart(chart, span)
    canvas.band = band
    canvas.redraw()
    painter.fillRect(area, theme.colour("base", False))
    canvas.scene().prepareForPaint()
    canvas.scene().render(painter, area, area)
    discard(canvas)
