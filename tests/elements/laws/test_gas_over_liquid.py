"""What a tank, its gas and its regulator make of the schematic around them, and what the tank then says."""

import math

import pytest
from pytest import approx

import lregui
from lregui.elements.contract.laws import OPEN, SPENT, Fixed, Floor
from lregui.elements.ends.tank import EMPTY
from lregui.elements.pneumatics import walls
from lregui.model.network import Network
from lregui.substances import substance
from tests.elements.laws.bench import GAS, LIQUID, RHO, R, area, concluded, ends, heard, reported, starts
from tests.elements.laws.test_pneumatics import started
from tests.elements.laws.test_tanks import SECTION, pressurant, tank
from tests.schematics import build, line

PARTS = {
    "bottle": ("bottle", {"fluid": "nitrogen"}),
    "auto": ("boundary", {"pressure": None}),
    "valve": ("valve", {}),
    "shut": ("valve", {"opening": 0}),
    "check": ("check_valve", {}),
    "reducer": ("pressure_regulator", {}),
    "joint": ("junction", {}),
    "cavity": ("cavity", {"pressure": 3e6, "temperature": 250}),
    "pipe": ("pipe", {}),
    "mouth": ("entrance", {}),
    "pump": ("pump", {}),
    "end": ("outlet", {}),
    "draw": ("outlet", {"flow": 1, "pressure": None}),
    "other": ("tank", {"pressure": 2e6, "volume": 1}),
}


def wired(*chains, mode="flow", burn_time=None, heights=None, **given):
    """A tank among these parts, unsolved: 2 kg/s of liquid leave it, and gas comes at 1 MPa and 300 K."""
    names = {word.partition(".")[0] for chain in chains for word in chain.split()}
    given = {"volume": 0.1, "ullage": 0.25, "temperature": 300, **given}
    parts = {name: PARTS[name] for name in sorted(names - {"tank"})} | {"tank": ("tank", given)}
    project = build(parts, *chains, heights=heights, burn_time=burn_time)
    network = Network(project, {**project.settings, "mode": mode})
    for station in network.stations:
        wet = station.name.startswith(("tank>", "mouth", "pump"))
        station.fluid, station.flow, station.pressure = LIQUID if wet else GAS, 2.0, 1e6
        station.state, station.z = station.fluid.at(1e6, 300), (heights or {}).get(station.name, 0.0)
    return network.elements


def fed(mode="size", **given):
    return wired("bottle valve tank.gas", "tank end", mode=mode, **given)["tank"]


@pytest.mark.parametrize(
    ("chain", "mode", "supplied"),
    [
        ("bottle valve joint pipe tank.gas", "flow", True),
        ("bottle check tank.gas", "flow", True),
        ("bottle valve.out;valve.in tank.gas", "flow", True),
        ("bottle check.out;check.in tank.gas", "flow", False),
        ("bottle shut tank.gas", "flow", False),
        ("valve tank.gas", "flow", False),
        ("joint other.gas;joint tank.gas", "flow", False),
        ("joint end;joint tank.gas", "flow", False),
        ("auto valve tank.gas", "size", True),
        ("auto valve tank.gas", "flow", False),
        ("joint valve tank.gas", "size", False),
    ],
)
def test_a_tank_follows_its_gas_line_only_if_an_open_way_leads_to_a_source(chain, mode, supplied):
    vessel = wired(*chain.split(";"), "tank draw", mode=mode)["tank"]
    assert vessel.sag() == (0 if supplied else 0.75)
    assert vessel.lacking() == ([] if supplied and mode == "flow" else ["pressure"])


def test_a_run_needs_a_starting_pressure_and_for_a_burn_a_volume():
    assert fed("simulate").lacking() == ["pressure"]
    assert fed("simulate", volume=None, burn_time=5).lacking() == ["pressure", "volume"]
    for mode, burn_time in (("simulate", None), ("flow", 5)):
        assert fed(mode, volume=None, burn_time=burn_time, pressure=1e6).lacking() == []
    assert wired("tank end", mode="simulate", pressurisation="self")["tank"].lacking() == []


def test_in_sizing_the_gas_asks_for_a_pressure_and_fills_the_room_that_the_liquid_leaves():
    gas = fed().inner["gas"]
    (inlet,) = gas.stations
    assert not list(gas.conditions())
    assert list(gas.given_flows()) == [(inlet, approx(1e6 / R / 300 * 2 / RHO))]
    gas.asks, gas.intake = 2e6, 0.3
    assert list(gas.conditions()) == [Floor(inlet, 2e6)] and list(gas.given_flows()) == [(inlet, 0.3)]
    built = fed("flow", pressure=3e6).inner["gas"]
    assert not [*built.conditions(), *built.given_flows()] and built.pressure == 1e6
    for mode in ("size", "simulate"):
        chain = "bottle shut tank.gas" if mode == "size" else "bottle valve tank.gas"
        gas = wired(chain, "tank end", mode=mode, pressure=3e6, gas_temperature=250)["tank"].inner["gas"]
        assert list(gas.conditions()) == [Fixed(gas.stations[0], 3e6)] and not list(gas.given_flows())
        assert (gas.content().p, gas.content().T) == (3e6, 250)
    gas.in_time = True
    assert not list(gas.conditions())


