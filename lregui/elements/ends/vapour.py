"""A liquid under its own vapour, the two in equilibrium."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

from lregui import units as u
from lregui.elements.contract.base import Condition, Element, Fixed, Supply
from lregui.errors import LreguiError
from lregui.i18n import Text
from lregui.physics.roots import root
from lregui.substances import Compressible, State, substance
from lregui.substances.base import mixture
from lregui.substances.dome import Phases
from lregui.units import Measure

if TYPE_CHECKING:
    from lregui.elements.ends.tank import Tank

_AGREEMENT = 0.005
"""A given pressure this near to the vapour pressure is taken for it."""
_STEPS = 256


def _cooled(first: Phases, rho: float, last: Phases) -> float:
    """The mean density once so much liquid has left that the rest has cooled a little, to ``last``.

    What stays keeps its entropy: d(ρs) = s′·dρ. Since ρs = ρs′ + b·(ρ′ − ρ), that is
    ρ·ds′ + d[b·(ρ′ − ρ)] = 0, which is taken by the trapezoidal rule.
    """
    b0, b1 = (
        at.rho_vapour * (at.s_vapour - at.s_liquid) / (at.rho_liquid - at.rho_vapour) for at in (first, last)
    )
    fall = (first.s_liquid - last.s_liquid) / 2
    return (b1 * last.rho_liquid - b0 * (first.rho_liquid - rho) - fall * rho) / (b1 + fall)


def boiling_temperature(given: Mapping[str, Any]) -> float | None:
    """At the given pressure, if the fluid has a saturation line."""
    try:
        dome = substance(given["fluid"], phase="liquid").dome
    except LreguiError:
        return None
    return dome.at_pressure(given["pressure"]).T if dome else None


class Contents:
    """``state`` is that of all of it together. A charge of inert gas adds its own pressure."""

    def __init__(self, tank: Element) -> None:
        fluid, p, T = tank.stations[0].fluid, tank.given["pressure"], tank.v["temperature"]
        if not (fluid.dome and isinstance(fluid, Compressible)):
            text = Text(
                "{fluid} cannot pressurise itself here: its vapour is not described. Pressurise it by a gas.",
                fluid=fluid.title,
            )
            raise tank.fault(text)
        self.fluid, self.dome = fluid, fluid.dome
        if not self.dome.low < T < 0.998 * self.dome.high:
            text = Text(
                "{fluid} stands under its own vapour only from {low} to {high}, that is from {least} to "
                "{most}. Change its temperature or pressure.",
                fluid=fluid.title,
                low=Measure(self.dome.low, u.TEMPERATURE),
                high=Measure(0.998 * self.dome.high, u.TEMPERATURE),
                least=Measure(self.dome.least_pressure, u.PRESSURE),
                most=Measure(self.dome.at(0.998 * self.dome.high).p, u.PRESSURE),
            )
            raise tank.fault(text)
        self.first = first = self.dome.at(T)
        excess = (p or first.p) - first.p
        if excess < -_AGREEMENT * first.p:
            text = Text(
                "its pressure, {p}, is below the vapour pressure at its temperature, {vapour}. Give only one "
                "of the two.",
                p=Measure(p, u.PRESSURE),
                vapour=Measure(first.p, u.PRESSURE),
            )
            raise tank.fault(text)
        self.charge = excess if excess > _AGREEMENT * first.p else 0.0
        """The inert gas's pressure at the start."""
        self.ullage = ullage = tank.given["ullage"]
        vapour = ullage * first.rho_vapour
        self.start = self.state = mixture(first, vapour / (vapour + (1 - ullage) * first.rho_liquid))
        self.dry: float | None = None
        """Its density when the liquid ran out."""
        self._settle(first, ullage)

    def _charge(self, T: float, void: float) -> float:
        return self.charge * self.ullage / max(void, 1e-6) * T / self.first.T

    def _settle(self, phases: Phases, void: float) -> None:
        self.phases, self.void = phases, void
        extra = self._charge(phases.T, void) if self.charge else 0.0
        self.pressure = phases.p + extra
        self.leaving = self.fluid.at(self.pressure, phases.T) if extra else mixture(phases, 0.0)
        self.enthalpy = phases.h_liquid
        """Of what leaves, less the work that the charge does on it."""

    def follow(self, rho: float, energy: float) -> None:
        state = self.state = self.fluid.from_density_energy(rho, energy, self.state)
        if self.dry:  # The mist that forms as the vapour expands leaves with it, and so does the charge.
            self.pressure = state.p + self._charge(state.T, 1.0) * rho / self.dry
            self.leaving, self.enthalpy, self.void = state, state.h, 1.0
            return
        phases = self.dome.at(state.T)
        void = (phases.rho_liquid - rho) / (phases.rho_liquid - phases.rho_vapour)
        self._settle(phases, void)
        if not state.x:
            self.pressure += state.p - phases.p

    @cached_property
    def when_dry(self) -> Phases:
        """As the last liquid leaves a tank that takes no heat; or as it freezes, if that comes first."""
        dome, before, rho = self.dome, self.first, self.start.rho

        def liquid_left(T: float) -> float:
            last = dome.at(T)
            return _cooled(before, rho, last) - last.rho_vapour

        # The phases part as the root of the distance from the critical point, so the steps are even in that.
        step = math.sqrt(dome.high - dome.low) / _STEPS
        while dome.low < before.T:
            last = dome.at(dome.high - (math.sqrt(dome.high - before.T) + step) ** 2)
            if (left := _cooled(before, rho, last)) < last.rho_vapour:
                return dome.at(root(liquid_left, last.T, before.T))
            before, rho = last, left
        return before

    def last_pressure(self) -> float:
        return self.when_dry.p + self._charge(self.when_dry.T, 1.0)


class Vapour(Element):
    """The top of such a tank, for a vent or a relief valve."""

    hub = True
    reservoir = True

    def __init__(self, tank: Tank) -> None:
        super().__init__(tank.id, tank.name, {}, tank.settings)
        self.tank = tank

    def supply(self) -> Supply:
        own = self.tank.supply()
        return Supply(own.fluid, own.temperature, "gas")

    def conditions(self) -> Iterable[Condition]:
        yield Fixed(self.stations[0], self.tank.contents.pressure)

    def content(self) -> State:
        state = self.tank.contents.state
        return cast(State, self.stations[0].fluid.at(state.p * (1 - 1e-4), state.T))

    def outflow(self) -> float:
        return -self.stations[0].inflow(self)
