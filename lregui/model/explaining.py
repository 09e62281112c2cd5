"""The worked calculation of an element or a section: its own code run again while recording."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager

from lregui import units as u
from lregui.elements import Element
from lregui.elements.contract.stream import Link, Station
from lregui.i18n import N_, Text
from lregui.model.network import place
from lregui.model.sections import section_at
from lregui.physics import hydraulics as h
from lregui.physics.fittings import area
from lregui.physics.sources import equation
from lregui.working import mathtree
from lregui.working.formula import Formula, Step, Var, record, recording, say
from lregui.working.ranges import checking

APPROXIMATION = "Approximation {count}"
"""The words that open one round of successive approximations."""
TAKEN = N_("We take")
_GIVEN = N_("given")
_SOLVED = N_("from the solution")
_T, _T_TOTAL = Var("T", u.TEMPERATURE), Var("T*", u.TEMPERATURE, N_("Total temperature"))

loss_left = Formula(
    N_("Loss of total pressure between the solved pressures"),
    h.DP,
    "p1 - p2 + rho * g * (z1 - z2)",
    equation("2.1"),
    p1=h.P_IN,
    p2=h.P_OUT,
    rho=h.RHO,
    g=h.G,
    z1=h.Z_IN,
    z2=h.Z_OUT,
)
before_jet = Formula(
    h.P_IN.meaning,
    h.P_IN,
    "p + dp + rho * g * (z2 - z1)",
    equation("4.8"),
    p=Var("p_2", u.PRESSURE, N_("Static pressure at the outlet")),
    dp=Var("Δp", u.PRESSURE_DROP, N_("Pressure drop")),
    rho=h.RHO,
    g=h.G,
    z1=h.Z_IN,
    z2=h.Z_OUT,
)
mean_density = Formula(
    N_("Mean density"),
    h.RHO,
    "(a + b) / 2",
    a=Var("ρ_1", u.DENSITY, N_("Density at the inlet")),
    b=Var("ρ_2", u.DENSITY, N_("Density at the outlet")),
)
_velocity = Formula(
    N_("Velocity"), h.W, "m / (rho * F)", m=h.FLOW, rho=h.RHO, F=Var("F", u.AREA, N_("Flow area"))
)
_height_head = Formula(N_("Height head"), Var("H_z", u.HEAD), "g * z", g=h.G, z=h.Z)
_pressure_head = Formula(N_("Static head"), Var("H_p", u.HEAD), "p / rho", p=h.P, rho=h.RHO)
_velocity_head = Formula(N_("Velocity head"), Var("H_W", u.HEAD), "W**2 / 2", W=h.W)


def is_approximation(step: Step) -> bool:
    return isinstance(step.title, Text) and step.title.template == APPROXIMATION


def values_in(step: Step) -> Iterator[tuple[Var, float]]:
    """The variables that go into a step, with their values."""
    if step.formula:
        yield from zip(step.formula.variables.values(), step.inputs, strict=True)
    elif step.curve:
        yield step.curve.x, step.inputs[0]


def shown_values(step: Step, whole: bool = False) -> list[tuple[Var, float]]:
    """The variables that are left in a step once it is simplified."""
    if not step.formula:
        return list(values_in(step))
    left = mathtree.names_in(mathtree.simplified(step, whole))
    return [pair for name, pair in zip(step.formula.variables, values_in(step), strict=True) if name in left]


def same(a: float, b: float, noise: float = 0.0) -> bool:
    """Equal within what the solvers leave unsettled."""
    return math.isclose(a, b, rel_tol=1e-6, abs_tol=noise)


@contextmanager
def rehearsal(element: Element) -> Iterator[list[Step]]:
    """Record an element's code, and then put back whatever that changed in it."""
    kept = element.messages, element.out, element.v, element.stand_ins
    element.messages, element.stand_ins = [], frozenset()
    element.out, element.v = dict(element.out), dict(element.v)
    try:
        with recording() as steps:
            yield steps
    finally:
        element.messages, element.out, element.v, element.stand_ins = kept
    # An element's code also uses Bernoulli's equation backward, to find its loss. It is shown apart.
    steps[:] = _without_repeats([_as_taken(step) for step in steps if step.formula is not h.pressure_before])


def _as_taken(step: Step) -> Step:
    """A rounding is a decision, not a sum."""
    return Step(TAKEN, step.var, step.value) if step.formula is h.rounded_bore else step


def law_steps(element: Element) -> list[Step]:
    """How its results follow from the solved state."""
    with rehearsal(element) as steps:
        _report(element)
    return steps


def _report(element: Element) -> None:
    if element.stations:
        element.report()
    element.summarise()


def element_steps(element: Element) -> list[Step]:
    with checking(every=True) as used, rehearsal(element) as steps:
        if element.supply() is not None and element.stations:
            _properties(element.stations[0])
        # Two bores share one symbol, so each gets a heading.
        several = len(element.decisions.keys() & set(element.bores.values())) > 1
        for name, decision in list(element.decisions.items()):
            if several and name in element.param:
                say(element.param[name].label)
            decision()
        if several and element.links:
            say(N_("Losses"))
        _report(element)
    for link in () if element.suction else element.links:
        steps += _bernoulli(link, steps)
    shown = {limits for step in steps for limits in step.ranges}
    verdicts = [Step(limits.verdict(value)) for limits, value in used.items() if limits not in shown]
    return steps + _other_outputs(element, steps) + verdicts


