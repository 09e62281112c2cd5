"""Whether what a window shows is what a fresh window shows on the same project."""

import math
import re
import time
from collections import Counter

import numpy as np
from PySide6.QtCore import QCoreApplication, QEvent, Qt, QTimer
from PySide6.QtWidgets import QApplication, QComboBox, QLabel, QLineEdit, QListWidget, QWidget

import lregui
from lregui.files.project_file import dumps, loads
from lregui.gui.charts.view import ChartView
from lregui.gui.document import Document
from lregui.gui.panels.sheet_view import SheetView
from lregui.gui.simulation import traces
from lregui.gui.simulation.moment import Moment
from lregui.gui.simulation.session import Session, same_run
from lregui.gui.widgets import Ticker
from lregui.gui.window import MainWindow

NUMBER = re.compile(r"(-?\d+(?:[.,]\d+)?(?:e-?\d+)?)")
SHOWN, PLOTTED = 1.1e-2, 1e-4
"""A solve that starts from the last one may round a third digit the other way."""
NOISE = 1e-6
COMPARED = ("plots", "tables", "losses", "element", "messages", "simulation", "calculation", "tests")


def settle(window):
    """Until every view has caught up: some wait for a pause in the edits, some work in a thread."""
    began = time.monotonic()
    while True:
        QApplication.processEvents()
        waiting = [
            t for t in window.findChildren(QTimer) if t.isActive() and t.isSingleShot() and t.interval() < 500
        ]
        busy = any(
            getattr(view, "busy", False) is True and view.isVisible() for view in window.findChildren(QWidget)
        )
        if not (waiting or busy or window.document.stale):
            return
        assert time.monotonic() - began < 120, "a view does not catch up"
        time.sleep(0.005)


def contents(pane):
    """The texts and numbers in sight, in the order of their places. What is greyed as old is left out."""
    found = []
    for widget in pane.findChildren(QWidget):
        if not widget.isVisibleTo(pane) or not widget.isEnabled() or isinstance(widget.parent(), ChartView):
            continue
        if isinstance(widget, ChartView):
            own = [(t, s) for t, s in zip(widget.traces, widget.chart.series, strict=True) if not s.faint]
            shown = (
                [] if widget.stale or not own else [list(widget.chart.places), *([t.x, t.y] for t, _s in own)]
            )
            shown += [text for _place, text, what in widget.heading.placed[:1] if shown and len(text) < 20]
        elif isinstance(widget, SheetView):
            model = widget.model()
            rows, columns = range(min(model.rowCount(), 40)), range(model.columnCount())
            shown = [model.headings, *([model.data(model.index(r, c)) for c in columns] for r in rows)]
        elif isinstance(widget, QListWidget):
            shown = [widget.item(i).text() for i in range(widget.count())]
        elif isinstance(widget, QLabel | Ticker):
            shown = widget.text()
        else:
            continue
        if len(shown):
            found.append((*widget.mapTo(pane, widget.rect().topLeft()).toTuple()[::-1], shown))
    return [shown for _y, _x, shown in sorted(found, key=lambda each: each[:2])]


def fields(form):
    found = {}
    for name, field in form.fields.items():
        editor = getattr(field, "line", field.editor)
        if isinstance(editor, QLineEdit) and not editor.isModified():
            found[name] = editor.text() or editor.placeholderText()
        elif isinstance(editor, QComboBox):
            found[name] = editor.currentText()
    return found


def snapshot(window, tab):
    drawing = window.schematic.drawing
    found = {
        "schematic": {
            str(owner): [" ".join(text for text, _s in label.rows)]
            for owner, label in drawing.labels.all.items()
        },
        "badges": sorted(drawing.badges.items()),
        "legend": [
            drawing.legend.low,
            drawing.legend.high,
            [text for text, _colour in drawing.legend.entries],
        ],
        "moment": [label.text() for label in window.schematic.findChildren(Moment) if label.isVisible()],
        "status": [window.status.figures.text(), window.status.count.text()],
        "fields": fields(window.inspector.form),
        "results": contents(window.inspector.readout),
    }
    if tab:
        page = window.tabs.pages[tab].content()
        found[tab] = contents(page.pages if tab in ("simulation", "tests") else page)
    if tab == "calculation":
        text = page.page.text_between(0, page.page.document().characterCount() - 1)
        found["steps"] = [" ".join(line.split()) for line in text.splitlines()]
    elif tab == "tests":
        rows = [page.channels.topLevelItem(i) for i in range(page.channels.topLevelItemCount())]
        found["channels"] = [[row.text(column) for column in range(3)] for row in rows]
        found["remarks"] = [
            page.state.text(),
            page.start.text() * bool(page.pairs and rows),
            page.remarks.text(),
        ]
    return found


def differences(ours, fresh, where=""):
    if isinstance(ours, dict):
        keys = ours.keys() & fresh.keys() if where.endswith("fields") else ours.keys() | fresh.keys()
        for key in sorted(keys):
            yield from differences(ours.get(key), fresh.get(key), f"{where}/{key}")
    elif isinstance(ours, np.ndarray) and isinstance(fresh, np.ndarray):
        size = np.nanmax(np.abs(fresh), initial=0)
        if ours.shape != fresh.shape or not np.allclose(ours, fresh, 0, PLOTTED * size + NOISE, True):
            yield f"{where}: a curve differs, {ours[:6]} against {fresh[:6]}"
    elif isinstance(ours, list | tuple) and isinstance(fresh, list | tuple) and len(ours) == len(fresh):
        for i, pair in enumerate(zip(ours, fresh, strict=True)):
            yield from differences(*pair, f"{where}/{i}")
    elif not _alike(str(ours), str(fresh)):
        yield f"{where}: {str(ours)[:400]!r}, but a fresh window has {str(fresh)[:400]!r}"


