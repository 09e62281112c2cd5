"""A thrust chamber: sized, built, held, and in a burn."""

import pytest
from pytest import approx

from lregui.elements.engine import chamber_results
from lregui.errors import CalculationError
from tests.elements.laws.bench import ATM, area, attach, bare, concluded, ends, heard, reported, rig, starts
from tests.elements.laws.engine.rigs import (
    BURNING,
    CSTAR,
    FUEL,
    OWN,
    OXYGEN,
    RT,
    burner,
    ideal_nozzle,
    running,
    unsigned,
    worked,
)


def test_a_chamber_is_sized_for_its_thrust():
    expansion, vacuum = ideal_nozzle(ATM / 2e6)
    flow = 5000 / (CSTAR * (vacuum - expansion * ATM / 2e6))
    part = burner(fuel=flow / 3, ox=flow / 1.5, mode="size", thrust=5000, mixture_ratio=2, face_ratio=1.02)
    first = part.design_guess()
    assert part.revise() == approx(abs(flow / first - 1)) and part.revise() == approx(0, abs=1e-9)
    ratio, total = part.flow_ties()
    assert [factor for *_, factor in ratio.terms] == [-2, 1] == [-2 * total.terms[0][2], total.terms[1][2]]
    assert (total.total, total.spare, part.conditions()[0].pressure) == approx((flow, 0, 2.04e6))
    out = reported(part).out
    found = [
        out[name] for name in ("thrust", "expansion_ratio", "total_flow", "fuel_flow", "ox_flow", "cstar")
    ]
    assert found == approx([5000, expansion, flow, flow / 3, flow / 1.5, CSTAR])
    assert area(out["throat_diameter"]) == approx(flow * CSTAR / 2e6)
    built = burner(thrust=5000, mixture_ratio=2)
    assert built.unknowns()[0].start == 2e6 and built.design.flow == approx(flow)
    assert area(built.v["throat_diameter"]) == approx(flow * CSTAR / 2e6)
    vacuum = reported(burner(mode="size", ambient_pressure=0))
    assert vacuum.out["expansion_ratio"] == approx(ideal_nozzle(1e-3)[0])


def test_a_given_throat_sets_the_pressure_or_the_flow():
    part = burner(mode="size", throat_diameter=0.05)
    p = 3 * CSTAR / area(0.05)
    assert part.revise() == approx(p / 2e6 - 1) and part.pressure == approx(p)
    assert part.frozen()["pressure"] == approx(p) and heard(reported(part), "throat is given")
    part = burner(mode="size", throat_diameter=0.05)
    part.leads_flow = True
    part.revise()
    assert (part.design_guess(), next(part.flow_ties()).spare) == approx((2e6 * area(0.05) / CSTAR, 1))

    def told(off):
        part = burner(mode="size", throat_diameter=0.05, pressure=p / (1 + off))
        part.revise()
        return heard(reported(part), "throat is given")

    assert starts(told, 0.001)
    assert burner(fuel=0, ox=0, mode="size", thrust=5000).revise() == burner(mode="size").revise() == 0


def test_a_chamber_fills_in_the_time_that_its_gas_stays():
    part = burner(throat_diameter=0.05, characteristic_length=0.8, expansion_ratio=ideal_nozzle(0.04)[0])
    part.unknowns()
    part.in_time, part.x = True, {"pressure": 2e6}
    leaving = 2e6 * area(0.05) / CSTAR
    assert part.residuals() == approx([(3 - leaving) * RT / (0.8 * area(0.05))])
    expansion, vacuum = ideal_nozzle(0.04)
    coefficient = vacuum - expansion * ATM / 2e6
    expected = {"thrust": coefficient * 2e6 * area(0.05), "p": 2e6, "fuel_flow": 1, "ox_flow": 2}
    expected |= {"mixture_ratio": 2, "total_flow": 3, "specific_impulse": coefficient * CSTAR, "cstar": CSTAR}
    expected |= {"temperature": 3000, "throat_diameter": 0.05, "burnt": 1, "stiffness": 10}
    assert part.readings() == approx({**expected, "flowing_ratio": expansion})
    idle = burner(fuel=0, ox=0, throat_diameter=0.05, characteristic_length=0.8)
    idle.unknowns()
    idle.in_time, idle.x = True, {"pressure": ATM}
    names = ("thrust", "mixture_ratio", "specific_impulse", "cstar", "flowing_ratio")
    assert [idle.readings()[name] for name in names] == [0] * 5
    idle.x["pressure"] = ATM + 800
    assert idle.residuals() == approx([-7e5])
    idle.in_time = False
    assert heard(reported(idle), "nothing flows") and (idle.out["thrust"], idle.out["total_flow"]) == (0, 0)
    small = burner(fuel=0.1, ox=0.2, throat_diameter=0.01)
    small.unknowns()
    assert small.readings()["mixture_ratio"] == approx(2) == reported(small).out["mixture_ratio"]
    assert burner(ignition_time=2, lit=0.8).schedules() == {"lit": ((2, 0), (2.005, 0.8))}


