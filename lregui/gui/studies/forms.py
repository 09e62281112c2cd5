"""The forms of a sweep, a goal seek and a tolerance study."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QVBoxLayout, QWidget

from lregui import units
from lregui.elements.contract.params import Number
from lregui.errors import InputError
from lregui.gui.document import Document
from lregui.gui.studies.picker import Picker, input_picker, output_picker
from lregui.gui.studies.rows import NumberBox, RangeRow, SpreadRow, column, first_spread, rounded, row
from lregui.gui.widgets import discard, tooltip
from lregui.i18n import Text, _
from lregui.model.results import declared_output
from lregui.studies import specs
from lregui.studies.sampling import SAMPLES
from lregui.studies.specs import Spec
from lregui.studies.spreads import STAND_IN_SPREAD


def suggested_input(document: Document) -> str:
    """The first everyday number of a selected element; with none selected, the last pressure that is given.

    One that is given goes before one on auto, and that before one that is zero.
    """
    project, selected = document.project, document.selection.elements
    found = [
        (param.advanced, value == 0, value is None, f"{part.id}.{param.name}")
        for part in project.elements
        if part.id in selected or not selected
        for param in part.type.params
        if isinstance(param, Number) and project.steady_mode in param.modes
        for value in [part.params[param.name]]
    ]
    if not selected:
        found = [entry for entry in found[::-1] if entry[3].endswith(".pressure") and not entry[2]] or found
    return min(found, key=lambda entry: entry[:3])[3] if found else ""


def suggested_output(document: Document) -> str:
    """A key result, of a selected element if one has any, that is no input too."""
    if not document.result or document.stale:
        return ""
    project = document.project

    def rank(name: str) -> tuple[bool, bool]:
        owner, _dot, key = name.rpartition(".")
        return key in project.parts[owner].params, owner not in document.selection.elements

    return min(specs.key_results(document.result), key=rank, default="")


class Form(QWidget):
    submitted = Signal()
    """Enter was pressed in a field."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.touched = False
        """The user has put something in it, so it no longer follows the selection."""
        self.rows = column(self)
        self.build()
        self.rows.addStretch()
        self.listen(self)

    def listen(self, part: QWidget) -> None:
        for line in part.findChildren(QLineEdit):
            line.textEdited.connect(self._touch)
            line.returnPressed.connect(self.submitted)
        for picker in part.findChildren(Picker):
            picker.chosen.connect(self._touch)

    def _touch(self) -> None:
        self.touched = True

    def build(self) -> None:
        raise NotImplementedError

    def prefill(self) -> None:
        """Suggest a study of the selection."""

    def load(self, spec: Spec) -> None:
        """Show a checked definition."""
        raise NotImplementedError

    def spec(self) -> Spec:
        raise NotImplementedError


class SweepForm(Form):
    def build(self) -> None:
        self.first = RangeRow(self.document, _("Vary"), counted=True)
        self.second = RangeRow(self.document, _("and"), counted=True, optional=True)
        self.watch = output_picker(self.document, many=True)
        self.rows.addWidget(self.first)
        self.rows.addWidget(self.second)
        self.rows.addLayout(row(_("Watch"), self.watch, grow=self.watch))

    def prefill(self) -> None:
        self.first.choose(suggested_input(self.document))
        if self.second.picker.name == self.first.picker.name:
            self.second.choose("")

    def load(self, spec: Spec) -> None:
        self.second.choose("")
        for line, axis in zip((self.first, self.second), spec["vary"], strict=False):
            line.load(axis)
        self.watch.set_names(spec["watch"])

    def spec(self) -> Spec:
        second = [self.second.spec()] if self.second.picker.name else []
        return {"vary": [self.first.spec(), *second], "watch": self.watch.names}


