"""The fittings of the manual's fig. 8, and valves that are set by hand."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

from lregui import units as u
from lregui.elements.contract import time_params
from lregui.elements.contract.base import ACTIVE, SHUT, THROTTLE, Output
from lregui.elements.contract.inline import GIVEN_FLOW, PARALLEL, STANDSTILL, bore, loss_coefficient
from lregui.elements.contract.laws import Terms
from lregui.elements.contract.messages import NOTE, WARNING
from lregui.elements.contract.params import Choice, Column, Number, Param, Rows, Table
from lregui.elements.contract.resistance import Resistance, Throttle, gap_flux
from lregui.elements.contract.stream import Link
from lregui.elements.contract.throat import Throat, is_choked
from lregui.elements.lines.checks import check_slow_flow
from lregui.i18n import N_, Text
from lregui.physics import fittings, gas, throats, valves
from lregui.physics.hydraulics import XI
from lregui.physics.roots import root
from lregui.substances.expansion import critical_ratio, equation_of
from lregui.units import Measure
from lregui.working.formula import USER, Curve, ramp, record, recording
from lregui.working.ranges import Range

_GENERAL = "general"
_XI = loss_coefficient(
    N_("Fully open: a constant, or a table from fig. 8. The stand-in is an industrial value.")
)
_FITTING: tuple[Param, ...] = (
    bore(),
    replace(_XI, when=lambda given: given.get("kv") is None and given.get("cv") is None),
    GIVEN_FLOW,
    PARALLEL,
)
_CHOKING = tuple(
    Number(name, label, None, help, least=0.05, most=1, auto=N_("by its type"), advanced=True)
    for name, label, help in (
        (
            "recovery_factor",
            N_("Recovery factor FL"),
            N_("A liquid chokes at a drop of FL²·(p₁ − FF·pₛ). With no type and no value it is 1."),
        ),
        (
            "choking_ratio",
            N_("Choking ratio xT"),
            N_("Air chokes at a drop of xT·p₁. With no type and no value, a gas flows as in a nozzle."),
        ),
    )
)
RATED: tuple[Param, ...] = (
    *_FITTING,
    *(
        Number(
            name, label, None, help, quantity, above=0, most=1e7, auto=N_("use ξ"), advanced=True, when=when
        )
        for name, label, help, quantity, when in (
            (
                "kv",
                N_("Flow coefficient Kv"),
                N_("Water in m³/h at a drop of 1 bar, fully open. Replaces ξ."),
                u.KV,
                None,
            ),
            (
                "cv",
                N_("Flow coefficient Cv"),
                N_("Water in US gpm at a drop of 1 psi, fully open. Replaces ξ."),
                u.CV,
                lambda given: given["kv"] is None,
            ),
        )
    ),
    *_CHOKING,
)
_OPENING = Number(
    "opening",
    N_("Opening"),
    1.0,
    N_("1 is fully open, 0 shut."),
    u.FRACTION,
    least=0,
    most=1,
    auto=N_("open, or closed to take up the excess"),
)
_CHARACTERISTIC = Choice(
    "characteristic",
    N_("Characteristic"),
    "linear",
    N_("How the open area follows the opening."),
    {"linear": N_("linear"), "equal_percentage": N_("equal percentage")},
    advanced=True,
    when=lambda given: given["valve_type"] == _GENERAL and given["flow_curve"] is None,
)
_TYPE = Choice(
    "valve_type",
    N_("Type"),
    _GENERAL,
    N_("Gives a typical ξ, curve against the opening, FL and xT. What you give yourself comes first."),
    {_GENERAL: N_("not stated"), **{name: design.title for name, design in valves.DESIGNS.items()}},
    new="globe",
)
_FLOW_CURVE = Table(
    "flow_curve",
    N_("Own characteristic"),
    None,
    N_("The maker's curve: Kv or Cv as a share of the open valve's, against the opening."),
    (Column(N_("Opening"), u.FRACTION, 0, 1), Column(N_("Share of the flow coefficient"), u.FRACTION, 0, 1)),
    auto=N_("by its type"),
    advanced=True,
)
_TURBULENT = Range(
    N_("Loss coefficient from the flow coefficient"),
    N_("Re in the valve's gap"),
    1e4,
    advice=N_(
        "Kv and Cv hold for turbulent flow, and a slower one loses more. Give ξ as a table against Re."
    ),
)
XI_USED = Output("xi_used", N_("ξ at this opening"))


class Fitting(Throttle):
    """ξ = A/Re + ξ∞, unless the user gives ξ, Kv or Cv."""

    family = "valves"
    constants: tuple[float, float]
    doubtful_from: ClassVar[float] = 0.8
    """With no FL stated, it may cavitate once an FL this low would choke it."""

    def __init__(self, id: str, name: str, given: Mapping[str, Any], settings: Mapping[str, Any]) -> None:
        super().__init__(id, name, given, settings)
        self.design = valves.DESIGNS.get(given.get("valve_type", _GENERAL))
        if self.design:
            self.constants = self.design.constants

    def recovery(self) -> float | None:
        """FL, if anything is known of it."""
        return self.given["recovery_factor"] or (self.design.recovery if self.design else None)

    def choking(self) -> float | None:
        """xT, if anything is known of it."""
        ratio, recovery = self.given["choking_ratio"], self.given["recovery_factor"]
        if ratio:
            return float(ratio)
        if self.design:
            return self.design.choking
        return valves.choking_from_recovery(recovery) if recovery else None

    def xi(self, re: float, forward: bool) -> float:
        kv = self.v.get("kv")
        if kv is None and self.v.get("cv") is None:
            return self.coefficient(
                "xi", XI, re, lambda: fittings.two_constant(self.constants[0], re, self.constants[1])
            )
        self.out["xi"] = xi = fittings.from_kv(self.v["diameter"], kv or fittings.kv_from_cv(self.v["cv"]))
        return xi

    def terms(self) -> Terms | None:
        if isinstance(self.given["xi"], tuple) or type(self).loss is not Fitting.loss or self.is_shut():
            return None
        if type(self).residual is not Fitting.residual:
            return None
        constant = self.xi(math.inf, True)
        dip = self.narrowing(constant) / constant if constant else math.inf
        return Terms(self.v["diameter"], self.count(), constant, self.xi(1.0, True) - constant, dip=dip)

    def narrowing(self, xi: float) -> float:
        return max(xi / (self.recovery() or 1.0) ** 2, 1.0)

    def throat(self, xi: float) -> Throat:
        jet = math.sqrt(self.narrowing(xi))
        return Throat(jet, jet, by_standard=True)

    def gas_passage(self, xi: float, flux: float, p_down: float, link: Link) -> gas.Passage:
        if not (choking := self.choking()) or not xi:
            return super().gas_passage(xi, flux, p_down, link)
        state = link.up.state
        limit = throats.choking_share(choking, state.k)
        rt = max(state.p, 1.0) / state.rho
        inlet, share = throats.valve_inlet_pressure(gap_flux(flux, xi), p_down, rt, limit)
        loss = inlet * share if share < limit else inlet - p_down
        # The standard lets a wide valve pass more than its bore does at the speed of sound.
        if gas.critical_pressure.plain(flux, rt, state.k) - p_down > loss:
            return gas.Passage(gas.critical_pressure(flux, rt, state.k) - p_down, 1.0)
        return gas.Passage(loss, math.sqrt(share / limit))

    def gas_loss(self, link: Link, flow: float, p_down: float) -> float:
        fluid = link.up.fluid
        if fluid.is_gas or not self.choking():
            return super().gas_loss(link, flow, p_down)
        # Hot and light, the fluid of a liquid's line follows xT, as a gas does.
        eos, state = equation_of(fluid), link.up.state
        share = ramp(state.T / eos.Tc, 1.0, 1.1) * ramp(eos.rhoc / state.rho, 1.0, 2.0) if eos else 1.0
        if not share:
            return self.liquid_loss(link, flow, p_down)
        as_gas = Resistance.gas_loss(self, link, flow, max(p_down, 0.0))
        return as_gas if share == 1 else share * as_gas + (1 - share) * self.liquid_loss(link, flow, p_down)

    def report(self) -> None:
        super().report()
        if "xi_used" not in self.out:
            return
        link, rated = self.links[0], self.given.get("kv") or self.given.get("cv")
        if rated and self.status != SHUT:
            _TURBULENT(self.out["re"] * max(self.out["xi_used"], 1.0) ** 0.25)
        drop = link.loss()
        if not link.up.state.k:
            self._review_liquid(link, drop)
        elif rated and self.status != ACTIVE and not self.choking() and drop > 0.2 * link.up.pressure:
            text = Text(
                "with no xT it passes a gas as a nozzle does (xT near 0.53). At this drop a globe valve "
                "passes up to a sixth more, and a butterfly a fifth less. Give its type or xT."
            )
            self.tell(text, NOTE)

    def report_throttling(self) -> None:
        """For one that sets its own opening: the ξ that takes up the solved drop, and the Mach number."""
        link, out = self.links[0], self.out
        state, drop, p_down = link.up.state, link.loss(), link.down.pressure
        if "mach" not in out:
            out["xi_used"] = throats.effective_xi(drop, state.rho, out["velocity"])
            return
        flux = abs(link.flow) / self.count() / fittings.area(self.reference_bore())

        def passage(root_xi: float) -> gas.Passage:
            with recording(False):
                return self.gas_passage(root_xi**2, flux, p_down, link)

        opened, closed = math.sqrt(out["xi_used"]), 10 * math.sqrt(state.p * state.rho) / flux
        if passage(opened).loss < drop < passage(closed).loss:
            found = root(lambda root_xi: passage(root_xi).loss - drop, opened, closed)
            out["xi_used"] = record(Text("{what}, found by search", what=Text(XI_USED.label)), XI, found**2)
            out["mach"] = gas.mach(passage(found).reduced, state.k)

    def _review_liquid(self, link: Link, drop: float) -> None:
        ps, recovery = link.up.state.ps, self.recovery()
        most = link.up.pressure - ps * critical_ratio(link.up.fluid, ps)
        choking = math.sqrt(min(max(drop, 0.0) / most, 1.0)) if most > 0 else 0.0
        if recovery is None and choking > self.doubtful_from:
            text = Text(
                "its drop is so large a share of the pressure that it may cavitate: with FL below {least} "
                "it passes less than is shown. Give its recovery factor FL.",
                least=Measure(choking, u.NUMBER, 2),
            )
            # A ξ of the user's may have been measured so, or stand for more than one part.
            sure = self.given["xi"] is None and link.down.pressure > ps
            self.tell(text, *((WARNING, "cavitation") if sure else (NOTE, "range")))
        elif recovery and recovery < 1 and not is_choked(self) and choking > 0.9 * recovery:
            self.tell(Text("it is close to choking, and probably cavitates already."), NOTE, "cavitation")


class BurstDiaphragm(Fitting):
    kind = "burst_diaphragm"
    title = N_("Burst diaphragm")
    help = N_("Seals the tank until the start; calculated as burst.")
    constants = (0, 2.4)
    doubtful_from = 1.0
    params = (*_FITTING, *_CHOKING)

    def report(self) -> None:
        super().report()
        if self.stand_ins and "re" in self.out:  # Its stand-in has no viscous term.
            check_slow_flow(self)


class Filter(Fitting):
    kind = "filter"
    title = N_("Filter")
    help = N_("A felt filter. The viscous term of its stand-in is a guess.")
    constants = (1500, 2.5)
    doubtful_from = 1.0
    params = RATED


class Valve(Fitting):
    kind = "valve"
    title = N_("Valve")
    help = N_("A valve, by ξ, Kv or Cv, at any opening.")
    constants = (1500, 4.0)
    params: ClassVar[tuple[Param, ...]] = (
        _OPENING,
        _TYPE,
        *RATED,
        _CHARACTERISTIC,
        _FLOW_CURVE,
        *time_params.VALVE,
    )
    outputs: ClassVar[tuple[Output, ...]] = (
        *Resistance.outputs,
        XI_USED,
        Output("opening", N_("Opening"), u.FRACTION),
    )

    def opening(self) -> float:
        return 1.0 if self.v["opening"] is None else float(self.v["opening"])

    def xi(self, re: float, forward: bool) -> float:
        xi, opening = super().xi(re, forward), self.opening()
        return xi if opening == 1 else fittings.part_open(xi, self._share(opening))

    def _share(self, opening: float) -> float:
        if rows := self.given["flow_curve"]:
            xs, ys = zip(*sorted({0.0: 0.0, **dict(rows), 1.0: 1.0}.items()), strict=True)
            own = Curve(_FLOW_CURVE.label, valves.OPENING, valves.SHARE, xs, ys, origin=USER)
            return max(own(opening), 1e-6 * opening)  # A dead travel leaks, lest ξ be infinite.
        if self.design:
            return self.design.share(opening)
        return opening if self.given["characteristic"] == "linear" else fittings.equal_percentage(opening)

    def is_shut(self) -> bool:
        return self.opening() < 1e-9

    def schedules(self) -> dict[str, Rows]:
        return super().schedules() or time_params.closing(self.given, self.opening())

    def size(self) -> None:
        self.v["opening"] = self.given["opening"]
        if self.given["opening"] == 0 and abs(self.links[0].flow) > STANDSTILL:
            raise self.fault(
                Text("it is shut, but the given flows pass through it. Open it, or set them to zero.")
            )

    def freedom(self, link: Link) -> str | None:
        return None if self.given["opening"] else THROTTLE

    def take_up(self, link: Link) -> None:
        self.choose(link, "opening", 1.0, 1e-9)

    def frozen(self) -> dict[str, float | None]:
        return {**super().frozen(), "opening": self.v["opening"]}

    def report(self) -> None:
        self.v["opening"] = self.opening()
        super().report()


class Cock(Valve):
    kind = "cock"
    title = N_("Shut-off cock")
    help = N_("A full-bore shut-off cock.")
    constants = (1000, 0.25)
    doubtful_from = 0.65
    params = tuple(replace(p, new=...) if p is _TYPE else p for p in Valve.params)


class Regulator(Valve):
    kind = "regulator"
    title = N_("Regulator")
    help = N_("A throttling regulator. Left on auto, it closes just enough to take up any excess pressure.")
    params = (
        replace(_OPENING, default=None),
        *Valve.params[1:],
    )
