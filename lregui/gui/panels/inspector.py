"""The parameter panel: the inputs of the selection, and its results beneath."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from operator import is_
from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QHBoxLayout,
    QLineEdit,
    QScrollArea,
    QSizePolicy,
    QTextEdit,
    QVBoxLayout,
    QWidget,
)

from lregui.editing.naming import with_section
from lregui.elements import Output
from lregui.elements.contract.messages import ERROR, NOTE, Message
from lregui.elements.contract.params import SIMULATE, SIZE, Param
from lregui.elements.contract.time_params import BURN
from lregui.gui.document import Document
from lregui.gui.panels.fields import MIXED, Binding
from lregui.gui.panels.form import Form, bind, unread_inputs
from lregui.gui.panels.line_edit import asks_for_history
from lregui.gui.panels.readout import Readout
from lregui.gui.widgets import Label, discard, for_scripts, tool_button, tooltip
from lregui.i18n import N_, _, example_text
from lregui.model.building import check_name
from lregui.model.project import HEIGHT, Line, Part, Project
from lregui.model.sections import FIELDS
from lregui.model.settings import SETTINGS
from lregui.model.titles import shows_ids

_NAME = Param("name", N_("Name"), "", N_("The name shown on the schematic and in exports."))
_TITLE = Param("title", N_("Title"), "", N_("The project's title in exports."))
_SECTION = Param("section", N_("Section"), "", N_("A named section gets a column in the head tables."))
_MOST_MESSAGES, _MOST_LINES = 6, 40


class Paragraphs(QTextEdit):
    """Several lines of text, handed on when the focus leaves."""

    def __init__(self, take: Callable[[str], None]) -> None:
        super().__init__()
        self._take = take
        self.setTabChangesFocus(True)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAcceptRichText(False)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.document().documentLayout().documentSizeChanged.connect(self._fit)
        self._fit()

    def _fit(self) -> None:
        """Be as tall as the text; the panel around it scrolls."""
        line = self.fontMetrics().lineSpacing()
        wanted = max(math.ceil(self.document().size().height()), 3 * line)
        if wanted > _MOST_LINES * line:
            self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        self.setFixedHeight(min(wanted, _MOST_LINES * line) + 2 * self.frameWidth())

    def hold(self, text: str) -> None:
        if not self.document().isModified() and text != self.toPlainText():
            self.setPlainText(text)

    def finish(self) -> None:
        if self.document().isModified():
            self.document().setModified(False)
            self._take(self.toPlainText())

    def event(self, event: QEvent) -> bool:
        if not self.document().isModified() and asks_for_history(event):
            event.ignore()
            return False
        return super().event(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.finish()
        super().focusOutEvent(event)


def finish_typing() -> None:
    """Take what is being typed in the focused field, before saving or leaving it."""
    widget: Any = QApplication.focusWidget()
    widget = widget.lineEdit() if hasattr(widget, "currentData") else widget
    if hasattr(widget, "finish"):
        widget.finish()


class Inspector(QScrollArea):
    """It is built again only when its subject changes; a new result merely changes the numbers."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.description: Paragraphs | None = None
        self._subject: object = None
        self._shown: tuple[object, ...] = ()
        self._project = document.project
        self._unfolded = False
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidgetResizable(True)
        self.setMinimumWidth(280)
        for signal in (document.project_changed, document.selection_changed, document.result_changed):
            signal.connect(self.refresh)
        document.appearance_changed.connect(self._rebuild)
        document.messages_changed.connect(self.refresh)
        document.replaced.connect(self._rebuild)
        self.refresh()

    def focus_first(self) -> None:
        """Go to the first parameter, passing over the name."""
        fields = list(self.form.fields.values())
        if fields:
            field = next((field for field in fields if field.param is not _NAME), fields[0])
            field.setFocus(Qt.FocusReason.TabFocusReason)
            self.ensureWidgetVisible(field)

    def _rebuild(self) -> None:
        self._subject = None
        self.refresh()

    def refresh(self) -> None:
        document = self.document
        project, selection = document.project, document.selection
        state = (project, selection, document.result, document.stale, document.run_messages)
        if self._subject and all(map(is_, state, self._shown)):  # One edit sends several signals.
            return
        self._shown = state
        parts = [project.parts[id] for id in sorted(selection.elements) if id in project.parts]
        count = len(project.connections)
        connections = [] if parts else sorted(i for i in selection.connections if i < count)
        lines = () if parts or connections else [(line.start, line.end) for line in project.lines]
        subject = (
            [(part.id, part.kind, _hidden(project, part.id)) for part in parts],
            connections,
            project.settings["mode"],
            lines,
            set() if parts or connections else _hidden(project, "settings"),
        )
        if subject != self._subject:
            self._subject = subject
            if project is not self._project:  # Text typed for what an undo has taken away must go too.
                for line in self.findChildren(QLineEdit):
                    line.setModified(False)
            fields = self.form.fields if self.widget() else {}
            focused = next((key for key, field in fields.items() if field.editor.hasFocus()), "")
            self._build(parts, connections)
            if "." in focused and focused in self.form.fields:  # A choice has brought other fields with it.
                self.form.fields[focused].setFocus()
                self.ensureWidgetVisible(self.form.fields[focused])
        self._project = project
        self.form.refresh()
        if self.description:
            self.description.hold(example_text(project.description))
        self.readout.setEnabled(not self.document.stale)
        self.readout.show_results(*self._results(parts, connections))

    def _build(self, parts: list[Part], connections: list[int]) -> None:
        in_time = self.document.project.settings["mode"] == SIMULATE
        title = _("Steady state") if in_time else _("Results")
        self.form, self.readout, self.description = Form(self.document), Readout(title), None
        owner = parts[0].id if parts else connections[0] if connections else None
        self.readout.picked.connect(lambda name: self.document.result_picked.emit(owner, name))
        self.readout.target_wanted.connect(lambda name: self.document.target_wanted.emit(owner, name))
        self.heading = Label(bold=True, wrap=True)
        self.form.add_row(self.heading)
        if parts:
            self._for_elements(parts)
        elif connections:
            self._for_connections(connections)
        else:
            self._for_project()
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(8, 6, 8, 6)
        column.addWidget(self.form)
        column.addWidget(self.readout)
        column.addStretch()
        if old := self.takeWidget():
            old.setParent(self)
            discard(old)  # Later, since one of its own fields may have caused this.
        self.setWidget(page)

    def _add_declared(self, owners: Sequence[str], params: Sequence[Param]) -> None:
        mode, folded = self.document.project.settings["mode"], []
        parts = self.document.project.parts
        frozen = {name for owner in owners if owner in parts for name in parts[owner].frozen}
        # A parameter that a warning or an error names is not folded away.
        about = (m for m in self.document.messages if m.level != NOTE and m.element in owners)
        said = " ".join(str(m.text) for m in about).casefold()
        for param in params:
            if mode in param.modes:
                binding = bind(self.document, [f"{owner}.{param.name}" for owner in owners])
                if (
                    (param.advanced or (mode == SIZE and param.modes == BURN))
                    and (binding.read() == param.default or param.name in frozen)
                    and _(param.label).casefold() not in said
                ):
                    folded.append(binding)
                else:
                    self.form.add(binding)
        if folded:
            self.form.add_folded(folded, self._unfolded, lambda shown: setattr(self, "_unfolded", shown))

    def _for_elements(self, parts: list[Part]) -> None:
        first, kinds = parts[0], {part.type for part in parts}
        if len(parts) == 1:
            self.heading.setText(_(first.type.title) + f"  ·  {first.id}" * shows_ids())
            self.heading.setToolTip(tooltip(_(first.type.help), for_scripts(first.id)))
            self.form.add(self._name_of(first.id))
        else:
            self.heading.setText(_("Selected elements: {count}").format(count=len(parts)))
        shared = [p for p in first.type.params if all(_alike(p, kind.param.get(p.name)) for kind in kinds)]
        hidden = set.intersection(*(_hidden(self.document.project, part.id) for part in parts))
        self._add_declared([part.id for part in parts], [p for p in shared if p.name not in hidden])
        if len(parts) > 1 and not shared:
            self.form.add_row(Label(_("They have no parameter in common."), "muted", wrap=True))
        elif len(self.form.fields) == 1 and len(parts) == 1:
            self.form.add_row(Label(_(first.type.help), "muted", wrap=True))

    def _name_of(self, id: str) -> Binding:
        document = self.document

        def write(name: str, merge: object) -> None:
            elements = (
                replace(p, name=check_name(name)) if p.id == id else p for p in document.project.elements
            )
            document.edit(replace(document.project, elements=tuple(elements)), _("Rename"))

        return Binding(_NAME, lambda: example_text(document.project.parts[id].name), write)

    def _for_connections(self, places: list[int]) -> None:
        document, first = self.document, self.document.project.connections[places[0]]

        def change(text: str, merge: object, **fields: Any) -> None:
            old = document.project.connections
            new = tuple(replace(c, **fields) if i in places else c for i, c in enumerate(old))
            document.edit(replace(document.project, connections=new), text, merge)

        def rename(name: str, merge: object) -> None:
            z = document.project.connections[places[0]].z
            document.edit(with_section(document.project, places[0], name, z), _("Name the section"), merge)

        def height() -> Any:
            heights = {document.project.connections[i].z for i in places}
            return heights.pop() if len(heights) == 1 else MIXED

        def chosen() -> float | None:
            section = document.result.connections.get(places[0]) if document.result else None
            return section.z if section and len(places) == 1 else None

        if len(places) == 1:
            parts = document.project.parts
            self.heading.setText(f"{parts[first.source].title} → {parts[first.target].title}")
            self.form.add(Binding(_SECTION, lambda: document.project.connections[places[0]].section, rename))
        else:
            self.heading.setText(_("Selected connections: {count}").format(count=len(places)))
        self.form.add(
            Binding(HEIGHT, height, lambda z, merge: change(_("Set the height"), merge, z=z), chosen)
        )

    def _for_project(self) -> None:
        document = self.document

        def retitle(title: str, merge: object) -> None:
            document.edit(replace(document.project, title=check_name(title)), _("Rename"))

        def describe(text: str) -> None:
            document.edit(replace(document.project, description=text), _("Change the description"))

        self.heading.setText(_("Project"))
        self.form.add_wide(Binding(_TITLE, lambda: example_text(document.project.title), retitle), _("Title"))
        self.description = Paragraphs(describe)
        self.description.setPlaceholderText(_("Description"))
        self.description.setAccessibleName(_("Description"))
        self.form.add_row(self.description)
        hidden = {"mode", *_hidden(document.project, "settings")}
        self._add_declared(["settings"], [param for param in SETTINGS.values() if param.name not in hidden])
        if document.project.lines:
            self.form.add_row(Label(_("Lines with a table and plots"), bold=True, wrap=True))
        for place, line in enumerate(document.project.lines):
            self._add_line(place, line)

    def _add_line(self, place: int, line: Line) -> None:
        document = self.document

        def put(text: str, *new: Line) -> None:
            lines = document.project.lines
            document.edit(replace(document.project, lines=(*lines[:place], *new, *lines[place + 1 :])), text)

        field = self.form.add_wide(
            Binding(
                replace(_NAME, name=f"line {place}"),
                lambda: example_text(document.project.lines[place].name),
                lambda name, merge: put(_("Rename"), replace(line, name=check_name(name))),
            ),
            " → ".join(document.project.parts[id].title for id in (line.start, line.end)),
        )
        hint = _("Remove the line's table and plots")
        remove = tool_button("×", hint)
        remove.clicked.connect(finish_typing)
        remove.clicked.connect(lambda: put(hint))
        row = field.layout()
        assert isinstance(row, QHBoxLayout)
        row.addWidget(remove)

    def _results(
        self, parts: list[Part], connections: list[int]
    ) -> tuple[list[tuple[str, Output, Any]], list[Message]]:
        result, rows = self.document.result, []
        if result is None:
            return [], []
        if len(parts) == 1 and (element := result.element(parts[0].id)):
            for name, value in element.values.items():
                if output := parts[0].type.output.get(name):
                    mark = _(" (stand-in)") if name in element.stand_ins else ""
                    rows.append((_(output.label) + mark, output, value))
        elif len(connections) == 1 and (section := result.connections.get(connections[0])):
            values = ((field, getattr(section, key)) for key, field in FIELDS.items())
            rows = [(_(field.label), field, value) for field, value in values if value is not None]
        ids = {part.id for part in parts}
        if ids:
            messages = [m for m in self.document.messages if not ids.isdisjoint(m.elements)]
            # The list of all stand-ins adds nothing to the marks on this element's results.
            messages = [m for m in messages if m.code != "stand-in" or len(m.elements) == 1]
            if self.document.project.settings["mode"] == SIMULATE:  # There it needs no steady solution.
                idle = [m for m in result.messages if (m.level, m.code) == (NOTE, "unsolved")]
                messages = [m for m in messages if m not in idle]
        elif not self.document.project.connections:  # A sheet that is just begun is no fault.
            messages = []
        else:
            messages = [m for m in self.document.messages if m.level == ERROR and not connections]
        return rows, messages[:_MOST_MESSAGES]


def _hidden(project: Project, owner: str) -> set[str]:
    """The inputs that are not read. One that holds a value stays in sight, greyed, to be cleared."""
    part = project.parts.get(owner)
    declared, values = (part.type.param, part.params) if part else (SETTINGS, project.settings)
    return {key for key in unread_inputs(project, owner) if values[key] == declared[key].default}


def _alike(a: Param, b: Param | None) -> bool:
    """Whether one field can edit both."""
    traits = ("quantity", "options", "columns")
    return type(a) is type(b) and all(getattr(a, name, None) == getattr(b, name, None) for name in traits)
