"""How a series looks."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any, NamedTuple

import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from lregui.elements.contract.displays import Series
from lregui.gui import theme

FEW = 60
"""A curve of more points is straightened, and kept as a picture while a cursor moves over it."""
_SMOOTH = QPainter.RenderHint.Antialiasing
_DASHES = ((4, 2.5), (1, 2), (6, 2, 1, 2), (9, 3), (5, 2, 1, 2, 1, 2))
_SYMBOLS = ("o", "s", "d", "t1", "x")


class Curve(pg.PlotCurveItem):
    """It is told its bounds, those of the view: pyqtgraph's search for them costs more than the drawing."""

    bounds = QRectF()
    _few = False

    def show_points(self, x: Any, y: Any, bounds: QRectF, apart: bool) -> None:
        """With ``apart`` its segments are stroked separately: much faster, but it would break up dashes."""
        if bounds != self.bounds:
            self.prepareGeometryChange()
            self.bounds = bounds
        self._few = apart and len(x) <= FEW
        if self._few:
            self.xData, self.yData = x, y
            self.update()
        else:
            self.opts["segmentedLineMode"] = "on" if apart else "off"
            self.setData(x, y)

    def paint(self, painter: QPainter, *rest: Any) -> None:
        """Qt strokes a segment three times faster where both axes have one scale, as those of pixels do."""
        if not self._few:
            super().paint(painter, *rest)
            return
        to = painter.transform()
        across, up, left, top = to.m11(), to.m22(), to.dx(), to.dy()
        xs, ys = self.xData.tolist(), self.yData.tolist()
        ends = pairwise([(left + x * across, top + y * up) for x, y in zip(xs, ys, strict=True)])
        if strokes := [QLineF(x, y, u, v) for (x, y), (u, v) in ends if math.isfinite(x + y + u + v)]:
            painter.resetTransform()
            painter.setRenderHint(_SMOOTH)
            painter.setPen(self.opts["pen"])
            painter.drawLines(strokes)
            painter.setTransform(to)

    def boundingRect(self) -> QRectF:
        return self.bounds

    def informViewBoundsChanged(self) -> None:
        """The chart sets the ranges itself."""


class Look(NamedTuple):
    style: str
    colour: int | str
    look: int = 0
    faint: bool = False
    dark: bool | None = None

    @classmethod
    def of(cls, series: Series, place: int, dark: bool) -> Look:
        return cls(
            series.style, place if series.colour is None else series.colour, series.look, series.faint, dark
        )

    @property
    def dotted(self) -> bool:
        """Whether it is drawn as symbols."""
        return self.style in ("points", "marker")

    def ink(self) -> QColor:
        pick: Any = theme.colour if isinstance(self.colour, str) else theme.series_colour
        colour: QColor = pick(self.colour, self.dark)
        colour.setAlpha(95 if self.faint else 255)
        return colour

    def pen(self, scale: float = 1.0, thin: bool = False) -> QPen:
        """Its width is in the device's pixels, of which ``scale`` make one of the layout's."""
        ink, width = self.ink(), 1.0 if thin else 1.8 * scale
        if self.style == "wide" and not self.faint:
            ink, width = theme.blend(ink, theme.colour("base", self.dark), 0.3), 2.3 * width
        pen = QPen(ink, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap)
        pen.setCosmetic(True)
        if dash := self.look or self.style in ("dashed", "limit"):
            pen.setDashPattern([step * 2 * scale / width for step in _DASHES[(dash - 1) % len(_DASHES)]])
        return pen

    def _symbol(self) -> tuple[str, int, QPen, QBrush]:
        size = 11 if self.style == "marker" else 9 if self.look > 1 else 7
        return (
            _SYMBOLS[self.look % len(_SYMBOLS)],
            size,
            pg.mkPen(theme.colour("base", self.dark)),
            QBrush(self.ink()),
        )

    def item(self, scale: float, vectors: bool) -> Any:
        if self.dotted:
            symbol, size, pen, brush = self._symbol()
            pixels = size * scale if vectors else size  # On a page, symbols ignore the painter's scale.
            return pg.ScatterPlotItem(
                symbol=symbol, size=pixels, pen=pen, brush=brush, antialias=True, useCache=not vectors
            )
        curve = Curve(pen=self.pen(scale), antialias=True, connect="finite")
        if self.style == "filled":
            fill = self.ink()
            fill.setAlpha(70)
            curve.setFillLevel(0)
            curve.setBrush(fill)
        return curve

    def draw_sample(self, painter: QPainter, area: QRectF) -> None:
        """A stretch of the line, or the symbol, for a legend."""
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.dotted:
            painter.translate(area.center())
            symbol, size, pen, brush = self._symbol()
            pen.setCosmetic(False)  # Else an SVG takes it for a curve, and clips it to the plot.
            pen.setWidthF(1 / size)
            drawSymbol(painter, symbol, size, pen, brush)
        else:
            pen, y = self.pen(), area.center().y()
            pen.setCosmetic(False)
            painter.setPen(pen)
            painter.drawLine(QLineF(area.left(), y, area.right(), y))
        painter.restore()
