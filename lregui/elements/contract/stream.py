"""The fluid as an element law sees it: stations between elements, and links through them."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from lregui import units
from lregui.elements.contract.mixed import boiling_stream
from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.physics import gas, hydraulics
from lregui.physics.roots import root
from lregui.substances.base import Gas

if TYPE_CHECKING:
    from lregui.elements.contract.base import Element
    from lregui.substances import State, Substance


class Static(NamedTuple):
    """The moving fluid at a station."""

    p: float
    p_total: float
    w: float
    rho: float
    fluid: Substance
    at_rest: State

    @property
    def T(self) -> float:
        """A gas cools along its true isentrope. Its k ties pressure to density, and is no guide to that."""
        fluid, rest = self.fluid, self.at_rest
        if rest.x and fluid.dome:
            return fluid.dome.at_pressure(self.p).T
        if not rest.k or self.p >= self.p_total:
            return rest.T
        try:
            if not math.isclose(rest.p, self.p_total, rel_tol=1e-6):
                rest = fluid.from_enthalpy(self.p_total, rest.h, rest)
            return fluid.from_enthalpy(self.p, rest.h + fluid.isentropic_rise(rest, self.p), rest).T
        except CalculationError:  # Far past the dew point, of which its element warns.
            return float(
                rest.T * (self.p / self.p_total) ** (1 - 1 / cast(Gas, fluid).ideal_exponent(rest.T))
            )


class _Jet(Static):
    """A free jet, whose state is that of the space around it."""

    @property
    def T(self) -> float:
        return self.at_rest.T


class Station:
    """The cross-section at one connection. Its flow is positive from element ``a`` to element ``b``."""

    __slots__ = (
        "a",
        "area",
        "b",
        "d",
        "flow",
        "fluid",
        "index",
        "jet",
        "name",
        "pressure",
        "solved",
        "state",
        "still",
        "trapped",
        "z",
    )

    fluid: Substance
    state: State
    """The fluid's properties at total pressure and temperature."""

    def __init__(self, index: int, name: str, a: Element, b: Element | None) -> None:
        self.index = index
        """The connection's place in the project; -1 at a port that is not connected."""
        self.name = name
        self.a = a
        self.b = b
        self.z = 0.0
        self.flow = 0.0
        self.pressure = 0.0
        """Total pressure; in a free jet, the pressure around it."""
        self.d: float | None = None
        self.area = 0.0
        """Flow area; 0 where the fluid is taken to be at rest."""
        self.still = False
        """In open space (a tank, a chamber), so it has no bore."""
        self.jet = 0.0
        """Velocity of a free jet, whose energy is lost downstream."""
        self.solved = False
        self.trapped = False
        """Shut in, so that its pressure is only a guess."""

    def inflow(self, element: Element) -> float:
        """The flow into ``element``."""
        return self.flow if self.b is element else -self.flow

    def beyond(self, element: Element) -> Element | None:
        return self.a if self.b is element else self.b

    def total_for(self, static: float) -> float:
        """The total pressure that goes with a static pressure here."""
        if not self.area:
            return static
        state, flux = self.state, abs(self.flow) / self.area
        if state.k:
            return gas.total_from_static(flux, static, state.p / state.rho, state.k)
        if stream := boiling_stream(self, flux, static):
            return stream.driving(static)
        return hydraulics.total_pressure(static, state.rho, flux / state.rho)

    def static(self) -> Static:
        state, total = self.state, self.pressure
        if self.jet:
            return _Jet(total, total + state.rho * self.jet**2 / 2, self.jet, state.rho, self.fluid, state)
        if not self.area:
            return Static(total, total, 0.0, state.rho, self.fluid, state)
        flux = abs(self.flow) / self.area
        if state.k:
            # A choked bore holds its critical pressure; the rest is lost behind it.
            total = max(total, gas.critical_pressure.plain(flux, state.p / state.rho, state.k))
            p, w, rho, _ = gas.static_from_total(flux, total, state.p / state.rho, state.k)
            return Static(p, total, w, rho, self.fluid, state)
        w = flux / state.rho
        if stream := boiling_stream(self, flux, total - flux * w / 2):
            p, choked = stream.static(total)
            total, volume = stream.total(p) if choked else total, stream.volume(p)
            return Static(p, total, flux * volume, 1 / volume, self.fluid, state._replace(x=state.x or 1e-12))
        return Static(hydraulics.static_pressure(total, state.rho, w), total, w, state.rho, self.fluid, state)


