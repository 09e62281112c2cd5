"""Gas spaces, walls and moving parts, against the first law, Newton's second, and handbook convection."""

import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from scipy.optimize import brentq

from lregui.elements.contract.burn import Body
from lregui.elements.contract.moving import AT_REST, FALLING, RISING
from lregui.elements.contract.space import Wall
from lregui.elements.pneumatics import wall_doubts, walls
from lregui.errors import CalculationError
from tests.elements.laws.bench import (
    ATM,
    GAS,
    LIQUID,
    RHO,
    G,
    R,
    Run,
    area,
    attach,
    concluded,
    ends,
    heard,
    nozzle,
    reported,
    rig,
    starts,
)

RUN = {"mode": "simulate"}
BALL = math.pi / 6 * 0.4**3
SKIN = math.pi * 0.4**2


def started(element):
    element.in_time = True
    element.x = {unknown.name: unknown.start for unknown in element.unknowns()}
    element.follow()
    return element


def bottle(m=0.0, kind="bottle", under=RUN, **params):
    params = {"fluid": "nitrogen", "pressure": 1e6, "temperature": 300, "volume": BALL, **params}
    return rig(kind, GAS, m, ports=["port"], under=under, **params)


def film(T=300.0, p=1e6):
    """Conductivity, viscosity, Pr, and Ra for a kelvin and a metre, from the gas's own properties."""
    state = GAS.at(p, T)
    cp, conductivity = GAS.thermal(state)
    assert conductivity == approx(PropsSI("L", "T", T, "P", 1e5, "N2"), rel=0.05)
    prandtl = cp * state.mu / conductivity
    return conductivity, state.mu, prandtl, G / T * (state.rho / state.mu) ** 2 * prandtl


def test_a_space_keeps_mass_and_energy():
    """d(m·u) = h·dm + Q − p·dV, whatever the datum of u."""
    wall = {"heat_transfer": "constant", "heat_coefficient": 30, "wall_mass": 2, "ambient_temperature": 280}
    space = bottle(0.01, "cavity", **wall)
    space.v["volume_rate"], space.extra = 1e-3, 0.01
    started(space).x["wall_T"] = 320.0
    mass, energy, solid = space.storage()
    assert (mass, solid) == approx((1e6 * (BALL + 0.01) / R / 300, 2 * 500 * 320))
    out, rate, warming = space.residuals()
    assert (out, warming) == approx((-0.01, -600 * SKIN - 5 * SKIN * 40))
    assert rate - energy / mass * out == approx(-0.01 * R * 300 + 600 * SKIN - 1e3)
    assert space.draw() == approx(1e3 / R / 300) and energy / mass == approx(2.5 * R * 300)
    shown = {"p": 1e6, "T": 300, "mass": 1e6 * BALL / R / 300, "z": 1, "heat": 600 * SKIN, "wall_T": 320}
    assert space.readings() == approx(shown)
    space.x["p"] = 0.5
    space.follow()
    space.x["p"] = 0.0
    with pytest.raises(CalculationError, match="no gas"):
        space.follow()


def test_convection_in_a_vessel():
    conductivity, mu, prandtl, lift = film(310)
    rayleigh, space = (
        lift * 20 * 0.4**3,
        bottle(-0.02, heat_transfer="mixed", inlet_diameter=0.01, wall_mass=1),
    )
    natural = 0.13 * rayleigh ** (1 / 3) * conductivity / 0.4
    jet = 0.56 * (0.08 / (math.pi * 0.01 * mu)) ** 0.67 * conductivity / 0.4
    started(space).x["wall_T"] = 320.0
    space.residuals()
    assert space.readings()["heat"] == approx((natural + jet) * SKIN * 20)
    lying = (0.6 + 0.387 * rayleigh ** (1 / 6) / (1 + (0.559 / prandtl) ** (9 / 16)) ** (8 / 27)) ** 2
    found = space.convection(Wall(1, None, 0.4, lying=True), 1e6, 300, 320, 0.02)
    assert found == approx((lying * conductivity / 0.4, 0, rayleigh))
    state = GAS.at(1e6, 300)
    assert Body(GAS, 320, 2, None, height=0.4, gravity=G).sinks(state, 1, [320])[0] == approx(
        (2 * natural, 320)
    )
    assert Body(GAS, 320, 2, None).sinks(state, 1, [320]) == [(0, 320)]
    assert Body(GAS, 320, 2, 5, 40).warmed(1, 1, [320], [80]) == [322]


