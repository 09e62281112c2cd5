"""Valves against IEC 60534 written out, and those that act by themselves against their statics."""

import math
from itertools import pairwise

import pytest
from pytest import approx

from lregui.elements.contract.laws import ACTIVE, OPEN, SHUT
from lregui.physics import valves
from lregui.substances import substance
from tests.elements.laws.bench import (
    GAS,
    LIQUID,
    MU,
    PS,
    RHO,
    R,
    alter,
    area,
    concluded,
    ends,
    heard,
    loss,
    nozzle,
    outside,
    reported,
    rig,
    starts,
)

D = 0.02
HEAD = 1 / (2 * RHO * area(D) ** 2)
"""Of 1 kg/s."""
RE = 4 / (math.pi * D * MU)
SIZE = {"mode": "size"}


def valve(*state, kind="valve", **params):
    return rig(kind, *state, **{"diameter": D, **params})


@pytest.mark.parametrize(
    ("kind", "design", "viscous", "constant"),
    [
        ("valve", {}, 1500, 4),
        ("filter", {}, 1500, 2.5),
        ("valve", {"valve_type": "needle"}, 1500, 6),
        ("valve", {"valve_type": "ball"}, 300, 0.1),
    ],
)
def test_the_terms_of_a_fitting_are_its_two_constants(kind, design, viscous, constant):
    part = valve(LIQUID, 3.0, kind=kind, parallel=3, **design)
    assert loss(part) == approx((viscous / RE + constant) * HEAD)
    recovery = {"needle": 0.95, "ball": 0.74}.get(design.get("valve_type"), 1)
    terms = part.terms()
    assert (*terms[:4], terms.dip) == approx((D, 3, constant, viscous, max(recovery**-2, 1 / constant)))
    assert valve(xi=0).terms().dip == math.inf
    assert valve(xi=[[1, 2], [10, 3]]).terms() is valve(opening=0).terms() is None


def test_kv_cv_and_the_opening():
    drop = 1e5 * RHO / 1000 * (3600 / RHO / 4) ** 2
    assert loss(valve(kv=4)) == approx(drop, rel=2e-3) and loss(valve(cv=4 * 1.156)) == approx(drop, rel=2e-3)
    for opening, share in ((0.1, 0.05), (0.3, 0.2), (0.7, 0.65)):
        curved = valve(LIQUID, 0.01, xi=2, opening=opening, flow_curve=[[0.2, 0.1], [0.4, 0.3]])
        assert loss(curved) == approx(2e-4 * HEAD / share**2)
    assert valve(xi=2, opening=0.1, flow_curve=[[0.2, 0], [1, 1]]).xi(1e5, True) == approx(2e14)
    assert valve(xi=2, opening=0.5, characteristic="equal_percentage").xi(1e5, True) == approx(
        2 * 8.0711**2, 1e-4
    )
    assert valve(opening=None).opening() == 1 and valve(opening=0).is_shut()
    assert valves.choking_from_recovery(0.9) == approx(0.84 * 0.81) == valve(recovery_factor=0.9).choking()
    typical = [(valves.DESIGNS[name].recovery, valves.DESIGNS[name].choking) for name in valves.DESIGNS]
    assert typical == [(0.9, 0.72), (0.95, 0.84), (0.74, 0.42), (0.62, 0.35)]


def test_a_liquid_chokes_in_a_valve_at_the_standards_drop():
    part = reported(valve(LIQUID, 5.0, 1e6, 1e4, xi=4, recovery_factor=0.5))
    drop = 16 * 25 * HEAD + 0.96 * PS - 1e4
    assert (part.out["xi_used"], part.out["xi"], loss(part)) == approx((drop / 25 / HEAD, 4, drop))
    assert loss(valve(LIQUID, 5.0, xi=0.5), 1e4) == approx(25 * HEAD + 0.96 * PS - 1e4)


@pytest.mark.parametrize("x", [0.1, 0.39, 0.6, 1.0])
def test_a_gas_in_a_valve_follows_the_standards_expansion_factor(x):
    share = min(x, 0.4)
    flow = area(D) / 3 * (1 - share / 1.2) * math.sqrt(2 * share * 1e12 / R / 300)
    part = valve(GAS, flow, xi=9, choking_ratio=0.4)
    assert loss(part, 1e6 * (1 - x) - 9 * (x == 1)) == approx(1e6 * x, abs=0.5)
    assert (part.out["mach"] == approx(1)) == (x > 0.4)


def test_a_wide_open_valve_chokes_in_its_bore():
    for rated in ({}, {"choking_ratio": 0.4}):
        part = reported(valve(GAS, area(D) * nozzle(1e6), 1e6, 1e5, xi=0.01, **rated))
        assert loss(part) == approx(9e5, rel=0.01) and heard(part, "is choked")
    part = valve(GAS, area(D) * nozzle(1e6) / 1.1, xi=1.21)
    assert loss(part, 1e5) == approx(9e5)


