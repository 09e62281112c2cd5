"""Loss coefficients of fittings, bends, area changes and orifices.

The charts of the course manual were not to hand, so most of these stand in for them.
"""

import math

from lregui import units as u
from lregui.i18n import N_
from lregui.physics.friction import LAMBDA
from lregui.physics.hydraulics import DP, RE, RHO, XI, D, W
from lregui.physics.sources import CRANE, GAS_LINE, HOOPER, IDELCHIK, equation
from lregui.working.formula import STAND_IN, Curve, Formula, Var
from lregui.working.ranges import Range

ANGLE = Var("δ", u.ANGLE, N_("Angle"))
RADIUS = Var("R/d", meaning=N_("Relative radius R/d"))
RATIO = Var("n")
PLAIN_PIPE_RADIUS = 14.0
"""From this R/d a bend is plain pipe."""

_LOCAL = N_("Loss coefficients of pipework")
TURBULENT = Range(
    _LOCAL, "Re", 4000.0, advice=N_("In slower flow the loss is greater. Give a table of ξ against Re.")
)
SUBSONIC = Range(
    _LOCAL,
    N_("Mach number"),
    high=0.5,
    advice=N_("The coefficient is that of slow flow, so the loss is approximate."),
)
jet_velocity = Formula(
    N_("Velocity of the jet whose spreading makes this loss"),
    W,
    "W + sqrt(2 * dp / rho)",
    W=W,
    dp=DP,
    rho=RHO,
)

two_constant = Formula(
    N_("Loss coefficient (stands in for fig. 8)"),
    XI,
    "A / Re + K",
    HOOPER,
    STAND_IN,
    A=Var("A", meaning=N_("Constant of the viscous term")),
    Re=RE,
    K=Var("ξ_∞", meaning=N_("Loss coefficient at a high Reynolds number")),
)
from_kv = Formula(
    N_("Loss coefficient from the flow coefficient"),
    XI,
    "200 * (900 * pi * d**2 / Kv)**2",
    d=D,
    Kv=Var("K_v", u.KV),
)
kv_from_cv = Formula(N_("Metric flow coefficient"), Var("K_v", u.KV), "0.8649777 * Cv", Cv=Var("C_v", u.CV))
part_open = Formula(N_("Loss coefficient at this opening"), XI, "K / a**2", K=Var("ξ_open"), a=Var("a"))
equal_percentage = Formula(
    N_("Open share of the area, equal percentage"), Var("a"), "(50**x - 1) / 49", x=Var("x")
)

bend_angle_factor = Curve(
    N_("Bend: angle factor (stands in for fig. 13)"),
    ANGLE,
    Var("A_1"),
    (0, 20, 30, 45, 60, 75, 90, 110, 130, 150, 180),
    (0, 0.31, 0.45, 0.60, 0.78, 0.90, 1, 1.13, 1.20, 1.28, 1.40),
    source=IDELCHIK,
)
bend_reynolds_factor = Curve(
    N_("Bend: Reynolds-number factor (stands in for fig. 12)"),
    RE,
    Var("k_Re"),
    (1e4, 2e4, 4e4, 6e4, 1e5, 1.4e5, 2e5, 3e5),
    (2.00, 1.77, 1.56, 1.46, 1.30, 1.15, 1.02, 1),
    source=IDELCHIK,
).valid(high=math.inf)
_wide_bend = Formula(N_("Bend: radius factor"), Var("B_1"), "0.21 / sqrt(r)", IDELCHIK, STAND_IN, r=RADIUS)
_tight_bend = Formula(N_("Bend: radius factor"), Var("B_1"), "0.21 / r**2.5", IDELCHIK, STAND_IN, r=RADIUS)
_bend_friction = Formula(
    N_("Friction along the bend"), Var("ξ_f"), "f * r * a * pi / 180", f=LAMBDA, r=RADIUS, a=ANGLE
)
_bend = Formula(
    N_("Loss coefficient of the bend"),
    XI,
    "k * A * B + xf",
    IDELCHIK,
    STAND_IN,
    k=Var("k_Re"),
    A=Var("A_1"),
    B=Var("B_1"),
    xf=Var("ξ_f"),
)


ASPECT = Var("a_0/b_0", meaning=N_("Aspect ratio of the section"))
ASPECTS = (0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 6, 7, 8)
SHAPE = Var("C_1")
bend_shape_factor = Curve(
    N_("Bend: factor of the section's shape"),
    ASPECT,
    SHAPE,
    ASPECTS,
    (1.30, 1.17, 1.09, 1, 0.90, 0.85, 0.85, 0.90, 0.95, 0.98, 1, 1),
    source=IDELCHIK,
).valid()
flat_bore = Formula(
    N_("Hydraulic diameter of a rectangle over the bore of the same area"),
    Var("D_h/d"),
    "sqrt(pi * a) / (1 + a)",
    a=ASPECT,
)
_shaped = Formula(
    N_("Bend: radius factor, with the section's shape"), Var("B_1"), "B * C", GAS_LINE, B=Var("B_1"), C=SHAPE
)


