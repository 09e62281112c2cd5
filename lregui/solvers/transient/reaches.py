"""The inside of the pipes that carry waves of a liquid, by characteristics. All their reaches are one array.

Along dx/dt = ±a the invariants p ± B·ṁ, with B = a/F, change only by friction and height. Each pipe keeps
its own clock, whose beat is the time that a wave takes over one reach, so no wave speed is adjusted to fit a
grid. Where the pressure would fall below vapour pressure, a cavity opens at that point and parts the flow.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from lregui.elements import Element
from lregui.elements.contract.stream import Station
from lregui.errors import CalculationError
from lregui.physics.fittings import area
from lregui.physics.friction_arrays import Array
from lregui.solvers.transient.shear import SteadyFriction, UnsteadyFriction, decay_rate

_MOST_REACHES, _BATCH = 4000, 40
_LEAST = 1.0
"""Pa, in a cavity of a liquid that has hardly any vapour pressure."""


def some(truths: Array) -> bool:
    """As ``any``, in a third of the time for a short array."""
    return b"\1" in truths.tobytes()


class Reaches:
    """Arrays over ends hold every inlet, then every outlet. Pressures are total, as in the steady laws."""

    def __init__(self, transits: Mapping[Element, float], step: float) -> None:
        self.pipes = pipes = list(transits)
        self.links, count = [pipe.links[0] for pipe in pipes], len(pipes)
        self.counts = np.array(
            [min(max(2, math.ceil(transits[p] / step - 1e-6)), _MOST_REACHES) for p in pipes]
        )
        self.pipe = at = np.repeat(np.arange(count), self.counts + 1)
        """For each point, its pipe."""
        last = np.cumsum(self.counts + 1) - 1
        self.ends, self.sign = np.concatenate((last - self.counts, last)), np.repeat((1.0, -1.0), count)
        self._near = self.ends + self.sign.astype(int)
        room = np.ones((3, len(at) + 2))
        self._forward, self._back, self._slope = room[:, 1:-1]
        """The invariants that leave each point, and B′ there."""
        self._met = room[0, :-2], room[2, :-2], room[1, 2:], room[2, 2:]
        """Those of the points on either side of each."""
        self._room = room.reshape(-1)
        self._arriving = self._near + 1 + room.shape[1] * (self.sign > 0)
        self.place = np.arange(len(at)) - self.ends[at]
        """For each point, how many reaches lie before it."""
        self._inner = ((self.place > 0) & (self.place < self.counts[at])).astype(float)
        self._bore = np.array([pipe.v["diameter"] for pipe in pipes])
        self.area = np.array([pipe.count() * area(pipe.v["diameter"]) for pipe in pipes])
        self.reach = np.array([pipe.length() for pipe in pipes]) / self.counts
        self.beats = np.array([transits[pipe] for pipe in pipes]) / self.counts
        self.impedance = (self.reach / self.beats / self.area)[at]
        self.end_impedance = self.impedance[self.ends]
        first, second = np.array([(link.a.pressure, link.b.pressure) for link in self.links]).T
        self.p = first[at] + (second - first)[at] * self.place / self.counts[at]
        """At a cavity it is raised by B times half the difference of the flows on either side."""
        self.flow = np.array([link.flow for link in self.links])[at]
        self.peak: Array = np.abs(self.flow)
        self.void: Array | None = None
        """Each cavity's volume, as the pressure that would fill it in one beat; None while there is none."""
        self._as_mass = 2 * self.beats[at] / self.impedance
        self._remembers = np.array([pipe.given["unsteady_friction"] == "on" for pipe in pipes])
        self._unsteady = UnsteadyFriction(len(at)) if self._remembers.any() else None
        self._medium: object = None
        self._trim, self._rest, self._ceiling = np.ones(count), np.zeros(count), np.full(len(at), np.inf)
        viscosity = np.array([link.up.state.mu for link in self.links])
        start = self.peak[last] * self._bore / (self.area * viscosity)
        self._steady = SteadyFriction(pipes, self.counts, start)
        self._stiffness = np.array([_vapour_stiffness(link.up) for link in self.links])
        self.take_medium()
        self._calibrate((first - second) / self.counts)
        self._statics = [self.p - self.head * self.flow**2] * 2
        self.largest = np.zeros(count)
        """The most that each pipe's inner cavities have displaced, in kg."""

    def _calibrate(self, drop: Array) -> None:
        """Let the start stand exactly, though flow mode follows heat and density along the pipe."""
        first = self.ends[: len(drop)]
        loss, wanted = (self.resistance() * self.flow)[first], drop - self._lift[first]
        fair = np.abs(wanted - loss) < 0.5 * np.abs(loss)
        self._trim = np.where(fair, wanted / np.where(fair, loss, 1.0), 1.0)
        self._rest = wanted - self._trim * loss
        self._ceiling = (self.p - self.head * self.flow**2).clip(0.0) * (1 - 1e-6)
        self._medium = None
        self.take_medium()

    def take_medium(self) -> None:
        """Follow the liquid's properties and the acceleration."""
        table = [
            (state.rho, state.mu, state.ps, link.element.gravity * (link.b.z - link.a.z))
            for link in self.links
            for state in (link.up.state,)
        ]
        if table == self._medium:
            return
        self._medium, at = table, self.pipe
        rho, viscosity, vapour, rise = np.array(table).T
        self.rho, self._viscosity = rho, viscosity
        self.head = (1 / (2 * rho * self.area**2))[at]
        self.vapour = np.minimum(np.maximum(vapour, _LEAST)[at], self._ceiling)
        """No higher than the starting pressure, at which flow mode has taken it for a liquid."""
        self._onset = np.where(self._inner, self.vapour, -np.inf)
        self.end_vapour, self.end_head = self.vapour[self.ends], self.head[self.ends]
        self._re_per_flow = (self._bore / (self.area * viscosity))[at]
        drag, first = self._trim * viscosity / (2 * self._bore * self.area * rho), self.ends[: len(rho)]
        self._steady.tune(self._re_per_flow[first], drag, self.impedance[first])
        self._lift = (rise / self.counts * rho + self._rest)[at]
        self._softness = (self._stiffness / (rho * self.area * self.reach))[at] / (self.vapour + _LEAST)
        self._tuned = np.full(len(rho), -1.0)
        self.note_peak()

    def note_peak(self) -> None:
        """The unsteady friction is that of the highest Reynolds number so far."""
        np.maximum(self.peak, np.abs(self.flow), out=self.peak)
        if self._unsteady:
            re = np.maximum.reduceat(self.peak * self._re_per_flow, self.ends[: len(self.pipes)])
            if (re > 1.3 * self._tuned).any():
                self._tuned, at = re, self.pipe
                pace = 4 * self._viscosity / (self.rho * self._bore**2)
                strength = 4 * pace * self.reach / self.area * self._remembers
                rate = np.array([decay_rate(each) for each in re.tolist()])
                self._unsteady.tune(pace[at], strength[at], rate[at], self.beats[at])

    def resistance(self) -> Array:
        """A reach's steady loss over its flow."""
        return self._steady.slopes(self.flow) - self.impedance

    def lift(self) -> Array:
        """What a reach takes of the pressure besides."""
        return self._lift + self._unsteady.loss if self._unsteady else self._lift

    def floor(self, mass: Array | float, where: Array | slice = slice(None)) -> Array:
        """The static pressure in cavities that displace so much. Boiling cools the liquid around them."""
        return self.vapour[where] / (1 + self._softness[where] * mass)  # type: ignore[no-any-return]

    # Beat by beat

    def predict(self) -> tuple[Array, Array]:
        """Find the inner points of the next beat. Returns C and B′ of the lines p = C + B′·inflow then."""
        # Friction is taken on the new flow, which is stable however strong it is.
        self._slope[:] = slope = self._steady.slopes(self.flow)
        push = self.impedance * self.flow - self.lift()
        np.add(self.p, push, self._forward), np.subtract(self.p, push, self._back)
        forward, ahead, back, behind = self._met
        self._flow = flow = (forward - back) / (ahead + behind)
        self._p = p = forward - ahead * flow
        self._static = static = p - self.head * flow * flow
        self._void = None
        if self.void is not None or some(static < self._onset):
            void = 0.0 if self.void is None else self.void
            raised = np.maximum(self.floor(void * self._as_mass) - static, -void) * self._inner
            self._void = void + raised
            static += raised
            p += 2 * raised
        return self._room[self._arriving], slope[self._near]

    def beyond(self) -> Array:
        """C at the beat after the next."""
        near = self._near
        return self._p[near] - self.sign * (self.end_impedance * self._flow[near] - self.lift()[near])  # type: ignore[no-any-return]

    def beat(self, p: Array, inflow: Array, due: Array | None) -> None:
        """Take the predicted step with these ends, in every pipe or those that are ``due``."""
        ends, flow, static, void = self.ends, self._flow, self._static, self._void
        self._p[ends], flow[ends] = p, self.sign * inflow
        if due is not None:
            due = due[self.pipe]
            self._p, flow = np.where(due, (self._p, flow), (self.p, self.flow))
            if void is not None:
                void = np.where(due, void, 0.0 if self.void is None else self.void)
        if self._unsteady:
            self._unsteady.add(flow - self.flow, due=due)
        self.p, self.flow, self.void = self._p, flow, void if void is not None and void.max() > 1e-3 else None
        if self.void is not None:
            masses = np.add.reduceat(self.void * self._as_mass, ends[: len(self.pipes)])
            np.maximum(self.largest, masses, out=self.largest)
        self._note(static)

    def _note(self, static: Array) -> None:
        self._statics.append(static)
        if len(self._statics) > _BATCH:
            self._statics = self.extremes()

    def extremes(self) -> list[Array]:
        """The lowest and the highest static pressure so far, at each inner point."""
        statics = np.array(self._statics)
        return [statics.min(axis=0), statics.max(axis=0)]

    # Many beats at once

    def bend(self) -> Array:
        """The size of the invariants' second differences."""
        p, flow, bend = self.p, self.flow, np.zeros(len(self.p))
        bend[1:-1] = np.abs(p[:-2] + p[2:] - 2 * p[1:-1])
        bend[1:-1] += self.impedance[1:-1] * np.abs(flow[:-2] + flow[2:] - 2 * flow[1:-1])
        return bend * self._inner

    def along(self, distance: Array, where: Array | slice, way: Array | float) -> tuple[Array, Array]:
        """What so many reaches take from an invariant that runs ``way`` (±1): a constant, and a slope.

        Where friction outweighs B, it is taken along its tangent, which settles in a few steps.
        """
        impedance, friction = self.impedance[where], distance * self._resistance[where]
        more = friction * friction / (friction + impedance)
        return way * (distance * self.lift()[where] - more * self.flow[where]), impedance + friction + more

    def invariant(self, points: Array, way: Array | float, impedance: Array) -> Array:
        """p ± B·ṁ between the points."""
        places = np.arange(len(self.p))
        return np.interp(points, places, self.p) + way * impedance * np.interp(points, places, self.flow)  # type: ignore[no-any-return]

    def prepare_leap(self) -> None:
        self._resistance = self.resistance()

    def leap(self, beats: Array, sent: Array) -> None:
        """Go on by so many beats of each pipe, at whose end its ends have ``sent`` these invariants."""
        at, count = self.pipe, len(self.pipes)
        moved, points, lines = beats[at], np.arange(len(at)), []
        for way, room, new in (
            (1.0, self.place, sent[:count]),
            (-1.0, self.counts[at] - self.place, sent[count:]),
        ):
            distance = np.minimum(moved, room)
            old = self.invariant(points - way * distance, way, self.impedance)
            taken, slope = self.along(distance, slice(None), way)
            lines += [old + (new[at] - old) * (1 - distance / moved) - taken, slope]
        forward, ahead, back, behind = lines
        flow = (forward - back) / (ahead + behind)
        if self._unsteady:
            self._unsteady.add(flow - self.flow, (beats * self.beats)[at])
        self.p, self.flow = forward - ahead * flow, flow
        self._note(np.maximum(self.p - self.head * flow * flow, self.vapour))


def _vapour_stiffness(station: Station) -> float:
    """By how much the vapour pressure falls when a liquid boils off its own volume: (ρ″·r)²/(ρ′·c_p·T)."""
    fluid: Any = station.fluid
    with suppress(CalculationError):
        if fluid.dome:
            phases = fluid.dome.at(station.state.T)
            heat = phases.rho_vapour * (phases.h_vapour - phases.h_liquid)
            return float(heat**2 / (phases.rho_liquid * fluid.thermal(station.state).cp * phases.T))
    return 0.0
