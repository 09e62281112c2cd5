"""A pump that cavitates, and one whose liquid is viscous."""

import pytest
from pytest import approx

from lregui.physics.pump import viscous_factors, viscous_parameter
from tests.elements.laws.bench import PS, RHO, G, alter, heard, reported, starts
from tests.elements.laws.engine.rigs import BURNING, pump


def test_a_pump_that_fails_every_criterion_has_one_warning():
    part = reported(pump(p=1e5, under=BURNING, npsh=500, design_speed=9e4, cavitation_margin=3e5))
    (text,) = [str(message.text) for message in part.messages if message.code == "cavitation"]
    assert all(words in text for words in ("short of the margin", "NPSH", "it turns at", "do not hold"))
    assert not heard(part, "below vapour")


def test_in_a_run_a_pump_that_boils_says_why_its_numbers_do_not_hold():
    part = pump(p=PS / 2)
    part.in_time = True
    assert heard(reported(part), "its inlet is below vapour pressure. A pump")


def test_the_worked_examples_of_the_hydraulic_institute():
    """ANSI/HI 9.6.7's results, from memory: B = 5.70 for this duty, and 0.938 and 0.738 at B = 5.52."""
    assert viscous_parameter(120e-6, 100 / 3600, 70 * G) == approx(5.70, abs=0.005)
    assert viscous_factors(5.52) == approx((0.938, 0.738), abs=5e-4)
    assert viscous_factors(0.5) == (1, 1) and viscous_parameter(1, 1e-3, 100) == 40


def viscous(cst, volume=100 / 3600, share=1.0, in_time=False, speed=1.0, curve="head_curve", **params):
    """At 70 m a stage; ``volume`` is the rated one of each, and it passes ``share`` of that."""
    head, rated = 70 * G * params.get("stages", 1), volume / speed
    rows = [[0, 2 * head], [2 * rated, 0]] if curve == "head_curve" else [[0, 0.1], [rated, 0.7]]
    m = share * volume * RHO * params.get("parallel", 1)
    params |= {curve: rows} if curve else {}
    params |= {"flow": m / share / speed} if curve == "efficiency_curve" else {}
    part = alter(pump(m, 1e6, 1e6 + head * RHO, speed=speed, **params), mu=cst * 1e-6 * RHO)
    part.in_time = in_time
    return heard(reported(part), "viscous")


@pytest.mark.parametrize(
    "params",
    [
        {},
        {"stages": 3, "parallel": 2},
        {"share": 0.2},
        {"curve": "efficiency_curve", "share": 0.2, "speed": 0.4},
    ],
)
def test_curves_are_doubted_with_a_viscous_liquid(params):
    told = viscous(120 * (5.52 / 5.70) ** 2, **params)
    assert (told["b"], told["head"], told["efficiency"]) == approx((5.52, 6.2, 26.2), abs=0.06)


def test_from_two_percent_of_the_efficiency():
    """B^(−0.0547·B^0.69) is 0.98 at B = 1.35."""
    assert starts(viscous, 120 * (1.35 / 5.70) ** 2, 0.02)


def test_not_with_water_in_a_small_pump_nor_without_curves_nor_while_it_spins_up():
    assert not viscous(1.0, 1e-5) and viscous(1.2, 1e-5) and not viscous(120, curve=None)
    assert starts(lambda speed: viscous(120, in_time=True, speed=speed), 0.5)
    assert not viscous(120, share=0.0)
