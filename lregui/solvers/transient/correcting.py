"""The equations of one step, solved by Newton's method with slopes that are kept while they serve."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable

import numpy as np

from lregui.elements import Element
from lregui.elements.contract.laws import PRESSURE
from lregui.elements.contract.space import Space
from lregui.errors import CalculationError
from lregui.physics.friction_arrays import Array
from lregui.solvers.core import newton
from lregui.solvers.core.linear import Linear
from lregui.solvers.transient.model import Model
from lregui.solvers.transient.pockets import Pocket
from lregui.solvers.transient.tangents import MOST_SWITCHINGS, Tangents

ROUGH = 2e-5
"""The error allowed in a step of a run that is asked for few, such as a trial in a search."""
_MOST_ITERATIONS = 5
_EASED = 1e-7
"""The residual at which a damped step is solved. A gas at rest in a riser has no closer answer: its weight
changes with the side from which it is taken to come."""
_OF_PEAK = 0.1
_STRICTER = 10.0
"""A passage's temperature is allowed a wide error in a step. What the corrections leave of it must be so much
smaller, for that adds up from step to step while its gas stands."""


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
        self.tangents = (
            Tangents(self.linear, self.waves.liquid if self.waves else None) if self.stores else None
        )
        self._stale: set[Element] | None = set(equations.blocks)
        """Those whose slopes are to be taken anew, with the arrays'."""
        self._version, self._reach = 0, 1.0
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
        self._strict = np.ones(equations.size)
        self._remembered = np.zeros(equations.size)
        """The share of its greatest value so far below which an unknown's error no longer shrinks."""
        self._remembered[equations.flows] = self._remembered[pressures] = _OF_PEAK
        for element, unknowns in equations.places.own.items():
            if not (isinstance(element, Space) and element.minor):
                self._remembered[[i for i, _unknown in unknowns]] = 0.0
            else:
                self._strict[[i for i, unknown in unknowns if unknown.name != PRESSURE]] = _STRICTER
            if isinstance(element, Pocket):
                self._tolerance[[i for i, _unknown in unknowns]] = max(tolerance, ROUGH)
        gaseous = [i for station, _p, i, _sign in equations.stations if station.fluid.is_gas]
        self._blur = np.zeros(equations.size)
        """Under a square law, the flow near rest that the error allowed in a pressure hides."""
        self._blur[gaseous] = math.sqrt(min(tolerance, ROUGH)) * equations.scale[gaseous] * self.stores

    def doubt(self, elements: Iterable[Element] | None = None) -> None:
        """Have the slopes taken anew, of these elements or of all."""
        blocks = self.equations.blocks.keys()
        named = blocks if elements is None else {other for e in elements for other in (e, *e.linked)}
        self._stale = (self._stale or set()) | (blocks & named)

    @property
    def watched(self) -> Array | None:
        return self.tangents.watched if self.tangents else None

    def disturb(self) -> None:
        """Something other than a wave has changed since the last solution."""
        self._left = math.inf

    def remember(self, solved: Array) -> None:
        np.maximum(self._floor, self._remembered * abs(solved), out=self._floor)

    def solve(self, start: Array, last: Array, step: float, short: bool) -> bool:
        """From a prediction or, failing that, from the ``last`` solution."""
        equations, waves = self.equations, self.waves
        if self.stores or self._stale is not None or not equations.evaluations % 16:
            sizes = abs(start)
            self.weights = 1 / (self._tolerance * (sizes + self._floor) + np.hypot(sizes, self._blur) - sizes)
            """For each unknown, one over the error allowed."""
        if waves and waves.columns and self.tangents:  # Their slopes hang on a step that outlasts a transit.
            reach = max(waves.overreach(step), 1.0)
            if not 0.7 < reach / self._reach < 1.4:
                self.tangents.distrust(waves.columns)
                self._reach = reach
        stale, self._stale = self._stale, None
        self._rate *= 1.05
        if self._try(start, stale) or (
            stale != equations.blocks.keys() and self._try(start, equations.blocks)
        ):
            return True
        if self.stores and equations.trouble and short:
            return False  # So short a step has left a fluid's range, and no damping will bring it back.
        equations.x, self._rate, self._left = last, 1.0, math.inf
        solved = newton.converge(self.linear, *((25, _EASED) if self.stores else ()))
        self.trouble = equations.trouble or self.trouble
        if solved:
            self._version, self._rate = -1, 0.3
            if self.tangents:
                self.tangents.start_afresh(self.weights)
        return solved

    def _try(self, start: Array, stale: Collection[Element] | None) -> bool:
        try:
            if self.tangents:
                solved = self.tangents.iterate(start, stale, self.weights * self._strict)
            else:
                solved = self._iterate(start, stale)
        except newton.FAILURES:
            solved = False
        self.trouble = self.equations.trouble or self.trouble
        return solved

    def _iterate(self, start: Array, stale: Collection[Element] | None) -> bool:
        """Where nothing is stored, so that a step often leaves all but the lines as they were."""
        equations, linear, weights = self.equations, self.linear, self.weights
        liquid = self.waves and self.waves.liquid
        equations.x, before, first = start, math.inf, 0.0
        count = 0
        """Of the corrections with the same cavities."""
        for _ in range(_MOST_ITERATIONS + MOST_SWITCHINGS):
            if self._left < 0.1 and not first and stale is None:
                residuals = equations.line_residuals()
            else:
                residuals = equations.attempt()
                self._left = 0.0 if liquid and not equations.carrying else math.inf
            if equations.trouble:
                return False
            if stale is not None:
                linear.refresh(only=stale)
                stale, self._rate = None, 0.3
            elif liquid and liquid.version != self._version:
                linear.factorise()
            step = linear.step(residuals)
            size = _largest(step * weights)
            if count:
                self._rate = max(size / before, min(0.3 * self._rate, math.sqrt(size / before)), 1e-9)
                self._tried = max(first, 1.0)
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
                return True
            if count == 3:
                stale = self._foremost(step)
            elif count == _MOST_ITERATIONS:
                break
        return False

    def _foremost(self, change: Array) -> set[Element]:
        """Those beside the unknowns that make up most of a change. If it came slowly, they are to blame."""
        moved = abs(change * self.weights)
        most = np.flatnonzero(moved >= 0.05 * moved.max()).tolist()
        return {
            element for element, inputs in self.linear.slopes.inputs.items() if not inputs.isdisjoint(most)
        }
