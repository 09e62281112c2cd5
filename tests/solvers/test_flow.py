import math

import numpy as np
import pytest

import lregui
from lregui.model.network import Network
from lregui.solvers.sizing.bores import Bores
from lregui.working.formula import recording
from tests.schematics import WATER, build, line, random_network
from tests.solvers.closure import assert_closed

RHO = 998.16


def high(pressure=5e5, **more):
    return ("high", "boundary", {**WATER, "pressure": pressure, **more})


def low(pressure=2e5):
    return ("low", "boundary", {"pressure": pressure})


def solved(*elements, **settings):
    result = lregui.solve(line(*elements, mode="flow", **settings))
    assert result.ok, result.messages[0]
    return result


def square_law(drop, xi, d):
    return math.pi / 4 * d * d * math.sqrt(2 * RHO * drop / xi)


@pytest.mark.parametrize("block", range(10))
def test_a_thousand_random_networks_converge_and_close(block):
    for seed in range(100 * block, 100 * block + 100):
        result = lregui.solve(random_network(seed))
        assert result.ok, (seed, result.messages[0])
        assert_closed(result)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_square_law_either_way_and_in_parallel(sign):
    loss = ("r", "resistance", {"xi": 4, "diameter": 0.03, "parallel": 3})
    result = solved(high(3.5e5 + sign * 1.5e5), loss, low(3.5e5 - sign * 1.5e5))
    assert result.value("r.flow") == pytest.approx(sign * 3 * square_law(3e5, 4, 0.03), rel=1e-5)


def test_kv_and_cv_by_their_definitions():
    assert solved(high(3e5), ("v", "valve", {"kv": 10, "diameter": 0.05}), low()).value(
        "v.flow"
    ) == pytest.approx(10 / 3600 * math.sqrt(1000 * RHO), rel=1e-5)
    result = solved(high(2e5 + 6894.757), ("v", "valve", {"cv": 10, "diameter": 0.05, "opening": 0.5}), low())
    assert result.value("v.flow") == pytest.approx(5 * 3.785412 / 60, rel=2e-3)


def test_equal_heads_give_no_flow():
    tanks = [(id, "tank", {**WATER, "pressure": 3e5}) for id in ("a", "b")]
    result = solved(tanks[0], ("v", "valve", {"diameter": 0.05}), ("p", "pipe", {}), tanks[1])
    assert result.value("p.flow") == 0


def test_a_tee_with_one_leg_shut():
    elements = {id: (kind, params) for id, kind, params in (high(), low())} | {
        "tee": ("tee", {"diameter": 0.05, "branch_diameter": 0.03}),
        "open": ("valve", {}),
        "shut": ("valve", {"opening": 0}),
        "also": ("valve", {"opening": 0}),
        "pipe": ("pipe", {}),
    }
    result = lregui.solve(build(elements, "high tee open low", "tee.branch shut pipe also low", mode="flow"))
    assert_closed(result)
    assert result.value("pipe.flow") == 0 < result.value("open.flow")


def test_a_demand_behind_a_shut_valve_is_refused():
    shut = ("v", "valve", {"opening": 0, "diameter": 0.05})
    result = lregui.solve(line(high(), shut, ("end", "outlet", {"flow": 1, "pressure": None}), mode="flow"))
    assert result.messages[0].elements == ("v", "end")
    assert not result.ok


def test_a_demand_that_needs_vacuum_is_no_solution():
    result = lregui.solve(
        line(high(), ("p", "pipe", {"diameter": 0.005}), ("j", "junction", {"outflow": 5}), mode="flow")
    )
    assert not result.ok
    assert "vacuum" in str(result.messages[0].text)


@pytest.mark.parametrize(("drop", "through"), [(-1e5, 0), (0.4e5, 0), (1.5e5, 1e5)])
@pytest.mark.parametrize("kind", ["check_valve", "relief_valve"])
def test_spring_valves(kind, drop, through):
    result = solved(
        high(2e5 + drop), ("v", kind, {"xi": 2, "diameter": 0.02, "cracking_pressure": 0.5e5}), low()
    )
    assert result.value("v.flow") == pytest.approx(square_law(through, 2, 0.02), rel=1e-5)


@pytest.mark.parametrize(("supply", "status"), [(50e5, "active"), (20e5, "open"), (1e5, "shut")])
def test_a_regulator_saturates(supply, status):
    regulator = ("r", "pressure_regulator", {"set_pressure": 30e5, "diameter": 0.05})
    result = solved(high(supply), regulator, ("o", "orifice", {"diameter": 0.005}), low())
    assert result.value("r.status") == status
    if status != "shut":
        assert result.value("r.outlet_pressure") == pytest.approx(min(supply, 30e5), rel=1e-3)
        assert result.value("r.outlet_pressure") < supply


