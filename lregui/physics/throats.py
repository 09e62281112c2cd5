"""Where a jet is narrowest: cavitation and choking, and the jet of a thin plate, which widens instead."""

import math

from lregui import units as u
from lregui.i18n import N_
from lregui.physics.gas import FLUX, RT, K
from lregui.physics.hydraulics import DP, P_IN, P_OUT, RHO, XI, W
from lregui.working.formula import Formula, Var, record

IEC = N_("IEC 60534-2-1, the sizing of control valves (second-hand, through the fluids library)")
HENRY_FAUSKE = N_("Henry and Fauske's model of critical flow, on the equation of state (second-hand)")
JOBSON = N_("Jobson's balance of momentum for a sharp orifice (from memory)")

PLATE = 0.592
"""The discharge coefficient of a thin plate in open space, for a liquid."""
_DEFECT = 1 / PLATE - 1 / (2 * PLATE**2)
"""The force that the plate is spared by the flow along it, over ṁ²/(ρF)."""

HEAD = Var("ρW_t²/2", u.PRESSURE_DROP)
P_CHOKE = Var("p_cr", u.PRESSURE)
P_VAPOUR = Var("p_s", u.PRESSURE, N_("Vapour pressure"))
Y, GROWTH = Var("Y"), Var("k_μ")
_FREE, _LIMIT, _SHARE = Var("Δp_0", u.PRESSURE_DROP), Var("x_cr"), Var("x")

throat_head = Formula(
    N_("Velocity head where the jet is narrowest"),
    HEAD,
    "(c * G)**2 / (2 * rho)",
    c=Var("c", meaning=N_("Area of the bore over that of the jet")),
    G=FLUX,
    rho=RHO,
)
expanded = Formula(N_("Loss, with the fluid's expansion"), DP, "dp / Y**2", dp=_FREE, Y=Y)
choked_loss = Formula(
    N_("Loss: the greater of the free flow's, and what keeps the throat from choking"),
    DP,
    "max(dp, pc + h - p)",
    dp=_FREE,
    pc=P_CHOKE,
    h=HEAD,
    p=P_OUT,
)
effective_discharge = Formula(
    N_("Discharge coefficient on the whole drop"),
    Var("μ"),
    "mu * sqrt(dp0 / dp)",
    mu=Var("μ_0", meaning=N_("Discharge coefficient")),
    dp0=_FREE,
    dp=DP,
)
effective_xi = Formula(
    N_("Loss coefficient on the whole drop"), XI, "2 * dp / (rho * W**2)", dp=DP, rho=RHO, W=W
)
grown_discharge = Formula(
    N_("Discharge coefficient of the widened jet"),
    Var("μ"),
    "mu * k",
    JOBSON,
    mu=Var("μ_0", meaning=N_("Discharge coefficient")),
    k=GROWTH,
)


def plate_flux(rho: float, drop: float, w: float, density: float, excess: float) -> float:
    """The flux through a thin plate, over ``PLATE``, by Jobson's balance of momentum.

    Where it is narrowest the jet has ``w``, ``density`` and an ``excess`` of pressure over its surroundings.

    >>> round(plate_flux(1000.0, 5e4, 10.0, 1000.0, 0.0))
    10000
    """
    push = w + excess / (density * w)
    return 2 * drop / (push + math.sqrt(max(push * push - 4 * _DEFECT * drop / rho, 0.0))) / PLATE


choking_share = Formula(
    N_("Share of the inlet pressure at which the drop chokes"),
    _LIMIT,
    "min(0.99, xT * k / 1.4)",
    IEC,
    xT=Var("x_T", meaning=N_("Choking ratio xT")),
    k=K,
)
_driving = Formula(
    N_("Total pressure at the inlet"),
    P_IN,
    "G * sqrt(RT / (2 * x)) / (1 - x / (3 * xc))",
    IEC,
    G=Var("G_0", u.MASS_FLUX),
    RT=RT,
    x=_SHARE,
    xc=_LIMIT,
)


def valve_inlet_pressure(flux: float, p_down: float, rt: float, limit: float) -> tuple[float, float]:
    """The pressure that drives a gas through a valve, and the drop's share of it, up to ``limit``."""
    scale, share = flux * math.sqrt(rt / 2), limit
    if 1.5 * scale * (1 - limit) < p_down * math.sqrt(limit):
        # s = √x is the root of s − s³/(3·limit) − a·(1 − s²), which rises.
        a = scale / p_down
        s, most = a / math.hypot(1, a), math.sqrt(limit)
        for _ in range(40):
            step = (a * (1 - s * s) - s + s**3 / (3 * limit)) / (1 - s * s / limit + 2 * a * s)
            s = min(s + step, most)
            if abs(step) <= 1e-15 * s:
                break
        share = s * s
    record(N_("The drop's share of the inlet pressure, found by search"), _SHARE, share, IEC)
    return _driving(flux, rt, share, limit), share