class SeekForm(Form):
    def build(self) -> None:
        self.range = RangeRow(self.document, _("Vary"), counted=False)
        self.output = output_picker(self.document, many=False, numeric=True)
        self.target = NumberBox(_("Target"), letters=12)
        self.rows.addWidget(self.range)
        self.rows.addLayout(row(_("until"), self.output, grow=self.output))
        self.rows.addLayout(row(_("equals"), self.target, self.target.unit))
        self.output.chosen.connect(lambda: self._aim(self.output.name))
        self.more: list[Spec] = []
        self.with_more = QCheckBox()
        self.rows.addWidget(self.with_more)
        self.with_more.hide()

    def _aim(self, name: str) -> None:
        self.output.set_names([name] if name else [])
        if name:
            quantity, value = declared_output(self.document.project, name).quantity, None
            with suppress(InputError):  # The result may be older than the element.
                value = self.document.result.value(name) if self.document.result else None
            self.target.set_value(rounded(value or 0.0, quantity, 3), quantity)

    def prefill(self) -> None:
        self.range.choose(suggested_input(self.document))
        self._aim(suggested_output(self.document))

    def load(self, spec: Spec) -> None:
        self.range.load(spec)
        self._aim(spec["output"])
        self.target.set_value(spec["target"])
        self.more = list(spec.get("more", ()))
        self.with_more.setText(_("With its further pairs: {count}").format(count=len(self.more)))
        self.with_more.setChecked(True)
        self.with_more.setVisible(bool(self.more))

    def spec(self) -> Spec:
        if not self.output.name:
            raise InputError(Text("Choose a result"))
        more = {"more": self.more} if self.more and self.with_more.isChecked() else {}
        return {**self.range.spec(), "output": self.output.name, "target": self.target.value(), **more}


class ToleranceForm(Form):
    def build(self) -> None:
        self.spreads: list[SpreadRow] = []
        self._list = QVBoxLayout()
        self.add = input_picker(self.document, _("Give an input a spread"))
        self.stand_ins = NumberBox(_("Stand-ins"), 100 * STAND_IN_SPREAD, 3)
        self.stand_ins.setToolTip(
            tooltip(_("The spread of stand-in loss coefficients. Discharge coefficients get a third of it."))
        )
        self.samples, self.seed = NumberBox(_("Samples"), SAMPLES, 6), NumberBox(_("Seed"), 0, 3)
        self.as_built = QCheckBox(_("As built"))
        self.as_built.setChecked(True)
        self.as_built.setToolTip(
            tooltip(_("Keep the sized bores, tank pressures and pumps, and let the flows follow."))
        )
        self.watch = output_picker(self.document, many=True, numeric=True)
        self.rows.addLayout(row(_("Watch"), self.watch, grow=self.watch))
        self.rows.addLayout(row(_("Stand-ins") + " ±", self.stand_ins, "%  ", self.as_built))
        self.rows.addLayout(row(_("Samples"), self.samples, _("Seed"), self.seed))
        self.rows.addWidget(self.add)
        self.rows.addLayout(self._list)
        self.add.chosen.connect(self._added)

    def _added(self) -> None:
        name = self.add.name
        self.add.set_names([])
        if name not in (line.picker.name for line in self.spreads):
            self._append(first_spread(self.document, name))
        line = next(line for line in self.spreads if line.picker.name == name)
        line.amount.setFocus()
        line.amount.selectAll()

    def _append(self, spec: Spec) -> None:
        line = SpreadRow(self.document, spec)
        line.removed.connect(partial(self._remove, line))
        self.listen(line)
        self.spreads.append(line)
        self._list.addWidget(line)

    def _remove(self, line: SpreadRow) -> None:
        self.spreads.remove(line)
        discard(line)

    def _show(self, spreads: list[Spec]) -> None:
        for line in self.spreads[:]:
            self._remove(line)
        for spread in spreads:
            self._append(spread)

    def prefill(self) -> None:
        name = suggested_input(self.document) if self.document.selection.elements else ""
        if not self.touched:
            self._show([])
        if name and name not in (line.picker.name for line in self.spreads):
            self._append(first_spread(self.document, name))

    def load(self, spec: Spec) -> None:
        self._show(spec["spreads"])
        self.stand_ins.set_value(100 * spec["stand_ins"], units.NUMBER)
        self.samples.set_value(spec["samples"])
        self.seed.set_value(spec["seed"])
        self.as_built.setChecked(spec["as_built"])
        self.watch.set_names(spec["watch"])

    def spec(self) -> Spec:
        return {
            "spreads": [line.spec() for line in self.spreads],
            "stand_ins": self.stand_ins.value() / 100,
            "samples": self.samples.value(),
            "seed": self.seed.value(),
            "as_built": self.as_built.isChecked(),
            "watch": self.watch.names,
        }
