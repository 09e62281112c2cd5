"""Tanks under their own vapour, pressurant that cools, and tanks that run empty."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import lregui
from tests.schematics import build, line
from tests.solvers.test_gas_side import said, stand, warnings
from tests.validation.cases_tanks import figure, hydrogen_tank

NITROUS = {"fluid": "nitrous_oxide", "pressurisation": "self", "volume": 0.01, "ullage": 0.15}


def nitrous(**tank):
    return line(
        ("tank", "tank", NITROUS | tank),
        ("pipe", "pipe", {"length": 0.5, "diameter": 0.012, "waves": "off"}),
        ("jets", "injectors", {"count": 20, "flow": 1, "pressure_drop": None, "discharge_coefficient": 0.7}),
        ("end", "boundary", {"pressure": 2e6}),
        end_time=9,
    )


def saturated(what, T, x):
    return PropsSI(what, "T", T, "Q", x, "NitrousOxide")


@pytest.mark.parametrize("given", [{"temperature": 288.0}, {"pressure": 4.488e6}])
def test_it_stands_at_vapour_pressure_in_the_steady_modes(given):
    project = nitrous(**given)
    for result in (lregui.solve(project), lregui.solve(lregui.freeze(project))):
        assert not warnings(result)
        temperature = result.sections["tank>pipe"].T
        assert temperature == pytest.approx(288, abs=0.1)
        assert result.value("tank.pressure") == pytest.approx(saturated("P", temperature, 0), rel=1e-4)
        assert result.value("jets.flow") == pytest.approx(1, rel=1e-4)
        assert temperature > result.sections["pipe>jets"].T  # It flashes, with constant properties too.


def test_it_drains_as_an_independent_balance_says_and_goes_on_in_vapour():
    run = lregui.simulate(nitrous(temperature=288))
    assert run.ok and run.time[-1] == 9 and said(run, "dry")
    mass, T = run.series["tank.mass"], run.series["tank.T"]
    wet = run.time < figure(run, "liquid_ends")
    picked = np.flatnonzero(wet)[::10]
    energy = [
        m * PropsSI("U", "T", t, "D", m / 0.01, "NitrousOxide")
        for m, t in zip(mass[picked], T[picked], strict=True)
    ]
    carried = np.trapezoid([saturated("H", t, 0) for t in T[picked]], mass[picked])
    assert energy[-1] - energy[0] == pytest.approx(carried, rel=1e-3)
    assert mass[wet][-1] == pytest.approx(0.01 * saturated("D", T[wet][-1], 1), rel=0.05)
    assert 0 < run.series["jets.flow"][~wet][3] < 0.7 * run.series["jets.flow"][wet][-1]


def test_a_charge_of_gas_expands_by_daltons_law():
    run = lregui.simulate(nitrous(temperature=280, pressure=5.5e6).with_values({"settings.end_time": 3}))
    p, T, liquid = (run.series[f"tank.{name}"][[0, -1]] for name in ("p", "T", "liquid"))
    moles = [(p[i] - saturated("P", T[i], 0)) * (0.01 - liquid[i]) / T[i] for i in (0, 1)]
    assert p[0] == pytest.approx(5.5e6) and moles[1] == pytest.approx(moles[0], rel=1e-3)


def test_venting_its_vapour_chills_it():
    elements = {
        "tank": ("tank", NITROUS | {"temperature": 293}),
        "cock": ("cock", {"opening": 0, "diameter": 0.01}),
        "end": ("boundary", {}),
        "vent": ("orifice", {"diameter": 1e-3, "line_diameter": 0.01}),
        "air": ("outlet", {}),
    }
    run = lregui.simulate(build(elements, "tank.out cock end", "tank.gas vent air", end_time=5))
    mass, T = (run.series[f"tank.{name}"][[0, -1]] for name in ("mass", "T"))
    energy = [m * PropsSI("U", "T", t, "D", m / 0.01, "NitrousOxide") for m, t in zip(mass, T, strict=True)]
    assert T[1] < T[0] - 0.3
    assert energy[1] - energy[0] == pytest.approx((mass[1] - mass[0]) * saturated("H", T.mean(), 1), rel=1e-3)


@pytest.mark.parametrize(
    ("tank", "words"),
    [
        ({"temperature": 320}, "only from"),
        ({"pressure": 9e6}, "only from"),
        ({"temperature": 293, "pressure": 3e6}, "Give only one"),
        ({"fluid": "kerosene_t1"}, "cannot pressurise itself"),
    ],
)
def test_what_cannot_stand_under_its_vapour_says_why(tank, words):
    (text,) = warnings(lregui.solve(nitrous(**tank)))
    assert words in text and text.startswith("tank")


def test_the_gas_loses_what_the_wall_and_the_liquid_take():
    run = lregui.simulate(hydrogen_tank(130))
    mass, T, p = (run.series[f"tank.{name}"][[0, -1]] for name in ("mass", "T", "p"))
    held = [m * PropsSI("H", "T", t, "P", p[0], "Hydrogen") for m, t in zip(mass, T, strict=True)]
    entered = (mass[1] - mass[0]) * PropsSI("H", "T", 296, "P", 1.379e6, "Hydrogen")
    assert held[1] - held[0] - entered == pytest.approx(
        np.trapezoid(run.series["tank.heat"], run.time), rel=5e-3
    )
    assert not warnings(run)


def test_cooling_that_is_off_is_said_only_where_it_matters():
    assert (
        said(lregui.simulate(hydrogen_tank(130, heat_transfer="constant")), "cooling")[0].level == "warning"
    )
    water = stand(trim=True, ox_tank__fluid="water")
    assert not said(lregui.simulate(water), "cooling")


def test_the_hoop_stress_is_that_of_a_thin_cylinder_and_a_weak_wall_is_said():
    result = lregui.solve(stand(trim=True, ox_tank__diameter=0.2, ox_tank__wall_thickness=1.5e-3))
    assert result.value("ox_tank.hoop_stress") == pytest.approx(
        result.value("ox_tank.pressure") * 0.2 / 3e-3, rel=0.01
    )
    assert said(result, "strength")


def test_one_tank_goes_on_when_the_other_is_empty():
    run = lregui.simulate(stand(trim=True, fuel_tank__volume=0.002, settings__end_time=20))
    assert run.ok and said(run, "empty")[0].elements == ("fuel_tank",)
    assert run.time[-1] == pytest.approx(0.008 * 0.95 * 1142 / 0.6, rel=0.03)  # The gas line loses less.
    assert run.at(6)["fuel_jets.flow"] == pytest.approx(0, abs=1e-6)
    assert any("run ends" in text for text in warnings(run))
    assert not any("inertia" in text or "vapour pressure" in text for text in warnings(run))


@pytest.mark.parametrize(("heat", "exponent"), [({}, 1.4), ({"heat_coefficient": 1e5}, 1.0)])
def test_a_sealed_tank_blows_down_along_its_polytrope(heat, exponent):
    tank = {"pressurisation": "sealed", "volume": 0.01, "ullage": 0.4, **heat}
    project = line(
        ("tank", "tank", tank),
        ("jets", "injectors", {"flow": 0.5, "pressure_drop": 2e6}),
        ("air", "boundary", {}),
        gas_model="ideal",
    )
    run = lregui.simulate(project)
    p, liquid = (run.series[f"tank.{name}"][[0, -1]] for name in ("p", "liquid"))
    assert (
        p[1] / p[0] == pytest.approx((0.004 / (0.01 - liquid[1])) ** exponent, rel=2e-3) and p[1] < 0.6 * p[0]
    )


def test_a_tank_with_a_plugged_outlet_is_pressed_up_as_a_rigid_vessel():
    """Filling with no heat: V·dp = k·R·T·dm, with the supply's T, and the k and R of the ideal model."""
    parts = {
        "supply": ("boundary", {"fluid": "helium", "pressure": 2e6, "temperature": 300}),
        "valve": ("valve", {"diameter": 2e-3}),
        "tank": ("tank", {"fluid": "oxygen", "volume": 0.02, "ullage": 0.2, "pressure": 1e5}),
    }
    project = build(parts, "supply valve tank.gas", end_time=0.1, mode="flow", gas_model="ideal")
    run = lregui.simulate(project)
    assert run.ok and lregui.solve(project).ok
    rise, taken = (np.ptp(run.series[f"tank.{name}"]) for name in ("p", "mass"))
    assert rise > 1e4 and 0.004 * rise == pytest.approx(1.66 * 2078 * 300 * taken, rel=1e-3)
    assert "needs a volume" in warnings(lregui.simulate(project.with_values({"tank.volume": None})))[0]


def test_a_pressurised_tank_that_holds_a_gas_is_sent_to_the_bottle():
    given = {"fluid": "helium", "pressurisation": "sealed", "volume": 0.02, "pressure": 1e6}
    parts = ("tank", "tank", given), ("valve", "valve", {"diameter": 1e-3}), ("end", "outlet", {})
    project = line(*parts, mode="flow", gas_model="ideal")
    assert lregui.solve(project).ok and "Put a gas bottle" in warnings(lregui.simulate(project))[0]
