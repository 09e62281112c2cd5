"""Stations, pipework, injectors and their kin: closed forms, and both sides of each threshold."""

import math
from dataclasses import replace
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from lregui.elements.capillary import review
from lregui.elements.capillary.law import Case
from lregui.elements.capillary.warming import warming
from lregui.elements.contract import time_params
from lregui.elements.lines import checks
from lregui.errors import CalculationError
from lregui.physics.capillaries.capillary import Tube
from lregui.working.ranges import checking
from tests.elements.laws.bench import (
    CHOKES,
    GAS,
    LIQUID,
    MU,
    PS,
    RHO,
    G,
    R,
    alter,
    area,
    ends,
    heard,
    loss,
    nozzle,
    outside,
    reported,
    rig,
    starts,
)
from tests.elements.laws.lines.rigs import WATER, D, flow_at, head, tee
from tests.elements.laws.test_choking import jobson


@pytest.mark.parametrize("sign", [1, -1])
def test_a_link_is_bernoullis_either_way(sign):
    part = rig("resistance", m=sign * 0.5, p=1e6, behind=9e5, diameter=D, xi=3)
    link, lift = part.links[0], 950 * G * 2
    link.b.z, link.b.area = 2.0, area(D)
    link.a.state = link.a.state._replace(rho=1000.0)
    lost = 3 * head(0.5) * (0.9 if sign > 0 else 1)
    assert (link.flow, link.drive(), link.loss()) == approx((sign * 0.5, 1e5 - lift, sign * (1e5 - lift)))
    assert (part.residual(link), link.downstream(1e6)) == approx(
        (1e5 - lift - sign * lost, 1e6 - lost - sign * lift)
    )
    assert link.b.static()[:4] == approx((9e5 - head(0.5), 9e5, 0.5 / area(D) / RHO, RHO))
    assert link.b.total_for(1e5) == approx(1e5 + head(0.5)) and link.a.static().w == 0
    link.b.jet = 10.0
    assert link.b.static()[:3] == approx((9e5, 9e5 + 50 * RHO, 10))
    link.sign_b = -1.0
    assert link.flow == -sign * 0.5 and (link.up is link.a) == (link.down is link.b) == (sign < 0)
    assert link.across(0.0, 0.0) == approx(-sign * lift)


def test_what_is_left_behind_a_throttle_that_feels_its_pressure():
    hole = {"diameter": 0.01, "discharge_coefficient": 0.9, "inlet": "rounded", "thickness": 0.04}
    link = rig("orifice", GAS, 0.9 * area(0.01) * nozzle(1e6, 8e5), **hole).links[0]
    assert link.downstream(1e6) == approx(8e5)
    with pytest.raises(CalculationError, match="choked"):
        link.downstream(0.999e6 * nozzle(1e6, 8e5) / nozzle(1e6))
    link = rig("orifice", m=0.9 * area(0.01) * math.sqrt(2e5 * RHO), **hole).links[0]
    assert link.downstream(1e6) == approx(9e5)
    link.b.z = -50.0
    assert link.downstream(1e6) == approx(9e5 + 50 * G * RHO)


def test_a_choked_bore_holds_its_critical_state():
    station = rig("pipe", GAS, area(D) * nozzle(2e6), diameter=D).stations[0]
    station.area = area(D)
    moving = station.static()
    assert (moving.p, moving.p_total, moving.T) == approx((2e6 * CHOKES, 2e6, 250), rel=1e-3)
    with patch.object(type(GAS), "from_enthalpy", side_effect=CalculationError("")):
        assert approx(250, rel=1e-3) == station.static().T


def test_a_pipes_terms_and_its_doubts():
    def pipe(re=1e5, fluid=LIQUID, **params):
        return rig("pipe", fluid, flow_at(re), **{"diameter": D, "length": 3, **params})

    assert pipe(friction_factor=0.02, parallel=2).terms()[:5] == approx((D, 2, 3, 0, 0))
    assert pipe(roughness=1e-4).terms() == approx((D, 1, 0, 0, 150, 1e-4, 0, 0))
    assert ends(lambda rough: pipe(roughness=rough).terms(), D / 2) and pipe(roughness=0.0099).roughness()
    with pytest.raises(CalculationError, match="fills the bore"):
        pipe(roughness=0.0101).roughness()
    assert pipe(heat_leak=5).terms() is pipe(construction="corrugated_hose").terms() is None

    def steep(fall):
        part = pipe()
        part.stations[0].z, part.stations[1].z = 1 + fall, 1.0
        return heard(reported(part), "differ in height")

    assert starts(steep, 3, 1e-6) and not steep(3)
    assert ends(lambda p: heard(reported(pipe(fluid=WATER, behind=p)), "to real"), 3536.8, 1e-3)
    part = pipe(fluid=GAS, friction_factor=0.02)
    expected = loss(part, 2e5)
    for station, rt, k in zip(part.stations, (0.9, 1.1), (1.3, 1.5), strict=True):
        station.state = station.state._replace(rho=station.state.rho / rt, k=k)
    assert loss(part, 2e5) == approx(expected)
    bend = rig("bend", diameter=D, radius_ratio=3, angle=60)
    assert (bend.length(), *bend.terms()[2:5]) == approx((math.pi * D, 0, 0, math.pi))
    assert bend.terms().bend == approx(bend.xi(1e9, True) - math.pi * bend.out["friction_factor"], rel=1e-3)


