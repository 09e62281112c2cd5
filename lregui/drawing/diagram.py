"""Where the symbols and lines of a project lie. After an edit only what it touched is worked out again."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from lregui.drawing import routing
from lregui.drawing.geometry import Box, Index, distance, heading, nearest_segment, span, union
from lregui.drawing.layout import Spots, find_spots, laid_out
from lregui.drawing.routing import End
from lregui.drawing.symbols import Marker, Symbol, gap_to, idle, symbol, visible
from lregui.model.media import media
from lregui.model.project import Connection, Part, Point, Project

Key = tuple[str, str, str, str, int]
"""A connection's two ends and its number among those with the same ends. An edit does not shift it."""

LAYERS = {"shaft": 0, "hot_gas": 1}
HALF_WIDTH = 3.0
"""Of the lane that a line keeps for itself."""
_CROWD = 12
"""At a port with more lines than this, they are routed round symbols only."""
_SEARCHES = 60
"""For so many lines in one update, and one in twenty beyond, a way round is searched for."""


class Placed(NamedTuple):
    symbol: Symbol
    position: Point
    used: frozenset[str]
    """The markers in use, as ``PORT:SIDE``."""
    box: Box

    def end(self, marker: Marker) -> End:
        return End((self.position[0] + marker.point[0], self.position[1] + marker.point[1]), marker.out)


class Wire(NamedTuple):
    points: tuple[Point, ...]
    medium: str
    named: bool
    middle: tuple[Point, Point]
    """Where a section is marked, and the direction of the line there."""
    merges: bool
    """It leaves a port together with other lines, and may run along them."""


@dataclass
class Change:
    """What an update moved, made or removed, and the places on the sheet that it left and took."""

    parts: set[str] = field(default_factory=set)
    wires: set[Key] = field(default_factory=set)
    boxes: list[Box] = field(default_factory=list)


