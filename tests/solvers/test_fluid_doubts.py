"""An ideal gas that is dense, a table's liquid that is compressed, and a step in bore."""

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import lregui
from lregui.substances import ideal, substance
from lregui.substances.catalogue import equation
from tests.schematics import WATER, line


def both(supply, p, bores=(0.01, 0.01), **settings):
    """The messages of a steady result, and of a run."""
    parts = [(f"r{i}", "resistance", {"diameter": d}) for i, d in enumerate(bores)]
    ends = ("s", "boundary", {**supply, "pressure": p}), ("e", "boundary", {"pressure": 0.99 * p})
    project = line(ends[0], *parts, ends[1], mode="flow", end_time=0.01, **settings)
    return lregui.solve(project).messages, lregui.simulate(project).messages


def saying(messages, words):
    return [message for message in messages if words in str(message.text)]


@pytest.mark.parametrize(("p", "model", "count"), [(3e6, "ideal", 0), (30e6, "ideal", 1), (30e6, "abel", 0)])
def test_an_ideal_gas_says_how_far_off_it_is(p, model, count):
    error = 100 * (p / (2078 * 293.15) / PropsSI("D", "P", p, "T", 293.15, "Helium") - 1)
    for messages in both({"fluid": "helium"}, p, gas_model=model):
        found = saying(messages, f"taken {error:.2g} % too high")
        assert [m.level for m in found] == ["note"] * count and found == saying(messages, "not an ideal")


@pytest.mark.parametrize("name", ideal._listed())
def test_the_rough_estimate_hides_no_error_of_an_ideal_gas(name):
    gas, real = (substance(name, phase="gas", gas_model=model) for model in ("ideal", "reference"))
    assert ideal._CRITICAL_PRESSURES[name] == approx(equation(name).pc, rel=0.01)
    for T in (1.2 * gas.critical_temperature, min(2.7 * gas.critical_temperature, 650.0), 650.0):
        for p in (1e5 * 1.6**i for i in range(2 if T < 10 else 12)):
            state = gas.at(p, T)
            assert bool(saying(gas.remarks(state), "not an")) == (
                abs(state.rho / real.at(p, T).rho - 1) > 0.02
            )


def test_a_thin_ideal_gas_needs_no_reference(monkeypatch):
    monkeypatch.setattr(ideal, "equation", None)
    for name in ("helium", "nitrogen", "air", "hydrogen", "oxygen"):
        gas = ideal.ideal_gas(name, name, [(name, 1.0)], None, False)
        assert not gas.remarks(gas.at(5e5, 293.15))


@pytest.mark.parametrize(("share", "count"), [(0.0195, 0), (0.0205, 1)])
def test_a_liquid_of_a_table_says_when_it_is_compressed(share, count):
    kerosene = substance("kerosene_t1")
    state = kerosene.saturated(293.15)
    for messages in both({"fluid": "kerosene_t1"}, share * state.rho * kerosene.sound_speed(state) ** 2):
        assert [m.level for m in saying(messages, "denser than its table")] == ["note"] * count


@pytest.mark.parametrize(("second", "count"), [(0.0081, 0), (0.0079, 1)])
def test_a_step_in_bore_is_said_in_a_run_too(second, count):
    for messages in both(WATER, 5e5, (0.01, second)):
        assert len(saying(messages, "The bore steps")) == count


@pytest.mark.parametrize(("column", "count"), [(7, 0), (8, 1)])
def test_behind_a_pump_compression_is_told_from_four_percent(column, count):
    """p/(ρa²) before the injectors is 3.7 % and 4.3 %."""
    assert len(saying(lregui.solve(lregui.course_project(5, column)).messages, "its table gives")) == count