def test_heat_is_told_of_where_a_bare_cryogenic_line_would_gain_a_kelvin():
    def told(gain, T=90.0):
        flow = 20 * math.pi * 0.022 * (293.15 - T) / gain
        return heard(reported(alter(rig("pipe", m=2 * flow, tube="22x1", parallel=2), T=T)), "no heat leak")

    assert starts(told, 2000) and ends(lambda T: told(3000, T), 200) and told(3000)["gain"] == approx(3000)


def test_cavitation_slow_flow_and_dense_gas_begin_at_their_thresholds():
    def fast(speed):
        part = rig("bend", p=PS + 50 * RHO, diameter=D)
        checks.check_fastest(part, part.stations[0], speed)
        return heard(part, "cavitate inside")

    assert starts(fast, 10) and fast(20)["short"] == approx(150 * RHO)

    def slow(whole):
        part = rig("entrance", m=flow_at(400), behind=1e6 - whole, diameter=D)
        return outside(part.report)

    assert ends(slow, 100 * (1 + 800 / 400) * head(flow_at(400)))

    def dense(mach, excess, ratio=0.8):
        part = rig("bend", GAS, area(D) * nozzle(1e6, 1e6 * ratio), diameter=D)
        part.stations[0].area, part.out["mach"] = area(D), mach
        with patch.object(
            type(GAS), "mass_flux", return_value=(nozzle(1e6, 1e6 * ratio) / (1 + excess), False)
        ):
            checks.check_fast_gas(part)
        return heard(part, "dense and fast")

    assert starts(lambda mach: dense(mach, 0.05), 0.3) and starts(lambda off: dense(0.5, -off), 0.01)
    assert dense(0.5, 0.05)["percent"] == approx(5) and ends(lambda r: dense(0.5, 0.05, r), 0.99, 1e-3)

    def sharp(speed):
        part = rig("gas_nozzle", m=speed * RHO * area(0.007), p=PS + 50 * RHO, body_diameter=D)
        return heard(reported(part), "cavitate inside")

    assert starts(sharp, 6.1)


def test_a_tees_losses_are_on_the_head_of_the_whole_flow():
    given = {"xi_run": 0.2, "xi_branch": 1.5, "parallel": 2}
    for flows, expected in (((4, 3, 1), (0.2, 1.5)), ((3, 4, -1), (0.2, 1.3)), ((-3, -4, 1), (0.2, 1.3))):
        part = tee(flows, **given)
        assert [part.loss(link, 1e6) / head(2) for link in part.links] == approx(expected)
    out = reported(tee((3, 4, -1), (1e6, 9.9e5, 1.03e6), **given)).out
    assert (out["flow"], out["branch_flow"], out["branch_pressure_drop"]) == approx((4, -1, 4e4))
    assert reported(tee((-3, -4, 1), (9.9e5, 1e6, 9.7e5), **given)).out["branch_pressure_drop"] == approx(3e4)
    flow = area(D) * nozzle(1e6, 9e5)
    part = tee((2 * flow, 2 * flow, 0), fluid=GAS, **given)
    assert part.loss(part.links[0], 1e6) == approx(0.2 * 3.5 * 9e5 * (0.9 ** (-2 / 7) - 1))
    assert reported(part).out["mach"] == approx(math.sqrt(5 * (0.9 ** (-2 / 7) - 1)))

    def told(speed):
        flow = 2 * speed * RHO * area(0.01)
        return heard(
            reported(tee((3 * flow, 2 * flow, flow), (PS + 50 * RHO, 1e6, PS + 42 * RHO), **given)), "cavit"
        )

    assert starts(told, 6)
    assert tee((4, 3, 1), parallel=2).velocity_after(None, 7) == 7
    part = tee((0.5, 0.3, 0.2), parallel=2)
    assert part.velocity_after(part.at["branch"], 7) == approx(0.25 / RHO / area(D))


