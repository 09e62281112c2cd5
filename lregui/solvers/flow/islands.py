"""The parts that shut valves cut off from every fixed pressure: they would make the matrix singular."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import partial

from lregui.elements import Element
from lregui.elements.contract.laws import ACTIVE, OPEN, SHUT
from lregui.elements.contract.space import AMBIENT
from lregui.elements.contract.stream import Link, Station
from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.model.network import names
from lregui.solvers.core.equations import Equations
from lregui.solvers.core.numbering import holds_pressure

_FAR = 1e13
"""A pressure beyond any real one, in Pa."""
_LAND = -1


class Islands:
    def __init__(self, equations: Equations) -> None:
        self.equations = equations
        self.node = equations.places.pressure
        self.imposed: Mapping[Link, float] = {}
        """Flows that are forced through elements, in place of their laws."""
        self.trapped: list[tuple[list[Element], list[Station]]] = []
        """For each part that was given a pressure: the valves around it, and its stations."""
        self._lent: list[Link] = []
        self._forced: list[Link] = []
        self._links = [link for link in equations.link_rows if len(link.element.links) == 1]
        self.survey()

    def survey(self) -> None:
        """Find what holds a pressure, and what draws a given flow."""
        equations = self.equations
        self._moored: list[int] = []
        self._given: list[tuple[Station, float]] = []
        for element in equations.blocks:
            if element.hub and (holds_pressure(element) or element.x) and element.stations:
                self._moored.append(equations.places.hub[element])
            elif not element.hub and not element.links:
                given = {s: flow for s, flow in element.given_flows() if s in self.node}
                self._given += given.items()
                self._moored += [self.node[s] for s in element.stations if s in self.node and s not in given]
        if not self._moored:
            ends = [element for element in equations.system.elements if element.reservoir]
            text = Text(
                "Too few pressures are given: nothing fixes the pressure at {names}. "
                "Give the pressure of a tank, boundary or outlet there, or the head of a pump.",
                names=names(ends),
            )
            raise CalculationError(text, [element.id for element in ends])

    def _stops(self, link: Link) -> bool:
        return link in self.imposed or link.element.status == SHUT or link.element.is_shut()

    def moor(self) -> None:
        """Give each still island a pressure; open a way to one that draws a flow.

        Liquid takes the pressure before one of its valves, and gas that of the air.
        """
        equations = self.equations
        for link in (*self._lent, *self._forced):
            equations.replace_law(link, None)
        for link, flow in self.imposed.items():
            equations.replace_law(link, partial(_imposed, link, flow))
        self._lent, self._forced, self.trapped = [], list(self.imposed), []
        for link in self._links:
            if link.element.status == ACTIVE and self._held_behind(link):
                link.element.switch(SHUT)
        while barriers := [
            k for k in self._links if k not in self._lent and (self._stops(k) or k.element.status == ACTIVE)
        ]:
            part_of, net = self._parts(barriers)
            if not net:
                return
            island = next(iter(net))
            inside = {station for station, node in self.node.items() if part_of[node] == island}
            shore = [link for link in barriers if (link.a in inside) != (link.b in inside)]
            shore.sort(key=lambda link: link.b not in inside)
            if regulating := [link for link in shore if not self._stops(link)]:
                regulating[0].element.switch(OPEN)
            elif not net[island] and shore:
                self._lend(shore, inside)
            elif not _open_one(shore, inside, net[island]):
                raise _refusal(shore, [station for station in self.node if station in inside])

    def _held_behind(self, link: Link) -> bool:
        """A regulator cannot set a pressure that a vessel right behind it holds."""
        places = self.equations.places
        reached = [link.b.beyond(link.element)]
        for hub in reached:
            if hub in places.hub:
                if places.hub[hub] in self._moored:
                    return True
                reached += [s.beyond(hub) for s in hub.stations if s.beyond(hub) not in reached]
        return False

    def _lend(self, shore: list[Link], inside: set[Station]) -> None:
        link = shore[0]
        within = link.b if link.b in inside else link.a
        law = partial(_at_ambient, within, -1.0 if within is link.b else 1.0)
        self.equations.replace_law(link, law if within.fluid.is_gas else link.drive)
        self._lent.append(link)
        self.trapped.append(([each.element for each in shore], [s for s in self.node if s in inside]))

    def _parts(self, barriers: list[Link]) -> tuple[list[int], dict[int, float]]:
        """Each node's part, and the net draw of every part that holds no pressure."""
        equations, node = self.equations, self.node
        places = equations.places
        parent = list(range(places.pressures + 1))

        def find(i: int) -> int:
            while parent[i] != i:
                parent[i] = i = parent[parent[i]]
            return i

        pairs = list(zip(equations.places.inlets.tolist(), equations.places.outlets.tolist(), strict=True))
        pairs += [(node[k.a], node[k.b]) for k in equations.link_rows if k not in barriers]
        pairs += [(places.hub[s.a], places.hub[s.b]) for s in places.joints if s.b]
        held = [*self._moored, *(node[link.b] for link in barriers if not self._stops(link))]
        for first, second in (*pairs, *((i, _LAND) for i in held)):
            parent[find(first)] = find(second % len(parent))
        part_of = [find(i) for i in range(len(parent))]
        draw = [*equations.draws[: places.pressures].tolist(), 0.0]
        for station, flow in self._given:
            draw[node[station]] += flow
        for link, flow in self.imposed.items():
            draw[node[link.a]] += flow
            draw[node[link.b]] -= flow
        net: dict[int, float] = {}
        for i, part in enumerate(part_of):
            if part != part_of[_LAND]:
                net[part] = net.get(part, 0.0) + draw[i]
        least = 1e-12 * max(map(abs, draw))
        return part_of, {part: drawn if abs(drawn) > least else 0.0 for part, drawn in net.items()}


def _imposed(link: Link, flow: float) -> float:
    return flow - link.flow


def _at_ambient(station: Station, sign: float) -> float:
    return sign * (station.pressure - AMBIENT)


def _open_one(shore: list[Link], inside: set[Station], net: float) -> bool:
    """An island that draws would sink without end; see which valves that opens."""
    opened = False
    for link in shore:
        for station in (link.a, link.b):
            station.pressure = -math.copysign(_FAR, net) if station in inside else 1.0
        if (status := link.element.next_status(0.0, 0.0)) != link.element.status:
            link.element.switch(status)
            opened = True
    return opened


def _refusal(shore: list[Link], inside: list[Station]) -> CalculationError:
    ends = [e for s in inside for e in (s.a, s.b) if e is not None and (e.reservoir or e.draw())]
    drawing, shut = list(dict.fromkeys(ends)), [link.element for link in shore]
    text = Text(
        "A flow is given at {drawing}, but no open line joins it to a fixed pressure. "
        "Open or turn round {shut}, or set that flow to zero.",
        drawing=names(drawing),
        shut=names(shut or drawing),
    )
    return CalculationError(text, [element.id for element in shut + drawing])
