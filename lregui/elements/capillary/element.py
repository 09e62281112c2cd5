"""The capillary injector of a small thruster, unheated or heated up to subcooled boiling."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from lregui import units as u
from lregui.elements.capillary import displays as capillary_displays
from lregui.elements.capillary import params as capillary_params
from lregui.elements.capillary.law import Case
from lregui.elements.capillary.review import review
from lregui.elements.capillary.warming import warming
from lregui.elements.contract.base import FREE, Port
from lregui.elements.contract.displays import Chart, Sheet
from lregui.elements.contract.inline import STANDSTILL, Inline
from lregui.elements.contract.params import SIZE
from lregui.elements.contract.stream import Link, Station
from lregui.errors import CalculationError
from lregui.i18n import N_, Text
from lregui.physics import injector
from lregui.physics.capillaries import boiling, capillary
from lregui.physics.capillaries.heated_tube import Crisis
from lregui.physics.hydraulics import DP, D
from lregui.substances import State
from lregui.units import Measure
from lregui.working.formula import Var, is_recording, record, recording, say

_DIMENSIONS = ("diameter", "length")


class Capillary(Inline):
    kind = "capillary"
    title = N_("Capillary injector")
    family = "engine"
    help = N_("A thin tube that meters the flow into a small thruster. Heated, it may boil at the wall.")
    ports = (Port("in", "in"), Port("out", "out", still=True))
    params = capillary_params.PARAMS
    outputs = capillary_params.OUTPUTS
    flow_follows_state = True

    _last: Case | None = None
    _answer: tuple[tuple[Case, float], float | None] | None = None
    """The last search, which each pass of the sizing would repeat."""

    @property
    def heats(self) -> bool:  # type: ignore[override]
        return bool(self.given["heat_flux"])

    def length(self) -> float:
        return float(self.v["length"] or 0.0)

    # The law

    @property
    def _calibrated(self) -> bool:
        return self.given["measured_flow"] is not None and self.given["measured_drop"] is not None

    def _measured_point(self) -> tuple[float, float, float]:
        """The flow, density and viscosity of the calibration."""
        given, state = self.given, self.links[0].up.state
        rho, mu = given["measured_density"] or state.rho, given["measured_viscosity"] or state.mu
        return given["measured_flow"], rho, mu

    def _bore(self) -> float:
        if not self._calibrated:
            return float(self.v["diameter"] or self.defaults["diameter"])  # type: ignore[arg-type]
        if self.given["length"] is None:
            raise self.fault(Text("a calibration needs the length of the measured tube. Give the length."))
        flow, rho, mu = self._measured_point()
        return capillary.effective_bore(self.given["length"], flow, self.given["measured_drop"], rho, mu)

    def _edge(self, re: float) -> tuple[float, float]:
        phi = self.coefficient(
            "velocity_coefficient", injector.PHI, re, lambda: injector.velocity_coefficient(re)
        )
        epsilon = self.coefficient("contraction", injector.EPSILON, re, lambda: injector.contraction(re))
        return phi, capillary.wetted_contraction(epsilon, self.given["surface_factor"])

    def _case(self, p_down: float | None = None) -> Case:
        """One of its tubes as things stand. The last is kept, with its march."""
        link, given = self.links[0], self.given
        state, liquid = link.up.state, None
        if state.k:
            raise self.fault(Text("it is for liquids, and its line holds a gas."))
        if self.heats:
            try:
                liquid = warming(link.up.fluid, state.T)
            except CalculationError as error:
                raise self.fault(error.text) from None
        case = Case(
            capillary.Tube(self._bore(), self.length() or 1.0, given["inlet"], self._edge),
            abs(link.flow) / self.count(),
            state.rho,
            state.mu,
            link.down.pressure if p_down is None else p_down,
            given["heat_flux"],
            liquid,
            Crisis(
                given["crisis_pool"],
                given["crisis_flow"],
                given["crisis_subcooling"],
                given["crisis_reading"] == "pool",
            ),
            void=given["onset_void"] if given["laminar_onset"] == "void" else None,
        )
        if self._last is None or case != self._last:
            self._last = case
        return self._last

    def feels_pressure(self, link: Link) -> bool:
        return self.heats and not self._open()

    def loss(self, link: Link, p_down: float) -> float:
        if abs(link.flow) <= STANDSTILL:
            return 0.0
        if self._open():
            return float(self.v["pressure_drop"])
        return self._case(p_down).drop()

    def leaving(self, entering: State, station: Station, local: bool) -> State:
        if not self.heats or abs(self.links[0].flow) <= STANDSTILL:
            return super().leaving(entering, station, local)
        case = self._case()
        gained = boiling.gained(case.tube.d, case.tube.length, case.heated.bearable(case.q), case.mass_flow)
        if local:
            return super().leaving(entering._replace(h=entering.h + gained), station, local)
        return station.fluid.at(station.pressure, case.heated.liquid.temperature(gained))

    # Any three of flow, drop, bore and length give the fourth

    def _open(self) -> str | None:
        """The dimension that is to be found."""
        missing = [name for name in _DIMENSIONS if self.given[name] is None]
        if self._calibrated or not missing:
            return None
        if len(missing) > 1:
            raise self.fault(Text("its bore and its length are both auto. Give one of them."))
        return missing[0]

    @property
    def _finds_flow(self) -> bool:
        given = self.given
        return (
            self.mode == SIZE and given["flow"] is None and bool(given["pressure_drop"]) and not self._open()
        )

    def _find(self, name: str) -> float:
        drop = self.v["pressure_drop"]
        question = (self._case().but(name, 1.0), drop)
        if self._answer is None or self._answer[0] != question:
            self._answer = (question, question[0].find(name, drop))
        found = self._answer[1]
        if found is None:
            text = Text(
                "no value of “{what}” gives a drop of {drop}; the end losses alone may exceed it. "
                "Change the drop or the other givens.",
                what=Text(self.param[name].label),
                drop=Measure(drop, u.PRESSURE_DROP),
            )
            raise self.fault(text)
        param: Any = self.param[name]
        self.decisions[name] = lambda: (
            record(N_("Pressure drop"), DP, drop),
            record(Text("{what}, found by search", what=Text(param.label)), Var("x", param.quantity), found),
        )
        return found

    def given_flows(self) -> Iterable[tuple[Station, float]]:
        if not self._finds_flow:
            return super().given_flows()
        self.v["flow"] = self.count() * self._find("flow")
        return ((self.at["in"], self.v["flow"]),)

    def size(self) -> None:
        if not (name := self._open()):
            return
        if abs(self.links[0].flow) <= STANDSTILL:
            raise self.fault(Text("nothing flows, so it cannot be sized. Give its bore and length."))
        if self.given["pressure_drop"] is not None:
            self.v[name] = self._find(name)

    def freedom(self, link: Link) -> str | None:
        return FREE if self._open() and self.given["pressure_drop"] is None else None

    def take_up(self, link: Link) -> None:
        if link.loss() <= 0:
            short = Measure(-link.loss(), u.PRESSURE_DROP)
            raise self.fault(
                Text("no pressure is left for it; {short} is lacking. Raise the supply.", short=short)
            )
        self.v["pressure_drop"] = link.loss()
        if name := self._open():
            self.v[name] = self._find(name)

    def frozen(self) -> dict[str, Any]:
        return {**super().frozen(), "pressure_drop": None} if self._open() else {}

    def lacking(self) -> list[str]:
        return [name for name in super().lacking() if name != "diameter" or not self._calibrated]

    def flow_guess(self) -> float | None:
        area = math.pi / 4 * self._bore() ** 2
        return float(self.given["flow"] or 10.0 * self.count() * area * self.at["in"].state.rho)

    # Results

    def obeys_loss(self, link: Link) -> bool:
        """``report`` shows the law itself, after the heat transfer on which it rests."""
        return False

    def report(self) -> None:
        self.out.clear()
        self.stand_ins = frozenset()
        link, out, given = self.links[0], self.out, self.given
        super().report()
        if abs(link.flow) <= STANDSTILL:
            if self.heats:
                self.tell(Text("nothing flows to carry its heat away; the heat flux is left out."))
            return
        case = self._case()
        self._report_calibration(case)
        if self.count() > 1:
            injector.flow_of_one(abs(link.flow), self.count())
        flow = case.isothermal()
        out.update(velocity=flow.velocity, re=flow.re, end_loss=flow.ends)
        out.update(regime=flow.regime, flow_regime=flow.regime)
        # Other flows are tried below; they must not overwrite the coefficients of this one.
        kept, stand_ins = dict(out), self.stand_ins
        found = review(self, case)
        self.out, self.stand_ins = {**kept, **found}, stand_ins
        xi = case.drop() / (flow.rho * flow.velocity**2 / 2)
        self.out.update(xi=xi, discharge_coefficient=capillary.discharge(xi))
        self.out["friction_factor"] = flow.friction * found.get("friction_ratio", 1.0)
        link.across(link.down.pressure, link.loss())
        if link.flow > 0:
            link.b.jet = flow.velocity * flow.rho / link.b.state.rho
        else:
            self.tell(Text("the flow runs backward through it. Raise the supply, or add a check valve."))
        if self.mode == SIZE and given["pressure_drop"] and not (self._open() or self._finds_flow):
            self.tell(
                Text("flow, drop, bore and length are all given; the drop is not used. Set one to auto.")
            )

    def _report_calibration(self, case: Case) -> None:
        if not self._calibrated:
            if self.given["measured_flow"] or self.given["measured_drop"]:
                self.tell(Text("a calibration needs both the measured flow and the drop; it is not used."))
            return
        flow, rho, mu = self._measured_point()
        d, laminar = case.tube.d, capillary.TRANSITION[case.tube.inlet][0]
        if (re := boiling.local_reynolds.plain(flow, d, mu)) > laminar:
            text = Text(
                "the measured point is not laminar: Re = {re}, above {most}. Measure at a lower flow.",
                re=Measure(re, u.NUMBER),
                most=Measure(laminar, u.NUMBER),
            )
            raise self.fault(text)
        self.out["effective_diameter"] = record(N_("Effective bore"), D, d, capillary.PAPER)
        self.v["diameter"] = self.given["diameter"] or d
        if is_recording():
            say(Text("With this bore the laminar rules give the measured drop:"))
            capillary.laminar_drop(case.tube, flow, rho, mu)
            say(Text("At the working flow:"))

    def _shown(self) -> Case:
        """The working case, on a copy of this element, so that other flows leave its results alone."""
        link, twin = self.links[0], type(self)(self.id, self.name, self.given, self.settings)
        case = self._case()
        case = replace(case, tube=case.tube._replace(edge=twin._edge))
        if case.liquid is None and link.down.pressure > link.up.state.ps:
            # Unheated, it needs no thermal properties; where there are some, it gets their plots.
            with suppress(CalculationError):
                link.up.fluid.saturation(link.down.pressure)
                case = replace(case, liquid=warming(link.up.fluid, link.up.state.T))
        return case

    def charts(self, system: Callable[[list[float]], list[float]]) -> list[Chart]:
        if abs(self.links[0].flow) <= STANDSTILL:
            return []
        with recording(False):
            return capillary_displays.charts(self._shown(), self.count())

    def sheets(self) -> list[Sheet]:
        if abs(self.links[0].flow) <= STANDSTILL:
            return []
        with recording(False):
            return capillary_displays.sheets(self._shown(), self.count())
