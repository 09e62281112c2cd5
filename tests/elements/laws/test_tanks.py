"""A tank's level, wall and gas against geometry, the first law and CoolProp."""

import math

import pytest
from CoolProp.CoolProp import QT_INPUTS, AbstractState, PropsSI
from pytest import approx
from scipy.integrate import solve_ivp

import lregui
from lregui.elements.contract.laws import OPEN, SPENT
from lregui.elements.ends import shell
from lregui.elements.ends.tank import DRY, EMPTY
from lregui.errors import CalculationError
from lregui.physics.materials import MATERIALS
from lregui.substances import substance
from tests.elements.laws.bench import (
    ATM,
    GAS,
    LIQUID,
    RHO,
    G,
    R,
    area,
    attach,
    concluded,
    ends,
    heard,
    reported,
    rig,
    starts,
)
from tests.elements.laws.test_pneumatics import RUN, film, started
from tests.schematics import line

NITROUS = substance("nitrous_oxide", phase="liquid")
STEEL = MATERIALS["stainless_steel"]
SECTION = area(0.5)


def tank(m=2.0, fluid=LIQUID, under=RUN, T=300, **params):
    given = {"pressure": 1e6, "volume": 2 * SECTION, "ullage": 0.25, "diameter": 0.5, "temperature": T}
    return rig("tank", fluid, m, T=T, ports=["out"], under=under, **given | params)


def boiling(**params):
    return tank(2.0, NITROUS, T=280, **{"pressurisation": "self", "pressure": None, **params})


def saturated(key, q, T=280):
    return PropsSI(key, "T", T, "Q", q, "N2O")


@pytest.mark.parametrize(
    ("shape", "depth"),
    [({}, 1.5), ({"depth": 0.7}, 0.7), ({"diameter": None}, (1.5 * SECTION / area(1)) ** (1 / 3))],
)
def test_the_level_falls_with_the_liquid(shape, depth):
    vessel = tank(**shape)
    vessel.stations[0].z = 3.0
    started(vessel).x["room"] = SECTION
    vessel.follow()
    assert vessel.stations[0].z == approx(3 - depth / 3) and vessel.residuals() == approx([2 / RHO])
    assert vessel.readings() == approx({"liquid": SECTION, "level": depth * 2 / 3})
    vessel.x["room"] = 9.0
    assert vessel.readings()["liquid"] == 0


def test_a_tank_runs_empty_or_full_and_fills_again():
    def then(room, m=2.0, now=OPEN, others=(), p=1e6):
        vessel = started(tank(m))
        vessel.x["room"], vessel.status, vessel.company = room * 2 * SECTION, now, [vessel, *others]
        vessel.stations[0].pressure = p
        return vessel, vessel.next_status(0, 0)

    other = [started(tank())]
    assert [then(room)[1] for room in (-0.01, 0.01, 0.99, 1.01)] == [SPENT, OPEN, OPEN, SPENT]
    assert (then(1.01, -1e-3)[1], then(1.01, others=other)[1], then(1, now=EMPTY)[1]) == (OPEN, EMPTY, SPENT)
    assert starts(lambda rise: then(1, 0, EMPTY, other, 1e6 / (1 - rise))[1] == OPEN, 0.01)
    for room, words, left in ((1.01, "run empty", 2 * SECTION), (-0.01, "is full", 0)):
        vessel = then(room)[0]
        vessel.switch(SPENT)
        assert heard(vessel, words) and vessel.x["room"] == left
    vessel = then(1, 0, EMPTY, p=3e6)[0]
    assert vessel.boundary(vessel.stations[0]) == approx(2e-9 * 2 * SECTION, abs=0)


