"""The gas fuel line's header, metering valve and swirler, and the intake of a toroidal tank."""

import math
from unittest.mock import patch

import pytest
from pytest import approx

from lregui.errors import CalculationError
from lregui.physics.intakes.drilling import Proof
from lregui.physics.piping import gas_line
from tests.elements.laws.bench import GAS, LIQUID, RHO, area, heard, loss, nozzle, reported, rig, starts
from tests.elements.laws.lines.rigs import D, head, join, worked

RING = {"diameter": D, "tube_diameter": 0.01, "tubes": 6}


def header(fluid=LIQUID, scale=1.0, parallel=6, **params):
    """Its tubes' mouths lose twice as much as all that follows them."""
    part = rig("header", fluid, 0.6, 1.2e6 * scale, 1e6 * scale, **RING, **params)
    part.stations[1].area = 6 * area(0.01)
    return join(part, rig("resistance", fluid, 0.6, behind=9e5 * scale, diameter=0.01, parallel=parallel))


@pytest.mark.parametrize("scale", [1.0, 1e-7])
def test_each_tube_of_a_header_has_the_flow_of_its_drive_and_the_static_pressure_of_its_flow(scale):
    part = header(scale=scale)
    with patch.object(gas_line, "around_header", return_value=[0.0, 1e4 * scale, 5e4 * scale]) as arm:
        reported(part)
        assert arm.call_count < 50
        rows = part.sheets()[0].rows
    totals = [1.02e6, 1.01e6, 0.97e6]
    flows = [0.3 * math.sqrt(p - 9e5) / sum(math.sqrt(p - 9e5) for p in totals) for p in totals]
    statics = [p * scale - head(flow, 0.01) for p, flow in zip(totals, flows, strict=True)]
    assert [row[1] for row in rows] == approx(flows + flows[::-1], rel=1e-6)
    assert [row[2] for row in rows] == approx(statics + statics[::-1], rel=1e-6)


@pytest.mark.parametrize("fluid", [LIQUID, GAS])
def test_a_starved_tube_keeps_a_trickle(fluid):
    with patch.object(gas_line, "around_header", return_value=[0.0, 0.0, 3e5]):
        starved = reported(header(fluid)).sheets()[0].rows[2][1]
    assert 1e-4 < starved / 0.1 < 1e-2


def test_a_header_with_nothing_behind_it_has_no_spread_and_a_wrong_count_is_told():
    alone = reported(rig("header", behind=9.9e5, **RING))
    assert "flow_spread" not in alone.out and not alone.messages
    assert not heard(reported(header()), "in parallel") and heard(reported(header(parallel=5)), "in parallel")
    points = reported(header(measured=[[2, 1e6], [5, 9e5]])).charts(None)[0].series[1]
    assert (points.x, points.y) == ([2, 5], [1e6, 9e5])
    part = rig("header", GAS, 6 * area(0.01) * nozzle(1e6), **RING | {"diameter": 0.1})
    assert loss(part, 1e5) > 9e5 and part.out["mach"] == approx(1)


def metering(**params):
    part = rig("metering_valve", behind=9e5, diameter=D, **params)
    part.stations[1].area = area(D)
    last = rig("resistance", behind=7e5, diameter=D)
    last.stations[1].b.v["pressure"] = 7e5
    return reported(join(part, last))


def test_a_metering_valve_gives_the_loss_of_its_line_in_velocity_heads():
    assert (metering().out["line_loss"], metering().out["line_xi"]) == approx((2e5, 2e5 / head(1)))


def test_a_survey_reads_fifty_points_and_names_those_that_fail():
    def rerun(changes):
        raise CalculationError("too much")

    rows = metering(points=[[i, 1e6] for i in range(1, 61)]).surveys(rerun)[1].rows
    assert [(row[0], str(row[-1])) for row in rows] == [(i, "too much") for i in range(1, 51)]


def test_a_swirler_loses_the_product_of_its_two_factors():
    assert reported(rig("swirler", diameter=D, sigma1=2, sigma2=3)).out["xi"] == 6
    assert reported(rig("swirler", diameter=D)).out["xi"] == 1


def intake(m=54.0, **params):
    return rig("intake", m=m, end_area=0.01, bands=2, **params)


def test_an_intake_shows_the_holes_that_pass_an_even_inflow_at_each_end():
    part = intake()
    shown, out = worked(part.report, "Hole area per length"), part.out
    drops = (out["start_drop"], out["start_drop"] + out["trough_drop"])
    assert shown == approx([27 / 3 / (0.62 * math.sqrt(2 * RHO * drop)) for drop in drops])
    assert out["drilled_drop"] == approx(RHO * (27 / RHO / 3) ** 2 * part.pattern().proof.falls[-1])
    still = reported(intake(0.0)).out
    assert still["trough_drop"] == still["start_drop"] == 0


def test_only_a_linear_trough_takes_its_own_hydraulic_radii():
    half_circles = [a / ((math.pi + 2) * math.sqrt(2 * a / math.pi)) for a in (0.0025, 0.01)]
    for shape, expected in (("linear", [0.01, 0.02]), ("half_cone", half_circles)):
        part = reported(intake(shape=shape, start_radius=0.01, end_radius=0.02))
        assert [part.v["start_radius"], part.v["end_radius"]] == approx(expected)


def test_an_inflow_is_uneven_from_five_percent():
    def told(share):
        with patch.object(Proof, "unevenness", share):
            return heard(reported(intake()), "uneven")

    assert starts(told, 0.05)
