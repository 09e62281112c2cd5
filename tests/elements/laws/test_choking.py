"""A throat and a hole against Bernoulli, Saint-Venant, Jobson and CoolProp, and where their laws meet."""

import math
from unittest.mock import patch

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from lregui.elements.contract import throat
from lregui.elements.contract.hole import Hole
from lregui.elements.contract.throat import Throat
from lregui.physics.holes import INLETS
from lregui.substances import substance
from lregui.substances.base import mixture
from lregui.substances.expansion import Expansion, expansion_at, rigid
from tests.elements.laws.bench import (
    CHOKES,
    GAS,
    LIQUID,
    PS,
    RHO,
    R,
    alter,
    area,
    ends,
    heard,
    loss,
    nozzle,
    outside,
    reported,
    rig,
    starts,
)

NITROGEN, CRITICAL = substance("nitrogen", phase="liquid"), 126.192
REAL = {"properties": "real"}
NOZZLE, PLATE = Throat(1, 1), Throat(1 / 0.592, 1 / 0.84, 1.0, True)


def link_of(fluid=LIQUID, state=None, **more):
    element = rig("venturi", fluid, T=state.T if state else 300, **more)
    return (alter(element, **state._asdict()) if state else element).links[0]


def perfect(p=1e6, k=1.4):
    return Expansion(p, p / R / 300, 1 / (k * p), k, p * (2 / (k + 1)) ** (k / (k - 1)), 0.0, 0.0, 0.0)


def jobson(r, liquid=0.592):
    """His coefficient of a thin plate at the pressure ratio ``r``, for k = 1.4."""
    f, narrowest = 1 / liquid - 1 / (2 * liquid**2), max(r, CHOKES)
    s = narrowest ** (1 / 1.4)
    square = 7 * s * s * (1 - narrowest ** (2 / 7))
    b = 1 + (narrowest - r) * s / square
    return (b - math.sqrt(b * b - 4 * s * s * (1 - r) * f / square)) / (2 * f * s)


def test_a_liquid_grows_compressible_over_the_last_3_percent_of_its_critical_temperature():
    cold = NITROGEN.at(8e6, 100)
    found = [
        throat.compressible(link_of(NITROGEN, cold._replace(T=t * CRITICAL))) for t in (0.96, 0.985, 1.01)
    ]
    assert found == approx([0, 0.5, 1], abs=1e-4)
    assert throat.compressible(link_of(GAS)) == 1 and throat.compressible(link_of()) == 0


def test_a_throat_is_calm_while_it_keeps_its_vapour_pressure_or_most_of_a_dense_gass():
    assert ends(lambda head: throat.is_calm(link_of(), 1e4, head, 2e4), 3e4 - PS)
    for t, onset in ((1.01, 8.5e6), (0.985, (8.5e6 + 3e6) / 2)):
        state = NITROGEN.at(8e6, 100)._replace(T=t * CRITICAL, ps=3e6)
        assert ends(lambda head, s=state: throat.is_calm(link_of(NITROGEN, s), 1e6, head, 9e6), 1e7 - onset)
        assert not throat.is_calm(link_of(NITROGEN, state, under=REAL), 1e6, 1.0, 9e6)
    assert throat._onset(1e6, 9e5, 1.0) == 9e5


def test_a_liquid_needs_its_throats_pressure_and_bernoullis_head():
    liquid, head = rigid(1e6, RHO, 2e5), 8e5
    flux = math.sqrt(2 * RHO * head) / 2
    for t in (1, 1.5):
        assert throat._needed(liquid, Throat(2, 1.5), t * flux, 0, 3e5, 0) == approx(2e5 + head * t * t)
    assert throat._needed(liquid, Throat(2, 2), flux / 2, 0, 3e5, 0) == approx(head / 4 + 2e5 * 0.75)
    assert throat._needed(liquid, Throat(2, 2), 2 * flux, 0, 1e5, 0) == approx(1e5 + 4 * head)


@pytest.mark.parametrize(("limit", "thin"), [(0, 1), (0, 0.5), (4e4, 1), (1.5e5, 1)])
def test_a_liquid_passes_a_plate_unboiled_down_to_its_limit_of_superheat(limit, thin):
    boiling, clear = (math.sqrt(2 * RHO * (1e6 - p)) for p in (5e5, max(limit, 2e4)))
    flux = (boiling + thin * (clear - boiling)) / 2
    liquid = rigid(1e6, RHO, 5e5)._replace(limit=limit)
    assert throat._needed(liquid, Throat(2, 2, thin), flux, 2e4, 1e6, 0) == approx(1e6)


