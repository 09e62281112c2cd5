"""Charts and the schematic as PNG pictures, drawn by matplotlib without a display."""

from __future__ import annotations

import io
import math
import re
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import cycle
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from lregui import units
from lregui.drawing import Picture
from lregui.elements.contract.displays import Axis, Chart
from lregui.files.report.word.markup import clean
from lregui.files.summaries import heading

_INCH, _DPI = 25.4, 200
_COLOURS = ("#1f5fb0", "#d96a00", "#1a8f5a", "#c62f4b", "#7d4fc9", "#0e8f9e", "#8a6d1f", "#5c6675")
_MARKERS = "osD^vP<>"
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_IN_LEGEND = 10
_SUBSCRIPTED = re.compile(r"([^\W\d_])_([^\W_]{1,8})")
_DASHES = ("-", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)))
"""So that curves differ on a black and white printer too."""
_LETTER = 1.55
"""The width of a small letter, in millimetres."""
_ABOVE = {"loc": "lower center", "bbox_to_anchor": (0.5, 1.0)}
_LOOK: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "font.family": "DejaVu Sans",
    "font.size": 8.0,
    "axes.grid": True,
    "axes.linewidth": 0.6,
    "grid.color": "#dddddd",
    "grid.linewidth": 0.5,
    "legend.fontsize": 7.5,
}


@contextmanager
def _figure(width: float, height: float, layout: Any = None) -> Iterator[Figure]:
    """In millimetres, and whatever the user's own matplotlib settings are."""
    defaults: Any = {k: v for k, v in matplotlib.rcParamsDefault.items() if k != "backend"}
    with matplotlib.rc_context(defaults | _LOOK), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # A letter that the font lacks, or a flat curve.
        yield Figure((width / _INCH, height / _INCH), _DPI, layout=layout)


def _png(figure: Figure) -> bytes:
    data = io.BytesIO()
    FigureCanvasAgg(figure).print_png(data, pil_kwargs={"compress_level": 3})
    return data.getvalue()


def _short(text: object, letters: int) -> str:
    text = clean(text)
    return text if len(text) <= letters else text[: letters - 1] + "…"


def charts_png(charts: Sequence[Chart], width: float, height: float, across: bool = False) -> bytes:
    """Charts one above another, or side by side."""
    with _figure(width, height, "tight") as figure:
        shape = (1, len(charts)) if across else (len(charts), 1)
        for i, (axes, chart) in enumerate(
            zip(figure.subplots(*shape, squeeze=False).flat, charts, strict=True)
        ):
            last = i == len(charts) - 1
            room = height - (42 if chart.stretches else 28)
            letters = max(round(room / (1 if across else len(charts)) / 1.6), 12)
            drawn = _draw(axes, chart, letters)
            if len(drawn) > 1 and not (i and (across or _labels(chart) == _labels(charts[0]))):
                rows = _legend(figure if across else axes, drawn[:_MOST_IN_LEGEND], width - 20)
                if across:
                    figure.set_layout_engine("tight", rect=(0, 0, 1, 1 - 4.2 * rows / height))
            if chart.places or chart.stretches:
                axes.set_xlim(figure.axes[0].get_xlim())
                _name_places(axes, chart, width - 25, last)
        return _png(figure)


def _labels(chart: Chart) -> list[str]:
    return [str(series.label) for series in chart.series]


