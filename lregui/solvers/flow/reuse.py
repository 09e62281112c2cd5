"""A large network is built once. Its elements report only when asked, so the next solution can take it over.

The result that loses its network that way solves again, should it be asked for more.
"""

from __future__ import annotations

import threading

import numpy as np

from lregui.elements import Element
from lregui.elements.contract.checking import checked_report
from lregui.errors import CalculationError
from lregui.model.heights import assign_heights
from lregui.model.project import Part, Project
from lregui.solvers.core.equations import arrayable
from lregui.solvers.prepared import Prepared
from lregui.solvers.review import HIGHEST

_LARGE = 100
"""Elements in arrays, from which reporting costs more than solving."""
_MOST_CHANGED = 50
_last = threading.local()


def can_wait(built: Prepared) -> bool:
    """Whether it is worth leaving unreported, and sure to be accepted when it does report."""
    equations, losses = built.flow.equations, built.flow.equations.losses
    if not losses or len(losses.elements) < _LARGE or len(built.network.systems) > 1 or built.network.inner:
        return False
    x = equations.x
    head = (x[equations.places.core :] / losses.area) ** 2 / (2 * losses.rho)
    statics = np.minimum(x[equations.places.inlets], x[equations.places.outlets]) - head
    if built.flow.islands.trapped or not (
        statics.min() > 0 and x[: equations.places.pressures].max() < HIGHEST
    ):
        return False
    equations.load(everywhere=False)
    try:
        for element in equations.blocks:
            checked_report(element)
    except (CalculationError, ArithmeticError, ValueError):
        return False
    finally:
        for element in equations.blocks:
            element.messages = []
    return all(station.static().p > 0 for element in equations.blocks for station in element.stations)


def keep(built: Prepared) -> None:
    def report_alone(id: str) -> Element | None:
        element, equations = built.network.elements[id], built.flow.equations
        if not element.stations or type(element).summarise is not Element.summarise:
            return None
        for station in element.stations:
            i, sign = equations.places.flow[station]
            station.pressure = equations.x.item(equations.places.pressure[station])
            station.flow = sign * equations.x.item(i)
        element.report()
        element.messages = []
        return element

    _last.built, built.network.report_alone = built, report_alone


def take_over(project: Project) -> Prepared | None:
    """The last large network of this thread with the project's values put in, if nothing else differs."""
    built: Prepared | None = vars(_last).pop("built", None)
    if built is None:
        return None
    network = built.network
    with network.lock:
        old = network.project
        alike = ("connections", "settings", "liquids")
        if not network.pending or len(old.elements) != len(project.elements):
            return None
        if any(getattr(old, name) != getattr(project, name) for name in alike):
            return None
        changed = [
            (a, b) for a, b in zip(old.elements, project.elements, strict=True) if a is not b and a != b
        ]
        if len(changed) > _MOST_CHANGED or not all(_fits(network.elements[a.id], b) for a, b in changed):
            return None
        network.project, network.pending, network.taken = project, [], network.taken + 1
    _put_in(built, [part for _old, part in changed])
    return built


def _fits(element: Element, part: Part) -> bool:
    """Whether the change leaves the fluid, the lines' bores and what is given or open as they were."""
    if (element.id, element.kind) != (part.id, part.kind) or element.heats or part.by_volume:
        return False
    new = part.type(part.id, part.name, part.params, element.settings)
    if any((value is None) != (new.given[name] is None) for name, value in element.given.items()):
        return False
    return new.supply() == element.supply() and new.count() == element.count() and not new.heats


def _put_in(built: Prepared, parts: list[Part]) -> None:
    network, flow = built.network, built.flow
    touched: dict[Element, None] = {}
    for part in parts:
        element = network.elements[part.id]
        chosen = {name: element.v[name] for name, value in element.given.items() if value is None}
        longer = part.params.get("length") != element.given.get("length")
        kept = {name: getattr(element, name) for name in ("at", "stations", "links", "drawn", "x", "status")}
        fresh = part.type(part.id, part.name, part.params, element.settings)
        vars(element).clear()
        vars(element).update(vars(fresh), **kept)
        element.v.update({name: value for name, value in chosen.items() if not element.links})
        touched.update(dict.fromkeys((element, *built.bores.inherit_around(element))))
        if longer and any(c.z is not None for c in network.project.connections):
            network.messages.clear()
            assign_heights(network)
            assert flow.equations.losses is not None
            flow.equations.losses.take_states()
    equations = flow.equations
    assert equations.losses is not None
    for element in touched:
        if element.hub and not element.reservoir:
            equations.draws[equations.places.hub[element]] = element.draw()
        elif element not in equations.blocks:
            if (terms := arrayable(element)) is None:
                flow.recompile()
                return
            equations.losses.table[:, equations.losses.elements.index(element)] = terms
    equations.losses.take_terms()
    flow.islands.survey()
