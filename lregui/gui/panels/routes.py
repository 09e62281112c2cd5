"""Choosing which lines, or which other path, the plots and tables follow."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from lregui.editing.guidance import UNFINISHED
from lregui.elements.contract.messages import ERROR
from lregui.elements.contract.params import SIMULATE
from lregui.gui.dialogs import prompts
from lregui.gui.document import Document
from lregui.gui.widgets import ComboBox, Label
from lregui.i18n import _
from lregui.model.building import MAX_NAME
from lregui.model.profiles import Profile
from lregui.model.project import Connection, Line, Project
from lregui.model.titles import distinct_title

_ALL, _PATH, _CHOOSE = "all", "path", "choose"


def nothing_to_show(document: Document) -> str:
    """Why there is no line to plot or tabulate."""
    result = document.result
    if document.stale:
        return _("Calculating…")
    if not document.project.elements:
        return _("Drag a tank, a pipe and an outlet from the palette and join them. Results appear here.")
    if document.project.settings["mode"] == SIMULATE:
        return _(
            "There is no steady flow to show here. The results of this project come from its simulation."
        )
    if (
        result
        and result.messages
        and (result.messages[0].level == ERROR or result.messages[0].code == UNFINISHED)
    ):
        return str(result.messages[0].text)
    return _("No line with a flow is solved yet.")


def between(connection: Connection, project: Project) -> str:
    return f"{project.parts[connection.source].title} → {project.parts[connection.target].title}"


def is_gas(profile: Profile) -> bool:
    return all(point.section.p_vapour is None for point in profile.points)


def chosen_profile(document: Document) -> Profile | None:
    return document.result.profile(*document.path) if document.result and document.path else None


class RouteBox(ComboBox):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(18)
        self.document = document
        self._choice = _PATH if document.path else _ALL
        self.setMinimumWidth(110)  # It gives way before the buttons beside it do.
        self.setAccessibleName(_("Lines to show"))
        self.activated.connect(self._activate)
        document.path_changed.connect(self._follow_path)

    def profiles(self) -> list[Profile]:
        """What is chosen. It also brings the list up to date."""
        result = self.document.result
        lines = result.lines if result else []
        offered = {f"line {line.number}": line for line in lines}
        if path := chosen_profile(self.document):
            offered[_PATH] = path
        items: list[tuple[str, object]] = [(profile.title, key) for key, profile in offered.items()]
        self.set_items([(_("All lines"), _ALL), *items, (_("Another path…"), _CHOOSE)])
        self.setCurrentIndex(max(self.findData(self._choice), 0))
        return [offered[self._choice]] if self._choice in offered else lines

    def _follow_path(self) -> None:
        self._choice = _PATH if self.document.path else _ALL
        self.changed.emit()

    def _activate(self) -> None:
        if self.currentData() != _CHOOSE:
            self._choice = self.currentData()
        elif ask_path(self.window(), self.document):
            self._choice = _PATH if self.document.path else _ALL
        self.changed.emit()


class PathDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.document = document
        self.setWindowTitle(_("Choose a path"))
        result, parts = document.result, document.project.parts
        ids = [id for id in (result.elements if result else ()) if id in parts]
        selected = [id for id in ids if id in document.selection.elements]
        line = (result.lines[0].start, result.lines[0].end) if result and result.lines else ("", "")
        start, end = (selected[0], selected[-1]) if len(selected) > 1 else document.path or line
        self.start, self.end = ComboBox(32), ComboBox(32)
        for box, chosen in ((self.start, start), (self.end, end)):
            box.set_items([(distinct_title(document.project, id), id) for id in ids])
            box.setCurrentIndex(max(box.findData(chosen), 0))
            box.currentIndexChanged.connect(self._check)
        self.name = QLineEdit(maxLength=MAX_NAME, placeholderText=_("not kept"))
        self.fault = Label(role="error", wrap=True)
        self.buttons = prompts.ok_cancel(self)
        form = QFormLayout(self)
        form.addRow(_("From element"), self.start)
        form.addRow(_("To element"), self.end)
        form.addRow(_("Keep as a line named"), self.name)
        form.addRow(Label(_("A kept line is saved, and gets its own table in exports."), "muted"))
        form.addRow(self.fault)
        form.addRow(self.buttons)
        self._check()

    def _check(self) -> None:
        result = self.document.result
        found = bool(result and result.profile(self.start.currentData(), self.end.currentData()))
        self.fault.setText("" if found else _("No solved path joins these two elements."))
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(found)

    def accept(self) -> None:
        document, start, end = self.document, self.start.currentData(), self.end.currentData()
        if (name := self.name.text().strip()) and document.result:
            # The automatic lines would vanish once the project has one of its own.
            lines = document.project.lines or tuple(Line("", p.start, p.end) for p in document.result.lines)
            kept = tuple(line for line in lines if (line.start, line.end) != (start, end))
            document.edit(replace(document.project, lines=(*kept, Line(name, start, end))), _("Keep a line"))
            document.choose_path(None)
        else:
            document.choose_path(start, end)
        super().accept()


def ask_path(parent: QWidget, document: Document) -> bool:
    return prompts.run(PathDialog(parent, document))
