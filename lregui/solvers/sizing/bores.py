"""Bores for the elements that were given none.

Elements joined bore to bore form a run. Its pipes are sized from the recommended velocity, and each
fitting takes the bore of the nearest pipe.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter

from lregui.elements import Element
from lregui.elements.contract.stream import Station
from lregui.i18n import Text
from lregui.model.network import System
from lregui.physics import hydraulics
from lregui.physics.fittings import area
from lregui.physics.piping import tubes
from lregui.working.formula import record

_FLOW, _DENSITY = attrgetter("flow"), attrgetter("state.rho")
_THROUGH = {"in": "diameter", "out": "diameter"}
_OVERLOAD = 2.0
"""A fitting does not take an automatic bore that was sized for less than 1/2 of its own flow."""


class Bore:
    """One bore parameter of one element."""

    __slots__ = ("count", "element", "fixed", "flow", "name", "neighbours", "run", "stations")

    def __init__(self, element: Element, name: str) -> None:
        self.element = element
        self.name = name
        self.count = element.passages(name)
        self.fixed = element.given[name] is not None
        self.flow = 0.0
        """Through one of its channels, when it was last sized."""
        self.stations: list[Station] = []
        self.neighbours: list[Bore] = []
        self.run: list[Bore] = []


class Bores:
    """In ``built`` hardware, a given bore that meets no other given one needs no run."""

    def __init__(self, system: System, built: bool = False) -> None:
        self.system = system
        self.kept = False
        """The automatic bores stay as they were last chosen."""
        self.of: dict[Element, dict[str, Bore]] = {}
        self.at: dict[Station, list[Bore]] = {}
        self._leader: dict[Element, Element] = {}
        """For each fitting that stands in no run, the pipe whose bore it has."""
        left = []
        for element in system.elements:
            if not element.bores:
                continue
            if not built or (fittings := _lead_alone(element)) is None:
                left.append(element)
            elif fittings:
                self._leader.update(dict.fromkeys(fittings, element))
        for element in left:
            if element in self._leader:
                continue
            own: dict[str, Bore] = {}
            for port, name in element.bores.items():
                if station := element.at.get(port):
                    if name not in own:
                        own[name], self.of[element] = Bore(element, name), own
                    bore = own[name]
                    bore.stations.append(station)
                    self.at.setdefault(station, []).append(bore)
        for pair in self.at.values():
            if len(pair) == 2 and pair[0].count == pair[1].count:
                pair[0].neighbours.append(pair[1])
                pair[1].neighbours.append(pair[0])
        self.runs = [_run_of(bore) for own in self.of.values() for bore in own.values() if not bore.run]

    def size(self, supplied: Callable[[Station], float]) -> None:
        """Choose every automatic bore. ``supplied`` is the velocity recommended for a line that starts."""
        if self.kept:
            return
        self._take_flows()
        recommended: dict[Station, float] = {}
        done: set[Bore] = set()
        for element in self.system.order:
            stations, fed = element.stations, None
            for station in () if element.reservoir else stations:
                if (fed := recommended.get(station)) is not None:
                    break
            if len(element.links) > 1:
                stations = list(dict.fromkeys(element.at[port] for path in element.paths for port in path))
            for station in stations:
                if station not in recommended and station in self.system.members:
                    recommended[station] = element.velocity_after(
                        station, supplied(station) if fed is None else fed
                    )
                for bore in self.at.get(station, ()):
                    if bore.element is element and bore not in done:
                        _size_run(bore.run, recommended[station], done)
        for run in self.runs:
            idle = not (run[0].flow or any(bore.fixed or bore.flow for bore in run))
            if idle and (leader := self._nearest_working(run[0])):
                for bore in run:
                    _take_bore(bore, leader)
        self._mark_stations()

    def _take_flows(self) -> None:
        for run in self.runs:
            for bore in run:
                bore.flow = max(map(abs, map(_FLOW, bore.stations))) / bore.count

    def hand_on(self, element: Element) -> None:
        """Give the bores that an element has chosen for itself to the automatic ones beside it."""
        own = list(self.of[element].values())
        self._take_flows()
        _follow(own, set(own))
        self._mark_stations()

    def _nearest_working(self, idle: Bore) -> Bore | None:
        """No velocity can size a line without flow; it takes the bore of the line that it leaves."""
        reached = [idle.element]
        seen = set(reached)
        for element in reached:
            for bore in self.of.get(element, {}).values():
                if bore.flow:
                    return bore
            for beyond in (station.beyond(element) for station in element.stations):
                if beyond is not None and beyond not in seen and not beyond.reservoir:
                    seen.add(beyond)
                    reached.append(beyond)
        return None

    def inherit(self, runs: list[list[Bore]] | None = None) -> list[Bore]:
        """Give each automatic bore the nearest fixed one. Returns those that are needed and still open."""
        lacking = []
        for run in self.runs if runs is None else runs:
            fixed = [bore for bore in run if bore.fixed]
            if len(fixed) < len(run):
                done = set(fixed)
                _follow([bore for bore in fixed if bore.element.leads_bore], done)
                _follow(fixed, done)
                lacking += [bore for bore in run if bore not in done and bore.element.needs_bore]
        self._mark_stations(runs)
        return lacking

    def inherit_around(self, element: Element) -> list[Element]:
        """The same for the runs of one element. Returns all that stand in them."""
        runs = [bore.run for bore in self.of.get(element, {}).values()]
        if element.bores and not runs:
            leader = self._leader.get(element, element)
            return [leader, *(_lead_alone(leader) or ())]
        self.inherit(runs)
        return [bore.element for run in runs for bore in run]

    def _mark_stations(self, runs: list[list[Bore]] | None = None) -> None:
        """A station between two bores takes the narrower, where the static pressure is lower."""
        for station in (
            self.at if runs is None else [s for run in runs for bore in run for s in bore.stations]
        ):
            if not station.still:
                station.area = 0.0
                for bore in self.at[station]:
                    d = bore.element.v[bore.name]
                    whole = bore.count * area(d) if d else 0.0
                    if d and not 0 < station.area <= whole:
                        station.d, station.area = d, whole

    def steps(self) -> list[tuple[Element, Element]]:
        """The neighbours whose bores differ markedly with no area change between them."""
        found = []
        for pair in self.at.values():
            if len(pair) == 2 and (first := pair[0]).count == (second := pair[1]).count:
                a, b = first.element.v[first.name], second.element.v[second.name]
                if a != b and a and b and min(a, b) < 0.8 * max(a, b):
                    found.append((first.element, second.element))
        return found


def _lead_alone(leader: Element) -> Sequence[Element] | None:
    """Hand on a given bore that only automatic fittings part from the hubs on either side; return those."""
    if not leader.leads_bore or len(leader.links) != 1 or (d := leader.given.get("diameter")) is None:
        return None
    stations, count = leader.stations, leader.passages("diameter")
    fittings: list[Element] = []
    for station in leader.stations:
        end = station.b if station.a is leader else station.a
        while end is not None and end.bores:
            if end.bores != _THROUGH or end.leads_bore or len(end.links) != 1 or len(end.stations) != 2:
                return None
            if end.given["diameter"] is not None or end.passages("diameter") != count:
                return None
            fittings.append(end)
            stations = [*stations, station := end.stations[station is end.stations[0]]]
            end = station.beyond(end)
        if end is None or not end.hub:
            return None
    for fitting in fittings:
        _take(fitting, "diameter", leader, d)
    whole = count * area(d)
    for station in stations:
        if not station.still:
            station.d, station.area = d, whole
    return fittings


def _run_of(start: Bore) -> list[Bore]:
    run = start.run = [start]
    for bore in run:
        for other in bore.neighbours:
            if not other.run:
                other.run = run
                run.append(other)
    return run


def _size_run(run: list[Bore], velocity: float, done: set[Bore]) -> None:
    leaders = [bore for bore in run if bore.element.leads_bore] or [bore for bore in run if bore.fixed]
    for bore in leaders:
        if not bore.fixed:
            _for_velocity(bore, bore.element.given.get("velocity") or velocity)
    done.update(leaders)
    _follow(leaders[::-1], done)
    for bore in run:
        if bore not in done:
            _for_velocity(bore, velocity)
            done.add(bore)
            _follow([bore], done)


def _for_velocity(bore: Bore, velocity: float) -> None:
    element = bore.element
    flow, rho = bore.flow, min(map(_DENSITY, bore.stations))

    def choose() -> float:
        exact = hydraulics.bore_for_velocity(flow, rho, velocity)
        series = element.settings["bore_series"]
        if series in tubes.SERIES and (
            found := tubes.nearest(series, exact, element.given.get("wall_thickness"))
        ):
            return record(
                Text("Bore of the nearest tube, {name}", name=found[0]), hydraulics.D, found[1].bore
            )
        return hydraulics.rounded_bore(exact, element.settings["bore_step"])

    # The rounding also clears the binary dust of step × count.
    element.v[bore.name] = round(choose(), 12)
    element.decisions[bore.name] = choose


def _follow(leaders: list[Bore], done: set[Bore]) -> None:
    """Hand the leaders' bores on to the automatic ones around them, nearest first."""
    reached = [(bore, bore) for bore in leaders]
    passed = set(leaders)
    for bore, leader in reached:
        for other in bore.neighbours:
            if other in passed or (other in done and not other.fixed):
                continue
            passed.add(other)
            if not other.fixed:
                if not leader.fixed and other.flow > _OVERLOAD * leader.flow:
                    continue
                _take_bore(other, leader)
            done.add(other)
            reached.append((other, leader))


def _take_bore(bore: Bore, leader: Bore) -> None:
    _take(bore.element, bore.name, leader.element, leader.element.v[leader.name])


def _take(element: Element, name: str, leader: Element, d: float) -> None:
    element.v[name], element.decisions[name] = d, partial(_tell_taken, leader, d)


def _tell_taken(leader: Element, d: float) -> None:
    record(Text("Bore, taken from {name}", name=leader.label), hydraulics.D, d)
