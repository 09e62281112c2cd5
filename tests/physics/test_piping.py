"""Tees, turns, tube walls, heat leaks and a boiling stream, against Crane, Lamé, Fanno and Rayleigh."""

import math

import fluids
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from lregui.errors import InputError
from lregui.physics.piping import boiling_flow, gas_line, heat_leak, tee, tubes
from tests.elements.laws.bench import ends, outside, starts


@pytest.mark.parametrize("angle", [30, 38, 45, 52, 60, 90])
def test_a_tee_is_cranes(angle):
    for branch, q in ((0.05, 0.2), (0.05, 0.7), (0.08, 0.3), (0.08, 0.53), (0.1, 0.9)):
        f, share, crane = tee.area_ratio(branch, 0.1), tee.share(3 * q, 3), (0.1, branch, 1 - q, q, angle)
        assert tee.joining_branch(share, f, angle) == approx(fluids.K_branch_converging_Crane(*crane))
        assert tee.joining_run(share, f, angle) == approx(fluids.K_run_converging_Crane(*crane))
        assert tee.dividing_run(share, f) == approx(fluids.K_run_diverging_Crane(*crane))
        if angle < 60:
            assert tee.dividing_branch(share, f, angle) == approx(fluids.K_branch_diverging_Crane(*crane))


def test_a_slanted_branch_pushes_as_its_momentum_does():
    """Beyond Crane's table too: its F is 2·cos α, to three digits."""

    def push(angle):
        return (tee.joining_branch(0.5, 0.25) - tee.joining_branch(0.5, 0.25, angle)) / (0.5**2 / 0.25)

    for angle in (0, 30, 45, 60, 120, 135, 150, 180):
        assert push(angle) == approx(2 * math.cos(math.radians(angle)), abs=0.01)
    for law in (tee.joining_branch, tee.dividing_branch):
        assert ends(lambda angle, law=law: outside(lambda: law(0.5, 0.5, angle)), 30)
        assert starts(lambda angle, law=law: outside(lambda: law(0.5, 0.5, angle)), 90)


def test_a_joining_run_passes_smoothly_to_the_rule_for_a_square_branch():
    def momentum(push):
        return 1 - 0.6**2 - push * 0.4**2 / 0.5

    square = 1.55 * 0.4 - 0.4**2
    assert [tee.joining_run(0.4, 0.5, angle) for angle in (89.99, 90.01)] == approx([square] * 2, abs=2e-4)
    for angle, push in ((75, 0.5), (105, -0.5)):
        assert tee.joining_run(0.4, 0.5, angle) == approx(momentum(push) + (square - momentum(0)) / 2)


def test_a_tee_whose_branch_carries_the_whole_flow():
    """Idelchik's symmetrical tee, on the branch's velocity. The first is (13) of the gas line's paper."""
    w_run, w_branch = 0.3 / 2, 1 / 1.4
    assert tee.splitting_from_branch(0.3, 0.7) == approx(1 + 0.3 * (w_run / w_branch) ** 2)
    assert tee.meeting_into_branch(0.3, 0.7) == approx(1 + 0.49 + 3 * 0.49 * (0.09 - 0.3))


def test_a_sharp_turn_is_weisbachs_mitre_with_idelchiks_factors():
    """The factors of the section's shape are from memory."""
    angles = {20: 2.5, 30: 2.22, 45: 1.87, 60: 1.5, 75: 1.28, 90: 1.2}
    assert {angle: gas_line.turn_factor(angle) for angle in angles} == approx(angles)
    shapes = [gas_line.turn_shape_factor(x) for x in (0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 6, 7, 8)]
    assert shapes == approx([1.1, 1.07, 1.04, 1, 0.95, 0.9, 0.83, 0.78, 0.75, 0.72, 0.71, 0.7])
    assert gas_line.sharp_turn(1.5, 0.9, 60, 0.03, 0.01, 0) == approx(1.35 * (0.95 / 4 + 2.05 / 16))
    assert gas_line.sharp_turn(0, 1, 60, 0.03, 0.01, 0.02) == approx(0.02 * (1 + math.pi), rel=3e-3)


def test_the_geometry_of_a_swirler():
    assert gas_line.annulus_bore(13, 5) == approx(12) == gas_line.equal_bore(36 * math.pi)
    assert gas_line.coked_bore(10, 0.19) == approx(9)
    assert gas_line.helix_angle(13, 5, 9 * math.pi / math.sqrt(3)) == approx(60)
    assert gas_line.swirler_area(13, 5, 60, 0.5, 3) == approx(36 * math.pi / 2 - 3 * 0.5 * 4)


def test_a_leak_through_foam_and_air_warms_the_fluid_toward_the_air():
    inner, outer, length = 0.015, 0.04, 7
    resistance = math.log(outer / inner) / (2 * math.pi * 0.025) + 1 / (10 * 2 * math.pi * outer)
    leak = heat_leak.at_inlet_temperature(heat_leak.foam(0.03, 0.025), 0.03, length, 290, 90)
    assert leak == approx(200 * length / resistance)
    line = solve_ivp(lambda x, T: (290 - T) / resistance / (0.002 * 900), (0, length), [90], rtol=1e-9)
    assert heat_leak.warming(0.002, 900, 200, leak) == approx(0.002 * 900 * (line.y[0, -1] - 90))


