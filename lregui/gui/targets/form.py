"""The form for one target."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from lregui import units
from lregui.editing.aiming import likely_input
from lregui.elements.contract.params import FLOW, SIZE
from lregui.errors import InputError
from lregui.gui.dialogs import prompts
from lregui.gui.document import Document
from lregui.gui.studies.picker import input_picker, output_picker
from lregui.gui.studies.rows import NumberBox, rounded, row
from lregui.gui.widgets import ComboBox, Label, unit_text
from lregui.i18n import N_, Text, _
from lregui.model.project import Target
from lregui.model.results import declared_output
from lregui.model.targets import basis, in_force, varied_number, with_targets
from lregui.model.titles import worded

MODES = {SIZE: N_("size mode"), FLOW: N_("flow mode"), None: N_("both modes")}


class TargetForm(QDialog):
    """OK makes the edit. If that is refused, it says why and stays open."""

    def __init__(self, parent: QWidget, document: Document, old: Target | None, output: str) -> None:
        super().__init__(parent)
        self.document, self.old = document, old
        self.setWindowTitle(_("Target"))
        self.setMinimumWidth(520)
        self.output = output_picker(document, many=False, numeric=True)
        self.value = NumberBox(_("Target"), letters=12)
        self.input = input_picker(document, _("Choose an input"))
        self.ends = QLineEdit(placeholderText=_("no limit")), QLineEdit(placeholderText=_("no limit"))
        self.unit, self.fault = Label(role="muted"), Label(role="error", wrap=True)
        self.mode = ComboBox()
        self.mode.set_items([(_(title), mode or "") for mode, title in MODES.items()])
        self.mode.setCurrentIndex(list(MODES).index(old.mode if old else basis(document.project)))
        layout = QFormLayout(self)
        layout.addRow(_("Hold"), self.output)
        layout.addRow(_("At the value"), row(self.value, self.value.unit))
        layout.addRow(_("By varying"), self.input)
        layout.addRow(_("Within"), row(self.ends[0], "…", self.ends[1], self.unit))
        layout.addRow(_("Acts in"), self.mode)
        layout.addRow(self.fault)
        layout.addRow(prompts.ok_cancel(self))
        for picker in (self.output, self.input):
            picker.setAutoDefault(False)
        self.output.chosen.connect(self._propose)
        self.input.chosen.connect(self._show_range)
        self.output.set_names([name] if (name := old.output if old else output) else [])
        if old:
            self.value.set_value(old.value, declared_output(document.project, old.output).quantity)
            self.input.set_names([old.input])
            self._show_range(old.low, old.high)
        elif output:
            self._propose()
        if self.output.name:
            self.value.setFocus()
            self.value.selectAll()

    def _propose(self) -> None:
        """The present value, and the input that moves it most."""
        document, name, now = self.document, self.output.name, None
        quantity = declared_output(document.project, name).quantity
        if document.result and not document.stale:
            now = document.result.value(name)
            if not self.input.name and (likely := likely_input(document.result, name)):
                self.input.set_names([likely])
                self._show_range()
        self.value.set_value(rounded(now if isinstance(now, int | float) else 0.0, quantity, 4), quantity)

    def _show_range(self, low: float | None = None, high: float | None = None) -> None:
        with suppress(InputError):  # OK says why it cannot be varied.
            quantity = varied_number(self.document.project, self.input.name).quantity
            self.unit.setText(unit_text(quantity))
            for box, end in zip(self.ends, (low, high), strict=True):
                box.setText("" if end is None else units.format_edit(end, quantity))

    def _target(self) -> Target:
        if not self.output.name or not self.input.name:
            raise InputError(Text("Choose an input") if self.output.name else Text("Choose a result"))
        quantity = varied_number(self.document.project, self.input.name).quantity
        low, high = (units.parse(box.text(), quantity) if box.text().strip() else None for box in self.ends)
        mode = self.mode.currentData() or None
        return Target(self.output.name, self.value.value(), self.input.name, low, high, mode)

    def accept(self) -> None:
        project = self.document.project
        try:
            new = self._target()
            targets = [new if target == self.old else target for target in project.targets]
            project = with_targets(project, targets if self.old in project.targets else [*targets, new])
        except InputError as error:
            self.fault.setText(worded(error, self.document.project))
            self.adjustSize()
        else:
            self.document.edit(project, _("Set a target"))
            super().accept()


def edit_target(parent: QWidget, document: Document, old: Target | None = None, output: str = "") -> None:
    """Change ``old``, or else the target that holds ``output``, or else make a new one."""
    old = old or next((target for target in in_force(document.project) if target.output == output), None)
    prompts.run(TargetForm(parent, document, old, output))


def remove_target(document: Document, target: Target) -> None:
    """Its input keeps the value that was found, so that nothing jumps."""
    project, result = document.project, document.result
    for held in result.held if result and not document.stale else ():
        if held.target == target and held.met and project.value(target.input) is not None:
            project = project.with_values({target.input: held.value})
    left = tuple(other for other in project.targets if other != target)
    document.edit(replace(project, targets=left), _("Remove a target"))
