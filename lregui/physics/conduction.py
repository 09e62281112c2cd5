"""Heat conduction across a wall of layers, by finite volumes with a node on each face."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from lregui.physics.materials import Material

_FIRST, _GROWTH = 1.0, 1.6
"""The first cell is as deep as heat gets in so many seconds, and each is so much thicker than the last."""


class Plain(NamedTuple):
    """A solid whose properties do not change with temperature."""

    density: float
    capacity: float
    conduction: float

    def heat_capacity(self, T: float) -> float:
        return self.capacity

    def conductivity(self, T: float) -> float:
        return self.conduction

    def enthalpy(self, T: float) -> float:
        return self.capacity * T


Solid = Material | Plain


class Layer(NamedTuple):
    thickness: float
    solid: Solid


class Field(NamedTuple):
    """A wall as a row of nodes, from the inner face outward."""

    masses: list[list[tuple[float, Solid]]]
    """What belongs to each node."""
    gaps: list[tuple[float, Solid]]
    """From each node to the next: area over distance, and what lies between."""
    outer_conductance: float
    """W/K from the last node to the surroundings."""

    def heats(self, temperatures: Sequence[float]) -> list[float]:
        found = []
        for i, T in enumerate(temperatures):
            heat = 0.0
            for mass, solid in self.masses[i]:
                heat += mass * solid.enthalpy(T)
            found.append(heat)
        return found

    def gains(self, temperatures: Sequence[float], given: float, ambient: float) -> list[float]:
        """The heat flow into each node while the inner face gives ``given`` away."""
        found, inner = [], temperatures[0]
        for i, (factor, solid) in enumerate(self.gaps, 1):
            outer = temperatures[i]
            inward = factor * solid.conductivity((inner + outer) / 2) * (outer - inner)
            found.append(inward - given)
            given, inner = inward, outer
        return [*found, self.outer_conductance * (ambient - inner) - given]

    def capacity(self, T: float, time: float) -> float:
        """What of its heat capacity counts while the inner face warms evenly for ``time``."""
        rate, behind = 9 * math.pi / (16 * time), 0.0  # The rate at which a thick slab comes out exact.
        own = [sum(mass * solid.heat_capacity(T) for mass, solid in parts) for parts in self.masses]
        for (factor, solid), capacity in zip(reversed(self.gaps), reversed(own), strict=False):
            behind = 1 / (1 / (capacity + behind) + rate / (factor * solid.conductivity(T)))
        return own[0] + behind


def lump(mass: float, heat_capacity: float, outer_conductance: float) -> Field:
    """A wall at one temperature throughout."""
    return Field([[(mass, Plain(math.nan, heat_capacity, math.inf))]], [], outer_conductance)


def layered(layers: Sequence[Layer], area: Callable[[float], float], outside: float, T: float) -> Field:
    """``area`` is the wall's at a depth, and ``outside`` the coefficient there. Cells are laid out at ``T``.

    >>> len(layered([Layer(0.003, Plain(2700, 900, 150))], lambda depth: 1.0, 5, 300).masses)
    2
    """
    masses: list[list[tuple[float, Solid]]] = [[]]
    gaps, depth, reach = [], 0.0, 1 / (_GROWTH - 1)

    def volume(a: float, b: float) -> float:
        return (b - a) * (area(a) + 4 * area((a + b) / 2) + area(b)) / 6

    for thickness, solid in layers:
        unit = math.sqrt(_FIRST * solid.conductivity(T) / (solid.density * solid.heat_capacity(T)))
        ratio = 1 + thickness / (unit * reach)
        count = math.ceil(math.log(ratio, _GROWTH)) or 1
        faces = [depth + unit * reach * (ratio ** (i / count) - 1) for i in range(count + 1)]
        for a, b in pairwise(faces):
            middle = (a + b) / 2
            masses[-1].append((solid.density * volume(a, middle), solid))
            masses.append([(solid.density * volume(middle, b), solid)])
            gaps.append((math.sqrt(area(a) * area(b)) / (b - a), solid))
        depth, reach = depth + thickness, reach * ratio
    return Field(masses, gaps, outside * area(depth))
