"""A project made ready for a solver: live elements, their stations, and the parts that hang together."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

from lregui.elements import KINDS, Element
from lregui.elements.contract.messages import WARNING, Message
from lregui.elements.contract.stream import Link, Station
from lregui.i18n import Text
from lregui.model.media import only_drawn
from lregui.model.project import Project

MOST_NAMED = 8


class Circuit:
    """All that one fluid can reach. A chamber or a gas generator stands in each circuit that ends in it."""

    def __init__(self, elements: list[Element], stations: list[Station]) -> None:
        self.elements = elements
        self.stations = stations


class System:
    """Circuits that must be solved together."""

    def __init__(self, circuits: list[Circuit]) -> None:
        self.circuits = circuits
        self.elements = wetted = list(chain.from_iterable(circuit.elements for circuit in circuits))
        linked = [other for element in wetted if element.linked for other in element.linked]
        if linked or len(circuits) > 1:
            self.elements = list(dict.fromkeys(wetted + linked))
        self.stations = list(chain.from_iterable(circuit.stations for circuit in circuits))
        self.order = self.elements
        """The elements in flow order, once the flows are known."""

    @cached_property
    def members(self) -> set[Station]:
        return set(self.stations)

    def links(self) -> Iterator[Link]:
        return (link for element in self.elements for link in element.links)

    def sort_by_flow(self) -> None:
        """Put each element after all that feed it; a ring of flow is cut where it is entered."""
        waiting = dict.fromkeys(self.elements, 0)
        onward: dict[Element, list[tuple[float, Element]]] = {element: [] for element in self.elements}
        for station in self.stations:
            if station.flow and station.b is not None:
                up, down = (station.a, station.b) if station.flow > 0 else (station.b, station.a)
                onward[up].append((abs(station.flow), down))
                waiting[down] += 1
        order: dict[Element, None] = {}
        held: list[Element] = []
        rest = iter(self.elements)
        ready = [
            e for e in reversed(self.elements) if onward[e] and ((e.reservoir and e.hub) or not waiting[e])
        ]
        while len(order) < len(waiting):
            element = ready.pop() if ready else held.pop() if held else next(rest)
            if element in order:
                continue
            order[element] = None
            for _flow, down in sorted(onward[element], key=lambda pair: pair[0]):
                waiting[down] -= 1
                (held if waiting[down] else ready).append(down)
        self.order = list(order)


class Network:
    """Without ``sides``, lines that end inside an element, as a tank's gas line does, are cut."""

    def __init__(self, project: Project, settings: Mapping[str, Any], sides: bool = True) -> None:
        self.project = project
        self.elements = {p.id: KINDS[p.kind](p.id, p.name, p.params, settings) for p in project.elements}
        self.inner: list[Element] = []
        """Those that the project does not name: they stand within another, or in its place."""
        self.aside: set[Element] = set()
        """Those whose connection was cut."""
        self.stations: list[Station] = []
        self.messages: list[Message] = []
        self.pending: list[Callable[[], None]] = []
        """What is left to do before all its elements have reported."""
        self.slopes: dict[object, Any] = {}
        """Each system's last slopes, by the layout of its equations, for a later solution to borrow."""
        self.taken = 0
        """How often a later solution has taken it over."""
        self.report_alone: Callable[[str], Element | None] = lambda _id: None
        """While work is pending: the element of that id with its results, if it needs no other's."""
        self.lock = threading.RLock()
        drawn = self._connect(sides, only_drawn(project, settings["mode"]))
        meeting = []
        for element in self.elements.values():
            kind = type(element)
            if kind.meet is not Element.meet:
                meeting.append(element)
            if drawn and element in drawn and not element.stations:
                continue
            if element.paths and (element.stations or not element.port[element.paths[0][0]].optional):
                self._link(element)
            if sides and kind.inside is not Element.inside:
                self._furnish(element)
        for element in meeting:
            element.meet(self.elements.values())
        self._gather_linked()
        self.divide()

    def _connect(self, sides: bool, drawn: set[int]) -> set[Element]:
        """Returns those on the lines that are only drawn."""
        elements, stations, unwetted = self.elements, self.stations, set[Element]()
        for index, connection in enumerate(self.project.connections):
            a, b = elements[connection.source], elements[connection.target]
            port_a, port_b = a.port[connection.source_port], b.port[connection.target_port]
            if port_a.medium == "shaft" or index in drawn:
                a.drawn, b.drawn = (*a.drawn, b), (*b.drawn, a)
                unwetted.update((a, b) if index in drawn else ())
            elif sides or (port_a.steady and port_b.steady):
                station = Station(index, connection.section, a, b)
                station.still = port_a.still or port_b.still
                a.at[port_a.name] = b.at[port_b.name] = station
                a.stations.append(station)
                b.stations.append(station)
                stations.append(station)
            else:
                self.aside.update(end for end, port in ((a, port_a), (b, port_b)) if port.steady)
        return unwetted

    def _furnish(self, owner: Element) -> None:
        owner.inner = owner.inside()
        for port, hub in owner.inner.items():
            self.inner.append(hub)
            if port in owner.at:
                (self.insert if owner.port[port].steady else hand_over)(owner.at[port], owner, hub)

    def insert(self, station: Station, element: Element, hub: Element) -> None:
        """Put a hub between an element and one of its stations. ``element.at`` keeps the outer station."""
        near = Station(-1, "", *((element, hub) if station.a is element else (hub, element)))
        for name in ("z", "flow", "pressure", "fluid", "state", "d", "area", "still"):
            if hasattr(station, name):
                setattr(near, name, getattr(station, name))
        element.stations.insert(element.stations.index(station), near)
        for link in element.links:
            link.a, link.b = (near if end is station else end for end in (link.a, link.b))
        hand_over(station, element, hub)
        hub.stations.append(near)
        self.stations.append(near)

    def _gather_linked(self) -> None:
        for start in self.elements.values():
            if (start.joins or start.inner) and not start.linked:
                group = [start]
                for element in group:
                    near = [e for e in element.drawn if e.joins or (element.joins and e.stations)]
                    group += [e for e in dict.fromkeys([*near, *element.inner.values()]) if e not in group]
                for element in group:
                    element.linked = [other for other in group if other is not element]

    def _link(self, element: Element) -> None:
        """Make its links. A port that is not connected counts as plugged."""
        at = element.at
        for inlet, outlet in element.paths:
            a, b = at.get(inlet) or self._plug(element, inlet), at.get(outlet) or self._plug(element, outlet)
            element.links.append(Link(element, a, b, outlet))

    def _plug(self, element: Element, port: str) -> Station:
        element.at[port] = station = Station(-1, port, element, None)
        element.stations.append(station)
        self.stations.append(station)
        return station

    def divide(self) -> None:
        """Find the circuits, and the systems that they form."""
        everyone = [*self.elements.values(), *self.inner]
        self.reservoirs = [element for element in everyone if element.reservoir]
        circuit_of: dict[Station, Circuit] = {}
        circuits = []
        for element in (*self.reservoirs, *everyone):
            if len(circuit_of) == len(self.stations):
                break
            for start in element.stations:
                if start not in circuit_of:
                    circuits.append(_flood(start, element, circuit_of))
        group = {circuit: [circuit] for circuit in circuits}
        for element in everyone:
            if not (element.couples or element.linked):
                continue
            stations = [station for member in (element, *element.linked) for station in member.stations]
            for station in stations[1:]:
                first, other = group[circuit_of[stations[0]]], group[circuit_of[station]]
                if first is not other:
                    first += other
                    group.update(dict.fromkeys(other, first))
        groups = {id(members): members for members in group.values()}
        place = {circuit: i for i, circuit in enumerate(circuits)}
        self.systems = [System(sorted(members, key=place.__getitem__)) for members in groups.values()]

    def station(self, connection: int) -> Station:
        return next(station for station in self.stations if station.index == connection)

    def solved_element(self, id: str) -> Element | None:
        element = self.elements.get(id)
        return element if element is not None and element.solved else None

    def in_flow_order(self) -> list[Element]:
        ordered = dict.fromkeys(element for system in self.systems for element in system.order)
        named = {**ordered, **dict.fromkeys(self.elements.values())}
        return [element for element in named if element.solved and self.elements[element.id] is element]

    def finish(self) -> None:
        with self.lock:
            while self.pending:
                self.pending[0]()
                del self.pending[0]

    def say(
        self, text: Text | str, elements: Sequence[Element], level: str = WARNING, code: str = ""
    ) -> None:
        self.messages.append(Message(level, text, tuple(dict.fromkeys(e.id for e in elements)), code))


