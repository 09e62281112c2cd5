"""Making, editing and applying scenarios. Every edit goes into the project, and can be undone."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QMenu, QPushButton, QToolButton, QVBoxLayout, QWidget

from lregui import units
from lregui.errors import InputError
from lregui.files.studies.labels import input_axis
from lregui.gui.dialogs import prompts
from lregui.gui.panels.fields import Binding, Field, make_field
from lregui.gui.studies.forms import Form
from lregui.gui.studies.naming import ask_name, free_name
from lregui.gui.studies.picker import input_picker, output_picker
from lregui.gui.studies.rows import column, cross, row, tool
from lregui.gui.studies.session import Session
from lregui.gui.widgets import ComboBox, Label, discard, reporting, tooltip, unit_text
from lregui.i18n import _, example_text
from lregui.model.project import Project, Scenario
from lregui.model.titles import worded
from lregui.studies.base import put
from lregui.studies.comparing import changes, named
from lregui.studies.specs import Spec

_MOST_LISTED = 12


class ScenarioForm(Form):
    def build(self) -> None:
        document = self.document
        self.session = Session.of(document)
        self._only: list[str] | None = None
        """The scenarios to which a saved study keeps."""
        self._shown: object = None
        self._lines: list[QWidget] = []
        self.fields: dict[str, Field] = {}
        self.capture = QPushButton()
        self.capture.setToolTip(
            tooltip(
                _("The changes since the project was opened or saved. The design goes back to what it was.")
            )
        )
        self.choice = ComboBox()
        self.apply = QPushButton(_("Apply"))
        self.apply.setToolTip(tooltip(_("Put this scenario's values into the design.")))
        self.more = tool("⋯", _("Scenarios"))
        self.more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        menu = QMenu(self.more)
        menu.addAction(_("New scenario…"), self._new)
        self._of_one: list[Any] = [
            menu.addAction(_("Rename…"), self._rename),
            menu.addAction(_("Delete"), self._delete),
        ]
        self.more.setMenu(menu)
        self.add = input_picker(document, _("Add a change"), numeric=False)
        self.watch = output_picker(document, many=True)
        self._list = QVBoxLayout()
        self.rows.addWidget(self.capture)
        self.rows.addLayout(row(_("Scenario"), self.choice, self.apply, self.more, grow=self.choice))
        self.rows.addLayout(self._list)
        self.rows.addWidget(self.add)
        self.rows.addLayout(row(_("Watch"), self.watch, grow=self.watch))
        self.capture.clicked.connect(self._capture)
        self.apply.clicked.connect(self._apply)
        self.add.chosen.connect(self._add_change)
        for signal in (
            self.choice.activated,
            document.project_changed,
            document.appearance_changed,
            self.session.base_changed,
        ):
            signal.connect(self.refresh)

    @reporting
    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self.refresh()

    def load(self, spec: Spec) -> None:
        self.watch.set_names(spec["watch"])
        self._only = spec.get("scenarios")

    def spec(self) -> Spec:
        return {"watch": self.watch.names, **({"scenarios": self._only} if self._only else {})}

    @property
    def scenario(self) -> Any:
        return named(self.document.project.scenarios, self.choice.currentData())

    def refresh(self) -> None:
        if not self.isVisible():
            return
        project = self.document.project
        count = len(changes(self.session.base, project))
        self.capture.setText(_("Save the present changes ({count}) as a scenario…").format(count=count))
        self.capture.setEnabled(count > 0)
        self.choice.set_items([(example_text(s.name), s.name) for s in project.scenarios])
        scenario = self.scenario
        for part in (self.choice, self.apply, *self._of_one):
            part.setEnabled(scenario is not None)
        names = {name: _title(project, name) for name in scenario.values} if scenario else {}
        if (shown := (self.choice.currentData(), names, units.unit_set())) != self._shown:
            self._shown, self.fields = shown, {}
            for line in self._lines:
                discard(line)
            self._lines = [self._line(name, title) for name, title in names.items()]
        for field in self.fields.values():
            field.refresh()

    def _line(self, name: str, title: str | None) -> QWidget:
        line, caption, remove = QWidget(), Label(title or name, wrap=True), cross(_("Remove"))
        remove.clicked.connect(partial(self._drop_change, name))
        layout = column(line)
        if title:
            binding = Binding(
                self.document.project.parameter(name), partial(self._read, name), partial(self._write, name)
            )
            field = self.fields[name] = make_field(self.document, binding)
            field.setFixedWidth(max(field.wanted_width(), 100))
            unit = Label(unit_text(getattr(binding.param, "quantity", units.NUMBER)), "muted")
            unit.setMinimumWidth(self.fontMetrics().horizontalAdvance(unit_text(units.PRESSURE)))
            layout.addLayout(row(caption, field, unit, remove, grow=caption))
            layout.addWidget(field.refusal)
        else:
            layout.addLayout(row(caption, Label(_("no such input"), "error"), remove, grow=caption))
        self._list.addWidget(line)
        return line

    def _read(self, name: str) -> Any:
        project = self.document.project
        try:
            return project.parameter(name).check(self.scenario.values[name], project.liquids)
        except InputError:  # A file written by hand may hold anything; running it says what is wrong.
            return project.value(name)

    def _write(self, name: str, value: object, merge: object = None) -> None:
        self._store(self.scenario.name, {**self.scenario.values, name: value}, merge=merge)

    def _drop_change(self, name: str) -> None:
        self._store(self.scenario.name, {k: v for k, v in self.scenario.values.items() if k != name})

    def _store(
        self, name: str, values: Mapping[str, Any], project: Project | None = None, merge: object = None
    ) -> None:
        project = project or self.document.project
        scenarios = put(project.scenarios, Scenario(name, values))
        text = _("Change the scenario “{name}”").format(name=example_text(name))
        self._only = None
        self.document.edit(replace(project, scenarios=scenarios), text, merge)
        self.choice.setCurrentIndex(self.choice.findData(name))
        self.refresh()

    def _ask(self, title: str, about: str = "") -> str | None:
        taken = self.document.project.scenarios
        return ask_name(self, title, free_name(_("Scenario"), taken), taken, about)

    def _capture(self) -> None:
        project, base = self.document.project, self.session.base
        values = changes(base, project)
        listed = [f"{_title(project, n)} = {project.parameter(n).show(v)}" for n, v in values.items()]
        about = [*listed[:_MOST_LISTED], *["…"] * (len(listed) > _MOST_LISTED), ""]
        about.append(_("These go into the scenario, and the design goes back to what it was."))
        try:
            restored = project.with_values({name: base.value(name) for name in values})
        except InputError as error:
            prompts.show_error(self, _("Scenarios"), worded(error, self.document.project))
            return
        if name := self._ask(_("New scenario"), "\n".join(about)):
            self._store(name, values, restored)
            self.submitted.emit()

    def _new(self) -> None:
        if name := self._ask(_("New scenario")):
            self._store(name, {})

    def _add_change(self) -> None:
        name, project = self.add.name, self.document.project
        self.add.set_names([])
        scenario = self.scenario or Scenario(free_name(_("Scenario"), ()), {})
        self._store(scenario.name, {**scenario.values, name: scenario.values.get(name, project.value(name))})
        self.fields[name].setFocus()

    def _rename(self) -> None:
        project, old = self.document.project, self.scenario
        others = [s for s in project.scenarios if s is not old]
        if name := ask_name(self, _("Scenario"), example_text(old.name), others):
            kept = [s for s in project.scenarios if s is old or s.name != name]
            scenarios = tuple(replace(s, name=name) if s is old else s for s in kept)
            self._store(name, old.values, _following(replace(project, scenarios=scenarios), old.name, [name]))

    def _delete(self) -> None:
        project, old = self.document.project, self.scenario
        project = replace(project, scenarios=tuple(s for s in project.scenarios if s is not old))
        self._only = None
        text = _("Delete “{name}”").format(name=example_text(old.name))
        self.document.edit(_following(project, old.name, []), text)

    def _apply(self) -> None:
        text = _("Apply “{name}”").format(name=example_text(self.scenario.name))
        try:
            self.document.set_values(self.scenario.values, text)
        except InputError as error:
            prompts.show_error(self, _("Scenarios"), worded(error, self.document.project))


def _title(project: Project, name: str) -> str | None:
    try:
        return str(input_axis(project, name).label)
    except InputError:
        return None


def _following(project: Project, old: str, new: list[str]) -> Project:
    """The saved comparisons follow a scenario that is renamed or deleted."""
    studies = []
    for study in project.studies:
        if study.kind == "scenarios" and isinstance(names := study.spec.get("scenarios"), list):
            names = [name for item in names for name in (new if item == old else [item])]
            study = replace(study, spec={**study.spec, "scenarios": names})
        studies.append(study)
    return replace(project, studies=tuple(studies))
