"""The commands that change the test on show: its channels, its start, its conditions and its points."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import (
    QMenu,
)

from lregui import units
from lregui.drawing.sensors import with_sensors
from lregui.errors import InputError
from lregui.gui.dialogs import prompts
from lregui.gui.host import Host
from lregui.gui.stand import importing
from lregui.gui.stand.comparison import ComparisonView
from lregui.gui.stand.dialogs import ConditionsDialog, PointsDialog
from lregui.gui.studies.naming import free_name
from lregui.gui.widgets import fill_when_shown
from lregui.i18n import Text, _
from lregui.model.measured import StandTest
from lregui.model.project import Project
from lregui.model.titles import worded
from lregui.studies.measured import adjusting


class Edits(QObject):
    def __init__(self, host: Host, view: ComparisonView) -> None:
        super().__init__(view)
        self.host, self.document, self.view = host, host.document, view
        view.channels.edited.connect(self._edit_trace)
        view.start_typed.connect(self._take_start)
        view.align.clicked.connect(lambda: self._adjust(_("Align"), self._aligned))
        for chart in (view.curves, view.residuals):
            chart.shifted.connect(lambda seconds: self._shift(-seconds))
        fill_when_shown(view.menus["test"], self._fill_test)
        fill_when_shown(view.menus["interval"], self._fill_interval)

    def _put(self, test: StandTest | None, text: str, project: Project | None = None) -> None:
        """In the place of the test on show; None removes it."""
        project, name = project or self.document.project, self.view.chooser.currentData()
        tests = (test if old.name == name else old for old in project.tests)
        self.document.edit(replace(project, tests=tuple(filter(None, tests))), text)

    def _adjust(self, text: str, change: Callable[[StandTest], Any]) -> None:
        """``change`` gives the new test, or the new project and test."""
        try:
            if self.view.test and self.view.bench:
                changed = change(self.view.test)
                project, test = changed if isinstance(changed, tuple) else (None, changed)
                self._put(test, text, project)
        except InputError as error:
            prompts.show_error(self.host.window(), text, worded(error, self.host.document.project))

    def _edit_trace(self, place: int, fields: dict[str, Any] | None) -> None:
        def edit() -> None:
            if test := self.view.test:
                project, test = self.document.project, adjusting.with_trace(test, place, fields)
                if fields and "role" not in fields and any(not part.type.ports for part in project.elements):
                    project, test = with_sensors(project, test, only=place)
                self._put(test, _("Change a channel"), project)

        QTimer.singleShot(0, self, edit)  # Not from within the list's own signal.

    def _shift(self, seconds: float) -> None:
        self._adjust(
            _("Shift the log"), lambda test: adjusting.shifted(test, self.view.channels.current, seconds)
        )

    def _take_start(self, text: str) -> None:
        def typed(test: StandTest) -> StandTest:
            recording, _trace = list(test.traces())[self.view.channels.current]
            return adjusting.shifted(
                test, self.view.channels.current, units.parse(text, units.TIME) - recording.start
            )

        self._adjust(_("Shift the log"), typed)

    def _aligned(self, test: StandTest) -> StandTest:
        if self.view.runs.busy and self.view.runs.simulation is None:
            raise InputError(Text("The run has not ended. Wait for it."))
        return adjusting.shifted(
            test,
            self.view.channels.current,
            adjusting.edge_shift(self.view.pairs[self.view.channels.current]),
        )

    def _fill_interval(self, menu: QMenu) -> None:
        span: Any = self.view.curves.interval
        bench: Any = self.view.bench
        project, place = self.document.project, self.view.channels.current
        commands: list[tuple[str, Callable[[StandTest], Any]]] = [
            (_("Zero the chosen channel here"), lambda test: adjusting.zeroed(project, test, [place], span)),
            (
                _("Zero every channel that is at rest here"),
                lambda test: adjusting.zeroed(project, test, None, span),
            ),
            (_("Average into a steady point"), lambda test: adjusting.with_average(bench, span)),
            (_("Compare only this interval"), lambda test: replace(test, span=span)),
        ]
        if span is None:
            menu.addAction(_("First press Mark, and drag over the curves")).setEnabled(False)
            menu.addSeparator()
        for text, change in commands:
            menu.addAction(text, partial(self._adjust, text, change)).setEnabled(span is not None)
        whole = partial(self._adjust, _("Compare the whole run"), lambda test: replace(test, span=None))
        menu.addAction(_("Compare the whole run"), whole).setEnabled(
            bool(self.view.test and self.view.test.span)
        )
        menu.addAction(_("Clear the mark"), self.view.unmark).setEnabled(span is not None)

    def _fill_test(self, menu: QMenu) -> None:
        menu.addAction(_("Import a log…"), partial(importing.import_logs, self.host))
        if test := self.view.test:
            menu.addAction(
                _("Add a log to this test…"), partial(importing.import_logs, self.host, (), test.name)
            )
            menu.addAction(_("Name and conditions…"), self.edit_conditions)
            menu.addAction(_("Steady points…"), self.edit_points)
            menu.addSeparator()
            menu.addAction(_("Remove the test"), partial(self._put, None, _("Remove the test")))

    def edit_conditions(self) -> None:
        if (test := self.view.test) and prompts.run(
            dialog := ConditionsDialog(self.host.window(), self.document, test)
        ):
            project, new = self.document.project, dialog.test.name
            marks = (
                replace(f, tests=tuple(new if n == test.name else n for n in f.tests)) for f in project.fitted
            )
            self._put(dialog.test, _("Conditions of the test"), replace(project, fitted=tuple(marks)))
            self.view.show_test(new)

    def edit_points(self, new: bool = False) -> None:
        project, test = self.document.project, None if new else self.view.test
        dialog = PointsDialog(self.host.window(), self.document, test.points if test else ())
        if prompts.run(dialog) and (test or dialog.points):
            if test:
                self._put(replace(test, points=dialog.points), _("Steady points"))
            else:
                test = StandTest(free_name(_("Test"), project.tests), points=dialog.points, steady=True)
                self.document.edit(replace(project, tests=(*project.tests, test)), _("Steady points"))
            self.view.show_test(test.name)
            self.view.points_button.setChecked(True)
