"""The equations of one step, solved by Newton's method with slopes that are kept while they serve."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable

import numpy as np

from lregui.elements import Element
from lregui.elements.contract.space import Space
from lregui.errors import CalculationError
from lregui.physics.friction_arrays import Array
from lregui.solvers.core import newton
from lregui.solvers.core.linear import Linear
from lregui.solvers.transient.model import Model
from lregui.solvers.transient.pockets import Pocket

ROUGH = 2e-5
"""The error allowed in a step of a run that is asked for few, such as a trial in a search."""
MOST_SWITCHINGS = 12
_MOST_ITERATIONS = 5
_EASED = 1e-7
"""The residual at which a damped step is solved. A gas at rest in a riser has no closer answer: its weight
changes with the side from which it is taken to come."""
_SLOW = 0.1
"""When a correction shrinks by less than this, the slopes learn from it."""
_STIRRED = 0.1
"""A correction below this share of the error allowed leaves a law on its tangent."""
_OF_PEAK = 0.1


def _largest(values: Array) -> float:
    sizes = abs(values)
    return sizes.item(sizes.argmax())  # type: ignore[no-any-return]


class Corrector:
    def __init__(self, model: Model, tolerance: float) -> None:
        self.equations = equations = model.equations
        self.waves, self.linear = model.waves, Linear(equations)
        self.stores = bool(equations.owners)
        self.trouble: CalculationError | None = None
        """Why a recent trial failed."""
        self.watched: Array = np.zeros(0, int)
        """The unknowns on which the storage hangs. Only their error limits the step."""
        self._stale = set(range(equations.size))
        """The unknowns by which the slopes are to be taken anew."""
        self._drift, self._version, self._reach = 30 * tolerance, 0, 1.0
        self._rate = 1.0
        """By how much a correction has lately shrunk from one iteration to the next."""
        self._tried = math.inf
        """The first correction of the step in which that was seen."""
        self._left = math.inf
        """The error left since all equations were last evaluated. While it is small, only waves move them."""
        self._floor = equations.scale.copy()
        self._floor[equations.flows] *= 0.03
        pressures = slice(equations.places.pressures)
        self._floor[pressures] = np.where(self._floor[pressures], self._floor[pressures], 1e4)
        self._tolerance = np.full(equations.size, tolerance)
        self._tolerance[equations.flows] = min(10 * max(tolerance, 1e-6), 3e-3)
        self._remembered = np.zeros(equations.size)
        """The share of its greatest value so far below which an unknown's error no longer shrinks."""
        self._remembered[equations.flows] = self._remembered[pressures] = _OF_PEAK
        for element, unknowns in equations.places.own.items():
            if not (isinstance(element, Space) and element.minor):
                self._remembered[[i for i, _unknown in unknowns]] = 0.0
            if isinstance(element, Pocket):
                self._tolerance[[i for i, _unknown in unknowns]] = max(tolerance, ROUGH)
        gaseous = [i for station, _p, i, _sign in equations.stations if station.fluid.is_gas]
        self._blur = np.zeros(equations.size)
        """Under a square law, the flow near rest that the error allowed in a pressure hides."""
        self._blur[gaseous] = math.sqrt(min(tolerance, ROUGH)) * equations.scale[gaseous] * self.stores

    def doubt(self, elements: Iterable[Element] | None = None) -> None:
        """Have the slopes taken anew, of these elements or of all."""
        everything = range(self.equations.size)
        self._stale.update(everything if elements is None else self.linear.slopes.felt_by(elements))

    def disturb(self) -> None:
        """Something other than a wave has changed since the last solution."""
        self._left = math.inf

    def remember(self, solved: Array) -> None:
        np.maximum(self._floor, self._remembered * abs(solved), out=self._floor)

    def solve(self, start: Array, last: Array, step: float, short: bool) -> bool:
        """From a prediction or, failing that, from the ``last`` solution."""
        equations, waves = self.equations, self.waves
        if self.stores or self._stale or not equations.evaluations % 16:
            sizes = abs(start)
            self.weights = 1 / (self._tolerance * (sizes + self._floor) + np.hypot(sizes, self._blur) - sizes)
            """For each unknown, one over the error allowed."""
        if waves and waves.columns:  # Their slopes hang on a step that outlasts a transit.
            reach = max(waves.overreach(step), 1.0)
            if not 0.7 < reach / self._reach < 1.4:
                self.doubt(waves.columns)
                self._reach = reach
        stale, self._stale = self._stale, set()
        self._rate *= 1.2 if self.stores else 1.05
        if self._iterate(start, stale) or (
            len(stale) < len(start) and self._iterate(start, range(len(start)))
        ):
            return True
        if self.stores and equations.trouble and short:
            return False  # So short a step has left a fluid's range, and no damping will bring it back.
        equations.x, self._rate, self._left = last, 1.0, math.inf
        solved = newton.converge(self.linear, *((25, _EASED) if self.stores else ()))
        self.trouble = equations.trouble or self.trouble
        if solved:
            self._note_slopes()
            self._version, self.stored = -1, equations.stored
        return solved

    def _iterate(self, start: Array, stale: Collection[int]) -> bool:
        equations, linear, weights, stores = self.equations, self.linear, self.weights, self.stores
        liquid = self.waves and self.waves.liquid
        equations.x, before, first, step = start, math.inf, 0.0, start
        count = 0
        """Of the corrections with the same cavities."""
        for _ in range(_MOST_ITERATIONS + MOST_SWITCHINGS):
            if self._left < 0.1 and not (first or stale):
                residuals = equations.line_residuals()
            else:
                residuals = equations.attempt(self._stirred(step) if count and stores and not stale else None)
                self._left = 0.0 if liquid and not (stores or equations.carrying) else math.inf
            if equations.trouble:
                self.trouble = equations.trouble
                return False
            try:
                if stale:
                    linear.refresh(only=stale)
                    stale = ()
                    self._note_slopes()
                elif liquid and liquid.version != self._version:
                    linear.factorise()
                elif stores and abs(equations.alpha / linear.alpha - 1) > self._drift:
                    linear.shift()
                last, step = step, linear.step(residuals)
                # Slopes that are too steep, as those of a valve that has since opened, hide the error.
                off = _largest(residuals * self._law_weights) if stores else 0.0
                size = max(_largest(step * weights), off)
                if stores and max(_SLOW * before, 0.3) < size < 3 * before:
                    linear.learn(last, residuals, weights)
                    step = linear.step(residuals)
                    size = max(_largest(step * weights), off)
            except newton.FAILURES:
                return False
            if count:
                earlier = 0.3 * self._rate if stores else min(0.3 * self._rate, math.sqrt(size / before))
                self._rate = max(size / before, earlier, 0.02 * stores, 1e-9)
                self._tried = math.inf if stores else max(first, 1.0)
            if not size < 0.9 * before and not size < 0.05:
                return False
            equations.x, before, first = equations.x + step, size, first or size
            if liquid:
                self._version = liquid.version
                if not liquid.settled(*equations.line_ends()):  # A cavity has opened or closed.
                    before, count = math.inf, 0
                    continue
            count += 1
            # A rate that was seen in a small correction says little of a large one.
            if (left := size * min(self._rate * max(size / self._tried, 1.0), 1.0)) < 0.2:
                self._left += left
                if count > 2:
                    self._stale = self._foremost(equations.x - start)
                if stores:
                    rows, columns, slopes = self._storage
                    self.stored = equations.stored + np.bincount(rows, slopes * step[columns], len(step))
                return True
            if count == 3:
                stale = self._foremost(step)
            elif count == _MOST_ITERATIONS:
                break
        return False

    def _stirred(self, step: Array) -> Array:
        """By row, whether a correction was large enough for that equation's curvature to tell."""
        assert self.linear.entries is not None
        rows, columns = self.linear.entries[:2]
        return np.bincount(rows, (abs(step * self.weights) > _STIRRED)[columns], len(step))

    def _foremost(self, change: Array) -> set[int]:
        """The unknowns that make up most of a change. If it came slowly, their slopes are to blame."""
        moved = abs(change * self.weights)
        return set(np.flatnonzero(moved >= 0.05 * moved.max()).tolist())

    def _note_slopes(self) -> None:
        assert self.linear.entries is not None
        rows, columns, residual, storage = self.linear.entries
        equations, self._rate = self.equations, 0.3
        if not self.stores:
            return
        room = np.abs(residual) / self.weights[columns] * (columns < equations.places.pressures)
        room, laws = np.bincount(rows, room, equations.size), list(equations.link_rows.values())
        self._law_weights = np.zeros(equations.size)
        """What turns a law's residual into a share of the error allowed in the pressures on either side."""
        self._law_weights[laws] = 1 / np.where(room[laws] > 0, 2 * room[laws], np.inf)
        felt = np.flatnonzero(storage)
        self._storage = rows[felt], columns[felt], storage[felt]
        self.watched = np.flatnonzero(np.bincount(columns[felt], minlength=1))
