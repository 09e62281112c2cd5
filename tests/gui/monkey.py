"""Works the whole window at random, from a seed, noting every exception, lost edit and stale number."""

import random
import shutil
import sys
import threading
import time
import traceback
from collections import Counter, deque
from contextlib import ExitStack
from difflib import unified_diff
from pathlib import Path
from unittest.mock import patch

from PySide6.QtCore import QCoreApplication, QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QDesktopServices, QHelpEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QFileDialog,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QTabBar,
    QWidget,
)
from shiboken6 import isValid

from lregui.drawing.ports import handles
from lregui.elements import KINDS
from lregui.files.project_file import dumps, loads
from lregui.gui.schematic.choosers import Popup
from lregui.gui.simulation.session import Session
from lregui.paths import PROJECTS
from tests.gui.driving import LEFT, enter, type_text
from tests.gui.freshness import Judge
from tests.gui.schematic.hand import NONE, SHIFT, Hand

GOOD = ("1", "2", "0.5", "0,8", "12,5", "40", "300", "2 MPa", "18 МПа", "−183 °C", "30 mm", "", "methane")
BAD = (
    "nan",
    "inf",
    "1e999",
    "-1",
    "0",
    "1e-12",
    "1e12",
    "1,500",
    "5 kg",
    "=1+1",
    "<b>x</b>",
    "Бак №1",
    "{0}",
)
KEYS = (
    *("Space", "Esc", "Del", "Tab", "Return", "F2", "F4", "F6", "Left", "Down", *"RHVAELSNCP"),
    *(f"Shift+{key}" for key in ("F2", "P", "Up")),
    *(f"Ctrl+{key}" for key in ("Right", "Shift+Left", *"CXVDF0-123")),
)
HABITS = {
    "click": 12,
    "drag": 6,
    "connect": 4,
    "drop": 6,
    "point": 4,
    "key": 10,
    "command": 14,
    "edit_field": 14,
    "use_tab": 14,
    "use_other": 3,
    "switch_tab": 5,
    "travel": 5,
    "open_example": 4,
    "explain": 3,
    "open_tests": 2,
    "switch_mode": 4,
    "simulate": 2,
    "switch_looks": 2,
    "restore_panels": 2,
    "resize": 0.5,
}
TESTED = (PROJECTS / "cold_flow.lre", Path(__file__).parents[1] / "files" / "data" / "saved_tests.lre")
PATIENCE, RUN_PATIENCE = 0.5, 3.0
"""Seconds that a job, and a simulation, gets before it is cancelled."""
CONTROLS = (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QComboBox,
    QLineEdit,
    QPlainTextEdit,
    QTabBar,
)


def shown(widget):
    return isValid(widget) and widget.isVisible() and widget.windowType() != Qt.WindowType.ToolTip


