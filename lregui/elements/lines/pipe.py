"""The straight pipe."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from lregui import units as u
from lregui.elements.contract import time_params
from lregui.elements.contract.base import Output
from lregui.elements.contract.displays import Axis, Chart, Series
from lregui.elements.contract.inline import (
    BORE_OUT,
    GIVEN_FLOW,
    PARALLEL,
    RESISTANCE_OUTPUTS,
    bore,
)
from lregui.elements.contract.laws import Terms
from lregui.elements.contract.messages import NOTE, WARNING
from lregui.elements.contract.mixed import boiling_stream, may_boil
from lregui.elements.contract.params import SIZE, Choice, Coefficient, Number
from lregui.elements.contract.resistance import GasLaw
from lregui.elements.contract.stream import Link
from lregui.elements.lines import heating, wall
from lregui.elements.lines.checks import check_fast_gas, check_mouths, check_open_end
from lregui.i18n import N_, Text
from lregui.physics import fittings, friction, gas, hydraulics
from lregui.physics.piping.boiling_flow import Stream
from lregui.substances import State
from lregui.units import Measure
from lregui.working.formula import record, recording, say
from lregui.working.ranges import Range

FRICTION_OUT = Output("friction_factor", N_("Friction factor λ"))
_PARTS = 60
_ALONG = Axis(Text("Length along the flow"), u.LENGTH)
_WET = Range(N_("Boiling flow in a pipe"), N_("Vapour's share of the mass at the outlet"), high=1.0)


def _by_law(values: Mapping[str, Any]) -> bool:
    return values["friction_factor"] is None and values["construction"] != wall.CORRUGATED


class Pipe(heating.Heated):
    kind = "pipe"
    title = N_("Pipe")
    family = "lines"
    help = N_("A straight round pipe or hose. It sets the bore of the fittings in its line.")
    leads_bore = True
    carries_waves = True
    params = (
        Number("length", N_("Length"), 1.0, N_("Length along the axis."), u.LENGTH, least=0, most=1e7),
        replace(bore(auto=N_("from the recommended velocity")), when=lambda values: values["tube"] is None),
        Number(
            "velocity",
            N_("Recommended velocity"),
            None,
            N_("An automatic bore is sized for this velocity."),
            u.VELOCITY,
            least=1e-3,
            most=2000,
            auto=N_("that of its line"),
            modes=(SIZE,),
            advanced=True,
        ),
        Number(
            "roughness",
            N_("Roughness"),
            0.0,
            N_("Equivalent sand roughness."),
            u.ROUGHNESS,
            least=0,
            most=0.1,
            when=lambda values: _by_law(values) and values["friction"] != "smooth",
        ),
        Choice(
            "friction",
            N_("Friction law"),
            None,
            N_("The law for turbulent flow."),
            {"smooth": N_("smooth: Blasius, Konakov"), "colebrook": N_("Colebrook")},
            auto=N_("Colebrook if there is roughness, else smooth"),
            advanced=True,
            when=_by_law,
        ),
        Coefficient(
            "friction_factor",
            N_("Friction factor λ"),
            None,
            N_("Darcy's factor, in place of the friction law."),
            least=0,
            most=1e6,
            auto=N_("from the friction law"),
            advanced=True,
        ),
        GIVEN_FLOW,
        PARALLEL,
        *wall.PARAMS,
        *heating.PARAMS,
        *time_params.PIPE,
    )
    outputs = (
        *RESISTANCE_OUTPUTS,
        FRICTION_OUT,
        replace(BORE_OUT, on_schematic=True),
        *wall.OUTPUTS,
        *heating.OUTPUTS,
        Output("outlet_quality", N_("Vapour's share of the mass at the outlet"), u.FRACTION),
    )

    def length(self) -> float:
        return float(self.given["length"])

    def roughness(self) -> float | None:
        """The roughness for Colebrook's law, or None where the pipe counts as smooth."""
        roughness, law = self.given["roughness"], self.given["friction"]
        if law == "smooth" or (law is None and not roughness):
            return None
        if roughness >= self.v["diameter"] / 2.0:
            raise self.fault(Text("its roughness fills the bore. Check the unit of the roughness."))
        return float(roughness)

    def terms(self) -> Terms | None:
        d, given = self.v["diameter"], self.given
        if given["roughness"] >= d / 2.0 or given["construction"] == wall.CORRUGATED or self.heats:
            return None
        count, factor, slenderness = given["parallel"], given["friction_factor"], given["length"] / d
        dip = 1.0 if may_boil(self.stations[0]) else 0.0
        if factor is not None:
            return None if isinstance(factor, tuple) else Terms(d, count, factor * slenderness, dip=dip)
        rough = self.roughness()
        return Terms(d, count, 0.0, 0.0, slenderness, math.nan if rough is None else rough, 0.0, dip)

    def xi(self, re: float, forward: bool) -> float:
        d = self.v["diameter"]
        if _by_law(self.given):
            factor = self.out["friction_factor"] = friction.friction_factor(re, self.roughness(), d)
        elif self.given["friction_factor"] is None:
            self.v["pitch"] = pitch = self.given["pitch"] or d / 6
            factor = self.coefficient(
                "friction_factor", friction.LAMBDA, re, lambda: friction.corrugated(re, d, pitch)
            )
        else:
            factor = self.coefficient("friction_factor", friction.LAMBDA, re, float)
        return friction.pipe_xi(factor, self.given["length"], d)

    def feels_pressure(self, link: Link) -> bool:
        return super().feels_pressure(link) or may_boil(link.up)

    def liquid_loss(self, link: Link, flow: float, p_down: float) -> float:
        loss = super().liquid_loss(link, flow, p_down)
        march = self._boiling(link, flow, p_down) if may_boil(link.up) else None
        if march is None:
            return loss
        (_, leaving, _), (_, entering, stream) = march[0], march[-1]
        say(N_("It boils on its way, so it is marched from its exit as an even mixture in equilibrium."))
        record(N_("Static pressure at the exit"), hydraulics.P._replace(symbol="p_2"), leaving)
        record(N_("Static pressure at the inlet"), hydraulics.P._replace(symbol="p_1"), entering)
        return record(N_("Loss of total pressure"), hydraulics.DP, stream.total(entering) - p_down)

    def _boiling(self, link: Link, flow: float, p_down: float) -> list[tuple[float, float, Stream]] | None:
        """Its march from exit to inlet, unless it stays liquid."""
        state, flux = link.up.state, flow / fittings.area(self.v["diameter"])
        with recording(False):
            gained = self.gained(state)
        stream = boiling_stream(link.up, flux, p_down - flux**2 / (2 * state.rho), gained)
        return stream and stream.upstream(stream.static(p_down)[0], self.out["xi_used"], gained)

    def _report_boiling(self, link: Link) -> None:
        march = self._boiling(link, abs(link.flow) / self.count(), link.down.pressure)
        dome = link.up.fluid.dome
        if march is None or dome is None:
            return
        _, p, stream = march[0]
        phases, volume = dome.at_pressure(p), stream.volume(p)
        x = _WET(max(phases.quality_at_density(1 / volume), 0.0))
        self.out["outlet_quality"], void = x, phases.void(min(x, 1.0))
        dry = max((share for share, p, here in march if here.volume(p) <= here.liquid), default=0.0)
        text = Text(
            "the liquid boils in it, from about {start} along; at its exit vapour is {mass} % of the mass "
            "and {volume} % of the volume. The loss is that of an even mixture in equilibrium, which is "
            "rough; a short pipe passes more.",
            start=Measure(dry * self.length(), u.LENGTH, 2),
            mass=Measure(100 * x, u.NUMBER, 2),
            volume=Measure(100 * void, u.NUMBER, 2),
        )
        # A liquid under its own vapour boils a little in any pipe.
        expected = self.settings.get("boils") and void < 0.2
        self.tell(text, NOTE if expected else WARNING, "cavitation")
        if stream.leaving_at(0.98 * p) > 0.99 * p:
            self.tell_choked()

    def _check_liquid(self, link: Link) -> None:
        before, re = link.up.beyond(self), self.out["re"]
        if re < friction.TRANSITION[0] and _by_law(self.given) and (before is None or not before.leads_bore):
            after = link.down.beyond(self)
            if self.length() and (after is None or not after.leads_bore):
                friction.DEVELOPED(self.length() / self.v["diameter"] / re)
        if may_boil(link.up):
            self._report_boiling(link)
        elif link.up.fluid.dome and link.down.pressure < link.down.state.ps * (1 - 1e-9):
            text = Text("set the liquid properties to real, and its loss will be that of a boiling mixture.")
            self.tell(text, NOTE, "assumption")

    def gas_passage(self, xi: float, flux: float, p_down: float, link: Link) -> gas.Passage:
        return gas.friction_loss(xi, flux, p_down, *_mean_gas(link.a.state, link.b.state))

    def gas_law(self, link: Link) -> GasLaw:
        terms = self.terms()
        if not terms:
            return super().gas_law(link)
        a, b, (d, _count, constant, _viscous, slenderness, *_rest) = link.a, link.b, terms
        roughness, factor, before = (
            self.roughness() if slenderness else None,
            friction.friction_factor,
            gas.before_friction,
        )

        def needed(flux: float, re: float, forward: bool, p_down: float) -> float:
            xi = slenderness * factor(re, roughness, d) if slenderness else constant
            rt, k = _mean_gas(a.state, b.state)
            return before(xi, flux, p_down, rt, k)

        return needed

    def report(self) -> None:
        super().report()
        link = self.links[0]
        fall = abs(link.a.z - link.b.z)
        if fall > self.length() * (1 + 1e-9):
            text = Text(
                "its ends differ in height by {fall}, more than its length, {length}. It is solved as given.",
                fall=Measure(fall, u.LENGTH),
                length=Measure(self.length(), u.LENGTH),
            )
            self.tell(text, NOTE)
        if "mach" in self.out:
            check_fast_gas(self)
        elif "re" in self.out:
            self._check_liquid(link)
            check_mouths(self)
        if "re" in self.out:
            check_open_end(self)
        self.report_wall()
        self.report_heat()

    def charts(self, system: Callable[[list[float]], list[float]]) -> list[Chart]:
        """For a gas or a boiling liquid, the pipe cut into short parts."""
        link = self.links[0]
        if "outlet_quality" in self.out:
            march = (self._boiling(link, abs(link.flow) / self.count(), link.down.pressure) or [])[::-1]
            series = Series(
                Text("Static pressure"), [s * self.length() for s, _, _ in march], [p for _, p, _ in march]
            )
            return [
                Chart(Text("Pressure along the pipe"), _ALONG, Axis(Text("Pressure"), u.PRESSURE), [series])
            ]
        if "mach" not in self.out:
            return []
        rt, k = _mean_gas(link.a.state, link.b.state)
        flux = abs(link.flow) / self.count() / fittings.area(self.v["diameter"])
        shares = [i / _PARTS for i in range(_PARTS + 1)]
        critical, p_down = gas.critical_pressure(flux, rt, k), link.down.pressure
        totals = [
            p_down + gas.friction_loss(self.out["xi"] * (1 - s), flux, p_down, rt, k).loss for s in shares
        ]
        reduced = [gas.reduced_from_q(critical / total, k) for total in totals]
        statics = [total * gas.pi(value, k) for total, value in zip(totals, reduced, strict=True)]
        x, along = [s * self.length() for s in shares], _ALONG
        pressures = [Series(Text("Total pressure"), x, totals), Series(Text("Static pressure"), x, statics)]
        machs = [Series(Text("Mach number"), x, [gas.mach(value, k) for value in reduced])]
        return [
            Chart(Text("Pressure along the pipe"), along, Axis(Text("Pressure"), u.PRESSURE), pressures),
            Chart(Text("Mach number along the pipe"), along, Axis(Text("Mach number")), machs),
        ]


def _mean_gas(a: State, b: State) -> tuple[float, float]:
    return (a.p / a.rho + b.p / b.rho) * 0.5, (a.k + b.k) * 0.5
