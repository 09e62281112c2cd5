"""The heat that a chamber gives its jacket: Bartz's estimate, and how it follows the chamber off design."""

import math
from typing import NamedTuple

from lregui import units as u
from lregui.i18n import N_
from lregui.physics.engine import chamber as c
from lregui.physics.hydraulics import FLOW
from lregui.physics.roots import root
from lregui.working.formula import STAND_IN, Formula, Var, record

BARTZ = N_("Bartz's correlation, as in Huzel and Huang, NASA SP-125 (second-hand)")

WALL = Var("T_w", u.TEMPERATURE, N_("Temperature of the wall's hot side"))
HEAT = Var("Q", u.POWER, N_("Heat into the jacket"))
_GROUP = Var("B", meaning=N_("Bartz's group of the gas's properties, in SI"))
_SIGMA, _FILM = Var("σ"), Var("α_t", u.HEAT_TRANSFER)
_SURFACE = Var("S_eq", u.SURFACE)
_CONVERGING, _DIVERGING = math.radians(30), math.radians(15)
_STRIPS = 40

property_group = Formula(
    N_("Bartz's group of the gas's properties, in SI"),
    _GROUP,
    "mu**0.2 * cp / Pr**0.6",
    BARTZ,
    mu=Var("μ", u.VISCOSITY, N_("Viscosity")),
    cp=Var("c_p", u.HEAT_CAPACITY, N_("Specific heat capacity")),
    Pr=Var("Pr", meaning=N_("Prandtl number")),
)
boundary_layer = Formula(
    N_("Correction for the boundary layer's temperature"),
    _SIGMA,
    "(Tw / T * (1 + (k - 1) / 2 * Ma**2) / 2 + 0.5)**(-0.68) * (1 + (k - 1) / 2 * Ma**2)**(-0.12)",
    BARTZ,
    Tw=WALL,
    T=c.TEMPERATURE,
    k=c.EXPONENT,
    Ma=c.MACH,
)
throat_film = Formula(
    N_("Heat transfer coefficient at the throat"),
    _FILM,
    "0.026 / d**0.2 * B * (p / c)**0.8 * (d / r)**0.1 * s",
    BARTZ,
    d=c.THROAT,
    B=_GROUP,
    p=c.PRESSURE,
    c=c.CSTAR,
    r=Var("r_t", u.BORE, N_("Radius of the throat's contour")),
    s=_SIGMA,
)
whole_heat = Formula(
    N_("Heat into the jacket"),
    HEAT,
    "a * S * (T - Tw)",
    N_("Bartz's correlation over a clean wall; soot or a cooling film may halve it"),
    STAND_IN,
    a=_FILM,
    S=_SURFACE,
    T=c.TEMPERATURE,
    Tw=WALL,
)
heat_off_design = Formula(
    N_("Heat into the jacket"),
    HEAT,
    "Q0 * (m / m0)**0.8 * B / B0 * max(T - Tw, 0) / (T0 - Tw)",
    N_("Bartz's correlation, scaled from the design point at a constant wall temperature"),
    Q0=Var("Q_0", u.POWER, N_("Heat at the design point")),
    m=FLOW,
    m0=Var("ṁ_0", u.MASS_FLOW, N_("Chamber's flow at the design point")),
    B=_GROUP,
    B0=Var("B_0", meaning=N_("Bartz's group at the design point")),
    T=c.TEMPERATURE,
    T0=Var("T_c0", u.TEMPERATURE, N_("Temperature of the gas at the design point")),
    Tw=WALL,
)


class Contour(NamedTuple):
    """A cylinder, a cone of 30° to the throat, and one of 15° as far as the jacket goes."""

    throat_diameter: float
    cooled_ratio: float
    """The area ratio at which the jacket ends."""
    characteristic_length: float = 1.0
    contraction_ratio: float = 3.0

    @property
    def cylinder_length(self) -> float:
        """What L* leaves after the converging cone."""
        cone = self.throat_diameter / 6 / math.tan(_CONVERGING) * (self.contraction_ratio**1.5 - 1)
        return max(self.characteristic_length - cone, 0.0) / self.contraction_ratio


def _area_ratio(mach: float, k: float) -> float:
    return float(((2 + (k - 1) * mach * mach) / (k + 1)) ** ((k + 1) / (2 * k - 2)) / mach)


def equivalent_surface(contour: Contour, T: float, wall: float, k: float, prandtl: float) -> float:
    """The surface that would take the wall's whole heat at the throat's coefficient and the full T − T_w."""
    recovery, throat = prandtl ** (1 / 3), boundary_layer.plain(wall, T, k, 1.0)

    def intensity(mach: float) -> float:
        rise = (k - 1) / 2 * mach * mach
        drive = (T * (1 + recovery * rise) / (1 + rise) - wall) / (T - wall)
        return float(_area_ratio(mach, k) ** -0.9 * boundary_layer.plain(wall, T, k, mach) / throat * drive)

    def mach_at(ratio: float, far: float) -> float:
        return root(lambda x: math.log(_area_ratio(x, k) / ratio), 1.0, far) if ratio > 1 + 1e-9 else 1.0

    def cone(end: float, angle: float) -> float:
        machs = [end ** (i / (2 * _STRIPS)) for i in range(2 * _STRIPS + 1)]
        strips = zip(machs[::2], machs[1::2], machs[2::2], strict=False)
        rings = sum(intensity(mid) * (_area_ratio(b, k) - _area_ratio(a, k)) for a, mid, b in strips)
        return math.pi * contour.throat_diameter**2 / 4 * rings / math.sin(angle)

    slow = mach_at(contour.contraction_ratio, 1e-7)
    barrel = (
        math.pi * contour.throat_diameter * math.sqrt(contour.contraction_ratio) * contour.cylinder_length
    )
    nozzle = cone(mach_at(contour.cooled_ratio, 200.0), _DIVERGING)
    return barrel * intensity(slow) + cone(slow, _CONVERGING) + nozzle


def jacket_heat(
    contour: Contour,
    p: float,
    cstar: float,
    T: float,
    k: float,
    viscosity: float,
    cp: float,
    prandtl: float,
    wall: float,
) -> float:
    """The whole heat, with the gas's frozen properties and a throat rounded by half its diameter."""
    if wall >= T:
        return 0.0
    d = contour.throat_diameter
    group, sigma = property_group(viscosity, cp, prandtl), boundary_layer(wall, T, k, 1.0)
    film = throat_film(d, group, p, cstar, d / 2, sigma)
    surface = equivalent_surface(contour, T, wall, k, prandtl)
    record(N_("Cooled surface, weighted by its heat flux over the throat's"), _SURFACE, surface, BARTZ)
    return whole_heat(film, surface, T, wall)