def _alike(ours, fresh):
    a, b = NUMBER.split(ours), NUMBER.split(fresh)
    numbers = ([float(text.replace(",", ".")) for text in parts[1::2]] for parts in (a, b))
    return a[::2] == b[::2] and all(
        math.isclose(x, y, rel_tol=SHOWN, abs_tol=NOISE) for x, y in zip(*numbers, strict=True)
    )


def _is_fitting(page):
    """A fit that is not applied is the user's own, and no fresh window has it; nor a half-typed start."""
    return bool(page.fitting.result or page.fitting.messages or page.start.isModified())


class Judge:
    """Opens a fresh window whenever the project, or the user's choice of what to see, is another."""

    def __init__(self, window):
        self.window, self.document = window, window.document
        self.session = Session.of(self.document)
        self.windows = self.runs = 0
        self.tabs = Counter()
        self._known, self._checked_run = (None, None), None

    def faults(self):
        window, session = self.window, self.session
        settle(window)
        if window.schematic.gesture or session.running:
            return []
        tab = window.current_tab() if window.tabs.isVisible() else ""
        found = self._check_run() + self._check_study(tab)
        overlaid = len(traces.sources(session)) > 1
        if tab == "simulation" and (overlaid or not session.is_current(session.main)):
            tab = ""
        if tab == "tests" and _is_fitting(window.tabs.pages[tab].content()):
            return found
        tab = tab if tab in COMPARED else ""
        state = self._state(tab)
        if state != self._known[0]:
            self._known = state, self._fresh(tab)
        return found + list(differences(snapshot(window, tab), self._known[1]))

    def _state(self, tab):
        document, session = self.document, self.session
        choices = None
        if tab == "plots":
            page = self.window.tabs.pages[tab].content()
            choices = page.view, page.to_scale.isChecked(), page.routes._choice
        elif tab == "simulation":
            choices = self.window.tabs.pages[tab].content().summary_button.isChecked()
        elif tab == "calculation":
            choices = self.window.tabs.pages[tab].content().chart_names.currentIndex()
        elif tab == "tests":
            page = self.window.tabs.pages[tab].content()
            buttons = page.residuals_button.isChecked(), page.points_button.isChecked()
            choices = page.chooser.currentData(), page.channels.current, *buttons, page.cursor
        looks = lregui.i18n.language(), lregui.units.unit_set(), self.window.schematic.colour_by
        runs = dict(session.runs), session.cursor, session.chosen
        return document.project, document.selection, document.path, tab, choices, looks, runs

    def _check_run(self):
        """A whole run that passes for current is run again here, once."""
        run = self.session.main
        if not self.session.is_current(run) or run is self._checked_run:
            return []
        self._checked_run = run
        if not same_run(run.project, self.document.project):
            return ["the run on show is another project's"]
        if any(message.code == "cancelled" for message in run.messages):
            return []
        self.runs += 1
        again = lregui.simulate(self.document.project)
        return list(differences(dict(run.series), dict(again.series), "run"))

    def _check_study(self, tab):
        if tab != "studies":
            return []
        view = self.window.tabs.pages[tab].content().panel.results
        current = view.result is None or view.stale or view.result.holds_for(self.document.project)
        return [] if current else ["the study on show is another project's"]

    def _fresh(self, tab):
        self.windows += 1
        self.tabs[tab] += 1
        ours, document = self.session, Document(loads(dumps(self.document.project)))
        session = Session.of(document)
        session.runs = {model: run for model, run in ours.runs.items() if ours.is_current(run)}
        fresh = MainWindow(document)
        try:
            session.abandon()
            session.choose(ours.chosen if ours.main else None)
            session.move_cursor(ours.cursor)
            fresh.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
            fresh.reset_layout()
            fresh.resize(self.window.size())
            document.select(self.document.selection)
            document.choose_path(*self.document.path or (None,))
            page = fresh.show_tab(tab or "messages")
            if tab == "plots":
                page.view, scaled, page.routes._choice = self._state(tab)[4]
                page.to_scale.setChecked(scaled)
            elif tab == "simulation":
                page.summary_button.setChecked(self._state(tab)[4])
            fresh.show()
            settle(fresh)
            if tab == "calculation":
                page.chart_names.setCurrentIndex(self._state(tab)[4])
            elif tab == "tests":
                name, channel, residuals, points, cursor = self._state(tab)[4]
                page.show_test(name)
                page.channels.setCurrentIndex(page.channels.model().index(channel, 0))
                page.residuals_button.setChecked(residuals)
                page.points_button.setChecked(points)
                page.cursor = cursor
                page.invalidate()
            settle(fresh)
            return snapshot(fresh, tab)
        finally:
            session.abandon()
            fresh.hide()
            fresh.deleteLater()
            document.deleteLater()
            QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