def test_the_shape_and_the_thickness_of_a_wall():
    steel = {"heat_transfer": "natural", "wall_material": "stainless_steel", "pressure": 1e7}
    tube = {"diameter": 0.2, "volume": area(0.2) * 0.5, "ends": "flat"}
    for shape, expected in (({}, 2e7 * 0.1 / 205e6), (tube, 2e7 * 0.1 / 205e6), ({"pressure": 1e5}, 1e-3)):
        assert walls.thickness(bottle(**steel | shape), 1) == approx(expected)
    assert walls.thickness(bottle(**steel, wall_mass=7.9), 0.5) == approx(2e-3)
    standing, lying = (bottle(**steel, **tube, orientation=way).wall() for way in ("standing", "lying"))
    assert (standing.area, standing.height, lying.height) == approx((0.12 * math.pi, 0.5, 0.2))
    assert lying.lying and not standing.lying and not bottle(**steel, orientation="lying").wall().lying
    for name, rho, c, conductivity in (
        ("polyethylene", 945, 1584, 0.385),
        ("carbon_composite", 1360, 1020, 0.5),
    ):
        assert walls.SOLIDS[name] == (rho, c, conductivity)
        layers = {"liner_thickness": 0.002, "liner_material": name, "wall_thickness": 0.003}
        field = bottle(heat_transfer="natural", wall_area=2 * SKIN, **layers).wall().field
        held = (0.404**3 - 0.4**3) * rho * c + (0.41**3 - 0.404**3) * 7900 * 500
        assert sum(field.heats([1.0] * len(field.masses))) == approx(2 * math.pi / 6 * held)
        assert field.outer_conductance == approx(10 * math.pi * 0.41**2)
    like = bottle(wall_area=1, wall_mass=2, diameter=0.1).resized(8)
    assert like == approx({"volume": 8 * BALL, "wall_mass": 16, "wall_area": 4, "diameter": 0.2})


def test_the_gas_in_a_neck_has_inertia():
    space = started(bottle(0.5, neck_diameter=0.01, neck_length=0.03))
    space.x["p"] = 9e5
    assert space.residuals()[-1] == approx(1e5)
    assert space.storage()[-1] == approx(0.5 * (0.03 + 8 * 0.005 / (3 * math.pi)) / area(0.01))


def test_a_bottle_holds_the_gas_of_its_burn():
    space = bottle(0.5, under={"mode": "size", "burn_time": 10}, volume=None)
    assert [space.last_pressure(p) for p in (2e5, 6e5)] == [4e5, 8e5]
    needed = 3 / (1e6 / R / 300 - 4e5 / R / 250)
    space.hold(3.0, GAS.at(4e5, 250), 10.0)
    out = reported(space).out
    assert (out["needed_volume"], out["gas_mass"], out["flow"]) == approx(
        (needed, needed * 1e6 / R / 300, 0.5)
    )

    def short(volume):
        space = bottle(volume=volume)
        space.hold(3.0, GAS.at(4e5, 250), 10.0)
        return heard(reported(space), "needs")

    assert ends(short, 0.999 * needed, 5e-5)
    for end in (1e5, 2e6):
        with pytest.raises(CalculationError, match="between"):
            bottle(end_pressure=end).last_pressure(2e5)
    given = {"heat_transfer": "constant", "wall_mass": 2}
    body = bottle(under={"mode": "size", "burn_time": 10}, **given).around(3 * BALL, 3)
    assert (body.area, body.capacity) == approx((3 * SKIN, 3000))
    run = concluded(bottle(), [0, 1, 2], mass=[5, 4, 2], p=[3, 2, 1], T=300)
    assert run.figures == {"gas_used": 3, "gas_at_start": 5, "end_pressure": 1}


