"""The schematic as the user handles it: events become gestures and commands."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QApplication, QToolTip

from lregui.drawing.geometry import Box, distance, span, union
from lregui.drawing.ports import Handle, false_joints, handles, handles_in, nearest
from lregui.gui.document import Document, Selection
from lregui.gui.schematic import marks, tooltips
from lregui.gui.schematic.canvas import LEGIBLE
from lregui.gui.schematic.gestures import Band, Gesture, Move, Pan, Reroute
from lregui.gui.schematic.guide import Guide
from lregui.gui.schematic.joining import Connect, Place
from lregui.gui.schematic.sheet_view import SheetView
from lregui.gui.schematic.shortcuts import Shortcuts
from lregui.gui.schematic.typing_in import InlineEditor
from lregui.gui.schematic.wording import Wording
from lregui.i18n import _
from lregui.model.project import GRID, Point

Modifier, Button = Qt.KeyboardModifier, Qt.MouseButton
_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_DRAG, _GRASP, _EDGE = 4, 8, 12
"""In pixels: the least drag, the reach of a port, and the rim in which a drag scrolls the sheet."""


class SchematicView(SheetView):
    def __init__(self, document: Document) -> None:
        self.gesture: Gesture | None = None
        self.moment = ""
        """What moment the overlay shows, for an exported picture."""
        self._near: list[str] = []
        """The parts by the pointer, whose free ports are shown."""
        super().__init__(document)
        self.commands = Wording(self)
        self.shortcuts = Shortcuts(self.commands, self.cancel_gesture)
        self.guide = Guide(self.commands)
        self._scroller = QTimer(self, interval=30)
        self._scroller.timeout.connect(self._scroll_at_edge)
        self.setMouseTracking(True)
        self.setAccessibleName(_("Schematic"))
        document.project_changed.connect(self._drop_unfinished)

    def thing_at(self, at: Point) -> Selection:
        """The element, line or note there; a label stands for its owner."""
        diagram = self.drawing.diagram
        key = diagram.wire_at(at, max(1.0, 4 / self.zoom))
        if id := diagram.part_at(at, 0.1 if key else 3):
            return Selection(frozenset([id]))
        owners = self.drawing.labels.index.within(span(at, at)) if self.zoom >= LEGIBLE else []
        if key is None and owners:
            role, of = owners[0]
            if role in ("part", "note"):
                return Selection(frozenset([of])) if role == "part" else Selection(notes=frozenset([of]))
            key = of
        return Selection(connections=frozenset([diagram.numbers[key]] if key else []))

    def _handle_at(self, at: Point) -> Handle | None:
        found = handles_in(self.drawing.diagram, span(at, at)) if self.zoom >= LEGIBLE else []
        return nearest(found, at, min(_GRASP / self.zoom, 8))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.guide.fit()

    def covered(self) -> int:
        return 0 if self.guide.isHidden() else self.guide.height()

    # Gestures

    def begin(self, gesture: Gesture) -> None:
        self.cancel_gesture()
        self.gesture = gesture
        if gesture.hint:
            self.viewport().update()

    def drag_to(self, pixel: QPoint) -> None:
        gesture, at = self.gesture, self.to_sheet(pixel)
        if gesture is not None and (gesture.moved or distance(at, gesture.start) * self.zoom > _DRAG):
            gesture.moved = True
            gesture.move(at)

    def _release(self) -> Gesture | None:
        gesture, self.gesture = self.gesture, None
        if gesture is not None:
            self._scroller.stop()
            self.viewport().unsetCursor()
            self.viewport().update()
        return gesture

    def end_gesture(self) -> None:
        if gesture := self._release():
            if gesture.moved:
                gesture.finish()
            else:
                gesture.click()
            self.preview(None)

    def cancel_gesture(self) -> None:
        if self._release():
            self.preview(None)

    def _drop_unfinished(self) -> None:
        """What was begun on another project cannot be finished on this one."""
        self.cancel_gesture()
        for editor in self.findChildren(InlineEditor):
            editor.finish(keep=False)

    def _scroll_at_edge(self) -> None:
        if self._pixel is not None:
            room, x, y = self.viewport().rect(), self._pixel.x(), self._pixel.y()
            step = QPoint((x < _EDGE) - (x > room.right() - _EDGE), (y < _EDGE) - (y > room.bottom() - _EDGE))
            if not step.isNull():
                self.pan(step * _EDGE)
                self.drag_to(self._pixel)

    # The mouse

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pixel = event.position().toPoint()
        at, keys = self.to_sheet(event.position()), event.modifiers()
        if event.button() == Button.RightButton:
            self.cancel_gesture()
        elif isinstance(self.gesture, Place) and event.button() == Button.LeftButton:
            self.drag_to(self._pixel)
        elif event.button() == Button.MiddleButton or keys & Modifier.AltModifier:
            self.begin(Pan(self.commands, at))
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
        elif event.button() == Button.LeftButton:
            self._press(at, bool(keys & (Modifier.ShiftModifier | Modifier.ControlModifier)))

    def _press(self, at: Point, adding: bool) -> None:
        thing, chosen = self.thing_at(at), self.document.selection
        if not adding and (handle := self._handle_at(at)):
            self.begin(Connect(self.commands, at, handle))
        elif not thing:
            self.begin(Band(self.commands, at, adding))
        elif adding:
            self.document.select(_toggled(chosen, thing))
        elif thing.connections:
            self.document.select(thing)
            self.begin(Reroute(self.commands, at, self.drawing.diagram.keys[min(thing.connections)]))
        else:
            if not (thing.elements & chosen.elements or thing.notes & chosen.notes):
                self.document.select(thing)
            self.begin(Move(self.commands, at, thing))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pixel = event.position().toPoint()
        if self.gesture is None:
            self._hover(event.position())
            return
        self.drag_to(self._pixel)
        dragging = self.gesture.moved and event.buttons() & Button.LeftButton
        if dragging and not isinstance(self.gesture, Pan) and not self._scroller.isActive():
            self._scroller.start()

    def _hover(self, pixel: QPointF) -> None:
        at, diagram = self.to_sheet(pixel), self.drawing.diagram
        self.document.hover(min(self.thing_at(at).connections, default=None))
        self._show_ports(diagram.symbols.within(span(at, at).grown(18)))
        self.viewport().setCursor(
            Qt.CursorShape.CrossCursor if self._handle_at(at) else Qt.CursorShape.ArrowCursor
        )

    def _show_ports(self, ids: list[str]) -> None:
        placed = self.drawing.diagram.placed
        self.repaint_boxes([placed[id].box.grown(8) for id in {*ids} ^ {*self._near} if id in placed])
        self._near = ids

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.end_gesture()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() != Button.LeftButton or event.modifiers():
            self.mousePressEvent(event)
            return
        self._pixel = event.position().toPoint()
        self.document.select(self.thing_at(self.to_sheet(self._pixel)))
        if self.document.selection:
            self.commands.rename()
        else:
            self.commands.quick_insert()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        chosen = self.document.selection
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            self._pixel = event.pos()
            thing = self.thing_at(self.to_sheet(event.pos()))
            if not (
                thing.elements & chosen.elements
                or thing.connections & chosen.connections
                or thing.notes & chosen.notes
            ):
                self.document.select(thing)
        self.shortcuts.context_menu().popup(event.globalPos())

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            # A menu that opens under the pointer must still know where on the sheet it was asked for.
            if QApplication.activePopupWidget() is None:
                self._pixel = None
            self.document.hover(None)
            self._show_ports([])
        elif isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), self.tooltip_at(self.to_sheet(event.pos())), self)
            return True
        return super().viewportEvent(event)

    def tooltip_at(self, at: Point) -> str:
        thing = self.thing_at(at) if self.gesture is None else Selection()
        if thing.elements:
            return tooltips.about_part(self.document, min(thing.elements))
        return tooltips.about_line(self.document, min(thing.connections)) if thing.connections else ""

    # The keyboard

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, keys, chosen = event.key(), event.modifiers(), self.document.selection
        way = _ARROWS.get(key)  # type: ignore[call-overload]
        if key == Qt.Key.Key_Escape:
            if self.gesture is not None:
                self.cancel_gesture()
            elif chosen:
                self.document.select(Selection())
            else:
                self.document.choose_path(None)
        elif way is None or self.gesture is not None:
            event.ignore()
        elif keys & Modifier.ControlModifier:
            self._step_selection(way, bool(keys & Modifier.ShiftModifier))
        elif chosen.elements or chosen.notes:
            step = GRID * (5 if keys & Modifier.ShiftModifier else 1)
            self.commands.nudge(way[0] * step, way[1] * step)
            self.keep_in_sight(self._boxes(chosen)[0])
        else:
            self.pan(QPoint(*way) * -40)

    def _step_selection(self, way: Point, adding: bool) -> None:
        """Selects the nearest element, line or note in that direction; only elements while adding."""
        diagram, chosen = self.drawing.diagram, self.document.selection
        things = [Selection(frozenset([id])) for id in diagram.placed if id not in chosen.elements]
        if not adding:
            things += [Selection(connections=frozenset([i])) for i in range(len(diagram.keys))]
            things += [Selection(notes=frozenset([i])) for i in range(len(self.project.notes))]
        x, y = self._place(chosen) if chosen else self.visible_box().centre
        rated = []
        for i, thing in enumerate(things):
            px, py = self._place(thing)
            ahead, aside = (px - x) * way[0] + (py - y) * way[1], abs((px - x) * way[1] - (py - y) * way[0])
            if ahead > 0 or not chosen:
                rated.append((abs(ahead) + 3 * aside, i))
        if rated:
            thing = things[min(rated)[1]]
            self.document.select(_toggled(chosen, thing) if adding else thing)
            self.keep_in_sight(self._boxes(thing)[0])

    def _place(self, chosen: Selection) -> Point:
        if len(chosen.elements) == 1:
            return self.drawing.diagram.placed[min(chosen.elements)].position
        return union(self._boxes(chosen)).centre

    # Marks

    def draw_marks(self, painter: QPainter, box: Box) -> None:
        super().draw_marks(painter, box)
        diagram, theme, gesture = self.drawing.diagram, self.drawing.theme, self.gesture
        for id in diagram.symbols.within(box.grown(marks.APART_REACH)) if self.zoom >= LEGIBLE else ():
            open_ones, false_ones = self._loose_ends(id)
            if gesture is None and id in self._near:
                open_ones = [handle.point for handle in handles(diagram, id)]
            if open_ones:
                marks.dots(painter, open_ones, theme.accent, theme.paper)
            for point in false_ones:
                marks.apart(painter, point, _("not joined"), theme)
        if gesture is not None and gesture.moved:
            gesture.paint(painter)
        if gesture is not None and gesture.hint:
            marks.hint(painter, self.viewport().rect(), gesture.hint, theme, centred=False)
        elif not diagram.placed and not self.project.notes:
            text = _("Drag a part here from the palette, or press Space. Begin with a tank or a gas bottle.")
            marks.hint(painter, self.viewport().rect(), text, theme, centred=True)

    def _loose_ends(self, id: str) -> tuple[list[Point], list[Point]]:
        diagram, resting = self.drawing.diagram, self.gesture is None
        if resting and id in self.loose_ends:
            return self.loose_ends[id]
        spare = len(diagram.attached.get(id, ())) < len(diagram.project.parts[id].type.port)
        open_ones = [h.point for h in handles(diagram, id) if self._is_open(h)] if spare else []
        if not resting:
            return open_ones, []
        return self.loose_ends.setdefault(id, (open_ones, list(false_joints(diagram, id))))

    def _is_open(self, handle: Handle) -> bool:
        """Whether the port waits for a line, and so is always shown."""
        id, name = handle.end
        diagram = self.drawing.diagram
        port, placed = diagram.project.parts[id].type.port[name], diagram.placed[id]
        if port.many and id in diagram.attached:
            return False
        return not port.optional and handle.start == placed.end(placed.symbol.ports[name][0])


def _toggled(chosen: Selection, thing: Selection) -> Selection:
    return Selection(
        chosen.elements ^ thing.elements, chosen.connections ^ thing.connections, chosen.notes ^ thing.notes
    )
