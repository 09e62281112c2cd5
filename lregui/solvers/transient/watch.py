"""What a run has to say. Each thing is said once, with the time at which it first happened."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from lregui import units as u
from lregui.elements import Element, Output
from lregui.elements.contract.checking import checked_report
from lregui.elements.contract.displays import Chart
from lregui.elements.contract.messages import LEVELS, NOTE, WARNING, Message
from lregui.elements.contract.stream import Station
from lregui.errors import LreguiError
from lregui.i18n import Text
from lregui.model.network import names
from lregui.model.simulation import Figure
from lregui.physics.fittings import area
from lregui.physics.friction_arrays import Array
from lregui.solvers.review import stand_in_note
from lregui.solvers.transient.channels import Channels
from lregui.solvers.transient.hammer import Hammer
from lregui.solvers.transient.model import Model
from lregui.solvers.unread import tell_unread_in_time
from lregui.units import Measure

_INERTIA = 0.05
"""Leaving out a liquid's inertia is said once it would take this share of the pressure."""
_TRICKLE = 0.05
"""Below this share of its greatest flow, a law that is out of its range changes nothing of note."""
_DEAD = 1e-5
"""Below this share of its typical size, a flow that runs backward is only the noise of a shut line."""


def timed(time: float, text: Text | str) -> Text:
    return Text("At {time}: {text}", time=Measure(time, u.TIME), text=text)


class Watch:
    def __init__(self, model: Model, channels: Channels, looks: int) -> None:
        """It asks the elements for their reports so many times in the run."""
        self.model, self.channels, self._looks = model, channels, looks
        self._said: dict[object, Message] = {}
        fillings = model.equations.transport.fillings
        self._liquids = [each.circuit for each in fillings if not (each.fluid.is_gas or each.common.boils)]
        waves = model.waves
        self._wavy = set(waves.transits) if waves else set()
        self._extremes: dict[Station, Array] = {}
        self.envelopes: list[Chart] = []
        self._thorough = -1.0
        self._supplies = {e: e.status for e in model.elements if e.supply() is not None}
        self._run_out: dict[Element, float] = {}
        """When a supply ran out. The model cuts its flow at once, which shows neither inertia nor boiling."""
        self._ranges: list[tuple[Element, float, Text, str, float]] = []
        self._peaks: dict[Element, float] = {}
        self.figures: list[Figure] = []

    def say(
        self, element: Element, time: float | None, text: Text, level: str = WARNING, code: str = ""
    ) -> None:
        key = _key(element, text)
        if key not in self._said:
            named = Text("{name}: {text}", name=element.label, text=text)
            self._said[key] = Message(
                level, named if time is None else timed(time, named), (element.id,), code
            )

    def look(self, last: bool = False) -> None:
        """At the moment at which the model stands."""
        model = self.model
        for supply, status in self._supplies.items():
            if supply.status != status:
                self._supplies[supply] = supply.status
                self._run_out.setdefault(supply, model.time)
        if last or self._thorough < 0 or model.time >= self._thorough + model.clock.end / self._looks:
            self._thorough = model.time
            self._ask_elements()

    def look_back(self, raw: Array) -> None:
        """At the moments since it last did."""
        time, at = raw[0], self.channels.at
        for station, probes in at.items():
            p = probes["p"](raw)
            start, least, most = self._extremes.get(station, (p[0],) * 3)
            self._extremes[station] = np.array((start, min(least, p.min()), max(most, p.max())))
        for circuit in list(self._liquids):
            # Beside a cavity the liquid stands at vapour pressure, give or take a velocity head.
            wavy = self._wavy.intersection(circuit.elements)
            key, share = ("total", 0.5) if wavy else ("solved", 0.999)
            ends = [self._run_out.get(e, np.inf) for e in circuit.elements if e in self._supplies]
            fed = time < max(ends, default=np.inf)
            lows = [
                (fed & (at[s][key](raw) < at[s]["ps"](raw) * share), s)
                for s in circuit.stations
                if not (s.state.k or s.a in wavy or s.b in wavy)
            ]
            if found := [(int(low.argmax()), station) for low, station in lows if low.any()]:
                i, station = min(found, key=lambda pair: pair[0])
                self._boils(_blamed(station), time[i], at[station]["ps"](raw)[i])
        for pipe in self.model.lumped if len(time) > 1 else ():
            if not (link := pipe.links[0]).a.fluid.is_gas:
                impulse = np.abs(np.diff(at[link.b]["flow"](raw))) * pipe.length()
                spans = np.maximum(
                    np.diff(time), 0.0 if self.model.clock.scheduled else self.model.clock.end / 1e3
                )
                bearable = _INERTIA * spans * np.maximum(at[link.a]["p"](raw)[1:], 1e5)
                for moment in self._run_out.values():
                    impulse[np.abs(time[1:] - moment) < self.model.clock.end / 1e3] = 0.0
                if (fast := impulse > bearable * pipe.count() * area(pipe.v["diameter"])).any():
                    text = Text(
                        "its flow changes so fast that the liquid's inertia matters, which is left out with "
                        "its waves. Set its pressure waves to “carried”."
                    )
                    self.say(pipe, time[1:][fast.argmax()], text)

    def _boils(self, element: Element, time: float, vapour: float) -> None:
        """Only the first place in a line is named, for nothing after it is real."""
        for circuit in [each for each in self._liquids if element in each.elements][:1]:
            self._liquids.remove(circuit)
            text = Text(
                "the pressure has fallen to vapour pressure, {vapour}. Cavities are followed only in pipes "
                "with waves; here the flow goes on as a liquid's, so what follows is not to be trusted.",
                vapour=Measure(float(vapour), u.PRESSURE),
            )
            self.say(element, time, text, code="cavitation")

    def _ask_elements(self) -> None:
        """What their steady reports say of this moment. Of the notes, only choking is news in a run."""
        model = self.model
        equations = model.equations
        solved, flows = equations.x, equations.flows
        equations.x = solved.copy()
        equations.x[flows] *= np.abs(solved[flows]) > _DEAD * equations.scale[flows]
        equations.load()
        for element in model.system.elements:
            if element not in self._wavy and (element.links or element.reservoir or element.linked):
                with suppress(LreguiError, ArithmeticError, ValueError):
                    checked_report(element)
            found, element.messages = element.messages, []
            for message in found:
                said = message.text.args.get("text") if isinstance(message.text, Text) else None
                if message.code == "strength" and element.carries_waves:
                    continue  # The peak of the run will tell.
                if isinstance(said, Text) and (message.level != NOTE or message.code):
                    level = NOTE if message.code == "choked" else message.level
                    if message.code == "range" and element.links:
                        self._ranges.append((element, model.time, said, level, abs(element.links[0].flow)))
                    else:
                        self.say(element, model.time, said, level, message.code)
            if element.links:
                self._peaks[element] = max(self._peaks.get(element, 0.0), abs(element.links[0].flow))
        equations.x = solved
        equations.load()

    def conclude(self, time: Array, series: Mapping[str, Array]) -> None:
        for element, moment, text, level, flow in self._ranges:
            if flow >= _TRICKLE * self._peaks[element]:
                self.say(element, moment, text, level, "range")
        for element in self.model.elements if len(time) else ():
            element.conclude(_Record(self, element, time, series))
        if len(time):
            tell_unread_in_time(self.model.network, self.model.elements, series)
            hammer = Hammer(self.model, self._extremes, self.say)
            self.figures += hammer.figures
            self.envelopes = hammer.envelopes()

    def messages(self, ending: list[Message]) -> list[Message]:
        """Errors, then warnings, then notes."""
        model = self.model
        # A vessel tells of its own gas, which the review of the start has done too.
        said = {_inner(message) for message in self._said.values() if message.code == "range"}
        first = [m for m in model.network.messages if m.code != "range" or _inner(m) not in said]
        found = [*ending, *self._said.values(), *first]
        if model.still:
            text = Text(
                "Nothing in this project changes in time. Give a valve a schedule or a closing time, or a "
                "tank a volume, or add a bottle."
            )
            found.append(Message(NOTE, text))
        elif lumped := [pipe for pipe in model.lumped if pipe.given["waves"] is None and pipe.length()]:
            text = Text(
                "Taken as plain losses, without waves, being too short for so long a run or holding a "
                "liquid that is about to boil: {names}.",
                names=names(lumped),
            )
            found += [Message(NOTE, text, tuple(pipe.id for pipe in lumped))] * model.clock.scheduled
        found += stand_in_note(model.network)
        return sorted(found, key=lambda message: LEVELS.index(message.level))


