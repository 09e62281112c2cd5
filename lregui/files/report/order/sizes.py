"""The first stages for one fluid: its properties, the flows and the bores."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from lregui.elements import Element
from lregui.elements.contract.stream import Station
from lregui.files.report.order.items import Entry, Item, Value
from lregui.files.report.order.laws import summed
from lregui.files.report.order.route import Circuit
from lregui.i18n import N_, Text
from lregui.model.explaining import TAKEN, motion_steps, rehearsal, same, values_in
from lregui.model.project import Project
from lregui.physics import hydraulics as h
from lregui.working.formula import Step, Var, recording

MOST_LISTED = 30
"""Flows or bores of one fluid that are worked."""
_SHORT = re.compile(r"[^\W_]{1,4}")


def mark(station: Station) -> str:
    """A section's name, if it has one that can stand as a subscript."""
    return station.name if station.index >= 0 and _SHORT.fullmatch(station.name) else ""


def has_numbered_sections(project: Project) -> bool:
    """Whether a section's name could be taken for the index of an inlet or an outlet."""
    return any(name in project.sections for name in "12")


def at(var: Var, subscript: str) -> Var:
    return var._replace(symbol=f"{var.symbol.partition('_')[0]}_{subscript}") if subscript else var


def span(stations: Sequence[Station]) -> str:
    """As “б–в”: the first and the last named section among these."""
    marks = list(filter(None, map(mark, stations)))
    return "–".join(dict.fromkeys(marks[:1] + marks[-1:]))


def where(stations: Sequence[Station], element: Element, names: Mapping[str, str]) -> Text:
    if not (marks := span(stations)):
        return Text("at “{name}”", name=names[element.id])
    return Text("along {name}", name=marks) if "–" in marks else Text("in section {name}", name=marks)


def _run(start: Station) -> list[Station]:
    """The stations that carry the same stream."""
    run = [start]
    seen = set(run)
    for station in run:
        for element in filter(None, (station.a, station.b)):
            if len(element.stations) == 2 and not element.reservoir and not element.draw():
                run += [other for other in element.stations if other not in seen]
                seen.update(element.stations)
    return run


def flows(circuit: Circuit, names: Mapping[str, str], derived: Sequence[float] = ()) -> Iterator[Item]:
    """The flows that are given or ``derived`` already, then those that continuity leaves."""
    members, known = set(circuit.stations), set[Station]()

    def stated(template: str, station: Station, element: Element) -> Text:
        run = _run(station)
        known.update(run)
        station = next((s for s in circuit.stations if s in run and mark(s)), station)
        value = Value(at(h.FLOW, mark(station)), abs(station.flow))
        return Text(template, where=where([station], element, names), value=value)

    for element in circuit.elements:
        with rehearsal(element):
            given = [station for station, _flow in element.given_flows()]
        for station in given:
            if station in members and station not in known:
                known.update(_run(station))
                value = Value(at(h.FLOW, mark(station)), abs(station.flow))
                text = Text("The flow at “{name}” is given: {value}.", name=names[element.id], value=value)
                yield from [text] * bool(station.flow)
    for station in circuit.stations:
        if station not in known and any(same(abs(station.flow), flow) for flow in derived):
            yield stated(N_("The flow {where} was found above: {value}."), station, station.b or station.a)
    nodes = [e for e in circuit.elements if not e.reservoir and (len(e.stations) > 2 or e.draw())]
    # A consumer's flow is stated before a supply's, which is then a sum.
    ends = [e for e in circuit.elements if e.reservoir or e in nodes]
    ends.sort(key=lambda e: (not e.reservoir, sum(s.inflow(e) for s in e.stations if s in members) < 0))
    unknown = ((s, e) for e in ends for s in e.stations if s in members and s not in known and s.flow)
    while True:
        if node := next((e for e in nodes if sum(s not in known for s in e.stations) == 1), None):
            (station,) = (s for s in node.stations if s not in known)
            sign = 1 if station.inflow(node) <= 0 else -1
            terms = [sign * s.inflow(node) for s in node.stations if s is not station] + [-sign * node.draw()]
            terms = sorted(filter(None, terms), reverse=True)
            known.update(_run(station))
            if len(terms) > 1:
                title = Text(
                    "By continuity, the flow {where} is", where=where([station], _far(station, node), names)
                )
                yield Entry(summed(title, at(h.FLOW, mark(station)), terms), kept=True)
        elif found := next(unknown, None):
            yield stated(N_("The joint solution gives the flow {where}: {value}."), found[0], _far(*found))
        else:
            return


def _far(station: Station, element: Element) -> Element:
    return station.beyond(element) or element


def bores(
    circuit: Circuit, names: Mapping[str, str], gravity: float
) -> Iterator[tuple[Element | None, list[Item]]]:
    """Each bore that was chosen for a velocity, and the real velocity in it.

    A branch's bore depends on the velocity before it, so it comes with the element at which it is worked.
    """
    told: list[tuple[float, float]] = []
    for element in circuit.elements:
        for name in dict.fromkeys(element.bores.values()):
            if name not in element.decisions:
                continue
            with rehearsal(element) as steps:
                element.decisions[name]()
            own = max(
                (element.at[p] for p in element.bores if element.bores[p] == name), key=lambda s: abs(s.flow)
            )
            d, flow = element.v[name], abs(own.flow)
            if not any(step.formula for step in steps) or (d, flow) in told or own not in circuit.stations:
                continue
            told.append((d, flow))
            alike = [s for s in circuit.stations if s.d == d and same(abs(s.flow), flow)]
            marks, place = span(alike), where(alike, element, names)
            symbols = {symbol: f"{symbol}_{marks}" for symbol in ("d", "W", "Re") if marks}
            made: list[Item] = []
            later = any(var == h.FLOW and not same(x, flow) for s in steps for var, x in values_in(s))
            if len(told) == 1 and own.state.k and element.settings["burn_time"] and later:
                made.append(Text("The bores are chosen for the state of the gas at the end of the burn."))
            start = len(made)
            for step in steps:
                if step.formula and len(made) == start:
                    title = Text("{what} {where}", what=Text("Bore"), where=place)
                    made.append(Entry(replace(step, title=title), kept=True))
                else:
                    made.append(Entry(step, None, symbols, kept=step.title == TAKEN))
            inside = next((s for s in alike if s.area and not s.state.k and not s.jet), None)
            if inside and element.count() == 1:
                made += [
                    Entry(step, None, symbols) for step in _velocity(inside, gravity, len(element.links) == 1)
                ]
            yield element if len(element.links) > 1 and name != element.bores["in"] else None, made


def _velocity(station: Station, gravity: float, reynolds: bool) -> list[Step]:
    steps = [step for step in motion_steps(station, gravity) if step.formula is h.velocity]
    with recording() as more:
        for step in steps if reynolds else ():
            h.reynolds(station.state.rho, step.value or 0.0, station.d or 0.0, station.state.mu)
    return [replace(step, title=Text("Velocity in the bore taken")) for step in steps] + more
