"""A capillary's searches, its heat balance and its doubts, against CoolProp and made-up characteristics."""

import math
from dataclasses import replace
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from lregui.elements.capillary.law import Case
from lregui.elements.capillary.warming import warming
from lregui.errors import CalculationError
from lregui.physics.capillaries.capillary import Tube
from tests.elements.laws.bench import MU, PS, RHO, ends, heard, loss, reported, rig, starts
from tests.elements.laws.lines.rigs import SIZE, WATER, flow_at, head, ranges, worked

d, TUBE = 2.5e-4, Tube(2.5e-4, 0.022)


def cold(m=2e-4, **params):
    return rig("capillary", m=m, **{"p": 2e6, "behind": 1e6, "under": SIZE, **params})


def heated(q, m=2.5e-4, behind=1.5e5, length=0.022):
    return rig("capillary", WATER, m, 1e6, behind, 293.15, heat_flux=q, length=length)


def reviewed(part):
    """Without the search for a falling stretch, which takes most of the time."""
    with patch.object(Case, "falling", return_value=None):
        return reported(part)


def test_an_open_dimension_is_sought_once_and_is_no_cause_for_doubt():
    drop = loss(cold())
    part = cold(length=None, pressure_drop=drop, behind=2e6 - drop)
    assert part.length() == 0 and part.lacking() == ["length"]
    with patch.object(Case, "find", autospec=True, side_effect=Case.find) as search:
        part.size()
        part.size()
    assert search.call_count == 1 and part.length() == approx(0.03) and not reported(part).messages
    feeling = [cold(heat_flux=q, length=length) for q, length in ((1e5, 0.03), (1e5, None), (0, 0.03))]
    assert [part.feels_pressure(part.links[0]) for part in feeling] == [True, False, False]


def test_a_calibration_stands_in_for_the_bore_while_its_point_is_laminar():
    def calibrated(re=1000, **params):
        xi = 64 / re * 100 + 1 + 1.2 * (1 - 0.61 * math.exp(-94.8 * 100 / re))
        point = {"measured_flow": flow_at(re, 3e-4), "measured_drop": xi * head(flow_at(re, 3e-4), 3e-4)}
        return cold(**point, **params)

    assert calibrated(diameter=None).lacking() == [] and cold(diameter=None).lacking() == ["diameter"]
    assert [reported(calibrated(1490, diameter=bore)).v["diameter"] for bore in (None, d)] == approx(
        [3e-4, d]
    )
    with pytest.raises(CalculationError, match="not laminar"):
        reported(calibrated(1510))


def test_only_several_tubes_show_the_flow_of_one_and_only_a_flow_carries_heat():
    assert [worked(cold(parallel=n).report, "through one") for n in (1, 2)] == [[], [1e-4]]
    for part in (cold(), heated(1e5, m=0.0)):
        assert part.leaving(part.stations[0].state, part.stations[1], False) == part.stations[0].state


def test_a_sharp_inlet_cavitates_where_its_jet_is_narrowest():
    def told(p):
        return heard(reported(cold(flow_at(5000, d), p=p, behind=1e5, contraction=0.62)), "cavitate inside")

    assert ends(told, PS + head(flow_at(5000, d), d) / 0.62**2)


def test_a_boiling_tubes_results_are_those_of_its_heat_balance_and_its_drop():
    part = heated(1.5e6)
    met, out = ranges(lambda: reviewed(part)), part.out
    inlet = PropsSI("U", "T", 293.15, "Q", 0, "Water")
    gained = 1.5e6 * math.pi * d * 0.022 / 2.5e-4
    assert PropsSI("U", "T", out["outlet_temperature"], "Q", 0, "Water") - inlet == approx(gained, rel=1e-3)
    subcooling = PropsSI("T", "P", 1.5e5, "Q", 0, "Water") - out["outlet_temperature"]
    assert out["subcooling"] == met["Subcooling at the exit"] == approx(subcooling, abs=0.01)
    assert met["Pr at the inlet"] == approx(PropsSI("Prandtl", "T", 293.15, "Q", 0, "Water"), rel=1e-3)
    assert out["xi"] == approx(out["friction_factor"] * 0.022 / d + out["end_loss"])
    wall = part._case().sections[-1].wall
    assert out["heat_transfer"] == approx(1.5e6 / (wall - out["outlet_temperature"]))
    assert out["wall_saturation_flux"] < out["laminar_onset_flux"] < out["critical_flux"]


def test_a_tube_that_is_barely_heated_still_has_a_heat_transfer():
    faint, slight = (reviewed(heated(q)).out["heat_transfer"] for q in (1e-12, 10.0))
    assert faint == approx(slight, rel=1e-3)


