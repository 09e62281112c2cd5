"""Pipes, their heat and their boiling, bends, area changes, tees and dampers."""

import math
from itertools import pairwise
from unittest.mock import patch

import pytest
from CoolProp.CoolProp import PropsSI
from fluids.fittings import K_branch_diverging_Crane
from pytest import approx
from scipy.optimize import brentq

from lregui.elements.lines import checks
from lregui.i18n import Text
from lregui.substances.base import Remark, mixture
from tests.elements.laws.bench import (
    CHOKES,
    GAS,
    LIQUID,
    RHO,
    R,
    alter,
    area,
    bare,
    ends,
    heard,
    loss,
    nozzle,
    outside,
    reported,
    rig,
    starts,
)
from tests.elements.laws.lines.rigs import NITROGEN, REAL, WATER, D, flow_at, head, join, ranges, tee, worked

CRITICAL = 126.192


def test_the_plot_of_a_gas_pipe_is_fannos_line():
    def fanno(mach):
        return (1 - mach**2) / (1.4 * mach**2) + 1.2 / 1.4 * math.log(1.2 * mach**2 / (1 + 0.2 * mach**2))

    part = rig("pipe", GAS, area(D) * nozzle(1e6), 2e6, 1e5, diameter=D, length=3, friction_factor=0.02)
    machs = reported(part).charts(None)[1].series[0]
    for x in (0, 1, 1.5, 2.95):
        expected = brentq(lambda mach, x=x: fanno(mach) - (3 - x), 0.01, 1)
        assert machs.y[machs.x.index(approx(x))] == approx(expected)


def test_a_short_laminar_pipe_is_told_of_unless_another_goes_on_from_it():
    def short(re=1000, length=0.5, following=None):
        part = rig("pipe", m=flow_at(re), diameter=D, length=length)
        return ranges((join(part, rig(following, diameter=D)) if following else part).report).get("l/(d·Re)")

    assert short() == short(following="bend") == approx(0.025) and ends(short, 2100)
    assert short(following="pipe") is short(length=0) is None


def test_a_liquid_at_its_vapour_pressure_is_not_yet_boiling():
    part = rig("pipe", WATER, diameter=D)
    part.stations[1].pressure = part.stations[1].state.ps
    assert not heard(reported(part), "to real")


def test_only_a_tube_of_one_phase_reports_its_wave_speed():
    assert "wave_speed" in reported(rig("pipe", WATER, tube="22x1")).out
    assert "wave_speed" not in reported(rig("pipe", WATER, diameter=D, construction="hose")).out
    assert "wave_speed" not in reported(alter(rig("pipe", WATER, tube="22x1"), x=0.1)).out


def test_a_boiling_liquid_stays_at_its_temperature_and_takes_the_whole_leak():
    state = mixture(NITROGEN.dome.at(100), 0.2)
    part = alter(
        rig("pipe", NITROGEN, 0.001, T=100, diameter=D, length=2, insulation="bare"), **state._asdict()
    )
    assert reported(part).out["heat_leak"] == approx(20 * math.pi * D * 2 * 193.15)
    part = rig("pipe", WATER, 0.0, diameter=D, heat_leak=50)
    assert part.leaving(part.stations[0].state, part.stations[1], False) == part.stations[0].state


def test_a_heated_liquid_of_constant_properties_stays_saturated_until_it_is_nearly_critical():
    saturated = NITROGEN.saturated(120)

    def leaving(T, state=saturated):
        cp = PropsSI("C", "T", 120, "Dmass", state.rho * (1 + 1e-7), "N2")
        part = rig("pipe", NITROGEN, 0.5, 6e6, T=120, diameter=D, heat_leak=0.5 * cp * (T - 120))
        return part.leaving(state, part.stations[1], False)

    assert (leaving(122).T, leaving(122).p) == approx((122, PropsSI("P", "T", 122, "Q", 0, "N2")), rel=1e-4)
    assert starts(lambda T: leaving(T).p == 6e6, 0.98 * CRITICAL, 0.002)
    assert leaving(122, NITROGEN.at(6e6, 120)).p == 6e6


def boiled(quality, subcooling=0.0, parallel=1, flow=0.01, **settings):
    """Nitrogen at 1 MPa, so slow that only the heat boils it. Subcooling is a share of the latent heat."""
    liquid, vapour = (PropsSI("H", "P", 1e6, "Q", q, "N2") for q in (0, 1))
    T = PropsSI("T", "P", 1e6, "H", liquid - (subcooling + 1e-6) * (vapour - liquid), "N2")
    heat = {"heat_leak": flow * (quality + subcooling) * (vapour - liquid), "parallel": parallel}
    return rig("pipe", NITROGEN, flow * parallel, T=T, under=REAL | settings, diameter=D, length=4, **heat)