def _legend(owner: Any, drawn: list[tuple[Any, str]], width: float) -> int:
    """Above the axes or the figure, where it covers no curve. Returns its rows."""
    widths = [_LETTER * len(label) + 11 for _line, label in drawn]
    columns = len(drawn) if sum(widths) <= width else max(int(width / max(widths)), 1)
    place = {"loc": "upper center"} if isinstance(owner, Figure) else _ABOVE
    lines = [line for line, _label in drawn]
    box = owner.legend(lines, ["-"] * len(drawn), ncols=columns, frameon=False, borderaxespad=0.1, **place)
    for text, (_line, label) in zip(box.get_texts(), drawn, strict=True):
        text.set_text(label)  # Given at once, a label that starts with “_” would be dropped.
    return -(-len(drawn) // columns)


def _name_places(axes: Any, chart: Chart, width: float, last: bool) -> None:
    """Sections at their ticks and, under the last panel, the elements between them."""
    axes.set_xticks([x for x, _name in chart.places], [_short(name, 8) for _x, name in chart.places])
    axes.xaxis.label.set_visible(last and not chart.stretches)
    if last and chart.stretches:
        names = [_short(name, 48) for _a, _b, name in chart.stretches]
        letters = int(width / len(names) / _LETTER)
        level = letters >= max(len(word) for name in names for word in f"{name} -".split())
        lines = 3 if level or len(names) < 16 else 2 if len(names) < 24 else 1
        wrapped = [textwrap.wrap(name, letters if level else 45 // max(lines, 2)) for name in names]
        middles = [(a + b) / 2 for a, b, _name in chart.stretches]
        axes.set_xticks(middles, ["\n".join(each) for each in wrapped], minor=True)
        axes.tick_params("x", which="minor", length=0, pad=15, labelsize=7, labelrotation=0 if level else 90)


def _draw(axes: Any, chart: Chart, letters: int) -> list[tuple[Any, str]]:
    """Returns the curves that have names."""
    along = units.suited(chart.x.quantity, (x for series in chart.series for x in series.x))
    chart = replace(chart, x=chart.x._replace(quantity=along))
    drawn, marks, dashes = [], 0, cycle(_DASHES[:1] if chart.equal_scale else _DASHES)
    for i, series in enumerate(chart.series):
        x = chart.x.quantity.to_display(np.asarray(series.x, dtype=float))
        y = chart.y.quantity.to_display(np.asarray(series.y, dtype=float))
        look: dict[str, Any] = {"linestyle": "--", "linewidth": 1.3}
        if series.style == "line":
            look["linestyle"] = next(dashes)
            if chart.places and not i:
                look |= {"marker": "o", "markersize": 2.5}
        elif series.style in ("points", "marker"):
            size = 6.5 if series.style == "marker" else 3.5
            look = {
                "linestyle": "",
                "marker": _MARKERS[marks % 8],
                "markersize": size,
                "markeredgecolor": "w",
            }
            look["markeredgewidth"], marks = 0.5, marks + 1
        # An operating point keeps its colour in charts that share a legend, however many curves each has.
        colour = _COLOURS[(2 + marks if series.style == "marker" else i) % len(_COLOURS)]
        (line,) = axes.plot(x, y, color=colour, **look)
        if str(series.label):
            drawn.append((line, _short(series.label, 44)))
    for side, axis, scale in ((axes.xaxis, chart.x, axes.set_xscale), (axes.yaxis, chart.y, axes.set_yscale)):
        low, high = side.get_minpos(), side.get_data_interval()[1]
        side.set_major_formatter(FuncFormatter(_tick))
        if axis.log and high > 3 * low:
            scale("log")
            side.set_major_locator(LogLocator(subs=(1,) if high > 100 * low else (1, 2, 5), numticks=8))
            side.set_major_formatter(FuncFormatter(_power if high > 100 * low else _tick))
            side.set_minor_formatter(NullFormatter())
        else:
            side.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
    axes.set_xlabel(_short(heading(chart.x), 90))
    axes.set_ylabel(_wrapped(chart.y, letters))
    if chart.equal_scale:
        axes.set_aspect(chart.x.quantity.to_display(1.0) / chart.y.quantity.to_display(1.0), "datalim")
    if isinstance(symbol := chart.y.label, str) and (parts := _SUBSCRIPTED.fullmatch(symbol)):
        unit = heading(chart.y).removeprefix(symbol)
        axes.set_ylabel(f"${parts[1]}_\\mathrm{{{parts[2]}}}${unit}", parse_math=True)
    return drawn


def _wrapped(axis: Axis, letters: int) -> str:
    return "\n".join(textwrap.wrap(_short(heading(axis), 3 * letters), letters))


def _tick(x: float, _place: object) -> str:
    return units.format_number(0.0 if abs(x) < 1e-14 else x, 8).replace("-", "−")


def _power(x: float, _place: object) -> str:
    return "10" + str(round(math.log10(x))).translate(_RAISED)


def schematic_png(picture: Picture, width: float) -> bytes:
    box = picture.box
    points = width / _INCH * 72 / box.width
    with _figure(width, max(width * box.height / box.width, 1.0)) as figure:
        figure.set_dpi(300)
        axes = figure.add_axes((0, 0, 1, 1), xlim=(box.left, box.right), ylim=(box.bottom, box.top))
        axes.set_axis_off()
        for drawn in picture.figures:
            dashes = tuple(length / (drawn.width or 1) for length in drawn.dash)
            patch = PathPatch(
                _path(drawn.path),
                facecolor=drawn.fill or "none",
                edgecolor=drawn.stroke or "none",
                linewidth=drawn.width * points,
                linestyle=(0, dashes) if dashes else "-",
                joinstyle="round",
            )
            axes.add_artist(patch)
        for c in picture.captions:
            weight, slant = "bold" if c.bold else "normal", "italic" if c.italic else "normal"
            size = c.size * points
            axes.text(
                c.x, c.y, clean(c.text), size=size, color=c.colour, ha=c.align, weight=weight, style=slant
            )
        return _png(figure)


def _path(steps: Any) -> Path:
    codes = {"M": Path.MOVETO, "L": Path.LINETO, "C": Path.CURVE4, "Z": Path.CLOSEPOLY}
    pairs = [(point, codes[step]) for step, points in steps for point in points or [(0.0, 0.0)]]
    return Path([point for point, _code in pairs], [code for _point, code in pairs])
