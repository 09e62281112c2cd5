"""The diaphragm tank."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from lregui import units as u
from lregui.elements.contract.base import Condition, Element, Fixed, Output, Port, Supply
from lregui.elements.contract.inline import FLOW_OUT
from lregui.elements.contract.laws import PRESSURE, Unknown
from lregui.elements.contract.messages import NOTE, WARNING
from lregui.elements.contract.moving import Motion, Moving
from lregui.elements.contract.params import FLOW, SIMULATE, SIZE, Column, Param, Rows, Table
from lregui.elements.contract.record import Record
from lregui.elements.contract.time_params import GAS_TEMPERATURE, ULLAGE, number
from lregui.elements.contract.ullage import Ullage
from lregui.elements.ends.boundaries import FLUID, PRESSURE_OUT, TEMPERATURE, pressure
from lregui.elements.ends.tank_params import LIQUID, SEALED_GAS, SPARE
from lregui.elements.ends.tank_review import sum_up_liquid
from lregui.elements.pneumatics.vessels import VOLUME
from lregui.i18n import N_, Text
from lregui.physics import convection
from lregui.physics.roots import root
from lregui.working.formula import Formula, Var

_TRAVEL = Column(N_("Travel"), u.BORE, 0, 100)
_table = partial(Table, default=None, modes=(FLOW, SIMULATE), advanced=True)
_CURVES: tuple[Param, ...] = (
    _table(
        "volume_curve",
        N_("Gas volume against travel"),
        help=N_("Its slope is the diaphragm's effective area."),
        columns=(_TRAVEL, Column(N_("Volume"), u.VOLUME, 0, 1e5)),
        auto=N_("by the effective area"),
    ),
    _table(
        "area_curve",
        N_("Effective area against travel"),
        help=N_("Travel is counted from where no gas is in the tank."),
        columns=(_TRAVEL, Column(N_("Effective area"), u.SURFACE, 1e-9, 1e4)),
        auto=N_("that across a sphere of its volume"),
        when=lambda v: not v["volume_curve"],
    ),
    _table(
        "mass_curve",
        N_("Moving mass against travel"),
        help=N_("What already lies on the wall does not move."),
        columns=(_TRAVEL, Column(N_("Moving mass"), u.MASS, 1e-4, 1e4)),
        auto=N_("constant"),
    ),
    _table(
        "friction_curve",
        N_("Plastic friction against travel"),
        help=N_("The force that it takes to roll the diaphragm over, either way."),
        columns=(_TRAVEL, Column(N_("Plastic friction"), u.FORCE, 0, 1e9)),
        auto=N_("constant"),
    ),
    _table(
        "pressure_curve",
        N_("Elastic pressure against gas volume"),
        help=N_("By so much the gas's pressure must exceed the liquid's to hold the diaphragm there."),
        columns=(
            Column(N_("Volume"), u.VOLUME, 0, 1e5),
            Column(N_("Pressure drop"), u.PRESSURE_DROP, -1e9, 1e9),
        ),
        auto=N_("none"),
    ),
)
_GAS = Var("p_g", u.PRESSURE, N_("Pressure of the gas"))
_liquid_pressure = Formula(
    N_("Pressure of the liquid"),
    Var("p", u.PRESSURE),
    "p - elastic - P / F",
    p=_GAS,
    elastic=Var("Δp_e", u.PRESSURE_DROP, N_("Elastic pressure of the diaphragm")),
    P=Var("P_pl", u.FORCE, N_("Plastic friction")),
    F=Var("F_d", u.SURFACE, N_("Effective area")),
)
_NOTABLE = 0.01


def _read(rows: Rows, x: float) -> float:
    xs, ys = zip(*rows, strict=True)
    return float(np.interp(x, xs, ys))


class _Cushion(Ullage):
    owner: DiaphragmTank

    def volume(self) -> float:
        return float(self.owner.given["volume"] - self.owner.liquid())

    def growth(self) -> float:
        tank = self.owner
        if self.in_time:
            return tank.area() * tank.speed
        return self.displaced()


class DiaphragmTank(Moving):
    kind = "diaphragm_tank"
    title = N_("Diaphragm tank")
    family = "pneumatics"
    help = N_("Gas drives a liquid out through a diaphragm. With its gas port free, it is an accumulator.")
    hub = True
    reservoir = True
    ports = (Port("out", "any", many=True, still=True), Port("gas", "in", optional=True, steady=False))
    params = (
        replace(FLUID, default=None, auto=N_("that of its line")),
        TEMPERATURE,
        pressure(1e6, N_("On both sides of the diaphragm at the start.")),
        replace(VOLUME, default=0.02, help=N_("Liquid and gas together.")),
        replace(ULLAGE, default=0.2),
        GAS_TEMPERATURE,
        number(
            "mass",
            N_("Moving mass"),
            1.0,
            N_("All that moves with it."),
            u.MASS,
            least=1e-4,
            most=1e4,
            when=lambda v: not v["mass_curve"],
        ),
        number(
            "friction",
            N_("Plastic friction"),
            0.0,
            N_("The force that it takes to roll the diaphragm over, either way."),
            u.FORCE,
            least=0,
            modes=(FLOW, SIMULATE),
            when=lambda v: not v["friction_curve"],
        ),
        *_CURVES,
        number(
            "bulk_modulus",
            N_("Bulk modulus of the liquid"),
            1.5e9,
            N_("With the give of the shell; about 1500 MPa for oil."),
            u.PRESSURE_DROP,
            least=1e6,
            most=1e11,
            advanced=True,
        ),
        SEALED_GAS,
    )
    outputs = (PRESSURE_OUT, FLOW_OUT, SPARE)
    series = (
        LIQUID,
        Output("p_liquid", N_("Pressure of the liquid"), u.PRESSURE, headline=True),
        Output("lift", N_("Position of the moving part"), u.BORE),
    )
    _RESIDUE = 0.01
    """The share of the volume that the diaphragm cannot sweep, at the liquid's end."""

    _origin = 0.0
    """The tables' travel at the stop on the gas's side."""

    @cached_property
    def _swept(self) -> Any:
        """The gas's volume against travel, as a spline; None for a piston across the middle of a sphere."""
        v = self.given
        if not (rows := v["volume_curve"] or v["area_curve"]):
            return None
        from scipy.interpolate import PchipInterpolator, make_interp_spline

        travels, values = np.array(rows).T
        if not v["volume_curve"]:
            knots = np.unique([0.0, *travels, travels[-1] + v["volume"] / values[-1]])
            return make_interp_spline(knots, np.interp(knots, travels, values), k=1).antiderivative()
        if len(rows) < 2 or (np.diff(values) <= 0).any():
            raise self.fault(
                Text("its gas volume must rise with travel, over two rows or more. Mend the table.")
            )
        return PchipInterpolator(travels, values)

    @cached_property
    def _section(self) -> float:
        return convection.sphere_area(self.given["volume"]) / 4

    def _travel(self) -> float:
        return self.position + self._origin  # Asking for the position sets the origin.

    def area(self) -> float:
        if self._swept is None:
            return self._section
        return max(float(self._swept(self._travel(), 1)), 1e-3 * self._section)

    def supply(self) -> Supply:
        return Supply(self.given["fluid"], self.given["temperature"], "liquid")

    def mechanism(self) -> Motion:
        v, area, first = self.given, self._section, self.given["volume"] * self.given["ullage"]
        least = v["volume"] * min(self._RESIDUE, v["ullage"], (1 - v["ullage"]) / 2)
        self._origin, start, travel = least / area, (first - least) / area, (v["volume"] - 2 * least) / area
        if self._swept is not None:
            self._origin, start, end = (self._travel_at(each) for each in (least, first, v["volume"] - least))
            if not math.isclose(self._swept(start), first, rel_tol=1e-6):
                text = Text(
                    "its table of gas volume does not reach the volume at the start, {volume}. Extend it, or "
                    "change the gas's share.",
                    volume=u.Measure(first, u.VOLUME),
                )
                raise self.fault(text)
            area, start, travel = float(self._swept(start, 1)), start - self._origin, end - self._origin
        mass = _read(v["mass_curve"], start + self._origin) if v["mass_curve"] else v["mass"]
        # Damped critically on the liquid's stiffness: that ringing is of the lumped model, not of a tank.
        damping = 2 * area * math.sqrt(mass * v["bulk_modulus"] / (v["volume"] * (1 - v["ullage"])))
        return Motion(mass, travel, v["friction"], damping, start)

    def _travel_at(self, volume: float) -> float:
        """Within the table, whose ends are stops."""
        swept = self._swept
        low, high = map(float, (swept.x if self.given["volume_curve"] else swept.t)[[0, -1]])
        if not swept(low) < volume < swept(high):
            return low if volume <= swept(low) else high
        return root(lambda travel: float(swept(travel)) - volume, low, high)

    def friction(self) -> float:
        rows = self.given["friction_curve"]
        return _read(rows, self._travel()) if rows else self.motion.friction

    def lightness(self) -> float:
        rows = self.given["mass_curve"]
        return self.motion.mass / _read(rows, self._travel()) if rows else 1.0

    def elastic(self) -> float:
        rows = self.given["pressure_curve"]
        return _read(rows, self._gas.volume()) if rows else 0.0

    @cached_property
    def _gas(self) -> _Cushion:
        """Needed also where the gas lines are cut, and ``inside`` is not asked."""
        gas = _Cushion(self)
        gas.sealed_gas = self.given["gas"]
        return gas

    def inside(self) -> Mapping[str, Element]:
        return {"gas": self._gas}

    def liquid(self) -> float:
        v = self.given
        if self._swept is not None:
            return float(v["volume"] - self._swept(self._travel()))
        return float(v["volume"] * (1 - v["ullage"]) - self._section * (self.position - self.motion.start))

    def conditions(self) -> Iterable[Condition]:
        if not self.stations:
            raise self.fault(Text("only its gas port is connected. Connect its other ports."))
        if not self.in_time and (p := self._gas.over_liquid()):
            yield Fixed(self.stations[0], self._under(p))

    def _under(self, p: float) -> float:
        """The liquid's steady pressure. In flow mode the liquid is being driven out; a run starts at rest."""
        if self.mode == SIZE:
            return p
        return _liquid_pressure(p, self.elastic(), self.friction() * (self.mode == FLOW), self.area())

    def force(self) -> float:
        return self.area() * (self._gas.pressure - self.x[PRESSURE] - self.elastic())

    def unknowns(self) -> Sequence[Unknown]:
        if not self.in_time:
            return ()
        p, self._density = self._gas.pressure - self.elastic(), self.stations[0].state.rho
        return (*super().unknowns(), Unknown(PRESSURE, p, p))

    def residuals(self) -> Sequence[float]:
        return (*super().residuals(), sum(station.inflow(self) for station in self.stations))

    def storage(self) -> Sequence[float]:
        squeeze = (self.x[PRESSURE] - self.given["pressure"]) / self.given["bulk_modulus"]
        return (*super().storage(), self._density * self.liquid() * math.exp(squeeze))

    def report(self) -> None:
        self.out["pressure"] = self.stations[0].pressure if self._gas.held else self._gas.pressure
        if not self.in_time:
            self._report_steady()
        self._gas.tell_spare()
        self.out["flow"] = -sum(station.inflow(self) for station in self.stations) + 0.0

    def _report_steady(self) -> None:
        p, rubbing = self._gas.pressure, self.friction() / self.area()
        if self.mode == FLOW:
            self.out["pressure"] = self._under(p)
            if rubbing and self._gas.displaced() < 0:
                text = Text(
                    "liquid flows into it, but its friction is counted as if the liquid left. In truth the "
                    "diaphragm sticks until the liquid's pressure is {more} higher. Simulate it.",
                    more=u.Measure(2 * rubbing, u.PRESSURE_DROP, 3),
                )
                self.tell(text, WARNING if rubbing > _NOTABLE * p else NOTE, "reverse")
        elif abs(drop := rubbing + self.elastic()) > _NOTABLE * p:
            text = Text(
                "sizing leaves out the {drop} that its diaphragm takes. Check the design in flow mode.",
                drop=u.Measure(drop, u.PRESSURE_DROP, 3),
            )
            self.tell(text, NOTE)

    def readings(self) -> Mapping[str, float]:
        return {"liquid": self.liquid(), "p_liquid": self.x[PRESSURE], "lift": self._shown()}

    def _shown(self) -> float:
        """The travel as the tables count it, where there are any."""
        return self._travel() if any(self.given[curve.name] for curve in _CURVES[:4]) else self.position

    def conclude(self, record: Record) -> None:
        sum_up_liquid(record, self._density)
        if (
            spent := record["lift"] - (self._shown() - self.position) >= self.motion.travel * (1 - 1e-9)
        ).any():
            record.say(spent.argmax(), Text("its liquid is used up; the diaphragm lies on the wall."))
