"""How an engine's parts find one another, and its balances of flow, power and energy."""

from pytest import approx

import lregui
from lregui.elements.engine.around import along, given_inflow
from tests.elements.laws.bench import ATM, bare
from tests.elements.laws.engine.rigs import CSTAR, OWN, burner, ideal_nozzle, wired
from tests.schematics import build


def test_a_design_flow_is_found_by_continuity():
    parts = {
        "tank": ("tank", {"pressure": 3e6}),
        "main": ("pipe", {"flow": 5, "diameter": 0.05}),
        "fork": ("junction", {"outflow": 0.5}),
        "side": ("pipe", {"diameter": 0.05}),
        "dump": ("outlet", {"flow": 1.5, "pressure": None}),
        "feed": ("injectors", {"pressure_drop": None}),
        "chamber": ("chamber", {}),
    }
    elements = lregui.solve(
        build(parts, "tank main fork feed chamber.fuel", "fork side dump")
    ).network.elements
    assert given_inflow(elements["chamber"].at["fuel"], elements["chamber"]) == 3
    assert given_inflow(elements["tank"].stations[0], elements["tank"]) == -5
    assert elements["chamber"].design_flow() == 3
    for flow, known in ((0.5, 0.5), (0, None)):
        small = wired({"feed": ("pipe", {"flow": flow}), "chamber": ("chamber", {})}, "feed chamber.fuel")
        assert small["chamber"].design_flow() == known


def test_continuity_stops_at_a_plug_a_ring_and_a_maze():
    def found(parts, *chains):
        elements = wired({"chamber": ("chamber", {}), "feed": ("pipe", {"flow": 5}), **parts}, *chains)
        return given_inflow(elements["chamber"].at["fuel"], elements["chamber"])

    def forks(count):
        names = [f"fork{i}" for i in range(count)]
        return found(dict.fromkeys(names, ("junction", {})), f"feed {' '.join(names)} chamber.fuel")

    assert forks(30) == 5 and forks(31) is None
    parts = {"fork": ("junction", {}), "a": ("pipe", {}), "b": ("pipe", {})}
    assert found(parts, "feed fork chamber.fuel", "fork a") == 5
    assert found(parts, "feed fork chamber.fuel", "fork a b fork") is None


def test_what_lies_along_a_line_comes_nearest_first():
    parts = {
        "a": ("pipe", {}),
        "fork": ("junction", {}),
        "b": ("pipe", {}),
        "c": ("pipe", {}),
        "d": ("pipe", {}),
    }
    elements = wired(parts, "a fork b d", "fork c")
    assert [each.id for each in along(elements["a"])] == ["fork", "b", "c", "d"]
    assert [each.id for each in along(elements["b"], downstream=False)] == ["fork", "a"]


def test_a_chamber_counts_the_generator_whose_gas_is_drawn_to_it_and_no_other():
    kinds = {"chamber": "chamber", "own": "gas_generator", "other": "gas_generator", "pump": "pump"}
    parts = {id: (kind, {}) for id, kind in (kinds | {"first": "turbine", "second": "turbine"}).items()}
    chains = "own.gas first.in", "first.out chamber.gas", "other.gas second.in"
    elements = wired(parts, *chains, "first.shaft pump.shaft", engine="held")
    elements["pump"].drawn = (*elements["pump"].drawn, elements["second"])
    assert elements["chamber"].burners == [elements["chamber"], elements["own"]]
    chamber, maker, between = burner(), burner("gas_generator"), bare("turbine")
    chamber.drawn, between.drawn = [between], [chamber, maker]
    chamber.meet([])
    assert chamber.drawn == (between, maker) and chamber.flow() == 6