def reviewed(time=(0, 1), series=None, **params):
    space = bottle(**params)
    run = Run(
        time, **{"p": 1e6, "T": 300, "wall_T": 300, "mass": 0.4, "heat": 0, "flow": 0, **(series or {})}
    )
    wall_doubts.review(space, space.wall(), run)
    return run


def test_a_wall_that_cannot_be_is_told():
    natural = {"heat_transfer": "natural"}
    assert ends(lambda share: heard(reviewed(wall_area=share * SKIN, **natural), "less than"), 0.95)
    assert starts(lambda share: heard(reviewed(diameter=share * 0.4, **natural), "ends alone"), 1.02)
    for name in ("wall_mass", "wall_area", "wall_thickness", "liner_thickness"):
        assert heard(reviewed(**{name: 0.5}), "no part")
    assert not reviewed().messages and not reviewed(**natural).messages
    assert reviewed(wall_material="aluminium", wall_mass=2.7 * SKIN, **natural).figures[
        "wall_thickness"
    ] == approx(1e-3)


def test_heat_that_is_left_out_is_estimated_by_newtons_cooling():
    def told(fall, time):
        return heard(reviewed((0, time), {"T": [300, 300 - 2 * fall], "mass": [0.5, 0.3]}), "exchanges")

    conductivity, _, _, lift = film(280)
    units = (
        0.13 * (40 * lift) ** (1 / 3) * conductivity * SKIN * 20 / (0.4 * R / (GAS.ideal_exponent(260) - 1))
    )
    assert told(40, 20)["shift"] == approx(40 * (1 - math.exp(-units)))
    assert starts(lambda fall: told(fall, 1e6), 6) and starts(
        lambda f: told(f, 1e6)["level"] == "warning", 75
    )
    settled = reviewed((0, 1e6, 2e6), {"T": [300, 260, 220]})
    assert heard(settled, "exchanges")["shift"] == approx(60)


@pytest.mark.parametrize(
    ("capacity", "rho", "conductivity"),
    [(690, 7900, 15.3), (710, 2700, 155), (990, 2700, 155), (1010, 1360, 0.5)],
)
def test_a_wall_at_one_temperature_is_doubted_by_the_rise_of_a_half_spaces_face(capacity, rho, conductivity):
    def told(rise, T=200, **more):
        flux = rise / (2 * math.sqrt(9 / math.pi / (conductivity * rho * capacity)))
        series = {"T": [300, T], "heat": flux * SKIN}
        run = reviewed((0, 9), series, heat_transfer="constant", wall_heat_capacity=capacity, **more)
        return heard(run, "is taken"), flux

    assert told(25)[0]["shift"] == approx(20)
    assert starts(lambda shift: told(1 / (1 / shift - 0.01))[0]["level"] == "warning", 24)
    said, flux = told(1e4, wall_mass=rho * SKIN * 1e-4)
    free = flux * 1e-4 / (3 * conductivity)
    assert said["shift"] == approx(1 / (1 / free + 0.01))


def test_a_filling_jet_that_is_left_out_is_estimated():
    def told(words, T=400, flow=-0.5, time=5, heat_transfer="natural", **more):
        series = {"T": [300, T], "flow": flow}
        return heard(reviewed((0, time), series, heat_transfer=heat_transfer, **more), words)

    conductivity, mu, _, lift = film(350)
    natural = 0.13 * (100 * lift) ** (1 / 3) * conductivity
    jet = 0.56 * (2 / (math.pi * 0.4 * mu)) ** 0.67 * conductivity / 0.4
    units = (natural + jet) * SKIN * 5 / (0.4 * R / (GAS.ideal_exponent(400) - 1))
    shift = 100 * units / (1 + units) * jet / (jet + natural)
    assert told("so fast")["shift"] == approx(shift) and not told("so fast", flow=0.5)
    assert starts(lambda rise: told("so fast", 300 + rise, -1e4, 1e6)["level"] == "warning", 24)
    mixed = {"heat_transfer": "mixed", "time": 1e6, "flow": -1e4}
    assert starts(lambda n: told("jet", inlet_diameter=0.4 / n, **mixed), 15)
    assert starts(lambda rise: told("jet", 300 + rise, inlet_diameter=0.01, **mixed), 6.1, 0.02)
    assert ends(lambda g: told("acceleration", under={**RUN, "acceleration": g}), 0.1)
    assert starts(lambda ra: told("Ra", height=(ra / 100 / lift) ** (1 / 3)), 1e16)


