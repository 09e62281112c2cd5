"""Flows by continuity: wherever all but one of an element's flows are known, the last follows."""

from __future__ import annotations

from collections.abc import Iterable

from lregui import units
from lregui.elements import Element
from lregui.elements.contract.base import SHUT
from lregui.elements.contract.sizing import FlowTie
from lregui.elements.contract.stream import Station
from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.model.network import System, names
from lregui.solvers.sizing.ties import meet_ties
from lregui.units import Measure

_TOLERANCE = 1e-9


def spread(elements: Iterable[Element], known: dict[Station, Element]) -> None:
    """Set every flow that follows from the ``known`` ones, noting there which element's balance gave it."""
    open_ends = {e: len(e.stations) for e in elements if not e.reservoir}
    for station in known:
        for end in (station.a, station.b):
            if end in open_ends:
                open_ends[end] -= 1
    ready = [element for element, count in open_ends.items() if count == 1]
    for element in ready:
        if open_ends[element] != 1:
            continue
        net = gross = 0.0
        for station in element.stations:
            if station in known:
                net += station.flow if station.b is element else -station.flow
                gross += abs(station.flow)
            else:
                last = station
        inflow = element.draw() - net
        if abs(inflow) <= 1e-14 * gross:
            inflow = 0.0
        last.flow = inflow if last.b is element else -inflow
        known[last], open_ends[element] = element, 0
        if (end := last.beyond(element)) in open_ends:
            open_ends[end] -= 1
            if open_ends[end] == 1:
                ready.append(end)


def solve_flows(system: System) -> None:
    """Every flow from the given ones, or an error that names what is lacking or in conflict."""
    known: dict[Station, Element] = {}
    for station in system.stations:
        if station.b is None:
            station.flow, known[station] = 0.0, station.a
    for element in system.elements:
        for station, inflow in element.given_flows():
            if station not in system.members:
                continue
            if station in known and abs(station.inflow(element) - inflow) > _TOLERANCE * abs(inflow):
                raise _conflict([known[station], element], [station], abs(station.inflow(element) - inflow))
            station.flow, known[station] = (inflow if station.b is element else -inflow), element
    given = set(known)
    spread(system.elements, known)
    ties = [(element, tie) for element in system.elements for tie in element.flow_ties()]
    for element in system.elements if len(known) < len(system.stations) else ():
        shut = element.first_status() == SHUT or element.is_shut()
        if shut and (station := element.links[0].a) not in known:
            if ties:  # What a thrust sends through it comes first.
                ties.insert(0, (element, FlowTie([(element, station, 1.0)], 0.0, 1)))
                continue
            station.flow, known[station] = 0.0, element
            given.add(station)
            spread(system.elements, known)
    if ties:
        meet_ties(system, ties, known)
    if len(known) < len(system.stations):
        raise _lacking(system, known)
    balanced = {element for station, element in known.items() if station not in given and not ties}
    for element in system.elements:
        if not element.reservoir and element not in balanced:
            inflows = [station.inflow(element) for station in element.stations]
            excess = abs(sum(inflows) - element.draw())
            if excess > _TOLERANCE * sum(map(abs, inflows)):
                origins = _origins(element, known, given)
                raise _conflict([known[station] for station in origins] or [element], origins, excess)


def _origins(element: Element, known: dict[Station, Element], given: set[Station]) -> list[Station]:
    """The given flows from which those of ``element`` were derived."""
    reached = list(element.stations)
    seen = set(reached)
    for station in reached:
        for other in () if station in given else known[station].stations:
            if other not in seen:
                seen.add(other)
                reached.append(other)
    return [station for station in reached if station in given]


def _conflict(owners: list[Element], origins: list[Station], excess: float) -> CalculationError:
    plugged = [station.a for station in origins if station.b is None]
    owners = list(dict.fromkeys(plugged + owners))
    if plugged:
        text = Text(
            "The flow has nowhere to go: {names} has a port that is not connected. Connect it.",
            names=names(plugged),
        )
    else:
        text = Text(
            "Too many flows are given: those at {names} differ by {excess}. Set one of them to auto.",
            names=names(owners),
            excess=Measure(excess, units.MASS_FLOW),
        )
    return CalculationError(text, [element.id for element in owners])


def _lacking(system: System, known: dict[Station, Element]) -> CalculationError:
    touched = [e for e in system.elements if any(s not in known and s in system.members for s in e.stations)]
    able = [e for e in touched if "flow" in e.param and e.given["flow"] is None]
    if sum(element.reservoir for element in touched) > 1:
        likely = [element for element in able if not element.param["flow"].advanced] or able
    else:  # A loop: its flow is best given at what throttles it.
        likely = [element for element in able if not (element.suction or element.leads_bore)] or able
    text = Text(
        "Too few flows are given: continuity does not fix the flow through {names}. "
        "Give the mass flow at one of: {likely}. To find flows from pressures, use Flow mode.",
        names=names(touched),
        likely=names(likely or touched),
    )
    return CalculationError(text, [element.id for element in dict.fromkeys(likely + touched)], "no-flow")