def test_a_cavitating_venturi_locks_the_flow():
    flows = [
        solved(high(50e5), ("v", "venturi", {"diameter": 0.01}), low(p)).value("v.flow")
        for p in (2e5, 40e5, 48e5)
    ]
    locked = 0.97 * square_law(50e5 - 2339, 1, 0.01)
    assert flows[:2] == pytest.approx([locked, locked], rel=1e-4)
    assert flows[2] == pytest.approx(0.97 * square_law(2e5, 0.15, 0.01), rel=1e-4)


def test_pumps_in_series_and_in_parallel():
    curve = {"head_curve": [[0, 400], [0.02, 200]]}
    one = solved(high(2e5), ("a", "pump", curve), low(2e5 + RHO * 300))
    assert one.value("a.volume_flow") == pytest.approx(0.01, rel=1e-3)
    two = solved(high(2e5), ("a", "pump", {**curve, "parallel": 2}), low(2e5 + RHO * 300))
    assert two.value("a.volume_flow") == pytest.approx(0.02, rel=1e-3)
    boosted = solved(high(2e5), ("a", "pump", curve), ("b", "pump", curve), low(2e5 + RHO * 600))
    assert boosted.value("b.volume_flow") == pytest.approx(0.01, rel=1e-3)


def test_the_pump_and_system_curves_cross_at_the_operating_point():
    built = lregui.freeze(lregui.course_project(1, 1)).with_values({"fuel_pump.speed": 1.05})
    pump, system, point = lregui.solve(built).charts("fuel_pump")[0].series
    for series in (pump, system):
        assert np.interp(point.x[0], series.x, series.y) == pytest.approx(point.y[0], rel=2e-3)


def test_off_design_laws_and_a_warm_start():
    built = lregui.freeze(lregui.course_project(3, 3))
    throttled = built.with_values({"regulator.opening": 0.2})
    result = lregui.solve(throttled, lregui.solve(built))
    share = result.value("jacket.flow") / 42
    assert share < 0.95
    assert result.value("jacket.pressure_drop") == pytest.approx(9e6 * share**2)
    assert result.value("jacket.heating") == pytest.approx(100 / share)
    assert result.value("chamber.mixture_ratio") == pytest.approx(
        result.value("ox_pump.flow") / (42 * share + 8)
    )
    assert result.value("fuel_pump.flow") == pytest.approx(
        lregui.solve(throttled).value("fuel_pump.flow"), rel=1e-6
    )


def test_an_unfrozen_design_is_told_to_freeze():
    result = lregui.solve(lregui.course_project(1, 1).with_values({"settings.mode": "flow"}))
    assert result.messages[0].code == "hardware"


def test_streams_mix_by_enthalpy():
    elements = {
        "hot": ("boundary", {"fluid": "water", "temperature": 350, "pressure": 5e5}),
        "cold": ("boundary", {"temperature": 290, "pressure": 5e5}),
        "a": ("pipe", {"diameter": 0.02}),
        "b": ("pipe", {"diameter": 0.03}),
        "mix": ("junction", {}),
        "end": ("outlet", {"flow": 1, "pressure": None}),
    }
    result = lregui.solve(build(elements, "hot a mix end", "cold b mix", mode="flow", properties="real"))
    mean = 350 * result.value("a.flow") + 290 * result.value("b.flow")
    assert result.value("mix>end.T") == pytest.approx(mean, abs=0.05)


def test_a_pump_heats_by_its_whole_power():
    from CoolProp.CoolProp import PropsSI

    result = lregui.solve(lregui.course_project(2, 3).with_values({"settings.properties": "real"}))
    before, after = (
        PropsSI("H", "P", s.p_total, "T", s.T, "Hydrogen") + 9.80665 * s.z
        for s in map(result.sections.get, "вг")
    )
    assert 50 * (after - before) == pytest.approx(result.value("fuel_pump.power"), rel=1e-4)


@pytest.mark.parametrize("shape", [{"thickness": 1e-3}, {"thickness": 3e-3}, {"discharge_coefficient": 0.8}])
def test_helium_through_a_choked_orifice(shape):
    supply = ("high", "boundary", {"fluid": "helium", "temperature": 293.15, "pressure": 300e5})
    hole = ("o", "orifice", {"diameter": 1e-3, **shape})  # Behind a knife edge the jet widens.
    results = [solved(supply, hole, low(p)) for p in (1e5, 10e5, 100e5)]
    flows = [result.value("o.flow") for result in results]
    assert flows == pytest.approx([flows[0]] * 3, rel=1e-6)
    assert all(any(m.code == "choked" and m.element == "o" for m in r.messages) for r in results)


