"""Orifices, venturis, valves and injectors at the ends of their laws."""

import math
from itertools import pairwise

import numpy as np
import pytest
from fluids import control_valve, fittings, flow_meter

import lregui
from lregui.model.building import make_part, make_project
from lregui.physics.fittings import area
from lregui.substances import UserLiquid, substance
from lregui.substances.base import mixture
from lregui.substances.expansion import expansion
from tests.elements.restricting import between, flux, said
from tests.schematics import line

PLATE = {"diameter": 0.01, "line_diameter": 0.2}
PARTS = {
    "venturi": ("venturi", PLATE),
    "plate": ("orifice", PLATE),
    "confined": ("orifice", {"diameter": 0.01, "line_diameter": 0.014}),
    "hole": ("orifice", {**PLATE, "thickness": 0.04}),
    "short hole": ("orifice", {**PLATE, "thickness": 0.01}),
    "valve": ("valve", {"diameter": 0.01}),
    "ball": ("valve", {"diameter": 0.01, "valve_type": "ball", "opening": 0.5}),
    "filter": ("filter", {"diameter": 0.01}),
    "jet": ("injectors", {"diameter": 0.01}),
    "given": ("injectors", {"diameter": 0.01, "discharge_coefficient": 0.7}),
    "swirl": ("injectors", {"diameter": 0.01, "design": "swirl"}),
}


def law(result):
    """The loss of the solved restriction, as a function of its flow and the pressure behind it."""
    element = result.network.elements["x"]
    link = element.links[0]
    link.b.state = link.a.state

    def loss(flow, behind, state=None):
        link.a.flow = link.b.flow = flow
        link.a.state = state or link.a.state
        return element.loss(link, behind)

    return loss


def oil(flow, **params):
    """Through a hole of 2 mm, at 870 kg/m³ and 0.13 Pa·s."""
    liquids = (UserLiquid(name="oil", rows=((293.15, 870, 0.13, 10),)),)
    parts = [
        make_part("a", "boundary", {"fluid": "oil", "pressure": None}, liquids),
        make_part("x", "orifice", {"diameter": 2e-3, "line_diameter": 0.1, **params}),
        make_part("b", "outlet", {"flow": flow, "pressure": 5e8}),
    ]
    joints = [{"from": "a", "to": "x"}, {"from": "x", "to": "b"}]
    return lregui.solve(make_project(parts, joints, liquids=liquids))


@pytest.mark.parametrize("length", [0, 2e-3, 0.02])
def test_creeping_flow_is_sampsons_and_poiseuilles(length):
    expected = 0.13 * 1e-5 / 870 * (24 / 2e-3**3 + 128 * length / (math.pi * 2e-3**4))
    assert oil(1e-5, thickness=length).value("x.pressure_drop") == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("re", [2, 10, 40, 200, 1e3, 4e3])
def test_a_plate_follows_hollingshead_from_creeping_flow_upward(re):
    mu = oil(re * math.pi * 2e-3 * 0.13 / 4).value("x.discharge_coefficient")
    shape = np.interp(
        math.log(re / 2),
        np.log(flow_meter.orifice_std_Res_Hollingshead),
        flow_meter.orifice_std_Hollingshead_Cs[0],
    )
    assert mu == pytest.approx(shape, rel=0.06)


@pytest.mark.parametrize("beta", [0.2, 0.4, 0.6, 0.7])
@pytest.mark.parametrize(("fluid", "behind"), [("water", 9e5), ("air", 9.9e5), ("air", 8.5e5)])
def test_a_plate_loses_what_iso_5167_says(beta, fluid, behind):
    result = between(fluid, 293.15, 1e6, behind, "orifice", {"diameter": 0.1 * beta, "line_diameter": 0.1})
    state, flow = result.network.elements["x"].links[0].a.state, result.value("x.flow")
    common = {"D": 0.1, "D2": 0.1 * beta, "rho": state.rho, "mu": state.mu, "k": state.k or 1e9, "m": flow}
    tapped = flow_meter.differential_pressure_meter_solver(P1=1e6, taps="corner", **common)
    c = flow_meter.C_Reader_Harris_Gallagher(0.1, 0.1 * beta, state.rho, state.mu, flow)
    lost = flow_meter.dP_orifice(0.1, 0.1 * beta, 1e6, tapped, c)
    assert math.sqrt(lost / (1e6 - behind)) == pytest.approx(1, rel=0.09)


