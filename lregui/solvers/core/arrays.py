"""Many losses at once: the elements of a line of liquid that can give their law as ``Terms``."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import chain
from operator import attrgetter

import numpy as np

from lregui.elements import Element
from lregui.elements.contract.laws import Terms
from lregui.elements.contract.stream import Station
from lregui.physics.fittings import bend_reynolds_factor
from lregui.physics.friction_arrays import Array, friction_products

_PROPERTIES = attrgetter("rho"), attrgetter("mu"), attrgetter("ps")
_BEND = np.array(bend_reynolds_factor.xs), np.array(bend_reynolds_factor.ys)
_BEND_SLOPES = np.concatenate(([0.0], np.diff(_BEND[1]) / np.diff(_BEND[0]), [0.0]))


def is_plain(station: Station) -> bool:
    """Whether it holds a liquid, all of it, and well short of the critical point."""
    state = station.state
    return not (state.k or state.x) and 0.95 * (station.fluid.critical_temperature or np.inf) > state.T


class Losses:
    def __init__(self, terms: Mapping[Element, Terms]) -> None:
        self.elements = list(terms)
        self.links = [element.links[0] for element in self.elements]
        self.table = (
            np.fromiter(chain.from_iterable(terms.values()), float).reshape(-1, len(Terms._fields)).T.copy()
        )
        self.take_states()

    def take_states(self) -> None:
        """Read the fluid's present properties, and the heights."""
        states, weights = [], []
        for link in self.links:
            a, b = link.a, link.b
            states.append(a.state if a.state is b.state or link.flow >= 0 else b.state)
            weights.append((a.state.rho + b.state.rho) * (b.z - a.z) / 2.0 if a.z != b.z else 0.0)
        self.rho, self.mu, self.vapour = (np.fromiter(map(each, states), float) for each in _PROPERTIES)
        self._weight = np.array(weights)
        self.take_terms()

    def take_terms(self) -> None:
        d, count, self._constant, self._viscous, self._slenderness, roughness, self._bend, self.dip = (
            self.table
        )
        self.area = count * np.pi / 4 * d * d
        self._pipes = pipes = np.flatnonzero(self._slenderness)
        self._relative, self._slenderness = (roughness / d)[pipes], self._slenderness[pipes]
        self._bends = np.flatnonzero(self._bend)
        self._re_per_flow = d / (self.area * self.mu)
        self._scale = self.mu * self.mu / (2 * self.rho * d * d)

    def lift(self) -> Array:
        """ρ·g·Δz along each."""
        return self._weight * self.elements[0].gravity

    def loss(self, flow: Array) -> tuple[Array, Array]:
        """The loss with the flow's sign, and its slope. It works with ξ·Re, which stays finite at rest."""
        signed = flow * self._re_per_flow
        re = np.abs(signed)
        friction, change = friction_products(re[self._pipes], self._relative)
        product, slope = self._constant * re + self._viscous, self._constant.copy()
        product[self._pipes] += self._slenderness * friction
        slope[self._pipes] += self._slenderness * change
        if len(bends := self._bends):
            at, share = re[bends], self._bend[bends]
            factor = np.interp(at, *_BEND)
            product[bends] += share * factor * at
            slope[bends] += share * (factor + at * _BEND_SLOPES[np.searchsorted(_BEND[0], at)])
        return self._scale * product * signed, self._scale * self._re_per_flow * (product + slope * re)
