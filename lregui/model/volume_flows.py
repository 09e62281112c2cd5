"""Turning the flows that were typed by volume into mass flows of their lines' fluids."""

from __future__ import annotations

from dataclasses import replace
from math import isnan
from typing import TYPE_CHECKING

from lregui import units
from lregui.elements import Element
from lregui.elements.contract.base import Supply
from lregui.errors import InputError, LreguiError
from lregui.i18n import Text
from lregui.model.network import Circuit, Network, System
from lregui.substances import substance
from lregui.units import ATMOSPHERE, ByVolume, Measure
from lregui.units.flows import Typed

if TYPE_CHECKING:
    from lregui.model.project import Part, Project


def weighed(project: Project) -> tuple[Part, ...]:
    """The project's parts, with each flow by volume worked out for the fluid that is in its line now."""
    network = Network(project, {**project.settings, "mode": project.steady_mode})
    circuit_at = {s: c for system in network.systems for c in system.circuits for s in c.stations}

    def converted(flow: ByVolume, element: Element) -> ByVolume:
        station = element.at.get("fuel") or next(iter(element.stations), None)
        try:
            density, basis = _density(flow, circuit_at[station] if station else Circuit([], []), project)
        except LreguiError as error:
            return ByVolume(flow.amount, flow.unit, basis=error.text)
        return ByVolume(flow.amount, flow.unit, density, basis)

    def renewed(part: Part) -> Part:
        element = network.elements[part.id]
        flows = {key: converted(v, element) for key, v in part.params.items() if isinstance(v, ByVolume)}
        return replace(part, params={**part.params, **flows})

    return tuple(renewed(part) if part.by_volume else part for part in project.elements)


def check_weighed(project: Project, system: System) -> None:
    """Refuse a system that has a flow by volume whose mass could not be found."""
    typed = {part.id for part in project.elements if part.by_volume}
    for element in system.elements if typed else ():
        for flow in element.given.values() if element.id in typed else ():
            if isinstance(flow, ByVolume) and isnan(flow):
                text = Text("the mass of {typed} is not known: {why}", typed=Typed(flow), why=flow.basis)
                raise element.fault(text)


def _density(flow: ByVolume, circuit: Circuit, project: Project) -> tuple[float, Text]:
    """The density, and the words for its state: the unit's own, or else that of the line's source."""
    supplies = {element: supply for element in circuit.elements if (supply := element.supply())}
    source = next((element for element, supply in supplies.items() if supply.fluid), None)
    if source is None:
        raise InputError(Text("no fluid is named for its line yet."))
    columns = zip(supplies[source], *supplies.values(), strict=True)
    supply = Supply(*(next((x for x in column if x is not None), None) for column in columns))
    name, model, liquids = supply.fluid or "", project.settings["gas_model"], project.liquids
    fluid = substance(
        name, supply.temperature, phase=supply.phase or "auto", gas_model=model, liquids=liquids
    )
    if T := flow.reference_temperature:
        if not fluid.is_gas and not (fluid.compressible and fluid.saturated(T).ps > ATMOSPHERE):
            text = Text("{fluid} is no gas at one atmosphere. Use L/s or a mass flow.", fluid=fluid.title)
            raise InputError(text)
        gas = fluid if fluid.is_gas else substance(fluid.id, phase="gas", gas_model=model)
        state = gas.at(ATMOSPHERE, T)
    else:
        T, p = supply.temperature or fluid.usual_temperature, source.given.get("pressure")
        if fluid.is_gas and not p:
            text = Text(
                "a gas's volume depends on its pressure, and that of {name} is not given. "
                "Use Nm³/h, SLPM, scfm or a mass flow.",
                name=source.label,
            )
            raise InputError(text)
        local = p and (fluid.is_gas or project.settings["properties"] == "real")
        state = fluid.at(p, T) if p and local else fluid.saturated(T)
    values = {
        "fluid": fluid.title,
        "T": Measure(state.T, units.TEMPERATURE, 5),
        "rho": Measure(state.rho, units.DENSITY),
    }
    if not state.k:
        return state.rho, Text("{fluid} at {T}, {rho}", **values)
    return state.rho, Text("{fluid} at {T} and {p}, {rho}", p=Measure(state.p, units.PRESSURE, 6), **values)
