"""One form that asks for several inputs of different elements at once."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from lregui.elements.contract.params import SIMULATE, Value
from lregui.gui.dialogs import prompts
from lregui.gui.document import Document
from lregui.gui.panels.fields import Binding
from lregui.gui.panels.form import Form
from lregui.gui.panels.inspector import finish_typing
from lregui.gui.widgets import Label, resize_within_screen, scrolled
from lregui.i18n import _
from lregui.model.targets import caption

Propose = Callable[[Mapping[str, Value]], Mapping[str, Value]]
"""The values to show, by name, given those that were typed."""


class ValuesForm(QDialog):
    """Changes nothing itself. Proposals that depend on a typed value follow it."""

    def __init__(
        self, parent: QWidget, document: Document, title: str, text: str, button: str, propose: Propose
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._propose = propose
        self.typed: dict[str, Value] = {}
        self.values = dict(propose({}))
        self.form = Form(document, label_share=2)
        for name in self.values:
            read, write = partial(self.values.get, name), partial(self._take, name)
            binding = Binding(document.project.parameter(name), read, write, key=name)
            self.form.add(binding, str(caption(document.project, name)), slider=False)
        buttons = prompts.ok_cancel(self)
        buttons.button(QDialogButtonBox.StandardButton.Ok).setText(button)
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.form)
        column.addStretch()
        area = scrolled(page)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = QVBoxLayout(self)
        layout.addWidget(Label(text, wrap=True))
        layout.addWidget(area, 1)
        layout.addWidget(buttons)
        resize_within_screen(self, 600, self.form.heightForWidth(560) + 8 * self.fontMetrics().height())
        next(iter(self.form.fields.values())).setFocus(Qt.FocusReason.TabFocusReason)

    def _take(self, name: str, value: Value, merge: object) -> None:
        self.typed.pop(name, None)  # The latest comes last.
        self.typed[name] = value
        self.values.update({**self._propose(self.typed), name: value})
        self.form.refresh()

    def accept(self) -> None:
        finish_typing()
        if all(field.refusal.isHidden() for field in self.form.fields.values()):
            super().accept()


def enter_simulation(parent: QWidget, document: Document) -> bool:
    """Switch to Simulate mode, having asked for all that the run lacks. False if the user drew back."""
    from lregui.editing.readying import run_needs

    finish_typing()
    values: Mapping[str, Value] = {}
    if run_needs(document.project):
        text = _("The run needs these values. They are proposed from the design; change any that you know.")
        propose = partial(run_needs, document.project)
        form = ValuesForm(parent, document, _("Run the simulation"), text, _("Run"), propose)
        if not prompts.run(form):
            return False
        values = form.values
    title = _("Prepare the run") if values else _("Switch the mode")
    document.set_values({**values, "settings.mode": SIMULATE}, title)
    return True
