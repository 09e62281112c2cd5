"""What a chamber and a gas generator make of what enters them."""

from pytest import approx

from lregui.elements.contract.params import Number
from lregui.elements.engine.burner import if_burning, is_fired
from lregui.substances import UserLiquid, substance
from tests.elements.laws.bench import GAS, LIQUID, area, attach, bare, ends, heard, reported, rig, starts
from tests.elements.laws.engine.rigs import CSTAR, FUEL, OWN, OXYGEN, burner


def test_soft_injectors_are_told_from_15_percent_and_in_a_gas_from_half_of_that():
    def told(share, fluid=LIQUID):
        part = burner(fuel=0.5, throat_diameter=0.05)
        injectors = rig("injectors", fluid, 1.0, 2e6 * (1 + share), 2e6)
        part.at["fuel"].a = injectors
        return heard(reported(part), "drop across")

    assert ends(told, 0.15) and ends(lambda share: told(share, GAS), 0.075)
    assert told(0.1) == approx({"level": "warning", "share": 10, "asked": 15})


def test_fuel_and_oxidiser_are_told_by_their_roles_and_else_by_their_ports():
    def shares(first, second, engine="held"):
        part = bare("chamber", {"engine": engine})
        stations = [
            attach(part, port, fluid, 2e6, T=fluid.usual_temperature)
            for port, fluid in (("fuel", first), ("ox", second))
        ]
        return [part.shares(station) for station in stations]

    fuel, oxidiser, water = (1, 0), (0, 1), substance("water")
    assert shares(OXYGEN, FUEL) == shares(LIQUID, FUEL) == shares(OXYGEN, LIQUID) == [oxidiser, fuel]
    assert shares(LIQUID, LIQUID) == shares(water, water) == [fuel, oxidiser]
    assert shares(OXYGEN, water) == [oxidiser, fuel] and shares(FUEL, water, "burning") == [fuel, (0, 0)]


def fed(fuel, oxidiser, flows=(1.0, 2.0), kind="chamber", engine="burning", **params):
    part = bare(kind, {"mode": "flow", "engine": engine}, **{"pressure": 2e6, **params})
    for port, fluid, flow in zip(("fuel", "ox"), (fuel, oxidiser), flows, strict=True):
        attach(part, port, fluid, 2e6, flow, fluid.usual_temperature)
    return part


def own(name):
    return substance(name, liquids=(UserLiquid(name, ((300, 800, 1e-3, 4000),)),))


def test_hot_gas_counts_as_the_propellants_that_it_was_made_of():
    maker = burner("gas_generator", fuel=1.0, ox=0.4)
    attach(maker, "start", GAS, 2e6, 0.6)
    gas, part = maker.product()[0], burner()
    assert part.shares(attach(part, "gas", gas, 2e6, 4.0, 3000)) == approx((0.5, 0.2))
    assert part.propellants() == approx((3, 2.8))
    part.out.update(thrust=0.0)
    part.summarise()
    assert part.out["flow"] == 3 and part.lacking() == ["throat_diameter"]
    part.given = {**part.given, "throat_diameter": 0.05}
    assert part.lacking() == [] == burner().lacking()


def test_two_liquids_of_no_role_are_told_by_their_ports_and_that_is_said():
    brew = own("brew")
    part = fed(LIQUID, brew, **OWN)
    assert part.flame().mixture_ratio == approx(2) and heard(reported(part), "which of its liquids")
    assert fed(OXYGEN, brew, **OWN).flame().mixture_ratio == approx(0.5)
    for pair in ((LIQUID, LIQUID), (FUEL, brew), (FUEL, OXYGEN)):
        assert not reported(fed(*pair, engine="held")).messages
    part = fed(LIQUID, brew, engine="held")
    part.at["ox"].solved = False
    assert not reported(part).messages


def test_a_liquid_of_the_users_burns_as_its_shipped_namesake():
    part = fed(own("mmh"), OXYGEN)
    assert part.stream(part.at["fuel"], 1.0).fluid.id == "mmh"
    assert part.stream(part.at["fuel"], 1.0).fluid.chemistry and not part.at["fuel"].fluid.chemistry


def test_a_mixture_ratio_and_a_gas_are_shown_only_where_both_flow_and_burn():
    for flows in ({"fuel": 0.0}, {"ox": 0.0}):
        assert not {"mixture_ratio", "molar_mass"} & set(reported(burner(throat_diameter=0.05, **flows)).out)
    out = reported(burner(throat_diameter=0.05)).out
    assert (out["molar_mass"], out["exponent"]) == approx((0.024, 1.2))
    assert burner("gas_generator").flame().cstar == approx(CSTAR)
    assert burner(thrust=5000).v["thrust"] is None and burner().v["pressure"] == 2e6


def test_the_igniter_and_the_flames_inputs_count_only_if_the_engine_burns():
    assert burner().schedules() == {} == fed(FUEL, OXYGEN, engine="held", ignition_time=2).schedules()
    assert burner(lit=0.25).flame().burnt == 0.25 and burner(lit=0.25, mode="size").flame().burnt == 1
    states = (("burning", "flow"), ("burning", "size"), ("held", "flow"))
    assert [is_fired({"engine": engine, "mode": mode}) for engine, mode in states] == [True, False, False]
    either = Number("x", "", 1.0, "", when=lambda values: values["mixture_ratio"] is None)
    read = if_burning(either)[0].when
    cases = (("burning", None), ("burning", 0.4), ("held", None))
    assert [read({"engine": engine, "mixture_ratio": ratio}) for engine, ratio in cases] == [
        True,
        False,
        False,
    ]


def test_injectors_that_have_just_the_drop_asked_pass():
    for asked, drop in ((0.15, 0.15), (0, 0.01)):
        part = burner(throat_diameter=0.05, least_injector_drop=asked)
        part.at["fuel"].a = rig("injectors", LIQUID, 1.0, 2e6 * (1 + drop), 2e6)
        assert not heard(reported(part), "drop across")


def test_a_trace_of_a_propellant_does_not_count_in_the_flame():
    """That is a hundred-thousandth of the flow that the burner would pass with a usual gas."""

    def counts(part, flow):
        part.unknowns()
        return part.stream(part.at["fuel"], flow).flow

    assert starts(lambda flow: counts(burner(throat_diameter=0.05), flow), 1e-5 * 2e6 * area(0.05) / 1700)
    maker = burner("gas_generator", volume=0.002)
    attach(maker, "gas", GAS, 2e6, inward=False)
    assert starts(lambda flow: counts(maker, flow), 1e-5 * 0.002 * 2e6 / 3e5 / 0.005)
