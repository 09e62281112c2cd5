"""Checks on a solved system: the elements' own reports, vapour pressure, and the fluids' data."""

from __future__ import annotations

import math
from collections.abc import Mapping

from lregui import units
from lregui.elements import Element
from lregui.elements.contract.checking import checked_report
from lregui.elements.contract.messages import NOTE, WARNING, Message
from lregui.elements.contract.stream import Link, Station
from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.model.network import Network, System, names, place
from lregui.solvers.assumptions import tell_assumptions
from lregui.solvers.sizing.bores import Bores
from lregui.solvers.transport import Filling, Transport
from lregui.solvers.unread import tell_unread
from lregui.units import Measure

HIGHEST = 1e9


def review(network: Network, system: System, transport: Transport, bores: Bores) -> None:
    """Mark the system solved and say what there is to say, or raise if its pressures cannot be."""
    _refuse_impossible(system, {station: station.pressure for station in system.stations})
    for station in system.stations:
        station.solved = True
    for element in system.order:
        checked_report(element)
    statics = {station: station.static().p for station in system.stations}
    _refuse_impossible(system, statics)
    for element in system.elements:
        element.solved = True
        network.messages += element.messages
        element.messages = []
    for filling in transport.fillings:
        _check_boiling(network, filling, statics)
    review_fluids(network, system, transport)
    tell_unread(network, system.elements)
    tell_steps(network, bores)


def tell_steps(network: Network, bores: Bores) -> None:
    for pair in bores.steps():
        text = Text(
            "The bore steps between {names}, and no loss is counted for it. Put an area change there.",
            names=names(list(pair)),
        )
        network.say(text, list(pair), NOTE)


def review_fluids(network: Network, system: System, transport: Transport) -> None:
    """What is doubtful or taken for granted, in a steady solution or at the start of a run."""
    for filling in transport.fillings:
        _check_data(network, filling)
        _check_stiffness(network, filling)
    tell_assumptions(network, system, transport)


def say_levelling(network: Network, yielding: Mapping[Element, Element]) -> None:
    for vessel, other in yielding.items():
        own, there = (next(iter(hub.conditions())).pressure for hub in (vessel, other))  # type: ignore[union-attr]
        if abs(own / there - 1) > 1e-3:
            text = Text(
                "{name}, at {own}, is joined with no loss to {other}, at {there}. They would level out at "
                "once. Give them one pressure, or put a pipe between them.",
                name=vessel.label,
                other=other.label,
                own=Measure(own, units.PRESSURE),
                there=Measure(there, units.PRESSURE),
            )
            network.say(text, [vessel, other])


def mark_trapped(network: Network, valves: list[Element], stations: list[Station]) -> None:
    """Take back what was reported of a part that is shut in: nothing in steady flow fixes its pressure."""
    if all(station.index < 0 for station in stations):
        return
    around = [end for station in stations for end in (station.a, station.b) if end is not None]
    inside = [element for element in dict.fromkeys(around) if element not in valves]
    where = names(inside) if inside else place(stations[0])
    if not all(valve.is_shut() for valve in valves):
        text = Text(
            "The pressure at {place} is undetermined: any that keeps {valves} shut will do, and one "
            "is shown.",
            place=where,
            valves=names(valves),
        )
        network.say(text, inside + valves, code="undetermined")
        return
    for station in stations:
        station.solved, station.trapped = False, True
    for element in around:
        for name, output in element.output.items():
            if output.quantity in (units.PRESSURE, units.PRESSURE_DROP, units.HEAD):
                element.out.pop(name, None)
                if element.given.get(name, 0) is None:
                    element.v[name] = None
    text = Text(
        "The pressure at {place} is undetermined: {valves} shut it off, so it stays as it was when they "
        "shut. Open one, or simulate the shutting.",
        place=where,
        valves=names(valves),
    )
    network.say(text, inside + valves, code="undetermined")


def _beside(station: Station) -> list[Element]:
    """The elements at a station, the one that the flow enters first."""
    ends = (station.b, station.a) if station.flow >= 0 else (station.a, station.b)
    return [element for element in ends if element is not None]


def _refuse_impossible(system: System, pressures: dict[Station, float]) -> None:
    if not all(map(math.isfinite, pressures.values())):
        raise ArithmeticError
    highest = max(pressures, key=pressures.__getitem__)
    if pressures[highest] > HIGHEST:
        worst = max(system.links(), key=Link.loss, default=None)
        element = worst.element if worst else highest.a
        text = Text(
            "its line would need {p}, which no hardware holds. Check its size and its flow, and their units.",
            p=Measure(pressures[highest], units.PRESSURE),
        )
        raise element.fault(text)
    lowest = min(pressures, key=pressures.__getitem__)
    if pressures[lowest] <= 0:
        for link in system.links() if lowest.state.k else ():
            if link.down.pressure <= 0 < link.up.pressure:
                text = Text(
                    "it is choked below the given flow. Widen it, lower the flow or raise the supply."
                )
                raise link.element.fault(text)
        text = Text(
            "The pressure at {place} would have to fall {deficit} below vacuum: the line "
            "cavitates and cannot "
            "pass this flow. Raise the supply pressure, widen the line or lower the flow.",
            place=place(lowest),
            deficit=Measure(-pressures[lowest], units.PRESSURE_DROP),
        )
        if any(end.hub and end.reservoir and lowest.inflow(end) > 0 for end in _beside(lowest)):
            text = Text(
                "{text} A boundary holds a total pressure; for an open end, use an outlet.", text=text
            )
        raise CalculationError(text, [element.id for element in _beside(lowest)], "cavitation")


