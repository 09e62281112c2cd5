"""Pump head, power and cavitation, and a typical characteristic through a design point."""

import math
from dataclasses import replace

from lregui import units as u
from lregui.i18n import N_
from lregui.physics.hydraulics import FLOW, HEAD, P_IN, P_OUT, RHO, Z_IN, Z_OUT, G, P
from lregui.physics.sources import equation
from lregui.working.formula import STAND_IN, Curve, Formula, Var

ETA, SPEED = Var("η", meaning=N_("Efficiency")), Var("n/n_0", meaning=N_("Relative speed"))
SHARE = Var("ṁ/ṁ_0", meaning=N_("Flow over the design flow"))
RATED_HEAD = Var("H_0", u.HEAD, N_("Head at the design point"))
VAPOUR = Var("p_s", u.PRESSURE, N_("Vapour pressure"))
MARGIN = Var("Δp_cav", u.PRESSURE_DROP, N_("Cavitation margin"))
NPSH = Var("NPSH", u.HEAD)
_TYPICAL = N_("A typical parabola through the design point")

head = Formula(
    N_("Pump head"),
    HEAD,
    "(p2 - p1) / rho + g * (z2 - z1)",
    equation("2.17"),
    p1=P_IN,
    p2=P_OUT,
    rho=RHO,
    g=G,
    z1=Z_IN,
    z2=Z_OUT,
)
head_compressed = Formula(
    N_("Pump head"),
    HEAD,
    "(p2 - p1 + (a + b) / 2 * g * (z2 - z1)) / rho",
    p1=P_IN,
    p2=P_OUT,
    a=Var("ρ_1", u.DENSITY, N_("Density at the inlet")),
    b=Var("ρ_2", u.DENSITY, N_("Density at the outlet")),
    rho=RHO,
    g=G,
    z1=Z_IN,
    z2=Z_OUT,
)
power = Formula(
    N_("Shaft power"), Var("N", u.POWER), "H * m / eta", equation("2.16"), H=HEAD, m=FLOW, eta=ETA
)
pressure_rise = Formula(
    N_("Rise of total pressure"), Var("Δp", u.PRESSURE_DROP), "p2 - p1", p1=P_IN, p2=P_OUT
)
volume_flow = Formula(N_("Volume flow"), Var("Q", u.VOLUME_FLOW), "m / rho", m=FLOW, rho=RHO)
constant_density_error = Formula(
    N_("Excess of Δp/ρ over the isentropic work"),
    Var("δ", u.FRACTION),
    "dp / rho / dh - 1",
    dp=Var("Δp", u.PRESSURE_DROP),
    rho=RHO,
    dh=Var("Δh_s", u.HEAD),
)
least_inlet_pressure = Formula(
    N_("Least static pressure at the inlet"),
    Var("p_min", u.PRESSURE),
    "ps + dp",
    equation("2.11"),
    ps=VAPOUR,
    dp=MARGIN,
)
margin = Formula(N_("Margin over vapour pressure at the inlet"), MARGIN, "p - ps", p=P, ps=VAPOUR)
npsh = Formula(N_("NPSH available"), NPSH, "(p - ps) / rho", p=P_IN, ps=VAPOUR, rho=RHO)
typical_head = Formula(
    N_("Pump head"),
    HEAD,
    "H0 * (4 * s**2 - q * abs(q)) / 3",
    _TYPICAL,
    STAND_IN,
    H0=RATED_HEAD,
    s=SPEED,
    q=SHARE,
)
typical_efficiency = Formula(
    N_("Efficiency"), ETA, "eta * x * (2 - x)", _TYPICAL, STAND_IN, eta=Var("η_0"), x=Var("ṁ·n_0/(ṁ_0·n)")
)
SHUTOFF = Var("a", meaning=N_("Head at no flow over the design head"))
USUAL_SHUTOFF = 4 / 3
shaped_head = Formula(
    N_("Pump head"),
    HEAD,
    "H0 * (a * s**2 - (a - 1) * q * abs(q))",
    _TYPICAL,
    STAND_IN,
    H0=RATED_HEAD,
    s=SPEED,
    q=SHARE,
    a=SHUTOFF,
)
# The power is straight in the flow, with the slope that puts the best efficiency at the design point.
shaped_efficiency = Formula(
    N_("Efficiency"),
    ETA,
    "eta * x * (a - (a - 1) * x**2) / (2 * (a - 1) + (3 - 2 * a) * x)",
    _TYPICAL,
    STAND_IN,
    eta=Var("η_0"),
    x=Var("ṁ·n_0/(ṁ_0·n)"),
    a=SHUTOFF,
)
at_speed = Formula(N_("Head at this speed (affinity laws)"), HEAD, "H0 * s**2", H0=RATED_HEAD, s=SPEED)

WATER_VISCOSITY = 1e-6
"""Kinematic, m²/s."""


def viscous_parameter(viscosity: float, volume: float, head: float) -> float:
    """B of ANSI/HI 9.6.7 in the form that needs no speed (from memory), up to the method's end at 40.

    The standard's units are cSt, m³/h and m; those here are SI, and the head is that of one stage.
    """
    return float(
        min(2.8 * (1e6 * viscosity) ** 0.5 / (3600 * volume) ** 0.25 / (head / 9.80665) ** 0.125, 40)
    )


def viscous_factors(b: float) -> tuple[float, float]:
    """What is left of the head and flow, and of the efficiency, at the best point (second-hand)."""
    b = max(b, 1.0)
    return math.exp(-0.165 * math.log10(b) ** 3.15), b ** (-0.0547 * b**0.69)


def continued(curve: Curve) -> Curve:
    """A head curve carried on in straight lines: back to zero flow, and falling far beyond both ends.

    A solver then meets a slope wherever it looks, in reverse flow too.
    """
    xs, ys = list(curve.xs), list(curve.ys)
    if xs[0] > 0:
        ys.insert(0, ys[0] - min(0.0, (ys[1] - ys[0]) / (xs[1] - xs[0])) * xs[0])
        xs.insert(0, 0.0)
    gentle = -max(max(ys), 1.0) / xs[-1]
    slope = min(0.1 * gentle, (ys[-1] - ys[-2]) / (xs[-1] - xs[-2]))
    far = 1e6 * xs[-1]
    return replace(curve, xs=(-far, *xs, xs[-1] + far), ys=(ys[0] - gentle * far, *ys, ys[-1] + slope * far))
