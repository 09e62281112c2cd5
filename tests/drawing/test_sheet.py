import random
import subprocess
import sys
from itertools import combinations, pairwise

import pytest

import lregui
from lregui import i18n, units
from lregui.drawing import colours, painting, picture
from lregui.drawing.diagram import Diagram
from lregui.drawing.geometry import span
from lregui.drawing.layout import laid_out
from lregui.drawing.sheet import Drawing
from lregui.editing import arranging
from lregui.model.building import make_part, make_project
from lregui.paths import PROJECTS

EXAMPLES = sorted(path.stem for path in PROJECTS.glob("*.lre"))


def example(name="course"):
    return lregui.load(PROJECTS / f"{name}.lre")


def drawn(project, by="fluid"):
    drawing = Drawing(colour_by=by)
    drawing.arrange(project)
    drawing.annotate(lregui.solve(project))
    return drawing


def assert_lines_are_square_and_clear(diagram):
    for key, wire in diagram.wires.items():
        for a, b in pairwise(wire.points):
            assert a[0] == b[0] or a[1] == b[1], key
            crossed = [id for id, placed in diagram.placed.items() if placed.box.overlaps(span(a, b))]
            assert set(crossed) <= {key[0], key[2]}, f"{key} runs through {crossed}"


@pytest.mark.parametrize("language", i18n.LANGUAGES)
@pytest.mark.parametrize("name", EXAMPLES)
def test_labels_never_overlap_in_the_examples(name, language):
    with i18n.speaking(language), units.using("technical" if language == "ru" else "us"):
        others = drawn(example(name))
    with i18n.speaking(language):
        usual = drawn(example(name))
    others.labels.rescale(1.5)
    for drawing in (usual, others):
        labels, diagram = drawing.labels.all, drawing.diagram
        solid = [
            box
            for index in (diagram.symbols, diagram.lines)
            for boxes in index.boxes.values()
            for box in boxes
        ]
        assert not [(a, b) for a, b in combinations(labels, 2) if labels[a].box.overlaps(labels[b].box)]
        assert not [owner for owner, label in labels.items() if any(map(label.box.overlaps, solid))]
        for key in (
            key for role, key in labels if role == "pressure"
        ):  # Or “6” and “4 MPa” read as “64 MPa”.
            a, b = labels["letter", key].box, labels["pressure", key].box
            assert max(a.top - b.bottom, b.top - a.bottom, a.left - b.right - 15, b.left - a.right - 15) >= 0


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_are_laid_out_cleanly_without_their_positions(name):
    diagram = Diagram(arranging.unplaced(example(name)))
    assert not any(a.box.overlaps(b.box) for a, b in combinations(diagram.placed.values(), 2))
    assert_lines_are_square_and_clear(diagram)


@pytest.mark.parametrize("seed", range(5))
def test_a_network_with_rings_is_laid_out_without_overlaps(seed):
    rng = random.Random(seed)
    parts, joints = [make_part(f"j{i}", "junction") for i in range(15)], []
    for i in range(22):
        a, b = rng.sample(range(15), 2)
        parts.append(make_part(f"p{i}", rng.choice(["pipe", "pump", "valve"])))
        joints += [{"from": f"j{a}", "to": f"p{i}"}, {"from": f"p{i}", "to": f"j{b}"}]
    diagram = Diagram(make_project(parts, joints))
    assert not any(a.box.overlaps(b.box) for a, b in combinations(diagram.placed.values(), 2))


def test_a_long_line_is_folded_and_loose_parts_go_below_placed_ones():
    pipes = [make_part(f"p{i}", "pipe") for i in range(200)]
    joints = [{"from": a.id, "to": b.id} for a, b in pairwise(pipes)]
    project = laid_out(make_project([make_part("t", "tank", position=(0, 0)), *pipes], joints))
    diagram = Diagram(project)
    assert project.parts["t"].position == (0, 0) and project.parts["p0"].position[1] > 40
    assert 1 < diagram.box.width / diagram.box.height < 4
    assert_lines_are_square_and_clear(diagram)


@pytest.mark.parametrize("seed", range(10))
def test_a_line_goes_round_symbols_that_are_moved_into_its_way(seed):
    rng = random.Random(seed)
    ends = [
        make_part(id, "valve", position=(x, 0), rotation=rng.randrange(4) * 90)
        for id, x in (("a", 0), ("b", 600))
    ]
    tanks = [make_part(f"t{i}", "tank", position=(100 * i, 900)) for i in range(1, 6)]
    project = make_project(ends + tanks, [{"from": "a", "to": "b"}])
    diagram = Diagram(project)
    for tank in tanks:
        project = arranging.placed(project, {tank.id: (tank.position[0], rng.randrange(-50, 60, 10))})
        diagram.update(project)
        assert_lines_are_square_and_clear(diagram)


def test_a_route_made_by_hand_stays_square_when_an_end_moves():
    diagram = Diagram(arranging.moved(example(), {"gg_fuel", "injectors"}, (), -20, -10))
    assert_lines_are_square_and_clear(diagram)


def test_lines_take_their_fluid_even_when_unsolved():
    project = example().with_values({"fuel_pump.flow": None})
    assert not lregui.solve(project).connections
    drawing = drawn(project)
    inks = {name: drawing.inks[drawing.diagram.keys[i]] for name, i in project.sections.items()}
    assert inks["кс"] == (colours.fluid_colour("kerosene_t1"), 0)
    assert inks["м"] == (colours.fluid_colour("oxygen"), 0)


