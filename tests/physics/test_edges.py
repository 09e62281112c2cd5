"""Troughs, capillaries, bends and metals where their rules change, and at the ends of their tables."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from lregui.physics import convection, fittings, poppet, tanks
from lregui.physics.capillaries import capillary
from lregui.physics.capillaries.heated_tube import DEVELOPED, Section, mean_friction
from lregui.physics.friction_arrays import friction_products
from lregui.physics.intakes import intake
from lregui.physics.intakes.drilling import Pattern
from lregui.physics.materials import MATERIALS, TEMPERATURES
from lregui.working.formula import recording
from tests.elements.laws.bench import ends, outside, starts
from tests.physics.test_capillary_paper import LATENT, RHO_S, RHO_V, TS, D, smoothstep, tube, water
from tests.physics.test_intake import RULES, trough


@pytest.mark.parametrize(
    ("last", "radii"), [(0.002, (1e-4, 0.02)), (0.002, (0.02, 1e-4)), (0.008, (0.01, 0.01))]
)
def test_a_trough_of_which_only_the_area_or_only_the_radius_changes(last, radii):
    """Equation (1) by SciPy's quadrature, for a short trough, and where the closed form has a pole."""
    one = replace(trough(first=0.002, last=last, radii=radii), length=1e-2)

    def slope(x):
        area, radius = 0.002 + (last - 0.002) * x / 1e-2, radii[0] + (radii[1] - radii[0]) * x / 1e-2
        speeding = 1.05 / area * (2 * x / area - x * x * (last - 0.002) / 1e-2 / area**2)
        return speeding + 0.03 * x * x / (8 * radius * area**2)

    assert one.drop(0.03, 800) == approx(800 * 3**2 * quad(slope, 0, 1e-2)[0], rel=1e-8)
    assert intake.take_off_area(0.03, 4) == approx(0.0075)


def test_the_closed_form_is_used_from_a_fiftieth_off_its_poles():
    assert starts(lambda more: trough(last=0.002 * (1 + more), radii=(0.01, 0.02)).closed_form(1, 1), 0.02)


def test_a_hole_is_a_whole_number_of_drill_steps_and_at_most_a_quarter_of_the_lid():
    one = trough()
    for band in Pattern(one, RULES._replace(bands=1, drill_step=1e-6)).bands:
        assert band.holes == math.ceil(band.area / (math.pi / 4 * (one.width(1.5) / 4) ** 2)) > 10
    for largest, step, bore in ((0.0003, 1e-4, 0.0003), (1e-4, 1e-3, 1e-3)):
        rules = RULES._replace(bands=1, largest_bore=largest, drill_step=step)
        (band,), (fine,) = (Pattern(one, each).bands for each in (rules, rules._replace(drill_step=1e-7)))
        assert band.bore == bore and band.area == approx(fine.area, rel=1e-3)
    assert Pattern(one, RULES._replace(bands=1, drill_step=1.0)).bands[0].bore == 1


def test_the_bore_of_a_capillary_is_found_from_its_drop():
    speed, re = 2e-4 / (1000 * math.pi / 4 * D**2), 8e-4 / (math.pi * D * 1e-3)
    xi = 64 / re * 0.03 / D + 1 + 1.2 * (1 - 0.61 * math.exp(-94.8 * 0.03 / D / re))
    assert capillary.effective_bore(0.03, 2e-4, xi * 500 * speed**2, 1000, 1e-3) == approx(D)


def test_the_working_of_a_turbulent_capillary_has_no_laminar_rule():
    heated = tube(6000, 1e6).heated
    with recording() as steps:
        capillary.isothermal(heated.tube, heated.mass_flow, 1000, 1e-3)
        heated.section(1e-3, heated.p_exit, 1e6)
    titles = " ".join(str(step.title) for step in steps)
    assert "turbulent" in titles and not any(word in titles for word in ("laminar", "entry", "between"))


