"""Size mode: flows are given; find the bores, the pressures, and what pumps and throttles must do."""

from __future__ import annotations

import math
from collections.abc import Sequence

from lregui.elements import Element
from lregui.errors import CalculationError
from lregui.model.network import System
from lregui.solvers.sizing.bores import Bores
from lregui.solvers.sizing.continuity import solve_flows
from lregui.solvers.sizing.zones import Zones
from lregui.solvers.transport import Transport

_MOST_PASSES = 100
_BORE_PASSES = 12
"""After so many passes the bores are kept, lest one hop for ever between two roundings."""
_SETTLED, _ROUGH = 1e-9, 1e-2
_MOST_STEPS, _PATIENCE, _HOPELESS = 20, 7, 1e-3


def size(system: System, transport: Transport, bores: Bores) -> None:
    """March along the lines; where they share a shaft, again until its power balances."""
    march = _March(system, transport, bores)
    balancing = [e for e in system.elements if type(e).open_value is not Element.open_value]
    conflicts = march.run(_ROUGH if balancing else _SETTLED)
    if balancing := [element for element in balancing if element.open_value()]:
        conflicts = _balance(march, balancing)
    elif march.tolerance > _SETTLED:
        conflicts = march.run(_SETTLED)
    if conflicts:
        raise conflicts[0]


class _March:
    def __init__(self, system: System, transport: Transport, bores: Bores) -> None:
        self.system, self.transport, self.bores = system, transport, bores
        self.revising = [e for e in system.elements if type(e).revise is not Element.revise]
        self.mixing = any(e.flow_follows_state or e.makes in e.at for e in system.elements)
        self.tolerance = _SETTLED

    def run(self, tolerance: float, choose_bores: bool = True) -> list[CalculationError]:
        """Flows, then bores, then pressures; again with the properties at those pressures until they settle.

        Returns the conflicts between the givens.
        """
        system, transport, self.tolerance = self.system, self.transport, tolerance
        solve_flows(system)
        system.sort_by_flow()
        plan = transport.plan()
        if choose_bores:
            transport.carry(plan)
            if max([element.revise() for element in self.revising], default=0.0):  # First guesses go.
                solve_flows(system)
                plan = transport.plan()
        for count in range(_MOST_PASSES):
            if choose_bores and count < _BORE_PASSES:
                self.bores.size(transport.recommended_velocity)
            for element in system.order:
                element.size()
            conflicts = Zones(system).solve()
            change = transport.carry(plan)
            revised = max([element.revise() for element in self.revising], default=0.0)
            if max(change, revised) <= tolerance or (conflicts and count > _BORE_PASSES):
                return conflicts
            if revised or self.mixing:
                solve_flows(system)
                plan = transport.plan()
        raise transport.unsettled()


def _balance(march: _March, elements: list[Element]) -> list[CalculationError]:
    """The bores are kept while it searches, since their rounding would make steps in the misses."""
    from lregui.solvers.core.closing import Unknown, close

    conflicts: list[CalculationError] = []
    failures: list[Exception] = []

    trials: list[tuple[float, list[float]]] = []

    def misses(values: list[float]) -> list[float] | None:
        """Near the peak of a cycle that cannot close, the search would creep on for long."""
        found = attempt(values)
        trials.append((math.hypot(*found) if found else math.inf, values))
        least, patience = min(trials), _PATIENCE * len(values)
        if len(trials) > patience and _HOPELESS < least[0] > 0.99 * min(trials[:-patience])[0]:
            found = attempt(least[1])
            raise unclosed(found) if found else failures[0]
        return found

    def unclosed(found: Sequence[float]) -> Exception:
        worst = min(zip(found, elements, strict=True), key=lambda pair: pair[0])[1]
        return conflicts[0] if conflicts and min(found) > 0 else worst.unclosed()

    def attempt(values: list[float]) -> list[float] | None:
        for element, value in zip(elements, values, strict=True):
            element.try_value(value)
        try:
            conflicts[:] = march.run(_SETTLED, choose_bores=False)
            return [element.miss() for element in elements]
        except (CalculationError, ArithmeticError, ValueError) as error:
            failures.append(error)
            march.transport.fill()
            return None

    def open_values() -> list[Unknown]:
        return [Unknown(*value) for element in elements if (value := element.open_value())]

    def chosen_bores() -> list[object]:
        return [station.area for station in march.system.stations]

    unknowns, slopes = open_values(), None
    for element, unknown in zip(elements, unknowns, strict=True):
        element.try_value(unknown.start)
    march.run(_ROUGH)
    unknowns = open_values()
    for again in (False, True):
        closure = close(misses, unknowns, slopes, aimed=1e-8, most_steps=_MOST_STEPS)
        if not closure.misses:
            raise failures[0]
        if not closure.met:
            raise unclosed(closure.misses)
        before = chosen_bores()
        if not again:
            march.bores.size(march.transport.recommended_velocity)
        if chosen_bores() == before:
            break
        unknowns = [each._replace(start=x) for each, x in zip(unknowns, closure.values, strict=True)]
        slopes = closure.slopes
        trials.clear()
    return conflicts
