"""Vessels, valves and boiling tanks at rest, in a vacuum, in reverse and at the ends of their tables."""

import math

import pytest
from pytest import approx

from lregui.elements import KINDS
from lregui.elements.contract.burn import Surroundings, coldest
from lregui.elements.contract.laws import ACTIVE, OPEN, SHUT, Fixed
from lregui.elements.contract.moving import AT_REST, RISING
from lregui.elements.ends import shell
from lregui.elements.pneumatics import wall_doubts, walls
from lregui.errors import CalculationError, InputError
from lregui.physics.materials import MATERIALS
from lregui.substances import substance
from lregui.working.formula import recording
from tests.elements.laws.bench import (
    ATM,
    GAS,
    LIQUID,
    R,
    Run,
    area,
    attach,
    bare,
    concluded,
    ends,
    heard,
    nozzle,
    reported,
    rig,
    starts,
)
from tests.elements.laws.test_mechanisms import diaphragm, steady
from tests.elements.laws.test_pneumatics import (
    BALL,
    RUN,
    SKIN,
    bottle,
    film,
    passing,
    poppet,
    reviewed,
    started,
)
from tests.elements.laws.test_tanks import NITROUS, SECTION, boiling, pressurant, saturated, tank

SIZE = {"mode": "size"}
HELIUM = substance("helium", phase="gas")


def test_no_flow_is_shown_as_plain_zero_and_not_as_minus_zero():
    outlet, valve = rig("outlet", m=-0.0, ports=["in"]), poppet(now=AT_REST)
    valve.stations[1].flow = -0.0
    for element in (tank(0.0), bottle(), diaphragm(0.0), outlet, valve):
        assert str(reported(element).out["flow"]) == "0.0"
    assert reported(rig("junction", ports=["in"], p=3e5)).out["pressure"] == 3e5


def test_the_scales_of_a_runs_error_go_with_the_size_of_what_they_measure():
    def scales(element):
        element.in_time = True
        return {unknown.name: unknown.scale for unknown in element.unknowns()}

    short, long = (scales(poppet(travel=travel, spring_mass=0.1)) for travel in (1e-3, 1e-2))
    assert [long[name] / short[name] for name in ("lift", "coil1", "speed")] == approx([10, 10, 1])
    low, high = (scales(bottle(pressure=p)) for p in (1e5, 1e7))
    assert high["p"] == approx(100 * low["p"]) and high["T"] == low["T"] > 0
    full, half = (started(boiling(ullage=share)) for share in (0.1, 0.5))
    assert scales(full)["density"] / full.x["density"] == approx(scales(half)["density"] / half.x["density"])


# Vessels


def test_a_vessel_holds_its_start_and_a_cavity_takes_what_passes():
    vessel = bottle(pressure=2e6, temperature=250)
    assert list(vessel.conditions()) == [Fixed(vessel.stations[0], 2e6)] and vessel.content() == GAS.at(
        2e6, 250
    )
    cavity = bottle(0.01, "cavity", pressure=None, temperature=None)
    cavity.stations[0].state, cavity.v["volume_rate"] = GAS.at(1e6, 340), 5.0
    assert not list(cavity.conditions()) and cavity.content() is None and cavity.draw() == 0
    del cavity.v["volume_rate"]
    assert started(cavity).x == {"p": 1e6, "T": 340} and cavity.draw() == 0
    assert started(bottle(0.01, "cavity", pressure=None, temperature=250)).x["T"] == 250
    assert bare("cavity").pressure == ATM and rig("cavity", ports=["port"]).draw() == 0
    assert [bottle(under={"mode": mode}, volume=None).lacking() for mode in ("size", "simulate")] == [
        [],
        ["volume"],
    ]
    vessel.hold(1.0, GAS.at(4e5, 200), 10.0)
    vessel.at_end = True
    assert vessel.start() == (4e5, 200)


def test_the_first_law_holds_whatever_the_datum_of_the_gass_energy():
    """Methane's enthalpy is counted from its boiling liquid. What leaves takes its flow work along."""
    methane = substance("methane", phase="gas")
    given = {"fluid": "methane", "pressure": 1e6, "temperature": 300}
    vessel = started(rig("bottle", methane, 0.01, ports=["port"], under=RUN, **given))
    (mass, energy), (out, rate) = vessel.storage(), vessel.residuals()
    assert rate - energy / mass * out == approx(-0.01 * 1e6 / methane.at(1e6, 300).rho)


