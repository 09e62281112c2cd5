"""What a burn time adds to sizing: the tanks' volumes, the gas, its bottle, regulators and relief valves."""

from __future__ import annotations

import math
from typing import cast

from lregui.elements import Element
from lregui.elements.contract.burn import Reducer, Relief, Stock, Supplier
from lregui.elements.contract.inline import STANDSTILL
from lregui.elements.contract.params import SIZE
from lregui.elements.contract.stream import Station
from lregui.elements.contract.ullage import Ullage
from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.model.network import System, names
from lregui.solvers.prepared import Prepared
from lregui.solvers.sizing.expulsion import Store, spend


def stock_tanks(system: System) -> None:
    """A line passes more than its design flow if it is untrimmed, or if another tank lets the chamber sag."""
    time = system.elements[0].settings["burn_time"]
    tanks = [e for e in system.elements if isinstance(e, Stock) and e.stations] if time else []
    sags = {tank: tank.sag() for tank in tanks}
    for circuit in system.circuits:
        pressures = [station.pressure for station in circuit.stations]
        low, drop = min(pressures), max(pressures) - min(pressures)
        for tank in (tank for tank in tanks if tank in circuit.elements):
            sag = max((sags[other] for other in tanks if other not in circuit.elements), default=0.0)
            spare = sum(g.spare for g in tank.inner.values() if isinstance(g, Ullage) and tank.mode == SIZE)
            tank.stock(time, math.sqrt(1 + max(spare + sag * low / 2, 0.0) / drop) - 1 if drop else 0.0)


def size_supply(part: Prepared, ullages: list[Ullage]) -> None:
    """For a gas line that has been solved at the start of the burn, as it is left."""
    elements, time = part.system.elements, part.network.project.settings["burn_time"]
    reducers = [e for e in elements if isinstance(e, Reducer) and e.links[0].flow > STANDSTILL]
    fed = [gas for gas in ullages if not gas.held and gas.displaced() > 0 and gas.owner.v["volume"]]
    bottles = [e for e in elements if isinstance(e, Supplier) and "end_pressure" in e.param]
    if not (time and fed and (reducers or not bottles)):
        return
    store = None
    if bottles:
        highest = max(reducer.links[0].b.pressure for reducer in reducers)
        first = bottles[0]
        store = Store(
            first.first_state(), first.last_pressure(highest), lambda v: first.around(v, len(bottles))
        )
    burns = [gas.expulsion(time) for gas in fed]
    supply = store.first if store else fed[0].stations[0].state
    spending = spend(fed[0].gas, burns, time, supply, store)
    for gas, burn, end in zip(fed, burns, spending.ends, strict=True):
        gas.spent = burn, end, time
    if spending.last:
        for bottle in bottles:
            bottle.hold(spending.used / len(bottles), spending.last, time)
    if part.built:
        return
    for gas, intake in zip(fed, spending.intakes, strict=True):
        gas.intake = intake
    _size_at_end(part, bottles, reducers)
    for gas in fed:
        gas.intake = None
    part.bores.kept = True
    part.solve()
    for reducer in reducers:
        reducer.fail_open()
    for relief in (element for element in elements if isinstance(element, Relief)):
        if guarded := _reducers_before(relief.links[0].a, relief, reducers):
            relief.relieve(max(guarded, key=lambda reducer: reducer.fail_flow))
            part.bores.hand_on(relief)


def _size_at_end(part: Prepared, bottles: list[Supplier], reducers: list[Reducer]) -> None:
    """The gas is then thinnest and its flow greatest, so that moment chooses the bores and the regulators."""
    for bottle in bottles:
        bottle.at_end = True
    try:
        part.solve()
    except CalculationError as error:
        text = Text(
            "At the end of the burn the gas line of {names} does not hold the tanks' pressure. {why}",
            names=names(cast(list[Element], bottles or reducers)),
            why=error.text,
        )
        part.network.say(text, [part.network.elements[id] for id in error.elements], code="spent")
    for reducer in reducers:
        reducer.rate()
    for bottle in bottles:
        bottle.at_end = False


def _reducers_before(start: Station, relief: Element, reducers: list[Reducer]) -> list[Reducer]:
    """Those whose gas can reach a station."""
    found, stations = [], [start]
    for station in stations:
        for element in (station.a, station.b):
            if isinstance(element, Reducer):
                found += [element] * (element in reducers and element.links[0].b is station)
            elif element is not None and element is not relief and not element.is_shut():
                one_way = element.links and type(element).next_status is not Element.next_status
                if not (one_way and element.links[0].a is station):
                    stations += [other for other in element.stations if other not in stations]
    return found