@pytest.mark.parametrize("rated", [{}, {"valve_type": "globe"}, {"valve_type": "ball"}])
def test_a_valve_that_opens_never_passes_less_gas_nor_more_than_its_sonic_bore(rated):
    sonic = area(D) * nozzle(1e6)
    for flow, behind in ((0.5 * sonic, 9e5), (sonic, 1e5)):
        losses = [loss(valve(GAS, flow, xi=xi, **rated), behind) for xi in (0, 0.1, 0.5, 1 - 1e-9, 1, 1.2, 2)]
        assert all(a <= b * (1 + 1e-6) for a, b in pairwise(losses)) and losses[3] == approx(losses[4])
    assert losses[:2] == approx([9e5, 9e5])


def test_a_wide_open_valve_loses_its_share_of_a_gass_total_over_static_pressure():
    part = valve(GAS, area(D) * nozzle(1e6, 7e5), xi=0.25)
    assert loss(part, 9.25e5) == approx(0.25 * 3e5, rel=1e-4)
    assert part.out["mach"] == approx(math.sqrt(5 * (0.7 ** (-2 / 7) - 1)), rel=1e-4)


@pytest.mark.parametrize(
    ("hot", "light", "weight"), [(1.05, 3, 0.5), (1.2, 1.5, 0.5), (1.2, 3, 1), (1.2, 0.9, 0)]
)
def test_a_liquids_line_follows_x_t_once_it_is_hot_and_light(hot, light, weight):
    part = valve(substance("nitrogen", phase="liquid"), 0.1, xi=9, choking_ratio=0.4)
    state = alter(part, T=hot * 126.192, rho=313.3 / light).stations[0].state
    part.liquid_loss = lambda *_: 7e4
    flux = (1 - 0.1 / (3 * 0.4 * state.k / 1.4)) * math.sqrt(0.2 * 1e6 * state.rho) / 3
    assert part.gas_loss(part.links[0], flux * area(D), 9e5) == approx(7e4 + weight * 3e4, rel=1e-4)


def test_a_valves_doubts_begin_at_their_thresholds():
    def told(words, share, *fluid, **params):
        most = 1e6 - 0.96 * PS * (not fluid)
        return heard(reported(valve(*fluid or [LIQUID], 0.01, 1e6, 1e6 - share * most, **params)), words)

    assert starts(lambda f: told("may cavitate", f * f), 0.8)
    assert told("may cavitate", 0.81) == approx({"level": "warning", "least": 0.9})
    assert told("may cavitate", 0.81, xi=4)["level"] == "note"
    assert told("may cavitate", 1.001) == {"level": "note", "least": 1}
    assert starts(lambda f: told("close to choking", f * f, recovery_factor=0.7), 0.63)
    assert not told("close to choking", 0.9, recovery_factor=1) and not told("cavitate", -0.5)
    assert starts(lambda x: told("no xT", x, GAS, kv=4), 0.2) and told("no xT", 0.3, GAS, cv=4)
    assert not told("no xT", 0.3, GAS) and not told("no xT", 0.3, GAS, kv=4, choking_ratio=0.5)
    for kv in (4, 400):
        xi = 2e5 / 1000 * (3600 * area(D) / kv) ** 2
        assert ends(lambda re, kv=kv: outside(valve(LIQUID, re / RE, kv=kv).report), 1e4 / max(xi, 1) ** 0.25)


def status(part, now, pressure_band=100.0):
    part.status = now
    return part.next_status(pressure_band, 1e-3)


def test_a_check_valve_and_a_relief_valve():
    def check(*state, kind="check_valve", **more):
        return valve(LIQUID, *state, kind=kind, xi=3, cracking_pressure=2e4, **more)

    assert (loss(check(1.0)), loss(check(-1.0))) == approx((3 * HEAD + 2e4, 3 * HEAD - 2e4))
    assert loss(check(0.5)) == approx(0.75 * HEAD + 2e4)
    assert starts(lambda drive: status(check(0, 1e6, 1e6 - drive), SHUT) == OPEN, 20100, 1e-3)
    assert starts(lambda back: status(check(-back), OPEN) == SHUT, 1e-3)
    assert starts(
        lambda drive: heard(reported(check(0, 1e6, 1e6 - drive, under=SIZE)), "no flow"), 20001, 1e-5
    )
    assert not heard(reported(check(1, 1e6, 1e5, under=SIZE)), "no flow")
    rated = math.sqrt(2.2e4 / 3 / HEAD)
    for share, drop in ((0.5, 2.05e4), (1, 2.2e4), (2, 8.8e4), (-1, 2e3)):
        assert loss(check(share * rated, kind="relief_valve", overpressure=0.1)) == approx(drop)
    assert loss(check(1.0, kind="relief_valve")) == approx(3 * HEAD + 2e4)


