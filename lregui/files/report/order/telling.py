"""The calculation of a whole schematic as one list of items, a chapter for each fluid.

For the course engine this is the manual's procedure: properties, bores, suction line, injectors,
discharge line, tee, pump. It comes from the schematic alone.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby, islice, takewhile

from lregui import units as u
from lregui.elements import Element
from lregui.elements.contract.base import THROTTLE, Floor, SameStatic
from lregui.elements.contract.params import SIZE
from lregui.elements.contract.stream import Link, Station
from lregui.files.chapters import Heading
from lregui.files.report.order import bernoulli, conditions, laws, route, sizes
from lregui.files.report.order.items import Entry, Item, Properties, Title, in_order, told_by
from lregui.files.report.order.route import Circuit, Move, Zone
from lregui.files.report.order.sizes import mark, span
from lregui.files.report.order.stretches import chained, is_plain, stretches
from lregui.i18n import N_, Text
from lregui.model.explaining import law_steps, motion_steps, property_steps, rehearsal, same
from lregui.model.results import Result
from lregui.model.worked import lowered
from lregui.physics import hydraulics as h
from lregui.physics import pump
from lregui.working.formula import Step, recording

MOST_WORKED = 60
"""Elements whose calculation is written out."""
MOST_CIRCUITS = 8
_ASIDES = ("Δh_s", "μF_Σ", "NPSH", "Q")


class Telling:
    def __init__(self, result: Result, names: Mapping[str, str], brief: bool = False) -> None:
        """``brief`` leaves out the results that the course does not ask for."""
        self.result, self.names, self.brief = result, names, brief
        self.sizing = result.project.steady_mode == SIZE
        self.gravity: float = result.project.settings["acceleration"]
        self.in_words = sizes.has_numbered_sections(result.project)
        self.worked: set[Element] = set()
        self.cut = False
        """Whether elements were left out for lack of room."""
        self._items: list[Item] = []
        self._last: list[Item] = []
        self._heaters: set[Element] = set()
        self._late_bores: dict[Element, list[Item]] = {}
        self._lone: dict[Station, Zone] = {}
        """The zones of one section, each of which is told with the element that first needs it."""
        circuits = route.circuits(result)
        self._thrust()
        for circuit in circuits[:MOST_CIRCUITS]:
            self._circuit(circuit)
        self._ends()
        self.cut |= len(circuits) > MOST_CIRCUITS
        self.items = _without_a_bare_chapter(in_order(self._items, self.given()))

    def given(self) -> Iterator[tuple[u.Quantity, float]]:
        """The numbers that are inputs."""
        yield u.ACCELERATION, self.gravity
        for element in self.result.network.in_flow_order():
            yield from ((u.LENGTH, station.z) for station in element.stations)
            for name, value in element.given.items():
                if isinstance(value, int | float):
                    yield getattr(element.param[name], "quantity", u.NUMBER), value

    def _say(self, *items: Item) -> None:
        self._items += items

    def _has_room(self, element: Element) -> bool:
        self.cut |= element not in self.worked and len(self.worked) >= MOST_WORKED
        return element in self.worked or not self.cut

    def _thrust(self) -> None:
        """An engine that is sized for its thrust begins at the chamber, for every flow follows from that."""
        elements = self.result.network.in_flow_order() if self.sizing else []
        chambers = [e for e in elements if e.given.get("thrust") and e.out.get("total_flow")]
        if chambers:
            self._say(Title(Text("The chamber and its flows")))
        for chamber in chambers[:MOST_CIRCUITS]:
            ratio = chamber.given.get("mixture_ratio") or 0.0
            self._say(
                Entry(Step(N_("The gas is calculated for the given pressure and propellants.")), chamber)
            )
            own = [item for item in self._law(chamber, []) if isinstance(item, Entry)]
            symbols = [entry.step.var.symbol if entry.step.var else "" for entry in own]
            # What the turbine's exhaust adds is known only after the turbine.
            cut = symbols.index("P_eng") if "P_eng" in symbols else len(own)
            self._say(
                *(e for e, symbol in zip(own[:cut], symbols, strict=False) if not (ratio and symbol == "K_m"))
            )
            self._last += own[cut:]
            for share in (laws.fuel_share, laws.ox_share) if ratio else ():
                self._say(
                    Entry(laws.step_of(share, chamber.out["total_flow"], ratio or 0.0), chamber, kept=True)
                )

    def _circuit(self, circuit: Circuit) -> None:
        first = circuit.stations[0]
        told = (value for item in self._items for value in told_by(item))
        derived = [value for var, value in told if var.symbol in ("ṁ_fuel", "ṁ_ox")]
        self._say(Title(_chapter_title(circuit, self.result)))
        stage = list(islice(sizes.flows(circuit, self.names, derived), sizes.MOST_LISTED))
        count = len(stage)
        for element, items in islice(sizes.bores(circuit, self.names, self.gravity), sizes.MOST_LISTED):
            if element:
                self._late_bores.setdefault(element, []).extend(items)
            else:
                stage += items
        properties = Properties(first, property_steps(first))
        if len(stage) > 1:
            title = Text("Flows and bores") if len(stage) > count else Text("Flows")
            self._say(Heading(Text("Properties of the fluid")), properties, Heading(title), *stage)
        else:
            self._say(Heading(Text("Properties of the fluid, and its flow")), *stage, properties)
        members = set(circuit.stations)
        ends = [e for e in circuit.elements if _belongs(e, members)]
        self._own([e for e in ends if e.makes])
        crossed = {move.link for zone in circuit.zones for move in zone.moves}
        for zone in circuit.zones:
            self._zone(zone, circuit)
        for element in circuit.elements:
            left = [link for link in element.links if link not in crossed and link.a.solved]
            if (left or element.suction) and self._has_room(element):
                self._between_zones(element, left)
        self._own(ends)

    def _zone(self, zone: Zone, circuit: Circuit) -> None:
        moves = [move for move in zone.moves if move.link]
        parts = [list(part) for _key, part in groupby(chained(moves), key=lambda pair: pair[0])]
        if not parts:
            self._lone |= dict.fromkeys(zone.stations, zone)
            return
        for i, part in enumerate(parts):
            moves = [move for _key, move in part]
            if not self._has_room(moves[0].element):
                return
            self._say(Heading(self._part_title(moves, circuit)))
            if not i:
                self._start(zone)
            for stretch in stretches(moves):
                if all(self._has_room(move.element) for move in stretch):
                    self._cross(stretch)
        if not self.cut:
            self._check(zone)

    def _part_title(self, moves: list[Move], circuit: Circuit) -> Text | str:
        if not is_plain(moves[0].element):
            return self.names[moves[0].element.id]
        stations, elements = [moves[0].start, *(move.end for move in moves)], [move.element for move in moves]
        if moves[0].link and moves[0].start is moves[0].link.down:
            stations, elements = stations[::-1], elements[::-1]
        ends = stations[0].beyond(elements[0]), stations[-1].beyond(elements[-1])
        return self._line_title(stations, circuit, *ends)

    def _line_title(
        self, stations: list[Station], circuit: Circuit, first: Element | None, last: Element | None
    ) -> Text:
        if mark(stations[0]) and mark(stations[-1]):
            ends = span(stations)
        else:
            ends = " – ".join(self.names[element.id] for element in (first, last) if element)
        pumps = [e for e in circuit.elements if e.suction]
        if last is not None and last.suction:
            return Text("Suction line ({ends})", ends=ends)
        if first in circuit.elements and any(
            circuit.elements.index(p) <= circuit.elements.index(first) for p in pumps
        ):
            return Text("Discharge line ({ends})", ends=ends)
        return Text("Line ({ends})", ends=ends)

    def _start(self, zone: Zone) -> None:
        station = zone.start
        if zone.cause is None:
            value = conditions.pressure_at(station, station.pressure, False)
            place = sizes.where([station], station.a, self.names)
            self._say(
                Text(
                    "The joint solution gives the total pressure {where}: {value}.", where=place, value=value
                )
            )
            return self._section(station)
        element, condition = zone.cause
        if isinstance(condition, SameStatic):
            static, pressure = True, station.static().p
            other = condition.first if station is condition.second else condition.second
            self._section(other, True)
        else:
            static, pressure = condition.static, condition.pressure
        value = conditions.pressure_at(station, pressure, static)
        self._say(*conditions.setting(element, condition, value, self.names[element.id]))
        if static and not station.jet:
            with recording() as steps:
                station.total_for(pressure)
            self._at_section(station, self._velocity(station) + steps)

    def _check(self, zone: Zone) -> None:
        """The demands that did not set the pressure."""
        for element, floor in zone.conditions:
            if not isinstance(floor, Floor) or (element, floor) == zone.cause:
                continue
            self._say(*conditions.demand(element))
            self._section(floor.station, floor.static)
            self._say(conditions.verdict(element, floor, self.names[element.id]))

    def _velocity(self, station: Station) -> list[Step]:
        steps = [] if station.state.k else motion_steps(station, self.gravity)
        return [step for step in steps if step.formula and step.var == h.W]

    def _at_section(self, station: Station, steps: list[Step]) -> None:
        name = mark(station)
        symbols = {symbol: f"{symbol}_{name}" for symbol in ("p", "p*", "W") if name}
        for step in steps:
            if name and step.var and step.var.symbol in symbols:
                place = Text("in section {name}", name=name)
                step = replace(step, title=Text("{what} {where}", what=_text(step.title), where=place))
            self._say(Entry(step, None, symbols))

    def _section(self, station: Station, wanted: bool = False) -> None:
        """The velocity and the static pressure in a named section."""
        if (wanted or (station.name and station.index >= 0)) and (station.area or station.jet):
            steps, after = motion_steps(station, self.gravity), station.b
            if station.state.k and station.name and not station.jet:
                self._say(Entry(Step(Text("State of the gas in section {name}", name=station.name))))
            if after and not station.d and not station.jet and (share := after.given.get("area_ratio")):
                tubes = laws.step_of(
                    laws.tube_area, after.v.get("count", 1), after.v.get("diameter") or 0.0, share
                )
                steps[:0] = [tubes] if same(tubes.value or 0.0, station.area) else []
            self._at_section(station, [step for step in steps if step.formula is not h.total_head])

    def _heated(self, station: Station) -> None:
        """The properties behind a heater, where they are first needed."""
        for _step in range(MOST_WORKED):
            element = station.a if station.flow >= 0 else station.b
            if element is None or len(element.links) != 1 or element in self._heaters:
                return
            if element.heats and not element.links[0].up.state.k:
                self._heaters.add(element)
                steps = [s for s in law_steps(element) if s.formula and s.var and "T" in s.var.symbol]
                symbols = self._symbols(element)
                self._say(*(Entry(step, None, symbols) for step in steps))
                return self._say(Properties(None, property_steps(station)[bool(steps) : 3]))
            station = element.links[0].up

    def _symbols(self, element: Element) -> dict[str, str]:
        link = element.links[0] if len(element.links) == 1 else None
        return bernoulli.symbols_of(link.up, link.down, self.in_words) if link else {}

    def _law(self, element: Element, losses: list[float], decided: bool = False) -> list[Item]:
        """An element's own steps, in its sections' names. Those that give ``losses`` are always shown."""
        if element in self.worked:
            return []
        self.worked.add(element)
        with rehearsal(element) as steps:
            for name, decision in list(element.decisions.items()):
                if decided and name not in element.bores.values() and not element.reservoir:
                    decision()
        steps += [s for s in law_steps(element) if not (self.brief and s.var and _is_aside(s))]
        steps = [
            s for s in steps if not (s.var and s.var.symbol == "M" and s.formula)
        ]  # Tabled with the losses.
        if len(element.links) > 1:  # A tee's coefficients do not depend on it.
            steps = [s for s in steps if s.var != h.RE or any(s.value in other.inputs for other in steps)]
        elif element.links and bernoulli.given_ratio(element.links[0]):
            steps = [s for s in steps if not (s.var and s.var.symbol == "π_T")]
        symbols = self._symbols(element)
        entries = [Entry(step, element, symbols) for step in steps]
        for entry in entries if element.suction else ():
            entry.kept = entry.step.formula in (pump.head, pump.head_compressed, pump.power)
        for loss, link in zip(losses, element.links, strict=False):
            found = [e for e in entries if _is_loss(e.step, abs(loss), link.up.pressure) and not e.kept]
            for entry in found[-1:]:
                entry.kept = True
                if len(element.links) > 1 and "–" in (marks := span([link.up, link.down])):
                    place = Text("along {name}", name=marks)
                    entry.step = replace(
                        entry.step, title=Text("{what} {where}", what=_text(entry.step.title), where=place)
                    )
        return laws.with_approximations(entries, element)

    def _cross(self, moves: list[Move]) -> None:
        """The losses of a stretch, then Bernoulli's equation for its two ends."""
        links = [move.link for move in moves if move.link]
        upstream, far = moves[0].start is links[0].down, moves[-1].end
        links = links[::-1] if upstream else links
        up, down, element = links[0].up, links[-1].down, links[0].element
        losses = [link.loss() for link in links]
        own: list[Item] = []
        for link in links:
            if late := self._late_bores.pop(link.element, None):
                whole = max(link.element.stations, key=lambda s: abs(s.flow))
                self._at_section(whole, self._velocity(whole))
                self._say(*late)
            if self.sizing and link.element.freedom(link) == THROTTLE:
                text = N_("There is no excess pressure to take up, so it is fully open.")
                own.append(Entry(Step(text), link.element))
            if not link.element.suction:
                sized = not (is_plain(link.element) or link.down.jet)
                own += self._law(link.element, [each.loss() for each in link.element.links], decided=sized)
        given = any(isinstance(x, float) and same(x, losses[0]) and x for x in element.given.values())
        ending = bernoulli.far_pressure(links, losses, upstream, self.names, self.in_words)
        # The drop is known, and the properties depend on the pressure that it gives.
        first = len(links) == 1 and ((given and down.jet) or bernoulli.given_ratio(links[0]))
        self._say(*ending if first else ())
        self._heated(up)
        self._say(*own, *([] if first else ending))
        for station in (far, down) if down.jet else (far,):
            self._section(station)

    def _between_zones(self, element: Element, links: list[Link]) -> None:
        """A pump or a throttle, or what closes a loop: the pressures at both ends are known."""
        self._say(Heading(self.names[element.id]))
        for station in element.stations:
            if (zone := self._lone.get(station)) and zone.start in self._lone:
                del self._lone[zone.start]
                self._start(zone)
                self._check(zone)
        self._say(*self._late_bores.pop(element, ()))
        self._say(*(bernoulli.loss_between(link, self.in_words) for link in links if not element.suction))
        self._heated(element.links[0].up)
        own = self._law(element, [link.loss() for link in element.links], decided=True)
        if "set_pressure" in element.param and not any(isinstance(x, Entry) and x.kept for x in own):
            self._say(
                Text("It throttles to hold its outlet pressure. The loss below is that when fully open.")
            )
        self._say(*own)
        for link in links:
            if link.down.jet:
                self._section(link.down)

    def _own_steps(self, element: Element) -> list[Item]:
        """What an element without a way through it works out for itself, as a tank does its volume."""
        idle = len(element.stations) == 1 and not element.stations[0].flow and element.supply() is None
        if element.links or idle or not self._has_room(element):
            return []
        return self._law(element, []) if any(s.formula for s in law_steps(element)) else []

    def _own(self, elements: list[Element]) -> None:
        for element in elements:
            self._say(Heading(self.names[element.id]), *self._own_steps(element))

    def _ends(self) -> None:
        """The chambers, whose results follow from all their lines."""
        rest = {e: items for e in self.result.network.in_flow_order() if (items := self._own_steps(e))}
        burning = any(element.kind == "chamber" for element in rest)
        self._say(Title(Text("The chamber") if burning else Text("Other elements")))
        self._say(*(item for own in rest.values() for item in own))
        self._say(Heading(Text("Thrust of the whole engine")), *self._last)