def test_a_gas_jet_behind_a_thin_plate_widens():
    """Perry: from 0.6 to about 0.74 at the critical ratio, and to 0.84."""
    shares = (0.99, 0.8, 0.528, 0.3, 0.1)
    results = [between("air", 293.15, 1e6, 1e6 * share, "orifice", PLATE) for share in shares]
    mus = [result.value("x.discharge_coefficient") for result in results]
    assert mus == sorted(mus)
    assert mus[::2] == pytest.approx([0.6, 0.74, 0.84], rel=0.025)
    assert results[-1].value("x.flow") == pytest.approx(
        0.84 * area(0.01) * 0.0404 * 1e6 / 293.15**0.5, rel=0.01
    )


def test_a_given_coefficient_is_kept_and_its_doubt_is_told():
    plate = between("air", 293.15, 1e6, 1e5, "orifice", {**PLATE, "discharge_coefficient": 0.6})
    assert plate.value("x.flow") == pytest.approx(0.6 * area(0.01) * 0.0404 * 1e6 / 293.15**0.5, rel=0.01)
    assert "40 % more" in said(plate)["range"]
    hole = between(
        "water", 300, 2e6, 1e5, "orifice", {**PLATE, "thickness": 0.04, "discharge_coefficient": 0.8}
    )
    assert hole.value("x.flow") == pytest.approx(0.8 * area(0.01) * math.sqrt(2 * 996.5 * 1.9e6), rel=1e-3)
    assert "if its inlet is sharp" in said(hole)["cavitation"]


@pytest.mark.parametrize("behind", [0.95e5, 4e5, 7e5, 1.2e6, 1.8e6])
@pytest.mark.parametrize("kind", ["orifice", "injectors"])
def test_a_long_sharp_hole_cavitates_as_nurick_found(kind, behind):
    params = (
        {**PLATE, "thickness": 0.04}
        if kind == "orifice"
        else {"diameter": 0.01, "design": "hole", "length": 0.04}
    )
    result = between("water", 300, 2e6, behind, kind, params)
    nurick = 0.62 * math.sqrt((2e6 - 3537) / (2e6 - behind))
    mu = result.value("x.discharge_coefficient")
    assert mu == (pytest.approx(nurick, rel=1e-3) if nurick < 0.8 else pytest.approx(0.81, rel=0.02))
    assert result.value("x.flow") == pytest.approx(
        mu * area(0.01) * math.sqrt(2 * 996.5 * (2e6 - behind)), rel=1e-3
    )
    assert ("cavitation" in said(result)) == (nurick < 0.8)


def test_a_rounded_inlet_does_not_cavitate_unless_the_flow_is_reversed():
    hole = {**PLATE, "thickness": 0.04, "inlet": "rounded"}
    assert flux("water", 300, 2e6, 1e5, "orifice", hole) > 0.94 * math.sqrt(2 * 996.5 * 1.9e6)
    assert -flux("water", 300, 1e5, 2e6, "orifice", hole) == pytest.approx(
        0.62 * math.sqrt(2 * 996.5 * 2e6), rel=2e-3
    )


@pytest.mark.parametrize("recovery", [0.6, 0.9])
@pytest.mark.parametrize(("temperature", "behind"), [(363.15, 6e5), (363.15, 2.2e5), (300, 2e4), (430, 1e5)])
def test_a_valve_in_a_liquid_follows_iec_60534(recovery, temperature, behind):
    valve = {"kv": 238, "diameter": 0.3, "recovery_factor": recovery}
    result = between("water", temperature, 6.8e5, behind, "valve", valve)
    state = result.network.elements["x"].links[0].a.state
    sized = control_valve.size_control_valve_l(
        *(state.rho, state.ps, 22.064e6, state.mu, 6.8e5, behind, result.value("x.flow") / state.rho),
        FL=recovery,
        full_output=True,
    )
    assert sized["Kv"] == pytest.approx(238, rel=1e-3)
    assert sized["choked"] == any("chokes the flow" in text for text in said(result).values())


def test_a_valve_of_unknown_recovery_says_that_it_may_cavitate():
    valve = {"kv": 238, "diameter": 0.3}
    assert "FL below 0.87" in said(between("water", 363.15, 6.8e5, 2.2e5, "valve", valve))["cavitation"]
    assert not said(between("water", 363.15, 6.8e5, 5e5, "valve", valve))


