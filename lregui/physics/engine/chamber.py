"""A chamber's flow, throat, volume and thrust, given what its gas does."""

from lregui import units as u
from lregui.i18n import N_
from lregui.physics.hydraulics import FLOW
from lregui.working.formula import STAND_IN, Formula, Var

HUZEL = N_("Huzel and Huang, “Design of Liquid Propellant Rocket Engines”, NASA SP-125 (second-hand)")

PRESSURE = Var("p_c", u.PRESSURE, N_("Chamber pressure"))
TEMPERATURE = Var("T_c", u.TEMPERATURE, N_("Temperature of the gas"))
MOLAR_MASS = Var("M", u.MOLAR_MASS, N_("Molar mass of the gas"))
EXPONENT = Var("k", meaning=N_("Isentropic exponent of the gas"))
EXCESS = Var("α", meaning=N_("Excess of oxidiser"))
CSTAR = Var("c*", u.VELOCITY, N_("Characteristic velocity"))
THROAT = Var("d_t", u.BORE, N_("Throat diameter"))
THROAT_AREA = Var("F_t", u.AREA, N_("Throat area"))
THRUST = Var("P", u.THRUST, N_("Thrust"))
IMPULSE = Var("I_sp", u.SPECIFIC_IMPULSE, N_("Specific impulse"))
EXPANSION = Var("ε", meaning=N_("Expansion ratio"))
MACH = Var("Ma", meaning=N_("Mach number"))

flow_for_thrust = Formula(N_("Flow for the thrust"), FLOW, "P / Isp", P=THRUST, Isp=IMPULSE)
thrust = Formula(N_("Thrust"), THRUST, "m * Isp", m=FLOW, Isp=IMPULSE)
throat_for_flow = Formula(N_("Throat area"), THROAT_AREA, "m * c / p", m=FLOW, c=CSTAR, p=PRESSURE)
throat_area = Formula(N_("Throat area"), THROAT_AREA, "pi * d**2 / 4", d=THROAT)
throat_diameter = Formula(N_("Throat diameter"), THROAT, "sqrt(4 * F / pi)", F=THROAT_AREA)
pressure = Formula(N_("Chamber pressure"), PRESSURE, "m * c / F", m=FLOW, c=CSTAR, F=THROAT_AREA)
exit_diameter = Formula(N_("Exit diameter"), Var("d_e", u.BORE), "d * sqrt(e)", d=THROAT, e=EXPANSION)
separation_ratio = Formula(
    N_("Wall pressure at which the jet separates, over the ambient one"),
    Var("p_sep/p_a"),
    "(1.88 * Ma - 1)**(-0.64)",
    N_("Schmucker's criterion (from memory, unchecked)"),
    STAND_IN,
    Ma=MACH,
)
_ENGINE_THRUST = Var("P_eng", u.THRUST, N_("Thrust with the turbine's exhaust"))
engine_thrust = Formula(
    N_("Thrust with the turbine's exhaust"),
    _ENGINE_THRUST,
    "P + Pe",
    P=THRUST,
    Pe=Var("P_ex", u.THRUST, N_("Thrust of the exhaust")),
)
engine_impulse = Formula(
    N_("Specific impulse with the turbine's exhaust"),
    Var("I_eng", u.SPECIFIC_IMPULSE),
    "P / (m + me)",
    P=_ENGINE_THRUST,
    m=FLOW,
    me=Var("ṁ_ex", u.MASS_FLOW, N_("Flow of the exhaust")),
)
