"""Small correlations against printed tables, closed forms and other implementations."""

import math

import fluids
import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad, solve_ivp
from scipy.optimize import minimize_scalar

from lregui.physics import (
    convection,
    fittings,
    friction,
    gas,
    holes,
    hydraulics,
    injector,
    pump,
    swirl,
    tanks,
    throats,
    valves,
)
from lregui.physics.capillaries import capillary
from lregui.physics.engine import turbine
from lregui.physics.friction_arrays import friction_products
from lregui.physics.intakes import drilling, intake
from lregui.physics.materials import MATERIALS, TEMPERATURES
from lregui.physics.piping import boiling_flow, gas_line, tee, tubes
from lregui.working.formula import Curve, Var, recording


@pytest.mark.parametrize("relative", [[math.nan], [0.0, 1e-4, 0.05], [math.nan, 0.01]])
def test_friction_in_arrays_and_its_slope(relative):
    numbers = np.repeat([10, 2150, 2400, 3000, 9.9e4, 1.01e5, 1e7], len(relative)).astype(float)
    rough = np.resize(relative, len(numbers))

    def products(numbers):
        pairs = zip(numbers.tolist(), rough.tolist(), strict=True)
        return np.array([re * friction.friction_factor(re, None if math.isnan(e) else e) for re, e in pairs])

    value, slope = friction_products(numbers, rough)
    assert value == approx(products(numbers), rel=1e-7)
    assert slope == approx((products(numbers + 0.01) - products(numbers - 0.01)) / 0.02, rel=1e-4, abs=1e-9)


def test_the_injectors_chart():
    numbers = (25, 100, 400, 1e3, 2e3, 4e3, 1e4, 2e4, 1e5, 2e5, 1e6)
    phi = (0.583, 0.727, 0.806, 0.848, 0.877, 0.905, 0.933, 0.949, 0.981, 0.995, 1)
    epsilon = (1, 0.933, 0.854, 0.801, 0.765, 0.729, 0.679, 0.648, 0.625, 0.606, 0.592)
    for re in (*numbers, 50, 5e5):
        expected = [np.interp(math.log(re), np.log(numbers), column) for column in (phi, epsilon)]
        assert [injector.velocity_coefficient(re), injector.contraction(re)] == approx(expected)


def test_the_injectors_equations_close_on_themselves():
    flow, rho, drop, phi = injector.flow_of_one(6, 30), 800, 1e6, 0.9
    ideal, mu = injector.ideal_velocity(drop, rho), injector.discharge(phi, 0.6, 0.5)
    bore = injector.nozzle_bore(injector.nozzle_area(flow, mu, rho, ideal))
    assert (ideal, mu, injector.discharge(phi, 0.9, 0.5)) == approx((50, 0.9 * 0.785, 0.9))
    assert mu * math.pi / 4 * bore**2 * rho * 50 == approx(0.2)
    assert injector.pressure_drop(rho, injector.velocity_through(flow, mu, rho, bore)) == approx(drop)
    assert (1 + injector.xi(phi)) * rho * injector.jet_velocity(phi, ideal) ** 2 / 2 == approx(drop)
    assert injector.reynolds(rho, ideal, bore, 2e-3) == approx(fluids.Reynolds(ideal, bore, rho, 2e-3))


def test_bernoullis_equation():
    bore = hydraulics.bore_for_velocity(3, 800, 7)
    assert 800 * 7 * math.pi / 4 * bore**2 == approx(3) and hydraulics.velocity(3, 800, bore) == approx(7)
    assert [hydraulics.rounded_bore(d, 0.002) for d in (1e-4, 0.0051)] == approx([0.002, 0.006])
    before = hydraulics.static_pressure(
        hydraulics.pressure_before(hydraulics.total_pressure(2e5, 800, 7), 4e3, 800, 20, 5, 2), 800, 3
    )
    assert hydraulics.total_head(20, 5, before, 800, 3) == approx(20 * 2 + 2e5 / 800 + 49 / 2 + 4e3 / 800)


