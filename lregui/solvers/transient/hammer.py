"""What a run found along its pipes: the envelope of the pressures, cavities, and the load on the walls."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from lregui import units as u
from lregui.elements import Element, Output
from lregui.elements.contract.displays import Axis, Chart, Series
from lregui.elements.contract.messages import NOTE, WARNING
from lregui.elements.contract.stream import Station
from lregui.i18n import N_, Text
from lregui.model.network import Circuit
from lregui.model.simulation import Figure
from lregui.physics.friction_arrays import Array
from lregui.physics.materials import MATERIALS
from lregui.physics.piping import tubes
from lregui.solvers.transient.model import Model
from lregui.units import Measure

Say = Callable[[Element, float | None, Text, str, str], None]

_HIGHEST = Output("highest_pressure", N_("Highest pressure"), u.PRESSURE)
_LOWEST = Output("lowest_pressure", N_("Lowest pressure"), u.PRESSURE)
_SPEED = Output("wave_speed", N_("Wave speed"), u.VELOCITY)
_CAVITY = Output("largest_cavity", N_("Largest vapour cavity"), u.VOLUME)
_MOST_CHARTS = 6
_SURGE = 0.1
"""A pipe's pressure has surged if it strayed by this share from all that the vessels of its line held."""
_LARGE = 0.1
"""Cavities at points stand for vapour that fills no more than this share of a pipe."""
_THIN, _SLOWER = 1 / 20, 0.95
"""A rigid wall matters if a steel one, this share of the bore thick, would slow the waves to that share."""