ETHANOL, LOX = -277.5e3 / 0.04607, -12.98e3 / 0.032
"""J/kg from the elements at 298.15 K: the liquids' heats of formation, oxygen's at its boiling point."""
TANKS = {
    "fuel": ("tank", {"fluid": "ethanol", "temperature": 298.15, "pressure": 4e5}),
    "ox": ("tank", {"fluid": "oxygen", "temperature": 90.17, "pressure": 4e5}),
    "fuel_pump": ("pump", {"efficiency": 0.6}),
    "ox_pump": ("pump", {"efficiency": 0.7}),
    "chamber": ("chamber", {"pressure": 2e6, "thrust": 2e4, "mixture_ratio": 1.5, **OWN}),
}
LINES = "fuel fuel_pump chamber.fuel", "ox ox_pump chamber.ox"


def sheets(result):
    """Each as a table from a row's first cell to the rest."""
    return [{str(row[0]): row[1:] for row in sheet.rows} for sheet in result.sheets("chamber")]


def near(row):
    return [cell and approx(cell, rel=3e-3) for cell in row]


def name(result, id):
    return f"{result.network.elements[id].title} ({id})"


def test_the_balances_of_a_gas_generator_cycle_against_the_closed_form():
    warm = {"gas_temperature": 900, "gas_molar_mass": 0.02, "gas_exponent": 1.3}
    parts = TANKS | {
        **dict.fromkeys(("a", "b"), ("junction", {})),
        **dict.fromkeys(("c", "d"), ("orifice", {})),
        "maker": ("gas_generator", {"pressure": 1.5e6, "mixture_ratio": 0.25, **warm}),
        "turbine": ("turbine", {"pressure_ratio": 5, "efficiency": 0.5, "extra_power": 2e3}),
        "exhaust": ("exhaust", {"pressure": None}),
    }
    chains = "fuel fuel_pump a chamber.fuel", "ox ox_pump b chamber.ox", "a c maker.fuel", "b d maker.ox"
    chains += "maker.gas turbine.in", "turbine.out exhaust"
    chains += "turbine.shaft fuel_pump.shaft", "turbine.shaft ox_pump.shaft"
    result = lregui.solve(build(parts, *chains, engine="burning", gas_model="ideal"))
    value, (stations, power, energy) = result.value, sheets(result)

    expansion, vacuum = ideal_nozzle(ATM / 2e6)
    main = 2e4 / (CSTAR * (vacuum - expansion * ATM / 2e6))
    cp = 8.314462 / 0.02 * 1.3 / 0.3
    work = 0.5 * cp * 900 * (1 - 5 ** (-0.3 / 1.3))
    fuel, ox = value("fuel_pump.head") / 0.6, value("ox_pump.head") / 0.7
    gas = (main * (0.4 * fuel + 0.6 * ox) + 2e3) / (work - 0.8 * fuel - 0.2 * ox)
    fuel_flow, ox_flow = 0.4 * main + 0.8 * gas, 0.6 * main + 0.2 * gas

    order = "fuel", "fuel_pump", "c", "ox", "ox_pump", "d", "maker", "turbine", "exhaust", "chamber"
    assert list(stations) == [name(result, id) for id in order]
    expected = {
        "fuel": [fuel_flow, None, 4e5, None, 298.15],
        "maker": [gas, None, 1.5e6, None, 900],
        "turbine": [gas, 1.5e6, 3e5, 900, 900 - work / cp],
        "exhaust": [gas, 3e5, None, 900 - work / cp, None],
        "chamber": [main, 2e6, None, 3000, None],
    }
    for id, row in expected.items():
        assert stations[name(result, id)][1:] == near(row)
    given = [row[:3] for row in power.values()]
    expected = [
        [gas * work, None, 0.5],
        [None, fuel_flow * fuel, 0.6],
        [None, ox_flow * ox, 0.7],
        [None, 2e3, None],
    ]
    assert given == [near(row) for row in expected]
    brought, throat, dumped, loads, remainder = (row[0] for row in energy.values())
    assert brought == approx(fuel_flow * ETHANOL + ox_flow * LOX, rel=3e-3)
    assert throat == approx(main * (0.4 * (ETHANOL + fuel) + 0.6 * (LOX + ox)), rel=3e-3)
    assert dumped == approx(gas * (0.8 * (ETHANOL + fuel) + 0.2 * (LOX + ox) - work), rel=3e-3)
    assert (loads, remainder) == (2e3, 0)
    thrust = 2e4 + value("exhaust.thrust")
    assert (value("chamber.engine_thrust"), value("chamber.engine_impulse")) == approx(
        (thrust, thrust / (main + gas)), rel=1e-4
    )
    elements = result.network.elements
    assert elements["chamber"].foremost > elements["turbine"].foremost > elements["ox_pump"].foremost
    elements["chamber"].out.update(thrust=900.0, total_flow=0.3)
    elements["exhaust"].out.update(thrust=30.0, flow=0.01)
    elements["chamber"].summarise()
    assert elements["chamber"].out["engine_impulse"] == approx(3000)


