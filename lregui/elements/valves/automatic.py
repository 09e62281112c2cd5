"""The valves that open and shut by themselves."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

from lregui import units as u
from lregui.elements.contract.base import ACTIVE, OPEN, SHUT, THROTTLE, Condition, Fixed, Output
from lregui.elements.contract.inline import GIVEN_FLOW, STANDSTILL
from lregui.elements.contract.laws import Unknown
from lregui.elements.contract.messages import NOTE
from lregui.elements.contract.params import SIZE, Number, Param
from lregui.elements.contract.record import Record
from lregui.elements.contract.resistance import Resistance
from lregui.elements.contract.space import Space
from lregui.elements.contract.stream import Link, gas_flux
from lregui.elements.contract.time_params import number
from lregui.elements.valves.fittings import RATED, XI_USED, Fitting
from lregui.elements.valves.pressurising import CAPACITY, FAIL_FLOW, NEEDED_CV, Rated, Relieving
from lregui.i18n import N_, Text
from lregui.physics.fittings import area
from lregui.physics.hydraulics import DP, FLOW, P_OUT
from lregui.units import Measure
from lregui.working.formula import Formula, Var

_XI_OPEN = Output("xi", N_("ξ when fully open"))
_SAG = 0.01
"""A regulator has stopped holding once its outlet is this far below the setting."""
_CLOSING, _SEATED = "closing", 0.002
_QUICK = 0.5
"""A check valve may slam if a quarter of its flow has stopped within so many seconds."""
_REVERSE = Output("reverse_velocity", N_("Greatest reverse velocity"), u.VELOCITY)
_STATUS = Output(
    "status", N_("State"), options={OPEN: N_("open"), ACTIVE: N_("regulating"), SHUT: N_("shut")}
)
_with_spring = Formula(
    N_("Loss with the opening difference"),
    Var("Δp_Σ", u.PRESSURE_DROP),
    "dp + spring",
    dp=DP,
    spring=Var("Δp_0", u.PRESSURE_DROP, N_("Opening difference")),
)

_with_lift = Formula(
    N_("Loss while it lifts"),
    Var("Δp_Σ", u.PRESSURE_DROP),
    "max(dp, spring + dp * over / (1 + over))",
    dp=DP,
    spring=Var("Δp_0", u.PRESSURE_DROP, N_("Opening difference")),
    over=Var("a", meaning=N_("Overpressure at full lift")),
)


_SAGGED = Var("Δp_d", u.PRESSURE_DROP)
_droop = Formula(
    N_("Droop at this flow"),
    _SAGGED,
    "dp * m / rated",
    dp=Var("Δp_r", u.PRESSURE_DROP, N_("Droop")),
    m=FLOW,
    rated=Var("ṁ_r", u.MASS_FLOW, N_("Rated flow")),
)
_setting = Formula(N_("Set pressure"), Var("p_set", u.PRESSURE), "p + dp", p=P_OUT, dp=_SAGGED)


class CheckValve(Fitting):
    kind = "check_valve"
    title = N_("Check valve")
    help = N_("Passes flow from its inlet to its outlet only.")
    constants = (1500, 2.5)
    params: ClassVar[tuple[Param, ...]] = (
        Number(
            "cracking_pressure",
            N_("Opening difference"),
            0.0,
            N_("The pressure difference at which it starts to open."),
            u.PRESSURE_DROP,
            least=0,
            most=1e9,
        ),
        *RATED,
        number(
            "closing_time",
            N_("Closing time"),
            None,
            N_(
                "How long its disc takes to seat once the flow has turned. The flow that it then stops slams."
            ),
            u.TIME,
            least=1e-5,
            most=1e3,
            auto=N_("it shuts as the flow turns"),
        ),
    )
    outputs = (*Resistance.outputs, _STATUS)
    series = (Output("opening", N_("Opening"), u.FRACTION),)

    def xi(self, re: float, forward: bool) -> float:
        xi = super().xi(re, forward)
        return xi / max(self.x["opening"], _SEATED / 2) ** 2 if self.status == _CLOSING else xi

    def unknowns(self) -> Sequence[Unknown]:
        slow = self.in_time and self.given.get("closing_time")
        return (Unknown("opening", float(self.status != SHUT), 1.0),) if slow else ()

    def residuals(self) -> Sequence[float]:
        if self.status == _CLOSING:
            return (-1 / self.given["closing_time"],)
        return (float(self.status == OPEN) - self.x["opening"],)

    def storage(self) -> Sequence[float]:
        return (self.x["opening"] * (self.status == _CLOSING),)

    def switch(self, status: str) -> None:
        self.status = status
        if self.x:
            self.x["opening"] = float(status != SHUT)

    def readings(self) -> Mapping[str, float]:
        return dict(self.x)

    def conclude(self, record: Record) -> None:
        link, flow = self.links[0], record["flow"]
        if link.a.state.k or "closing_time" not in self.given:
            return
        if self.x and flow.min() < 0:
            speed = -flow.min() / (link.a.state.rho * self.count() * area(self.v["diameter"]))
            record.figure(_REVERSE, speed)
        elif not self.x and (shut := (flow <= 0) & (flow.cumsum() > 0)).any():
            first = int(shut.argmax())
            if (
                flow[:first][record.time[:first] > record.time[first] - _QUICK].max(initial=0.0)
                > flow.max() / 4
            ):
                text = Text(
                    "it is taken to shut just as the flow turns. A real disc is late, and slams on the "
                    "reverse flow. Give its closing time to see that surge."
                )
                record.say(first, text, NOTE, "assumption")

    def loss(self, link: Link, p_down: float) -> float:
        spring = self.v["cracking_pressure"]
        if not spring or self.status == _CLOSING:
            return super().loss(link, p_down)
        return _with_spring(super().loss(link, p_down), spring if link.flow >= 0 else -spring)

    def size(self) -> None:
        if self.links[0].flow < -STANDSTILL:
            raise self.fault(Text("the given flows run against it. Turn it round."))

    def freedom(self, link: Link) -> str | None:
        return THROTTLE if abs(link.flow) <= STANDSTILL else None

    def next_status(self, pressure_band: float, flow_band: float) -> str:
        link = self.links[0]
        if self.status == SHUT:
            return OPEN if link.drive() > self.v["cracking_pressure"] + pressure_band else SHUT
        if self.status == _CLOSING:
            return SHUT if self.x["opening"] < _SEATED else OPEN if link.flow > flow_band else _CLOSING
        return OPEN if link.flow >= -flow_band else _CLOSING if self.x else SHUT

    def report(self) -> None:
        super().report()
        link = self.links[0]
        self.out["status"] = OPEN if link.flow > STANDSTILL else SHUT
        spring = self.v["cracking_pressure"]
        if self.mode == SIZE and link.flow <= STANDSTILL and link.drive() > spring + 1e-6 * link.a.pressure:
            drive = Measure(link.drive(), u.PRESSURE_DROP)
            self.tell(
                Text(
                    "no flow is given for it, but the difference across it, {drive}, would open it.",
                    drive=drive,
                )
            )


class ReliefValve(CheckValve, Relieving):
    kind = "relief_valve"
    title = N_("Relief valve")
    help = N_("Stays shut until the difference across it exceeds its setting.")
    constants = (1500, 4.0)
    params = (
        replace(CheckValve.params[0], default=1e6, auto=N_("15 % above the working one"), hardware=True),
        Number(
            "overpressure",
            N_("Overpressure at full lift"),
            None,
            N_("It is fully open once the difference is this share above its setting."),
            u.FRACTION,
            least=0.01,
            most=10,
            auto=N_("its loss adds to its setting"),
            new=0.1,
            advanced=True,
        ),
        *(replace(p, default=0.0) if p is GIVEN_FLOW else p for p in RATED),
    )

    outputs = (
        *CheckValve.outputs,
        Output("cracking_pressure", N_("Opening difference"), u.PRESSURE_DROP),
        Output("cv", N_("Flow coefficient Cv"), u.CV),
        FAIL_FLOW,
        CAPACITY,
    )

    def first_status(self) -> str:
        return SHUT

    def loss(self, link: Link, p_down: float) -> float:
        over, spring = self.given["overpressure"], self.v["cracking_pressure"]
        if not (over and spring) or link.flow < 0:
            return super().loss(link, p_down)
        return _with_lift(Fitting.loss(self, link, p_down), spring, over)

    def report(self) -> None:
        self.choose_setting()
        super().report()
        self.report_relief()
        if self.out["status"] == OPEN:
            self.tell(
                Text("it is open and passes {flow}.", flow=Measure(self.out["flow"], u.MASS_FLOW)), NOTE
            )


class PressureRegulator(Rated):
    kind = "pressure_regulator"
    title = N_("Pressure regulator")
    help = N_(
        "Holds the total pressure behind it. It opens fully when the supply is too low, and passes "
        "nothing back."
    )
    constants = (1500, 4.0)
    params = (
        Number(
            "set_pressure",
            N_("Set pressure"),
            None,
            N_("The total pressure that it holds at its outlet."),
            u.PRESSURE,
            above=0,
            most=1e9,
            auto=N_("what the line needs"),
            hardware=True,
        ),
        Number(
            "droop",
            N_("Droop"),
            0.0,
            N_("How far the outlet falls below the setting at the rated flow. It goes as the flow."),
            u.PRESSURE_DROP,
            least=0,
            most=1e9,
            advanced=True,
        ),
        Number(
            "rated_flow",
            N_("Rated flow"),
            None,
            N_("The flow, through all in parallel, at which the droop is stated."),
            u.MASS_FLOW,
            above=0,
            most=1e6,
            auto=N_("the flow that it is sized for"),
            hardware=True,
            when=lambda given: given["droop"] > 0,
        ),
        *RATED,
    )
    outputs = (
        *(_XI_OPEN if output.name == "xi" else output for output in Resistance.outputs),
        XI_USED,
        _STATUS,
        Output("set_pressure", N_("Set pressure"), u.PRESSURE, on_schematic=True),
        Output("cv", N_("Flow coefficient Cv"), u.CV),
        NEEDED_CV,
        FAIL_FLOW,
    )

    def conditions(self) -> Iterable[Condition]:
        if self.mode == SIZE and self.given["set_pressure"] is not None:
            yield Fixed(self.at["out"], self.given["set_pressure"] - self.sag())

    def sag(self) -> float:
        """How far below its setting it holds the outlet at the present flow."""
        droop, rated = self.given["droop"], self.v["rated_flow"]
        return _droop(droop, self.links[0].flow, rated) if droop and rated else 0.0

    def size(self) -> None:
        CheckValve.size(self)  # type: ignore[arg-type]
        if self.given["droop"] and self.given["rated_flow"] is None and self.links[0].flow > STANDSTILL:
            self.v["rated_flow"] = self.links[0].flow
        if self.given["set_pressure"] and self.sag() >= self.given["set_pressure"]:
            raise self.fault(Text("at this flow its droop takes the whole set pressure. Lower the droop."))

    series = (Output("opening", N_("Opening"), u.FRACTION),)

    @cached_property
    def setting(self) -> float | None:
        """Left on auto in built hardware, it is the highest start pressure of the vessels behind it."""
        if self.given["set_pressure"] is not None or self.mode == SIZE or not self.links:
            return self.given["set_pressure"]  # type: ignore[no-any-return]
        found, stations = [], [self.links[0].b]
        for station in stations:
            for element in (station.a, station.b):
                if isinstance(element, Space) and (start := element.start()[0]):
                    found.append(start)
                elif element is not None and element is not self and (element.hub or element.links):
                    onward = element.stations if element.hub or element.links[0].a is station else ()
                    stations += [other for other in onward if other not in stations]
        return max(found, default=None)

    def lacking(self) -> list[str]:
        needless = {"set_pressure": self.setting is not None, "rated_flow": not self.given["droop"]}
        return [name for name in super().lacking() if not needless.get(name)]

    def freedom(self, link: Link) -> str | None:
        return THROTTLE

    def take_up(self, link: Link) -> None:
        self.status = ACTIVE

    def _wanted(self) -> float:
        return (self.setting or 0.0) - self.sag()

    def residual(self, link: Link) -> float:
        if self.status != ACTIVE:
            return super().residual(link)
        return self._wanted() - link.b.pressure

    def next_status(self, pressure_band: float, flow_band: float) -> str:
        link, wanted = self.links[0], self._wanted()
        if self.status == SHUT:
            if link.b.pressure > wanted - pressure_band or link.drive() < pressure_band:
                return SHUT
            return ACTIVE if link.a.pressure > wanted else OPEN
        if link.flow < -flow_band:
            return SHUT
        if self.status == ACTIVE:
            return OPEN if super().residual(link) < -pressure_band else ACTIVE
        return ACTIVE if link.b.pressure > wanted * (1 - 1e-12) else OPEN

    def tell_choked(self) -> None:
        if self.status == OPEN:
            super().tell_choked()

    def report(self) -> None:
        super().report()
        self.out["status"] = self.status
        if self.status == ACTIVE and "xi_used" in self.out:
            self.report_throttling()
        wanted, held = self.setting, self.at["out"].pressure
        sag = self.sag() if self.status == ACTIVE else 0.0
        self.v["set_pressure"] = wanted or (_setting(held, sag) if sag else held)
        if wanted and not self.in_time and self.status == OPEN and held < wanted * (1 - 1e-6):
            text = Text(
                "it is fully open and gives {held}, short of its setting, {wanted}.",
                held=Measure(held, u.PRESSURE),
                wanted=Measure(wanted, u.PRESSURE),
            )
            self.tell(text)

    def readings(self) -> Mapping[str, float]:
        """The opening is the share of its full area that passes the flow."""
        link = self.links[0]
        if self.status != ACTIVE or link.flow <= STANDSTILL:
            return {"opening": float(self.status == OPEN and link.flow > STANDSTILL)}
        loss, state = self.loss(link, link.b.pressure), link.a.state
        if not state.k:
            return {"opening": math.sqrt(min(loss / max(link.loss(), 1e-9), 1.0))}
        gap = self.count() * area(self.v["diameter"]) / math.sqrt(max(self.out["xi_used"], 1.0))
        return {"opening": min(link.flow / max(gap * gas_flux(link.a, state, link.b.pressure), 1e-30), 1.0)}

    def conclude(self, record: Record) -> None:
        """It has failed if it held and then sagged, or never came up to its setting."""
        wanted = self.setting or 0.0
        holding = (record["p_out"] >= wanted * (1 - _SAG)) | (
            (record["opening"] > 0) & (record["opening"] < 1)
        )
        holding[0] &= len(holding) == 1  # Vessels that start unlike may level out at once.
        since = int(holding.argmax()) if holding.any() else len(holding) - 1
        if not holding[since:].all():
            first = since + int(holding[since:].argmin())
            text = Text(
                "it is fully open and no longer holds its setting, {wanted}; before it there is {supply}.",
                wanted=Measure(wanted, u.PRESSURE),
                supply=Measure(record["p_in"][first], u.PRESSURE),
            )
            record.say(first, text, code="spent")
