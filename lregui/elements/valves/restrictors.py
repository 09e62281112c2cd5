"""Fixed restrictions that meter a flow: the orifice and the cavitating venturi."""

from __future__ import annotations

import math
from dataclasses import replace

from lregui import units as u
from lregui.elements.contract.base import THROTTLE, Output
from lregui.elements.contract.hole import INLET, MOST_NARROWING, Hole
from lregui.elements.contract.inline import (
    BORE_OUT,
    GIVEN_FLOW,
    LINE_OUTPUTS,
    PARALLEL,
    RESISTANCE_OUTPUTS,
    STANDSTILL,
    Inline,
    bore,
)
from lregui.elements.contract.messages import NOTE
from lregui.elements.contract.params import Coefficient, Number
from lregui.elements.contract.resistance import Throttle
from lregui.elements.contract.stream import Link
from lregui.elements.contract.throat import (
    Throat,
    compressible,
    gas_choked,
    is_calm,
    is_choked,
    liquid_loss,
    locking_loss,
    widening,
)
from lregui.i18n import N_, Text
from lregui.physics import fittings, gas, throats
from lregui.physics import hydraulics as h
from lregui.units import Measure
from lregui.working.formula import Formula, Var
from lregui.working.ranges import Range

_LINE = {"in": "line_diameter", "out": "line_diameter"}
_LINE_BORE = bore("line_diameter", N_("Bore of the line"))
_HOLE_OUT = replace(BORE_OUT, on_schematic=True)
_MU = Var("μ")
_NARROWEST = 1e-6


class Orifice(Throttle):
    kind = "orifice"
    title = N_("Orifice")
    family = "valves"
    help = N_("A hole in a plate. Left on auto, it is sized to take up the excess pressure of its branch.")
    bores = _LINE
    needs_bore = False
    params = (
        replace(bore(label=N_("Hole bore"), auto=N_("to take up the excess")), hardware=True),
        Coefficient(
            "discharge_coefficient",
            N_("Discharge coefficient"),
            None,
            N_("μ in ṁ = μ·F·√(2ρΔp), where Δp is the loss of total pressure."),
            above=0,
            most=10,
        ),
        Number(
            "thickness",
            N_("Plate thickness"),
            0.0,
            N_("The length of the hole. A jet fills one longer than its bore, and may cavitate there."),
            u.BORE,
            least=0,
            most=10,
            advanced=True,
        ),
        INLET,
        _LINE_BORE,
        GIVEN_FLOW,
        PARALLEL,
    )
    outputs = (*RESISTANCE_OUTPUTS, _HOLE_OUT, Output("discharge_coefficient", N_("Discharge coefficient")))

    def _hole(self) -> Hole:
        d, line, given = self.v["diameter"], self.v["line_diameter"], self.given
        ratio = fittings.area_ratio(min(d, line), line) if line else 0.0
        return Hole.of(given, ratio, given["thickness"], d, self.links[0].flow > 0)

    def xi(self, re: float, forward: bool) -> float:
        mu = self.coefficient("discharge_coefficient", _MU, re, lambda: self._hole().discharge(re))
        return fittings.xi_from_discharge(mu)

    def narrowing(self, xi: float) -> float:
        return max(xi, MOST_NARROWING)

    def throat(self, xi: float) -> Throat:
        return self._hole().throat(xi**-0.5)

    def gas_passage(self, xi: float, flux: float, p_down: float, link: Link) -> gas.Passage:
        if self.given["discharge_coefficient"] is not None and self.given["inlet"] is None:
            return super().gas_passage(xi, flux, p_down, link)
        throat, mu = self.throat(xi), xi**-0.5
        if (growth := widening(link, throat, mu, p_down)) != 1:
            self.out["discharge_coefficient"] = mu = throats.grown_discharge(mu, growth)
            self.out["xi_used"] = xi = fittings.xi_from_discharge(mu)
        return gas_choked(link, super().gas_passage(xi, flux, p_down, link), flux, throat, mu, p_down)

    def tell_choked(self) -> None:
        self._hole().tell_choked(self)

    def size(self) -> None:
        self.v["diameter"] = self.given["diameter"] or self.v["line_diameter"]

    def freedom(self, link: Link) -> str | None:
        return THROTTLE if self.given["diameter"] is None else None

    def take_up(self, link: Link) -> None:
        self.choose(link, "diameter", self.v["line_diameter"], _NARROWEST)

    def report(self) -> None:
        super().report()
        d, line = self.v["diameter"], self.v["line_diameter"]
        if line and d >= line:
            self.out.pop("discharge_coefficient", None)
            if self.given["diameter"] is None:
                self.tell(Text("there is no excess pressure for it to take up, so it is not needed."), NOTE)
            elif d > line:
                self.tell(Text("its hole is wider than its line, {line}.", line=Measure(line, u.BORE)))
        elif "xi_used" in self.out:
            link, mu = self.links[0], self.out["discharge_coefficient"]
            flux = abs(link.flow) / self.count() / fittings.area(d)
            self._hole().review(self, mu, flux)


