"""No number of the note is used before it is given or derived."""

import math
from itertools import pairwise

import pytest

import lregui
from lregui import i18n, units
from lregui.files.chapters import Heading
from lregui.files.naming import Names
from lregui.files.report.order.items import ITERATED, Entry, Title, told_by
from lregui.files.report.order.telling import Telling
from lregui.model.explaining import shown_values
from lregui.model.titles import distinct_title
from lregui.paths import PROJECTS
from tests.schematics import random_network, random_tree

DERIVED = (units.PRESSURE, units.PRESSURE_DROP, units.VELOCITY, units.BORE, units.HEAD, units.MASS_FLOW)
PROJECT = {
    **{f"tree {seed}": lambda seed=seed: random_tree(seed) for seed in range(25)},
    **{f"network {seed}": lambda seed=seed: random_network(seed) for seed in range(10)},
    **{f"variant {n}": lambda n=n: lregui.course_project(n, n) for n in (1, 2, 4)},
    "stable tank": lambda: lregui.course_project(1, 1).with_values({"ox_tank.min_pressure": 2e6}),
    "given head": lambda: lregui.course_project(1, 1).with_values({"fuel_pump.head": 36_000}),
    "frozen": lambda: lregui.freeze(lregui.course_project(1, 1)),
    **{
        name: lambda name=name: lregui.load(PROJECTS / f"{name}.lre")
        for name in ("pressure_fed", "gas_fuel_line")
    },
}


def among(value, values):
    return any(math.isclose(value, other, rel_tol=2e-6) for other in values)


@pytest.mark.parametrize("name", PROJECT)
def test_every_number_is_known_before_it_is_used(name):
    project = PROJECT[name]()
    result = lregui.solve(project)
    assert result.ok
    telling = Telling(result, Names(project, ids=False))
    known = [0, *(x for part in project.elements for x in part.params.values() if isinstance(x, int | float))]
    later = [told.value for item in telling.items for told in told_by(item) if told.var.quantity in DERIVED]
    pressures = [section.p_total for section in result.connections.values()]
    for item in telling.items:
        for var, value in shown_values(item.step) if isinstance(item, Entry) else ():
            if var.quantity in DERIVED and among(value, later + pressures):
                assert among(value, known), (str(item.step.title), var.symbol, value)
        known += [told.value for told in told_by(item)]
    if not telling.cut:
        assert all(among(s.p_total, known) or among(s.p, known) for s in result.sections.values())
    if name.startswith(("variant", "stable", "given")):
        assert not any(ITERATED in str(item.step.title) for item in telling.items if isinstance(item, Entry))


def test_a_pressure_fed_engine_is_told_from_its_chamber_back_to_its_bottle():
    project = lregui.load(PROJECTS / "satellite.lre")
    items = Telling(lregui.solve(project), Names(project, ids=False)).items
    starts = [i for i, item in enumerate(items) if isinstance(item, Title | Heading)]
    places = {str(items[i][0]): i for i in starts}
    # The oxidiser needs the higher pressure, which the fuel tank then shares.
    order = [
        places[name] for name in ("Oxidiser tank", "Fuel line", "Fuel tank", "Regulator", "Helium bottle")
    ]
    assert order == sorted(order)
    parts = [items[a + 1 : b] for a, b in pairwise(starts)]
    assert not [part for part in parts if len(part) == 1 and isinstance(part[0], i18n.Text)]
    assert not any("given pressure in “Fuel tank”" in str(item) for item in items)


def test_namesakes_have_the_windows_numbers():
    project = lregui.course_project(1, 1)
    with i18n.speaking("ru"):
        names = Names(project, ids=False)
        assert all(name.startswith(distinct_title(project, id)) for id, name in names.items())
        assert names["ox_bend"] == "Колено №3 (л–м)"