def test_what_is_said_of_a_run_begins_at_its_thresholds():
    def run(liquid=1.0, p=1e6, **params):
        series = {"liquid": [1.5 * SECTION, 1.4 * SECTION, liquid * SECTION], "p": [1e6, 1.2e6, p]}
        return concluded(started(tank(**params)), [0, 1, 2], **series)

    assert starts(lambda room: heard(run(2 - room), "no gas line"), 0.55)
    assert starts(lambda p: heard(run(pressure=p), "no gas line"), 1.1 * ATM)
    assert ends(lambda p: heard(run(p=p, min_pressure=9e5), "stability"), 0.99 * 9e5, 5e-4)
    hoop = 1.2e6 * (0.251**2 + 0.25**2) / (0.251**2 - 0.25**2)
    figures = [0.5 * SECTION * RHO, SECTION * RHO, hoop, 205e6 / hoop]
    weak = run(wall_thickness=1e-3)
    assert list(weak.figures.values()) == approx(figures) and heard(weak, "hoop")
    assert ends(lambda s: heard(run(wall_thickness=1e-3, yield_strength=s * hoop), "hoop"), 1.5)
    assert shell.bore(tank(diameter=None, depth=1.5).given, 2 * SECTION) == approx(0.5)
    assert heard(run(wall_thickness=1e-4, diameter=None), "taken as") and not heard(weak, "taken as")


def test_a_tank_is_filled_for_its_burn():
    def filled(time=10, **params):
        vessel = tank(under={"mode": "size"}, reserve=0.1, **params)
        vessel.stock(time, 0.05)
        return reported(vessel)

    out = filled(volume=None).out
    assert (out["needed_volume"], out["liquid_mass"], out["flow"]) == approx((23.1 / RHO / 0.75, 23.1, 2))
    lasts = 1.5 * SECTION * RHO / 2.1
    assert heard(filled(200), "lasts")["lasts"] == approx(lasts)
    assert starts(lambda time: heard(filled(time), "lasts"), lasts / 0.999, 5e-5)
    assert starts(lambda p: heard(filled(min_pressure=p), "stability"), 1e6, 1e-5)


def test_a_boiling_tank_keeps_mass_and_energy():
    vessel = started(boiling())
    masses = [share * 2 * SECTION * saturated("D", q) for q, share in ((0, 0.75), (1, 0.25))]
    mass, energy = vessel.storage()
    inner = sum(m * saturated("U", q) for q, m in enumerate(masses)) / sum(masses)
    shown = {"liquid": 1.5 * SECTION, "level": 1.5, "p": saturated("P", 0), "T": 280, "mass": sum(masses)}
    assert vessel.readings() == approx(shown, rel=1e-4) and mass == approx(sum(masses), rel=1e-4)
    attach(vessel, "gas", GAS, 1e6)
    vessel.stations.pop()
    vessel.inner = vessel.inside()
    attach(vessel.inner["gas"], "top", GAS, 1e6, 0.5, inward=False)
    out, rate = vessel.residuals()
    carried = 2 * (saturated("H", 0) - inner) + 0.5 * (saturated("H", 1) - inner)
    assert (out, rate - out * energy / mass) == approx((-2.5, -carried), rel=1e-3)
    vessel.x["density"] = 0.99 * saturated("D", 1)
    vessel.contents.void = 1.01
    assert vessel.next_status(0, 0) == DRY


def test_a_charge_adds_its_partial_pressure():
    vapour = saturated("P", 0)
    assert starts(lambda more: boiling(pressure=vapour * (1 + more)).contents.charge, 0.005, 0.05)
    assert boiling(pressure=vapour * (1 - 0.0048)).contents.charge == 0
    with pytest.raises(CalculationError, match="below the vapour"):
        _ = boiling(pressure=vapour * (1 - 0.0052)).contents
    contents = boiling(pressure=vapour + 1e6).contents
    last = contents.when_dry
    assert contents.last_pressure() == approx(last.p + 2.5e5 * last.T / 280, rel=1e-4)
    thin = NITROUS.vapour.at(1e6, 260)
    contents.dry = 2 * thin.rho
    contents.follow(thin.rho, thin.h - thin.p / thin.rho)
    assert (contents.pressure, contents.void) == approx((1e6 + 1.25e5 * 260 / 280, 1), rel=1e-4)


