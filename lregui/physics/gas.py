"""Steady compressible flow by the gas-dynamic functions of the reduced velocity λ = W/a_cr.

A gas enters as ``rt``, its total pressure over total density (zRT), and its isentropic exponent ``k``.
``flux`` is the mass flow per area.
"""

import math
from typing import NamedTuple

from lregui import units as u
from lregui.i18n import N_
from lregui.physics.hydraulics import DP, P_IN, P_OUT, P_TOTAL, RHO, XI, P, W
from lregui.physics.roots import root
from lregui.physics.sources import GAS_LINE, equation
from lregui.working.formula import Formula, Var, record
from lregui.working.ranges import Range

K = Var("k", meaning=N_("Isentropic exponent k"))
REDUCED = Var("λ", meaning=N_("Reduced velocity"))
FLUX = Var("G", u.MASS_FLUX, N_("Mass flow per area"))
RT = Var("zRT", u.SPECIFIC_ENERGY, N_("Total pressure over total density"))
P_CRITICAL = Var("p*_cr", u.PRESSURE)
_ENTERING = Var("λ_1")
_BY_STATIC = N_("Reduced velocity, the root of q(λ)/π(λ) = critical pressure over static")
_SUBSONIC = N_("Reduced velocity, the subsonic root of q(λ)")
_FANNO = N_("Reduced velocity at the inlet (Fanno line)")

critical_pressure = Formula(
    N_("Total pressure at which this flow chokes"),
    P_CRITICAL,
    "G * sqrt(RT / k) * ((k + 1) / 2)**((k + 1) / (2 * (k - 1)))",
    G=FLUX,
    RT=RT,
    k=K,
)
_reduced_flux = Formula(
    N_("Reduced mass flux"), Var("q(λ)"), "pc / p", equation("6", GAS_LINE), pc=P_CRITICAL, p=P_TOTAL
)
_velocity_head = Formula(
    N_("Velocity head"),
    Var("ρW²/2", u.PRESSURE_DROP),
    "p * k / (k + 1) * L**2 * (1 - (k - 1) / (k + 1) * L**2)**(1 / (k - 1))",
    p=P_TOTAL,
    k=K,
    L=REDUCED,
)
_local = Formula(
    N_("Total pressure at the inlet"),
    P_IN,
    "p + xi * h",
    GAS_LINE,
    p=P_OUT,
    xi=XI,
    h=Var("ρW²/2", u.PRESSURE_DROP),
)
_total = Formula(
    N_("Total pressure that drives this reduced velocity"),
    P_IN,
    "p / (1 - (k - 1) / (k + 1) * L**2)**(k / (k - 1))",
    p=Var("p", u.PRESSURE, N_("Pressure around the jet")),
    k=K,
    L=REDUCED,
)
_before_friction = Formula(
    N_("Total pressure at the inlet"),
    P_IN,
    "pc / (L * ((k + 1) / 2 * (1 - (k - 1) / (k + 1) * L**2))**(1 / (k - 1)))",
    pc=P_CRITICAL,
    L=_ENTERING,
    k=K,
)
_cooling = Formula(N_("Gas-dynamic function τ(λ)"), Var("τ"), "1 - (k - 1) / (k + 1) * L**2", L=REDUCED, k=K)
_static = Formula(N_("Static pressure"), P, "p * t ** (k / (k - 1))", p=P_TOTAL, t=Var("τ"), k=K)
_velocity = Formula(N_("Velocity"), W, "L * sqrt(2 * k / (k + 1) * RT)", L=REDUCED, k=K, RT=RT)
_density = Formula(N_("Density of the moving gas"), RHO, "p / (RT * t)", p=P, RT=RT, t=Var("τ"))
mach = Formula(N_("Mach number"), Var("M"), "L * sqrt(2 / (k + 1 - (k - 1) * L**2))", L=REDUCED, k=K)
_widening = Formula(
    N_("Loss of total pressure"),
    DP,
    "xi * p * (1 - (1 - (k - 1) / (k + 1) * L**2)**(k / (k - 1)))",
    xi=XI,
    p=P_IN,
    k=K,
    L=_ENTERING,
)
_difference = Formula(N_("Loss of total pressure"), DP, "p1 - p2", p1=P_IN, p2=P_OUT)

