"""The shape of a vessel, and convection between its gas and its wall."""

from __future__ import annotations

import math
from typing import NamedTuple

from lregui.physics.roots import root


def sphere_area(volume: float) -> float:
    """
    >>> round(sphere_area(math.pi / 6), 4)
    3.1416
    """
    return float((36 * math.pi * volume * volume) ** (1 / 3))


def vessel_height(volume: float, area: float) -> float:
    """The height of the slender flat-ended cylinder with this volume and area; else a sphere's diameter.

    >>> round(vessel_height(math.pi, 4.5 * math.pi), 6)
    4.0
    """

    def excess(height: float) -> float:
        return 2 * volume / height + 2 * math.sqrt(math.pi * volume * height) - area

    stout = (4 * volume / math.pi) ** (1 / 3)
    if excess(stout) >= 0:
        return float((6 * volume / math.pi) ** (1 / 3))
    return root(excess, stout, area * area / volume)


def nusselt(rayleigh: float) -> float:
    """The customary laws for a vertical wall: 1.36·Ra^(1/5), 0.59·Ra^(1/4) and 0.13·Ra^(1/3).

    The greatest is taken, so that they join without a step.

    >>> round(nusselt(1e12))
    1300
    """
    if rayleigh > (0.59 / 0.13) ** 12:
        return 0.13 * math.cbrt(rayleigh)
    return float(max(1.36 * rayleigh**0.2, 0.59 * rayleigh**0.25))


def lying_nusselt(rayleigh: float, prandtl: float) -> float:
    """Churchill and Chu's law for a level cylinder, on its bore.

    >>> round(lying_nusselt(1e9, 0.7))
    116
    """
    return float((0.6 + 0.387 * rayleigh ** (1 / 6) / (1 + (0.559 / prandtl) ** (9 / 16)) ** (8 / 27)) ** 2)


def jet_nusselt(flow: float, inlet: float, viscosity: float) -> float:
    """What a filling jet adds, on the vessel's height: Woodfield, Monde and Mitsutake's 0.56·Re^0.67.

    It fades out below Re = 10 or so, for the power has no finite slope at rest.

    >>> round(jet_nusselt(math.pi / 4, 0.01, 1e-3))
    1254
    """
    reynolds = 4 * flow / (math.pi * inlet * viscosity)
    return float(0.56 * reynolds * (reynolds * reynolds + 100) ** -0.165)


class Shape(NamedTuple):
    """A cylinder with half spheres or flat plates for ends. A sphere has no ``barrel``."""

    bore: float
    barrel: float
    flat: bool = False

    @classmethod
    def of(cls, volume: float, bore: float | None, flat: bool) -> Shape:
        if bore is None:
            return cls((6 * volume / math.pi) ** (1 / 3), 0.0)
        return cls(bore, 4 * volume / (math.pi * bore**2) - (0 if flat else 2 * bore / 3), flat)

    @property
    def length(self) -> float:
        return self.barrel + (0 if self.flat else self.bore)

    def area(self, depth: float = 0.0) -> float:
        """Of the surface that lies so deep in the wall."""
        d = self.bore + 2 * depth
        return math.pi * d * (self.barrel + (2 * depth + d / 2 if self.flat else d))