def test_gas_that_leaves_does_not_stir_and_a_thin_wall_has_an_outer_face():
    def heat(m, **given):
        vessel = started(bottle(m, wall_thickness=1e-3, **given))
        vessel.x["wall_T"] = 320.0
        vessel.residuals()
        return vessel.readings()

    assert heat(0.02, heat_transfer="mixed") == heat(0.02, heat_transfer="natural")
    assert heat(0, heat_transfer="natural")["outer_T"] == 300


def test_a_vessel_in_a_run_warns_of_a_gas_that_may_condense():
    assert heard(reported(started(bottle(temperature=120))), "critical")
    assert not reported(bottle(temperature=120)).messages


def test_the_port_behind_a_neck_starts_at_the_gass_pressure():
    assert started(bottle(neck_diameter=0.01)).x == {"p_gas": 1e6, "T": 300, "p": 1e6}


def test_a_sealed_tank_holds_the_gas_that_is_named_and_its_dry_wall_starts_as_warm():
    vessel = tank(pressurisation="sealed", gas="helium", gas_temperature=350)
    assert vessel.inside()["gas"].gas.id == "helium"
    assert shell.Shell(vessel, GAS, GAS.at(1e6, 350), 350, 300).start == (350, 300, 300)
    assert min(shell.Shell(vessel, GAS, GAS.at(1e6, 350), 350, 300).warmed(1, 1, [300] * 3, [-1e12] * 3)) > 0
    assert Surroundings().warmed(1, 1, [300, 310], [5, 5]) == [300, 310]
    assert coldest(substance("nitrogen:0.5, helium:0.5", phase="gas", gas_model="ideal"), 1e6) == 0


def test_cooling_that_is_already_counted_is_not_asked_for_again():
    small = pressurant(heat_coefficient=1e4, volume=1e-5, diameter=None)
    assert not small.doubts(GAS.at(1e6, 900), 5e-6, 100)
    gas = pressurant(heat_coefficient=1e4)
    assert not gas.doubts(GAS.at(1e6, 900), SECTION, 100)


def test_the_barrel_of_a_lying_cylinder_is_its_share_of_the_wall():
    given = {"diameter": 0.2, "volume": area(0.2) * 0.5, "ends": "flat", "orientation": "lying"}
    assert bottle(heat_transfer="natural", **given).wall().lying == approx(0.1 / 0.12)


@pytest.mark.parametrize(("given", "T"), [(100, 100), (None, 293.15)])
def test_a_walls_first_cell_is_as_deep_as_heat_gets_in_a_second_at_its_starting_temperature(given, T):
    metal = MATERIALS["aluminium"]
    depth = math.sqrt(metal.conductivity(T) / metal.density / metal.heat_capacity(T))

    def divided(thickness):
        wall = {"heat_transfer": "natural", "wall_material": "aluminium", "wall_thickness": thickness}
        return len(bottle(temperature=given, **wall).wall().field.gaps) > 1

    assert starts(divided, depth, 1e-3)


def test_a_walls_own_properties_are_read_only_without_a_material_and_within_bounds():
    def read(name, **given):
        return KINDS["bottle"].param[name].when(bare("bottle", **given).given)

    for layer in ("wall", "liner"):
        name, thick = f"{layer}_density", {f"{layer}_thickness": 0.01}
        assert (
            read(name, **thick)
            and not read(name)
            and not read(name, **thick, **{f"{layer}_material": "copper"})
        )
    (conductivity,) = (param for param in walls.PARAMS if param.name == "wall_conductivity")
    for good, bad in ((1e-3, 0.99e-3), (1e5, 1.01e5)):
        assert conductivity.check(good) == good
        with pytest.raises(InputError):
            conductivity.check(bad)


def test_a_wall_is_doubted_only_once_the_gas_has_changed_by_a_fiftieth():
    def told(rise):
        weightless = {**RUN, "acceleration": 0}
        return reviewed(series={"T": [300, 300 + rise]}, heat_transfer="natural", under=weightless).messages

    assert starts(told, 6)


def test_a_cavity_that_gas_flows_through_is_not_asked_for_a_wall():
    def told(kind, ports):
        vessel = rig(kind, GAS, ports=ports, under=RUN, fluid="nitrogen", volume=BALL)
        return heard(concluded(vessel, [0, 1e6], T=[300, 200], mass=0.4, p=1e6), "exchanges")

    assert told("cavity", ["in"]) and told("bottle", ["in", "out"]) and not told("cavity", ["in", "out"])


