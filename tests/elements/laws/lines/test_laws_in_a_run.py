"""The shorter form in which a run asks a gas's law, against the one that explains itself."""

import itertools

import numpy as np
import pytest

from lregui.physics import gas
from tests.elements.laws.bench import GAS, LIQUID, rig
from tests.elements.laws.lines.rigs import D


@pytest.mark.parametrize(
    ("kind", "params"),
    [
        ("pipe", {"length": 3}),
        ("pipe", {"length": 0}),
        ("pipe", {"length": 30, "roughness": 1e-4, "parallel": 3}),
        ("pipe", {"length": 3, "friction_factor": 0.03}),
        ("pipe", {"length": 3, "construction": "corrugated_hose"}),
        ("bend", {}),
        ("filter", {"parallel": 2}),
        ("valve", {"opening": 0.3}),
        ("valve", {"opening": 0}),
        ("valve", {"valve_type": "ball", "opening": 0.7}),
        ("valve", {"xi": 0.4}),
        ("orifice", {"discharge_coefficient": 0.8}),
        ("orifice", {"line_diameter": 3 * D}),
        ("check_valve", {}),
    ],
)
def test_a_run_asks_the_same_law(kind, params):
    flows = [0.0, *np.geomspace(1e-7, 3, 14), 7e-4]
    for flow, way, (behind, rise) in itertools.product(flows, (1, -1), ((9e5, 0), (1e5, 4))):
        part = rig(kind, GAS, way * flow, behind=behind, diameter=D, **params)
        link, part.in_time = part.links[0], True
        link.b.z = rise
        assert part.law(link)() == pytest.approx(part.residual(link), rel=1e-10, abs=1e-6), (flow, way)


@pytest.mark.parametrize(("kind", "medium"), [("pipe", GAS), ("valve", GAS), ("pipe", LIQUID)])
def test_it_holds_where_a_search_strays_below_vacuum(kind, medium):
    part = rig(kind, medium, 0.1, diameter=D)
    link, part.in_time = part.links[0], True
    link.b.pressure = -2e4
    assert part.law(link)() == pytest.approx(part.residual(link), rel=1e-10)


@pytest.mark.parametrize("k", [1.1, 1.4, 1.67, 2.1])
@pytest.mark.parametrize("reduced", [1e-3, 0.05, 0.25, 0.31, 0.6, 0.95])
def test_the_inlet_of_a_pipe_lies_on_the_fanno_line(reduced, k):
    def flux(value):
        return value * (1 - (k - 1) / (k + 1) * value**2) ** (1 / (k - 1))

    entering, rt, p = 0.7 * reduced, 9e4, 2e5
    xi = (k + 1) / (2 * k) * (entering**-2 - reduced**-2 + 2 * np.log(0.7))
    passed = p * np.sqrt(2 * k / (k + 1) / rt) * flux(reduced)
    assert gas.before_friction(xi, passed, p, rt, k) == pytest.approx(
        p * flux(reduced) / flux(entering), 1e-11
    )
