"""Where a law stops holding, the result says so; and beside that place it is quiet."""

import math
from dataclasses import replace

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import lregui
from lregui.paths import PROJECTS
from tests.elements.piping import between, flow_at, head, passing, told
from tests.schematics import WATER, line

SOURCE, PIPE = ("s", "boundary", {**WATER, "pressure": 3e6}), ("p", "pipe", {"diameter": 0.01})
SINK = ("e", "boundary", {"pressure": 1e5})
OXYGEN = {"fluid": "oxygen", "temperature": 90}


def shut(id):
    return id, "valve", {"opening": 0, "diameter": 0.01}


def says(result, words):
    return [message for message in result.messages if words in str(message.text)]


@pytest.mark.parametrize("behind", [(shut("w"), SINK), (("e", "outlet", {"pressure": None}),)])
def test_sizing_gives_no_pressure_to_a_part_that_is_shut_in(behind):
    result = lregui.solve(line(SOURCE, shut("v"), PIPE, *behind))
    assert result.ok and told(result, "undetermined") and result.value("s.pressure") == 3e6
    assert result.value("v>p.p") is None and result.to_dict()["elements"]["e"].get("pressure") != 3e6
    assert not told(lregui.solve(line(SOURCE, shut("v"), PIPE, SINK)), "undetermined")


@pytest.mark.parametrize(
    ("length", "entrance", "noted"), [(1, False, True), (20, False, False), (1, True, False)]
)
def test_a_pipe_that_meets_a_tank_without_an_entrance(length, entrance, noted):
    mouth = [("m", "entrance", {})] * entrance
    pipe = ("p", "pipe", {"diameter": 0.02, "length": length})
    result = lregui.solve(
        line(("t", "tank", {"pressure": 2e5}), *mouth, pipe, ("e", "outlet", {}), mode="flow")
    )
    assert bool(found := says(result, "A sharp mouth")) == noted
    if noted:
        assert found[0].text.args["text"].args["loss"].value == approx(
            head(result.value("p.flow"), 0.02) / 2, 1e-3
        )


@pytest.mark.parametrize(
    ("watts", "pressure", "words"),
    [(300, 3e5, ""), (2e4, 3e5, "the heat boils"), (1e4, 1e7, "inlet's density")],
)
def test_a_heated_pipe_says_when_its_liquid_expands(watts, pressure, words):
    result = passing("pipe", {"diameter": 0.01, "heat_leak": watts}, 0.05, pressure, OXYGEN)
    warnings = [str(message.text) for message in result.messages if message.level == "warning"]
    assert any(words in text for text in warnings) if words else not warnings


@pytest.mark.parametrize("watts", [1.5e4, 2.4e4, 3e4])
def test_a_jacket_that_boils_its_coolant_conserves_energy_with_constant_properties(watts):
    source = ("s", "boundary", {"fluid": "methane", "temperature": 120, "pressure": 2e6})
    jacket = ("x", "jacket", {"pressure_drop": 1e5, "heat": watts})
    result = lregui.solve(line(source, jacket, ("e", "outlet", {"pressure": None, "flow": 0.05})))
    h = PropsSI("H", "T", 120, "Q", 0, "Methane") + watts / 0.05
    assert result.value("x.outlet_temperature") == approx(PropsSI("T", "P", 1.9e6, "H", h, "Methane"), 1e-3)
    assert says(result, "boils away" if watts == 3e4 else "flashes")


@pytest.mark.parametrize(
    ("kind", "params", "re", "words"),
    [
        ("burst_diaphragm", {}, 100, "In slower flow"),
        ("orifice", {"discharge_coefficient": 0.61, "line_diameter": 0.02}, 3, "viscosity lowers"),
        ("injectors", {"discharge_coefficient": 0.8, "pressure_drop": None}, 30, "viscosity lowers"),
    ],
)
def test_a_constant_coefficient_in_creeping_flow(kind, params, re, words):
    slow, fast = (passing(kind, {"diameter": 0.002, **params}, flow_at(x, 0.002)) for x in (re, 2e4))
    assert says(slow, words) and not told(fast, "range")


def test_a_coefficient_that_no_hole_has():
    plate = {"diameter": 0.008, "discharge_coefficient": 1.5}
    assert says(passing("orifice", {**plate, "line_diameter": 0.05}, 0.1), "without loss")
    assert not says(passing("orifice", {**plate, "line_diameter": 0.01}, 0.1), "without loss")


def test_the_manuals_jet_says_where_a_drilled_hole_would_cavitate():
    (note,) = says(between("injectors", {"diameter": 1e-3}, WATER, 1e6, 1e5), "drilled hole")
    assert f"{0.62 * math.sqrt((1e6 - 2339) / 9e5):.2f}, not" in str(note.text)
    assert not says(between("injectors", {"diameter": 1e-3}, WATER, 3e6, 2e6), "drilled hole")