class Diagram:
    def __init__(self, project: Project | None = None) -> None:
        self.project = self._given = Project()
        """The project with a position for every part."""
        self.placed: dict[str, Placed] = {}
        self.wires: dict[Key, Wire] = {}
        self.keys: list[Key] = []
        self.numbers: dict[Key, int] = {}
        self.attached: dict[str, list[Key]] = {}
        self.symbols: Index[str] = Index()
        self.lines: Index[Key] = Index()
        self._ends: dict[tuple[Key, str], End] = {}
        self._spots: Spots = {}
        self._media: dict[int, str] = {}
        if project is not None:
            self.update(project)

    @property
    def box(self) -> Box:
        return union(box for index in (self.symbols, self.lines) for b in index.boxes.values() for box in b)

    def connection(self, key: Key) -> Connection:
        return self.project.connections[self.numbers[key]]

    def medium(self, key: Key) -> str:
        return self._media.get(self.numbers[key]) or self.project.parts[key[0]].type.port[key[1]].medium

    def layer(self, key: Key) -> tuple[int, int]:
        """The order of routing and drawing. Where two lines cross, the later breaks the earlier."""
        return LAYERS.get(self.medium(key), len(LAYERS)), self.numbers[key]

    def draws_alike(self, project: Project) -> bool:
        """Whether it differs from the present project in nothing that moves a symbol or a line."""
        old = self._given
        return (
            (project.connections is old.connections or project.connections == old.connections)
            and len(project.elements) == len(old.elements)
            and all(
                _pose(a) == _pose(b)
                for a, b in zip(project.elements, old.elements, strict=True)
                if a is not b
            )
        )

    def update(self, project: Project) -> Change:
        change, old, alike = Change(), self.project, self.draws_alike(project)
        if not alike:
            self._spots = find_spots(project)
        self._given, self.project = project, laid_out(project, self._spots)
        if alike:
            return change
        before, parts = old.parts, self.project.parts
        moved = {
            id
            for id, p in parts.items()
            if p is not (q := before.get(id)) and (not q or _pose(p) != _pose(q))
        }
        for id in before.keys() - parts.keys():
            del self.placed[id]
            change.parts.add(id)
            change.boxes += self.symbols.drop(id)
        stale = self._rekey(old, change) if self.project.connections is not old.connections else set()
        if self._media or stale or change.wires:
            self._media = media(self.project)
            stale.update(key for key, wire in self.wires.items() if wire.medium != self.medium(key))
        touched = moved | {id for key in stale | change.wires for id in (key[0], key[2]) if id in parts}
        touched |= {end for id in moved for key in self.attached.get(id, ()) for end in (key[0], key[2])}
        for id in touched:
            self._place(parts[id], stale, change)
        if self.wires:
            stale.update(key for box in change.boxes for key in self.lines.within(box.grown(15)))
        for key in stale:
            self.lines.drop(key)
        searches = iter(range(_SEARCHES + len(stale) // 20))
        for key in sorted(stale, key=self.layer):
            self._route(key, change, searches)
        return change

    def _rekey(self, old: Project, change: Change) -> set[Key]:
        """Take in the new connections; returns those that are new or altered."""
        before = dict(zip(self.keys, old.connections, strict=True))
        self.numbers, self.attached = {}, {}
        counts: dict[tuple[str, str, str, str], int] = {}
        stale = set()
        for number, c in enumerate(self.project.connections):
            ends = (c.source, c.source_port, c.target, c.target_port)
            counts[ends] = counts.get(ends, -1) + 1
            key = (*ends, counts[ends])
            self.numbers[key] = number
            self.attached.setdefault(c.source, []).append(key)
            self.attached.setdefault(c.target, []).append(key)
            if (was := before.pop(key, None)) is not c and was != c:
                stale.add(key)
        self.keys = list(self.numbers)
        for key in before:
            del self.wires[key], self._ends[key, key[0]], self._ends[key, key[2]]
            change.wires.add(key)
            change.boxes += self.lines.drop(key)
        return stale

    def _place(self, part: Part, stale: set[Key], change: Change) -> None:
        """Give each of the part's lines the marker that looks its way."""
        drawn = symbol(part.kind, part.rotation, part.flipped)
        x, y = part.position or (0.0, 0.0)
        used: set[Marker] = set()
        keys = self.attached.get(part.id, ())
        leaving = {key[1] for key in keys if key[0] == part.id} if drawn.returns else ()
        for key in keys:
            markers = drawn.ports[key[1] if key[0] == part.id else key[3]]
            if key[2] == part.id and key[3] in leaving:
                markers = tuple(m for m in drawn.returns if m.port == key[3]) or markers
            marker = markers[0]
            if len(markers) > 1:
                tx, ty = self._aim(key, part.id)
                marker = _facing(markers, tx - x, ty - y, used)
            used.add(marker)
            end = End((x + marker.point[0], y + marker.point[1]), marker.out)
            if self._ends.get((key, part.id)) != end:
                self._ends[key, part.id] = end
                stale.add(key)
        joined = {marker.port for marker in used}
        uses = [use for port, use in idle(part.kind).items() if port not in joined]
        shown = frozenset(uses + [f"{marker.port}:{marker.side}" for marker in used])
        placed = Placed(drawn, (x, y), shown, visible(drawn, shown)[1].shifted(x, y))
        if placed != self.placed.get(part.id):
            self.placed[part.id] = placed
            change.parts.add(part.id)
            change.boxes += (*self.symbols.drop(part.id), placed.box)
            self.symbols.put(part.id, (placed.box,))

    def _aim(self, key: Key, id: str) -> Point:
        """Where a line heads when it leaves this element."""
        c, leaves = self.connection(key), key[0] == id
        if c.route:
            return c.route[0 if leaves else -1]
        other = self.project.parts[c.target if leaves else c.source]
        markers = symbol(other.kind, other.rotation, other.flipped).ports[key[3] if leaves else key[1]]
        x, y = other.position or (0.0, 0.0)
        return (x + markers[0].point[0], y + markers[0].point[1]) if len(markers) == 1 else (x, y)

    def _route(self, key: Key, change: Change, searches: Iterator[int]) -> None:
        c, a, b = self.connection(key), self._ends[key, key[0]], self._ends[key, key[2]]
        at_ports = [
            self.attached[id]
            for id, port in (key[:2], key[2:4])
            if self.project.parts[id].type.port[port].many
        ]
        if any(len(keys) > _CROWD for keys in at_ports):
            ground, merges = routing.Ground(self.symbols, Index(), (), searches), True
        else:
            ends = ((key[0], a), (key[2], b))
            kin = {
                k for keys in at_ports for k in keys for id, end in ends if self._ends.get((k, id)) == end
            } - {key}
            ground, merges = routing.Ground(self.symbols, self.lines, kin, searches), bool(kin)
        points = routing.through(a, b, c.route) if c.route else routing.route(a, b, ground)
        wire = Wire(points, self.medium(key), bool(c.section), self._middle(points, bool(c.section)), merges)
        self.lines.put(key, _lanes(wire))
        if wire != (was := self.wires.get(key)):
            self.wires[key] = wire
            change.wires.add(key)
            change.boxes += (*self.lines.boxes[key], *(_lanes(was) if was else ()))

    def _middle(self, points: tuple[Point, ...], named: bool) -> tuple[Point, Point]:
        """On the longest segment, and for a named section away from the lines that cross it."""
        a, b = max(pairwise(points), key=lambda pair: distance(*pair))
        shares = (0.5, 0.25, 0.75) if named and distance(a, b) > 100 else (0.5,)
        places = [(a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share) for share in shares]
        clear = (p for p in places if len(places) == 1 or self.lines.is_free(span(p, p).grown(30)))
        return next(clear, places[0]), heading(a, b) if a != b else (1, 0)

    def part_at(self, point: Point, reach: float = 3.0) -> str | None:
        """Of symbols whose boxes overlap there, the one whose ink is nearest, and then the smallest."""

        def remoteness(id: str) -> tuple[float, float]:
            drawn, (x, y), used, box = self.placed[id]
            return max(gap_to(drawn, used, (point[0] - x, point[1] - y)), 1.0), box.width * box.height

        ids = self.symbols.within(span(point, point).grown(reach))
        return min(ids, key=remoteness) if len(ids) > 1 else next(iter(ids), None)

    def wire_at(self, point: Point, reach: float = 4.0) -> Key | None:
        keys = self.lines.within(span(point, point).grown(reach))
        return min(keys, key=lambda key: nearest_segment(self.wires[key].points, point)[0], default=None)

    def free_ports(self, id: str) -> list[Marker]:
        """The markers of the ports that can take another line."""
        taken = {key[1] if key[0] == id else key[3] for key in self.attached.get(id, ())}
        ports = self.project.parts[id].type.ports
        return [
            m for p in ports if p.many or p.name not in taken for m in self.placed[id].symbol.ports[p.name]
        ]


def _pose(part: Part) -> tuple[object, ...]:
    return part.id, part.kind, part.position, part.rotation, part.flipped


def _facing(markers: tuple[Marker, ...], x: float, y: float, used: set[Marker]) -> Marker:
    def merit(marker: Marker) -> float:
        dx, dy = x - marker.point[0], y - marker.point[1]
        return (marker.out[0] * dx + marker.out[1] * dy) / (abs(dx) + abs(dy) or 1.0) - 0.6 * (marker in used)

    return max(markers, key=merit)


def _lanes(wire: Wire) -> list[Box]:
    return [span(a, b).grown(HALF_WIDTH) for a, b in pairwise(wire.points)]
