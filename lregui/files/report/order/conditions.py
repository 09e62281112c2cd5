"""What is said of the condition that sets a pressure, and of those that are only checked."""

from __future__ import annotations

from dataclasses import replace

from lregui import units as u
from lregui.elements import Element
from lregui.elements.contract.base import Condition, Fixed, Floor, SameStatic
from lregui.elements.contract.stream import Station
from lregui.files.report.order import laws
from lregui.files.report.order.items import Entry, Item, Value
from lregui.files.report.order.sizes import at, mark
from lregui.i18n import N_, Text
from lregui.model.explaining import rehearsal, same
from lregui.physics import hydraulics as h
from lregui.working.formula import Var

_BORROWED = {
    "gas": N_("“{name}” shares the gas supply that pressurises it, which gives {value}."),
    "vapour": N_("“{name}” is pressurised by its own vapour, so {value}."),
}


def pressure_at(station: Station, pressure: float, static: bool) -> Value:
    return Value(at(h.P_TOTAL if not static and station.area else h.P, mark(station)), pressure)


def demand(element: Element) -> list[Item]:
    """How it arrives at what it asks."""
    with rehearsal(element) as steps:
        list(element.conditions())
    return [Entry(step) for step in steps if step.var]


def setting(element: Element, condition: Condition, value: Value, name: str) -> list[Item]:
    if isinstance(condition, SameStatic):
        return [
            Text("Both fluids enter “{name}” at one static pressure, so {value}.", name=name, value=value)
        ]
    if isinstance(condition, Fixed):
        return _held(element, value, name)
    if element.suction:
        text = Text(
            "At the pump's inlet we take the least pressure without cavitation: {value}.", value=value
        )
        return [*demand(element), text]
    return [Text("We take the least pressure that “{name}” allows: {value}.", name=name, value=value)]


def _held(element: Element, value: Value, name: str) -> list[Item]:
    ratio, own = element.given.get("face_ratio") or 1.0, element.out.get("pressure") or 0.0
    if ratio != 1 and same(ratio * own, value.value):
        step = laws.step_of(laws.face_pressure, own, ratio)
        first = _held(element, Value(laws.face_pressure.variables["p"], own), name)
        return [*first, Entry(replace(step, var=value.var), kept=True)]
    if any(isinstance(x, float) and same(x, value.value) for x in element.given.values()):
        return [Text("We start from the given pressure in “{name}”: {value}.", name=name, value=value)]
    solved = N_("The joint solution gives the pressure in “{name}”: {value}.")
    return [Text(_BORROWED.get(str(element.out.get("governed_by")), solved), name=name, value=value)]


def verdict(element: Element, floor: Floor, name: str) -> Text:
    station, stability = floor.station, floor.weak and element.supply() is not None
    found = station.static().p if floor.static else station.pressure
    values = {
        "name": name,
        "found": pressure_at(station, found, floor.static),
        "least": Value(Var("p_stab" if stability else "p_min", u.PRESSURE), floor.pressure),
    }
    if found < floor.pressure * (1 - 1e-6):
        return Text("“{name}”: {found} is below the least allowed, {least}.", **values)
    if stability:
        return Text("Since {found} is not below {least}, “{name}” is stable.", **values)
    if element.suction:
        return Text("Since {found} is not below {least}, “{name}” does not cavitate.", **values)
    return Text("Since {found} is not below {least}, the demand of “{name}” is met.", **values)
