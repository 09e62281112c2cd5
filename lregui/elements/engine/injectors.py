"""The injectors of a chamber head: jets, drilled holes, swirl injectors, and the gaps of a pintle."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from lregui import units as u
from lregui.elements.contract.base import FREE, Port
from lregui.elements.contract.hole import MOST_NARROWING, Hole, tell_widening
from lregui.elements.contract.inline import STANDSTILL, Inline
from lregui.elements.contract.messages import NOTE
from lregui.elements.contract.params import SIZE, Value
from lregui.elements.contract.resistance import check_rarefied
from lregui.elements.contract.stream import Link
from lregui.elements.contract.throat import (
    Throat,
    gas_choked,
    is_calm,
    jet_velocity,
    liquid_loss,
    tell_boiling,
    widening,
)
from lregui.elements.engine.injector_params import (
    ANNULAR,
    GAPS,
    OUTPUTS,
    PARAMS,
    SWIRL,
    USUAL_ANGLE,
    USUAL_SLENDERNESS,
    by_charts,
)
from lregui.errors import CalculationError
from lregui.i18n import N_, Text
from lregui.physics import gas, holes, injector, swirl, throats
from lregui.physics.fittings import area
from lregui.physics.roots import root
from lregui.units import Measure
from lregui.working.formula import Var, ramp, record, recording

_SMALLEST, _LARGEST = 1e-6, 100.0
_CLEAR_JET = 0.97
"""The velocity coefficient of a jet that leaves a thin plate."""


class Injectors(Inline):
    kind = "injectors"
    title = N_("Injectors")
    family = "engine"
    help = N_(
        "Identical injectors: jets, drilled holes, swirl injectors or a pintle's gaps. Their drop runs from "
        "the total pressure before them to the static one behind."
    )
    ports = (Port("in", "in"), Port("out", "out", still=True))
    params = PARAMS
    outputs = OUTPUTS

    def __init__(self, id: str, name: str, given: Mapping[str, Any], settings: Mapping[str, Any]) -> None:
        super().__init__(id, name, given, settings)
        # A dimension left over from another design must not come out as a result.
        self.v.update(
            {key: None for key in self.output.keys() & self.param if not self.param[key].applies(given)}
        )

    @property
    def _dimension(self) -> str:
        """The parameter that sets their size."""
        if self.given["effective_area"] is not None:
            return "effective_area"
        return "gap" if self.given["design"] in GAPS else "diameter"

    @property
    def _built(self) -> bool:
        return self.given[self._dimension] is not None

    # By the manual's charts

    def _discharge(self, re: float) -> float:
        phi = self.coefficient(
            "velocity_coefficient", injector.PHI, re, lambda: injector.velocity_coefficient(re)
        )
        epsilon = self.coefficient("contraction", injector.EPSILON, re, lambda: injector.contraction(re))
        self.out["discharge_coefficient"] = mu = injector.discharge(phi, epsilon, self.given["area_ratio"])
        return mu

    def _approximate(self, link: Link, ideal: float | None, rho: float) -> float:
        """Find the bore for an ideal velocity or, given None, the reverse. Returns the velocity."""
        one, viscosity = injector.flow_of_one(abs(link.flow), self.given["count"]), link.up.state.mu

        def reynolds(mu: float) -> float:
            if ideal is None:
                self.out["ideal"] = injector.velocity_through(one, mu, rho, self.v["diameter"])
            else:
                self.out["ideal"] = ideal
                self.v["diameter"] = injector.nozzle_bore(injector.nozzle_area(one, mu, rho, ideal))
            self.out["re"] = re = injector.reynolds(rho, self.out["ideal"], self.v["diameter"], viscosity)
            return re

        try:
            self.out["approximations"] = injector.approximate(self._discharge, reynolds)
        except CalculationError as error:
            raise self.fault(error.text) from None
        return float(self.out["ideal"])

    # By their shape

    def _passage(self) -> tuple[float, float]:
        """The area of one, and its hydraulic bore."""
        if self._dimension == "gap":
            ring = injector.ring_area if self.given["design"] == ANNULAR else injector.slot_area
            return ring(self.given["pintle_diameter"], self.v["gap"]), 2 * self.v["gap"]
        if self._dimension == "effective_area":
            one = injector.area_of_one(self.given["effective_area"], self.given["count"])
            return one, injector.nozzle_bore(one)
        return injector.round_area(self.v["diameter"]), self.v["diameter"]

    @property
    def _shape(self) -> float:
        return holes.SLOT if self.given["design"] in GAPS else 1.0

    def _hole(self, d: float | None = None) -> Hole:
        """``d`` is the hydraulic bore, where that is at hand."""
        if d is None:
            with recording(False):
                d = self._passage()[1]
        length, forward = self.given["length"], self.links[0].flow > 0
        return Hole.of(self.given, 0.0, USUAL_SLENDERNESS * d if length is None else length, d, forward)

    def _swirl(self) -> float:
        given, v, out, d = self.given, self.v, self.out, self.v["diameter"]
        v["swirl_arm"] = arm = given["swirl_arm"] or swirl.usual_arm(d)
        if given["inlet_diameter"] is None:
            fill = swirl.fill_for(given["spray_angle"] or USUAL_ANGLE)
            out["characteristic"] = a = swirl.from_fill(fill)
            v["inlet_diameter"] = swirl.inlet_bore(arm, d, given["inlets"], a)
        else:
            out["characteristic"] = a = swirl.characteristic(arm, d, given["inlets"], given["inlet_diameter"])
            fill = swirl.fill(a)
        out["spray_angle"] = swirl.spray_angle(fill)
        return swirl.discharge(fill)

    def _by_shape(self, link: Link) -> float:
        """The ideal velocity."""
        state, given = link.up.state, self.given
        one, (passage, d) = injector.flow_of_one(abs(link.flow), given["count"]), self._passage()
        self.out["re"] = re = injector.passage_reynolds(one, d, passage, state.mu)
        if self._dimension == "effective_area":
            return injector.velocity_in(one, 1.0, state.rho, passage)
        swirled = self._swirl() if given["design"] == SWIRL else 0.0
        mu = self.coefficient(
            "discharge_coefficient",
            injector.DISCHARGE,
            re,
            lambda: swirled or self._hole(d).discharge(re, self._shape),
        )
        return injector.velocity_in(one, mu, state.rho, passage)

    # The law

    @property
    def _holed(self) -> bool:
        return self.param["inlet"].applies(self.given)

    def _throat(self, mu: float) -> Throat:
        return self._hole().throat(mu) if self._holed else Throat(1 / mu, 1 / mu)

    def _drop(self, link: Link, p_down: float) -> float:
        """The drop that their present size needs."""
        state, out, charts = link.up.state, self.out, by_charts(self.given)
        out["ideal"] = ideal = self._approximate(link, None, state.rho) if charts else self._by_shape(link)
        mu = out.get("discharge_coefficient", 1.0)
        flux = mu * state.rho * ideal
        if link.up.fluid.is_gas:
            p_down = max(p_down, 0.0)
            if charts:
                return link.gap(state.rho * ideal, p_down).loss
            throat = self._throat(mu)
            if (growth := widening(link, throat, mu, p_down)) != 1:
                out["discharge_coefficient"] = mu = throats.grown_discharge(mu, growth)
            return gas_choked(link, link.gap(flux / mu, p_down), flux, throat, mu, p_down).loss
        drop = injector.pressure_drop(state.rho, ideal)
        if is_calm(link, drop, drop * (1.0 if charts else max(1.0, MOST_NARROWING * mu * mu)), p_down):
            return drop
        return liquid_loss(link, drop, flux, self._throat(mu), p_down)

    def feels_pressure(self, link: Link) -> bool:
        return self._built

    def loss(self, link: Link, p_down: float) -> float:
        if abs(link.flow) <= STANDSTILL:
            return 0.0
        return self._drop(link, p_down) if self._built else float(self.v["pressure_drop"])

    def obeys_loss(self, link: Link) -> bool:
        return self._built and super().obeys_loss(link)

    # Sizing

    def size(self) -> None:
        if (flow := self.links[0].flow) < -STANDSTILL:
            text = Text(
                "the given flows would run backward through them: the branches before them draw {excess} "
                "more than is supplied. Raise the supply's flow or lower theirs.",
                excess=Measure(-flow, u.MASS_FLOW),
            )
            raise self.fault(text)

    def freedom(self, link: Link) -> str | None:
        return FREE if not self._built and self.given["pressure_drop"] is None else None

    def take_up(self, link: Link) -> None:
        if link.loss() <= 0:
            short = Measure(-link.loss(), u.PRESSURE_DROP)
            raise self.fault(
                Text("no pressure is left for them; {short} is lacking. Raise the supply.", short=short)
            )
        self.v["pressure_drop"] = link.loss()

    def _size_for_drop(self, link: Link) -> None:
        """By the manual's approximations where they hold, and otherwise by search."""
        state, drop, p_down, name = link.up.state, link.loss(), link.down.pressure, self._dimension
        if by_charts(self.given):
            if link.up.fluid.is_gas:
                self._approximate(link, *self._gas_jet(link))
                return
            if is_calm(link, drop, drop, p_down):
                self._approximate(link, injector.ideal_velocity(drop, state.rho), state.rho)
                return

        def excess(log_size: float) -> float:
            self.v[name] = math.exp(log_size)
            return math.log(max(self._drop(link, p_down), 1e-300) / drop)

        with recording(False):
            if not excess(math.log(_SMALLEST)) > 0 > excess(math.log(_LARGEST)):
                text = Text(
                    "no size of theirs passes this flow at this drop. Change their number or the drop, "
                    "or leave a swirl injector's inlets on auto."
                )
                raise self.fault(text)
            self.v[name] = math.exp(root(excess, math.log(_SMALLEST), math.log(_LARGEST)))
        self.out.pop("unchoked", None)
        self.out.pop("throttled", None)
        record(
            Text("{what}, found by search", what=Text(self.param[name].label)),
            Var("d_c", u.BORE),
            self.v[name],
        )
        self._drop(link, p_down)

    def lacking(self) -> list[str]:
        return [] if self.v[self._dimension] is not None else [self._dimension]

    def frozen(self) -> dict[str, Value]:
        changes = {**super().frozen(), "pressure_drop": None}
        return changes | ({"spray_angle": None} if "inlet_diameter" in changes else {})

    # Results

    def _gas_jet(self, link: Link) -> tuple[float, float]:
        """The ideal velocity and the density in the throat."""
        state = link.up.state
        ideal, rho = gas.throat(link.up.pressure, link.down.pressure, state.p / state.rho, state.k)
        return ideal, rho * link.real_gas_factor(link.down.pressure)

    def report(self) -> None:
        self.out.clear()
        super().report()
        link, out, given = self.links[0], self.out, self.given
        if abs(link.flow) <= STANDSTILL:
            return
        if not self._built:
            self._size_for_drop(link)
        elif self.mode == SIZE and given["pressure_drop"] is not None:
            self.tell(Text("both the bore and the drop are given; the bore is used. Set one to auto."))
        mu, ideal = out.get("discharge_coefficient", 1.0), out["ideal"]
        with recording(False):
            (passage, d), throat = self._passage(), self._throat(mu)
        if link.up.fluid.is_gas:
            check_rarefied(link, d)
            ideal = self._gas_jet(link)[0]
            if link.down.pressure < gas.pi(1, link.up.state.k) * link.up.pressure:
                self.tell_choked()
        else:
            ideal = jet_velocity(link, ideal)
        tell_boiling(self, NOTE)
        if by_charts(given):
            self._report_jet(link, mu, ideal)
        else:
            clear = 1.0 if given["design"] == SWIRL else throat.thin
            phi = mu + clear * (max(mu, _CLEAR_JET) - mu)
            out["velocity"] = injector.jet_velocity(
                record(N_("Velocity coefficient φ"), injector.PHI, phi), ideal
            )
        if self._dimension != "effective_area":
            out["effective_area"] = injector.effective_area(mu, passage, given["count"])
        if "spray_angle" in out:
            self._review_swirl(link)
        elif self._holed and self._dimension != "effective_area":
            self._hole().review(self, mu, abs(link.flow) / given["count"] / passage)
        if link.flow > 0:
            link.b.jet = out["velocity"]
        else:
            self.tell(Text("the flow runs backward through them. Raise the supply, or add a check valve."))

    def tell_choked(self) -> None:
        if self._holed:
            self._hole().tell_choked(self, self._shape)
        else:
            super().tell_choked()

    def _report_jet(self, link: Link, mu: float, ideal: float) -> None:
        out = self.out
        out["velocity"] = injector.jet_velocity(out["velocity_coefficient"], ideal)
        out["xi"] = injector.xi(out["velocity_coefficient"])
        if link.a.d is None and not link.a.still:
            link.a.area = self.given["count"] * area(self.v["diameter"]) / self.given["area_ratio"]
        if link.up.state.k:
            tell_widening(self, mu, 1 - ramp(mu, 0.65, 0.75))
        elif link.down.pressure > link.up.state.ps and self.given["contraction"] is None:
            drilled = holes.INLETS["sharp"].contraction * math.sqrt(
                (link.up.pressure - link.up.state.ps) / max(link.loss(), 1e-9)
            )
            if drilled < 0.95 * mu:
                text = Text(
                    "the manual's jet does not cavitate. At this drop a drilled hole with a sharp inlet "
                    "would, and its coefficient would be {drilled}, not {mu}. For one, set the design to a "
                    "hole.",
                    drilled=Measure(drilled, u.NUMBER, 2),
                    mu=Measure(mu, u.NUMBER, 2),
                )
                self.tell(text, NOTE)

    def _review_swirl(self, link: Link) -> None:
        v, state, inlets = self.v, link.up.state, self.given["inlets"]
        if state.k or link.down.pressure < state.ps:
            text = Text(
                "Abramovich's theory is for a liquid around a core of gas. For a gas or a flashing liquid, "
                "the coefficient and the spray angle are only a guide."
            )
            self.tell(text, code="range")
        if v["inlet_diameter"] > 2 * v["swirl_arm"]:
            self.tell(
                Text("its inlets are wider than the swirl leaves room for. Lengthen the arm, or add inlets.")
            )
        if self.given["discharge_coefficient"] is None:
            re = swirl.inlet_reynolds(
                abs(link.flow) / self.given["count"], v["inlet_diameter"], inlets, state.mu
            )
            swirl.IDEAL(
                swirl.swirl_lost(re, v["swirl_arm"], v["inlet_diameter"], inlets, self.out["characteristic"])
            )
