"""The flows that continuity leaves open and that elements tie together, as a mixture ratio does."""

from __future__ import annotations

from lregui import units
from lregui.elements import Element
from lregui.elements.contract.sizing import FlowTie
from lregui.elements.contract.stream import Station
from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.model.network import System, names
from lregui.units import Measure

_NONE = 1e-9
_AGREEMENT = 1e-4
"""A ratio and flows that were typed to agree do so this closely."""


class _Flows:
    """Every solution so far: ``values``, plus any mix of the ways in ``free``."""

    def __init__(self, stations: list[Station]) -> None:
        self.values = dict.fromkeys(stations, 0.0)
        self.free = [{station: 1.0} for station in stations]

    def impose(self, tie: FlowTie, forward: bool = False) -> float | None:
        """None if it narrows the solutions; else by how much they all miss it.

        With ``forward`` it is met only as far as it can be without turning a flow round.
        """
        values, row, miss = self.values, dict[Station, float](), tie.total
        for element, station, factor in tie.terms:
            factor = factor if station.b is element else -factor
            miss -= factor * values.get(station, station.flow)
            if station in values:
                row[station] = row.get(station, 0.0) + factor
        reach = [sum([row[s] * way[s] for s in row if s in way]) for way in self.free]
        most = max(reach, key=abs, default=0.0)
        if abs(most) <= _NONE * max(map(abs, row.values()), default=0.0):
            return miss
        i = reach.index(most)
        way = {station: share / most for station, share in self.free.pop(i).items()}
        del reach[i]
        for other, amount in (*zip(self.free, reach, strict=True), (values, -miss)):
            for station, share in way.items() if amount else ():
                other[station] = other.get(station, 0.0) - amount * share
        if forward and not self.free:
            start = {s: values[s] - tie.total * share for s, share in way.items()}
            turned = (s for s in way if start[s] * values[s] < 0 and abs(start[s]) > _NONE * abs(tie.total))
            if stops := [-start[s] / way[s] for s in turned if abs(way[s]) > _NONE]:
                values.update({s: start[s] + min(stops) * way[s] for s in way})
        return None


def meet_ties(system: System, ties: list[tuple[Element, FlowTie]], known: dict[Station, Element]) -> None:
    """Set the flows that follow, and add them to ``known``."""
    flows = _Flows([station for station in system.stations if station not in known])
    for element in system.elements:
        if not element.reservoir and any(station in flows.values for station in element.stations):
            flows.impose(FlowTie([(element, station, 1.0) for station in element.stations], element.draw()))
    for element, tie in sorted(ties, key=lambda pair: pair[1].spare):
        miss = flows.impose(tie, forward=tie.spare > 0)
        if tie.spare:
            element.leads_flow = miss is None
        elif miss is not None:
            sizes = (flows.values.get(s, s.flow) for _e, s, _f in tie.terms)
            if abs(miss) > _AGREEMENT * sum(map(abs, sizes)):
                raise _conflict(system, element, miss)
    dust = 1e-13 * max(map(abs, flows.values.values()), default=0.0)
    for station, flow in flows.values.items():
        if all(abs(way.get(station, 0.0)) <= _NONE for way in flows.free):
            station.flow = float(flow) if abs(flow) > dust else 0.0
            known[station] = ties[0][0]


def _conflict(system: System, element: Element, miss: float) -> CalculationError:
    others = [other for other in system.elements if other is not element and any(other.given_flows())]
    text = Text(
        "Too many flows are given: {name} sets them by its thrust or its mixture ratio, and so do {others}. "
        "They differ by {excess}. Set one of them to auto.",
        name=element.label,
        others=names(others or [other for other in system.elements if any(other.flow_ties())]),
        excess=Measure(abs(miss), units.MASS_FLOW),
    )
    return CalculationError(text, [each.id for each in (element, *others)])