def regulator(*state, **more):
    return valve(*state, kind="pressure_regulator", xi=4, set_pressure=5e5, droop=4e4, rated_flow=2, **more)


def test_a_regulator_holds_its_setting_less_its_droop_while_it_can():
    part = regulator(LIQUID, 1.0, 1e6, 4.7e5)
    part.status = ACTIVE
    assert part.residual(part.links[0]) == approx(1e4)
    assert [c.pressure for c in regulator(LIQUID, 1.0, under=SIZE).conditions()] == approx([4.8e5])
    assert starts(lambda p: status(regulator(LIQUID, 1.0, 1e6, p), OPEN) == ACTIVE, 4.8e5, 1e-4)
    assert ends(lambda p: status(regulator(LIQUID, 1, p, 4.8e5), ACTIVE) == OPEN, 4.799e5 + 4 * HEAD, 1e-5)
    assert starts(lambda back: status(regulator(LIQUID, -back), ACTIVE) == SHUT, 1e-3)
    assert ends(lambda p: status(regulator(LIQUID, 0.0, 1e6, p), SHUT) == ACTIVE, 4.999e5, 1e-5)
    assert [status(regulator(LIQUID, 0.0, p, 4e5), SHUT) for p in (400099, 400101, 5.1e5)] == [
        SHUT,
        OPEN,
        ACTIVE,
    ]
    assert ends(lambda p: heard(reported(regulator(LIQUID, 1.0, 1e6, p)), "fully open"), 5e5, 1e-4)


def test_a_regulators_opening_is_its_share_of_the_flow_when_wide_open():
    def opening(fluid, flow, now=ACTIVE, **more):
        part = regulator(fluid, flow, 1e6, 4e5, **more)
        part.status = now
        return part.readings()["opening"]

    wide = math.sqrt(6e5 / 4 / HEAD)
    assert [opening(LIQUID, share * wide) for share in (0, 0.3, 2)] == approx([0, 0.3, 1])
    wide = area(D) * nozzle(1e6)
    assert [opening(GAS, share * wide, parallel=2) for share in (0.3, 2)] == approx([0.3, 1])
    assert (opening(GAS, 1, OPEN), opening(GAS, 0, OPEN), opening(GAS, 1, SHUT)) == (1, 0, 0)


def test_a_regulator_has_failed_once_it_is_wide_open_and_a_hundredth_short():
    def failed(pressures, openings):
        run = concluded(regulator(), range(4), p_out=pressures, opening=openings, p_in=[4, 3, 2, 1])
        return [sample for *_, sample in run.messages]

    assert ends(lambda p: failed([5e5, 5e5, p, p], 1), 4.95e5, 1e-4)
    assert failed([5e5, 5e5, 4e5, 4e5], [0.5, 0.5, 0.9, 1]) == [3] == failed([5e5, 1e5, 1e5, 1e5], 1)
    assert failed([1e5, 1e5, 5e5, 5e5], 1) == [] and failed([5e5, 5e5, 1e5, 1e5], 0) == [2]


def test_a_regulator_and_its_relief_valve_are_chosen_for_a_burn():
    """In a nozzle's law, through the area that passes Kv m³/h of water at 1 bar."""
    per_cv = 0.865 / 3600 / math.sqrt(200)
    reducer = rig("pressure_regulator", GAS, 0.1, 2e6, 5e5, under=SIZE)
    reducer.v["diameter"] = D
    reducer.rate()
    reducer.fail_open()
    assert reducer.out["needed_cv"] == approx(0.1 / nozzle(2e6) / per_cv, rel=2e-3)
    assert (reducer.fail_flow, reducer.links[0].flow) == approx((0.125, 0.1))
    relief = rig("relief_valve", GAS, 0.0, 5e5, 1e5, under=SIZE, cracking_pressure=None)
    relief.relieve(reducer)
    assert relief.v["cracking_pressure"] == approx(4.6e5)
    assert relief.v["cv"] == approx(0.1375 / nozzle(1.23e5 + 0.1 * 4.6e5, 1.23e5) / per_cv, rel=2e-3)
    assert relief.v["diameter"] == approx(
        math.ceil(math.sqrt(0.1375 / nozzle(1.23e5, 1e5) / area(1e-3))) / 1e3
    )
    for share in (0.98, 1.02):
        bore = math.sqrt(share * 0.125 * 3 / nozzle(6e5) / area(1))
        given = {"diameter": bore, "xi": 9, "cracking_pressure": 4e5, "overpressure": 0.2}
        relief = rig("relief_valve", GAS, 0.0, 5e5, 1e5, under=SIZE, **given)
        relief.relieve(reducer)
        assert reported(relief).out["capacity"] == approx(share * 0.125)
        assert bool(heard(relief, "fails open")) == (share < 1)
