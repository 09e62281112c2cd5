"""Pneumatic valves: the regulator with moving parts and the piloted valve."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from lregui import units as u
from lregui.elements.contract.base import Element, Output, Port, Supply
from lregui.elements.contract.inline import LINE_OUTPUTS, PORTS
from lregui.elements.contract.laws import Unknown
from lregui.elements.contract.messages import NOTE, WARNING
from lregui.elements.contract.moving import AT_REST, FALLING, RISING, Motion, Moving
from lregui.elements.contract.params import FLOW
from lregui.elements.contract.record import Record
from lregui.elements.contract.space import AMBIENT, Within
from lregui.elements.contract.stream import Link, Station, gas_flux
from lregui.elements.pneumatics.poppet_params import MECHANISM, SQUARE_EDGE, number
from lregui.i18n import N_, Text
from lregui.physics import gas, poppet
from lregui.physics.fittings import area
from lregui.substances import State
from lregui.working.formula import is_recording, record, recording

_LIFT = Output("lift", N_("Position of the moving part"), u.BORE)


_CREEP = 1e-4
"""Below this share of the pressure, flow is made linear in the difference: a root has no finite slope."""
_CREEPING = 2 * math.sqrt(_CREEP)
"""The flow there, over about the choked one."""


def seat_flux(station: Station, state: State, before: float, behind: float) -> float:
    """Through a seat or a vent, by the formula to which the project's discharge coefficients belong."""
    if before <= 0.0:
        return 0.0
    drop = 1.0 - behind / before
    eased = math.sqrt(drop / math.hypot(drop, _CREEP))
    return gas_flux(station, state, state.p * (1.0 - drop)) * eased * before / state.p


_NOTABLE, _DROOP = 1e-3, 0.02
"""The shares of the pressure from which a difference, and a neglected flow force, are worth a word."""
_SWING, _SWINGS = 0.02, 12
"""It oscillates after so many swings over this share of its travel, if the last are half the first."""


def _sustained(lift: Any, time: Any, least: float) -> int | None:
    """The sample at which a train of swings begins that does not die away."""
    moves = np.flatnonzero(np.diff(lift))
    turns = moves[1:][np.diff(np.sign(np.diff(lift)[moves])) != 0]
    sizes, spans = np.abs(np.diff(lift[turns])), np.diff(time[turns])
    for i in range(len(sizes) - _SWINGS):
        train, beat = sizes[i : i + _SWINGS], spans[i : i + _SWINGS]
        if train.min() > least and train[-2:].sum() > train[:2].sum() / 2 and beat.max() < 20 * beat.min():
            return int(turns[i])
    return None


class _Swept(Within):
    """A cavity whose wall is the piston."""

    minor = True
    owner: Poppet

    def __init__(self, owner: Poppet, volume: float, swept: float) -> None:
        super().__init__(owner)
        self._volume, self._swept = volume, swept

    def volume(self) -> float:
        return self._volume + self._swept * self.owner.position

    def growth(self) -> float:
        return self._swept * self.owner.speed


class _Outlet(_Swept):
    def supply(self) -> Supply | None:
        return None


