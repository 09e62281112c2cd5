"""The whole schematic as one set of equations in time, standing at its steady start."""

from __future__ import annotations

import math
from contextlib import suppress

from lregui import units
from lregui.elements import Element
from lregui.elements.contract.checking import checked_report
from lregui.elements.contract.messages import NOTE
from lregui.elements.contract.space import Space, Within
from lregui.errors import CalculationError, LreguiError
from lregui.i18n import Text
from lregui.model.network import System, names
from lregui.model.project import Project
from lregui.solvers.core.equations import Equations
from lregui.solvers.flow.switching import SteadyFlow, switches
from lregui.solvers.review import review_fluids, say_levelling, tell_steps
from lregui.solvers.sizing.bores import Bores
from lregui.solvers.transient.clock import Clock
from lregui.solvers.transient.layout import prepare
from lregui.solvers.transient.pockets import add_pockets
from lregui.solvers.transient.waves import MOST_STEPS, Waves, choose_waves
from lregui.solvers.transport import Transport

_LUMPED, _WAVES, _GAS_WAVES = 3e-7, 1e-4, 4e-4
"""The relative error allowed in a step. A wave pipe's ends are straight between its own steps."""
_DEAD_BAND = 1e-8


class Model:
    def __init__(self, project: Project) -> None:
        self.network, systems, self.elements = prepare(project)
        self.settings = settings = project.settings
        _refuse_endless(settings["end_time"], settings["time_step"])
        self.clock = Clock(self.elements, settings)
        self.time = 0.0
        for system, transport in systems.items():
            self._start(system, transport)
        for element in self.elements:
            element.in_time = True
        moves = any(self.clock.tracks.values()) or any(
            element.unknowns() and (not isinstance(element, Space) or element.held)
            for element in self.elements
        )
        self.still = not moves
        """Nothing in it can change."""
        pipes = [element for element in self.elements if element.carries_waves]
        fillings = [filling for transport in systems.values() for filling in transport.fillings]
        boiling = {element for each in fillings if each.common.boils for element in each.circuit.elements}
        transits = choose_waves(pipes, settings, set(pipes) if self.still else boiling)
        self.lumped = [pipe for pipe in pipes if pipe not in transits]
        """The pipes that carry no waves."""
        if not self.still:
            add_pockets(self.network, self.elements, transits)
        self.network.divide()
        everyone = {*self.elements, *self.network.inner} - {
            e for e in self.elements if not (e.stations or e.linked)
        }
        circuits = [c for each in self.network.systems if each.elements[0] in everyone for c in each.circuits]
        self.system = System(circuits)
        self.waves = waves = Waves(transits, self.system, settings) if transits else None
        for track in self.clock.tracks[None]:
            track.elements = [*track.elements, *(waves.parts if waves else ())]
        self._compile()
        tolerance = (_GAS_WAVES if waves.columns else _WAVES) if waves else _LUMPED
        self.tolerance = tolerance * self._spread()

    def _start(self, system: System, transport: Transport) -> None:
        """Steady flow between the vessels as they are given, with moving parts at rest."""
        flow = SteadyFlow(system, transport)
        flow.solve()
        flow.store()
        for element in system.order:  # A report may complete its stations' areas.
            if element.links:
                with suppress(LreguiError, ArithmeticError, ValueError):
                    checked_report(element)
                # A pipe with waves is not asked again, so what is out of range at the start is kept.
                element.messages = [
                    m for m in element.messages if element.carries_waves and m.code == "range"
                ]
        review_fluids(self.network, system, transport)
        tell_steps(self.network, Bores(system))
        if empty := [valves[0] for valves, stations in flow.islands.trapped if stations[0].fluid.is_gas]:
            text = Text(
                "The gas that is shut in beside {valves} starts at the air's pressure.", valves=names(empty)
            )
            self.network.say(text, empty, NOTE, "undetermined")
        for valves, stations in flow.islands.trapped:
            if any(s.index >= 0 for s in stations) and not stations[0].fluid.is_gas:
                text = Text(
                    "What {valves} shut off is taken to start at {p}. To start it otherwise, put a "
                    "vessel there.",
                    valves=names(valves),
                    p=units.Measure(stations[0].pressure, units.PRESSURE),
                )
                self.network.say(text, valves, NOTE, "undetermined")
        say_levelling(self.network, flow.equations.places.yielding)

    def _compile(self) -> None:
        for element in self.system.elements:
            element.in_time = True
        lines = self.waves.liquid if self.waves else None
        self.equations = Equations(self.system, Transport(self.system, self.network.project), lines)
        self.equations.read()
        if lines:
            lines.changing = self.equations.carrying or bool(self.clock.tracks[None])
            lines.leaps = min(self.settings["time_step"] or math.inf, self.clock.end) > 1.2 * lines.step
        pressure = max(station.pressure for station in self.system.stations)
        self.valves: dict[Element, tuple[float, float]] = {}
        """What can switch, each with its dead bands of pressure and flow."""
        for element in filter(switches, self.system.elements):
            flows = [self.equations.scale[self.equations.places.flow[s][0]] for s in element.stations]
            self.valves[element] = _DEAD_BAND * pressure, _DEAD_BAND * float(max(flows, default=1.0))

    def _spread(self) -> float:
        """Where all the pressures of a line of gas lie close together, its error must be smaller too."""
        least = 1.0
        for circuit in self.system.circuits:
            tracks = [track for element in circuit.elements for track in self.clock.tracks.get(element, ())]
            driven = any(isinstance(e, Within) for e in circuit.elements) or any(
                t.name == "volume" for t in tracks
            )
            if circuit.stations[0].fluid.is_gas and not driven:
                pressures = [station.pressure for station in circuit.stations]
                pressures += [value for track in tracks if track.name == "pressure" for value in track.values]
                least = min(least, max(1 - min(pressures) / max(pressures), 1e-2))
        return least

    def set_time(self, time: float) -> None:
        self.time = time
        for track in self.clock.moving:
            track.set(time)
        if self.waves:
            self.waves.set_time(time)

    def accept(self, time: float) -> None:
        """Make the moment at which the equations stand part of the past."""
        if time != self.time:
            self.set_time(time)
        if self.waves:
            self.waves.advance(self.equations)


def _refuse_endless(end: float, step: float | None) -> None:
    if step and end / step > MOST_STEPS:
        text = Text(
            "A run of {end} in steps of {step} would take {count} steps; the most is {most}. Lengthen the "
            "time step, or shorten the run.",
            end=units.Measure(end, units.TIME),
            step=units.Measure(step, units.TIME),
            count=units.Measure(end / step, units.NUMBER),
            most=units.Measure(MOST_STEPS, units.COUNT),
        )
        raise CalculationError(text, code="steps")
