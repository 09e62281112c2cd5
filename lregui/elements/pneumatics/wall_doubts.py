"""What a finished run says of a vessel's wall: a model that is off and would matter, or out of its range.

Each effect is estimated from the record, as the share by which it would change the gas's temperature.
"""

from __future__ import annotations

import math
from contextlib import suppress
from itertools import pairwise

import numpy as np

from lregui import units as u
from lregui.elements.contract.base import Output
from lregui.elements.contract.messages import NOTE, WARNING
from lregui.elements.contract.record import Record
from lregui.elements.contract.space import Space, Wall
from lregui.elements.pneumatics import walls
from lregui.errors import CalculationError
from lregui.i18n import N_, Text
from lregui.physics import convection
from lregui.working.ranges import Range

_NOTABLE, _LARGE, _LARGE_IN_A_MODEL = 0.02, 0.25, 0.08
"""The shares from which a shift is a note, a warning, and a warning where heat exchange is on."""
_MOMENTS = 12
_THICKNESS = Output("wall_thickness", N_("Wall thickness"), u.BORE)
_NATURAL = N_("Natural convection in a vessel, as checked against measurements")
_RAYLEIGH = Range(_NATURAL, "Ra", high=1e16)
_GRAVITY = Range(
    _NATURAL,
    N_("Axial acceleration"),
    low=0.1,
    quantity=u.ACCELERATION,
    advice=N_("Without weight the gas hardly circulates. Try a constant coefficient as well."),
)
_JET = Range(
    N_("Stirring by the filling jet"),
    N_("Vessel's bore over the jet's"),
    high=15,
    advice=N_("The gas may get much hotter than is shown. Set the jet's bore to auto for a cautious figure."),
)


def review(vessel: Space, wall: Wall | None, record: Record) -> None:
    v, least = vessel.v, convection.sphere_area(vessel.v["volume"])
    if wall is None and (v["wall_mass"] or v["wall_area"] or v["wall_thickness"] or v["liner_thickness"]):
        record.say(None, Text("its wall plays no part while its heat exchange is “none”."), NOTE)
    if wall and wall.area < 0.95 * least:
        text = Text(
            "its wall area is less than that of a sphere of its volume, {least}. Check both.",
            least=u.Measure(least, u.SURFACE),
        )
        record.say(None, text)
    if wall and (v["diameter"] or 0.0) > 1.02 * (bore := walls.shape_of(v).bore):
        text = Text(
            "with that bore its ends alone would hold more than its volume, so it is taken as a sphere of "
            "{bore}. Check both.",
            bore=u.Measure(bore, u.BORE, 3),
        )
        record.say(None, text)
    if wall and walls.conducts(v) and not v["wall_thickness"]:
        record.figure(_THICKNESS, walls.thickness(vessel, wall.area))
    if np.ptp(record["T"]) < _NOTABLE * record["T"].min():
        return
    with suppress(CalculationError):
        if wall is None:
            _without_heat(vessel, record)
            return
        if not walls.conducts(v):
            _without_conduction(vessel, wall, record)
        if wall.coefficient is None:
            _of_convection(vessel, wall, record)


def _say(record: Record, template: str, shift: float, T: float, large: float) -> None:
    if shift > _NOTABLE * T:
        text = Text(template, shift=u.Measure(float(shift), u.TEMPERATURE_RISE, 2))
        record.say(None, text, WARNING if shift > large * T else NOTE, "wall")


def _moments(record: Record) -> list[int]:
    """Samples that are spread evenly over the time, and over the way that the temperature goes."""
    way = np.concatenate(([0.0], np.cumsum(np.abs(np.diff(record["T"])))))
    both = way / way[-1] + record.time / record.time[-1]
    return np.unique(np.searchsorted(both, np.linspace(0, both[-1], _MOMENTS))).tolist()  # type: ignore[no-any-return]


def _without_heat(vessel: Space, record: Record) -> None:
    """Against a wall that keeps its temperature. A cavity that gas flows through is passed over."""
    if len(vessel.stations) > 1 and not vessel.resized(1.0):
        return
    volume, gas, moments = vessel.v["volume"], vessel.gas, _moments(record)
    area, face = convection.sphere_area(volume), float(record["T"][0])
    wall, shift, most = Wall(area, None, convection.vessel_height(volume, area)), 0.0, 0.0
    for before, i in pairwise(moments):
        p, T, mass = (float(record[name][before] + record[name][i]) / 2 for name in ("p", "T", "mass"))
        conductance = area * vessel.convection(wall, p, T + shift, face, 0.0)[0]
        capacity = mass * gas.R / (gas.ideal_exponent(T) - 1)
        shift += (face - T - shift) * -math.expm1(
            -conductance * (record.time[i] - record.time[before]) / capacity
        )
        most = max(most, abs(shift))
    text = N_(
        "its gas exchanges no heat. A real wall would change its temperature by roughly {shift}, and its "
        "pressure with it. Set its heat exchange to natural convection."
    )
    _say(record, text, most, face, _LARGE)


def _without_conduction(vessel: Space, wall: Wall, record: Record) -> None:
    """How far the inner face would part from the wall's mean. The heat capacity tells the material."""
    v, T = vessel.v, float(record["T"][0])
    capacity = v["wall_heat_capacity"]
    name = "stainless_steel" if capacity < 700 else "aluminium" if capacity < 1000 else "carbon_composite"
    solid = walls.SOLIDS[name]
    conductivity, flux = solid.conductivity(T), np.abs(record["heat"]) / wall.area
    depth = np.sqrt(4 / math.pi * conductivity / (solid.density * capacity) * record.time)
    if v["wall_mass"]:
        depth = np.minimum(depth, v["wall_mass"] / (3 * solid.density * wall.area))
    free, gap = flux * depth / conductivity, np.abs(record["wall_T"] - record["T"])
    text = N_(
        "its wall is taken at one temperature, but if it is thick or conducts poorly, its inner face differs "
        "from that by roughly {shift}. Give the wall's thickness and material."
    )
    _say(record, text, (free * gap / (free + gap + 1e-9)).max(), T, _LARGE_IN_A_MODEL)


def _of_convection(vessel: Space, wall: Wall, record: Record) -> None:
    bore = walls.shape_of(vessel.v).bore
    stirred, rayleigh, shift = wall._replace(inlet=wall.inlet or bore), 0.0, 0.0
    for i in _moments(record):
        p, T, face, leaving = (float(record[name][i]) for name in ("p", "T", "wall_T", "flow"))
        natural, jet, now = vessel.convection(stirred, p, T, face, max(-leaving, 0.0))
        rayleigh = max(rayleigh, now)
        if jet:
            # The wall can only take the share of the excess that it has had time for.
            taken = (natural + jet) * wall.area * record.time[i] * (vessel.gas.ideal_exponent(T) - 1)
            share = taken / (taken + record["mass"][i] * vessel.gas.R)
            shift = max(shift, abs(T - face) * share * jet / (jet + natural))
    first, ranges = float(record["T"][0]), [(_RAYLEIGH, rayleigh), (_GRAVITY, vessel.gravity)]
    if not wall.inlet:
        text = N_(
            "it fills so fast that the jet stirs its gas, which would bring it nearer to the wall's "
            "temperature by {shift} or more. Set its heat exchange to “natural convection and the filling "
            "jet”."
        )
        _say(record, text, shift, first, _LARGE_IN_A_MODEL)
    elif shift > _NOTABLE * first:
        ranges.append((_JET, bore / wall.inlet))
    for limits, value in ranges:
        if limits.excess(value):
            record.say(None, limits.miss(value), code="range")
