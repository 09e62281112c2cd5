"""Numbers and symbols as they stand in the note's tables."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from lregui import units
from lregui.files.report.word.paper import Part
from lregui.i18n import language
from lregui.working import mathtree
from lregui.working.mathtree import SPACE, Atom

_MOST_DIGITS = 5
_SYMBOL = re.compile(r"[A-Za-zΔ]?[A-Za-zα-ωṁ]\*?|g·z|[pP]/ρ|W²/2")
_SUBSCRIPTED = re.compile(r"\b([A-Za-z]_[A-Za-z0-9]{1,3})\b")
_VALVE_FACTOR = re.compile(r"\b(?=FL\b|xT\b)(.)")
"""Plain text writes these as valve catalogues do, like Kv."""


def figure(value: float, decimals: int | None = None, digits: int = 4) -> str:
    """To ``digits`` unless ``decimals`` are given. Five whole digits or more are grouped in threes."""
    text = units.format_number(value, digits)
    if decimals is not None and math.isfinite(value):
        text = f"{round(value, decimals) or 0.0:.{decimals}f}"
    text = text.replace(".", ",") if language() == "ru" else text
    text = re.sub(r"(?<![\d.,])\d{5,}", lambda whole: f"{int(whole[0]):,}".replace(",", SPACE), text)
    mantissa, mark, power = text.partition("e")
    raised = power.translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return mantissa.replace("-", "−") + f"·10{raised}" * bool(mark)


def decimals_for(values: Sequence[float], digits: int = 4) -> int | None:
    """One number of decimals for a column, as GOST 2.105 asks; None where its numbers differ too widely."""
    sizes = [abs(value) for value in values if value and math.isfinite(value)]
    if not sizes:
        return 0
    top, bottom = (math.floor(math.log10(pick(sizes))) for pick in (max, min))
    decimals = max(digits - 1 - bottom - (top - bottom > 1), 0)
    while decimals and all(round(size, decimals) == round(size, decimals - 1) != 0 for size in sizes):
        decimals -= 1
    if decimals > 2 and 2 * sum(size == round(size, 1) for size in sizes) > len(sizes):
        return None  # Round numbers with a few long ones among them.
    return decimals if top < 9 and decimals <= min(max(_MOST_DIGITS - 1 - top, 0), 7) else None


def column(values: Sequence[float], digits: int = 4) -> list[str]:
    decimals = decimals_for(values, digits)
    return [figure(value, decimals, digits) for value in values]


def typeset(label: str) -> Part:
    """One of the program's own labels, as “p*, MPa” or “Recovery factor FL”, with its symbols set."""
    first, comma, unit = label.partition(", ")
    if _SYMBOL.fullmatch(first) and first != "No":
        return mathtree.row(mathtree.symbol(first.replace("P/", "p/")), Atom(comma + unit))
    pieces = _SUBSCRIPTED.split(_VALVE_FACTOR.sub(r"\1_", label))
    nodes = (mathtree.symbol(piece) if i % 2 else Atom(piece) for i, piece in enumerate(pieces))
    return mathtree.row(*nodes) if len(pieces) > 1 else label
