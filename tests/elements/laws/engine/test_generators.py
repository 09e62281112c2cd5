"""A gas generator's pressure, mixture ratio and gas."""

from types import SimpleNamespace
from unittest.mock import patch

import pytest
from pytest import approx

from lregui.elements.contract.base import SameStatic
from lregui.errors import CalculationError
from lregui.substances import substance
from tests.elements.laws.bench import (
    GAS,
    attach,
    bare,
    heard,
    reported,
    starts,
)
from tests.elements.laws.engine.rigs import (
    BURNING,
    FUEL,
    OWN,
    OXYGEN,
    RT,
    burner,
    unsigned,
)


def generator(**params):
    part = burner("gas_generator", **params)
    attach(part, "gas", GAS, 2e6, 2.5, inward=False)
    return part


def test_a_generator_stores_gas_as_its_volume_does():
    part = generator(volume=0.002)
    part.in_time, part.x = True, {"pressure": 2e6}
    assert part.residuals() == approx([0.5 * RT / 0.002])
    assert part.readings() | {"mixture_ratio": 2} == {
        "p": 2e6,
        "temperature": 300,
        "mixture_ratio": 2,
        "total_flow": 2.5,
    }
    sized = generator(mode="size", mixture_ratio=2)
    attach(sized, "start", GAS, 2e6)
    ties = [[factor for *_, factor in tie.terms] for tie in sized.flow_ties()]
    assert ties == [[1], [1] * 4, [-2, 1, 0]]
    sized = reported(generator(mode="size"))
    assert sized.v["volume"] == approx(3 * 0.005 * RT / 2e6, rel=2e-3) and sized.revise() == 0
    assert (sized.out["flow"], sized.out["ox_flow"]) == (1, 2)


@pytest.mark.parametrize(("rich", "most", "excess"), [("fuel", 1250, 0.12), ("ox", 950, 15)])
def test_a_generator_finds_the_ratio_of_its_temperature(rich, most, excess):
    """Ethanol burns wholly with three moles of oxygen. The flame here is a tent over that ratio."""
    neutral = 3 * 31.9988 / 46.0684
    part = generator(mode="size", own={}, rich=rich, temperature=1000)

    def tent(ratio, p):
        return SimpleNamespace(
            state=SimpleNamespace(T=3000 * min(ratio / neutral, neutral / (ratio or 1)) ** 0.5)
        )

    with patch.object(part, "_at_ratio", tent):
        found = neutral * (1 / 9 if rich == "fuel" else 9)
        assert part.revise() == approx(abs(found / (excess * neutral) - 1), rel=1e-3)
        assert part._ratio == approx(found, rel=1e-4)
        for wanted, nearest in ((3100, "3000"), (400, "519.6")):
            part.given = {**part.given, "temperature": wanted}
            with pytest.raises(CalculationError, match=nearest):
                part.revise()

    def told(T):
        part = generator(own={**OWN, "gas_temperature": T})
        part.flame().excess = 0.95 if rich == "fuel" else 1.05
        return heard(reported(part), "too hot")

    assert starts(told, most)


def test_a_generator_holds_its_pressure_or_its_fuel_flow():
    def flows(mode, **params):
        return [flow for _, flow in generator(mode=mode, flow=0.7, **params).given_flows()]

    assert flows("size") == flows("flow", pressure=None) == [0.7] and flows("flow") == []
    assert generator(mode="simulate").lacking() == ["volume"] and generator().lacking() == []
    assert generator(design_ratio=0.4, mixture_ratio=0.5)._first_ratio(2e6) == 0.4
    assert generator(mode="size", design_ratio=0.4, mixture_ratio=0.5)._first_ratio(2e6) == 0.5
    part = generator()
    part.design_flows = {part.at["fuel"]: 2.0, part.at["ox"]: 0.6}
    assert part._first_ratio(2e6) == approx(0.3) == part._at_ratio(0.3, 2e6).mixture_ratio

    def short(share):
        part = generator(flow=0.7, pressure=None)
        part.x = {"pressure": 2e6 / (1 - share)}
        return heard(reported(part), "is held")

    assert starts(short, 0.001)
    idle = generator(fuel=0, ox=0, volume=0.002)
    idle.in_time, idle.x = True, {"pressure": 2e6}
    assert idle.residuals() == approx([-2.5 * 1e5 / 0.002]) and idle.readings()["mixture_ratio"] == 0


