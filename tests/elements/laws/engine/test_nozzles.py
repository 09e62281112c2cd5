"""An exhaust nozzle against Saint-Venant's flow and the ideal thrust coefficient."""

import math

import pytest
from pytest import approx
from scipy.optimize import brentq

from lregui.elements.contract.base import Fixed, Floor
from lregui.errors import CalculationError
from tests.elements.laws.bench import (
    ATM,
    GAS,
    R,
    area,
    heard,
    nozzle,
    reported,
    rig,
)
from tests.elements.laws.engine.rigs import (
    ideal_nozzle,
    unsigned,
    worked,
)


def test_an_exhaust_nozzle_is_saint_venants():
    def exhaust(m, **params):
        return rig("exhaust", GAS, m, ports=["in"], **params)

    for p in (1e6, 1.2e5):
        flow = area(0.02) * nozzle(p, ATM)
        assert next(exhaust(flow, throat_diameter=0.02).conditions()).pressure == approx(p)
        assert next(exhaust(-flow, throat_diameter=0.02).conditions()).pressure == approx(2 * ATM - p)
        assert reported(exhaust(flow, p=p)).out["throat_diameter"] == approx(0.02)
    ratio = brentq(lambda r: ideal_nozzle(r, 1.4)[0] - 1.5, 1e-3, 0.5)
    part = reported(exhaust(area(0.02) * nozzle(1e6), expansion_ratio=1.5))
    thrust = area(0.02) * (1e6 * ideal_nozzle(ratio, 1.4)[1] - 1.5 * ATM)
    assert (part.out["thrust"], part.readings()["thrust"], part.out["exit_pressure"]) == approx(
        (thrust, thrust, 1e6 * ratio)
    )
    assert exhaust(0.0).readings()["thrust"] == reported(exhaust(0.0)).out["thrust"] == 0


def exhaust(m, p=1e6, **params):
    return rig("exhaust", GAS, m, p, ports=["in"], **params)


def test_an_exhaust_nozzle_holds_what_it_is_given_or_asks_for_the_ambient_pressure():
    held, free = exhaust(1.0, pressure=None), exhaust(1.0, pressure=None, ambient_pressure=3e4)
    held.given = {**held.given, "pressure": 2e5}
    assert list(held.conditions()) == [Fixed(held.at["in"], 2e5)]
    assert list(free.conditions()) == [Floor(free.at["in"], 3e4, weak=True)]
    assert next(exhaust(0.0, throat_diameter=0.02, ambient_pressure=0).conditions()).pressure == 100
    assert reported(exhaust(0.3, throat_diameter=0.02)).out["throat_diameter"] == 0.02
    still = reported(exhaust(-0.0))
    assert "throat_diameter" not in still.out and unsigned(still.out, "flow")


def test_a_trickle_through_a_nozzle_is_viscous_and_then_obeys_bernoulli():
    def rise(flux):
        part = exhaust(flux * area(0.02), ATM, throat_diameter=0.02)
        return next(part.conditions()).pressure - ATM

    rho = ATM / R / 300
    assert rise(0.9) == approx(0.9**2 / 2 / rho, rel=0.01) == -rise(-0.9)
    assert rise(0.002) == approx(2 * rise(0.001), rel=1e-3)
    assert rise(0.1) == approx(math.sqrt(2) * 0.1**2 / 2 / rho, rel=1e-4)


def test_a_throat_is_worked_from_c_star_only_if_it_chokes():
    assert worked(exhaust(0.3).report)["Throat area"] == approx(0.3 / nozzle(1e6))
    assert "Throat area" not in worked(exhaust(0.3, 1.2e5).report)
    feeble = reported(exhaust(0.3, ATM + 0.1, expansion_ratio=None))
    assert area(feeble.out["throat_diameter"]) == approx(0.3 / math.sqrt(0.2 * ATM / R / 300), rel=1e-4)
    assert feeble.out["expansion_ratio"] == 1 and not feeble.messages
    assert reported(exhaust(0.3, 9e4, throat_diameter=0.02, expansion_ratio=None)).out["expansion_ratio"] == 1
    with pytest.raises(CalculationError, match="not above the ambient"):
        exhaust(0.3, ATM).report()
    wide = exhaust(0.3, expansion_ratio=40)
    wide.in_time = True
    assert not reported(wide).messages and heard(reported(exhaust(0.3, expansion_ratio=40)), "separates")
