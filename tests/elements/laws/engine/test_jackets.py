"""A cooling jacket's loss and heat, alone and on its chamber."""

from pytest import approx

from lregui.physics.engine import cooling
from tests.elements.laws.bench import GAS, LIQUID, R, ends, heard, loss, reported, rig
from tests.elements.laws.engine.rigs import CSTAR, RT, burner, wired


def test_a_jacket_loses_as_the_square_of_its_flow_and_heats_as_its_inverse():
    def jacket(m, **params):
        return rig("jacket", GAS, m, 3e6, 2e6, design_flow=4, pressure_drop=8e5, **params)

    for m, heating in ((2, 100), (-8, 25), (0.1, 250)):
        part = reported(jacket(m))
        assert (loss(part), part.out["heating"]) == approx((5e4 * m * m, heating))
        assert approx(300 + heating) == part.leaving(part.at["in"].state, part.at["out"], False).T
        part = jacket(m, heat=2e3 * R)
        inlet, outlet = part.stations
        outlet.state = part.leaving(inlet.state, outlet, False)
        assert outlet.state.h - inlet.state.h == approx(heating * 10 * R)
        assert part.leaving(inlet.state, outlet, True).h == approx(outlet.state.h)
        if m > 0:
            assert reported(part).out["heating"] == approx(heating * 10 / 3.5, rel=5e-3)
            assert part.out["heat"] == approx(m * heating * 10 * R)
    assert ends(lambda m: heard(reported(jacket(m)), "a fifth"), 0.8)
    assert (loss(rig("jacket")), loss(rig("jacket", m=0.0))) == (1e6, 0)
    for T, told in ((299, False), (301, True)):
        part = jacket(2)
        part.at["out"].state = GAS.at(2e6, T)
        assert bool(heard(reported(part), "head rises")) == told
        assert part.taken() == approx(7 * R * (T - 300), rel=5e-3)


def test_a_jackets_heat_follows_its_chamber():
    chamber = burner(fuel=0.5, ox=1.0, throat_diameter=0.05)
    design = chamber.frozen()
    chamber.given = {**chamber.given, **design, "design_flow": 3.0, "design_temperature": 2000}
    for wall, taken in ((700, 700), (1900, 1600)):
        part = rig("jacket", GAS, 2.0, design_flow=4, heat=8e4, wall_temperature=wall)
        part.chamber = chamber
        assert part.unknowns()[0].start == 2e4
        part.x = {"rise": 1e3}
        assert part.residuals() == approx([4e4 * 0.5**0.8 * (3000 - taken) / (2000 - taken) - 1e3])
        assert part.storage() == (0,)
    part = rig("jacket", GAS, 0.01, heating=None)
    part.chamber = chamber
    assert (part.revise(), part.revise()) == (1, 0)
    assert part.taken() == approx(0.01 * 3.5 * R * (0.8 * 700 - 300), rel=0.02)


def test_a_jacket_of_gas_loses_as_an_isothermal_pipe():
    """p₁² − p₂² goes as ṁ²·RT."""
    design = {"design_flow": 4, "pressure_drop": 1e6, "design_pressure": 3e6, "design_density": 3e6 / R / 400}
    part = rig("jacket", GAS, 2.0, **design)
    part.chamber = burner()
    for behind in (2e6, -5.0):
        held = max(behind, 0)
        assert (held + loss(part, behind)) ** 2 - held**2 == approx(7e12 / 4 * 300 / 400, rel=1e-9)
    part.mode = "size"
    assert loss(part) == approx(2.5e5)


def cooled(chamber=None, fluid=LIQUID, m=2.0, **params):
    part = rig("jacket", fluid, m, **params)
    part.chamber = chamber or burner(throat_diameter=0.05, expansion_ratio=4, characteristic_length=0.8)
    return part


def test_a_jacket_cools_the_only_chamber_or_the_one_that_its_coolant_reaches():
    def cools(*chains, engine="burning", **params):
        kinds = {"jacket": ("jacket", params), "a": ("chamber", {}), "b": ("chamber", {})}
        names = {name.partition(".")[0] for chain in chains for name in chain.split()}
        parts = {name: kinds.get(name, ("boundary", {})) for name in sorted(names)}
        chamber = wired(parts, *chains, engine=engine)["jacket"].chamber
        return chamber and chamber.id

    assert cools("x jacket y", "z a.fuel") == "a" and cools("x jacket b.fuel", "z a.fuel") == "b"
    assert not cools("x jacket y", "z a.fuel", "w b.fuel") and not cools("x jacket y", "a")
    assert not cools("x jacket a.fuel", engine="held") and not cools("x jacket a.fuel", heat_source="outside")


def test_a_jackets_heat_is_estimated_from_its_chambers_gas_and_contour():
    part = cooled(heating=None, wall_temperature=600)
    flame = part.chamber.flame()
    gas = flame.products
    contour = cooling.Contour(0.05, 4, 0.8)
    heat = cooling.jacket_heat(
        contour, 2e6, CSTAR, 3000, 1.2, gas.viscosity, 6 * RT / 3000, flame.prandtl, 600
    )
    assert part.revise() == 1 and part.taken() == approx(heat) and heard(reported(part), "Bartz")
    assert part.frozen() == approx({"design_flow": 2, "heat": heat, "heating": None})
    assert part.lacking() == ["heat"] and cooled().lacking() == ["design_flow"]
    part.chamber = burner(throat_diameter=0.05, lit=0)
    assert part.revise() == 1 and part.taken() == 0 == part.revise()
    warm = cooled(fluid=GAS, heating=None, wall_temperature=300)
    assert warm.revise() == 0 == warm.taken()
    assert cooled(heat=5e4, heating=None).revise() == 0 == cooled().revise()


def test_freezing_keeps_a_jackets_heat_and_the_state_of_a_gas_that_leaves_it():
    part = cooled(fluid=GAS, p=3e6, behind=2e6, design_flow=2)
    for T, heat in ((400, 2 * 3.5 * R * 100), (299, 0)):
        part.at["out"].state = GAS.at(2e6, T)
        kept = {"heat": heat, "design_pressure": 2e6, "design_density": 2e6 / R / T}
        assert part.frozen() == {"heating": None} | {name: approx(x, rel=5e-3) for name, x in kept.items()}
    assert cooled(design_flow=2, heat=5e4).frozen() == {} == rig("jacket", GAS, design_flow=2).frozen()
    assert reported(cooled(m=-2.0)).v["design_flow"] == 2 and reported(cooled(m=0.0)).v["design_flow"] is None


def test_a_jacket_follows_only_a_chamber_whose_design_is_known_and_that_burns():
    design = {"design_flow": 3.0, "design_temperature": 3000, "design_group": 300}
    assert (
        cooled(heat=8e4, design_flow=4).unknowns() == () == cooled(burner(**design), design_flow=4).unknowns()
    )
    part = cooled(burner(lit=0, **design), heat=8e4, design_flow=4)
    part.x = {"rise": 5.0}
    assert part.residuals() == (-5,)

    def told(in_time, x):
        part = cooled(burner(**design), m=0.1, heat=8e4, design_flow=4)
        part.in_time, part.x = in_time, x
        return heard(reported(part), "a fifth")

    assert told(False, {"rise": 5.0}) and told(True, {}) and not told(True, {"rise": 5.0})
    for heating in (0, 0.01):
        assert bool(heard(reported(rig("jacket", m=0.1, design_flow=4, heating=heating)), "a fifth")) == bool(
            heating
        )
