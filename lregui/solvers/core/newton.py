"""Newton's method on the equations, damped, and accepted on its residuals."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from lregui import units
from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.physics.friction_arrays import Array
from lregui.solvers.core.linear import Linear
from lregui.solvers.core.matrices import DENSE_UP_TO

TOLERANCE = 1e-9
"""Of an equation's largest term; for a law, that is about the span of the pressures."""
_MOST_STEPS = 60
_MOST_HALVINGS = 12
_RELAXATIONS, _RELAXING_STEPS = 30, 10
FAILURES = (np.linalg.LinAlgError, CalculationError, ArithmeticError, ValueError)


def start_cold(linear: Linear, level: float, passes: int = 2) -> None:
    """Solve with each law a straight line through its typical flow, and correct those flows.

    The geometric mean is exact for a square law. Where nothing drives a flow, it comes out as zero.
    """
    equations = linear.equations
    flows = equations.flows
    for _ in range(passes):
        before, equations.x = equations.x, equations.x.copy()
        equations.x[flows], equations.x[: equations.places.pressures] = 0.0, level
        residuals = equations.residuals()
        try:
            linear.refresh(wide=True)
            step = linear.step(residuals)
        except FAILURES:
            return
        if not np.isfinite(step).all():
            equations.x = before
            return
        equations.x += step
        typical = equations.scale[flows]
        equations.scale_flows(np.sqrt(typical * np.maximum(np.abs(step[flows]), 1e-3 * typical)))


def converge(linear: Linear, most_steps: int = _MOST_STEPS, tolerance: float = TOLERANCE) -> bool:
    """Iterate from the present unknowns; say whether they now obey every equation.

    The slopes are kept while each step gains well.
    """
    equations = linear.equations
    residuals, fresh, borrowed = equations.attempt(), True, False
    gain = 0.1 if equations.size <= DENSE_UP_TO else 0.25  # New factors of a large matrix cost a few steps.
    taken: list[Array] = []
    if not np.isfinite(residuals).all():
        return False
    for count in range(most_steps):
        if count and _worst(linear, residuals) <= tolerance:
            return True
        try:
            if fresh:
                fresh, taken = linear.slopes.lent is None, []
                borrowed = not fresh
                linear.refresh()
            step = linear.step(residuals)
            if borrowed:
                step = _broyden(step / linear.sizes, taken) * linear.sizes
        except FAILURES:
            return False
        if not np.isfinite(step).all():
            return False
        if not count and _worst(linear, residuals) <= 1e-3 * tolerance:
            return True
        x, before, share = equations.x, _merit(linear, residuals), _room(linear, step)
        for _ in range(_MOST_HALVINGS if fresh else 1):
            equations.x = x + share * step
            found = equations.attempt()
            if (merit := _merit(linear, found)) < before * (1 - 0.01 * share):
                break
            share /= 2
        if not (merit < before or (fresh and math.isfinite(merit))):
            trouble, equations.x = equations.trouble, x
            found = equations.attempt()
            if fresh:
                equations.trouble = trouble
                return False
        residuals, fresh = found, not merit < (0.4 if borrowed else gain) * before
    # A law with an inner search has noise of its own, at which Newton's method stalls.
    return _worst(linear, residuals) <= 100 * tolerance


def _broyden(step: Array, taken: list[Array]) -> Array:
    """The step of borrowed slopes, corrected by what the steps ``taken`` with them have shown."""
    for earlier, later in pairwise(taken):
        step = step + later * (earlier @ step) / (earlier @ earlier)
    if taken:
        step = step / max(1 - (taken[-1] @ step) / (taken[-1] @ taken[-1]), 0.2)
    taken.append(step)
    return step


def relax(linear: Linear) -> bool:
    """Let the flows run on as if they had inertia, trying Newton's method again as they go.

    A law that is not monotonic, such as a tee's or a humped pump's, can trap the damped steps in a hollow of
    the residuals. Flows with inertia pass through it, as real ones do.
    """
    if linear.entries is None:  # The laws refused even the first guess.
        return False
    equations = linear.equations
    equations.guess_flows()
    rows = [*equations.link_rows.values(), *range(linear.core, equations.size)]
    for _ in range(_RELAXATIONS):
        for _ in range(_RELAXING_STEPS):
            residuals = equations.attempt()
            # No flow moves by more than about a tenth of its typical size in one step.
            inertia = 10 * float(np.abs(residuals * linear.weights)[rows].max(initial=0.0)) * linear.span
            try:
                linear.refresh(inertia=inertia)
                step = linear.step(residuals)
            except FAILURES:
                return False
            equations.x = equations.x + _room(linear, step) * step
        reached = equations.x
        if converge(linear, _RELAXING_STEPS):
            return True
        equations.x = reached
    return False


def _room(linear: Linear, step: Array) -> float:
    """The share of a step that leaves no flow far beyond both its present size and its typical one."""
    equations = linear.equations
    flows = equations.flows
    room = 30 * (np.abs(equations.x[flows]) + equations.scale[flows])
    return 1 / max(float((np.abs(step[flows]) / room).max(initial=0.0)), 1.0)


def _merit(linear: Linear, residuals: Array) -> float:
    total = np.square(residuals * linear.weights).sum()  # A long dot product would wake BLAS's threads.
    return math.sqrt(total) if total < math.inf else math.inf


def _worst(linear: Linear, residuals: Array) -> float:
    return float(np.abs(residuals * linear.weights).max(initial=0.0))


def stalled(linear: Linear) -> CalculationError:
    """Name the element that is furthest from its law, with the remedy that fits it."""
    equations = linear.equations
    if equations.trouble:
        return equations.trouble
    misses = np.nan_to_num(np.abs(equations.attempt() * linear.weights), nan=math.inf)
    if equations.trouble:
        return equations.trouble
    if linear.entries is None:  # At no flow a law has nothing to refuse; it does when it is nudged.
        try:
            linear.slopes.take(True)
        except CalculationError as error:
            return error
    row = int(misses.argmax())
    element = equations.owner(row)
    given = [
        e
        for e in equations.system.elements
        if any(e.given_flows()) or (e.hub and not e.reservoir and e.draw())
    ]
    if row in equations.own_rows:
        remedy = Text("Its own balance cannot be met. Check what drives it against what it drives or holds.")
    elif given and (element.is_shut() or element.status == "shut"):
        remedy = Text("It is shut against a flow that is given. Open it, or give a pressure instead.")
    elif given:
        remedy = Text(
            "It may be choked, cavitating or shut against a flow that is given elsewhere. Widen it, lower "
            "that flow, or give a pressure instead."
        )
    elif element.suction:
        remedy = Text(
            "Its curve may not cross the system's. Check its head, its speed and the pressures around it."
        )
    else:
        remedy = Text(
            "The line may have no loss to limit its flow, or several flows. Add a pipe or an orifice."
        )
    text = Text(
        "no flow was found that meets every law; its own is the furthest off, by {share}. {remedy}",
        share=units.Measure(min(float(misses[row]), 1.0), units.FRACTION),
        remedy=remedy,
    )
    return element.fault(text)
