"""The law of ``friction`` for many pipes at once, with its slope, for Newton's method."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from lregui.physics.friction import KONAKOV_FROM, TRANSITION

Array = np.ndarray[Any, np.dtype[Any]]
_LG = 1 / math.log(10)


def _join(re: Array, band: tuple[float, float], low: tuple[Array, Array], high: tuple[Array, Array]) -> Any:
    """Two laws, each a value and its slope, joined over a band as ``formula.ramp`` does."""
    width = band[1] - band[0]
    t = np.minimum(np.maximum((re - band[0]) / width, 0.0), 1.0)
    weight, gap = t * t * (3 - 2 * t), high[0] - low[0]
    return low[0] + weight * gap, low[1] + weight * (high[1] - low[1]) + 6 * t * (1 - t) / width * gap


def _smooth(re: Array) -> Any:
    blasius, x = 0.3164 / np.sqrt(np.sqrt(re)), 1.8 * np.log10(re) - 1.5
    konakov = 1 / (x * x)
    return _join(
        re, KONAKOV_FROM, (blasius, -0.25 * blasius / re), (konakov, -3.6 * _LG * konakov / (x * re))
    )


def _colebrook(re: Array, relative: Array) -> Any:
    a, b = relative / 3.7, 2.51 / re
    x = -2 * np.log10(a + 6 * b)
    for _ in range(3):
        inner = a + b * x
        c = 2 * _LG * b / inner
        x -= (x + 2 * np.log10(inner)) / (1 + c)
    factor = 1 / (x * x)
    return factor, -2 * c / (1 + c) * factor / re


def friction_products(re: Array, relative: Array) -> tuple[Array, Array]:
    """λ·Re and its slope, which stay finite at rest. The ``relative`` roughness is NaN for the smooth law."""
    clipped, rough = np.maximum(re, TRANSITION[0]), ~np.isnan(relative)
    if rough.all():
        factor, slope = _colebrook(clipped, relative)
    else:
        factor, slope = np.empty((2, len(re)))
        factor[~rough], slope[~rough] = _smooth(clipped[~rough])
        if rough.any():
            factor[rough], slope[rough] = _colebrook(clipped[rough], relative[rough])
    law = factor * clipped, factor + slope * clipped
    if len(re) and re.min() < TRANSITION[1]:
        law = _join(re, TRANSITION, (np.float64(64), np.float64(0)), law)  # type: ignore[arg-type]
    return law
