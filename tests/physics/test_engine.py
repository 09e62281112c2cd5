"""The engine's formulas against closed forms and against their sources' own units."""

import math

import numpy as np
import pytest
from pytest import approx

from lregui.physics import pump
from lregui.physics.engine import chamber, cooling, turbine, turbopump
from lregui.working.ranges import checking
from tests.elements.laws.bench import ends, outside, starts


def test_the_chamber_formulas_undo_one_another():
    flow = chamber.flow_for_thrust(9000, 3000)
    area = chamber.throat_for_flow(flow, 1600, 2e6)
    assert (flow, area, chamber.thrust(flow, 3000)) == approx((3, 2.4e-3, 9000))
    assert chamber.throat_diameter(area) == approx(0.055279, rel=1e-5)
    assert chamber.pressure(flow, 1600, chamber.throat_area(0.055279)) == approx(2e6, rel=1e-4)
    assert chamber.exit_diameter(0.05, 16) == approx(0.2)


@pytest.mark.parametrize(
    ("rows", "points"),
    [
        (1, {0.1: 0.33, 0.2: 0.57, 0.3: 0.70, 0.4: 0.77, 0.47: 0.80, 0.6: 0.74}),
        (2, {0.1: 0.38, 0.2: 0.67, 0.25: 0.695, 0.3: 0.65, 0.35: 0.55}),
    ],
)
def test_a_turbine_follows_its_chart_from_rest_to_runaway(rows, points):
    assert {x: turbine.efficiency(turbine.torque_factor(rows, x), x) for x in points} == approx(points)
    assert turbine.BEST_RATIO[rows] == max(points, key=points.get)
    torques = [turbine.torque_factor(rows, x) for x in np.linspace(0, 1.2, 50)]
    assert torques[0] == approx({1: 3.75, 2: 4.25}[rows]) and torques[-1] < 0
    assert all(np.diff(torques) < 0)
    with checking() as misses:
        turbine.torque_factor(rows, 0.05)
    assert list(misses.values()) == [0.05]


@pytest.mark.parametrize("design", [(0.21, 0.582), (0.1, 0.8), (0.7, 0.6)])
def test_a_scaled_chart_meets_the_design_point_and_stays_possible(design):
    def efficiency(x):
        return x * turbine.torque_factor(2, x, design)

    assert efficiency(design[0]) == approx(design[1])
    assert max(map(efficiency, np.linspace(0, 1, 100))) <= 0.85 + 1e-12


def test_the_turbine_formulas_undo_one_another():
    c = turbine.spouting_velocity(5e5)
    diameter = turbine.diameter(0.3, c, 2000)
    ratio = turbine.velocity_ratio(turbine.blade_speed(2000, diameter), c)
    assert (c, diameter, ratio) == approx((1000, 0.3, 0.3))
    power = turbine.power(4, 5e5, 0.7)
    assert (power, turbine.nozzle_area(turbine.flow_for_power(power, 5e5, 0.7), 800)) == approx((1.4e6, 5e-3))


@pytest.mark.parametrize(("s", "q"), [(1, 1), (0.6, 0.9), (1.1, 0.2), (1e-4, 1e-4)])
def test_a_pumps_torque_is_the_power_of_its_typical_curves_over_its_speed(s, q):
    power = pump.power(pump.typical_head(9000, s, q), 10 * q, pump.typical_efficiency(0.7, q / s))
    rated = turbopump.torque(9000 * 10 / 0.7, 800)
    assert turbopump.pump_torque(rated, s, q, 4 / 3) == approx(power / (800 * s), rel=1e-9, abs=0)
    assert turbopump.pump_torque(rated, 0, q, 4 / 3) == 0


def test_specific_speeds_are_those_of_rpm_and_metres():
    rpm, flow, metres = 20000, 0.03, 900
    omega, head = rpm * math.pi / 30, 9.80665 * metres
    expected = 3.65 * rpm * math.sqrt(flow) / (metres / 2) ** 0.75
    assert turbopump.specific_speed(omega, flow, head, 2) == approx(expected, rel=1e-3)
    suction = 5.62 * rpm * math.sqrt(flow) / 20**0.75
    assert turbopump.allowed_speed(suction, 9.80665 * 20, flow) == approx(omega, rel=3e-3)  # Three digits.
    assert turbopump.tip_speed(1e4, 2, 0.5) == approx(100)


def test_bartzs_correction_is_one_on_a_wall_as_hot_as_still_gas():
    assert cooling.boundary_layer(3000, 3000, 1.2, 0) == approx(1)
    assert cooling.boundary_layer(600, 3000, 1.2, 2) == approx(1 / (0.64**0.68 * 1.4**0.12))
    assert cooling.boundary_layer(600, 3000, 1.2, 3) == approx(1 / (0.69**0.68 * 1.9**0.12))


