"""The gas generator, or preburner."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from lregui import units as u
from lregui.elements.contract.base import Condition, Fixed, Output, Port, SameStatic
from lregui.elements.contract.inline import FLOW_OUT
from lregui.elements.contract.laws import Unknown
from lregui.elements.contract.params import FLOW, SIMULATE, SIZE, Choice, Number
from lregui.elements.contract.sizing import FlowTie
from lregui.elements.contract.stream import Station
from lregui.elements.ends.boundaries import PRESSURE_OUT, pressure
from lregui.elements.engine import burner
from lregui.elements.engine.nozzle import VACUUM
from lregui.errors import LreguiError
from lregui.i18n import N_, Text
from lregui.substances import State, Substance
from lregui.units import Measure
from lregui.working.formula import Formula, Var

if TYPE_CHECKING:
    from lregui.substances.combustion import Flame

_STAY = 0.005
"""Seconds that the gas spends in a generator and its duct."""
_USUAL_EXCESS = {"fuel": 0.12, "ox": 15.0}
_HOTTEST = {"fuel": 1250.0, "ox": 950.0}
"""K, for uncooled blades. Metal burns in hot oxygen."""
_LEAST_RT, _USUAL_RT = 1e5, 3e5
_LEAST_SLOPE, _LONGEST_STEP = 0.05, 0.4
"""In the search for a temperature, of ln T against the logarithm of the mixture ratio."""
_volume = Formula(
    N_("Volume, for the usual stay of the gas"),
    Var("V", u.VOLUME),
    "m * t / rho",
    m=Var("ṁ", u.MASS_FLOW, N_("Gas flow")),
    t=Var("τ", u.TIME, N_("Stay of the gas")),
    rho=Var("ρ", u.DENSITY, N_("Density of the gas")),
)
_GAS_FLOW = Output("total_flow", N_("Gas flow"), u.MASS_FLOW)


def _at_design(name: str, label: str, quantity: u.Quantity) -> Number:
    return Number(
        name,
        label,
        None,
        N_("Kept by freezing, as the point from which a solution sets out."),
        quantity,
        above=0,
        most=1e9,
        auto=N_("a guess"),
        modes=(FLOW, SIMULATE),
        advanced=True,
    )


class GasGenerator(burner.Burner):
    kind = "gas_generator"
    title = N_("Gas generator")
    help = N_(
        "Fuel and oxidiser enter it at one static pressure. If the engine burns, it makes the gas for a "
        "turbine, as a gas generator or a preburner."
    )
    couples = True
    makes = "gas"
    ports = (
        *burner.PROPELLANTS,
        Port("gas", "out", optional=True, medium="hot_gas", still=True),
        Port("start", "in", optional=True, still=True),
    )
    params = (
        Number(
            "flow",
            N_("Fuel flow"),
            None,
            N_(
                "The flow into its fuel inlet. Flow mode holds it, as a thrust regulator does, while the "
                "pressure is auto."
            ),
            u.MASS_FLOW,
            least=0,
            most=1e6,
            auto=N_("by continuity"),
            when=lambda values: values.get("mode", SIZE) == SIZE or values["pressure"] is None,
        ),
        replace(
            pressure(None, N_("The static pressure at both inlets."), N_("what the fuel line leaves")),
            when=lambda values: not (values["design_pressure"] and burner.is_fired(values)),
            why_unread=burner.FOLLOWS_FEED,
        ),
        *burner.if_burning(
            Number(
                "temperature",
                N_("Temperature of the gas"),
                None,
                N_("Sizing finds the mixture ratio that gives it."),
                u.TEMPERATURE,
                least=450,
                most=3000,
                auto=N_("from the mixture ratio"),
                modes=(SIZE,),
                when=lambda values: values["mixture_ratio"] is None,
            ),
            Choice(
                "rich",
                N_("Rich in"),
                "fuel",
                N_("Which propellant is in excess at that temperature."),
                {"fuel": N_("fuel"), "ox": N_("oxidiser")},
                modes=(SIZE,),
                when=lambda values: values["temperature"] is not None,
            ),
            Number(
                "mixture_ratio",
                N_("Mixture ratio"),
                None,
                N_("Oxidiser over fuel by mass."),
                above=0,
                most=1e4,
                auto=N_("from the temperature, or from the flows"),
                modes=(SIZE,),
            ),
            Number(
                "volume",
                N_("Volume"),
                None,
                N_("With the ducts behind it, which hold no gas of their own."),
                u.VOLUME,
                above=0,
                most=100,
                auto=N_("what the gas passes in 5 ms"),
                advanced=True,
            ),
            *burner.FLAME_PARAMS,
            _at_design("design_pressure", N_("Pressure at the design point"), u.PRESSURE),
            _at_design("design_ratio", N_("Mixture ratio at the design point"), u.NUMBER),
        ),
    )
    outputs = (
        PRESSURE_OUT,
        replace(FLOW_OUT, label=N_("Fuel flow")),
        burner.OX_OUT,
        burner.RATIO_OUT,
        replace(burner.TEMPERATURE_OUT, on_schematic=True),
        _GAS_FLOW,
        *burner.GAS_OUTPUTS,
    )
    series = (
        Output("p", N_("Pressure"), u.PRESSURE, on_schematic=True, headline=True),
        burner.TEMPERATURE_OUT,
        burner.RATIO_OUT,
        _GAS_FLOW,
    )
    _ratio: float | None = None
    """The one that gives the temperature."""

    @property
    def inlets(self) -> list[Station]:
        outlet = self.at.get("gas")
        return [station for station in self.stations if station is not outlet]

    @property
    def _built(self) -> bool:
        """Its pressure follows from what enters and leaves."""
        return self.mode != SIZE and "gas" in self.at

    @property
    def _first_pressure(self) -> float:
        return float(self.given["design_pressure"] or self.given["pressure"] or self.stations[0].pressure)

    @property
    def pressure(self) -> float:
        if self._built:
            return self.x.get("pressure") or self._first_pressure
        return self.at["gas"].pressure if "gas" in self.at else self.stations[0].static().p

    def conditions(self) -> Iterable[Condition]:
        if self._built:
            held = dict(self.given_flows())
            yield from (Fixed(s, self.pressure, static=True) for s in self.stations if s not in held)
        elif self.given["pressure"] is not None:
            yield from (Fixed(station, self.given["pressure"], static=True) for station in self.stations)
        else:
            yield from (SameStatic(self.stations[0], station) for station in self.stations[1:])

    def given_flows(self) -> Iterable[tuple[Station, float]]:
        held = self.mode == SIZE or self.given["pressure"] is None
        if held and self.given["flow"] is not None and "fuel" in self.at:
            yield self.at["fuel"], self.given["flow"]

    # Its gas

    def flame(self) -> Flame:
        streams = [self.stream(station, station.inflow(self)) for station in self.inlets]
        return self.burn(streams, max(self.pressure, VACUUM), lit=self.lit)

    def _at_ratio(self, ratio: float, p: float) -> Flame:
        shares = [self.shares(station) for station in self.inlets]
        flows = [fuel + ratio * oxidiser for fuel, oxidiser in shares]
        return self.burn(
            [self.stream(*each) for each in zip(self.inlets, flows, strict=True)], max(p, VACUUM)
        )

    @cached_property
    def _paired(self) -> bool:
        return all(map(any, zip(*map(self.shares, self.inlets), strict=True))) and len(self.inlets) > 1

    def _stoichiometric(self, p: float) -> float | None:
        from lregui.substances.combustion.mixtures import reactant

        if self._own_gas:
            return None
        self._at_ratio(0.0, p)  # It refuses what cannot burn.
        demands = [reactant(self._namesake(s.fluid) or s.fluid).demand for s in self.inlets]
        return max(demands) / -min(demands) if min(demands) < 0 < max(demands) else None

    def _first_ratio(self, p: float) -> float:
        given = self.given
        if ratio := (self.mode != SIZE and given["design_ratio"]) or given["mixture_ratio"] or self._ratio:
            return float(ratio)
        fuel, oxidiser = self.propellants(self.design_flows)
        if fuel and oxidiser and not given["temperature"]:
            return oxidiser / fuel
        return _USUAL_EXCESS[given["rich"]] * ((self._paired and self._stoichiometric(p)) or 3.0)

    def product(self, first: bool = False) -> tuple[Substance, State]:
        if not self.inlets:
            raise self.fault(Text("nothing is connected to it. Connect its propellants."))
        if first:
            flame = self._at_ratio(self._first_ratio(self._first_pressure), self._first_pressure)
        else:
            flame = self.flame()
        try:
            if not flame.flow and self._built:
                return self._idle(flame)
            return flame.gas, flame.state
        except LreguiError as error:
            raise self.fault(error.text) from None

    def _idle(self, flame: Flame) -> tuple[Substance, State]:
        """With nothing coming in it still holds a gas, here taken as air."""
        from lregui.substances.combustion import HotGas
        from lregui.substances.combustion.products import perfect

        gas = HotGas(perfect(293.15, 287.0, 1.4), flame.h, flame.parts, flame.oxidiser_share)
        return gas, gas.from_enthalpy(flame.p, flame.h)

    # Sizing

    @property
    def _by_temperature(self) -> bool:
        return self.burns and bool(self.given["temperature"]) and not self.given["mixture_ratio"]

    def flow_ties(self) -> Iterable[FlowTie]:
        if "start" in self.at:
            yield FlowTie([(self, self.at["start"], 1.0)])
        if "gas" in self.at:
            yield FlowTie([(self, station, 1.0) for station in self.stations])
        if self.burns and (self.given["mixture_ratio"] or self._by_temperature):
            if not self._paired:
                self.flame()
                raise self.fault(burner.NEEDS_BOTH)
            ratio, shares = self._first_ratio(self.pressure), [(s, self.shares(s)) for s in self.inlets]
            yield FlowTie([(self, station, ox - ratio * fuel) for station, (fuel, ox) in shares])

    def revise(self) -> float:
        if not self._by_temperature:
            return 0.0
        p, wanted = self.pressure, self.given["temperature"]
        before = ratio = self._first_ratio(p)
        if (neutral := self._stoichiometric(p)) is None:
            raise self.fault(Text("with a gas of your own, give its mixture ratio and not its temperature."))
        low, high = (0.03 * neutral, neutral) if self.given["rich"] == "fuel" else (neutral, neutral / 0.03)
        for _ in range(40):
            here = self._at_ratio(ratio, p).state.T
            if abs(here / wanted - 1) < 1e-11:
                break
            slope = math.log(self._at_ratio(ratio * (1 + 1e-6), p).state.T / here) / 1e-6
            slope = max(slope, _LEAST_SLOPE) if self.given["rich"] == "fuel" else min(slope, -_LEAST_SLOPE)
            step = min(max(math.log(wanted / here) / slope, -_LONGEST_STEP), _LONGEST_STEP)
            ratio = min(max(ratio * math.exp(step), low), high)
        if abs(here / wanted - 1) > 1e-6:
            text = Text(
                "no mixture ratio that burns gives {wanted}; the nearest is {nearest}. Change the "
                "temperature.",
                wanted=Measure(wanted, u.TEMPERATURE),
                nearest=Measure(here, u.TEMPERATURE),
            )
            raise self.fault(text)
        self._ratio = ratio
        return abs(ratio / before - 1)

    def frozen(self) -> dict[str, Any]:
        if "gas" not in self.at:
            return {"flow": self.out["flow"]} if self.given["pressure"] is None and "flow" in self.out else {}
        kept = {"design_pressure": self.pressure, "design_ratio": self.out.get("mixture_ratio")}
        return {**kept, "volume": self.v["volume"]}

    # Built

    def lacking(self) -> list[str]:
        return ["volume"] if self._built and self.mode == SIMULATE and not self.given["volume"] else []

    def unknowns(self) -> Sequence[Unknown]:
        p = self._first_pressure
        if self._built:
            self.dust = burner.DUST * (self.given["volume"] or 1e-6) * p / _USUAL_RT / _STAY
        return (Unknown("pressure", p, 0.05 * p),) if self._built else ()

    def residuals(self) -> Sequence[float]:
        """Liquid that has not burnt is taken to push on the gas as cold gas would."""
        stiffness = max(self.flame().products.RT, _LEAST_RT) if self.in_time else _LEAST_RT
        return (self.excess() * stiffness / (self.given["volume"] or 1e-3),)

    def storage(self) -> Sequence[float]:
        return (self.pressure,)

    # Results

    def report(self) -> None:
        super().report()
        self.out.clear()
        self.v["pressure"] = self.pressure
        for port, name in (("fuel", "flow"), ("ox", "ox_flow")):
            if port in self.at:
                self.out[name] = self.at[port].inflow(self) + 0.0
        self.tell_ratio(*self.propellants({s: s.inflow(self) for s in self.inlets}))
        if not self.burns or (flame := self.flame()).flow <= 0:
            return
        asked = self.mode == SIZE and bool(self.given["mixture_ratio"])
        self.report_flame(flame, flame.remarks(), asked)
        flame.show()
        state = self.product()[1]
        self.out.update(temperature=state.T, total_flow=flame.flow)
        if self.mode == SIZE and "gas" in self.at and not self.given["volume"]:
            self.v["volume"] = _volume(flame.flow, _STAY, state.rho)
        hottest = _HOTTEST["ox" if flame.excess and flame.excess > 1 else "fuel"]
        if flame.burnt and hottest < state.T:
            text = Text(
                "its gas, at {T}, is too hot for a turbine, whose blades stand about {most} in such a gas. "
                "Move its mixture ratio further from the stoichiometric one.",
                T=Measure(state.T, u.TEMPERATURE),
                most=Measure(hottest, u.TEMPERATURE),
            )
            self.tell(text, code="too-hot")
        fuel = self.at.get("fuel")
        if self._built and fuel and any(self.given_flows()) and fuel.static().p < 0.999 * self.pressure:
            text = Text(
                "its fuel flow is held, but the fuel line is {short} short of its pressure, which no "
                "regulator could make up. Set its fuel flow to auto, and put a regulator in the line.",
                short=Measure(self.pressure - fuel.static().p, u.PRESSURE_DROP),
            )
            self.tell(text)

    def readings(self) -> Mapping[str, float]:
        if not self._built:
            return {}
        flame = self.flame()
        return {
            "p": self.pressure,
            "temperature": self.at["gas"].state.T,
            "mixture_ratio": flame.mixture_ratio if flame.burnt and flame.excess else 0.0,
            "total_flow": -self.at["gas"].inflow(self),
        }
