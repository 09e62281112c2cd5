"""A liquid's properties as it warms from an inlet, tabulated once so that a march is quick."""

from __future__ import annotations

import math
from functools import cache, lru_cache

from lregui import units as u
from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.physics.capillaries.heated_tube import Boiling, Liquid
from lregui.substances import Substance
from lregui.units import Measure

_INTERVALS = 48
_TOP = 0.98
"""Of the critical temperature."""
_SPAN = 400.0
"""In K, where no critical temperature is known."""
_PRESSURE_STEP = 0.04
"""In ln p."""


@lru_cache(maxsize=32)
def warming(fluid: Substance, inlet: float) -> Liquid:
    """The saturated liquid from the ``inlet`` temperature up. Raises if a property is lacking."""
    top = _TOP * fluid.critical_temperature if fluid.critical_temperature else inlet + _SPAN
    if top <= inlet:
        text = Text(
            "{fluid} at {T} is too near its critical point, or past it, to boil. Cool it, or set the "
            "heat flux to zero.",
            fluid=fluid.title,
            T=Measure(inlet, u.TEMPERATURE),
        )
        raise CalculationError(text)
    temperatures = [inlet + (top - inlet) * (i / _INTERVALS) ** 1.5 for i in range(_INTERVALS + 1)]
    states = [fluid.saturated(T) for T in temperatures]
    thermal = [fluid.thermal(state) for state in states]
    # Less the flow work, since the pressure does not follow the saturation line.
    energies = [state.h - state.p / state.rho for state in states]
    hot, high, molar = fluid.critical_temperature, fluid.critical_pressure, fluid.molar_mass
    return Liquid(
        temperatures,
        [energy - energies[0] for energy in energies],
        [math.log(state.mu) for state in states],
        [row.cp for row in thermal],
        [row.conductivity for row in thermal],
        _SaturationLine(fluid, 1.01 * states[0].ps),
        (hot, high, molar) if hot and high and molar else None,
    )


class _SaturationLine:
    """Saturation against pressure, found where it is first asked for, and level past its ends."""

    def __init__(self, fluid: Substance, lowest: float) -> None:
        self._fluid, self._lowest = fluid, lowest
        self._highest = fluid.critical_pressure or 1e8
        self._first = self._exact(0)
        self._node = cache(self._nearest)

    def _exact(self, index: int) -> Boiling:
        s = self._fluid.saturation(self._lowest * math.exp(index * _PRESSURE_STEP))
        return Boiling(s.T, s.rho_liquid, s.rho_vapour, s.latent_heat, s.surface_tension, s.conductivity)

    def _nearest(self, index: int) -> Boiling:
        for lower in range(index, 0, -1):
            try:
                found = self._exact(lower)
            except CalculationError:
                continue
            if found.rho_liquid > found.rho_vapour and min(found) > 0:
                return found
        return self._first

    def __call__(self, p: float) -> Boiling:
        place = math.log(max(self._lowest, min(self._highest, p)) / self._lowest) / _PRESSURE_STEP
        index = int(place)
        share, below, above = place - index, self._node(index), self._node(index + 1)
        return Boiling._make([a + share * (b - a) for a, b in zip(below, above, strict=True)])
