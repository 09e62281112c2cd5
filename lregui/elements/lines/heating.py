"""Heat that leaks into a pipe."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from lregui import units as u
from lregui.elements.contract.base import Output
from lregui.elements.contract.inline import STANDSTILL
from lregui.elements.contract.messages import NOTE, WARNING
from lregui.elements.contract.params import Choice, Number
from lregui.elements.contract.stream import Station
from lregui.elements.lines.wall import Walled
from lregui.i18n import N_, Text
from lregui.physics.piping import heat_leak
from lregui.substances import State
from lregui.units import Measure
from lregui.working.formula import STAND_IN, USER, record

_PERFECT, _FOAM = "perfect", "foam"
_TYPICAL = {"bare": heat_leak.BARE, "vacuum": heat_leak.JACKETED}
_CRYOGENIC = 200.0
_NOTABLE_ENTHALPY = 2000.0
"""J/kg, or about a kelvin: it raises a cryogen's vapour pressure by a tenth."""
_NOTABLE_WARMING = 0.05
"""Of a gas's temperature; its flow then changes by about 1 %."""
_NOTABLE_EXPANSION = 0.04
"""The mean density is then 2 % off, and the flow 1 %."""

PARAMS = (
    Choice(
        "insulation",
        N_("Insulation"),
        _PERFECT,
        N_("It sets how much heat comes in from the air around, by typical coefficients."),
        {
            _PERFECT: N_("perfect: no heat leak"),
            "bare": N_("none: a bare tube"),
            _FOAM: N_("foam"),
            "vacuum": N_("vacuum jacket"),
        },
        advanced=True,
        when=lambda values: values["heat_leak"] is None,
    ),
    Number(
        "insulation_thickness",
        N_("Thickness of the foam"),
        0.025,
        N_("Of foam that conducts 0.025 W/(m·K)."),
        u.BORE,
        least=0,
        most=10,
        advanced=True,
        when=lambda values: values["heat_leak"] is None and values["insulation"] == _FOAM,
    ),
    Number(
        "ambient_temperature",
        N_("Ambient temperature"),
        293.15,
        N_("Of the air around the pipe."),
        u.TEMPERATURE,
        least=1,
        most=2000,
        advanced=True,
        when=lambda values: values["heat_leak"] is None and values["insulation"] != _PERFECT,
    ),
    Number(
        "heat_leak",
        N_("Heat leak"),
        None,
        N_("Into one pipe, over its whole length; negative for heat that leaves."),
        u.POWER,
        least=-1e9,
        most=1e9,
        auto=N_("from the insulation"),
        advanced=True,
    ),
)
OUTPUTS = (
    Output("heat_leak", N_("Heat leak"), u.POWER),
    Output("outlet_temperature", N_("Outlet temperature"), u.TEMPERATURE),
)


