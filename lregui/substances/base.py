"""The one interface behind which liquids and gases stand. All values are SI."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from functools import cached_property, lru_cache
from typing import NamedTuple, Self

from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.substances.chemistry import Chemistry
from lregui.substances.dome import Dome, Phases
from lregui.units import PRESSURE, TEMPERATURE, Measure


class State(NamedTuple):
    """A fluid at rest at one pressure and temperature."""

    p: float
    T: float
    rho: float
    mu: float
    h: float
    """Specific enthalpy, from the substance's own datum."""
    ps: float
    """Vapour pressure at ``T``, or the critical pressure above the critical point; 0 for a gas or vapour."""
    k: float = 0.0
    """Isentropic exponent ρa²/p of a gas, a vapour or a light supercritical fluid; else 0."""
    x: float = 0.0
    """The vapour's share of the mass in a boiling mixture, whose ``ps`` is its ``p``; 0 in one phase."""


def mixture(phases: Phases, x: float) -> State:
    """Liquid and vapour in equilibrium, evenly mixed."""
    p = phases.p
    return State(p, phases.T, phases.density(x), phases.viscosity(x), phases.enthalpy(x), p, 0.0, x)


class Thermal(NamedTuple):
    cp: float
    conductivity: float


class Saturation(NamedTuple):
    """What boiling needs, at one pressure."""

    T: float
    rho_liquid: float
    rho_vapour: float
    latent_heat: float
    surface_tension: float
    h_liquid: float
    conductivity: float


class Remark(NamedTuple):
    level: str
    """``warning`` or ``note``."""
    text: Text


class Substance(ABC):
    """A fluid. A method that cannot answer raises ``CalculationError`` naming what is lacking."""

    id: str
    title: Text | str
    source: Text | str
    """Where the data comes from, and its range."""
    usual_temperature: float
    """Storage temperature, taken where the user gives none."""
    is_gas: bool = False
    made: bool = False
    """A burner makes it, so its composition changes from one evaluation to the next."""
    compressible: bool = False
    """Whether density follows pressure; false for a liquid given by a table."""
    sound_unchecked: bool = False
    """Its speed of sound has not been compared with a measurement."""
    critical_temperature: float | None = None
    critical_pressure: float | None = None
    molar_mass: float | None = None
    role: str | None = None
    """One of ``chemistry.ROLES``; None if it is not known."""
    chemistry: Chemistry | None = None
    """None if the formula or the enthalpy of formation is not known."""

    @property
    def dome(self) -> Dome | None:
        """Its saturation line; None for a gas, and for a liquid whose data do not describe the vapour."""
        return None

    def reacting(self, chemistry: Chemistry | None) -> Self:
        """Itself, given its chemistry."""
        self.chemistry, self.role = chemistry, chemistry.role if chemistry else None
        return self

    def _reference_enthalpy(self, chemistry: Chemistry) -> float:
        return self.at(0.0 if chemistry.phase == "gas" else chemistry.p, chemistry.T).h

    @cached_property
    def _datum(self) -> float:
        if self.chemistry is None:
            raise CalculationError(
                Text(
                    "{fluid} cannot be burnt: its formula and heat of formation are not known. "
                    "Give both to a liquid of your own.",
                    fluid=self.title,
                )
            )
        return self.chemistry.enthalpy - self._reference_enthalpy(self.chemistry)

    def absolute_enthalpy(self, state: State) -> float:
        """The enthalpy counted from the elements at 298.15 K, as combustion needs it."""
        return state.h + self._datum

    @abstractmethod
    def saturated(self, T: float, margin: float = 0.0) -> State:
        """Saturated liquid at ``T``. Above critical: the state at critical pressure plus ``margin``."""

    @abstractmethod
    def at(self, p: float, T: float) -> State:
        """The state at ``p`` and ``T``. A liquid below its vapour pressure stays (saturated) liquid."""

    @abstractmethod
    def from_enthalpy(self, p: float, h: float, near: State) -> State:
        """The state at ``p`` and ``h``, searched from ``near``. A liquid that would flash stays liquid."""

    def equilibrium(self, p: float, h: float, near: State) -> State:
        """As ``from_enthalpy``, but a liquid flashes: to a boiling mixture, or to its vapour."""
        return self.from_enthalpy(p, h, near)

    @abstractmethod
    def isentropic_rise(self, start: State, p: float) -> float:
        """The rise of enthalpy when ``start`` is brought to ``p`` at constant entropy.

        A liquid stays liquid; a mixture or a liquid's own vapour stays in equilibrium.
        """

    def expanded(self, start: State, p: float) -> State:
        """The equilibrium state at ``p`` with the entropy of ``start``, boiling if it must."""
        return self.equilibrium(p, start.h + self.isentropic_rise(start, p), start)

    def as_constant(self, state: State) -> State:
        """``state`` for a line of constant properties, where a dense supercritical fluid is a liquid."""
        return state

    @abstractmethod
    def thermal(self, state: State) -> Thermal: ...

    @abstractmethod
    def sound_speed(self, state: State) -> float: ...

    @abstractmethod
    def saturation(self, p: float) -> Saturation: ...

    @abstractmethod
    def remarks(self, state: State) -> list[Remark]:
        """What is doubtful about ``state``: outside the data, frozen, above critical. Cheap if nothing is."""

    def cavitation_caveat(self) -> Text | None:
        """Why the vapour pressure may be on the unsafe side, to be said where a margin is small."""
        return None

    def _frozen(self, T: float, freezing: float) -> Remark:
        text = Text(
            "{fluid} at {T} is below its freezing point, {freezing}. It is calculated as a liquid.",
            fluid=self.title,
            T=Measure(T, TEMPERATURE),
            freezing=Measure(freezing, TEMPERATURE, 5),
        )
        return Remark("warning", text)

    def _no_state(self, p: float, T: float) -> CalculationError:
        return CalculationError(
            Text(
                "{fluid}: no properties can be found near {p} and {T}. Check the pressure, "
                "temperature and phase.",
                fluid=self.title,
                p=Measure(p, PRESSURE),
                T=Measure(T, TEMPERATURE),
            )
        )