def test_a_pumps_equations():
    assert pump.head(2e5, 1e6, 800, 10, 3, 1) == approx(980) and pump.power(980, 3, 0.6) == approx(4900)
    assert (
        pump.pressure_rise(2, 7),
        pump.volume_flow(6, 3),
        pump.constant_density_error(880, 8, 100),
    ) == approx((5, 2, 0.1))
    assert (pump.least_inlet_pressure(3, 4), pump.margin(9, 3), pump.npsh(9, 3, 2)) == (7, 6, 3)
    # EPANET's curve through one point: four thirds of the head at no flow, and none at twice the flow.
    assert [pump.typical_head(90, 1, q) for q in (-1, 0, 1, 2)] == approx([150, 120, 90, 0])
    assert pump.typical_head(90, 0.5, 0.5) == approx(pump.at_speed(90, 0.5)) == approx(22.5)
    assert [pump.typical_efficiency(0.8, x) for x in (0.5, 1, 1.5)] == approx([0.6, 0.8, 0.6])


def test_a_head_curve_goes_on_straight_and_always_ends_falling():
    def continued(xs, ys):
        return pump.continued(Curve("", Var("Q"), Var("H"), xs, ys)).plain

    falling, rising = continued((2, 4, 8), (100, 90, 50)), continued((0.5, 2, 4), (60, 70, 80))
    assert [falling(x) for x in (-8, 0, 1, 3, 12)] == approx([220, 110, 105, 95, 10])
    assert [rising(x) for x in (0, 0.25, 8)] == approx([60, 60, 72])
    assert continued((0.5, 1.5), (100, 90))(0) == approx(105)
    assert continued((0, 4), (100, 60))(-4e5) == approx(100 + 1e7, rel=1e-9)


def test_flow_coefficients_and_bores():
    assert fittings.from_kv(0.02, 7) == approx(fluids.Kv_to_K(7, 0.02), rel=2e-3)
    assert fittings.kv_from_cv(3) == approx(fluids.Cv_to_Kv(3))
    assert fittings.two_constant(1500, 500, 4) == approx(7)
    assert fittings.discharge_from_xi(fittings.xi_from_discharge(0.6)) == approx(0.6)
    assert gas_line.header_inlet(0.047, 0.054) == approx(1 + 0.3 * (0.047**2 / 0.054**2 / 2) ** 2)
    assert gas_line.swirler(3, 5) == 15


@pytest.mark.parametrize("ratio", [0.3, 0.6, 0.99])
def test_saint_venants_nozzle(ratio):
    w, rho = gas.throat(1e6, ratio * 1e6, 9e4, 1.3)
    cooled = max(ratio ** (0.3 / 1.3), 2 / 2.3)
    assert (w * w / 2, rho) == approx((1.3 / 0.3 * 9e4 * (1 - cooled), 1e6 / 9e4 * cooled ** (1 / 0.3)))
    passage = gas.throttle_loss(rho * w, ratio * 1e6, 9e4, 1.3)
    assert passage.loss == approx((1 - ratio) * 1e6) and passage.choked == (ratio == 0.3)
    assert gas.total_from_static(gas.equivalent_flux(2 * rho * w, 2), ratio * 1e6, 9e4, 1.3) == approx(1e6)


def test_the_dividing_tees_steps_are_bridged_at_their_middles():
    assert tee.dividing_branch(0.4, 0.2) == approx((0.82 + 0.85) / 2 * 5)
    assert tee.dividing_branch(0.5, 0.35) == approx((0.85 + 0.7) / 2 * (1 + (0.5 / 0.35) ** 2))
    assert tee.dividing_branch(0.6, 1) == approx((0.64 + 0.6) / 2 * 1.36)
    assert tee.dividing_run(0.25, 0.405) == approx((0.4 - 1.4 * 27 / 32) / 16)
    assert tee.joining_branch(0.41, 1) == approx((0.9 * 0.59 + 0.55) / 2 * (1 + 0.41**2 - 2 * 0.59**2))
    assert tee.joining_branch(0.5, 0.36) == approx((1 + 0.55) / 2 * (0.5 + (0.5 / 0.36) ** 2))