def test_a_held_chamber_says_when_its_flow_is_a_twentieth_off():
    held = rig("chamber", ports=["fuel"], design_flow=4)
    for sign in (1, -1):
        assert starts(lambda off, s=sign: chamber_results.off_design(held, 4 + 4 * s * off, 4), 0.05)
        assert starts(lambda off, s=sign: concluded(held, [0, 1], flow=[4, 4 + 4 * s * off]).messages, 0.05)
    assert "150 %" in str(chamber_results.off_design(held, 6, 4))
    assert chamber_results.off_design(held, 0, None) and not chamber_results.off_design(held, 1e-3, None)
    assert concluded(rig("chamber", ports=["fuel"]), [0, 1, 2], flow=[0.5, 0, 1]).messages[0][2] == 1


def test_a_burn_is_summed_up_and_a_lasting_fault_is_told():
    def run(length=0.0, **changed):
        part, good = (
            burner(expansion_ratio=4),
            {"burnt": 1, "stiffness": 1, "flowing_ratio": 4, "total_flow": 0.05},
        )
        part.v["expansion_ratio"] = 4
        series = {name: [changed.get(name, value)] * 2 + [value] * 2 for name, value in good.items()}
        return concluded(part, [0, length, length, 10], thrust=[100, 100, 150, 100], p=[1, 2, 5, 3], **series)

    assert list(run().figures.values()) == approx([150, 5, 0.5, 2500]) and not run().messages
    assert starts(lambda length: heard(run(length, burnt=0), "cold flow"), 2)
    assert ends(lambda burnt: heard(run(5, burnt=burnt), "cold flow"), 0.5)
    assert ends(lambda share: heard(run(5, stiffness=share), "too small"), 1)
    assert ends(lambda ratio: heard(run(5, flowing_ratio=ratio), "separates"), 3.996, 1e-4)
    assert ends(lambda flow: heard(run(5, total_flow=flow), "start full"), 0.001)


def test_a_chambers_first_flow_is_near_the_one_that_it_settles_on():
    for params in ({"thrust": 5000}, {"throat_diameter": 0.05}):
        part = burner(mode="size", **params)
        part.leads_flow = True
        assert part.revise() < 0.5
    assert list(burner(mode="size").flow_ties()) == []
    part = burner(fuel=0.1, ox=0.2, mode="size", throat_diameter=0.02)
    part.revise()
    assert part.pressure == approx(0.3 * CSTAR / area(0.02))
    (unknown,) = burner(throat_diameter=0.05).unknowns()
    assert unknown.start == 2e6 and ATM <= unknown.scale < 2e5
    assert 2e4 < burner(throat_diameter=0.05, ambient_pressure=0).unknowns()[0].scale < 2e5


def test_what_a_chamber_cannot_be_sized_for_is_refused():
    for params, leads in (({"thrust": 5000}, False), ({"throat_diameter": 0.05}, True)):
        part = burner(mode="size", ambient_pressure=3e6, **params)
        part.leads_flow = leads
        with pytest.raises(CalculationError, match="not above the ambient"):
            part.revise()
    for port, fluid in (("fuel", FUEL), ("ox", OXYGEN)):
        part = bare("chamber", BURNING, mixture_ratio=2, **OWN)
        attach(part, port, fluid, 2e6, 1.0, fluid.usual_temperature)
        with pytest.raises(CalculationError, match="needs both"):
            list(part.flow_ties())
    with pytest.raises(CalculationError, match="nothing burns"):
        burner(ox=1e-4, mode="size", thrust=5000, mixture_ratio=1e-4).revise()
    for part in (burner(ox=1e-4, mode="size"), burner(ox=1e-4, mixture_ratio=1e-4)):
        assert heard(reported(part), "nothing burns")
    part = burner(mode="size", thrust=5000, mixture_ratio=2)
    part.revise()
    assert not part.out


