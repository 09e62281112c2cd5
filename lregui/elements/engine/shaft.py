"""A shaft with one speed, and the electric motor that may turn it."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from lregui import units as u
from lregui.elements.contract import time_params
from lregui.elements.contract.base import Element, Output, Port
from lregui.elements.contract.laws import Unknown
from lregui.elements.contract.params import FLOW, SIMULATE, SIZE, Number
from lregui.elements.engine.pump import Pump
from lregui.elements.engine.pump_outline import SHAFT_SPEED_OUT
from lregui.elements.engine.pump_params import RELATIVE_SPEED
from lregui.i18n import N_, Text
from lregui.physics.engine import turbine, turbopump
from lregui.units import Measure
from lregui.working.formula import Var, is_recording, record, recording

_UNLOADED_SPEED = 3000.0
_BREAKAWAY, _CREEP = 0.02, 0.05
"""Below this share of the design speed, bearings and seals brake the rotor, so that it comes to rest."""
_RESPONSE = 0.05
"""Seconds in which a motor's controller closes a gap in speed."""
_SPIN_UP = 0.3
"""Seconds in which the design torque would bring a rotor of unknown inertia to its speed."""

SHAFT = Port("shaft", "out", many=True, optional=True, medium="shaft")
DESIGN_SPEED = Number(
    "design_speed",
    N_("Design speed"),
    None,
    N_("Of its own shaft. A pump may be geared to it."),
    u.SHAFT_SPEED,
    least=1,
    most=1e5,
    auto=N_("nine tenths of what cavitation allows"),
    hardware=True,
)
EXTRA_POWER = Number(
    "extra_power",
    N_("Other loads"),
    0.0,
    N_("Bearings, gears and auxiliaries, at the design speed. Their power goes as its cube."),
    u.POWER,
    least=0,
    most=1e9,
    advanced=True,
)
INERTIA = Number(
    "inertia",
    N_("Moment of inertia"),
    None,
    N_("Of all that it turns, referred to its own shaft."),
    u.INERTIA,
    above=0,
    most=1e5,
    auto=N_("what the design torque would spin up in 0.3 s"),
    modes=(SIMULATE,),
)
SPEED_OUT = replace(SHAFT_SPEED_OUT, on_schematic=True, headline=True)
TORQUE_OUT = Output("torque", N_("Torque"), u.TORQUE)


class Driver(Element):
    """What turns pumps. Its unknown is the speed of them all, as a share of the design speed."""

    family = "engine"

    @cached_property
    def pumps(self) -> list[Pump]:
        return [element for element in self.drawn if isinstance(element, Pump)]

    def take_pumps(self) -> None:
        if any(isinstance(other, Driver) for other in self.drawn):
            self.tell(
                Text("its shaft is joined to another drive, which is only drawn: each turns its own pumps.")
            )
        self.pumps = [pump for pump in self.pumps if pump.stations]
        self.joins, self.foremost = True, 1
        for pump in self.pumps:
            pump.driver, pump.heats = self, True

    @property
    def speed(self) -> float:
        return self.x.get("speed", 1.0)

    def design_speed(self) -> float:
        if given := self.given["design_speed"]:
            return float(given)
        with recording(False):
            speeds = [pump.own_design_speed() / pump.given["gear_ratio"] for pump in self.pumps]
        return min(speeds, default=_UNLOADED_SPEED)

    def needed(self) -> float:
        """The power that the shaft takes at the design point that is being sized."""
        powers = []
        for pump in self.pumps:
            with recording(False):
                powers.append(pump.power())
            record(Text("Shaft power of {name}", name=pump.label), Var("N", u.POWER), powers[-1])
        return turbopump.shaft_power(sum(powers), self.given["extra_power"])

    @cached_property
    def _rated_power(self) -> float:
        return float(sum(pump.rated_power() for pump in self.pumps) + self.given["extra_power"]) or 1.0

    def load(self) -> float:
        """The torque that the shaft takes, times the design speed."""
        s = self.speed
        rubbing = _BREAKAWAY * self._rated_power * s * math.exp(-((s / _CREEP) ** 2)) / _CREEP
        return float(
            sum(pump.load() for pump in self.pumps) + self.given["extra_power"] * s * abs(s) + rubbing
        )

    @cached_property
    def _energy(self) -> float:
        """Jω² at the design speed."""
        if self.in_time and self.given["inertia"] is None:
            self.stand_ins |= {"inertia"}
        inertia = self.given["inertia"]
        return float(inertia * self.design_speed() ** 2 if inertia else _SPIN_UP * self._rated_power)

    def unknowns(self) -> Sequence[Unknown]:
        vars(self).pop("_energy", None)
        return (Unknown("speed", 1.0, 0.2),)

    def storage(self) -> Sequence[float]:
        return (self.speed,)

    def report_shaft(self, power: float) -> None:
        self.v["design_speed"] = design = self.design_speed()
        self.out["shaft_speed"] = speed = record(N_("Shaft speed"), turbine.OMEGA, design * self.speed + 0.0)
        self.out["power"] = power
        if self.speed > 1e-6:
            self.out["torque"] = turbopump.torque(power, speed)


