"""Dimensional analysis: a part has no pressure or flow of its own, so similar flows get similar answers.

Each case is repeated at so small a scale that an absolute threshold in a law would show.
"""

import math

import pytest
from pytest import approx

from lregui import units as u
from lregui.working.ranges import checking
from tests.elements.laws.bench import GAS, LIQUID, rig
from tests.elements.laws.lines.rigs import D, said

PLATE, HOLE = {"diameter": 0.01}, {"diameter": 0.01, "thickness": 0.04, "inlet": "rounded"}
DRILLED = {"design": "hole", "count": 25, "diameter": 0.002}
TEE = {"diameter": D, "branch_diameter": 0.01}
LIQUIDS = [
    ("entrance", {"diameter": D}, 3, 9e5),
    ("resistance", {"diameter": D}, 3, 9.9e5),
    ("resistance", {"diameter": D}, 9, 6e5),
    ("area_change", {"inlet_diameter": D, "outlet_diameter": 0.03, "xi": 0.3}, 3, 9e5),
    ("pipe", {"diameter": D, "wall_thickness": 1e-3}, 3, 9e5),
    ("valve", {"diameter": D}, 3, 9e5),
    ("valve", {"diameter": D}, 6, 1e5),
    ("orifice", HOLE, 3, 1e5),
    ("injectors", {**DRILLED, "inlet": "rounded"}, 3, 1e5),
    ("intake", {"end_area": 1e-3, "bands": 2}, 5, 9e5),
    ("header", {"diameter": D, "tube_diameter": 0.01, "tubes": 4}, 3, 9e5),
    ("tee", TEE, (5, 7, -2), 5e5),
    ("tee", TEE, (-5, -7, 2), 5e5),
]
GASES = [
    ("orifice", PLATE, 0.13, 4e5),
    ("orifice", {**PLATE, "discharge_coefficient": 0.6}, 0.1, 4e5),
    ("valve", {"diameter": D, "valve_type": "globe"}, 0.3, 7e5),
    ("valve", {"diameter": D, "valve_type": "globe"}, 0.4, 0.0),
    ("venturi", PLATE, 0.17, 0.0),
    ("injectors", {**DRILLED, "length": 0}, 0.13, 4e5),
    ("tee", TEE, (0.3, 0.12, 0.18), 4e5),
]


def answers(kind, params, flows, behind, fluid, scale):
    """The results that have a dimension of pressure or none, the messages, and the ranges that are left."""
    flow_scale = scale if fluid is GAS else math.sqrt(scale)
    ports = ("in", "run", "branch") if kind == "tee" else ("in", "out")
    part = rig(kind, fluid, ports=ports, **params)
    for station, flow in zip(part.stations, flows if kind == "tee" else (flows, flows), strict=True):
        state = station.state
        station.flow, station.pressure = flow * flow_scale, scale * (1e6 if station.name == "in" else behind)
        rho = state.rho * (scale if fluid is GAS else 1)
        station.state = state._replace(
            p=scale * state.p, ps=scale * state.ps, rho=rho, mu=state.mu * flow_scale
        )
    losses = [part.loss(link, link.down.pressure) / scale for link in part.links]
    with checking() as used:
        part.report()
    factors = {u.PRESSURE: scale, u.PRESSURE_DROP: scale, u.NUMBER: 1}
    numbers = {
        name: value / factors[part.output[name].quantity]
        for name, value in part.out.items()
        if name in part.output and part.output[name].quantity in factors and not isinstance(value, str)
    }
    numbers.pop("yield_margin", None)
    told = [m.text.args["text"].args.get("more") for m in part.messages]
    left = {limits.what for limits in used if limits.quantity is u.NUMBER}
    return losses + [more.value for more in told if more], numbers, said(part), left


@pytest.mark.parametrize(
    ("fluid", "scale", "case"),
    [(LIQUID, 1e-8, case) for case in LIQUIDS] + [(GAS, 1e-6, case) for case in GASES],
)
def test_similar_flows_have_similar_losses_and_the_same_doubts(fluid, scale, case):
    losses, numbers, *doubts = answers(*case, fluid, 1.0)
    assert answers(*case, fluid, scale) == (approx(losses), approx(numbers), *doubts)