def test_a_thick_wall_is_lames_cylinder():
    a, b, modulus, nu = 0.015, 0.019, 2e11, 0.3
    hoop = 3e7 * (b * b + a * a) / (b * b - a * a)
    assert tubes.hoop_stress(3e7, 2 * a, b - a) == approx(hoop) and tubes.yield_margin(6, 2) == 3
    along = nu * (hoop - 3e7)  # It is held at its ends.
    strain = (hoop - nu * (along - 3e7)) / modulus
    stiffness = tubes.wall_stiffness(modulus, b - a, 2 * a, nu)
    assert stiffness == approx(3e7 / (2 * strain))
    give = 1 / (800 * 1200**2) + 1 / stiffness
    assert tubes.wave_speed(1200, 800, stiffness) == approx((800 * give) ** -0.5)


def test_a_tubes_name_and_the_ends_of_a_series():
    names = {
        "12x1 mm": (12, 1),
        "1/2x0.035": (12.7, 0.889),
        "1-1/2 in x 2 mm": (38.1, 2),
        "3x0.21": (3, 0.21),
    }
    for name, size in names.items():
        assert [1e3 * x for x in tubes.parse(name)[:2]] == approx(size)
    for name, words in (("12x0 mm", "no wall"), ("12x6", "no bore"), ("3x0.19", "or inches")):
        with pytest.raises(InputError, match=words):
            tubes.parse(name)
    assert ends(lambda bore: tubes.nearest("metric", bore), 1.1 * 0.211)
    assert tubes.nearest("metric", 0.01, 0.2) is None
    assert next(iter(tubes.stock("metric", 0.002))) == "6 x 2 mm"


class PerfectGas:
    """v = (k − 1)/k·h/p has the form of a mixture's volume, and flows by closed forms. Here k = 1.25."""

    least, most = 1.0, 1e9

    def at(self, p):
        return 0.0, 0.2 / p


def gas_at(mach, p=2e5, h=5e5):
    """The stream that has this Mach number at a static pressure, and this total enthalpy."""
    volume = 0.2 * h / (1 + mach**2 / 8) / p
    return boiling_flow.Stream(PerfectGas(), 1e-3, mach * math.sqrt(1.25 * p / volume), h)


@pytest.mark.parametrize(("inlet", "outlet"), [(0.3, 0.6), (0.7, 0.3)])
def test_a_stream_that_is_heated_or_cooled_follows_rayleighs_line(inlet, outlet):
    def enthalpy(mach):
        return mach**2 * (1 + mach**2 / 8) / (1 + 1.25 * mach**2) ** 2

    gained = 5e5 * (1 - enthalpy(inlet) / enthalpy(outlet))
    for share, p, stream in gas_at(outlet).upstream(2e5, 0.0, gained):
        h = 5e5 - gained * (1 - share)
        mach = brentq(lambda m, h=h: enthalpy(m) / enthalpy(outlet) - h / 5e5, 0.01, 1)
        assert (p, stream.h) == approx((2e5 * (1 + 1.25 * outlet**2) / (1 + 1.25 * mach**2), h))
    assert share == 0


def test_a_choked_stream_follows_fannos_line():
    stream, mach = gas_at(1.0), 0.4
    xi = (1 - mach**2) / (1.25 * mach**2) + 0.9 * math.log(2.25 * mach**2 / (2 + mach**2 / 4))
    assert stream.leaving_at(1e4) == approx(2e5) == stream.leaving_at(1.9e5)
    assert stream.upstream(2e5, xi)[-1][1] == approx(
        2e5 / mach * math.sqrt(2.25 / (2 + mach**2 / 4)), rel=1e-3
    )
    shares = [share for share, *_ in stream.upstream(2e5, xi)]
    assert len(shares) == boiling_flow.CELLS + 1 and shares[0] - shares[1] < 0.1 * (shares[-2] - shares[-1])
    assert stream.static(2e5 * 1.125**5 * 0.99) == (approx(2e5), True)
    assert stream.static(2e5 * 1.125**5 * 9)[1] is False
    assert gas_at(0.5).static(2e5 * (1 + 1 / 32) ** 5) == (approx(2e5), False)


def test_the_table_of_volumes_asks_only_between_the_triple_and_the_critical_point():
    asked = []

    def saturated(p):
        asked.append(p)
        return 800, p / 4e4, 0.0, 2e5

    volumes = boiling_flow.Volumes(saturated, 1e4, 3e6)
    volumes.at(0.0), volumes.at(1e9)
    assert 1e4 <= min(asked) < 1.03e4 and 0.98 * 3e6 < max(asked) < 3e6