@pytest.mark.parametrize(
    ("by", "hot", "cold"), [("pressure", "г", "в"), ("margin", "в", "г"), ("velocity", "кс", "а")]
)
def test_scales_are_red_where_it_matters(by, hot, cold):
    drawing = drawn(example(), by)

    def redness(name):
        red, _green, blue = bytes.fromhex(drawing.inks[drawing.diagram.keys[example().sections[name]]][0][1:])
        return red - blue

    assert redness(hot) > 0 > redness(cold) and drawing.legend.ramp


def test_the_legend_explains_the_warning_badge_only_where_there_is_one():
    assert drawn(example()).legend.faults == ()
    drawing = drawn(example().with_values({"ox_tank.pressure": 8e5}))
    assert drawing.legend.faults == (("warning", "warning"),)
    assert "warning" in [caption.text for caption in drawing.picture().captions]


def test_arrows_follow_the_flow_and_not_the_way_a_line_was_drawn():
    ends = [
        make_part(id, "boundary", {"fluid": "water", "pressure": p}) for id, p in (("a", 10e5), ("b", 11e5))
    ]
    joints = [{"from": "a", "to": "p"}, {"from": "p", "to": "b"}]
    project = make_project([*ends, make_part("p", "pipe", {"diameter": 0.02})], joints, {"mode": "flow"})
    assert [sense for _colour, sense in drawn(project).inks.values()] == [-1, -1]


def test_badges():
    badges = drawn(example().with_values({"ox_tank.pressure": 8e5})).badges
    assert (badges["ox_pump"], badges["regulator"], badges.get("chamber")) == ("warning", "stand-in", None)


def test_the_picture_holds_the_whole_sheet():
    sheet = picture(example(), lregui.solve(example()))
    assert {*example().sections, "18 MPa", "Fuel pump", "Oxygen", "Hot gas"} <= {
        c.text for c in sheet.captions
    }
    points = [point for figure in sheet.figures for _step, given in figure.path for point in given]
    assert all(sheet.box.holds(span(point, point)) for point in points)


def test_drawing_needs_no_qt():
    code = "import sys, lregui.drawing; sys.exit('PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=PROJECTS.parent).returncode == 0


@pytest.mark.parametrize("count", [6, 50])
def test_lines_from_one_junction_share_a_manifold(count):
    pipes = [make_part(f"p{i}", "pipe") for i in range(count)]
    joints = [c for p in pipes for c in ({"from": "a", "to": p.id}, {"from": p.id, "to": "b"})]
    diagram = Diagram(make_project([make_part("a", "junction"), make_part("b", "junction"), *pipes], joints))
    assert max(len(wire.points) for wire in diagram.wires.values()) == 3
    assert_lines_are_square_and_clear(diagram)


def test_only_the_chief_element_of_a_long_message_carries_the_full_badge():
    project = example().with_values({"fuel_pump.flow": None})
    (error,) = (message for message in lregui.solve(project).messages if message.level == "error")
    badges = drawn(project).badges
    assert len(error.elements) > 3
    assert [id for id, level in badges.items() if level == "error"] == [error.element]
    assert {badges[id] for id in error.elements[1:]} == {"involved in error"}


def test_a_badge_leaves_the_ports_of_a_flat_symbol_free():
    placed = Diagram(make_project([make_part("t", "tee")], [])).placed["t"]
    corner = painting.badge_place(placed, "warning")
    badge = span(corner, corner).grown(9)
    ports = [placed.end(markers[0]).point for markers in placed.symbol.ports.values()]
    assert not any(badge.overlaps(span(point, point).grown(4)) for point in ports)


def test_a_return_line_enters_a_tank_apart_from_its_outlet():
    parts = [make_part("t", "tank", position=(0, 0)), make_part("p", "pump", position=(200, 70))]
    diagram = Diagram(
        make_project(parts, [{"from": "t.out", "to": "p.in"}, {"from": "p.out", "to": "t.out"}])
    )
    out, back = (diagram.wires[key] for key in diagram.keys)
    assert (out.points[0], back.points[-1]) == ((0, 40), (30, 10)) and not back.merges


@pytest.mark.parametrize(("across", "down"), [(3, 2), (4, 4), (3, 7)])
def test_a_grid_is_laid_out_as_a_grid(across, down):
    cells = [(x, y) for x in range(across) for y in range(down)]
    parts = [make_part(f"j{x}_{y}", "junction") for x, y in cells]
    parts += [make_part("tank", "tank"), make_part("pump", "pump"), make_part("end", "outlet")]
    chains = [("tank.out", "pump.in"), ("pump.out", "j0_0"), (f"j{across - 1}_{down - 1}", "end")]
    for a, b in combinations(cells, 2):
        if abs(a[0] - b[0]) + abs(a[1] - b[1]) == 1:
            parts.append(make_part(f"p{len(parts)}", "pipe"))
            chains += [("j{}_{}".format(*a), parts[-1].id), (parts[-1].id, "j{}_{}".format(*b))]
    diagram = Diagram(make_project(parts, [{"from": a, "to": b} for a, b in chains]))
    xs, ys = zip(*(diagram.placed[f"j{x}_{y}"].position for x, y in cells), strict=True)
    assert sorted((len(set(xs)), len(set(ys)))) == sorted((across, down))
    assert all(len(wire.points) == 2 for key, wire in diagram.wires.items() if key[0] != "tank")
    assert not any(a.box.overlaps(b.box) for a, b in combinations(diagram.placed.values(), 2))
    assert_lines_are_square_and_clear(diagram)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_drawn_before_it_is_solved(name):
    assert picture(example(name)).figures
