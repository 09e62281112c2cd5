"""Carrying a model through time by implicit steps, from one corner of a schedule or one event to the next."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator

import numpy as np

from lregui.elements import Element
from lregui.elements.contract.laws import SPENT
from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.physics.friction_arrays import Array
from lregui.solvers.core import newton
from lregui.solvers.transient.bdf import History
from lregui.solvers.transient.correcting import ROUGH, Corrector
from lregui.solvers.transient.model import Model
from lregui.solvers.transient.tangents import MOST_SWITCHINGS

MOMENTS = 250
"""A run has at least so many steps."""
_ON_A_SLOPE = 12
"""And each stretch in which a schedule moves has so many."""
_HALVINGS = 12
_PATIENCE = 20_000
"""A run has stalled when so many evaluations gain less than a thousandth of it."""
_JUMP = 10.0
"""Times the error allowed."""
_GROWTH = 0.0, 5.0, 2.0, 1.5, 1.2, 1.1
"""By order, how much a step may grow on the last and leave the formula stable."""


class Stepper:
    """``moments`` yields whenever the model stands at a moment of the solution."""

    def __init__(self, model: Model, moments: int = MOMENTS) -> None:
        self.model, self.equations = model, model.equations
        self.corrector = Corrector(model, max(model.tolerance, ROUGH * (moments < MOMENTS)))
        self.time, self.end = 0.0, model.clock.end
        given = model.settings["time_step"] or math.inf
        self.longest: float = min(given, self.end / (40 if model.still else moments))
        self.spent = False
        """An element has ended the run."""
        self._stores = self.corrector.stores
        self._most_order = 3 if model.waves else 5
        self._step = self.longest * (1e-2 if self._stores else 1.0)
        self._order, self._kept = 1, 0
        """The order, and for how many steps it and the step have been kept."""
        self._mark = 0, 0.0
        """The count of evaluations, and the time, when it last made headway."""
        self._headway = min(self.end / 1000, self.longest * _PATIENCE / 100)
        if model.waves:
            self._headway = min(self._headway, model.waves.step * _PATIENCE / 100)
        self._loaded: Array | None = None
        self._shut = {e: e.is_shut() for e, tracks in model.clock.tracks.items() if e and tracks}
        self._driven = True
        """A schedule may have moved since the last step."""

    def moments(self) -> Iterator[None]:
        model = self.model
        with np.errstate(all="ignore"):
            self.equations.residuals()
            yield
            self._restart()
            while self.time < self.end and not self.spent:
                corner, self._driven = model.clock.enter(self.time), True
                longest = self.longest
                if model.clock.moving:
                    short = max(min(longest, (corner - self.time) / _ON_A_SLOPE), 1e-7 * self.end)
                    longest = longest if model.waves else short
                    if self._stores:
                        self._step = min(self._step, short / 3)
                self._order, self._kept = min(self._order, 2), 0
                while self.time < corner and not self.spent:
                    self._advance(corner, longest)
                    yield

    # One step

    def _restart(self) -> None:
        """Forget the past. The next step is a short one, in which the flows settle."""
        self.equations.load(everywhere=False)
        self.history = History(self.time, self._vector(self.equations.store()), self._most_order)
        self._order, self._kept, self._settling = 1, 0, True
        self._solved, self._loaded = self.equations.x, None

    def _vector(self, stored: Array) -> Array:
        return np.concatenate((self.equations.x, stored))

    def _advance(self, corner: float, longest: float) -> None:
        model, waves, corrector = self.model, self.model.waves, self.corrector
        while True:
            time = self._next_time(corner, longest)
            step = time - self.time
            if self._stalled(step):
                raise corrector.trouble or self._stall()
            at_once = model.valves and (self._settling or not self._stores)
            if not (self._solve_switching(time) if at_once else self._solve(time)):
                corrector.trouble = corrector.trouble or (
                    None if self._stores else newton.stalled(corrector.linear)
                )
                if not self._stores and step < 1e-4 * longest:
                    raise corrector.trouble or self._stall()
                self._step, self._order, self._kept = step / 4, min(self._order, 2), 0
                corrector.doubt()
                continue
            if waves and waves.columns:
                self._load()
            if waves and not waves.fits(self.equations):
                self._kept = 0
            elif not self._stores:
                self._step, self.time = max(self._step, 4 * step), time
                self._solved = self.equations.x
                break
            elif self._closes(time):
                break
        model.accept(self.time)

    def _load(self) -> None:
        """Put the unknowns on the elements, unless they are there."""
        if self._loaded is not self.equations.x:
            self.equations.load(everywhere=False)
            self._loaded = self.equations.x

    def _closes(self, time: float) -> bool:
        """Add the step to the history if its error is small, and go back to any event within it."""
        values = self._vector(self.equations.stored)
        misses = self.history.misses(time, values)
        if not self._accepts(time, misses):
            return False
        before, self.time, self._solved = self.time, time, self.equations.x
        self.corrector.remember(self._solved)
        if self._settling:
            self._settle(before, values)
        else:
            self.history.add(time, misses)
            if changes := self._changes():
                self._locate(before, changes)
        return True

    def _settle(self, before: float, values: Array) -> None:
        """The first step joins the history, unless what is stored has jumped in it. The flows may have."""
        first, watched, size = self.history.table[0].copy(), self.corrector.watched, self.equations.size
        first[:size] = values[:size] if watched is None else np.where(watched, first[:size], values[:size])
        if (abs(values - first)[:size] * self.corrector.weights).max() < _JUMP:
            self.history = History(before, first, self._most_order)
            self.history.add(self.time, self.history.misses(self.time, values))
        else:
            self.history = History(self.time, values, self._most_order)
        self._settling = False
        self._load()

    def _next_time(self, corner: float, longest: float) -> float:
        step = min(self._step, longest)
        if len(self.history.times) == 1 and self._stores:  # Its error cannot be judged.
            step /= 100
        if self.model.waves:
            step = self.model.waves.limit(step, self._stores)
        left = corner - self.time
        return (
            corner
            if step > left * (1 - 1e-9)
            else self.time + (left / 2 if step > 0.8 * left and self._stores else step)
        )

    def _accepts(self, time: float, misses: Array) -> bool:
        """Judge the step's error, and choose the next step and order."""
        history, order, step, watched = self.history, self._order, time - self.time, self.corrector.watched
        if watched is None or len(history.times) <= order:
            self._step = max(self._step, 4 * step) if watched is None else 8 * step
            return True
        weights = self.corrector.weights * watched
        sizes = np.maximum.reduce(abs(misses[1:, : len(weights)] * weights), axis=1).tolist()
        factors = history.error_factors(time)

        def gain(k: int) -> float:
            return (
                0.8 * math.pow(sizes[k] * factors[k] + 1e-10, -1.0 / (k + 1)) if 1 <= k < len(sizes) else 0.0
            )

        best = gain(order)
        if best < 0.8:
            if gain(order - 1) > best:
                self._order, best = order - 1, min(gain(order - 1), 0.8)
            self._step, self._kept = step * max(best, 0.1), 0
            return False
        self._kept += 1
        if self._kept > order or order == 1:
            for k in (order - 1, order + 1) if order < self._most_order else (order - 1,):
                if (other := 0.9 * gain(k)) > best:
                    self._order, best = k, other
        if best < 0.9 or (best > 1.3 and (self._kept > order or order == 1)):
            self._step, self._kept = step * min(best, 5.0 if order == 1 else 3.0), 0
        elif best > 1.05:
            self._step = step * min(best, _GROWTH[order])
        return True

    def _solve(self, time: float) -> bool:
        equations, start, step = self.equations, self._solved, time - self.time
        if self._stores:
            predicted, equations.alpha, beta = self.history.formula(time, self._order)
            start, equations.beta = predicted[: equations.size], beta[equations.size :]
        self.model.set_time(time)
        if self._driven:
            self._driven = bool(self.model.clock.moving)
            self.corrector.disturb()
            for element, was in self._shut.items():
                if element.is_shut() != was:
                    self._shut[element] = not was
                    self.corrector.doubt([element])
        return self.corrector.solve(start, self._solved, step, step < 1e-3 * self.longest)

    # Events

    def _changes(self) -> dict[Element, str]:
        if self.model.valves or self._stores:
            self._load()
        return {
            valve: status
            for valve, bands in self.model.valves.items()
            if (status := valve.next_status(*bands)) != valve.status
        }

    def _switch(self, changes: dict[Element, str]) -> None:
        equations = self.equations
        for valve, status in changes.items():
            valve.switch(status)
        self.spent = any(valve.status == SPENT for valve in self.model.valves)
        equations.x = equations.x.copy()
        for own, name, i in equations.own:
            equations.x[i] = own[name]
        self.corrector.doubt(changes)

    def _solve_switching(self, time: float) -> bool:
        """A step within which the valves that store nothing take the states that fit its end."""
        for count in range(MOST_SWITCHINGS):
            solved = self._solve(time)
            changes = {valve: status for valve, status in self._changes().items() if not valve.x}
            if not changes:
                return solved
            if count > MOST_SWITCHINGS // 3:
                changes = dict([list(changes.items())[count % len(changes)]])
            self._switch(changes)
        self.corrector.trouble = next(iter(changes)).fault(
            Text("it keeps opening and shutting within one moment.")
        )
        return False

    def _locate(self, early: float, valves: Collection[Element]) -> None:
        """Go back along the last step to the first moment past an event, and switch there."""
        equations, late = self.equations, self.time

        def go_to(time: float) -> None:
            self.model.set_time(time)
            equations.x = self.history.at(time, self._order)[: equations.size]

        among = equations.upholding(valves)
        for _ in range(_HALVINGS):
            middle = (early + late) / 2
            go_to(middle)
            equations.load(False, among)
            changed = any(valve.next_status(*self.model.valves[valve]) != valve.status for valve in valves)
            early, late = (early, middle) if changed else (middle, late)
        go_to(late)
        self.time = late
        self._switch(self._changes())
        equations.residuals()
        self._restart()

    def _stalled(self, step: float) -> bool:
        evaluations, time = self._mark
        if self.time - time > self._headway:
            self._mark, self.corrector.trouble = (self.equations.evaluations, self.time), None
        elif self.equations.evaluations - evaluations > _PATIENCE:
            return True
        return step < (1e-10 if self.corrector.trouble else 1e-14) * max(self.time, 1e-6 * self.end)

    def _stall(self) -> CalculationError:
        """Name the element whose state changes fastest or, if steps fail, the one furthest from its law."""
        equations, table = self.equations, self.history.table
        if len(table) < 2 or not equations.own or self._step < 1e-13 * self.time:
            return newton.stalled(self.corrector.linear)
        pace = np.abs(table[1, : equations.size]) * self.corrector.weights
        element = max(equations.owners, key=lambda e: max(pace[i] for i, _each in equations.places.own[e]))
        text = Text(
            "it changes too fast to follow; it may be chattering. Add damping or a volume beside it, "
            "or shorten the run."
        )
        return element.fault(text)
