"""What a chamber and a gas generator share: their propellants, their flame and their pressure."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from lregui import units as u
from lregui.elements.contract import time_params
from lregui.elements.contract.base import Element, Output, Port
from lregui.elements.contract.messages import NOTE
from lregui.elements.contract.params import FLOW, SIMULATE, SIZE, Coefficient, Column, Number, Param, Rows
from lregui.elements.contract.stream import Station
from lregui.elements.engine.around import given_inflow
from lregui.errors import LreguiError
from lregui.i18n import N_, Text
from lregui.substances import Substance, substance
from lregui.substances.catalogue import listed_name
from lregui.substances.chemistry import FUEL, INERT, OXIDISER
from lregui.units import Measure
from lregui.working.formula import Formula, Var, recording

if TYPE_CHECKING:
    from lregui.substances.combustion import Flame, OwnGas, Stream

BURNING = "burning"
DUST = 1e-5
"""Of the design flow."""
_IGNITION = 0.005
"""Seconds from the igniter's firing to a full flame."""

NEEDS_BOTH = Text("a mixture ratio needs both a fuel and an oxidiser. Connect them, or set it to auto.")
PROPELLANTS = (Port("fuel", "in", optional=True), Port("ox", "in", optional=True))
RATIO_OUT = Output("mixture_ratio", N_("Mixture ratio"))
TEMPERATURE_OUT = Output("temperature", N_("Temperature of the gas"), u.TEMPERATURE)
FUEL_OUT = Output("fuel_flow", N_("Fuel flow"), u.MASS_FLOW)
OX_OUT = Output("ox_flow", N_("Oxidiser flow"), u.MASS_FLOW)
GAS_OUTPUTS = (
    Output("molar_mass", N_("Molar mass of the gas"), u.MOLAR_MASS),
    Output("exponent", N_("Isentropic exponent of the gas")),
    Output("excess", N_("Excess of oxidiser")),
)

mixture_ratio = Formula(
    N_("Mixture ratio"),
    Var("K_m"),
    "o / f",
    o=Var("ṁ_ox", u.MASS_FLOW, N_("Oxidiser flow")),
    f=Var("ṁ_fuel", u.MASS_FLOW, N_("Fuel flow")),
)
_stiffness = Formula(
    N_("Injectors' drop over the pressure behind them"),
    Var("Δp/p", u.FRACTION),
    "dp / p",
    dp=Var("Δp", u.PRESSURE_DROP, N_("Pressure drop")),
    p=Var("p", u.PRESSURE, N_("Pressure")),
)


def burns(values: Mapping[str, Any]) -> bool:
    return bool(values.get("engine", BURNING) == BURNING)


def is_fired(values: Mapping[str, Any]) -> bool:
    """Whether it burns in a mode that takes its hardware as given."""
    return burns(values) and values.get("mode", SIZE) != SIZE


FOLLOWS_FEED = N_("it is for sizing; once the engine is built, the pressure follows from the feed")


def if_burning(*params: Param) -> tuple[Param, ...]:
    """The same parameters, read only when the engine burns."""

    def also(when: Callable[[Mapping[str, Any]], bool] | None) -> Callable[[Mapping[str, Any]], bool]:
        return (lambda values: burns(values) and when(values)) if when else burns

    return tuple(replace(param, when=also(param.when)) for param in params)


def _own(name: str, label: str, quantity: u.Quantity, least: float, most: float) -> Number:
    return Number(
        name,
        label,
        None,
        N_("Your own gas, in place of the equilibrium: give its temperature and molar mass, or its c*."),
        quantity,
        least=least,
        most=most,
        auto=N_("calculated"),
        advanced=True,
    )


