"""Motors and turbines against Euler's balance and the isentrope."""

import math
from contextlib import nullcontext

import pytest
from pytest import approx

from lregui.elements.contract.base import FREE, THROTTLE
from lregui.errors import CalculationError
from tests.elements.laws.bench import (
    GAS,
    LIQUID,
    RHO,
    R,
    bare,
    ends,
    heard,
    loss,
    nozzle,
    reported,
    rig,
    starts,
)
from tests.elements.laws.engine.rigs import (
    BURNING,
    CURVE,
    SIZE,
    burner,
    driven,
    pump,
    unsigned,
)


def motor(now=1.0, mode="flow", **params):
    return driven(bare("motor", {"mode": mode}, **{"design_speed": 2000, "extra_power": 5000, **params}), now)


def test_a_shaft_is_loaded_as_the_square_of_its_speed_and_rubs_near_rest():
    for s in (0.8, 0.04):
        assert motor(s).load() == approx(30000 * (s * s + 0.02 * s / 0.05 * math.exp(-400 * s * s)))
    assert motor(0.8, rated_power=25200).residuals() == approx([6000 / 30000 / 0.3])
    assert motor(0.8).residuals() == approx([0.2 / 0.05])
    limited = motor(0.8, rated_power=25200, inertia=0.01)
    assert limited.residuals() == approx([(25200 - 19200) / 2000 / 0.01 / 2000])
    assert limited.readings() == approx({"shaft_speed": 1600, "electric_power": 19200 * 0.8 / 0.9})
    assert (
        reported(limited).out["torque"] == approx(19200 / 2000)
        and heard(limited, "holds only")["share"] == 80
    )
    limited.in_time = True
    assert limited.readings()["electric_power"] == approx(25200 * 0.8 / 0.9)
    assert not reported(motor()).messages and motor(speed=0.5).unknowns()[0].start == 0.5
    assert reported(motor(mode="size", rated_power=30001)).out["electric_power"] == approx(30000 / 0.9)
    with pytest.raises(CalculationError, match="1 kW"):
        motor(mode="size", rated_power=29000).report()
    geared = driven(bare("motor"), design_speed=3000, gear_ratio=1.5)
    assert geared.design_speed() == approx(2000) and bare("motor").design_speed() == 3000
    assert reported(geared.pumps[0]).out["shaft_speed"] == approx(3000)
    inlet, outlet = geared.pumps[0].stations
    assert geared.pumps[0].leaving(inlet.state, outlet, False).h - inlet.state.h == approx(2500)


def isentropic(ratio, T=300):
    return 3.5 * R * T * (1 - ratio ** (-2 / 7))


def turbine(m=1.0, ratio=4.0, fluid=GAS, **params):
    part = rig("turbine", fluid, m, 1e6, 1e6 / ratio, **params)
    part.meet([])
    return part


BUILT = {"design_speed": 2000, "nozzle_area": 4e-4, "inertia": 0.01, "extra_power": 1e4}


@pytest.mark.parametrize("speed", [1.0, 0.2 / 0.47])
def test_a_built_turbine_gives_its_charts_share_of_the_isentropic_work(speed):
    """Huzel and Huang's single row: 0.8 at u/c = 0.47, and 0.57 at 0.2."""
    work, flow, efficiency = isentropic(4), 4e-4 * nozzle(1e6), 0.8 if speed == 1 else 0.57
    part = turbine(flow, mean_diameter=0.47 * math.sqrt(2 * work) / 1000, **BUILT)
    part.x, (inlet, outlet), power = {"speed": speed}, part.stations, flow * work * efficiency
    assert loss(part) == approx(7.5e5)
    assert part.residuals() == approx([(power / speed - 1e4 * speed**2) / 0.01 / 4e6])
    assert inlet.state.h - part.leaving(inlet.state, outlet, False).h == approx(work * efficiency)
    shown = {"shaft_speed": 2000 * speed, "inlet_temperature": 300, "power": power, "pressure_ratio": 4}
    assert part.readings() == approx(shown)
    out = reported(part).out
    assert (out["power"], out["velocity_ratio"], out["torque"]) == approx(
        (power, 0.47 * speed, power / 2e3 / speed)
    )
    assert not part.messages