def test_the_heat_left_out_builds_up_from_one_moment_to_the_next():
    """Two steps of Newton's cooling; the second starts from the gas as the first has warmed it."""
    shift = 0.0
    for T, time in ((260, 10), (220, 30)):
        conductivity, _, _, lift = film((T + shift + 300) / 2)
        conductance = 0.13 * ((300 - T - shift) * lift) ** (1 / 3) * conductivity * SKIN
        shift += (300 - T - shift) * -math.expm1(
            -conductance * time * (GAS.ideal_exponent(T) - 1) / (0.4 * R)
        )
    assert heard(reviewed((0, 10, 40), {"T": [300, 220, 220]}), "exchanges")["shift"] == approx(shift)

    def level(fall):
        return heard(reviewed((0, 1e6), {"T": [300, 300 - 2 * fall]}), "exchanges")["level"]

    assert (level(74), level(76)) == ("note", "warning")


@pytest.mark.parametrize("heat_transfer", ["none", "natural"])
def test_a_cold_gas_that_has_no_time_for_heat_is_left_in_peace(heat_transfer):
    given = {"fluid": "helium", "volume": BALL, "heat_transfer": heat_transfer, "wall_thickness": None}
    vessel = rig("bottle", HELIUM, 0.0, T=20, ports=["port"], under=RUN, **given)
    run = Run([0, 1e-6], T=[20, 18], wall_T=20, p=1e5, mass=0.1, heat=0, flow=0)
    wall_doubts.review(vessel, vessel.wall(), run)
    assert not run.messages


def test_a_narrow_jet_is_out_of_range_only_where_it_matters():
    given = {"heat_transfer": "mixed", "inlet_diameter": 0.01}
    assert not heard(reviewed((0, 1e-4), {"T": [300, 400], "flow": -0.5}, **given), "jet")


# Tanks under their own vapour


def test_a_boiling_tank_stands_on_the_saturation_line_short_of_the_critical_point():
    given = {"fluid": "nitrous_oxide", "pressurisation": "self"}
    assert bare("tank", pressure=saturated("P", 0), **given).supply().temperature == approx(280, abs=0.01)
    assert bare("tank", temperature=270, **given).supply().temperature == 270
    assert bare("tank", **given).supply().temperature is None
    vessel = boiling()
    assert list(vessel.conditions()) == [Fixed(vessel.stations[0], vessel.contents.pressure)]
    leaving = vessel.content()
    assert (vessel.contents.pressure, leaving.x) == (approx(saturated("P", 0), abs=0.5, rel=0), 0)
    attach(vessel, "gas", GAS, 1e6)
    top = vessel.inside()["gas"]
    station = attach(top, "top", NITROUS.vapour, 1e6, inward=False)
    assert list(top.conditions()) == [Fixed(station, vessel.contents.pressure)]
    assert top.content().p < vessel.contents.pressure

    def refused(T, fluid=NITROUS):
        vessel = tank(2.0, fluid, pressurisation="self", pressure=None)
        vessel.v["temperature"] = T
        try:
            return not vessel.contents
        except CalculationError:
            return True

    assert starts(refused, 0.998 * 309.52, 1e-3) and refused(300, LIQUID) and refused(300, substance("udmh"))


def test_liquid_that_enters_a_boiling_tank_brings_its_own_enthalpy():
    vessel = started(boiling())
    (mass, energy), station = vessel.storage(), vessel.stations[0]
    station.flow, station.state = -1e-3, NITROUS.at(5e6, 250)
    gained, rate = vessel.residuals()
    inner = vessel.contents.state.h - vessel.contents.state.p / vessel.contents.state.rho
    assert (gained, rate - gained * energy / mass) == approx((1e-3, 1e-3 * (station.state.h - inner)))


def test_a_boiling_tank_with_next_to_no_liquid_cannot_be_sized():
    def refused(ullage):
        try:
            return boiling(ullage=ullage).stock(10, 0)
        except CalculationError:
            return True

    assert refused(0.999) and not refused(0.99)


def test_a_boiling_tanks_liquid_ends_at_a_millionth_of_its_volume():
    def ends_at(share):
        liquid = [0.2, share * 2 * SECTION, 0]
        return concluded(started(boiling()), [0, 1, 2], mass=3, liquid=liquid, T=280, p=3e6).figures[
            "liquid_ends"
        ]

    assert (ends_at(0.9e-6), ends_at(1.1e-6)) == (1, 2)


