"""The Darcy friction factor, continuous in the Reynolds number."""

from lregui import units as u
from lregui.i18n import N_
from lregui.physics.hydraulics import RE, XI, D
from lregui.physics.sources import equation
from lregui.working.formula import STAND_IN, Formula, Var, ramp
from lregui.working.ranges import Range

LAMBDA = Var("λ")

TRANSITION = (2100.0, 2500.0)
"""The band over which the manual's step at Re 2300 is bridged, so that the loss always rises with flow."""
KONAKOV_FROM = (0.98e5, 1.02e5)
"""The same for its step of 0.1 % at Re 1e5."""
UNCERTAIN = (2100.0, 4000.0)
"""Where a real pipe may be laminar or turbulent."""
ROUGHEST = 0.05
"""The largest relative roughness of Colebrook's data."""

laminar = Formula(N_("Friction factor, laminar"), LAMBDA, "64 / Re", equation("2.4"), Re=RE)
blasius = Formula(N_("Friction factor, Blasius"), LAMBDA, "0.3164 / Re**0.25", equation("2.8"), Re=RE)
konakov = Formula(
    N_("Friction factor, Konakov"), LAMBDA, "1 / (1.8 * lg(Re) - 1.5)**2", equation("2.9"), Re=RE
)
_colebrook = Formula(
    N_("Friction factor, Colebrook (implicit in λ)"),
    LAMBDA,
    "1 / (2 * lg(e / (3.7 * d) + 2.51 / (Re * sqrt(f))))**2",
    e=Var("Δ", u.ROUGHNESS, N_("Roughness")),
    d=D,
    Re=RE,
    f=LAMBDA,
).valid("e / d", high=ROUGHEST, what=N_("Relative roughness"))
_bridge = Formula(
    N_("Friction factor between two regimes"),
    LAMBDA,
    "(1 - s) * f1 + s * f2",
    s=Var("s", meaning=N_("Weight of the second regime")),
    f1=Var("λ_1"),
    f2=Var("λ_2"),
)
DEVELOPED = Range(
    N_("Laminar friction behind an inlet"),
    "l/(d·Re)",
    0.06,
    advice=N_("While the velocity profile forms, up to 1.3 velocity heads more are lost."),
)
_corrugated = Formula(
    N_("Friction factor of a corrugated hose"),
    LAMBDA,
    "d / s * (1 - (d / (d + 0.438 * s))**2)**2",
    N_("Hawthorne and von Helms, flow in corrugated hose, 1963 (from memory, unchecked)"),
    STAND_IN,
    d=D,
    s=Var("s", u.BORE, N_("Pitch of the corrugations")),
).valid("s / d", 0.05, 0.5, what=N_("Pitch over bore"))
CORRUGATED = Range(_corrugated.title, "Re", 1e4)
pipe_xi = Formula(
    N_("Loss coefficient of friction"), XI, "f * l / d", equation("2.7"), f=LAMBDA, l=Var("l", u.LENGTH), d=D
)


def _smooth(re: float) -> float:
    if re <= KONAKOV_FROM[0]:
        return blasius.run(re)
    if re >= KONAKOV_FROM[1]:
        return konakov.run(re)
    return _bridge(ramp(re, *KONAKOV_FROM), blasius(re), konakov(re))


def _rough(re: float, roughness: float, d: float) -> float:
    from fluids.friction import Clamond

    return _colebrook(roughness, d, re, Clamond(re, roughness / d))


def friction_factor(re: float, roughness: float | None = None, d: float = 1.0) -> float:
    """64/Re, then Blasius and Konakov for a smooth pipe, or Colebrook when a ``roughness`` is given.

    >>> round(friction_factor(1e4), 5)
    0.03164
    """
    if re <= TRANSITION[0]:
        return laminar.run(re)
    turbulent = _smooth(re) if roughness is None else _rough(re, roughness, d)
    if re >= TRANSITION[1]:
        return turbulent
    return _bridge(ramp(re, *TRANSITION), laminar(re), turbulent)


def corrugated(re: float, d: float, pitch: float) -> float:
    """Each corrugation is a small sudden expansion. Laminar flow skims over them."""
    smooth, rough = friction_factor(CORRUGATED(re)), _corrugated(d, pitch)
    return smooth if rough <= smooth else _bridge(ramp(re, *TRANSITION), smooth, rough)