def bend_overspeed(radius: float) -> float:
    """The velocity at the inner wall over the mean, in a free vortex. Round a tighter bend the flow parts."""
    radius = max(radius, 0.75)
    return 1 / ((radius - 0.5) * math.log((radius + 0.5) / (radius - 0.5)))


def bend(re: float, radius: float, angle: float, friction: float, section: float = 1.0) -> float:
    """ξ of a smooth bend of R/d = ``radius`` (from 0.5) through ``angle`` degrees, friction included.

    ``section`` is the factor C₁ of a section that is not round.

    >>> round(bend(1e6, 4, 90, 0.0), 3)
    0.105
    """
    along = _bend_friction(friction, radius, angle)
    if radius >= PLAIN_PIPE_RADIUS:
        return along
    shape = _wide_bend(radius) if radius >= 1 else _tight_bend(radius)
    if section != 1:
        shape = _shaped(shape, section)
    return _bend(bend_reynolds_factor(re), bend_angle_factor(angle), shape, along)


area_ratio = Formula(N_("Area ratio"), RATIO, "(d / D)**2", d=D, D=Var("D", u.BORE))
_sudden_contraction = Formula(N_("Sudden contraction"), XI, "0.5 * (1 - n)", IDELCHIK, STAND_IN, n=RATIO)
_radians = Formula(N_("Full angle in radians"), Var("α"), "a * pi / 180", a=ANGLE)
_cone = Formula(
    N_("Conical contraction"),
    XI,
    "(-0.0125 * n**4 + 0.0224 * n**3 - 0.00723 * n**2 + 0.00444 * n - 0.00745)"
    " * (a**3 - 2 * pi * a**2 - 10 * a) + f * (1 - n**2) / (8 * sin(a / 2))",
    IDELCHIK,
    STAND_IN,
    n=RATIO,
    a=Var("α"),
    f=LAMBDA,
)
_expansion = Formula(
    N_("Expansion"), XI, "min(1, 2.6 * sin(a / 2)) * (1 - n)**2", CRANE, STAND_IN, a=Var("α"), n=RATIO
)


def contraction(ratio: float, angle: float, friction: float) -> float:
    """ξ on the outlet velocity; ``ratio`` is small area over large, and 180° is sudden."""
    if angle >= 180:
        return _sudden_contraction(ratio)
    return max(0.0, _cone(ratio, _radians(angle), friction))


def expansion(ratio: float, angle: float) -> float:
    """ξ on the inlet velocity; Borda's loss when sudden.

    >>> expansion(0.5, 180)
    0.25
    """
    return _expansion(_radians(angle), ratio)


wall_thickness_factor = Curve(
    N_("Orifice: wall-thickness factor"),
    Var("l/d", meaning=N_("Length of the hole over its bore")),
    Var("τ"),
    (0, 0.2, 0.4, 0.6, 0.8, 1, 1.2, 1.6, 2, 2.4),
    (1.35, 1.22, 1.10, 0.84, 0.42, 0.24, 0.16, 0.07, 0.02, 0),
    source=IDELCHIK,
)
_hole = Formula(
    N_("Loss coefficient on the velocity in the hole"),
    XI,
    "0.5 * (1 - n1) + (1 - n2)**2 + tau * sqrt(1 - n1) * (1 - n2) + f * l",
    equation("7", GAS_LINE),
    STAND_IN,
    n1=Var("F_0/F_1", meaning=N_("Area of the hole over that before it")),
    n2=Var("F_0/F_2", meaning=N_("Area of the hole over that behind it")),
    tau=Var("τ"),
    f=LAMBDA,
    l=Var("l/d"),
)
discharge_from_xi = Formula(N_("Discharge coefficient"), Var("μ"), "1 / sqrt(xi)", xi=XI)
xi_from_discharge = Formula(N_("Loss coefficient on the velocity in the hole"), XI, "1 / mu**2", mu=Var("μ"))


def hole(before: float, after: float, thickness: float, friction: float) -> float:
    """ξ of a sharp hole; ``before`` and ``after`` are its area over the channel's, ``thickness`` is l/d.

    >>> round(hole(0, 0, 0, 0.02) ** -0.5, 3)
    0.592
    """
    return _hole(before, after, wall_thickness_factor(thickness), friction, thickness)


def area(d: float) -> float:
    return math.pi * d * d / 4.0
