"""Which column of someone's table is which, judged by its headings."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from lregui.elements.contract.params import Column
from lregui.files.importing import headings
from lregui.files.importing.headings import Named
from lregui.i18n import catalogue, latinised

_SYMBOLS = {
    "npsh": "npsh npshr npsh3 Δh",
    "efficiency": "η eta кпд eff",
    "opening": "position stroke lift ход",
    "vapour": "p ps psat pv pн",
    "temperature": "t temp",
    "density": "ρ rho",
    "viscosity": "μ mu η",
    "pressure": "p press",
    "heat_capacity": "cp c теплоемкость",
    "conductivity": "λ k",
    "surface_tension": "σ sigma",
    "specific_energy": "r",
    "mass_flow": "g m q mdot подача",
    "volume_flow": "q v подача capacity",
    "head": "h tdh",
    "time": "t τ x timestamp elapsed",
}
"""What engineers write instead of a column's name: by a word of its label, or else by its quantity."""
_SAME = {"xi": "ξ", "ζ": "ξ", "zeta": "ξ", "reynolds": "re", latinised("рейнольдса"): "re", "lambda": "λ"}
_FILLERS = "rate total dynamic number value of the число"
_OTHER_THINGS = (
    "ambient amb atmospheric barometric baro suction npsh npshr npsha drop differential diff dp Δp loss "
    "static velocity vapour vapor saturation error uncertainty tolerance "
    "атмосферное окружающей барометрическое всасывания всасывании перепад потери кавитационный погрешность"
)
"""With one of these words, a heading of the right unit is still likely to mean something else."""
_NEAR_MISSES = {
    "pressure": "vacuum delta difference rise std stdev rms room patm pg разрежение вакуум разность ратм",
    "head": "system inlet outlet discharge elevation level diameter stage "
    "сети системы вс уровень диаметр ступени",
    "flow": "leakage leak утечка утечки",
    "efficiency": "motor load volumetric двигателя нагрузка объемный",
    "npsh": "available head h tdh напор н располагаемый",
    "opening": "closure closed closing current закрытие закрытия ток",
    "re": "lg ln log log10 opening открытие",
    "ξ": "cd kv cv μ",
}
"""The same, for a column that has this word in its label."""
_NUMBERING = {"#", "№", "n", "no", "no.", "nr", "index", "point", "№ п/п", "номер", "точка"}

NAMED, QUALIFIED, BY_UNIT, UNLIKELY = 6, 4, 2, 1
"""How surely a text heads a column. A unit that fits adds 1 to the first two."""


@lru_cache(maxsize=1024)
def _words(text: str) -> list[str]:
    return [_SAME.get(word, word) for word in headings.words(text)]


@lru_cache(maxsize=256)
def _vocabulary(column: Column) -> tuple[list[list[str]], set[str]]:
    labels = [_words(label) for label in (column.label, catalogue("ru").get(column.label, column.label))]
    key = next((word for word in labels[0] if word in _SYMBOLS), column.quantity.kind)
    return labels, set(_words(_SYMBOLS.get(key, "")))


@lru_cache(maxsize=4096)
def parts(text: str, column: Column) -> Named:
    """The name and the unit, if ``text`` heads ``column``. The unit may not fit, or be empty."""
    labels, symbols = _vocabulary(column)
    if "%" not in text and (_words(text) in labels or " ".join(_words(text)) in symbols):
        return Named(text)
    named = headings.split(text, column.quantity)
    if named.unit:
        return named
    glued = re.fullmatch(r"(.*[a-z]{3})([A-Z][a-z]+)", text)  # As “TimeMs”.
    if glued and headings.fits(glued[2].lower(), column.quantity):
        return Named(glued[1], glued[2].lower(), named.reference)
    if apart := headings.set_apart(named.name):
        own = {*symbols, *(word for label in labels for word in label)}
        remark = not column.quantity.si_unit() and not re.search(r"[\d%]", apart[1])
        if not remark and not own.issuperset(_words(apart[1]) or [""]):
            return Named(*apart, named.reference)
    return Named("", named.name, named.reference) if headings.fits(named.name, column.quantity) else named


def is_other_thing(text: str, column: Column) -> bool:
    labels, symbols = _vocabulary(column)
    own = symbols.union(*labels)
    if "vapour" in own:
        own |= {"vapor", "saturation"}
    others = " ".join([_OTHER_THINGS, *(_NEAR_MISSES.get(word, "") for word in labels[0])])
    name = re.sub(r"(?i)\bp_g\b", "pg", parts(text, column).name)  # Of the gas, or gauge?
    return bool((set(_words(name)) - own) & set(_words(others)))


def likeness(text: str, column: Column) -> int:
    """How surely ``text`` heads ``column``; 0 if nothing says so."""
    name, unit, _reference = parts(text, column)
    labels, symbols = _vocabulary(column)
    words = [word for word in _words(name) if word not in _words(_FILLERS)]

    def within(label: list[str]) -> list[bool]:
        """Each word, whole or cut short as in “Therm. Cond.”."""
        return [
            any(full == word or (len(word) > 3 and full.startswith(word)) for full in label) for word in words
        ]

    if words and (any(all(within(label)) for label in labels) or symbols.issuperset(words)):
        score = NAMED
    elif any(any(within(label)) for label in labels) or any(w.rstrip("0123456789") in symbols for w in words):
        score = QUALIFIED
    else:
        score = 0
    fitting = unit != "-" and headings.fits(unit, column.quantity)
    if (unit and not fitting and headings.is_unit(unit)) or is_other_thing(text, column):
        return UNLIKELY if score or fitting else 0
    return score + fitting if score else BY_UNIT * fitting


def is_numbering(text: str) -> bool:
    return text.casefold() in _NUMBERING


def recognised(
    texts: dict[int, str], columns: Sequence[Column], required: int
) -> tuple[dict[int, int], dict[int, list[int]]]:
    """For each wanted column that a heading stands for, that heading's place; and its rivals' places."""
    scores = {
        (i, place): likeness(text, column)
        for place, text in texts.items()
        for i, column in enumerate(columns)
    }
    found: dict[int, int] = {}
    for (i, place), score in sorted(scores.items(), key=lambda item: (-item[1], item[0])):
        least = UNLIKELY if i < required else QUALIFIED + 1
        if score >= least and i not in found and place not in found.values():
            found[i] = place
    rivals = {}
    for i, taken in found.items():
        least = QUALIFIED if scores[i, taken] >= NAMED else min(scores[i, taken], BY_UNIT)
        if others := [p for p in texts if p not in found.values() and scores[i, p] >= least]:
            rivals[i] = others
    return found, rivals