@pytest.mark.parametrize(("limit", "weight"), [(5e4, 0.5), (2e5, 1.0)])
def test_a_soft_liquid_near_that_limit_passes_the_flux_of_its_isentrope(limit, weight):
    """With n = 2 and K₀ = 10 MPa: ρ = ρ₀·√(K/K₀), and w²/2 = K₀/ρ₀·(1 − √(K/K₀))."""
    root = math.sqrt(1 - 2 * (1e6 - limit) / 1e7)
    soft, stiff = root * math.sqrt(2e7 * RHO * (1 - root)), math.sqrt(2 * RHO * (1e6 - limit))
    liquid = Expansion(1e6, RHO, 1e-7, 2.0, 9e5, limit, 0.8, 0.0)
    flux = 0.8 * (stiff + weight * (soft - stiff))
    assert throat._needed(liquid, Throat(1, 1, 1.0), flux, 0, 1e6, 0) == approx(1e6)


def test_a_gas_needs_a_pressure_in_proportion_to_its_flux():
    for share in (0.5, 1, 2):
        assert throat._needed(perfect(), Throat(2, 1.25), share * nozzle(1e6) / 1.25, 0, 2e6, 1) == approx(
            share * 1e6
        )
    flux, k = nozzle(1e6, k=1.6), 1.6
    head = flux**2 * R * 300 / 2e6
    expected = 1.4 / k * 2e6 + (1 - 1.4 / k) * (1e6 + 3 * head)
    assert throat._needed(perfect(k=k), NOZZLE, 2 * flux, 0, 2e6, 1) == approx(expected)
    assert throat._needed(perfect(k=1.2), NOZZLE, 2 * nozzle(1e6, k=1.2), 0, 2e6, 1) == approx(2e6)
    assert throat._needed(perfect(), Throat(2, 1.25, 0.5), nozzle(1e6) * 1.3 / 2, 0, 2e6, 1) == approx(1e6)


@pytest.mark.parametrize("r", [0.9, 0.6, 0.4, 0.15, 0.0])
def test_a_gas_behind_a_plate_follows_jobson(r):
    ideal = nozzle(1e6, r * 1e6) / math.sqrt(2e12 / R / 300 * (1 - max(r, CHOKES)))
    assert throat._expansion_factor(perfect(), NOZZLE, r * 1e6) == approx(ideal)
    assert throat._expansion_factor(perfect(), PLATE._replace(widens=False), r * 1e6) == approx(ideal)
    half, growth = PLATE._replace(thin=0.5), jobson(max(r, CHOKES)) / 0.592
    assert throat._expansion_factor(perfect(), half, r * 1e6) == approx(ideal * (1 + growth) / 2)
    mu = min(jobson(min(r, CHOKES)), 0.84)
    assert throat._needed(perfect(), PLATE, mu * nozzle(1e6), r * 1e6, 2e6, 1) == approx(1e6)
    for thin, expected in ((1.0, min(jobson(r), 0.84) / 0.592), (0.5, (1 + jobson(r) / 0.592) / 2)):
        assert throat.widening(link_of(GAS), PLATE._replace(thin=thin), 0.592, r * 1e6) == approx(expected)
    assert throat.widening(link_of(GAS), PLATE, 0.9, r * 1e6) == 1
    assert throat.widening(link_of(GAS), PLATE, 0.592, 2e6) == approx(1, abs=1e-4)


@pytest.mark.parametrize(("share", "weight"), [(0.015, 0), (0.035, 0.5), (0.06, 1)])
def test_a_liquid_chokes_at_its_vapour_pressure_and_nearer_boiling_at_the_standards(share, weight):
    head, link = PS / share - PS, link_of()
    found = throat.liquid_loss(link, 100.0, math.sqrt(2 * RHO * head) / 2, Throat(2, 2), 1000.0)
    assert found == approx(head + PS * (1 - 0.04 * weight) - 1000, rel=1e-9)
    assert link.element.out == {"unchoked": 100, "throttled": found}


