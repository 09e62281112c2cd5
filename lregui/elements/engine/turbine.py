"""The turbine: it closes an engine's balance of power in sizing, and turns its shaft once built."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

from lregui import units as u
from lregui.elements.contract.base import FREE, THROTTLE, Element, Port
from lregui.elements.contract.displays import Axis, Chart, Series
from lregui.elements.contract.inline import STANDSTILL, Inline
from lregui.elements.contract.laws import Unknown
from lregui.elements.contract.messages import NOTE
from lregui.elements.contract.params import SIZE
from lregui.elements.contract.sizing import FlowTie, OpenValue
from lregui.elements.contract.stream import Link, Station, gas_flux
from lregui.elements.engine import turbine_params as declared
from lregui.elements.engine.around import engine_of
from lregui.elements.engine.nozzle import creeping
from lregui.elements.engine.shaft import SHAFT, Driver, drawn_power
from lregui.errors import CalculationError
from lregui.i18n import N_, Text
from lregui.physics.engine import turbine as law
from lregui.substances import State
from lregui.units import Measure
from lregui.working.formula import Var, record, recording

_FASTEST_BLADES, _BURSTING = 450.0, 600.0
_FIRST_RATIO, _HIGHEST_RATIO = 1.3, 60.0
_FIRST_SHARE = 0.03
_HIGHEST_PRESSURE = 150e6
"""The search for a balance goes no further."""
_AGREEMENT = 1e-5


class Turbine(Driver, Inline):
    kind = "turbine"
    title = N_("Turbine")
    help = N_(
        "Turns the pumps on its shaft with hot gas, heated coolant or a cold gas. Behind the gas generator "
        "of a held engine it is only drawn, and shows the power of the pumps."
    )
    ports = (
        Port("in", "in", optional=True, medium="hot_gas"),
        Port("out", "out", optional=True, medium="hot_gas"),
        SHAFT,
    )
    params = declared.PARAMS
    outputs = declared.OUTPUTS
    series = declared.SERIES
    _tried_ratio = _FIRST_RATIO
    _tried_flow = 0.0

    def meet(self, everyone: Collection[Element]) -> None:
        self.v.update(dict.fromkeys(name for name in self.output if name in self.given))
        if self.links:
            self.heats = True
            self.take_pumps()
        elif self.settings.get("engine") == "burning" and self.pumps:
            moved = [pump for pump in self.pumps if pump.given["speed"] != 1 or pump.schedules()]
            for pump in self.pumps:
                pump.leader = (moved or self.pumps)[0]

    # The gas

    def _work(self, entering: State, p: float) -> float:
        """Isentropic, down to ``p``."""
        inlet = self.links[0].a
        if self.links[0].flow <= STANDSTILL or p >= inlet.pressure:
            return 0.0
        if entering.k or entering.x:
            return max(-inlet.fluid.isentropic_rise(entering, max(p, 1e-4 * inlet.pressure)), 0.0)
        return (inlet.pressure - max(p, 0.0)) / entering.rho

    def _flux(self, link: Link) -> float:
        state = link.up.state
        return (
            gas_flux(link.up, state, link.down.pressure)
            if state.k
            else math.sqrt(2 * state.rho * link.loss())
        )

    def feels_pressure(self, link: Link) -> bool:
        return True

    def loss(self, link: Link, p_down: float) -> float:
        if self.mode == SIZE:
            return ((self.given["pressure_ratio"] or self._tried_ratio) - 1) * p_down
        if abs(link.flow) <= STANDSTILL:
            return 0.0
        flux, state = creeping(abs(link.flow) / self.given["nozzle_area"]), link.up.state
        return link.gap(flux, max(p_down, 0.0)).loss if state.k else flux * flux / (2 * state.rho)

    def leaving(self, entering: State, station: Station, local: bool) -> State:
        if station is self.links[0].b:
            taken = self._sized_work(entering) if self.mode == SIZE else self._built(entering)[0] * self.speed
            entering = entering._replace(h=entering.h - taken)
        return super().leaving(entering, station, local)

    # Sizing

    def _choices(self, work: float) -> tuple[float, int, float]:
        """The efficiency, the rows and u/c for a design with that isentropic work."""
        given, c, options = self.given, max(math.sqrt(2 * work), 1e-3), []
        for rows in (given["rows"],) if given["rows"] else (1, 2):
            if given["mean_diameter"]:
                x = self.design_speed() * given["mean_diameter"] / 2 / c
            else:
                x = given["velocity_ratio"] or min(law.BEST_RATIO[rows], _FASTEST_BLADES / c)
            options.append((max(law.CHARTS[rows].plain(x) * x, 0.01), rows, x))
        efficiency, rows, x = max(options)
        return given["efficiency"] or efficiency, rows, x

    def _offered(self, entering: State) -> float:
        """The work of a kilogram, at the pressure ratio that is being tried."""
        link = self.links[0]
        exit = link.b.pressure
        if self._closes_by_ratio:
            exit = link.a.pressure / self._tried_ratio
        work = self._work(entering, exit)
        return work * self._choices(work)[0]

    def _sized_work(self, entering: State) -> float:
        offered, flow = self._offered(entering), self.links[0].flow
        if self._loaded and not (self.leads_flow or self._closes_by_ratio) and flow > 0:
            return min(offered, self.needed() / flow)
        return offered

    @property
    def _loaded(self) -> bool:
        return bool(self.pumps or self.given["extra_power"])

    @property
    def _closes_by_ratio(self) -> bool:
        return self._loaded and not self.leads_flow and not self.given["pressure_ratio"]

    def flow_ties(self) -> Iterable[FlowTie]:
        if self._loaded:
            if not self._tried_flow:
                self._tried_flow = _FIRST_SHARE * max(e.design_guess() for e in engine_of(self)) or 1.0
            order = 2 if self.given["pressure_ratio"] else 3
            yield FlowTie([(self, self.links[0].a, 1.0)], self._tried_flow, order)

    def size(self) -> None:
        if self.links[0].flow <= STANDSTILL:
            raise self.fault(Text("the given flows send nothing through it from its inlet. Check them."))
        if self.pumps and not (self.given["extra_power"] or any(pump.links[0].flow for pump in self.pumps)):
            raise self.fault(Text("nothing flows through its pumps, so it has no load. Give them a flow."))

    def freedom(self, link: Link) -> str | None:
        return None if self.given["pressure_ratio"] else THROTTLE if self._closes_by_ratio else FREE

    def take_up(self, link: Link) -> None:
        if link.loss() <= 0:
            text = Text(
                "no pressure is left for it; {short} is lacking. Raise the pressure before it.",
                short=Measure(-link.loss(), u.PRESSURE_DROP),
            )
            raise self.fault(text)

    def open_value(self) -> OpenValue | None:
        if not (self.leads_flow or self._closes_by_ratio):
            return None
        want = 1 / min(max(1 + self.miss(), 1e-3), 1e3)
        if self.leads_flow:
            flow = self.links[0].flow * want
            return OpenValue(flow, 1e-3 * flow, 10 * flow)
        most = min(_HIGHEST_RATIO, max(_HIGHEST_PRESSURE / self.links[0].b.pressure, 2.0))
        ratio = self._tried_ratio ** min(want, 2.0)
        return OpenValue(min(max(ratio, 1.0001), math.sqrt(most)), 1 + 1e-6, most)

    def try_value(self, value: float) -> None:
        if self.leads_flow:
            self._tried_flow = value
        else:
            self._tried_ratio = value

    def miss(self) -> float:
        link = self.links[0]
        return link.flow * self._offered(link.a.state) / max(self.needed(), 1e-9) - 1

    def unclosed(self) -> CalculationError:
        link, needed = self.links[0], self.needed()
        gives = needed * (1 + self.miss())
        if self._closes_by_ratio:
            limit = Text(
                "That is at its best pressure ratio, {ratio}: with a higher one the pumps' need grows faster "
                "than its power.",
                ratio=Measure(self._tried_ratio, u.NUMBER, 3),
            )
        elif not self.leads_flow:
            limit = Text("Its flow and its pressure ratio are both given: set one of them to auto.")
        elif link.flow < 0.999 * self._tried_flow:
            limit = Text(
                "It already takes the whole flow, with none left for the bypass: raise its pressure ratio."
            )
        else:
            limit = Text(
                "More gas does not help, since the pumps must deliver that too: raise its pressure ratio."
            )
        text = Text(
            "the cycle does not close. It gives {gives} and the shaft needs {needed}, so it is {share} % "
            "short. {limit} Lower the chamber pressure or the losses, or raise the efficiencies or the "
            "temperature before it, {T}.",
            gives=Measure(gives, u.POWER),
            needed=Measure(needed, u.POWER),
            share=Measure(100 * (1 - gives / needed), u.NUMBER, 3),
            limit=limit,
            T=Measure(link.a.state.T, u.TEMPERATURE),
        )
        return self.fault(text, "unclosed")

    def frozen(self) -> dict[str, Any]:
        if not self.links:
            return {}
        chosen = {name: self.out[name] for name in ("efficiency", "velocity_ratio")}
        idle = {} if self._loaded else {"extra_power": self.out["power"]}
        return {**super().frozen(), **chosen, **idle, "rows": self.v["rows"]}

    # Built

    def lacking(self) -> list[str]:
        return [name for name in self.hardware if self.given[name] is None]

    def _factor(self, x: float) -> float:
        given, rows = self.given, self.given["rows"] or 1
        design = given["velocity_ratio"] or law.BEST_RATIO[rows], given["efficiency"]
        return law.torque_factor(rows, min(x, 2.0), design if given["efficiency"] else None)

    def _built(self, entering: State) -> tuple[float, float]:
        """The torque of a unit of flow times the design speed, and the isentropic work."""
        work = self._work(entering, self.links[0].b.pressure)
        c, rated = math.sqrt(2 * work), self.given["design_speed"] * self.given["mean_diameter"] / 2
        return (c * rated * self._factor(max(self.speed, 0.0) * rated / c) / 2 if c else 0.0), work

    def _drive(self) -> float:
        link = self.links[0]
        return link.flow * self._built(link.a.state)[0]

    def unknowns(self) -> Sequence[Unknown]:
        return [each._replace(branches=True) for each in super().unknowns()] if self.links else ()

    def residuals(self) -> Sequence[float]:
        return ((self._drive() - self.load()) / self._energy,)

    # Results

    def report(self) -> None:
        link, out = self.links[0], self.out
        out.clear()
        with recording(False):
            Inline.report(self)
        state = link.a.state
        out.update(inlet_temperature=state.T, outlet_temperature=link.b.state.T)
        out["pressure_ratio"] = law.pressure_ratio(link.a.pressure, link.b.pressure)
        work = record(
            N_("Isentropic work"), law.WORK, self._work(state, link.b.pressure), link.a.fluid.source
        )
        if work > 0:
            out["work"] = work
            power = self._report_design(work) if self.mode == SIZE else self._report_built(work)
        else:
            power = 0.0
        self.report_shaft(power)
        if self.in_time:
            return
        if work and not state.k:
            self.tell(Text("what enters it is as dense as a liquid, and is calculated as one."))
        if work and out["blade_speed"] > _BURSTING:
            text = Text(
                "its blades run at {speed}, more than a disc stands. Lower u/c or the speed.",
                speed=Measure(out["blade_speed"], u.VELOCITY),
            )
            self.tell(text)
        if self.mode != SIZE and self.pumps and self.speed < 0.1:
            text = Text(
                "the engine does not keep itself running: the shaft is down to {share} % of its design "
                "speed. Give the turbine more gas, or hotter.",
                share=Measure(abs(round(100 * self.speed, 1)), u.NUMBER, 2),
            )
            self.tell(text, code="stopped")

    def _report_design(self, work: float) -> float:
        link, out, given = self.links[0], self.out, self.given
        efficiency, self.v["rows"], x = self._choices(work)
        c = law.spouting_velocity(work)
        record(N_("Blade speed over spouting velocity"), law.RATIO, x)
        if not given["efficiency"]:
            self.stand_ins |= {"efficiency"}
            law.efficiency(law.torque_factor(self.v["rows"], x), x)
        needed = self.needed() if self._loaded else link.flow * work * efficiency
        share = link.flow * work * efficiency / max(needed, 1e-9)
        if share < 1 - _AGREEMENT:
            raise self.unclosed()
        if share > 1 + _AGREEMENT:
            text = Text(
                "it could give {share} % more than the shaft needs, since its flow and the pressures around "
                "it are set by others. It is calculated with an efficiency of only {efficiency}. Throttle "
                "its line, or leave its flow or its pressure ratio free.",
                share=Measure(100 * (share - 1), u.NUMBER, 3),
                efficiency=Measure(efficiency / share, u.FRACTION, 3),
            )
            self.tell(text, code="spare")
            efficiency = record(N_("Efficiency"), law.ETA, efficiency / share)
        elif self.leads_flow:
            law.flow_for_power(needed, work, efficiency)
        speed = record(N_("Shaft speed"), law.OMEGA, self.design_speed())
        self.v["mean_diameter"] = d = given["mean_diameter"] or law.diameter(x, c, speed)
        flux = record(N_("Isentropic mass flux"), Var("G", u.MASS_FLUX), self._flux(link))
        self.v["nozzle_area"] = law.nozzle_area(link.flow, flux)
        out.update(efficiency=efficiency, velocity_ratio=x, blade_speed=law.blade_speed(speed, d))
        return law.power(link.flow, work, efficiency)

    def _report_built(self, work: float) -> float:
        link, out, given = self.links[0], self.out, self.given
        self.v.update(mean_diameter=given["mean_diameter"], nozzle_area=given["nozzle_area"])
        out["blade_speed"] = law.blade_speed(
            max(self.speed, 0.0) * given["design_speed"], given["mean_diameter"]
        )
        out["velocity_ratio"] = x = law.velocity_ratio(out["blade_speed"], law.spouting_velocity(work))
        out["efficiency"] = law.efficiency(self._factor(x), x)
        return law.power(link.flow, work, out["efficiency"])

    def summarise(self) -> None:
        if self.links:
            return
        self.out.update(drawn_power(self))
        burns = self.settings.get("engine") == "burning"
        if burns and self.pumps:
            text = Text(
                "it is only drawn, so nothing balances the pumps' power. Lead a gas generator's gas through "
                "it to the chamber or an exhaust nozzle, size the engine with the pumps' heads on auto, and "
                "freeze it."
            )
            self.tell(text, code="drawn")
        if not burns and any(self.given[name] != default for name, default in self.defaults.items()):
            text = Text(
                "it is only drawn, so its values are not read. Set the engine to “burning” in the settings."
            )
            self.tell(text, NOTE, "unread")
        speeds = {pump.given["speed"] for pump in self.pumps}
        if self.mode != SIZE and len(speeds) > 1:
            what = Text("All turn at that of {name}.", name=self.pumps[0].leader.label) if burns else ""
            text = Text(
                "the pumps on its shaft are given different speeds, but a shaft has one speed. {what}",
                what=what or Text("Give them the same, or set the engine to “burning” in the settings."),
            )
            self.tell(text, code="shaft")

    def readings(self) -> Mapping[str, float]:
        if not self.links:
            return {}
        link = self.links[0]
        return {
            "shaft_speed": self.speed * self.given["design_speed"],
            "inlet_temperature": link.a.state.T,
            "power": self._drive() * self.speed,
            "pressure_ratio": link.a.pressure / max(link.b.pressure, 1.0),
        }

    def charts(self, system: Callable[[list[float]], list[float]]) -> list[Chart]:
        if "velocity_ratio" not in self.out:
            return []
        x, efficiency = self.out["velocity_ratio"], self.out["efficiency"]
        ratios = [max(1.5 * x, 0.4) * i / 30 for i in range(31)]
        if self.mode == SIZE:
            factors = [law.torque_factor(self.v["rows"], each, (x, efficiency)) for each in ratios]
        else:
            factors = [self._factor(each) for each in ratios]
        series = [
            Series(
                Text("Typical curve"), ratios, [f * each for f, each in zip(factors, ratios, strict=True)]
            ),
            Series(Text("Operating point"), [x], [efficiency], "marker"),
        ]
        return [Chart(Text("Efficiency"), Axis("u/c"), Axis(Text("Efficiency"), u.FRACTION), series)]