def _without_a_bare_chapter(items: list[Item]) -> list[Item]:
    """A last chapter that is empty, or has only mixture ratios, becomes a part of the one before."""
    start = max(i for i, item in enumerate(items) if isinstance(item, Title))
    own = list(takewhile(lambda item: not isinstance(item, Heading), items[start + 1 :]))
    if any(value.var.symbol != "K_m" for item in own for value in told_by(item)):
        return items
    return [*items[:start], *[Heading(Text("Mixture ratio"))] * bool(own), *items[start + 1 :]]


def _chapter_title(circuit: Circuit, result: Result) -> Text | str:
    inside, fluid = {element.id for element in circuit.elements}, circuit.stations[0].fluid
    starts = {e.id for e in circuit.elements if e.supply() is not None}
    lines = [x.title for x in result.lines if x.name and x.start in starts and x.end in inside]
    if route.pressurises(circuit):
        return Text("Pressurisation line ({fluid})", fluid=lowered(str(fluid.title)))
    if len(lines) == 1:
        return lines[0]
    return Text("Hot-gas path") if fluid.made else Text("Line: {fluid}", fluid=lowered(str(fluid.title)))


def _belongs(element: Element, members: set[Station]) -> bool:
    """Whether an end is told with this fluid: it supplies it, or it is no chamber and meets no other."""
    supplies = any(s in members and s.inflow(element) < 0 for s in element.stations)
    return supplies or (element.kind != "chamber" and members.issuperset(element.stations))


def _text(title: Text | str) -> Text:
    return Text(title) if isinstance(title, str) else title


def _is_aside(step: Step) -> bool:
    return step.formula is pump.constant_density_error or (
        step.var is not None and step.var.symbol in _ASIDES
    )


def _is_loss(step: Step, loss: float, pressure: float) -> bool:
    drop = step.var is not None and step.var.quantity is u.PRESSURE_DROP
    return drop and same(abs(step.value or 0.0), loss, 1e-8 * pressure)
