"""The pressure at the far end of a stretch, and the symbols in which it is written."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from lregui.elements.contract.stream import Link, Station
from lregui.files.report.order import laws
from lregui.files.report.order.items import Entry
from lregui.files.report.order.sizes import mark
from lregui.i18n import Text, _
from lregui.model import explaining
from lregui.model.explaining import same
from lregui.physics import hydraulics as h

_LETTERS = ("p", "p*", "z", "T", "ρ")


def _ends() -> dict[int, str]:
    return {1: _("p_in").partition("_")[2], 2: _("p_out").partition("_")[2]}


def worded_ends() -> dict[str, str]:
    """Indices 1 and 2 as “in” and “out”."""
    return {f"{letter}_{i}": f"{letter}_{end}" for letter in _LETTERS for i, end in _ends().items()}


def symbols_of(up: Station, down: Station, in_words: bool) -> dict[str, str]:
    """Indices 1 and 2 become the sections' names. A fluid at rest has one pressure."""
    found: dict[str, str] = {}
    for (index, end), station in zip(_ends().items(), (up, down), strict=True):
        if name := mark(station) or end * bool(in_words or mark(up) or mark(down)):
            found |= {f"{letter}_{index}": f"{letter}_{name}" for letter in _LETTERS}
            if not station.area and mark(station):
                found[f"p*_{index}"] = f"p_{name}"
    return found


def far_pressure(
    links: list[Link], losses: list[float], upstream: bool, names: Mapping[str, str], in_words: bool
) -> list[Entry]:
    up, down, element = links[0].up, links[-1].down, links[0].element
    symbols, rho, made = symbols_of(up, down, in_words), (up.state.rho + down.state.rho) / 2, []
    known, heights = (down if upstream else up).pressure, (element.gravity, up.z, down.z)
    loss = sum(x for x in losses if abs(x) > 1e-12 * up.pressure)
    if len(links) > 1:
        made.append(Entry(laws.summed(Text("Sum of the losses"), laws.LOSSES, losses), kept=True))
        symbols["Δp"] = laws.LOSSES.symbol
    if up.z != down.z and not same(rho, up.state.rho):
        made.append(Entry(laws.step_of(explaining.mean_density, up.state.rho, down.state.rho)))
    if element.suction:
        head = element.out["head"]
        rho = -loss / head if head else rho
        step = laws.step_of(laws.before_pump if upstream else laws.after_pump, known, rho, head, *heights)
    elif ratio := given_ratio(links[0]):
        step = laws.step_of(laws.before_turbine if upstream else laws.after_turbine, known, ratio)
    else:
        before = explaining.before_jet if down.jet else h.pressure_before
        step = laws.step_of(before if upstream else laws.pressure_after, known, loss, rho, *heights)
    far = up if upstream else down
    if name := mark(far):
        what = Text("Total pressure") if far.area else Text("Pressure")
        title = Text("{what} {where}", what=what, where=Text("in section {name}", name=name))
    elif upstream:
        title = Text("Total pressure before “{name}”", name=names[element.id])
    else:
        title = Text("Total pressure behind “{name}”", name=names[links[-1].element.id])
    return [*made, Entry(replace(step, title=title), None, symbols, kept=not far.state.k)]


def given_ratio(link: Link) -> float:
    """A turbine's pressure ratio, if it is an input that the solution keeps; else 0."""
    ratio = link.element.given.get("pressure_ratio") or 0.0
    return ratio if same(ratio * link.down.pressure, link.up.pressure) else 0.0


def loss_between(link: Link, in_words: bool) -> Entry:
    """Where the pressures at both ends are known."""
    up, down = link.up, link.down
    rho = (up.state.rho + down.state.rho) / 2
    heights = link.element.gravity, up.z, down.z
    step = laws.step_of(explaining.loss_left, up.pressure, down.pressure, rho, *heights)
    title = Text("Pressure difference across it")
    return Entry(replace(step, title=title), None, symbols_of(up, down, in_words), kept=True)
