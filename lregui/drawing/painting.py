"""How a symbol, a line, a label, a badge and the legend look, as figures and captions."""

from __future__ import annotations

from functools import lru_cache
from itertools import pairwise

from lregui.drawing.colours import Legend, Theme, mix
from lregui.drawing.diagram import LAYERS, Placed, Wire
from lregui.drawing.figures import Caption, Figure, Path, circle, polyline, rectangle, shifted, text_width
from lregui.drawing.geometry import Box, distance, heading, nearest_segment, span
from lregui.drawing.labels import LEADING, LETTER, NOTE, SIZES, TICK, VALUE, Label
from lregui.drawing.symbols import Symbol, visible
from lregui.elements.contract.messages import ERROR, WARNING
from lregui.model.project import Point

LINE, OUTLINE, THIN = 2.4, 1.4, 0.9
STAND_IN = "stand-in"
INVOLVED = "involved in "
"""Before a level: the dot on an element that a message names, but not as its chief one."""
LEGEND_HEIGHT = 18.0


def conduit(path: Path, medium: str, colour: str, theme: Theme) -> list[Figure]:
    """A fluid line is one stroke, a hot-gas duct a wide tube, a shaft a double line."""
    if medium == "hot_gas":
        return [Figure(path, theme.hot, 8), Figure(path, mix(theme.paper, theme.hot, 0.3), 5.4)]
    if medium == "shaft":
        return [Figure(path, theme.ink, 5), Figure(path, mix(theme.paper, theme.ink, 0.15), 2.8)]
    return [Figure(path, colour, LINE)]


@lru_cache(maxsize=2048)
def symbol_figures(
    symbol: Symbol, used: frozenset[str], colour: str, theme: Theme, ports: tuple[tuple[str, str], ...] = ()
) -> tuple[Figure, ...]:
    """About the symbol's own origin. ``ports`` gives the colours of lines that differ from ``colour``."""
    ink, tint = theme.ink, mix(theme.paper, colour, 0.4 if theme.dark else 0.3)
    pens = {
        "": (ink, OUTLINE, None),
        "thin": (ink, THIN, None),
        "dashed": (ink, THIN, None),
        "body": (ink, OUTLINE, theme.paper),
        "solid": (ink, THIN, ink),
        "vessel": (ink, OUTLINE, tint),
        "fluid": (None, 0.0, tint),
        "spot": (None, 0.0, colour),
        "hot": (ink, OUTLINE, mix(theme.paper, theme.hot, 0.16)),
        "flame": (None, 0.0, mix(theme.paper, theme.hot, 0.62)),
    }
    found: list[Figure] = []
    for path, style, when in visible(symbol, used)[0]:
        if style in pens:
            found.append(Figure(path, *pens[style], (3.0, 2.0) if style == "dashed" else ()))
        else:
            own = dict(ports).get(when.partition(":")[0], colour)
            found += conduit(path, "hot_gas" if style == "duct" else style, own, theme)
    return tuple(found)


def wire_figures(wire: Wire, colour: str, sense: int, theme: Theme) -> list[Figure]:
    """``sense`` is 1 for flow as the line was drawn, -1 against it, 0 for none."""
    points = list(wire.points)
    for end, inner in ((0, 1), (-1, -2)):  # A little way into each symbol, or a seam would show.
        dx, dy = heading(points[inner], points[end])
        points[end] = points[end][0] + dx, points[end][1] + dy
    found = conduit(polyline(points), wire.medium, colour, theme)
    if not wire.merges:
        found.insert(0, Figure(polyline(wire.points), theme.paper, found[0].width + 4))
    (mx, my), (ux, uy) = wire.middle
    if wire.named:
        ends = [(mx - TICK * uy, my - TICK * ux), (mx + TICK * uy, my + TICK * ux)]
        found.append(Figure(polyline(ends), theme.ink, 1.2))
    for a, b in pairwise(wire.points) if sense and wire.medium != "shaft" else ():
        length = distance(a, b)
        marked = wire.named and distance(a, (mx, my)) + distance((mx, my), b) == length
        if length >= (50 if marked or len(wire.points) > 2 else 20):
            dx, dy = heading(a, b)
            past = min(length / 4, 30)
            at = (mx + dx * past, my + dy * past) if marked else span(a, b).centre
            fill, size = (theme.hot, 7.0) if wire.medium == "hot_gas" else (colour, 4.5)
            found.append(Figure(_arrow(at, dx * sense * size, dy * sense * size), None, 0.0, fill))
    return found


