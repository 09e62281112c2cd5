"""Simulations beside HydDown's nitrogen blowdown, and water hammer beside RTHYM-MOC.

Needs the `hyddown` and `rthym-moc` packages. Run: python tests/benchmarks/bench_transient.py
"""

import contextlib
import io
import sys
import tracemalloc
from functools import partial
from importlib.resources import files

import numpy as np
from timing import ROOT, Row, in_turns, median_time, report

import lregui
from tests.schematics import WATER, line
from tests.validation.cases_transient import nitrogen_blowdown

HYDDOWN_INPUT = {
    "vessel": {
        "length": 1.524,
        "diameter": 0.273,
        "thickness": 0.025,
        "heat_capacity": 500,
        "density": 7800.0,
        "orientation": "vertical",
    },
    "initial": {"temperature": 288.0, "pressure": 150e5, "fluid": "N2"},
    "calculation": {"type": "energybalance", "time_step": 0.05, "end_time": 100.0},
    "valve": {
        "flow": "discharge",
        "type": "orifice",
        "diameter": 0.00635,
        "discharge_coef": 0.8,
        "back_pressure": 101300.0,
    },
    "heat_transfer": {"type": "specified_h", "temp_ambient": 288.0, "h_outer": 5, "h_inner": "calc"},
}


def hyddown():
    from hyddown import HydDown

    case = HydDown(HYDDOWN_INPUT)
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        case.run()
    return case


def print_accuracy(peer):
    """Against every measured point that HydDown ships with this case."""
    import yaml

    data = yaml.safe_load((files("hyddown") / "examples" / "input.yml").read_text())["validation"]
    times, bars = (np.array(data["pressure"][key]) for key in ("time", "pres"))
    low, high = (data["temperature"][key] for key in ("gas_low", "gas_high"))
    middle = (low["temp"] + np.interp(low["time"], high["time"], high["temp"])) / 2
    curves = {"HydDown": (peer.time_array, peer.P, peer.T_fluid)}
    for formula in ("ideal_exponent", "isentrope"):
        run = lregui.simulate(nitrogen_blowdown(formula))
        curves[f"lregui, {formula}"] = run.time, run.series["bottle.p"], run.series["bottle.T"]
    print(f"| {len(times)} points | RMS, bar | Largest, bar | Mean, % | Gas, RMS, K |\n" + "|---" * 5 + "|")
    for name, (time, p, temperature) in curves.items():
        miss = np.abs(np.interp(times, time, p) / 1e5 - bars)
        kelvins = np.interp(low["time"], time, temperature) - middle
        figures = rms(miss), miss.max(), 100 * (miss / bars).mean(), rms(kelvins)
        print(f"| {name} | " + " | ".join(f"{figure:.2f}" for figure in figures) + " |")


def rms(values):
    return np.sqrt(np.mean(values**2))


def row_of_pipes():
    """Ten pipes of 120 m with junctions between, and a valve that shuts in 1 s: 2000 steps of 0.01 s."""
    parts = [("tank", "boundary", {**WATER, "pressure": 3e6})]
    for i in range(10):
        pipe = {"length": 120, "diameter": 0.1, "wave_speed": 1200, "roughness": 1e-4}
        parts += [(f"pipe{i}", "pipe", pipe), (f"junction{i}", "junction", {})]
    parts[-1] = ("valve", "valve", {"xi": 5000, "closing_time": 1})
    return line(*parts, ("drain", "boundary", {}), end_time=20, time_step=0.01)


def rthym_row():
    """The same in feet, inches and gallons a minute. Its valve needs a short pipe behind it."""
    import rthym_moc as moc

    def made(kind, **values):
        thing = kind()
        for name, value in values.items():
            setattr(thing, name, value)
        return thing

    solver = moc.MOCSolver()
    kinds = ["PressureBoundary", *["Junction"] * 9, "Valve", "PressureBoundary"]
    for i, kind in enumerate(kinds):
        node = {"head": 970.0 - 4.5 * min(i, 10), "diameter": 3.94, "current_setting": 100.0}
        solver.add_node(made(moc.NodeInput, id=f"n{i}", type=kind, elevation=0.0, **node))
    for i in range(11):
        pipe = {"length": 393.7 if i < 10 else 80.0, "diameter": 3.94, "roughness": 130.0, "flow_gpm": 130.0}
        solver.add_pipe(made(moc.PipeInput, id=f"p{i}", from_node=f"n{i}", to_node=f"n{i + 1}", **pipe))
    solver.set_valve_schedule("n10", [(0, 100.0), (1, 0.0)])
    return lambda: solver.run(total_time=20.0, dt=0.01)


def hammer():
    project, peer = row_of_pipes(), rthym_row()
    times = in_turns(
        lambda: median_time(lambda: lregui.simulate(project), 1, 0), lambda: median_time(peer, 5), rounds=11
    )
    return Row("Ten wave pipes, beside RTHYM-MOC", *times, slowdown=25)


def memory(end_time):
    project = lregui.load(ROOT / "projects" / "valve_closure.lre")
    tracemalloc.start()
    lregui.simulate(project.with_values({"settings.end_time": end_time, "settings.time_step": 0.002}))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def beside_hyddown(name, project, rounds, **target):
    works = partial(lregui.simulate, project), hyddown
    return Row(
        name, *in_turns(*(partial(median_time, work, 1, 0) for work in works), rounds=rounds), **target
    )


def main():
    nitrogen = nitrogen_blowdown()
    print_accuracy(hyddown())
    rows = [beside_hyddown("Nitrogen blowdown", nitrogen, 3, speedup=5)]
    for path in sorted((ROOT / "projects").glob("*.lre")):
        project = lregui.load(path)
        if path.stem in ("engine_start", "steering_demand"):
            rows.append(beside_hyddown(path.name, project, 11, slowdown=1))
        elif project.settings["mode"] == "simulate":
            rows.append(beside_hyddown(path.name, project, 1, slowdown=5))
    for name in ("nitrous.lre", "satellite.lre"):
        frozen = lregui.freeze(lregui.load(ROOT / "projects" / name))
        rows.append(beside_hyddown(f"{name}, its burn", frozen, 1, slowdown=2))
    rows.append(hammer())
    rows.append(Row("Memory of 20 000 steps, beside 5000", memory(40), memory(10), slowdown=1.2, unit="MB"))
    return report("Simulation in time", rows)


if __name__ == "__main__":
    sys.exit(main())