def test_the_crisis_is_near_within_a_fifth_and_the_exit_too_hot_within_a_hundredth():
    critical = reviewed(heated(1e5)).out["critical_flux"]
    assert starts(lambda q: heard(reviewed(heated(q)), "is only"), critical / 1.2)
    ps = PropsSI("P", "T", 293.15, "Q", 0, "Water")
    assert reviewed(heated(1e-3, behind=1.02 * ps)).out
    with pytest.raises(CalculationError, match="too hot"):
        reviewed(heated(1e-3, behind=1.005 * ps))


@pytest.mark.parametrize(("name", "most"), [("flow", 1e3), ("diameter", 1.0), ("length", 1e3)])
def test_a_search_goes_as_far_as_its_bound_and_no_further(name, most):
    case = Case(TUBE, 2e-4, RHO, MU, 1e6)
    within, beyond = (case.find(name, case.but(name, share * most).drop()) for share in (0.99, 1.01))
    assert (within, beyond) == (approx(0.99 * most), None)
    assert replace(case, q=1e5).find(name, case.but(name, 1.01 * most).drop()) is None


def test_of_three_flows_with_one_drop_the_one_furthest_from_boiling_is_found():
    class Folded(Case):
        def drop(self):
            m = self.mass_flow
            return 1 + (m - 1.5) * (m - 1.1) * (m - 0.2) if self.q else m

    assert Folded(TUBE, 1.0, RHO, MU, 1e6, q=1.0).find("flow", 1.0) == approx(1.5)


def test_a_fall_counts_only_with_boiling_and_within_the_method():
    def falls(regime="developed_boiling", limits=(2.0, 2.0)):
        def case(drop, limit):
            made = Case(TUBE, 1.0, RHO, MU, 1e6, q=1.0)
            tube = SimpleNamespace(limits=[limit], exit=lambda q: SimpleNamespace(regime=regime))
            vars(made).update(heated=tube, drop=lambda: drop)
            return made

        return case(2.0, limits[0]).falls_to(case(1.0, limits[1]))

    assert falls() and not (falls("single_phase") or falls(limits=(0.5, 2.0)) or falls(limits=(2.0, 0.5)))


@pytest.mark.parametrize(("steep", "confirmed"), [(1, True), (2, False)])
def test_the_full_march_must_confirm_the_steepest_fall_of_the_rough_one(steep, confirmed):
    """The rough march falls near 0.5 and near 1.5 of the flow; the full one only near the second."""

    class Rippling(Case):
        def drop(self):
            return 9 - (self.mass_flow > 0.48) * steep - (self.mass_flow > 1.5) * (3 - steep)

        def falls_to(self, larger):
            return larger.drop() < self.drop() and (self.cells < 24 or self.mass_flow > 1)

    assert bool(Rippling(TUBE, 1.0, RHO, MU, 1e6).falling()) == confirmed


def test_the_boiling_point_is_coolprops_from_just_above_the_inlets_vapour_pressure():
    boiling, ps = warming(WATER, 300.0).boiling, PropsSI("P", "T", 300, "Q", 0, "Water")
    for p in (1.0, 1.03 * ps, 1.07 * ps, 1.5e5, 2.3e6):
        assert approx(PropsSI("T", "P", max(p, 1.01 * ps), "Q", 0, "Water"), abs=0.01) == boiling(p).T


class Patchy:
    """Water with some of its data taken away."""

    def __init__(self, **own):
        vars(self).update(own)

    def __getattr__(self, name):
        return getattr(WATER, name)


def test_a_liquid_with_gaps_in_its_data_keeps_what_it_has():
    assert warming(WATER, 300.0).critical == approx((647.096, 22.064e6, 0.018015), rel=1e-4)
    assert warming(Patchy(molar_mass=None), 300.0).critical is None
    cool = Patchy(critical_temperature=None, saturated=lambda T: WATER.saturated(T / 4 + 225))
    assert warming(cool, 300.0).T[-1] == 700


@pytest.mark.parametrize("fault", [{"surface_tension": 0.0}, {"rho_vapour": 2e3}])
def test_the_saturation_line_is_level_beyond_its_last_sound_point(fault):
    def saturation(p):
        return WATER.saturation(p)._replace(**fault if p > 1e5 else {})

    boiling = warming(Patchy(saturation=saturation), 300.0).boiling
    assert 372.76 - 1.2 < boiling(2e5).T == boiling(2.08e5).T == boiling(2.17e5).T < 372.76
