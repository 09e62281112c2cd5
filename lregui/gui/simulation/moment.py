"""The cursor's moment on the schematic, and the run's progress in its tab's title."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QVBoxLayout

from lregui import units
from lregui.drawing.labels import opening_text
from lregui.gui.host import Host
from lregui.gui.schematic import SchematicView
from lregui.gui.simulation.session import Session
from lregui.gui.widgets import Label
from lregui.i18n import _
from lregui.model import ties

if TYPE_CHECKING:
    from lregui.model.simulation import Simulation


def time_text(moment: float) -> str:
    return f"t = {units.format_value(moment, units.TIME, 5)}"


def _holds_liquid(simulation: Simulation, channel: str) -> bool:
    part = simulation.project.parts.get(channel.rpartition(".")[0])
    return part is not None and part.kind.endswith("tank")


def labels_at(simulation: Simulation, moment: float, plotted: Collection[str]) -> dict[str, list[str]]:
    """The values to write beside each element: its usual ones, and those that are plotted."""
    names = [name for name, output in simulation.channels.items() if output.on_schematic or name in plotted]
    values = replace(simulation, series={name: simulation.series[name] for name in names}).at(moment)
    labels: dict[str, list[str]] = {}
    for name, value in values.items():
        output = simulation.channels[name]
        text = units.format_value(value, output.quantity, 3)
        if output.name == "margin":
            text = _("margin {value}").format(value=text)
        elif output.name == "p_liquid":
            text = _("liquid {value}").format(value=text)
        elif output.label == "Gas temperature":  # Beside a tank it would be taken for the liquid's.
            text = _("gas {value}").format(value=text) if _holds_liquid(simulation, name) else text
        elif output.name == "level":
            text = _("level {value}").format(value=text)
        elif output.name == "opening":
            text = opening_text(value)
        elif not output.quantity.unit():
            text = f"{_(output.label)}: {text}"
        elif output.name.endswith("_in"):
            text = _("in {value}").format(value=text)
        elif output.name.endswith("_out") and not output.on_schematic:
            text = _("out {value}").format(value=text)
        labels.setdefault(name.rpartition(".")[0], []).append(text)
    for sensor in ties.sensors(simulation.project):
        if found := ties.series_of(simulation, str(sensor.params["measures"])):
            value = replace(simulation, series={"": found[0]}).at(moment)[""]
            labels[sensor.id] = [units.format_value(value, found[1].quantity, 3)]
    return labels


class Moment(Label):
    """A label in the schematic's corner, which says what moment its values belong to."""

    def __init__(self, host: Host, schematic: SchematicView, session: Session) -> None:
        super().__init__(role="accent", bold=True)
        self._host, self._schematic, self.session = host, schematic, session
        corner = QVBoxLayout(schematic)
        corner.setContentsMargins(8, 4, 8, 4)
        corner.addWidget(self, 0, Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignRight)
        self.hide()
        self._soon = QTimer(self, singleShot=True, interval=15)
        self._soon.timeout.connect(self._show_moment)
        for signal in (session.changed, session.cursor_moved, host.document.appearance_changed):
            signal.connect(self._follow)
        session.changed.connect(self._publish)
        session.changed.connect(self._show_progress)
        session.progressed.connect(self._show_progress)
        session.entered.connect(self._enter)
        host.document.replaced.connect(self._leave)
        session.left.connect(self._leave)

    def _follow(self) -> None:
        if not self._soon.isActive():
            self._soon.start()

    def _show_moment(self) -> None:
        session, main = self.session, self.session.main
        current = main is not None and session.is_current(main) and len(main.time) > 0
        if session.lent:
            self._schematic.show_overlay(session.lent[0])
            self.setText(session.lent[1])
        elif current and main:
            view = self._schematic
            view.show_overlay(labels_at(main, session.cursor, session.chosen))
            if view.fitted and (self.isHidden() or not view.visible_box().holds(view.drawing.box)):
                view.fit()  # The labels have grown.
            self.setText(time_text(session.cursor))
        elif session.active or self._schematic.overlay is not None:
            self._schematic.show_overlay({} if session.active else None)
        self.setVisible(current or bool(session.lent))
        self._schematic.moment = self.text()

    def _publish(self) -> None:
        session, document = self.session, self._host.document
        messages = session.messages if session.is_current(session.main) else []
        document.set_run_messages(messages)

    def _show_progress(self) -> None:
        title = _("Simulation")
        if self.session.running and self._host.current_tab() != "simulation":
            title += f" {self.session.fraction:.0%}"
        self._host.retitle_tab("simulation", title)

    def _enter(self) -> None:
        self._host.show_tab("simulation")

    def _leave(self) -> None:
        if not self.session.active and self._host.current_tab() == "simulation":
            self._host.show_tab("plots")