def test_a_turbine_at_the_ends_of_its_law():
    def built(*state, now=1.0, **params):
        part = turbine(*state, **{"mean_diameter": 0.1, **BUILT, **params})
        part.x = {"speed": now}
        return part

    liquid = reported(built(3.0, 4.0, LIQUID))
    assert (loss(liquid), liquid.out["work"]) == approx(((3 / 4e-4) ** 2 / 2 / RHO, 7.5e5 / RHO))
    assert heard(liquid, "as a liquid") and loss(built(0.0)) == 0
    assert reported(built(1.0, 0.9)).out["power"] == reported(built(-1.0)).out["power"] == 0
    assert reported(built(1.0, 1e5)).out["work"] == approx(isentropic(1e4))
    assert starts(lambda u: heard(reported(built(mean_diameter=u / 1000)), "blades run"), 600)
    assert ends(lambda s: heard(reported(driven(built(), s)), "keep itself"), 0.1)
    assert heard(reported(driven(built(), 0.0567)), "keep itself")["share"] == approx(5.7)
    assert (
        built(now=-1.0).readings()["shaft_speed"] < 0 and built(now=-0.5)._drive() == built(now=0.0)._drive()
    )
    x = 100 / math.sqrt(2 * isentropic(4))
    assert reported(built(efficiency=0.5, velocity_ratio=x, rows=2)).out["efficiency"] == approx(0.5)


def test_a_turbine_is_designed_at_its_best_blade_speed():
    def design(T=300, **params):
        return reported(turbine(2.0, T=T, under=SIZE, pressure_ratio=4, design_speed=2000, **params))

    part, c = design(), math.sqrt(2 * isentropic(4))
    assert (part.v["rows"], part.out["efficiency"], part.out["power"]) == approx(
        (1, 0.8, 1.6 * isentropic(4))
    )
    assert (part.v["mean_diameter"], part.v["nozzle_area"]) == approx((0.47 * c / 1000, 2 / nozzle(1e6)))
    assert loss(part, 2e5) == approx(6e5)
    assert design(mean_diameter=0.3 * c / 1000, rows=1).out["efficiency"] == approx(0.7)
    assert part._choices(1800**2 / 2) == approx((0.695, 2, 0.25)) and part._choices(1125**2 / 2) == approx(
        (0.77, 1, 0.4)
    )
    assert design(velocity_ratio=1.5).out["efficiency"] == 0.01
    gives = isentropic(4)
    spare = design(efficiency=0.5, extra_power=0.8 * gives)
    assert heard(spare, "could give") == approx({"level": "warning", "share": 25, "efficiency": 0.4})
    assert (spare.out["power"], spare.miss()) == approx((0.8 * gives, 0.25))
    inlet, outlet = spare.stations
    assert inlet.state.h - spare.leaving(inlet.state, outlet, False).h == approx(0.4 * gives)
    assert not design(efficiency=0.5, extra_power=gives).messages
    with pytest.raises(CalculationError, match=r"20 %.*both given"):
        design(efficiency=0.5, extra_power=1.25 * gives)
    wet = turbine(2.0, 4.0, LIQUID, under=SIZE, pressure_ratio=4)
    assert reported(wet).v["nozzle_area"] == approx(2 / math.sqrt(2 * RHO * 7.5e5))


def test_a_turbine_offers_its_flow_or_its_pressure_ratio_to_the_balance():
    part = turbine(2.0, under=SIZE, efficiency=0.5, extra_power=isentropic(2) / 1.25)
    part.try_value(2.0)
    assert part.miss() == approx(0.25) and loss(part, 1e5) == approx(1e5)
    low, high = part.open_value()[1:]
    assert low < part.open_value().start < 2 < high and 1 < low < 1.001
    part = turbine(2.0, under=SIZE, efficiency=0.5, extra_power=isentropic(4) / 1.25, pressure_ratio=4)
    assert part.open_value() is None
    part.leads_flow = True
    start, low, high = part.open_value()
    assert start == approx(1.6) and low < 0.1 * start < 5 * start < high


def test_what_cannot_be_sized_is_refused():
    pump(0.5, under=SIZE).size()
    turbine(0.5, under=SIZE).size()
    for part in (pump(-0.5, under=SIZE), turbine(0.0, under=SIZE)):
        with pytest.raises(CalculationError, match="given flows"):
            part.size()
    with pytest.raises(CalculationError, match="no pressure is left"):
        (part := turbine(1.0, 1 - 1e-7, under=SIZE)).take_up(part.links[0])
    for m, extra in ((0.0, 0), (0.0, 100), (1.0, 0)):
        part = turbine(under=SIZE, extra_power=extra)
        part.pumps = [pump(0.0), pump(m)]
        with pytest.raises(CalculationError, match="no load") if not m + extra else nullcontext():
            part.size()
    assert [pump(head=head, under=SIZE).freedom(None) for head in (None, 2000)] == ["free", None]
    assert pump(under=SIZE, **CURVE).freedom(None) is None