def test_a_built_chamber_takes_its_throat_from_its_thrust_or_its_flows_and_says_so():
    expansion, vacuum = ideal_nozzle(ATM / 2e6)
    single = bare("chamber", {"mode": "flow", "engine": "burning"}, pressure=2e6, thrust=5000, **OWN)
    attach(single, "fuel", FUEL, 2e6, 1.0, 293.15).a.reservoir = True
    single.unknowns()
    single.x = {"pressure": 2e6}
    flow = 5000 / (CSTAR * (vacuum - expansion * ATM / 2e6))
    assert heard(reported(single), "throat is taken as")["flow"] == approx(flow)
    given = burner(thrust=5000, mixture_ratio=2, throat_diameter=0.05)
    assert given.throat(given.flame()) == 0.05 and not heard(reported(given), "throat is taken as")
    assert burner(thrust=5000).unknowns() == () == burner(mixture_ratio=2).unknowns()
    assert heard(reported(burner()), "keeps the given pressure")
    steady = burner()
    steady.in_time = True
    steady.unknowns()
    assert area(steady.v["throat_diameter"]) == approx(3 * CSTAR / 2e6)
    idle = burner(fuel=0, ox=0)
    idle.in_time = True
    with pytest.raises(CalculationError, match="nothing tells its throat"):
        idle.unknowns()


def test_a_built_chamber_says_where_its_expansion_ratio_comes_from():
    def told(in_time=False, **params):
        part = burner(**{"throat_diameter": 0.05, **params})
        part.unknowns()
        part.in_time = in_time
        return heard(reported(part), "expansion ratio is taken as")

    assert told()["ratio"] == approx(ideal_nozzle(ATM / 2e6)[0])
    assert not (told(True) or told(expansion_ratio=4) or told(mode="size"))


def test_the_working_finds_the_pressure_from_c_star_only_in_a_steady_choked_throat():
    def shown(p=2e6, in_time=False):
        part = running(burner(fuel=0.1, ox=0.2, throat_diameter=0.05), p)
        part.in_time = in_time
        return worked(part.report).get("Chamber pressure")

    assert shown() == approx(0.3 * CSTAR / area(0.05)) and not shown(1.1e5) and not shown(in_time=True)


def test_a_chamber_that_only_dribbles_shows_no_mixture_ratio():
    def ratio(over=1e6, **params):
        return running(burner(throat_diameter=0.05, **params), ATM + over).readings()["mixture_ratio"]

    assert starts(ratio, 0.01 * 2e6) and ratio() == 2 and ratio(lit=0) == 0
    assert unsigned(reported(burner(fuel=-0.0, ox=-0.0)).out, "total_flow", "fuel_flow", "ox_flow")


def test_a_half_lit_chamber_fills_between_a_hot_and_a_cold_one():
    part = running(burner(throat_diameter=0.05, characteristic_length=0.8, lit=0.25))
    steady = part.flame().pressure(3 / area(0.05), ATM)
    assert part.residuals() == approx([(steady - 2e6) / (0.8 * (0.25 * CSTAR / RT + 0.75 / 700))])


def test_a_held_chamber_compares_all_its_flow_with_the_design():
    def told(mode="flow", solved=True, design=3):
        part = bare("chamber", {"mode": mode}, design_flow=design)
        attach(part, "fuel", FUEL, 1e6, 1.0, 293.15).a.reservoir = True
        attach(part, "ox", OXYGEN, 1e6, 2.0, 90.0).solved = solved
        part.summarise()
        return heard(part, "would not hold")

    assert not told() and told(design=4)["share"] == 75
    assert not told("size", design=4) and not told(solved=False, design=4)
    assert not chamber_results.off_design(bare("chamber"), 1e-12, None)


def test_a_burn_tells_of_its_start_and_of_how_it_ends():
    def run(flow, burnt=1):
        part = burner(ox=1e-4, expansion_ratio=4)
        part.v["expansion_ratio"] = 4
        time = [0, 9, 9.5, 9.8, 10]
        return concluded(
            part, time, total_flow=flow, burnt=burnt, thrust=1, p=1, stiffness=1, flowing_ratio=4
        )

    assert heard(run([0, 1, 1, 1, 1]), "start full") and not heard(run([1, 0, 1, 1, 1]), "start full")
    assert [sample for *_, sample in run(1).messages] == [4]
    assert [sample for *_, sample in run([1, 1, 1, 0, 1], [1, 1, 1, 0, 1]).messages] == [4]
    assert not run([1, 1, 1, 1, 0]).messages and not run(1, [1, 1, 1, 1, 0]).messages