def _check_boiling(network: Network, filling: Filling, statics: dict[Station, float]) -> None:
    stations = [station for station in filling.circuit.stations if not station.state.k]
    if mixed := [station for station in stations if station.state.x]:
        worst = max(mixed, key=lambda station: station.state.x)
        text = Text(
            "The liquid flashes: at {place} {share} % of its mass is vapour, at {T}. Places affected: "
            "{count}. It is calculated there as an even mixture in equilibrium. P/ρ takes the mixture's "
            "density, so the head can rise although the pressure falls.",
            place=place(worst),
            share=Measure(100 * worst.state.x, units.NUMBER, 2),
            T=Measure(worst.state.T, units.TEMPERATURE),
            count=len(mixed),
        )
        concerned = dict.fromkeys(element for station in mixed for element in _beside(station))
        network.say(text, list(concerned), NOTE if filling.common.boils else WARNING, "cavitation")
    boiling = [s for s in stations if not s.state.x and statics[s] < s.state.ps * (1 - 1e-9)]
    if (
        boiling
        and not (mixed or filling.common.boils)
        and not any("outlet_quality" in e.out for e in filling.circuit.elements)
    ):
        boiling.sort(key=lambda station: statics[station] - station.state.ps)
        worst = boiling[0]
        text = Text(
            "The liquid boils at {place}: the static pressure, {p}, is below the vapour pressure, {vapour}. "
            "Places affected: {count}. The results there assume a liquid. Raise the pressure or "
            "cool the liquid.",
            place=place(worst),
            p=Measure(statics[worst], units.PRESSURE),
            vapour=Measure(worst.state.ps, units.PRESSURE),
            count=len(boiling),
        )
        if filling.fluid.compressible and any(station in boiling for station in filling.first.stations):
            text = Text(
                "{text} If it is meant to be a gas, set the phase at {name}.",
                text=text,
                name=filling.first.label,
            )
        concerned = dict.fromkeys(element for station in boiling for element in _beside(station))
        network.say(text, list(concerned), code="cavitation")


def _check_data(network: Network, filling: Filling) -> None:
    """The fluid's own doubts, each said once: of every state met, and of each at its highest pressure."""
    highest: dict[int, Station] = {}
    first: dict[int, Station] = {}
    stations = filling.circuit.stations
    if filling.fluid.is_gas:  # Its model is most in doubt where it is densest.
        stations = sorted(stations, key=lambda station: -station.state.rho)
    for station in stations:
        key = id(station.state)
        first.setdefault(key, station)
        if key not in highest or station.pressure > highest[key].pressure:
            highest[key] = station
    said = set()
    for key, station in first.items():
        remarks = filling.fluid.remarks(station.state)
        if not filling.local:
            remarks = remarks + filling.fluid.remarks(station.state._replace(p=highest[key].pressure))
        for level, text in remarks:
            if text.template not in said:
                said.add(text.template)
                element = _beside(station)[-1]
                network.say(Text("{name}: {text}", name=element.label, text=text), [element], level, "range")
    if filling.local and not filling.fluid.is_gas and not filling.fluid.compressible:
        text = Text(
            "The data of {fluid} lacks the effect of pressure: its density and viscosity follow "
            "temperature only.",
            fluid=filling.fluid.title,
        )
        network.say(text, [filling.first], NOTE)


def _check_stiffness(network: Network, filling: Filling) -> None:
    """Say where a supercritical fluid that is calculated as a liquid expands enough to matter."""
    fluid, worst, error = filling.fluid, None, 0.01
    if fluid.is_gas or not fluid.compressible or not fluid.critical_temperature:
        return
    for link in (link for element in filling.circuit.elements for link in element.links):
        state = link.up.state
        if not (state.k or link.element.heats) and fluid.critical_temperature < state.T:
            # The first term of Saint-Venant's formula in the drop over the bulk modulus.
            excess = 0.75 * link.loss() / (state.rho * fluid.sound_speed(state) ** 2)
            if excess > error:
                worst, error = link.element, excess
    if worst:
        text = Text(
            "{name}: {fluid} is supercritical here but is calculated as a liquid. It expands as its pressure "
            "falls, so a given area passes about {percent} % less.",
            name=worst.label,
            fluid=fluid.title,
            percent=Measure(100 * error, units.NUMBER, 2),
        )
        if not filling.local:
            text = Text("{text} Set the liquid properties to real to count that.", text=text)
        network.say(text, [worst], NOTE if error < 0.05 else WARNING, "compressible")


def stand_in_note(network: Network) -> list[Message]:
    users = [element for element in network.elements.values() if element.solved and element.stand_ins]
    if not users:
        return []
    text = Text(
        "Stand-in coefficients are used for {names}. Replace them with a constant or a table of your own.",
        names=names(users),
    )
    return [Message(NOTE, text, tuple(element.id for element in users), "stand-in")]
