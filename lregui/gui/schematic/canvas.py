"""Showing a ``Drawing``: painting, zoom and scrolling.

There are no scene items. Symbols and lines are the view's cached background and all that changes with a
result is its foreground, so a new result repaints only text.
"""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPoint, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QRegion, QResizeEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QFrame, QGraphicsScene, QGraphicsView

from lregui.drawing import painting
from lregui.drawing.colours import mix
from lregui.drawing.diagram import Key
from lregui.drawing.geometry import Box, union
from lregui.drawing.labels import lettering
from lregui.drawing.sheet import Dirty, Drawing
from lregui.gui.schematic import render
from lregui.gui.schematic.render import Ready, box_of, rect
from lregui.model.project import GRID, Point

LEAST_ZOOM, MOST_ZOOM, MOST_FITTED = 0.01, 8.0, 1.6
LEGIBLE, RECOGNISABLE = 0.35, 0.15
"""Below these scales texts, and then the details of symbols, are left out."""
_LEGIBLE_ENLARGED = 0.28
"""Texts that have been enlarged stay down to this scale."""
_COMFORTABLE = 0.7
"""The least scale to which a growing drawing is shrunk, to keep all of it in sight."""
_BLEED = 18
"""How far an arrow, a badge or a halo may reach beyond the box of its owner."""
_OVERHANG = 3
"""How far a letter may reach beyond its row."""
_BADGE = 12
_FAR = 1e6
"""Pixels. A sheet may reach further than Qt's integers do."""
_MOST_PATCHES = 60
_MOST_ENLARGED = 150
"""More labels than this would take too long to place anew at each step of the zoom."""
_LABELS_REACH = 30
"""About how far the labels stand out of a drawing."""


