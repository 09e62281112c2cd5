"""The views of a line, as charts."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from lregui import units
from lregui.elements.contract.displays import Axis, Chart, Series
from lregui.gui.panels.routes import is_gas
from lregui.i18n import N_, _, example_text
from lregui.model.profiles import Point, Profile
from lregui.model.project import Project


class View(NamedTuple):
    title: str
    quantity: units.Quantity
    keys: tuple[str, ...]


_PRESSURES = ("p_total", "p", "p_vapour")
VIEWS = {
    "head": View(N_("Head"), units.HEAD, ("head", "pressure_head")),
    "parts": View(N_("Parts of head"), units.HEAD, ("pressure_head", "height_head", "velocity_head")),
    "pressure": View(N_("Pressure"), units.PRESSURE, _PRESSURES),
    "suction": View(N_("Suction"), units.PRESSURE, _PRESSURES),
    "velocity": View(N_("Velocity"), units.VELOCITY, ("w",)),
    "density": View(N_("Density"), units.DENSITY, ("rho",)),
    "temperature": View(N_("Temperature"), units.TEMPERATURE, ("T",)),
}
_CURVES = {
    "head": (N_("total H"), "wide", 0),
    "pressure_head": ("P/ρ", "line", 1),
    "height_head": ("g·z", "line", 2),
    "velocity_head": ("W²/2", "line", 4),
    "p_total": (N_("total p*"), "wide", 0),
    "p": (N_("static p"), "line", 1),
    "p_vapour": (N_("vapour pₛ"), "limit", 3),
    "w": ("W", "line", 5),
    "rho": ("ρ", "line", 2),
    "T": ("T", "line", 3),
}
"""For each attribute of a section: its label, its style and its colour."""


def _pump(profile: Profile, project: Project) -> int:
    """The place of the point before the first pump; 0 if there is no line up to one."""
    parts = project.parts
    return next(
        (i for i, p in enumerate(profile.points) if p.after in parts and parts[p.after].type.suction), 0
    )


def views_of(profile: Profile, project: Project) -> list[str]:
    """Head means little in a gas, which gets its density and temperature instead."""
    if is_gas(profile):
        return ["pressure", "velocity", "density", "temperature"]
    return ["head", "parts", "pressure", *(["suction"] if _pump(profile, project) else []), "velocity"]


def points_of(profile: Profile, project: Project, view: str) -> Sequence[Point]:
    pump = _pump(profile, project) if view == "suction" else 0
    return profile.points[: pump + 1] if pump else profile.points


def _with_mouths(velocity: Series, points: Sequence[Point], project: Project) -> list[Series]:
    """A vessel's section is at rest, and its pipe gains its velocity at the mouth, not along its length.

    The sections then become dots on an unnamed curve that has those corners.
    """
    xs, ys = [points[0].x], [points[0].section.w]
    for a, b in pairwise(points):
        still, moving = (b, a) if a.section.w else (a, b)
        if project.parts[a.after].kind == "pipe" and moving.section.w and not still.section.w:
            xs.append(still.x)
            ys.append(moving.section.w * moving.section.rho / still.section.rho)
        xs.append(b.x)
        ys.append(b.section.w)
    if len(xs) == len(points):
        return [velocity]
    return [replace(velocity, style="points"), replace(velocity, label="", x=xs, y=ys)]


def chart_of(profile: Profile, project: Project, view: str, to_scale: bool = False) -> Chart:
    """Each element gets the same width. A fitting has no length: ``to_scale`` makes its loss a step."""
    (title, quantity, keys), points = VIEWS[view], points_of(profile, project, view)
    to_scale = to_scale and points[-1].x > 0
    xs = [point.x for point in points] if to_scale else [float(i) for i in range(len(points))]
    series = []
    for key in keys:
        values = [getattr(point.section, key) for point in points]
        if any(value is not None for value in values):
            label, style, colour = _CURVES[key]
            ys = [math.nan if value is None else value for value in values]
            series.append(Series(_(label), xs, ys, style if len(points) > 1 else "points", colour))
    if view == "velocity" and to_scale:
        series = _with_mouths(series[0], points, project)
    # P/ρ is hundreds of times the other parts. A log axis shows all three; a linear one only those.
    log = view == "parts" and not any(y < 0 for each in series for y in each.y)
    if view == "parts" and not log:
        series = series[1:]
    names = [point.section.name for point in points]
    if not any(names):
        names = [name for name, _point in profile.columns][: len(points)]
    parts = [project.parts[point.after] for point in points[:-1]]
    titles = [example_text(part.name) or _(part.type.title) for part in parts]
    if "pressure_head" in keys:
        for i, (a, b) in enumerate(pairwise(point.section for point in points)):
            if (
                b.margin is not None
                and b.margin < 0.01 * b.p
                and b.pressure_head > 1.05 * a.pressure_head
                and b.p < a.p
            ):
                titles[i] = _("{name}: it boils, so ρ falls and P/ρ rises").format(name=titles[i])
    return Chart(
        profile.title,
        Axis(_("Length along the line"), units.LENGTH) if to_scale else Axis("", ticks=()),
        Axis(_(title), quantity, log),
        series,
        places=[(x, name) for x, name in zip(xs, names, strict=True) if name],
        stretches=[(a, b, name) for (a, b), name in zip(pairwise(xs), titles, strict=True) if b > a],
    )


def with_ghost(chart: Chart, old: Chart) -> Chart:
    """With the curves of a pinned result beneath, pale and unnamed."""
    if old.x != chart.x:
        return chart
    return replace(chart, series=[*chart.series, *(replace(s, label="", faint=True) for s in old.series)])