class _Record:
    def __init__(self, watch: Watch, element: Element, time: Array, series: Mapping[str, Array]) -> None:
        self._watch, self._element, self.time, self._series = watch, element, time, series

    def __getitem__(self, name: str) -> Any:
        return self._series[f"{self._element.id}.{name}"]

    def figure(self, output: Output, value: float) -> None:
        self._watch.figures.append(Figure(self._element.id, output, float(value)))

    def say(self, sample: int | None, text: Text, level: str = WARNING, code: str = "") -> None:
        self._watch.say(
            self._element, None if sample is None else float(self.time[sample]), text, level, code
        )


def _key(element: Element, text: Text) -> tuple[str, ...]:
    """What a message is about, its numbers apart."""
    words = (str(value) for value in text.args.values() if not isinstance(value, Measure | float | Text))
    inner = (part for value in text.args.values() if isinstance(value, Text) for part in _key(element, value))
    return (element.id, text.template, *words, *inner)


def _inner(message: Message) -> str:
    """Its wording, without the time and the element's name before it."""
    text: Any = message.text
    while isinstance(text, Text) and isinstance(text.args.get("text"), Text):
        text = text.args["text"]
    return text.template if isinstance(text, Text) else str(text)


def _blamed(station: Station) -> Element:
    """The pipe beside a station, if there is one."""
    return station.b if station.b is not None and station.b.carries_waves else station.a
