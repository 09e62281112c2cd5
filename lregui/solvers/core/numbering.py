"""A place for every unknown and every equation of a system.

The unknowns are the pressures (one for a hub, else one for a station), the flows (one for a row of in-line
elements), the elements' own, and last the flows of the elements that are evaluated as arrays.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from itertools import filterfalse

import numpy as np

from lregui.elements import Element
from lregui.elements.contract.laws import PRESSURE, Fixed, Unknown
from lregui.elements.contract.stream import Station
from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.model.network import System, names

Term = tuple[int, float]
"""An unknown, and the factor by which it counts."""


def is_junction(element: Element | None) -> bool:
    return element is not None and element.hub and not element.reservoir


def holds_pressure(element: Element) -> bool:
    return any(isinstance(condition, Fixed) for condition in element.conditions())


class _Flows(dict[Station, Term]):
    """A station whose flow is that of an element in the arrays is looked up, and never entered."""

    def __init__(self, arrayed: Mapping[Element, int]) -> None:
        self.arrayed, self.first = arrayed, 0

    def __missing__(self, station: Station) -> Term:
        element = station.b if station.b is not None and station.b in self.arrayed else station.a
        link = element.links[0]
        return self.first + self.arrayed[element], link.sign_a if station is link.a else link.sign_b


class Numbering:
    """``parted`` are in-line elements whose two ends have flows of their own."""

    def __init__(self, system: System, arrayed: Sequence[Element], parted: Collection[Element]) -> None:
        self.system, self.arrayed = system, arrayed
        self.pressure: dict[Station, int] = {}
        self.hub: dict[Element, int] = {}
        self._arrayed = dict(zip(arrayed, range(len(arrayed)), strict=True))
        self.flow = _Flows(self._arrayed)
        self.own: dict[Element, list[tuple[int, Unknown]]] = {}
        self._sums: list[tuple[int, int, float]] = []
        self.yielding: dict[Element, Element] = {}
        """Vessels whose pressure gives way to that of another, to which they are joined with no loss."""
        self.count = 0
        self._number_pressures()
        self.pressures = self.count
        self._number_flows(parted)
        self.flows = range(self.pressures, self.count)
        self._number_own()
        self.core = self.count
        """How many unknowns there are before the arrays' flows."""
        self._spare = filterfalse(self._paired.__contains__, range(self.core))
        self._balance()
        self._number_arrays()

    def _next(self) -> int:
        self.count += 1
        return self.count - 1

    def row(self) -> int:
        """The next row that no equation has taken."""
        return next(self._spare)

    def _number_pressures(self) -> None:
        hubs = [element for element in self.system.elements if element.hub and element.stations]
        self.hub, self.count = {element: i for i, element in enumerate(hubs)}, len(hubs)
        self._paired = {i for element, i in self.hub.items() if not element.reservoir}
        """A node's balance takes the row of its pressure, which keeps a large matrix nearly symmetric."""
        self.joints: list[Station] = []
        """The stations between two hubs."""
        self._flowing: list[Station] = []
        """Those whose flow is not that of an element in the arrays."""
        hub, arrayed, paired, pressure = self.hub, self._arrayed, self._paired, self.pressure
        for station in self.system.stations:
            a, b = station.a, station.b
            if a in hub:
                pressure[station] = i = hub[a]
                if not (covered := b in arrayed and i in paired) and b in hub:
                    self.joints.append(station)
            elif b in hub:
                pressure[station] = i = hub[b]
                covered = a in arrayed and i in paired
            else:
                pressure[station] = i = self._next()
                if covered := a in arrayed and b in arrayed:
                    paired.add(i)
            if not covered:
                self._flowing.append(station)

    def _number_flows(self, parted: Collection[Element]) -> None:
        arrayed = self._arrayed
        for start in self._flowing:
            if start in self.flow:
                continue
            i, row = self._next(), [(start, 1.0)]
            for station, sign in row:
                self.flow[station] = i, sign
                for element in (station.a, station.b):
                    if element is None or len(element.links) != 1 or element in arrayed or element in parted:
                        continue
                    link = element.links[0]
                    if (other := link.b if station is link.a else link.a) not in self.flow:
                        self.flow[other] = i, sign * link.sign_a * link.sign_b
                        row.append((other, self.flow[other][1]))

    def _number_own(self) -> None:
        for element in self.system.elements:
            if type(element).unknowns is not Element.unknowns and (unknowns := element.unknowns()):
                self.own[element] = [
                    (
                        self.hub[element] if element in self.hub and each.name == PRESSURE else self._next(),
                        each,
                    )
                    for each in unknowns
                ]

    def _number_arrays(self) -> None:
        """Each flow counts in the balance of the node at either end, or equals the flow that it meets."""
        flow, pressure, arrayed = self.flow, self.pressure, self._arrayed
        flow.first, rows, nodes = self.core, {}, list[int]()
        for element in self.arrayed:
            link = element.links[0]
            nodes += pressure[link.a], pressure[link.b]
        for station in self._flowing if arrayed else ():
            for element in filter(None, (station.a, station.b)):
                if element in arrayed:
                    link = element.links[0]
                    end, sign = (0, link.sign_a) if station is link.a else (1, -link.sign_b)
                    rows[2 * arrayed[element] + end] = row = self.row()
                    self._sums.append((row, flow[station][0], sign * flow[station][1]))
        self.count += len(self.arrayed)
        ends = np.array(nodes, int)
        self.inlets, self.outlets = ends.reshape(-1, 2).T.copy()
        ends[list(rows)] = list(rows.values())
        places, terms = np.arange(len(ends)), np.array(self._sums).reshape(-1, 3).T
        self.sum_rows = np.append(terms[0].astype(int), ends)
        """The linear equations, term by term."""
        self.sum_columns = np.append(terms[1].astype(int), self.core + places // 2)
        self.sum_factors = np.append(terms[2], 2.0 * (places % 2) - 1)

    def inflow(self, station: Station, element: Element) -> Term:
        i, sign = self.flow[station]
        return i, sign if station.b is element else -sign

    def _balance(self) -> None:
        rows: dict[Element, int] = {}
        for station in self._flowing:
            for end in (station.a, station.b):
                if end is None:
                    self._sums.append((self.row(), self.flow[station][0], 1.0))
                elif is_junction(end) or len(end.links) > 1:
                    if end not in rows:
                        rows[end] = self.hub[end] if end.hub else self.row()
                    self._sums.append((rows[end], *self.inflow(station, end)))
        self._check_joints()
        for station in self.joints:
            assert station.b is not None
            row = self.row()
            self._sums += (row, self.hub[station.a], 1.0), (row, self.hub[station.b], -1.0)

    def _check_joints(self) -> None:
        """Hubs that are joined with no loss between may form no ring, and only one may hold the pressure."""
        joints, seen = set(self.joints), set()
        hubs = dict.fromkeys(hub for station in self.joints for hub in (station.a, station.b) if hub)
        holding = [hub for hub in hubs if hub.reservoir and holds_pressure(hub)]
        holding.sort(key=lambda hub: (hub.content() is not None, bool(hub.linked)))
        for start in (*holding, *hubs):
            group = [] if start in seen else [start]
            seen.add(start)
            for hub in group:
                for station in [station for station in hub.stations if station in joints]:
                    joints.remove(station)
                    other = station.beyond(hub)
                    assert other is not None
                    if other in seen or (other in holding and other.content() is None):
                        raise joined_directly([start, other] if other in holding else group)
                    if other in holding:
                        self.yielding[other] = start
                    seen.add(other)
                    group.append(other)


def joined_directly(hubs: list[Element]) -> CalculationError:
    text = Text(
        "{names} are joined with no loss between them, so the flow there has no one value. Put a pipe "
        "between them.",
        names=names(hubs),
    )
    return CalculationError(text, [hub.id for hub in hubs])
