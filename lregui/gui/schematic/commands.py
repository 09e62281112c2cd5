"""The edits of the schematic, whichever gesture, key or menu asks for them. Each is one undo step."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QApplication

from lregui.drawing import placing, routing
from lregui.drawing.diagram import Diagram, Key
from lregui.drawing.geometry import distance, snap, snapped, span, union
from lregui.drawing.layout import laid_out
from lregui.drawing.ports import Touch, handles
from lregui.editing import arranging, copying, edits
from lregui.editing.lines import Lines
from lregui.editing.seeding import seeded
from lregui.editing.vocabulary import Fit, Pick, fit_at
from lregui.elements import KINDS
from lregui.errors import LreguiError
from lregui.files import project_file
from lregui.gui.document import Selection
from lregui.gui.schematic.choosers import Popup, kind_entries, matching
from lregui.gui.schematic.sheet_view import SheetView
from lregui.i18n import _
from lregui.model.project import GRID, Line, Part, Point, Project
from lregui.model.titles import worded


def _starting_values(drawn: Project, ready: Project) -> str:
    """What seeding gave to the last part that it changed, in words."""
    changed = [(old, new) for old, new in zip(drawn.elements, ready.elements, strict=True) if old != new]
    if not changed:
        return ""
    old, new = max(reversed(changed), key=lambda pair: bool(pair[1].name))
    params = [p for p in new.type.params if old.params[p.name] != new.params[p.name]][:2]
    return f"{new.title} — " + "; ".join(f"{_(p.label)} {p.show(new.params[p.name])}" for p in params)


class Commands:
    def __init__(self, view: SheetView) -> None:
        self.view = view
        self.document = view.document

    @property
    def project(self) -> Project:
        return self.view.project

    @property
    def diagram(self) -> Diagram:
        return self.view.drawing.diagram

    @property
    def selection(self) -> Selection:
        return self.document.selection

    def apply(
        self, text: str, make: Callable[[], Project], joined: Collection[str] = (), merge: object = None
    ) -> bool:
        """Make an edit, or say why not. ``joined`` are parts new to a line, to be given values that solve."""
        try:
            project = make()
            if project == self.project:
                return False
            ready = seeded(project, joined, self.document.result) if joined else project
            self.document.edit(ready, text, merge)
        except LreguiError as error:
            self.view.said.emit(worded(error, self.project))
            return False
        if ready is not project and (values := _starting_values(project, ready)):
            self.view.suggested.emit(_("To start with: {values}").format(values=values))
        return True

    def select_parts(self, ids: Iterable[str]) -> None:
        self.document.select(Selection(frozenset(ids)))

    def select_all(self) -> None:
        notes = frozenset(range(len(self.project.notes)))
        self.document.select(Selection(frozenset(self.project.parts), notes=notes))

    # Adding and joining

    def _put(self, part: Part, make: Callable[[], Project], joined: Collection[str] = ()) -> None:
        if self.apply(_("Add “{name}”").format(name=_(part.type.title)), make, joined):
            self.select_parts([part.id])
            self.view.make_room_for(self.diagram.placed[part.id].box)

    def add(self, pick: Pick, at: Point, clear: bool = False) -> None:
        part = placing.fresh(self.project, pick, at)
        if clear:
            dx, dy = placing.free_place(self.diagram, placing.box(part).grown(2 * GRID))
            part = arranging.at(part, snapped((at[0] + dx, at[1] + dy)))
        self._put(part, lambda: edits.added(self.project, part))

    def insert(self, pick: Pick, key: Key, at: Point) -> None:
        part = placing.fresh(self.project, pick, at)
        self._put(part, lambda: placing.put_in_line(self.diagram, self.project, part, key, at), [part.id])

    def attach(self, pick: Pick, end: edits.End, start: routing.End, at: Point | None = None) -> None:
        part, port = placing.at_port(
            self.diagram, placing.fresh(self.project, pick, start.point), end, start, at
        )
        self._put(
            part,
            lambda: edits.connected(edits.added(self.project, part), end, (part.id, port)),
            [part.id, end[0]],
        )

    def put_against(self, project: Project, part: Part, found: Touch) -> None:
        """Joins a part to the port that it was put down on. ``project`` holds it there."""
        apart = arranging.placed(project, {part.id: arranging.position(placing.stepped_back(part, found))})
        make = partial(edits.connected, apart, found.other.end, (part.id, found.port))
        if self.apply(_("Connect"), make, [part.id, found.other.end[0]]):
            self.select_parts([part.id])

    def join(self, a: edits.End, b: edits.End) -> None:
        self.apply(_("Connect"), lambda: edits.connected(self.project, a, b), [a[0], b[0]])

    def branch(self, end: edits.End, key: Key, at: Point) -> None:
        """Joins a port to the middle of a line, by a new tee or junction."""
        fork, port = placing.fork(self.project, key, at)

        def make() -> Project:
            project = placing.put_in_line(self.diagram, self.project, fork, key, at)
            return edits.connected(project, end, (fork.id, port))

        self.apply(_("Connect"), make, [end[0], fork.id])

    def join_selected(self) -> None:
        """By their nearest free ports that suit each other."""
        first, second = (handles(self.diagram, id) for id in sorted(self.selection.elements))
        pairs = [(a, b) for a in first for b in second if edits.suit(self.project, a.end, b.end)]
        if not pairs:
            self.view.said.emit(_("These two have no free ports that suit each other."))
            return
        lines = Lines(self.project)
        a, b = min(
            pairs,
            key=lambda p: (edits.awkwardness(lines, p[0].end, p[1].end), distance(p[0].point, p[1].point)),
        )
        self.join(*(handle.end for handle in sorted((a, b), key=lambda handle: handle.point)))

    def _offer(
        self, title: str, kinds: Iterable[str], fit: Fit, at: Point, take: Callable[[Pick], object]
    ) -> None:
        """Several names with commas between them add a row of parts, each after the last."""
        if entries := kind_entries(kinds, fit):
            Popup(self.view, self.view.to_screen(at), title, entries, take, self._add_named)
        else:
            self.view.said.emit(_("No part fits here."))

    def _add_named(self, name: str) -> bool:
        found = matching(kind_entries(KINDS, self.fit_meant()), name)
        if found:
            self.add_by_keyboard(found[0].value)
        else:
            self.view.said.emit(_("No part is called “{name}”.").format(name=name.strip()))
        return bool(found)

    def offer_at_port(self, end: edits.End, start: routing.End, at: Point | None = None) -> None:
        kinds = (kind for kind in KINDS if placing.fits_port(self.project, kind, end))
        title = _("Add a part joined to “{name}”").format(name=self.project.parts[end[0]].title)
        fit = fit_at(Lines(self.project), end)
        self._offer(title, kinds, fit, at or start.stub, lambda pick: self.attach(pick, end, start, at))

    def _line_meant(self, at: Point | None) -> tuple[Key, Point] | None:
        """The line at that place, or else the one that is selected."""
        if at is not None and (key := self.diagram.wire_at(at)):
            return key, at
        if len(self.selection.connections) == 1 and not self.selection.elements:
            key = self.diagram.keys[min(self.selection.connections)]
            return key, self.diagram.wires[key].middle[0]
        return None

    def _end_meant(self) -> tuple[edits.End, routing.End] | None:
        ids = self.selection.elements
        return placing.open_end(self.diagram, min(ids)) if len(ids) == 1 else None

    def fit_meant(self) -> Fit:
        """What suits the place where a part would now be added by the keyboard."""
        end, line = self._end_meant(), self._line_meant(None)
        return fit_at(Lines(self.project), end[0] if end else line[0][:2] if line else None)

    def quick_insert(self) -> None:
        at, end = self.view.pointer, self._end_meant()
        if end:
            title = _("Add a part joined to “{name}”").format(name=self.project.parts[end[0][0]].title)
            self._offer(title, KINDS, self.fit_meant(), end[1].stub, partial(self.add_by_keyboard, at=at))
        elif line := self._line_meant(at):
            kinds = (kind for kind in KINDS if placing.fits_line(self.diagram, kind, line[0]))
            fit, title = fit_at(Lines(self.project), line[0][:2]), _("Insert a part into this line")
            self._offer(title, kinds, fit, line[1], lambda pick: self.insert(pick, *line))
        else:
            place = at or self.view.visible_box().centre
            self._offer(_("Add a part"), KINDS, self.fit_meant(), place, partial(self.add_by_keyboard, at=at))

    def add_by_keyboard(self, pick: Pick, at: Point | None = None) -> None:
        """At the selected part's open end, in the selected line, or else in a free place."""
        end, line, kind = self._end_meant(), self._line_meant(None), pick.kind
        two_sources = end and all(
            c.hub and c.reservoir for c in (KINDS[kind], self.project.parts[end[0][0]].type)
        )
        if end and two_sources and "gas" in KINDS[kind].port:
            two_sources = not Lines(self.project).carries_gas(end[0])
        if end and not two_sources and placing.fits_port(self.project, kind, end[0]):
            self.attach(pick, *end)
        elif line and placing.fits_line(self.diagram, kind, line[0]):
            self.insert(pick, *line)
        else:
            sight = self.view.visible_box()
            self.add(pick, at or (sight.left + 10 * GRID, sight.top + 10 * GRID), clear=True)

    # Removing and copying

    def delete(self, text: str | None = None) -> None:
        chosen = self.selection
        make = partial(edits.deleted, self.project, chosen.elements, chosen.connections, chosen.notes)
        self.document.select(Selection())
        self.apply(text or _("Delete"), make)

    def _excerpt(self) -> Project:
        return copying.excerpt(self.project, self.selection.elements, self.selection.notes)

    def copy(self) -> None:
        QApplication.clipboard().setText(project_file.dumps(self._excerpt()))

    def cut(self) -> None:
        self.copy()
        self.delete(_("Cut"))

    def paste(self) -> None:
        try:
            piece = laid_out(project_file.loads(QApplication.clipboard().text()))
        except LreguiError:
            self.view.said.emit(_("The clipboard holds no part of a schematic."))
        else:
            self._paste(piece, self.view.pointer, _("Paste"))

    def duplicate(self) -> None:
        self._paste(self._excerpt(), None, _("Duplicate"))

    def _paste(self, piece: Project, at: Point | None, text: str) -> None:
        boxes = [*map(placing.box, piece.elements), *(span(n.position, n.position) for n in piece.notes)]
        box, before = union(boxes), self.project
        if at is None and not self.view.visible_box().overlaps(box.grown(1)):
            at = self.view.visible_box().centre
        x, y = (snap(at[0] - box.centre[0]), snap(at[1] - box.centre[1])) if at else (0.0, 0.0)
        y += 0 if at or piece.elements else 3 * GRID
        y += placing.free_place(self.diagram, box.shifted(x, y).grown(0 if at else 3 * GRID))[1]
        piece = arranging.moved(piece, piece.parts, range(len(piece.notes)), x, y)
        if self.apply(text, lambda: copying.pasted(before, piece)):
            ids = frozenset(self.project.parts.keys() - before.parts.keys())
            notes = frozenset(range(len(before.notes), len(self.project.notes)))
            self.document.select(Selection(ids, notes=notes))
            self.view.make_room_for(box.shifted(x, y))

    # Arranging

    def arrange(self, text: str, how: Callable[..., Project], *options: object) -> None:
        self.apply(text, lambda: how(self.project, self.selection.elements, *options))

    def nudge(self, dx: float, dy: float) -> None:
        """Key presses in a row on one selection are one undo step."""
        chosen = self.selection
        make = partial(arranging.moved, self.project, chosen.elements, chosen.notes, dx, dy)
        self.apply(_("Move"), make, merge=("nudge", chosen))

    def reroute(self) -> None:
        ids = self.selection.elements
        numbers = {self.diagram.numbers[key] for id in ids for key in self.diagram.attached.get(id, ())}
        self.apply(
            _("Route automatically"),
            lambda: arranging.routed(self.project, numbers | self.selection.connections),
        )

    def lay_out(self) -> None:
        self.apply(_("Lay out automatically"), lambda: laid_out(arranging.unplaced(self.project)))
        self.view.fit()

    # Paths

    def plot_path(self) -> None:
        """Between the two selected elements, in the sense of the flow."""
        result, ends = self.document.result, sorted(self.selection.elements)
        if result is None or result.profile(*ends) is None:
            self.view.said.emit(_("No solved line joins these two elements."))
            return
        self.document.choose_path(*sorted(ends, key=list(result.elements).index))

    def keep_path(self, name: str) -> None:
        """The lines that were found automatically are kept too, since naming one would hide them."""
        result, path = self.document.result, self.document.path
        if result is not None and path is not None:
            lines = self.document.project.lines or tuple(
                Line("", line.start, line.end) for line in result.lines
            )
            project = edits.with_line(replace(self.document.project, lines=lines), name, *path)
            self.document.edit(project, _("Keep the path as a line"))
            self.document.choose_path(None)