def test_a_heated_pipe_boils_from_where_its_heat_balance_says():
    liquid, vapour = (PropsSI("D", "P", 1e6, "Q", q, "N2") for q in (0, 1))
    part = reported(boiled(0.09, 0.11, parallel=3))
    found = heard(part, "boils in it")
    assert (found["mass"], found["volume"]) == approx((9, 900 / (9 + 91 * vapour / liquid)), rel=1e-3)
    assert 2.0 < found["start"] <= 0.55 * 4 and not heard(part, "is choked")
    wet = mixture(NITROGEN.dome.at_pressure(1e6), 0.1)._asdict()
    assert heard(reported(alter(boiled(0.3), **wet)), "boils in it")["start"] == 0
    assert (
        starts(lambda x: outside(boiled(x).report), 1)
        and heard(reported(boiled(1.05)), "boils in it")["volume"] == 100
    )

    def level(void, boils=True):
        x = void * vapour / (void * vapour + (1 - void) * liquid)
        return heard(reported(boiled(x, boils=boils)), "boils in it")["level"]

    assert starts(lambda void: level(void) == "warning", 0.2) and level(0.1, False) == "warning"


def test_a_pipe_boils_once_the_static_pressure_at_its_exit_is_the_vapour_pressure():
    ps, rho = PropsSI(["P", "D"], "T", 380, "Q", 0, "Water")

    def pipe(moving):
        flow = 2 * area(D) * math.sqrt(2 * rho * moving)
        return rig("pipe", WATER, flow, ps + 1e5, ps + 5e4, 380, under=REAL, diameter=D, parallel=2)

    assert starts(lambda moving: heard(reported(pipe(moving)), "boils in it"), 5e4)
    # So little vapour chokes it there.
    assert worked(lambda: loss(pipe(6e4)), "at the exit") == approx([ps], rel=1e-3)


def test_a_heated_liquid_is_doubted_once_its_density_changes_by_4_percent_and_warned_of_from_a_quarter():
    def told(ratio, words="inlet's density", fluid=LIQUID, behind=1e6, T=300.0):
        part = rig("pipe", fluid, behind=behind, T=100, diameter=D)
        part.given, part.heats = {**part.given, "heat_leak": 1.0}, True
        cold, leaving = part.stations[0].state, part.stations[1]
        leaving.state = cold._replace(rho=cold.rho / ratio, T=T)
        return heard(reported(part), words)

    assert starts(told, 1.04, 0.002) and ends(told, 0.96, 0.002) and not told(2, fluid=GAS)
    assert starts(lambda ratio: told(ratio)["level"] == "warning", 1.25)
    assert ends(lambda ratio: told(ratio)["level"] == "warning", 0.8)
    assert starts(lambda T: told(2, "the heat boils", NITROGEN, T=T), CRITICAL)
    assert ends(lambda p: told(2, "the heat boils", NITROGEN, p), 3.3958e6)


@pytest.mark.parametrize(
    ("first", "last", "xi", "jet"),
    [("tank", "outlet", 0.5, 1), ("boundary", "tank", 1, 0), ("tank", "junction", 0, 0)],
)
def test_a_missing_mouth_is_told_of_from_a_twenty_fifth_of_its_lines_loss(first, last, xi, jet):
    def told(heads):
        """The pipe has a third of the line's loss, and two other parts the rest."""
        pressures = [1e6 - i * heads * head(1) / 3 for i in range(4)]
        kinds = ("pipe", "bend", "bend") if first == "tank" else ("bend", "bend", "pipe")
        parts = [
            rig(kind, p=a, behind=b, diameter=D)
            for kind, (a, b) in zip(kinds, pairwise(pressures), strict=True)
        ]
        join(parts[0], join(parts[1], parts[2]))
        parts[0].at["in"].a, parts[2].at["out"].b = bare(first), bare(last)
        return heard(reported(parts[kinds.index("pipe")]), "no loss is counted")

    if xi:
        assert ends(told, 25 * xi - jet) and told(3)["loss"] == approx(xi * head(1))
    else:
        assert not told(3)


def test_a_bare_line_of_gas_is_told_of_where_it_would_warm_by_a_twentieth_but_not_in_a_run():
    def told(transfer, T=250.0, running=False):
        """``transfer`` is the number of transfer units, U·F/(ṁ·c_p)."""
        part = rig("pipe", GAS, 20 * math.pi * D * 3 / (3.5 * R * transfer), T=T, diameter=D, length=3)
        part.in_time = running
        return heard(reported(part), "exchanges no heat")

    assert told(1)["real"] == approx(293.15 - 43.15 / math.e, rel=1e-4) and not told(1, running=True)
    assert starts(told, -math.log(1 - 12.5 / 43.15)) and ends(lambda T: told(50, T), 293.15 / 1.05, 0.002)


def test_a_flat_bend_has_the_reynolds_number_of_its_hydraulic_diameter():
    flat = math.sqrt(4 * math.pi) / 5
    part = rig("bend", m=flow_at(4e4 / flat), diameter=D, radius_ratio=4, aspect_ratio=4)
    assert reported(part).out["xi"] == approx(1.56 * 0.105 * 0.9 + 0.3164 / 4e4**0.25 * 2 * math.pi / flat)
    table = {"diameter": D, "shape_factor": [[0.5, 1.5], [2, 0.75]]}
    assert reported(rig("bend", aspect_ratio=2, **table)).out["shape_factor"] == 0.75
    table["shape_factor"].insert(1, [1, 1.25])
    assert reported(rig("bend", **table)).out["shape_factor"] == 1.25
    assert part.terms() is rig("bend", **table).terms() is None


