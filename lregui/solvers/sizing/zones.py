"""Pressures in sizing, once flows and bores are known.

Elements of known loss tie their stations into zones; an automatic pump or throttle parts two zones. A
zone is pinned by a fixed pressure in it, or else stands at the lowest pressure that meets every floor
in it: a cavitation margin, a tank's stability, an open throttle's demand. The automatic elements then
take up what lies between the zones.
"""

from __future__ import annotations

from lregui import units
from lregui.elements import Element
from lregui.elements.contract.base import THROTTLE, Fixed, Floor, SameStatic
from lregui.elements.contract.inline import STANDSTILL
from lregui.elements.contract.stream import Link, Station
from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.model.network import System, names
from lregui.units import Measure

_AGREEMENT = 1e-6
"""Two givens that agree this closely are no conflict."""


Tie = tuple[Station, Element, Link | None]
"""A station whose pressure follows from another's, the element between them, and its link if any."""


class Zone:
    def __init__(self, stations: list[Station]) -> None:
        self.stations = stations
        self.fixed: list[tuple[Element, Fixed]] = []
        self.floors: list[tuple[Element, Floor]] = []
        self.throttles: list[Link] = []
        """The automatic throttles that it feeds."""
        self.solved = False

    @property
    def adrift(self) -> bool:
        return not (self.fixed or self.throttles or any(not floor.weak for _element, floor in self.floors))


def _needed(condition: Fixed | Floor) -> float:
    return condition.station.total_for(condition.pressure) if condition.static else condition.pressure


def _follows(station: Station, other: Station, element: Element, link: Link | None) -> float:
    """The total pressure at ``other``, from that at ``station``."""
    if link is not None:
        return link.upstream(station.pressure) if station is link.down else link.downstream(station.pressure)
    return station.pressure if element.hub else other.total_for(station.static().p)