class Poppet(Moving):
    """A poppet on a piston, which the pressure in its control cavity lifts from the seat."""

    family = "pneumatics"
    ports = (*PORTS, Port("control", "in", optional=True, steady=False))
    paths = (("in", "out"),)
    outputs = (*LINE_OUTPUTS, _LIFT)
    series = (replace(_LIFT, headline=True), Output("p_control", N_("Control pressure"), u.PRESSURE))

    @cached_property
    def piston(self) -> float:
        return area(self.given["piston_diameter"])

    @cached_property
    def seat(self) -> float:
        return area(self.given["seat_diameter"])

    def mechanism(self) -> Motion:
        v = self.given
        travel = v["travel"] or v["seat_diameter"] / 4
        return Motion(v["mass"], travel, v["friction"], v["damping"], 0.0, v["spring_mass"], v["stiffness"])

    def inside(self) -> Mapping[str, Element]:
        """A control port left free stands open to the air."""
        return (
            {"control": _Swept(self, self.given["control_volume"], self.piston)}
            if "control" in self.at
            else {}
        )

    def control(self) -> float:
        return self.at["control"].pressure if "control" in self.inner else AMBIENT

    def drive(self) -> float:
        """The force of the piston and of the springs' preload."""
        raise NotImplementedError

    def force(self) -> float:
        v, link = self.given, self.links[0]
        seat = jet = 0.0
        if v["unbalance"]:
            seat = poppet.unbalanced(v["unbalance"], v["seat_diameter"], link.a.pressure - link.b.pressure)
        if v["jet_angle"] is not None and not self.is_shut():
            jet = self.flow_force(v["jet_angle"])
        return poppet.left_over.run(self.drive(), seat, jet, v["stiffness"], self.position)

    def _way(self) -> tuple[Station, float]:
        """The station at the higher pressure, and the lower pressure."""
        a, b = self.links[0].a, self.links[0].b
        return (a, b.pressure) if a.pressure >= b.pressure else (b, a.pressure)

    def flow_force(self, angle: float) -> float:
        (up, behind), opened = self._way(), self.open_area()
        state, before = up.state, up.pressure
        if before <= 0:
            return 0.0
        throat = max(behind, before * gas.pi(1, state.k))
        speed = gas.throat(before, behind, state.p / state.rho, state.k)[0]
        flow = opened * seat_flux(up, state, before, behind)
        return poppet.flow_force(flow, speed, throat, behind, opened, math.cos(math.radians(angle)))

    def unknowns(self) -> Sequence[Unknown]:
        """A run starts with it at rest on its seat."""
        if not self.links[0].a.fluid.is_gas:
            raise self.fault(
                Text("it works only in a gas. Put a valve or a pressure regulator in its place.")
            )
        return super().unknowns() if self.in_time or self.mode == FLOW else ()

    def first_status(self) -> str:
        """Flow mode first solves with it wide open, and sees whether the forces hold it there."""
        if self.mode == FLOW:
            self._rest = self.motion.travel
            self.x.update({"lift": self._rest} if self.x else {})
        return AT_REST

    def next_status(self, pressure_band: float, flow_band: float) -> str:
        """In steady flow its friction always counts as in opening."""
        status = super().next_status(pressure_band, flow_band)
        return RISING if status == FALLING and not self.in_time else status

    def is_shut(self) -> bool:
        return self.status == AT_REST and not self._rest

    def open_area(self) -> float:
        """It goes on through zero, so that the seat is found as a root and not as a corner."""
        return poppet.gap.run(self.given["discharge_coefficient"], self.given["seat_diameter"], self.position)

    def residual(self, link: Link) -> float:
        """Its gap's flow less the link's; but their squares at a small drop, where a root is too steep."""
        a, b = link.a, link.b
        flow = b.flow * link.sign_b
        if self.is_shut():
            return -flow
        opened = self.open_area()
        if a.pressure < b.pressure:
            # A steady search may stray below the seat, where two minus signs would make a pump of it.
            a, b, opened = b, a, -opened if self.in_time else -abs(opened)
        state = a.state
        passed = opened * seat_flux(a, state, a.pressure, b.pressure)
        most = abs(opened) * math.sqrt(abs(state.p) * state.rho / 2.0)
        creep = most * _CREEPING
        squares = passed * math.hypot(passed, creep) - flow * math.hypot(flow, creep)
        return squares / (most + abs(flow)) if squares else 0.0

    def flow_guess(self) -> float:
        station = self.links[0].a
        return self.seat * gas_flux(station, station.state, 0.0) / 4

    def report(self) -> None:
        link = self.links[0]
        self.out.update(
            flow=link.flow + 0.0,
            pressure_drop=link.loss(),
            inlet_pressure=link.a.pressure,
            outlet_pressure=link.b.pressure,
            lift=self.position,
        )
        if self.x and is_recording():
            self._show_working()
        if self.x and not self.is_shut():
            self._review(link)

    def _show_working(self) -> None:
        up, behind = self._way()
        record(N_("Position at which the forces balance, or of its stop"), poppet.LIFT, self.position)
        self.force()
        if not self.is_shut():
            with recording(False):
                flux = seat_flux(up, up.state, up.pressure, behind)
            title = N_("Mass flux through the gap, along the gas's isentrope")
            poppet.flow(self.open_area(), record(title, poppet.FLUX, flux, up.fluid.source))

    def _review(self, link: Link) -> None:
        up, behind = self._way()
        if behind > (1 - _NOTABLE) * up.pressure or self.position < 1e-4 * self.motion.travel:
            return
        if behind < up.pressure * gas.pi(1, up.state.k):
            self.tell(Text("the flow is choked in its seat."), NOTE, "choked")
        if up is link.b:
            text = Text(
                "gas flows backward through it, with the forward discharge coefficient. A check valve "
                "would stop that."
            )
            self.tell(text, code="reverse")
        if self.in_time and link.down.state.T < up.state.T:
            said = {remark.text.template for remark in up.fluid.remarks(up.state)}
            for level, remark in up.fluid.remarks(link.down.state):  # It may have cooled to its dew point.
                if remark.template not in said:
                    self.tell(remark, level, "range")

    def readings(self) -> Mapping[str, float]:
        lift, travel = self.position, self.motion.travel
        found = {"lift": 0.0 if lift < 0.0 else travel if lift > travel else lift}
        if "control" in self.inner:
            found["p_control"] = self.control()
        return found


