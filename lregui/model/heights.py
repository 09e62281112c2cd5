"""Heights for the stations that were given none."""

from __future__ import annotations

from lregui import units
from lregui.elements import Element
from lregui.elements.contract.stream import Station
from lregui.i18n import Text
from lregui.model.network import Network
from lregui.units import Measure


def assign_heights(network: Network) -> None:
    """Between two given heights a line falls evenly along its pipes; elsewhere it stays level."""
    connections = network.project.connections
    known: dict[Station, float] = {}
    for station in network.stations:
        if station.index >= 0 and (z := connections[station.index].z) is not None:
            known[station] = z
    if not known:
        return
    levelled: set[Element] = set()
    for station in list(known):
        if station.a.hub or (station.b and station.b.hub):
            _level_hubs(network, station, known, levelled)
    for station in list(known):
        for element in (station.b, station.a):
            if element and element.links and element.links[0].a is station:
                _interpolate(station, element, known)
    spreading = list(known) if len(known) < len(network.stations) else []
    for station in spreading:
        for element in (station.a, station.b):
            if element is not None and (element.links or element.hub) and element not in levelled:
                levelled.add(element)
                for other in element.stations:
                    if other not in known or element.hub:
                        spreading += [other] * (other not in known)
                        known[other] = known[station]
    for station, z in known.items():
        station.z = z


def _level_hubs(
    network: Network, start: Station, known: dict[Station, float], levelled: set[Element]
) -> None:
    """One total pressure at a junction means one height."""
    reached = [start]
    for station in reached:
        for hub in (station.a, station.b):
            if hub is None or not hub.hub or hub in levelled:
                continue
            levelled.add(hub)
            z = known[start]
            if any(known.get(other, z) != z for other in hub.stations):
                text = Text(
                    "{name}: its connections are given different heights; {z} is used for all.",
                    name=hub.label,
                    z=Measure(z, units.LENGTH),
                )
                network.say(text, [hub])
            known.update(dict.fromkeys(hub.stations, z))
            reached += hub.stations


def _interpolate(start: Station, element: Element | None, known: dict[Station, float]) -> None:
    """Follow a chain of in-line elements downstream from a known height to the next one."""
    chain: list[tuple[Station, float]] = []
    station, length = start, 0.0
    while element is not None and len(element.links) == 1 and element.links[0].a is station:
        length += element.given.get("length") or 0.0
        station = element.links[0].b
        if station in known:
            for between, along in chain:
                known[between] = known[start] + (known[station] - known[start]) * (
                    along / length if length else 0
                )
            return
        chain.append((station, length))
        element = station.beyond(element)
