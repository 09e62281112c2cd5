"""What is recorded of a run, and under which names.

Each moment is noted as a raw row: the unknowns, the stations' states and the elements' readings. The channels
are made from many such rows at once.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from lregui import units as u
from lregui.elements import Element, Output
from lregui.elements.contract.space import Space
from lregui.elements.contract.stream import Station
from lregui.i18n import N_
from lregui.model.settings import SETTINGS
from lregui.physics.fittings import area
from lregui.physics.friction_arrays import Array
from lregui.solvers.core.equations import DUST
from lregui.solvers.transient.model import Model

Moment = tuple[Array, list[float]]
"""The unknowns; then the time and the rest of a raw row."""
Probe = Callable[[Array], Array]
"""A channel's values, from raw rows turned into columns."""

_MOST_MAIN = 4
"""Quantities among the main channels; each may have one curve more than this."""
_OUTPUTS = {
    output.name: output
    for output in (
        Output("p", N_("Pressure"), u.PRESSURE),
        Output("T", N_("Temperature"), u.TEMPERATURE),
        Output("flow", N_("Mass flow"), u.MASS_FLOW),
        Output("w", N_("Velocity"), u.VELOCITY),
        Output("p_in", N_("Pressure at the inlet"), u.PRESSURE),
        Output("p_out", N_("Pressure at the outlet"), u.PRESSURE),
        Output("T_out", N_("Outlet temperature"), u.TEMPERATURE),
        Output("w_in", N_("Velocity at the inlet"), u.VELOCITY),
        Output("w_out", N_("Velocity at the outlet"), u.VELOCITY),
        Output("flow_in", N_("Mass flow at the inlet"), u.MASS_FLOW),
    )
}