@pytest.mark.parametrize("tube", [0.025, 0.035])
def test_an_arm_of_a_header_adds_up_its_friction_and_its_tees(tube):
    def head(flow):
        return (flow / (math.pi / 4 * 0.05**2)) ** 2 / (2 * 8)

    def rubbing(flow, length):
        return fluids.friction.Blasius(4 * flow / (math.pi * 0.05 * 2e-5)) * length / 0.05 * head(flow)

    first = rubbing(0.03, 0.2)
    second = first + fluids.fittings.K_run_diverging_Crane(0.05, tube, 2, 1) * head(0.03) + rubbing(0.02, 0.4)
    losses = gas_line.around_header([0.01, 0.02], 0.05, tube, 0.4, 8, 2e-5, lambda q: 3 * q)
    assert losses == approx([first + head(0.03), second + 3 * head(0.02)])


def test_the_small_formulas_of_the_intake():
    radius = 0.07
    area = math.pi * radius**2 / 2
    assert (
        intake.start_radius(area) == intake.end_radius(area) == approx(area / (math.pi * radius + 2 * radius))
    )
    assert intake.Trough(intake.LINEAR, 3, area, area, 1, 1, 0, 1).width(1) == approx(2 * radius)
    assert intake.reynolds(800, 3, 0.02, 1e-3) == approx(fluids.Reynolds(3, 0.08, 800, 1e-3))
    assert (intake.constant_volume(3, 5), intake.saving(6, 30), intake.loss(2, 5)) == approx((30, 0.8, 7))
    assert drilling.hole_area(0.03, 3, 0.6, 1e4, 800) * 0.6 * 5 == approx(0.01)
    band = drilling.Band(1, 1.5, 50, 0.0167)
    assert (band.pitch, band.rows, band._replace(bore=0.0158).rows) == (0.01, 3, 2)


def test_a_band_has_the_area_of_equation_11_in_the_fewest_holes():
    trough = intake.Trough(intake.LINEAR, 3, 0.002, 0.008, 0.01, 0.02, 0.03, 1.05)
    pattern = drilling.Pattern(trough, drilling.Rules(0.62, 0.2, 0.3, 10, None, 1e-6))
    assert pattern.start_fall == approx(0.3 * trough.fall(0, 3)) and len(pattern.bands) == 10
    for band in pattern.bands[::4]:
        needed = quad(
            lambda x: (2 * (pattern.start_fall + trough.fall(0, x))) ** -0.5 / 0.62, band.start, band.end
        )[0]
        largest = trough.width((band.start + band.end) / 2) / 4
        assert band.area == approx(needed, rel=3e-4)
        assert band.holes == math.ceil(needed / (math.pi / 4 * largest**2))


def test_the_bridges_and_ranges_of_friction():
    assert friction.friction_factor(2200) == approx(64 / 2200 * 27 / 32 + 0.3164 / 2200**0.25 * 5 / 32)
    assert (friction.CORRUGATED.low, friction.DEVELOPED.low, friction.UNCERTAIN) == (1e4, 0.06, (2100, 4000))
    with recording() as steps:
        friction.corrugated(1e5, 0.02, 0.004)
    assert [(limits.low, limits.high) for step in steps for limits in step.ranges] == [(0.05, 0.5)]


def test_every_usual_size_is_a_tube_and_is_found_again():
    for series in tubes.SERIES:
        sizes = tubes.stock(series)
        assert [tubes.nearest(series, tube.bore)[0] for tube in sizes.values()] == list(sizes)
    assert next(iter(tubes.stock("metric", 0.0025))) == "6 x 2.5 mm"


@pytest.mark.parametrize(
    ("name", "molar", "debye", "electrons"),
    [("titanium", 0.04787, 360, 3.35e-3), ("carbon_steel", 0.05585, 430, 4.98e-3)],
)
def test_heat_capacities_from_memory_lie_near_debyes_law(name, molar, debye, electrons):
    for T in (T for T in TEMPERATURES if 50 <= T <= 400):
        lattice = (
            quad(lambda x: x**4 * math.exp(x) / math.expm1(x) ** 2, 0, debye / T)[0]
            * 9
            * 8.314
            * (T / debye) ** 3
        )
        assert MATERIALS[name].heat_capacity(T) == approx((lattice + electrons * T) / molar, rel=0.08)


