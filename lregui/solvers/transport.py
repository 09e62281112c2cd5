"""Which fluid fills each line, and its state at every station."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from lregui.elements import Element
from lregui.elements.contract.base import Supply
from lregui.elements.contract.space import Space
from lregui.elements.contract.stream import Station
from lregui.errors import CalculationError, LreguiError
from lregui.i18n import Text
from lregui.model.network import Circuit, System, names
from lregui.model.project import Project
from lregui.substances import State, Substance, fluid_title, substance
from lregui.substances.base import saturated_state, state_at

_LIQUID_VELOCITY, _GAS_VELOCITY = 10.0, 30.0
_HOT_VELOCITY = 100.0
_LEAST_PRESSURE = 100.0
"""Properties are taken no lower than this, wherever an iteration strays."""


class Passing:
    """How the fluid passes one element, as the flows now run."""

    __slots__ = ("element", "feed", "feeds", "idle", "outs", "sets", "throttled")

    def __init__(
        self, element: Element, feeds: list[Station], outs: list[Station], idle: list[Station], local: bool
    ) -> None:
        self.element, self.feeds, self.outs = element, feeds, outs
        self.idle = idle
        """Those at rest whose state it sets."""
        self.sets = outs + idle
        alone = local and len(feeds) == len(outs) == 1 and not (idle or element.hub or element.reservoir)
        self.feed = feeds[0] if alone else None
        """That of the one stream through it, if its state follows the pressure."""
        plain = type(element).leaving is Element.leaving or (element.carries_waves and not element.heats)
        self.throttled = plain and len(element.links) == 1
        """Such a stream keeps its enthalpy, but for height."""


class Filling:
    """The fluid of one circuit."""

    def __init__(self, circuit: Circuit, project: Project) -> None:
        self.circuit = circuit
        notable = [e for e in circuit.elements if e.reservoir or e.suction or e.heats]
        self.supplies = {e: supply for e in notable if e.reservoir and (supply := e.supply())}
        named = {element: supply for element, supply in self.supplies.items() if supply.fluid}
        if not named:
            concerned = list(self.supplies) or circuit.elements
            text = Text(
                "No fluid is named for the line of {names}. Connect a tank, or choose the fluid "
                "of a boundary.",
                names=names(concerned),
            )
            raise CalculationError(text, [element.id for element in concerned], "no-fluid")
        self.first = next(iter(named))
        # A value left open at the first source is taken from any other that gives it.
        columns = zip(*named.values(), *self.supplies.values(), strict=True)
        self.common = common = Supply(
            *(next((x for x in column if x is not None), None) for column in columns)
        )
        if any(supply.fluid != common.fluid for supply in named.values()):
            text = Text(
                "{names} feed different fluids into one line: {fluids}. Choose one fluid, or "
                "separate the lines.",
                names=names(list(named)),
                fluids=list(dict.fromkeys(fluid_title(supply.fluid or "") for supply in named.values())),
            )
            raise CalculationError(text, [element.id for element in named])
        try:
            self.fluid = substance(
                common.fluid or "",
                common.temperature,
                phase=common.phase or "auto",
                gas_model=project.settings["gas_model"],
                liquids=project.liquids,
                k=common.k,
            )
        except LreguiError as error:
            raise self.first.fault(error.text) from None
        if self.fluid.is_gas and common.phase is None and any(e.suction for e in notable):
            text = Text(
                "at its temperature {fluid} is a gas, but its line has a pump. Lower the temperature.",
                fluid=self.fluid.title,
            )
            raise self.first.fault(text)
        self.local = self.fluid.is_gas or bool(common.boils) or project.settings["properties"] == "real"
        for element in circuit.elements if common.boils else ():
            element.settings = {**element.settings, "properties": "real", "boils": True}
        self.margin = max([e.margin() for e in notable if e.suction], default=0.0)
        self.velocity = common.velocity or (_GAS_VELOCITY if self.fluid.is_gas else _LIQUID_VELOCITY)
        for element, supply in self.supplies.items():
            element.v.update(fluid=common.fluid, velocity=supply.velocity or self.velocity)
            element.v["temperature"] = (
                supply.temperature or common.temperature or self.fluid.usual_temperature
            )
        temperatures = {element.v["temperature"] for element in self.supplies}
        self.uniform = not self.local and len(temperatures) == 1 and not any(e.heats for e in notable)

    def supplied(self, element: Element, pressure: float) -> State:
        """The fluid that a source gives. Where a tank boils, what stands or flows back is as its own."""
        follows = self.common.boils and (element is self.first or not self.supplies[element].fluid)
        if follows and self.first.x and (content := self.first.content()):
            return content
        temperature, pressure = element.v["temperature"], max(pressure, _LEAST_PRESSURE)
        try:
            if self.local:
                return state_at(self.fluid, pressure, temperature)
            return saturated_state(self.fluid, temperature, self.margin)
        except LreguiError as error:
            raise element.fault(error.text) from None


class MadeFilling(Filling):
    """The gas of a burner. Each station keeps the fluid that last reached it."""

    local, uniform, margin, velocity = True, False, 0.0, _HOT_VELOCITY

    def __init__(self, circuit: Circuit, makers: list[Element]) -> None:
        self.circuit, self.first, self.supplies = circuit, makers[0], {}
        self.common, self.outlet = Supply(None, None), makers[0].at[makers[0].makes]
        others = [e for e in circuit.elements if isinstance(e, Space) or ((s := e.supply()) and s.fluid)]
        if others := makers[1:] + others:
            text = Text(
                "its gas cannot be mixed with another, or kept in a vessel: {names}. Separate the lines; "
                "a starting gas goes to its own port.",
                names=names(others),
            )
            raise self.first.fault(text)

    @property
    def fluid(self) -> Substance:  # type: ignore[override]
        return self.outlet.fluid

    def supplied(self, element: Element, pressure: float) -> State:
        try:
            return self.fluid.from_enthalpy(
                max(pressure, _LEAST_PRESSURE), self.outlet.state.h, self.outlet.state
            )
        except LreguiError as error:
            raise self.first.fault(error.text) from None


def _filling(circuit: Circuit, project: Project) -> Filling:
    makers = [e for e in circuit.elements if e.makes and e.at.get(e.makes) in circuit.stations]
    return MadeFilling(circuit, makers) if makers else Filling(circuit, project)


class Transport:
    def __init__(self, system: System, project: Project) -> None:
        self.system = system
        self.fillings = [_filling(circuit, project) for circuit in system.circuits]
        self.local = any(filling.local for filling in self.fillings)
        self.uniform = all(filling.uniform for filling in self.fillings)

    @cached_property
    def filling_at(self) -> dict[Station, Filling]:
        return {station: filling for filling in self.fillings for station in filling.circuit.stations}

    def fill(self) -> None:
        """Start every station at its source's state and the highest pressure that anything holds."""
        held = [element.given.get("pressure") for element in self.system.elements if element.reservoir]
        guess = max(filter(None, held), default=1e6)
        for filling in sorted(self.fillings, key=lambda filling: isinstance(filling, MadeFilling)):
            if isinstance(filling, MadeFilling):
                filling.outlet.pressure = guess
                fluid, state = filling.first.product(first=True)
            else:
                fluid = filling.fluid
                state = filling.supplied(filling.first, filling.first.given.get("pressure") or guess)
            for station in filling.circuit.stations:
                station.fluid, station.state, station.pressure = fluid, state, guess

    def recommended_velocity(self, station: Station) -> float:
        filling = self.filling_at[station]
        source = next((end for end in (station.a, station.b) if end in filling.supplies), None)
        return float(source.v["velocity"]) if source else filling.velocity

    def plan(self, dust: float = 0.0) -> list[Passing]:
        """The work of ``carry``, in flow order. A flow within ``dust`` counts as none."""
        plan = []
        for element in () if self.uniform else self.system.order:
            feeds, outs, idle = [], [], []
            for station in element.stations:
                if (filling := self.filling_at.get(station)) is None:
                    continue
                inflow = station.flow if station.b is element else -station.flow
                if inflow > dust:
                    feeds.append(station)
                elif filling.uniform:
                    continue
                elif inflow < -dust:
                    outs.append(station)
                elif element is (station.b if _holds(station.b) and not _holds(station.a) else station.a):
                    idle.append(station)
            if outs or idle:
                local = bool(outs) and self.filling_at[outs[0]].local
                plan.append(Passing(element, feeds, outs, idle, local))
        return plan

    def carry(self, plan: list[Passing] | None = None) -> float:
        """Carry the states along the flow at the present pressures. Returns the largest relative change."""
        if self.uniform:
            return 0.0
        stations, change = self.system.stations, 0.0
        before = [station.state for station in stations]
        self.pass_on(plan or self.plan())
        for station, old in zip(stations, before, strict=True):
            if (state := station.state) is not old:
                change = max(change, abs(state.rho / old.rho - 1), abs(state.T / old.T - 1))
        return change

    def pass_on(self, plan: Iterable[Passing]) -> None:
        try:
            for passing in plan:
                element, feed = passing.element, passing.feed
                if feed is not None and (p := (station := passing.outs[0]).pressure) >= _LEAST_PRESSURE:
                    station.fluid, entering, last = feed.fluid, feed.state, station.state
                    if not passing.throttled or station.z != feed.z or entering.p == p:
                        station.state = element.leaving(entering, station, True)
                    elif last.p != p or last.h != entering.h:
                        station.state = feed.fluid.equilibrium(p, entering.h, last)
                elif (content := element.content()) is not None:
                    for station in passing.sets:
                        station.state = content
                else:
                    self._pass(element, passing.feeds, passing.outs, passing.idle)
        except LreguiError as error:
            raise (error if error.elements else element.fault(error.text)) from None

    def _pass(self, element: Element, feeds: list[Station], outs: list[Station], idle: list[Station]) -> None:
        for station in idle:
            filling = self.filling_at[station]
            if isinstance(filling, MadeFilling):
                self._make(filling, element, station)
            elif not filling.local and len(element.links) == 1 and not element.heats:
                station.state = element.links[0].a.state
            else:
                source = element if element in filling.supplies else filling.first
                station.state = filling.supplied(source, station.pressure)
        for station in outs:
            station.state = self._leaving(element, feeds, station)

    @staticmethod
    def _make(filling: MadeFilling, element: Element, station: Station) -> State:
        """Hot gas that no flow brings there: that of its burner."""
        if station is filling.outlet and element is filling.first:
            station.fluid, station.state = element.product()
        else:
            station.fluid, station.state = filling.fluid, filling.supplied(element, station.pressure)
        return station.state

    def unsettled(self) -> CalculationError:
        sources = [element for element in self.system.elements if element.reservoir]
        text = Text(
            "The fluid's properties in the line of {names} do not settle: it may be near boiling or its "
            "critical point, or be heated in a closed ring. Raise the pressure, or set the liquid "
            "properties to constant.",
            names=names(sources),
        )
        return CalculationError(text, [element.id for element in sources])

    def _leaving(self, element: Element, feeds: list[Station], station: Station) -> State:
        filling = self.filling_at[station]
        plain = not (element.heats or filling.local or element.reservoir)
        if plain and len(feeds) == 1 and not (element.hub or feeds[0].state.k):
            station.fluid = feeds[0].fluid
            return feeds[0].state
        if isinstance(filling, MadeFilling) and (element.reservoir or not feeds):
            return self._make(filling, element, station)
        if feeds and not element.reservoir:
            station.fluid = feeds[0].fluid
        elif not feeds or (element.reservoir and not isinstance(element, Space)):
            if element.links and not filling.local:  # A pipe with waves, which may empty at both ends.
                return station.state
            return filling.supplied(
                element if element in filling.supplies else filling.first, station.pressure
            )
        entering = feeds[0].state
        if len(feeds) > 1 or element.hub:
            streams = [(abs(other.flow), other.state) for other in feeds]
            if not element.reservoir and element.draw() < 0:
                streams.append((-element.draw(), filling.supplied(filling.first, station.pressure)))
            entering = _mixed(streams)
        solved, station.pressure = station.pressure, max(station.pressure, _LEAST_PRESSURE)
        try:
            if filling.local or entering.k:
                if entering is not feeds[0].state:  # A mean of states is no state of the fluid.
                    entering = station.fluid.equilibrium(station.pressure, entering.h, station.state)
                return element.leaving(entering, station, True)
            state = filling.fluid.as_constant(element.leaving(entering, station, False))
            self.local |= bool(state.k)  # A coolant that has become a gas follows the pressure from here on.
            return state
        finally:
            station.pressure = solved


def _holds(element: Element | None) -> bool:
    return element is not None and element.reservoir and (bool(element.x) or element.hub)


def _mixed(feeds: list[tuple[float, State]]) -> State:
    """The mass-weighted mean; with local properties only its enthalpy counts."""
    first = feeds[0][1]
    if all(state is first for _flow, state in feeds):
        return first
    whole = sum(flow for flow, _state in feeds)
    return State(*(sum(flow * state[i] for flow, state in feeds) / whole for i in range(len(first))))
