"""The Studies tab: a form on the left and its result on the right."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QPushButton, QSplitter, QStackedWidget, QTabBar, QWidget

from lregui.errors import InputError, LreguiError, Progress
from lregui.gui.host import Host
from lregui.gui.jobs import Job
from lregui.gui.panels.inspector import finish_typing
from lregui.gui.studies.exporting import export
from lregui.gui.studies.forms import Form, SeekForm, SweepForm, ToleranceForm
from lregui.gui.studies.naming import ask_name, free_name
from lregui.gui.studies.result_view import ResultView
from lregui.gui.studies.rows import NumberBox, column, cross, row
from lregui.gui.studies.scenario_form import ScenarioForm
from lregui.gui.studies.session import Session
from lregui.gui.widgets import ComboBox, discard, reporting, scrolled, tooltip
from lregui.i18n import N_, _, example_text
from lregui.model.project import Study
from lregui.studies.base import with_study
from lregui.studies.comparing import named
from lregui.studies.saved import KINDS, checked_study
from lregui.studies.specs import Spec

_FORMS: dict[str, tuple[type[Form], str]] = {
    "sweep": (SweepForm, N_("See how the results follow one or two inputs. Click a point to apply it.")),
    "seek": (SeekForm, N_("Find the value of an input at which a result meets its target.")),
    "tolerances": (
        ToleranceForm,
        N_("Find how tolerances spread the results, and the chance of cavitation."),
    ),
    "scenarios": (
        ScenarioForm,
        N_("Change the design, save the changes as a scenario, and compare it with the base design."),
    ),
}


class StudiesPanel(QWidget):
    def __init__(self, host: Host) -> None:
        super().__init__()
        self.host, self.document = host, host.document
        self.session = Session.of(self.document)
        self.job: Job | None = None
        self.forms: dict[str, Any] = {}
        self.kinds = QTabBar(drawBase=False, documentMode=True, usesScrollButtons=False)
        for kind in _FORMS:
            self.kinds.addTab(_(KINDS[kind].title))
        self._stack = QStackedWidget()
        self.saved = ComboBox()
        self.saved.setAccessibleName(_("Saved studies"))
        self.forget = cross(_("Delete the saved study"))
        self.save = QPushButton(_("Save…"))
        self.save.setToolTip(tooltip(_("Keep this study in the project.")))
        self.run_button = QPushButton(_("Run"), default=True)
        self.results = ResultView(self.document)
        left = QWidget()
        layout = column(left)
        layout.addWidget(self.kinds)
        layout.addWidget(self._stack, 1)
        layout.addLayout(row(self.saved, self.forget, self.save, self.run_button, grow=self.saved))
        splitter = QSplitter(childrenCollapsible=False, handleWidth=8)
        for stretch, side in enumerate((left, self.results)):
            splitter.addWidget(side)
            splitter.setStretchFactor(stretch, stretch)
        splitter.setSizes([400, 620])
        column(self).addWidget(splitter)
        self.setContentsMargins(6, 3, 6, 3)
        self.kinds.setCurrentIndex(list(_FORMS).index(self.session.kind))
        self._connect()
        self._start_afresh()

    def _connect(self) -> None:
        self.kinds.currentChanged.connect(self._turn)
        self.kinds.tabBarClicked.connect(lambda: self._choose_saved(""))
        self.saved.activated.connect(self._open_saved)
        self.forget.clicked.connect(self._forget)
        self.save.clicked.connect(self._save)
        self.run_button.clicked.connect(self._run_or_cancel)
        self.results.export.clicked.connect(self._export)
        self.document.project_changed.connect(self._list_saved)
        self.document.selection_changed.connect(self._follow_selection)
        self.document.appearance_changed.connect(self._reword)
        self.document.replaced.connect(self._start_afresh)

    @property
    def kind(self) -> str:
        return list(_FORMS)[self.kinds.currentIndex()]

    @property
    def form(self) -> Any:
        return self.forms[self.kind]

    def begin(self, kind: str) -> None:
        """Turn to a kind of study, filled in for the selection."""
        self.kinds.setCurrentIndex(list(_FORMS).index(kind))
        self._choose_saved("")
        if self.document.selection.elements:
            self.form.prefill()
        self.run_button.setFocus()

    def _start_afresh(self) -> None:
        if self.job:
            self.job.cancel()
        while area := self._stack.widget(0):
            self._stack.removeWidget(area)
            discard(area)
        for kind, (make, _hint) in _FORMS.items():
            form = self.forms[kind] = make(self.document)
            form.submitted.connect(self.run)
            self._stack.addWidget(scrolled(form))
            if (result := self.session.results.get(kind)) and result.holds_for(self.document.project):
                form.load(result.spec)
                form.touched = True
        self._list_saved()
        self._choose_saved("")
        self._turn()

    def _turn(self) -> None:
        self.session.kind = self.kind
        self._stack.setCurrentIndex(self.kinds.currentIndex())
        if not self.form.touched:
            self.form.prefill()
        self.results.show_result(self.session.results.get(self.kind), _(_FORMS[self.kind][1]))

    def _follow_selection(self) -> None:
        if self.isVisible() and self.document.selection.elements and not self.form.touched:
            self.form.prefill()

    @reporting
    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._follow_selection()

    def _reword(self) -> None:
        for box in self.findChildren(NumberBox):
            box.reword()

    # Running

    def _spec(self) -> Spec | None:
        finish_typing()
        try:
            return KINDS[self.kind].check(self.document.project, self.form.spec())
        except InputError as error:
            self.results.refuse(str(error))
            return None

    def _run_or_cancel(self) -> None:
        if self.job:
            self.job.cancel()
        else:
            self.run()

    def run(self) -> None:
        if self.job or (spec := self._spec()) is None:
            return
        kind, project, outcome = self.kind, self.document.project, list[Any]()

        def work(progress: Progress) -> None:
            # A job hands on nothing once cancelled, and a study then has partial results.
            try:
                outcome.append(KINDS[kind].run(project, spec, progress, None))
            except LreguiError as error:
                outcome.append(error)

        self.form.touched = True
        self.results.refuse("")
        self.run_button.setText(_("Cancel"))
        self.job = self.host.run_job(_(KINDS[kind].title), work, lambda answer: None)
        self.job.finished.connect(partial(self._ended, kind, self.session.opened, outcome))

    def _ended(self, kind: str, opened: int, outcome: list[Any]) -> None:
        self.job = None
        self.run_button.setText(_("Run"))
        if not outcome or opened != self.session.opened:
            return
        if isinstance(outcome[0], LreguiError):
            self.results.refuse(str(outcome[0]))
            return
        self.session.results[kind] = outcome[0]
        if kind == self.kind:
            self._turn()

    def _export(self) -> None:
        if result := self.results.result:
            export(self.host, _(KINDS[result.kind].title), lambda progress: result)

    # Saved studies

    def _list_saved(self) -> None:
        studies = self.document.project.studies
        first = f"{_('Saved studies')} ({len(studies)})"
        self.saved.set_items([(first, ""), *((example_text(s.name), s.name) for s in studies)])
        self.saved.setEnabled(bool(studies))
        self.forget.setEnabled(self.saved.currentIndex() > 0)

    def _choose_saved(self, name: str) -> None:
        self.saved.setCurrentIndex(self.saved.findData(name))
        self._list_saved()

    def run_saved(self, name: str) -> None:
        self._list_saved()
        self._choose_saved(name)
        self._open_saved()

    def _open_saved(self) -> None:
        self._list_saved()
        if not self.saved.currentIndex():
            return
        study = self.document.project.studies[self.saved.currentIndex() - 1]
        try:
            spec = checked_study(self.document.project, study)
        except InputError as error:
            self.results.refuse(str(error))
            return
        self.forms[study.kind].load(spec)
        self.forms[study.kind].touched = True
        self.kinds.setCurrentIndex(list(_FORMS).index(study.kind))
        if self.job:
            self.job.cancel()
            self.job.finished.connect(self.run)
        self.run()

    def _save(self) -> None:
        if (spec := self._spec()) is None:
            return
        project = self.document.project
        chosen = named(project.studies, self.saved.currentData())
        offered = (
            example_text(chosen.name) if chosen else free_name(_(KINDS[self.kind].title), project.studies)
        )
        if name := ask_name(self, _("Save the study"), offered, project.studies):
            self.document.edit(with_study(project, Study(name, self.kind, spec)), _("Save the study"))
            self._choose_saved(name)

    def _forget(self) -> None:
        project, place = self.document.project, self.saved.currentIndex() - 1
        text = _("Delete “{name}”").format(name=self.saved.currentText())
        self.document.edit(
            replace(project, studies=project.studies[:place] + project.studies[place + 1 :]), text
        )


class StudiesTab(QWidget):
    def __init__(self, host: Host) -> None:
        super().__init__()
        self.panel = StudiesPanel(host)
        column(self).addWidget(self.panel)
