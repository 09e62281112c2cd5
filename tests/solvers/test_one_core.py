"""Cases on which separate solvers once disagreed, or which they could not state."""

import math
import time

import pytest

import lregui
from lregui.elements import KINDS
from lregui.elements.contract.base import Fixed
from lregui.elements.ends.boundaries import Outlet
from lregui.solvers.flow import reuse
from tests.schematics import WATER, build, grid, line
from tests.solvers.closure import assert_closed

HELIUM = {"fluid": "helium", "temperature": 293}


def codes(result):
    return {(message.element, message.code) for message in result.messages}


def test_a_gas_tee_has_its_losses_in_time_too():
    pipes = {id: ("pipe", {"length": 1, "diameter": 0.01, "waves": "off"}) for id in ("p", "run", "side")}
    ends = {id: ("boundary", {"pressure": 2.7e6}) for id in "bc"}
    elements = {"a": ("boundary", {**HELIUM, "pressure": 3e6}), "t": ("tee", {"branch_diameter": 0.01})}
    project = build(elements | pipes | ends, "a p t run b", "t.branch side c", mode="flow", end_time=1)
    steady, run = lregui.solve(project), lregui.simulate(project)
    assert steady.value("side.flow") < 0.7 * steady.value("run.flow")
    assert run.series["side.flow"] == pytest.approx(steady.value("side.flow"), rel=1e-7)


def test_a_column_of_gas_weighs_in_time():
    project = line(
        ("a", "boundary", {"fluid": "nitrogen", "temperature": 300, "pressure": 2e7}),
        ("riser", "pipe", {"length": 200, "diameter": 0.05}),
        ("v", "valve", {"opening": 0}),
        ("b", "boundary", {}),
        heights={"a>riser": 0, "riser>v": 200},
        gas_model="ideal",
    )
    top = lregui.simulate(project).series["riser.p_out"][-1]
    assert 2e7 - top == pytest.approx(2e7 * -math.expm1(-9.80665 * 200 / (296.8 * 300)), rel=1e-3)


@pytest.mark.parametrize("needed", [470, 490, 496, 499, 501, 508])
def test_a_humped_pump_finds_its_forward_crossing(needed):
    curve = [[0, 500], [0.004, 515], [0.008, 505], [0.012, 470], [0.02, 330]]
    result = lregui.solve(
        line(
            ("a", "boundary", {**WATER, "pressure": 3e5}),
            ("pump", "pump", {"head_curve": curve}),
            ("r", "resistance", {"xi": 10, "diameter": 0.1}),
            ("b", "boundary", {"pressure": 3e5 + 998.16 * needed}),
            mode="flow",
        )
    )
    volume = result.value("pump.volume_flow")
    assert volume > 0.004
    assert result.value("pump.head") == pytest.approx(needed + 5 * (volume / (math.pi / 400)) ** 2, rel=1e-5)


def test_a_condition_that_follows_the_flow_means_the_same_in_flow_mode_and_in_time():
    class Throat(Outlet):
        kind = "throat"

        def conditions(self):
            yield Fixed(self.at["in"], 1e5 + 4e5 * self.at["in"].inflow(self))

    try:
        loss = ("r", "resistance", {"xi": 200, "diameter": 0.02})
        project = line(("a", "boundary", {**WATER, "pressure": 2e6}), loss, ("c", "throat", {}), mode="flow")
        steady, run = lregui.solve(project), lregui.simulate(project)
    finally:
        del KINDS["throat"]
    square = 200 / (2 * 998.16 * (math.pi * 1e-4) ** 2)
    flow = (math.sqrt(4e5**2 + 4 * square * 1.9e6) - 4e5) / (2 * square)
    assert [steady.value("r.flow"), run.series["r.flow"][-1]] == pytest.approx([flow, flow], rel=1e-5)