def test_a_headers_tubes_share_the_flow_by_their_own_drives():
    """Two tubes on each arm; the second loses 20 kPa more."""
    for fluid, power in ((LIQUID, 1), (GAS, 2)):
        part = rig("header", fluid, 0.4, 1.01e6, 1e6, diameter=D, tube_diameter=0.01, tubes=4, ring_length=2)
        part.stations[1].area = 4 * area(0.01)
        last = SimpleNamespace(links=[SimpleNamespace(b=SimpleNamespace(pressure=9e5))])
        with (
            patch("lregui.elements.gas_line.header.downstream_of", return_value=[last]),
            patch("lregui.physics.piping.gas_line.around_header", return_value=[1e4, 3e4]) as arm,
        ):
            out = reported(part).out
        assert len(arm.call_args[0][0]) == 2 and arm.call_args[0][1:4] == (D, 0.01, 0.5)
        drives = [math.sqrt(p**power - 9e5**power) for p in (1.01e6, 0.99e6)]
        first, second = (2 * drive / sum(drives) for drive in drives)
        moving = 1e6 - out["tube_pressure"]
        assert out["flow_spread"] == approx(first - second, rel=1e-5)
        assert out["pressure_spread"] == approx(2e4 - moving * (first**2 - second**2), rel=1e-5)
    given = {"diameter": 0.2, "tube_diameter": 0.01, "tubes": 4, "xi": 100}
    part = rig("header", GAS, 4 * area(0.01) * nozzle(1e6), **given)
    moving = (2 * area(0.01) * nozzle(1e6) / area(0.2)) ** 2 * R * 300 / 2e6
    assert loss(part, 2e5) == approx(8e5 + 100 * moving, abs=0.1)


def injectors(fluid=LIQUID, m=0.2, p=2e6, behind=1e6, **params):
    return rig("injectors", fluid, m, p, behind, **{"count": 4, "diameter": 0.002, **params})


def test_an_injectors_jet_is_as_fast_as_its_passage_lets_it_be():
    for mu, length, phi in ((0.8, 0.008, 0.8), (0.6, 0, 0.97), (0.62, 0.002, 0.795)):
        flow = 4 * mu * area(0.002) * math.sqrt(2e5 * RHO)
        part = reported(injectors(m=flow, design="hole", length=length, discharge_coefficient=mu))
        assert (loss(part), part.stations[1].jet) == approx((1e5, phi * math.sqrt(2e5 / RHO)))
    out = reported(injectors(design="swirl", discharge_coefficient=0.3)).out
    assert out["velocity"] == approx(0.97 * 0.05 / (0.3 * RHO * area(0.002)))
    part = reported(injectors(design="swirl"))
    assert (part.out["spray_angle"], part.v["swirl_arm"]) == approx((90, 0.0025))
    assert part._throat(0.25)[:2] == (4, 4)
    assert starts(lambda d: heard(reported(injectors(design="swirl", inlet_diameter=d)), "wider"), 0.005)
    assert ends(lambda p: heard(reported(injectors(design="swirl", behind=p)), "Abramovich"), PS)
    assert injectors(design="hole")._hole().slenderness == 3
    assert injectors(design="annular", gap=1e-3)._passage() == approx((area(0.022) - area(0.02), 2e-3))
    part = reported(injectors(area_ratio=0.5))
    assert part.stations[0].area == approx(8 * area(0.002)) and loss(injectors(m=0.0)) == 0
    assert heard(reported(injectors(m=-0.2)), "backward") and not part.messages


def test_a_gas_injector_is_a_nozzle_of_its_coefficient():
    for behind in (1.5e6, 1e5, -1.0):
        flow = 1e-5 * nozzle(2e6, behind)
        assert loss(injectors(GAS, flow, effective_area=1e-5), behind) == approx(
            2e6 - max(behind, 0), abs=0.1
        )
    flow = 4 * area(0.002) * nozzle(2e6)
    edged = {"design": "hole", "inlet": "sharp", "discharge_coefficient": 0.95}
    assert loss(injectors(GAS, 0.84 * flow, **edged), 1e5) == approx(1.9e6)
    assert loss(injectors(GAS, jobson(0.4) * flow, design="hole", length=0), 8e5) == approx(1.2e6, rel=2e-3)
    assert ends(lambda r: heard(reported(injectors(GAS, 0.01, behind=2e6 * r)), "is choked"), CHOKES)
    charts = {"velocity_coefficient": 1, "area_ratio": 1e-6}
    for mu, thin in ((0.64, 1), (0.7, 0.5)):
        part = reported(injectors(GAS, 0.01, behind=8e5, contraction=mu, **charts))
        assert heard(part, "thin plate")["more"] == approx(
            100 * min(thin * (jobson(0.4) / 0.592 - 1), 0.84 / mu - 1), 1e-4
        )


