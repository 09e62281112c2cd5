"""Boxes, the grid, and an index that finds what lies near a place."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, Generic, NamedTuple, TypeVar

from lregui.model.project import GRID, Point

SIDES: dict[str, Point] = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}

K = TypeVar("K", bound=Hashable)


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def grown(self, by: float) -> Box:
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)

    def shifted(self, x: float, y: float) -> Box:
        return Box(self.left + x, self.top + y, self.right + x, self.bottom + y)

    def overlaps(self, other: Box) -> bool:
        """Touching edges do not count."""
        return self[0] < other[2] and other[0] < self[2] and self[1] < other[3] and other[1] < self[3]

    def holds(self, other: Box) -> bool:
        return self[0] <= other[0] and other[2] <= self[2] and self[1] <= other[1] and other[3] <= self[3]


def around(points: Iterable[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def span(a: Point, b: Point) -> Box:
    (x1, y1), (x2, y2) = a, b
    return Box(x1 if x1 < x2 else x2, y1 if y1 < y2 else y2, x2 if x1 < x2 else x1, y2 if y1 < y2 else y1)


def union(boxes: Iterable[Box]) -> Box:
    left, top, right, bottom = zip(*(list(boxes) or [Box(0, 0, 0, 0)]), strict=True)
    return Box(min(left), min(top), max(right), max(bottom))


def snap(value: float) -> float:
    return float(round(value / GRID) * GRID)


def snapped(point: Point) -> Point:
    return snap(point[0]), snap(point[1])


def distance(a: Point, b: Point) -> float:
    """Along the grid."""
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


def heading(a: Point, b: Point) -> Point:
    return (b[0] > a[0]) - (b[0] < a[0]), (b[1] > a[1]) - (b[1] < a[1])


def turned(point: Point, rotation: int, flipped: bool) -> Point:
    """Mirrored left to right, then turned clockwise."""
    x, y = (-point[0], point[1]) if flipped else point
    return ((x, y), (-y, x), (-x, -y), (y, -x))[rotation // 90 % 4]


def nearest_segment(points: Sequence[Point], to: Point) -> tuple[float, int, Point]:
    """The distance from a right-angled line, the number of its nearest segment, and the place on that."""
    found = []
    for i, (a, b) in enumerate(pairwise(points)):
        box = span(a, b)
        on = min(max(to[0], box.left), box.right), min(max(to[1], box.top), box.bottom)
        found.append((distance(on, to), i, on))
    return min(found)


class Index(Generic[K]):
    """Keys by the boxes that they cover, so that a search costs the same on a sheet of any size."""

    CELL = 128
    MOST_CELLS = 400
    """A box that covers more is kept apart and always looked at."""

    def __init__(self) -> None:
        self.boxes: dict[K, Sequence[Box]] = {}
        self._cells: dict[tuple[int, int] | None, dict[K, None]] = {}

    def _cover(self, box: Box) -> list[tuple[int, int] | None]:
        size = self.CELL
        x1, y1, x2, y2 = int(box[0] // size), int(box[1] // size), int(box[2] // size), int(box[3] // size)
        if x1 == x2 and y1 == y2:
            return [(x1, y1)]
        if (x2 - x1 + 1) * (y2 - y1 + 1) > self.MOST_CELLS:
            return [None]
        return [(x, y) for x in range(x1, x2 + 1) for y in range(y1, y2 + 1)]

    def put(self, key: K, boxes: Sequence[Box]) -> None:
        self.drop(key)
        self.boxes[key] = boxes
        for box in boxes:
            for cell in self._cover(box):
                self._cells.setdefault(cell, {})[key] = None

    def drop(self, key: K) -> Sequence[Box]:
        boxes = self.boxes.pop(key, ())
        for box in boxes:
            for cell in self._cover(box):
                self._cells[cell].pop(key, None)
        return boxes

    def _near(self, box: Box) -> dict[K, Any]:
        cells = self._cover(box)
        if cells[0] is None:
            return self.boxes
        found: dict[K, None] = {}
        for cell in (*cells, None):
            if cell in self._cells:
                found |= self._cells[cell]
        return found

    def hits(self, box: Box) -> Iterator[tuple[K, Box]]:
        """Every box that overlaps this one, with its key."""
        left, top, right, bottom = box
        for key in self._near(box):
            for other in self.boxes[key]:
                if left < other[2] and other[0] < right and top < other[3] and other[1] < bottom:
                    yield key, other

    def within(self, box: Box) -> list[K]:
        return list(dict(self.hits(box)))

    def is_free(self, box: Box) -> bool:
        return next(self.hits(box), None) is None
