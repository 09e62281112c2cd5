"""Loading CoolProp: late, quickly and in silence.

CoolProp reads all its fluids at once. With their superancillaries that takes seconds, and without them a
tenth of that. So its compiled core is loaded without them, and apart from its package. A script that imports
the package afterwards gets the same core, with every fluid read again in full.
"""

from __future__ import annotations

import ctypes
import importlib.util
import json
import os
import re
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib.machinery import ExtensionFileLoader, ModuleSpec, PathFinder
from typing import Any

_CORE = "CoolProp.CoolProp"
_SWITCH = "COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY"
_lock = threading.Lock()
_ours, _tuned = threading.Event(), threading.Event()
_loaded: list[Any] = []


def own_the_process() -> None:
    """Say that nobody else here needs CoolProp's superancillaries. Only the program may call this."""
    _ours.set()


def coolprop() -> Any:
    """The module ``CoolProp.CoolProp``."""
    return _load(ahead=False)


def load_ahead() -> None:
    """Have another thread read the fluids, while this one goes on. Only the program may call this."""

    def load() -> None:
        with suppress(Exception):  # Whoever needs a fluid meets the fault again, and tells the user.
            _load(ahead=True)

    # With no standard output, descriptor 1 goes to the next file that is opened, and must not be diverted.
    if sys.__stdout__ is not None or sys.platform == "win32":
        threading.Thread(target=load, name="CoolProp").start()


def _load(ahead: bool) -> Any:
    with _lock:
        if _loaded:
            return _loaded[0]
        fresh = "CoolProp" not in sys.modules
        if fresh and (spec := _separable_core()):
            core = importlib.util.module_from_spec(spec)
            ExtensionFileLoader.exec_module(spec.loader, core)  # type: ignore[arg-type]
            sys.meta_path.insert(0, _Handover(core))  # type: ignore[arg-type]
            with _without_superancillaries():
                if ahead:
                    _read_fluids_unlocked(core)
                core.AbstractState("HEOS", "Water")
        elif ahead:
            return None
        else:
            with _without_superancillaries() if fresh and _ours.is_set() else ExitStack():
                from CoolProp import CoolProp as core  # type: ignore[no-redef]
        _loaded.append(core)
        return core


def _separable_core() -> ModuleSpec | None:
    """None before CoolProp 8, whose core imports the package. Since then ``State`` is compiled by itself."""
    package = importlib.util.find_spec("CoolProp")
    places = package.submodule_search_locations or [] if package else []
    specs = [PathFinder.find_spec(name, places) for name in (_CORE, "CoolProp.State")]
    return specs[0] if all(spec and isinstance(spec.loader, ExtensionFileLoader) for spec in specs) else None


def _read_fluids_unlocked(core: Any) -> None:
    """Make a state through CoolProp's table of C functions (its state_capi.h): ctypes lets go of the GIL."""
    pointer = ctypes.c_void_p
    unwrap = ctypes.PYFUNCTYPE(pointer, ctypes.py_object, ctypes.c_char_p)
    try:
        table = unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(core._capi, b"CoolProp._capi")
    except (AttributeError, ValueError):
        return
    make, destroy = (ctypes.c_size_t * 2).from_address(table)
    if state := ctypes.CFUNCTYPE(pointer, ctypes.c_char_p, ctypes.c_char_p)(make)(b"HEOS", b"Water"):
        ctypes.CFUNCTYPE(None, pointer)(destroy)(state)


class _Handover:
    """Finds and loads the core for ``import CoolProp``: a process cannot load it twice."""

    def __init__(self, core: Any) -> None:
        self._core = core

    def find_spec(self, name: str, *_where: object) -> ModuleSpec | None:
        return ModuleSpec(name, self, origin=self._core.__file__) if name == _CORE else None  # type: ignore[arg-type]

    def create_module(self, _spec: ModuleSpec) -> Any:
        return self._core

    def exec_module(self, core: Any) -> None:
        with _lock:
            if _ours.is_set():
                return
            _tuned.clear()
            before = core.get_config_bool(core.OVERWRITE_FLUIDS)
            core.set_config_bool(core.OVERWRITE_FLUIDS, True)
            try:
                for name in core.get_global_param_string("FluidsList").split(","):
                    core.add_fluids_as_JSON("HEOS", core.get_fluid_param_string(name, "JSON"))
            finally:
                core.set_config_bool(core.OVERWRITE_FLUIDS, before)


@contextmanager
def _without_superancillaries() -> Iterator[None]:
    before = os.environ.get(_SWITCH)
    os.environ[_SWITCH] = "1"
    _tuned.set()
    try:
        with _muted():
            yield
    finally:
        if before is None:
            del os.environ[_SWITCH]
        else:
            os.environ[_SWITCH] = before


@contextmanager
def _muted() -> Iterator[None]:
    """Keep CoolProp's notice off descriptor 1, if there is one. What other threads write is passed on."""
    with suppress(AttributeError, OSError, ValueError):
        sys.stdout.flush()
    with ExitStack() as stack:
        with suppress(OSError):
            saved = os.dup(1)
            stack.callback(os.close, saved)
            try:
                sink = stack.enter_context(tempfile.TemporaryFile())
            except OSError:
                sink = stack.enter_context(open(os.devnull, "r+b"))
            os.dup2(sink.fileno(), 1)
            stack.callback(_unmute, saved, sink)
        yield


def _unmute(saved: int, sink: Any) -> None:
    with suppress(OSError):  # Into a pipe or a file, C holds the text in its own buffer until exit.
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
    os.dup2(saved, 1)
    sink.seek(0)
    if others := re.sub(rb"CoolProp: superancillaries.*\n", b"", sink.read()):
        with suppress(OSError):
            os.write(1, others)


def critical_point(name: str) -> tuple[float, float, float]:
    """The published T, p and ρ, whichever way CoolProp was loaded: superancillaries move them a little."""
    library = coolprop()
    state = library.AbstractState("HEOS", name)
    if _tuned.is_set():
        return state.T_critical(), state.p_critical(), state.rhomass_critical()
    point = json.loads(library.get_fluid_param_string(name, "JSON"))[0]["STATES"]["critical"]
    return point["T"], point["p"], point["rhomolar"] * state.molar_mass()


@cache
def coolprop_names() -> dict[str, str]:
    """CoolProp's fluids by their names and aliases in lower case."""
    library = coolprop()
    names = library.get_global_param_string("FluidsList").split(",")
    aliases = {
        alias.strip().casefold(): name
        for name in names
        for alias in library.get_fluid_param_string(name, "aliases").split(",")
        # Commas inside chemical names leave fragments such as "1" and "trans-1".
        if alias.strip().isalnum() and alias.strip()[0].isalpha()
    }
    return aliases | {name.casefold(): name for name in names}
