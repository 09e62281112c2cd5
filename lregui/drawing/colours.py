"""The colours of the sheet, for light and dark paper, and which line takes which."""

from __future__ import annotations

import math
import zlib
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from lregui import substances, units
from lregui.elements.contract.params import FluidName
from lregui.i18n import N_, _, example_text
from lregui.model.project import Project
from lregui.model.results import Result
from lregui.model.sections import Section


class Theme(NamedTuple):
    dark: bool
    paper: str
    ink: str
    faint: str
    value: str
    hot: str
    accent: str
    error: str
    warning: str
    good: str


LIGHT = Theme(
    False, "#ffffff", "#26303b", "#8d96a1", "#0b5563", "#e8590c", "#2f7de1", "#d62f2f", "#f0a500", "#1fa855"
)
DARK = Theme(
    True, "#1d2127", "#d9dee5", "#7d8692", "#86dbe6", "#ff8a3d", "#5aa5ff", "#ff5c5c", "#ffc233", "#4fd092"
)

_FLUIDS = {
    "oxygen": ("#1c6fd1", "#5aa9ff"),
    "nitric_acid": ("#6741d9", "#a78bfa"),
    "hydrogen": ("#c9302c", "#ff7b7b"),
    "parahydrogen": ("#c2255c", "#f783ac"),
    "methane": ("#2b8a3e", "#62d17a"),
    "kerosene_t1": ("#b07d05", "#eec643"),
    "rp1": ("#96651b", "#dcae62"),
    "udmh": ("#ae3ec9", "#e599f7"),
    "ethanol": ("#74940b", "#b5dd4a"),
    "water": ("#0c93b0", "#3bc9db"),
    "nitrogen": ("#4c6a92", "#9db7dd"),
    "helium": ("#099268", "#38d9a9"),
    "air": ("#5f8a9e", "#a5cadb"),
}
_OTHERS = (("#9c5b3c", "#dba07f"), ("#7a6a1f", "#cfc07a"), ("#8a5fa8", "#c7a3e0"), ("#b5527a", "#f09bbd"))
_RAMP = ("#3b6fd4", "#1fa5b8", "#45b254", "#e0a615", "#e03b30")
STEPS = 32


class Scale(NamedTuple):
    label: str
    quantity: units.Quantity
    read: Callable[[Section], float | None]
    low_is_hot: bool = False


SCALES = {
    "pressure": Scale(N_("Static pressure"), units.PRESSURE, lambda s: s.p),
    "velocity": Scale(N_("Velocity"), units.VELOCITY, lambda s: abs(s.w)),
    "margin": Scale(N_("Cavitation margin"), units.PRESSURE_DROP, lambda s: s.margin, low_is_hot=True),
}
COLOUR_BY = {"fluid": N_("Fluid"), **{name: scale.label for name, scale in SCALES.items()}}


class Legend(NamedTuple):
    """Named colours, or a ramp with its title and the values at its two ends."""

    entries: tuple[tuple[str, str], ...] = ()
    ramp: tuple[str, ...] = ()
    title: str = ""
    low: str = ""
    high: str = ""
    stand_in: str = ""
    """What the badge ≈ means, if the sheet has one."""
    faults: tuple[tuple[str, str], ...] = ()
    """The word and the level of each badge of a fault that the sheet has."""
    moment: str = ""
    """The moment of a run to which the values belong."""


@lru_cache(maxsize=1024)
def mix(a: str, b: str, share: float) -> str:
    """``a`` with that share of ``b``."""
    pairs = zip(bytes.fromhex(a[1:]), bytes.fromhex(b[1:]), strict=True)
    return "#" + bytes(round(x + (y - x) * share) for x, y in pairs).hex()


def fluid_colour(fluid: str, dark: bool = False) -> str:
    return (_FLUIDS.get(fluid) or _OTHERS[zlib.crc32(fluid.encode(errors="replace")) % len(_OTHERS)])[dark]


def ramp_colour(share: float) -> str:
    place = round(min(max(share, 0.0), 1.0) * STEPS) / STEPS * (len(_RAMP) - 1)
    low = min(int(place), len(_RAMP) - 2)
    return mix(_RAMP[low], _RAMP[low + 1], place - low)


def line_fluids(project: Project, sections: dict[int, Section]) -> dict[int, str]:
    """The fluid in each connection: as solved, or else that of the source which it hangs on."""
    fluids = {number: section.fluid for number, section in sections.items() if section.fluid != "hot_gas"}
    parts = project.parts
    open_at: dict[str, list[tuple[int, str, bool]]] = {}
    for number, c in enumerate(project.connections):
        if number not in fluids:
            for id, name, other in ((c.source, c.source_port, c.target), (c.target, c.target_port, c.source)):
                if (port := parts[id].type.port[name]).medium == "fluid":
                    open_at.setdefault(id, []).append((number, other, port.steady or port.direction != "in"))
    reached = [(id, fluid) for id in open_at if (fluid := own_fluid(project, id))]
    for id, fluid in reached:
        for number, other, carries in open_at.get(id, ()):  # A turbine has no port for a plain fluid.
            if carries and number not in fluids:
                fluids[number] = fluid
                if not parts[other].type.reservoir and not own_fluid(project, other):
                    reached.append((other, fluid))
    return fluids


def own_fluid(project: Project, id: str) -> str | None:
    part = project.parts[id]
    fluid = part.params["fluid"] if isinstance(part.type.param.get("fluid"), FluidName) else None
    return fluid if isinstance(fluid, str) else None


def line_colours(
    project: Project, result: Result | None, by: str, theme: Theme
) -> tuple[dict[int, str], Legend]:
    """By the number of the connection. ``result`` must belong to a project with the same connections."""
    sections = result.connections if result else {}
    if by not in SCALES:
        fluids = line_fluids(project, sections)
        colours = {fluid: fluid_colour(fluid, theme.dark) for fluid in fluids.values()}
        entries = tuple(
            (example_text(substances.fluid_title(fluid))[:40], colour) for fluid, colour in colours.items()
        )
        return {number: colours[fluid] for number, fluid in fluids.items()}, Legend(entries)
    scale = SCALES[by]
    values = {number: value for number, s in sections.items() if (value := scale.read(s)) is not None}
    if not values:
        return {}, Legend()
    low, high = min(values.values()), max(values.values())
    # Suction is a few per cent of discharge: on a linear scale all of it would be one colour.
    logarithmic = low > 0 and high > 10 * low
    stretch = math.log if logarithmic else float
    width = stretch(high) - stretch(low) or 1.0

    def colour(share: float) -> str:
        return ramp_colour(1 - share if scale.low_is_hot else share)

    title = _("{quantity}, logarithmic").format(quantity=_(scale.label)) if logarithmic else _(scale.label)
    least, most = (units.format_value(value, scale.quantity, 3) for value in (low, high))
    legend = Legend((), tuple(colour(i / STEPS) for i in range(STEPS + 1)), title, least, most)
    return {
        number: colour((stretch(value) - stretch(low)) / width) for number, value in values.items()
    }, legend
