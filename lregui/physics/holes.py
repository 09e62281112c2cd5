"""A hole in a wall, from creeping flow upward, by its length and the shape of its inlet."""

import math
from typing import NamedTuple

from lregui.i18n import N_
from lregui.physics import fittings, friction
from lregui.physics.hydraulics import RE, XI
from lregui.physics.sources import IDELCHIK
from lregui.working.formula import STAND_IN, Curve, Formula, Var, ramp


class Inlet(NamedTuple):
    title: str
    xi: float
    contraction: float
    """The jet's area over the hole's, just behind the edge."""
    parting: float
    """How surely the jet leaves the wall of a short hole."""


INLETS = {
    "sharp": Inlet(N_("sharp"), 0.5, 0.62, 1.0),
    "chamfered": Inlet(N_("chamfered"), 0.2, 0.73, 0.5),
    "rounded": Inlet(N_("rounded"), 0.04, 1.0, 0.0),
}
SLOT = 1.5
"""A slot has the friction of a round hole at this much lower a Reynolds number: 96/Re when laminar."""

_RATIO = Var("n", meaning=N_("Area of the hole over that of the line"))
_FORM, _HUMP = Var("ξ_∞"), Var("k_Re")

_form = Formula(
    N_("Loss coefficient of the hole's edges"),
    _FORM,
    "K * (1 - n) + (1 - n)**2 + tau * sqrt(2 * K * (1 - n)) * (1 - n)",
    IDELCHIK,
    STAND_IN,
    K=Var("ξ_in", meaning=N_("Loss coefficient of the inlet")),
    n=_RATIO,
    tau=Var("τ"),
)
_hump = Curve(
    N_("Correction for the lesser contraction of a viscous jet"),
    RE,
    _HUMP,
    (400, 1e3, 2e3, 4e3, 1e4, 2e4),
    (1.14, 1.11, 1.09, 1.05, 1.02, 1),
    log_x=True,
    source=N_("Hollingshead's computed orifices (second-hand, through the fluids library)"),
)
_whole = Formula(
    N_("Loss coefficient on the velocity in the hole"),
    XI,
    "sqrt((K / (1 + t * (k - 1))**2)**2 + (12 * pi * (1 - n**1.5) / Re)**2) + f * l",
    N_("Idelchik's formula for a hole, joined to Sampson's solution for creeping flow"),
    STAND_IN,
    K=_FORM,
    t=Var("t", meaning=N_("1 for a thin plate, 0 for a hole that the jet fills")),
    k=_HUMP,
    n=_RATIO,
    Re=RE,
    f=Var("λ", meaning=N_("Friction factor")),
    l=fittings.wall_thickness_factor.x,
)


def thinness(length: float, inlet: Inlet) -> float:
    """1 where the jet leaps clear of a hole whose l/d is ``length``, and 0 where it fills it again."""
    return inlet.parting * (1 - ramp(length, 0.5, 1.5))


def discharge(re: float, ratio: float, length: float, inlet: Inlet, shape: float = 1.0) -> float:
    """μ on the loss of total pressure. ``ratio`` is the hole's area over the line's, and ``length`` is l/d.

    >>> round(discharge(1e6, 0, 0, INLETS["sharp"]), 3)
    0.592
    """
    form = _form(inlet.xi, ratio, fittings.wall_thickness_factor(length))
    along = friction.friction_factor(re / shape) if length else 0.0
    xi = _whole(form, thinness(length, inlet), _hump(re), ratio, re, along, length)
    return fittings.discharge_from_xi(max(xi, 1e-12))


def plate_discharge(ratio: float) -> float:
    """μ of a thin sharp plate at a high Reynolds number."""
    return 1 / math.sqrt(max(_form.plain(0.5, ratio, fittings.wall_thickness_factor.ys[0]), 1e-12))


def contraction(ratio: float, inlet: Inlet) -> float:
    """Weisbach's coefficient, as Nurick uses it."""
    return inlet.contraction + (1 - inlet.contraction) * ratio**3


def choked_contraction(ratio: float, inlet: Inlet) -> float:
    """The same for a choked gas: 0.84 behind a sharp edge, as Perry measured (second-hand)."""
    return 1 - (1 - 0.84) / (1 - 0.62) * (1 - contraction(ratio, inlet))