def test_a_tank_holds_its_pressure_or_asks_for_that_of_its_stability():
    vessel = tank(pressure=None, min_pressure=2e5)
    assert list(vessel.conditions()) == [Floor(vessel.stations[0], 2e5, weak=True)]
    assert not heard(reported(tank(min_pressure=1e6)), "stability") and not tank().inside()
    source = wired("bottle valve end", "tank draw", pressure=4e5)["tank"]
    assert list(source.conditions()) == [Fixed(source.stations[0], 4e5)]


@pytest.mark.parametrize(
    ("mode", "spare", "level", "words"),
    [
        ("size", 0.5, "warning", "as if trimmed"),
        ("size", -0.5, "error", "less than its line needs"),
        ("flow", 0.5, "warning", "as built"),
        ("flow", -0.5, "warning", "as built"),
    ],
)
def test_too_little_gas_pressure_is_an_error_only_in_sizing(mode, spare, level, words):
    vessel = fed(mode)
    gas = vessel.inner["gas"]
    gas.stations[0].pressure, gas.spare, gas.drop = 1e4, spare, 0.4
    gas.tell_spare()
    assert heard(vessel, words)["level"] == level
    assert bool(heard(vessel, "must be trimmed")) == (spare > 0)
    assert bool(heard(vessel, "as if")) == (words == "as if trimmed")
    assert gas.excess_flow() == approx(0.5 if spare > 0 else -1)
    gas.drop = 0.0
    assert gas.excess_flow() == 0


def test_a_tank_says_when_its_gas_line_overrules_its_given_pressure():
    def told(given):
        return reported(fed("flow", pressure=given))

    for sign in (1, -1):
        assert starts(lambda x, sign=sign: heard(told(1e6 / (1 + sign * x)), "only that at the start"), 0.01)
    assert [told(p).out["governed_by"] for p in (1e6, 2e6, None)] == ["given", "gas", "gas"]


def test_a_tank_names_the_demand_that_sets_its_pressure():
    def told(governing, chain="tank mouth pump end"):
        elements = wired(chain, mode="size")
        elements["tank"].settle([], elements[governing])
        vessel = reported(elements["tank"])
        return vessel.out["governed_by"], bool(heard(vessel, "must make up"))

    assert [told(name) for name in ("tank", "pump", "end")] == [
        ("stability", False),
        ("cavitation", False),
        ("line", True),
    ]
    assert told("end", "tank mouth end") == ("line", False)


def test_a_steady_result_has_the_hoop_stress_by_lame():
    hoop = 1e6 * (0.251**2 + 0.25**2) / (0.251**2 - 0.25**2)
    vessel = reported(tank(under={"mode": "flow"}, wall_thickness=1e-3))
    assert (vessel.out["hoop_stress"], vessel.out["yield_margin"]) == approx((hoop, 205e6 / hoop))
    assert heard(vessel, "hoop")["stress"] == approx(hoop)
    assert not reported(started(tank(wall_thickness=1e-3))).out


def test_the_liquid_is_as_deep_as_its_entrance_is_long_but_not_as_a_pipe():
    def level(first):
        heights = {f"tank>{first}": 5.0, f"{first}>end": 3.0}
        vessel = wired(f"tank {first} end", mode="simulate", heights=heights, pressure=1e6)["tank"]
        return started(vessel).readings()["level"]

    assert (level("mouth"), level("pipe")) == approx((2, (0.075 / area(1)) ** (1 / 3)))
    assert not started(tank(fluid=GAS)).x and not started(tank(volume=None)).x


@pytest.mark.parametrize(
    ("chain", "flow", "goes_on"),
    [
        ("tank mouth end", 2.0, True),
        ("tank mouth pump end", 2.0, False),
        ("tank mouth draw", 2.0, False),
        ("tank mouth draw", 0.0, True),
    ],
)
def test_a_run_outlasts_an_empty_tank_unless_what_it_feeds_cannot_run_dry(chain, flow, goes_on):
    vessel = started(wired(chain, mode="simulate", pressure=1e6)["tank"])
    vessel.company, vessel.x["room"], vessel.stations[0].flow = [vessel, started(tank())], 0.101, flow
    vessel.switch(vessel.next_status(0, 0))
    assert vessel.status == (EMPTY if goes_on else SPENT)
    assert bool(heard(vessel, "cannot run dry")) != goes_on
    run = concluded(vessel, [0, 1, 2], liquid=[0.075, 2e-7, 0], p=1e6)
    assert [sample for _, text, sample in run.messages if "run empty" in str(text)] == [2] * goes_on
    assert not heard(concluded(vessel, [0, 1], liquid=0.075, p=1e6), "run empty")


