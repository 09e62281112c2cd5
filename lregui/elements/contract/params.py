"""Parameter declarations.

A parameter is declared once. The panel, the file, ``--set``, the workbook and the manual all read that
declaration. Values are SI, and ``None`` is *auto*.
"""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from itertools import pairwise
from numbers import Real
from typing import Any, NamedTuple

from lregui import substances, units
from lregui.errors import InputError
from lregui.i18n import N_, Text, _, catalogue
from lregui.substances import UserLiquid
from lregui.units import Measure, Quantity

Rows = tuple[tuple[float, ...], ...]
Value = float | int | str | bool | Rows | None
Liquids = Sequence[UserLiquid]

SIZE, FLOW, SIMULATE = "size", "flow", "simulate"
STEADY = (SIZE, FLOW)
ALL_MODES = (SIZE, FLOW, SIMULATE)

AUTO = "auto"
_AUTO_WORDS = {"", AUTO, "авто"}
_LARGEST = 1e12
MAX_ROWS = 10_000


@dataclass(frozen=True)
class Param:
    name: str
    label: str
    default: Any
    help: str
    _: KW_ONLY
    auto: str = ""
    """What *auto* means here; empty where it is not allowed."""
    modes: tuple[str, ...] = ALL_MODES
    """The modes in which the value matters."""
    advanced: bool = False
    hardware: bool = False
    """Sizing chooses it, and flow mode cannot do without it."""
    new: Any = ...
    """Its value in an element or project that the window creates, where that is not a file's ``default``."""
    when: Callable[[Mapping[str, Any]], bool] | None = None
    """Whether it is read, given its element's other values: it belongs to one variant."""
    why_unread: str = ""
    """For an input that seems to set the operating point: why it does not, where it is not read."""

    def applies(self, values: Mapping[str, Any]) -> bool:
        return self.when is None or self.when(values)

    @property
    def fresh(self) -> Value:
        """What the window starts it at."""
        value: Value = self.default if self.new is ... else self.new
        return value

    def check(self, value: object, liquids: Liquids = (), bare: str = "si") -> Value:
        """``value`` as it is stored. Text is read as typed; ``bare`` is the unit of a number without one."""
        if value is None or (isinstance(value, str) and value.strip().lower() in _AUTO_WORDS):
            if not self.auto:
                raise InputError(Text("a value is needed here; it cannot be auto"))
            return None
        return self._read(value, liquids, bare)

    def _read(self, value: object, liquids: Liquids, bare: str) -> Value:
        raise NotImplementedError

    def show(self, value: Value) -> str:
        """The value for reading, with its unit."""
        if value is None:
            return _("auto")
        if isinstance(value, tuple):
            return _("table, rows: {count}").format(count=len(value))
        return self._show(value)

    def _show(self, value: Any) -> str:
        return str(value)

    def limits(self) -> Text | None:
        return None


@dataclass(frozen=True)
class Number(Param):
    quantity: Quantity = units.NUMBER
    _: KW_ONLY
    above: float | None = None
    least: float = -_LARGEST
    most: float = _LARGEST

    def _read(self, value: object, liquids: Liquids, bare: str) -> Value:
        if isinstance(value, str):
            value = units.parse(value, self.quantity, bare=bare)
        number = _finite(value)
        if not self.least <= number <= self.most or (self.above is not None and number <= self.above):
            shown = Measure(number, self.quantity)
            raise InputError(
                Text("{value} is refused; it must be {limits}", value=shown, limits=self.limits())
            )
        return number

    def _show(self, value: Any) -> str:
        return units.format_value(value, self.quantity, 6)

    def limits(self) -> Text:
        low = Measure(self.least if self.above is None else self.above, self.quantity)
        high = Measure(self.most, self.quantity)
        if self.above is not None:
            return Text("above {low} and at most {high}", low=low, high=high)
        return Text("from {low} to {high}", low=low, high=high)


@dataclass(frozen=True)
class Integer(Number):
    def _read(self, value: object, liquids: Liquids, bare: str) -> Value:
        number: Any = super()._read(value, liquids, bare)
        if number != int(number):
            raise InputError(Text("{value} is not a whole number", value=Measure(number, self.quantity)))
        return int(number)


