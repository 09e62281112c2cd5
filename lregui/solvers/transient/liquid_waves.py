"""The ends of the pipes that carry waves of a liquid, as the equations see them.

Each is a straight line, p = C + B′·inflow, or holds vapour pressure while a cavity stands at it. While there
are fronts, the equations step with the beat of the reaches. Smooth waves let them leap over many beats, and
even over the whole transit; then each end's line also holds what the other end is sending.
"""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from lregui.elements import Element
from lregui.physics.friction_arrays import Array
from lregui.solvers.core.numbering import holds_pressure
from lregui.solvers.transient.reaches import Reaches, some

_OF_SURGE, _OF_PRESSURE = 2e-4, 2e-6
"""The error allowed in a leap: shares of Joukowsky's rise for the greatest flow, and of the pressure."""
_LOOK = 8
"""After so many beats it looks whether it may leap."""
_LEAK = 3e-5
"""Two cavities side by side leave the flow between them open, so each keeps this much of its line's slope."""


class LiquidWaves:
    def __init__(self, transits: Mapping[Element, float], step: float) -> None:
        self.reaches = reaches = Reaches(transits, step)
        self.elements, count = reaches.pipes, len(transits)
        self.step = float(reaches.beats.min())
        self._together = bool(np.ptp(reaches.beats) <= 1e-12 * self.step)
        self._finest = int(reaches.beats.argmin())
        self._beats = np.tile(reaches.beats, 2)
        self._other = np.roll(np.arange(2 * count), count)
        self.now = self._time = 0.0
        self._times = np.zeros(2 * count)
        """The clock of each end's pipe."""
        self.longest = math.inf
        self.leaps = True
        """Whether the run's steps may be long enough for it to matter."""
        self.version = 0
        """It changes with the slopes."""
        self.changing = False
        """The liquid's properties or the acceleration may change."""
        ends = [(pipe, pipe.links[0].a) for pipe in self.elements]
        ends += [(pipe, pipe.links[0].b) for pipe in self.elements]
        beyond = [station.beyond(pipe) for pipe, station in ends]
        self._held = np.array([-1e30 * bool(e and e.reservoir and holds_pressure(e)) for e in beyond])
        self._mass: Array | None = None
        """What the cavity at each end displaces, in kg; None while there is none."""
        self._parted: Array | None = None
        self.largest, self.opened = np.zeros(2 * count), np.full(count, np.inf)
        """The most that each end's cavity has displaced, and when each pipe's first one opened."""
        self._inflow = reaches.sign * reaches.flow[reaches.ends]
        self._passed = self._inflow
        """The flows on the near side of any cavities."""
        self._slope = self._impedance = reaches.end_impedance
        self._take_slope(self._slope)
        self._share: Array | None = None
        self._sent = reaches.p[reaches.ends] + reaches.end_impedance * self._inflow
        self._before, self._count = (self._sent, -math.inf), 0
        self._present: Array | None = None
        """C at the last beat; ``_next`` is that at the coming one."""
        self._resume()
        self._take_floor()
        self._take_allowance()

    def _take_floor(self) -> None:
        reaches = self.reaches
        vapour = reaches.end_vapour if self._mass is None else reaches.floor(self._mass, reaches.ends)
        self._floor = vapour + reaches.end_head * self._inflow * self._inflow + self._held

    def _take_allowance(self) -> None:
        reaches = self.reaches
        reaches.note_peak()
        allowed = _OF_SURGE * reaches.impedance * reaches.peak + _OF_PRESSURE * np.abs(reaches.p)
        self._allowed = np.maximum.reduceat(allowed, reaches.ends[: len(self.elements)])

    def _take_slope(self, slope: Array) -> None:
        self._slope, self._slack, self.version = slope, 0.03 * slope, self.version + 1
        self._least_slack = self._slack.min() ** 2

    def _predict(self) -> None:
        """The lines keep their slopes while those serve; what friction has changed goes into C."""
        reaches = self.reaches
        level, slope = reaches.predict()
        more = slope - self._slope
        if more.dot(more) > self._least_slack and some(abs(more) > self._slack):
            if self._present is not None:
                self._present = self._present - more * self._inflow
            self._take_slope(slope)
        else:
            level += more * self._inflow
        self._next, self._asked = level, math.nan
        self._next_beat = self._times.item(self._finest) + self.step
        """When the finest pipe takes its next step."""
        self._beat = self._next_beat if self._together else float((self._times + self._beats).min())

    def _resume(self) -> None:
        """Stand ready to go on beat by beat."""
        reaches, ends = self.reaches, self.reaches.ends
        self._present = None
        self._predict()
        self._present = reaches.p[ends] - self._slope * reaches.sign * reaches.flow[ends]

    def leaping(self) -> bool:
        return self.now - self._time > self.step * (1 + 1e-6)

    # To the equations

    def _take_lines(self) -> None:
        self._asked, reaches = self.now, self.reaches
        if self.leaping():
            beats, counts = (self.now - self._times) / self._beats, np.tile(reaches.counts, 2)
            distance, ends, way = np.minimum(beats, counts), reaches.ends, -reaches.sign
            reaches.prepare_leap()
            known = reaches.invariant(ends - way * distance, way, reaches.end_impedance)
            taken, self._impedance = reaches.along(distance, ends, way)
            self._share = 1 - distance / beats
            self._level, self.version = known * (1 - self._share) - taken, self.version + 1
            return
        if self._impedance is not self._slope:
            self._impedance, self._share, self.version = self._slope, None, self.version + 1
        if self._together and abs(self.now - self._beat) <= 1e-6 * self.step:
            self._level = self._next
            return
        assert self._present is not None
        share = (self.now - self._times) / self._beats
        self._level = self._present + np.minimum(share, 1.0) * (self._next - self._present)
        if self.now > self._beat + 1e-6 * self.step:
            after = (
                reaches.beyond()
                + (reaches.resistance()[reaches.ends] + reaches.end_impedance - self._slope) * self._inflow
            )
            self._level += np.maximum(share - 1, 0.0) * (after - self._next)

    def misses(self, p: Array, inflow: Array, hasty: bool = False) -> Array:
        if self._asked != self.now:
            self._take_lines()
        line = self._level + self._impedance * inflow
        if self._share is not None:
            self._part(None)
            return p - line - self._share * (p + self.reaches.end_impedance * inflow)[self._other]
        if self._mass is not None:  # Within this step the cavity must be filled before the pressure can rise.
            line -= self._impedance * self._mass / max(self.now - self._time, 1e-9 * self.step)
        if self._mass is None and ((hasty and self._parted is None) or not some(line < self._floor)):
            self._part(None)
            return p - line
        floor = self._floor + _LEAK * self._impedance * (inflow - self._passed)
        parted = line < floor
        self._part(parted if parted.any() else None)
        return p - np.maximum(line, floor)

    def _part(self, parted: Array | None) -> None:
        old, self._parted = self._parted, parted
        if old is not parted and (old is None or parted is None or (old != parted).any()):
            self.version += 1

    def slopes(self) -> tuple[Array, Array, Array]:
        share = np.zeros(len(self._other)) if self._share is None else self._share
        own = self._impedance if self._parted is None else self._impedance * np.where(self._parted, _LEAK, 1)
        return -own, -share, -share * self.reaches.end_impedance

    def settled(self, p: Array, inflow: Array) -> bool:
        """Whether the same ends stand at cavities as when it was last asked."""
        if self._mass is None and self._parted is None and not some(p < self._floor):
            return True
        version = self.version
        self.misses(p, inflow)
        return version == self.version

    # In time

    def fits(self, p: Array, inflow: Array) -> bool:
        """Whether what the ends send is straight enough over the leap that has been solved."""
        if not self.leaping():
            return True
        step, (earlier, since) = self.now - self._time, self._before
        miss = p + self.reaches.end_impedance * inflow - self._sent
        miss -= (self._sent - earlier) * step / (self._time - since)
        error = float((np.abs(miss).reshape(2, -1) / self._allowed).max())
        error *= step / (4 * (step + min(self._time - since, 4 * step)))
        if (p < self._floor).any():
            error = max(error, 16.0)
        self.longest = step * min(max(0.85 / math.sqrt(error + 1e-9), 0.2), 3.0)
        return error < 1.5

    def advance(self, p: Array, inflow: Array) -> None:
        """Take every step up to ``now``, at which the ends stand so."""
        reaches, step = self.reaches, self.now - self._time
        if step <= 0:
            return
        if self._asked != self.now:
            self.misses(p, inflow)
        self._passed = inflow
        if parted := self._share is None and (self._mass is not None or self._parted is not None):
            inflow = self._follow_cavities(p, inflow, step)
        old, self._sent, self._inflow = self._sent, p + reaches.end_impedance * inflow, inflow
        before, self._time, self._count = self._time, self.now, self._count + 1
        self._before = old, before
        if self.changing and (self._share is not None or not self._count % _LOOK):
            reaches.take_medium()
        if self._share is not None:
            reaches.leap((self.now - self._times[: len(self.elements)]) / reaches.beats, self._sent)
            self._times = np.full(len(self._times), self.now)
            self._resume()
        while self._beat <= self.now + 1e-6 * self.step:
            self._take_beat(p, inflow, old, before)
        looks = self._share is not None or not self._count % _LOOK
        if looks or parted:
            self._take_floor()
        if looks:
            self._look_ahead()

    def _follow_cavities(self, p: Array, inflow: Array, step: float) -> Array:
        """Returns the flows into the liquid beyond them."""
        beyond, count = (p - self._level) / self._impedance, len(self.elements)
        if self._parted is None:
            self._mass = None
            return beyond
        grown = (0.0 if self._mass is None else self._mass) + step * (beyond - inflow)
        self._mass = np.maximum(grown, 0.0) * self._parted
        np.maximum(self.largest, self._mass, out=self.largest)
        self.opened[(self._parted[:count] | self._parted[count:]) & (self.opened > self.now)] = self.now
        return beyond

    def _take_beat(self, p: Array, inflow: Array, old: Array, before: float) -> None:
        reaches, due = self.reaches, None
        if not (self._together and self.now - self._beat <= 1e-6 * self.step):
            due = self._times + self._beats <= self.now + 1e-6 * self.step
            share = np.minimum((self._times + self._beats - before) / (self.now - before), 1.0)
            inflow = (old + share * (self._sent - old) - self._next) / (reaches.end_impedance + self._slope)
            p = self._next + self._slope * inflow
        if due is None or due.all():
            self._times, self._present = self._times + self._beats, self._next
            reaches.beat(p, inflow, None)
        else:
            assert self._present is not None
            self._times, self._present = (
                self._times + self._beats * due,
                np.where(due, self._next, self._present),
            )
            reaches.beat(p, inflow, due[: len(self.elements)])
        if reaches.void is not None:
            self.opened[(reaches.largest > 0) & (self.opened > self.now)] = self.now
        self._predict()

    def _look_ahead(self) -> None:
        """A leap may be as long as the waves in the pipes are straight."""
        reaches = self.reaches
        if not self.leaps or self._mass is not None or reaches.void is not None:
            reaches.note_peak()
            self.longest = 0.0
            return
        self._take_allowance()
        bend = np.maximum.reduceat(reaches.bend(), reaches.ends[: len(self.elements)])
        beats = np.sqrt(8 * self._allowed / (bend + 1e-300))
        # A pipe that is straight from end to end bounds nothing; its ends do.
        straight = float(np.where(beats > 2 * reaches.counts, np.inf, beats * reaches.beats).min())
        self.longest = min(straight, self.longest if self._share is not None else 3 * self.step)

    def limit(self, step: float, stores: bool) -> float:
        """Where nothing else is stored, the equations keep to the beat."""
        quiet = self._mass is None and self.reaches.void is None
        if quiet and min(step, self.longest) > (1.2 if stores else 2) * self.step:
            return min(step, self.longest)
        beat = self._next_beat - self._time
        return min(step, self.step) if stores or step < beat / 2 else beat