class Zones:
    def __init__(self, system: System) -> None:
        self.reservoirs = [element for element in system.elements if element.reservoir]
        self.ties: dict[Station, list[Tie]] = {station: [] for station in system.stations}
        self.conditions: list[tuple[Element, Fixed | Floor]] = []
        self.automatic: list[Link] = []
        self.throttles: list[Link] = []
        for element in system.elements:
            self._add(element)
        self._divide()
        # A throttle with nothing to hold behind it is simply open.
        while idle := [link for link in self.throttles if self.zone_of[link.down].adrift]:
            for link in {self.zone_of[link.down]: link for link in idle}.values():
                self.throttles.remove(link)
                self._tie(link.element, link.a, link.b, link)
            self._divide()

    def _add(self, element: Element) -> None:
        if element.hub:
            for station in element.stations[1:]:
                self._tie(element, element.stations[0], station)
        for link in element.links:
            freedom = element.freedom(link)
            if freedom is None:
                self._tie(link.element, link.a, link.b, link)
                continue
            self.automatic.append(link)
            self.throttles += [link] * (freedom == THROTTLE)
        for condition in element.conditions():
            if isinstance(condition, SameStatic):
                self._tie(element, *condition)
            elif condition.station in self.ties:
                self.conditions.append((element, condition))

    def _tie(self, element: Element, a: Station, b: Station, link: Link | None = None) -> None:
        self.ties[a].append((b, element, link))
        self.ties[b].append((a, element, link))

    def _divide(self) -> None:
        self.zone_of: dict[Station, Zone] = {}
        self.zones: list[Zone] = []
        for start in self.ties:
            if start not in self.zone_of:
                zone = self.zone_of[start] = Zone([start])
                self.zones.append(zone)
                for station in zone.stations:
                    for other, _element, _link in self.ties[station]:
                        if other not in self.zone_of:
                            self.zone_of[other] = zone
                            zone.stations.append(other)
        for element, condition in self.conditions:
            zone = self.zone_of[condition.station]
            if isinstance(condition, Fixed):
                zone.fixed.append((element, condition))
            else:
                zone.floors.append((element, condition))
        for link in self.throttles:
            if abs(link.flow) > STANDSTILL and self.zone_of[link.up] is not self.zone_of[link.down]:
                self.zone_of[link.up].throttles.append(link)

    def solve(self) -> list[CalculationError]:
        """Set every pressure. Returns the givens' conflicts, which count once properties have settled."""
        self.conflicts: list[CalculationError] = []
        waiting = self.zones
        while waiting:
            for zone in reversed(waiting):
                if zone.fixed:
                    self._pin(zone)
                elif not zone.adrift and all(self.zone_of[link.down].solved for link in zone.throttles):
                    self._raise_to_floors(zone)
            left = [zone for zone in waiting if not zone.solved]
            if len(left) == len(waiting):
                raise self._undetermined(next((zone for zone in left if zone.adrift), left[0]))
            waiting = left
        for link in self.automatic:
            if abs(link.flow) > STANDSTILL or link.element.freedom(link) != THROTTLE:
                self._take_up(link)
        return self.conflicts

    def _march(self, start: Station, pressure: float) -> list[CalculationError]:
        start.pressure = pressure
        came: dict[Station, tuple[Station, Element] | None] = {start: None}
        reached, done, conflicts = [start], set(), []
        for station in reached:
            done.add(station)
            for other, element, link in self.ties[station]:
                if other not in came:
                    other.pressure = _follows(station, other, element, link)
                    came[other] = (station, element)
                    reached.append(other)
                elif other not in done:
                    gap = _follows(station, other, element, link) - other.pressure
                    if abs(gap) > _AGREEMENT * abs(pressure):
                        conflicts.append(_loop_conflict(element, station, other, came, gap))
        return conflicts

    def _pin(self, zone: Zone) -> None:
        # Marching upstream always has an answer, even through a choked gap.
        zone.fixed.sort(key=lambda pair: pair[1].station.inflow(pair[0]) <= 0)
        owner, first = zone.fixed[0]
        self.conflicts += self._march(first.station, _needed(first))
        for element, fixed in zone.fixed[1:]:
            gap = abs(_needed(fixed) - fixed.station.pressure)
            if gap > _AGREEMENT * max(first.pressure, fixed.pressure):
                text = Text(
                    "Too many pressures are given: with the given flows, those of {names} disagree by {gap}. "
                    "Set a pressure or a pump's head to auto, or add an automatic orifice to take up "
                    "the difference.",
                    names=names([owner, element]),
                    gap=Measure(gap, units.PRESSURE_DROP),
                )
                self.conflicts.append(CalculationError(text, [owner.id, element.id]))
        zone.solved = True

    def _raise_to_floors(self, zone: Zone) -> None:
        demands = [
            (link.element, Floor(link.up, link.upstream(link.down.pressure))) for link in zone.throttles
        ]
        floors = sorted(zone.floors + demands, key=lambda pair: pair[1].weak)
        needs = [_needed(floor) for _element, floor in floors]
        chosen = 0
        for _attempt in floors:
            conflicts = self._march(floors[chosen][1].station, needs[chosen])
            shortfalls = [
                need - floor.station.pressure for need, (_e, floor) in zip(needs, floors, strict=True)
            ]
            if max(shortfalls) <= 1e-12 * needs[chosen]:
                break
            chosen = shortfalls.index(max(shortfalls))
        self.conflicts += conflicts
        for element in self.reservoirs:
            if zone in map(self.zone_of.get, element.stations):
                element.settle(floors, floors[chosen][0])
        zone.solved = True

    def _take_up(self, link: Link) -> None:
        element = link.element
        if element.freedom(link) == THROTTLE:
            short = link.upstream(link.down.pressure) - link.up.pressure
            if short > _AGREEMENT * abs(link.up.pressure):
                text = Text(
                    "even fully open, it leaves the line behind it {short} short of the pressure needed. "
                    "Raise the pressure before it or, if another branch holds that down, put an automatic "
                    "orifice there.",
                    short=Measure(short, units.PRESSURE_DROP),
                )
                self.conflicts.append(element.fault(text))
                return
        try:
            element.take_up(link)
        except CalculationError as error:
            self.conflicts.append(error)

    def _undetermined(self, zone: Zone) -> CalculationError:
        around = (end for station in zone.stations for end in (station.a, station.b) if end is not None)
        inside = list(dict.fromkeys(around))
        ends = [element for element in inside if element.reservoir]
        automatic = [
            link.element for link in self.automatic if zone in (self.zone_of[link.a], self.zone_of[link.b])
        ]
        concerned = list(dict.fromkeys(ends + automatic)) or inside
        dry = [link.element for link in self.throttles if self.zone_of[link.up] is zone and not link.flow]
        if dry:
            text = Text(
                "The given flows leave none for {dry}, so nothing fixes the pressure at {names}. "
                "Check the flows, or give a pressure there.",
                dry=names(dry),
                names=names(concerned),
            )
            return CalculationError(text, [element.id for element in dict.fromkeys(dry + concerned)])
        text = Text(
            "Too few pressures are given: nothing fixes the pressure at {names}. "
            "Give the pressure of a tank, boundary or outlet there, or the head of a pump.",
            names=names(concerned),
        )
        return CalculationError(text, [element.id for element in concerned])


def _loop_conflict(
    closing: Element, a: Station, b: Station, came: dict[Station, tuple[Station, Element] | None], gap: float
) -> CalculationError:
    def way_back(station: Station) -> list[tuple[Station, Element]]:
        way = []
        while step := came[station]:
            way.append((station, step[1]))
            station = step[0]
        return way

    first, second = way_back(a), way_back(b)
    shared = set(first) & set(second)
    ring = list(dict.fromkeys([closing, *(step[1] for step in first + second if step not in shared)]))
    text = Text(
        "With the given flows, the losses around the loop of {names} differ by {gap}. "
        "Add an automatic orifice to the leg that loses less, or use Flow mode.",
        names=names(ring),
        gap=Measure(abs(gap), units.PRESSURE_DROP),
    )
    return CalculationError(text, [element.id for element in ring])
