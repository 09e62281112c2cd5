"""Pipework: bend, entrance, area change and a custom loss."""

from __future__ import annotations

import math
from dataclasses import replace

from lregui import units as u
from lregui.elements.contract.base import Output
from lregui.elements.contract.inline import (
    GIVEN_FLOW,
    PARALLEL,
    RESISTANCE_OUTPUTS,
    bore,
    loss_coefficient,
)
from lregui.elements.contract.laws import Terms
from lregui.elements.contract.messages import NOTE
from lregui.elements.contract.params import Coefficient, Column, Number
from lregui.elements.contract.resistance import Resistance
from lregui.elements.lines.checks import LocalLoss, check_fastest
from lregui.elements.lines.pipe import FRICTION_OUT
from lregui.i18n import N_, Text
from lregui.physics import fittings, friction
from lregui.physics.hydraulics import XI
from lregui.physics.sources import MANUAL
from lregui.working.formula import Curve, record

ASPECT = Number(
    "aspect_ratio",
    N_("Aspect ratio of the section"),
    None,
    N_(
        "Of a rectangle: its side across the plane of the turn over that in it. The bore is that of its area."
    ),
    least=0.01,
    most=100,
    auto=N_("a round section"),
    advanced=True,
    when=lambda values: values["xi"] is None,
)
SHAPE = Coefficient(
    "shape_factor",
    N_("Factor C₁"),
    None,
    N_("Multiplies the loss of the turn for the shape of its section."),
    against=Column(ASPECT.label, u.NUMBER, 0.01, 100),
    least=0,
    most=100,
    advanced=True,
    when=lambda values: values["xi"] is None,
)
SHAPE_OUT = Output(SHAPE.name, SHAPE.label)


def section_shape(element: Resistance, chart: Curve) -> tuple[float, float]:
    """The factor C₁ of a turn, and its hydraulic diameter over its bore."""
    aspect = element.given["aspect_ratio"]
    if aspect is None and element.given["shape_factor"] is None:
        return 1.0, 1.0
    factor = element.coefficient("shape_factor", fittings.SHAPE, aspect or 1.0, lambda: chart(aspect))
    return factor, fittings.flat_bore(aspect) if aspect else 1.0


class Bend(LocalLoss):
    kind = "bend"
    title = N_("Bend")
    family = "lines"
    help = N_("A smooth bend, with the friction along it. From R/d = 14 it is plain pipe.")
    params = (
        Number(
            "radius_ratio", N_("Relative radius R/d"), 4.0, N_("Bend radius over bore."), least=0.5, most=1e4
        ),
        Number(
            "angle", N_("Angle"), 90.0, N_("The angle through which it turns."), u.ANGLE, above=0, most=180
        ),
        bore(),
        loss_coefficient(
            N_("The whole loss, friction included: a constant, or a table from figs. 12 and 13.")
        ),
        GIVEN_FLOW,
        PARALLEL,
        ASPECT,
        SHAPE,
    )
    outputs = (*Resistance.outputs, FRICTION_OUT, SHAPE_OUT)

    def length(self) -> float:
        return float(self.v["radius_ratio"] * self.v["diameter"] * math.radians(self.v["angle"]))

    def xi(self, re: float, forward: bool) -> float:
        def stand_in() -> float:
            shape, flat = section_shape(self, fittings.bend_shape_factor)
            factor = self.out["friction_factor"] = friction.friction_factor(re * flat)
            return fittings.bend(re * flat, self.v["radius_ratio"], self.v["angle"], factor / flat, shape)

        return self.coefficient("xi", XI, re, stand_in)

    def terms(self) -> Terms | None:
        v, given = self.v, self.given
        if given["xi"] is not None:
            return None if isinstance(given["xi"], tuple) else Terms(v["diameter"], self.count(), given["xi"])
        if given["aspect_ratio"] is not None or given["shape_factor"] is not None:
            return None
        turn = fittings.bend(math.inf, v["radius_ratio"], v["angle"], 0.0)
        return Terms(v["diameter"], self.count(), slenderness=self.length() / v["diameter"], bend=turn)

    def tells_of_slow_flow(self) -> bool:
        """Short of plain pipe, its chart has a range of its own."""
        return super().tells_of_slow_flow() and self.v["radius_ratio"] >= fittings.PLAIN_PIPE_RADIUS

    def check_inside(self) -> None:
        speed = self.out["velocity"] * fittings.bend_overspeed(self.v["radius_ratio"])
        check_fastest(self, self.links[0].up, speed)


