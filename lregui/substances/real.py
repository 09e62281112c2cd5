"""What liquids and gases on CoolProp's reference equations of state share."""

from __future__ import annotations

import math
from abc import abstractmethod

from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.substances.base import Remark, State, Stiffening, Thermal
from lregui.substances.catalogue import ROOM
from lregui.substances.chemistry import Chemistry
from lregui.substances.eos import DILUTE, ENTHALPY, ENTROPY, GAS_CONSTANT, Eos
from lregui.substances.numerics import rising_root
from lregui.units import PRESSURE, TEMPERATURE, Measure

LEAST_PRESSURE = 1.0
"""A gas asked below this pressure, as by a solver's overshoot, has the properties at it."""

FAILURES = (ValueError, ArithmeticError)

_REACH = 0.75
"""The share of the upstream density at which the isentrope is sampled."""


class RealFluid(Stiffening):
    """A substance on an equation of state, kept to one of its branches."""

    _k: float | None = None
    """An isentropic exponent that replaces the true one."""

    def __init__(
        self, id: str, title: Text | str, eos: Eos, usual_temperature: float, coldest: float
    ) -> None:
        self.id, self.title, self.usual_temperature = id, title, usual_temperature
        self._eos, self._coldest, self._hottest = eos, coldest, 1.5 * eos.highest_temperature
        self.critical_temperature, self.critical_pressure = eos.Tc, eos.pc
        self.molar_mass, self.R = eos.molar_mass, GAS_CONSTANT / eos.molar_mass
        self._exponents: dict[State, float] = {}
        self.source = Text(
            "Reference equation of state in CoolProp, from {low} to {high} and up to {p}.",
            low=Measure(eos.triple, TEMPERATURE),
            high=Measure(eos.highest_temperature, TEMPERATURE),
            p=Measure(eos.highest_pressure, PRESSURE),
        )

    @abstractmethod
    def _locate(self, p: float, T: float) -> tuple[float, float, float]:
        """ρ, h and s."""

    @abstractmethod
    def _on_branch(self, p: float, rho: float, T: float) -> bool: ...

    @abstractmethod
    def _state(self, p: float, T: float, rho: float, h: float) -> State: ...

    def _no_state(self, p: float, T: float) -> CalculationError:
        if self._eos.triple > T:
            text = Text(
                "{fluid} is frozen at {T}: its triple point is {triple}. Raise the temperature.",
                fluid=self.title,
                T=Measure(T, TEMPERATURE),
                triple=Measure(self._eos.triple, TEMPERATURE),
            )
            return CalculationError(text)
        return super()._no_state(p, T)

    def at(self, p: float, T: float) -> State:
        if not (self._coldest <= T <= self._hottest and math.isfinite(p)):
            raise self._no_state(p, T)
        try:
            rho, h, _ = self._locate(p, T)
            return self._state(p, T, rho, h)
        except FAILURES:
            raise self._no_state(p, T) from None

    def _find(self, p: float, target: float, which: int, near: State) -> tuple[float, float]:
        """ρ and T at ``p`` and the ``target`` enthalpy or entropy."""
        if not math.isfinite(p + target):
            raise self._no_state(p, near.T)
        found = self._eos.newton(p, target, which, near.rho, near.T) if p >= LEAST_PRESSURE else None
        if found and self._coldest <= found[1] <= self._hottest and self._on_branch(p, *found):
            return found
        column = 1 if which == ENTHALPY else 2
        T = rising_root(lambda T: self._locate(p, T)[column] - target, near.T, self._coldest, self._hottest)
        if T is None:
            raise self._no_state(p, near.T)
        return self._locate(p, T)[0], T

    def from_enthalpy(self, p: float, h: float, near: State) -> State:
        try:
            rho, T = self._find(p, h, ENTHALPY, near)
            return self._state(p, T, rho, h)
        except (*FAILURES, CalculationError):
            if self.is_gas and 0 < p < self._eos.pc and 1.5 * self._eos.Tc > near.T and h <= near.h:
                text = Text(
                    "{fluid} condenses as it expands to {p}, which a gas cannot follow. For a mixture, set "
                    "the phase of its source to liquid and the liquid properties to real.",
                    fluid=self.title,
                    p=Measure(p, PRESSURE),
                )
                raise CalculationError(text) from None
            raise self._no_state(p, near.T) from None

    def _enthalpy(self, p: float, rho: float, T: float) -> float:
        # Off the equation's own pressure (a liquid below its vapour pressure), the fluid is incompressible.
        point = self._eos.point(rho, T)
        return point[ENTHALPY] + (max(p, LEAST_PRESSURE) - point[0] if self.is_gas else p - point[0]) / rho

    def isentropic_rise(self, start: State, p: float) -> float:
        try:
            before = self._enthalpy(start.p, start.rho, start.T)
            rho, T = self._find(p, self._eos.point(start.rho, start.T)[ENTROPY], ENTROPY, start)
            return self._enthalpy(p, rho, T) - before
        except FAILURES:
            raise self._no_state(p, start.T) from None

    def _reference_enthalpy(self, chemistry: Chemistry) -> float:
        return self._eos.point(DILUTE, chemistry.T)[ENTHALPY]

    def from_density_energy(self, rho: float, u: float, near: State | None = None) -> State:
        T, point = near.T if near else max(ROOM, self._eos.Tc), self._eos.point
        try:
            for _ in range(60 if rho > 0 and math.isfinite(u) else 0):
                p, p_rho, p_T, cv, h, _s = point(rho, T)
                step = (u - h + p / rho) / cv
                if abs(step) < 1e-6 * T:  # The error left is the square of this step.
                    if not (p > 0 and p_rho > 0 and self._coldest <= T <= self._hottest):
                        break
                    p, T = p + p_T * step, T + step
                    return self._state(p, T, rho, u + p / rho)
                T = min(max(T + step, 0.7 * T), 2 * T)
        except FAILURES:
            pass
        raise self._no_state(rho * self.R * T, T)

    def expansivity(self, state: State) -> float:
        _, p_rho, p_T, *_ = self._eos.point(state.rho, state.T)
        return p_T / (state.rho * p_rho)

    def joule_thomson(self, state: State) -> float:
        cp = self._eos.heat_capacity(state.rho, state.T)
        return (state.T * self.expansivity(state) - 1) / (state.rho * cp)

    def _stiffening(self, upstream: State) -> float:
        """The chord to a point of the true isentrope part of the way to the throat."""
        if self._k:
            return self._k
        n = self._exponents.get(upstream)
        if n is None:
            rho, T, point = upstream.rho, upstream.T, self._eos.point
            try:
                p0, p_rho, p_T, cv, _, s0 = point(rho, T)
                K0 = rho * p_rho + T * p_T * p_T / (rho * cv)
                rho, T = _REACH * rho, T * _REACH ** (p_T / (rho * cv))
                _, _, _, cv, _, s = point(rho, T)
                T *= math.exp((s0 - s) / cv)
                p, p_rho, p_T, cv, _, _ = point(rho, T)
                n = (K0 - rho * p_rho - T * p_T * p_T / (rho * cv)) / (p0 - p)
            except FAILURES:
                n = upstream.k
            n = min(n, 15.0) if n > 1.001 else 1.001
            if len(self._exponents) > 200:
                self._exponents.clear()
            self._exponents[upstream] = n
        return n

    def ideal_exponent(self, T: float) -> float:
        return self._k or 1 + self.R / self._eos.point(DILUTE, T)[3]

    def thermal(self, state: State) -> Thermal:
        try:
            return Thermal(
                self._eos.heat_capacity(state.rho, state.T), self._eos.conductivity(state.rho, state.T)
            )
        except FAILURES:
            raise self._no_state(state.p, state.T) from None

    def sound_speed(self, state: State) -> float:
        try:
            return math.sqrt(self._eos.sound_squared(state.rho, state.T))
        except FAILURES:
            raise self._no_state(state.p, state.T) from None

    def remarks(self, state: State) -> list[Remark]:
        if self._eos.highest_temperature >= state.T and state.p <= self._eos.highest_pressure:
            return []
        text = Text(
            "{fluid} at {p} and {T} is beyond its equation of state; the properties are extrapolated.",
            fluid=self.title,
            p=Measure(state.p, PRESSURE),
            T=Measure(state.T, TEMPERATURE),
        )
        return [Remark("warning", text)]
