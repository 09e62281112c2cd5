"""Do the tests notice a wrong law? `python -m tests.mutation.run [PATTERN…]`; see docs/mutation.md.

It needs `os.fork`, so Linux or macOS.
"""

import argparse
import json
import math
import os
import pkgutil
import random
import sys
import tempfile
from collections import Counter
from fnmatch import fnmatch
from pathlib import Path

import pytest
from scipy.stats import binomtest

import lregui.elements
import lregui.physics
from lregui.substances.library import coolprop, own_the_process
from tests.mutation import mutants as m
from tests.mutation.hunt import Hunt

PARTS = {
    "physics": ("physics.*",),
    "pumps and the engine": (
        *(f"elements.engine.{name}*" for name in ("pump", "shaft", "turbine", "jacket", "nozzle", "around")),
        *(f"elements.engine.{name}*" for name in ("chamber", "burner", "generator", "balance")),
    ),
    "tanks and pneumatics": (
        *(f"elements.{name}*" for name in ("ends.", "pneumatics.", "valves.automatic", "valves.pressuris")),
        *(f"elements.contract.{name}" for name in ("space", "moving", "ullage", "burn")),
    ),
    "lines and restrictions": ("elements.*",),
}
"""A module belongs to the first that it matches."""
NOT_LAWS = ("*displays", "*params")
KILLERS = [
    f"tests/{name}" for name in ("physics", "elements", "engine", "solvers", "substances", "validation")
]
"""Tests against independent values. The regression snapshot and the docstrings' examples do not count."""


def matches(module, patterns):
    return any(fnmatch(module, f"lregui.{pattern}") for pattern in patterns)


def part_of(mutant):
    return next(name for name, patterns in PARTS.items() if matches(mutant.module, patterns))


def sum_up(every, tried, survivors):
    counts = Counter(mutant.module for mutant in tried)
    alive = Counter(mutant.module for mutant in survivors).most_common()
    print(", ".join(f"{name.removeprefix('lregui.')} {left}/{counts[name]}" for name, left in alive))
    groups = {name: [name] for name in PARTS} | {"all elements": list(PARTS)[1:]}
    for title, names in groups.items():
        whole, count, left = (sum(part_of(each) in names for each in of) for of in (every, tried, survivors))
        if count:
            low, high = binomtest(count - left, count).proportion_ci(method="wilson")
            print(
                f"{title}: {1 - left / count:.1%} ({low:.1%} to {high:.1%}) died, of {count} among {whole}."
            )


def read(log, start=0):
    """Each mutant's killer, which is empty for a survivor. A later line overrules an earlier one."""
    return dict(map(json.loads, log.read_text("utf-8").splitlines()[start:])) if log.exists() else {}


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("patterns", nargs="*", default=["*"], help="modules below lregui, as physics.gas*")
    add("--part", choices=PARTS, help="only the modules of this part")
    add("--sample", type=int, help="try only so many, drawn at random")
    add("--minutes", type=float, default=math.inf, help="stop drawing after so much CPU time")
    add("--seed", type=int, default=0)
    add("--tests", nargs="+", default=KILLERS, help="use only these, which is quicker")
    add("--budget", type=float, default=2.5, help="seconds of tests after which a mutant counts as alive")
    add("--jobs", type=int, default=1, help="share the mutants between so many processes")
    add("--log", type=Path, help="add each fate to this file; the killers in it are tried first")
    add("--retry", action="store_true", help="skip the mutants that the log has as dead")
    add("--list", action="store_true", help="run nothing: list the log's survivors and sum it up")
    return parser.parse_args()


def hunt(chosen, log, args):
    def note(mutant, killer):
        with log.open("a", encoding="utf-8") as file:
            file.write(json.dumps([mutant.key, killer]) + "\n")

    own_the_process()
    coolprop()
    plain = "--noconftest -Wignore -q -s --assert=plain -pno:logging -pno:pytest-qt -pno:cacheprovider"
    plugin = Hunt(chosen, note, read(log), args.budget, args.minutes, args.jobs)
    if pytest.main([*plain.split(), "--ignore=tests/physics/test_examples.py", *args.tests], [plugin]):
        sys.exit("The tests could not be run.")


def main(scratch):
    args = arguments()
    packages = (lregui.physics, lregui.elements)
    modules = [found.name for p in packages for found in pkgutil.walk_packages(p.__path__, f"{p.__name__}.")]
    modules = [name for name in modules if matches(name, args.patterns) and not matches(name, NOT_LAWS)]
    every = [each for module in modules for each in m.mutants(module) if args.part in (None, part_of(each))]
    # They are tried in the order drawn, so that a run that is interrupted is still a fair sample.
    drawn = random.Random(args.seed).sample(every, min(args.sample or len(every), len(every)))
    log = args.log or scratch / "log"
    earlier, old = read(log), len(log.read_bytes().splitlines()) if log.exists() else 0
    chosen = [mutant for mutant in drawn if not (args.retry and earlier.get(mutant.key))]
    if chosen and not args.list:
        hunt(chosen, log, args)
    fates = read(log, 0 if args.retry or args.list else old)
    tried = [mutant for mutant in sorted(drawn, key=lambda mutant: mutant[:5]) if mutant.key in fates]
    survivors = [mutant for mutant in tried if not fates[mutant.key]]
    for mutant in survivors:
        print(f"{mutant.module.removeprefix('lregui.')}:{mutant.line} {mutant.change}")
    sum_up(every, tried, survivors)
    print(f"{sum(os.times()[:4]):.0f} s of CPU.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