class Channels:
    def __init__(self, model: Model) -> None:
        self.model, self.places = model, model.equations.places
        self.probes: list[Probe] = [_column(0)]
        self._columns: dict[Probe, int] = {}
        self.column: dict[str, int] = {}
        self.outputs: dict[str, Output] = {}
        self._lesser: set[str] = set()
        """Main channels that give way when there are too many."""
        filling_at = model.equations.transport.filling_at
        varying = (_holder(station) for station in model.system.stations if not filling_at[station].uniform)
        self._varying = {place: i for i, place in enumerate(dict.fromkeys(varying))}
        self._readers = [(e, list(e.readings())) for e in model.system.elements if e.series and e.readings()]
        self._tracks = [track for tracks in model.clock.tracks.values() for track in tracks]
        self._first_state = 1 + model.equations.size
        first = self._first_state + 3 * len(self._varying)
        extras = [*((e, name) for e, names in self._readers for name in names), *self._tracks]
        self._extra = {key: _column(first + i) for i, key in enumerate(extras)}
        held = [s.pressure for e in model.system.elements if e.reservoir for s in e.stations]
        held += [value for track in self._tracks if track.name == "pressure" for value in track.values]
        self._least_held = 0.999 * min(held)
        self.at = {station: self._station(station) for station in model.system.stations}
        for end, inner in model.waves.within.items() if model.waves else ():
            if _holder(end) is end:
                self.at[end]["T"] = _resting(self.at[end], self.at[inner])
        for element in model.elements:
            if model.network.elements[element.id] is element:
                self._element(element)
        for track in model.clock.tracks[None]:
            self._scheduled("settings", SETTINGS[track.name], track, True)
        drawn = [station for station in self.at if station.index >= 0]
        fields = ("p", "T", "flow", "w")
        self.connections = {
            s.index: {field: self._place(self.at[s][field]) for field in fields} for s in drawn
        }
        for station in drawn:
            for field in fields if station.name else ():
                self._add(station.name, field, self.at[station][field])
        self._choose_main()

    def note(self) -> Moment:
        row = [self.model.time]
        for place in self._varying:
            state = place.state
            row += (state.T, state.rho, state.ps)
        for element, _names in self._readers:
            row += element.readings().values()
        for track in self._tracks:
            row.append(track.value)
        return self.model.equations.x, row

    def columns(self, moments: list[Moment]) -> Array:
        """Raw rows as the probes read them, without the rounding that a shut valve leaves in its flow."""
        unknowns, rows = zip(*moments, strict=True)
        x, rest = np.array(unknowns).T, np.fromiter(chain.from_iterable(rows), float).reshape(len(rows), -1).T
        raw = np.concatenate((rest[:1], x, rest[1:]))
        solved = raw[1 : self._first_state]
        solved *= np.abs(solved) > 100 * DUST * self.model.equations.scale[:, None]
        return raw

    def _choose_main(self) -> None:
        """Few enough to read at a glance: of like elements in a row, such as four bottles, only the first."""
        kinds = {e.id: (e.kind, e.given) for e in self.model.network.elements.values()}
        chosen: dict[u.Quantity, list[tuple[Any, str]]] = {}
        wanted = [name for name, output in self.outputs.items() if output.headline]
        wanted = wanted or [name for name in self.outputs if name.endswith(".flow")]
        main, first = set(), {element.id: element.foremost for element in self.model.elements}
        for name in sorted(
            wanted, key=lambda name: (-first.get(name.rpartition(".")[0], 0), name in self._lesser)
        ):
            owner, _dot, key = name.rpartition(".")
            quantity, likeness = self.outputs[name].quantity, (kinds.get(owner), key)
            if quantity in chosen or len(chosen) < _MOST_MAIN:
                group = chosen.setdefault(quantity, [])
                if len(group) <= _MOST_MAIN and likeness not in group:
                    group.append(likeness)
                    main.add(name)
        self.outputs = {name: replace(output, headline=name in main) for name, output in self.outputs.items()}

    def _place(self, probe: Probe) -> int:
        if probe not in self._columns:
            self._columns[probe] = len(self.probes)
            self.probes.append(probe)
        return self._columns[probe]

    def _add(
        self, owner: str, key: str | Output, probe: Probe, main: bool = False, shown: bool = False
    ) -> None:
        output = replace(_OUTPUTS[key], headline=main, on_schematic=shown) if isinstance(key, str) else key
        name = f"{owner}.{output.name}"
        if name not in self.column:
            self.column[name], self.outputs[name] = self._place(probe), output

    def _scheduled(self, owner: str, param: Any, track: Any, main: bool) -> None:
        shown = owner != "settings" and param.name != "pressure"
        output = Output(param.name, param.label, param.quantity, on_schematic=shown, headline=main)
        self._add(owner, output, self._extra[track])

    def _station(self, station: Station) -> dict[str, Probe]:
        """Pressures are static in a liquid. In a gas they are those of stagnation, as are temperatures."""
        state, bore = station.state, station.area
        if (place := _holder(station)) in self._varying:
            first = self._first_state + 3 * self._varying[place]
            temperature, rho, vapour = (_column(first + i) for i in range(3))
        else:
            temperature, rho, vapour = (_constant(value) for value in (state.T, state.rho, state.ps))
        i, sign = self.places.flow[station]
        total, flow = _column(1 + self.places.pressure[station]), _scaled(_column(1 + i), sign)

        def static(raw: Array) -> Array:
            return total(raw) - (flow(raw) / bore) ** 2 / (2 * rho(raw))

        solved = static if bore and not state.k else total
        # A liquid boils before it is pulled apart. Flow mode may already have found it below vapour pressure.
        least = max(min(state.ps, self._least_held, station.static().p), 0.0)
        return {
            "p": solved if state.k else lambda raw: np.maximum(solved(raw), least),
            "solved": solved,
            "total": total,
            "T": temperature,
            "flow": flow,
            "w": _gas_velocity(flow, total, rho, bore, state.k)
            if state.k and bore
            else _velocity(flow, rho, bore),
            "rho": rho,
            "ps": vapour,
        }

    def _element(self, element: Element) -> None:
        id = element.id
        for reader, names in self._readers:
            if reader is element or reader in element.inner.values():
                declared = {output.name: output for output in reader.series}
                for name in names:
                    self._add(id, declared[name], self._extra[reader, name])
                    if isinstance(reader, Space) and not reader.resized(1.0):
                        self._lesser.add(f"{id}.{name}")
                if reader is not element and "level" in self.outputs.get(f"{id}.level", _OUTPUTS["p"]).name:
                    self.outputs[f"{id}.level"] = replace(self.outputs[f"{id}.level"], headline=False)
        own = [s for s in element.stations or element.at.values() if s in self.at]
        if len(element.links) == 1:
            self._inline(element)
        elif own:
            self._add(id, "p", self.at[own[0]]["p"], shown=element.reservoir)
            if element.reservoir and element.stations:
                into = -1.0 if element.hub else 1.0
                flows = [_scaled(self.at[s]["flow"], into if s.b is element else -into) for s in own]
                self._add(id, "flow", lambda raw: np.sum([flow(raw) for flow in flows], axis=0))
        for track in self.model.clock.tracks[element]:
            self._scheduled(id, element.param[track.name], track, False)

    def _inline(self, element: Element) -> None:
        id, link = element.id, element.links[0]
        a, b, gas = self.at[link.a], self.at[link.b], link.a.fluid.is_gas
        waves = self.model.waves is not None and element in self.model.waves.transits
        entering, leaving = _scaled(a["flow"], link.sign_a), _scaled(b["flow"], link.sign_b)
        regulator = "set_pressure" in element.param or ("out" in element.inner and bool(element.x))
        self._add(id, "flow", leaving, shown=not element.needs_bore)
        self._add(id, "p_in", a["p"], element.suction)
        self._add(id, "p_out", b["p"], waves or regulator, regulator)
        if gas and waves:
            self._lesser.add(f"{id}.p_out")
        if gas:
            self._add(id, "T_out", b["T"] if _holder(link.b) is not link.b or waves else _left(a, b, leaving))
        if element.carries_waves:
            bore = element.count() * area(element.v["diameter"])
            self._add(id, "flow_in", entering)
            self._add(id, "w_in", _velocity(entering, a["rho"], bore), waves and not gas)
            self._add(id, "w_out", _velocity(leaving, b["rho"], bore), waves and not gas)


