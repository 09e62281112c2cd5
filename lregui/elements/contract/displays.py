"""Plots and tables as plain data, which the window, the workbook and the note each draw their own way.

Numbers are SI. A title or label is a ``Text``, or a string that is shown as it is.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lregui.i18n import Text
from lregui.units import NUMBER, Quantity


class Axis(NamedTuple):
    label: Text | str
    quantity: Quantity = NUMBER
    log: bool = False
    ticks: Sequence[tuple[float, str]] | None = None
    """Places and their words, for an axis that shows no numbers."""


@dataclass(frozen=True)
class Series:
    label: Text | str
    x: Sequence[float]
    y: Sequence[float]
    """NaN leaves a gap."""
    style: str = "line"
    """``line``, ``dashed``, ``points``, or ``marker`` for an operating point.

    The window also draws ``wide`` for a total that a part may nearly hide, ``filled`` for a histogram, and
    ``limit``, a dashed line that a zoomed chart may leave out of sight. It alone reads the fields below.
    """
    colour: int | str | None = None
    """A place among the colours of curves, or a role such as ``warning``. By default, its own place."""
    look: int = 0
    """Which dash, or which symbol."""
    faint: bool = False
    """It is out of date, or kept only for comparison."""


class Shading(NamedTuple):
    """A third quantity in colour: ``values[i][j]`` belongs to ``x[i]`` and ``y[j]``."""

    axis: Axis
    x: Sequence[float]
    y: Sequence[float]
    values: Sequence[Sequence[float]]


@dataclass(frozen=True)
class Chart:
    title: Text | str
    x: Axis
    y: Axis
    series: Sequence[Series]
    equal_scale: bool = False
    """One scale for both axes, as a drawing needs. The workbook reads none of the fields below."""
    places: Sequence[tuple[float, str]] = ()
    """Named places along x, such as sections."""
    stretches: Sequence[tuple[float, float, str]] = ()
    """Named stretches of x, such as elements."""
    shading: Shading | None = None


@dataclass(frozen=True)
class Sheet:
    title: Text | str
    columns: Sequence[Axis]
    rows: Sequence[Sequence[float | Text | str | None]]