class Motor(Driver):
    kind = "motor"
    title = N_("Electric motor")
    help = N_("Turns the pumps on its shaft at a set speed, as far as its torque allows.")
    ports = (replace(SHAFT, optional=False),)
    params = (
        DESIGN_SPEED,
        replace(RELATIVE_SPEED, help=N_("The speed that its controller holds, over the design speed.")),
        Number(
            "efficiency",
            N_("Efficiency"),
            0.9,
            N_("Of the motor and its inverter together."),
            u.FRACTION,
            above=0,
            most=1,
        ),
        Number(
            "rated_power",
            N_("Rated power"),
            None,
            N_("On its shaft at the design speed. It sets the greatest torque."),
            u.POWER,
            above=0,
            most=1e9,
            auto=N_("as much as is needed"),
        ),
        EXTRA_POWER,
        INERTIA,
        *time_params.PUMP,
    )
    outputs = (
        Output("power", N_("Shaft power"), u.POWER),
        Output("electric_power", N_("Electric power"), u.POWER, on_schematic=True, headline=True),
        SPEED_OUT,
        TORQUE_OUT,
    )
    series = (SPEED_OUT, Output("electric_power", N_("Electric power"), u.POWER))

    def meet(self, everyone: Collection[Element]) -> None:
        self.take_pumps()

    def unknowns(self) -> Sequence[Unknown]:
        return [each._replace(start=self.given["speed"]) for each in super().unknowns()]

    def _surplus(self) -> float:
        """Its torque beyond the load's, times the design speed."""
        wanted = self._energy * (self.given["speed"] - self.speed) / _RESPONSE
        return float(min(wanted, (self.given["rated_power"] or math.inf) - self.load()))

    def residuals(self) -> Sequence[float]:
        return (self._surplus() / self._energy,)

    def _power(self) -> float:
        with recording(False):
            return max(self.load() + self._surplus() * self.in_time, 0.0) * self.speed

    def report(self) -> None:
        rated = self.given["rated_power"]
        power = (
            self.needed()
            if self.mode == SIZE
            else record(N_("Shaft power"), Var("N", u.POWER), self._power())
        )
        self.report_shaft(power)
        self.out["electric_power"] = turbopump.electric_power(power, self.given["efficiency"])
        if self.mode == SIZE and rated and power > rated * (1 + 1e-9):
            text = Text(
                "the pumps need {needed}, which is {short} more than its rated power. Raise that, or lower "
                "the chamber pressure or the thrust.",
                needed=Measure(power, u.POWER),
                short=Measure(power - rated, u.POWER),
            )
            raise self.fault(text)
        if self.mode == FLOW and self.speed < self.given["speed"] * (1 - 1e-6):
            text = Text(
                "its torque holds only {share} % of the design speed. Raise its rated power.",
                share=Measure(100 * self.speed, u.NUMBER, 3),
            )
            self.tell(text)

    def readings(self) -> Mapping[str, float]:
        speed = self.speed * self.design_speed()
        return {"shaft_speed": speed, "electric_power": self._power() / self.given["efficiency"]}


def drawn_power(driver: Driver) -> dict[str, Any]:
    """What a drive that is only drawn shows: the power of its pumps."""
    if not driver.pumps or any("power" not in pump.out for pump in driver.pumps):
        return {}
    for pump in driver.pumps if is_recording() else ():
        record(Text("Shaft power of {name}", name=pump.label), Var("N", u.POWER), pump.out["power"])
    return {"power": sum(pump.out["power"] for pump in driver.pumps)}
