"""Size mode for systems with vessels of gas.

The liquid lines are sized alone, which gives what each tank needs. Their gas lines are then sized for those
needs and the liquids' volume flows, and the liquid lines again for the pressures that the tanks really get.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from lregui.elements import Element
from lregui.elements.contract.laws import Fixed
from lregui.elements.contract.messages import ERROR, NOTE, WARNING, Message
from lregui.elements.contract.moving import Moving
from lregui.elements.contract.space import Space
from lregui.elements.contract.ullage import Ullage
from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.model.network import Network, System, names
from lregui.solvers.prepared import Prepared
from lregui.solvers.sizing.burn import size_supply, stock_tanks

FAILURES = (CalculationError, ArithmeticError, ValueError)
Failure = Callable[[System, Exception], Message]
"""Takes back a system's results, and says why it could not be solved."""

_ROUNDS = 8
_SAME_PRESSURE, _SAME_FLOW = 1e-9, 1e-5


def holds_gas(system: System) -> bool:
    return any(
        isinstance(element, Moving) or (isinstance(element, Space) and not element.minor)
        for element in system.elements
    )


def size_with_gas(network: Network, wholes: list[System], failure: Failure) -> None:
    """Size these systems, each of which is parted at its tanks' gas."""
    before = network.systems
    stray: list[Message] = []
    ullages = {whole: [e for e in whole.elements if isinstance(e, Ullage)] for whole in wholes}
    links = {e: e.linked for group in ullages.values() for gas in group for e in (gas, gas.owner)}
    for element in links:
        element.linked = ()
    network.divide()
    pieces = {whole: [s for s in network.systems if s.stations[0] in whole.members] for whole in wholes}
    for whole in wholes:
        said = len(network.messages)
        if not _Sizing(network, pieces[whole], ullages[whole], failure).run():
            for gas in ullages[whole]:
                gas.asks, gas.linked, gas.owner.linked = None, links[gas], links[gas.owner]
            pieces[whole] = [whole]
            _solve_as_built(network, whole, failure)
        if not ullages[whole]:
            stray += [message for message in network.messages[said:] if message.level == ERROR]
    if stray and any(station.solved for station in network.stations):
        # A gas line that has yet to reach its tank does not spoil the lines that are sized.
        network.messages = [replace(m, level=WARNING) if m in stray else m for m in network.messages]
    network.systems = [piece for system in before for piece in pieces.get(system, [system])]


def _solve_as_built(network: Network, system: System, failure: Failure) -> None:
    try:
        part = Prepared(network, system)
        part.take_as_built()
        part.solve()
        part.review()
    except FAILURES as error:
        network.messages.append(failure(system, error))
        return
    if network.project.settings["mode"] == network.project.steady_mode:
        vessels = [element for element in system.elements if element.reservoir]
        text = Text(
            "The line of {names} has nothing to size, so it is solved as built, at its first moment.",
            names=names(vessels),
        )
        network.say(text, vessels, NOTE, "as-built")


