"""The slopes of the residuals and of the storage, by differences.

Each unknown is nudged alone, and only the elements that feel it are asked again: those beside it, those
linked to them, and those downstream whose fluid it changes. So an element never writes a derivative.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from heapq import heappop, heappush
from itertools import chain
from typing import NamedTuple

import numpy as np

from lregui.elements import Element
from lregui.elements.contract.laws import PRESSURE
from lregui.elements.contract.stream import Station
from lregui.physics.friction_arrays import Array
from lregui.solvers.core.equations import Equations
from lregui.substances import State, Substance

_SHARE, _LEAST = 1e-6, 0.1
"""A nudge is this share of the unknown plus so much of its scale."""
_FURTHEST = 40
"""A change of the fluid is followed through no more elements. The rest is left to further steps."""


Entry = tuple[int, int, float, float]


class Entries(NamedTuple):
    rows: Array
    columns: Array
    residual: Array
    storage: Array

    @classmethod
    def of(cls, found: list[Entry]) -> Entries:
        rows, columns, residual, storage = np.array(found, float).reshape(-1, 4).T.copy()
        return cls(rows.astype(int), columns.astype(int), residual, storage)


class _Column:
    """What one unknown stands for, and who feels it at once."""

    __slots__ = ("beside", "feeling", "flows", "followers", "own", "passers", "pressures")

    def __init__(self) -> None:
        self.pressures: list[Station] = []
        self.flows: list[tuple[Station, float]] = []
        self.own: list[tuple[dict[str, float], str]] = []
        self.beside: dict[Element, None] = {}
        self.feeling: dict[Element, None] = {}
        """Those beside it, and all that are linked to them."""
        self.followers: list[Element] = []
        self.passers: list[Element] = []
        """Those whose outflow may then be in another state."""

    def set(self, value: float) -> None:
        for station in self.pressures:
            station.pressure = value
        for station, sign in self.flows:
            station.flow = sign * value
        for x, name in self.own:
            x[name] = value
        for element in self.followers:
            element.follow()


class Slopes:
    def __init__(self, equations: Equations) -> None:
        self.equations = equations
        self.columns: dict[int, _Column] = {}
        self._holding = {element for element in equations.owners if element.x and element.content()}
        """What leaves them does not hang on what enters."""
        for station, p, i, sign in (
            equations.seen if equations.losses or equations.transport.uniform else equations.stations
        ):
            self._column(p, station.a, station.b).pressures.append(station)
            self._column(i, station.a, station.b).flows.append((station, sign))
        followers = set(equations.followers)
        for element in equations.owners:
            around, moved = [s.beyond(element) for s in element.stations], (element, *element.linked)
            for i, unknown in equations.places.own[element]:
                column = self._column(i, element, *around)
                if element not in self._holding and unknown.name != PRESSURE:
                    column.beside = {element: None}
                column.own.append((element.x, unknown.name))
                column.followers += [each for each in moved if each in followers]
                column.passers += [each for each in moved if each in self._holding]
        self.inputs: dict[Element, set[int]] = {element: set() for element in equations.blocks}
        """For each block, the unknowns beside it, and those that it has been seen to feel."""
        for i, column in self.columns.items():
            column.passers += [element for element in column.feeling if element not in self._holding]
            for element in column.beside:
                if element in self.inputs:
                    self.inputs[element].add(i)
        self._indexed: Entries | None = None
        self._places: list[dict[int, int]] = []
        """By row and column, where each of those entries stands."""
        self.lent: Entries | None = None
        """Those of an earlier solution of like equations. They are given once, in place of new ones."""

    def _column(self, i: int, *elements: Element | None) -> _Column:
        column = self.columns.get(i) or self.columns.setdefault(i, _Column())
        for element in filter(None, elements):
            column.beside[element] = None
            column.feeling.update(dict.fromkeys((element, *element.linked)))
        return column

    def take(self, wide: bool = False) -> Entries:
        """At the last evaluation. With ``wide``, a flow's slopes are chords to its typical size."""
        equations = self.equations
        lent, self.lent = self.lent, None
        if lent and not (wide or equations.holding):
            return lent
        found = self.find(equations.blocks, self.columns, wide)
        if equations.holding:
            own = zip(equations.own_rows.tolist(), equations.own_columns.tolist(), strict=True)
            found += [(row, i, 1.0, 0.0) for row, i in own]
        return Entries.of(found)

    def renew(
        self, entries: Entries, elements: Collection[Element], by: Iterable[int]
    ) -> tuple[Entries, dict[int, list[int]]]:
        """Overwrite the slopes of some blocks. Returns the entries, new ones if they had to grow, and where
        each of those blocks' rows stands in them."""
        blocks, found = self.equations.blocks, self.find(elements, by)
        if entries is not self._indexed:
            self._places = [{} for _ in range(self.equations.places.core)]
            for i, (row, column) in enumerate(
                zip(entries.rows.tolist(), entries.columns.tolist(), strict=True)
            ):
                self._places[row][column] = i
        places = self._places
        if not all(column in places[row] for row, column, _residual, _storage in found):
            entries = self._grown(entries)
        changed = {row: list(places[row].values()) for element in elements for row in blocks[element].rows}
        self._indexed, residuals, storages = entries, entries.residual, entries.storage
        for i in chain.from_iterable(changed.values()):
            residuals[i] = storages[i] = 0.0
        for row, column, residual, storage in found:
            residuals[i := places[row][column]], storages[i] = residual, storage
        return entries, changed

    def _grown(self, entries: Entries) -> Entries:
        """With a place for each row of each block by each of its ``inputs``."""
        new: list[Entry] = []
        for element, block in self.equations.blocks.items():
            for row in block.rows:
                for column in sorted(self.inputs[element].difference(self._places[row])):
                    self._places[row][column] = len(entries.rows) + len(new)
                    new.append((row, column, 0.0, 0.0))
        return Entries(*map(np.concatenate, zip(entries, Entries.of(new), strict=True)))

    def known(self, elements: Collection[Element]) -> list[int]:
        """The ``inputs`` of any of them."""
        return sorted({i for element in elements for i in self.inputs[element]})

    def possible(self, elements: Collection[Element]) -> list[int]:
        """The same, with those that they may come to feel through a neighbour or the linked."""
        near = [i for i, column in self.columns.items() if not column.feeling.keys().isdisjoint(elements)]
        return sorted({*self.known(elements), *near})

    def find(self, elements: Collection[Element], by: Iterable[int], wide: bool = False) -> list[Entry]:
        """The slopes of some blocks by some unknowns."""
        equations = self.equations
        found: list[Entry] = []
        core, whole = equations.places.core, elements is equations.blocks
        self._raw, self._stored = equations.raw[:core].tolist(), equations.stored[:core].tolist()
        self._blocks = equations.blocks if whole else {e: equations.blocks[e] for e in elements}
        plan = equations.plan if equations.carrying else []
        among = None if whole else equations.upholding(elements)
        self._rank = {
            each.element: rank for rank, each in enumerate(plan) if among is None or each.element in among
        }
        values, scales = equations.x[:core].tolist(), equations.scale[:core].tolist()
        for i in by:
            column = self.columns[i]
            if equations.holding and column.own:
                continue
            value, scale = (
                (values[i], scales[i]) if i < core else (equations.x.item(i), equations.scale.item(i))
            )
            if column.flows:
                step = scale if wide else _SHARE * (value + (_LEAST if value >= 0.0 else -_LEAST) * scale)
            else:
                step = _SHARE * (abs(value) + (_LEAST * scale if column.own else 1e3))
            changed: list[tuple[Station, State, Substance]] = []
            try:
                column.set(value + step)
                self._ask(i, step, self._spread(column, changed) if plan else column.feeling, found)
            finally:
                while changed:
                    station, state, fluid = changed.pop()
                    station.state, station.fluid = state, fluid
                column.set(value)
        return found

    def _spread(
        self, column: _Column, changed: list[tuple[Station, State, Substance]]
    ) -> dict[Element, None]:
        """Carry the fluid again as far as it changes. Returns all that feel the nudge."""
        feeling, rank = column.feeling, self._rank
        waiting: list[int] = []
        for element in column.passers:
            if element in rank:
                heappush(waiting, rank[element])
        done, most = -1, len(feeling) + _FURTHEST
        plan, pass_on = self.equations.plan, self.equations.transport.pass_on
        while waiting:
            if (next_ := heappop(waiting)) <= done:
                continue
            passing, first = plan[done := next_], len(changed)
            for station in passing.sets:
                changed.append((station, station.state, station.fluid))
            pass_on((passing,))
            for station, state, _fluid in changed[first:]:
                beyond = station.a if station.b is passing.element else station.b
                if beyond is None or beyond in feeling or len(feeling) > most or station.state == state:
                    continue
                feeling = feeling.copy() if feeling is column.feeling else feeling
                for other in (beyond, *beyond.linked):
                    feeling[other] = None
                    if other in rank and other not in self._holding:
                        heappush(waiting, rank[other])
        return feeling

    def _ask(self, i: int, step: float, feeling: dict[Element, None], found: list[Entry]) -> None:
        equations, raw, stored, blocks = self.equations, self._raw, self._stored, self._blocks
        for element in feeling:
            if element not in blocks:
                continue
            block, count = blocks[element], len(found)
            for row, law in block.laws:
                if change := law() - raw[row]:
                    found.append((row, i, change / step, 0.0))
            if block.own and not equations.holding:
                residuals, amounts = element.residuals(), element.storage() if equations.alpha else None
                for k, row in block.own:
                    change, more = residuals[k] - raw[row], amounts[k] - stored[row] if amounts else 0.0
                    if change or more:
                        found.append((row, i, change / step, more / step))
            if len(found) > count:
                self.inputs[element].add(i)