def test_pumps_on_a_drawn_shaft_turn_with_the_one_that_is_moved():
    drawn = bare("turbine", {"engine": "burning", "mode": "flow"})
    drawn.drawn = [pump(), pump(speed=0.5)]
    drawn.meet([])
    assert [loss(each) for each in drawn.pumps] == approx([0, 0], abs=1e-6)
    drawn.summarise()
    assert heard(drawn, "different speeds") and heard(drawn, "only drawn")


def drawn(*pumps, under=None, **params):
    """A turbine that no gas reaches, once it has summed up its pumps."""
    shaft = bare("turbine", {"mode": "flow", **(under or {})}, **params)
    shaft.drawn = pumps
    shaft.meet([])
    for each in pumps:
        each.drawn = [shaft]
        each.report()
    shaft.summarise()
    return shaft


def test_a_drawn_turbine_shows_the_power_of_its_pumps_and_is_otherwise_quiet():
    shaft = drawn(pump(), pump())
    assert shaft.out == approx({"power": 50000}) and not shaft.messages
    assert [each.leader for each in shaft.pumps] == [None, None]
    assert shaft.unknowns() == () and shaft.frozen() == shaft.readings() == {}
    shaft.pumps[1].out.clear()
    shaft.out.clear()
    shaft.summarise()
    assert not shaft.out and not drawn().out and not drawn(under=BURNING).messages
    assert heard(drawn(pump(), efficiency=0.5), "values are not read")
    assert not heard(drawn(pump(), under=BURNING, efficiency=0.5), "values are not read")
    assert heard(drawn(pump(), pump(speed=0.5)), "Give them the same")
    assert not drawn(pump(), pump(speed=0.5), under=SIZE).messages


def test_a_drawn_shaft_has_the_least_design_speed_of_its_pumps_or_else_its_own():
    def speeds(*own):
        under = {"engine": "burning"}
        shaft = drawn(*(pump(under=under, design_speed=w) for w in own), under=under, design_speed=700)
        return [each.out["shaft_speed"] for each in shaft.pumps]

    assert speeds(900, 800) == [800, 800] and speeds(None, None) == [700, 700]


def test_a_motor_at_the_ends_of_its_law():
    assert not reported(motor(mode="size", rated_power=30000)).messages
    braking = motor(0.8, speed=0.0)
    braking.in_time = True
    assert braking.readings()["electric_power"] == 0
    assert unsigned(reported(motor(-0.0, speed=0.0)).out, "shaft_speed")
    assert bare("motor").speed == 1 == turbine().unknowns()[0].start
    for in_time, inertia, guessed in ((True, None, True), (True, 0.01, False), (False, None, False)):
        part = motor(inertia=inertia)
        part.in_time = in_time
        part.residuals()
        assert ("inertia" in part.stand_ins) == guessed


def test_a_turbine_near_no_drop_and_into_a_vacuum():
    def built(behind, fluid=GAS, **params):
        part = rig("turbine", fluid, 1.0, 1e6, behind, **{"mean_diameter": 0.1, **BUILT, **params})
        part.meet([])
        return part

    assert reported(built(1e6 - 5)).out["work"] == approx(5 / 1e6 * R * 300, rel=1e-3)
    assert heard(reported(built(1e6 - 90, LIQUID)), "as a liquid")
    liquid, gas = built(1.0, LIQUID), built(1e5)
    liquid.stations[1].pressure = gas.stations[1].pressure = 0.0
    taken = liquid.stations[0].state.h - liquid.leaving(liquid.stations[0].state, liquid.stations[1], False).h
    x = 100 / math.sqrt(2e6 / RHO)
    assert taken == approx(
        1e6 / RHO * x * (0.74 / 0.6 + (2 - 0.6) * (0.74 / 0.6 - 0.8 / 0.47) / 0.13), rel=1e-8
    )
    assert loss(gas, -5.0) == loss(gas, 0.0) == approx(1e6 / 4e-4 / nozzle(1e6), rel=1e-4)
    assert loss(gas, 0.5) == approx(loss(gas, 0.0) - 0.5, abs=1e-6)
    assert math.isfinite(gas.readings()["pressure_ratio"]) and built(1.1e6).readings()["power"] == 0