def _arrow(at: Point, dx: float, dy: float) -> Path:
    x, y = at
    return polyline(
        [(x + 1.2 * dx, y + 1.2 * dy), (x - dx - dy, y - dy - dx), (x - dx + dy, y - dy + dx)], True
    )


def label_captions(label: Label, theme: Theme, stale: bool = False) -> list[Caption]:
    box = label.box
    x = {"left": box.left, "center": box.centre[0], "right": box.right}[label.align]
    y, found = box.top, []
    for text, style in label.rows:
        size = SIZES[style] * label.scale
        colour = (theme.faint if stale else theme.value) if style == VALUE else theme.ink
        slanted = style in (LETTER, NOTE)
        found.append(Caption(x, y + 0.92 * size, text, size, colour, label.align, style == LETTER, slanted))
        y += LEADING * size
    return found


def leader(label: Label, theme: Theme) -> list[Figure]:
    if label.target is None:
        return []
    start = _nearest(label.box, label.target.centre)
    return [Figure(polyline([start, _nearest(label.target.grown(1), start)]), theme.faint, 0.7)]


def _nearest(box: Box, to: Point) -> Point:
    return nearest_segment([box[:2], box[2:]], to)[2]


def badge_place(placed: Placed, level: str) -> Point:
    """A full badge keeps clear of a port on the centre line; the small marks keep clear of a label above."""
    if level in (ERROR, WARNING):
        return placed.box.right, min(placed.box.top, placed.position[1] - 15)
    return placed.box.right + 4, min(placed.box.top + 3, placed.position[1] - 8)


@lru_cache(maxsize=16)
def badge_figures(level: str, theme: Theme) -> tuple[Figure, ...]:
    """About the top right corner of a symbol's box. They differ in shape as well as in colour."""
    if level == ERROR:
        cross = polyline([(-4.5, 0.5), (0.5, 5.5)]) + polyline([(0.5, 0.5), (-4.5, 5.5)])
        return Figure(circle(-2, 3, 6.5), theme.paper, 1.0, theme.error), Figure(cross, "#ffffff", 1.6)
    if level == WARNING:
        mark = polyline([(-2, -0.5), (-2, 4)]) + polyline([(-2, 5.2), (-2, 6.9)])
        triangle = polyline([(-2, -5.5), (6, 8.5), (-10, 8.5)], closed=True)
        return Figure(triangle, theme.paper, 1.0, theme.warning), Figure(mark, "#26303b", 1.6)
    if level.startswith(INVOLVED):
        colour = theme.error if level.endswith(ERROR) else theme.warning
        return (Figure(circle(-2, 0, 3), theme.paper, 1.0, colour),)
    waves: Path = ()
    for y in (-2.0, 0.5):
        waves += (("M", ((-4.0, y),)), ("C", ((-2.0, y - 2.6), (0.0, y + 2.6), (2.0, y))))
    return (Figure(waves, mix(theme.faint, theme.ink, 0.35), 0.9),)


def legend_figures(legend: Legend, theme: Theme) -> tuple[list[Figure], list[Caption], float]:
    """One row that starts at the origin, and its width."""
    found: list[Figure] = []
    captions: list[Caption] = []
    x, y, size = 0.0, LEGEND_HEIGHT / 2, 10.0

    def write(text: str, gap: float) -> float:
        captions.append(Caption(x, y + 3.5, text, size, theme.ink))
        return x + text_width(text, size) + gap

    if legend.moment:
        x = write(legend.moment, 20)
    for text, colour in legend.entries:
        medium = colour if colour in LAYERS else "fluid"
        found += conduit(polyline([(x, y), (x + 20, y)]), medium, colour, theme)
        x += 25
        x = write(text, 14)
    if legend.ramp:
        x = write(legend.title + ":", 8)
        x = write(legend.low, 5)
        for colour in legend.ramp:
            found.append(Figure(rectangle(Box(x, y - 4, x + 4, y + 4)), None, 0.0, colour))
            x += 3
        x += 6
        x = write(legend.high, 14 * bool(legend.stand_in or legend.faults))
    for text, level in legend.faults:
        found += (shifted(figure, x + 10, y - 2.5) for figure in badge_figures(level, theme))
        x += 20
        x = write(text, 14)
    if legend.stand_in:
        x = write(f"≈ {legend.stand_in}", 0)
    return found, captions, x