class Hammer:
    """``extremes`` gives the start, the least and the greatest of each station's static pressure."""

    def __init__(self, model: Model, extremes: Mapping[Station, Array], say: Say) -> None:
        self.model, self._extremes, self._say = model, extremes, say
        self._liquid = model.waves.liquid if model.waves else None
        self.figures: list[Figure] = []
        self._along: dict[Element, Array] = {}
        """The same three rows at each point of a pipe that carries waves of a liquid."""
        for i, pipe in enumerate(self._liquid.elements if self._liquid else ()):
            self._sum_up(i, pipe)
        for pipe in model.elements:
            if pipe.carries_waves:
                self._check_wall(pipe)

    def _sum_up(self, i: int, pipe: Element) -> None:
        assert self._liquid is not None
        liquid, reaches, link = self._liquid, self._liquid.reaches, pipe.links[0]
        own, first, last = reaches.pipe == i, self._extremes[link.a], self._extremes[link.b]
        start = np.linspace(first[0], last[0], own.sum())
        self._along[pipe] = rows = np.array((start, *(each[own] for each in reaches.extremes())))
        rows[:, 0], rows[:, -1] = first, last
        mass = max(reaches.largest[i], *liquid.largest[i :: len(liquid.elements)])
        volume, speed = mass / reaches.rho[i], reaches.reach[i] / reaches.beats[i]
        values = (_HIGHEST, rows[2].max()), (_LOWEST, rows[1].min()), (_SPEED, speed), (_CAVITY, volume)
        self.figures += [Figure(pipe.id, output, float(value)) for output, value in values]
        if (share := volume / (reaches.area[i] * pipe.length())) > 1e-7:
            self._tell_cavity(pipe, float(liquid.opened[i]), volume, share)
        if np.ptp(rows[1:], axis=0).max() > _SURGE * start.max() + self._swing(pipe):
            self._tell_assumptions(pipe, speed)

    def _swing(self, pipe: Element) -> float:
        """How far the pressures in the vessels of its line have moved."""
        circuit = next(each for each in self.model.system.circuits if pipe in each.elements)
        stations = [
            s for element in circuit.elements if element.reservoir and element.hub for s in element.stations
        ]
        return max((float(np.ptp(self._extremes[s])) for s in stations if s in circuit.stations), default=0.0)

    def _tell_cavity(self, pipe: Element, time: float, volume: float, share: float) -> None:
        text = Text(
            "the pressure falls to vapour pressure and the liquid's column parts, by up to {volume} of "
            "vapour. A collapse can strike harder than the first surge; the peaks after it are less certain.",
            volume=Measure(volume, u.VOLUME, 2),
        )
        self._say(pipe, time, text, WARNING, "cavitation")
        if share > _LARGE:
            text = Text(
                "vapour takes up {share} of its volume, and the model of cavities holds up to {most}. The "
                "pipe drains or boils, so what follows is rough.",
                share=Measure(share, u.FRACTION, 2),
                most=Measure(_LARGE, u.FRACTION),
            )
            self._say(pipe, None, text, WARNING, "range")

    def _tell_assumptions(self, pipe: Any, speed: float) -> None:
        station = pipe.links[0].up
        if not pipe.given["wave_speed"]:
            if station.fluid.sound_unchecked:
                text = Text(
                    "the surge goes as the wave speed, {speed}, and the speed of sound in {fluid} is not "
                    "checked against a measurement. Give the wave speed if you know it.",
                    speed=Measure(speed, u.VELOCITY, 3),
                    fluid=station.fluid.title,
                )
                self._say(pipe, None, text, NOTE, "assumption")
            steel = MATERIALS["stainless_steel"]
            stiffness = tubes.wall_stiffness(steel.modulus, _THIN, 1.0, steel.poisson)
            slower = tubes.wave_speed(speed, station.state.rho, stiffness) / speed
            if "wave_speed" in pipe.stand_ins:
                text = Text(
                    "the surge goes as the wave speed, {speed}, which is a guess for a typical hose. Give "
                    "the wave speed if you know it.",
                    speed=Measure(speed, u.VELOCITY, 3),
                )
                self._say(pipe, None, text, NOTE, "assumption")
            elif not pipe.wall() and slower < _SLOWER:
                text = Text(
                    "its wall is taken as rigid. A steel wall a twentieth of the bore thick would slow the "
                    "waves and lower a sudden surge by {share} %. Give its wall thickness or tube size.",
                    share=Measure(100 * (1 - slower), u.NUMBER, 2),
                )
                self._say(pipe, None, text, NOTE, "assumption")
        transit = pipe.length() / speed
        if pipe.given["unsteady_friction"] == "off" and self.model.time > 8 * transit:
            text = Text("its unsteady friction is left out, so surges die away more slowly than real ones.")
            self._say(pipe, None, text, NOTE, "assumption")

    def _check_wall(self, pipe: Any) -> None:
        ends = (self._extremes[station][2] for station in (pipe.links[0].a, pipe.links[0].b))
        pipe.messages = []
        pipe.check_wall(float(self._along[pipe][2].max() if pipe in self._along else max(ends)))
        for message in pipe.messages:
            self._say(pipe, None, message.text.args["text"], message.level, message.code)
        if "yield_margin" in pipe.out:
            self.figures += [
                Figure(pipe.id, pipe.output[n], pipe.out[n]) for n in ("hoop_stress", "yield_margin")
            ]

    def envelopes(self) -> list[Chart]:
        """A chart for each way through the lines of liquid that shows a pipe with waves anew."""
        charts, shown = list[Chart](), set[Element]()
        ways = [way for circuit in self.model.system.circuits for way in _ways(circuit, self._along)]
        for way in sorted(ways, key=lambda way: -max(self._top(element) for element, _a, _b in way)):
            if (pipes := {e for e, _a, _b in way if e in self._along}) - shown and len(charts) < _MOST_CHARTS:
                shown |= pipes
                charts.append(self._chart(way))
        return charts

    def _top(self, element: Element) -> float:
        return float(self._along[element][2].max()) if element in self._along else 0.0

    def _chart(self, way: list[tuple[Element, Station, Station]]) -> Chart:
        places, parts, vapour, stretches, distance = [], [], [], [], 0.0
        for element, a, b in way:
            rows = np.array((self._extremes[a], self._extremes[b])).T
            if element in self._along:
                rows = self._along[element][:, :: 1 if a is element.links[0].a else -1]
            places += np.linspace(distance, distance + element.length(), rows.shape[1]).tolist()
            parts.append(rows)
            vapour += [a.state.ps] * rows.shape[1]
            if element.length():
                stretches.append((distance, places[-1], element.label))
            distance = places[-1]
        start, lowest, highest = np.concatenate(parts, axis=1).tolist()
        series = [
            Series(Text("Highest"), places, highest),
            Series(Text("Lowest"), places, lowest),
            Series(Text("At the start"), places, start, "dashed"),
            Series(Text("Vapour pressure"), places, vapour, "dashed"),
        ]
        title = Text(
            "Pressure envelope: {first} → {last}",
            first=(way[0][1].beyond(way[0][0]) or way[0][0]).label,
            last=(way[-1][2].beyond(way[-1][0]) or way[-1][0]).label,
        )
        along, pressure = (
            Axis(Text("Length along the flow"), u.LENGTH),
            Axis(Text("Static pressure"), u.PRESSURE),
        )
        return Chart(title, along, pressure, series, stretches=stretches)


def _ways(
    circuit: Circuit, wavy: Mapping[Element, object]
) -> Iterator[list[tuple[Element, Station, Station]]]:
    """From where the circuit is fed to each of its ends: the elements passed, each with its two stations."""
    if not any(element in wavy for element in circuit.elements):
        return
    source = next(element for element in circuit.elements if element.reservoir)
    seen = {station for station in source.stations if station in circuit.stations}
    waiting: list[tuple[Element, Station, list[Any]]] = [
        (source, s, []) for s in source.stations if s in seen
    ]
    for before, station, way in waiting:
        element = station.beyond(before)
        passes = element is not None and (element.links or (element.hub and element is not source))
        onward = [s for s in element.stations if s not in seen] if element and passes else []
        if element and len(element.links) == 1 and not onward:  # It closes a ring.
            way = [*way, (element, station, next(s for s in element.stations if s is not station))]
        seen.update(onward)
        waiting += [(element, s, [*way, (element, station, s)]) for s in onward if element]
        if way and not onward:
            yield way
