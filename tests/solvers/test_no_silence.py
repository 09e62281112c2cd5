"""What is passed over or taken for granted is said in every mode, and only where it could mislead."""

from functools import cache

import pytest
from pytest import approx

import lregui
from lregui.paths import PROJECTS
from tests.elements.piping import AIR, between, told
from tests.schematics import WATER, line

SOURCE, SINK = ("s", "boundary", {**WATER, "pressure": 5e5}), ("e", "boundary", {"pressure": 4e5})
PIPE = ("p", "pipe", {"diameter": 0.01})


def unread(result):
    return [(m.level, m.elements, str(m.text)) for m in result.messages if m.code == "unread"]


def valve(**params):
    return line(SOURCE, ("v", "valve", {"diameter": 0.01, **params}), SINK, mode="flow", end_time=1)


@cache
def engine():
    return lregui.freeze(lregui.load(PROJECTS / "pressure_fed.lre"))


def test_an_engine_off_design_has_one_note():
    assert not unread(lregui.solve(engine()))
    throttled = lregui.solve(engine().with_values({"fuel_valve.opening": 0.3, "ox_valve.opening": 0.3}))
    ((level, elements, text),) = unread(throttled)
    assert (level, elements) == ("note", ("chamber", "fuel_injectors", "ox_injectors"))
    assert f"“Pressure” 2 MPa → {throttled.value('chamber.pressure') / 1e6:.4g} MPa" in text


def test_a_built_chamber_does_not_read_its_pressure():
    result = lregui.solve(engine().with_values({"chamber.pressure": 4e6}))
    ((level, elements, text),) = unread(result)
    assert (level, elements) == ("note", ("chamber",)) and "4 MPa, is not read" in text
    assert result.value("chamber.pressure") == approx(2e6, rel=1e-4)
    open_nozzle = lregui.solve(engine().with_values({"chamber.expansion_ratio": None}))
    assert "which suits 2 MPa" in told(open_nozzle, "assumed")[0]


def test_inputs_with_one_reason_share_a_note():
    ((_, _, text),) = unread(lregui.solve(engine().with_values({"settings.engine": "held"})))
    assert "“Throat diameter”, “Expansion ratio”" in text and "the engine is held" in text


def test_sizing_names_a_speed_that_it_does_not_read():
    pump = ("u", "pump", {"flow": 1, "speed": 0.8})
    project = line(SOURCE, pump, PIPE, ("e", "outlet", {"pressure": 2e6}))
    assert "sizing is for the design speed" in unread(lregui.solve(project))[0][2]
    assert not unread(lregui.solve(project.with_values({"settings.mode": "simulate"})))


def test_a_schedule_that_never_takes_the_steady_value_is_named():
    assert not unread(lregui.solve(valve(opening_schedule=[[0, 0], [1, 1]], closing_start=3)))
    halved = {"opening_schedule": [[0, 0.2], [1, 0.5]]}
    assert "“Opening schedule” is not read" in unread(lregui.solve(valve(**halved)))[0][2]
    assert not unread(lregui.simulate(valve(**halved)))
    ((_, _, text),) = unread(lregui.simulate(valve(**halved, opening=0.8, closing_time=1)))
    assert "“Closing time”, “Opening” are not read: “Opening schedule” is given" in text


def test_a_run_names_a_flow_that_it_never_has():
    project = line(SOURCE, PIPE, ("e", "outlet", {"flow": 0.1, "pressure": 1e5}), mode="flow")
    run = lregui.simulate(project)
    assert unread(run) == unread(lregui.solve(project)) and unread(run)[0][0] == "warning"
    assert not unread(lregui.simulate(project.with_values({"e.flow": 1.04 * run.series["e.flow"][0]})))


@pytest.mark.parametrize(
    ("supply", "pipe", "words"),
    [
        ({"fluid": "nitrogen"}, {}, "taken as a liquid at 77 K"),
        ({"fluid": "hydrogen", "temperature": 25}, {}, "denser than the constant properties"),
        (WATER, {"diameter": 0.0015, "length": 2}, "neither laminar nor fully turbulent"),
        (WATER, {"roughness": 0.001, "waves": "on", "length": 100}, "Relative roughness"),
    ],
)
def test_a_run_says_what_a_steady_result_says(supply, pipe, words):
    sink = ("e", "boundary", {"pressure": 4.9e6, "pressure_schedule": [[0, 4.9e6], [1, 4.91e6]]})
    source = ("s", "boundary", {**supply, "pressure": 5e6})
    project = line(source, ("p", "pipe", {"diameter": 0.01, "waves": "off", **pipe}), sink, mode="flow")
    for result in (lregui.solve(project), lregui.simulate(project.with_values({"settings.end_time": 0.01}))):
        assert sum(words in str(message.text) for message in result.messages) == 1


@pytest.mark.parametrize(
    ("params", "inlet", "holds"),
    [
        ({"npsh": 50}, 0.9e5, True),
        ({"npsh": 200}, 1.5e5, False),
        ({}, 2e3, False),
        ({"design_speed": 3000}, 1.5e5, True),
        ({"design_speed": 9000}, 1.5e5, False),
    ],
)
def test_the_numbers_of_a_pump_that_cavitates_do_not_hold(params, inlet, holds):
    """At 1.5 bar the NPSH is 148 J/kg, and C = 3500 allows 5000 rad/s."""
    source = ("s", "boundary", {**WATER, "pressure": inlet})
    pump = ("u", "pump", {"flow": 10, "head": 1000, **params})
    project = line(source, pump, ("e", "boundary", {"pressure": inlet + 1e6}), mode="flow", engine="burning")
    for result in (lregui.solve(project), lregui.simulate(project)):
        assert any("do not hold" in text for text in told(result, "cavitation")) != holds


@pytest.mark.parametrize(("kind", "plate"), [("orifice", {}), ("injectors", {"design": "hole", "length": 0})])
def test_a_choked_plate_says_how_much_more_it_can_pass(kind, plate):
    sonic, vacuum = (between(kind, {"diameter": 0.002, **plate}, AIR, 1e6, p) for p in (4e5, 1e3))
    more = 100 * (vacuum.value("x.flow") / sonic.value("x.flow") - 1)
    (text,) = told(sonic, "choked")
    assert float(text.split("up to ")[1].split(" %")[0]) == approx(more, abs=1) and more > 5
    assert "draws no more" in told(vacuum, "choked")[0]


@pytest.mark.parametrize("behind", [9.9e5, 8e5, 1e5])
def test_a_gas_is_as_fast_in_a_run_as_in_flow_mode(behind):
    source, sink = ("s", "boundary", {**AIR, "pressure": 1e6}), ("e", "boundary", {"pressure": behind})
    project = line(source, PIPE, sink, mode="flow", gas_model="ideal")
    steady, run = lregui.solve(project), lregui.simulate(project)
    for section in ("s>p", "p>e"):
        assert run.series[f"{section}.w"][0] == approx(steady.value(f"{section}.w"), rel=1e-3)
