"""What every element inherits: boundaries, tables, sizing, and the searches that stand behind a law."""

import math
from unittest.mock import patch

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from lregui.elements import KINDS
from lregui.elements.contract import throat
from lregui.elements.contract.laws import SHUT, Fixed, Floor, SameStatic
from lregui.elements.contract.stream import Link, Station
from lregui.elements.contract.unread import unread
from lregui.errors import CalculationError, InputError
from lregui.substances.base import mixture
from tests.elements.laws.bench import (
    LIQUID,
    G,
    alter,
    area,
    attach,
    bare,
    ends,
    loss,
    outside,
    reported,
    rig,
    starts,
)
from tests.elements.laws.lines.rigs import NITROGEN, REAL, SIZE, WATER, D, flow_at, head


def test_an_element_that_says_nothing_has_no_length_margin_or_store():
    part = rig("resistance", diameter=D)
    part.x = {"a": 3.0, "b": 4.0}
    assert (part.length(), part.margin(), part.revise(), part.design_guess(), part.storage()) == (
        0,
        0,
        0,
        0,
        [0, 0],
    )
    assert bare("resistance", flow=0.3).design_guess() == 0.3
    fresh = Station(0, "", part, None)
    assert (fresh.flow, fresh.pressure) == (0, 0)
    assert math.copysign(1, reported(rig("resistance", m=-0.0, diameter=D)).out["flow"]) == 1


@pytest.mark.parametrize(("first", "second"), [(1, 1), (1, -1), (-1, 1), (-1, -1)])
def test_a_link_does_not_care_which_way_its_connections_are_drawn(first, second):
    part = bare("resistance", diameter=D)
    a = attach(part, "in", LIQUID, 1e6, 0.5 * first, inward=first > 0)
    b = attach(part, "out", LIQUID, 9e5, 0.5 * second, inward=second < 0)
    link = Link(part, a, b, "out")
    assert (link.flow, a.flow * link.sign_a, link.up, link.down, link.loss()) == (0.5, 0.5, a, b, 1e5)


def test_only_what_sizing_has_chosen_is_frozen():
    part = rig("area_change", under=SIZE, inlet_diameter=D)
    assert part.frozen() == {}
    part.v["outlet_diameter"] = 0.03
    assert part.frozen() == {"outlet_diameter": 0.03}


def test_a_shut_part_passes_nothing_whatever_its_pressures():
    assert (part := rig("valve", m=0.3, behind=1e5, diameter=D, opening=0)).residual(part.links[0]) == -0.3
    part = rig("valve", m=0.3, behind=1e5, diameter=D)
    part.status = SHUT
    assert part.residual(part.links[0]) == -0.3


def test_a_table_against_re_is_told_of_beyond_its_ends_and_a_single_row_never():
    def left(re, rows=((1e4, 2), (2e4, 3), (5e4, 4))):
        return outside(lambda: loss(rig("resistance", m=flow_at(re), diameter=D, xi=list(map(list, rows)))))

    assert ends(left, 1e4) and starts(left, 5e4) and not left(1e6, [(1e4, 2)])


def end(conditions, flows=(0.5, 0.5, 0.5), given=()):
    """Three inlets at 1.0, 1.1 and 1.2 MPa."""
    part = bare("resistance")
    inlets = [attach(part, str(i), LIQUID, 1e6 + 1e5 * i, flow) for i, flow in enumerate(flows)]
    for station in inlets:
        station.area = area(D)
    part.conditions, part.given_flows = (
        lambda: conditions(*inlets),
        lambda: [(inlets[i], m) for i, m in given],
    )
    return part, inlets


@pytest.mark.parametrize(("flow", "moving"), [(0.5, head(0.5)), (-0.5, 0)])
def test_an_end_holds_a_static_pressure_only_against_what_flows_into_it(flow, moving):
    part, inlets = end(
        lambda a, b, c: [Floor(a, 7e5), Fixed(a, 9e5, True), Fixed(b, 8e5)], [flow] * 3, [(2, 2)]
    )
    assert [part.boundary(station) for station in inlets] == approx([1e5 - moving, 3e5, 2 - flow])
    part, inlets = end(lambda a, b, c: [SameStatic(a, b)], [flow, 0.25, 0.5], [(1, 2), (2, 3)])
    assert [part.boundary(station) for station in inlets] == approx([head(0.25) - 1e5 - moving, 1.75, 2.5])
    part, inlets = end(lambda a, b, c: [SameStatic(a, b)], given=[(0, 2), (1, 2)])
    with pytest.raises(CalculationError, match="needs a pressure or a flow"):
        part.boundary(inlets[2])
    part.draw = lambda: 0.4
    assert part.excess() == approx(1.1)


def test_a_liquid_pays_for_its_climb_with_enthalpy():
    part = rig("pipe", WATER, behind=9e5, under=REAL, diameter=D)
    (a, b), h = part.stations, part.stations[0].state.h
    a.z, b.z = 2.0, 7.0
    assert part.leaving(a.state, b, True).h == approx(h - 5 * G, abs=1e-3)