def saint_venant(p: float, rho: float, k: float, drop: float) -> tuple[float, bool]:
    """The flux when the pressure falls by the share ``drop`` along p/ρᵏ = const, and whether it is choked."""
    most = 1 - (2 / (k + 1)) ** (k / (k - 1))
    log_ratio = math.log1p(-min(drop, most))
    squared = -2 * k * p * rho / (k - 1) * math.expm1((k - 1) / k * log_ratio)
    return math.exp(log_ratio / k) * math.sqrt(squared), drop >= most


class Compressible(Substance):
    """A fluid that can be a gas. The calls on gas flow are for its states with k > 0."""

    compressible = True
    R: float
    """Specific gas constant."""

    @abstractmethod
    def from_density_energy(self, rho: float, u: float, near: State | None = None) -> State:
        """The state of a cavity with density ``rho`` and specific internal energy ``u``."""

    @abstractmethod
    def expansivity(self, state: State) -> float:
        """The isobaric expansion coefficient, −(∂ρ/∂T)/ρ."""

    @abstractmethod
    def joule_thomson(self, state: State) -> float:
        """∂T/∂p at constant enthalpy: negative for a gas that throttling warms."""

    @abstractmethod
    def mass_flux(self, upstream: State, p_down: float) -> tuple[float, bool]:
        """Flow per unit of effective area through an isentropic throttle, and whether it is choked.

        ``upstream`` is the stagnation state. The flux is zero unless ``p_down`` is below its pressure.
        """

    @abstractmethod
    def critical_ratio(self, upstream: State) -> float:
        """The ratio of pressures below which a throttle is choked."""

    @abstractmethod
    def ideal_exponent(self, T: float) -> float:
        """The ratio of heat capacities at a vanishing density."""

    def handbook_flux(self, upstream: State, p_down: float) -> tuple[float, bool]:
        """As ``mass_flux``, but by Saint-Venant's formula with the real density and the ideal exponent."""
        p = upstream.p
        if p_down >= p or p <= 0:
            return 0.0, False
        k = self.ideal_exponent(upstream.T)
        return saint_venant(p, upstream.rho, k, 1 - p_down / p)

    def energy(self, state: State) -> float:
        """Specific internal energy, on the datum of ``state.h``."""
        return state.h - state.p / state.rho

    def modulus(self, state: State) -> float:
        """The isentropic bulk modulus, ρ·dp/dρ."""
        return state.k * state.p

    def compressibility(self, state: State) -> float:
        """The factor z in p = zρRT."""
        return state.p / (state.rho * self.R * state.T)


class Stiffening(Compressible):
    """A real fluid whose bulk modulus K is taken as straight in pressure on the way to a throat."""

    @abstractmethod
    def _stiffening(self, upstream: State) -> float:
        """n = dK/dp along the isentrope; an ideal gas has n = k."""

    def critical_ratio(self, upstream: State) -> float:
        n = self._stiffening(upstream)
        return max(1 - upstream.k / n * (1 - (2 / (n + 1)) ** (n / (n - 1))), 0.0)

    def mass_flux(self, upstream: State, p_down: float) -> tuple[float, bool]:
        """On the isentrope K = K₀ + n(p − p₀), which gives Saint-Venant's formula in K/K₀ for p/p₀."""
        if p_down >= upstream.p or upstream.p <= 0:
            return 0.0, False
        n, K = self._stiffening(upstream), upstream.k * upstream.p
        return saint_venant(K / n, upstream.rho, n, n * (upstream.p - max(p_down, 0.0)) / K)


@lru_cache(maxsize=64)
def state_at(fluid: Substance, p: float, T: float) -> State:
    """For a source's state, which most edits and most passes of a solver leave as it was."""
    return fluid.at(p, T)


@lru_cache(maxsize=16)
def saturated_state(fluid: Substance, T: float, margin: float) -> State:
    return fluid.saturated(T, margin)


class Gas(Compressible):
    """A fluid that is a gas in every state."""

    is_gas = True
    model: str
    """``reference``, ``ideal`` or ``abel``: the model in use, which may differ from the one asked for."""

    def saturated(self, T: float, margin: float = 0.0) -> State:
        raise self._not_a_liquid()

    def saturation(self, p: float) -> Saturation:
        raise self._not_a_liquid()

    def _not_a_liquid(self) -> CalculationError:
        return CalculationError(
            Text("{fluid} is a gas here, but a liquid is needed. Lower its temperature.", fluid=self.title)
        )
