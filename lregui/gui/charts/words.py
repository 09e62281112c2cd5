"""The words around a chart's curves: its heading with the legend, and what lies behind them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter
from PySide6.QtWidgets import QGraphicsItem, QGraphicsWidget

from lregui.gui import theme
from lregui.gui.charts.pens import Look
from lregui.gui.charts.scales import Span
from lregui.i18n import _

Entry = tuple[str, Look]
_SAMPLE, _GAP, _RIM = 20, 12, 8
_MIDDLE = Qt.AlignmentFlag.AlignVCenter
_CENTRED = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop | Qt.TextFlag.TextWordWrap
_MOST_LINES = 3
_OVERHANG = 15


class _Words(QGraphicsWidget):
    """Text costs more than curves do, so on a screen it is painted once and kept."""

    def __init__(self, parent: QGraphicsItem, font: QFont, kept: bool) -> None:
        super().__init__(parent)
        self.setFont(font)
        self.metrics = QFontMetricsF(font)
        self.line = round(self.metrics.height())
        self.dark = False
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        if kept:
            self.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)


class Ruler(pg.AxisItem):
    """An axis that keeps its bounds, for a repaint asks for them several times."""

    _bounds: QRectF | None = None

    def boundingRect(self) -> QRectF:
        if self._bounds is None:
            x, y = (0, _OVERHANG) if self.orientation in ("left", "right") else (_OVERHANG, 0)
            self._bounds = self.rect().adjusted(-x, -y, x, y)
        return self._bounds

    def resizeEvent(self, event: Any = None) -> None:
        self._bounds = None
        super().resizeEvent(event)


class Heading(_Words):
    """The title, the vertical axis' label and the legend flow in rows above the plot, so they cover no curve.

    Entries are whole. Those for which there is no row are counted, and the tooltip has them all.
    """

    def __init__(self, parent: QGraphicsItem, font: QFont, kept: bool) -> None:
        super().__init__(parent, font, kept)
        self.bold = QFont(font)
        self.bold.setBold(True)
        self.placed: list[tuple[QRectF, str, Look | str]] = []
        """Each text with its place, and its look or else its role."""
        self.whole: list[str] = []
        """Every text, if some are cut or left out."""

    def arrange(self, title: str, label: str, entries: Sequence[Entry], width: float, rows: int) -> int:
        """Returns the height taken, which is at most ``rows`` rows."""
        step, room, right = self.line + 2, width - 2 * _RIM, Qt.TextElideMode.ElideRight
        self.placed, x, row = [], 0.0, 0
        bold, lost = QFontMetricsF(self.bold), False

        def put(text: str, what: Look | str, size: float) -> None:
            nonlocal x, row
            if x and x + size > room + 1:
                x, row = 0.0, row + 1
            self.placed.append((QRectF(_RIM + x, 3 + row * step, size, step), text, what))
            x += size + _GAP

        for text, role in ((title, "title"), (label, "muted" if title else "title")):
            metrics = bold if role == "title" else self.metrics
            for part in _wrapped(text, metrics, room):
                put(part, role, metrics.horizontalAdvance(part) + 1)
        rows = max(rows, row + 2)
        legend = (
            sum(_SAMPLE + 5 + self.metrics.horizontalAdvance(text) + _GAP for text, _look in entries) - _GAP
        )
        if x and room - x < legend <= room:  # Kept together, it reads better.
            x, row = 0.0, row + 1
        for number, (text, look) in enumerate(entries):
            cut = self.metrics.elidedText(text, right, room - _SAMPLE - 5)
            size, lost = _SAMPLE + 5 + self.metrics.horizontalAdvance(cut), lost or cut != text
            more = _("{count} more").format(count=len(entries) - number)
            spare = 0 if number == len(entries) - 1 else self.metrics.horizontalAdvance(more) + _GAP
            wraps = x > 0 and x + size > room + 1
            if row + wraps >= rows or (
                row + wraps == rows - 1 and (0 if wraps else x) + size + spare > room + 1
            ):
                put(more, "muted", self.metrics.horizontalAdvance(more) + 1)
                lost = True
                break
            put(cut, look, size)
        if entries and not row:  # On one row the legend keeps to the right.
            for rect, _text, what in self.placed:
                rect.translate(room - x + _GAP if isinstance(what, Look) else 0, 0)
        self.whole = [text for text, _look in entries] if lost else []
        height = 5 + (row + 1) * step if self.placed else 6
        self.setGeometry(0, 0, width, height)
        self.update()
        return height

    def paint(self, painter: QPainter, *_rest: Any) -> None:  # type: ignore[override]
        painter.fillRect(self.rect(), theme.colour("base", self.dark))
        for rect, text, what in self.placed:
            painter.setFont(self.bold if what == "title" else self.font())
            painter.setPen(theme.colour("muted" if what == "muted" else "text", self.dark))
            if isinstance(what, Look):
                what.draw_sample(painter, QRectF(rect.left(), rect.top(), _SAMPLE, rect.height()))
                rect = rect.adjusted(_SAMPLE + 4, 0, 4, 0)
            painter.drawText(rect, _MIDDLE | Qt.TextFlag.TextDontClip, text)


def shortened(text: str, metrics: QFontMetricsF, room: float) -> str:
    """Cut at its end to fit, but for the unit after the last comma."""
    name, comma, unit = text.rpartition(", ")
    name, unit = (name, comma + unit) if comma and len(unit) < 16 else (text, "")
    return (
        metrics.elidedText(name, Qt.TextElideMode.ElideRight, room - metrics.horizontalAdvance(unit) + 1)
        + unit
    )


def _wrapped(text: str, metrics: QFontMetricsF, room: float) -> list[str]:
    """In two lines at most."""
    words = text.split()
    count = len(words)
    while count > 1 and metrics.horizontalAdvance(" ".join(words[:count])) > room:
        count -= 1
    return [shortened(" ".join(part), metrics, room) for part in (words[:count], words[count:]) if part]


class Stretch(NamedTuple):
    left: float
    right: float
    name: str
    tinted: bool
    rows: tuple[str, ...]
    """The name as it stands upright."""
    level: float
    """The height of its middle above the axis."""
    side: int
    """Whether it keeps to the left (−1), the middle or the right (1)."""


def _gaps(curves: Sequence[tuple[float, float]], start: float, end: float, top: float) -> list[Span]:
    """The heights that no curve reaches between two shares of a stretch's width."""
    gaps, foot = [], 0.0
    for low, high in sorted(sorted((a + (b - a) * start, a + (b - a) * end)) for a, b in curves):
        if low > foot:
            gaps.append((foot, min(low, top)))
        foot = max(foot, high)
    return [*gaps, (foot, top)]