_W_THROAT = Var("W_t", u.VELOCITY)
_throat_velocity = Formula(
    N_("Velocity in the throat"),
    _W_THROAT,
    "4 * m / (mu * rho * pi * d**2)",
    m=h.FLOW,
    mu=Var("μ"),
    rho=h.RHO,
    d=h.D,
)
_diffuser_loss = Formula(
    N_("Loss in the diffuser"), h.DP, "(1 - r) * rho * W**2 / 2", r=Var("r"), rho=h.RHO, W=_W_THROAT
)
_TURBULENT = Range(
    N_("Cavitating venturi"),
    N_("Re in the throat"),
    1e4,
    advice=N_("A viscous liquid has a lower discharge coefficient and recovery; check those that you give."),
)
_SUBCOOLED = Range(
    N_("Cavitating venturi"),
    N_("Vapour pressure over the inlet's"),
    high=0.7,
    advice=N_("So near to boiling, liquid nitrogen in smooth nozzles passed up to a quarter more."),
)


class Venturi(Inline):
    kind = "venturi"
    title = N_("Cavitating venturi")
    family = "valves"
    help = N_(
        "Once its throat boils (or, in a gas, chokes), the flow no longer depends on the pressure behind it."
    )
    bores = _LINE
    needs_bore = False
    params = (
        replace(bore(label=N_("Throat bore"), auto=N_("to cavitate at the given flow")), hardware=True),
        Number(
            "discharge_coefficient",
            N_("Discharge coefficient"),
            0.97,
            N_("The effective share of the throat's area."),
            above=0,
            most=1,
        ),
        Number(
            "recovery",
            N_("Pressure recovery"),
            0.85,
            N_("The share of the throat's velocity head that the diffuser regains."),
            u.FRACTION,
            least=0.01,
            most=0.99,
        ),
        _LINE_BORE,
        GIVEN_FLOW,
        PARALLEL,
    )
    outputs = (
        *LINE_OUTPUTS,
        _HOLE_OUT,
        Output("regime", N_("Regime"), options={"locked": N_("flow locked"), "free": N_("flow not locked")}),
    )

    def feels_pressure(self, link: Link) -> bool:
        return True

    def loss(self, link: Link, p_down: float) -> float:
        state, d, recovery = link.up.state, self.v["diameter"], self.given["recovery"]
        flow, mu = abs(link.flow) / self.count(), self.given["discharge_coefficient"]
        if flow <= STANDSTILL:
            return 0.0
        if d is None:
            self.out["regime"] = "locked"
            return locking_loss(link, recovery, p_down)
        flux = flow / (mu * fittings.area(d))
        if link.up.fluid.is_gas:
            passage = link.diffuser(flux, max(p_down, 0.0), 1 - recovery)
            loss, locked = passage.loss, passage.choked
        else:
            w = _throat_velocity(flow, mu, state.rho, d)
            loss, locked = _diffuser_loss(recovery, state.rho, w), False
            if not is_calm(link, loss, state.rho * w * w / 2, p_down):
                loss = liquid_loss(link, loss, flux, Throat(1.0, 1.0, regained=recovery), p_down)
                locked = is_choked(self)
        self.out["regime"] = "locked" if locked or self.given["diameter"] is None else "free"
        return float(loss)

    def size(self) -> None:
        self.v["diameter"] = self.given["diameter"]

    def freedom(self, link: Link) -> str | None:
        return THROTTLE if self.given["diameter"] is None else None

    def take_up(self, link: Link) -> None:
        self.choose(link, "diameter", 100.0, _NARROWEST)

    def report(self) -> None:
        super().report()
        if self.out.get("regime") == "free":
            self.tell(Text("the pressure behind it is too high for it to lock the flow."), NOTE)
        link, d = self.links[0], self.v["diameter"]
        if abs(link.flow) <= STANDSTILL or d is None:
            return
        state = link.up.state
        _TURBULENT(4 * abs(link.flow) / self.count() / (math.pi * d * state.mu))
        if self.out["regime"] == "locked" and not compressible(link):
            _SUBCOOLED(min(state.ps / link.up.pressure, 1.0))
        if link.flow < 0:
            text = Text(
                "the flow runs backward through it. It then regains less pressure than is reckoned here. "
                "Turn it round."
            )
            self.tell(text)