# Diaphragms


def test_a_diaphragms_area_is_straight_between_its_rows_and_level_beyond():
    vessel = started(diaphragm(area_curve=[[0.05, 0.1], [0.1, 0.08], [0.15, 0.01]]))
    assert vessel.motion.travel == approx(0.15 + (0.0198 - 0.01175) / 0.01 - 0.002)
    late = diaphragm(area_curve=[[0.1, 1e-3], [0.2, 1e-3], [0.3, 0.099]])
    assert late.motion.travel == approx(0.1 + (0.0198 - 0.0052) / 0.099)
    vessel.x["lift"] = 0.073
    assert (vessel.area(), vessel.liquid()) == approx((0.09, 0.015 - 0.025 * 0.095))


def test_a_plain_diaphragm_counts_its_travel_from_where_no_gas_is_in_the_tank():
    vessel = started(diaphragm(volume=BALL, friction_curve=[[0, 0], [1, 100]]))
    travel = 0.25 * BALL / area(0.4)
    vessel.status, vessel.x["p"] = RISING, 1e6 - 1e3
    assert vessel.readings()["lift"] == approx(travel)
    assert vessel.residuals()[1] == approx(1e3 * area(0.4) - 100 * travel)


def test_a_diaphragm_keeps_a_thousandth_of_its_area_where_its_table_levels_out():
    vessel = started(diaphragm(volume=BALL, volume_curve=[[0, 0], [0.1, 0.02], [0.2, 0.0200001]]))
    vessel.x["lift"] = 0.19
    assert vessel.area() == approx(1e-3 * area(0.4))


# Poppets


def test_a_poppet_passes_a_thin_gas_and_no_vacuum():
    def passed(p):
        part = poppet(jet_angle=0)
        part.stations[0].pressure, part.stations[1].pressure = p, 0.0
        return passing(part), part.flow_force(0)

    assert passed(0.0) == (0, 0)
    assert passed(0.5) == approx([each / 4e6 for each in passed(2e6)], rel=1e-6, abs=0)


def test_a_poppet_with_no_friction_rests_where_its_forces_balance():
    part = poppet(lift=0.0, spring_pressure=1e6 - ATM, now=AT_REST)
    assert part.next_status(0, 0) == AT_REST


def test_a_vents_passage_stores_gas_but_no_liquid():
    def stored(fluid):
        vent = rig("solenoid_valve", fluid, under=RUN, diameter=0.004).inside()["out"]
        attach(vent, "in", fluid, 1e6)
        return set(started(vent).x)

    assert (stored(GAS), stored(LIQUID)) == ({"p", "T"}, set())


def test_a_shut_poppet_says_nothing_and_shows_no_working_unless_it_is_solved():
    assert not reported(poppet(now=AT_REST)).messages
    part = poppet()
    part.x = {}
    with recording() as steps:
        part.report()
    assert not any("forces balance" in str(step.title) for step in steps)


def test_a_poppet_in_a_run_warns_where_its_gas_cools_to_condense():
    def told(before, behind, in_time=True):
        part = poppet()
        part.stations[0].state, part.stations[1].state = GAS.at(2e6, before), GAS.at(5e5, behind)
        part.in_time = in_time
        return heard(reported(part), "critical")

    assert told(130, 120) and not told(130, 120, False) and not told(125, 120)


def test_a_steady_search_goes_on_from_where_a_choked_seat_feeds_a_choked_load():
    def lift(flow, behind=2.6e6, rest=1e-3, in_time=False):
        part = steady(p=4e6, behind=behind, lift=rest)
        part.switch(AT_REST)
        part.stations[1].flow, part.in_time = flow, in_time
        part.switch(RISING)
        return part.position

    passes = 0.8 * math.pi * 0.004 * nozzle(4e6)
    assert (lift(0.04), lift(0.04, 1e6)) == approx((0.02 / passes, 0.04 / passes), rel=1e-9)
    assert (lift(9.0), lift(-0.04), lift(0.04, rest=0)) == approx((9e-4, 1e-3, 1e-5))
    assert (lift(0.04, in_time=True), lift(0.04, rest=0, in_time=True)) == (1e-3, 0)


def test_a_regulator_whose_gap_no_longer_widens_cannot_oscillate():
    def told(lift, now=RISING):
        part = steady(damping=0, behind=1e6, lift=lift, travel=2e-3)
        if now == AT_REST:
            part.switch(now)
        part.stations[1].flow = 0.05
        return heard(reported(part), "own outlet cavity")

    assert ends(told, 1e-3) and not told(5e-4, AT_REST)