def test_the_whole_heat_is_the_integral_along_the_wall():
    from scipy.optimize import brentq

    T, wall, k, prandtl, r = 3400, 700, 1.2, 0.7, 0.05
    contour = cooling.Contour(2 * r, 12, 0.9, 4)
    cone = r / math.tan(math.pi / 6)
    barrel = (0.9 * math.pi * r * r - math.pi * cone / 3 * 7 * r * r) / (4 * math.pi * r * r)
    assert contour.cylinder_length == approx(barrel)
    film = 0.026 / 0.1**0.2 * 1e-4**0.2 * 2000 / prandtl**0.6 * (5e6 / 1700) ** 0.8 * 2**0.1

    def per_length(radius, *bracket):
        area = (radius / r) ** 2
        mach = brentq(lambda m: ((1 + 0.1 * m * m) / 1.1) ** 5.5 / m - area, *bracket)
        static = T / (1 + 0.1 * mach**2)
        drive = static + prandtl ** (1 / 3) * (T - static) - wall
        return 2 * math.pi * radius * film / area**0.9 * cooling.boundary_layer(wall, T, k, mach) * drive

    middles, flare = (np.arange(100) + 0.5) / 100, r * (12**0.5 - 1)
    expected = barrel * per_length(2 * r, 0.01, 1)
    expected += np.mean([per_length(r + r * x, 0.01, 1) for x in middles]) * r / 0.5
    expected += np.mean([per_length(r + flare * x, 1, 9) for x in middles]) * flare / math.sin(math.pi / 12)
    assert cooling.jacket_heat(contour, 5e6, 1700, T, k, 1e-4, 2000, prandtl, wall) == approx(
        expected, rel=1e-3
    )
    assert cooling.jacket_heat(contour, 5e6, 1700, 300, k, 1e-4, 2000, prandtl, wall) == 0


def test_heat_off_design_follows_the_flow_and_the_gas():
    assert cooling.heat_off_design(1e6, 1, 32, 330, 300, 2000, 3400, 600) == approx(1e6 / 16 * 1.1 / 2)
    assert cooling.heat_off_design(1e6, 1, 32, 330, 300, 200, 3400, 600) == 0


def test_the_small_formulas_of_an_engine():
    assert chamber.engine_impulse(chamber.engine_thrust(9000, 300), 2.9, 0.2) == approx(3000)
    assert turbine.pressure_ratio(6, 2) == 3 and turbopump.electric_power(900, 0.9) == approx(1000)
    assert turbopump.impeller_diameter(100, 4000) == approx(0.05) and turbopump.shaft_power(7, 2) == 9
    assert turbopump.tip_speed(1e4 * 3 * 0.46, 3, turbopump.HEAD_COEFFICIENT) == approx(100)
    assert starts(lambda c: outside(lambda: turbopump.allowed_speed(c, 200, 0.03)), 4400)
    for rows, last in ((1, 0.6), (2, 0.35)):
        assert ends(lambda x, rows=rows: outside(lambda: turbine.torque_factor(rows, x)), 0.1)
        assert starts(lambda x, rows=rows: outside(lambda: turbine.torque_factor(rows, x)), last)


@pytest.mark.parametrize("a", [1.05, 1.2, pump.USUAL_SHUTOFF])
def test_a_flatter_pump_keeps_its_design_point_and_is_best_there(a):
    assert [pump.shaped_head(90, 1, q, a) for q in (0, 1, -1)] == approx([90 * a, 90, 90 * (2 * a - 1)])
    assert pump.shaped_head(90, 0.6, 0.6 * 0.7, a) == approx(0.36 * pump.shaped_head(90, 1, 0.7, a))
    assert pump.shaped_efficiency(0.7, 1, a) == approx(0.7)
    assert pump.shaped_efficiency(0.7, 0.999, a) == approx(pump.shaped_efficiency(0.7, 1.001, a), rel=1e-8)
    power = pump.shaped_head(90, 0.6, 0.9, a) * 0.9 / pump.shaped_efficiency(0.7, 1.5, a)
    assert turbopump.pump_torque(90 / 0.7, 0.6, 0.9, a) * 0.6 == approx(power)
    assert pump.shaped_head(90, 0.6, 0.9, pump.USUAL_SHUTOFF) == approx(pump.typical_head(90, 0.6, 0.9))


def test_a_jacket_may_end_at_the_throat():
    def surface(ratio):
        return cooling.equivalent_surface(cooling.Contour(0.1, ratio), 3400, 700, 1.2, 0.7)

    ring = math.pi * 0.05**2 * 0.002 / math.sin(math.pi / 12)
    assert surface(1.002) - surface(1) == approx(ring, rel=0.03)