POPPET = {"seat_diameter": 0.004, "piston_diameter": 0.02, "mass": 0.1, "stiffness": 1e4, "damping": 30}


def poppet(kind="pneumatic_valve", p=2e6, behind=5e5, lift=5e-4, speed=0.2, now=RISING, **more):
    part = rig(kind, GAS, 0.001, p, behind, under=RUN, **{**POPPET, "spring_pressure": 3e5, **more})
    attach(part, "control", GAS, 1e6)
    part.inner, part.in_time = part.inside(), True
    part.x, part.status = {"lift": lift, "speed": speed}, now
    return part


def passing(part):
    """The flow at which its law is met."""
    link = part.links[0]

    def residual(flow):
        link.a.flow = link.b.flow = flow
        return part.residual(link)

    return 0.0 if residual(0.0) == 0 else brentq(residual, -1, 1, xtol=1e-20, maxiter=400)


def test_a_poppet_obeys_newtons_second_law():
    for kind, against in (("pneumatic_valve", ATM + 3e5), ("poppet_regulator", 2e5)):
        force = area(0.02) * (1e6 - against) - 0.5 * area(0.004) * 1.5e6 - 5
        for now, sign in ((RISING, 1), (FALLING, -1)):
            part = poppet(kind, now=now, unbalance=0.5, friction=7)
            assert part.residuals() == approx((0.2, force - 6 - 7 * sign))
    assert part.storage() == approx((5e-4, 0.02)) and part.readings() == {"lift": 5e-4, "p_control": 1e6}
    control, outlet = part.inner["control"], part.inner["out"]
    assert (control.volume(), control.growth()) == approx((2e-5 + 5e-4 * area(0.02), 0.2 * area(0.02)))
    assert (outlet.volume(), outlet.growth()) == approx((5e-4 + 5e-4 * area(0.02), -0.2 * area(0.02)))
    resting = poppet(now=AT_REST)
    assert [*resting.residuals(), *resting.storage()] == [-5e-4, -0.2, 0, 0]
    assert [poppet(lift=lift).readings()["lift"] for lift in (-1, 1)] == [0, 1e-3]
    part.x = {}
    assert (part.position, part.speed) == (0, 0) and [each.start for each in part.unknowns()] == [0, 0]


def test_a_poppet_sticks_while_friction_holds_it_and_stops_at_its_ends():
    def then(lift, force, **more):
        spring = 1e6 - ATM - (force + 1e4 * lift) / area(0.02)
        part = poppet(lift=lift, friction=7, spring_pressure=spring, **more)
        if part.status == AT_REST:
            part.switch(AT_REST)
        return part.next_status(0, 0)

    assert starts(lambda force: then(5e-4, force, now=AT_REST) == RISING, 7)
    assert starts(lambda force: then(5e-4, -force, now=AT_REST) == FALLING, 7)
    assert then(2e-3, 99, now=AT_REST) == then(-1e-3, -99, now=AT_REST) == AT_REST
    assert starts(lambda lift: then(lift, 99) == AT_REST, 1e-3, 1e-8) and then(1e-3, 99) == RISING
    assert (then(0, 99), then(-1e-11, 99)) == (RISING, AT_REST)
    assert [then(5e-4, 0, speed=v, now=FALLING) for v in (-1e-3, 0, 1e-3)] == [FALLING, FALLING, AT_REST]
    assert poppet(speed=-1).next_status(0, 0) == RISING
    assert poppet(speed=-1, friction=0.5).next_status(0, 0) == AT_REST
    part = poppet(lift=1)
    part.switch(FALLING)
    assert part.x == {"lift": 1e-3, "speed": 0}