@pytest.mark.parametrize(
    ("beyond", "friction", "level"),
    [("valve", 0, "warning"), ("valve", 1, "note"), ("junction", 0, "note"), ("pipe", 0, "note")],
)
def test_friction_or_more_gas_behind_it_may_calm_a_regulator(beyond, friction, level):
    part = poppet("poppet_regulator", speed=0.0, damping=0, behind=1e6, friction=friction)
    outer, cavity = attach(part.inner["out"], "out", GAS, 1e6, inward=False), part.inner["out"]
    outer.a, outer.b = cavity, bare(beyond)
    part.at["out"], part.in_time, part.stations[1].flow = outer, False, 0.05
    assert heard(reported(part), "own outlet cavity")["level"] == level


def test_swings_are_found_in_a_fast_run_and_on_the_way_up():
    time, lift = [1e-3 * i for i in range(20)], [5e-4 + 5e-5 * (-1) ** i for i in range(20)]
    assert heard(concluded(steady(), time, lift=lift, flow=1), "oscillates")
    time[10:] = [1 + t for t in time[10:]]
    assert not concluded(steady(), time, lift=lift, flow=1).messages
    stairs = [3e-4 * i for i in range(30)]
    assert not heard(concluded(steady(travel=1e-2), range(30), lift=stairs, flow=1), "oscillates")


# Valves that act by themselves


def valve(kind, fluid=LIQUID, m=1.0, behind=5e5, **given):
    return rig(kind, fluid, m, 1e6, behind, **{"diameter": 0.02, "xi": 4, **given})


def test_a_check_valve_is_open_while_anything_passes_and_only_a_liquid_slams_it():
    assert [reported(valve("check_valve", m=m)).out["status"] for m in (1e-9, 0.0)] == [OPEN, SHUT]
    assert valve("check_valve", m=0.0).size() is None

    def slams(kind, fluid=LIQUID, flow=(0, 0.4, 0.4, 0)):
        return concluded(valve(kind, fluid, under=RUN), [0, 1, 1.9, 2], flow=flow).messages

    assert slams("check_valve") and not slams("check_valve", GAS) and not slams("relief_valve")


def test_a_regulator_that_just_holds_its_setting_is_content():
    part = valve("pressure_regulator", set_pressure=5e5)
    assert part.next_status(0, 0) == ACTIVE and not heard(reported(part), "short of")
    assert (
        valve("pressure_regulator", droop=1e4).sag() == valve("pressure_regulator", rated_flow=1).sag() == 0
    )
    assert reported(valve("pressure_regulator", under=SIZE)).v["set_pressure"] == 5e5

    def failed(*pressures):
        return concluded(part, range(len(pressures)), p_out=pressures, opening=1, p_in=1e6).messages

    assert not failed(5e5) and not failed(5e5, 5e5) and not failed(5e5, 4e5, 5e5)


def test_a_regulators_gap_is_no_wider_than_its_bore():
    part = valve("pressure_regulator", GAS, 0.25 * area(0.02) * nozzle(1e6), xi=0.5)
    part.status = ACTIVE
    assert part.readings()["opening"] == approx(0.25)


def test_valves_are_chosen_for_the_least_difference_and_side_by_side():
    """With so small a drop the gas is a liquid: Kv m³/h of water pass at 1 bar."""
    reducer = rig("pressure_regulator", GAS, 1e-4, 1e6, 1e6 - 0.5, under=SIZE)
    reducer.v["diameter"] = 0.02
    reducer.rate()
    kv = 3600 * 1e-4 / math.sqrt(1e6 / R / 300 * 1000 * 0.5e-5)
    assert reducer.out["needed_cv"] == approx(kv / 0.865, rel=1e-3)
    reducer.fail_flow = 0.5
    relief = rig("relief_valve", GAS, 0.0, 5e5, 1e5, under=SIZE, cracking_pressure=4e5, parallel=4)
    relief.relieve(reducer)
    assert relief.v["diameter"] == math.ceil(math.sqrt(0.1375 / nozzle(1.2e5, 1e5) / area(1e-3))) / 1e3
    reverse = rig("relief_valve", GAS, 0.0, 1e5, 5e5, under=SIZE, cracking_pressure=None)
    assert reported(reverse).v["cracking_pressure"] == 0