@pytest.mark.parametrize(("T", "ullage"), [(280, 0.25), (305, 0.1)])
def test_a_boiling_tank_ends_as_cold_as_the_first_law_leaves_it(T, ullage):
    """d(ρu) = h′·dρ over CoolProp's saturation line, until only vapour is left."""
    fluid = AbstractState("HEOS", "N2O")

    def phase(q, T):
        fluid.update(QT_INPUTS, q, T)
        return fluid.rhomass(), fluid.rhomass() * fluid.umass(), fluid.hmass()

    def energy(rho, T):
        (liquid, below, _), (vapour, above, _) = phase(0, T), phase(1, T)
        return below + (above - below) * (liquid - rho) / (liquid - vapour)

    def slope(T, rho):
        warming = (energy(rho, T + 1e-3) - energy(rho, T - 1e-3)) / 2e-3
        return warming / (phase(0, T)[2] - energy(rho + 1, T) + energy(rho, T))

    first = (1 - ullage) * phase(0, T)[0] + ullage * phase(1, T)[0]
    drained = solve_ivp(slope, (T, T - 25), [first], events=lambda T, rho: rho[0] - phase(1, T)[0], rtol=1e-7)
    contents = tank(2.0, NITROUS, T=T, pressurisation="self", pressure=None, ullage=ullage).contents
    assert approx(drained.t_events[0][0], abs=0.02) == contents.when_dry.T


def test_a_boiling_run_is_summed_up():
    def run(time=30, fall=5):
        series = {"mass": [9, 4, 3], "liquid": [0.2, 0, 0], "T": [280, 280 - fall, 200], "p": 3e6}
        return concluded(started(boiling()), [0, time, 99], **series)

    assert list(run().figures.values()) == [5, 0, 30]
    assert starts(lambda time: heard(run(time), "Length"), 60) and starts(
        lambda f: heard(run(70, f), "Length"), 1
    )
    wet = concluded(started(boiling()), [0, 1, 2], mass=[9, 4, 3], liquid=[0.3, 0.2, 0.1], T=280, p=3e6)
    assert list(wet.figures.values()) == approx([6, 0.1 * saturated("D", 0)], rel=1e-4)


def test_the_wall_has_the_mass_of_what_is_uncovered_and_warms_by_its_heat():
    wall = shell.Shell(tank(pressure=2e6), GAS, GAS.at(2e6, 300), 400, 300)
    assert wall.thickness == approx(1e6 / 205e6)
    assert shell.Shell(tank(), GAS, GAS.at(1e5, 300), 400, 300).thickness == 1e-3
    dry, uncovered = SECTION + math.pi * 0.25, math.pi * 0.5
    masses = [7900 * wall.thickness * size for size in (dry, uncovered + 1e-3 * SECTION)]
    assert wall.masses(1.5 * SECTION) == approx(masses) and wall.mean(0.4 * SECTION, [310, 350]) == approx(
        310
    )
    assert wall.mean(1.5 * SECTION, [310, 350]) == approx((310 * dry + 350 * uncovered) / (dry + uncovered))
    heats = [masses[0] * 20 * (469 + 4.6), masses[1] * 100 * (469 + 23)]
    assert wall.heats(1.5 * SECTION, [320, 400]) == approx(heats)
    assert wall.capacities(1.5 * SECTION, [300, 400]) == approx([469 * masses[0], 515 * masses[1], math.inf])
    assert wall.warmed(SECTION, 1.5 * SECTION, [300] * 3, [*heats, 5]) == approx([320, 400, 300])
    held = wall.heats(SECTION, [320, 400])
    assert wall.warmed(SECTION, 1.5 * SECTION, [320, 400], [-q for q in held]) == approx([300] * 3)


