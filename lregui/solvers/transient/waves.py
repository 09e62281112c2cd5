"""Which pipes carry waves, and all of those as one party to a step."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from operator import attrgetter
from typing import Any, cast

from lregui import units
from lregui.elements import Element
from lregui.elements.contract.stream import Station
from lregui.errors import CalculationError
from lregui.i18n import Text
from lregui.model.network import System
from lregui.solvers.core.equations import Equations
from lregui.solvers.transient.gas_waves import GasColumn, divide
from lregui.solvers.transient.liquid_waves import LiquidWaves

MOST_STEPS = 5_000_000
_STEPS = 1000
"""A front is resolved to at least this share of the run."""
_MOST_TRANSITS = 4000
"""On auto, a pipe carries waves if they cross it no more often than this during the run."""
_TRANSIT = attrgetter("transit")
_BOILING = 0.98
"""Nor if its liquid starts with a vapour pressure above this share of its pressure."""


def choose_waves(
    pipes: Sequence[Element], settings: Mapping[str, Any], calm: Collection[Element]
) -> dict[Element, float]:
    """The pipes that carry waves, each with the time that a wave takes along it.

    Those that are ``calm`` carry them only if they are asked to.
    """
    transits, end = {}, settings["end_time"]
    for pipe in pipes:
        wanted, link = pipe.given["waves"], pipe.links[0]
        if (
            wanted == "off"
            or pipe.links[0].a.fluid.made
            or not pipe.length()
            or (not wanted and (pipe in calm or _boils(pipe)))
        ):
            continue
        try:
            transit = pipe.length() / cast(Any, pipe).wave_speed(link.up.state)
        except CalculationError as error:
            if wanted or pipe.length() / 1000 * _MOST_TRANSITS >= end:
                raise pipe.fault(error.text) from None
            continue
        if wanted and 2 * end / transit > MOST_STEPS:
            text = Text(
                "a wave crosses it in {transit}, too short a time for so long a run. "
                "Shorten the run, or leave its waves out.",
                transit=units.Measure(transit, units.TIME),
            )
            raise pipe.fault(text)
        if wanted or transit * _MOST_TRANSITS >= end:
            transits[pipe] = transit
    return transits


def _boils(pipe: Element) -> bool:
    """Or is a liquid's line that has turned to gas; neither has one speed of sound."""
    link = pipe.links[0]
    if link.a.fluid.is_gas:
        return False
    return (
        any(s.state.x or s.state.k for s in pipe.stations) or link.up.state.ps > _BOILING * link.up.pressure
    )


def _wave_step(transits: Sequence[float], settings: Mapping[str, Any]) -> float:
    """Ten reaches in the shortest pipe, where that costs little, and never fewer than two."""
    end, shortest = settings["end_time"], min(transits)
    step = settings["time_step"] or min(end / _STEPS, max(shortest / 10, end / (2 * _STEPS)))
    return float(min(step, shortest / 2))


class Waves:
    """It puts its own elements into the system in the place of the pipes of gas."""

    def __init__(
        self, transits: Mapping[Element, float], system: System, settings: Mapping[str, Any]
    ) -> None:
        self.transits = transits
        liquid = {pipe: time for pipe, time in transits.items() if not pipe.links[0].a.fluid.is_gas}
        self.liquid = LiquidWaves(liquid, _wave_step(list(liquid.values()), settings)) if liquid else None
        self.columns: list[GasColumn] = []
        self.parts: list[Element] = []
        self.within: dict[Station, Station] = {}
        """For each end of a pipe of gas, the station at the nearest column."""
        for pipe, transit in transits.items():
            if pipe not in liquid:
                columns, parts = divide(pipe, system, _wave_step([transit], settings))
                self.columns += columns
                self.parts += parts
                first, last = parts[0].links[0], parts[-1].links[0]
                self.within.update({first.a: first.b, last.b: last.a})
        self.step = _wave_step([*transits.values(), *(column.transit for column in self.columns)], settings)
        """The longest step that resolves a front."""

    def set_time(self, time: float) -> None:
        if self.liquid:
            self.liquid.now = time
        for column in self.columns:
            column.now = time

    def limit(self, step: float, stores: bool) -> float:
        """The next step, which is at most the one offered."""
        for column in self.columns:
            step = column.limit(step)
        return self.liquid.limit(step, stores) if self.liquid else step

    def overreach(self, step: float) -> float:
        """How many times a wave crosses the shortest column within a step."""
        return step / min(map(_TRANSIT, self.columns))

    def fits(self, equations: Equations) -> bool:
        """Whether the step that has been solved was short enough. Columns need the unknowns loaded."""
        fits = not self.liquid or self.liquid.fits(*equations.line_ends())
        for column in self.columns:
            fits &= column.fits()
        return fits

    def advance(self, equations: Equations) -> None:
        if self.liquid:
            self.liquid.advance(*equations.line_ends())
        for column in self.columns:
            column.advance()
