"""The cooling jacket, and the heat that it takes from its chamber."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from lregui import units as u
from lregui.elements.contract.base import Element, Output
from lregui.elements.contract.inline import GIVEN_FLOW, LINE_OUTPUTS, Inline
from lregui.elements.contract.laws import Unknown
from lregui.elements.contract.messages import NOTE
from lregui.elements.contract.params import FLOW, SIMULATE, SIZE, Choice, Number
from lregui.elements.contract.stream import Link, Station
from lregui.elements.engine.around import along
from lregui.elements.engine.burner import if_burning
from lregui.elements.engine.chamber import Chamber, group_of
from lregui.i18n import N_, Text
from lregui.physics import hydraulics as h
from lregui.physics.engine import cooling
from lregui.physics.sources import equation
from lregui.substances import State
from lregui.units import Measure
from lregui.working.formula import Formula, Var, record

_LEAST_SHARE = 0.2
"""Below this share of the design flow a jacket's heating grows no further."""

_APPROACH = 0.8
"""An estimate heats the coolant to no more than this share of the wall's temperature."""

_RISE, _DESIGN_FLOW = Var("Δt", u.TEMPERATURE_RISE), Var("ṁ_0", u.MASS_FLOW)
_jacket_loss = Formula(
    N_("Loss of total pressure"),
    h.DP,
    "dp * (m / m0)**2",
    dp=Var("Δp_0", u.PRESSURE_DROP),
    m=h.FLOW,
    m0=_DESIGN_FLOW,
)
_gas_loss = Formula(
    N_("Loss of total pressure"),
    h.DP,
    "sqrt(p**2 + dp * (2 * p0 + dp) * (m / m0)**2 * RT * rho0 / p0) - p",
    N_("Friction of a gas: the difference of the squared pressures goes as ṁ²·RT"),
    p=h.P_OUT,
    dp=Var("Δp_0", u.PRESSURE_DROP),
    p0=Var("p_20", u.PRESSURE, N_("Outlet pressure at the design point")),
    m=h.FLOW,
    m0=_DESIGN_FLOW,
    RT=Var("p_2/ρ_2", u.SPECIFIC_ENERGY),
    rho0=Var("ρ_20", u.DENSITY, N_("Outlet density at the design point")),
)
_jacket_heating = Formula(
    N_("Heating at the same heat input"),
    _RISE,
    "dt * m0 / m",
    dt=Var("Δt_0", u.TEMPERATURE_RISE),
    m0=_DESIGN_FLOW,
    m=h.FLOW,
)
_heated = Formula(
    N_("Temperature behind the jacket"),
    Var("T_2", u.TEMPERATURE),
    "T + dt",
    equation("4.7"),
    T=Var("T_1", u.TEMPERATURE, N_("Temperature at the inlet")),
    dt=_RISE,
)
_ENTHALPY = Var("Δh", u.SPECIFIC_ENERGY, N_("Rise of the coolant's enthalpy"))
_enthalpy_rise = Formula(N_("Rise of the coolant's enthalpy"), _ENTHALPY, "Q / m", Q=cooling.HEAT, m=h.FLOW)
_heat_taken = Formula(N_("Heat into the jacket"), cooling.HEAT, "m * dh", m=h.FLOW, dh=_ENTHALPY)