def test_weisbachs_cock_and_disc():
    cock = {10: 0.29, 15: 0.75, 20: 1.56, 25: 3.1, 30: 5.47, 40: 17.3, 50: 52.6, 60: 206, 65: 486}
    disc = {10: 0.52, 15: 0.9, 20: 1.54, 25: 2.51, 30: 3.91, 40: 10.8, 50: 32.6, 60: 118, 70: 751}
    for name, table in (("ball", cock), ("butterfly", disc)):
        design = valves.DESIGNS[name]
        found = {a: fittings.part_open(design.constants[1], design.share(1 - a / 90)) for a in table}
        assert found == approx(table) and design.share(0.01) == approx(design.share(0.1) / 10)
        assert design.share(1) == 1
    assert [valves.DESIGNS["globe"].share(x) for x in (0, 0.25, 0.5, 0.75, 1)] == [0, 0.28, 0.5, 0.83, 1]
    assert valves.DESIGNS["needle"].share(0.3) == approx(1 - 0.7**2)
    assert [fittings.equal_percentage(x) for x in (0, 0.5, 1)] == approx([0, 1 / (50**0.5 + 1), 1])


def test_a_holes_inlet():
    sharp, rounded = holes.INLETS["sharp"], holes.INLETS["rounded"]
    assert holes.contraction(0.5, sharp) == approx(0.62 + 0.38 / 8)
    assert (holes.choked_contraction(0, sharp), holes.choked_contraction(1, sharp)) == approx((0.84, 1))
    assert [holes.thinness(length, sharp) for length in (0.5, 1, 1.5)] == approx([1, 0.5, 0])
    assert holes.plate_discharge(0.4) ** -2 == approx(0.3 + 0.36 + 1.35 * 0.6**1.5)
    expected = fluids.entrance_rounded(1, 0.15, "Crane") + 1 + 5 * fluids.friction.Blasius(5e4)
    assert holes.discharge(5e4, 0, 5, rounded) ** -2 == approx(expected, rel=1e-4)
    slot = holes.discharge(10, 0, 1e4, rounded, holes.SLOT) ** -2
    assert slot == approx(96 / 10 * 1e4, rel=1e-3)


@pytest.mark.parametrize("rows", [1, 2])
def test_a_turbines_torque_runs_straight_beyond_its_chart_and_meets_any_design(rows):
    xs = turbine.CHARTS[rows].xs
    for a, b, c in ((0.0, xs[1], xs[2]), (xs[-3], xs[-2], 1.9)):
        first, second, third = (turbine.torque_factor(rows, x) for x in (a, b, c))
        assert (second - first) / (b - a) == approx((third - second) / (c - b))
    best = max(xs[1:-1], key=lambda x: x * turbine.torque_factor(rows, x))
    assert turbine.BEST_RATIO[rows] == best
    ratio = turbine.torque_factor(rows, 0.1) / turbine.torque_factor(rows, 0.2)
    assert turbine.torque_factor(rows, 0.1, (0.2, 0.5)) == approx(2.5 * ratio)
    assert turbine.torque_factor(rows, xs[-2], (xs[-2], 0.5)) == approx(0.5 / xs[-2])
    assert turbine.torque_factor(rows, 0.1, (xs[-2], 0.1)) / turbine.torque_factor(rows, 0.1) == approx(
        0.1 / xs[-2] / turbine.torque_factor(rows, xs[-2])
    )
    beyond = turbine.torque_factor(rows, 0.45, (0.9, 0.5)) * 0.9 / 0.5
    assert beyond == approx(turbine.torque_factor(rows, best / 2) / turbine.torque_factor(rows, best))


