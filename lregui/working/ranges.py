"""Where a correlation holds: declared beside its formula, and checked only inside ``checking()``."""

from __future__ import annotations

import math
from contextvars import ContextVar
from typing import NamedTuple

from lregui.i18n import Text
from lregui.units import NUMBER, Measure, Quantity

_SLACK = 1e-9


class Range(NamedTuple):
    """The values of one quantity over which a correlation was fitted or tested. Texts are marked with ``N_``.

    >>> bores = Range("Friction in a capillary", "Bore", 0.5, 2.0)
    >>> with checking() as used:
    ...     bores(1.0), bores(3.0), bores(2.5)
    (1.0, 3.0, 2.5)
    >>> list(used.values())
    [3.0]
    """

    law: str
    what: str
    low: float = -math.inf
    high: float = math.inf
    quantity: Quantity = NUMBER
    advice: str = ""
    """A sentence on what the miss means, or what to do."""

    def __call__(self, value: float) -> float:
        """Note that the correlation is used at ``value``, and return it."""
        if (check := watched.get()) is not None and (check.every or not self.low <= value <= self.high):
            used, excess = check.used, self.excess(value)
            if (excess or check.every) and excess > self.excess(used.setdefault(self, value)):
                used[self] = value
        return value

    def excess(self, value: float) -> float:
        below, above = self.low - value, value - self.high
        if below > _SLACK * abs(self.low):
            return below
        return above if above > _SLACK * abs(self.high) else 0.0

    def span(self) -> Text:
        """As “Re from 4000 to 1e8”."""
        what, low, high = self._parts()
        if self.high == math.inf:
            return Text("{what} from {low}", what=what, low=low)
        if self.low == -math.inf:
            return Text("{what} up to {high}", what=what, high=high)
        return Text("{what} from {low} to {high}", what=what, low=low, high=high)

    def verdict(self, value: float) -> Text:
        """A sentence for the working."""
        if self.excess(value):
            return self.miss(value)
        shown = Measure(value, self.quantity)
        return Text(
            "“{law}” holds for: {span}; here {value}.", law=Text(self.law), span=self.span(), value=shown
        )

    def miss(self, value: float) -> Text:
        """What to tell the user of a value outside."""
        what, low, high = self._parts()
        args = {"what": what, "value": Measure(value, self.quantity), "low": low, "high": high}
        if self.high == math.inf:
            said = Text("{what} = {value} lies below the range of the data, which starts at {low}.", **args)
        elif self.low == -math.inf:
            said = Text("{what} = {value} lies above the range of the data, which ends at {high}.", **args)
        else:
            said = Text("{what} = {value} lies outside the range of the data, {low} to {high}.", **args)
        said = Text("{miss} It concerns “{law}”.", miss=said, law=Text(self.law))
        if self.advice:
            said = Text("{miss} {advice}", miss=said, advice=Text(self.advice))
        return said

    def _parts(self) -> tuple[Text, Measure, Measure]:
        return Text(self.what), Measure(self.low, self.quantity), Measure(self.high, self.quantity)


watched: ContextVar[checking | None] = ContextVar("ranges", default=None)


class checking:
    """Collect each range that is left inside the block, or ``every`` one used, with its worst value."""

    def __init__(self, every: bool = False) -> None:
        self.every = every
        self.used: dict[Range, float] = {}

    def __enter__(self) -> dict[Range, float]:
        self._token = watched.set(self)
        return self.used

    def __exit__(self, *_error: object) -> None:
        watched.reset(self._token)
