"""A tank's wall: its strength, and the heat that it takes from the gas."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from lregui import units as u
from lregui.elements.contract.base import Element
from lregui.elements.contract.burn import Surroundings, coldest, film_of
from lregui.i18n import Text
from lregui.physics import materials
from lregui.physics.fittings import area
from lregui.physics.piping import tubes
from lregui.physics.tanks import layering, stout_bore
from lregui.substances import Gas, State
from lregui.units import Measure

_THINNEST, _USUAL_MARGIN = 1e-3, 2.0
_FIRST_STRIP = 1e-3
"""The uncovered wall starts as a strip of this share of the cross-section, so that it has a temperature."""


def material(given: Mapping[str, Any]) -> materials.Material:
    return materials.MATERIALS[given["wall_material"] or "stainless_steel"]


def bore(given: Mapping[str, Any], volume: float | None) -> float | None:
    if given["diameter"] or not volume:
        return given["diameter"]  # type: ignore[no-any-return]
    if given["depth"]:
        return math.sqrt(4 * volume * (1 - given["ullage"]) / (math.pi * given["depth"]))
    return stout_bore(volume)


def strength(tank: Element, highest: float) -> tuple[float, float, Text | None] | None:
    """The hoop stress, the safety factor and any warning; None if the wall or the bore is not known."""
    given, d = tank.given, bore(tank.given, tank.v["volume"])
    if not (given["wall_thickness"] and d):
        return None
    metal = material(given)
    limit = given["yield_strength"] or metal.yield_strength
    stress = tubes.hoop_stress(highest, d, given["wall_thickness"])
    margin = tubes.yield_margin(limit, stress)
    text = Text(
        "at {p} the hoop stress in its wall is {stress}, and {material} yields at {strength}: a "
        "safety factor of {margin}, where {least} is asked. Thicken the wall.",
        p=Measure(highest, u.PRESSURE),
        stress=Measure(stress, u.PRESSURE_DROP, 3),
        material=Text(metal.title),
        strength=Measure(limit, u.PRESSURE_DROP, 3),
        margin=Measure(margin, u.NUMBER, 3),
        least=Measure(given["safety_factor"], u.NUMBER),
    )
    if not (given["diameter"] or given["depth"]):
        text = Text(
            "{text} Its bore is taken as {d}; give the true one.", text=text, d=Measure(d, u.LENGTH, 3)
        )
    return stress, margin, text if margin < given["safety_factor"] else None


class Shell(Surroundings):
    """Three things take heat: the wall that starts dry, the wall that the level uncovers, and the liquid.

    Each wall has one temperature. What is uncovered joins the second at the liquid's temperature.
    """

    def __init__(self, tank: Element, gas: Gas, first: State, inlet: float, liquid: float) -> None:
        given, volume = tank.given, tank.v["volume"]
        self.gas, self.gravity, self.liquid, self.inlet = gas, tank.gravity, liquid, inlet
        self.metal = material(given)
        self.bore = bore(given, volume) or 0.0
        limit = given["yield_strength"] or self.metal.yield_strength
        self.thickness = given["wall_thickness"] or max(
            _USUAL_MARGIN * first.p * self.bore / (2 * limit), _THINNEST
        )
        self.section, self.first_room = area(self.bore), volume * given["ullage"]
        self.first_mass = first.rho * self.first_room
        self.start = (given["gas_temperature"] or liquid, liquid, liquid)
        self._cold = self.metal.enthalpy(liquid)

    def _areas(self, room: float) -> tuple[float, float]:
        side = 4 / self.bore
        return self.section + side * min(room, self.first_room), side * max(room - self.first_room, 0.0)

    def masses(self, room: float) -> tuple[float, float]:
        each = self.metal.density * self.thickness
        uncovered = self._areas(room)[1] + _FIRST_STRIP * self.section
        return each * self._areas(self.first_room)[0], each * uncovered

    def heats(self, room: float, temperatures: Sequence[float]) -> list[float]:
        """What each wall holds above the liquid's temperature."""
        pairs = zip(self.masses(room), temperatures, strict=False)
        return [mass * (self.metal.enthalpy(T) - self._cold) for mass, T in pairs]

    def mean(self, room: float, temperatures: Sequence[float]) -> float:
        first, second = self._areas(room)
        return (first * temperatures[0] + second * temperatures[1]) / (first + second)

    def sinks(self, state: State, room: float, temperatures: Sequence[float]) -> list[tuple[float, float]]:
        """Each wall meets the layers of gas beside it. Below the gas's dew point it is wet, and feels so."""
        dew = coldest(self.gas, state.p)
        surface, height = max(self.liquid, dew), room / self.section
        # The gas that was there at the start is all at one temperature; only what has entered lies in layers.
        entered = max(1 - self.first_mass / (state.rho * room), 0.0)
        bottom, top = (state.T + entered * (T - state.T) for T in layering(state.T, surface, self.inlet))
        dry, uncovered = areas = self._areas(room)
        parting = bottom + (top - bottom) * uncovered / (dry + uncovered - self.section)
        beside = top + (parting - top) / 2 * (1 - self.section / dry), (bottom + parting) / 2
        wall = max(self.mean(room, temperatures), dew)
        film = film_of(self.gas, state, wall + (bottom + top) / 2 - state.T, self.gravity)
        found = []
        for size, gas, T in zip(areas, beside, temperatures, strict=False):
            difference = gas - max(T, dew)
            coefficient = film.on_wall(difference, height, self.bore)
            within = self.thickness / (3 * self.metal.conductivity(T))
            found.append((size * coefficient / (1 + coefficient * within), state.T - difference))
        return [*found, (self.section * film.on_surface(state.T - surface, self.bore), surface)]

    def capacities(self, room: float, temperatures: Sequence[float]) -> list[float]:
        pairs = zip(self.masses(room), temperatures, strict=False)
        return [*(mass * self.metal.heat_capacity(T) for mass, T in pairs), math.inf]

    def warmed(
        self, before: float, room: float, temperatures: Sequence[float], gains: Sequence[float]
    ) -> list[float]:
        found, metal = [], self.metal
        held = self.heats(before, temperatures)
        for mass, heat, gain, T in zip(self.masses(room), held, gains, temperatures, strict=False):
            for _ in range(3):
                step = (self._cold + (heat + gain) / mass - metal.enthalpy(T)) / metal.heat_capacity(T)
                T += min(max(step, -T / 2), T)
            found.append(T)
        return [*found, self.liquid]
