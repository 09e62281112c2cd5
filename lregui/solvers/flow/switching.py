"""The outer loops of steady flow: the states of the valves, and the properties of the fluid."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from lregui.elements import Element
from lregui.elements.contract.laws import Fixed, Unknown
from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.model.network import Network, System, names
from lregui.physics.friction_arrays import Array
from lregui.solvers.core import newton
from lregui.solvers.core.arrays import is_plain
from lregui.solvers.core.equations import DUST, Equations
from lregui.solvers.core.linear import Linear
from lregui.solvers.flow.creeping import creep
from lregui.solvers.flow.islands import Islands
from lregui.solvers.sizing.bores import Bores
from lregui.solvers.transport import Transport

_DEAD_BAND = 1e-7
"""Of the network's span of pressures, or its largest flow."""
_MOST_SWITCHINGS = 60
_MOST_PASSES = 600
_PATIENCE = 30
"""Heat that goes round a ring settles slowly; it is given up once so many passes gain under a tenth."""
_SETTLED = 1e-7
_WARM_STEPS = 15
_NEAR, _RUNNING = 0.15, 0.3
"""An unknown keeps its branch if it moves by less than the one share, from above the other."""


def switches(element: Element) -> bool:
    return type(element).next_status is not Element.next_status


def check_hardware(system: System, bores: Bores) -> None:
    lacking = [(bore.element, bore.name) for bore in bores.inherit()]
    lacking += [(element, name) for element in system.elements for name in element.lacking()]
    if lacking:
        shown: list[Text | str] = [f"{element.id}.{name}" for element, name in lacking[:6]]
        if len(lacking) > len(shown):
            shown[-1] = Text("{name} and {count} more", name=shown[-1], count=len(lacking) - len(shown))
        text = Text(
            "Flow mode needs fixed hardware, but these are still auto: {names}. "
            "Give them values, or use Freeze design (--freeze).",
            names=shown,
        )
        raise CalculationError(text, dict.fromkeys(element.id for element, _name in lacking), "hardware")


