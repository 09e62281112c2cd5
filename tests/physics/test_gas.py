import math

import pytest
from scipy.integrate import solve_ivp

from lregui.physics import gas


@pytest.mark.parametrize(
    ("mach", "pressure", "temperature", "area"),
    [(0.2, 0.97250, 0.99206, 2.9635), (0.5, 0.84302, 0.95238, 1.3398), (0.8, 0.65602, 0.88652, 1.0382)],
)
def test_the_isentropic_table_for_air(mach, pressure, temperature, area):
    reduced = gas.reduced_from_q(1 / area, 1.4)
    assert gas.mach(reduced, 1.4) == pytest.approx(mach, rel=2e-4)
    assert (gas.pi(reduced, 1.4), gas.tau(reduced, 1.4)) == pytest.approx((pressure, temperature), rel=1e-4)


@pytest.mark.parametrize("share", [1e-9, 0.3, 0.99, 1 - 1e-9])
def test_q_is_inverted_up_to_choking(share):
    assert gas.q(gas.reduced_from_q(share, 1.33), 1.33) == pytest.approx(share, rel=1e-13)


def test_the_fanno_integral_is_the_limit_of_a_subdivided_pipe():
    flux, rt, k = 400.0, 287 * 300, 1.4

    def slope(_xi, p):
        return p * k / 2 * gas.mach(gas.reduced_from_q(gas.critical_pressure(flux, rt, k) / p[0], k), k) ** 2

    marched = solve_ivp(slope, (0, 12), [2e5], rtol=1e-9).y[0, -1]
    assert 2e5 + gas.friction_loss(12, flux, 2e5, rt, k).loss == pytest.approx(marched, rel=1e-6)


def stream(mach, k=1.3, total=1e6, rt=9e4):
    """Static pressure, velocity, density and T/T* of the isentrope, by the Mach number."""
    cooling = 1 / (1 + (k - 1) / 2 * mach**2)
    p = total * cooling ** (k / (k - 1))
    return p, mach * math.sqrt(k * rt * cooling), p / (rt * cooling), cooling


@pytest.mark.parametrize("mach", [1e-3, 0.3, 0.7, 0.98])
def test_the_moving_gas_and_its_local_losses(mach):
    p, w, rho, _ = stream(mach)
    assert gas.static_from_total(rho * w, 1e6, 9e4, 1.3) == pytest.approx(stream(mach), rel=1e-11)
    assert gas.local_loss(3, rho * w, 1e6, 9e4, 1.3).loss == pytest.approx(3 * rho * w * w / 2)
    for xi in (0.4, 1):
        lost = xi * (1e6 - p)
        passage = gas.widening_loss(xi, rho * w, 1e6 - lost, 9e4, 1.3)
        assert passage.loss == pytest.approx(lost) and not passage.choked


def test_a_choked_bore_holds_its_critical_pressure():
    p, w, rho, _ = stream(1)
    for behind in (1e6 - 0.4 * (1e6 - p) - 0.5, 2e5):
        assert gas.widening_loss(0.4, rho * w, behind, 9e4, 1.3) == pytest.approx((1e6 - behind, 1))
        assert gas.local_loss(0, rho * w, behind, 9e4, 1.3) == pytest.approx((1e6 - behind, 1))
    assert gas.throttle_loss(rho * w, 2e5, 9e4, 1.3) == pytest.approx((8e5, 1))
    assert gas.reduced_from_q(1.5, 1.3) == 1 and gas.reduced_from_q(0, 1.3) == 0


@pytest.mark.parametrize("k", [1.05, 1.4, 5 / 3])
def test_the_searches_reach_the_last_digits(k):
    for reduced in (1e-4, 0.1, 0.5, 0.9, 0.99, 0.999):
        assert gas.reduced_from_q(gas.q(reduced, k), k) == pytest.approx(reduced, rel=1e-12)
    for outlet in (0.01, 0.5, 0.75, 0.999, 1.0):
        for inlet in (0.02 * outlet, 0.7 * outlet, 0.999 * outlet, outlet):
            xi = (k + 1) / (2 * k) * (inlet**-2 - outlet**-2 + 2 * math.log(inlet / outlet))
            assert gas.reduced_upstream(xi, outlet, k) == pytest.approx(inlet, rel=1e-12)
