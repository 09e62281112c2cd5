"""The way by which each pressure of a solved schematic follows from those that are known.

Elements of known loss tie their sections into zones. A zone starts from the condition that sets its
pressure. Pumps and throttles lie between zones, and so come last.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from lregui.elements import Element
from lregui.elements.contract.base import THROTTLE, Condition, Fixed, Floor, SameStatic
from lregui.elements.contract.params import SIZE
from lregui.elements.contract.stream import Link, Station
from lregui.errors import LreguiError
from lregui.model.explaining import rehearsal, same
from lregui.model.results import Result


class Move(NamedTuple):
    """From a section of known pressure to the next: along ``link``, or across a junction."""

    element: Element
    start: Station
    end: Station
    link: Link | None


@dataclass
class Zone:
    stations: list[Station]
    conditions: list[tuple[Element, Condition]]
    start: Station
    cause: tuple[Element, Condition] | None = None
    """What sets the pressure at ``start``; None where only the solution as a whole does."""
    moves: list[Move] = field(default_factory=list)


@dataclass
class Circuit:
    """All that one fluid passes. Its stations and elements are in flow order."""

    stations: list[Station]
    elements: list[Element]
    zones: list[Zone]


def needed(condition: Fixed | Floor) -> float:
    return condition.station.total_for(condition.pressure) if condition.static else condition.pressure


def circuits(result: Result) -> list[Circuit]:
    """Each comes after any from which it takes a pressure."""
    elements = result.network.in_flow_order()
    place = {element: i for i, element in enumerate(elements)}
    inlets_first = (sorted(e.stations, key=lambda s: -s.inflow(e)) for e in elements)
    stations = list(dict.fromkeys(s for own in inlets_first for s in own if s.solved))
    order = {station: i for i, station in enumerate(stations)}
    sizing = result.project.steady_mode == SIZE
    tied = {link for element in elements for link in element.links if _is_tie(link, sizing)}
    asked: dict[Station, list[tuple[Element, Condition]]] = {}
    for element in elements:
        with rehearsal(element):
            for condition in element.conditions() if element.stations else ():
                for station in condition if isinstance(condition, SameStatic) else condition[:1]:
                    asked.setdefault(station, []).append((element, condition))
    waiting = []
    for members in _groups(stations, order, lambda _link: True):
        zones = [
            Zone(group, [pair for s in group for pair in asked.get(s, ())], group[0])
            for group in _groups(members, order, tied.__contains__)
        ]
        inside = {e for s in members for e in (s.a, s.b) if e is not None and e in place}
        waiting.append(Circuit(members, sorted(inside, key=place.__getitem__), zones))
    waiting.sort(key=_lateness)
    known: set[Station] = set()
    done = []
    while waiting:
        circuit = next((c for c in waiting if all(_cause(z, known) for z in c.zones)), waiting[0])
        waiting.remove(circuit)
        for zone in circuit.zones:
            if found := _cause(zone, known):
                zone.start, zone.cause = found
            else:
                zone.start = zone.stations[-1]
            zone.moves = list(_walk(zone.start, tied.__contains__))
            known.update(zone.stations)
        done.append(circuit)
    return done


def pressurises(circuit: Circuit) -> bool:
    """Whether it is the gas side of tanks."""
    return any(s.b is not None and s.b.supply() is not None and s.fluid.is_gas for s in circuit.stations)


def _lateness(circuit: Circuit) -> int:
    """The line that needs most sets the tanks' common pressure. The others follow it, and then the gas."""
    return 2 if pressurises(circuit) else any(e.out.get("governed_by") == "gas" for e in circuit.elements)


def _is_tie(link: Link, sizing: bool) -> bool:
    """Whether its loss is known without the pressures at both of its ends."""
    element = link.element
    if not (link.a.solved and link.b.solved):
        return False
    if sizing and element.freedom(link) != THROTTLE:
        return element.freedom(link) is None
    if element.suction or not link.flow:
        return False
    with rehearsal(element):
        try:
            if sizing:
                element.size()  # This opens a throttle.
            return same(link.upstream(link.down.pressure), link.up.pressure)
        except (LreguiError, ArithmeticError):
            return False


def _walk(start: Station, passable: Callable[[Link], bool]) -> Iterator[Move]:
    """Depth first, so that a line is followed to its end."""
    seen, hubs = {start}, set()
    stack: list[Move | None] = [None]
    while stack:
        move = stack.pop()
        if move and move.end in seen:
            continue
        station = move.end if move else start
        seen.add(station)
        if move:
            yield move
        onward = []
        for element in filter(None, (station.a, station.b)):
            if element.hub and element not in hubs:
                hubs.add(element)
                onward += [Move(element, station, other, None) for other in element.stations if other.solved]
            for link in element.links:
                if station in (link.a, link.b) and passable(link):
                    onward.append(Move(element, station, link.b if station is link.a else link.a, link))
        # The last is taken first: the other legs of the element just passed.
        stack += sorted(onward, key=lambda new: bool(move and new.element is move.element))


def _groups(
    stations: Iterable[Station], order: dict[Station, int], passable: Callable[[Link], bool]
) -> Iterator[list[Station]]:
    seen: set[Station] = set()
    for start in stations:
        if start not in seen:
            group = [start, *(move.end for move in _walk(start, passable))]
            seen.update(group)
            yield sorted((s for s in group if s in order), key=order.__getitem__)


def _cause(zone: Zone, known: set[Station]) -> tuple[Station, tuple[Element, Condition]] | None:
    """A held pressure, the one downstream for choice; else another line's; else a demand that is just met."""
    found: list[tuple[int, Station, tuple[Element, Condition]]] = []
    for element, condition in zone.conditions:
        if isinstance(condition, SameStatic):
            if (condition.first in known) != (condition.second in known):
                station = condition.second if condition.first in known else condition.first
                found.append((2, station, (element, condition)))
        elif same(needed(condition), condition.station.pressure):
            supplies = condition.station.inflow(element) <= 0
            rank = 3 + condition.weak if isinstance(condition, Floor) else supplies
            found.append((rank, condition.station, (element, condition)))
    return min(found, key=lambda each: each[0])[1:] if found else None
