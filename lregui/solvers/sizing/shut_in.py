"""The parts of a sized system that shut valves cut off from every pressure."""

from __future__ import annotations

from collections.abc import Iterator

from lregui.elements import Element
from lregui.elements.contract.stream import Station
from lregui.model.network import System


def shut_in(system: System) -> Iterator[tuple[list[Element], list[Station]]]:
    """Each part's valves and stations. The march gives it the pressure before them, which means nothing."""
    shut = {element for element in system.elements if element.is_shut()}
    seen: set[Station] = set()
    for start in system.stations if shut else ():
        if start in seen:
            continue
        stations, met = [start], dict[Element, None]()
        seen.add(start)
        for station in stations:
            for element in (station.a, station.b):
                if element is None or element in met:
                    continue
                met[element] = None
                if element not in shut:
                    stations += [other for other in element.stations if other not in seen]
                    seen.update(element.stations)
        valves = [element for element in met if element in shut]
        if valves and not any(element.reservoir and list(element.conditions()) for element in met):
            yield valves, stations
