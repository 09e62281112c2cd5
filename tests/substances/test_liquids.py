"""CoolProp liquids, against CoolProp's own flashes and the course's worked values."""

import math
import os
import pickle
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from lregui.errors import CalculationError
from lregui.substances import substance
from lregui.substances.catalogue import ENTRIES
from lregui.substances.library import coolprop

NAMES = ["oxygen", "hydrogen", "parahydrogen", "methane", "water", "ethanol", "nitrogen", "helium"]


def flash(name, inputs, a, b):
    state = coolprop().AbstractState("HEOS", ENTRIES[name].coolprop)
    state.update(getattr(coolprop(), f"{inputs}_INPUTS"), a, b)
    return state


def said(fluid, state):
    return " ".join(str(remark.text) for remark in fluid.remarks(state))


def test_course_densities():
    assert substance("methane").saturated(110).rho == pytest.approx(424.8, abs=0.05)
    assert substance("oxygen").saturated(74).rho == pytest.approx(1218.5, abs=0.05)
    assert substance("methane").at(19.5e6, 210).rho == pytest.approx(294.6, abs=0.05)


@pytest.mark.parametrize("name", NAMES)
def test_agrees_with_the_library(name):
    fluid = substance(name, phase="liquid")
    assert fluid.critical_temperature == pytest.approx(ENTRIES[name].critical_temperature, rel=1e-3)
    T, p = 0.8 * fluid.critical_temperature, 3 * fluid.critical_pressure
    start, boiling = fluid.saturated(T), flash(name, "QT", 0, T)
    assert start[:4] == pytest.approx((boiling.p(), T, boiling.rhomass(), boiling.viscosity()), rel=1e-6)
    ideal = flash(name, "PSmass", p, boiling.smass()).hmass() - boiling.hmass()
    assert fluid.isentropic_rise(start, p) == pytest.approx(ideal, rel=1e-5)
    h = start.h + 2 * ideal
    end, exact = fluid.from_enthalpy(p, h, start), flash(name, "HmassP", h, p)
    assert (end.T, end.rho) == pytest.approx((exact.T(), exact.rhomass()), rel=1e-6)
    assert fluid.at(p, end.T).rho == pytest.approx(end.rho, rel=1e-10)
    assert fluid.thermal(end) == pytest.approx((exact.cpmass(), exact.conductivity()), rel=1e-5)
    assert fluid.sound_speed(end) == pytest.approx(exact.speed_sound(), rel=1e-5)


def test_water_boils_as_in_the_steam_tables():
    boiling = substance("water").saturation(101325)
    assert boiling[:5] == pytest.approx((373.124, 958.37, 0.5977, 2256.5e3, 0.0589), rel=1e-3)
    with pytest.raises(CalculationError, match="critical pressure"):
        substance("water").saturation(25e6)


def test_a_liquid_stays_liquid_below_its_vapour_pressure_without_a_jump():
    oxygen = substance("oxygen")
    start = oxygen.saturated(100)
    for p in (start.ps, 1e4, 0.0, -1e6):
        state = oxygen.at(p, 100)
        assert (state.p, state.rho) == (p, pytest.approx(start.rho))
        assert oxygen.from_enthalpy(p, state.h, oxygen.saturated(80))[1] == pytest.approx(100, rel=1e-10)
        assert oxygen.isentropic_rise(start, p) == pytest.approx((p - start.p) / start.rho, abs=1e-5)
    below, above = (oxygen.from_enthalpy(start.ps + dp, start.h, start) for dp in (-0.01, 0.01))
    assert below[1:4] == pytest.approx(above[1:4], rel=1e-8)


@pytest.mark.parametrize("name", NAMES)
def test_the_critical_region_has_values(name):
    fluid, draw = substance(name, phase="liquid"), random.Random(1)
    near = fluid.saturated(0.7 * fluid.critical_temperature)
    for _ in range(15):
        p, T = (
            critical * (1 + draw.choice([-1, 0, 1]) * 10 ** draw.uniform(-7, -1))
            for critical in (fluid.critical_pressure, fluid.critical_temperature)
        )
        state = fluid.at(p, T)
        assert all(map(math.isfinite, (*state, *fluid.saturated(T), fluid.isentropic_rise(state, 2 * p))))
        assert fluid.from_enthalpy(p, state.h, near)[1] == pytest.approx(T, rel=1e-3)


@pytest.mark.parametrize(
    ("p", "T"), [(1e5, 20), (1e5, 0), (1e5, -5), (1e5, 1e5), (math.nan, 90), (1e5, math.nan)]
)
def test_an_impossible_state_gets_a_plain_message(p, T):
    with pytest.raises(CalculationError, match="Oxygen"):
        substance("oxygen").at(p, T)


def test_traps_are_named_and_ordinary_states_are_not():
    hydrogen, methane, oxygen = map(substance, ("hydrogen", "methane", "oxygen"))
    warm = hydrogen.saturated(34, 3e5)
    assert (warm.ps, warm.p) == pytest.approx((1.2964e6, 1.5964e6), rel=1e-3)
    assert "above its critical temperature" in said(hydrogen, warm)
    assert "close to its critical" in said(hydrogen, hydrogen.saturated(33))
    assert "melting line" in said(hydrogen, hydrogen.at(28e6, 18))
    assert "melting line" in said(methane, methane.saturated(93)._replace(p=28.5e6))
    assert "melting line" in said(methane, methane.at(28.5e6, 93))
    assert "freezing point" in said(oxygen, oxygen.saturated(53))
    for fluid, p, T in (
        (methane, 19.5e6, 210),
        (methane, 28.5e6, 110),
        (hydrogen, 19e6, 120),
        (oxygen, 28e6, 63),
    ):
        assert fluid.remarks(fluid.at(p, T)) == []


def test_threads_and_copies_give_the_same_answers():
    methane, temperatures = substance("methane"), range(100, 300, 2)
    expected = [methane.at(2e7, T) for T in temperatures]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda T: methane.at(2e7, T), temperatures)) == expected
    assert pickle.loads(pickle.dumps(methane)).at(2e7, 100) == expected[0]


@pytest.mark.parametrize("prelude", ["", "sys.stdout = None; os.close(1)"])
def test_the_library_loads_late_and_in_silence(prelude):
    script = f"""
import os, sys
{prelude}
from lregui.substances import check_name, substance
check_name("Кислород"), check_name("methane:0.9, ethane:0.1")
substance("udmh").saturated(300), substance("helium", gas_model="abel").at(1e6, 300)
assert not {{"CoolProp", "scipy", "numpy"}} & {{name.partition(".")[0] for name in sys.modules}}
from lregui.substances.library import own_the_process
own_the_process()
before = dict(os.environ)
substance("oxygen").saturated(90)
assert dict(os.environ) == before
"""
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2]), "PYTHONUTF8": "1"}
    done = subprocess.run([sys.executable, "-"], input=script.encode(), capture_output=True, env=environment)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