FLAME_PARAMS = (
    Number(
        "least_injector_drop",
        N_("Least drop of the injectors"),
        0.15,
        N_("As a share of the pressure; below it the flame may chug. Half of it is asked of a gas."),
        u.FRACTION,
        least=0,
        most=1,
        advanced=True,
    ),
    _own("gas_temperature", N_("Own gas: temperature"), u.TEMPERATURE, 50, 6000),
    _own("gas_molar_mass", N_("Own gas: molar mass"), u.MOLAR_MASS, 1e-3, 0.5),
    _own("gas_exponent", N_("Own gas: isentropic exponent"), u.NUMBER, 1.01, 1.7),
    Coefficient(
        "gas_cstar",
        N_("Own gas: c*"),
        None,
        N_("A constant, or a table against the mixture ratio, in place of the equilibrium."),
        u.VELOCITY,
        Column(N_("Mixture ratio"), u.NUMBER, 0, 1e4),
        least=50,
        most=1e4,
        auto=N_("calculated"),
        advanced=True,
    ),
    Number(
        "dissociation",
        N_("Dissociation of ammonia"),
        0.5,
        N_("For hydrazine alone: the share of its ammonia that the catalyst breaks up."),
        u.FRACTION,
        least=0,
        most=1,
        advanced=True,
    ),
    Number(
        "lit",
        N_("Lit share"),
        1.0,
        N_("Set it to 0 for a cold flow of both propellants."),
        u.FRACTION,
        least=0,
        most=1,
        modes=(FLOW, SIMULATE),
        advanced=True,
        why_unread=N_("sizing is for a flame that is lit"),
    ),
    time_params.number(
        "ignition_time",
        N_("Ignition at"),
        None,
        N_("Until then the propellants pass unburnt. The flame takes 5 ms to spread."),
        u.TIME,
        least=0,
        auto=N_("as soon as they meet"),
    ),
)


