"""The pump: sized for a flow, or running on its characteristic."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from lregui import units as u
from lregui.elements.contract.base import FREE, Condition, Floor, Output, Port
from lregui.elements.contract.displays import Axis, Chart, Series
from lregui.elements.contract.inline import PORTS, STANDSTILL, Inline
from lregui.elements.contract.messages import NOTE
from lregui.elements.contract.params import SIZE
from lregui.elements.contract.record import Record
from lregui.elements.contract.stream import Link, Station
from lregui.elements.engine import pump_doubts as doubts
from lregui.elements.engine import pump_outline as outline
from lregui.elements.engine.pump_params import OUTPUTS, PARAMS, VOLUME_FLOW
from lregui.i18n import N_, Text
from lregui.physics import pump
from lregui.physics.engine import turbopump
from lregui.physics.hydraulics import RHO
from lregui.substances.base import State, state_at
from lregui.units import Measure
from lregui.working.formula import Curve, Var, record
from lregui.working.ranges import Range

_LEAST_SPEED = 1e-3
_USEFUL = (0.05, 1.95)
"""The flows, as shares of the design flow, between which the typical efficiency is followed."""
_NOTABLE_DEVIATION = 0.02
_NEAR_DESIGN = (0.7, 1.2)
"""The flows, as such shares, within which real pumps keep near the typical curves."""
_SMALL_MARGIN = 0.1e6
_WORST = (
    Output("worst_margin", N_("Least margin over vapour pressure"), u.PRESSURE_DROP),
    Output("worst_time", N_("At time"), u.TIME),
    Output("worst_inlet_pressure", N_("Pressure at the inlet"), u.PRESSURE),
    Output("needed_margin", N_("Cavitation margin"), u.PRESSURE_DROP),
)


class Pump(Inline):
    kind = "pump"
    title = N_("Pump")
    family = "engine"
    help = N_("Raises the total head. Flow mode follows its table, or a typical curve through flow and head.")
    ports = (*PORTS, Port("shaft", "in", optional=True, medium="shaft"))
    suction = True
    params = PARAMS
    outputs = OUTPUTS
    series = (Output("margin", N_("Available margin"), u.PRESSURE_DROP, on_schematic=True, headline=True),)
    _mean_density: float | None = None
    """With real properties: the pressure rise over the isentropic enthalpy rise."""

    driver: Any = None
    """The turbine or motor whose speed it has."""
    leader: Any = None
    """On a shaft that nothing drives: the pump whose given speed they all have."""

    def margin(self) -> float:
        return float(self.given["cavitation_margin"])

    def _density(self) -> float:
        return self._mean_density or self.at["in"].state.rho

    def _speed(self) -> float:
        if self.mode == SIZE:
            return 1.0
        return float(self.driver.speed if self.driver else (self.leader or self).v["speed"])

    def own_design_speed(self) -> float:
        return float(self.given["design_speed"] or outline.usual_speed(self))

    def power(self) -> float:
        """At the pressures that it stands between."""
        churned = max(self.links[0].flow, _USEFUL[0] * self._speed() * self._best_flow())
        return pump.power(max(self._solved_head(), 0.0), churned, self._efficiency_at(churned))

    def _best_flow(self) -> float:
        """The design flow or, with none given, that of the best point of its efficiency curve."""
        if self.given["flow"] or not (rows := self.given["efficiency_curve"]):
            return float(self.given["flow"] or 0.0)
        return float(max(rows, key=lambda row: row[1])[0] * self.at["in"].state.rho * self.count())

    def rated_power(self) -> float:
        if rows := self.given["head_curve"]:
            volume, head = rows[len(rows) // 2]
            return float(head * volume * self.at["in"].state.rho * self.count() / self.given["efficiency"])
        return float(self.given["head"] * self.given["flow"] / self.given["efficiency"])

    def load(self) -> float:
        """Its torque times its design speed, which stays finite at rest."""
        if self.given["head_curve"] or self.given["efficiency_curve"]:
            return self.power() / max(self._speed(), _LEAST_SPEED) if self._speed() > 0 else 0.0
        share, shutoff = (
            self.links[0].flow / self.given["flow"],
            self.given["shutoff_ratio"] or pump.USUAL_SHUTOFF,
        )
        return float(turbopump.pump_torque.plain(self.rated_power(), self._speed(), share, shutoff))

    def _rated_volume(self, flow: float) -> float:
        """The volume flow of one pump at the similar point of the design speed."""
        return flow / self.count() / self.at["in"].state.rho / max(self._speed(), _LEAST_SPEED)

    @cached_property
    def _head_curve(self) -> Curve:
        if len(self.given["head_curve"]) < 2:
            raise self.fault(
                Text("its head curve needs at least two points. For one, give the flow and head.")
            )
        return pump.continued(self.curve("head_curve", pump.RATED_HEAD))

    def head_at(self, flow: float) -> float:
        if self.given["head_curve"]:
            return pump.at_speed(self._head_curve(self._rated_volume(flow)), max(self._speed(), _LEAST_SPEED))
        if self.mode == SIZE:
            return float(self.v["head"])
        self.stand_ins |= {"head_curve"}
        return self._typical_head(self.v["head"], self._speed(), flow / self.v["flow"])

    def _typical_head(self, head: float, speed: float, share: float) -> float:
        if shutoff := self.given["shutoff_ratio"]:
            return pump.shaped_head(head, speed, share, shutoff)
        return pump.typical_head(head, speed, share)

    def _efficiency_at(self, flow: float) -> float:
        if self.given["efficiency_curve"]:
            return max(0.01, self.curve("efficiency_curve", pump.ETA)(self._rated_volume(flow)))
        if self.mode == SIZE or self.given["flow"] is None:
            return float(self.given["efficiency"])
        share = flow / self.given["flow"] / max(self._speed(), _LEAST_SPEED)
        share = min(max(share, _USEFUL[0]), _USEFUL[1])
        if shutoff := self.given["shutoff_ratio"]:
            return pump.shaped_efficiency(self.given["efficiency"], share, shutoff)
        return pump.typical_efficiency(self.given["efficiency"], share)

    def _npsh_required(self, flow: float) -> float:
        return self.coefficient("npsh", pump.NPSH, self._rated_volume(flow), float) * self._speed() ** 2

    def feels_pressure(self, link: Link) -> bool:
        return False

    def loss(self, link: Link, p_down: float) -> float:
        rise = self._density() * self.head_at(link.flow)
        return -rise if link.flow >= 0 else rise

    def leaving(self, entering: State, station: Station, local: bool) -> State:
        link = self.links[0]
        if local and station is link.b and (rise := link.b.pressure - entering.p) > 1.0:
            work = station.fluid.isentropic_rise(entering, link.b.pressure)
            self._mean_density = rise / work
            lift = self.gravity * (link.b.z - link.a.z)
            entering = entering._replace(h=entering.h + (work + lift) / self._efficiency_at(link.flow))
        elif not local and self.driver and station is link.b:  # Its work must reach the flame.
            work = max(self._solved_head(), 0.0)
            entering = entering._replace(h=entering.h + work / self._efficiency_at(link.flow))
        return super().leaving(entering, station, local)

    def conditions(self) -> Iterable[Condition]:
        inlet = self.at["in"]
        if self.mode == SIZE:
            yield Floor(inlet, pump.least_inlet_pressure(inlet.state.ps, self.margin()), static=True)
            if self.given["npsh"] is not None:
                yield Floor(inlet, inlet.state.ps + inlet.state.rho * self._npsh_required(self.links[0].flow))

    def size(self) -> None:
        if self.links[0].flow < -STANDSTILL:
            raise self.fault(Text("the given flows run against it. Turn it round."))

    def freedom(self, link: Link) -> str | None:
        return FREE if self.given["head"] is None and self.given["head_curve"] is None else None

    def _solved_head(self) -> float:
        a, b = self.at["in"], self.at["out"]
        rho, heights = self._density(), (self.gravity, a.z, b.z)
        if a.z == b.z or a.state.rho == b.state.rho == rho:
            return pump.head(a.pressure, b.pressure, rho, *heights)
        return pump.head_compressed(a.pressure, b.pressure, a.state.rho, b.state.rho, rho, *heights)

    def take_up(self, link: Link) -> None:
        self.v["head"] = self._solved_head()

    def lacking(self) -> list[str]:
        return [] if self.given["head_curve"] else super().lacking()

    def frozen(self) -> dict[str, Any]:
        alone = self.v["design_speed"] and not (self.driver or self.given["design_speed"])
        return super().frozen() | ({"design_speed": self.v["design_speed"]} if alone else {})

    def flow_guess(self) -> float:
        rows = self.given["head_curve"]
        rated = rows[-1][0] / 2 * self.at["in"].state.rho * self.count() if rows else self.given["flow"]
        return float(rated * max(self._speed(), 0.1))

    def report(self) -> None:
        link = self.links[0]
        flow, inlet = link.flow, link.a.state
        if self.mode == SIZE:
            self.v["flow"] = flow or None
        if self.mode != SIZE or self.given["head_curve"]:
            self.head_at(flow)
        if self._mean_density:
            record(N_("Mean density along the isentrope"), RHO, self._mean_density)
        head, efficiency = self._solved_head(), self._efficiency_at(flow)
        if self.mode == SIZE and head < 0:
            text = Text(
                "the line needs no pump: it has {excess} to spare. Give the head, and add an "
                "automatic orifice.",
                excess=Measure(link.loss(), u.PRESSURE_DROP),
            )
            raise self.fault(text)
        self.out.update(
            flow=flow + 0.0,
            head=head,
            power=self.power(),
            pressure_rise=pump.pressure_rise(link.a.pressure, link.b.pressure),
            volume_flow=pump.volume_flow(flow, inlet.rho) + 0.0,
            efficiency=efficiency,
        )
        self._check_duty(flow, head)
        still = abs(flow) <= STANDSTILL and self._speed() > 0
        if (flow > STANDSTILL and head >= 0) or (still and not self._best_flow()):
            self._check_curves(flow)
        if still and head > 0 and self.mode != SIZE:
            text = Text("nothing flows through it, so its power is a guess. A real pump would soon overheat.")
            self.tell(text, NOTE)
        if inlet.k:
            self.tell(Text("it holds a gas; its laws are those of a liquid pump."))
            return
        working = flow > STANDSTILL and head > 0
        self._check_suction(link, working)
        if working and (self.given["head_curve"] or self.given["efficiency_curve"]):
            rated = self.flow_guess() if self.given["head_curve"] else self._best_flow() * self._speed()
            doubts.check_viscosity(self, max(flow, rated), self._speed())
        if link.a.fluid.compressible and self.out["pressure_rise"] > 1e3:
            self._compare_work(link)

    def _check_duty(self, flow: float, head: float) -> None:
        rows = self.given["head_curve"]
        if self.driver and self._speed() < 0.3 and flow > -1e-6 * self.flow_guess():
            return  # Its drive tells that it stands, or is still spinning it up.
        if flow < -STANDSTILL:
            self.tell(Text("the flow runs backward through it. Raise its speed, or add a check valve."))
        elif head < 0:
            self.tell(Text("the flow is past the end of its curve, so it only hinders."))
        elif rows and flow > STANDSTILL and self._on_rising_part(flow):
            text = Text(
                "it works on the rising part of its curve, where the flow may surge or jump to another "
                "crossing. Raise the flow past the curve's peak."
            )
            self.tell(text)
        elif rows:
            law = self.param["head_curve"].label
            Range(law, VOLUME_FLOW.label, rows[0][0], rows[-1][0], u.VOLUME_FLOW)(self._rated_volume(flow))

    def _check_curves(self, flow: float) -> None:
        rows = self.given["efficiency_curve"]
        if rows and len(rows) > 1:
            law = self.param["efficiency_curve"].label
            Range(law, VOLUME_FLOW.label, rows[0][0], rows[-1][0], u.VOLUME_FLOW)(self._rated_volume(flow))
        if self.mode == SIZE or (rows and self.given["head_curve"]):
            return
        if self.given["flow"] is None:
            if not rows:
                self.tell(
                    Text("it has no design flow, so its efficiency is held at every flow."),
                    NOTE,
                    "assumption",
                )
            return
        share = flow / self.given["flow"] / max(self._speed(), _LEAST_SPEED)
        if not _NEAR_DESIGN[0] <= share <= _NEAR_DESIGN[1]:
            text = Text(
                "it passes {percent} % of its design flow for this speed. So far from the design point a "
                "typical curve is only a guess; give the pump's own curves.",
                percent=Measure(100 * share, u.NUMBER, 3),
            )
            self.tell(text, NOTE, "assumption")

    def _on_rising_part(self, flow: float) -> bool:
        volume = self._rated_volume(flow)
        return self._head_curve.plain(1.001 * volume) > self._head_curve.plain(volume) * (1 + 1e-12)

    def _check_suction(self, link: Link, working: bool) -> None:
        inlet, out, causes = link.a.state, self.out, []
        out["available_margin"] = margin = pump.margin(link.a.static().p, inlet.ps)
        out["npsh_available"] = available = pump.npsh(link.a.pressure, inlet.ps, inlet.rho)
        slack = 1e-6 * link.a.pressure + 1.0
        starved = margin < -slack
        if margin < self.margin() - slack and not self.in_time:
            causes.append(self._short_of(margin))
        if self.given["npsh"] is not None:
            out["npsh_required"] = required = self._npsh_required(link.flow)
            if available < required - slack / inlet.rho:
                text = Text(
                    "it cavitates: NPSH available, {available}, is below the required {required}.",
                    available=Measure(available, u.HEAD),
                    required=Measure(required, u.HEAD),
                )
                causes.append(text)
                starved = True
        if too_fast := outline.report(self, self._speed()):
            causes.append(too_fast)
        doubts.tell_cavitation(self, causes, working and bool(starved or too_fast))
        if margin < _SMALL_MARGIN and (caveat := link.a.fluid.cavitation_caveat()):
            self.tell(caveat)

    def _short_of(self, margin: float) -> Text:
        return Text(
            "risk of cavitation: its inlet is {short} short of the margin of {needed} over vapour "
            "pressure. Raise the tank pressure or widen the suction line.",
            short=Measure(self.margin() - margin, u.PRESSURE_DROP),
            needed=Measure(self.margin(), u.PRESSURE_DROP),
        )

    def readings(self) -> Mapping[str, float]:
        inlet = self.at["in"]
        return {"margin": inlet.static().p - inlet.state.ps}

    def conclude(self, record: Record) -> None:
        """A want of margin is told once, with its worst moment."""
        i = record["margin"].argmin()
        margin, inlet = record["margin"][i], record["p_in"][i]
        for output, value in zip(_WORST, (margin, record.time[i], inlet, self.margin()), strict=True):
            record.figure(output, value)
        if margin < self.margin() - 1e-5 * inlet - 1.0:
            record.say(i, self._short_of(margin), code="cavitation")

    def _compare_work(self, link: Link) -> None:
        fluid, inlet = link.a.fluid, link.a.state
        work = fluid.isentropic_rise(state_at(fluid, link.a.pressure, inlet.T), link.b.pressure)
        record(N_("Isentropic enthalpy rise"), Var("Δh_s", u.HEAD), work)
        error = pump.constant_density_error(self.out["pressure_rise"], inlet.rho, work)
        self.out["constant_density_error"] = error
        if error <= _NOTABLE_DEVIATION:
            return
        percent = Measure(round(100 * error), u.COUNT)
        if self._mean_density:
            text = Text(
                "constant density would overstate its work by {percent} %. Its head is the isentropic work; "
                "H in the tables takes P/ρ at the local density, so it is not conserved as the liquid is "
                "compressed or expands.",
                percent=percent,
            )
            self.tell(text, NOTE)
        else:
            text = Text(
                "constant density overstates its work by {percent} %, as the liquid is compressed. "
                "Set the liquid properties to real.",
                percent=percent,
            )
            self.tell(text, NOTE)

    def charts(self, system: Callable[[list[float]], list[float]]) -> list[Chart]:
        flow, head = self.out["flow"], self.out["head"]
        most = 1.6 * (flow if self.mode == SIZE else max(flow, self.flow_guess()))
        if most <= 0:
            return []
        flows = [most * i / 16 for i in range(17)]
        if self.mode == SIZE and not self.given["head_curve"]:
            heads = [self._typical_head(head, 1.0, m / flow) for m in flows]
        else:
            heads = [self.head_at(m) for m in flows]
        label = Text("Pump") if self.given["head_curve"] else Text("Pump (typical curve)")
        needed = [-loss / self._density() for loss in system(flows)]
        series = [
            Series(label, flows, heads),
            Series(Text("System"), flows, needed, "dashed"),
            Series(Text("Operating point"), [flow], [head], "marker"),
        ]
        along = Axis(Text("Mass flow"), u.MASS_FLOW)
        charts = [Chart(Text("Pump and system curves"), along, Axis(Text("Head"), u.HEAD), series)]
        if self.mode != SIZE:
            efficiency = [
                Series(label, flows, [self._efficiency_at(m) for m in flows]),
                replace(series[2], y=[self.out["efficiency"]]),
            ]
            charts.append(Chart(Text("Efficiency"), along, Axis(Text("Efficiency"), u.FRACTION), efficiency))
        return charts