@pytest.mark.parametrize("inlet", [300, 600])
def test_each_wall_meets_the_gas_beside_it(inlet):
    """McAdams's laws in series with a third of the wall. Entered gas lies straight about its log mean."""
    wall, state = shell.Shell(tank(wall_thickness=0.03), GAS, GAS.at(1e6, 300), inlet, 300), GAS.at(1e6, 350)
    top = (math.sqrt(900 + 2100) - 2 * math.sqrt(300)) ** 2
    assert (top - 300) / math.log(top / 300) == approx(350, rel=1e-4)
    entered = (1 - 350 / 900) * (inlet > 350)
    bottom, top = (350 + entered * (T - 350) for T in (300, top))
    lower, upper = (bottom + (top - bottom) * height / 1.5 for height in (0.5, 1.25))
    dry, uncovered = SECTION + math.pi * 0.25, math.pi * 0.5
    upper = (top * SECTION + upper * math.pi * 0.25) / dry
    mean = (310 * dry + 305 * uncovered) / (dry + uncovered)
    conductivity, _, _, lift = film((mean + (bottom + top) / 2) / 2)
    expected = []
    for size, gas, T in ((dry, upper, 310), (uncovered, lower, 305)):
        outer = 0.13 * (lift * (gas - T)) ** (1 / 3) * conductivity
        expected.append(size * (gas - T) / (1 / outer + 0.01 / STEEL.conductivity(T)))
    expected.append(SECTION * 50 * 0.27 * (lift * 50 * 0.125) ** 0.25 * conductivity / 0.5)
    assert [each * (350 - T) for each, T in wall.sinks(state, 1.5 * SECTION, [310, 305])] == approx(expected)


def pressurant(**params):
    vessel = started(tank(pressurisation="sealed", **params))
    gas = vessel.inside()["gas"]
    vessel.inner, gas.gas = {"gas": gas}, GAS
    gas.v["temperature"] = 300.0
    return started(gas)


def test_the_gas_gives_its_heat_to_the_walls_and_works_on_the_liquid():
    gas = pressurant(heat_coefficient=20, gas_temperature=350, diameter=None)
    skin = math.pi * (2 * SECTION / area(1)) ** (2 / 3)
    assert gas.residuals() == approx((0, -2e6 / RHO - 1000 * skin))
    assert gas.surroundings().sinks(gas.state, 1, [300]) == [approx((20 * skin, 300))]
    gas = pressurant(heat_transfer="natural", gas_temperature=350)
    gas.x.update(dry_wall_T=320.0, uncovered_wall_T=310.0)
    flows = [each * (350 - T) for each, T in gas._shell.sinks(gas.state, SECTION / 2, [320, 310])]
    assert gas.residuals() == approx((0, -2e6 / RHO - sum(flows), *flows[:2]))
    assert (gas.readings()["heat"], gas.readings()["wall_T"]) == approx((-sum(flows), 320))
    burn = gas.expulsion(100)
    assert (burn.room, burn.last_room) == approx((SECTION / 2, SECTION / 2 + 220 / RHO))
    gas.spent = burn, GAS.at(1e6, 320), 100
    gas.report_burn()
    assert gas.owner.out["gas_mass"] == approx(1e6 / R * (burn.last_room / 320 - burn.room / 350))


def test_doubts_of_the_gass_cooling_begin_at_their_thresholds():
    def doubts(T, **params):
        return pressurant(heat_transfer="natural", **params).doubts(GAS.at(1e6, T), SECTION, 10)

    assert starts(doubts, 400) and ends(lambda g: doubts(350, under={**RUN, "acceleration": g}), 0.1)
    assert starts(lambda rise: doubts(300 + rise, under={**RUN, "acceleration": 0}), 30)
    gas, last = pressurant(heat_coefficient=2), GAS.at(1e6, 500)
    wall = gas._new_shell(1e6)
    sinks = wall.sinks(last, SECTION, [300] * 3)
    capacities = wall.capacities(SECTION, [300] * 3)
    taken = sum(1 / (1 / (15 * each) + 1 / c) for (each, _), c in zip(sinks, capacities, strict=True))
    units = (taken - 30 * math.pi * (2 * SECTION / area(1)) ** (2 / 3)) / (
        last.rho * SECTION * GAS.thermal(last).cp
    )
    felt = sum(each * T for each, T in sinks) / sum(each for each, _ in sinks)
    assert gas._neglected(last, SECTION, 30) == approx(500 * (1 + units) / (500 + units * felt) - 1)

    def levels(shift):
        gas._neglected = lambda *_: shift
        return [level for _, level in gas.doubts(last, SECTION, 30)]

    assert starts(levels, 0.1) and starts(lambda shift: levels(shift) == ["warning"], 0.25)
    for series in (
        lambda x: {"mass": [2, 1, 2 + 2 * x], "p": 1},
        lambda x: {"mass": 1, "p": [2, 1, 2 - 2 * x]},
    ):
        assert starts(lambda x, s=series: len(concluded(gas, [0, 1, 2], **s(x)).messages) == 2, 0.1)


