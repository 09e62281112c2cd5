"""Where a pump's curves stop holding: cavitation, and a viscous liquid."""

from __future__ import annotations

from functools import reduce
from typing import TYPE_CHECKING

from lregui import units as u
from lregui.i18n import Text
from lregui.physics.pump import WATER_VISCOSITY, viscous_factors, viscous_parameter
from lregui.units import Measure

if TYPE_CHECKING:
    from lregui.elements.engine.pump import Pump

_NOTABLE = 0.02
_SPINNING_UP = 0.5
"""Below this share of its speed a pump in a run is only on its way up or down."""


def tell_cavitation(pump: Pump, causes: list[Text], sure: bool) -> None:
    """One warning, however many criteria it fails."""
    if sure and not causes:
        causes = [Text("its inlet is below vapour pressure.")]
    if not causes:
        return
    text = reduce(lambda first, second: Text("{first} Also, {second}", first=first, second=second), causes)
    if sure:
        text = Text(
            "{cause} A pump that cavitates loses head, which is not calculated. Its head and power, and the "
            "flows and pressures that follow from them, do not hold.",
            cause=text,
        )
    pump.tell(text, code="cavitation")


def check_viscosity(pump: Pump, flow: float, speed: float) -> None:
    """Its curves are read as they are given, though most are measured on water."""
    if pump.in_time and speed < _SPINNING_UP:
        return
    state = pump.at["in"].state
    duty = flow / pump.count() / state.rho, pump.out["head"] / pump.given["stages"]
    b = viscous_parameter(state.mu / state.rho, *duty)
    # A small pump has B above 1 on water too, which its curves already hold.
    on_water = viscous_factors(viscous_parameter(WATER_VISCOSITY, *duty))
    head, efficiency = (1 - own / water for own, water in zip(viscous_factors(b), on_water, strict=True))
    if efficiency > _NOTABLE:
        text = Text(
            "the liquid is viscous (the Hydraulic Institute's B is {b}), and its curves are not corrected. "
            "If they are for water, expect about {head} % less head and flow, and {efficiency} % less "
            "efficiency. Give curves for this liquid.",
            b=Measure(b, u.NUMBER, 2),
            head=Measure(100 * head, u.NUMBER, 2),
            efficiency=Measure(100 * efficiency, u.NUMBER, 2),
        )
        pump.tell(text, code="range")
