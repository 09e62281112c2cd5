"""A nozzle's results, and the exhaust nozzle of a turbine."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from lregui import units as u
from lregui.elements.contract.base import Condition, Element, Fixed, Floor, Port
from lregui.elements.contract.inline import FLOW_OUT
from lregui.elements.contract.params import SIZE
from lregui.elements.contract.stream import Station
from lregui.elements.ends.boundaries import PRESSURE_OUT, pressure
from lregui.elements.engine import nozzle_params as declared
from lregui.elements.engine.around import engine_of
from lregui.elements.engine.burner import TEMPERATURE_OUT
from lregui.i18n import N_, Text
from lregui.physics.engine import chamber
from lregui.units import Measure
from lregui.working.formula import Var, record, recording

if TYPE_CHECKING:
    from lregui.substances.combustion import Exhaust, Flame

VACUUM = 100.0
"""No pressure in front of a nozzle falls below this, so that the lines behind shut valves have a state."""
_CREEPING = 0.1
_DEEPEST = 1e-3
_EXPANDED = N_("Isentropic expansion of the gas, with the nozzle's efficiency")


def creeping(flux: float) -> float:
    """A flux that gives a square law a slope at rest, as viscosity does, and is otherwise the same."""
    return math.copysign(math.sqrt(abs(flux) * math.hypot(flux, _CREEPING)), flux)


def usual_expansion(flame: Flame, p: float, ambient: float) -> float:
    """For a design pressure ``p``, which need not be the flame's."""
    return flame.expansion_ratio(flame.p * max(ambient / p, _DEEPEST))


def throat_for(element: Element, flame: Flame, flow: float, ambient: float) -> float:
    """The diameter that passes the flow at the flame's pressure."""
    flux = flame.flux(ambient)
    if flux <= 0:
        text = Text(
            "its pressure, {p}, is not above the ambient one, {ambient}. Raise it, or lower the ambient.",
            p=Measure(flame.p, u.PRESSURE),
            ambient=Measure(ambient, u.PRESSURE),
        )
        raise element.fault(text)
    choked = abs(flux * flame.cstar / flame.p - 1) < 1e-9
    return chamber.throat_diameter(
        chamber.throat_for_flow(flow, flame.cstar, flame.p) if choked else flow / flux
    )


def report_nozzle(element: Element, flow: float, exhaust: Exhaust) -> None:
    """Given its ``throat_diameter`` and ``expansion_ratio`` in ``v``."""
    d, ratio = element.v["throat_diameter"], element.v["expansion_ratio"]
    element.out.update(thrust=0.0, expansion_ratio=ratio)
    if d:
        element.out.update(throat_diameter=d, exit_diameter=chamber.exit_diameter(d, ratio))
    if flow > 0:
        record(N_("Pressure at the nozzle's exit"), Var("p_e", u.PRESSURE), exhaust.pressure, _EXPANDED)
        impulse = record(N_("Specific impulse"), chamber.IMPULSE, exhaust.specific_impulse, _EXPANDED)
        element.out.update(
            thrust=chamber.thrust(flow, impulse),
            specific_impulse=impulse,
            exit_pressure=exhaust.pressure,
            vacuum_impulse=exhaust.vacuum_impulse,
            thrust_coefficient=exhaust.thrust_coefficient,
        )


class ExhaustNozzle(Element):
    kind = "exhaust"
    title = N_("Exhaust nozzle")
    family = "engine"
    help = N_("Lets a turbine's gas out and gives a little thrust. On a cold gas it is a thruster.")
    reservoir = True
    ports = (Port("in", "in", medium="hot_gas", still=True),)
    params = (
        replace(
            pressure(0.2e6, N_("The total pressure in front of it."), N_("what the line leaves")),
            modes=(SIZE,),
            when=lambda values: values["throat_diameter"] is None,
        ),
        declared.THROAT,
        replace(declared.EXPANSION, default=1.0),
        replace(declared.AMBIENT, default=None, auto=N_("that of the chamber, or of the air")),
        declared.EFFICIENCY,
    )
    outputs = (
        PRESSURE_OUT,
        FLOW_OUT,
        declared.THRUST_OUT,
        declared.IMPULSE_OUT,
        TEMPERATURE_OUT,
        *declared.NOZZLE_OUTPUTS,
    )
    series = (declared.THRUST_OUT,)

    @cached_property
    def ambient(self) -> float:
        known = (element.given.get("ambient_pressure") for element in engine_of(self))
        return next((p for p in known if p is not None), u.ATMOSPHERE)

    def _gas(self) -> Flame:
        from lregui.substances.combustion import unburnt

        station = self.stations[0]
        return unburnt(station.fluid, station.state, max(station.inflow(self), 0.0))

    def _needed(self) -> float:
        with recording(False):
            flux = self.stations[0].inflow(self) / chamber.throat_area(self.given["throat_diameter"])
        gas, ambient = self._gas(), max(self.ambient, VACUUM)
        flux = creeping(flux)
        # The air that it would draw in meets the same throat.
        return gas.pressure(flux, ambient) if flux >= 0 else 2 * ambient - gas.pressure(-flux, ambient)

    def conditions(self) -> Iterable[Condition]:
        if self.given["throat_diameter"] is not None:
            yield Fixed(self.stations[0], self._needed())
        elif self.given["pressure"] is not None:
            yield Fixed(self.stations[0], self.given["pressure"])
        else:
            yield Floor(self.stations[0], self.ambient, weak=True)

    def lacking(self) -> list[str]:
        return ["throat_diameter"] if self.given["throat_diameter"] is None else []

    def frozen(self) -> dict[str, float | None]:
        return {**super().frozen(), "pressure": None}

    def _exhaust(self, gas: Flame) -> Exhaust:
        ratio = self.given["expansion_ratio"] or usual_expansion(gas, gas.p, self.ambient)
        self.v["expansion_ratio"] = ratio
        with recording(False):
            return gas.exhaust(ratio, self.ambient, self.given["nozzle_efficiency"])

    def report(self) -> None:
        station: Station = self.stations[0]
        gas, flow = self._gas(), station.inflow(self) + 0.0
        self.v.update(ambient_pressure=self.ambient, pressure=station.pressure)
        self.out.update(pressure=station.pressure, flow=flow, temperature=station.state.T)
        if self.given["throat_diameter"] is None and flow > 0:
            record(N_("Characteristic velocity"), chamber.CSTAR, gas.cstar)
            self.v["throat_diameter"] = throat_for(self, gas, flow, max(self.ambient, VACUUM))
        report_nozzle(self, flow, exhaust := self._exhaust(gas))
        if exhaust.choked and not self.in_time:
            for level, text in gas.remarks(exhaust):
                self.tell(text, level)

    def readings(self) -> Mapping[str, float]:
        gas = self._gas()
        return {"thrust": gas.flow * self._exhaust(gas).specific_impulse if gas.flow else 0.0}
