"""A turbopump's outline, and its shaft. Heads are J/kg; n_s and C are in their usual Russian units."""

from lregui import units as u
from lregui.i18n import N_
from lregui.physics.engine.chamber import HUZEL
from lregui.physics.engine.turbine import OMEGA
from lregui.physics.hydraulics import HEAD
from lregui.physics.pump import ETA, NPSH, SHARE, SHUTOFF, SPEED
from lregui.working.formula import STAND_IN, Formula, Var

SUCTION_INDUCER = 4400.0
"""The highest C of an impeller behind an inducer (NASA SP-8109, second-hand)."""
HEAD_COEFFICIENT = 0.46
"""ψ of the oxygen pump of Huzel and Huang's A-1 engine."""

TORQUE = Var("M", u.TORQUE, N_("Torque"))
SUCTION = Var("C", meaning=N_("Suction specific speed"))
TIP_SPEED = Var("u_2", u.VELOCITY, N_("Tip speed of the impeller"))
_Q = Var("Q", u.VOLUME_FLOW, N_("Volume flow"))
_STAGES = Var("z", u.COUNT, N_("Number of stages"))
_RUSSIAN = N_("The usual Russian form, which converts to Huzel and Huang's within 0.2 %")

allowed_speed = Formula(
    N_("Shaft speed that cavitation allows"),
    Var("ω_max", u.SHAFT_SPEED),
    "C * dh**0.75 / (298 * sqrt(Q))",
    _RUSSIAN,
    C=SUCTION,
    dh=NPSH,
    Q=_Q,
).valid("C", high=SUCTION_INDUCER, advice=N_("Even a pump with an inducer would cavitate."))
specific_speed = Formula(
    N_("Specific speed of a stage"),
    Var("n_s"),
    "193.3 * w * sqrt(Q) / (H / z)**0.75",
    _RUSSIAN,
    w=OMEGA,
    Q=_Q,
    H=HEAD,
    z=_STAGES,
)
tip_speed = Formula(
    N_("Tip speed of the impeller"),
    TIP_SPEED,
    "sqrt(H / (z * psi))",
    HUZEL,
    H=HEAD,
    z=_STAGES,
    psi=Var("ψ", meaning=N_("Head coefficient")),
)
impeller_diameter = Formula(
    N_("Diameter of the impeller"), Var("D_2", u.BORE), "2 * u / w", u=TIP_SPEED, w=OMEGA
)
torque = Formula(N_("Torque"), TORQUE, "N / w", N=Var("N", u.POWER, N_("Shaft power")), w=OMEGA)
# The power of the typical curves over the speed, with their common zero cancelled.
pump_torque = Formula(
    N_("Torque of the pump"),
    TORQUE,
    "M0 * s * (2 * (a - 1) * abs(s) + (3 - 2 * a) * abs(q))",
    N_("A typical parabola through the design point"),
    STAND_IN,
    M0=Var("M_0", u.TORQUE, N_("Torque at the design point")),
    s=SPEED,
    q=SHARE,
    a=SHUTOFF,
)
_POWER = Var("N", u.POWER, N_("Shaft power"))
shaft_power = Formula(
    N_("Power that the shaft needs"),
    _POWER,
    "Np + Nx",
    Np=Var("ΣN_p", u.POWER, N_("Power of the pumps")),
    Nx=Var("N_x", u.POWER, N_("Other loads")),
)
electric_power = Formula(N_("Electric power"), Var("N_el", u.POWER), "N / eta", N=_POWER, eta=ETA)