def test_a_pump_with_no_flow_or_no_speed():
    def run(*behind, **params):
        pump = ("u", "pump", {"flow": 1, "head": 1000, **params})
        return lregui.solve(line(SOURCE, PIPE, pump, *behind, SINK, mode="flow"))

    assert says(run(shut("v")), "overheat") and not says(run(shut("v"), speed=0), "overheat")
    assert says(stopped := run(speed=0), "only hinders") and not says(stopped, "of its design flow")


def test_a_gas_that_condenses_behind_a_valve_is_refused_with_a_remedy_that_works():
    cold = {"fluid": "methane", "temperature": 220}
    assert says(between("valve", {"diameter": 0.005}, cold, 15e6, 1e6), "condenses as it expands")
    assert between("valve", {"diameter": 0.005}, {**cold, "phase": "liquid"}, 15e6, 1e6, properties="real").ok


def test_a_density_that_is_far_off_is_a_warning():
    result = between("pipe", {"diameter": 0.01}, {"fluid": "nitrogen", "temperature": 135}, 15e6, 14.9e6)
    assert [message.level for message in says(result, "denser than")] == ["warning"]


@pytest.mark.parametrize(("T", "flow", "noted"), [(600, 0.002, True), (600, 0.5, False), (300, 0.002, False)])
def test_a_hot_gas_in_a_long_pipe(T, flow, noted):
    gas = {"fluid": "nitrogen", "temperature": T}
    assert bool(says(passing("pipe", {"diameter": 0.02, "length": 2}, flow, 5e6, gas), "no heat")) == noted


@pytest.mark.parametrize(("flow", "noted"), [(1.005, False), (1.03, True)])
def test_a_held_chamber_a_little_off_design(flow, noted):
    design = line(("t", "tank", {}), ("i", "injectors", {"flow": 1}), ("c", "chamber", {"pressure": 2e6}))
    result = lregui.solve(lregui.freeze(design).with_values({"t.pressure": 2e6 + 1e6 * flow**2}))
    assert bool(says(result, "its pressure is held")) == noted and not told(result, "held-chamber")


@pytest.mark.parametrize(("fluid", "warned"), [("nitrous_oxide", True), ("water", False)])
def test_a_cold_flow_that_would_flash_in_the_chamber(fluid, warned):
    chamber = ("c", "chamber", {"throat_diameter": 0.02, "expansion_ratio": 2, "lit": 0})
    feed = ("t", "tank", {"fluid": fluid, "pressure": 6e6}), ("i", "injectors", {"diameter": 0.002})
    result = lregui.solve(line(*feed, chamber, mode="flow", engine="burning"))
    assert result.ok and bool(says(result, "passes its throat as a liquid")) == warned


def test_a_diaphragm_tank_whose_gas_line_is_unfinished_holds_its_own_pressure():
    drive = lregui.load(PROJECTS / "steering_drive.lre")
    kept = tuple(c for c in drive.connections if c.source != "regulator")
    result = lregui.solve(replace(drive, connections=kept).with_values({"settings.mode": "flow"}))
    assert says(result, "The gas line is left out")
    assert result.value("tank.pressure") == approx(drive.value("tank.pressure"), rel=0.02)


def test_a_law_that_refuses_the_first_guess_gives_its_reason():
    result = between("capillary", {}, {"fluid": "GCH4", "temperature": 250}, 2.4e5, 1e5)
    assert not result.ok and result.messages[0].element == "x" and "gas" in str(result.messages[0].text)


@pytest.mark.parametrize("fluid", [WATER, {"fluid": "air", "temperature": 293.15}])
@pytest.mark.parametrize("backward", [False, True])
def test_a_boundary_that_stands_for_the_open_air_is_told_of_once_an_outlet_would_lose_2_percent(
    fluid, backward
):
    def solved(xi, end="boundary", pressure=101325.0):
        half = {"length": xi / 4, "diameter": 0.01, "friction_factor": 0.02}
        parts = [("a", "boundary", {**fluid, "pressure": 1.03e5}), ("x", "pipe", half), ("y", "pipe", half)]
        parts.append(("b", end, {"pressure": pressure}))
        return lregui.solve(line(*parts[:: -1 if backward and end == "boundary" else 1], mode="flow"))

    assert says(solved(24), "counts as regained") and not says(solved(26), "counts as regained")
    assert not says(solved(5, pressure=1e5), "counts as regained")
    assert abs(solved(25).value("y.flow")) / solved(25, "outlet").value("y.flow") == approx(1.02, abs=0.001)
