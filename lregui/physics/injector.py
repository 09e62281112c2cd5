"""The jet injector of the course manual, section 2.3."""

import math
from collections.abc import Callable

from lregui import units as u
from lregui.errors import CalculationError
from lregui.i18n import N_, Text
from lregui.physics.hydraulics import AREA, DP, FLOW, MU, RE, RHO, XI
from lregui.physics.sources import IDELCHIK, MANUAL, equation
from lregui.working.formula import Curve, Formula, Var, is_recording, record, say

PHI, EPSILON, DISCHARGE = Var("φ"), Var("ε"), Var("μ_c", meaning=N_("Discharge coefficient"))
W_IDEAL, BORE = Var("W_t", u.VELOCITY, N_("Ideal jet velocity")), Var("d_c", u.BORE)
FIRST_REYNOLDS = 1e5
"""Where the manual starts its approximations."""

_RE = (25, 100, 400, 1e3, 2e3, 4e3, 1e4, 2e4, 1e5, 2e5, 1e6)
velocity_coefficient = Curve(
    N_("Velocity coefficient (stands in for fig. 11)"),
    RE,
    PHI,
    _RE,
    (0.583, 0.727, 0.806, 0.848, 0.877, 0.905, 0.933, 0.949, 0.981, 0.995, 1),
    log_x=True,
    source=IDELCHIK,
)
contraction = Curve(
    N_("Contraction coefficient (stands in for fig. 11)"),
    RE,
    EPSILON,
    _RE,
    (1, 0.933, 0.854, 0.801, 0.765, 0.729, 0.679, 0.648, 0.625, 0.606, 0.592),
    log_x=True,
    source=IDELCHIK,
).valid(high=math.inf)

flow_of_one = Formula(
    N_("Flow through one injector"),
    Var("ṁ_inj", u.MASS_FLOW),
    "m / n",
    equation("4.5"),
    m=FLOW,
    n=Var("n", u.COUNT),
)
ideal_velocity = Formula(
    N_("Ideal jet velocity"), W_IDEAL, "sqrt(2 * dp / rho)", equation("2.12"), dp=DP, rho=RHO
)
discharge = Formula(
    N_("Discharge coefficient"),
    DISCHARGE,
    "phi * min(1, eps + 0.37 * F)",
    equation("2.15"),
    phi=PHI,
    eps=EPSILON,
    F=Var("F̄"),
)
nozzle_area = Formula(
    N_("Nozzle area"),
    AREA,
    "m / (mu * rho * W)",
    equation("2.15"),
    m=Var("ṁ_inj", u.MASS_FLOW),
    mu=DISCHARGE,
    rho=RHO,
    W=W_IDEAL,
)
nozzle_bore = Formula(N_("Nozzle bore"), BORE, "sqrt(4 * F / pi)", equation("4.6"), F=AREA)
velocity_through = Formula(
    N_("Ideal jet velocity"),
    W_IDEAL,
    "4 * m / (mu * rho * pi * d**2)",
    equation("2.15"),
    m=Var("ṁ_inj", u.MASS_FLOW),
    mu=DISCHARGE,
    rho=RHO,
    d=BORE,
)
reynolds = Formula(N_("Reynolds number"), RE, "rho * W * d / mu", rho=RHO, W=W_IDEAL, d=BORE, mu=MU)
pressure_drop = Formula(N_("Pressure drop"), DP, "rho * W**2 / 2", equation("2.12"), rho=RHO, W=W_IDEAL)
jet_velocity = Formula(
    N_("Real jet velocity"), Var("W_c", u.VELOCITY), "phi * W", equation("2.13"), phi=PHI, W=W_IDEAL
)
xi = Formula(N_("Loss coefficient on the real jet velocity"), XI, "1 / phi**2 - 1", equation("2.14"), phi=PHI)

_ONE, _COUNT = Var("ṁ_inj", u.MASS_FLOW), Var("n", u.COUNT)
_POST, _GAP = Var("d_p", u.BORE, N_("Pintle diameter")), Var("δ", u.BORE, N_("Gap"))
_EFFECTIVE = Var("μF_Σ", u.AREA, N_("Effective area μF (CdA)"))
round_area = Formula(N_("Nozzle area"), AREA, "pi * d**2 / 4", d=BORE)
ring_area = Formula(N_("Area of the gap"), AREA, "pi * (d + g) * g", d=_POST, g=_GAP)
slot_area = Formula(N_("Area of the gap"), AREA, "pi * d * g", d=_POST, g=_GAP)
area_of_one = Formula(N_("Effective area of one injector"), AREA, "F / n", F=_EFFECTIVE, n=_COUNT)
effective_area = Formula(_EFFECTIVE.meaning, _EFFECTIVE, "mu * F * n", mu=DISCHARGE, F=AREA, n=_COUNT)
passage_reynolds = Formula(
    N_("Reynolds number"),
    RE,
    "m * d / (F * mu)",
    m=_ONE,
    d=Var("d_h", u.BORE, N_("Hydraulic bore")),
    F=AREA,
    mu=MU,
)
velocity_in = Formula(
    N_("Ideal jet velocity"),
    W_IDEAL,
    "m / (mu * rho * F)",
    equation("2.15"),
    m=_ONE,
    mu=DISCHARGE,
    rho=RHO,
    F=AREA,
)

_ALLOWED = 0.02
_change = Formula(
    N_("Change of the discharge coefficient, which must be within 2 %"),
    Var("δ_μ"),
    "abs(new / old - 1)",
    MANUAL,
    new=Var("μ_2", meaning=N_("Discharge coefficient of this approximation")),
    old=Var("μ_1", meaning=N_("Discharge coefficient of the one before")),
)


def approximate(discharge_at: Callable[[float], float], reynolds_for: Callable[[float], float]) -> int:
    """The manual's successive approximations, carried to convergence; returns how many it took.

    ``discharge_at`` reads the charts at a Reynolds number, and ``reynolds_for`` works out the Reynolds
    number that a discharge coefficient leads to. The last call of each holds the answer. The working
    also shows where the manual's own check would have stopped.
    """
    re, previous, shown = FIRST_REYNOLDS, 0.0, is_recording()
    checks: list[tuple[float, float]] = []
    enough = 0
    for count in range(1, 200):
        if shown:
            say(Text("Approximation {count}", count=count))
        coefficient = discharge_at(re)
        re = reynolds_for(coefficient)
        change = abs(coefficient - previous)
        if shown and previous and not enough:
            checks.append((coefficient, previous))
            enough = count if change < _ALLOWED * previous else 0
        if change <= 1e-9 * coefficient:
            for check in checks:
                _change(*check)
            if enough:
                title = N_("Approximation that meets the manual's check; the later ones only refine it")
                record(title, Var("i", u.COUNT), enough, MANUAL)
            return count
        previous = coefficient
    raise CalculationError(Text("the approximations do not settle. Make the tables of φ and ε less steep."))