def _without_repeats(steps: list[Step]) -> list[Step]:
    kept: list[Step] = []
    seen: set[object] = set()
    for step in steps:
        key = step.var and step.var.symbol, step.value
        if step.var is None:
            seen.clear()
        restated = kept and kept[-1].var == step.var and not step.inputs and not step.origin
        if (key, step.formula, step.inputs) in seen or (restated and key in seen):
            continue
        seen.update((key, (key, step.formula, step.inputs)))
        kept.append(step)
    return kept


def _bernoulli(link: Link, before: list[Step]) -> list[Step]:
    """The inlet's pressure from the loss or, where no law gave that loss, the loss from the pressures."""
    up, down, element = link.up, link.down, link.element
    loss, noise = link.loss(), 1e-8 * up.pressure
    shown = [
        value
        for step in before
        for var, value in ((step.var, step.value), *values_in(step))
        if var and value is not None and var.quantity is u.PRESSURE_DROP and same(value, loss, noise)
    ]
    ended = any(s.formula and s.var == h.P_IN and same(s.value or 0.0, up.pressure) for s in before)
    if shown and ended and up.z == down.z and len(element.links) == 1:
        return []
    with recording() as steps:
        if len(element.links) > 1:
            say(Text("From {start} to {end}", start=place(up), end=place(down)))
        rho = (up.state.rho + down.state.rho) / 2
        if not same(rho, up.state.rho):
            mean_density(up.state.rho, down.state.rho)
        if shown:
            law, loss = before_jet if down.jet else h.pressure_before, min(shown, key=lambda x: abs(x - loss))
            law(down.pressure, loss, rho, element.gravity, up.z, down.z)
        else:
            loss_left(up.pressure, down.pressure, rho, element.gravity, up.z, down.z)
    return steps


def _other_outputs(element: Element, steps: list[Step]) -> list[Step]:
    """The results that no step has shown: what was given, what the solver found, and verdicts."""
    known = [pair for step in steps for pair in ((step.var, step.value), *shown_values(step))]
    added: list[Step] = []
    for name, output in element.output.items():
        value = element.out.get(name, element.v.get(name))
        if isinstance(value, str):
            word = Text(output.options.get(value, value)) if output.options else value
            added.append(Step(Text("{what}: {verdict}.", what=Text(output.label), verdict=word)))
        elif isinstance(value, int | float) and not any(
            var and x is not None and alike(var.quantity, output.quantity) and same(abs(x), abs(value), noise)
            for var, x in known
            for noise in [1.0 if output.quantity is u.PRESSURE_DROP else 0.0]
        ):
            how = _GIVEN if element.given.get(name) == value else _SOLVED
            title = Text("{what} ({how})", what=Text(output.label), how=Text(how))
            title = Text(output.label) if output.quantity is u.COUNT else title
            added.append(Step(title, Var(_SYMBOLS.get(output.quantity, ""), output.quantity), value))
    return sorted(added, key=lambda step: step.var is None)


_SYMBOLS = {u.MASS_FLOW: "ṁ", u.PRESSURE: "p", u.BORE: "d", u.POWER: "N", u.VELOCITY: "W"}


def alike(a: u.Quantity, b: u.Quantity) -> bool:
    """Whether two quantities are measured in one unit."""
    return a.si_unit() == b.si_unit()


def _properties(station: Station) -> None:
    state, source = station.state, station.fluid.source
    if state.k:
        record(_T_TOTAL.meaning, _T_TOTAL, state.T)
        record(N_("Density at rest"), Var("ρ*", u.DENSITY), state.rho, source)
    else:
        record(N_("Temperature"), _T, state.T)
        record(N_("Density"), h.RHO, state.rho, source)
    record(N_("Viscosity"), h.MU, state.mu, source)
    if state.k:
        record(N_("Isentropic exponent k"), Var("k"), state.k, source)
    else:
        above = (station.fluid.critical_temperature or math.inf) < state.T
        title = N_("Critical pressure, in place of the vapour pressure") if above else N_("Vapour pressure")
        record(title, Var("p_s", u.PRESSURE), state.ps, source)


def property_steps(station: Station) -> list[Step]:
    with recording() as steps:
        _properties(station)
    return steps


def motion_steps(station: Station, gravity: float) -> list[Step]:
    """Velocity, static pressure and head at a station, from its total pressure."""
    with recording(False):
        section = section_at(station, gravity)
    flow, state = abs(station.flow), station.state
    with recording() as steps:
        if station.jet:
            record(N_("Jet velocity"), h.W, station.jet)
            h.total_pressure(section.p, section.rho, section.w)
        elif not station.area:
            record(N_("Velocity, taken as zero"), h.W, 0.0)
        elif not state.k and station.d and same(station.area, area(station.d)):
            h.velocity(flow, state.rho, station.d)
        elif not state.k:
            _velocity(flow, state.rho, station.area)
        section_at(station, gravity)
        if state.k and station.area and not station.jet:
            record(N_("Static temperature, on the isentrope of the gas"), _T, section.T, station.fluid.source)
        elif station.area and not station.jet and section.T != state.T:
            record(N_("Boiling temperature at the static pressure"), _T, section.T, station.fluid.source)
            record(N_("Density of the moving mixture"), h.RHO, section.rho)
            record(N_("Velocity"), h.W, section.w)
    return steps


def station_steps(station: Station, gravity: float) -> list[Step]:
    steps = property_steps(station) + motion_steps(station, gravity)
    section = section_at(station, gravity)
    with recording() as parts:
        _height_head(gravity, section.z)
        _pressure_head(section.p, section.rho)
        _velocity_head(section.w)
    return steps + parts