def test_a_turbines_torque_is_greatest_at_rest_and_brakes_no_harder_beyond_twice_the_jets_speed():
    c = math.sqrt(2 * isentropic(4))

    def torque(x, **params):
        """Over ṁ·c·r/2, with no load."""
        part = turbine(mean_diameter=c / 1000, **BUILT | {"extra_power": 0, "inertia": 1}, **params)
        part.x = {"speed": x}
        return part.residuals()[0] * 2000**2 / (c * c / 2)

    assert torque(0.0) == approx(3.3 + (3.3 - 2.85)) == torque(-0.5)
    design = {"velocity_ratio": 0.94, "efficiency": 0.8}
    assert torque(1.9, **design) > torque(2.0, **design) and torque(2.1, **design) == approx(
        torque(2.0, **design)
    )
    assert turbine(design_speed=2000).lacking() == ["mean_diameter", "nozzle_area"]


def closing(by_flow=False, m=2.0, **params):
    """A turbine that is being sized. At a pressure ratio of 4, 2 kg/s give what its shaft needs."""
    part = turbine(m, under=SIZE, **{"efficiency": 0.5, "extra_power": isentropic(4), **params})
    part.leads_flow = by_flow
    return part


def test_a_turbine_that_closes_the_balance_takes_all_that_its_gas_offers():
    def taken(part):
        inlet, outlet = part.stations
        return inlet.state.h - part.leaving(inlet.state, outlet, False).h

    by_ratio = closing(m=3.0)
    by_ratio.try_value(4.0)
    unloaded = closing(extra_power=0, pressure_ratio=4)
    for part in (by_ratio, closing(True, 3.0, pressure_ratio=4), unloaded):
        assert taken(part) == approx(isentropic(4) / 2)
    assert taken(closing(m=0.5, pressure_ratio=4, extra_power=100)) == approx(200)
    assert [part.freedom(None) for part in (by_ratio, closing(True), unloaded)] == [THROTTLE, FREE, None]
    assert not list(unloaded.flow_ties()) and reported(unloaded).frozen()["extra_power"] == approx(
        isentropic(4)
    )
    feeble = turbine(1.0, 1 + 5e-7, under=SIZE)
    feeble.take_up(feeble.links[0])


def test_a_turbines_flow_is_tied_last_of_all():
    (chamber,) = burner(mode="size", throat_diameter=0.05).flow_ties()
    (given,), (free,) = closing(pressure_ratio=4).flow_ties(), closing().flow_ties()
    assert chamber.spare < given.spare < free.spare and given.total > 0
    part = closing(True, pressure_ratio=4)
    part.drawn = [pump(flow=50.0)]
    assert 0.01 < next(part.flow_ties()).total / 50 < 0.1  # A few per cent, as in gas generator cycles.
    part.try_value(1.7)
    (tie,) = part.flow_ties()
    assert (tie.terms, tie.total) == ([(part, part.at["in"], 1)], 1.7)


def test_the_search_for_a_balance_has_its_bounds():
    """A pressure ratio of 60, 150 MPa before the turbine, and ten times the flow that seems to be needed."""

    def span(behind, tried=1.3, **params):
        part = closing(**params)
        part.stations[1].pressure = behind
        part.try_value(tried)
        return part.open_value()

    assert [span(p).high for p in (1e5, 1e7, 1e8)] == approx([60, 15, 2])
    assert span(1e5, 4.0).start == approx(4) and 3.0 < span(1e5, 3.0).start < 4.0 < span(1e5, 5.0).start < 5.0
    assert 1 < span(1e5, extra_power=1e-3).start < 1.01
    start, low, high = closing(True, 4.0, pressure_ratio=4).open_value()
    assert (start, low, high) == approx((2, 2e-3, 20))


def test_a_cycle_that_does_not_close_says_what_stands_in_the_way():
    def said(share):
        part = closing(True, 1.5, pressure_ratio=4)
        part.try_value(1.5 / share)
        return str(part.unclosed())

    assert ends(lambda share: "whole flow" in said(share), 0.999, 1e-4)
    assert "More gas does not help" in said(1) and "is 25 % short" in said(1)
    assert "best pressure ratio" in str(closing().unclosed())
    assert starts(lambda more: reported(closing(m=2 + 2 * more, pressure_ratio=4)).messages, 1e-5)
