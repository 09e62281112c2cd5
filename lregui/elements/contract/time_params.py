"""Parameters of the steady elements that matter only to a simulation in time."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from lregui import units as u
from lregui.elements.contract.params import SIMULATE, SIZE, Choice, Column, Number, Param, Rows
from lregui.elements.contract.schedules import schedule
from lregui.i18n import N_

_INSTANT = 1e-9
BURN = (SIZE, SIMULATE)
"""The modes of what sizing reads only for a burn time."""


def number(
    name: str, label: str, default: float | None, help: str, quantity: u.Quantity, **rest: Any
) -> Number:
    """A parameter of the simulation, above zero unless it has a ``least``."""
    limits = {} if "least" in rest else {"above": 0}
    return Number(
        name, label, default, help, quantity, **{"modes": (SIMULATE,), "most": 1e9, **limits, **rest}
    )


ULLAGE = number(
    "ullage",
    N_("Gas share at the start"),
    0.05,
    N_("The share of the volume that gas fills at the start."),
    u.FRACTION,
    least=1e-3,
    most=0.999,
    modes=BURN,
)
GAS_TEMPERATURE = number(
    "gas_temperature",
    N_("Gas temperature"),
    None,
    N_("The temperature of the gas at the start."),
    u.TEMPERATURE,
    least=1,
    most=2000,
    auto=N_("that of its line"),
    modes=BURN,
)
BOUNDARY: tuple[Param, ...] = (
    schedule(
        "pressure_schedule", N_("Pressure schedule"), "pressure", Column(N_("Pressure"), u.PRESSURE, 1, 1e9)
    ),
)
PUMP: tuple[Param, ...] = (
    schedule("speed_schedule", N_("Speed schedule"), "speed", Column(N_("Relative speed"), u.FRACTION, 0, 3)),
)
PIPE: tuple[Param, ...] = (
    Choice(
        "waves",
        N_("Pressure waves"),
        None,
        N_("With waves it is solved by characteristics; without, its flow follows the pressures at once."),
        {"on": N_("carried"), "off": N_("left out")},
        auto=N_("carried, unless the pipe is too short for the length of the run"),
        modes=(SIMULATE,),
    ),
    number(
        "wave_speed",
        N_("Wave speed"),
        None,
        N_("The speed of pressure waves, the wall's give included."),
        u.VELOCITY,
        least=1,
        most=1e4,
        auto=N_("the fluid's speed of sound"),
    ),
    Choice(
        "unsteady_friction",
        N_("Unsteady friction"),
        "off",
        N_(
            "The added shear of a liquid whose flow changes quickly. It damps surges and rounds their fronts."
        ),
        {"on": N_("counted"), "off": N_("left out")},
        modes=(SIMULATE,),
        advanced=True,
        new="on",
        when=lambda values: values["waves"] != "off",
    ),
)
VALVE: tuple[Param, ...] = (
    number(
        "closing_time",
        N_("Closing time"),
        None,
        N_("The valve shuts evenly over this time."),
        u.TIME,
        least=0,
        most=1e6,
        auto=N_("it does not close"),
        when=lambda values: values["opening_schedule"] is None,
    ),
    number(
        "closing_start",
        N_("Closing starts at"),
        0.0,
        N_("When it starts to shut."),
        u.TIME,
        least=0,
        when=lambda values: values["opening_schedule"] is None and values["closing_time"] is not None,
    ),
    schedule("opening_schedule", N_("Opening schedule"), "opening", Column(N_("Opening"), u.FRACTION, 0, 1)),
)


def closing(values: Mapping[str, Any], opening: float) -> dict[str, Rows]:
    """A valve's closing time as a schedule."""
    if values["closing_time"] is None:
        return {}
    start = values["closing_start"]
    return {"opening": ((start, opening), (start + max(values["closing_time"], _INSTANT * (1 + start)), 0.0))}
