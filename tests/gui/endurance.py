"""Seeded random actions on the whole window: ``python -m tests.gui.endurance --count 5000 --seed 1``.

It fails on any exception, on a lost edit, and on a number that a fresh window would not show. With
``--memory`` it opens no fresh windows, each of which leaves a little behind, and fails on memory that keeps
growing instead. It works in a temporary folder.
"""

import argparse
import ctypes
import gc
import importlib
import os
import sys
import tempfile
from collections import Counter
from contextlib import suppress
from pathlib import Path
from statistics import linear_regression

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import (
    QApplication,
)

from lregui.files.project_file import loads
from lregui.gui import app
from lregui.paths import PROJECTS
from lregui.substances.library import own_the_process
from tests.gui.monkey import Monkey


def weigh(monkey):
    """Resident MB and live Qt objects in one fixed state: new widgets around the course project."""
    monkey.document.open(loads((PROJECTS / "course.lre").read_text(encoding="utf-8")))
    monkey.window.reset_layout()
    monkey.window.show_tab("plots")
    monkey.window.set_language("en")
    monkey.rest()
    gc.collect()
    monkey.rest()
    tops = [w for w in QApplication.topLevelWidgets() if w.parent() is None]
    objects = Counter(
        " in ".join(o.metaObject().className() for o in (child, child.parent()) if o)
        for top in (*tops, QApplication.instance())
        for child in (top, *top.findChildren(QObject))
    )
    with suppress(OSError, AttributeError):  # Freed memory that glibc would keep is no leak.
        ctypes.CDLL("libc.so.6").malloc_trim(0)
    statm = Path("/proc/self/statm")
    pages = int(statm.read_text().split()[1]) if statm.exists() else 0
    return pages * 4096 / 1e6, objects


def load_libraries():
    """Those that the program imports late, each a step of tens of MB that is no leak."""
    for name in ("scipy.stats", "scipy.integrate", "matplotlib.figure", "openpyxl", "docx"):
        importlib.import_module(name)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--memory", action="store_true")
    options = parser.parse_args()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    QApplication([])
    own_the_process()
    load_libraries()
    weights, census, told = [], [], set()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["LREGUI_HOME"] = str(Path(folder, "home"))
        monkey = Monkey(app.open_window(language="en"), options.seed, folder, judged=not options.memory)

        def report(number):
            for fault in monkey.faults:
                if (place := tuple(fault.splitlines()[-4:])) not in told:
                    told.add(place)
                    print(f"Action {number}, {fault}", flush=True)
            if number % max(options.count // 10, 1) == 0:
                size, objects = weigh(monkey)
                weights.append((number, size, objects.total()))
                census.append(objects)
                line = "{:6} actions {:7.1f} MB {:6} Qt objects {:6} modules"
                print(line.format(*weights[-1], len(sys.modules)), flush=True)

        monkey.run(options.count, report)
        report(1)
    numbers, sizes, objects = zip(*weights[len(weights) // 2 :], strict=True)
    growth = [1000 * linear_regression(numbers, values).slope for values in (sizes, objects)]
    print(dict(monkey.done), f"{len(monkey.commands)} different commands, {len(monkey.faults)} faults")
    if monkey.judge:
        print(f"Compared with {monkey.judge.windows} fresh windows and {monkey.judge.runs} fresh runs")
        print("By the tab in sight:", dict(monkey.judge.tabs))
    print("More at the end than halfway:", dict(census[-1] - census[len(census) // 2]))
    print("In the second half, per 1 000 actions: {:+.1f} MB, {:+.0f} Qt objects".format(*growth))
    return bool(monkey.faults) or (options.memory and (growth[0] > 10 or growth[1] > 20))


if __name__ == "__main__":
    sys.exit(main())
