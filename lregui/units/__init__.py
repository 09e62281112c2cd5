"""Quantities, parsing and formatting. Values are SI everywhere but at the user's eyes and fingers."""

from __future__ import annotations

import math
from collections.abc import Iterable

from lregui.i18n import language
from lregui.units.flows import ByVolume, by_volume
from lregui.units.parsing import AMBIGUOUS, find_unit, parse, parse_number
from lregui.units.quantities import (
    ACCELERATION,
    ANGLE,
    AREA,
    AREA_PER_LENGTH,
    BORE,
    CONDUCTIVITY,
    COUNT,
    CV,
    DAMPING,
    DENSITY,
    ENERGY,
    FORCE,
    FRACTION,
    HEAD,
    HEAT_CAPACITY,
    HEAT_FLUX,
    HEAT_TRANSFER,
    INERTIA,
    KINEMATIC_VISCOSITY,
    KV,
    LENGTH,
    MASS,
    MASS_FLOW,
    MASS_FLUX,
    MOLAR_ENERGY,
    MOLAR_MASS,
    NUMBER,
    POWER,
    PRESSURE,
    PRESSURE_DROP,
    QUANTITIES,
    ROTATION,
    ROUGHNESS,
    SHAFT_SPEED,
    SMALL_FLOW,
    SPECIFIC_ENERGY,
    SPECIFIC_IMPULSE,
    STIFFNESS,
    SURFACE,
    SURFACE_TENSION,
    TEMPERATURE,
    TEMPERATURE_RISE,
    THRUST,
    TIME,
    TORQUE,
    UNIT_SETS,
    VELOCITY,
    VISCOSITY,
    VOLUME,
    VOLUME_FLOW,
    Quantity,
    set_unit_set,
    symbol,
    unit_set,
    using,
)
from lregui.units.tables import ATMOSPHERE, G0, UNITS, Unit

__all__ = [
    "ACCELERATION",
    "ANGLE",
    "AREA",
    "AREA_PER_LENGTH",
    "ATMOSPHERE",
    "BORE",
    "CONDUCTIVITY",
    "COUNT",
    "CV",
    "DAMPING",
    "DENSITY",
    "ENERGY",
    "FORCE",
    "FRACTION",
    "G0",
    "HEAD",
    "HEAT_CAPACITY",
    "HEAT_FLUX",
    "HEAT_TRANSFER",
    "INERTIA",
    "KINEMATIC_VISCOSITY",
    "KV",
    "LENGTH",
    "MASS",
    "MASS_FLOW",
    "MASS_FLUX",
    "MOLAR_ENERGY",
    "MOLAR_MASS",
    "NUMBER",
    "POWER",
    "PRESSURE",
    "PRESSURE_DROP",
    "QUANTITIES",
    "ROTATION",
    "ROUGHNESS",
    "SHAFT_SPEED",
    "SPECIFIC_ENERGY",
    "SPECIFIC_IMPULSE",
    "STIFFNESS",
    "SURFACE",
    "SURFACE_TENSION",
    "TEMPERATURE",
    "TEMPERATURE_RISE",
    "THRUST",
    "TIME",
    "TORQUE",
    "UNIT_SETS",
    "VELOCITY",
    "VISCOSITY",
    "VOLUME",
    "VOLUME_FLOW",
    "ByVolume",
    "Measure",
    "Quantity",
    "Unit",
    "by_volume",
    "find_unit",
    "format_edit",
    "format_number",
    "format_value",
    "parse",
    "parse_number",
    "set_unit_set",
    "suited",
    "unit_set",
    "using",
]

_LADDERS = {
    kind: [(least, next(u for u in UNITS[kind] if u.symbol == name)) for least, name in steps]
    for kind, steps in {
        "power": ((1e6, "MW"), (1e3, "kW"), (0, "W")),
        "pressure": ((1e4, "MPa"), (1e3, "kPa"), (0, "Pa")),
        "pressure_drop": ((1e5, "MPa"), (1e3, "kPa"), (0, "Pa")),
        "mass_flow": ((0.1, "kg/s"), (0, "g/s")),
        "volume_flow": ((1e-4, "L/s"), (0, "cm³/s")),
    }.items()
}
"""For a value printed with its own unit: the least size at which each unit is used."""


def suited(quantity: Quantity, values: Iterable[object]) -> Quantity:
    """The quantity in whose unit a field or a column shows ``values``: small flows are in g/s."""
    if quantity is not MASS_FLOW:
        return quantity
    largest = max((abs(value) for value in values if isinstance(value, int | float)), default=0)
    return SMALL_FLOW if 0 < largest < _LADDERS["mass_flow"][0][0] else quantity


def format_number(x: float, digits: int = 4) -> str:
    """``x`` to ``digits`` significant digits, or to its last whole digit if that is more."""
    if not math.isfinite(x):
        return "—" if math.isnan(x) else "∞" if x > 0 else "-∞"
    if x == 0:
        return "0"
    text, _e, power = f"{x:.{digits}g}".partition("e")
    if power or abs(x) >= 9e9:
        text, _e, power = f"{x:.{max(digits, 1) - 1}e}".partition("e")
        exponent = int(power)
        ordinary = -5 <= exponent < 10
        text = f"{x:.{max(digits - 1 - exponent, 0)}f}" if ordinary else text
        if "." in text:
            text = text.rstrip("0").rstrip(".")
        if not ordinary:
            text += f"e{exponent}"
    return text.replace(".", ",") if language() == "ru" else text


def _in_unit(si: float, unit: Unit) -> float:
    value = (si - unit.offset) / unit.factor
    # Taking away the offset leaves binary noise where the value should be zero.
    return round(value, 10) if unit.offset else value


def format_value(si: float, quantity: Quantity, digits: int = 4, unit: bool = True) -> str:
    """A value with its unit, which may suit its size; without ``unit``, always in ``quantity.unit()``."""
    shown = quantity.shown[unit_set()]
    if unit and si and quantity.kind in _LADDERS and shown == quantity.shown["si"]:
        shown = next((u for least, u in _LADDERS[quantity.kind] if abs(si) >= least), shown)
    text = format_number(_in_unit(si, shown), digits)
    if not unit or not shown.symbol or math.isnan(si):
        return text
    return text + ("" if shown.symbol == "°" else " ") + symbol(shown)


def format_edit(si: float, quantity: Quantity) -> str:
    """The text of an edit field: in ``quantity.unit()``, without the unit, and readable by ``parse``."""
    text = format_value(si, quantity, 10, unit=False)
    return text + "0" if AMBIGUOUS.fullmatch(text) else text


class Measure:
    """A value that is put into words, in the units and language of the moment, only when shown."""

    __slots__ = ("digits", "quantity", "value")

    def __init__(self, value: float, quantity: Quantity, digits: int = 4) -> None:
        self.value = value
        self.quantity = quantity
        self.digits = digits

    def __str__(self) -> str:
        return format_value(self.value, self.quantity, self.digits)

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)

    def __repr__(self) -> str:
        return f"Measure({self.value!r}, {self.quantity.name})"