class Canvas(QGraphicsView):
    def __init__(self) -> None:
        super().__init__()
        self._scene = QGraphicsScene(self)
        self.setScene(self._scene)
        self.drawing = Drawing(render.present_theme())
        self.greyed = False
        self.fitted = True
        """While set, the drawing is fitted anew whenever the view changes size."""
        self._exposed, self._mapping = QRegion(), (1.0, 0.0, 0.0)
        self.loose_ends: dict[str, tuple[list[Point], list[Point]]] = {}
        """Of each part, its open ports and its false joints; kept until something moves."""
        self._parts: dict[str, Ready] = {}
        self._wires: dict[Key, tuple[object, Ready]] = {}
        self.setRenderHints(render.HINTS)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheBackground)
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.NoAnchor)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSceneRect(-1e6, -1e6, 2e6, 2e6)

    # Places

    @property
    def zoom(self) -> float:
        return self.transform().m11()

    def to_sheet(self, pixel: QPointF | QPoint) -> Point:
        point = self.viewportTransform().inverted()[0].map(QPointF(pixel))
        return point.x(), point.y()

    def to_pixel(self, point: Point) -> QPoint:
        return self.mapFromScene(*point)

    def visible_box(self) -> Box:
        return box_of(self.mapToScene(self.viewport().rect()).boundingRect())

    def covered(self) -> int:
        """How many rows of pixels at the top are hidden by something laid over the sheet."""
        return 0

    def fit(self) -> None:
        """Show the whole drawing."""
        if self.drawing.diagram.placed or self.drawing.labels.all:
            self._letter_for(self._zoom_to_hold(self.drawing.diagram.box.grown(_LABELS_REACH)))
            self._frame(self.drawing.box, MOST_FITTED)
        else:
            self.frame(Box(0, 0, 600, 300), 1.0)
        self.fitted = True

    def frame(self, box: Box, most: float) -> None:
        self._frame(box, most)
        self._letter_for(self.zoom)

    def _letter_for(self, zoom: float) -> None:
        """Texts shrink less than the drawing does, so that a whole engine can be read on a small screen."""
        labels = self.drawing.labels
        scale = lettering(zoom) if zoom >= _LEGIBLE_ENLARGED and len(labels.all) <= _MOST_ENLARGED else 1.0
        if scale != labels.scale and self.isVisible():
            labels.rescale(scale)
            self.viewport().update()

    def _zoom_to_hold(self, box: Box) -> float:
        room = self.viewport().size()
        across = (room.width() - 16) / max(box.width, 1)
        down = (room.height() - 12 - painting.LEGEND_HEIGHT - self.covered()) / max(box.height, 1)
        return min(across, down)

    def _frame(self, box: Box, most: float) -> None:
        self.setSceneRect(self.sceneRect().united(rect(box.grown(1e5))))
        scale = max(LEAST_ZOOM, min(self._zoom_to_hold(box), most))
        self.setTransform(QTransform.fromScale(scale, scale))
        self.centerOn(box.centre[0], box.centre[1] + (painting.LEGEND_HEIGHT - self.covered()) / 2 / scale)
        self.resetCachedContent()
        self.fitted = False

    def reveal_box(self, box: Box) -> None:
        if not self.visible_box().holds(box) or self.zoom < 0.5:
            self.frame(box.grown(40), self.zoom if self.zoom >= 0.5 else 1.0)

    def keep_in_sight(self, box: Box) -> None:
        """Scroll no more than it takes."""
        if not self.visible_box().holds(box._replace(bottom=box.bottom + 2 * painting.LEGEND_HEIGHT)):
            self.fitted = False
            self.ensureVisible(rect(box), 60, 60)

    def make_room_for(self, box: Box) -> None:
        """Show a new part: with the whole drawing while that stays easy to read, or else by scrolling."""
        sight, whole = self.visible_box(), self.drawing.box.grown(3 * GRID)
        factor = min(sight.width / whole.width, sight.height / whole.height)
        hidden = self.covered() - self.to_pixel(self.drawing.box[:2]).y()
        tucked = 0 < hidden < 2 * self.covered()  # Its top has just gone under the strip.
        if (tucked or not sight.holds(box)) and factor < 1 and self.zoom * factor >= _COMFORTABLE:
            self.frame(whole, self.zoom)
        elif tucked:
            self.pan(QPoint(0, hidden))
        self.keep_in_sight(box)

    def zoom_by(self, factor: float, about: QPoint | None = None) -> None:
        about = self.viewport().rect().center() if about is None else about
        held = self.to_sheet(about)
        scale = min(max(self.zoom * factor, LEAST_ZOOM), MOST_ZOOM)
        self.setTransform(QTransform.fromScale(scale, scale))
        self.pan(about - self.to_pixel(held))
        self._letter_for(scale)
        self.resetCachedContent()

    def pan(self, by: QPoint) -> None:
        self.fitted = False
        self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() - by.x())
        self.verticalScrollBar().setValue(self.verticalScrollBar().value() - by.y())

    def wheelEvent(self, event: QWheelEvent) -> None:
        """A wheel zooms about the pointer; a touchpad scrolls, and zooms with Ctrl."""
        control = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if event.phase() != Qt.ScrollPhase.NoScrollPhase and not control:
            self.pan(event.pixelDelta())
        elif event.angleDelta().y():
            self.zoom_by(1.2 ** (event.angleDelta().y() / 120), event.position().toPoint())
        else:
            self.pan(event.angleDelta() / 2)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.fitted:
            self.fit()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self.viewport().update()  # The legend does not scroll.

    # Repainting

    def start_afresh(self) -> None:
        self.drawing = Drawing(render.present_theme(), self.drawing.colour_by, self.drawing.labels.scale)
        self.loose_ends.clear()
        self._parts.clear()
        self._wires.clear()
        self.resetCachedContent()
        self.viewport().update()

    def repaint_dirty(self, dirty: Dirty) -> None:
        if dirty.drawing:
            self.loose_ends.clear()
        for box in (box.grown(_BLEED) for box in _patches(dirty.drawing)):
            for id in self.drawing.diagram.symbols.within(box):
                self._parts.pop(id, None)
            self.invalidateScene(rect(box), QGraphicsScene.SceneLayer.BackgroundLayer)
        self.repaint_boxes([*dirty.drawing, *dirty.writing])
        self.repaint_boxes(dirty.retyped, _OVERHANG)

    def repaint_boxes(self, boxes: Sequence[Box], bleed: float = _BLEED) -> None:
        if boxes:
            update, mapping = self.viewport().update, self._to_pixels()
            for box in _patches(boxes):
                update(_pixels(box, bleed, *mapping))

    def _to_pixels(self) -> tuple[float, float, float]:
        transform = self.viewportTransform()
        return transform.m11(), transform.dx(), transform.dy()

    def paintEvent(self, event: QPaintEvent) -> None:
        self._exposed, self._mapping = event.region(), self._to_pixels()
        super().paintEvent(event)

    def is_exposed(self, box: Box, bleed: float) -> bool:
        """While painting: whether any of it is to be painted. A new result changes a few scattered rows."""
        return self._exposed.intersects(_pixels(box, bleed, *self._mapping))

    def legend_area(self) -> QRect:
        height = int(painting.LEGEND_HEIGHT)
        return QRect(0, self.viewport().height() - height - 2, self.viewport().width(), height + 2)

    def drawBackground(self, painter: QPainter, area: QRectF | QRect) -> None:
        drawing, diagram = self.drawing, self.drawing.diagram
        painter.setRenderHints(render.HINTS)
        painter.fillRect(area, render.brush(drawing.theme.paper))
        box = box_of(QRectF(area)).grown(_BLEED)
        if self.zoom < RECOGNISABLE:
            self._draw_outline(painter, box)
            return
        self._draw_grid(painter, box)
        for key in sorted(diagram.lines.within(box), key=diagram.layer):
            state = diagram.wires[key], drawing.inks.get(key)
            if key not in self._wires or self._wires[key][0] != state:
                self._wires[key] = state, render.prepare(drawing.wire_figures(key))
            render.draw(painter, self._wires[key][1])
        for id in sorted(diagram.symbols.within(box)):
            if id not in self._parts:
                self._parts[id] = render.shared(drawing.part_figures(id))
            render.draw(painter, self._parts[id], *diagram.placed[id].position)

    def _draw_grid(self, painter: QPainter, box: Box) -> None:
        if self.zoom >= 0.6:
            step, theme = 5 * GRID, self.drawing.theme
            xs = range(int(box.left // step) * step, int(box.right), step)
            ys = range(int(box.top // step) * step, int(box.bottom), step)
            lines = [QLineF(x, box.top, x, box.bottom) for x in xs]
            painter.setPen(render.pen(mix(theme.paper, theme.ink, 0.045), 0.0))
            painter.drawLines(lines + [QLineF(box.left, y, box.right, y) for y in ys])

    def _draw_outline(self, painter: QPainter, box: Box) -> None:
        drawing, diagram = self.drawing, self.drawing.diagram
        painter.setBrush(render.brush(None))
        for key in diagram.lines.within(box):
            painter.setPen(render.pen(drawing.inks.get(key, (drawing.theme.faint,))[0], 0.0))
            painter.drawPolyline([QPointF(*point) for point in diagram.wires[key].points])
        fill = render.brush(drawing.theme.faint)
        for id in diagram.symbols.within(box):
            painter.fillRect(rect(diagram.placed[id].box), fill)

    def drawForeground(self, painter: QPainter, area: QRectF | QRect) -> None:
        drawing, theme = self.drawing, self.drawing.theme
        box = box_of(QRectF(area)).grown(_BLEED)
        if self.zoom >= LEGIBLE or drawing.labels.scale > 1:
            for owner in drawing.labels.index.within(box):
                label = drawing.labels.all[owner]
                if self.is_exposed(label.box, _OVERHANG):
                    render.write(painter, painting.label_captions(label, theme, self.greyed))
            for label in drawing.labels.led.values():
                render.draw(painter, render.prepare(painting.leader(label, theme)))
        for id in drawing.diagram.symbols.within(box) if drawing.badges else ():
            level = drawing.badges.get(id)
            if level and (self.zoom >= LEGIBLE or level != painting.STAND_IN):
                x, y = painting.badge_place(drawing.diagram.placed[id], level)
                if self.is_exposed(Box(x, y, x, y), _BADGE):
                    render.draw(painter, render.shared(painting.badge_figures(level, theme)), x, y)
        strip = self.legend_area()
        if self._exposed.intersects(strip):
            figures, captions, width = painting.legend_figures(drawing.legend, theme)
            painter.save()
            painter.resetTransform()
            painter.translate(8, strip.top())
            if captions:
                painter.fillRect(QRectF(-8, 0, width + 14, strip.height()), render.brush(theme.paper, 0.88))
            render.draw(painter, render.prepare(figures))
            render.write(painter, captions)
            painter.restore()
        self.draw_marks(painter, box)

    def draw_marks(self, painter: QPainter, box: Box) -> None:
        """What lies over the drawing but is no part of it."""


def _patches(boxes: Sequence[Box]) -> Sequence[Box]:
    return boxes if len(boxes) <= _MOST_PATCHES else [union(boxes)]


def _pixels(box: Box, bleed: float, scale: float, x: float, y: float) -> QRect:
    """Those that a box touches, with its smoothed edges."""
    rim = bleed * scale + (2 if bleed < _BLEED else 5)
    left, top = x + box[0] * scale - rim, y + box[1] * scale - rim
    right, bottom = x + box[2] * scale + rim, y + box[3] * scale + rim
    if left < -_FAR or top < -_FAR or right > _FAR or bottom > _FAR:
        left, top, right, bottom = (min(max(edge, -_FAR), _FAR) for edge in (left, top, right, bottom))
    return QRect(int(left), int(top), int(right - left) + 1, int(bottom - top) + 1)
