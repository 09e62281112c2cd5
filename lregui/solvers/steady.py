"""Solving a project in size or flow mode, part by part, and freezing a design."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from lregui.elements import Element
from lregui.elements.contract.messages import ERROR, WARNING, Message
from lregui.elements.contract.params import FLOW, SIMULATE, SIZE
from lregui.errors import CalculationError, LreguiError
from lregui.i18n import Text
from lregui.model.heights import assign_heights
from lregui.model.memory import without_collection
from lregui.model.network import Network, System, names
from lregui.model.project import Project
from lregui.model.results import Result
from lregui.model.settings import DEFAULTS
from lregui.model.targets import in_force
from lregui.solvers.prepared import Prepared
from lregui.solvers.review import mark_trapped, stand_in_note
from lregui.solvers.sizing.burn import stock_tanks
from lregui.solvers.sizing.gas_side import FAILURES, holds_gas, size_with_gas
from lregui.solvers.sizing.shut_in import shut_in

_PORTS = {"in": Text("inlet"), "out": Text("outlet"), "run": Text("straight run"), "branch": Text("branch")}


@without_collection()
def solve(project: Project, start: Result | None = None) -> Result:
    """Solve in the project's mode. One that is simulated in time is sized or, failing that, taken as built.

    Never raises for a schematic that cannot be solved: the result's messages say why. ``start`` is an
    earlier result of a similar project, from which flow mode and the targets set out.
    """
    if project.targets:
        from lregui.solvers.targets import meet

        return meet(project, solve_as_given, start)
    return solve_as_given(project, start)


def solve_as_given(project: Project, start: Result | None = None) -> Result:
    """As ``solve``, with no regard to the targets."""
    result = Result(project, solve_network(project, start), _Again(project))
    if project.settings["mode"] == SIMULATE and not result.ok:
        built = Result(project, solve_network(project.with_values({"settings.mode": FLOW})), _Again(project))
        return built if built.ok else result
    return result


def solve_network(project: Project, start: Result | None = None) -> Network:
    if project.steady_mode == SIZE:
        return _solve_anew(project, None, sides=True)
    from lregui.solvers.flow import reuse

    if built := reuse.take_over(project):
        with suppress(CalculationError, ArithmeticError, ValueError):
            built.flow.solve(warm=start is not None or built.flow.has_one_answer())
            _conclude(built)
            return _finished(built.network)
    earlier = start.made_network() if start else None
    network = _solve_anew(project, earlier, sides=True)
    lacking = [m for m in network.messages if m.level == ERROR and m.code in ("hardware", "no-fluid")]
    if lacking and network.inner and (cut := _solve_anew(project, earlier, sides=False)).aside:
        cut.finish()
        if all(message.level != ERROR for message in cut.messages):
            for message in lacking:
                text = Text(
                    "The gas line is left out, and each tank holds its own pressure. {why}", why=message.text
                )
                cut.messages.append(replace(message, level=WARNING, text=text))
            return cut
    return network


def _solve_anew(project: Project, earlier: Network | None, sides: bool) -> Network:
    mode = project.steady_mode
    network = Network(project, {**project.settings, "mode": mode}, sides)
    assign_heights(network)
    systems = [system for system in network.systems if _is_solvable(network, system, mode)]
    with_gas = [system for system in systems if mode == SIZE and holds_gas(system)]
    for system in systems:
        if system not in with_gas:
            _solve_system(network, system, mode, earlier)
    if with_gas:
        size_with_gas(network, with_gas, _failure)
    return _finished(network)


def _finished(network: Network) -> Network:
    if network.pending:
        network.pending.append(lambda: _finish(network))
    else:
        _finish(network)
    return network


def _conclude(built: Prepared) -> None:
    """Review a solved flow: at once, or for a large network when its result is first looked into."""
    from lregui.solvers.flow import reuse

    if reuse.can_wait(built):
        built.network.pending += [built.flow.store, built.review]
        reuse.keep(built)
    else:
        built.flow.store()
        built.review()


def _is_solvable(network: Network, system: System, mode: str) -> bool:
    if mode == FLOW and not network.aside.isdisjoint(system.elements):
        return False
    if not any(element.reservoir for element in system.elements):
        text = Text(
            "Not joined to any tank, boundary or outlet, and so left unsolved: {names}. Connect or "
            "delete them.",
            names=names(system.elements),
        )
        network.say(text, system.elements, code="unsolved")
        return False
    for station in system.stations:
        if station.b is None:
            text = Text(
                "{name}: its port “{port}” is not connected and counts as plugged.",
                name=station.a.label,
                port=_PORTS.get(station.name, station.name),
            )
            network.say(text, [station.a])
    return True


def _solve_system(network: Network, system: System, mode: str, earlier: Network | None) -> None:
    try:
        part = Prepared(network, system, mode == FLOW)
        if part.built:
            flow = part.hardware()
            flow.solve(warm=earlier is not None and flow.resume(earlier))
            flow.leave_slopes(network)
            _conclude(part)
            return
        part.solve()
        stock_tanks(system)
        part.review()
        for valves, stations in shut_in(system):
            mark_trapped(network, valves, stations)
    except FAILURES as error:
        network.messages.append(_failure(system, error))


def _failure(system: System, error: Exception) -> Message:
    for station in system.stations:
        station.solved = False
    if isinstance(error, CalculationError):
        concerned = error.elements or tuple(element.id for element in system.elements[:1])
        supplies = (element.supply() for element in system.elements if element.id in concerned)
        text = error.text
        if len(concerned) > 1 and not error.code and any(supply and supply.boils for supply in supplies):
            text = Text(
                "{text} Under its own vapour a tank's pressure follows from its temperature: set the drop of "
                "its injectors to auto.",
                text=text,
            )
        return Message(ERROR, text, concerned, error.code)
    text = Text(
        "The numbers in the line of {names} run out of bounds. Check its flows, bores and lengths, "
        "and their units.",
        names=names(system.elements),
    )
    return Message(ERROR, text, tuple(dict.fromkeys(element.id for element in system.elements)))


def _finish(network: Network) -> None:
    loose = []
    for element in network.elements.values():
        if not element.stations and not element.drawn:
            loose.append(element)
        elif element.solved or not element.stations:
            element.summarise()
            element.solved = element.solved or bool(element.out)
            network.messages += element.messages
            element.messages = []
    wired = {id for c in network.project.connections for id in (c.source, c.target)} if loose else set()
    if loose := [element for element in loose if element.id not in wired and element.ports]:
        network.say(Text("Not connected: {names}.", names=names(loose)), loose, code="unsolved")
    network.messages += stand_in_note(network)
    if any(s.solved for s in network.stations) or any(m.level == ERROR for m in network.messages):
        return
    text = Text(
        "There is nothing to solve. Join a tank or a boundary through a line to an outlet or a chamber."
    )
    network.say(text, [], ERROR, "unsolved")


def _solved(project: Project) -> Result:
    result = solve(project)
    if not result.ok:
        raise CalculationError(result.messages[0].text, result.messages[0].elements)
    return result


def freeze(project: Project) -> Project:
    """The sized design as fixed hardware, in flow mode. Raises ``CalculationError`` if it cannot be sized."""
    design = project.with_values({"settings.mode": SIZE})
    result = _solved(design)
    changes = {
        f"{element.id}.{name}": value
        for element in result.network.in_flow_order()
        for name, value in element.frozen().items()
    }
    if design.settings["burn_time"] and design.settings["end_time"] == DEFAULTS["end_time"]:
        changes["settings.end_time"] = design.settings["burn_time"]
    built = result.project.with_values({**changes, "settings.mode": FLOW})
    parts = (
        replace(
            new, frozen={k: (was, new.params[k]) for k, was in old.params.items() if new.params[k] != was}
        )
        for old, new in zip(design.elements, built.elements, strict=True)
    )
    return replace(built, elements=tuple(parts))


def settled(project: Project) -> tuple[Project, list[Message]]:
    """The project with its targets' inputs at the values found, and with nothing left to meet or thaw.

    This is what a simulation starts from. The messages say how the targets fared; a miss is a warning.
    """
    said: list[Message] = []
    if in_force(project):
        result = solve(project)
        project, said = result.project, [m for m in result.messages if m.code == "target"]
        said = [replace(m, level=WARNING) if m.level == ERROR else m for m in said]
    if project.targets or project.frozen:
        project = replace(
            project, targets=(), elements=tuple(replace(p, frozen={}) for p in project.elements)
        )
    return project, said


@dataclass(frozen=True)
class _Again:
    project: Project

    def rerun(self, changes: Mapping[str, object]) -> Mapping[str, Element]:
        return _solved(self.project.with_values(changes)).network.elements

    def network(self) -> Network:
        return _solve_anew(self.project, None, sides=True)

    def system_curve(self, element: Element, flows: list[float]) -> list[float]:
        """The built system, with the fluid's properties kept as they are at the operating point."""
        try:
            flowing = self.project.with_values({"settings.mode": FLOW})
            built = flowing if element.mode == FLOW else freeze(settled(self.project)[0])
            network = Network(built, built.settings, sides=element.mode == FLOW)
            assign_heights(network)
            twin = network.elements[element.id]
            system = next(system for system in network.systems if twin in system.elements)
            flow = Prepared(network, system, True).hardware()
            flow.solve()
            return flow.losses_left(twin, flows)
        except (LreguiError, ArithmeticError):
            return [math.nan] * len(flows)