def test_a_cold_liquid_leaps_a_plate_whatever_lies_behind_it():
    flux, link = math.sqrt(2 * RHO * 1e6), link_of()
    for thin, behind, expected in (
        (1, 1000, 0),
        (0.5, 1000, (PS - 1000) / 2),
        (0, -50, PS),
        (1, 5000, -1000),
    ):
        found = throat.liquid_loss(link, 1.0, flux, Throat(1, 1, thin), behind)
        assert found == approx(1e6 + expected, rel=1e-9)


def test_the_fluids_own_expansion_takes_over_as_it_warms_or_bubbles():
    def weight(state, part=NOZZLE, fluid=NITROGEN):
        link = link_of(fluid, state)
        with patch.object(throat, "_modelled", return_value=(0.5, 0.0)):
            throat.liquid_loss(link, 1.0, 1e7, part, 0.0)
        return 2 * (1 - link.element.out["unchoked"] ** -0.5)

    cold = NITROGEN.saturated(80)
    assert [weight(cold._replace(T=t * CRITICAL)) for t in (0.69, 0.75, 0.81)] == approx(
        [0, 0.5, 1], abs=1e-4
    )
    assert weight(GAS.at(1e6, 300), fluid=LIQUID) == approx(1)
    valve = Throat(1, 1, by_standard=True)
    assert [weight(bubbly(void), valve) for void in (0.05, 0.11)] == approx([0.5, 1])


def bubbly(void):
    phases = NITROGEN.dome.at(100)
    vapour = void * phases.rho_vapour
    return mixture(phases, vapour / (vapour + (1 - void) * phases.rho_liquid))


@pytest.mark.parametrize(("void", "weight"), [(0.05, 0.5), (0.2, 1)])
def test_bubbles_expand_on_the_way_to_the_throat(void, weight):
    """A small drop has Y = 1 − 3/4·Δp/K, with Wood's modulus K of the frozen mixture."""
    state = bubbly(void)
    liquid, vapour = (
        PropsSI("A", "T", 100, "Q", q, "N2") ** 2 * PropsSI("D", "T", 100, "Q", q, "N2") for q in (0, 1)
    )
    factor = throat._modelled(link_of(NITROGEN, state), 1.0, 1.0, NOZZLE, 0.999 * state.p)[0]
    assert 1 - factor == approx(
        weight * 0.75 * 0.001 * state.p * (void / vapour + (1 - void) / liquid), rel=0.01
    )


@pytest.mark.parametrize(
    ("t", "behind", "weight"),
    [(0.9, 0.5, 1), (0.9, 0.85, 0.5), (0.75, 0.5, 0.5), (0.9, 1.1, 0), (0.985, 0.5, 1)],
)
def test_a_warm_liquid_that_flashes_has_its_true_density(t, behind, weight):
    state = NITROGEN.saturated(t * CRITICAL)
    behind *= state.ps
    factor = throat._modelled(link_of(NITROGEN, state), 6e6, 100.0, NOZZLE, behind)[0]
    p = behind + 6e6 / factor**2
    true = math.sqrt(PropsSI("D", "T", state.T, "P", p, "N2") / state.rho)
    if t > 0.97:
        true *= (1 + throat._expansion_factor(expansion_at(NITROGEN, state, p), NOZZLE, behind)) / 2
    assert factor == approx(1 + weight * (true - 1), rel=1e-4)
    pressed = link_of(NITROGEN, state._replace(p=1.01 * state.ps))
    assert throat._modelled(pressed, 6e6, 100.0, NOZZLE, behind)[0] == 1


@pytest.mark.parametrize(
    ("driving", "start", "answer", "calls"),
    [
        (lambda p: 2.0, 5.0, 2.0, 2),
        (lambda p: 3 + p / 4, 9.0, 4.0, 3),
        (lambda p: min(p + 1, 40.0), 1.0, 40.0, 60),
        (lambda p: p - math.atan(5 * (p - 30)), 3.0, 30.0, 60),
        (lambda p: 1 / p, 100.0, 1.0, 30),
    ],
)
def test_the_search_ends_on_its_fixed_point_and_on_a_straight_line_at_once(driving, start, answer, calls):
    tried = []
    throat._settle(lambda p: tried.append(p) or driving(p), start, 0.5)
    assert tried[-1] == approx(answer, rel=1e-12) and len(tried) <= calls and min(tried) >= 0


