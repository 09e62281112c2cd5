"""The one widget that shows a ``displays.Chart``: zoom, readout, legend and export are alike everywhere."""

from __future__ import annotations

import math
from itertools import zip_longest
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPen, QWheelEvent
from PySide6.QtWidgets import QFrame, QMenu, QToolTip

from lregui import units
from lregui.elements.contract.displays import Axis, Chart
from lregui.gui import theme
from lregui.gui.charts.canvas import ChartCanvas, print_chart
from lregui.gui.charts.picture import add_picture_actions
from lregui.gui.charts.scales import Span, in_si, within
from lregui.gui.widgets import Label, copy_cells, tooltip, with_unit
from lregui.i18n import _

Button, Modifier = Qt.MouseButton, Qt.KeyboardModifier
PICTURE = QSize(900, 520)
_NOTCH = 0.75
_DRAG = 4
_MOST_READ = 12


class ChartView(ChartCanvas):
    """The wheel zooms, with Ctrl only upright. A drag pans, a double click fits, the pointer reads.

    A subclass may give a click a meaning in ``pick``, and read out more in ``read``.
    """

    span_changed = Signal(object)
    """The user has zoomed or panned along x. Connect it to other charts' ``show_span`` to link them."""

    def __init__(self, chart: Chart | None = None) -> None:
        self.rings: list[tuple[float, float]] = []
        """Plotted points that are marked, apart from those under the pointer."""
        self.rule: float | None = None
        """A plotted x that is marked with a line."""
        self._pointed: list[tuple[float, float]] = []
        self._pressed: QPointF | None = None
        self._grasp: tuple[tuple[Span, Span], Span | None] | None = None
        self._dragged = self._passing = False
        super().__init__()
        self.readout = Label(role="text")
        self.readout.setParent(self)
        self.readout.setFont(self.heading.font())
        self.readout.setFrameShape(QFrame.Shape.StyledPanel)
        self.readout.setMargin(4)
        self.readout.setAutoFillBackground(True)
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.readout.hide()
        if chart:
            self.set_chart(chart)

    def redraw(self) -> None:
        super().redraw()
        if self.chart:
            self._show_readout([], [])

    # Zooming

    def show_span(self, span: Span | None) -> None:
        """Show this part of x, kept within the whole; None shows all."""
        self.span = within(span, self._ends(0))
        self.redraw()

    def show_everything(self) -> None:
        self._move_to(None, None)

    def zoom(self, factor: float, about: tuple[float, float] | None = None, upright: bool = False) -> None:
        """Show ``factor`` times as much, about a plotted point or else the middle."""
        locked = bool(self.chart and self.chart.equal_scale)
        (left, right), (low, high) = (
            self.span or self._ends(0),
            (self.band or self.whole[1]) if locked else self.ranges[1],
        )
        x, y = about or ((left + right) / 2, (low + high) / 2)
        span = x + (left - x) * factor, x + (right - x) * factor
        band = y + (low - y) * factor, y + (high - y) * factor
        upright = upright and not locked
        self._move_to(self.span if upright else span, band if upright or not self.follows_x else self.band)

    def _ends(self, axis: int) -> Span:
        if axis:
            return self.whole[1]
        low, high = self.whole[0]
        rim = 0 if self.shade else (high - low) * 0.02 / 1.04
        return self.extent or (low + rim, high - rim)

    def _move_to(self, span: Span | None, band: Span | None) -> None:
        self.band = within(band, self._ends(1))
        self.show_span(span)
        self.span_changed.emit(self.span)

    # Reading

    def read(self, pixel: QPointF) -> tuple[list[str], list[tuple[float, float]]]:
        """The lines of the readout at a place, and the plotted points that they tell of."""
        chart, (x, _y) = self.chart, self.value(pixel)
        assert chart
        near = []
        for place, trace in enumerate(self.traces):
            if len(trace.x):
                at = (
                    np.array([trace.nearest(x)])
                    if trace.rising and self.follows_x
                    else np.arange(len(trace.x))
                )
                xs, ys = self.pixel(trace.x[at], trace.y[at])
                far = np.nan_to_num(
                    np.hypot(xs - pixel.x(), (ys - pixel.y()) * (0.2 if self.follows_x else 1)), nan=np.inf
                )
                near.append((float(far.min()), place, int(at[far.argmin()])))
        if not near or math.isinf(min(near)[0]):
            return [], []
        _far, first, index = min(near)
        x = float(self.traces[first].x[index])
        found = [(first, float(self.traces[first].y[index]))]
        if self.follows_x:
            found = []
            for _far, place, index in near:
                trace = self.traces[place]
                if trace.x[index] == x:
                    found.append((place, float(trace.y[index])))
                elif not self.looks[place].dotted and trace.x[0] <= x <= trace.x[-1]:
                    i = int(np.searchsorted(trace.x, x))
                    found.append((place, float(np.interp(x, trace.x[i - 1 : i + 1], trace.y[i - 1 : i + 1]))))
        found = [(place, y) for place, y in found if math.isfinite(y)][:_MOST_READ]
        lines = [_reading(chart.x.label, x, chart.x)]
        lines += (_reading(self.name_of(place), y, chart.y) for place, y in found)
        return list(dict.fromkeys(filter(None, lines))), [(x, y) for _place, y in found]

    def name_of(self, place: int) -> str:
        """A series' name in the readout."""
        assert self.chart
        return str(self.chart.series[place].label) or str(self.chart.y.label)

    def pick(self, pixel: QPointF) -> None:
        """The plot was clicked here."""

    def mark(self, rings: list[tuple[float, float]], rule: float | None = None) -> None:
        if (rings, rule) != (self.rings, self.rule):
            self.rings, self.rule = rings, rule
            self.viewport().update(self.area.toAlignedRect().adjusted(-8, -8, 8, 8))

    def _point_at(self, pixel: QPointF | None) -> None:
        inside = (
            pixel is not None
            and self.chart
            and not self.stale
            and self.area.adjusted(-6, -6, 6, 6).contains(pixel)
        )
        self._show_readout(*(self.read(pixel) if inside and pixel is not None else ([], [])), pixel)

    def _show_readout(
        self, lines: list[str], points: list[tuple[float, float]], at: QPointF | None = None
    ) -> None:
        if points != self._pointed:
            self._pointed = points
            self.viewport().update()
        box = self.readout
        box.setVisible(bool(lines))
        if lines and at is not None:
            box.setWordWrap(max(map(box.fontMetrics().horizontalAdvance, lines)) > self.width() - 30)
            box.setText("\n".join(lines))
            width = self.width() - 16 if box.wordWrap() else box.sizeHint().width()
            box.resize(width, box.heightForWidth(width) if box.wordWrap() else box.sizeHint().height())
            x = at.x() + 16 if at.x() + 20 + width < self.width() else max(at.x() - 16 - width, 2)
            y = (
                at.y() + 14
                if at.y() + 16 + box.height() < self.height()
                else max(at.y() - 14 - box.height(), 0)
            )
            box.move(round(x), round(y))

    def drawForeground(self, painter: QPainter, rect: Any) -> None:
        if self.stale or not (self.rings or self._pointed or self.rule is not None):
            return
        area = self.area
        if self.rule is not None and area.left() <= (x := self.pixel(self.rule, 0)[0]) <= area.right():
            painter.setPen(theme.colour("accent"))
            painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(theme.colour("text"), 1.2))
        for ring in (*self.rings, *self._pointed):
            if area.adjusted(-1, -1, 1, 1).contains(centre := QPointF(*self.pixel(*ring))):
                painter.drawEllipse(centre, 4.5, 4.5)

    # The mouse and the keys

    def mousePressEvent(self, event: QMouseEvent) -> None:
        hover = self.scene().lastHoverEvent
        self._passing = bool(hover and hover.dragItems())  # An added line or region wants the drag.
        if self._passing:
            super().mousePressEvent(event)
        elif event.button() in (Button.LeftButton, Button.MiddleButton):
            self._pressed, self._grasp, self._dragged = event.position(), (self.ranges, self.span), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None and self._grasp and event.buttons():
            moved = event.position() - self._pressed
            self._dragged = self._dragged or moved.manhattanLength() > _DRAG
            if self._dragged:
                (across, upright), span = self._grasp
                x = -moved.x() * (across[1] - across[0]) / self.area.width()
                y = moved.y() * (upright[1] - upright[0]) / self.area.height()
                self._move_to(
                    span and (span[0] + x, span[1] + x), self.band and (upright[0] + y, upright[1] + y)
                )
            return
        if len(self.plotItem.items) > len(self.curves):
            super().mouseMoveEvent(event)
        self._point_at(None if event.buttons() else event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        if self._passing:
            super().mouseReleaseEvent(event)
        elif (
            pressed is not None
            and not self._dragged
            and event.button() == Button.LeftButton
            and not self.stale
        ):
            self.pick(event.position())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.show_everything()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta().y()
        event.setAccepted(bool(turn and self.chart and self.area.contains(event.position())))
        if event.isAccepted():
            self.zoom(
                _NOTCH ** (turn / 120),
                self.value(event.position()),
                bool(event.modifiers() & Modifier.ControlModifier),
            )

    def leaveEvent(self, event: QEvent) -> None:
        self._point_at(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self.zoom(2.0 if event.key() == Qt.Key.Key_Minus else 0.5)
        elif event.key() == Qt.Key.Key_0:
            self.show_everything()
        else:
            event.ignore()

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return bool(super().viewportEvent(event))
        if self.chart and event.pos().y() < self.area.top():
            hint = _("The wheel zooms, with Ctrl only upright. A drag pans. A double click shows everything.")
            QToolTip.showText(event.globalPos(), tooltip(*self.heading.whole or [hint]), self)
        return True

    # Export

    def draw(self, painter: QPainter) -> None:
        """What is on show, as a picture of the size ``PICTURE``."""
        assert self.chart
        print_chart(painter, PICTURE, self.chart, self.span, self.band)

    def copy_numbers(self) -> None:
        """Two columns for each series, in the display units."""
        assert self.chart
        axes, columns = (self.chart.x, self.chart.y), list[list[Any]]()
        for place, series in enumerate(self.chart.series):
            for axis, name, values in zip(
                axes, (axes[0].label, self.name_of(place)), (series.x, series.y), strict=True
            ):
                shown = axis.quantity.to_display(np.asarray(values, dtype=float))
                columns.append([with_unit(name, axis.quantity), *shown.tolist()])
        copy_cells(zip_longest(*columns))

    def fill_menu(self, menu: QMenu) -> None:
        menu.addAction(_("Show everything"), self.show_everything)
        if self.chart and not self.stale:
            menu.addSeparator()
            menu.addAction(_("Copy the numbers"), self.copy_numbers)
            add_picture_actions(menu, self, PICTURE, self.draw)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fill_menu(menu)
        menu.popup(event.globalPos())


def _reading(name: object, value: float, axis: Axis) -> str:
    value = in_si(value, axis)
    if axis.ticks is not None:
        return next((word for x, word in axis.ticks if abs(x - value) < 1e-9), "")
    text = units.format_value(value, axis.quantity, 5)
    return f"{name}: {text}" if str(name) else text
