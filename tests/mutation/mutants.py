"""The mutants of a module, and how one is put into a process that has already imported it."""

import __future__

import ast
import copy
import gc
import importlib
import sys
from collections import Counter
from types import CodeType, FunctionType
from typing import NamedTuple

from lregui.working.formula import Curve, Formula

SWAPS = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.Pow: ast.Mult}
SWAPS |= {
    ast.Lt: ast.GtE,
    ast.LtE: ast.Gt,
    ast.Gt: ast.LtE,
    ast.GtE: ast.Lt,
    ast.And: ast.Or,
    ast.Or: ast.And,
}
SWAPS |= {ast.USub: ast.UAdd}
NO_LAW = {
    "Text",
    "N_",
    "Measure",
    "Var",
    "lru_cache",
    "Number",
    "Integer",
    "Coefficient",
    "Column",
    "Table",
    "Choice",
    *("number", "schedule", "_property", "_size", "_advanced", "_at_design", "_own", "_table"),
}
"""Calls that declare or word something."""
NOT_LAWS = ("charts", "impulse_chart", "sheets", "surveys", "_shown", "_point", "_cells", "flow_guess")
"""Functions that draw, or give a solver its first guess."""
NEGLIGIBLE = 1e-6
"""A constant this small is a solver's tolerance; so is the count of a loop over ``_``."""


class Mutant(NamedTuple):
    module: str
    top: int
    """The index of its statement in the module."""
    owner: str
    """The function that holds it, as ``Class.method``; empty at the module's level."""
    line: int
    place: int
    """The index of its node in a walk of that statement."""
    inner: int | None
    """The same within a formula's text."""
    change: str
    key: str
    """Its name in a log, which outlasts edits elsewhere in the file."""


def _name(node):
    return getattr(node, "id", None) or getattr(node, "attr", "")


def _mutate(node):
    """Change a node in place and say how, or return None. A number moves by a tenth, or 0 to 1."""
    if isinstance(node, ast.Constant) and type(node.value) in (int, float):
        old = node.value
        if not 0 < abs(old) <= NEGLIGIBLE:
            node.value = old + max(1, old // 10) if type(old) is int else old * 1.1 or 1.0
            return f"{old} → {node.value:g}"
    elif isinstance(node, ast.Compare) and type(node.ops[0]) in SWAPS:
        old, node.ops[0] = node.ops[0], SWAPS[type(node.ops[0])]()
        return f"{type(old).__name__} → {type(node.ops[0]).__name__}"
    elif type(old := getattr(node, "op", None)) in SWAPS:
        node.op = SWAPS[type(old)]()
        return f"{type(old).__name__} → {type(node.op).__name__}"
    return None


def _sites(node, owner="", within=""):
    """The nodes that may hold a law, each with its function, and whether it is a formula's text."""
    if isinstance(node, ast.ClassDef):
        for child in node.body:
            if isinstance(child, ast.FunctionDef):
                yield from _sites(child, "", node.name + ".")
    elif isinstance(node, ast.FunctionDef):
        for child in node.body if node.name not in NOT_LAWS else ():
            yield from _sites(child, owner or within + node.name)
    elif not (isinstance(node, ast.Call) and _name(node.func) in NO_LAW):
        yield node, owner, False
        if (
            isinstance(node, ast.Call)
            and _name(node.func) == "Formula"
            and isinstance(node.args[2], ast.Constant)
        ):
            yield node.args[2], owner, True
        counts = isinstance(node, ast.For) and _name(node.target) == "_"
        for child in ast.iter_child_nodes(node):
            if not (counts and child is node.iter) and child is not getattr(node, "annotation", None):
                yield from _sites(child, owner)


def tree_of(module):
    with open(importlib.import_module(module).__file__, encoding="utf-8") as file:
        return ast.parse(file.read())


def mutants(module):
    seen = Counter()
    for top, statement in enumerate(tree_of(module).body):
        places = {id(node): place for place, node in enumerate(ast.walk(statement))}
        for node, owner, text in _sites(statement):
            parts = enumerate(ast.walk(ast.parse(node.value))) if text else [(None, node)]
            for inner, part in parts:
                twin = copy.copy(part)
                if isinstance(twin, ast.Compare):
                    twin.ops = list(twin.ops)
                if change := _mutate(twin):
                    change = f"{change} in {ast.unparse(part)[:50]}"
                    key = f"{module} {owner or min(defined(statement), default='')}: {change}"
                    seen[key] += 1
                    place = places[id(node)]
                    yield Mutant(module, top, owner, node.lineno, place, inner, change, f"{key} #{seen[key]}")


def lines_of(tree, mutant):
    """Its line, and the first of its statement: a line of constants alone is never seen to run."""
    starts = [node.lineno for node in ast.walk(tree.body[mutant.top]) if isinstance(node, ast.stmt)]
    return {mutant.line, max((line for line in starts if line <= mutant.line), default=mutant.line)}


def defined(statement):
    if isinstance(statement, ast.Assign | ast.AnnAssign):
        target = statement.target if isinstance(statement, ast.AnnAssign) else statement.targets[0]
        return {node.id for node in ast.walk(target) if isinstance(node, ast.Name)}
    return {statement.name} if isinstance(statement, ast.FunctionDef) else set()


def dependents(tree, mutant):
    """The module's assignments that must be run again, and the names that then have changed."""
    names, again = defined(tree.body[mutant.top]), [] if mutant.owner else [tree.body[mutant.top]]
    for statement in tree.body[mutant.top + 1 :]:
        assigns = isinstance(statement, ast.Assign | ast.AnnAssign) and statement.value
        if assigns and names & {_name(node) for node in ast.walk(statement)}:
            names |= defined(statement)
            again.append(statement)
    return again, names


def live_functions():
    found = {}
    for item in gc.get_objects():
        if isinstance(item, FunctionType) and (item.__module__ or "").startswith("lregui"):
            found.setdefault((item.__module__, item.__code__.co_qualname), []).append(item)
    return found


def _codes(code):
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def apply(mutant, tree, functions, changed=True):
    """Change the running program. Only for a process that is thrown away afterwards."""
    module, statement = sys.modules[mutant.module], tree.body[mutant.top]
    node = list(ast.walk(statement))[mutant.place]
    if changed and mutant.inner is None:
        _mutate(node)
    elif changed:
        expression = ast.parse(node.value)
        _mutate(list(ast.walk(expression))[mutant.inner])
        node.value = ast.unparse(expression)

    def compiled(statement):
        return compile(
            ast.Module([statement], []), module.__file__, "exec", __future__.annotations.compiler_flag
        )

    if mutant.owner:
        code = next(code for code in _codes(compiled(statement)) if code.co_qualname == mutant.owner)
        for function in functions[mutant.module, mutant.owner]:
            function.__code__ = code
    for statement in dependents(tree, mutant)[0]:
        before = {name: getattr(module, name) for name in defined(statement)}
        exec(compiled(statement), vars(module))
        for name, old in before.items():
            _replace(name, old, getattr(module, name))
            if isinstance(old, Formula | Curve):
                setattr(module, name, old)


def _replace(name, old, new):
    """A formula changes in place; another value wherever it was imported under its name."""
    if isinstance(old, Formula | Curve):
        state = {key: value for key, value in vars(new).items() if key != "run"}
        if isinstance(old, Formula):  # Its compiled form may be held elsewhere too.
            old.plain.__code__ = new.plain.__code__
        vars(old).clear()
        vars(old).update(state)
        return
    for title, module in list(sys.modules.items()):
        if title.startswith(("lregui", "tests")) and vars(module).get(name, new) is old:
            setattr(module, name, new)
