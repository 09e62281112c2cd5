"""What a study costs beyond its solves, what a second core gives, and the memory of a large sample.

Run it on a quiet machine: the comparison of cores is always in wall time. It makes 120 000 solves, which
takes five minutes or so; `--quick` makes a tenth of them.
"""

import subprocess
import sys
import time

import numpy as np
from timing import Row, clock, in_turns, peak_memory, report

import lregui
from lregui.studies.running import cores

SCALE = 10 if "--quick" in sys.argv else 1
PROJECT = lregui.course_project(1, 1)
WATCH = ["fuel_pump.power", "ox_pump.power", "в.p"]


def sweep(count, executor):
    result = lregui.sweep(PROJECT, {"chamber.pressure": f"10MPa:20MPa:{count}"}, WATCH, executor=executor)
    assert result.ok


def seconds(work, timer):
    start = timer()
    work()
    return timer() - start


def overhead(count=1000 // SCALE):
    """In this process alone, so that no second core hides it."""
    projects = [PROJECT.with_values({"chamber.pressure": p}) for p in np.linspace(10e6, 20e6, count).tolist()]

    def bare():
        for project in projects:
            lregui.solve(project)

    sweep(5, 1)
    ours, peer = in_turns(lambda: seconds(lambda: sweep(count, 1), clock), lambda: seconds(bare, clock))
    return Row(f"Sweep of {count} points against as many bare solves", ours, peer, slowdown=1.2, unit="s")


def second_core(count=10_000 // SCALE):
    """The start of the processes is counted."""
    two, one = in_turns(*(lambda n=n: seconds(lambda: sweep(count, n), time.perf_counter) for n in (2, 1)))
    return Row(f"Sweep of {count} points on two cores against one", two, one, speedup=1.6, unit="s")


def sample(count):
    """Prints the peak memory of a study as built, and the size of its results, in MB."""
    result = lregui.tolerances(PROJECT, {"ox_tank.temperature": "3 K"}, samples=count)
    assert result.to_dict()["samples"] == count
    points = result.points
    print(peak_memory(), (points.x.nbytes + points.y.nbytes + points.flags.nbytes) / 1e6)


def memory(count=10_000 // SCALE):
    """The growth of the peak from a small study to a large one, each in a fresh process."""

    def measured(samples):
        command = [sys.executable, __file__, "--sample", str(samples)]
        return map(float, subprocess.run(command, check=True, capture_output=True, text=True).stdout.split())

    (small, _), (large, needed) = measured(600), measured(count)
    name = f"Growth of peak memory at {count} samples against their arrays"
    return Row(name, large - small, needed, slowdown=1.5, unit="MB")


if __name__ == "__main__":
    if "--sample" in sys.argv:
        sample(int(sys.argv[-1]))
    else:
        sys.exit(report("Studies", [overhead(), *([second_core()] if cores() > 1 else []), memory()]))
