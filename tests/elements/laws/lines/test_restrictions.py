"""Valves, orifices, venturis and injectors: which law applies where, and what their working shows."""

import math
from unittest.mock import patch

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from scipy.optimize import brentq

from lregui.elements.contract import throat
from lregui.elements.contract.laws import ACTIVE
from lregui.elements.contract.throat import Throat
from lregui.errors import CalculationError
from lregui.substances import substance
from lregui.substances.expansion import expansion_at, rigid
from tests.elements.laws.bench import (
    GAS,
    LIQUID,
    MU,
    PS,
    RHO,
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
from tests.elements.laws.lines.rigs import NITROGEN, REAL, SIZE, D, flow_at, ranges, said, worked
from tests.elements.laws.test_choking import PLATE, jobson

BORE = {"diameter": 0.01}
DRILLED = {"design": "hole", "count": 25, "diameter": 0.002}
"""As much area as that bore."""


def bernoulli(mu, drop):
    return mu * area(0.01) * math.sqrt(2 * RHO * drop)


@pytest.mark.parametrize(
    ("kind", "params", "mu", "lost", "heads"),
    [
        ("orifice", {**BORE, "discharge_coefficient": 0.8}, 0.8, 1, 3 * 0.64),
        ("injectors", {**DRILLED, "discharge_coefficient": 0.8}, 0.8, 1, 3 * 0.64),
        ("injectors", {**DRILLED, "discharge_coefficient": 0.5}, 0.5, 1, 1),
        (
            "injectors",
            {**DRILLED, "design": "jet", "velocity_coefficient": 1, "contraction": 0.7, "area_ratio": 1e-6},
            0.7,
            1,
            1,
        ),
        ("venturi", BORE, 0.97, 0.15, 1),
    ],
)
def test_a_throat_is_looked_into_only_where_its_narrowest_jet_could_boil(kind, params, mu, lost, heads):
    def looked(behind):
        part = rig(kind, m=bernoulli(mu, 1e5), **params)
        return worked(lambda: loss(part, behind), "throat chokes")

    assert ends(looked, PS + 1e5 * (heads - lost))


def test_the_working_of_a_cold_liquid_chokes_at_its_vapour_pressure_and_does_not_expand():
    part = rig("venturi", m=bernoulli(0.97, 1e6), behind=1e5, **BORE)
    assert worked(part.report, "throat chokes") == approx([PS]) and not worked(part.report, "flux over")
    part = rig("venturi", NITROGEN, 3.0, 2e6, 1e5, 100, under=REAL, **BORE)
    rho = PropsSI("D", "P", 2e6, "T", 100, "N2")
    assert reported(part).out["unchoked"] == approx(0.15 * (3 / 0.97 / area(0.01)) ** 2 / (2 * rho), rel=1e-4)


def test_a_warm_liquid_that_does_not_choke_is_expanded_only_once():
    state = NITROGEN.saturated(110)
    part = alter(rig("orifice", NITROGEN, 1.0, T=110, discharge_coefficient=0.8, **BORE), **state._asdict())
    with patch.object(throat, "expansion_at", wraps=expansion_at) as expanded:
        assert loss(part, 1.02 * state.ps) == approx((1 / 0.8 / area(0.01)) ** 2 / (2 * state.rho))
    assert expanded.call_count == 1


def test_a_liquid_with_no_drop_before_it_boils_needs_its_whole_head():
    for plate in (PLATE, PLATE._replace(widens=False)):
        needed = throat._needed(rigid(1e6, RHO, 1e6), plate, 0.592 * math.sqrt(2e5 * RHO), 1e6, 1e6, 0)
        assert needed == approx(1.1e6, abs=0.01)
    superheated = rigid(1e6, RHO, 5e5)._replace(limit=1.5e5)
    assert throat._needed(superheated, Throat(1, 1, 1.0), math.sqrt(16e5 * RHO), 2e5, 1e6, 0) == approx(1e6)


def test_a_venturi_is_sized_to_lose_its_share_of_the_fall_to_a_flashing_throat():
    state = NITROGEN.saturated(120)
    lost = loss(alter(rig("venturi", NITROGEN, T=120, under=SIZE), **state._asdict()), 6e6)
    assert lost == approx(0.15 * (6e6 + lost - expansion_at(NITROGEN, state, 6e6 + lost).throat), rel=1e-3)


def test_a_venturi_in_a_liquids_line_passes_the_sonic_flux_of_its_vapour():
    part = rig("venturi", NITROGEN, 0.97 * area(0.01) * nozzle(1e5), 1e5, under=REAL, **BORE)
    assert loss(part, 1e4) == approx(9e4, rel=2e-3)


def test_a_venturi_near_boiling_is_doubted_only_while_its_liquid_locks_it():
    def doubted(fluid, flow, behind, **state):
        part = alter(rig("venturi", fluid, flow, behind=behind, **BORE), **state)
        return "Vapour pressure over the inlet's" in ranges(part.report)

    assert doubted(LIQUID, 3.0, 1e5, ps=8e5)
    assert not (doubted(LIQUID, 0.1, 9.9e5, ps=8e5) or doubted(GAS, 0.2, 1e5) or doubted(LIQUID, 0.0, 1e6))
    part = rig("venturi", under=SIZE)
    part.take_up(part.links[0])
    assert part.v["diameter"] == part.param["diameter"].most


@pytest.mark.parametrize(
    ("kind", "size", "length"), [("orifice", BORE, "thickness"), ("injectors", DRILLED, "length")]
)
@pytest.mark.parametrize(("fluid", "flow", "slender"), [(LIQUID, 3.0, 4), (GAS, 0.13, 4), (GAS, 0.13, 0)])
def test_against_the_flow_a_rounded_hole_is_a_sharp_one(kind, size, length, fluid, flow, slender):
    def found(inlet, sign):
        ends = (1e6, 1e5)[::sign]
        part = rig(
            kind, fluid, sign * flow, *ends, inlet=inlet, **{length: slender * size["diameter"]}, **size
        )
        alter(part, **fluid.at(1e6, 300)._asdict())
        return loss(part), [text for text in said(reported(part)) if "backward" not in text[1]]

    assert found("rounded", -1) == found("sharp", 1) != found("rounded", 1)


def test_a_cavitating_holes_stand_in_falls_to_nuricks_but_not_a_given_coefficient_nor_by_flashing():
    def mu(behind, **given):
        flow = bernoulli(0.62, 1e6 - PS)
        return reported(rig("orifice", m=flow, behind=behind, thickness=0.04, **BORE, **given)).out[
            "discharge_coefficient"
        ]

    assert mu(1e5) == approx(0.62 * math.sqrt((1e6 - PS) / 9e5))
    assert mu(1e5, discharge_coefficient=0.8, inlet="sharp") == 0.8 and mu(PS / 2) == mu(9e5)


def test_a_sharp_inlet_is_suspected_of_injectors_too_and_from_half_a_bore_of_length():
    part = rig("injectors", m=bernoulli(0.8, 1e6), p=1.1e6, behind=1e5, discharge_coefficient=0.8, **DRILLED)
    assert heard(reported(part), "sharp")["drop"] == approx(PS + 1e6 * (0.8 / 0.62) ** 2 - 1e5)

    def told(slender):
        plate = {"discharge_coefficient": 0.85, "line_diameter": 0.014, "thickness": slender / 100}
        return heard(reported(rig("orifice", m=bernoulli(0.85, 9e5), behind=1e5, **plate, **BORE)), "sharp")

    assert starts(told, 0.5)
    assert starts(lambda d: heard(reported(rig("orifice", diameter=d, line_diameter=D)), "wider"), D)


def test_a_given_coefficient_is_doubted_above_that_of_a_hole_without_loss_and_in_slow_flow():
    def told(words, mu, re=1e5, **more):
        return heard(
            reported(rig("orifice", m=flow_at(re, 0.01), discharge_coefficient=mu, **BORE, **more)), words
        )

    assert starts(lambda mu: told("without loss", mu, line_diameter=D), 1.02 / 0.75)
    assert ends(lambda re: told("viscosity", 0.8, re, thickness=2.0), 2000)
    creeping = math.hypot(2.85 / 1.14**2, 12 * math.pi / 10) ** -0.5
    assert starts(lambda mu: told("viscosity", mu, 10), creeping / 0.9)
    assert not reported(rig("injectors", m=1e-5, effective_area=1e-5)).messages


def test_the_manuals_jet_says_where_a_drilled_hole_would_pass_a_twentieth_less():
    def jet(drop, p=1e6, **given):
        return reported(rig("injectors", m=0.1, p=p, behind=p - drop, diameter=0.002, **given))

    def told(*state, **given):
        return heard(jet(*state, **given), "does not cavitate")

    wide = {"area_ratio": 0.8}
    mu = jet(1e5, **wide).out["discharge_coefficient"]
    assert starts(lambda drop: told(drop, **wide), (1e6 - PS) * (0.62 / 0.95 / mu) ** 2, 0.002)
    assert ends(lambda drop: told(drop, **wide), 1e6 - PS, 0.002) and not told(9.9e5, contraction=0.9, **wide)


def test_a_plate_keeps_a_given_coefficient_in_a_gas_up_to_that_of_its_choked_jet():
    for mu, choked in ((0.6, 0.6), (0.9, 0.84)):
        part = rig(
            "orifice", GAS, choked * area(0.01) * nozzle(1e6), discharge_coefficient=mu, inlet="sharp", **BORE
        )
        assert (loss(part, 1e5), part.out["mach"]) == approx((9e5, 1))


def test_the_working_of_a_gas_in_a_long_hole_has_one_throat_unless_its_edge_may_choke_first():
    def shown(words, **given):
        return len(
            worked(
                rig("orifice", GAS, 0.05, behind=9e5, thickness=0.04, inlet="sharp", **BORE, **given).report,
                words,
            )
        )

    assert [shown("this flow chokes", discharge_coefficient=mu) for mu in (0.5, 0.95)] == [1, 2]
    assert shown("on the velocity in the hole", discharge_coefficient=0.5) == 1


def test_a_choked_plate_says_how_much_more_it_can_pass_from_a_hundredth():
    def more(r, **given):
        part = rig("orifice", GAS, jobson(r) * area(0.01) * nozzle(1e6), behind=r * 1e6, **BORE, **given)
        return heard(reported(part), "still widens")

    assert more(0.4)["more"] == approx(100 * (0.84 / jobson(0.4) - 1), rel=0.01)
    assert starts(lambda gain: more(brentq(lambda r: 0.84 / jobson(r) - 1 - gain, 0.01, 0.5)), 0.01, 0.08)
    assert not more(0.4, discharge_coefficient=0.6)
    (part := reported(rig("orifice", behind=9e5, **BORE))).tell_choked()
    assert heard(part, "draws no more")


def test_a_long_slow_injector_is_poiseuilles_tube():
    part = rig("injectors", m=25e-6, length=2.0, **DRILLED)
    assert loss(part) == approx(128 * MU * 2 * 1e-6 / RHO / (math.pi * 0.002**4), rel=1e-3)


def test_an_injectors_jet_is_bernoullis_or_saint_venants():
    part = rig("injectors", m=1e-5 * math.sqrt(2e5 * RHO), behind=9e5, effective_area=1e-5)
    assert reported(part).out["velocity"] == approx(math.sqrt(2e5 / RHO))
    part = rig("injectors", GAS, 1e-5 * nozzle(1e6, 8e5), behind=8e5, effective_area=1e-5)
    assert reported(part).out["velocity"] == approx(math.sqrt(7 * R * 300 * (1 - 0.8 ** (2 / 7))), rel=1e-4)
    part = rig("injectors", behind=9e5, diameter=0.01)
    part.stations[0].d, part.stations[0].area = D, area(D)
    assert reported(part).stations[0].area == area(D)


def test_a_jet_of_dense_gas_is_sized_on_its_true_isentrope():
    s, h = PropsSI(["S", "H"], "T", 250, "P", 2e7, "N2")
    rho, left = PropsSI(["D", "H"], "P", 1.2e7, "S", s, "N2")
    jet = {"velocity_coefficient": 1, "contraction": 0.7, "area_ratio": 1e-6, "pressure_drop": None}
    flow = 0.7 * area(0.002) * rho * math.sqrt(2 * (h - left))
    part = rig("injectors", substance("nitrogen", phase="gas"), flow, 2e7, 1.2e7, 250, under=SIZE, **jet)
    assert area(reported(part).v["diameter"]) == approx(area(0.002), rel=0.004)  # As docs/fluids.md has it.


def test_injectors_are_sized_to_any_bore_that_could_be_typed_and_to_no_other():
    def sized(d):
        flow = 0.8 * area(d) * math.sqrt(2e5 * RHO)
        part = rig("injectors", m=flow, behind=9e5, under=SIZE, discharge_coefficient=0.8, pressure_drop=None)
        return reported(part).v["diameter"]

    assert (sized(1.01e-6), sized(99)) == approx((1.01e-6, 99))
    for d in (0.99e-6, 101):
        with pytest.raises(CalculationError, match="no size"):
            sized(d)


@pytest.mark.parametrize("kind", ["injectors", "capillary"])
def test_an_injector_takes_up_any_drop_but_none(kind):
    part = rig(kind, m=0.0, behind=1e6 - 0.5, under=SIZE, pressure_drop=None)
    part.size()
    part.take_up(part.links[0])
    assert part.v["pressure_drop"] == 0.5
    with pytest.raises(CalculationError, match="no pressure is left"):
        (part := rig(kind, under=SIZE, pressure_drop=None)).take_up(part.links[0])


def test_each_of_many_swirl_injectors_loses_the_swirl_of_one():
    def lost(count):
        return outside(
            rig(
                "injectors", m=0.01 * count, design="swirl", diameter=0.002, swirl_arm=0.01, count=count
            ).report
        )

    assert lost(1) and lost(4) == approx(lost(1))


def test_a_hot_light_fluid_in_a_valve_has_one_law_or_the_other():
    def valve(fluid, behind, **more):
        flow = area(D) / 3 * (2 / 3) * math.sqrt(0.8 * 1e5 * state.rho * state.k / 1.4)
        part = alter(rig("valve", fluid, flow, under=REAL, diameter=D, xi=9, **more), **state._asdict())
        return loss(part, behind), "throttled" in part.out

    state = NITROGEN.at(1e5, 300)
    for fluid in (NITROGEN, LIQUID):
        assert valve(fluid, -5.0, choking_ratio=0.4) == (approx(1e5), False)
    assert valve(NITROGEN, 1e4)[1]


def test_a_valve_that_passes_its_bores_sonic_flux_is_at_mach_1():
    part = rig("valve", GAS, area(D) * nozzle(1e6), diameter=D, xi=1, valve_type="globe")
    assert (loss(part, 1e5), part.out["mach"]) == approx((9e5, 1))


def test_a_valve_is_quiet_about_what_does_not_concern_it():
    assert not outside(rig("valve", m=0.01, diameter=D).report)
    assert not heard(reported(rig("valve", m=0.01, p=PS / 2, behind=PS / 4, diameter=D)), "may cavitate")
    assert not worked(rig("valve", diameter=D).report, "at this opening")
    part = rig("pressure_regulator", m=9.0, behind=1e4, diameter=D, xi=4, recovery_factor=0.5)
    assert heard(reported(part), "chokes the flow")
    part.messages, part.status = [], ACTIVE
    assert not heard(reported(part), "chokes the flow")


def test_a_burst_diaphragm_tells_of_slow_flow_only_with_its_stand_in():
    def left(re, **given):
        return outside(rig("burst_diaphragm", m=flow_at(re), diameter=D, **given).report)

    assert ends(left, 4000) and not left(100, xi=2) and not left(0)


def test_a_valves_own_schedule_comes_before_its_closing_time():
    assert rig("valve", closing_time=2).schedules() == {"opening": ((0, 1), (2, 0))}
    assert rig("valve", closing_time=2, opening_schedule=[[0, 0.5], [1, 1]]).schedules() == {
        "opening": ((0, 0.5), (1, 1))
    }
