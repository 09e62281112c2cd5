"""A form that edits the open project as the parameter panel does: at once, and with undo."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHBoxLayout, QVBoxLayout, QWidget

from lregui.elements.contract.messages import ERROR, NOTE
from lregui.files.naming import Names
from lregui.gui.dialogs import prompts
from lregui.gui.document import Document
from lregui.gui.panels.fields import Field
from lregui.gui.panels.status import StatusLine
from lregui.gui.widgets import Label, resize_within_screen, scrolled
from lregui.i18n import _

_MOST_MESSAGES = 3


class LiveForm(QDialog):
    """It hides the Messages tab, so it says itself why the project does not solve."""

    def __init__(self, parent: QWidget, document: Document, size: tuple[int, int]) -> None:
        super().__init__(parent)
        self.document = document
        self.fields: dict[str, Field] = {}
        self._values: dict[str, object] = {}
        self._project = document.project
        self._edited = self._blamed = ""
        resize_within_screen(self, *size)
        self._area = scrolled(QWidget())
        self.faults, self.warnings = Label(role="error", wrap=True), Label(role="warning", wrap=True)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self._area, 1)
        for label in (self.faults, self.warnings):
            layout.addWidget(label)
            label.hide()
        bottom = QHBoxLayout()
        bottom.addWidget(StatusLine(document), 1)
        bottom.addWidget(prompts.plain(self.buttons))
        layout.addLayout(bottom)
        for signal in (document.project_changed, document.result_changed):
            signal.connect(self.refresh)
        document.appearance_changed.connect(self._build)
        self._build()
        if first := next(iter(self.fields.values()), None):  # So that one can start typing at once.
            first.setFocus(Qt.FocusReason.TabFocusReason)

    @classmethod
    def show_beside(cls, window: QWidget, document: Document, history: Sequence[QAction]) -> None:
        """One of its kind at a time, beside the window and with the window's undo."""
        dialog = window.findChild(cls) or cls(window, document)  # type: ignore[call-arg]
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.addActions(history)
        dialog.show()
        dialog.activateWindow()

    def page(self) -> QWidget:
        """Make the fields for the present project."""
        raise NotImplementedError

    def is_outdated(self) -> bool:
        """Whether the project now needs other fields."""
        raise NotImplementedError

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter belongs to the field; it must not close the form.
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def _build(self) -> None:
        self._values, self._edited, self._blamed = {}, "", ""
        self._area.setWidget(self.page())
        self.refresh()

    def refresh(self) -> None:
        if self.is_outdated():
            return self._build()
        values = {name: field.binding.read() for name, field in self.fields.items()}
        changed = [name for name, value in self._values.items() if values[name] != value]
        if self.document.project is not self._project and self.faults.isHidden():
            self._edited = changed[0] if len(changed) == 1 else ""
        self._values, self._project = values, self.document.project
        for field in self.fields.values():
            field.refresh()
        QTimer.singleShot(0, self, self._explain)  # A field clears its refusal once its edit is made.

    def _explain(self) -> None:
        if self.document.stale:
            return
        said = [message for message in self.document.messages if message.level != NOTE]
        names = Names(self.document.project) if said else None
        errors: list[str] = []
        warnings: list[str] = []
        for message in said[:_MOST_MESSAGES]:
            (errors if message.level == ERROR else warnings).append(
                names.within(message.text) if names else ""
            )
        for label, texts in ((self.faults, errors), (self.warnings, warnings)):
            label.setText("\n".join(texts))
            label.setVisible(bool(texts))
        if self._blamed:
            self.fields[self._blamed].refusal.hide()
        self._blamed = self._edited if errors else ""
        if self._blamed:
            self.fields[self._blamed].refusal.setText(_("With this value: {why}").format(why=errors[0]))
            self.fields[self._blamed].refusal.show()
