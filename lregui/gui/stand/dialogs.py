"""What a test differed in, and its steady points."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from lregui.elements.contract.params import Column, Number, Value
from lregui.errors import InputError
from lregui.files.logs.displays import input_title
from lregui.gui.dialogs import prompts
from lregui.gui.dialogs.grid import NumberGrid
from lregui.gui.dialogs.guarded import GuardedDialog
from lregui.gui.document import Document
from lregui.gui.panels.fields import Binding
from lregui.gui.panels.form import Form
from lregui.gui.stand.choosing import NamePicker, input_entries, tie_entries
from lregui.gui.studies.picker import Entry
from lregui.gui.widgets import ComboBox, Label, discard, scrolled
from lregui.i18n import Text, _, example_text
from lregui.model import ties
from lregui.model.measured import COMPARE, StandTest, SteadyPoint
from lregui.model.titles import worded
from lregui.studies.measured import conditions


def _known(document: Document, names: Any) -> list[str]:
    """Those whose elements are still there."""
    project = document.project
    owners = {*project.parts, *project.sections, "settings"}
    return [name for name in dict.fromkeys(names) if (name.rpartition(".")[0] or name) in owners]


class ConditionsDialog(GuardedDialog):
    """``test`` holds the answer."""

    def __init__(self, parent: QWidget, document: Document, test: StandTest) -> None:
        super().__init__(parent)
        self.document, self.test = document, test
        self.values: dict[str, Value] = {name: test.values[name] for name in _known(document, test.values)}
        self.setWindowTitle(_("Conditions of the test"))
        self.resize(700, 380)
        self.name = QLineEdit(example_text(test.name), maxLength=100)
        self.model = ComboBox(14)
        self.model.set_items([(_("a simulation"), False), (_("the results of flow mode"), True)])
        self.model.setCurrentIndex(test.steady)
        entries = partial(input_entries, document.project, lambda param: param.name != "mode")
        self.picker = NamePicker(document, entries, _("Choose…"), many=True)
        self.picker.chosen.connect(self._take_names)
        water = QPushButton(_("Water, cold flow"), autoDefault=False)
        water.clicked.connect(self._take_water)
        self._area, self.fault = scrolled(QWidget()), Label(role="error", wrap=True)
        self.buttons = prompts.ok_cancel(self)
        row = QHBoxLayout()
        row.addWidget(self.picker, 1)
        row.addWidget(water)
        form = QFormLayout()
        form.addRow(_("Name"), self.name)
        form.addRow(_("Compare with"), self.model)
        form.addRow(_("Inputs that differed"), row)
        hint = _("These values hold only in this test. The design keeps its own, and takes what is fitted.")
        column = QVBoxLayout(self)
        column.addLayout(form)
        column.addWidget(Label(hint, "muted", wrap=True))
        column.addWidget(self._area, 1)
        column.addWidget(self.fault)
        column.addWidget(self.buttons)
        self._show()

    def is_changed(self) -> bool:
        return self.values != self.test.values

    def _take_names(self) -> None:
        present = self.document.project.value
        self.values = {
            name: self.values[name] if name in self.values else present(name) for name in self.picker.names
        }
        self._show()

    def _take_water(self) -> None:
        self.values |= conditions.cold_flow(self.document.project)
        self._show()

    def _show(self) -> None:
        project, self.form = self.document.project, Form(self.document, 2)
        for name in self.values:
            binding = Binding(
                project.parameter(name), partial(self.values.get, name), partial(self._write, name), key=name
            )
            self.form.add(binding, str(input_title(project, name)), slider=False)
        holder = QWidget()
        QVBoxLayout(holder).addWidget(self.form, 0, Qt.AlignmentFlag.AlignTop)
        self._area.setWidget(holder)
        self.picker.labels |= {name: str(input_title(project, name)) for name in self.values}
        self.picker.set_names(list(self.values))

    def _write(self, name: str, value: Value, _merge: object) -> None:
        self.values[name] = value
        self.form.refresh()

    def accept(self) -> None:
        self.buttons.setFocus()  # Ends the typing in a field.
        name, old = " ".join(self.name.text().split()), self.test.name
        name = old if name in ("", example_text(old)) else name
        if name != old and any(test.name == name for test in self.document.project.tests):
            self.fault.setText(str(Text("Two tests are named “{name}”. Rename one.", name=name)))
            return
        self.test = replace(self.test, name=name, values=self.values, steady=self.model.currentData())
        super().accept()


class PointsDialog(GuardedDialog):
    """A row for each point, with the inputs that were set and the readings. ``points`` is the answer."""

    def __init__(self, parent: QWidget, document: Document, points: tuple[SteadyPoint, ...]) -> None:
        super().__init__(parent)
        self.document, self.points = document, points
        self.setWindowTitle(_("Steady points"))
        self.resize(760, 500)
        project = document.project
        self.inputs = NamePicker(
            document, partial(input_entries, project, lambda p: isinstance(p, Number)), _("none"), True
        )
        self.readings = NamePicker(document, self._readable, _("Choose…"), True)
        self.inputs.set_names(_known(document, (name for point in points for name in point.values)))
        read = [key for point in points for key in point.readings] or [
            part.id for part in ties.sensors(project)
        ]
        self.readings.set_names([key for key in _known(document, read) if self._is_steady(key)])
        self.fault, self.buttons, self._holder = (
            Label(role="error", wrap=True),
            prompts.ok_cancel(self),
            QWidget(),
        )
        form = QFormLayout()
        form.addRow(_("Inputs that were set"), self.inputs)
        form.addRow(_("What was read"), self.readings)
        self._column = QVBoxLayout(self)
        self._column.addLayout(form)
        self._column.addWidget(self._holder, 1)
        self._column.addWidget(self.fault)
        self._column.addWidget(self.buttons)
        self._build(
            [
                {(0, k): v for k, v in p.values.items()} | {(1, k): v for k, v in p.readings.items()}
                for p in points
            ]
        )
        self._opened_with = self.grid.texts()
        for picker in (self.inputs, self.readings):
            picker.chosen.connect(self._change_columns)

    def is_changed(self) -> bool:
        return self.grid.texts() != self._opened_with

    def _is_steady(self, key: str) -> bool:
        return bool(ties.steady_name(self.document.project, ties.tie_for(self.document.project, key).name))

    def _readable(self) -> Iterator[Entry]:
        return (e for e in tie_entries(self.document.project, None, None, COMPARE) if self._is_steady(e.name))

    def _build(self, rows: list[dict[tuple[int, str], Any]]) -> None:
        project = self.document.project
        self._keys = [*((0, name) for name in self.inputs.names), *((1, key) for key in self.readings.names)]
        columns = [
            Column(
                str(ties.title(project, key)),
                ties.declared(project, ties.tie_for(project, key).name).quantity,
            )
            if read
            else Column(str(input_title(project, key)), project.parameter(key).quantity)  # type: ignore[attr-defined]
            for read, key in self._keys
        ]
        self.grid, holder = NumberGrid(columns or [Column("")]), QWidget()
        self.grid.set_rows([[row.get(key) for key in self._keys] for row in rows])
        self.grid.refused.connect(self.fault.setText)
        self.grid.edited.connect(self.fault.clear)
        column = QVBoxLayout(holder)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.grid)
        column.addLayout(self.grid.buttons())
        holder.setEnabled(bool(columns))
        self._column.replaceWidget(self._holder, holder)
        discard(self._holder)
        self._holder = holder

    def _rows(self) -> list[dict[tuple[int, str], Any]]:
        self.grid.required = 0  # An import needs every column, but a point may lack a reading.
        try:
            return [
                {k: x for k, x in zip(self._keys, row, strict=False) if x is not None}
                for row in self.grid.rows()
            ]
        finally:
            self.grid.required = len(self.grid.columns)

    def _change_columns(self) -> None:
        try:
            self._build(self._rows())
        except InputError as error:
            self.fault.setText(worded(error, self.document.project))
            self.inputs.set_names([key for read, key in self._keys if not read])
            self.readings.set_names([key for read, key in self._keys if read])

    def accept(self) -> None:
        self.buttons.setFocus()  # Ends the editing of a cell.
        try:
            rows, points = self._rows(), []
            for number, row in enumerate(rows):
                values, readings = (
                    {key: x for (read, key), x in row.items() if read == kind} for kind in (0, 1)
                )
                if not readings:
                    raise InputError(Text("Point {number} has no reading.", number=number + 1))
                self.document.project.with_values(values)
                points.append(
                    SteadyPoint(
                        self.points[number].name if len(rows) == len(self.points) else "", readings, values
                    )
                )
        except InputError as error:
            self.fault.setText(worded(error, self.document.project))
        else:
            self.points = tuple(points)
            super().accept()
