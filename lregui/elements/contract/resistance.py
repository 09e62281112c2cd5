"""Elements whose loss is a coefficient times a velocity head."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import ClassVar

from lregui import units as u
from lregui.elements.contract.base import ACTIVE, Output
from lregui.elements.contract.inline import BORE_OUT, PARALLEL, RESISTANCE_OUTPUTS, STANDSTILL, Inline
from lregui.elements.contract.stream import Link
from lregui.elements.contract.throat import Throat, is_calm, is_choked, liquid_loss, tell_boiling
from lregui.i18n import N_
from lregui.physics import fittings, gas, hydraulics, throats
from lregui.working.formula import Formula, Var

GasLaw = Callable[[float, float, bool, float], float]
"""The total pressure needed upstream, from the mass flux, Re, the direction and the pressure downstream."""

_gas_reynolds = Formula(
    N_("Reynolds number"),
    hydraulics.RE,
    "4 * m / (pi * d * mu)",
    m=hydraulics.FLOW,
    d=hydraulics.D,
    mu=hydraulics.MU,
)
_flow_of_one = Formula(
    N_("Flow through one of those in parallel"),
    hydraulics.FLOW,
    "m / n",
    m=Var("ṁ_Σ", u.MASS_FLOW, N_("Mass flow")),
    n=Var("n", u.COUNT, PARALLEL.label),
)
mass_flux = Formula(
    N_("Mass flow per area"), gas.FLUX, "4 * m / (pi * d**2)", m=hydraulics.FLOW, d=hydraulics.D
)
gap_flux = Formula(
    N_("Mass flow per effective area of the gap"),
    Var("G_0", u.MASS_FLUX),
    "G * sqrt(xi)",
    G=gas.FLUX,
    xi=hydraulics.XI,
)


def check_rarefied(link: Link, d: float) -> None:
    """At the mean pressure, so that a jet into a vacuum does not count as rarefied."""
    state = link.up.state
    if state.k:
        mean = (state.p + max(link.down.pressure, 0.0)) / 2
        knudsen = gas.knudsen(mean, state.p / state.rho, state.mu, d)
        if gas.RAREFIED.excess(knudsen):  # The working of an ordinary gas line need not mention it.
            gas.RAREFIED(knudsen)


class Resistance(Inline):
    """An element whose loss is ξ times a velocity head, in a liquid and in a gas."""

    bores: ClassVar[Mapping[str, str]] = {"in": "diameter", "out": "diameter"}
    outputs: ClassVar[tuple[Output, ...]] = (*RESISTANCE_OUTPUTS, BORE_OUT)

    def xi(self, re: float, forward: bool) -> float:
        """The loss coefficient on the velocity in ``reference_bore``."""
        raise NotImplementedError

    def reference_bore(self) -> float:
        return float(self.v["diameter"])

    def gas_passage(self, xi: float, flux: float, p_down: float, link: Link) -> gas.Passage:
        state = link.down.state if link.down.state.k else link.up.state  # It may condense on the way.
        return gas.local_loss(xi, flux, p_down, state.p / state.rho, state.k)

    def loss(self, link: Link, p_down: float) -> float:
        whole, count = abs(link.b.flow), self.count()
        flow = whole if count == 1 else _flow_of_one(whole, count)
        if flow <= STANDSTILL:
            return 0.0
        return (self.gas_loss if link.up.state.k else self.liquid_loss)(link, flow, p_down)

    def law(self, link: Link) -> Callable[[], float]:
        """For a gas in a run: the same, without the working and the outputs that only a report needs."""
        whole, kind = super().law(link), type(self)
        plain = (kind.loss, kind.residual, kind.next_status) == (
            Resistance.loss,
            Inline.residual,
            Inline.next_status,
        )
        if not (self.in_time and plain and link.a.fluid.is_gas):
            return whole
        a, b, sign, d, needed = link.a, link.b, link.sign_b, self.reference_bore(), self.gas_law(link)
        bore, may_shut = self.count() * fittings.area(d), kind.is_shut is not Inline.is_shut

        def miss() -> float:
            flow = sign * b.flow
            up, down, flux = (a, b, flow / bore) if flow > 0.0 else (b, a, -flow / bore)
            state = up.state
            if flux * bore <= STANDSTILL or not state.k or (may_shut and self.is_shut()):
                return whole()
            spare = up.pressure - needed(flux, flux * d / state.mu, flow > 0.0, down.pressure)
            if up.z != down.z:
                spare -= (state.rho + down.state.rho) / 2.0 * self.gravity * (down.z - up.z)
            return spare if flow > 0.0 else -spare

        return miss

    def gas_law(self, link: Link) -> GasLaw:
        xi, passage = self.xi, self.gas_passage
        return lambda flux, re, forward, p_down: p_down + passage(xi(re, forward), flux, p_down, link)[0]

    def gas_loss(self, link: Link, flow: float, p_down: float) -> float:
        """``flow`` is that through one of those in parallel."""
        state, d, out = link.up.state, self.reference_bore(), self.out
        out["re"] = re = _gas_reynolds(flow, d, state.mu)
        out["xi_used"] = xi = self.xi(re, link.flow > 0)
        passage = self.gas_passage(xi, mass_flux(flow, d), p_down, link)
        out["mach"] = gas.mach(passage.reduced, state.k)
        return passage.loss

    def liquid_loss(self, link: Link, flow: float, p_down: float) -> float:
        state, d, out = link.up.state, self.reference_bore(), self.out
        out["velocity"] = w = hydraulics.velocity(flow, state.rho, d)
        out["re"] = re = hydraulics.reynolds(state.rho, w, d, state.mu)
        out["xi_used"] = xi = self.xi(re, link.flow > 0)
        return hydraulics.weisbach(xi, state.rho, w)

    def report(self) -> None:
        self.out.clear()
        super().report()
        if "xi_used" in self.out:
            self.out.setdefault("xi", self.out["xi_used"])
            check_rarefied(self.links[0], self.reference_bore())
        if self.out.get("mach", 0) >= 1 - 1e-9:
            self.tell_choked()


class Throttle(Resistance):
    """A resistance whose loss arises in one narrow gap, where a gas chokes and a liquid may boil."""

    def throat(self, xi: float) -> Throat:
        raise NotImplementedError

    def narrowing(self, xi: float) -> float:
        """The most velocity heads that its throat can have: all that a calm liquid asks of it."""
        raise NotImplementedError

    def feels_pressure(self, link: Link) -> bool:
        return True

    def gas_passage(self, xi: float, flux: float, p_down: float, link: Link) -> gas.Passage:
        # A gap cannot be wider than the bore, which is then the throat.
        return link.gap(gap_flux.run(flux, xi), p_down) if xi >= 1 else link.diffuser(flux, p_down, xi)

    def gas_law(self, link: Link) -> GasLaw:
        needed = super().gas_law(link)
        return lambda flux, re, forward, p: (
            needed(flux, re, forward, p) if p > 0.0 else p + needed(flux, re, forward, 0.0)
        )

    def gas_loss(self, link: Link, flow: float, p_down: float) -> float:
        # The vapour or the supercritical fluid of a liquid's line keeps that liquid's law, so nothing jumps.
        return (super().gas_loss if link.up.fluid.is_gas else self.liquid_loss)(link, flow, max(p_down, 0.0))

    def liquid_loss(self, link: Link, flow: float, p_down: float) -> float:
        free = super().liquid_loss(link, flow, p_down)
        rho, w, xi = link.up.state.rho, self.out["velocity"], self.out["xi_used"]
        if is_calm(link, free, self.narrowing(xi) * rho * w * w / 2, p_down):
            return free
        return liquid_loss(link, free, rho * w, self.throat(xi), p_down)

    def report(self) -> None:
        super().report()
        out = self.out
        if "throttled" in out and self.status != ACTIVE:
            if is_choked(self):
                out["xi_used"] = throats.effective_xi(
                    out["throttled"], self.links[0].up.state.rho, out["velocity"]
                )
                if "xi" not in self.given:
                    out["xi"] = out["xi_used"]
            tell_boiling(self)
