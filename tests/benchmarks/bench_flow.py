"""Flow mode on square grids beside pandapipes and EPANET, and the course engine while a valve is dragged.

Every fifth branch of a grid has a valve, a bend or a filter, which pandapipes takes as a loss coefficient of
that pipe. lregui is timed from `with_values` to a flow read from the result; pandapipes over `pipeflow(net)`;
EPANET over `ENsolveH` on an opened file of the plain grid.
"""

import itertools
import os
import sys
import tempfile
import tracemalloc
from dataclasses import replace
from functools import partial

from timing import Row, in_turns, median_time, report

import lregui
from lregui.substances.library import own_the_process
from tests.schematics import grid
from tests.validation.epanet import model

WATCHED = "p3_3_0.flow"
SIDES = (23, 71)


def pandapipes_run(project):
    import pandapipes

    net = pandapipes.create_empty_network(fluid="water")
    hubs = [part for part in project.elements if not part.type.paths]
    pipes = [part for part in project.elements if part.kind == "pipe"]
    node = {part.id: i for i, part in enumerate(hubs)}
    starts = {c.target: c.source for c in project.connections}
    ends = {c.source: c.target for c in project.connections}
    xi = {"valve": 4.0, "bend": 0.3, "filter": 2.5}
    pandapipes.create_junctions(net, len(hubs), 19, 293.15)
    pandapipes.create_ext_grid(net, 0, 19, 293.15)
    pandapipes.create_sinks(net, range(1, len(hubs)), [part.params["outflow"] for part in hubs[1:]])
    pandapipes.create_pipes_from_parameters(
        net,
        [node[starts[part.id]] for part in pipes],
        [node[ends.get(f"f{part.id}", ends[part.id])] for part in pipes],
        length_km=[part.params["length"] / 1e3 for part in pipes],
        inner_diameter_mm=[part.params["diameter"] * 1e3 for part in pipes],
        k_mm=0.1,
        loss_coefficient=[xi.get(project.parts[ends[part.id]].kind, 0.0) for part in pipes],
    )
    return lambda: pandapipes.pipeflow(net, max_iter_hyd=100)


def epanet_time(project):
    import wntr

    wntr.network.write_inpfile(model(project)[0], "grid.inp")
    epanet = wntr.epanet.toolkit.ENepanet()
    epanet.ENopen("grid.inp", "grid.rpt", "grid.bin")
    try:
        return median_time(epanet.ENsolveH, 9)
    finally:
        epanet.ENclose()


def ways(project):
    """From cold, and after an edit."""
    bores = itertools.count(0.1, 1e-4)

    def cold():
        # Other connections, though the same grid, so nothing of the last network is of use.
        turn = next(bores)
        first = replace(project.connections[0], route=((turn, 0.0),))
        assert lregui.solve(replace(project, connections=(first, *project.connections[1:]))).value(WATCHED)

    def edit():
        result = lregui.solve(project.with_values({"p2_2_0.diameter": next(bores)}))
        assert result.ok and result.value(WATCHED)

    return cold, edit


def memory(project):
    tracemalloc.start()
    assert lregui.solve(project).to_dict()["ok"]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def dragging():
    built = lregui.freeze(lregui.course_project(3, 3).with_values({"settings.properties": "real"}))
    openings, last = itertools.count(0.9, -0.01), [lregui.solve(built)]

    def drag():
        last[0] = lregui.solve(built.with_values({"regulator.opening": next(openings)}), last[0])

    return median_time(drag, 60)


def rows():
    yield Row("Course engine, real properties, a valve dragged", dragging(), limit=0.033)
    for side, fittings in itertools.product(SIDES, (True, False)):
        project = grid(side, fittings=fittings)
        works = (*ways(project), pandapipes_run(project))
        cold, edited, peer = in_turns(*(partial(median_time, work, 1) for work in works), rounds=9)
        name = f"{2 * side * (side - 1)} pipes{' and fittings' * fittings}"
        yield Row(f"{name}, from cold, against pandapipes", cold, peer, speedup=1)
        yield Row(f"{name}, after an edit", edited, peer, speedup=3)
        if not fittings:
            yield Row(f"{name}, after an edit, against EPANET", edited, epanet_time(project))
    small, large = (memory(grid(side, fittings=True)) for side in SIDES)
    yield Row("Memory of ten times the pipes", large, small, slowdown=12, unit="MB")


if __name__ == "__main__":
    own_the_process()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        sys.exit(report("Flow mode", rows()))
