"""``lregui [FILE]``. Qt aborts the process when it cannot start, so its needs are checked first."""

from __future__ import annotations

import argparse
import ctypes
import gc
import importlib.util
import os
import shlex
import sys
from pathlib import Path

from lregui.cli import options
from lregui.errors import InputError
from lregui.gui import libraries
from lregui.i18n import Text
from lregui.paths import PROJECTS
from lregui.substances.library import load_ahead

_RESTARTED = "LREGUI_RESTARTED"
_DEBIAN_PACKAGES = (
    "libegl1 libgl1 libglib2.0-0 libdbus-1-3 libfontconfig1 fonts-dejavu-core libxkbcommon-x11-0 libx11-xcb1 "
    "libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxcb-randr0 libxcb-xkb1"
)


def run(args: argparse.Namespace) -> int:
    given = options.given_values(args)
    values: dict[str, object] = {}
    example = args.file or str(PROJECTS / "course.lre")
    if given or not os.path.exists(example):  # The terminal is the place to hear of a slip in typing.
        project = options.load_project(argparse.Namespace(file=example, set=args.set))
        values = options.read_values(project, given)
    if sys.platform not in ("win32", "darwin"):
        _check_display(example)
        _restart_in_utf8()
    gc.disable()  # Start-up makes little garbage and much to scan; the window turns it on again.
    load_ahead()
    try:
        libraries.load_qt()
        from lregui.gui import app
    except ImportError as error:
        gc.enable()
        if ".so" in str(error):
            raise _lacking(error) from None
        if (error.name or "").partition(".")[0] in ("PySide6", "shiboken6", "pyqtgraph"):
            text = Text("The window needs Qt. Install it with: pip install PySide6-Essentials pyqtgraph")
            raise InputError(text) from None
        raise
    try:
        return app.run(Path(args.file) if args.file else None, values, args.lang)
    finally:
        gc.enable()


def _restart_in_utf8() -> None:
    """Qt takes file names for UTF-8 in any locale, so Python must too; it settles that only as it starts."""
    frozen = getattr(sys, "frozen", False)
    program = getattr(sys.modules["__main__"], "__package__", None) or Path(sys.argv[0]).stem
    if (
        sys.getfilesystemencoding() == "utf-8"
        or _RESTARTED in os.environ
        or not (frozen or program == "lregui")
    ):
        return

    def recoded(argument: str) -> bytes:
        if os.path.exists(argument):
            return os.fsencode(argument)
        return argument.encode("utf-8", "surrogateescape")

    environment = os.environ | {_RESTARTED: "1", "PYTHONUTF8": "1", "LC_CTYPE": "C.UTF-8"}
    if everything := environment.pop("LC_ALL", ""):  # The language and the decimal mark stay the user's.
        environment |= dict.fromkeys(("LANG", "LC_MESSAGES", "LC_NUMERIC", "LC_TIME"), everything)
    command = [sys.executable, *map(recoded, (sys.argv if frozen else sys.orig_argv)[1:])]
    os.execve(sys.executable, command, environment)  # type: ignore[arg-type]


def _check_display(example: str) -> None:
    asked = os.environ.get("QT_QPA_PLATFORM", "")
    platforms = [name.partition(":")[0] for name in asked.split(";") if name] or ["wayland", "xcb"]
    for name in platforms:
        if name == "xcb":
            if os.environ.get("DISPLAY") and _has_x_server():
                return
        elif not name.startswith("wayland") or _has_wayland():
            return
    raise InputError(
        Text(
            "There is no display, so the window cannot open. To calculate without it:\n  lregui solve {file}",
            file=shlex.quote(example),
        )
    )


def _has_wayland() -> bool:
    name = os.environ.get("WAYLAND_DISPLAY")
    if name:
        return os.path.exists(os.path.join(os.environ.get("XDG_RUNTIME_DIR", ""), name))
    return "WAYLAND_SOCKET" in os.environ


def _has_x_server() -> bool:
    """Whether the display answers. Raises if Qt's plugin for it lacks a library."""
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
        xcb.xcb_connect.restype = ctypes.c_void_p
        # The connection stays open: a server may reset when its last client leaves.
        if xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None))):
            return False
        qt = importlib.util.find_spec("PySide6")
        if qt and qt.origin:
            plugin = Path(qt.origin).parent / "Qt" / "plugins" / "platforms" / "libqxcb.so"
            if plugin.exists():
                ctypes.CDLL(str(plugin))
    except OSError as error:
        raise _lacking(error) from None
    return True


def _lacking(error: Exception) -> InputError:
    return InputError(
        Text(
            "Qt lacks a system library ({cause}). On Debian or Ubuntu, install Qt's libraries with:\n"
            "  sudo apt-get install {packages}",
            cause=error,
            packages=_DEBIAN_PACKAGES,
        )
    )
