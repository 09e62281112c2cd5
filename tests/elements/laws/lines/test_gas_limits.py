"""A rarefied gas, an expansion that loses more than its velocity head, and a regulator that throttles."""

import math

import pytest
from pytest import approx

from lregui.elements.contract.base import ACTIVE, OPEN
from tests.elements.laws.bench import GAS, LIQUID, RHO, R, area, loss, nozzle, outside, reported, rig, starts


@pytest.mark.parametrize(
    ("kind", "params"),
    [("pipe", {"length": 1}), ("orifice", {"line_diameter": 0.01}), ("injectors", {"design": "hole"})],
)
@pytest.mark.parametrize("behind", [0.5, 1e-6])
def test_a_gas_is_rarefied_from_a_knudsen_number_of_a_hundredth(kind, params, behind):
    """The mean free path by kinetic theory, from μ = ρ·c·λ/2."""
    path_times_p = 2 * 1.783e-5 * R * 300 / math.sqrt(8 * R * 300 / math.pi)

    def told(knudsen):
        p = path_times_p / (knudsen * 1e-5) * 2 / (1 + behind)
        part = rig(kind, GAS, 1e-13, p, behind * p, diameter=1e-5, **params)
        return approx(knudsen) in outside(part.report)

    assert starts(told, 0.01)


def expansion(xi, m):
    return loss(rig("area_change", GAS, m, 1e6, inlet_diameter=0.01, outlet_diameter=0.03, xi=xi))


@pytest.mark.parametrize("m", [0.05, 0.17, 0.5])
def test_an_expansion_has_no_step_where_its_coefficient_passes_one(m):
    losses = [expansion(xi, m) for xi in (0.5, 1 - 1e-7, 1, 1 + 1e-7, 1.5, 3)]
    assert losses[1] == approx(losses[3], rel=1e-6) and losses == sorted(losses)


def test_a_slow_gas_loses_its_velocity_heads_in_an_expansion():
    assert expansion(3, 1e-3) == approx(3 * (1e-3 / area(0.01)) ** 2 * R * 300 / 2e6, rel=1e-4)


def test_a_choked_expansion_adds_sonic_velocity_heads():
    total = 0.5 / area(0.01) / nozzle(1.0)
    assert expansion(1.5, 0.5) == approx(total * (1 + 0.5 * 0.7 * (2 / 2.4) ** 3.5) - 1e6)


def regulator(medium, m, behind, status=ACTIVE, **params):
    part = rig("pressure_regulator", medium, m, 2e6, behind, diameter=0.01, set_pressure=behind, **params)
    part.status = status
    return reported(part)


@pytest.mark.parametrize("behind", [5e5, 1.5e6])
def test_a_regulator_that_throttles_a_gas_reports_its_gap(behind):
    out = regulator(GAS, 0.02, behind, xi=4, parallel=2).out
    assert (out["xi"], out["xi_used"]) == approx((4, (nozzle(2e6, behind) * area(0.01) / 0.01) ** 2))
    assert out["mach"] == approx(min(math.sqrt(5 * ((2e6 / behind) ** (2 / 7) - 1)), 1))
    assert regulator(GAS, 0.02, behind, OPEN, xi=4).out["xi_used"] == 4


def test_a_regulator_that_passes_a_trickle():
    assert regulator(GAS, 1e-7, 5e5, xi=4).out["xi_used"] == approx((nozzle(2e6) * area(0.01) / 1e-7) ** 2)


def test_a_regulator_with_no_drop_to_spare_is_fully_open():
    assert regulator(GAS, 0.1, 1.99e6, xi=4).out["xi_used"] == 4


def test_a_regulator_that_throttles_a_liquid_reports_its_whole_drop():
    out = regulator(LIQUID, 0.1, 1.5e6, xi=4).out
    assert (out["xi"], out["xi_used"]) == approx((4, 2 * 5e5 * RHO * (area(0.01) / 0.1) ** 2))


def test_a_coefficient_that_follows_from_a_chosen_cv_is_no_stand_in():
    part = regulator(GAS, 0.02, 5e5)
    assert part.stand_ins == {"xi"}
    part.v["cv"] = 1.0
    assert not reported(part).stand_ins