class _Sizing:
    def __init__(
        self, network: Network, pieces: list[System], ullages: list[Ullage], failure: Failure
    ) -> None:
        self.network, self.failure = network, failure
        self.ullages = [gas for gas in ullages if gas.stations and gas.owner.stations]
        self.gases = [s for s in pieces if any(gas in s.elements for gas in self.ullages)]
        self.lines = [s for s in pieces if s not in self.gases]
        self.parts: dict[System, Prepared] = {}
        self.errors: dict[System, Exception] = {}
        self.fixed: set[System] = set()
        """Those with nothing to size."""
        self.needs: dict[Ullage, float | None] = {}
        """The least pressure that will do; None for a line that takes any."""

    def run(self) -> bool:
        """False if no flows are given and nothing is left to size: all must be solved together, as built."""
        for system in (*self.lines, *self.gases):
            self._attempt(system, self._prepare)
        for system in self.lines:
            self._attempt(system, self._find_needs)
        flowless = [s for s in self.lines if getattr(self.errors.get(s), "code", "") in ("no-flow", "built")]
        if flowless and all(system in self.fixed for system in (*self.lines, *self.gases)):
            return False
        for _ in range(_ROUNDS if self.gases else 0):
            before = self._volume_flows()
            for system in self.gases:
                self._attempt(system, self._size_gas)
            for system in self.lines:
                self._attempt(system, self._follow_gas)
            pairs = zip(before, self._volume_flows(), strict=False)
            if all(abs(new - old) <= _SAME_FLOW * abs(old) for old, new in pairs):
                break
        for system in self.lines:
            self._attempt(system, stock_tanks)
        for system in self.gases:
            self._attempt(system, lambda each: size_supply(self.parts[each], self._gas_in(each)))
            self._attempt(system, lambda each: self.parts[each].review())
        for system in self.lines:
            self._attempt(system, self._follow_gas)
            self._attempt(system, lambda each: self.parts[each].review())
        self._tell_errors()
        return True

    def _attempt(self, system: System, work: Callable[[System], None]) -> None:
        if system in self.errors:
            return
        try:
            work(system)
        except FAILURES as error:
            self.errors[system] = error
            for gas in self._gas_in(system):
                gas.held, gas.spare, gas.spent = True, 0.0, None

    def _tell_errors(self) -> None:
        for system, error in self.errors.items():
            message = self.failure(system, error)
            if system in self.gases:
                text = Text(
                    "The gas line is left out, and each tank holds its own pressure. {why}", why=message.text
                )
                message = replace(message, level=WARNING, text=text, code="gas-side")
            if system in self.lines or error not in map(self.errors.get, self.lines):
                self.network.messages.append(message)

    def _gas_in(self, system: System) -> list[Ullage]:
        return [gas for gas in self.ullages if gas.stations[0] in system.members]

    def _gas_over(self, system: System) -> list[Ullage]:
        return [gas for gas in self.ullages if gas.owner.stations[0] in system.members]

    def _volume_flows(self) -> list[float]:
        return [gas.displaced() for s in self.lines if s not in self.errors for gas in self._gas_over(s)]

    def _prepare(self, system: System) -> None:
        self.parts[system] = part = Prepared(self.network, system)
        if part.is_fixed():
            self.fixed.add(system)

    # The liquid lines

    def _find_needs(self, system: System) -> None:
        """A tank whose line takes any pressure has a generous one until its gas line is known."""
        part, fed = self.parts[system], [gas for gas in self._gas_over(system) if not gas.held]
        if not part.can_be_sized():
            moving = [element for element in system.elements if isinstance(element, Moving)]
            text = Text(
                "Sizing cannot choose for a line with {names}. Give every bore and setting in it.",
                names=names(moving),
            )
            raise CalculationError(text, [element.id for element in moving], "built")
        while True:
            try:
                part.solve()
                break
            except CalculationError as error:
                free = [gas for gas in fed if gas.gives is None]
                named = [gas for gas in free if gas.id in error.elements]
                if error.code == "no-flow" or not (named := named or [g for g in free if g.start()[0]]):
                    raise
                held = (c.pressure for e in system.elements for c in e.conditions() if isinstance(c, Fixed))
                generous = 2 * max(held, default=1e6)
                for gas in named:
                    gas.gives = gas.start()[0] or generous
        for gas in self._gas_over(system):
            found = gas.owner.stations[0].pressure
            self.needs[gas] = None if gas.gives else found
            gas.asks = gas.owner.given["pressure"] or self.needs[gas]
            pressures = [
                s.pressure for s in part.transport.filling_at[gas.owner.stations[0]].circuit.stations
            ]
            gas.drop = max(pressures) - min(pressures)

    def _follow_gas(self, system: System) -> None:
        """Size the line for its tanks' pressures. One that cannot take its own is sized for its need."""
        part, changed = self.parts[system], []
        for gas in self._gas_over(system):
            need = self.needs[gas]
            p = gas.owner.given["pressure"] or need if gas.held else gas.pressure
            if p is None or abs(p - gas.owner.stations[0].pressure - gas.spare * (not part.built)) > (
                _SAME_PRESSURE * p
            ):
                changed.append(gas)
                gas.gives, gas.spare = p, (p - need if part.built and p and need else 0.0)
        while changed:
            try:
                part.solve()
                break
            except CalculationError as error:
                able = [gas for gas in changed if self.needs[gas] and gas.gives and not gas.held]
                if part.built or not able:
                    raise
                for gas in [gas for gas in able if gas.id in error.elements] or able:
                    gas.gives, gas.spare = None, gas.pressure - (self.needs[gas] or 0.0)
        if not part.built and system in self.fixed and any(gas.needs_trimming() for gas in changed):
            part.take_as_built()
            part.solve()

    # The gas lines

    def _size_gas(self, system: System) -> None:
        part, ullages = self.parts[system], self._gas_in(system)
        for line in self.lines:
            if line in self.errors and not set(ullages).isdisjoint(self._gas_over(line)):
                raise self.errors[line]
        if not part.can_be_sized():
            part.take_as_built()
        elif not any(station.flow for station in system.stations):
            _start_low(system, ullages)
        try:
            part.solve()
        except CalculationError as error:
            if error.code != "no-flow" or system not in self.fixed:
                raise
            part.take_as_built()
            part.solve()
        idle = [e for e in system.elements if not part.built and _is_idle(e)]
        if idle and (unset := [gas for gas in ullages if not gas.held and gas.asks is None]):
            text = Text(
                "Nothing fixes the pressure of {tanks}. Give it, the setting of {regulators}, or the "
                "injectors' drop.",
                tanks=names(list(unset)),
                regulators=names(idle),
            )
            raise CalculationError(text, [element.id for element in (*unset, *idle)])


def _start_low(system: System, ullages: list[Ullage]) -> None:
    """The first flows and bores are those of gas at the tanks' pressure, not at the bottle's."""
    settings = [element.given.get("set_pressure") for element in system.elements]
    if known := list(filter(None, (*settings, *(gas.asks for gas in ullages)))):
        first = system.stations[0]
        state = first.fluid.at(min(known), first.state.T)
        for station in system.stations:
            station.pressure, station.state = state.p, state


def _is_idle(element: Element) -> bool:
    """A regulator whose setting is automatic, and which nothing behind it has asked to close."""
    if element.given.get("set_pressure", 0.0) is not None:
        return False
    link = element.links[0]
    return link.up.pressure <= link.upstream(link.down.pressure) * (1 + 1e-6)
