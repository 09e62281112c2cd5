"""The Abel gas, p(v − b₂R) = RT, and the ideal gas, which is the case b₂ = 0.

Equation numbers are those of Shevchenko, Mitikov and Grigoriev, «Особенности расчета агрегатов
автоматики пневмосистем ракетной техники при учете фактора сжимаемости гелия».
"""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from functools import cache, cached_property
from typing import NamedTuple

from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.paths import RESOURCES
from lregui.substances.base import Gas, Remark, State, Thermal
from lregui.substances.catalogue import ROOM, critical_temperature, equation, title
from lregui.substances.eos import DILUTE, GAS_CONSTANT
from lregui.substances.mixture import Mixture, blend
from lregui.substances.real import LEAST_PRESSURE
from lregui.substances.real_gas import RealGas, condensing
from lregui.units import NUMBER, PRESSURE, TEMPERATURE, Measure

HELIUM_B2 = 1.378e-6
"""K/Pa."""
_NOTABLE = 0.02
"""An error of the density that moves a flow by a hundredth."""
_new = tuple.__new__
"""A run makes so many states that the class's own constructor tells."""
_CRITICAL_PRESSURES = {
    **{"oxygen": 5.04e6, "hydrogen": 1.30e6, "parahydrogen": 1.29e6, "methane": 4.60e6, "water": 22.1e6},
    **{"ethanol": 6.27e6, "nitrogen": 3.40e6, "helium": 0.228e6, "air": 3.79e6, "argon": 4.86e6},
    **{"carbon_dioxide": 7.38e6, "ethane": 4.87e6, "propane": 4.25e6},
}
"""Of the gases that need no CoolProp."""


class Constants(NamedTuple):
    """A dilute gas. Viscosity and conductivity are given at 300 K and follow a power of temperature."""

    R: float
    k: float
    viscosity: float
    viscosity_power: float
    conductivity: float
    conductivity_power: float