def test_the_viscosity_correction_fades_over_the_first_quarter_of_developed_boiling():
    case = tube(800, 1e5)
    q = 1.1 * case.onset(developed=True)
    here = case.heated.exit(q)
    psi = 1 - (here.saturation - here.bulk) / (q / here.alpha - 2 * math.sqrt(here.nucleation * q))
    braces = 1.32 / psi * math.log(1 / (1 - psi / 1.32)) - 1
    group = 20 * (q / (LATENT * RHO_V * case.flow.velocity)) ** 0.7 * (RHO_S / RHO_V) ** 0.08 * braces
    ratio = water("V", here.wall) / case.mu
    thinned = ratio ** (2.3 * here.thermal_length**0.3 * ratio**-0.062)
    assert here.regime == DEVELOPED and 0.08 < psi < 0.2
    assert here.friction == approx(1 + 3 * group - (1 - smoothstep(psi, 0, 0.25)) * (1 - thinned), rel=1e-3)


def test_a_search_stays_short_of_saturation_and_a_wall_without_critical_data_boils_at_its_onset():
    heated = tube(300, 1e5).heated
    assert heated.bearable(1e9) < heated.limits.saturating and heated.exit(1e9).bulk < TS
    heated = tube(1200, 1e5).heated
    here = replace(heated, liquid=replace(heated.liquid, critical=None)).exit(1.9e6)
    assert here.wall == approx(here.saturation + here.superheat)


def test_friction_is_averaged_between_the_first_section_and_the_last():
    blank = Section(*[0.0] * len(Section._fields))
    assert mean_friction([blank._replace(z=z, friction=2 * z) for z in (1, 2, 5)]) == approx(6)


def test_the_charts_of_a_bend_end_where_idelchiks_do():
    """From memory: Re from 10⁴, and sections from 1:4 to 8:1, of which 2:1 to 3:1 lose the least."""
    assert ends(lambda re: outside(lambda: fittings.bend_reynolds_factor(re)), 1e4)

    def left(aspect):
        return outside(lambda: fittings.bend_shape_factor(aspect))

    assert ends(left, 0.25) and starts(left, 8)
    assert [fittings.bend_shape_factor(aspect) for aspect in (2, 3, 3.5)] == approx([0.85, 0.85, 0.875])


def test_coppers_conductivity_follows_nists_fit_for_a_resistance_ratio_of_50():
    above, below = (1.8743, -0.6018, 0.26426, -0.051276, 0.003723), (1, -0.41538, 0.13294, -0.0219, 0.0014871)
    for T in (T for T in TEMPERATURES if T <= 300):
        fit = 10 ** (np.polyval(above[::-1], T**0.5) / np.polyval(below[::-1], T**0.5))
        assert MATERIALS["copper"].conductivity(T) == approx(fit, rel=0.02)


@pytest.mark.parametrize(
    ("name", "molar", "debye", "electrons", "up_to"),
    [("titanium", 0.04787, 420, 3.35e-3, 10), ("carbon_steel", 0.05585, 470, 4.98e-3, 20)],
)
def test_the_coldest_heat_capacities_follow_debyes_cube(name, molar, debye, electrons, up_to):
    for T in range(10, up_to + 1, 10):
        cube = 12 / 5 * math.pi**4 * 8.314 * (T / debye) ** 3
        assert MATERIALS[name].heat_capacity(T) == approx((cube + electrons * T) / molar, rel=0.03)


def test_tensile_strengths_are_the_specified_minima():
    """In ksi, from memory."""
    minima = {"stainless_steel": 75, "aluminium": 42, "copper": 30, "titanium": 130, "carbon_steel": 60}
    assert {name: MATERIALS[name].tensile_strength / 6.895e6 for name in minima} == approx(minima, rel=0.01)


def test_a_regulator_that_drains_faster_than_it_is_fed_needs_no_damping():
    assert np.roots(np.polyadd(np.polymul([2, 0, 30], [1, 20]), [10, 100])).real.max() < 0
    assert poppet.least_damping(2, 30, 10, 100, 20) == 0


def test_small_things_keep_the_laws_of_large_ones():
    assert convection.vessel_height(math.pi * 1e-4 * 0.3, 2 * math.pi * (1e-4 + 3e-3)) == approx(0.3)
    assert tanks.Film(0.03, 1000, 2e12).on_surface(0.5, 1) == approx(0.03 * 270)
    assert [len(each) for each in friction_products(np.empty(0), np.empty(0))] == [0, 0]
