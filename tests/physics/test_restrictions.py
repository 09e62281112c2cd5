"""Injectors, holes and valves, against geometry, the course manual and the fluids library."""

import math
from itertools import pairwise

import fluids
import numpy as np
import pytest
from pytest import approx

from lregui.errors import CalculationError
from lregui.physics import holes, injector, swirl, throats, valves
from lregui.working.formula import recording
from tests.elements.laws.bench import outside, starts


def test_the_passages_of_an_injector():
    assert injector.round_area(6) == approx(9 * math.pi) and injector.slot_area(6, 0.5) == approx(3 * math.pi)
    assert injector.ring_area(6, 2) == approx(math.pi * (5**2 - 3**2))
    assert injector.area_of_one(injector.effective_area(0.7, 3e-6, 40), 40) == approx(2.1e-6)
    assert injector.velocity_in(0.7 * 800 * 3e-6 * 50, 0.7, 800, 3e-6) == approx(50)
    assert injector.passage_reynolds(800 * 3e-6 * 50, 2e-3, 3e-6, 1e-3) == approx(
        fluids.Reynolds(50, 2e-3, 800, 1e-3)
    )


def approximations(*coefficients):
    """The count, the Reynolds numbers at which the chart was read, and the values in the working."""
    read, chart = [], iter(coefficients)
    with recording() as steps:
        count = injector.approximate(lambda re: read.append(re) or next(chart), lambda mu: 1e4 * mu)
    return count, read, [step.value for step in steps if step.var]


def test_the_manuals_approximations_start_at_1e5_and_would_stop_within_2_percent():
    count, read, shown = approximations(0.5, 0.6, 0.6126, 0.6126 * 1.019, 0.63, 0.63 + 1e-9, 0.63 + 1e-9)
    assert count == 7 and read[:3] == approx([1e5, 5e3, 6e3])
    assert shown == approx([0.2, 0.021, 0.019, 4])
    with pytest.raises(CalculationError, match="do not settle"):
        injector.approximate(lambda re: 1 - re / 1e6, lambda mu: 1e6 * mu)


@pytest.mark.parametrize("a", [0.3, 6])
def test_a_swirls_characteristic_is_found_again_from_its_core(a):
    assert swirl.from_fill(swirl.fill(a)) == approx(a)
    assert starts(lambda lost: outside(lambda: swirl.IDEAL(lost)), 0.15)


def test_only_the_jet_of_a_thin_plate_widens_with_viscosity():
    """By 14 % at Re = 400, after Hollingshead, and by half of that behind a chamfer."""
    for name, wider in (("sharp", 1.14), ("chamfered", 1.07), ("rounded", 1)):
        inlet = holes.INLETS[name]
        form = holes.discharge(1e9, 0, 0, inlet) ** -2 / wider**2
        assert holes.discharge(400, 0, 0, inlet) ** -2 == approx(math.hypot(form, 12 * math.pi / 400))
    between = [holes.discharge(re, 0, 0, holes.INLETS["sharp"]) for re in np.geomspace(410, 2e4, 60)]
    assert all(a > b for a, b in pairwise(between))


def test_open_valves_have_hoopers_constants():
    """A ball of full bore has those of a gate. The needle's are a guess: half as much again as a globe's."""
    hooper = {"globe": "Globe, Standard", "ball": "Gate, Full line size, Beta = 1", "butterfly": "Butterfly,"}
    for name, row in hooper.items():
        assert valves.DESIGNS[name].constants == fluids.fittings.Hooper[f"Valve, {row}"]
    assert valves.DESIGNS["needle"].constants == (1500, 1.5 * 4)


def test_a_valve_chokes_where_the_standard_says():
    assert (
        throats.choking_share(0.7, 1.66) == approx(1.66 / 1.4 * 0.7)
        and throats.choking_share(0.9, 1.66) == 0.99
    )
    for limit in (0.2, 0.99):
        for share in (1e-6, 0.3 * limit, 0.9 * limit, 0.999 * limit, 1.001 * limit):
            x = min(share, limit)
            flux = (1 - x / (3 * limit)) * math.sqrt(2 * x * 1e6 * 1e6 / 9e4)
            found = throats.valve_inlet_pressure(flux, (1 - share) * 1e6, 9e4, limit)
            assert found == approx((1e6, x), rel=1e-12)


def test_a_plates_jet_carries_the_momentum_that_the_pressures_give_it():
    """Jobson's balance on a unit of the hole's area. A liquid's jet gives the force along the plate."""
    mu = throats.PLATE
    along = (mu - 0.5) / mu**2
    assert throats.plate_flux(800, 400, 1, 800, 0) == approx(800)
    rho, drop, w, density, excess = 11.0, 9e5, 320.0, 7.0, 4.3e5
    flux = mu * throats.plate_flux(rho, drop, w, density, excess)
    jet = flux / (density * w)
    assert flux * w + excess * jet == approx(drop + along * flux**2 / rho) and mu < jet < 1