def test_a_generators_inlets_share_one_pressure():
    drawn = burner("gas_generator", pressure=None)
    fuel, ox = drawn.stations
    fuel.pressure, ox.pressure = 3e6, 4e6
    assert list(drawn.conditions()) == [SameStatic(fuel, ox)] and drawn.pressure == 3e6
    assert drawn.unknowns() == () and drawn.readings() == {}
    assert reported(drawn).frozen() == {"flow": 1} and reported(burner("gas_generator")).frozen() == {}
    sized, built = generator(mode="size"), generator(pressure=None)
    assert sized.unknowns() == () and {each.pressure for each in sized.conditions()} == {2e6}
    built.stations[0].pressure = 3e6
    (unknown,) = built.unknowns()
    assert unknown.start == 3e6 and 3e4 < unknown.scale < 3e5


def test_a_generator_needs_both_propellants_for_a_mixture_ratio():
    def ties(*fluids, **params):
        part = bare("gas_generator", BURNING, **OWN, **params)
        for port, fluid in zip(("fuel", "ox"), fluids, strict=False):
            attach(part, port, fluid, 2e6, 1.0, fluid.usual_temperature)
        return list(part.flow_ties())

    assert ties(FUEL, OXYGEN) == [] and len(ties(FUEL, OXYGEN, mixture_ratio=0.4)) == 1
    for fluids in ([FUEL], [FUEL, substance("water")]):
        with pytest.raises(CalculationError, match="needs both"):
            ties(*fluids, mixture_ratio=0.4)


def test_a_generator_sets_out_from_a_gas_that_a_turbine_could_take():
    """Its lines' flows are no guide to a temperature that is asked for."""
    part = generator(own={}, mode="size", temperature=1000)
    part.design_flows = {part.at["fuel"]: 1.0, part.at["ox"]: 2.0}
    assert 0.1 < -next(tie for tie in part.flow_ties() if len(tie.terms) == 2).terms[0][2] < 0.5
    assert 0.1 < generator().product(first=True)[0].oxidiser_share < 0.4


def test_a_temperature_that_is_already_met_costs_one_flame():
    part = generator(mode="size", own={}, temperature=1000)
    with patch.object(
        part, "_at_ratio", return_value=SimpleNamespace(state=SimpleNamespace(T=1000))
    ) as burnt:
        assert part.revise() == 0
    assert len([call for call in burnt.call_args_list if call.args[0]]) == 1


def test_an_idle_generator_holds_air():
    part = generator(fuel=-0.0, ox=-0.0, volume=0.002)
    state = part.product()[1]
    assert (state.T, state.rho, state.k) == approx((293.15, 2e6 / 287 / 293.15, 1.4), rel=0.02)
    assert unsigned(reported(part).out, "flow", "ox_flow") and "temperature" not in part.out


def test_a_generator_may_flow_cold_unless_a_mixture_ratio_is_being_sized():
    with pytest.raises(CalculationError, match="nothing burns"):
        generator(ox=1e-4, mode="size", mixture_ratio=1e-4).report()
    for part in (generator(ox=1e-4, mode="size"), generator(ox=1e-4, mixture_ratio=1e-4)):
        assert heard(reported(part), "nothing burns")
    small = reported(generator(fuel=0.1, ox=0.2))
    assert small.out["total_flow"] == approx(0.3) and small.v["volume"] is None
    assert reported(generator(mode="size", volume=0.002)).frozen() == approx(
        {"design_pressure": 2e6, "design_ratio": 2, "volume": 0.002}
    )
    cold = generator(lit=0)
    cold.flame().excess = 0.9
    assert cold.readings()["mixture_ratio"] == 0