def hand_over(station: Station, element: Element, other: Element) -> None:
    """Let another element take an element's place at a station."""
    station.a, station.b = (other, station.b) if station.a is element else (station.a, other)
    element.stations.remove(station)
    other.stations.append(station)


def _flood(start: Station, origin: Element, circuit_of: dict[Station, Circuit]) -> Circuit:
    elements: dict[Element, None] = {}
    circuit = circuit_of[start] = Circuit([], stations := [start])
    for station in stations:
        for element in (station.a, station.b) if station is not start else (origin, station.beyond(origin)):
            if element not in elements and element is not None:
                elements[element] = None
                for other in element.stations if element.links or element.hub else ():
                    if other not in circuit_of:
                        circuit_of[other] = circuit
                        stations.append(other)
    circuit.elements += elements
    return circuit


def names(elements: Sequence[Element]) -> list[Text | str]:
    """The elements' names for a message, cut short where they are many."""
    elements = list({element.id: element for element in elements}.values())
    shown: list[Text | str] = [element.label for element in elements[:MOST_NAMED]]
    if len(elements) > MOST_NAMED:
        shown[-1] = Text("{name} and {count} more", name=shown[-1], count=len(elements) - MOST_NAMED)
    return shown


def place(station: Station) -> Text:
    """Where a station is, for a message."""
    if station.b is None:
        return Text("the open port of {name}", name=station.a.label)
    if station.name:
        return Text("section {name}", name=station.name)
    return Text("the connection {source} → {target}", source=station.a.id, target=station.b.id)
