"""The panel in which inputs are ticked and fitted, and the result is applied."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from lregui import units
from lregui.elements.contract.messages import ERROR, Message
from lregui.elements.contract.params import Coefficient, Integer, Number
from lregui.errors import InputError, Progress
from lregui.gui import theme
from lregui.gui.document import same_calculation
from lregui.gui.host import Host
from lregui.gui.jobs import Job
from lregui.gui.stand.choosing import NamePicker, input_entries
from lregui.gui.studies.picker import Entry
from lregui.gui.widgets import for_scripts, tooltip
from lregui.i18n import Text, _, example_text, folded
from lregui.model.project import Project
from lregui.studies import running
from lregui.studies.base import with_study
from lregui.studies.measured.conditions import within_limits
from lregui.studies.measured.fitting import FitResult, fit_tests, tolerance_study

NAME, LOW, HIGH, FITTED = range(4)
_KEY = Qt.ItemDataRole.UserRole
_GUESSED = ("discharge_coefficient", "efficiency", "xi", "heat_coefficient", "wave_speed", "roughness")
"""The ends of the names of inputs that are usually guesses, the likeliest first."""
_MOST_ROWS = 300
_ONE_LINE = 34
"""A longer name gets two lines."""


class FitPanel(QWidget):
    changed = Signal()
    """There is another result, or other messages."""

    def __init__(self, host: Host) -> None:
        super().__init__()
        self.host, self.document = host, host.document
        self.bounds: dict[str, list[float | None]] = {}
        """Of the ticked inputs."""
        self.rows: dict[str, QTreeWidgetItem] = {}
        self.job: Job | None = None
        self.said: list[Message] = []
        self._result: FitResult | None = None
        self._opened = 0
        self.search = QLineEdit(placeholderText=_("Find any other input"), clearButtonEnabled=True)
        self.tests = NamePicker(self.document, self._test_entries, _("All tests"), many=True)
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setWordWrap(True)
        self.list.setEditTriggers(QTreeWidget.EditTrigger.NoEditTriggers)
        self.list.setHeaderLabels([_("Input to fit"), _("From"), _("To"), _("Fitted, 95 %")])
        header = self.list.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        self.fit_button, self.apply_button = QPushButton(_("Fit")), QPushButton(_("Apply"))
        self.spread_button = QPushButton(_("To tolerances"))
        self.apply_button.setToolTip(tooltip(_("Give the inputs their fitted values, as one step to undo")))
        self.spread_button.setToolTip(
            tooltip(_("Run a study of tolerances over the fitted values' intervals"))
        )
        top, bottom = QHBoxLayout(), QHBoxLayout()
        top.addWidget(self.search, 3)
        top.addWidget(self.tests, 2)
        for button in (self.fit_button, self.apply_button, self.spread_button):
            bottom.addWidget(button)
        column = QVBoxLayout(self)
        column.setContentsMargins(2, 2, 4, 2)
        column.setSpacing(3)
        column.addLayout(top)
        column.addWidget(self.list, 1)
        column.addLayout(bottom)
        self.search.textChanged.connect(self.refresh)
        self.list.itemChanged.connect(self._take)
        self.list.itemClicked.connect(self._edit)
        self.list.itemActivated.connect(lambda item, column: self._edit(item, column or LOW))
        self.fit_button.clicked.connect(self.fit_or_cancel)
        self.apply_button.clicked.connect(self.apply)
        self.spread_button.clicked.connect(self._study)

    def start_afresh(self) -> None:
        if self.job:
            self.job.cancel()
        self.bounds, self.said, self._result = {}, [], None
        self._opened += 1
        self.tests.set_names([])

    @property
    def result(self) -> FitResult | None:
        """The last fit, until it is applied or the project is changed."""
        result, project = self._result, self.document.project
        fresh = result and result.project.tests == project.tests and same_calculation(result.project, project)
        return result if fresh and result and result.ok else None

    @property
    def messages(self) -> list[Message]:
        """They stay while the fitted values are in the project."""
        last, marks = self._result, self.document.project.marks
        applied = last and all(name in marks and marks[name].value == x for name, x in last.values.items())
        return self.said if not last or self.result or applied else []

    def _test_entries(self) -> Any:
        return (Entry(test.name, example_text(test.name)) for test in self.document.project.tests)

    def refresh(self) -> None:
        project, words = self.document.project, folded(self.search.text()).split()
        entries = list(input_entries(project, lambda p: isinstance(p, Number) and not isinstance(p, Integer)))
        self.bounds = {e.name: self.bounds[e.name] for e in entries if e.name in self.bounds}
        self.tests.set_names([test.name for test in project.tests if test.name in self.tests.names])

        def is_shown(entry: Entry) -> bool:
            if words:
                return all(word in folded(f"{entry.label} {entry.name}") for word in words)
            return entry.name in self.bounds or entry.name in project.marks or self._is_guess(entry.name)

        shown = sorted(filter(is_shown, entries), key=lambda entry: _rank(entry.name))[:_MOST_ROWS]
        self.list.blockSignals(True)
        if list(self.rows) != [entry.name for entry in shown]:
            self.list.clear()
            self.rows = {entry.name: QTreeWidgetItem(self.list) for entry in shown}
        for entry in shown:
            self._show(entry)
        self.list.blockSignals(False)
        self.fit_button.setText(_("Cancel") if self.job else _("Fit"))
        self.fit_button.setEnabled(bool(self.job or (self.bounds and project.tests)))
        self.apply_button.setEnabled(self.result is not None)
        self.spread_button.setEnabled(bool(project.marks))

    def _is_guess(self, name: str) -> bool:
        project, owner = self.document.project, name.rpartition(".")[0]
        param = project.parameter(name)
        applies = owner not in project.parts or param.applies(
            {**project.settings, **project.parts[owner].params}
        )
        return (
            applies
            and name.endswith(_GUESSED)
            and (isinstance(param, Coefficient) or bool(project.value(name)))
        )

    def _show(self, entry: Entry) -> None:
        project, name, item = self.document.project, entry.name, self.rows[entry.name]
        quantity = project.parameter(name).quantity  # type: ignore[attr-defined]
        label = f"{entry.label}, {quantity.unit()}" if quantity.unit() else entry.label
        item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        item.setText(NAME, label)
        item.setData(NAME, _KEY, name)
        item.setToolTip(NAME, tooltip(label, for_scripts(name)))
        if len(label) > _ONE_LINE:
            item.setSizeHint(NAME, QSize(0, 2 * self.fontMetrics().lineSpacing() + 4))
        item.setCheckState(NAME, Qt.CheckState.Checked if name in self.bounds else Qt.CheckState.Unchecked)
        for column, end in zip((LOW, HIGH), self.bounds.get(name, ["", ""]), strict=True):
            item.setText(
                column, units.format_edit(end, quantity) if isinstance(end, float) else "?" * (end is None)
            )
        result, mark = self.result, project.marks.get(name)
        found = (mark.value, mark.low, mark.high) if mark else ()
        if result and name in result.values:
            found = result.values[name], *result.intervals[name]
        texts = [units.format_value(x, quantity, 4, unit=False) for x in found]
        item.setText(FITTED, "{} ({}…{})".format(*texts) if texts else "")
        item.setForeground(FITTED, theme.colour("accent" if result and name in result.values else "text"))

    def _edit(self, item: QTreeWidgetItem, column: int) -> None:
        if column in (LOW, HIGH) and item.data(NAME, _KEY) in self.bounds:
            self.list.editItem(item, column)

    def _take(self, item: QTreeWidgetItem, column: int) -> None:
        name = item.data(NAME, _KEY)
        if column == NAME and self.bounds.pop(name, None) is None:
            self.bounds[name] = self._usual_bounds(name)
        elif column != NAME and name in self.bounds:
            try:
                param: Any = self.document.project.parameter(name)
                self.bounds[name][column - LOW] = units.parse(item.text(column), param.quantity)
            except InputError as error:
                self._tell([Message(ERROR, error.text)])
        if name in self.bounds:
            self.refresh()
        else:  # The item may go, and it is still signalling.
            QTimer.singleShot(0, self, self.refresh)

    def _usual_bounds(self, name: str) -> list[float | None]:
        """From half of the present value to twice it, within what the input allows."""
        project, result = self.document.project, self.document.result
        param: Any = project.parameter(name)
        value = project.value(name)
        if not isinstance(value, float) and result:
            with suppress(InputError):
                value = result.taken(name)
        if name.endswith(_GUESSED[:2]):
            ends = 0.1, 1.0
        elif isinstance(value, float) and value:
            reach = 4 if name.endswith(_GUESSED) else 1.2 if param.quantity is units.TEMPERATURE else 2
            ends = min(value / reach, value * reach), max(value / reach, value * reach)
        else:
            return [None, None]
        rounded = [
            param.quantity.from_display(float(f"{param.quantity.to_display(end):.3g}")) for end in ends
        ]
        return list(within_limits(project, name, rounded).tolist())

    def _tell(self, messages: list[Message], result: FitResult | None = None) -> None:
        self.said, self._result = messages, result
        self.changed.emit()

    def fit_or_cancel(self) -> None:
        if self.job:
            self.job.cancel()
            return
        self.fit_button.setFocus()  # Ends the editing of a bound.
        for name in (name for name, ends in self.bounds.items() if None in ends):
            self._tell(
                [
                    Message(
                        ERROR,
                        Text(
                            "Give the bounds of “{name}”.",
                            name=self.rows[name].text(NAME) if name in self.rows else name,
                        ),
                    )
                ]
            )
            return
        project, vary, opened = (
            self.document.project,
            {k: tuple(v) for k, v in self.bounds.items()},
            self._opened,
        )
        tests = [test for test in project.tests if test.name in (self.tests.names or [test.name])]
        outcome: list[Any] = []

        def work(progress: Progress) -> None:
            # Runs go to other processes, since they would hold the interpreter's lock against the window.
            workers = max(min(running.cores(), 2 * len(vary)), 2)
            try:
                outcome.append(
                    fit_tests(
                        project, tests, vary, None if all(t.steady for t in tests) else workers, progress
                    )
                )
            except InputError as error:
                outcome.append(error)

        def ended() -> None:
            self.job = None
            found = outcome[0] if outcome and opened == self._opened else None
            if isinstance(found, FitResult):
                self._tell(found.messages, found)
            else:
                self._tell([Message(ERROR, found.text, found.elements)] if found else [])

        self.job = self.host.run_job(_("Fitting"), work, lambda _nothing: None)
        self.job.finished.connect(ended)
        self._tell([])

    def apply(self) -> None:
        if result := self.result:
            self.document.edit(result.applied_to(self.document.project), _("Apply the fit"))

    def _study(self) -> None:
        study = tolerance_study(self.document.project, _("Intervals of the fit"))
        project: Project = with_study(self.document.project, study)
        self.document.edit(project, _("Save the study"))
        self.host.show_tab("studies").panel.run_saved(study.name)


def _rank(name: str) -> int:
    return next((i for i, end in enumerate(_GUESSED) if name.endswith(end)), len(_GUESSED))