@pytest.mark.parametrize("behind", [9.9e5, 8e5, 6e5, 4e5, 1e5])
@pytest.mark.parametrize(("given", "ratio"), [({"valve_type": "globe"}, 0.72), ({"choking_ratio": 0.3}, 0.3)])
def test_a_valve_in_a_gas_follows_iec_60534(given, ratio, behind):
    result = between("nitrogen", 300, 1e6, behind, "valve", {"kv": 10, "diameter": 0.1, **given})
    state = result.network.elements["x"].links[0].a.state
    z, normal = 1e6 * 0.0280134 / (state.rho * 8.31446 * 300), result.value("x.flow") / 1.2498
    sized = control_valve.size_control_valve_g(
        300, 28.0134, state.mu, state.k, z, 1e6, behind, normal, xT=ratio, full_output=True
    )
    assert sized["Kv"] == pytest.approx(10, rel=5e-3)
    assert sized["choked"] == ("choked" in said(result))


@pytest.mark.parametrize(
    ("design", "name"),
    [
        ("globe", "Valve, Globe, Standard"),
        ("ball", "Valve, Gate, Full line size, Beta = 1"),
        ("butterfly", "Valve, Butterfly,"),
    ],
)
def test_an_open_valve_has_hoopers_constants(design, name):
    result = between("water", 293.15, 1e6, 9.99e5, "valve", {"diameter": 0.01, "valve_type": design})
    hooper = fittings.Hooper2K(math.inf, result.value("x.re"), name=name)
    assert result.value("x.xi") == pytest.approx(hooper)


def test_each_type_has_its_curve_and_the_makers_comes_first():
    def share(opening, **given):
        valve = {"diameter": 0.05, "kv": 10, **given}
        part, whole = (
            flux("water", 293.15, 1e6, 9e5, "valve", {**valve, "opening": x}) for x in (opening, 1)
        )
        return part / whole

    assert share(0.5, valve_type="needle") == pytest.approx(0.75)
    assert share(2 / 3, valve_type="ball") == pytest.approx(math.sqrt(0.1 / 5.47))
    assert share(2 / 3, valve_type="butterfly") == pytest.approx(math.sqrt(0.25 / 3.91))
    assert share(0.3, valve_type="ball", flow_curve=[[0.2, 0.1], [0.4, 0.3]]) == pytest.approx(0.2)


def test_what_a_law_cannot_know_is_told():
    slow = between("kerosene_t1", 293.15, 1e6, 9.99e5, "valve", {"diameter": 0.004, "kv": 0.1})
    assert "turbulent" in said(slow)["range"]
    assert "backward" in said(between("water", 293.15, 1e5, 1e6, "venturi", PLATE))[""]
    assert "quarter more" in said(between("nitrogen", 110, 1.62e6, 3e5, "venturi", PLATE))["range"]


@pytest.mark.parametrize("properties", ["constant", "real"])
def test_a_locked_venturi_stays_locked(properties):
    fluxes = [flux("nitrogen", 94.9, 1.11e6, p, "venturi", PLATE, properties) for p in (9e5, 5e5, 2.6e5, 2e4)]
    assert fluxes == pytest.approx([fluxes[0]] * 4, rel=1e-6)
    assert fluxes[0] == pytest.approx(28400, rel=0.03)


@pytest.mark.parametrize(("temperature", "p"), [(100, 4e6), (120, 6e6), (135, 7e6), (200, 5e6)])
def test_far_from_saturation_a_throat_passes_the_flux_of_equilibrium(temperature, p):
    fluid = substance("nitrogen", phase="liquid")
    start = fluid.at(p, temperature)
    throats = [fluid.expanded(start, throat) for throat in np.linspace(0.12, 0.7, 120) * p]
    most = max(state.rho * math.sqrt(2 * (start.h - state.h)) for state in throats)
    e = expansion(fluid, fluid.at(p, temperature))
    assert math.prod(e.jet(e.throat)) == pytest.approx(most, rel=0.015)


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize(
    ("fluid", "temperature", "properties"),
    [
        ("water", 293.15, "constant"),
        ("udmh", 330, "constant"),
        ("nitrous_oxide", 293.15, "constant"),
        ("nitrous_oxide", 293.15, "real"),
        ("nitrogen", 130, "constant"),
        ("nitrogen", 130, "real"),
        ("helium", 293.15, "real"),
    ],
)
def test_a_law_rises_from_zero_whatever_the_pressure_behind_it(part, fluid, temperature, properties):
    loss = law(between(fluid, temperature, 6e6, 5.9e6, *PARTS[part], properties))
    for behind in (-1e6, 0.0, 1e5, 3e6, 1e8):
        losses = [loss(flow, behind) for flow in (1e-18, *np.geomspace(0.03, 30, 12), 1e9)]
        assert 0 <= losses[0] < 1e-2 and math.isfinite(losses[-1])
        assert all(a < b for a, b in pairwise(losses))
        assert 0 < loss(-1.0, behind) < math.inf and loss(0.0, behind) == 0