class Monkey:
    def __init__(self, window, seed, folder, habits=HABITS, judged=True):
        self.habits, self.judge = habits, Judge(window) if judged else None
        self.examples = sorted(PROJECTS.glob("*.lre"))
        self.window, self.document, self.folder = window, window.document, Path(folder)
        self.random = random.Random(seed)
        self.faults, self.done, self.commands = [], Counter(), Counter()
        self.trail = deque(maxlen=8)
        self.first = self.document.project
        self._answering = []
        self._timer = QTimer(interval=1)
        self._timer.timeout.connect(self._look)

    def run(self, count, every=None):
        """``every(number)`` is called after each action."""
        with ExitStack() as stack:
            stack.enter_context(patch.object(sys, "excepthook", lambda *info: self.fail(info[1])))
            stack.enter_context(patch.object(threading, "excepthook", lambda a: self.fail(a.exc_value)))
            stack.enter_context(patch.object(QDesktopServices, "openUrl", lambda url: True))
            stack.enter_context(patch.object(self.window.faults, "report", self.fail))
            stack.enter_context(patch.object(self.document, "open", self._checked(self.document.open)))
            self._timer.start()
            stack.callback(self._timer.stop)
            for number in range(1, count + 1):
                self.act()
                if every:
                    every(number)
            self.check_history()
            self.rest()

    def act(self):
        (name,) = self.random.choices(list(self.habits), list(self.habits.values()))
        self.done[name] += 1
        self.trail.append(name)
        self.window.activateWindow()
        QApplication.processEvents()
        try:
            getattr(self, name)()
            self.rest()
            if self.judge and (stale := self.judge.faults()):
                self.fail(AssertionError("\n".join(["not what a fresh window shows", *stale[:6]])))
        except Exception as error:
            self.fail(error)

    def fail(self, error):
        self.faults.append(f"after {list(self.trail)}:\n{''.join(traceback.format_exception(error))}")

    def rest(self):
        """Deal with what the action opened, and let calculations end."""
        QApplication.processEvents()
        for _ in range(5):
            if popup := QApplication.activePopupWidget():
                self._use_popup(popup)
        for other in QApplication.topLevelWidgets():
            for step in (self.use, self.use, self.use, QWidget.close):
                if other is not self.window and shown(other):
                    step(other)
        began = time.monotonic()
        while self.window.jobs or self.document.stale:
            QTest.qWait(5)
            time.sleep(0.005)  # Qt's own waiting holds the interpreter's lock.
            for job in self.window.jobs if time.monotonic() - began > PATIENCE else ():
                job.cancel()
            assert time.monotonic() - began < 120, "a calculation does not end"
        session = Session.of(self.document)
        while self.judge and session.running:
            QTest.qWait(5)
            time.sleep(0.005)
            if time.monotonic() - began > RUN_PATIENCE:
                session.cancel()
            assert time.monotonic() - began < 120, "a run does not end"
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    # No edit is lost

    def _checked(self, open_):
        def checked(project, *args, **keywords):
            self.check_history()
            self.first = project
            open_(project, *args, **keywords)

        return checked

    def check_history(self):
        stack, last = self.document.undo_stack, dumps(self.document.project)
        place = stack.index()
        self.done["histories"] += 1
        self.done["edits"] += place
        stack.setIndex(0)
        undone = dumps(self.document.project)
        stack.setIndex(place)
        for step, wanted, got in (
            ("undoing", dumps(self.first), undone),
            ("redoing", last, dumps(self.document.project)),
            ("reopening", last, dumps(loads(last))),
        ):
            if got != wanted:
                lines = list(unified_diff(wanted.splitlines(), got.splitlines(), lineterm=""))
                self.fail(AssertionError("\n".join([f"an edit was lost in {step}", *lines[:30]])))

    # Dialogs and menus

    def _look(self):
        dialog = QApplication.activeModalWidget()
        if dialog is not None and dialog not in self._answering:
            self._answering.append(dialog)
            QTimer.singleShot(0, lambda: self._answer(dialog))

    def _answer(self, dialog):
        self.done["dialogs"] += 1
        try:
            if isinstance(dialog, QFileDialog):
                self._choose_file(dialog)
                return
            for _ in range(self.random.randint(1, 6)):
                if shown(dialog):
                    self.use(dialog)
            if popup := QApplication.activePopupWidget():
                popup.close()
            if shown(dialog):
                QTest.keyClick(dialog, Qt.Key.Key_Return)
        finally:
            self._answering.remove(dialog)
            if shown(dialog):
                dialog.reject()

    def _choose_file(self, dialog):
        """Never by random clicks, which could leave the temporary folder."""
        files = sorted(path for path in self.folder.iterdir() if path.is_file())
        if dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave:
            files = [self.folder / f"{name}.{dialog.defaultSuffix()}" for name in ("a", "Расчёт 1.5")]
        elif self.random.random() < 0.8:
            files = [path for path in files if f"*{path.suffix}" in dialog.nameFilters()[0]]
        if files and self.random.random() < 0.85:
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(self.random.choice(files)))
            dialog.accept()

    def _use_popup(self, popup):
        if isinstance(popup, Popup) and self.random.random() < 0.8:
            for _ in range(self.random.randint(1, 25)):
                QTest.keyClick(popup.search, Qt.Key.Key_Down)
            QTest.keyClick(popup.search, Qt.Key.Key_Return)
        popup.close()
        if isinstance(popup, QMenu) and (actions := self._actions(popup)):
            self._trigger(actions)

    def _actions(self, menu):
        found = []
        for action in menu.actions():
            if inner := action.menu():
                inner.aboutToShow.emit()
                found += self._actions(inner)
            elif action.isEnabled() and action.text() and action.menuRole() != action.MenuRole.QuitRole:
                found.append(action)
        return found

    def _trigger(self, actions):
        """One that has not been tried yet, as a rule."""
        action = min(self.random.choices(actions, k=3), key=lambda action: self.commands[action.text()])
        self.commands[action.text()] += 1
        self.trail.append(action.text())
        action.trigger()

    def command(self):
        self._trigger(self._actions(self.window.menuBar()))

    # Widgets

    def text(self):
        return self.random.choice(GOOD if self.random.random() < 0.65 else BAD)

    def spot(self, widget):
        return QPoint(self.random.randint(0, widget.width()), self.random.randint(0, widget.height()))

    def use(self, pane):
        """Work one control of a pane, or click whatever lies at a random place in it."""
        found = [w for w in pane.findChildren(QWidget) if isinstance(w, CONTROLS)]
        found = [w for w in found if w.isVisible() and w.isEnabled()]
        if not found or self.random.random() < 0.15:
            found = [pane.childAt(self.spot(pane)) or pane]
        widget = self.random.choice(found)
        self.trail.append(f"{type(widget).__name__} {widget.accessibleName()}")
        if isinstance(widget, QLineEdit):
            enter(widget, self.text(), self.random.choice((Qt.Key.Key_Return, Qt.Key.Key_Tab, None)))
        elif isinstance(widget, QPlainTextEdit):
            widget.setFocus()
            type_text(widget, self.text())
        elif isinstance(widget, QComboBox):
            QTest.keyClick(widget, self.random.choice((Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_End)))
        elif isinstance(widget, QAbstractButton):
            self.trail.append(widget.text())
            if menu := getattr(widget, "menu", lambda: None)():
                menu.aboutToShow.emit()
                self._use_popup(menu)
            else:
                QTest.mouseClick(widget, LEFT, NONE, QPoint(8, widget.height() // 2))
        else:
            target = widget.viewport() if isinstance(widget, QAbstractItemView) else widget
            QTest.mouseMove(target, at := self.spot(target))
            if shown(target):
                QTest.mouseClick(target, LEFT, NONE, at)
            if target is not widget and shown(widget) and self.random.random() < 0.4:
                QTest.keySequence(widget, QKeySequence(self.random.choice(("Ctrl+C", "Ctrl+V", "5", "Del"))))

    def edit_field(self):
        self.use(self.window.inspector)

    def use_tab(self):
        self.use(self.window.tabs.currentWidget())

    def use_other(self):
        self.use(
            self.random.choice((self.window.toolbar, self.window.palette_panel, self.window.statusBar()))
        )

    def switch_tab(self):
        bar = self.window.tabs.tabBar()
        QTest.mouseClick(bar, LEFT, NONE, bar.tabRect(self.random.randrange(bar.count())).center())

    def resize(self):
        self.window.resize(self.random.randint(900, 1600), self.random.randint(600, 1000))

    # The sheet

    @property
    def hand(self):
        return Hand(self.window.schematic, self.window.palette_panel)

    def place(self):
        """On an element, on a line, or anywhere."""
        view, roll = self.window.schematic, self.random.random()
        diagram = view.drawing.diagram
        if roll < 0.55 and diagram.placed:
            return diagram.placed[self.random.choice(sorted(diagram.placed))].position
        if roll < 0.85 and diagram.keys:
            return diagram.wires[self.random.choice(diagram.keys)].middle[0]
        return view.to_sheet(self.spot(view.viewport()))

    def click(self):
        if self.random.random() < 0.1:
            self.hand.double_click(self.place())
            self._finish_typing()
        else:
            self.hand.click(self.place(), self.random.choice((NONE, NONE, NONE, SHIFT)))

    def drag(self, start=None):
        interrupt = self._tap if self.random.random() < 0.15 else None
        self.hand.drag(start or self.place(), self.place(), interrupt)

    def connect(self):
        diagram = self.window.schematic.drawing.diagram
        free = [handle.point for id in sorted(diagram.placed) for handle in handles(diagram, id)]
        self.drag(self.random.choice(free) if free else None)

    def drop(self):
        self.hand.drop(self.random.choice(sorted(KINDS)), self.place())

    def point(self):
        view = self.window.schematic
        sheet, at = view.viewport(), view.to_pixel(self.place())
        QTest.mouseMove(sheet, at)
        QApplication.sendEvent(sheet, QHelpEvent(QEvent.Type.ToolTip, at, sheet.mapToGlobal(at)))
        if self.random.random() < 0.5:
            event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, sheet.mapToGlobal(at))
            QApplication.sendEvent(sheet, event)

    def _tap(self):
        self.trail.append(keys := self.random.choice(KEYS))
        QTest.keySequence(self.window.focusWidget() or self.window, QKeySequence(keys))

    def key(self):
        if self.random.random() < 0.7:
            self.window.schematic.setFocus()
        self._tap()
        self._finish_typing()

    def _finish_typing(self):
        editor = self.window.focusWidget()
        if editor and editor is not self.window.schematic and self.window.schematic.isAncestorOf(editor):
            type_text(editor, self.text())
            QTest.keyClick(editor, self.random.choice((Qt.Key.Key_Return,) * 3 + (Qt.Key.Key_Escape,)))

    def travel(self):
        self.window.schematic.setFocus()
        keys = QKeySequence(self.random.choice(("Ctrl+Z", "Ctrl+Z", "Ctrl+Y")))
        for _ in range(self.random.randint(1, 4)):
            QTest.keySequence(self.window.schematic, keys)

    def open_example(self):
        self.trail.append(path := self.random.choice(self.examples).name)
        self.window.filing.open(PROJECTS / path)

    def explain(self):
        self.window.show_tab("calculation")
        self.click()

    def open_tests(self):
        """A project with steady points, or one with a log in time."""
        if not self.document.project.tests:
            self.trail.append(path := self.random.choice(TESTED))
            self.window.filing.open(Path(shutil.copy(path, self.folder)))
        self.window.show_tab("tests")

    def switch_mode(self):
        self.trail.append(mode := self.random.choice(list(self.window.modes)))
        QTest.mouseClick(self.window.toolbar.widgetForAction(self.window.modes[mode]), LEFT)

    def simulate(self):
        self.window.schematic.setFocus()
        QTest.keySequence(self.window.schematic, QKeySequence("F5"))

    def switch_looks(self):
        if self.random.random() < 0.5:
            self.window.set_units(self.random.choice(("si", "technical", "us")))
        else:
            self.window.set_language(self.random.choice(("en", "ru")))

    def restore_panels(self):
        self.window.reset_layout()
