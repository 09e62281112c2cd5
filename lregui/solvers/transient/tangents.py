"""Newton's method for a step in which something is stored, with each element trusted on its own.

A correction moves every element along its tangent. Each remembers how far its tangent has lately misled, and
only those that may have misled again are asked again. Those that did have their slopes taken anew.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from lregui.elements import Element
from lregui.physics.friction_arrays import Array
from lregui.solvers.core.linear import Linear
from lregui.solvers.core.matrices import Dense, assemble
from lregui.solvers.core.slopes import Entries
from lregui.solvers.transient.liquid_waves import LiquidWaves

MOST_SWITCHINGS = 12
_MOST_ITERATIONS = 10
_LEFT = 0.2
"""The error that a tangent may leave."""
_FRESH, _BEST, _AGEING = 0.1, 0.05, 1.2
"""Rates: that of new slopes, the least that is believed, and by how much one grows in a step."""
_SLOW, _WORTH_SLOPES = 0.1, 0.3
"""Slopes are taken anew above this rate, once they have left so much error."""
_OVERSHOOT = 30.0
"""A correction is taken back in part when it leaves so many times its own size."""


class Tangents:
    """Errors are in shares of those allowed. The lines and the arrays count as one more element, the last."""

    def __init__(self, linear: Linear, liquid: LiquidWaves | None) -> None:
        self.linear, self.equations, self._liquid = linear, linear.equations, liquid
        equations, size = self.equations, self.equations.size
        self._elements = list(equations.blocks)
        self._place = {element: i for i, element in enumerate(self._elements)}
        self._volumes = {element: self._place[element] for element in equations.owners if not element.links}
        rest = [*equations.line_rows.tolist(), *range(linear.core, size)]
        self._rows = [block.rows for block in equations.blocks.values()] + [rest] * bool(rest)
        self._rates = [1.0] * len(self._rows)
        """For each, the error that its tangent leaves after a correction of its inputs by one."""
        self._seen = list(self._rates)
        """The same when it was last measured. Since then it has been taken to grow."""
        self._laws = np.array(list(equations.link_rows.values()), int)
        self._version, felt = 0, np.zeros(2 * size)
        self._felt = felt, felt[:size], felt[size:]
        self._influence: tuple[object, Array] = None, felt
        self._entries: Entries | None = None
        self.watched: Array | None = None
        """The unknowns on which the storage hangs, if there are any. Only their error limits the step."""

    def start_afresh(self, weights: Array) -> None:
        """After another method has solved a step, with slopes of its own."""
        self._version = -1
        self._note_slopes(self._elements, weights)

    def distrust(self, elements: Iterable[Element]) -> None:
        for element in elements:
            self._rates[self._place[element]] = 1.0

    def iterate(self, start: Array, stale: Collection[Element] | None, weights: Array) -> bool:
        """``weights`` are one over the error allowed in each unknown."""
        equations, linear, liquid = self.equations, self.linear, self._liquid
        self._rates = rates = [rate * _AGEING if rate < 1.0 else 1.0 for rate in self._rates]
        equations.x, step, before = start, start, math.inf
        stirred: list[float] = []
        asked: list[int] = []
        """Those to be asked again; none at first, when all are."""
        for _ in range(_MOST_ITERATIONS + (MOST_SWITCHINGS if liquid else 0)):
            residuals = equations.attempt(self._named(asked) if asked else None)
            if equations.trouble:
                return False
            if stale is not None:
                linear.refresh(only=stale)
                self._note_slopes(stale, weights)
                stale = None
            elif liquid and liquid.version != self._version:
                linear.factorise()
            unmet: list[int] = []
            if asked and (slow := self._judge(asked, residuals, stirred, weights)):
                if (error := max(slow.values())) > _OVERSHOOT * before:
                    # Go back to where a square law, set off from rest, would be met.
                    equations.x = equations.x - (1 - math.sqrt(before / error)) * step
                    asked, stale, before = [], self._named(slow), math.inf
                    continue
                self._retake(slow, weights)
                unmet = self._partners(slow, asked) if error > 1.0 else unmet
            last, step = step, self._step(residuals)
            stirred = self._stirred(step, residuals, weights)
            if not sum(stirred) < math.inf:
                return False
            size = max(stirred)
            if asked and size > 0.8 * before and size > 1.0 and (step * weights).dot(last * weights) < 0:
                step, unmet = step / 2, unmet + asked  # It is swinging across a kink.
            equations.x, before = equations.x + step, size
            equations.stored = equations.stored + self._storage.dot(step)
            asked = [i for i, rate in enumerate(rates) if rate * stirred[i] > _LEFT or i in unmet]
            if liquid:
                self._version = liquid.version
                if not liquid.settled(*equations.line_ends()):  # A cavity has opened or closed.
                    asked, before = [], math.inf
                    continue
            if not asked:
                return True
        return False

    def _named(self, places: Iterable[int]) -> list[Element]:
        elements, count = self._elements, len(self._elements)
        return [elements[i] for i in places if i < count]

    def _step(self, residuals: Array) -> Any:
        """A second pass mends the matrix for another time step: exactly so for what is conserved."""
        linear, alpha = self.linear, self.equations.alpha
        if not linear.serves():
            linear.shift()
        if type(linear.matrix) is Dense:
            linear.matrix.invert()
        step, more = linear.step(residuals), (1.0 - linear.alpha / alpha) * linear.alpha
        return linear.step(residuals - more * self._storage.dot(step)) if abs(more) > 1e-9 * alpha else step

    def _stirred(self, step: Array, residuals: Array, weights: Array) -> list[float]:
        """For each, the largest correction of its inputs, or its law's miss, which steep slopes hide."""
        felt, moves, misses = self._felt
        np.multiply(step, weights, moves)
        np.multiply(residuals, self._law_weights, misses)
        return np.maximum.reduceat(abs(felt[self._inputs]), self._starts).tolist()  # type: ignore[no-any-return]

    def _judge(self, asked: list[int], left: Array, stirred: list[float], weights: Array) -> dict[int, float]:
        """Learn from what the last correction has ``left``. Returns the errors of those with poor slopes."""
        linear, rates, seen, slow = self.linear, self._rates, self._seen, {}
        if self._influence[0] is not linear.matrix:
            self._influence = linear.matrix, np.maximum(linear.influence(weights), self._law_weights)
        errors = (left * self._influence[1]).tolist()
        for i in asked:
            error, kept = 0.0, 0.5 * seen[i] if seen[i] > 2.0 * _BEST else _BEST
            for row in self._rows[i]:
                if abs(errors[row]) > error:
                    error = abs(errors[row])
            rate = error / stirred[i] if error < stirred[i] else 1.0
            rates[i] = seen[i] = rate if rate > kept else kept
            if rate > _SLOW and error > _WORTH_SLOPES:
                slow[i] = error
        return slow

    def _partners(self, slow: Mapping[int, float], asked: list[int]) -> list[int]:
        """The volumes that were not asked, but share a flow with one that has missed by more than is allowed.

        What one gains the other loses, so energy is kept only if both are asked.
        """
        inputs, flows = self.linear.slopes.inputs, self.equations.places.flows
        missed = self._named(i for i, error in slow.items() if error > 1.0)
        shared = {i for element in missed if element in self._volumes for i in inputs[element] if i in flows}
        return [i for e, i in self._volumes.items() if i not in asked and not shared.isdisjoint(inputs[e])]

    def _retake(self, slow: Collection[int], weights: Array) -> None:
        elements = self._named(slow)
        if len(elements) < len(slow) and self.equations.losses:
            self.linear.retake(elements)
            self.linear.refresh(only=())
        elif elements:
            self.linear.retake(elements)
        self._note_slopes(elements, weights)

    def _note_slopes(self, fresh: Collection[Element], weights: Array) -> None:
        equations, entries, size = self.equations, self.linear.entries, self.equations.size
        assert entries is not None
        rows, columns, residual, storage = entries
        for element in fresh:
            self._rates[self._place[element]] = self._seen[self._place[element]] = _FRESH
        if grown := entries is not self._entries:
            self._entries, inputs = entries, self.linear.slopes.inputs
            groups = [[*inputs[e], *[size + row for row in self._rows[i]]] for e, i in self._place.items()]
            groups += [[*range(size)]] * (len(self._rows) - len(groups))
            self._inputs = np.fromiter(chain.from_iterable(groups), int)
            self._starts = np.cumsum([0, *map(len, groups[:-1])])
            self._by_pressure = 2.0 * (columns < equations.places.pressures)
        if grown or any(equations.blocks[element].own for element in fresh):
            self._storage = assemble(rows, columns, storage, size)
            watched = np.bincount(columns, storage != 0, size) > 0
            self.watched = watched if np.count_nonzero(watched) else None
        if grown or any(element.links for element in fresh):
            room = np.bincount(rows, abs(residual) * self._by_pressure / weights[columns], size)[self._laws]
            self._law_weights = np.zeros(size)
            """What turns a law's residual into a share of the error allowed in the pressures beside it."""
            self._law_weights[self._laws] = (room > 0) / (room + 1e-300)