@pytest.mark.parametrize("kind", ["pipe", "bend", "valve", "orifice", "injectors"])
def test_a_slow_gas_obeys_the_liquid_law(kind):
    params = {"diameter": 0.02} | ({"pressure_drop": None} if kind == "injectors" else {})
    result = solved(high(10.001e5, fluid="nitrogen"), ("e", kind, params), low(10e5))
    rho, mu = (
        result.value("high>e.rho"),
        result.value("e.discharge_coefficient") if kind == "injectors" else None,
    )
    xi = 1 / mu**2 if mu else result.value("e.xi")
    assert result.value("e.flow") == pytest.approx(
        math.pi / 4 * 0.02**2 * math.sqrt(2 * rho * 100 / xi), rel=1e-3
    )


def test_a_gas_flow_past_choking_is_refused_by_name():
    elements = (
        high(fluid="nitrogen"),
        ("o", "orifice", {"diameter": 1e-3}),
        ("end", "outlet", {"flow": 1, "pressure": None}),
    )
    for mode in ("size", "flow"):
        result = lregui.solve(line(*elements, mode=mode))
        assert not result.ok
        assert "o" in result.messages[0].elements
        assert "choked" in str(result.messages[0].text)


def test_a_simulated_line_of_fixed_hardware_has_a_steady_flow():
    project = line(high(), ("r", "resistance", {"xi": 4, "diameter": 0.03}), low(), mode="simulate")
    assert lregui.solve(project).value("r.flow") == pytest.approx(square_law(3e5, 4, 0.03), rel=1e-5)


@pytest.mark.parametrize(("length", "branch"), [(0.1, 0.03), (0.3, 0.02), (1, 0.05)])
def test_a_tee_between_short_pipes_converges_whichever_way_it_is_driven(length, branch):
    for degrees in range(0, 360, 10):
        elements = {"tee": ("tee", {"branch_diameter": branch})}
        for i, (id, d) in enumerate(zip("abc", (0.05, 0.05, branch), strict=True)):
            pressure = 2e6 + 5e4 * math.cos(math.radians(degrees + 120 * i))
            elements[id] = ("boundary", {**WATER, "pressure": pressure})
            elements[f"p{id}"] = ("pipe", {"length": length, "diameter": d})
        result = lregui.solve(build(elements, "a pa tee pb b", "tee.branch pc c", mode="flow"))
        assert result.ok, degrees
        assert_closed(result)


@pytest.mark.parametrize("fluid", ["methane", "nitrogen"])
def test_a_dense_gas_chokes_as_on_its_true_isentrope(fluid):
    from CoolProp.CoolProp import PropsSI

    hole = ("o", "orifice", {"diameter": 1e-3, "discharge_coefficient": 1})
    result = solved(high(2e7, fluid=fluid), hole, low())
    h, s = PropsSI(["H", "S"], "P", 2e7, "T", 293.15, fluid)
    throats = (PropsSI(["D", "H"], "P", p, "S", s, fluid) for p in np.linspace(0.8e7, 1.1e7, 16))
    flux = max(rho * math.sqrt(2 * (h - there)) for rho, there in throats)
    assert result.value("o.flow") == pytest.approx(flux * math.pi / 4 * 1e-6, rel=0.005)


def test_the_section_behind_a_choked_pipe_passes_the_flow():
    pipe = ("p", "pipe", {"length": 10, "diameter": 0.05})
    end = solved(high(1e6, fluid="nitrogen"), pipe, low(1e4), gas_model="ideal").sections["p>low"]
    assert end.rho * end.w * math.pi / 4 * 0.05**2 == pytest.approx(end.flow)


@pytest.mark.parametrize(
    "row",
    [
        "pipe",
        "filter pipe bend valve",
        "pipe twin",
        "pipe narrow bend",
        "pipe bend pipe",
        "bend pipe hole",
    ],
)
def test_built_bores_pass_to_the_fittings_as_they_do_along_any_run(row):
    kinds = {
        "pipe": ("pipe", {"diameter": 0.03}),
        "twin": ("bend", {"parallel": 2}),
        "narrow": ("valve", {"diameter": 0.02}),
        "hole": ("orifice", {"diameter": 0.01}),
    }
    parts = [(f"e{i}", *kinds.get(name, (name, {}))) for i, name in enumerate(row.split())]
    project = line(("a", "boundary", WATER), *parts, ("b", "boundary", {}), mode="flow")

    def bores(built):
        network = Network(project, project.settings)
        lacking = [bore.element.id for bore in Bores(network.systems[0], built).inherit()]
        told = []
        for element in network.elements.values():
            with recording() as steps:
                for decision in element.decisions.values():
                    decision()
            told.append((element.v, [(str(step.title), step.value) for step in steps]))
        return lacking, told, [(station.d, station.area) for station in network.stations]

    assert bores(True) == bores(False)
