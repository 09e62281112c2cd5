"""Formulas and charts that can show their working.

A ``Formula`` is written once, as text. That text is compiled to compute the result and is also what
the user is shown, so the two cannot disagree. Inside ``recording()`` every evaluation leaves a
``Step``; outside it, recording costs one look-up. Either may declare where it holds: see ``ranges``.
"""

from __future__ import annotations

import math
import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from lregui.i18n import Text
from lregui.units import NUMBER, Quantity
from lregui.working.ranges import Range, watched

FUNCTIONS: dict[str, Any] = {
    "sqrt": math.sqrt,
    "ln": math.log,
    "lg": math.log10,
    "exp": math.exp,
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "atan": math.atan,
    "abs": abs,
    "min": min,
    "max": max,
    "round": round,
    "pi": math.pi,
}
"""All that an expression may use besides its variables and arithmetic."""

STAND_IN = "stand-in"
USER = "user"


class Var(NamedTuple):
    """A variable as shown: ``symbol`` is plain text in which ``_`` starts the subscript (``W_c``)."""

    symbol: str
    quantity: Quantity = NUMBER
    meaning: str = ""
    """English marked with ``N_``: what it is, for where no earlier step gives its value."""


def _name(var: Var) -> str:
    return var.symbol if var.symbol == "Re" else var.meaning or var.symbol


@dataclass(frozen=True)
class Step:
    """One line of a worked calculation: a formula, a chart reading, a value taken, or plain words."""

    title: Text | str
    """A ``Text``, or English marked with ``N_``."""
    var: Var | None = None
    value: float | None = None
    formula: Formula | None = None
    inputs: tuple[float, ...] = ()
    """The formula's variables in order, or the abscissa of the chart."""
    curve: Curve | None = None
    source: Text | str = ""
    origin: str = ""
    """``STAND_IN``, ``USER`` or empty."""

    @property
    def ranges(self) -> tuple[Range, ...]:
        law = self.formula or self.curve
        return law.ranges if law else ()


_steps: ContextVar[list[Step] | None] = ContextVar("steps", default=None)
_NAMES = FUNCTIONS | {"_steps": _steps.get, "_watched": watched.get}


class recording:
    """Collect the steps made inside the block; with ``on=False``, keep an inner search out of them,
    and out of the check of ranges."""

    def __init__(self, on: bool = True) -> None:
        self._on = on

    def __enter__(self) -> list[Step]:
        steps: list[Step] = []
        self._token = _steps.set(steps if self._on else None)
        self._paused = None if self._on or watched.get() is None else watched.set(None)
        return steps

    def __exit__(self, *_error: object) -> None:
        _steps.reset(self._token)
        if self._paused:
            watched.reset(self._paused)


def is_recording() -> bool:
    return _steps.get() is not None


def record(title: Text | str, var: Var, value: float, source: Text | str = "", origin: str = "") -> float:
    """Note a value that was taken and not computed by a formula, and return it."""
    steps = _steps.get()
    if steps is not None:
        steps.append(Step(title, var, value, source=source, origin=origin))
    return value


def say(words: Text | str) -> None:
    """Put a sentence between the steps."""
    steps = _steps.get()
    if steps is not None:
        steps.append(Step(words))


def _floating(expression: str) -> str:
    """With its whole numbers as floats, among which Python calculates twice as fast."""
    return re.sub(r"(?<![\w.])(?<!\de[-+])(\d+)(?![\w.])", r"\1.0", expression)