@dataclass(frozen=True)
class Choice(Param):
    options: Mapping[str, str] = field(default_factory=dict)
    """The stored word and its label."""

    def _read(self, value: object, liquids: Liquids, bare: str) -> Value:
        if isinstance(value, str):
            if value in self.options:
                return value
            typed = value.strip().casefold()
            for key, label in self.options.items():
                if typed in (key, label.casefold(), catalogue("ru").get(label, label).casefold()):
                    return key
        raise InputError(
            Text("“{value}” is not one of: {options}", value=_brief(value), options=list(self.options))
        )

    def _show(self, value: Any) -> str:
        return _(self.options[value])


@dataclass(frozen=True)
class FluidName(Param):
    """A shipped fluid, a liquid of the project, or a gas mixture by mole fractions."""

    def _read(self, value: object, liquids: Liquids, bare: str) -> Value:
        return substances.check_name(value if isinstance(value, str) else _brief(value), liquids)

    def _show(self, value: Any) -> str:
        return substances.fluid_title(value)


class Column(NamedTuple):
    label: str
    quantity: Quantity = units.NUMBER
    least: float = -_LARGEST
    most: float = _LARGEST
    log: bool = False
    """Read in the logarithm, so it must be above zero."""


_REYNOLDS = Column("Re", log=True)


@dataclass(frozen=True)
class Table(Param):
    """Rows of numbers, kept in the order of the first column: a curve, a schedule or measurements."""

    columns: tuple[Column, ...] = ()

    def _read(self, value: object, liquids: Liquids, bare: str) -> Value:
        return _rows(value, self.columns)


@dataclass(frozen=True)
class Coefficient(Number):
    """A stand-in (auto), a constant, or the user's own table against one variable.

    The element reports the value it used as an output of the same name.
    """

    against: Column = _REYNOLDS
    _: KW_ONLY
    auto: str = N_("the stand-in value")

    @property
    def columns(self) -> tuple[Column, ...]:
        return (self.against, Column(self.label, self.quantity, self.least, self.most))

    def _read(self, value: object, liquids: Liquids, bare: str) -> Value:
        if isinstance(value, list | tuple) or (isinstance(value, str) and value.lstrip().startswith("[")):
            rows = _rows(value, self.columns)
            for row in rows:
                super()._read(row[1], liquids, bare)
            return rows
        return super()._read(value, liquids, bare)


def _brief(value: object) -> str:
    return str(value)[:60]


def _finite(value: object) -> float:
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, Real) and not isinstance(value, bool):
        with suppress(OverflowError):
            if math.isfinite(value):
                return float(value)
    raise InputError(Text("“{value}” is not a finite number", value=_brief(value)))


def _rows(value: object, columns: tuple[Column, ...]) -> Rows:
    if isinstance(value, str):
        try:
            value = json.loads(value)
        except (ValueError, RecursionError):
            value = None
    if not isinstance(value, list | tuple) or not 0 < len(value) <= MAX_ROWS:
        raise InputError(Text("give a table of 1 to {count} rows, such as [[1, 2], [3, 4]]", count=MAX_ROWS))
    rows = []
    for number, row in enumerate(value, 1):
        if not isinstance(row, list | tuple) or len(row) != len(columns):
            raise InputError(Text("row {row} must have {count} numbers", row=number, count=len(columns)))
        cells = tuple(map(_finite, row))
        for cell, column in zip(cells, columns, strict=True):
            if not column.least <= cell <= column.most or (column.log and cell <= 0):
                raise InputError(
                    Text(
                        "row {row}: {value} is outside the limits of “{column}”",
                        row=number,
                        value=Measure(cell, column.quantity),
                        column=Text(column.label),
                    )
                )
        rows.append(cells)
    rows.sort()
    for first, second in pairwise(rows):
        if first[0] == second[0]:
            twice = Measure(first[0], columns[0].quantity)
            raise InputError(Text("{value} stands twice in the first column; keep one row", value=twice))
    return tuple(rows)