class Entrance(LocalLoss):
    kind = "entrance"
    title = N_("Entrance")
    family = "lines"
    help = N_("The sharp mouth of a pipe in a tank. Flow into the tank loses its whole velocity head.")
    params = (
        bore(),
        loss_coefficient(N_("0.5 for a sharp edge; about 0.05 for a rounded one.")),
        GIVEN_FLOW,
        PARALLEL,
    )

    uncertain = ("xi",)

    def xi(self, re: float, forward: bool) -> float:
        if not forward:
            return record(N_("Exit into a large space"), XI, 1.0)
        xi = self.coefficient("xi", XI, re, lambda: record(N_("Sharp entrance"), XI, 0.5, MANUAL))
        self.stand_ins -= {"xi"}  # The manual gives this value itself.
        return xi

    def widens(self) -> bool:
        return self.links[0].flow < 0

    def tells_of_slow_flow(self) -> bool:
        return self.widens() or self.given["xi"] is None

    def report(self) -> None:
        super().report()
        if self.given["xi"] is not None and self.widens() and "re" in self.out:
            text = Text(
                "the flow runs into the tank and loses its whole velocity head; its own ξ is not read."
            )
            self.tell(text, NOTE, "unread")


class AreaChange(LocalLoss):
    kind = "area_change"
    title = N_("Area change")
    family = "lines"
    help = N_("A contraction or an expansion between two bores, sudden or conical.")
    bores = {"in": "inlet_diameter", "out": "outlet_diameter"}
    params = (
        bore("inlet_diameter", N_("Inlet bore")),
        bore("outlet_diameter", N_("Outlet bore")),
        Number(
            "angle",
            N_("Cone angle"),
            180.0,
            N_("The full angle; 180° is a step."),
            u.ANGLE,
            least=1,
            most=180,
        ),
        loss_coefficient(N_("On the velocity in the smaller bore.")),
        GIVEN_FLOW,
        PARALLEL,
    )
    outputs = (*RESISTANCE_OUTPUTS, FRICTION_OUT)

    def reference_bore(self) -> float:
        return float(min(self.v["inlet_diameter"], self.v["outlet_diameter"]))

    def widens(self) -> bool:
        return bool((self.v["outlet_diameter"] - self.v["inlet_diameter"]) * self.links[0].flow > 0)

    def report(self) -> None:
        super().report()
        if self.given["xi"] is not None and self.links[0].flow < 0 and "re" in self.out:
            text = Text("the flow runs backward, and its own ξ is used for that way too.")
            self.tell(text, NOTE, "range")

    def xi(self, re: float, forward: bool) -> float:
        def stand_in() -> float:
            inlet, outlet, angle = self.v["inlet_diameter"], self.v["outlet_diameter"], self.v["angle"]
            ratio = fittings.area_ratio(min(inlet, outlet), max(inlet, outlet))
            if ratio == 1 or (outlet > inlet) == forward:
                return fittings.expansion(ratio, angle)
            if angle < 180:
                self.out["friction_factor"] = friction.friction_factor(re)
            return fittings.contraction(ratio, angle, self.out.get("friction_factor", 0.0))

        return self.coefficient("xi", XI, re, stand_in)


class CustomLoss(LocalLoss):
    kind = "resistance"
    title = N_("Custom ξ")
    family = "lines"
    help = N_("Any local loss, by a loss coefficient or its table against the Reynolds number.")
    jet_level = NOTE  # Its loss may be spread along it, with no jet at all.
    params = (
        replace(loss_coefficient(N_("On the velocity in its bore.")), default=1.0, auto=""),
        bore(),
        GIVEN_FLOW,
        PARALLEL,
    )

    def xi(self, re: float, forward: bool) -> float:
        return self.coefficient("xi", XI, re, float)

    def terms(self) -> Terms | None:
        xi = self.given["xi"]
        return None if isinstance(xi, tuple) else Terms(self.v["diameter"], self.count(), xi)