def test_a_poppet_passes_a_nozzles_flux_through_its_curtain_or_its_seat():
    def flow(**more):
        return passing(poppet(**more))

    curtain = 0.8 * math.pi * 0.004 * 5e-4
    assert flow() == approx(curtain * nozzle(2e6)) and flow(lift=2e-3) == approx(
        0.8 * area(0.004) * nozzle(2e6)
    )
    assert flow(p=4e5) == approx(-curtain * nozzle(5e5, 4e5)) and flow(now=AT_REST) == 0
    assert flow(behind=2e6 - 200) == approx(curtain * nozzle(2e6, 2e6 - 200) / 2**0.25)
    part = poppet()
    part.links[0].a.pressure = 3e6
    assert passing(part) == approx(curtain * nozzle(3e6))


def test_a_three_way_valve_vents_as_far_as_it_is_shut():
    owner = rig("solenoid_valve", GAS, under=RUN, diameter=0.004, opening=0.25)
    for p, expected in ((5e5, nozzle(5e5)), (8e4, -nozzle(ATM, 8e4))):
        vent = owner.inside()["out"]
        station = attach(vent, "in", GAS, p)
        assert vent.vented(station.state) == approx(0.75 * area(0.002) * expected)
    assert vent.volume() == approx(area(0.004) ** 1.5)
    assert not rig("solenoid_valve", GAS, under={"mode": "size"}).inside()
    assert not rig("solenoid_valve", GAS, vent_diameter=0).inside()


def test_a_diaphragm_is_a_critically_damped_piston_on_its_liquid():
    given = {"volume": BALL, "ullage": 0.25, "mass": 3, "bulk_modulus": 1e9}
    tank = rig("diaphragm_tank", LIQUID, 2.0, ports=["out"], under=RUN, **given)
    gas, piston = tank.inside()["gas"], area(0.4)
    started(tank).status = RISING
    gas.in_time, rate = True, piston**2 * 1e9 / (0.75 * BALL)
    assert tank.motion[:5] == approx(
        (3, 0.98 * BALL / piston, 0, 2 * math.sqrt(3 * rate), 0.24 * BALL / piston)
    )
    tank.x.update(lift=tank.x["lift"] + 0.01, speed=0.1, p=3e6)
    liquid = 0.75 * BALL - 0.01 * piston
    assert (gas.volume(), gas.growth(), tank.force()) == approx((BALL - liquid, 0.1 * piston, -2e6 * piston))
    assert (tank.storage()[-1], tank.residuals()[-1]) == approx((RHO * liquid * math.exp(2e-3), -2))
    assert reported(tank).out["flow"] == 2
    run = concluded(tank, [0, 1, 2], liquid=[3, 2, 1], lift=[0, tank.motion.travel, 0.9 * tank.motion.travel])
    assert [sample for *_, sample in run.messages] == [1] and list(run.figures.values()) == [2 * RHO, RHO]
    full = rig("diaphragm_tank", LIQUID, ports=["out"], under=RUN, volume=BALL, ullage=0.99)
    assert full.motion.travel == approx(0.99 * BALL / piston)


def test_what_is_vented_or_flows_in_carries_its_enthalpy():
    space = started(bottle(-0.03))
    space.stations[0].state, space.vented = GAS.at(1e6, 310), lambda state: 0.01
    (mass, energy), (gained, rate) = space.storage(), space.residuals()
    assert (gained, space.draw()) == approx((0.02, 0.01))
    assert rate - energy / mass * gained == approx(0.02 * R * 300 + 0.03 * 3.5 * R * 10, rel=1e-3)
    space = started(bottle(heat_transfer="constant", wall_thickness=0.01))
    space.x[space._nodes[-1]] = 250.0
    assert len(set(space._nodes)) == len(space._wall.field.masses) > 2 and space.readings()["outer_T"] == 250


def test_the_moments_of_a_run_are_spread_over_its_time_and_its_temperature():
    time = np.linspace(0, 5, 111)
    assert wall_doubts._moments(Run(time, T=300 - 0.01 * time)) == approx(range(0, 111, 10), abs=1)
    sudden = wall_doubts._moments(Run(time, T=np.maximum(300 - 80 * time, 260)))
    assert sum(i <= 11 for i in sudden) == 7