class Burner(Element):
    """Takes fuel and oxidiser at a static pressure. It burns them if the project's engine does."""

    family = "engine"
    reservoir = True
    dust = 0.0
    """A flow below this does not count in its flame. The ratio of two such is only noise."""

    def __init__(self, id: str, name: str, given: Mapping[str, Any], settings: Mapping[str, Any]) -> None:
        super().__init__(id, name, given, settings)
        self.burns = settings.get("engine") == BURNING
        self._last: tuple[Any, Flame] | None = None
        # These inputs share their names with results, for which they must not stand in.
        self.v.update(
            {name: None for name in self.output if name in given and name not in ("pressure", "flow")}
        )

    @property
    def inlets(self) -> list[Station]:
        return self.stations

    @property
    def lit(self) -> float:
        return 1.0 if self.mode == SIZE else float(self.given["lit"])

    def schedules(self) -> dict[str, Rows]:
        start = self.given["ignition_time"]
        if start is None or not self.burns:
            return {}
        return {"lit": ((start, 0.0), (start + _IGNITION, self.given["lit"]))}

    # Its propellants

    def propellants(self, flows: Mapping[Station, float] | None = None) -> tuple[float, float]:
        """Fuel and oxidiser among the flows into these stations; by default, those that enter it now."""
        if flows is None:
            flows = {station: station.inflow(self) for station in self.inlets if station.solved}
        fuel = oxidiser = 0.0
        for station, flow in flows.items():
            shares = self.shares(station)
            fuel, oxidiser = fuel + flow * shares[0], oxidiser + flow * shares[1]
        return fuel, oxidiser

    def shares(self, station: Station) -> tuple[float, float]:
        """Of fuel and of oxidiser in what enters there: by either fluid's role, else by the port."""
        fluid: Any = station.fluid
        if fluid.made:
            inert = sum(share for part, share in fluid.parts if part.role == INERT)
            return 1 - fluid.oxidiser_share - inert, fluid.oxidiser_share
        if fluid.role is None:
            roles = {s.fluid.role for s in self.inlets if hasattr(s, "fluid")}
            oxidiser = OXIDISER not in roles and (FUEL in roles or station is self.at.get("ox"))
        elif fluid.role == INERT:
            if self.burns:
                return 0.0, 0.0
            roles = {s.fluid.role for s in self.inlets if hasattr(s, "fluid")}
            oxidiser = station is self.at.get("ox") and OXIDISER not in roles
        else:
            oxidiser = fluid.role == OXIDISER
        return (0.0, 1.0) if oxidiser else (1.0, 0.0)

    @cached_property
    def design_flows(self) -> dict[Station, float]:
        """What the flows given along its lines bring to each inlet; empty unless all are known."""
        found = {}
        for station in self.inlets:
            own = self.given.get("flow") if station is self.at.get("fuel") else None
            if (flow := own or given_inflow(station, self)) is None or flow < 0:
                return {}
            found[station] = flow
        return found if any(found.values()) else {}

    # Its flame

    @cached_property
    def _own_gas(self) -> OwnGas | None:
        from lregui.substances.combustion import OwnGas

        T, mass, k, cstar = (
            self.given[f"gas_{n}"] for n in ("temperature", "molar_mass", "exponent", "cstar")
        )
        return OwnGas(T, mass, k or 1.2, cstar) if T or mass or k or cstar else None

    def _namesake(self, fluid: Substance) -> Substance | None:
        """The shipped liquid that lends its composition to one of the user's that bears its name."""
        if fluid.chemistry or fluid.made or self._own_gas or not (name := listed_name(fluid.id)):
            return None
        return substance(name, phase="liquid")

    def stream(self, station: Station, flow: float) -> Stream:
        from lregui.substances.combustion import Stream

        fluid, state = station.fluid, station.state
        flow = flow if flow > self.dust else 0.0
        if namesake := self._namesake(fluid):
            fluid, state = namesake, namesake.at(state.p, state.T)
        return Stream(fluid, flow, state, fluid.role is None and self.shares(station)[1] > 0)

    def burn(self, streams: Sequence[Stream], p: float, heat: float = 0.0, lit: float = 1.0) -> Flame:
        from lregui.substances.combustion import burn

        key = streams, p, heat, lit
        if self._last is None or self._last[0] != key:
            try:
                with recording(False):
                    flame = burn(
                        streams,
                        p,
                        efficiency=self.given.get("cstar_efficiency", 1.0),
                        lit=lit,
                        heat=heat,
                        own=self._own_gas,
                        dissociation=self.given["dissociation"],
                    )
            except LreguiError as error:
                raise self.fault(error.text, error.code) from None
            self._last = key, flame
        return self._last[1]

    # Results

    def report(self) -> None:
        fuel, oxidiser = self.at.get("fuel"), self.at.get("ox")
        if fuel and oxidiser and fuel.solved and oxidiser.solved:
            unknown = fuel.fluid.role is None and oxidiser.fluid.role is None
            if unknown and fuel.fluid is not oxidiser.fluid:
                text = Text(
                    "which of its liquids is the oxidiser? By the ports, {fuel} is taken as the fuel and "
                    "{oxidiser} as the oxidiser. Give each its role among your own liquids.",
                    fuel=fuel.fluid.title,
                    oxidiser=oxidiser.fluid.title,
                )
                self.tell(text)

    def tell_ratio(self, fuel: float, oxidiser: float) -> None:
        if fuel > 0 and oxidiser > 0:
            self.out["mixture_ratio"] = mixture_ratio(oxidiser, fuel)

    def report_flame(self, flame: Flame, remarks: Iterable[tuple[str, Text]], must_burn: bool) -> None:
        try:
            flame.check(cold=not must_burn)
        except LreguiError as error:
            if not self.in_time:
                raise self.fault(error.text) from None
        if not self.in_time:
            for level, text in remarks:
                self.tell(text, level, "flame")
        for station in self.inlets:
            if namesake := self._namesake(station.fluid):
                text = Text(
                    "your liquid “{own}” has no formula, so it burns as the shipped {fluid}.",
                    own=station.fluid.title,
                    fluid=namesake.title,
                )
                self.tell(text, NOTE, "assumed")
        if flame.burnt and flame.flow:
            self.out.update(molar_mass=flame.molar_mass, exponent=flame.exponent)
            if flame.excess:
                self.out["excess"] = flame.excess
            if not self.in_time:
                self._check_stability()

    def softest(self) -> tuple[float, Element | None]:
        """The least drop of the injectors before it, over the drop that is asked; and whose it is."""
        found: list[tuple[float, Element | None]] = [(math.inf, None)]
        for station in self.inlets:
            before = station.beyond(self)
            if before is not None and before.kind == "injectors" and station.inflow(self) > 0:
                link = before.links[0]
                asked = self.given["least_injector_drop"] / (2 if link.up.state.k else 1)
                if asked and station.pressure > 0:
                    found.append((link.loss() / station.pressure / asked, before))
        return min(found, key=lambda pair: pair[0])

    def _check_stability(self) -> None:
        share, injectors = self.softest()
        if injectors is not None and share < 1 - 1e-6:
            link = injectors.links[0]
            stiffness = _stiffness(link.loss(), link.down.pressure)
            text = Text(
                "the drop across {injectors} is only {share} % of its pressure, where {asked} % is asked. "
                "The flame may couple with the feed and chug. Raise the drop.",
                injectors=injectors.label,
                share=Measure(100 * stiffness, u.NUMBER, 3),
                asked=Measure(100 * stiffness / share if share else 0.0, u.NUMBER, 3),
            )
            self.tell(text, code="stability")