def _holder(station: Station) -> Station | Space:
    """A station at a volume of gas shows the state of that volume."""
    spaces = (end for end in (station.b, station.a) if isinstance(end, Space) and end.hub and end.x)
    return next(spaces, station)


def _left(a: dict[str, Probe], b: dict[str, Probe], flow: Probe) -> Probe:
    """The temperature behind an element, which keeps the gas from before it once the pressures have met."""

    def temperature(raw: Array) -> Array:
        resting = np.abs(b["p"](raw) / a["p"](raw) - 1) < np.where(flow(raw) <= 0, 1e-4, 1e-6)
        return np.where(resting, a["T"](raw), b["T"](raw))

    return temperature


def _resting(end: dict[str, Probe], inner: dict[str, Probe]) -> Probe:
    """While nothing flows through the end of a pipe, the gas there is the pipe's own."""
    flow, passing, held = end["flow"], end["T"], inner["T"]
    return lambda raw: np.where(flow(raw) == 0, held(raw), passing(raw))


def _column(i: int) -> Probe:
    return lambda raw: raw[i]  # type: ignore[no-any-return]


def _constant(value: float) -> Probe:
    return lambda raw: np.full(raw.shape[1], value)


def _scaled(probe: Probe, sign: float) -> Probe:
    return probe if sign > 0 else lambda raw: -probe(raw)


def _gas_velocity(flow: Probe, total: Probe, rho: Probe, bore: float, k: float) -> Probe:
    """As in flow mode: the moving gas is lighter than at rest, and no faster than sound in the bore."""
    reduced = np.linspace(0, 1, 101)
    lighter = (1 - (k - 1) / (k + 1) * reduced**2) ** (1 / (k - 1))

    def velocity(raw: Array) -> Array:
        dense = flow(raw) / (rho(raw) * bore)
        sonic = np.sqrt(2 * k / (k + 1) * np.maximum(total(raw), 1e-9) / rho(raw))
        return np.clip(dense / np.interp(np.abs(dense) / sonic, reduced * lighter, lighter), -sonic, sonic)

    return velocity


def _velocity(flow: Probe, rho: Probe, bore: float) -> Probe:
    return (lambda raw: flow(raw) / (rho(raw) * bore)) if bore else _constant(0.0)