def test_a_venturi_locks_once_its_diffuser_cannot_regain_the_pressure_behind_it():
    for behind, narrowest in ((PS / 0.0198, PS), (PS / 0.0202, 0.96 * PS)):
        assert throat.locking_loss(link_of(), 0.8, behind) == approx((behind - narrowest) / 4)
    assert throat.locking_loss(link_of(), 0.8, PS / 2) == 0
    assert throat.locking_loss(link_of(GAS), 0.8, 1e6) == approx(2.5e5)


def test_a_light_fluids_jet_is_saint_venants_and_a_liquids_is_left_alone():
    for behind in (9e4, 1e4):
        link = link_of(NITROGEN, NITROGEN.at(1e5, 300), p=1e5, behind=behind, under=REAL)
        expected = math.sqrt(7 * R * 300 * (1 - max(behind / 1e5, CHOKES) ** (2 / 7)))
        assert throat.jet_velocity(link, 1.0) == approx(expected, rel=2e-3)
    assert throat.jet_velocity(link_of(), 7.0) == throat.jet_velocity(link_of(under=REAL), 7.0) == 7


def test_boiling_is_told_from_a_hundredth_of_the_flow():
    def told(ratio, words, fluid=LIQUID, **more):
        element = rig("venturi", fluid, **more)
        element.out.update(unchoked=100.0, throttled=100 * ratio)
        throat.tell_boiling(element, "note")
        return heard(element, words)

    assert starts(lambda ratio: told(ratio, "cavitates"), 1.02, 0.002)
    assert told(4 / 2.25, "cavitates") == approx({"level": "warning", "less": 25})
    assert told(4, "flashes", behind=PS / 2)["level"] == "note" and told(4, "is choked", GAS)
    warm = {"p": 8e6, "T": 1.005 * CRITICAL}
    assert told(4, "is choked", NITROGEN, **warm)


def test_the_throat_of_a_hole():
    def of(length, mu, inlet="sharp", ratio=0.0):
        return Hole(ratio, 0.01, length, INLETS.get(inlet), inlet is None).throat(mu)[:3]

    plate = (1.5 + 1.35) ** -0.5
    assert of(4, 0.8) == approx((1 / 0.62, 1.25, 0)) and of(4, 0.9) == approx((1 / 0.62, 1 / 0.84, 0))
    assert of(4, 0.5) == approx((2, 2, 0)) and of(4, 1.2, "rounded") == approx((1, 1, 0))
    assert of(0, 0.59) == approx((1 / 0.59, 1 / 0.84, 1))
    assert of(1, 0.8) == approx(((1 + 0.8 / 0.62) / 1.6, 1 / 0.84, 0.5))
    assert of(1, 0.4) == approx((2.5, 1.25, 0.5))
    confined, contraction = (0.25 + 0.25 + 1.35 * 0.5**1.5) ** -0.5, 0.62 + 0.38 / 8
    assert of(0, 1.2, ratio=0.5)[0] == approx(confined / contraction / 1.2)
    assert of(0, 0.9, ratio=0.5)[0] == approx(1 / contraction)
    for share, thin in ((1.09, 1), (1.175, 0.5), (1.26, 0), (2, 0)):
        jet = max(1 / (share * plate), 1)
        assert of(0, share * plate, None) == approx((jet, jet, thin))


def test_what_a_given_coefficient_leaves_out_is_told_from_its_thresholds():
    def doubt(behind=1e5, mu=0.8, slender=4.0):
        flow = mu * area(0.01) * math.sqrt(2 * RHO * 1e6)
        hole = {"diameter": 0.01, "thickness": slender / 100, "discharge_coefficient": mu}
        return heard(
            reported(rig("orifice", m=2 * flow, p=behind + 1e6, behind=behind, parallel=2, **hole)), "sharp"
        )

    needed = PS + 1e6 * (0.8 / 0.62) ** 2
    assert doubt() == approx({"level": "warning", "drop": needed - 1e5})
    assert ends(doubt, needed - 1.04e6) and ends(lambda mu: doubt(mu=mu), 0.87)
    assert doubt(slender=0.9) and not doubt(slender=0.49)

    def wider(r):
        plate = rig("orifice", GAS, 0.1, behind=r * 1e6, diameter=0.01, discharge_coefficient=0.6)
        return heard(reported(plate), "thin plate")

    assert wider(0.4)["more"] == approx(100 * (jobson(0.4) / 0.592 - 1))
    assert wider(0.0001)["more"] == approx(40)
    assert all(bool(wider(r)) == (jobson(r) > 1.1 * 0.592) for r in (0.7, 0.72, 0.74, 0.75, 0.76, 0.78, 0.8))

    def long(slender):
        return outside(rig("orifice", m=5, behind=1e4, diameter=0.01, thickness=slender / 100).report)

    assert not long(4)
    sharp = {"diameter": 0.01, "discharge_coefficient": 0.8, "inlet": "sharp"}
    assert starts(lambda n: outside(rig("orifice", m=5, behind=1e4, thickness=n / 100, **sharp).report), 30)


