"""A hole as an orifice and an injector have it: its coefficient, its throat, and their limits."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from lregui import units as u
from lregui.elements.contract.base import Element
from lregui.elements.contract.messages import NOTE, WARNING
from lregui.elements.contract.params import Choice
from lregui.elements.contract.throat import Throat, compressible, is_choked, liquid_loss, widening
from lregui.i18n import N_, Text
from lregui.physics import holes, throats
from lregui.units import Measure
from lregui.working.formula import ramp, recording
from lregui.working.ranges import Range

INLET = Choice(
    "inlet",
    N_("Inlet edge"),
    None,
    N_("Behind a sharp edge the jet narrows, and a long hole cavitates there."),
    {name: inlet.title for name, inlet in holes.INLETS.items()},
    auto=N_("sharp; but a given coefficient is left as it is"),
    advanced=True,
)
_SHARP = holes.INLETS["sharp"]
_SLOW = 2000.0
"""The Re below which a given coefficient is set against the stand-in."""
MOST_NARROWING = 3.0
"""A jet has no more velocity heads of its hole than this, unless the loss has more."""
_SHORT = Range(
    N_("Choking in a hole"),
    N_("Length of the hole over its bore"),
    high=30,
    advice=N_("A longer one boils along its length: draw it as a pipe or a capillary."),
)


class Hole(NamedTuple):
    ratio: float
    """Its area over that of its line."""
    length: float
    slenderness: float
    """l/d"""
    inlet: holes.Inlet | None
    """None where the user's coefficient is all that is known."""
    own: bool
    """The coefficient is the user's."""

    @classmethod
    def of(cls, given: Mapping[str, Any], ratio: float, length: float, d: float, forward: bool) -> Hole:
        """Against the flow, the edge is the outlet's, which is sharp."""
        own = given["discharge_coefficient"] is not None or given.get("effective_area") is not None
        name = given["inlet"]
        inlet = None if own and name is None else holes.INLETS[name if name and forward else "sharp"]
        return cls(ratio, length, length / d, inlet, own)

    def discharge(self, re: float, shape: float = 1.0) -> float:
        return holes.discharge(re, self.ratio, self.slenderness, self.inlet or _SHARP, shape)

    def throat(self, mu: float) -> Throat:
        plate = holes.plate_discharge(self.ratio)
        thin = holes.thinness(self.slenderness, self.inlet or _SHARP)
        if self.inlet is None:
            # A coefficient well above a plate's shows that the jet fills the hole, whatever length is given.
            jet = max(1 / mu, 1.0)
            return Throat(jet, jet, thin * (1 - ramp(mu / plate, 1.1, 1.25)), False, self.length)
        # The jet is faster than the loss tells, by what it regains at the wall of the hole or of the line.
        contraction = holes.contraction(self.ratio, self.inlet)
        faster = thin * max(min(plate, mu) / contraction, 1.0) + (1 - thin) * max(mu / contraction, 1.0)
        jet = max(faster / mu, 1.0)
        gas_jet = 1 / holes.choked_contraction(self.ratio, self.inlet)
        return Throat(
            jet,
            min(max(gas_jet, (1 - thin) / mu), jet) if thin < 1 else gas_jet,
            thin,
            not self.own,
            self.length,
        )

    def tell_choked(self, element: Element, shape: float = 1.0) -> None:
        """A thin plate is the one part whose flow still grows once it is sonic."""
        link, more = element.links[0], 0.0
        if link.up.state.k:
            with recording(False):
                mu = self.discharge(element.out["re"], shape)
                most, now = (widening(link, self.throat(mu), mu, p) for p in (0.0, link.down.pressure))
            more = most / now - 1
        if more <= 0.01:
            Element.tell_choked(element)
            return
        text = Text(
            "the flow is choked here, but behind a thin plate the jet still widens: a lower pressure behind "
            "it draws up to {more} % more. A hole longer than its bore holds one flow.",
            more=Measure(100 * more, u.NUMBER, 2),
        )
        element.tell(text, code="choked")

    def review(self, element: Element, mu: float, flux: float) -> None:
        """After the law has run: lower a stand-in that cavitates, or say what a given one leaves out."""
        out, link = element.out, element.links[0]
        if is_choked(element):
            _SHORT(self.slenderness)
            # Flashing and sonic flow stand apart from the coefficient, as they do when it is given.
            if not (self.own or compressible(link)) and link.down.pressure > link.up.state.ps:
                out["discharge_coefficient"] = throats.effective_discharge(
                    mu, out["unchoked"], out["throttled"]
                )
        if not self.own:
            return
        self._doubt_given(element, mu)
        thin = self.throat(mu).thin
        if link.up.state.k:
            tell_widening(element, mu, thin)
        # A higher coefficient shows a rounded inlet. Where the law found it calm, any inlet is.
        elif self.inlet is None and self.slenderness > 0.5 and mu < 0.87 and "throttled" in out:
            kept, choked = dict(out), is_choked(element)
            with recording(False):
                sharp = self._replace(inlet=_SHARP).throat(mu)._replace(thin=thin)
                loss = liquid_loss(link, 0.0, flux, sharp, link.down.pressure)
            out.clear()
            out.update(kept)
            if loss > 1.04 * out["throttled"]:
                text = Text(
                    "if its inlet is sharp, it cavitates there and needs a drop of {drop} for this flow, "
                    "which the given coefficient leaves out. State its inlet edge.",
                    drop=Measure(loss, u.PRESSURE_DROP),
                )
                element.tell(text, NOTE if choked else WARNING, "cavitation")

    def _doubt_given(self, element: Element, mu: float) -> None:
        re = element.out["re"]
        if mu * (1 - self.ratio) > 1.02:
            text = Text(
                "its discharge coefficient, {mu}, passes more than a hole without loss would. Check it.",
                mu=Measure(mu, u.NUMBER, 3),
            )
            element.tell(text, code="range")
        elif re < _SLOW:
            with recording(False):
                slow, fast = self.discharge(re), self.discharge(1e5)
            if slow < 0.9 * min(fast, mu):
                text = Text(
                    "at Re = {re} viscosity lowers a hole's coefficient to about {slow}, but the given {mu} "
                    "is kept. Set it to auto, or give a table against Re.",
                    re=Measure(re, u.NUMBER, 2),
                    slow=Measure(slow, u.NUMBER, 2),
                    mu=Measure(mu, u.NUMBER, 3),
                )
                element.tell(text, code="range")


def tell_widening(element: Element, mu: float, thin: float) -> None:
    """For a gas, where a plate's coefficient ``mu`` is held as it is."""
    link, jet = element.links[0], 1 / holes.choked_contraction(0.0, _SHARP)
    with recording(False):
        more = widening(link, Throat(jet, jet, thin, True), mu, link.down.pressure) - 1
    if more > 0.1:
        text = Text(
            "if it is a thin plate, a gas at this drop passes {more} % more than its coefficient gives, "
            "since the jet widens. A hole whose coefficient is left on auto allows for that.",
            more=Measure(100 * more, u.NUMBER, 2),
        )
        element.tell(text, code="range")
