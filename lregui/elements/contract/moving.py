"""An element with a part that slides between two stops."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from lregui.elements.contract.base import Element
from lregui.elements.contract.laws import Unknown

AT_REST, RISING, FALLING = "at rest", "rising", "falling"
_WAY = {RISING: 1, FALLING: -1}
_SLACK_SPEED, _SLACK_FORCE, _SLACK_SHARE = 1e-6, 1e-6, 1e-9
"""Dead bands, in m/s, N and of the travel, that keep rounding from sticking and freeing it without end."""
_MODES = tuple(
    (f"coil{n}", f"coil_speed{n}", n * math.pi, (-1) ** (n + 1) / (n * math.pi)) for n in (1, 2, 3)
)
"""A spring's standing waves: their unknowns, their wave numbers, and how they couple to the moving end."""
_STOP, _HAIR = 1e6, 1e-6
"""In steady flow the stops give, in N/m, and a hair spring acts, in N: so the forces balance somewhere."""
_COIL_DAMPING = 0.02
"""Of the critical; assumed."""


class Motion(NamedTuple):
    mass: float
    travel: float
    friction: float
    damping: float
    start: float = 0.0
    spring_mass: float = 0.0
    stiffness: float = 0.0
    """Of the spring whose coils have that mass. ``force`` has its static force."""


class Moving(Element):
    """m·ẍ = F − c·ẋ − F_friction·sign ẋ. It sticks while friction can hold it; a stop takes all its speed.

    A spring with mass is an elastic rod, whose coils stand at x·s + Σ q_n·sin nπs along it.
    """

    def mechanism(self) -> Motion:
        raise NotImplementedError

    def force(self) -> float:
        """On the part, friction and damping apart."""
        raise NotImplementedError

    def friction(self) -> float:
        return self.motion.friction

    def lightness(self) -> float:
        """The mass of ``mechanism`` over that which moves at this position."""
        return 1.0

    @cached_property
    def motion(self) -> Motion:
        return self.mechanism()

    @cached_property
    def _rest(self) -> float:
        return self.motion.start

    @property
    def position(self) -> float:
        x = self.x
        return x["lift"] if x else self._rest

    @property
    def speed(self) -> float:
        return self.x.get("speed", 0.0)

    _modes: Sequence[tuple[str, str, float, float]] = ()

    def unknowns(self) -> Sequence[Unknown]:
        motion = self.motion
        found = [Unknown("lift", self._rest, 0.1 * motion.travel), Unknown("speed", 0.0, 1.0)]
        self._modes = _MODES if self.in_time and motion.spring_mass and motion.stiffness else ()
        for shift, speed, _number, _coupling in self._modes:
            found += Unknown(shift, 0.0, 30 * motion.travel), Unknown(speed, 0.0, 300.0)
        return found

    def _on_coils(self) -> list[float]:
        """The force on each standing wave."""
        k, x = self.motion.stiffness, self.x
        damping = _COIL_DAMPING * math.sqrt(k * self.motion.spring_mass)
        return [-n * (k * n / 2 * x[shift] + damping * x[speed]) for shift, speed, n, _ in self._modes]

    def residuals(self) -> Sequence[float]:
        speed = self.x["speed"]
        if self.status == AT_REST:
            found = [self._rest - self.x["lift"], -speed]
        else:
            force = self.force() - self.motion.damping * speed - self.friction() * _WAY[self.status]
            if not self.in_time:
                lift, travel = self.x["lift"], self.motion.travel
                force -= _STOP * (lift - min(max(lift, 0.0), travel)) + _HAIR * lift / travel
            found = [speed, force * self.lightness()]
        if self._modes:
            for mode, force in zip(self._modes, self._on_coils(), strict=True):
                found += self.x[mode[1]], force
        return found

    def storage(self) -> Sequence[float]:
        x, coils, moves = self.x, self.motion.spring_mass, self.status != AT_REST
        found = [x["lift"], (self.motion.mass + coils / 3) * x["speed"]] if moves else [0.0, 0.0]
        for shift, speed, _number, coupling in self._modes:
            found[1] += moves * coils * coupling * x[speed]
            found += x[shift], coils * (x[speed] / 2 + moves * coupling * x["speed"])
        return found

    def first_status(self) -> str:
        return AT_REST

    def next_status(self, pressure_band: float, flow_band: float) -> str:
        motion, position = self.motion, self.position
        if not self.x:
            return self.status
        if self.status == AT_REST:
            force, hold = self.force(), self.friction() + _SLACK_FORCE
            if self._modes:
                force -= sum(2 * m[3] * f for m, f in zip(self._modes, self._on_coils(), strict=True))
            if force > hold and self._rest < motion.travel:
                return RISING
            return FALLING if force < -hold and self._rest > 0 else AT_REST
        slack = _SLACK_SHARE * motion.travel
        turned = self.friction() > 0 and _WAY[self.status] * self.speed < -_SLACK_SPEED
        return AT_REST if turned or not -slack <= position <= motion.travel + slack else self.status

    def switch(self, status: str) -> None:
        if self.x:
            self._rest = min(max(self.position, 0.0), self.motion.travel)
            for _shift, speed, _number, coupling in self._modes:  # The coils run on.
                self.x[speed] += 2 * coupling * self.speed
            self.x.update(lift=self._rest, speed=0.0)
        self.status = status
