"""A volume of well-mixed gas: a vessel by itself, or a cavity within another element."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

from lregui import units as u
from lregui.elements.contract.base import Element, Output
from lregui.elements.contract.laws import PRESSURE, Condition, Fixed, Supply, Unknown
from lregui.errors import CalculationError
from lregui.i18n import N_, Text
from lregui.physics import convection
from lregui.physics.conduction import Field
from lregui.substances import Gas, State, substance

AMBIENT = u.ATMOSPHERE
"""The pressure around the hardware, and behind a vent."""


class Wall(NamedTuple):
    """The wall around a gas space."""

    area: float
    coefficient: float | None
    """Between gas and wall; None for natural convection over ``height``."""
    height: float = 1.0
    field: Field | None = None
    """None for a wall that keeps its temperature."""
    temperature: float | None = None
    """At the start; None for that of the gas."""
    ambient: float | None = None
    lying: float = 0.0
    """The share of its area that is a level barrel; ``height`` is then its bore."""
    inlet: float | None = None
    """The bore of the jet that stirs the gas as it enters; None to leave that out."""


class Space(Element):
    """In time it stores mass and energy: equation (18) of the helium paper, in its conserving form.

    In steady flow it holds its starting state if it has one, and otherwise mixes what passes through.
    """

    hub = True
    reservoir = True
    series: ClassVar[tuple[Output, ...]] = (
        Output("p", N_("Pressure"), u.PRESSURE, on_schematic=True, headline=True),
        Output("T", N_("Gas temperature"), u.TEMPERATURE, on_schematic=True, headline=True),
        Output("mass", N_("Mass of gas"), u.MASS),
        Output("z", N_("Compressibility factor")),
        Output("heat", N_("Heat into the gas"), u.POWER),
        Output("wall_T", N_("Wall temperature"), u.TEMPERATURE),
        Output("outer_T", N_("Temperature of the wall's outer face"), u.TEMPERATURE),
    )
    minor = False
    """A passage inside a valve or a line, which gets no series of its own."""
    extra = 0.0
    """The volume of the short lines around it."""
    state = State(*[math.nan] * 6)
    _heat = _wall_temperature = _datum = 0.0
    _wall: Wall | None = None
    _nodes: Sequence[str] = ()
    """The unknown temperatures of its wall, from the inside out."""
    _film: tuple[object, Any] = (None, None)
    _own_pressure = PRESSURE
    """The unknown that is its gas's pressure."""

    def start(self) -> tuple[float | None, float | None]:
        """Its pressure and temperature at the start; None for that of its line."""
        return None, None

    def volume(self) -> float:
        return 0.0

    def growth(self) -> float:
        """The rate of ``volume``."""
        return 0.0

    def vented(self, state: State) -> float:
        """The flow that leaves it other than by a connection."""
        return 0.0

    def wall(self) -> Wall | None:
        return None

    def resized(self, factor: float) -> dict[str, float]:
        """For a vessel that supplies gas: the parameters of a like one with ``factor`` times the volume."""
        return {}

    @cached_property
    def gas(self) -> Gas:
        fluid = self.stations[0].fluid
        if not isinstance(fluid, Gas):
            text = Text(
                "a line of liquid is joined where it takes gas. Move the connection, or set the phase of its "
                "source to gas."
            )
            raise self.fault(text)
        return fluid

    @property
    def pressure(self) -> float:
        if self.x:
            return self.x[self._own_pressure]
        return (self.start()[0] or AMBIENT) if self.held or not self.stations else self.stations[0].pressure

    # Steady

    @cached_property
    def held(self) -> bool:
        return self.start()[0] is not None

    def conditions(self) -> Iterable[Condition]:
        if self.held and self.stations and not self.in_time:
            yield Fixed(self.stations[0], self.pressure)

    def draw(self) -> float:
        state = self.stations[0].state
        return state.rho * self.growth() + self.vented(state) if state.k else 0.0

    def content(self) -> State | None:
        if self.x:
            return self.state
        return self._at(self.pressure, self._temperature()) if self.held else None

    def _temperature(self) -> float:
        return float(self.start()[1] or self.v.get("temperature") or self.gas.usual_temperature)

    def _at(self, p: float, temperature: float) -> State:
        state = self.state
        if state.p != p or temperature != state.T:
            try:
                state = self.state = self.gas.at(p, temperature)
            except CalculationError as error:
                raise self._own_fault(error) from None
        return state

    def _own_fault(self, error: CalculationError) -> CalculationError:
        return error if error.elements else self.fault(error.text)

    # In time

    def unknowns(self) -> Sequence[Unknown]:
        if self.minor and not self.stations[0].fluid.is_gas:
            return ()
        gas = self.gas
        if not self.in_time:
            return ()
        temperature = self._temperature()
        if not self.held and not self.start()[1] and (flowing := [s for s in self.stations if s.flow]):
            temperature = min(flowing, key=lambda station: station.inflow(self)).state.T
        state = self._at(self.pressure, temperature)
        # Energy is counted from a datum at which it is well above zero, whatever the gas's own.
        self._datum = 2.5 * gas.R * state.T - gas.energy(state)
        found = [
            Unknown(self._own_pressure, state.p, 1e-3 * state.p),
            Unknown("T", state.T, 3e3 * self.minor or 1.0),
        ]
        self._wall = wall = self.wall()
        if wall:
            self._wall_temperature = wall.temperature or temperature
            self._ambient = wall.ambient or temperature
            if wall.field:
                self._nodes = ["wall_T", *(f"wall_T{i}" for i in range(len(wall.field.gaps)))]
                scale = 3e3 if wall.field.gaps else 1.0
                found += [Unknown(name, self._wall_temperature, scale) for name in self._nodes]
        return found

    def follow(self) -> None:
        if x := self.x:
            p, temperature, state = x[self._own_pressure], x["T"], self.state
            if p <= 0.0:
                raise self.fault(Text("no gas is left in it."))
            if state.p != p or temperature != state.T:
                try:
                    self.state = self.gas.at(p, temperature)
                except CalculationError as error:
                    raise self._own_fault(error) from None

    def residuals(self) -> Sequence[float]:
        state, wall = self.state, self._wall
        mass, filling = -self.vented(state), 0.0
        energy = mass * state.h - state.p * self.growth()
        for station in self.stations:
            if flow := station.flow if station.b is self else -station.flow:
                mass += flow
                energy += flow * station.state.h
                if flow > 0.0:
                    filling += flow
        energy += self._datum * mass
        if wall is None:
            return mass, energy
        self._wall_temperature = temperature = self.x.get("wall_T", self._wall_temperature)
        if (coefficient := wall.coefficient) is None:
            natural, jet, _rayleigh = self.convection(wall, state.p, state.T, temperature, filling)
            coefficient = natural + jet
        self._heat = heat = coefficient * wall.area * (temperature - state.T)
        if not wall.field:
            return mass, energy + heat
        return (
            mass,
            energy + heat,
            *wall.field.gains([self.x[name] for name in self._nodes], heat, self._ambient),
        )

    def storage(self) -> Sequence[float]:
        state, wall, volume = self.state, self._wall, self.volume() + self.extra
        mass = state.rho * volume
        energy = mass * (state.h + self._datum) - state.p * volume
        if wall and wall.field:
            return mass, energy, *wall.field.heats([self.x[name] for name in self._nodes])
        return mass, energy

    def convection(
        self, wall: Wall, p: float, T: float, face: float, filling: float
    ) -> tuple[float, float, float]:
        """The coefficients of natural convection and of the jet, in W/(m²·K), and the Rayleigh number.

        The gas's properties are taken midway between its own temperature and that of the wall's ``face``.
        """
        gas, height, key = self.gas, wall.height, (p, (T + face) / 2.0)
        if key != self._film[0]:
            try:
                film = gas.at(*key)
                self._film = key, (film, gas.thermal(film), gas.expansivity(film))
            except CalculationError as error:
                raise self.fault(error.text) from None
        film, thermal, expansivity = self._film[1]
        cp, conductivity = thermal.cp, thermal.conductivity
        buoyancy = self.gravity * abs(expansivity * (face - T))
        rayleigh = buoyancy * height**3.0 * film.rho**2.0 * cp / (film.mu * conductivity)
        natural = convection.nusselt(rayleigh)
        if wall.lying:
            natural += wall.lying * (
                convection.lying_nusselt(rayleigh, cp * film.mu / conductivity) - natural
            )
        jet = convection.jet_nusselt(filling, wall.inlet, film.mu) if filling and wall.inlet else 0.0
        return natural * conductivity / height, jet * conductivity / height, rayleigh

    # Results

    def report(self) -> None:
        if state := self.content():
            for level, text in self.gas.remarks(state) if self.in_time and not self.minor else ():
                self.tell(text, level, "range")

    def readings(self) -> Mapping[str, float]:
        if self.minor:
            return {}
        state = self.state
        found = {"p": self.x[self._own_pressure], "T": self.x["T"], "mass": state.rho * self.volume()}
        found["z"] = self.gas.compressibility(state)
        if self._wall:
            found["heat"], found["wall_T"] = self._heat, self.x.get("wall_T", self._wall_temperature)
        if len(self._nodes) > 1:
            found["outer_T"] = self.x[self._nodes[-1]]
        return found


class Within(Space):
    """A space that belongs to another element, in whose name it speaks."""

    sealed_gas: str | None = None
    """What fills it while nothing is connected."""

    def __init__(self, owner: Element) -> None:
        super().__init__(owner.id, owner.name, {}, owner.settings)
        self.owner = owner

    def supply(self) -> Supply | None:
        return Supply(None, None, "gas")

    @cached_property
    def gas(self) -> Gas:
        if self.stations:
            return super().gas
        self.v["temperature"] = self.owner.v.get("temperature")
        fluid = substance(self.sealed_gas or "air", phase="gas", gas_model=self.settings["gas_model"])
        assert isinstance(fluid, Gas)
        return fluid