def test_a_capillarys_coefficients_are_those_of_its_drop():
    part = reported(rig("capillary", m=4e-4, p=2e6, behind=1e6, diameter=3e-4, length=0.05, parallel=2))
    xi = loss(part) / head(2e-4, 3e-4)
    assert (part.out["xi"], part.out["discharge_coefficient"]) == approx((xi, xi**-0.5))
    assert part.out["friction_factor"] == approx(64 * flow_at(1, 3e-4) / 2e-4)
    assert part.stations[1].jet == approx(2e-4 / RHO / area(3e-4))

    def told(drop):
        return heard(reported(rig("capillary", m=2e-4, p=1e6 + drop, behind=1e6)), "would be")

    assert starts(told, 5e7) and told(8.9e8)
    with pytest.raises(CalculationError):
        told(9.1e8)
    case = Case(Tube(3e-4, 0.05), 2e-4, RHO, MU, 1e6)
    with checking(every=True) as used:
        review._check_tube(case)
    assert list(used.values()) == approx([3e-4, 0.05 / 3e-4, 0.05 / 3e-4 * flow_at(1, 3e-4) / 2e-4])


@pytest.mark.parametrize(
    ("low", "high", "found"), [(0.1, 0.9, (0.25, 0.89)), (1.2, 9, (1.26, 2)), (0.999, 1.012, (1, 1))]
)
def test_a_falling_stretch_is_found_from_a_quarter_to_twice_the_flow(low, high, found):
    class Falling(Case):
        def drop(self):
            return 1 / self.mass_flow

        def falls_to(self, larger):
            return 2 * low < self.mass_flow < larger.mass_flow < 2 * high

    case = Falling(Tube(3e-4, 0.05), 2.0, RHO, MU, 1e6)
    assert case.falling() == approx([2 * share for share in found], rel=2e-3)
    assert replace(case, mass_flow=1e3).falling() is None


def test_a_warming_liquids_table_is_coolprops():
    liquid = warming(WATER, 300.0)
    gained = PropsSI("U", "T", 380, "Q", 0, "Water") - PropsSI("U", "T", 300, "Q", 0, "Water")
    assert liquid.temperature(gained) == approx(380, abs=0.02)
    assert liquid.viscosity(305) == approx(PropsSI("V", "T", 305, "Q", 0, "Water"), rel=5e-4)
    assert liquid.temperature(1e9) == approx(0.98 * 647.096)


def test_an_intakes_doubts_begin_at_their_thresholds():
    def intake(speed=3.0, p=1e6, behind=None, **params):
        given = {"end_area": 0.01, "bands": 2, **params}
        return rig("intake", LIQUID, 2 * speed * RHO * given["end_area"], p, behind, **given)

    assert ends(lambda w: outside(intake(w).report), 1) and starts(lambda w: outside(intake(w).report), 6)
    assert starts(lambda a: outside(intake(momentum_factor=a).report), 4 / 3)
    out = reported(part := intake()).out
    assert (part.v["start_area"], out["residual_mass"]) == approx((0.0025, RHO * out["residual_volume"]))
    assert ends(lambda re: outside(alter(intake(), mu=MU * out["re"] / re).report), 4000)
    bands = part.pattern().bands
    assert (out["holes"], out["hole_area"]) == approx(
        [2 * sum(getattr(b, n) for b in bands) for n in ("holes", "area")]
    )

    def cavitates(drop):
        deep = intake(3, 1e5, 1e5 - drop + RHO * G)
        deep.stations[1].z = -1.0
        return heard(reported(deep), "cavitate")

    assert starts(cavitates, 1e5 - PS)
    assert starts(lambda a: heard(reported(intake(start_area=a)), "narrows"), 0.01)
    assert ends(lambda n: heard(reported(intake(half_length=n)), "on a ring"), math.sqrt(0.08 * math.pi))


def test_a_valve_closes_evenly_over_its_time():
    assert time_params.closing({"closing_time": 2, "closing_start": 3}, 0.7) == {
        "opening": ((3, 0.7), (5, 0))
    }


def test_a_liquid_that_flashes_in_a_bore_chokes_at_its_vapour_pressure():
    station = rig("pipe", WATER, 0.5, 1.2e5, T=380, under={"properties": "real"}, diameter=D).stations[0]
    station.area, station.state = area(D), WATER.at(1.3e5, 380)
    station.pressure = 1.292e5
    moving = station.static()
    assert moving.rho * moving.w == approx(0.5 / area(D)) and moving.p < station.state.ps
    assert approx(PropsSI("T", "P", moving.p, "Q", 0, "Water")) == moving.T
    ps, rho = (PropsSI(key, "T", 380, "Q", 0, "Water") for key in "PD")
    total = ps + (0.5 / area(D)) ** 2 / (2 * rho)
    assert (moving.p_total, station.total_for(moving.p)) == approx((total, total), rel=1e-4)
