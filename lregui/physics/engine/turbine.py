"""An impulse turbine: its work, flow and efficiency, with a torque that is finite at rest."""

from lregui import units as u
from lregui.i18n import N_
from lregui.physics.engine.chamber import HUZEL
from lregui.physics.hydraulics import FLOW, P_IN
from lregui.physics.pump import ETA
from lregui.working.formula import Curve, Formula, Var

WORK = Var("L_ad", u.SPECIFIC_ENERGY, N_("Isentropic work"))
SPOUTING = Var("c_ad", u.VELOCITY, N_("Spouting velocity"))
BLADE_SPEED = Var("u", u.VELOCITY, N_("Blade speed"))
RATIO = Var("u/c", meaning=N_("Blade speed over spouting velocity"))
OMEGA = Var("ω", u.SHAFT_SPEED, N_("Shaft speed"))
DIAMETER = Var("D_T", u.BORE, N_("Mean diameter of the turbine"))
POWER = Var("N_T", u.POWER, N_("Power of the turbine"))
NOZZLES = Var("μF", u.AREA, N_("Effective area of the turbine's nozzles"))
_FLUX = Var("G", u.MASS_FLUX, N_("Isentropic mass flux"))
_FACTOR = Var("η/(u/c)")
_CHART = N_("Huzel and Huang, NASA SP-125, figure 6-27 (second-hand, ±0.03), carried on in straight lines")
_BEST = 0.85
"""No rescaled chart may promise more than this, unless the design point itself does."""

pressure_ratio = Formula(
    N_("Pressure ratio"),
    Var("π_T"),
    "p1 / p2",
    p1=P_IN,
    p2=Var("p_2", u.PRESSURE, N_("Pressure at the outlet")),
)
spouting_velocity = Formula(N_("Spouting velocity"), SPOUTING, "sqrt(2 * L)", HUZEL, L=WORK)
blade_speed = Formula(N_("Blade speed"), BLADE_SPEED, "w * D / 2", w=OMEGA, D=DIAMETER)
velocity_ratio = Formula(N_("Blade speed over spouting velocity"), RATIO, "u / c", u=BLADE_SPEED, c=SPOUTING)
diameter = Formula(
    N_("Mean diameter of the turbine"), DIAMETER, "2 * x * c / w", x=RATIO, c=SPOUTING, w=OMEGA
)
power = Formula(N_("Power of the turbine"), POWER, "m * L * eta", HUZEL, m=FLOW, L=WORK, eta=ETA)
flow_for_power = Formula(
    N_("Flow through the turbine"), FLOW, "N / (L * eta)", HUZEL, N=POWER, L=WORK, eta=ETA
)
nozzle_area = Formula(N_("Effective area of the turbine's nozzles"), NOZZLES, "m / G", m=FLOW, G=_FLUX)
efficiency = Formula(N_("Efficiency"), ETA, "f * x", f=_FACTOR, x=RATIO)
_rescaled = Formula(
    N_("Efficiency over u/c, scaled to the design point"),
    _FACTOR,
    "min(f * eta0 / (f0 * x0), best / max(x, 0.001))",
    f=Var("f"),
    eta0=Var("η_0", meaning=N_("Efficiency at the design point")),
    f0=Var("f_0"),
    x0=Var("(u/c)_0", meaning=N_("u/c at the design point")),
    best=Var("η_max", meaning=N_("Highest efficiency allowed")),
    x=RATIO,
)


def _chart(title: str, ratios: tuple[float, ...], efficiencies: tuple[float, ...]) -> Curve:
    """η/(u/c) is the torque, which falls almost straight from rest, through runaway, into braking."""
    ys = [eta / x for x, eta in zip(ratios, efficiencies, strict=True)]
    rest = ys[0] - ratios[0] * (ys[1] - ys[0]) / (ratios[1] - ratios[0])
    far = ys[-1] + (2 - ratios[-1]) * (ys[-1] - ys[-2]) / (ratios[-1] - ratios[-2])
    chart = Curve(title, RATIO, _FACTOR, (0.0, *ratios, 2.0), (rest, *ys, far), source=_CHART)
    return chart.valid(ratios[0], ratios[-1], N_("The turbine's efficiency is extrapolated."))


CHARTS = {
    1: _chart(
        N_("Efficiency over u/c of one stage"),
        (0.1, 0.2, 0.3, 0.4, 0.47, 0.6),
        (0.33, 0.57, 0.70, 0.77, 0.80, 0.74),
    ),
    2: _chart(
        N_("Efficiency over u/c of two rows"), (0.1, 0.2, 0.25, 0.3, 0.35), (0.38, 0.67, 0.695, 0.65, 0.55)
    ),
}
"""By the number of rows of blades."""
BEST_RATIO = {1: 0.47, 2: 0.25}


def torque_factor(rows: int, ratio: float, design: tuple[float, float] | None = None) -> float:
    """η/(u/c) at u/c = ``ratio``. ``design`` is a u/c and an efficiency through which the chart is scaled.

    A design beyond the chart is moved to the chart's best point, with its u/c scaled too.
    """
    chart = CHARTS[rows]
    if design is None:
        return chart(ratio)
    ratio0, eta0 = design
    stretch = BEST_RATIO[rows] / ratio0 if ratio0 > chart.xs[-2] else 1.0
    return _rescaled(chart(ratio * stretch), eta0, chart(ratio0 * stretch), ratio0, max(eta0, _BEST), ratio)
