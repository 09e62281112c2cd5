"""A pytest plug-in that learns what each test reaches, and then tries mutants in forks of the process."""

import gc
import os
import signal
import sys
import time
from collections import Counter
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import pytest

from lregui.working.formula import Curve, Formula
from tests.mutation import mutants as m

SLOWEST = 1.0
"""Seconds of CPU. A slower test is not used."""
LAWS = ("lregui.physics", "lregui.elements")
ALIVE, UNLOADABLE = "", "(it cannot be imported)"


class Test(NamedTuple):
    item: pytest.Item
    seconds: float
    lines: set
    """Each mutated line that it runs, as (file, number), and the id of each formula and curve."""
    names: set
    """All that its functions mention."""
    functions: Counter
    """How many functions it calls in each file."""


def passes(item):
    try:
        item.ihook.pytest_runtest_setup(item=item)
        try:
            item.ihook.pytest_runtest_call(item=item)
        finally:
            item.ihook.pytest_runtest_teardown(item=item, nextitem=None)
    except (Exception, pytest.fail.Exception, pytest.skip.Exception):
        return False
    return True


def remembered():
    """The cached properties of the objects that the laws' modules made as they were imported."""
    return [
        (vars(item), name)
        for item in gc.get_objects()
        if str(type(item).__module__).startswith(LAWS)
        for name, value in vars(type(item)).items()
        if isinstance(value, cached_property)
    ]


def forget(properties):
    """Empty the caches that would hide a law."""
    for values, name in properties:
        values.pop(name, None)
    for name, module in list(sys.modules.items()):
        if name.startswith((*LAWS, "tests.")):
            for value in vars(module).values():
                if callable(getattr(type(value), "cache_clear", None)):
                    value.cache_clear()


def spawn(work):
    if not (child := os.fork()):
        try:
            work()
        except Exception:
            sys.excepthook(*sys.exc_info())
        finally:
            os._exit(0)
    return child


def last_word(work):
    """The last thing that ``work`` says, in a process of its own, before it ends, crashes or is stopped."""
    read, write = os.pipe()
    child = spawn(lambda: work(lambda word: os.write(write, f"\n{word}".encode())))
    os.close(write)
    with os.fdopen(read) as pipe:
        said = pipe.read()
    os.waitpid(child, 0)
    return said.rpartition("\n")[2]


class Hunt:
    """``note`` is told each mutant's killer. ``hints`` are those of an earlier run, which are tried first."""

    def __init__(self, chosen, note, hints, budget, minutes, jobs):
        self.chosen, self.note, self.hints = chosen, note, hints
        self.budget, self.minutes, self.jobs = budget, minutes, jobs
        self.trees = {module: m.tree_of(module) for module in {mutant.module for mutant in chosen}}
        self.files = {sys.modules[module].__file__ for module in self.trees}
        self.tests, self.luck, self.sound = {}, Counter(), set()
        self.remembered = remembered()

    def learn(self, item):
        codes, lines, charts = {}, set(), Curve.plain.__code__

        def on_line(frame, event, _):
            lines.add((frame.f_code.co_filename, frame.f_lineno))
            return on_line

        def on_call(frame, event, _):
            code = frame.f_code
            codes[id(code)] = code
            if code is charts:
                lines.add(id(frame.f_locals["self"]))
            return on_line if code.co_filename in self.files else None

        forget(self.remembered)
        start = time.process_time()
        handler = signal.signal(signal.SIGVTALRM, lambda *_: pytest.skip())
        signal.setitimer(signal.ITIMER_VIRTUAL, SLOWEST + 0.1)
        sys.settrace(on_call)
        passed = passes(item)
        sys.settrace(None)
        in_time = signal.setitimer(signal.ITIMER_VIRTUAL, 0)[0]
        signal.signal(signal.SIGVTALRM, handler)
        spent, here = time.process_time() - start, os.getcwd()
        lines |= {key for key, code in codes.items() if code.co_filename == "<string>"}
        ours = [code for code in codes.values() if code.co_filename.startswith(here)]
        if passed and spent < SLOWEST:
            names = {name for code in ours for name in code.co_names}
            functions = Counter(code.co_filename for code in ours)
            self.tests[item.nodeid] = Test(item, spent, lines, names, functions)
        elif in_time and not passed:
            print("Not used, as it fails by itself:", item.nodeid)

    def reaching(self, mutant):
        """The tests that may notice a mutant, the likeliest for their cost first."""
        module, tree = sys.modules[mutant.module], self.trees[mutant.module]
        names = m.dependents(tree, mutant)[1] - {mutant.owner}
        marks = {(module.__file__, line) for line in m.lines_of(tree, mutant)}
        for law in (getattr(module, name, None) for name in names):
            marks.update(
                map(id, (law.plain.__code__, law.run.__code__) if isinstance(law, Formula) else [law])
            )

        def rank(name):
            test = self.tests[name]
            focus = (test.functions[module.__file__] + 1) / test.functions.total()
            odds = focus * (1 + self.luck[mutant.module, name] + 10 * self.luck[mutant[:3], name])
            odds *= 20 if marks & test.lines else 1
            return name != self.hints.get(mutant.key), (test.seconds + 0.002) / odds

        found = [name for name, test in self.tests.items() if marks & test.lines or names & test.names]
        return sorted(found, key=rank)

    def trial(self, mutant, names, changed=True):
        """The first of these tests that fails, crashes or hangs."""

        def work(say):
            try:
                m.apply(mutant, self.trees[mutant.module], self.functions, changed)
            except (ArithmeticError, ValueError, TypeError, IndexError):
                return say(UNLOADABLE)
            for name in names:
                say(name)
                signal.setitimer(signal.ITIMER_VIRTUAL, 0.5 + 5 * self.tests[name].seconds)
                if not passes(self.tests[name].item):
                    return None
                if time.process_time() > self.budget:
                    break
            return say(ALIVE)

        return last_word(work)

    def killer(self, mutant):
        """A test counts only if it passes when the same code is put in unchanged."""
        names = self.reaching(mutant)
        while name := self.trial(mutant, names):
            control = (name, mutant.module, None if mutant.owner else mutant.top)
            if control in self.sound or not self.trial(mutant, [name] if name in names else [], False):
                self.sound.add(control)
                self.luck.update([(mutant.module, name), (mutant[:3], name)])
                break
            print(f"Not counted, as it happens without the change too: {name}", flush=True)
            if name == UNLOADABLE:
                return ALIVE
            names.remove(name)
        return name

    def work(self, share, minutes):
        for mutant in share:
            if sum(os.times()[:4]) > 60 * minutes:
                break
            self.note(mutant, self.killer(mutant))

    def pytest_runtestloop(self, session):
        for item in session.items:
            self.learn(item)
        forget(self.remembered)
        self.functions = m.live_functions()
        gc.freeze()
        print(f"{len(self.tests)} tests of {len(session.items)} are used.", flush=True)
        minutes = (self.minutes - time.process_time() / 60) / self.jobs
        shares = [self.chosen[i :: self.jobs] for i in range(self.jobs)]
        workers = [spawn(lambda share=share: self.work(share, minutes)) for share in shares]
        for worker in workers:
            with suppress(KeyboardInterrupt):
                os.waitpid(worker, 0)
        return True
