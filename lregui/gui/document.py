"""The open project, its undo history, its latest result and the selection that all views share."""

from __future__ import annotations

import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QMetaMethod, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from lregui.editing.guidance import calmed
from lregui.elements.contract.messages import ERROR, NOTE, Message
from lregui.elements.contract.params import SIMULATE
from lregui.i18n import Text, _
from lregui.model.project import Connection, Project
from lregui.model.results import Result
from lregui.model.titles import Worded, shows_ids
from lregui.solvers.steady import solve

SLOW_SOLVE = 0.05
"""Processor seconds. After two such solves in a row, solving leaves the GUI thread."""
LARGE_PROJECT = 400
"""With more elements, even the first solve leaves the GUI thread."""
_SIGNALS = (
    "project_changed",
    "result_changed",
    "selection_changed",
    "hover_changed",
    "path_changed",
    "appearance_changed",
    "replaced",
    "messages_changed",
    "result_picked",
    "target_wanted",
    "crashed",
)


@dataclass(frozen=True)
class Selection:
    elements: frozenset[str] = frozenset()
    connections: frozenset[int] = frozenset()
    notes: frozenset[int] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.elements or self.connections or self.notes)


class _Edit(QUndoCommand):
    def __init__(self, document: Document, after: Project, text: str, merge: object) -> None:
        super().__init__(text.replace("\n", " "))
        self.document, self.before, self.after, self.merge = document, document.project, after, merge

    def id(self) -> int:
        return -1 if self.merge is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other.merge != self.merge:
            return False
        self.after = other.after
        self.setObsolete(self.after == self.before)
        return True

    def redo(self) -> None:
        self._show(self.after)

    def undo(self) -> None:
        self._show(self.before)

    def _show(self, project: Project) -> None:
        self.document._adopting = True
        try:
            self.document._adopt(project)
        finally:
            self.document._adopting = False


