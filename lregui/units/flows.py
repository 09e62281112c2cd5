"""Flows typed by volume, which become mass flows once the fluid is known."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from lregui.errors import InputError
from lregui.i18n import Text
from lregui.units.parsing import find_unit, split
from lregui.units.quantities import STANDARD_FLOW, VOLUME_FLOW, symbol
from lregui.units.tables import REFERENCE_TEMPERATURES, Unit


class ByVolume(float):
    """A mass flow that remembers the volume flow that was typed. It is NaN while the density is unknown."""

    __slots__ = ("amount", "basis", "unit")
    amount: float
    """In ``unit``."""
    unit: Unit
    basis: Text | str | None
    """The fluid and state that give its density, or why there is none."""

    def __new__(
        cls, amount: float, unit: Unit, density: float = math.nan, basis: Text | str | None = None
    ) -> ByVolume:
        self = super().__new__(cls, amount * unit.factor * density)
        self.amount, self.unit, self.basis = amount, unit, basis
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (float(self), self.amount, self.unit, self.basis)

    def __eq__(self, other: object) -> bool:
        # Against a plain number it differs, so that typing one in its place counts as an edit.
        return isinstance(other, ByVolume) and (self.stored, self.hex()) == (other.stored, other.hex())

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.stored)

    @property
    def reference_temperature(self) -> float | None:
        """Of the gas at one atmosphere that a standard unit counts; None for an actual volume."""
        return REFERENCE_TEMPERATURES.get(self.unit.symbol)

    @property
    def stored(self) -> str:
        """As a project file holds it."""
        return f"{self.amount:.15g} {self.unit.symbol}"

    @property
    def typed(self) -> str:
        """In the current language. A decimal point is read in both, and is never ambiguous."""
        return f"{self.amount:.10g} {symbol(self.unit)}"


def _restored(mass: float, amount: float, unit: Unit, basis: Text | str | None) -> ByVolume:
    flow = float.__new__(ByVolume, mass)
    flow.amount, flow.unit, flow.basis = amount, unit, basis
    return flow


def by_volume(value: object) -> ByVolume | None:
    """``value`` as a flow by volume, if it is one or is text with such a unit."""
    if isinstance(value, ByVolume):
        return value
    if isinstance(value, str) and not value.isalpha():  # A file says “auto” for most flows.
        for quantity in (VOLUME_FLOW, STANDARD_FLOW):
            with suppress(InputError):
                amount, unit = split(value)
                if unit:
                    return ByVolume(amount, find_unit(unit, quantity))
    return None


@dataclass(frozen=True)
class Typed:
    """A flow as it was typed, put into the language of the moment only when shown."""

    flow: ByVolume

    def __str__(self) -> str:
        return self.flow.typed