def test_what_two_shut_valves_cut_off_has_no_pressure():
    shut = {"opening": 0, "diameter": 0.01}
    elements = ("t", "tank", {"pressure": 3e6}), ("a", "valve", shut), ("p", "pipe", {}), ("b", "valve", shut)
    result = lregui.solve(line(*elements, ("o", "outlet", {}), mode="flow"))
    assert result.ok and ("p", "undetermined") in codes(result)
    assert [result.value(name) for name in ("a>p.p", "p.inlet_pressure", "b.pressure_drop")] == [None] * 3
    assert (result.value("p.flow"), result.value("t>a.p")) == (0, 3e6)
    assert result.to_dict()["sections"]["p>b"]["flow"] == 0


def two_tanks(**regulator):
    elements = {
        "bottle": ("bottle", {"pressure": 2e7, "temperature": 300}),
        "r": ("pressure_regulator", {"diameter": 0.01, **regulator}),
        "j": ("junction", {}),
    }
    for id, pressure in (("a", 3e6), ("b", 2.5e6)):
        elements |= {
            id: ("tank", {**WATER, "pressure": pressure}),
            f"{id}_loss": ("resistance", {"xi": 100, "diameter": 0.01}),
            f"{id}_end": ("boundary", {"pressure": 2e6}),
        }
    chains = ["bottle r j a.gas", "j b.gas", "a a_loss a_end", "b b_loss b_end"]
    return build(elements, *chains, mode="flow", gas_model="ideal")


@pytest.mark.parametrize(("setting", "held"), [(None, 3e6), (2.8e6, 2.8e6)])
def test_tanks_on_one_regulator_share_its_pressure_and_draw_the_volume_that_they_lose(setting, held):
    result = lregui.solve(two_tanks(set_pressure=setting))
    assert [result.value("a.pressure"), result.value("b.pressure")] == pytest.approx([held, held])
    volume = 2 * result.value("a.flow") / 998.16
    assert result.value("bottle.flow") == pytest.approx(volume * held / (2078 * 300), rel=1e-3)
    assert any(m.element == "b" and "its gas line holds it" in str(m.text) for m in result.messages)


def test_an_unfinished_gas_line_leaves_the_liquid_lines_solved_and_says_so():
    result = lregui.solve(two_tanks(diameter=None))
    assert result.ok and result.value("b.pressure") == 2.5e6
    assert any("gas line is left out" in str(message.text) for message in result.messages)


def test_a_run_of_too_many_steps_is_refused(monkeypatch):
    monkeypatch.setattr(time, "monotonic", None)  # A run that started would need it.
    hole = ("hole", "orifice", {"diameter": 1e-3})
    run = lregui.simulate(line(("b", "bottle", {}), hole, ("air", "boundary", {}), time_step=1e-9))
    assert not run.ok and run.messages[0].code == "steps"


def test_a_grid_with_fittings_obeys_every_elements_own_law():
    assert_closed(lregui.solve(grid(14, fittings=True)))


@pytest.mark.parametrize(
    "change",
    [
        {"p2_2_0.diameter": 0.05},
        {"p0_2_0.diameter": 0.06},
        {"p3_1_1.length": 900},
        {"n5_5.outflow": 4},
        {"n0_0.pressure": 3e6},
        {"n0_0.temperature": 350},
        {"fp0_7_0.opening": 0.1},
        {"fp0_7_0.opening": 0},
    ],
    ids=str,
)
@pytest.mark.parametrize("handed", [True, False])
def test_a_large_network_that_is_taken_over_gives_what_a_new_one_does(change, handed):
    project = grid(9, fittings=True)
    first = lregui.solve(project)
    before = first.value("p4_4_0.flow")
    second = lregui.solve(project.with_values(change), first if handed else None)
    quick = second.value("p4_4_0.flow")
    assert first.value("p4_4_0.flow") == pytest.approx(before, rel=1e-7)
    taken = second.to_dict()
    vars(reuse._last).clear()
    fresh = lregui.solve(project.with_values(change)).to_dict()
    assert quick == pytest.approx(fresh["elements"]["p4_4_0"]["flow"], rel=1e-6)
    assert taken["messages"] == fresh["messages"]
    for id, values in fresh["elements"].items():
        assert taken["elements"][id] == pytest.approx(values, rel=1e-5, abs=1e-3), id
