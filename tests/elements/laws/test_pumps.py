"""A pump, its shaft and a turbine against the affinity laws, Euler's balance and the isentrope."""

import math

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from lregui.errors import CalculationError
from lregui.substances import substance
from tests.elements.laws.bench import (
    GAS,
    LIQUID,
    PS,
    RHO,
    G,
    R,
    bare,
    concluded,
    ends,
    heard,
    loss,
    nozzle,
    outside,
    reported,
    rig,
    starts,
)

SIZE, BURNING = {"mode": "size"}, {"mode": "size", "engine": "burning"}
DESIGN = {"flow": 10.0, "head": 2000.0, "efficiency": 0.8}
CURVE = {"head_curve": [[0.002, 3000], [0.006, 2600], [0.01, 1400]], "parallel": 2, "efficiency": 0.8}


def pump(m=10.0, p=1e6, behind=1e6 + 2000 * RHO, fluid=LIQUID, **params):
    return rig("pump", fluid, m, p, behind, **(params if "head_curve" in params else DESIGN | params))


@pytest.mark.parametrize(("m", "speed"), [(10, 1), (4, 0.5), (0.1, 0.5), (30, 1.2), (-3, 0.5)])
def test_a_pump_on_its_typical_curves(m, speed):
    part = pump(m, speed=speed)
    head = 2000 * (4 * speed**2 - m * abs(m) / 100) / 3
    assert loss(part) == approx(-math.copysign(RHO, m) * head)
    x = min(max(m / 10 / speed, 0.05), 1.95)
    efficiency = 0.8 * x * (2 - x)
    assert part.power() == approx(2000 * max(m, 0.5 * speed) / efficiency)
    assert part.load() == approx(25000 * speed * (2 * speed + abs(m) / 10) / 3)
    assert reported(part).out["efficiency"] == approx(efficiency)
    assert (part.out["flow"], part.out["volume_flow"]) == approx((m, m / RHO))
    assert bool(heard(part, "backward")) == (m < 0)


def test_a_pump_on_given_curves_follows_the_affinity_laws():
    tables = {"efficiency_curve": [[0.002, 0], [0.01, 0.8]], "npsh": [[0, 20], [0.01, 120]], **CURVE}
    part = reported(pump(0.004 * RHO, speed=0.5, **tables))
    assert loss(part) == approx(-RHO * 2800 / 4)
    assert (part.out["efficiency"], part.out["npsh_required"]) == approx((0.2, 15))
    assert part.load() == approx(2000 * 0.004 * RHO / 0.2 / 0.5)
    assert part.rated_power() == approx(2600 * 0.012 * RHO / 0.8)
    assert pump(1, **tables).power() == approx(2000 / 0.01) and pump(1, speed=0, **tables).load() == 0
    assert pump(1, behind=9e5, **CURVE).power() == 0
    assert pump(0.008e-3 * RHO, speed=0, **CURVE).head_at(0.008e-3 * RHO) == approx(2800e-6)
    for curves in (CURVE, {"efficiency_curve": [[0.002, 0.5], [0.01, 0.8]], "parallel": 2}):
        assert starts(lambda q, c=curves: outside(pump(2 * q * RHO, **c).report), 0.01)
        assert ends(lambda q, c=curves: outside(pump(2 * q * RHO, **c).report), 0.002)
    with pytest.raises(CalculationError, match="two points"):
        loss(pump(head_curve=[[0.002, 3000]]))
    hump = {"head_curve": [[0, 2000], [0.005, 2500], [0.01, 1000]]}
    assert ends(lambda q: heard(reported(pump(q * RHO, **hump)), "rising part"), 0.005)


@pytest.mark.parametrize("design", [{"flow": 0.02 * RHO, "head": 2000}, {"head_curve": CURVE["head_curve"]}])
def test_against_a_shut_valve_a_pump_takes_the_power_to_which_its_curves_tend(design):
    """Where η rises in proportion to the flow, H·ṁ/η does not depend on the flow."""
    curve = [[0, 0], [0.004, 0.6], [0.01, 0.8], [0.015, 0.6]]
    for m in (0.0, 0.01, 2.0):
        part = reported(pump(m, efficiency_curve=curve, parallel=2, speed=0.5, **design))
        assert part.out["power"] == approx(2000 * 0.004 * RHO / 0.6) == 0.5 * part.load()
    level = pump(0.0, efficiency_curve=[[0.002, 0.5], *curve[1:]], parallel=2, speed=0.5, **design)
    assert level.power() == approx(2000 * 0.05 * 0.01 * RHO / 0.5)


def test_a_pump_with_only_a_head_curve_says_why_it_takes_no_power_at_no_flow():
    part = reported(pump(0.0, **CURVE))
    assert part.out["power"] == 0 and heard(part, "efficiency is held")
    for other in (pump(0.0), pump(0.0, speed=0, **CURVE), pump(-1.0, **CURVE)):
        assert not heard(reported(other), "design flow")