class AbelGas(Gas):
    """Constant heat capacities; z = 1 + b₂p/T (10) and h = c_p·T + b₂R·p (11)."""

    usual_temperature = ROOM

    def __init__(self, id: str, title: Text | str, constants: Constants, b2: float = 0.0) -> None:
        self.id, self.title, self.constants, self.b2 = id, title, constants, b2
        self.R, self.k = constants.R, constants.k
        self.model = "abel" if b2 else "ideal"
        self.molar_mass = GAS_CONSTANT / self.R
        self.cv = self.R / (self.k - 1)
        self.cp = self.k * self.cv
        self.standing_remarks: list[Remark] = []
        self.parts: Sequence[tuple[str, float]] = ()
        """Its gases and their mole fractions, to tell whether it condenses."""
        self._covolume, self._power = b2 * self.R, 1 - 1 / self.k
        viscosity = constants.viscosity / 300**constants.viscosity_power
        self._unpacked = self.R, self.k, self.cp, self._covolume, viscosity, constants.viscosity_power
        self._ideal_ratio = (2 / (self.k + 1)) ** (1 / self._power)
        self.source = Text(
            "Ideal gas with R = {R} J/(kg·K) and k = {k}.",
            R=Measure(self.R, NUMBER),
            k=Measure(self.k, NUMBER),
        )

    def at(self, p: float, T: float) -> State:
        if not (0.0 < T < 1e6 and math.isfinite(p)):
            raise self._no_state(p, T)
        R, k, cp, covolume, viscosity, power = self._unpacked
        held = p if p > LEAST_PRESSURE else LEAST_PRESSURE
        excess, ideal = covolume * held, R * T
        work = ideal + excess
        return _new(
            State, (p, T, held / work, viscosity * T**power, cp * T + excess, 0.0, k * work / ideal, 0.0)
        )

    def from_enthalpy(self, p: float, h: float, near: State) -> State:
        return self.at(p, (h - self._covolume * (p if p > LEAST_PRESSURE else LEAST_PRESSURE)) / self.cp)

    equilibrium = from_enthalpy

    def from_density_energy(self, rho: float, u: float, near: State | None = None) -> State:
        T, free, gas = u / self.cv, 1 - self._covolume * rho, self.constants  # free = 1/z (12)
        if not (rho > 0 and free > 0 and 0 < T < 1e6):
            raise self._no_state(rho * self.R * T, T)
        p = rho * self.R * T / free
        return State(
            p, T, rho, gas.viscosity * (T / 300) ** gas.viscosity_power, u + p / rho, 0.0, self.k / free
        )

    def energy(self, state: State) -> float:
        return self.cv * state.T

    def isentropic_rise(self, start: State, p: float) -> float:
        before, after = max(start.p, LEAST_PRESSURE), max(p, LEAST_PRESSURE)
        warming = start.T * math.expm1(self._power * math.log(after / before))  # (22)
        return self.cp * warming + self._covolume * (after - before)

    def thermal(self, state: State) -> Thermal:
        gas = self.constants
        return _new(Thermal, (self.cp, gas.conductivity * (state.T / 300.0) ** gas.conductivity_power))

    def sound_speed(self, state: State) -> float:
        return state.k / self.k * math.sqrt(self.k * self.R * state.T)  # z·√(kRT) (23)

    def expansivity(self, state: State) -> float:
        return self.k / (state.k * state.T)

    def joule_thomson(self, state: State) -> float:
        return -self.b2 * self._power  # (24)

    def ideal_exponent(self, T: float) -> float:
        return self.k

    def critical_ratio(self, upstream: State) -> float:
        """Where (29) peaks. The paper's 0.487·(1 − 0.3(z − 1)) is the first term of this root."""
        k, power, ratio = self.k, self._power, self._ideal_ratio
        if (excess := upstream.k / k - 1.0) > 0.0:
            ratio /= 1.0 + 0.298 * excess / (1.0 + 0.19 * excess)  # Only a start.
            for _ in range(30):  # Newton's method on a² − U² = 0, both over kRT₀.
                cooled = ratio**power
                z = 1.0 + excess * ratio / cooled
                sound = z * z * cooled
                residual = sound - 2.0 / (k - 1.0) * (1.0 - cooled + power * excess * (1.0 - ratio))
                step = residual * k / ((k + 1.0) * sound)
                ratio *= 1.0 - step if step < 0.5 else 0.5
                if not abs(step) > 2e-4:  # The flux is level here, so it feels far less.
                    break
        return ratio

    def mass_flux(self, upstream: State, p_down: float) -> tuple[float, bool]:
        """Saint-Venant's formula as corrected in (29), held at its peak, which (30) approximates."""
        p, T = upstream.p, upstream.T
        if p_down >= p or p <= 0.0:
            return 0.0, False
        drop, choked = (p - p_down) / p, False
        if 1.0 - drop <= self._ideal_ratio and drop >= (most := 1.0 - self.critical_ratio(upstream)):
            drop, choked = most, True
        excess, log_ratio = self.b2 * p / T, math.log1p(-drop)
        squared = 2.0 * self.cp * T * (self._power * excess * drop - math.expm1(self._power * log_ratio))
        thinning = math.exp(log_ratio / self.k)
        return p / (self.R * T) * thinning / (1.0 + thinning * excess) * math.sqrt(squared), choked

    def remarks(self, state: State) -> list[Remark]:
        found = list(self.standing_remarks)
        if self.b2 and (state.p > 38.2e6 or not 220 <= state.T <= 325):
            text = Text(
                "Helium at {p} and {T} is outside the range checked for the Abel model: {low} to {high}, "
                "up to {most}. The real-gas model covers it.",
                p=Measure(state.p, PRESSURE),
                T=Measure(state.T, TEMPERATURE),
                low=Measure(220.0, TEMPERATURE),
                high=Measure(325.0, TEMPERATURE),
                most=Measure(38e6, PRESSURE),
            )
            found.append(Remark("warning", text))
        elif len(self.parts) > 1:
            # No vapour pressure is below this bound, which spares loading CoolProp for a gas far from dew.
            rough = (x / math.exp(9 * (1 - critical_temperature(name) / state.T)) for name, x in self.parts)
            if state.T < 10 or state.p * sum(rough) > 1e6:
                found += condensing(self.title, Mixture([(equation(n), x) for n, x in self.parts]), state)
        elif self.critical_temperature and self.critical_temperature > state.T:
            text = Text(
                "{fluid} at {T} is below its critical temperature and may condense, "
                "which an ideal gas does not show.",
                fluid=self.title,
                T=Measure(state.T, TEMPERATURE),
            )
            found += condensing(self.title, equation(self.parts[0][0]), state) or [Remark("note", text)]
        if all(remark.level == "note" for remark in found):  # Beside condensing, the density is no news.
            found += self._departure(state)
        return found

    @cached_property
    def _real(self) -> RealGas:
        gases = [(equation(name), x) for name, x in self.parts]
        return RealGas(self.id, self.title, gases[0][0] if len(gases) == 1 else Mixture(gases), None)

    def _departure(self, state: State) -> list[Remark]:
        """How far the ideal gas's density is off. CoolProp is asked only where it may be notable."""
        if state.p * sum(x * _departure_per_pascal(name, state.T) for name, x in self.parts) < _NOTABLE / 2:
            return []
        try:
            excess = state.p / (self.R * state.T) / self._real.at(state.p, state.T).rho - 1
        except CalculationError:  # There is no such gas, which the other remarks tell.
            return []
        if abs(excess) < _NOTABLE:
            return []
        text = Text(
            "{fluid} at {p} and {T} is not an ideal gas: its density is taken {percent} % {way}, and a flow "
            "is off by about half of that. Choose the reference gas model.",
            fluid=self.title,
            p=Measure(state.p, PRESSURE),
            T=Measure(state.T, TEMPERATURE),
            percent=Measure(100 * abs(excess), NUMBER, 2),
            way=Text("too high") if excess > 0 else Text("too low"),
        )
        return [Remark("note", text)]


