"""A pump against the affinity laws and the isentrope."""

import math

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from lregui.errors import CalculationError
from lregui.substances import substance
from tests.elements.laws.bench import (
    PS,
    RHO,
    G,
    bare,
    concluded,
    ends,
    heard,
    loss,
    outside,
    reported,
    starts,
)
from tests.elements.laws.engine.rigs import (
    BURNING,
    CURVE,
    OXYGEN,
    SIZE,
    driven,
    pump,
    unsigned,
    worked,
)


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


def test_either_table_alone_sets_a_pumps_torque():
    efficiency = {"efficiency_curve": [[0.002, 0.4], [0.012, 0.6]]}
    assert pump(0.0035 * RHO, speed=0.5, **efficiency).load() == approx(2000 * 0.0035 * RHO / 0.5 / 0.5)
    assert pump(4, speed=0.5, **CURVE).load() == approx(2000 * 4 / 0.8 / 0.5)
    five = pump(head_curve=[[0.001 * i, 3000 - 100 * i] for i in range(1, 6)], efficiency=0.5)
    assert five.rated_power() == approx(2700 * 0.003 * RHO / 0.5)
    assert loss(pump(0.004 * RHO, head_curve=[[0.002, 3000], [0.006, 2000]])) == approx(-2500 * RHO)
    three = {"efficiency_curve": [[0.002, 0.5], [0.006, 0.8], [0.01, 0.7]]}
    assert starts(lambda q: outside(pump(q * RHO, **three).report), 0.01)


@pytest.mark.parametrize("shutoff", [1.05, 1.2])
def test_a_flat_pumps_torque_is_the_power_of_its_curves_over_its_speed(shutoff):
    head = 2000 * (shutoff * 0.64 - (shutoff - 1) * 0.25)
    part = pump(5, behind=1e6 + head * RHO, speed=0.8, shutoff_ratio=shutoff)
    assert loss(part) == approx(-RHO * head) and part.load() * 0.8 == approx(part.power())


def test_what_a_pump_wastes_warms_the_liquid_that_it_lifts():
    part = pump()
    inlet, outlet = part.stations
    inlet.z, outlet.z = 5.0, 25.0
    warmed = part.leaving(inlet.state, outlet, True).h - inlet.state.h
    assert warmed == approx((2000 + 20 * G) / 0.8 - 20 * G, rel=1e-3)

    def gained(part, station=1, local=False):
        entering = part.stations[0].state
        return part.leaving(entering, part.stations[station], local).h - entering.h

    assert starts(lambda rise: gained(pump(behind=1e6 + rise), local=True), 1)
    assert gained(pump()) == 0  # With constant properties, its heat matters only to an engine's flame.
    turned = driven(bare("motor")).pumps[0]
    assert (gained(turned), gained(turned, 0)) == approx((2500, 0))
    turned.stations[1].pressure = 9e5
    assert gained(turned) == 0


def test_a_sized_pump_keeps_its_flow_head_and_speed():
    part = pump(7, flow=None, head=None, under=BURNING)
    part.take_up(part.links[0])
    speed = reported(part).out["shaft_speed"]
    assert part.frozen() == approx({"flow": 7, "head": 2000, "design_speed": speed})
    assert reported(pump(under=BURNING, design_speed=900)).frozen() == {} == pump(under=SIZE).frozen()
    assert reported(driven(bare("motor", SIZE)).pumps[0]).frozen() == {}
    assert reported(pump(behind=1e6 + 0.5 * RHO, under=BURNING)).out["tip_speed"] == approx(
        (0.5 / 0.46) ** 0.5
    )
    assert "specific_speed" in reported(pump(behind=1e6 + 0.5 * RHO, under=BURNING)).out
    assert "tip_speed" not in reported(pump(behind=1e6, under=BURNING)).out
    assert "tip_speed" not in reported(pump(under={"engine": "burning"}, design_speed=900, **CURVE)).out
    assert "allowed_speed" in reported(pump(p=PS + 0.5 * RHO, under=BURNING)).out


def test_a_pump_shows_the_reading_of_its_curve_where_it_follows_one():
    assert worked(pump(0.008 * RHO, under=SIZE, **CURVE).report)["Head curve"] == approx(2800)
    assert reported(pump()).stand_ins == {"head_curve"} and not reported(pump(under=SIZE)).stand_ins


def test_a_pump_at_rest_is_quiet():
    pump(0.0, under=SIZE).size()
    part = reported(pump(-0.0, behind=1e6, speed=-0.0, design_speed=900, under={"engine": "burning"}))
    assert unsigned(part.out, "flow", "volume_flow", "shaft_speed") and not part.messages
    level = {"head_curve": [[0, 2000], [0.005, 2000], [0.01, 1000]]}
    assert not heard(reported(pump(0.002 * RHO, **level)), "rising part")


def test_a_pump_that_is_being_spun_up_leaves_the_telling_to_its_drive():
    def told(speed, m, words="past the end"):
        part = driven(bare("motor", {"mode": "flow"}), speed).pumps[0]
        for station in part.stations:
            station.flow = m
        part.stations[1].pressure = 9e5
        return heard(reported(part), words)

    assert starts(lambda speed: told(speed, 1.0), 0.3)
    assert starts(lambda m: told(0.2, -m, "backward"), 1e-6 * 10 * 0.2)


def test_a_doubtful_vapour_pressure_is_told_where_the_margin_is_small():
    kerosene = substance("kerosene_t1")
    vapour = kerosene.at(1e5, 300).ps
    assert ends(lambda margin: heard(reported(pump(p=vapour + margin, fluid=kerosene)), "volatile"), 1e5)


def test_the_work_of_compression_is_compared_where_there_is_any():
    def compared(fluid, rise):
        return "constant_density_error" in reported(pump(10, 1e6, 1e6 + rise, fluid, T=90)).out

    assert starts(lambda rise: compared(OXYGEN, rise), 1e3)
    assert "constant_density_error" not in reported(pump()).out


def test_a_pump_on_a_drive_says_that_its_own_speed_is_not_read():
    def told(**params):
        return heard(reported(driven(bare("motor", {"mode": "flow"}), **params).pumps[0]), "not read")

    assert told(speed_schedule=[[0, 0], [1, 1]]) and not told()
    drive = bare("motor", {"mode": "flow"})
    drive.drawn = [pump(speed=0.9)]
    drive.meet([])
    assert heard(reported(drive.pumps[0]), "not read")
    allowed = reported(pump(under=BURNING)).out["allowed_speed"]
    assert not reported(pump(under=BURNING, design_speed=allowed)).messages


def test_a_pump_that_surely_cavitates_says_that_its_numbers_do_not_hold():
    def told(m=10.0, p=1e6, head=2000, **params):
        return heard(reported(pump(m, p, p + head * RHO, **params)), "do not hold")

    assert ends(lambda p: told(p=p), PS - 1.004, 1e-5) and told(p=3e5, npsh=500) and not told()
    assert told(under=BURNING, design_speed=9e4) and told(p=PS / 2, head=0.5)
    assert not told(0.0, PS / 2) and not told(p=PS / 2, head=-1)