def test_a_pumps_doubts_begin_at_their_thresholds():
    def told(words, *state, **params):
        return heard(reported(pump(*state, **params)), words)

    assert ends(lambda x: told("design flow", 5 * x, speed=0.5), 0.7)
    assert starts(lambda x: told("design flow", 5 * x, speed=0.5), 1.2)
    assert told("design flow", 3)["percent"] == approx(30) and not told("design flow", 3, under=SIZE)
    assert told("no design flow", 8, **CURVE) and ends(lambda p: told("past the end", 10, 1e6, p), 1e6, 1e-5)
    assert ends(lambda p: told("risk of cavitation", 10, p), 1e5 + PS - 1.104, 3e-7)
    assert told("risk of cavitation", 10, 5e4)["short"] == approx(5e4 + PS)
    assert ends(lambda p: told("NPSH", 10, p, npsh=500), PS + 500 * RHO - 1.454, 1e-7)
    floors = [floor.pressure for floor in pump(npsh=500, under=SIZE).conditions()]
    assert floors == approx([PS + 1e5, PS + 500 * RHO])
    with pytest.raises(CalculationError, match="needs no pump"):
        pump(10, 1e6, 1e6 - 100, under=SIZE).report()
    assert pump().readings() == {"margin": approx(1e6 - PS)}

    def run(margin):
        return concluded(pump(), [0, 2, 3], margin=[2e5, margin, 3e5], p_in=[1, 1e5, 1])

    assert ends(lambda margin: run(margin).messages, 1e5 - 2, 5e-7)
    assert list(run(7e4).figures.values()) == [7e4, 2, 1e5, 1e5]


def test_a_pump_puts_its_whole_work_into_the_liquid():
    hydrogen = substance("hydrogen", phase="liquid")
    name = "Hydrogen"
    part = pump(10, 3e5, 1e7, hydrogen, T=21, under={"mode": "size", "properties": "real"})
    inlet, outlet = part.stations
    outlet.z = 20.0
    s, h = (PropsSI(key, "P", 3e5, "T", 21, name) for key in "SH")
    work = PropsSI("H", "P", 1e7, "S", s, name) - h
    assert part.leaving(inlet.state, outlet, True).h - inlet.state.h == approx(
        (work + 20 * G) / 0.8 - 20 * G, rel=2e-3
    )
    lift = (inlet.state.rho + outlet.state.rho) / 2 * 20 * G * work / 9.7e6
    assert reported(part).out["head"] - work == approx(lift, abs=2e-3 * work)
    error = 9.7e6 / inlet.state.rho / work - 1
    assert heard(part, "would overstate")["percent"] == round(100 * error)
    for behind in (3.6e6, 4.0e6, 4.4e6, 4.8e6, 5.2e6):
        part = reported(pump(10, 3e5, behind, hydrogen, T=21))
        assert bool(heard(part, "overstates")) == (part.out["constant_density_error"] > 0.02)
    part = pump()
    part.stations[1].z = 20.0
    assert part.power() == approx(10 * (2000 + 20 * G) / 0.8)


def test_a_pumps_speed_is_what_cavitation_allows():
    def outline(m=10.0, p=3e5, head=2000, **params):
        return reported(pump(2 * m, p, p + head * RHO, parallel=2, **{"under": BURNING, **params}))

    allowed = 3500 * ((3e5 - PS) / RHO) ** 0.75 / 298 / math.sqrt(10 / RHO)
    out, tip = outline(stages=2).out, math.sqrt(1000 / 0.46)
    assert (out["allowed_speed"], out["shaft_speed"]) == approx((allowed, 0.9 * allowed))
    assert (out["tip_speed"], out["impeller_diameter"]) == approx((tip, 2 * tip / 0.9 / allowed))
    assert out["specific_speed"] == approx(193.3 * 0.9 * allowed * math.sqrt(10 / RHO) / 1000**0.75)
    assert outline(0.1).out["shaft_speed"] == 12000 and "allowed_speed" not in outline(p=PS - 1).out
    assert starts(lambda w: heard(outline(design_speed=w), "cavitation allows"), allowed)
    assert starts(lambda u: heard(outline(head=0.46 * u * u), "tips"), 650)
    built = {"under": {"engine": "burning"}, "design_speed": 3000}
    out = outline(speed=0.5, **built).out
    assert (out["shaft_speed"], out["tip_speed"]) == approx((1500, math.sqrt(2000 / 0.46) / 2))
    assert starts(lambda s: "specific_speed" in outline(speed=s, **built).out, 0.1)


def driven(drive, speed=1.0, **params):
    drive.drawn = [pump(10 * speed, 1e6, 1e6 + 2000 * RHO * speed**2, under=drive.settings, **params)]
    drive.pumps = drive.drawn
    drive.meet([])
    drive.x = {"speed": speed}
    return drive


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
    assert [pump(head=head, under=SIZE).freedom(None) for head in (None, 2000)] == ["free", None]
    assert pump(under=SIZE, **CURVE).freedom(None) is None


def test_pumps_on_a_drawn_shaft_turn_with_the_one_that_is_moved():
    drawn = bare("turbine", {"engine": "burning", "mode": "flow"})
    drawn.drawn = [pump(), pump(speed=0.5)]
    drawn.meet([])
    assert [loss(each) for each in drawn.pumps] == approx([0, 0], abs=1e-6)
    drawn.summarise()
    assert heard(drawn, "different speeds") and heard(drawn, "only drawn")
