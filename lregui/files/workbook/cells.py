"""What may stand in a cell or name a sheet, and how it looks."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise
from typing import Any

from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_NAME = re.compile(r"[\[\]:*?/\\!\s]+")
_LONGEST_TEXT = 32_767
_LONGEST_NAME = 31
_FEW = 20
_LEAST_STEP = 1e-9
"""Moments that are closer are the two sides of one jump."""
LONGEST_TITLE = 255
TYPEFACE = "Arial"
"""Every system has it or a twin of the same widths, so columns fit everywhere."""


def clean(text: object, longest: int = _LONGEST_TEXT) -> str:
    """``text`` with a replacement mark for each character that would break the file.

    It is cut to ``longest`` as Excel counts, in UTF-16 units, of which an emoji takes two.
    """
    whole = _NOT_XML.sub("\ufffd", str(text).replace("\r\n", "\n"))
    return whole.encode("utf-16-le")[: 2 * longest].decode("utf-16-le", "ignore")


def sheet_name(wanted: object, taken: Collection[str]) -> str:
    """A name that Excel accepts and that is not among ``taken``, which are in folded case."""
    stem = _NOT_IN_NAME.sub(" ", clean(wanted)).replace("'", "’").strip() or "_"
    number = 1
    while True:
        tail = f" ({number})" if number > 1 else ""
        name = clean(stem, _LONGEST_NAME - len(tail)).rstrip() + tail
        if name.casefold() not in taken and name.casefold() != "history":
            return name
        number += 1


def number_format(values: Iterable[object]) -> str:
    """One format for a column: four digits of its largest number and, within reason, three of its least."""
    numbers = [abs(v) for v in values if isinstance(v, int | float) and v and math.isfinite(v)]
    if not numbers:
        return "0"
    top, bottom = (math.floor(math.log10(pick(numbers))) for pick in (max, min))
    if not -4 <= top < 10:
        return "0.000E+00"
    decimals = min(max(3 - top, 2 - bottom), 5 - top)
    while len(numbers) > _FEW and decimals > 1 and all(v == round(v, decimals - 1) for v in numbers):
        decimals -= 1  # They were rounded before.
    if decimals <= 0 or all(math.isclose(v, round(v), rel_tol=1e-14) for v in numbers):
        return "#,##0"
    return "#,##0." + "0" * decimals


def time_format(times: Sequence[object]) -> str:
    """As ``number_format``, with the decimals that tell each moment of a run from the next."""
    usual = number_format(times)
    moments = [t for t in times if isinstance(t, int | float)]
    steps = [b - a for a, b in pairwise(moments) if b - a >= _LEAST_STEP]
    decimals = math.ceil(-math.log10(min(steps)) - 1e-6) if steps else 0
    if "E" in usual or decimals <= len(usual.partition(".")[2]):
        return usual
    return "#,##0." + "0" * decimals


def _look(
    horizontal: str = "left", *, boxed: bool = True, fill: str = "", size: int = 10, **font: Any
) -> dict[str, Any]:
    line = Side("thin", color="FFA6B1BD")
    look = {
        "font": Font(TYPEFACE, size, **font),
        "alignment": Alignment(
            horizontal, "center", wrap_text=boxed, indent=int(boxed and horizontal == "left")
        ),
    }
    if boxed:
        look["border"] = Border(line, line, line, line)
    if fill:
        look["fill"] = PatternFill("solid", fgColor=f"FF{fill}")
    return look


LOOKS = {
    "title": _look(boxed=False, size=14, bold=True),
    "subtitle": _look(boxed=False, color="FF595959"),
    "alert": _look(boxed=False, bold=True, color="FFB45309"),
    "heading": _look(boxed=False, size=11, bold=True),
    "header": _look("center", fill="DDE6F0", bold=True),
    "text": _look(),
    "strong": _look(bold=True),
    "faint": _look(color="FF6B7280"),
    "number": _look("right"),
    "input": _look("right", fill="FFFBE6"),
    "error": _look(fill="FDE2E1", bold=True),
    "warning": _look(fill="FEF3C7", bold=True),
    "note": _look(),
}