def change(outlet, fluid=LIQUID, m=1.0, **params):
    return rig("area_change", fluid, m, inlet_diameter=D, outlet_diameter=outlet, **params)


def test_an_area_change_knows_its_way_and_a_step_has_no_friction():
    ways = [change(outlet, m=m).widens() for outlet in (0.03, 0.01) for m in (1, -1, 0)]
    assert ways == [True, False, False, False, True, False]
    assert loss(change(D, angle=30)) == 0 and "friction_factor" not in reported(change(0.01)).out


def test_a_gas_that_loses_more_than_its_jet_in_an_expansion_loses_the_rest_in_its_bore():
    part = change(0.03, GAS, area(D) * nozzle(1e6, 9e5), xi=1.01)
    assert loss(part, 9e5) == approx(1e5 + 0.01 * 3.5 * 9e5 * (0.9 ** (-2 / 7) - 1))


def test_slow_flow_is_weighed_against_the_line_before_a_part_too_but_always_told_of_a_tee():
    entrance = rig("entrance", m=flow_at(400), diameter=D)
    assert outside(entrance.report)
    join(rig("resistance", m=flow_at(400), p=2e6, behind=1e6, diameter=D), entrance)
    assert not outside(entrance.report)
    assert "Re" in ranges(tee((flow_at(400), flow_at(200), flow_at(200)), (2e6, 1e6, 1e6)).report)


def test_a_fast_gas_is_looked_into_where_even_a_monatomic_one_would_cool_below_critical():
    def doubts(gas, state):
        return [Remark("warning", Text("cold"))] * (state.p < 1e6)

    def told(T):
        part = rig("bend", GAS, area(D) * nozzle(1e6, 7e5, T), T=T, diameter=D)
        part.stations[0].area, part.out["mach"] = area(D), 0.7
        with patch.object(type(GAS), "remarks", doubts):
            checks.check_fast_gas(part)
        return heard(part, "where it is fastest")

    assert ends(told, CRITICAL / 0.7**0.4, 0.005)


@pytest.mark.parametrize(("share", "weight"), [(0.0125, 5 / 32), (0.025, 0.5), (0.05, 1)])
def test_a_branch_that_barely_joins_is_blended_with_one_that_takes_nothing(share, weight):
    part = tee((4 - 4 * share, 4, -4 * share), xi_run=[[0, 0.2], [1, 0.6]], xi_branch=1.5)
    joining = ((0.2 + 0.4 * share) * head(4), (1.5 - 0.2 - 0.4 * share) * head(4))
    dividing = (0.2 * head(4 - 4 * share), -1.5 * head(4 - 4 * share))
    expected = [weight * a + (1 - weight) * b for a, b in zip(joining, dividing, strict=True)]
    assert [part.loss(link, 1e6) for link in part.links] == approx(expected)


def test_a_slanted_tee_is_cranes_and_quiet_and_a_shut_branch_shows_no_minus():
    part = reported(tee((4, 3, 1), angle=45))
    assert part.out["xi_branch"] == approx(K_branch_diverging_Crane(D, 0.01, 3, 1, 45)) and not part.messages
    assert math.copysign(1, reported(tee((4, 4, -0.0))).out["branch_flow"]) == 1


def test_the_drop_through_the_branch_is_from_the_run_that_feeds_it():
    out = reported(tee((-0.3, -0.4, 0.1), (9.9e5, 1e6, 9.7e5))).out
    assert out["branch_pressure_drop"] == approx(3e4)


def test_a_leg_of_gas_feels_the_pressure_behind_it_and_is_choked_from_its_sonic_flow():
    def feels(flows, fluid=GAS):
        part = tee(flows, fluid=fluid)
        return [part.feels_pressure(link) for link in part.links]

    assert feels((0.1, 0.2, -0.1)) == [True, False] and feels((2, 1, 1), LIQUID) == [False, False]
    sonic = area(0.01) * 1e6 * math.sqrt(1.4 * GAS.at(1e6, 300).rho / 1e6) * CHOKES ** (6 / 7)

    def choked(share):
        return heard(reported(tee((share * sonic, 0, share * sonic), fluid=GAS)), "is choked")

    assert choked(1 - 1e-12) and not choked(0.999)


def test_an_empty_damper_holds_only_the_liquid_in_its_neck():
    part = rig("damper", m=0.3, ports=["in"], under={"mode": "simulate"}, volume=0.002, precharge=2e6)
    assert reported(part).out["pressure"] == 1e6
    part.in_time = True
    (unknown,) = part.unknowns()
    assert (unknown.start, unknown.scale) == approx((1e6, 1e5))
    part.x = {"p": 1e6}
    assert part.storage() == approx([RHO * 1e-4 * 1e6 / 2e9])
    part.x = {"p": -5.0}
    assert part.readings()["p"] == 0
