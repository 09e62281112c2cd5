"""Friction in the reaches of pipes that carry waves of a liquid: steady, and that of a changing flow."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from lregui.elements import Element
from lregui.physics.friction_arrays import Array

_RE = np.geomspace(1.0, 1e9, 400)
_APART = 2e9
_LAMINAR = 36.0
"""The B* with which the weighting function has the area of Zielke's laminar one, 1/12."""
_SPACING = 1.6
_RATES = np.exp(np.arange(0.0, 24.0, _SPACING))[:, None]
"""1/√τ is a sum of exponentials with these rates, to about 1 %: its Laplace integral, by trapezoids."""


class SteadyFriction:
    """A reach's B plus its steady loss over its flow, against that flow, for all pipes along one axis.

    Each pipe's table holds its starting flow.
    """

    def __init__(self, pipes: Sequence[Element], reaches: Array, start: Array) -> None:
        tables, known = [], dict[object, Array]()
        for i, pipe in enumerate(pipes):
            law: Any = pipe
            key = repr(pipe.terms() or id(pipe))
            if key not in known:
                known[key] = np.array([_RE, [law.xi(re, True) * re for re in _RE.tolist()]])
            first = min(max(float(start[i]), 1.0), 0.999 * _RE[-1])
            place = int(np.searchsorted(_RE, first, "right"))
            tables.append(np.insert(known[key], place, (first, law.xi(first, True) * first), axis=1))
        re, products = np.stack(tables, axis=1)
        self._re = np.hstack((-re[:, ::-1], re))
        self._products = np.hstack((products[:, ::-1], products)) / reaches[:, None]
        self._points = reaches + 1

    def tune(self, re_per_flow: Array, drag: Array, impedance: Array) -> None:
        """By pipe. The loss over the flow is ξ·Re times ``drag``."""
        widths = 2 * _APART / re_per_flow
        middles = np.cumsum(widths) - (widths + widths[0]) / 2
        self._flows = (self._re / re_per_flow[:, None] + middles[:, None]).ravel()
        self._slopes = (self._products * drag[:, None] + impedance[:, None]).ravel()
        self._offset = np.repeat(middles, self._points)

    def slopes(self, flow: Array) -> Array:
        return np.interp(flow + self._offset, self._flows, self._slopes)  # type: ignore[no-any-return]


def decay_rate(re: float) -> float:
    """Vardy and Brown's B* for a smooth pipe."""
    return _LAMINAR if re < 2300 else float(re ** math.log10(15.29 / re**0.0567) / 12.86)


class UnsteadyFriction:
    """The wall's shear remembers past changes of flow, with the weight W = e^(−B*τ)/(2√(πτ)), τ = 4νt/d².

    All arrays are by point.
    """

    def __init__(self, size: int) -> None:
        self._memory = np.zeros((len(_RATES), size))
        self.loss: Array = np.zeros(size)
        """Over one reach."""

    def tune(self, pace: Array, strength: Array, rate: Array, step: Array) -> None:
        """``pace`` is τ per second, ``strength`` 16·ν·Δx/(d²·F), and ``rate`` B*."""
        self._rates = (_RATES + rate) * pace
        self._weights = _SPACING * np.sqrt(_RATES) / (2 * math.pi) * strength
        self._weights[0] /= -math.expm1(-_SPACING / 2)  # It stands for all the slower ones too.
        self._usual = self._factors(step)

    def _factors(self, step: Array) -> tuple[Array, Array]:
        spent = self._rates * step
        return np.exp(-spent), self._weights * -np.expm1(-spent) / spent

    def add(self, change: Array, step: Array | None = None, due: Array | None = None) -> None:
        """The flow has changed by so much, in the usual step or another, everywhere or where ``due``."""
        kept, gained = self._usual if step is None else self._factors(step)
        memory = self._memory * kept + gained * change
        self._memory = memory if due is None else np.where(due, memory, self._memory)
        self.loss = self._memory.sum(axis=0)
