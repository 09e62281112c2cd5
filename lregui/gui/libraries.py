"""Importing PySide6 and pyqtgraph without the work that they do for features which the window never uses."""

from __future__ import annotations

import builtins
import importlib
import importlib.util
import sys
from collections.abc import Callable, Sequence
from functools import partial
from types import ModuleType, SimpleNamespace
from typing import Any

_QT_MODULES = ("QtCore", "QtGui", "QtWidgets")
_GALLERY = ("graphicsItems.", "widgets.", "imageview")
"""The parts of pyqtgraph that its package imports only to offer their names."""


def load_qt() -> None:
    """Import PySide6, and take off its hook, which reads the source of every module that is imported later.

    The hook serves only ``from __feature__ import …``.
    """
    plain = builtins.__import__
    importlib.import_module("PySide6.QtCore")
    builtins.__import__ = plain


def load_pyqtgraph() -> None:
    """Import pyqtgraph so that its items, its widgets and Qt's classes are each made when first named.

    A plain import makes all of them, which takes half of a bare window's time to start.
    """
    if "pyqtgraph" in sys.modules:
        return
    qt = {name: importlib.import_module(f"PySide6.{name}") for name in _QT_MODULES}
    put_off: list[str] = []

    def importing(name: str, scope: Any, local: Any, names: Sequence[str], level: int) -> object:
        if level == 1 and name.startswith(_GALLERY):
            put_off.append(name)
            return SimpleNamespace(__all__=(), **dict.fromkeys(set(names) - {"*"}))
        return builtins.__import__(name, scope, local, names, level)

    def offer(name: str) -> object:
        """Nearly every name is that of its own module, so the others are tried only after it."""
        if not name.startswith("_") and not importlib.util.find_spec(f"pyqtgraph.{name}"):
            for place in sorted(put_off, key=lambda place: not place.endswith(f".{name}")):
                if name in vars(module := importlib.import_module(f"pyqtgraph.{place}")):
                    setattr(package, name, vars(module)[name])
                    return vars(module)[name]
        raise AttributeError(f"module 'pyqtgraph' has no attribute {name!r}")

    package, shim = _empty("pyqtgraph"), _empty("pyqtgraph.Qt")
    for name, module in qt.items():
        mirror = vars(importlib.import_module(f"pyqtgraph.Qt.{name}"))
        mirror["__getattr__"] = partial(_copy, module, mirror)
    # The shim would copy all of dir(QtCore) and the rest into those mirrors, and so have every class made.
    _run(shim, dir=lambda thing: [] if thing in qt.values() else dir(thing))
    vars(package)["Qt"] = shim
    _run(package, __import__=importing)
    for name in {place.rpartition(".")[2] for place in put_off} & set(vars(package)):
        if vars(package)[name] is None:
            delattr(package, name)
    vars(package)["__getattr__"] = offer
    offer("ViewBox")  # The package's own clean-up at exit names it.


def _copy(module: ModuleType, mirror: dict[str, object], name: str) -> object:
    return mirror.setdefault(name, getattr(module, name))


def _empty(name: str) -> ModuleType:
    """The module, registered but not yet run."""
    spec = importlib.util.find_spec(name)
    if spec is None:
        raise ModuleNotFoundError(f"No module named {name!r}", name=name)
    sys.modules[name] = importlib.util.module_from_spec(spec)
    return sys.modules[name]


def _run(module: Any, **stand_ins: Callable[..., object]) -> None:
    """Run the module's code with other functions in place of these built-in ones."""
    module.__builtins__ = own = vars(builtins) | stand_ins
    module.__spec__.loader.exec_module(module)
    own.update(vars(builtins))