class Document(QObject):
    project_changed = Signal()
    result_changed = Signal()
    """There is a new result, or the old one has become stale."""
    selection_changed = Signal()
    hover_changed = Signal()
    path_changed = Signal()
    appearance_changed = Signal()
    """The language, the units or the theme."""
    replaced = Signal()
    """Another project was opened. It follows ``project_changed`` and ``result_changed``."""
    messages_changed = Signal()
    """A simulation has other messages."""
    result_picked = Signal(object, str)
    """A result was picked: an element's id and its output, or a connection's index and its attribute."""
    target_wanted = Signal(object, str)
    """The user wants to hold a result, named as for ``result_picked``, at a value."""
    crashed = Signal(object)
    """The solver raised this unexpected exception."""
    _solved = Signal(int, object, float)

    def __init__(self, project: Project | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = project or Project()
        self.result: Result | None = None
        self.stale = False
        self.fault: Exception | None = None
        """Why there is no result. The first solve precedes every listener of ``crashed``."""
        self.file: Path | None = None
        self.undo_stack = QUndoStack(self)
        self.selection = Selection()
        self.hovered: int | None = None
        self.path: tuple[str, str] | None = None
        self.run_messages: Sequence[Message] = ()
        self._revision = 0
        self._slow_solves = 0
        self._working = self._adopting = False
        self._solved.connect(self._take_late_result, Qt.ConnectionType.QueuedConnection)
        self._solve()

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean()

    @property
    def messages(self) -> list[Message]:
        """What there is to say: in Simulate mode the run's messages, then the steady result's."""
        return [*self.said_by_run, *(self.result.messages if self.result else ())]

    @property
    def said_by_run(self) -> Sequence[Message]:
        """The run's messages, which count only in Simulate mode."""
        return self.run_messages if self.project.settings["mode"] == SIMULATE else ()

    def set_run_messages(self, messages: Sequence[Message]) -> None:
        self.run_messages = tuple(messages)
        self.messages_changed.emit()

    def solve_again(self) -> None:
        """After a change of language: a result holds names in the language in which it was made."""
        self._solve()
        self.result_changed.emit()

    def release_views(self) -> None:
        """Disconnect every listener, before the window's widgets are made again."""
        for name in _SIGNALS:
            if self.isSignalConnected(QMetaMethod.fromSignal(signal := getattr(self, name))):
                signal.disconnect()

    def open(self, project: Project, file: Path | None = None, modified: bool = False) -> None:
        """Start on another project, with no history."""
        self.project, self.file, self.result = project, file, None
        self.selection, self.hovered, self.path = Selection(), None, None
        self._slow_solves, self.run_messages = 0, ()
        self.undo_stack.clear()
        if modified:
            self.undo_stack.resetClean()
        self._solve()
        self.project_changed.emit()
        self.result_changed.emit()
        self.selection_changed.emit()
        self.path_changed.emit()
        self.replaced.emit()

    def edit(self, new_project: Project, text: str, merge: object = None) -> None:
        """The one way to change the project: one undo step, fused with the last if ``merge`` is the same."""
        if new_project == self.project:
            return
        if not self._adopting:
            self.undo_stack.push(_Edit(self, new_project, text, merge))
            return
        # A view edits while it is told of another edit; QUndoStack cannot take one command inside another.
        base = self.project

        def afterwards() -> None:
            if self.project is base:
                self.edit(new_project, text, merge)

        QTimer.singleShot(0, self, afterwards)

    def set_values(self, values: Mapping[str, object], text: str | None = None, merge: object = None) -> None:
        """Change inputs by name. Raises ``InputError`` and changes nothing if one is refused."""
        project = self.project.with_values(values)
        if text is None and values:
            text = _("Change “{name}”").format(name=_(project.parameter(next(iter(values))).label))
        self.edit(project, text or "", merge)

    def select(self, selection: Selection) -> None:
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def hover(self, index: int | None) -> None:
        if index != self.hovered:
            self.hovered = index
            self.hover_changed.emit()

    def choose_path(self, start: str | None, end: str | None = None) -> None:
        """Plot the path between two elements; ``None`` drops it."""
        path = (start, end) if start and end else None
        if path != self.path:
            self.path = path
            self.path_changed.emit()

    def _adopt(self, project: Project) -> None:
        old, self.project = self.project, project
        selection, hovered, path = self.selection, self.hovered, self.path
        # All state is made consistent before the first signal, since a slot may read any of it.
        self.selection = _surviving(selection, old, project)
        if len(old.connections) != len(project.connections):
            self.hovered = None
        if path and not all(id in project.parts for id in path):
            self.path = None
        solves = not same_calculation(old, project)
        if solves:
            self._solve()
        elif self.result and not self.stale:
            self.result.redraw(project)
        kept = self.selection
        self.project_changed.emit()
        if solves:
            self.result_changed.emit()
        if kept != selection:
            self.selection_changed.emit()
        if self.hovered != hovered:
            self.hover_changed.emit()
        if self.path != path:
            self.path_changed.emit()

    def _solve(self) -> None:
        self._revision += 1
        if self._slow_solves < 2 and len(self.project.elements) <= LARGE_PROJECT:
            self._take(*_timed_solve(self.project, self.result))
        else:
            self.stale = True
            self._start_worker()

    def _start_worker(self) -> None:
        if self._working:
            return
        self._working = True
        revision, project, start = self._revision, self.project, self.result

        def work() -> None:
            outcome = _timed_solve(project, start)
            with suppress(RuntimeError):  # The window was closed meanwhile.
                self._solved.emit(revision, *outcome)

        threading.Thread(target=work, name="solver", daemon=True).start()

    def _take_late_result(self, revision: int, outcome: Result | Exception, seconds: float) -> None:
        self._working = False
        if revision == self._revision:
            self._take(outcome, seconds)
            self.result_changed.emit()
        elif self.stale:
            self._start_worker()

    def _take(self, outcome: Result | Exception, seconds: float) -> None:
        self._slow_solves = self._slow_solves + 1 if seconds > SLOW_SOLVE else 0
        self.stale = False
        self.fault = outcome if isinstance(outcome, Exception) else None
        if isinstance(outcome, Exception):
            self.result = None
            self.crashed.emit(outcome)
        else:
            self.result = outcome
            outcome.redraw(self.project)  # The drawing may have moved while it was solved.
            outcome.messages = calmed(self.project, outcome.messages)
            if self.project.settings["mode"] == SIMULATE:
                outcome.messages = [_calmed(message) for message in outcome.messages]
            if not shows_ids():
                outcome.messages = [replace(m, text=Worded(m.text, self.project)) for m in outcome.messages]


def _calmed(message: Message) -> Message:
    """A simulation needs no steady state, so the lack of one is only worth a note."""
    if message.level != ERROR:
        return message
    return replace(message, level=NOTE, text=Text("No steady state is shown: {reason}", reason=message.text))


def _timed_solve(project: Project, start: Result | None) -> tuple[Result | Exception, float]:
    began = time.thread_time()
    try:
        result = solve(project, start)
        for view in ("connections", "lines"):  # Made here, which may be off the GUI thread.
            getattr(result, view)
        outcome: Result | Exception = result
    except Exception as error:  # A fault in the solver must not cost the user the edit.
        outcome = error
    return outcome, time.thread_time() - began


def _ends(connection: Connection) -> tuple[str, str, str, str]:
    return connection.source, connection.source_port, connection.target, connection.target_port


def same_calculation(a: Project, b: Project) -> bool:
    """Whether two projects differ only in what the solver never reads."""
    return (
        (a.settings, a.lines, a.liquids, a.targets) == (b.settings, b.lines, b.liquids, b.targets)
        and (len(a.elements), len(a.connections)) == (len(b.elements), len(b.connections))
        and all(
            (p.id, p.kind, p.name, p.params) == (q.id, q.kind, q.name, q.params)
            for p, q in zip(a.elements, b.elements, strict=True)
            if p is not q
        )
        and all(
            (_ends(c), c.section, c.z) == (_ends(d), d.section, d.z)
            for c, d in zip(a.connections, b.connections, strict=True)
            if c is not d
        )
    )


def _surviving(selection: Selection, old: Project, new: Project) -> Selection:
    """What is left of a selection after an edit; connections are followed to their new places."""
    connections = selection.connections
    if connections and old.connections is not new.connections:
        known = [i for i in connections if i < len(old.connections)]
        same = len(old.connections) == len(new.connections)
        if not (same and all(_ends(old.connections[i]) == _ends(new.connections[i]) for i in known)):
            wanted = {_ends(old.connections[i]) for i in known}
            connections = frozenset(i for i, c in enumerate(new.connections) if _ends(c) in wanted)
    notes = selection.notes if len(new.notes) >= len(old.notes) else frozenset()
    return Selection(frozenset(id for id in selection.elements if id in new.parts), connections, notes)
