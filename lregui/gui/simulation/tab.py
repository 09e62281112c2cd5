"""The Simulation tab: its buttons, the channels, the curves and the summary."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QMenu,
    QProgressBar,
    QSplitter,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from lregui.elements.contract.messages import NOTE, Message
from lregui.elements.contract.schedules import Schedule
from lregui.gui.dialogs import prompts
from lregui.gui.document import Selection
from lregui.gui.host import Host
from lregui.gui.panels.inspector import finish_typing
from lregui.gui.simulation import traces
from lregui.gui.simulation.curves import Curves, RunKey
from lregui.gui.simulation.envelopes import Envelopes
from lregui.gui.simulation.exporting import start_workbook
from lregui.gui.simulation.moment import time_text
from lregui.gui.simulation.picker import Picker
from lregui.gui.simulation.sequence import SequencePanel
from lregui.gui.simulation.session import Session
from lregui.gui.simulation.summary import Remark, Summary, headline
from lregui.gui.widgets import (
    Label,
    Ticker,
    fill_when_shown,
    menu_button,
    menu_text,
    placeholder,
    reporting,
    scrolled,
    tool_button,
)
from lregui.i18n import _
from lregui.model.settings import SETTINGS

_WIDE = 1250
"""In a narrower tab the list of channels waits behind its button, so that the curves have the room."""
_ONE_ROW, _TWO_ROWS = 280, 430
"""The heights that the tab needs for its curves. In a narrow one the list pushes them into two rows."""
_ALL_BUTTONS = 960
"""In a narrower tab Keep is only in the Overlays menu."""
_GROWING = 100
"""Milliseconds by which a redraw waits during a run, so that several runs' news make one."""