def test_a_motors_power_enters_the_balance_and_other_loads_go_as_the_cube_of_the_speed():
    parts = TANKS | {"motor": ("motor", {"extra_power": 800}), "bleed": ("junction", {"outflow": 0.1})}
    chains = "fuel fuel_pump bleed chamber.fuel", LINES[1], "motor fuel_pump.shaft", "motor ox_pump.shaft"
    result = lregui.solve(
        lregui.freeze(build(parts, *chains, engine="burning")).with_values({"motor.speed": 0.5})
    )
    _, power, energy = sheets(result)
    pumps = result.value("fuel_pump.power") + result.value("ox_pump.power")
    assert power["Other loads"][1] == approx(100) == energy["Other loads"][0]
    assert energy["Brought by the motors"][0] == approx(pumps + 100, rel=1e-4)
    assert list(energy.values())[-1][0] == approx(0.1 * ETHANOL, rel=3e-3)
    assert result.value("chamber.engine_thrust") is None


def test_no_balance_of_energy_is_drawn_up_for_a_cycle_that_is_only_drawn_or_has_two_chambers():
    def solved(parts, *chains):
        result = lregui.solve(build(TANKS | parts, *chains, engine="burning"))
        assert result.ok, result.messages
        return [str(sheet.title) for sheet in result.sheets("chamber")]

    drawn = solved({"turbine": ("turbine", {})}, *LINES, "turbine.shaft fuel_pump.shaft")
    assert drawn == ["Balance of flows and pressures", "Balance of energy"]
    forks = dict.fromkeys(("a", "b"), ("junction", {})) | dict.fromkeys(("c", "d"), ("orifice", {}))
    chains = "fuel fuel_pump a chamber.fuel", "ox ox_pump b chamber.ox", "a c other.fuel", "b d other.ox"
    second = ("chamber", TANKS["chamber"][1] | {"pressure": 1.5e6})
    assert solved(forks | {"other": second}, *chains) == ["Balance of flows and pressures"]
    maker = ("gas_generator", {"pressure": 1.5e6, "flow": 0.1, "mixture_ratio": 0.25, **OWN})
    unfinished = "other.gas tee.in", "tee.run chamber.gas"
    assert "Balance of energy" not in solved(
        forks | {"other": maker, "tee": ("tee", {})}, *chains, *unfinished
    )


def test_a_gas_that_burns_brings_its_enthalpy():
    """Methane's heat of formation is −74.6 kJ/mol."""
    parts = {
        "fuel": ("boundary", {"fluid": "methane", "phase": "gas", "temperature": 298.15, "pressure": 3e6}),
        "jet": ("orifice", {}),
        **{id: TANKS[id] for id in ("ox", "ox_pump", "chamber")},
    }
    result = lregui.solve(
        build(parts, "fuel jet chamber.fuel", LINES[1], engine="burning", gas_model="ideal")
    )
    brought = sheets(result)[-1]["Brought by the propellants"][0]
    assert brought == approx(
        result.value("chamber.total_flow") * (0.6 * LOX - 0.4 * 74.6e3 / 0.016043), rel=3e-3
    )