def gas_flux(station: Station, state: State, p_down: float) -> float:
    """Through a throttle's effective area, by the formula to which the discharge coefficients belong."""
    fluid: Any = station.fluid
    if station.a.settings["discharge_formula"] == "ideal_exponent" and fluid.is_gas:
        return fluid.handbook_flux(state, p_down)[0]  # type: ignore[no-any-return]
    return fluid.mass_flux(state, p_down)[0]  # type: ignore[no-any-return]


class Link:
    """One way through an element, from the station ``a`` at its inlet to ``b`` at its outlet."""

    __slots__ = ("a", "b", "element", "port", "sign_a", "sign_b")

    def __init__(self, element: Element, a: Station, b: Station, port: str) -> None:
        self.element = element
        self.a = a
        self.b = b
        self.port = port
        """The name of the outlet port."""
        self.sign_a = 1.0 if a.b is element else -1.0
        self.sign_b = 1.0 if b.a is element else -1.0

    @property
    def flow(self) -> float:
        """Positive from ``a`` to ``b``."""
        return self.b.flow * self.sign_b

    @property
    def up(self) -> Station:
        return self.a if self.b.flow * self.sign_b >= 0 else self.b

    @property
    def down(self) -> Station:
        return self.b if self.b.flow * self.sign_b >= 0 else self.a

    def upstream(self, p_down: float) -> float:
        """The total pressure needed upstream to pass the flow against ``p_down``."""
        return self.across(p_down, self.element.loss(self, p_down))

    def across(self, p_down: float, loss: float) -> float:
        up, down = (self.a, self.b) if self.b.flow * self.sign_b >= 0 else (self.b, self.a)
        rho = (up.state.rho + down.state.rho) / 2
        return hydraulics.pressure_before(p_down, loss, rho, self.element.gravity, up.z, down.z)

    def loss(self) -> float:
        """The loss of total pressure that the present pressures mean, the fall in height taken out."""
        up, down = (self.a, self.b) if self.b.flow * self.sign_b >= 0 else (self.b, self.a)
        return up.pressure - self.across(down.pressure, 0.0)

    def real_gas_factor(self, p_down: float) -> float:
        """The gas model's own flux through a gap, over that of the gas-dynamic functions."""
        up = self.up
        state = up.state
        p = state.p
        behind = p_down if p_down < 0.999 * p else 0.999 * p
        w, rho = gas.throat(p, behind, p / state.rho, state.k)
        return gas_flux(up, state, behind) / (rho * w)

    def gap(self, flux: float, p_down: float) -> gas.Passage:
        """A gas on its way through a narrow gap; ``flux`` is on the effective area."""
        state, flux = self.up.state, gas.equivalent_flux.run(flux, self.real_gas_factor(p_down))
        return gas.throttle_loss(flux, p_down, state.p / state.rho, state.k)

    def diffuser(self, flux: float, p_down: float, lost: float) -> gas.Passage:
        """The same where the jet then slows, and loses only the share ``lost`` of its fall of pressure."""
        state = self.up.state
        narrowest = state.p - (state.p - p_down) / max(lost, 1e-9)
        flux = gas.equivalent_flux(flux, self.real_gas_factor(narrowest))
        return gas.widening_loss(lost, flux, p_down, state.p / state.rho, state.k)

    def drive(self) -> float:
        """Its ``loss`` from ``a`` to ``b``, whichever way the flow goes."""
        return self.loss() if self.flow >= 0 else -self.loss()

    def downstream(self, p_up: float) -> float:
        """The total pressure that is left downstream of ``p_up``."""
        if not self.element.feels_pressure(self):
            return p_up - self.upstream(0.0)
        # A calm liquid loses the same at any pressure, and a slow gas or mixture nearly so.
        last = self.down.pressure if 0.9 * p_up < self.down.pressure < p_up else p_up
        missed, slope = self.upstream(last) - p_up, 1.0
        for tolerance in (1e-14, 1e-12, 1e-12, 1e-12):
            if slope < 0.5 or (p := last - missed / slope) <= 0:
                break
            if abs(miss := self.upstream(p) - p_up) <= tolerance * p_up:
                return p
            last, missed, slope = p, miss, (miss - missed) / (p - last) if p != last else 0.0
        least = 1e-6 * abs(p_up)
        needed = self.upstream(least)
        if needed > p_up * (1 + 1e-9):
            raise CalculationError(
                Text(
                    "{name} is choked: this flow needs at least {needed} before it, and there is {there}. "
                    "Widen it, lower the flow or raise the supply pressure.",
                    name=self.element.label,
                    needed=units.Measure(needed, units.PRESSURE),
                    there=units.Measure(p_up, units.PRESSURE),
                ),
                [self.element.id],
            )
        high = p_up
        while self.upstream(high) < p_up and math.isfinite(high):
            high *= 2
        return root(lambda p: self.upstream(p) - max(p_up, needed), least, high)