def test_a_capillarys_wetted_edge_and_its_march():
    assert [capillary.wetted_contraction(0.7, factor) for factor in (1.2, 2)] == approx([0.84, 1])
    assert capillary.discharge(16) == 0.25
    assert capillary.first_crossing(math.sin, 1, 20, 1.3) == approx(math.pi)
    assert capillary.first_crossing(math.sin, 7, 1, 1.3) == approx(2 * math.pi)
    assert capillary.first_crossing(math.sin, 1, 3, 1.3) is None


@pytest.mark.parametrize("a", [0.3, 1, 6])
def test_a_swirls_core_lets_the_most_flow_pass(a):
    """Abramovich's principle, by search."""
    best = minimize_scalar(lambda f: a * a / (1 - f) + 1 / f**2, bounds=(0, 1), options={"xatol": 1e-9})
    fill, mu = swirl.fill(a), best.fun**-0.5
    assert (fill, swirl.discharge(fill)) == approx((best.x, mu), rel=1e-6)
    angle = 2 * math.degrees(math.atan(2 * a * fill / (1 + math.sqrt(1 - fill))))
    assert swirl.spray_angle(fill) == approx(angle) and swirl.fill_for(angle) == approx(fill)
    inlet = swirl.inlet_bore(0.003, 0.002, 3, a)
    assert 0.003 * 0.001 / (3 * (inlet / 2) ** 2) == approx(a) == swirl.characteristic(0.003, 0.002, 3, inlet)


def test_klyachkos_friction_in_a_swirl():
    re = swirl.inlet_reynolds(0.03, 0.001, 4, 1e-3)
    assert re == approx(0.03 / (4 * math.pi * 0.0005**2) * 0.002 / 1e-3)
    friction_factor = 10 ** (25.8 / math.log10(re) ** 2.58 - 2)
    assert 1 / (1 - swirl.swirl_lost(re, 0.005, 0.001, 4, 3)) == approx(
        1 + friction_factor / 2 * (100 / 4 - 3)
    )
    assert swirl.swirl_lost(re, 0.001, 0.001, 4, 3) == 0


def test_a_throats_small_formulas():
    assert throats.plate_flux(800, 1e6, 50, 800, 0) == approx(800 * 50)
    assert (throats.throat_head(2, 3, 4), throats.expanded(9, 0.6)) == approx((4.5, 25))
    assert (throats.choked_loss(1, 5, 7, 3), throats.choked_loss(10, 5, 7, 3)) == (9, 10)
    assert (throats.effective_discharge(0.8, 9, 16), throats.grown_discharge(0.6, 1.2)) == approx((0.6, 0.72))
    assert throats.effective_xi(hydraulics.weisbach(3, 800, 5), 800, 5) == approx(3)


def test_the_materials_lie_near_a_textbooks_table_and_run_smoothly():
    """Incropera's table A.1, from memory, at 400 and 600 K; for the alloys, the nearest metal in it."""
    table = {
        "stainless_steel": (7900, 515, 557, 16.6, 19.8),
        "aluminium": (2702, 949, 1033),
        "copper": (8933, 397, 417, 393, 379),
        "titanium": (4500, 551, 591),
        "carbon_steel": (7817, 501, 582, 49.8, 44),
    }
    for name, row in table.items():
        material = MATERIALS[name]
        ours = (material.density, *material.heat_capacities[-2:], *material.conductivities[-2:])
        assert ours[: len(row)] == approx(row, rel=0.04)
        for column in (material.heat_capacities, material.conductivities):
            x, y = np.log(TEMPERATURES), np.log(column)
            for i in range(4, len(x) - 2):
                around = [i - 2, i - 1, i + 1, i + 2]
                assert np.polyval(np.polyfit(x[around], y[around], 3), x[i]) == approx(y[i], abs=0.05)