def test_an_orifice_in_a_gas_passes_its_coefficients_flux_or_chokes_behind_its_edge():
    for mu, choked in ((0.7, 0.7), (0.95, 0.84)):
        hole = {"diameter": 0.01, "thickness": 0.04, "discharge_coefficient": mu, "inlet": "sharp"}
        assert loss(rig("orifice", GAS, choked * area(0.01) * nozzle(1e6), **hole), 1e5) == approx(9e5)
        assert loss(rig("orifice", GAS, mu * area(0.01) * nozzle(1e6, 9.5e5), **hole), 9.5e5) == approx(5e4)
    plate = rig("orifice", GAS, area(0.01) * nozzle(1e6) * jobson(0.4), diameter=0.01)
    assert loss(plate, 4e5) == approx(6e5, rel=2e-3)


def test_a_venturi_loses_what_its_diffuser_does_not_regain():
    throats = {"diameter": 0.01, "discharge_coefficient": 0.9, "recovery": 0.8, "parallel": 2}
    passage = 1.8 * area(0.01)
    for behind, expected, regime in (
        (9e5, 2e5, "free"),
        (7e5, 3e5 + PS, "locked"),
        (8.02e5, 2.02e5, "locked"),
    ):
        venturi = rig("venturi", m=passage * math.sqrt(2e6 * RHO), **throats)
        assert (loss(venturi, behind), venturi.out["regime"]) == (approx(expected), regime)
    for narrowest in (9e5, 6e5, 1.001e6 * CHOKES):
        venturi, lost = (
            rig("venturi", GAS, passage * nozzle(1e6, narrowest), **throats),
            (1e6 - narrowest) / 5,
        )
        assert (loss(venturi, 1e6 - lost), venturi.out["regime"]) == (approx(lost, rel=1e-4), "free")
    venturi = rig("venturi", GAS, passage * nozzle(1e6), **throats)
    assert (loss(venturi, 9.05e5), venturi.out["regime"]) == (approx(9.5e4), "locked")
    assert loss(rig("venturi", GAS, passage * nozzle(1e6), **throats), -5.0) == approx(1e6, abs=0.1)
    assert loss(rig("venturi", m=0.0, **throats)) == 0

    def slow(re):
        return outside(rig("venturi", m=2 * re * math.pi * 0.01 * 2e-3 / 4, **throats).report)

    def warm(share):
        return outside(alter(rig("venturi", m=10, behind=1e5, **throats), ps=share * 1e6).report)

    assert ends(slow, 1e4) and starts(warm, 0.7) and warm(1.5) == [1]
    assert heard(reported(rig("venturi", m=0.5, **throats)), "too high")
    assert not heard(reported(rig("venturi", m=0.5, **throats)), "backward")


@pytest.mark.parametrize(("phase", "T", "p"), [("gas", 250, 2e7), ("liquid", 150, 6e6)])
def test_a_dense_gas_in_a_venturi_expands_as_far_as_the_throat_and_not_only_to_the_outlet(phase, T, p):
    s, h = PropsSI(["S", "H"], "T", T, "P", p, "N2")
    rho, left = PropsSI(["D", "H"], "P", 0.8 * p, "S", s, "N2")
    flow = 0.97 * area(0.01) * rho * math.sqrt(2 * (h - left))
    venturi = rig("venturi", substance("nitrogen", phase=phase), flow, p, T=T, under=REAL, diameter=0.01)
    assert loss(venturi, 0.97 * p) == approx(0.15 * 0.2 * p, rel=0.005)
