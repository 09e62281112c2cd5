"""A system as one vector function of its unknowns: residuals, less the rates of what is stored.

The fluid's states are no unknowns. They are carried along the flow within each evaluation.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property, partial
from typing import Any, Protocol

import numpy as np

from lregui.elements import Element
from lregui.elements.contract.laws import PRESSURE, Terms
from lregui.elements.contract.stream import Link, Station
from lregui.errors import CalculationError
from lregui.model.network import System
from lregui.physics.friction_arrays import Array
from lregui.solvers.core.arrays import Losses, is_plain
from lregui.solvers.core.numbering import Numbering
from lregui.solvers.transport import Passing, Transport

_LIQUID_VELOCITY, _GAS_VELOCITY = 2.0, 30.0
_WORTH_ARRAYS = 12
"""Fewer elements than this are sooner asked one by one."""
DUST = 1e-11
"""Below this share of its typical size, a flow is only rounding."""

Law = Callable[[], float]


class Lines(Protocol):
    """In-line elements that stand as boundaries, with one equation for each end. Inlets come first."""

    elements: list[Element]

    def misses(self, p: Array, inflow: Array, hasty: bool = False) -> Array:
        """A ``hasty`` caller finds out afterwards whether a cavity has opened."""

    def slopes(self) -> tuple[Array, Array, Array]:
        """By the end's inflow, and by the other end's pressure and inflow. By its own pressure it is 1."""


class Block:
    """The equations that one element is asked for. Its laws' rows come before those of its own unknowns."""

    __slots__ = ("element", "laws", "own", "rows")

    def __init__(self, element: Element, laws: list[Law], rows: list[int]) -> None:
        self.element, self.rows = element, rows
        self.laws = list(zip(rows, laws, strict=False))
        """Each with its row."""
        self.own = list(enumerate(rows[len(laws) :]))
        """For each of its residuals, the place among them and the row."""