class SimulationTab(QWidget):
    def __init__(self, host: Host, session: Session, commands: Mapping[str, QAction]) -> None:
        super().__init__()
        self.host, self.session, self.document = host, session, host.document
        self.commands, self._channels_chosen = commands, False
        self.picker, self.curves, self.summary = Picker(session), Curves(session), Summary(session)
        self.key, self.figures, self.remark = RunKey(), Ticker(), Remark()
        self.empty, self.sequence = placeholder(), SequencePanel(self.document)
        self.sequence.hide()
        self.envelopes = Envelopes()
        self.pages = QStackedWidget()
        for page in (scrolled(self.curves), scrolled(self.summary), self.empty, scrolled(self.envelopes)):
            self.pages.addWidget(page)
        right = QWidget()
        column = _tight(QVBoxLayout(right))
        column.addWidget(self.remark)
        column.addWidget(self.pages, 1)
        column.addWidget(self.key)
        column.addWidget(self.figures)
        self.remark.setContentsMargins(8, 1, 4, 1)
        splitter = QSplitter()
        splitter.addWidget(self.picker)
        splitter.addWidget(right)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([470, 900])
        splitter.setCollapsible(1, False)
        self._rows = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._rows.addWidget(self.sequence)
        self._rows.addWidget(splitter)
        self._rows.setStretchFactor(1, 1)
        column = _tight(QVBoxLayout(self))
        column.addLayout(self._buttons())
        column.addWidget(self._rows, 1)
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.refresh)
        self._room = QTimer(self, singleShot=True, interval=0)
        self._room.timeout.connect(self._make_room)
        session.changed.connect(self._invalidate)
        session.progressed.connect(self._show_progress)
        session.cursor_moved.connect(self._show_cursor)
        self.document.appearance_changed.connect(self._invalidate)
        self.document.replaced.connect(self._reset)
        self.curves.menu_wanted.connect(self._extend_menu)
        self.remark.chosen.connect(self._select)
        self.summary.message_chosen.connect(self._select)
        self.summary.time_chosen.connect(self.curves.go_to)

    def _buttons(self) -> QHBoxLayout:
        commands = self.commands
        self.run_button = tool_button("▶ " + _("Run"), _("Run the simulation") + " (F5)", flat=False)
        self.cancel_button = tool_button("■ " + _("Cancel"), _("Cancel the run") + " (Shift+F5)", flat=False)
        self.keep_button = tool_button(_("Keep"), _("Keep this run, to lay it over later ones") + " (Ctrl+K)")
        self.summary_button = tool_button(_("Summary"), _("The figures and messages of the run"))
        self.summary_button.setCheckable(True)
        self.envelope_button = tool_button(_("Envelope"), _("The highest and lowest pressure along the line"))
        self.envelope_button.setCheckable(True)
        self.envelope_button.hide()
        self.envelope_button.toggled.connect(self._invalidate)
        self.envelope_button.clicked.connect(lambda: self.summary_button.setChecked(False))
        self.summary_button.clicked.connect(lambda: self.envelope_button.setChecked(False))
        self.channels_button = tool_button(
            _("Channels"), _("Choose the channels, and read them at the cursor")
        )
        self.channels_button.setCheckable(True)
        self.channels_button.toggled.connect(self._invalidate)
        self.channels_button.clicked.connect(self._keep_channels)
        self.sequence_button = tool_button(
            _("Valve sequence"), _("When each valve opens and shuts, on one timeline")
        )
        self.sequence_button.setCheckable(True)
        self.sequence_button.toggled.connect(self._show_sequence)
        self.run_button.clicked.connect(commands["run"].trigger)
        self.cancel_button.clicked.connect(commands["cancel"].trigger)
        self.keep_button.clicked.connect(commands["keep"].trigger)
        self.summary_button.toggled.connect(self._invalidate)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedSize(90, 12)
        self.time = Label(bold=True)
        self.time.setMinimumWidth(self.time.fontMetrics().horizontalAdvance("t = 0.00000 s"))
        self.menus: dict[str, QMenu] = {}
        row = QHBoxLayout()
        row.setContentsMargins(4, 2, 4, 2)
        row.setSpacing(4)
        for widget in (
            self.run_button,
            self.cancel_button,
            self.bar,
            self.time,
            self.sequence_button,
            self.channels_button,
            self.envelope_button,
            self.summary_button,
        ):
            row.addWidget(widget)
        row.insertStretch(row.indexOf(self.time) + 1)
        row.addWidget(self.keep_button)
        for key, text, fill in (
            ("overlays", _("Overlays"), self._fill_overlays),
            ("schedules", _("Schedules"), self._fill_schedules),
            ("export", _("Export"), self._fill_exports),
        ):
            self.menus[key] = menu = QMenu(self)
            fill_when_shown(menu, fill)
            row.addWidget(menu_button(text, menu))
        return row

    # Showing

    def _invalidate(self) -> None:
        growing = self.session.running and self.curves.panels
        if self.isVisible() and not (growing and self._soon.isActive()):
            self._soon.start(_GROWING if growing else 0)

    @reporting
    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        self._make_room()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():  # Later, since a floating tab is also hidden as the window is destroyed.
            self._room.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.keep_button.setVisible(self.width() >= _ALL_BUTTONS)
        if not self._channels_chosen:
            self.channels_button.setChecked(self.width() >= _WIDE)

    def _show_sequence(self, shown: bool) -> None:
        self.sequence.setVisible(shown)
        lanes = self.sequence.wanted_height()
        self._rows.setSizes([lanes, self._rows.height() - lanes])
        self._make_room()

    def _keep_channels(self) -> None:
        self._channels_chosen = True
        self._make_room()

    def _make_room(self) -> None:
        crowded = self.width() < _WIDE and self.channels_button.isChecked()
        lanes = self.sequence.wanted_height() if self.sequence_button.isChecked() else 0
        if (crowded or lanes) and self.isVisible() and self.window() is self.host.window():
            self.host.make_room((_TWO_ROWS if crowded else _ONE_ROW) + lanes)
        else:
            self.host.make_room(0)

    def _reset(self) -> None:
        self.curves.zoom = None
        self.picker.search.clear()
        self.summary_button.setChecked(False)
        self.envelope_button.setChecked(False)

    def refresh(self) -> None:
        self._soon.stop()
        session, main = self.session, self.session.main
        has_curves = session.active and main is not None and len(main.time) > 0
        self.run_button.setVisible(not session.running)
        self.cancel_button.setVisible(session.running)
        self.keep_button.setEnabled(self.commands["keep"].isEnabled())
        self.summary_button.setEnabled(has_curves)
        self.channels_button.setEnabled(has_curves)
        self.picker.setVisible(has_curves and self.channels_button.isChecked())
        self.picker.refresh()
        self.key.show_sources(traces.sources(session) if has_curves else ())
        envelopes = main.envelopes if has_curves and main else ()
        self.envelope_button.setVisible(
            bool(envelopes) or (session.running and self.envelope_button.isVisible())
        )
        if has_curves and self.summary_button.isChecked():
            self.pages.setCurrentIndex(1)
            self.summary.refresh()
        elif main and envelopes and self.envelope_button.isChecked():
            self.pages.setCurrentIndex(3)
            self.envelopes.show_charts(envelopes, main.project, not session.is_current(main))
        elif has_curves and session.chosen:
            self.pages.setCurrentIndex(0)
            self.curves.refresh()
        else:
            self.pages.setCurrentIndex(2)
            self.empty.setText(_("Tick the channels to plot.") if has_curves else self._why_empty())
        remark = self._remark() if has_curves or session.is_current(main) else None
        self.remark.setVisible(remark is not None)
        if remark:
            self.remark.show_message(remark)
        figures = headline(main) if has_curves and main else ""
        if any(task.sizing for task in session.tasks.values()):
            figures += "   ·   " + _("Seeking the smallest bottle…")
        self.figures.setText("  " + figures)
        self.figures.setVisible(bool(figures))
        self.figures.setEnabled(session.is_current(main))
        self._show_progress()
        self._show_cursor()

    def _why_empty(self) -> str:
        if not self.session.active:
            return _("Press Run (F5) to switch to Simulate mode and see what happens in time.")
        if self.session.running:
            return _("Starting the solver…")
        if (main := self.session.main) and self.session.is_current(main) and not main.ok:
            return _("The run cannot start. A click on the message above selects the elements at fault.")
        return _("There are no curves yet. Press Run (F5).")

    def _remark(self) -> Message | None:
        """The one thing that must be known about the curves."""
        session = self.session
        if not session.running and any(source.stale for source in traces.sources(session)):
            return Message("warning", _("These curves are older than the last edit. Press Run (F5)."))
        serious = [message for message in session.messages if message.level != NOTE]
        if not serious or not session.is_current(session.main) or self.pages.currentIndex() == 1:
            return None
        first, more = serious[0], _("And {count} more in the summary.").format(count=len(serious) - 1)
        return Message(first.level, f"{first.text}  {more}", first.elements) if serious[1:] else first

    def _show_progress(self) -> None:
        self.bar.setVisible(self.session.running)
        self.time.setVisible(not self.session.running)
        started = any(task.fraction for task in self.session.tasks.values()) or self.session.fraction > 0
        self.bar.setMaximum(50 if started or not self.session.running else 0)
        self.bar.setValue(round(50 * self.session.fraction))

    def _show_cursor(self) -> None:
        self.time.setText(time_text(self.session.cursor) if self.channels_button.isEnabled() else "")
        self.curves.show_cursor()
        self.picker.show_values()

    def _select(self, message: Message) -> None:
        if ids := [id for id in message.elements if id in self.document.project.parts]:
            self.document.select(Selection(frozenset(ids)))
            self.host.reveal(ids)

    # Menus

    def _fill_overlays(self, menu: QMenu) -> None:
        session = self.session
        menu.addActions([self.commands[key] for key in ("compare", "keep")])
        menu.addSeparator()
        present = session.main.project if session.main else self.document.project
        overlays = [(traces.kept_title(kept, present), kept) for kept in session.kept]
        for title, overlay in overlays:
            _add(menu, _("Remove “{name}”").format(name=title), partial(session.remove, overlay))
        if len(overlays) > 1:
            _add(menu, _("Remove all"), partial(session.remove, *session.kept))

    def _fill_schedules(self, menu: QMenu) -> None:
        """Those in use, and then those that could be added."""
        project = self.document.project
        owners = [
            ("settings", _("Project"), SETTINGS),
            *((p.id, p.title, p.type.param) for p in project.elements),
        ]
        unused = QMenu(_("Add a schedule"), menu)
        menu.aboutToShow.connect(unused.deleteLater)
        for owner, title, params in owners:
            for param in (param for param in params.values() if isinstance(param, Schedule)):
                name = f"{owner}.{param.name}"
                text = f"{title}: {_(param.label)}…"
                _add(menu if project.value(name) else unused, text, partial(self.edit_schedule, name))
        if not unused.isEmpty():
            menu.addSeparator()
            menu.addMenu(unused)

    def _fill_exports(self, menu: QMenu) -> None:
        _add(menu, _("Simulation to Excel…"), partial(self.export, ".xlsx"))
        _add(menu, _("Plotted channels to Excel…"), partial(self.export, ".xlsx", True))
        _add(menu, _("Save as PNG…"), partial(self.export, ".png"))
        _add(menu, _("Save as SVG…"), partial(self.export, ".svg"))
        _add(menu, _("Copy the picture"), self.copy_picture)

    def _extend_menu(self, menu: QMenu) -> None:
        menu.addSeparator()
        _add(menu, _("Plot the main channels"), partial(self.session.choose, None))

    # Commands

    def edit_schedule(self, name: str) -> None:
        from lregui.gui.dialogs.table_editor import edit_table

        param, rows = self.document.project.parameter(name), self.document.project.value(name)
        assert isinstance(param, Schedule)
        rows = rows if isinstance(rows, tuple) else ()
        end_time = self.document.project.settings["end_time"] or 0.0
        edit_table(
            self.host.window(), param, rows, lambda new: self.document.set_values({name: new}), end_time
        )

    def _may_export(self, plotted: bool) -> bool:
        finish_typing()
        session, main = self.session, self.session.main
        if session.running:
            text = _("The run has not ended. Wait for it, or cancel it to export what there is.")
        elif main is None or not len(main.time):
            text = _("There are no curves yet. Press Run (F5).")
        elif any(source.stale for source in traces.sources(session)):
            text = _("These curves are older than the last edit. Press Run (F5).")
        elif plotted and not session.chosen:
            text = _("Tick the channels to plot.")
        else:
            return True
        prompts.show_error(self.host.window(), _("Simulation"), text)
        return False

    def export(self, suffix: str, plotted_only: bool = False) -> None:
        """To a workbook or a picture, by the suffix."""
        host = self.host
        if not self._may_export(plotted_only or suffix != ".xlsx"):
            return
        if suffix != ".xlsx":
            host.export(_("Simulation"), suffix, self._write_picture)
        elif host.export(_("Simulation"), suffix, partial(start_workbook, host, self.session, plotted_only)):
            host.say("")  # It is not written yet.

    def _write_picture(self, path: Path) -> None:
        self.curves.page().save(path)

    def copy_picture(self) -> None:
        if self._may_export(plotted=True):
            self.curves.page().copy()


def _add(menu: QMenu, text: str, slot: Callable[[], object]) -> None:
    menu.addAction(menu_text(text)).triggered.connect(lambda: slot())


def _tight(layout: QVBoxLayout) -> QVBoxLayout:
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    return layout