def test_a_liquid_boils_in_a_bore_once_its_static_pressure_is_the_vapour_pressure():
    ps, rho = PropsSI(["P", "D"], "T", 380, "Q", 0, "Water")

    def cooled(moving):
        flow = area(D) * math.sqrt(2 * rho * moving)
        station = rig("pipe", WATER, flow, ps + 5e4, T=380, under=REAL, diameter=D).stations[0]
        station.area = area(D)
        return station.static().T != 380

    assert starts(cooled, 5e4)
    state = mixture(NITROGEN.dome.at(100), 0.2)
    part = alter(rig("pipe", NITROGEN, 0.1, state.p, T=100, under=REAL, diameter=D), **state._asdict())
    part.stations[0].area = area(D)
    assert part.stations[0].static().at_rest == state


def test_an_open_valve_stays_open_and_one_that_cannot_close_enough_says_so():
    def opening(flow, drop):
        part = rig("regulator", m=flow, behind=1e6 - drop, under=SIZE, diameter=D, xi=4)
        part.take_up(part.links[0])
        return part.v["opening"]

    assert opening(1, head(1)) == opening(1, 4 * head(1) + 1e-7) == 1 and opening(1, 16 * head(1)) == approx(
        0.5
    )
    trickle = 1e-9 / math.sqrt(4 * head(1))
    assert opening(trickle, 0.99) == approx(1e-9, rel=0.01)
    with pytest.raises(CalculationError, match="two in series"):
        opening(trickle, 1.01)


def left_behind(law, p_up, near=0.0):
    """The pressure that a law leaves, and how often it was asked."""
    part = rig("orifice", behind=1e6, diameter=0.01)
    part.stations[1].pressure = near
    with patch.object(part, "loss", side_effect=lambda link, p: law(p)) as asked:
        return part.links[0].downstream(p_up), asked.call_count


@pytest.mark.parametrize("p", [1e6, 1.0])
def test_the_pressure_behind_a_part_is_found_at_once_where_its_loss_hardly_changes(p):
    assert left_behind(lambda behind: p / 2, p) == (p / 2, 2)
    assert left_behind(lambda behind: p / 2 - behind / 4, p) == (approx(p / 1.5, rel=1e-12), 3)
    slow = p * (1 + math.sqrt(1 - 4 * 0.01)) / 2
    assert left_behind(lambda behind: 0.01 * p * p / behind, p) == (approx(slow, rel=1e-12), 4)
    assert left_behind(lambda behind: 0.01 * p * p / behind, p, slow * (1 + 1e-6)) == (
        approx(slow, rel=1e-12),
        3,
    )


def test_the_pressure_behind_a_part_is_found_where_it_gains_and_where_it_is_just_choked():
    assert left_behind(lambda behind: 1e5 - 0.7 * behind, 1e6)[0] == approx(3e6)
    assert 0 < left_behind(lambda behind: max(1e6 * (1 + 5e-10) - behind, 0), 1e6)[0] <= 1e6 * (1 + 1e-9)


def settled(driving, start, scale):
    tried = []
    throat._settle(lambda p: tried.append(p) or driving(p, len(tried)), start, scale)
    return tried


def test_the_search_for_a_flashing_throat_bears_noise_and_a_long_level_stretch():
    assert settled(lambda p, count: 4e6 + 1e-8 * (count % 2), 5e6, 1e6) == approx([5e6, 4e6])
    assert settled(lambda p, count: min(p + 1 / 64, 0.25), 1 / 64, 0.5)[-1] == approx(0.25)
    tried = settled(lambda p, count: min(p + 1, 1e6), 1.0, 9e5)
    assert tried[-1] == approx(1e6) and len(tried) < 80
    tried = settled(lambda p, count: 1.0, 1e6, 1e6)
    assert tried[-1] == 1 and tried[1] > 0.09e6


def test_an_input_that_is_not_read_is_blamed_on_the_one_that_replaces_it():
    def why(kind, **given):
        part = bare(kind, **given)
        return {
            name: str(text) for name, text in unread(type(part), part.given, part.settings, "flow").items()
        }

    assert why("valve", xi=2, kv=3) == {"xi": "“Flow coefficient Kv” is given and takes its place"}
    assert why("valve", xi=2, cv=3) == {"xi": "“Flow coefficient Cv” is given and takes its place"}
    assert why("pipe", ambient_temperature="293.15 K") == {}
    assert why("pipe", pitch=0.003) == {"pitch": "it does not apply with the other choices"}


def test_a_sensor_names_an_element_and_its_result():
    read = KINDS["pressure_sensor"].param["measures"].check
    assert read(" chamber.pressure ") == "chamber.pressure" and read("a." + "b" * 298)
    for name in (5, "pressure", "chamber.", "a." + "b" * 299):
        with pytest.raises(InputError):
            read(name)