class Formula:
    """``result = expression``, called with the variables in the order they are declared.

    >>> area = Formula("Area", Var("F"), "pi * d**2 / 4", d=Var("d"))
    >>> round(area(2.0), 4)
    3.1416
    """

    def __init__(
        self,
        title: str,
        result: Var,
        expression: str,
        source: Text | str = "",
        origin: str = "",
        /,
        **variables: Var,
    ) -> None:
        self.title = title
        self.result = result
        self.expression = expression
        self.source = source
        self.origin = origin
        self.variables = variables
        self.ranges: tuple[Range, ...] = ()
        self._ranged: list[str] = []

    @cached_property
    def plain(self) -> Callable[..., float]:
        """The bare expression, which neither records nor checks."""
        return self._compiled(f"return {_floating(self.expression)}")

    @cached_property
    def run(self) -> Callable[..., float]:
        """What a call does, as one function. Most formulas cost less than a call of the object does, so the
        laws that a run asks most often call this."""
        checks = "; ".join(f"_ranges[{i}]({of})" for i, of in enumerate(self._ranged))
        return self._compiled(
            f"_value = {_floating(self.expression)}",
            f"if _watched() is not None: {checks}" if checks else "",
            f"if _steps() is not None: _record(_value, {', '.join(self.variables)})",
            "return _value",
        )

    if TYPE_CHECKING:

        def __call__(self, *inputs: float) -> float: ...

    else:
        __call__ = property(attrgetter("run"))

    def _compiled(self, *lines: str) -> Callable[..., float]:
        # The expression is a literal in this package's source, never a user's text.
        body, made = "\n  ".join(lines), dict[str, Any]()
        inner = f"def formula({', '.join(self.variables)}):\n  {body}"
        exec(f"def make(_ranges, _record):\n {inner}\n return formula", _NAMES, made)
        return made["make"](self.ranges, self._record)  # type: ignore[no-any-return]

    def _record(self, value: float, *inputs: float) -> None:
        if (steps := _steps.get()) is not None:
            steps.append(Step(self.title, self.result, value, self, inputs, None, self.source, self.origin))

    def valid(
        self, of: str, low: float = -math.inf, high: float = math.inf, advice: str = "", what: str = ""
    ) -> Formula:
        """Declare the range of a variable, or of a pure number made of them, which ``what`` then names."""
        var = self.variables.get(of, Var(of))
        self.ranges += (Range(self.title, what or _name(var), low, high, var.quantity, advice),)
        self._ranged.append(of)
        vars(self).pop("run", None)
        return self


@dataclass(frozen=True)
class Curve:
    """A chart as a table, read by straight lines between its points and level beyond its ends."""

    title: str
    x: Var
    y: Var
    xs: Sequence[float]
    ys: Sequence[float]
    log_x: bool = False
    source: Text | str = ""
    origin: str = STAND_IN
    ranges: tuple[Range, ...] = ()

    def valid(self, low: float | None = None, high: float | None = None, advice: str = "") -> Curve:
        """The same chart with a range, by default its ends. Give ``math.inf`` where it stays level."""
        low, high = self.xs[0] if low is None else low, self.xs[-1] if high is None else high
        return replace(self, ranges=(Range(self.title, _name(self.x), low, high, self.x.quantity, advice),))

    @cached_property
    def _knots(self) -> list[float]:
        return [math.log(x) if self.log_x else x for x in self.xs]

    def plain(self, x: float) -> float:
        if x <= self.xs[0]:
            return self.ys[0]
        if x >= self.xs[-1]:
            return self.ys[-1]
        i = bisect_right(self.xs, x)
        left, right = self._knots[i - 1], self._knots[i]
        share = ((math.log(x) if self.log_x else x) - left) / (right - left)
        return self.ys[i - 1] + share * (self.ys[i] - self.ys[i - 1])

    def __call__(self, x: float) -> float:
        value = self.plain(x)
        for limits in self.ranges if watched.get() is not None else ():
            limits(x)
        steps = _steps.get()
        if steps is not None:
            steps.append(Step(self.title, self.y, value, None, (x,), self, self.source, self.origin))
        return value


def ramp(x: float, start: float, end: float) -> float:
    """0 up to ``start``, 1 from ``end``, and a smooth step between: the weight that joins two rules."""
    t = min(1.0, max(0.0, (x - start) / (end - start)))
    return t * t * (3 - 2 * t)