def test_spare_pressure_raises_the_flow_by_its_root():
    def told(spare, words="must"):
        gas = pressurant()
        gas.spare, gas.drop = spare, 1e5
        gas.tell_spare()
        return heard(gas.owner, words), gas.owner.out.get("spare_pressure")

    assert (told(4.4e4)[0]["percent"], told(4.4e4)[1]) == approx((20, 4.4e4))
    assert starts(lambda more: told(1e5 * ((1 + more) ** 2 - 1))[0], 0.005)
    assert told(-4e4, "which is")[0]["gap"] == 4e4 and starts(lambda spare: told(spare, "within")[0], 1)


def test_a_tanks_pressure_sags_and_is_weighed_by_bernoulli():
    assert tank(pressurisation="sealed").sag() == 0
    vessel = tank(pressurisation="sealed", under={"mode": "size"})
    vessel.inner = vessel.inside()
    assert vessel.sag() == 0.75
    vessel = boiling()
    assert vessel.sag() == approx(
        1 - saturated("P", 0, vessel.contents.when_dry.T) / saturated("P", 0), rel=1e-3
    )
    vessel.stock(10, 0)
    last = saturated("D", 1, vessel.contents.when_dry.T)
    assert vessel.out["needed_volume"] == approx(
        20.4 / (0.75 * saturated("D", 0) + 0.25 * saturated("D", 1) - last), rel=1e-4
    )
    parts = (
        ("t", "tank", {"fluid": "water"}),
        ("x", "resistance", {"diameter": 0.02, "xi": 5}),
        ("p", "pump", {"flow": 1}),
    )
    result = lregui.solve(
        line(*parts, ("e", "outlet", {"pressure": 3e6}), heights={"t>x": 3, "x>p": 1, "p>e": 1})
    )
    moving = (1 / area(0.02)) ** 2 / 2 / 998.16
    needed = 2339.3 + 1e5 + 6 * moving - 2 * 998.16 * G
    values = [getattr(step, "value", None) for step in result.steps("t")]
    assert values.count(approx(5 * moving, rel=1e-4)) == 2 and values.count(approx(needed, rel=1e-4)) >= 2


def test_ends_report_what_passes_them():
    junction = rig("junction", m=0.5, ports=["in", "out"], outflow=-0.25)
    assert (
        reported(junction).out["flow"] == 0.75
        and reported(rig("junction", m=0.5, outflow=0.25)).out["flow"] == 0.5
    )

    def choked(share):
        outlet = rig("outlet", GAS, ports=["in"], pressure=1e6 / (1 + share))
        return heard(reported(outlet), "choked")

    assert starts(choked, 1e-4)
    for mode, p, held in (("size", 1e5, [2]), ("flow", None, [2]), ("flow", 1e5, [])):
        outlet = rig("outlet", ports=["in"], under={"mode": mode}, flow=2, pressure=p)
        assert [flow for _, flow in outlet.given_flows()] == held
    vessel = boiling()
    attach(vessel, "gas", GAS, 1e6)
    top = vessel.inside()["gas"]
    attach(top, "top", NITROUS.vapour, 1e6, inward=False)
    assert top.content().rho == approx(saturated("D", 1), rel=1e-3)
    contents = boiling(pressure=saturated("P", 0) + 1e6).contents
    assert contents.pressure == approx(saturated("P", 0) + 1e6)
    full = NITROUS.at(8e6, 280)
    contents = boiling().contents
    contents.follow(full.rho, full.h - full.p / full.rho)
    assert contents.pressure == approx(8e6, rel=1e-4)