def test_a_vessels_shape_and_its_natural_convection():
    assert convection.sphere_area(4 / 3 * math.pi * 8) == approx(16 * math.pi)
    assert convection.vessel_height(math.pi * 4 * 4.2, 2 * math.pi * (4 + 2 * 4.2)) == approx(4.2)
    assert convection.vessel_height(4 / 3 * math.pi * 8, 16 * math.pi) == approx(4)
    assert tanks.stout_bore(math.pi / 4 * 27) == approx(3)
    numbers = [convection.nusselt(rayleigh) for rayleigh in (1e5, 6.25e6 * 9, 1e12)]
    assert numbers == approx([13.6, 0.59 * 50 * 3**0.5, 1300])
    film = tanks.Film(0.03, 1000, 1e9)
    assert film.on_wall(-8, 5, 2) == approx(0.03 * 1300 / 5)
    assert film.on_wall(0, 5, 2) == film.on_surface(0, 2) == approx(0.03 * math.pi**2 / 3)
    surface = [film.on_surface(excess, 2) * 2 / 0.03 for excess in (125, -125, -1.25e-6)]
    assert surface == approx([270, 1400, max(5.4, 2 * math.pi**2 / 3)])
    assert film.on_surface(-2e-5, 2) * 2 / 0.03 == approx(0.54 * 20)


def test_a_tanks_layered_gas_and_its_dew_point():
    low, high = tanks.layering(100 / math.log(2), 100, 300)
    assert (low, high) == approx((100, 200), rel=1e-3) and tanks.layering(90, 100, 300) == (90, 90)
    assert tanks.layering(100 / math.log(1.5), 100, 300) == approx((200, 300), rel=1e-3)
    assert tanks.dew_temperature(2e5, 126.19, 3.396e6) == approx(83.63, rel=0.02)
    assert tanks.dew_temperature(5e6, 126.19, 3.396e6) == approx(126.19, rel=0.02)


def test_a_boiling_stream_comes_to_rest_along_its_isentrope():
    volumes = boiling_flow.Volumes(
        lambda p: (800, p / 4e4, 2e4 * math.log(p), 2e4 * math.log(p) + 2e5), 1e4, 3e6
    )

    def volume(p, h):
        return 1 / 800 + (4e4 / p - 1 / 800) * (h - 2e4 * math.log(p)) / 2e5

    stream = boiling_flow.Stream(volumes, 1 / 800, 3000, 3e5)
    v = stream.volume(6e5)
    moving = 3e5 - (3000 * v) ** 2 / 2
    assert v == approx(volume(6e5, moving), rel=1e-5)
    total = solve_ivp(lambda h, p: 1 / volume(p[0], h), (moving, 3e5), [6e5], rtol=1e-10).y[0, -1]
    assert stream.total(6e5) == approx(total, rel=2e-6) and stream.static(total) == (
        approx(6e5, rel=1e-5),
        False,
    )
    throat = stream.leaving_at(1e5)
    assert 3000**2 * (stream.volume(throat - 50) - stream.volume(throat + 50)) / 100 == approx(1, rel=1e-3)
    assert stream.static(2e5) == (approx(throat), True) == stream.static(stream.driving(1e5))
    assert stream._replace(h=3.5e5).volume(3.1e6) == 1 / 800


def test_a_stream_that_does_not_boil_obeys_bernoulli():
    volumes = boiling_flow.Volumes(
        lambda p: (800, p / 4e4, 2e4 * math.log(p), 2e4 * math.log(p) + 2e5), 1e4, 3e6
    )
    stream = boiling_flow.Stream(volumes, 1 / 800, 8000, 2e5)
    assert stream.static(2e6) == (approx(2e6 - 4e4), False) and stream.total(2e6 - 4e4) == approx(2e6)
    assert stream.upstream(1e6, 5)[-1][:2] == approx((0, 1e6 + 5 * 4e4))


@pytest.mark.parametrize("share", [0.01, 0.4, 0.49, 0.51, 0.9])
def test_the_standards_gas_equation_turned_round(share):
    x = min(share, 0.5)
    flux = (1 - x / 1.5) * math.sqrt(2 * x * 1e6 * 1e6 / 9e4)
    assert throats.valve_inlet_pressure(flux, (1 - share) * 1e6, 9e4, 0.5) == approx((1e6, x))
