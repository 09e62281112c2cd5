"""A series as it lies on the axes, and the few of its points that a screen can tell apart."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from lregui.gui.charts.scales import FOOT, Span

_BLOCK = 16
"""Each coarser copy of a long curve keeps the extremes of this many points of the last."""
_PER_COLUMN = 40
"""With more points than this to a column of the screen, a coarser copy serves."""


def extent(values: Any) -> Span | None:
    low, high = float(np.fmin.reduce(values, initial=np.nan)), float(np.fmax.reduce(values, initial=np.nan))
    if low == FOOT or math.isinf(low) or math.isinf(high):
        return extent(values[np.isfinite(values) & (values != FOOT)])
    return (low, high) if low <= high else None


class Trace:
    def __init__(self, x: Any, y: Any) -> None:
        self.x, self.y = x, y
        self.rising = bool((x[1:] >= x[:-1]).all())
        """Whether it is a function of x. Only such a curve is thinned, and read out at a given x."""
        self.across, self.upright = extent(x), extent(y)
        self._copies = [(x, y)]

    def visible(self, low: float, high: float, columns: int) -> tuple[Any, Any]:
        """What to draw between two places. Its cost does not grow with the length of the curve."""
        x, y = self._copies[0]
        if not self.rising or len(x) <= columns:
            return x, y
        level = 0
        while np.ptp(np.searchsorted(x, (low, high))) > _PER_COLUMN * columns:
            level += 1
            if level == len(self._copies):
                self._copies.append(_extremes(x, y, np.arange(0, len(x), _BLOCK)))
            x, y = self._copies[level]
        return thinned(x, y, low, high, columns)

    def nearest(self, x: float) -> int:
        """The place of the point nearest to ``x`` on a rising curve."""
        i = min(int(np.searchsorted(self.x, x)), len(self.x) - 1)
        return i - 1 if i and x - self.x[i - 1] < self.x[i] - x else i


def heights(x: Any, y: Any, low: float, high: float) -> Span | None:
    """The extent of a rising curve between two places, counting where it crosses them."""
    if not len(x) or x[0] > high or x[-1] < low:
        return None
    return extent(np.concatenate((y[(x >= low) & (x <= high)], np.interp((low, high), x, y))))


def _extremes(x: Any, y: Any, starts: Any) -> tuple[Any, Any]:
    """Of each run of points that begins at one of ``starts``: the lowest, the highest and a gap."""
    sizes, keep = np.diff(starts, append=len(y)), np.zeros(len(y), dtype=bool)
    wanted = [y == np.repeat(pick.reduceat(y, starts), sizes) for pick in (np.fmin, np.fmax)]
    for mask in (*wanted, np.isnan(y)):
        if len(found := np.flatnonzero(mask)):
            keep[found[np.minimum(np.searchsorted(found, starts), len(found) - 1)]] = True
    keep[0] = keep[-1] = True
    return x[keep], y[keep]


def thinned(x: Any, y: Any, low: float, high: float, columns: int) -> tuple[Any, Any]:
    """The points between ``low`` and ``high`` that matter at this resolution: each column's extremes."""
    first, last = np.searchsorted(x, (low, high))
    x, y = x[max(first - 1, 0) : last + 1], y[max(first - 1, 0) : last + 1]
    if len(x) <= columns or high <= low:
        return x, y
    column = np.floor((x - low) * (columns / (high - low)))
    return _extremes(x, y, np.flatnonzero(np.diff(column, prepend=-np.inf)))


def straightened(x: Any, y: Any, tolerance: float) -> tuple[Any, Any]:
    """Without the points that lie within ``tolerance`` of a straight line. Wide lines cost by the point."""
    if len(x) < 3 or not np.isfinite(y).all():
        return x, y
    keep = np.zeros(len(x), dtype=bool)
    keep[:: max(len(x) // 8, 1)] = keep[-1] = True
    while True:
        off = np.abs(y - np.interp(x, x[keep], y[keep]))
        off[keep] = 0
        worst = np.maximum.reduceat(off, np.flatnonzero(keep))[np.cumsum(keep) - 1]
        if not (wanted := (off == worst) & (off > tolerance)).any():
            return x[keep], y[keep]
        keep |= wanted