def test_the_end_of_a_run_is_told_once():
    def told(before, now, other=OPEN):
        vessel, second = started(tank()), started(tank())
        vessel.status, second.status, vessel.company = before, other, [vessel, second]
        vessel.switch(now)
        return len(vessel.messages), vessel.x["room"]

    assert told(EMPTY, SPENT) == (1, SECTION / 2)
    assert told(EMPTY, SPENT, SPENT) == told(EMPTY, OPEN) == told(OPEN, OPEN) == (0, SECTION / 2)
    vessel = started(tank())
    vessel.status = SPENT
    assert vessel.next_status(0, 0) == SPENT and tank().next_status(0, 0) == OPEN
    vessel.status = EMPTY
    assert vessel.boundary(vessel.stations[0]) == approx(2 / RHO)


def test_the_working_lists_the_losses_of_a_short_plain_row_in_their_order():
    def listed(count, first=()):
        row = [(f"x{i}", "resistance", {"diameter": 0.05, "xi": i + 1}) for i in range(count)]
        parts = ("t", "tank", {"fluid": "water"}), *first, *row, ("p", "pump", {"flow": 0.5})
        steps = lregui.solve(line(*parts, ("e", "outlet", {"pressure": 3e6}))).steps("t")
        return [step.value for step in steps if "Loss in" in str(getattr(step, "title", ""))]

    head = (0.5 / area(0.05)) ** 2 / 2 / 998.16
    assert listed(20) == approx([head * (i + 1) for i in range(20)], rel=1e-4)
    assert not listed(21) and not listed(2, [("j", "junction", {})])


def test_a_tanks_own_stability_is_no_demand_of_its_line():
    parts = ("t", "tank", {"fluid": "water", "min_pressure": 1e6}), ("p", "pump", {"flow": 1})
    steps = lregui.solve(line(*parts, ("e", "outlet", {"pressure": 3e6}))).steps("t")
    assert sum("Demand of" in str(getattr(step, "title", "")) for step in steps) == 1


def test_a_tank_is_sized_only_for_liquid_that_leaves_it():
    def volume(m, fluid=LIQUID):
        vessel = tank(m, fluid, under={"mode": "size"}, volume=None, reserve=0)
        vessel.stock(10, 0)
        return vessel.v["volume"]

    assert volume(0.5) == approx(5 / RHO / 0.75) and volume(-1.0) is volume(2.0, GAS) is None


def test_a_run_tells_the_gas_taken_and_weighs_its_cooling_over_its_whole_length():
    gas = started(fed("simulate", pressure=1e6, gas_temperature=500)).inner["gas"]
    gas.v["temperature"] = 500.0

    def run(*time):
        return concluded(started(gas), time, mass=[1, 2, 4, 8], p=1e6)

    assert run(0, 1e-3, 2e-3, 1e3).figures == {"gas_taken": 7}
    assert heard(run(0, 1e-3, 2e-3, 1e3), "Heat exchange") and not heard(
        run(0, 1e-3, 2e-3, 3e-3), "Heat exchange"
    )


def test_nitrogen_is_said_to_condense_on_a_liquid_well_below_its_dew_point():
    """By CoolProp it boils at 103.7 K under 1 MPa; the rule of corresponding states is a little high."""

    def told(T, liquid=LIQUID):
        gas = pressurant(heat_transfer="natural")
        gas.owner.v["temperature"], gas.owner.stations[0].fluid = T, liquid
        return any("condenses" in str(text) for text, _ in gas.doubts(GAS.at(1e6, 150), SECTION, 10))

    assert ends(told, 103.7 / 1.05, 0.015) and not told(80, substance("nitrogen", phase="liquid"))


def test_a_regulator_on_auto_is_set_to_the_highest_vessel_behind_it():
    def setting(*chains):
        return wired(*chains, "tank draw", pressure=1.5e6)["reducer"].setting

    assert setting("bottle reducer valve joint tank.gas", "joint check other.gas") == 2e6
    assert setting("bottle reducer joint tank.gas", "joint check.out", "check.in other.gas") == 1.5e6
    assert setting("bottle reducer cavity valve tank.gas") == 3e6 and setting("bottle reducer end") is None


def test_a_wall_bears_the_highest_pressure_of_its_line():
    """A sphere of 1 m with a safety factor of 2 on 205 MPa."""

    def thickness(chain, p):
        cavity = wired(chain, "tank draw")["cavity"]
        cavity.v |= {"wall_material": "stainless_steel", "volume": math.pi / 6, "pressure": p}
        return walls.thickness(cavity, math.pi)

    assert thickness("bottle valve cavity end", 3e6) == approx(2 * 30e6 / 4 / 205e6)
    assert thickness("auto valve cavity end", 5e6) == approx(2 * 5e6 / 4 / 205e6)