class Backdrop(_Words):
    """The grid and the stretches. A name stands under the axis or, for want of room, upright in it."""

    def __init__(self, parent: QGraphicsItem, font: QFont, kept: bool) -> None:
        super().__init__(parent, font, kept)
        self.setZValue(-200)
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemStacksBehindParent)
        self.shown: list[Stretch] = []
        self._state: object = None
        self._area, self.lines = QRectF(), 0
        self._grid: list[tuple[QLineF, str]] = []

    def lines_for(self, names: Sequence[tuple[float, str]]) -> int:
        """How many lines these names take under the axis, each within its width; 0 if they do not fit."""
        most = 0
        for width, name in names:
            box = self.metrics.boundingRect(QRectF(0, 0, max(width - 3, 1), 1000), int(_CENTRED), name)
            if box.width() > width - 2 or box.height() > (_MOST_LINES + 0.5) * self.line:
                return 0
            most = max(most, round(box.height() / self.line))
        return most

    def stand(
        self, name: str, curves: Sequence[tuple[float, float]], width: float, height: float
    ) -> tuple[tuple[str, ...], float, int]:
        """A ``Stretch``'s rows, level and side. Each curve is its height at the stretch's two ends.

        The middle is tried first, then the sides, then two rows. Failing all, it overhangs the least.
        """
        tried = []
        size = self.metrics.horizontalAdvance(name) + 8
        low, high = (height - size) / 2, (height + size) / 2
        if low >= 0 and all((a < low and b < low) or (a > high and b > high) for a, b in curves):
            return (name,), height / 2, 0
        for rows in self._ways_to_write(name, width):
            size = max(map(self.metrics.horizontalAdvance, rows)) + 8
            share = min(len(rows) * self.line / max(width, 1), 1)
            for side in (0, 1, -1):
                start = (1 - share) * (side + 1) / 2
                low, high = max(_gaps(curves, start, start + share, height), key=lambda g: g[1] - g[0])
                level = 4 * round((low + high) / 8)  # In steps, or the least move would repaint it.
                if high - low >= size:
                    return rows, level, side
                tried.append((size - high + low, (rows, level, side)))
        return min(tried, key=lambda each: each[0])[1]

    def _ways_to_write(self, name: str, width: float) -> Iterator[tuple[str, ...]]:
        yield (name,)
        if len(words := name.split()) > 1 and width >= 2 * self.line:
            halves = ((" ".join(words[:i]), " ".join(words[i:])) for i in range(1, len(words)))
            yield min(halves, key=lambda pair: max(map(len, pair)))

    def show_all(
        self, area: QRectF, grid: list[tuple[QLineF, str]], shown: list[Stretch], lines: int
    ) -> None:
        """Each line of the grid comes with its colour's role."""
        if (state := (area, grid, shown, lines, self.dark)) != self._state:
            self._state, self._area, self._grid, self.shown, self.lines = state, area, grid, shown, lines
            self.setGeometry(0, 0, area.right() + 1, area.bottom() + lines * self.line + 6)
            self.update()

    def paint(self, painter: QPainter, *_rest: Any) -> None:  # type: ignore[override]
        area = self._area
        painter.fillRect(self.rect(), theme.colour("base", self.dark))
        for each in (each for each in self.shown if each.tinted):
            band = QRectF(each.left, area.top(), each.right - each.left, area.height())
            painter.fillRect(band, theme.colour("stripe", self.dark))
        for line, role in self._grid:
            painter.setPen(theme.colour(role, self.dark))
            painter.drawLine(line)
        painter.setFont(self.font())
        painter.setPen(theme.colour("muted", self.dark))
        for left, right, name, _tinted, rows, level, side in self.shown:
            if self.lines:
                painter.drawText(
                    QRectF(left + 1.5, area.bottom() + 3, right - left - 3, 200), int(_CENTRED), name
                )
            elif right - left > 0.8 * self.line:
                room, thick = area.height() - 8, len(rows) * self.line
                texts = [self.metrics.elidedText(row, Qt.TextElideMode.ElideRight, room) for row in rows]
                length = max(map(self.metrics.horizontalAdvance, texts))
                first = (left + right + side * max(right - left - thick, 0) - thick + self.line) / 2
                foot = 4 + max(min(level - 4 - length / 2, room - length), 0)
                painter.save()
                painter.translate(first + self.metrics.xHeight() / 2, area.bottom() - foot)
                painter.rotate(-90)
                for i, text in enumerate(texts):
                    painter.drawText(QPointF(0, i * self.line), text)
                painter.restore()
