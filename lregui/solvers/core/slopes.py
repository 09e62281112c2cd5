"""The slopes of the residuals and of the storage, by differences.

Each unknown is nudged alone, and only the elements that feel it are asked again: those beside it, those
linked to them, and those downstream whose fluid it changes. So an element never writes a derivative.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from heapq import heapify, heappop, heappush
from typing import NamedTuple

import numpy as np

from lregui.elements import Element
from lregui.elements.contract.stream import Station
from lregui.physics.friction_arrays import Array
from lregui.solvers.core.equations import Equations

_SHARE, _LEAST = 1e-6, 0.1
"""A nudge is this share of the unknown plus so much of its scale."""
_FURTHEST = 40
"""A change of the fluid is followed through no more elements. The rest is left to further steps."""


class Entries(NamedTuple):
    rows: Array
    columns: Array
    residual: Array
    storage: Array


class _Column(NamedTuple):
    pressures: list[Station]
    flows: list[tuple[Station, float]]
    own: list[tuple[Element, str]]
    feeling: dict[Element, None]


class Slopes:
    def __init__(self, equations: Equations) -> None:
        self.equations = equations
        self.columns: dict[int, _Column] = {}
        for station, p, i, sign in (
            equations.seen if equations.losses or equations.transport.uniform else equations.stations
        ):
            self._column(p, station.a, station.b).pressures.append(station)
            self._column(i, station.a, station.b).flows.append((station, sign))
        for element in equations.owners:
            around = [station.beyond(element) for station in element.stations]
            for i, unknown in equations.places.own[element]:
                self._column(i, element, *around).own.append((element, unknown.name))
        self._followers = set(equations.followers)
        self.lent: Entries | None = None
        """Those of an earlier solution of like equations. They are given once, in place of new ones."""

    def _column(self, i: int, *elements: Element | None) -> _Column:
        column = self.columns.get(i) or self.columns.setdefault(i, _Column([], [], [], {}))
        for element in filter(None, elements):
            column.feeling.update(dict.fromkeys((element, *element.linked)))
        return column

    def felt_by(self, elements: Iterable[Element]) -> set[int]:
        return {i for element in elements for i, column in self.columns.items() if element in column.feeling}

    def take(self, wide: bool = False, only: Collection[int] | None = None) -> Entries:
        """At the last evaluation. With ``wide``, a flow's slopes are chords to its typical size."""
        equations = self.equations
        lent, self.lent = self.lent, None
        if lent and not (wide or equations.holding):
            return lent
        core = equations.places.core
        self._raw, self._stored = equations.raw[:core].tolist(), equations.stored[:core].tolist()
        plan = equations.plan if equations.carrying else []
        self._rank = {passing.element: rank for rank, passing in enumerate(plan)}
        self._found: list[tuple[int, int, float, float]] = []
        for i, column in self.columns.items():
            if (equations.holding and column.own) or not (only is None or i in only):
                continue
            value, scale = equations.x.item(i), equations.scale.item(i)
            if column.flows:
                step = scale if wide else _SHARE * (value + (_LEAST if value >= 0 else -_LEAST) * scale)
            else:
                step = _SHARE * (abs(value) + (_LEAST * scale if column.own else 1e3))
            self._set(column, value + step)
            changed: list[tuple[Station, object, object]] = []
            try:
                self._ask(i, step, self._spread(column, changed))
            finally:
                for station, state, fluid in reversed(changed):
                    station.state, station.fluid = state, fluid  # type: ignore[assignment]
                self._set(column, value)
                for element, _name in column.own:
                    element.follow()
        if equations.holding:
            own = zip(equations.own_rows.tolist(), equations.own_columns.tolist(), strict=True)
            self._found += [(row, i, 1.0, 0.0) for row, i in own]
        rows, columns, residual, storage = np.array(self._found, float).reshape(-1, 4).T
        return Entries(rows.astype(int), columns.astype(int), residual, storage)

    @staticmethod
    def _set(column: _Column, value: float) -> None:
        for station in column.pressures:
            station.pressure = value
        for station, sign in column.flows:
            station.flow = sign * value
        for element, name in column.own:
            element.x[name] = value

    def _spread(self, column: _Column, changed: list[tuple[Station, object, object]]) -> dict[Element, None]:
        """Carry the fluid again as far as it changes. Returns all that feel the nudge."""
        feeling, rank = column.feeling, self._rank
        for element in feeling:
            if element in self._followers:
                element.follow()
        waiting = [rank[element] for element in feeling if element in rank] if rank else []
        if not waiting:
            return feeling
        heapify(waiting)
        feeling, done, most = dict(feeling), -1, len(feeling) + _FURTHEST
        plan, pass_on = self.equations.plan, self.equations.transport.pass_on
        while waiting:
            if (next_ := heappop(waiting)) <= done:
                continue
            passing = plan[done := next_]
            before = [(station, station.state, station.fluid) for station in passing.outs + passing.idle]
            changed += before
            pass_on(passing)
            for station, state, _fluid in before:
                if station.state is state or station.state == state or len(feeling) > most:
                    continue
                beyond = station.beyond(passing.element)
                for other in (beyond, *beyond.linked) if beyond else ():
                    if other not in feeling:
                        feeling[other] = None
                        if other in self._followers:
                            other.follow()
                        if other in rank:
                            heappush(waiting, rank[other])
        return feeling

    def _ask(self, i: int, step: float, feeling: dict[Element, None]) -> None:
        equations, raw, found = self.equations, self._raw, self._found
        blocks = equations.blocks
        for element in feeling:
            block = blocks.get(element)
            if block is None:
                continue
            for row, law in zip(block.rows, block.laws, strict=False):
                if change := law() - raw[row]:
                    found.append((row, i, change / step, 0.0))
            if block.own and not equations.holding:
                rows, residuals = block.rows[len(block.laws) :], element.residuals()
                amounts = element.storage() if equations.alpha else [0.0] * block.own
                for row, residual, amount in zip(rows, residuals, amounts, strict=True):
                    found.append((row, i, (residual - raw[row]) / step, (amount - self._stored[row]) / step))