class PoppetRegulator(Poppet):
    kind = "poppet_regulator"
    title = N_("Regulator with moving parts")
    help = N_("A spring and the control pressure open it; the pressure behind it shuts it.")
    params = (
        number(
            "spring_pressure",
            N_("Spring setting"),
            1e6,
            N_("It shuts once the outlet is this far above the control pressure, or the air's."),
            u.PRESSURE_DROP,
            least=-1e9,
        ),
        *MECHANISM,
        number(
            "outlet_volume",
            N_("Outlet cavity"),
            5e-4,
            N_("The volume behind the seat, whose pressure the piston feels, while the valve is fully open."),
            u.VOLUME,
            least=1e-9,
            most=1,
        ),
    )

    def inside(self) -> Mapping[str, Element]:
        volume = self.given["outlet_volume"] + self.piston * self.motion.travel
        return {**super().inside(), "out": _Outlet(self, volume, -self.piston)}

    def switch(self, status: str) -> None:
        """A steady search goes on from the lift at which a choked seat would feed a choked load."""
        leaves = self.x and not self.in_time and self.status == AT_REST and status == RISING
        super().switch(status)
        link = self.links[0]
        if leaves and not self._rest:
            self.x["lift"] = 0.01 * self.motion.travel
        elif leaves and link.flow > 0:
            held = self.control() + self.given["spring_pressure"]
            flow = link.flow * min(max(held, AMBIENT) / link.b.pressure, 1.0)
            rim = self.given["discharge_coefficient"] * math.pi * self.given["seat_diameter"]
            self.x["lift"] = min(flow / (rim * gas_flux(link.a, link.a.state, 0.0)), 0.9 * self._rest)

    def drive(self) -> float:
        behind = self.links[0].b.pressure
        return poppet.opened_by_spring.run(self.piston, self.control(), self.given["spring_pressure"], behind)

    def _review(self, link: Link) -> None:
        super()._review(link)
        v, behind = self.given, link.b.pressure
        if link.flow <= 0:
            return
        if self.status == AT_REST and not self.in_time:
            text = Text(
                "it is fully open and no longer holds its outlet, which is at {p}. Widen its seat, or raise "
                "the supply.",
                p=u.Measure(behind, u.PRESSURE),
            )
            self.tell(text, code="wide open")
        if self.status == AT_REST or self.position <= 0:
            return
        if v["jet_angle"] is None:
            with recording(False):
                droop = self.flow_force(SQUARE_EDGE) / self.piston
            if droop > _DROOP * behind and (not self.in_time or abs(self.speed) < 10 * self.motion.travel):
                text = Text(
                    "the flow force on its poppet is left out; it would lower the outlet's pressure by about "
                    "{droop}. Give the angle of its jet.",
                    droop=u.Measure(droop, u.PRESSURE_DROP, 2),
                )
                self.tell(text, NOTE, "flow force")
        if not self.in_time and v["damping"] < (least := self._least_damping(link)):
            text = Text(
                "with only its own outlet cavity behind it, it would oscillate about this state. It needs a "
                "damping of about {least}, or more volume. Simulate it to see.",
                least=u.Measure(least, u.DAMPING, 2),
            )
            self.tell(text, NOTE if v["friction"] or self._buffered() else WARNING, "oscillates")

    def _buffered(self) -> bool:
        """Whether more gas than its own stands right behind it."""
        beyond = self.at["out"].beyond(self.inner["out"])
        return beyond is not None and (beyond.hub or beyond.carries_waves)

    def _least_damping(self, link: Link) -> float:
        """Against a load that is choked."""
        v, state, cavity = self.given, link.b.state, self.inner["out"]
        assert isinstance(cavity, _Outlet)
        rise = state.k * state.p / (state.rho * cavity.volume())
        widening = link.flow / self.position if self.position < v["seat_diameter"] / 4 else 0.0
        cushion, drain = rise * state.rho * self.piston**2, rise * link.flow / state.p
        mass = v["mass"] + v["spring_mass"] / 3
        return poppet.least_damping(mass, v["stiffness"], cushion, rise * self.piston * widening, drain)

    def conclude(self, record: Record) -> None:
        lift, travel = record["lift"], self.motion.travel
        if (first := _sustained(lift, record.time, _SWING * travel)) is not None:
            text = Text("it oscillates, and does not settle. Add damping, or volume behind it.")
            record.say(first, text, code="oscillates")
        wide = (lift >= travel * (1 - 1e-9)) & (record["flow"] > 0.05 * np.abs(record["flow"]).max())
        since = len(wide) - int(wide[::-1].argmin())
        if since < len(wide) and record.time[since] < 0.95 * record.time[-1]:
            record.say(since, Text("it is fully open from here on, and no longer holds its outlet."), NOTE)


class PneumaticValve(Poppet):
    kind = "pneumatic_valve"
    title = N_("Pneumatic valve")
    help = N_("A spring holds it shut until the control pressure lifts its piston.")
    params = (
        number(
            "spring_pressure",
            N_("Spring setting"),
            1e6,
            N_("It starts to open once the control pressure is this far above the air's."),
            u.PRESSURE_DROP,
            least=-1e9,
        ),
        *MECHANISM,
    )

    def drive(self) -> float:
        return poppet.shut_by_spring.run(self.piston, self.control(), self.given["spring_pressure"], AMBIENT)