def _departure_per_pascal(name: str, T: float) -> float:
    """|z − 1|/p, roughly: Abbott's second virial coefficient (from memory), kept from vanishing."""
    reduced = T / critical_temperature(name)
    critical = _CRITICAL_PRESSURES.get(name) or equation(name).pc
    return float((abs(0.083 - 0.422 / reduced**1.6) + 0.05) / (reduced * critical))


@cache
def _listed() -> dict[str, Constants]:
    data = json.loads((RESOURCES / "properties" / "ideal_gases.json").read_text(encoding="utf-8"))
    return {name: Constants(**row) for name, row in data["gases"].items()}


def dilute(name: str) -> Constants:
    """The constants of a CoolProp fluid, from its properties at a vanishing density."""
    eos = equation(name)
    T = max(300.0, eos.triple)
    R, span = GAS_CONSTANT / eos.molar_mass, math.log(1.2)
    laws = []
    for law in ("viscosity", "conductivity"):
        power = math.log(eos.dilute(law, 1.2 * T) / eos.dilute(law, T)) / span
        laws += [eos.dilute(law, T) * (300 / T) ** power, power]
    return Constants(R, 1 + R / eos.point(DILUTE, T)[3], *laws)


def ideal_gas(
    id: str, title: Text | str, parts: Sequence[tuple[str, float]], k: float | None, instead_of_abel: bool
) -> AbelGas:
    """A gas, or a mixture by mole fractions, with constant R and k."""
    gases, fractions = [_listed().get(name) or dilute(name) for name, _ in parts], [x for _, x in parts]
    constants = gases[0]
    if len(gases) > 1:
        masses = [1 / gas.R for gas in gases]
        constants = Constants(
            1 / sum(x * mass for x, mass in zip(fractions, masses, strict=True)),
            1 + 1 / sum(x / (gas.k - 1) for x, gas in zip(fractions, gases, strict=True)),
            *(blend([gas[i] for gas in gases], fractions, masses) for i in range(2, 6)),
        )
    gas = AbelGas(id, title, constants._replace(k=k or constants.k))
    gas.parts = parts
    if len(parts) == 1:
        gas.critical_temperature = critical_temperature(parts[0][0])
    if instead_of_abel:
        text = Text("The Abel model is for helium alone; {fluid} is calculated as an ideal gas.", fluid=title)
        gas.standing_remarks.append(Remark("note", text))
    return gas


def helium_abel(k: float | None = None) -> AbelGas:
    constants = _listed()["helium"]
    gas = AbelGas("helium", title("helium"), constants._replace(k=k or constants.k), HELIUM_B2)
    gas.source = Text(
        "Abel gas after Shevchenko, Mitikov and Grigoriev: z = 1 + b₂p/T, b₂ = 1.378 K/MPa; 220–325 K, "
        "up to 38 MPa."
    )
    return gas