class SteadyFlow:
    """One system's equations with their rates at zero. Its stations must have been filled."""

    def __init__(self, system: System, transport: Transport) -> None:
        self.system, self.transport = system, transport
        self.valves = [element for element in system.elements if switches(element)]
        for valve in self.valves:
            valve.status = valve.first_status()
        self._apart: list[Element] = []
        self._compile()

    def recompile(self, apart: Sequence[Element] = ()) -> None:
        """Go on from the present solution. ``apart`` are elements to be asked one by one from now on."""
        self.store()
        self._apart += apart
        self._compile()
        self.equations.read()

    def _compile(self) -> None:
        self.equations = Equations(self.system, self.transport, apart=self._apart)
        self.linear, self.islands = Linear(self.equations), Islands(self.equations)

    def has_one_answer(self) -> bool:
        """Whether every loss only rises with its flow, so that where the search starts does not matter."""
        rising = all(element.terms() for element in self.equations.blocks if element.links)
        return rising and self.transport.uniform and not (self.valves or self.equations.owners)

    def resume(self, earlier: Network) -> bool:
        """Take flows, pressures and valve states from an earlier solution, if it has the same connections."""
        before = {(s.index, s.a.id, s.b and s.b.id): s for s in earlier.stations if s.solved or s.trapped}
        old = [before.get((s.index, s.a.id, s.b and s.b.id)) for s in self.system.stations]
        if None in old:
            return False
        for station, was in zip(self.system.stations, old, strict=True):
            assert was is not None
            station.flow, station.pressure = was.flow, was.pressure
        for element in dict.fromkeys((*self.valves, *self.equations.owners)):
            twin = earlier.elements.get(element.id)
            if twin is not None and type(twin) is type(element) and twin.mode == element.mode:
                element.x.update((name, twin.x[name]) for name in element.x.keys() & twin.x.keys())
                element.switch(twin.status)
        self.equations.read()
        self.linear.slopes.lent = earlier.slopes.get(self._layout())
        return True

    def _layout(self) -> object:
        return self.equations.size, *(
            (e.id, e.status, *block.rows) for e, block in self.equations.blocks.items()
        )

    def leave_slopes(self, network: Network) -> None:
        """Where every nudge must carry the fluid again, slopes cost more than all the rest."""
        if self.equations.owners and not self.transport.uniform and not self.equations.losses:
            network.slopes[self._layout()] = self.linear.entries

    def solve(self, warm: bool = False) -> None:
        """Leave the solution on the stations that are read; ``store`` puts it on the rest."""
        with np.errstate(all="ignore"):
            if not (warm and self._solve_on_branch()):
                self._solve_cold()
            while strays := self._strays():
                self.recompile(strays)
                if not self._solve_near():
                    self._solve_cold()

    def store(self) -> None:
        self.equations.load()
        self.system.sort_by_flow()

    def _solve_near(self) -> bool:
        self.equations.carrying = not self.transport.uniform
        try:
            self._settle_valves(True, patient=False)
        except CalculationError:
            return False
        return self._carry() <= _SETTLED

    def _branching(self) -> dict[int, Unknown]:
        return {i: each for own in self.equations.places.own.values() for i, each in own if each.branches}

    def _solve_on_branch(self) -> bool:
        """As ``_solve_near``, unless it may have left the branch of the start, or was not on it."""
        before, branching = self.equations.x, self._branching()
        if any(before[i] < _RUNNING * each.start for i, each in branching.items()) or not self._solve_near():
            return False
        return all(abs(self.equations.x[i] / before[i] - 1) < _NEAR for i in branching)

    def _creep(self, start: Array, statuses: list[str]) -> None:
        equations = self.equations
        equations.x, equations.carrying = start, not self.transport.uniform
        for valve, status in zip(self.valves, statuses, strict=True):
            valve.status = status

        def switch() -> bool:
            changes = self._changes([valve for valve in self.valves if not valve.x])
            for valve, status in changes.items():
                valve.switch(status)
            self.islands.moor()
            return bool(changes)

        self.islands.moor()
        if not creep(self.linear, list(self._branching()), switch):
            raise newton.stalled(self.linear)
        self._settle_valves(True, patient=False)
        equations.residuals()

    def _solve_cold(self) -> None:
        """First with the states and the elements' own unknowns as they start, then letting each go."""
        equations = self.equations
        if not self.transport.uniform or equations.owners:
            self.transport.fill()
        for valve in self.valves:
            valve.switch(valve.first_status())
        for element, unknowns in equations.places.own.items():
            element.x.update((unknown.name, unknown.start) for _i, unknown in unknowns)
        for own, name, i in equations.own:
            equations.x[i] = own[name]
        equations.carrying, equations.holding = False, bool(equations.owners)
        if equations.losses and not self.transport.uniform:
            equations.losses.take_states()
        if equations.holding:
            with suppress(CalculationError):
                self._settle_valves(False, patient=False)
                self._solve_near()
            equations.holding = False
        else:
            self._settle_valves(False)
            self._prefer_forward()
            if self.transport.uniform:
                return
        reached, statuses = equations.x, [valve.status for valve in self.valves]
        if self._solve_on_branch():
            return
        if self._branching():
            self._creep(reached, statuses)
            return
        equations.x, equations.carrying = reached, False
        changes: list[float] = []
        for count in range(_MOST_PASSES):
            changes.append(change := self._carry())
            if count > 2 * _PATIENCE and change > 0.9 * max(changes[-_PATIENCE - 3 : -_PATIENCE]):
                break
            self._settle_valves(True)
            if change <= _SETTLED:
                return
        raise self.transport.unsettled()

    def _prefer_forward(self) -> None:
        """A pump with a humped curve may run either way against one head. It is built to run forward."""
        equations = self.equations
        backward = [e.links[0] for e in equations.blocks if e.suction and e.links[0].flow < 0]
        if not backward:
            return
        reached, statuses = equations.x, [valve.status for valve in self.valves]
        with suppress(CalculationError):
            self.islands.imposed = {link: link.element.flow_guess() or 0.0 for link in backward}
            try:
                self._settle_valves(True, patient=False)
            finally:
                self.islands.imposed = {}
            self._settle_valves(True, patient=False)
            if all(link.flow > 0 for link in backward):
                return
        equations.x = reached
        for valve, status in zip(self.valves, statuses, strict=True):
            valve.status = status
        self.islands.moor()
        equations.residuals()

    def _carry(self) -> float:
        if self.transport.uniform:
            return 0.0
        self.store()
        change = self.transport.carry()
        if self.equations.losses:
            self.equations.losses.take_states()
        return change

    def _strays(self) -> list[Element]:
        """Those in the arrays whose terms no longer hold: they are near boiling, or hold a gas."""
        equations, losses = self.equations, self.equations.losses
        if not losses:
            return []
        x = equations.x
        lowest = np.minimum(x[equations.places.inlets], x[equations.places.outlets]) - losses.vapour
        lowest -= (x[equations.places.core :] / losses.area) ** 2 / (2 * losses.rho)
        stray = (losses.dip > 0) & (lowest < losses.dip * np.abs(losses.loss(x[equations.places.core :])[0]))
        if not self.transport.uniform:
            stray |= [not (is_plain(link.a) and is_plain(link.b)) for link in losses.links]
        return [losses.elements[i] for i in np.flatnonzero(stray)]

    def _level(self) -> float:
        held = (c for e in self.equations.blocks for c in e.conditions() if isinstance(c, Fixed))
        return max((condition.pressure for condition in held), default=self.system.stations[0].pressure)

    def _settle_valves(self, warm: bool, patient: bool = True) -> None:
        """Solve, let the valves answer, and repeat until none changes. Without patience, give up early."""
        equations, linear = self.equations, self.linear
        valves = [valve for valve in self.valves if not (equations.holding and valve.x)]
        tried: set[tuple[str, ...]] = set()
        steps = _WARM_STEPS * (3 if equations.owners and (equations.holding or not self._branching()) else 1)
        for _ in range(_MOST_SWITCHINGS):
            self.islands.moor()
            solved = warm and newton.converge(linear, steps)
            if not solved and (patient or not warm or tried):
                carrying, equations.carrying = equations.carrying, False
                equations.guess_flows()
                newton.start_cold(linear, self._level())
                solved = newton.converge(linear)
                if equations.carrying != carrying:
                    equations.carrying = carrying
                    solved = newton.converge(linear)
            self._clear_dust()
            changes = self._changes(valves) if solved or patient or tried or not warm else {}
            if not changes:
                if solved:
                    return
                stalled = newton.stalled(linear)
                if not (warm := patient and newton.relax(linear)):
                    raise stalled
                continue
            # Valves that switch together can chase each other round; then they are switched one at a time.
            tried.add(tuple(valve.status for valve in valves))
            options = [changes, *({valve: status} for valve, status in changes.items())]
            fresh = (o for o in options if tuple(o.get(valve, valve.status) for valve in valves) not in tried)
            for valve, status in next(fresh, options[-1]).items():
                valve.switch(status)
            for own, name, i in equations.own:
                equations.x[i] = own[name]
            warm = solved and equations.carrying
        text = Text(
            "{names} keep opening and shutting, so there is no steady flow. Move their settings apart.",
            names=names(list(changes)),
        )
        raise CalculationError(text, [element.id for element in changes])

    def _changes(self, valves: list[Element]) -> dict[Element, str]:
        equations = self.equations
        equations.load(everywhere=False)
        span = float(np.ptp(equations.x[: equations.places.pressures]))
        bands = _DEAD_BAND * span, _DEAD_BAND * float(np.abs(equations.x[equations.flows]).max(initial=0))
        return {valve: status for valve in valves if (status := valve.next_status(*bands)) != valve.status}

    def _clear_dust(self) -> None:
        """Set to zero the flows that differ from it by rounding alone."""
        equations = self.equations
        flows = equations.x[equations.flows]
        given = [
            abs(flow) for element in equations.blocks for _station, flow in element.given_flows() if flow
        ]
        least = min([*given, np.abs(equations.draws[equations.draws != 0]).min(initial=math.inf)])
        dust = np.maximum(
            1e-12 * np.abs(flows).max(initial=0.0), 100 * DUST * equations.scale[equations.flows]
        )
        equations.x[equations.flows[np.abs(flows) <= np.minimum(dust, 1e-6 * least)]] = 0.0

    def losses_left(self, element: Element, flows: list[float]) -> list[float]:
        """The fall of pressure that the rest leaves across ``element`` at each flow; NaN for none.

        The fluid's properties and the elements' own unknowns stay as they are.
        """
        self.recompile([element])
        self.equations.carrying, self.equations.holding = False, True
        link, losses = element.links[0], []
        for flow in flows:
            self.islands.imposed = {link: flow}
            try:
                with np.errstate(all="ignore"):
                    self._settle_valves(True)
                losses.append(link.drive())
            except (CalculationError, ArithmeticError):
                losses.append(math.nan)
        return losses
