"""What a chamber adds to its numbers: its plot, its warning when held, and the summary of a burn."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from lregui import units as u
from lregui.elements.contract.base import Output
from lregui.elements.contract.displays import Axis, Chart, Series
from lregui.elements.contract.messages import NOTE
from lregui.elements.contract.record import Record
from lregui.elements.engine.around import engine_of
from lregui.elements.engine.nozzle import ExhaustNozzle
from lregui.errors import LreguiError
from lregui.i18n import N_, Text
from lregui.physics.engine import chamber as law
from lregui.units import Measure

if TYPE_CHECKING:
    from lregui.elements.engine.chamber import Chamber

WOULD_NOT_HOLD = "held-chamber"
_OFF_DESIGN, _NOTABLE = 0.05, 0.01
_POINTS = 25
_LASTING = 0.2
"""A fault of a burn is told once it fills this share of the time for which anything flows."""
_FIGURES = (
    Output("peak_thrust", N_("Greatest thrust"), u.THRUST),
    Output("peak_pressure", N_("Greatest pressure"), u.PRESSURE),
    Output("propellant", N_("Propellant used"), u.MASS),
    Output("mean_impulse", N_("Mean specific impulse"), u.SPECIFIC_IMPULSE),
)


def off_design(chamber: Chamber, flow: float, design: float | None) -> Text | None:
    """For a held chamber. With no design flow known, only a want of any flow is sure to be off."""
    p = Measure(chamber.given["pressure"], u.PRESSURE)
    if flow <= 1e-9 * (design or 0.0):
        return Text(
            "nothing flows into it, yet it is held at {p}. A real chamber would not hold, but fall to the "
            "ambient pressure. Set the engine to “burning” in the settings.",
            p=p,
        )
    if not design or abs(flow / design - 1) <= _OFF_DESIGN:
        return None
    return Text(
        "it is held at {p}, but its flow, {flow}, is {share} % of the design flow. A real chamber would not "
        "hold: its pressure follows the flow. Set the engine to “burning” in the settings.",
        p=p,
        flow=Measure(flow, u.MASS_FLOW),
        share=Measure(100 * flow / design, u.NUMBER, 3),
    )


def near_design(flow: float, design: float | None) -> Text | None:
    """For a held chamber that is too near its design flow for a warning."""
    if not design or abs(flow / design - 1) <= _NOTABLE:
        return None
    return Text(
        "its pressure is held. In a real chamber it would follow the flow, which is {off} % off design.",
        off=Measure(100 * abs(flow / design - 1), u.NUMBER, 2),
    )


def tell_flashing(chamber: Chamber) -> None:
    """For a cold flow, whose liquids pass the throat as liquids."""
    for burner, station in chamber.feeds:
        vapour = station.state.x or (not station.state.k and station.state.ps > 1.05 * chamber.pressure)
        if vapour and station.inflow(burner) > 0:
            text = Text(
                "{fluid} boils in it, but passes its throat as a liquid. The real pressure would be higher.",
                fluid=station.fluid.title,
            )
            chamber.tell(text, code="flame")


def add_exhausts(chamber: Chamber) -> None:
    parts = engine_of(chamber)
    nozzles = [e for e in parts if isinstance(e, ExhaustNozzle) and e.solved and e.stations[0].fluid.made]
    if nozzles and sum(part.kind == chamber.kind for part in parts) == 1:
        out = chamber.out
        out["engine_thrust"] = law.engine_thrust(out["thrust"], sum(e.out["thrust"] for e in nozzles))
        if out["total_flow"] > 0:
            dumped = sum(nozzle.out["flow"] for nozzle in nozzles)
            out["engine_impulse"] = law.engine_impulse(out["engine_thrust"], out["total_flow"], dumped)


def impulse_chart(chamber: Chamber) -> list[Chart]:
    """At its pressure and with its nozzle, for the propellants as they leave their tanks."""
    from lregui.substances.combustion import Stream

    flame, given = chamber.flame(), chamber.given
    ratio = chamber.out.get("mixture_ratio")
    sources = [(e, e.stations[0]) for e in engine_of(chamber) if e.stations and e.supply() is not None]
    burnt = {fluid for fluid, share in flame.parts if share > 0}
    pair: dict[bool, Stream] = {}
    for _source, station in sources:
        stream = chamber.stream(station, 1.0)
        if stream.fluid in burnt and any(shares := chamber.shares(station)):
            pair.setdefault(bool(shares[1]), stream)
    if not ratio or not flame.burnt or len(pair) < 2:
        return []
    centre = min(max(ratio, 0.4 * ratio / flame.excess), ratio / flame.excess) if flame.excess else ratio
    low, high = min(0.55 * centre, ratio), max(1.6 * centre, ratio)
    if flame.own:
        low, high = max(low, flame.own.ratios[0]), min(high, flame.own.ratios[1])
    ratios = [low + (high - low) * i / (_POINTS - 1) for i in range(_POINTS)]
    ambient, impulses = given["ambient_pressure"], []
    for each in ratios:
        try:
            other = chamber.burn([pair[False], pair[True]._replace(flow=each)], flame.p)
            impulses.append(
                other.exhaust(chamber.out["expansion_ratio"], ambient, given["nozzle_efficiency"])[:2]
            )
        except LreguiError:
            impulses.append((math.nan, math.nan))
    here, vacuum = zip(*impulses, strict=True)
    series = [Series(Text("In a vacuum"), ratios, vacuum, "dashed" if ambient else "line")]
    if ambient:
        series.insert(0, Series(Text("At the ambient pressure"), ratios, here))
    series.append(Series(Text("Operating point"), [ratio], [chamber.out["specific_impulse"]], "marker"))
    axes = Axis(Text("Mixture ratio")), Axis(Text("Specific impulse"), u.SPECIFIC_IMPULSE)
    return [Chart(Text("Specific impulse against mixture ratio"), *axes, series)]


def conclude(chamber: Chamber, record: Record) -> None:
    if chamber.burns:
        _sum_up(chamber, record)
    elif chamber.stations:
        design = sum(chamber.design_flows.values()) or chamber.given["design_flow"]
        flows = record["flow"]
        off = abs(flows / design - 1) > _OFF_DESIGN if design else flows <= 0
        if off.any() and (text := off_design(chamber, float(flows[off.argmax()]), design)):
            record.say(int(off.argmax()), text, code=WOULD_NOT_HOLD)


def _sum_up(chamber: Chamber, record: Record) -> None:
    import numpy as np

    time, flow, thrust = record.time, record["total_flow"], record["thrust"]
    used = float(np.trapezoid(flow, time))
    if used <= 0:
        return
    values = thrust.max(), record["p"].max(), used, np.trapezoid(thrust, time) / used
    for output, value in zip(_FIGURES, values, strict=True):
        record.figure(output, value)
    flowing, lit = flow > 0.02 * flow.max(), record["burnt"] > 0.5
    if not flowing[0]:
        text = Text(
            "the lines start full up to the injectors. Their priming, and propellant that gathers before "
            "ignition, are not calculated: a real start is later and may be harder."
        )
        record.say(None, text, NOTE)
    faults = (
        (~lit, Text("this is a cold flow: nothing burns.")),
        (
            lit & (record["stiffness"] < 1 - 1e-6),
            Text("the injectors' drop is too small a share of its pressure. The flame may chug."),
        ),
        (
            lit & (record["flowing_ratio"] < 0.999 * chamber.v["expansion_ratio"]),
            Text("the jet separates from the nozzle. Expect side loads."),
        ),
    )
    whole = np.trapezoid(flowing.astype(float), time)
    for moments, text in faults:
        if np.trapezoid((moments & flowing).astype(float), time) > _LASTING * whole:
            record.say(int((moments & flowing).argmax()), text, code="flame")
    if lit[-1] and flowing[-1]:
        for level, text in chamber.flame().remarks():
            record.say(len(time) - 1, text, level, "flame")