class Heated(Walled):
    """A pipe with the parameters above."""

    def __init__(self, id: str, name: str, given: Mapping[str, Any], settings: Mapping[str, Any]) -> None:
        super().__init__(id, name, given, settings)
        self.heats = (
            given["insulation"] != _PERFECT if given["heat_leak"] is None else bool(given["heat_leak"])
        )

    def _flow_of_one(self) -> float:
        return abs(self.links[0].flow) / self.count()

    def _outer(self) -> float:
        return float(self.v["diameter"] + 2 * (self.wall() or 0.0))

    def heat(self, entering: State) -> float:
        """What one pipe takes in."""
        given = self.given
        if given["heat_leak"] is not None:
            return record(N_("Heat leak"), heat_leak.HEAT, given["heat_leak"], origin=USER)
        self.stand_ins |= {"heat_leak"}
        if given["insulation"] == _FOAM:
            overall = heat_leak.foam(self._outer(), given["insulation_thickness"])
        else:
            overall = _TYPICAL[given["insulation"]]
            record(heat_leak.OVERALL.meaning, heat_leak.OVERALL, overall, origin=STAND_IN)
        ambient = given["ambient_temperature"]
        most = heat_leak.at_inlet_temperature(overall, self._outer(), self.length(), ambient, entering.T)
        if entering.x or not most:
            return most
        cp = self.at["in"].fluid.thermal(entering).cp
        return heat_leak.warming(self._flow_of_one(), cp, ambient - entering.T, most)

    def gained(self, entering: State) -> float:
        """The enthalpy that the fluid takes in."""
        flow = self._flow_of_one()
        return self.heat(entering) / flow if self.heats and flow > STANDSTILL and self.v["diameter"] else 0.0

    def leaving(self, entering: State, station: Station, local: bool) -> State:
        if not self.heats:
            return super().leaving(entering, station, local)
        gained, fluid = self.gained(entering), station.fluid
        if local or not gained:
            return super().leaving(
                entering._replace(h=entering.h + gained) if gained else entering, station, local
            )
        T = entering.T + gained / fluid.thermal(entering).cp
        # Constant properties are those of the saturated liquid, unless the line had others already.
        saturated = (
            math.isclose(entering.p, entering.ps) and 0.98 * (fluid.critical_temperature or math.inf) > T
        )
        return fluid.saturated(T) if saturated else fluid.at(station.pressure, T)

    def report_heat(self) -> None:
        link, flow = self.links[0], self._flow_of_one()
        state = link.up.state
        if flow <= STANDSTILL:
            if self.heats:
                self.tell(Text("nothing flows to carry its heat away; the heat leak is left out."))
        elif self.heats:
            self.out.update(heat_leak=self.heat(state), outlet_temperature=link.down.state.T)
            self._check_expansion(state, link.down.state)
        elif state.T < _CRYOGENIC and not state.k and self.given["heat_leak"] is None:
            bare = heat_leak.at_inlet_temperature.plain(
                heat_leak.BARE, self._outer(), self.length(), self.given["ambient_temperature"], state.T
            )
            if bare > _NOTABLE_ENTHALPY * flow:
                text = Text(
                    "no heat leak is counted. Bare, it would take in about {heat}, or {gain} of this cold "
                    "liquid. Choose its insulation.",
                    heat=Measure(bare, u.POWER, 2),
                    gain=Measure(bare / flow, u.SPECIFIC_ENERGY, 2),
                )
                self.tell(text, NOTE, "assumption")
        elif state.k and self.given["heat_leak"] is None and not (self.in_time or link.up.fluid.made):
            self._check_bare_gas(state, flow)

    def _check_bare_gas(self, state: State, flow: float) -> None:
        gap = self.given["ambient_temperature"] - state.T
        if abs(gap) < _NOTABLE_WARMING * state.T:
            return
        capacity = flow * self.at["in"].fluid.thermal(state).cp
        change = gap * (1 - math.exp(-heat_leak.BARE * math.pi * self._outer() * self.length() / capacity))
        if abs(change) > _NOTABLE_WARMING * state.T:
            text = Text(
                "its gas exchanges no heat. Bare, it would leave at about {real}, not {shown}, which changes "
                "the loss. Choose its insulation.",
                real=Measure(state.T + change, u.TEMPERATURE, 2),
                shown=Measure(state.T, u.TEMPERATURE, 3),
            )
            self.tell(text, NOTE, "assumption")

    def _check_expansion(self, cold: State, hot: State) -> None:
        """The loss of a liquid is reckoned at the inlet's density, unless its boiling is followed."""
        if cold.k or "outlet_quality" in self.out or abs(cold.rho / hot.rho - 1) < _NOTABLE_EXPANSION:
            return
        link, densities = self.links[0], {"cold": cold.rho, "hot": hot.rho}
        text = Text(
            "its loss is reckoned at the inlet's density, {cold}, but the heat changes that to {hot}. Divide "
            "it into shorter pipes.",
            **{name: Measure(rho, u.DENSITY, 3) for name, rho in densities.items()},
        )
        fluid = link.up.fluid
        if (fluid.critical_temperature or math.inf) < hot.T and link.down.pressure < (
            fluid.critical_pressure or 0
        ):
            text = Text(
                "the heat boils the liquid in it, which its loss and its outlet's temperature leave out. Set "
                "the liquid properties to real."
            )
        self.tell(text, NOTE if 0.8 < cold.rho / hot.rho < 1.25 else WARNING, "range")
