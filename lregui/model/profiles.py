"""Paths through a solved network, for the head tables and the plots along a line."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from lregui.elements import Element
from lregui.elements.contract.stream import Station
from lregui.i18n import N_, _, example_text
from lregui.model.network import Network
from lregui.model.project import Project
from lregui.model.sections import Section

FIRST_TABLE = 2
MOST_AUTOMATIC_LINES = 8

HEAD_ROWS = {"head": "H", "height_head": "g·z", "pressure_head": "P/ρ", "velocity_head": "W²/2"}
"""The rows of a head table: the attribute of a ``Section`` and its symbol. All are J/kg."""
HEAD_CORNER = N_("Head and its parts, J/kg")


class Point(NamedTuple):
    x: float
    """Length along the line. A fitting has none, so its loss is a vertical step."""
    section: Section
    before: str
    """The id of the element just passed."""
    after: str


@dataclass(frozen=True)
class Profile:
    start: str
    end: str
    points: tuple[Point, ...]
    ends: tuple[str, str]
    """The names of its first and last element."""
    name: str = ""
    number: int = 0
    """Its table's number; 0 for a path chosen on the spot."""

    @property
    def title(self) -> str:
        return example_text(self.name) or " → ".join(map(example_text, self.ends))

    @property
    def caption(self) -> str:
        """As “Table 2. Fuel line”."""
        if not self.number:
            return self.title
        return _("Table {number}. {title}").format(number=self.number, title=self.title)

    @property
    def columns(self) -> list[tuple[str, Point]]:
        """The head table's columns: the named sections or, with fewer than two, every point by number."""
        named = [(point.section.name, point) for point in self.points if point.section.name]
        if len(named) > 1:
            return named
        return [(point.section.name or str(i), point) for i, point in enumerate(self.points, 1)]


def of_lines(project: Project, network: Network, sections: Mapping[int, Section]) -> list[Profile]:
    lines = [(line.name, line.start, line.end) for line in project.lines]
    if not lines:
        sources = [e for e in network.reservoirs if sum(s.inflow(e) for s in e.stations if s.solved) < 0]
        lines = [("", source.id, _main_end(source).id) for source in sources[:MOST_AUTOMATIC_LINES]]
    found = []
    for number, (name, start, end) in enumerate(lines, FIRST_TABLE):
        if path := between(network, sections, start, end, name, number):
            found.append(path)
    return found


def _main_end(source: Element) -> Element:
    """Where the largest flow from ``source`` leads."""
    element, seen = source, {source}
    while element is source or not element.reservoir:
        onward = [s for s in element.stations if s.inflow(element) < 0 and s.beyond(element) not in seen]
        beyond = min(onward, key=lambda s: s.inflow(element)).beyond(element) if onward else None
        if beyond is None:
            break
        element = beyond
        seen.add(element)
    return element


def between(
    network: Network, sections: Mapping[int, Section], start: str, end: str, name: str = "", number: int = 0
) -> Profile | None:
    """The shortest path with the flow or, failing that, in any direction."""
    first, last = network.solved_element(start), network.solved_element(end)
    if first is None or last is None or first is last:
        return None
    path = _search(first, last, True) or _search(first, last, False)
    if not path:
        return None
    points, x, element = [], 0.0, first
    for station, beyond in path:
        x += element.length() if element is not first else 0.0
        points.append(Point(x, sections[station.index], element.id, beyond.id))
        element = beyond
    return Profile(start, end, tuple(points), (first.name or start, last.name or end), name, number)


def _search(first: Element, last: Element, with_flow: bool) -> list[tuple[Station, Element]]:
    came: dict[Element, tuple[Station, Element] | None] = {first: None}
    queue = deque([first])
    while queue and last not in came:
        element = queue.popleft()
        onward = [s for s in element.stations if s.solved and not (with_flow and s.inflow(element) > 0)]
        if len(onward) > 1:
            onward.sort(key=lambda s: s.inflow(element))
        for station in onward:
            beyond = station.beyond(element)
            if beyond is not None and beyond not in came:
                came[beyond] = (station, element)
                if not beyond.reservoir:
                    queue.append(beyond)
    path, element = [], last
    while step := came.get(element):
        path.append((step[0], element))
        element = step[1]
    return path[::-1]