class Equations:
    """``x`` is the unknowns. A time step sets the rate of the storage q as ``alpha``·q + ``beta``."""

    def __init__(
        self, system: System, transport: Transport, lines: Lines | None = None, apart: Sequence[Element] = ()
    ) -> None:
        self.system, self.transport, self.lines = system, transport, lines
        parted = set(lines.elements if lines else ())
        left_out = parted.union(apart)
        # Where a line has one state throughout, one station speaks for all.
        plain = transport.uniform and all(is_plain(circuit.stations[0]) for circuit in system.circuits)
        terms = {
            e: t for e in system.elements if e.links and e not in left_out and (t := arrayable(e, plain))
        }
        self.losses = Losses(terms) if len(terms) >= _WORTH_ARRAYS else None
        arrayed = self.losses.elements if self.losses else []
        self.places = places = Numbering(system, arrayed, parted)
        self.size = places.count
        self.blocks: dict[Element, Block] = {}
        self.link_rows: dict[Link, int] = {}
        taken = terms if self.losses else {}
        for element in system.elements:
            if not (element in taken or element in parted or (element.hub and not element.reservoir)):
                self._add_block(element)
        self._wire()
        self.x: Array = np.zeros(self.size)
        self.scale: Array = np.zeros(self.size)
        """For a flow, a typical one; for an element's own unknown, the scale that it gave."""
        self._ends_at: Array | None = None
        self.alpha = 0.0
        self.beta: Array | float = 0.0
        self.carrying = not transport.uniform
        """Whether the states follow the unknowns, or stay as they are."""
        self.holding = False
        """The elements' own unknowns keep their values, in place of their equations."""
        self.trouble: CalculationError | None = None
        """Why the last ``attempt`` failed, if an element said."""
        self.evaluations = 0
        self.plan: list[Passing] = []
        self._plans: dict[tuple[int, ...], list[Passing]] = {}
        self._upholding: dict[Element, set[Element]] = {}
        self.raw: Array = self.x
        """The residuals of the last evaluation, before the rates are taken off."""
        self.stored: Array = np.zeros(self.size)
        self.guess_flows()
        self.read(everywhere=False)

    def _add_block(self, element: Element) -> None:
        own, places = self.places.own.get(element, ()), self.places
        if len(element.links) == 1:
            laws: list[Law] = [element.law(element.links[0])]
        elif element.links:
            laws = [partial(_balanced, element, link) for link in element.links]
        elif element in places.yielding:
            laws = [element.excess]
        elif element.hub:
            stores = any(unknown.name == PRESSURE for _i, unknown in own)
            laws = [partial(element.boundary, s) for s in element.stations[: 0 if stores else 1]]
        else:
            laws = [partial(element.boundary, s) for s in element.stations if s in places.flow]
        rows = [places.row() for _ in range(len(laws) + len(own))]
        self.link_rows.update(zip(element.links, rows, strict=False))
        self.blocks[element] = Block(element, laws, rows)

    def _wire(self) -> None:
        places, blocks = self.places, self.blocks.values()
        ends = [(e, e.links[0].a) for e in self.lines.elements] if self.lines else []
        ends += [(e, e.links[0].b) for e, _station in ends]
        self.line_rows = np.array([places.row() for _ in ends], int)
        self.line_pressures = np.array([places.pressure[station] for _e, station in ends], int)
        inflows = np.array([places.inflow(station, e) for e, station in ends]).reshape(-1, 2)
        self.line_flows, self.line_signs = inflows[:, 0].astype(int), inflows[:, 1]
        self.draws = np.zeros(self.size)
        self.draws[: len(places.hub)] = [0.0 if hub.reservoir else hub.draw() for hub in places.hub]
        self.laws = [law for block in blocks for _row, law in block.laws]
        self._law_rows = [row for block in blocks for row in block.rows[: len(block.laws)]]
        self.owners = [block.element for block in blocks if block.own]
        self.own_rows = np.array([row for b in blocks for row in b.rows[len(b.laws) :]], int)
        self._rows = np.concatenate((self._law_rows, self.own_rows)).astype(int)
        self.own = [(e.x, unknown.name, i) for e in self.owners for i, unknown in places.own[e]]
        self.own_columns = np.array([i for _x, _name, i in self.own], int)
        self.followers = [e for e in self.blocks if type(e).follow is not Element.follow]
        pressure, flow = places.pressure, places.flow
        near = dict.fromkeys(s for element in self.blocks for s in element.stations if s in flow)
        self.seen = [(s, pressure[s], *flow[s]) for s in near]
        """Those that a block may read, each with its pressure's place, and its flow's place and sign."""
        self.flows = np.concatenate((places.flows, np.arange(places.core, self.size))).astype(int)

    @cached_property
    def stations(self) -> list[tuple[Station, int, int, float]]:
        """As ``seen``, but all of them."""
        return [(s, self.places.pressure[s], *self.places.flow[s]) for s in self.system.stations]

    def replace_law(self, link: Link, law: Law | None) -> None:
        """Put another equation in the place of an in-line element's law; None puts that back."""
        row, law = self.blocks[link.element].laws[0] = self.link_rows[link], law or link.element.law(link)
        self.laws[self._law_rows.index(row)] = law

    # Between the unknowns and the network

    def guess_flows(self) -> None:
        """Set the typical flows from the design flows or, failing those, the bores."""
        typical, told = np.zeros(self.size), {}
        for station, _p, i, _sign in self.seen:
            bore = station.area * station.state.rho * (_GAS_VELOCITY if station.state.k else _LIQUID_VELOCITY)
            typical[i] = min(typical[i] or bore, bore or typical[i])
            for end in (station.a, station.b):
                if end in self.blocks and (guess := end.flow_guess()):
                    told[i] = guess
        typical[list(told)] = list(told.values())
        if self.losses:
            typical[self.places.core :] = self.losses.area * self.losses.rho * _LIQUID_VELOCITY
        known = typical[typical > 0]
        self.scale_flows(np.where(typical > 0, typical, np.median(known) if len(known) else 1.0)[self.flows])

    def scale_flows(self, typical: Array) -> None:
        self.scale[self.flows] = typical
        if not self.transport.uniform:
            self._dust = list(zip(self.flows.tolist(), (DUST * typical).tolist(), strict=True))

    def read(self, everywhere: bool = True) -> None:
        """Take the unknowns from the elements and the stations, as they stand."""
        x = [0.0] * self.size
        for station, p, i, sign in self.stations if everywhere else self.seen:
            x[p], x[i] = station.pressure, sign * station.flow
        for hub, i in self.places.hub.items() if everywhere else ():
            x[i] = hub.stations[0].pressure
        for element, unknowns in self.places.own.items():
            for i, unknown in unknowns:
                x[i], self.scale[i] = element.x.setdefault(unknown.name, unknown.start), unknown.scale
        self.x = np.array(x)

    def load(self, everywhere: bool = True, among: Collection[Element] | None = None) -> None:
        """Put the unknowns on the elements and on the stations: all, or those that a block may read."""
        values = self._loaded = self.x.tolist()
        for station, p, i, sign in self.stations if everywhere else self.seen:
            station.pressure = values[p]
            station.flow = sign * values[i]
        for own, name, i in self.own:
            own[name] = values[i]
        for element in self.followers:
            if among is None or element in among:
                element.follow()

    def upholding(self, elements: Iterable[Element]) -> set[Element]:
        """These, and all that set what they may read: the fluid's states, as far back as what holds some."""
        whole: set[Element] = set()
        for element in elements:
            if element not in self._upholding:
                self._upholding[element] = self._upstream(element)
            whole |= self._upholding[element]
        return whole

    def _upstream(self, element: Element) -> set[Element]:
        passing = [element, *element.linked]
        found = set(passing)
        for each in passing:
            for station in each.stations:
                other = station.beyond(each)
                if other is None or other in passing:
                    continue
                found.add(other)
                if other.content() is None and not self.transport.filling_at[station].uniform:
                    passing += [member for member in (other, *other.linked) if member not in passing]
                    found.update(other.linked)
        return found

    def _carry(self, among: Collection[Element] | None) -> None:
        x = self._loaded
        key = tuple([1 if x[i] > dust else -1 if x[i] < -dust else 0 for i, dust in self._dust])
        if key not in self._plans:
            if len(self._plans) > 200:
                self._plans.clear()
            idle = {i for (i, _dust), way in zip(self._dust, key, strict=True) if not way}
            for station, _p, i, _sign in self.stations:
                station.flow *= i not in idle
            self.system.sort_by_flow()
            self._plans[key] = self.transport.plan()
            self.load()
        self.plan = self._plans[key]
        self.transport.pass_on(self.plan if among is None else [p for p in self.plan if p.element in among])
        if self.losses:
            self.losses.take_states()

    # Evaluation

    def residuals(self, asked: Collection[Element] | None = None) -> Array:
        """With ``asked``, in a time step: the other blocks and the sums are taken to be met."""
        self.evaluations += 1
        x, places = self.x, self.places
        among = None if asked is None or self.losses or self.lines else self.upholding(asked)
        self.load(self.carrying, among)
        if self.carrying:
            self._carry(among)
        if asked is None:
            found = -self.draws
            if len(places.sum_rows):
                found += np.bincount(places.sum_rows, places.sum_factors * x[places.sum_columns], self.size)
            values = [law() for law in self.laws]
            for element in self.owners:
                values += [0.0] * len(self.blocks[element].own) if self.holding else element.residuals()
            found[self._rows] = values
        else:
            found = np.zeros(self.size)
        if self.losses:
            core = places.core
            loss, self.loss_slopes = self.losses.loss(x[core:])
            found[core:] = x[places.inlets] - x[places.outlets] - self.losses.lift() - loss
        if self.lines:
            found[self.line_rows] = self.lines.misses(*self.line_ends())
        self.raw = found
        if asked is not None:
            return self._ask(asked, found.copy())
        return found - self.alpha * self.store() - self.beta if self.alpha else found

    def _ask(self, elements: Iterable[Element], found: Array) -> Array:
        raw, stored, alpha = self.raw, self.stored, self.alpha
        beta: Any = self.beta
        for element in elements:
            block = self.blocks[element]
            for row, law in block.laws:
                found[row] = raw[row] = law()
            if block.own:
                residuals, amounts = element.residuals(), element.storage()
                for k, row in block.own:
                    raw[row], stored[row] = residual, amount = residuals[k], amounts[k]
                    found[row] = residual - alpha * amount - beta.item(row)
        return found

    def line_residuals(self) -> Array:
        """The residuals where only the lines have changed since the unknowns were solved."""
        assert self.lines is not None
        self.evaluations += 1
        found = np.zeros(self.size)
        found[self.line_rows] = self.lines.misses(*self.line_ends(), True)
        return found

    def line_ends(self) -> tuple[Array, Array]:
        """The pressure at each end of the lines, and the flow into it."""
        if (x := self.x) is not self._ends_at:
            self._ends_at, self._ends = x, (x[self.line_pressures], x[self.line_flows] * self.line_signs)
        return self._ends

    def store(self) -> Array:
        """What is stored, by row, as the elements stand."""
        amounts: list[float] = []
        for element in self.owners:
            amounts += element.storage()
        self.stored = np.zeros(self.size)
        self.stored[self.own_rows] = amounts
        return self.stored

    def attempt(self, asked: Collection[Element] | None = None) -> Array:
        """The residuals, or NaN where a trial has left the range of a fluid or a law."""
        self.trouble = None
        try:
            return self.residuals(asked)
        except CalculationError as error:
            self.trouble = error
        except (ArithmeticError, ValueError):
            pass
        return np.full(self.size, np.nan)

    def owner(self, row: int) -> Element:
        """The element whose equation that is, or one beside it."""
        places = self.places
        if self.losses and row >= places.core:
            return self.losses.elements[row - places.core]
        for block in self.blocks.values():
            if row in block.rows:
                return block.element
        flow = [*places.sum_columns[places.sum_rows == row], *self.line_flows[self.line_rows == row]][0]
        return next((s.a for s, p, i, _sign in self.stations if flow in (i, p)), self.system.elements[0])


def arrayable(element: Element, plain: bool = False) -> Terms | None:
    """Its terms, if it lies in a liquid and nothing about it changes while the equations are solved."""
    timed = element.in_time
    if len(element.links) != 1 or element.linked or element.reservoir or (timed and element.schedules()):
        return None
    a, b = element.stations
    before, behind = a.b if a.a is element else a.a, b.b if b.a is element else b.a
    if before is None or behind is None or before.reservoir or behind.reservoir:
        return None
    if not (plain or (is_plain(a) and is_plain(b))):
        return None
    terms = element.terms()
    return None if timed and terms and terms.dip else terms


def _balanced(element: Element, link: Link) -> float:
    """A crossing's law is asked with flows that balance, whatever Newton's method is trying."""
    inlet = link.a
    tried = inlet.flow
    inlet.flow -= link.sign_a * sum(station.inflow(element) for station in element.stations)
    try:
        return element.residual(link)
    finally:
        inlet.flow = tried