class Jacket(Inline):
    kind = "jacket"
    title = N_("Cooling jacket")
    family = "engine"
    help = N_(
        "Loses total pressure and heats the coolant. Off design, the loss goes as flow squared at "
        "constant heat; the heat of a burning chamber follows its flame."
    )
    heats = True
    params = (
        Number(
            "pressure_drop",
            N_("Pressure drop"),
            1e6,
            N_("The loss of total pressure at the design flow."),
            u.PRESSURE_DROP,
            least=0,
            most=1e9,
        ),
        Number(
            "heating",
            N_("Heating"),
            50.0,
            N_("At the design flow."),
            u.TEMPERATURE_RISE,
            least=0,
            most=1500,
            auto=N_("from the heat"),
            when=lambda values: values["heat"] is None or values["heating"] is None,
        ),
        Number(
            "heat",
            N_("Heat into the jacket"),
            None,
            N_("At the design point. It replaces the heating."),
            u.POWER,
            least=0,
            most=1e10,
            auto=N_("from the heating or, if that is auto, by Bartz's correlation"),
            advanced=True,
        ),
        *if_burning(
            Choice(
                "heat_source",
                N_("Source of the heat"),
                "chamber",
                N_("The chamber that its coolant reaches, or the only one, loses the heat."),
                {"chamber": N_("the chamber"), "outside": N_("outside the engine")},
                advanced=True,
            ),
            Number(
                "wall_temperature",
                N_("Temperature of the wall's hot side"),
                700.0,
                N_("It is taken to stay the same off design."),
                u.TEMPERATURE,
                least=100,
                most=2500,
                advanced=True,
            ),
            Number(
                "cooled_ratio",
                N_("Cooled to the area ratio"),
                None,
                N_("Where the jacket ends on the nozzle, for Bartz's estimate."),
                least=1,
                most=5000,
                auto=N_("the whole nozzle"),
                advanced=True,
            ),
            *(
                Number(
                    name,
                    label,
                    None,
                    N_(
                        "Kept by freezing for a coolant that leaves as a gas, whose loss follows its density."
                    ),
                    quantity,
                    above=0,
                    most=1e9,
                    auto=N_("the loss goes as flow squared"),
                    modes=(FLOW, SIMULATE),
                    advanced=True,
                )
                for name, label, quantity in (
                    ("design_pressure", N_("Outlet pressure at the design point"), u.PRESSURE),
                    ("design_density", N_("Outlet density at the design point"), u.DENSITY),
                )
            ),
        ),
        Number(
            "design_flow",
            N_("Design flow"),
            None,
            N_("The flow at which the drop and the heating hold."),
            u.MASS_FLOW,
            above=0,
            most=1e6,
            auto=N_("the flow of the line"),
            hardware=True,
            advanced=True,
        ),
        GIVEN_FLOW,
    )
    outputs = (
        *LINE_OUTPUTS,
        Output("heating", N_("Heating"), u.TEMPERATURE_RISE),
        Output("outlet_temperature", N_("Outlet temperature"), u.TEMPERATURE),
        Output("heat", N_("Heat into the jacket"), u.POWER),
    )
    chamber: Chamber | None = None
    _estimate = 0.0

    def meet(self, everyone: Collection[Element]) -> None:
        chambers = [element for element in everyone if isinstance(element, Chamber) and element.burns]
        if len(chambers) > 1:
            chambers = [element for element in along(self) if isinstance(element, Chamber)]
        if chambers and chambers[0].stations and self.stations and self.given["heat_source"] == "chamber":
            self.chamber = chamber = chambers[0]
            chamber.jackets.append(self)
            self.drawn, chamber.drawn = (*self.drawn, chamber), (*chamber.drawn, self)

    def feels_pressure(self, link: Link) -> bool:
        return False

    def loss(self, link: Link, p_down: float) -> float:
        if self.given["design_flow"] is None:
            return (
                record(N_("Loss of total pressure"), h.DP, self.given["pressure_drop"]) if link.flow else 0.0
            )
        p0, rho0, hot = self.given["design_pressure"], self.given["design_density"], link.down.state
        if self.chamber and p0 and rho0 and self.mode != SIZE:
            rated, RT = self.given["design_flow"], max(hot.p, 1.0) / hot.rho
            return _gas_loss(
                max(p_down, 0.0), self.given["pressure_drop"], p0, abs(link.flow), rated, RT, rho0
            )
        return _jacket_loss(self.given["pressure_drop"], abs(link.flow), self.given["design_flow"])

    def _heating(self) -> float:
        rated = self.given["design_flow"]
        if rated is None:
            return float(self.given["heating"])
        return _jacket_heating(
            self.given["heating"], rated, max(abs(self.links[0].flow), _LEAST_SHARE * rated)
        )

    @property
    def _by_heat(self) -> bool:
        return self.given["heat"] is not None or self.given["heating"] is None

    def _sharing_flow(self) -> float:
        return max(abs(self.links[0].flow), _LEAST_SHARE * (self.given["design_flow"] or 0.0), 1e-12)

    def _rise(self) -> float:
        if self.x:
            return self.x["rise"]
        heat = self.given["heat"]
        return _enthalpy_rise(self._estimate if heat is None else heat, self._sharing_flow())

    def leaving(self, entering: State, station: Station, local: bool) -> State:
        fluid = station.fluid
        if not self._by_heat:
            return fluid.at(station.pressure, _heated(entering.T, self._heating()))
        heated = entering._replace(h=entering.h + self._rise())
        if local:
            return super().leaving(heated, station, local)
        return fluid.equilibrium(station.pressure, heated.h, station.state)

    def taken(self) -> float:
        """The power that its coolant carries off."""
        link = self.links[0]
        rise = self._rise() if self._by_heat else link.down.state.h - link.up.state.h
        return _heat_taken(abs(link.flow), rise)

    # Its chamber's heat

    def _bartz(self) -> float:
        chamber = self.chamber
        if chamber is None:
            raise self.fault(Text("only a burning chamber lets its heat be estimated. Give the heating."))
        flame = chamber.flame()
        if not flame.burnt:
            return 0.0
        gas, ratio = flame.products, self.given["cooled_ratio"] or chamber.expansion(flame)
        contour = cooling.Contour(chamber.throat(flame), ratio, chamber.given["characteristic_length"])
        wall = self.given["wall_temperature"]
        heat = cooling.jacket_heat(
            contour, flame.p, flame.cstar, gas.T, gas.k, gas.viscosity, gas.cp, flame.prandtl, wall
        )
        link = self.links[0]
        if link.a.fluid.compressible:
            hottest = link.a.fluid.at(link.down.pressure, _APPROACH * wall)
            most = max(abs(link.flow) * (hottest.h - link.up.state.h), 0.0)
            if heat > most:
                return record(
                    N_("Heat that brings the coolant close to the wall's temperature"), cooling.HEAT, most
                )
        return heat

    def revise(self) -> float:
        if self.given["heat"] is not None or self.given["heating"] is not None:
            return 0.0
        before, self._estimate = self._estimate, self._bartz()
        return abs(self._estimate - before) / max(self._estimate, before, 1e-9)

    def lacking(self) -> list[str]:
        unknown = self.given["heat"] is None and self.given["heating"] is None
        return super().lacking() + ["heat"] * unknown

    def frozen(self) -> dict[str, Any]:
        changes, hot = super().frozen(), self.links[0].down.state
        if self.chamber and self.given["heat"] is None:
            changes |= {"heat": max(self.taken(), 0.0), "heating": None}
        if self.chamber and hot.k:
            changes |= {"design_pressure": hot.p, "design_density": hot.rho}
        return changes

    def unknowns(self) -> Sequence[Unknown]:
        if self.chamber is None or not self.given["heat"] or self.chamber.design is None:
            return ()
        rise = self.given["heat"] / self.given["design_flow"]
        return (Unknown("rise", rise, rise),)

    def _following(self) -> float:
        chamber: Any = self.chamber
        flame, design, wall = chamber.flame(), chamber.design, self.given["wall_temperature"]
        if not flame.burnt:
            return 0.0
        wall = min(wall, 0.8 * design.temperature)
        return cooling.heat_off_design(
            self.given["heat"],
            flame.flow,
            design.flow,
            group_of(flame),
            design.group,
            flame.temperature,
            design.temperature,
            wall,
        )

    def residuals(self) -> Sequence[float]:
        return (self._following() / self._sharing_flow() - self.x["rise"],)

    def storage(self) -> Sequence[float]:
        return (0.0,)

    # Results

    def _report_heat(self) -> None:
        link = self.links[0]
        if self.x:
            _enthalpy_rise(self._following(), self._sharing_flow())
        elif self.given["heat"] is None:
            self._bartz()
            text = Text(
                "its heat, {heat}, is Bartz's estimate for a clean wall and a usual contour. It can be half "
                "as much again as the real one, or more with soot or a film. Give the heat if you know it.",
                heat=Measure(self._estimate, u.POWER),
            )
            self.tell(text, code="estimate")
        self.out["heat"] = self.taken()
        hot = record(_heated.title, _heated.result, link.down.state.T, link.b.fluid.source)
        self.out.update(heating=hot - link.up.state.T, outlet_temperature=hot)

    def flow_guess(self) -> float | None:
        return self.given["design_flow"]

    def report(self) -> None:
        super().report()
        link, rated = self.links[0], self.given["design_flow"]
        self.v["design_flow"] = rated or abs(link.flow) or None
        cold, hot = link.up.state, link.down.state
        if self._by_heat:
            self._report_heat()
        else:
            self.out["heating"] = heating = self._heating()
            self.out["outlet_temperature"] = _heated(cold.T, heating)
            if self.chamber:
                self.out["heat"] = self.taken()
        record(N_("Density behind the jacket"), h.RHO, hot.rho, link.b.fluid.source)
        if (
            rated
            and abs(link.flow) < _LEAST_SHARE * rated
            and self.out.get("heat", self.out["heating"]) > 0
            and not (self.x and self.in_time)
        ):
            self.tell(
                Text("the flow is under a fifth of the design flow; the real heating would be greater.")
            )
        critical = link.up.fluid.critical_pressure or 0.0
        if hot.k and not (cold.k or link.up.fluid.is_gas) and cold.ps < link.down.pressure < critical:
            text = Text(
                "the coolant boils away in it, below its critical pressure, {critical}. The crisis of "
                "boiling is not checked, and the drop off design is only a guess.",
                critical=Measure(critical, u.PRESSURE),
            )
            self.tell(text, NOTE, "range")
        if not self.chamber and link.down.pressure / hot.rho > link.up.pressure / cold.rho:
            text = Text(
                "the head rises across it although the pressure falls: heating expands the coolant "
                "from {cold} to {hot}, so P/ρ grows.",
                cold=Measure(cold.rho, u.DENSITY),
                hot=Measure(hot.rho, u.DENSITY),
            )
            self.tell(text, NOTE)