equivalent_flux = Formula(
    N_("Mass flux, corrected for the real isentrope"),
    FLUX._replace(symbol="G′"),
    "G / c",
    G=FLUX,
    c=Var("c", meaning=N_("the gas model's flux over that of the gas-dynamic functions")),
)
RAREFIED = Range(
    N_("Flow of a gas as a continuum"),
    N_("Knudsen number"),
    high=0.01,
    advice=N_("So rarefied a gas slips along the walls, and the flow is not what is shown."),
)


def knudsen(p: float, rt: float, viscosity: float, d: float) -> float:
    """Maxwell's mean free path over the bore."""
    return viscosity / p * math.sqrt(math.pi * rt / 2) / d


class Passage(NamedTuple):
    loss: float
    reduced: float
    """λ where it is highest."""

    @property
    def choked(self) -> bool:
        return self.reduced >= 1


def tau(reduced: float, k: float) -> float:
    """T/T* of an ideal gas; of any gas, p/ρ over its total value."""
    return 1 - (k - 1) / (k + 1) * reduced * reduced


def pi(reduced: float, k: float) -> float:
    """p/p*

    >>> round(pi(1, 1.4), 4)
    0.5283
    """
    return math.pow(tau(reduced, k), k / (k - 1.0))


def q(reduced: float, k: float) -> float:
    """Mass flux over its critical value."""
    return float(reduced * ((k + 1) / 2 * tau(reduced, k)) ** (1 / (k - 1)))


def reduced_from_q(share: float, k: float) -> float:
    """λ on the subsonic branch; 1 from q = 1 upward."""
    if share >= 1 - 1e-14:
        return 1.0
    if not share > 0.0:
        return 0.0 if share <= 0.0 else share
    # q is concave, so Newton's steps rise to the root from any start below it, such as this series.
    power, thinning = 1.0 / (k - 1.0), 1.0 / (k + 1.0)
    least, cooling = share * (2.0 * thinning) ** power, thinning / power
    first = thinning * least * least
    reduced = least * (1.0 + first + first * first * (2.0 + 0.5 * k))
    while True:
        square = reduced * reduced
        ratio = 1.0 - cooling * square
        step = (least / ratio**power - reduced) * ratio / (1.0 - square)
        if not step > 1e-7 * (1.0 - reduced):  # The error left is the square of this step.
            return reduced + step
        if step > 0.9999 * (1.0 - reduced):  # Only rounding can carry it to 1.
            return reduced
        reduced += step


def _reduced_from_static(critical: float, static: float, k: float) -> float:
    cooling = 2.0 / (k + 1.0)
    y = critical * math.pow(cooling, 1.0 / (k - 1.0))
    if static <= y * cooling:
        return 1.0
    y /= static
    return 2.0 * y / (1.0 + math.sqrt(1.0 + 4.0 * (1.0 - cooling) * y * y))


def _driving(flux: float, static: float, rt: float, k: float) -> tuple[float, float]:
    critical = critical_pressure.run(flux, rt, k)
    reduced = _reduced_from_static(critical, static, k)
    record(_BY_STATIC, REDUCED, reduced)
    return (critical if reduced >= 1 else _total.run(static, k, reduced)), reduced


def total_from_static(flux: float, static: float, rt: float, k: float) -> float:
    """The total pressure that drives ``flux`` into a space at ``static``; the critical one once choked."""
    return _driving(flux, static, rt, k)[0] if flux else static


def static_from_total(flux: float, total: float, rt: float, k: float) -> tuple[float, float, float, float]:
    """Static pressure, velocity, density and τ."""
    reduced = _outlet(flux, total, rt, k)[1]
    cooling = _cooling(reduced, k)
    p = _static(total, cooling, k)
    return p, _velocity(reduced, k, rt), _density(p, rt, cooling), cooling


def _outlet(flux: float, p_down: float, rt: float, k: float) -> tuple[float, float, float]:
    """The total pressure in a bore that discharges against ``p_down``, λ there, and the critical pressure."""
    critical = critical_pressure(flux, rt, k)
    total = max(p_down, critical, 1e-300)
    reduced = reduced_from_q(_reduced_flux(critical, total), k)
    return total, record(_SUBSONIC, REDUCED, reduced), critical


def local_loss(xi: float, flux: float, p_down: float, rt: float, k: float) -> Passage:
    """ξ times the velocity head, found from the downstream total pressure as the gas-line paper does."""
    total, reduced, _ = _outlet(flux, p_down, rt, k)
    return Passage(_difference(_local(total, xi, _velocity_head(total, k, reduced)), p_down), reduced)