@pytest.mark.parametrize("part", ["venturi", "plate", "hole", "ball", "given"])
def test_nothing_jumps_from_liquid_to_gas(part):
    """Around the critical point, and through the dome: halving the steepest step must go on shrinking it."""
    fluid = substance("nitrogen", phase="liquid")
    loss, phases = law(between("nitrogen", 90, 4e6, 3.9e6, *PARTS[part], "real")), fluid.dome.at(110)

    def boiled(x):
        return (
            mixture(phases, x)
            if 0 < x < 1
            else fluid.at(phases.p, 110 + 50 * x)
            if x <= 0
            else fluid.equilibrium(phases.p, phases.enthalpy(x), mixture(phases, 0.99))
        )

    for path, flow in ((lambda t: fluid.at(4e6, 90 + 90 * t), 1.2), (lambda t: boiled(1.4 * t - 0.2), 0.5)):

        def at(t, path=path, flow=flow):
            return math.log(loss(flow, 3e5, path(t)))

        points = [(t, at(t)) for t in np.linspace(0, 1, 40)]
        for low, high in sorted(pairwise(points), key=lambda ends: -abs(ends[0][1] - ends[1][1]))[:8]:
            for _ in range(12):
                middle = (low[0] + high[0]) / 2, at((low[0] + high[0]) / 2)
                low, high = (
                    (low, middle) if abs(middle[1] - low[1]) > abs(high[1] - middle[1]) else (middle, high)
                )
            assert abs(high[1] - low[1]) < 5e-3, low


@pytest.mark.parametrize("properties", ["constant", "real"])
@pytest.mark.parametrize("kind", ["orifice", "venturi", "regulator", "injectors"])
def test_what_is_sized_for_a_flashing_flow_passes_it(kind, properties):
    params = {
        "injectors": {"pressure_drop": None, "discharge_coefficient": 0.7},
        "regulator": {"diameter": 0.02},
    }
    project = line(
        ("a", "boundary", {"fluid": "nitrous_oxide", "temperature": 293.15, "pressure": 5.3e6}),
        ("x", kind, {"flow": 0.5, **params.get(kind, {"line_diameter": 0.03})}),
        ("b", "boundary", {"pressure": 2e6}),
        properties=properties,
    )
    assert lregui.solve(lregui.freeze(project)).value("x.flow") == pytest.approx(0.5, rel=1e-6)


@pytest.mark.parametrize("properties", ["constant", "real"])
def test_sizing_finds_the_pressure_that_a_choked_injector_needs(properties):
    hole = {"diameter": 1.5e-3, "discharge_coefficient": 0.78, "pressure_drop": None}
    flow = between("nitrous_oxide", 281, 4.962e6, 2e6, "injectors", hole, properties).value("x.flow")
    project = line(
        ("a", "boundary", {"fluid": "nitrous_oxide", "temperature": 281, "pressure": None}),
        ("x", "injectors", {**hole, "flow": flow}),
        ("b", "boundary", {"pressure": 2e6}),
        properties=properties,
    )
    assert lregui.solve(project).value("x.inlet_pressure") == pytest.approx(4.962e6, rel=1e-6)


@pytest.mark.parametrize("properties", ["constant", "real"])
@pytest.mark.parametrize("part", ["venturi", "plate", "ball", "jet"])
def test_a_flashing_law_is_free_of_noise(part, properties):
    result = between("nitrous_oxide", 290, 5.3e6, 1e6, *PARTS[part], properties)
    loss, flow = law(result), result.value("x.flow")
    losses = np.array([loss(flow * (1 + 1e-8 * i), 1e6) for i in range(1, 12)])
    assert np.abs(np.diff(losses, 2)).max() < 1e-10 * losses[0]


def test_a_thick_orifice_on_auto_starts_from_its_whole_line():
    project = line(
        ("a", "boundary", {"fluid": "water", "pressure": 1e6}),
        ("x", "orifice", {"flow": 1, "line_diameter": 0.03, "thickness": 0.01}),
        ("b", "boundary", {"pressure": 8e5}),
    )
    assert lregui.solve(lregui.freeze(project)).value("x.flow") == pytest.approx(1)


def test_a_valve_takes_a_light_fluid_that_condenses_behind_it():
    valve = {"diameter": 0.002, "valve_type": "ball"}
    assert "choked" in said(between("carbon_dioxide", 309, 7.6e6, 3.7e6, "valve", valve, "real"))