def widening_loss(xi: float, flux: float, p_down: float, rt: float, k: float) -> Passage:
    """A jet that leaves a bore loses the share ξ of its total over its static pressure.

    It cannot lose more than all, so what ξ has above 1 is a local loss in the bore before it.
    """
    if xi > 1:
        jet, reduced = _driving(flux, p_down, rt, k)
        return Passage(_difference(_local(jet, xi - 1, _velocity_head(jet, k, reduced)), p_down), reduced)
    critical = critical_pressure(flux, rt, k)

    def excess(reduced: float) -> float:
        return critical * (1 - xi + xi * pi(reduced, k)) - p_down * q(reduced, k)

    reduced = 1.0 if excess(1.0) >= 0 else root(excess, 0.0, 1.0)
    record(N_("Reduced velocity in the narrow bore, by search"), _ENTERING, reduced)
    if reduced >= 1:
        return Passage(_difference(critical, p_down), reduced)
    return Passage(_widening(xi, _before_friction(critical, reduced, k), k, reduced), reduced)


def throttle_loss(flux: float, p_down: float, rt: float, k: float) -> Passage:
    """Saint-Venant's flow through an effective area, the jet's energy being lost behind it."""
    total, reduced = _driving(flux, p_down, rt, k)
    return Passage(_difference.run(total, p_down), reduced)


def reduced_upstream(xi: float, reduced: float, k: float) -> float:
    """λ at a friction length ξ = λ_f·l/d upstream, in adiabatic flow: the Fanno line."""
    square, rise = reduced * reduced, 2.0 * k / (k + 1.0) * xi
    if rise <= 0.0:
        return reduced
    # With x = 1/λ², x − ln x rises by `rise`. It is convex, so Newton's steps fall to the root from above.
    x_out, more = 1.0 / square, 2.0 * (rise + math.sqrt(rise))
    if rise < more * (1.0 - square):
        more = rise / (1.0 - square)
    while True:
        beyond = x_out - 1.0 + more
        step = (more - math.log1p(more * square) - rise) * (beyond + 1.0) / beyond
        more -= step
        if not step > 1e-7 * beyond:
            return (x_out + more) ** -0.5  # type: ignore[no-any-return]


def friction_loss(xi: float, flux: float, p_down: float, rt: float, k: float) -> Passage:
    """Friction along a pipe, integrated exactly: the limit of subdividing it without end."""
    _, reduced, critical = _outlet(flux, p_down, rt, k)
    entering = record(_FANNO, _ENTERING, reduced_upstream(xi, reduced, k))
    return Passage(_difference(_before_friction(critical, entering, k), p_down), reduced)


def before_friction(xi: float, flux: float, p_down: float, rt: float, k: float) -> float:
    """The total pressure at the inlet that ``friction_loss`` finds, with no working.

    It works in s = λ², where the roots of a slow gas follow from their series in one step.
    """
    thinning, power = 1.0 / (k + 1.0), 1.0 / (k - 1.0)
    least = flux * flux * rt / (2.0 * k * thinning * p_down * p_down) if p_down > 0.0 else 1.0
    if not 1e-100 < least < 0.1:
        critical = critical_pressure.plain(flux, rt, k)
        reduced = reduced_from_q(critical / p_down, k) if p_down > critical else 1.0
        return _before_friction.plain(critical, reduced_upstream(xi, reduced, k), k)
    cooling, first = thinning / power, thinning * least
    square, step = least * (1.0 + first * (2.0 + first * (5.0 + k))), 1.0
    while step > 1e-7:
        ratio = 1.0 - cooling * square
        square += (step := (least / ratio ** (2.0 * power) - square) * ratio / (1.0 - square))
    entering = reduced_upstream(xi, leaving := math.sqrt(square), k)
    return (
        p_down
        * leaving
        / entering
        * math.pow((1.0 - cooling * square) / (1.0 - cooling * entering * entering), power)
    )


def throat(total: float, p_down: float, rt: float, k: float) -> tuple[float, float]:
    """Velocity and density in the throat of an ideal nozzle between two pressures."""
    ratio, power = p_down / total, (k - 1.0) / k
    if ratio < (critical := (2.0 / (k + 1.0)) ** (1.0 / power)):
        ratio = critical
    cooling = ratio**power
    return math.sqrt(2.0 / power * rt * (1.0 - cooling)), total / rt * ratio / cooling
