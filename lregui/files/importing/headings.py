"""A column's heading, taken apart into its name, its unit, and whether a pressure is gauge.

Tables and logs both read their headings here.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from typing import NamedTuple

from lregui import units
from lregui.errors import InputError
from lregui.i18n import Text, latinised
from lregui.units.quantities import QUANTITIES, Quantity
from lregui.units.tables import UNITS, Unit

GAUGE, ABSOLUTE = "gauge", "absolute"

_LONGEST = 200
_REFERENCES = {
    GAUGE: re.compile(r"(?<![^\W_])(?:gau?ge|изб(?:ыт\w*)?|манометрич\w*|overpressure)(?![^\W_])\.?", re.I),
    ABSOLUTE: re.compile(r"(?<![^\W_])(?:abs(?:olute)?|абс(?:олютн\w*)?)(?![^\W_])\.?", re.I),
}
_ALSO_GAUGE = re.compile(
    r"(?<![^\W_])(?:[pр](?:изб|ман)|по манометру|überdruck|relative pressure|относительное давление"
    r"|(?:[pр]|pressure|давление)[ _,(]+(?:rel(?:ative)?|отн\w*)(?![^\W_]))",
    re.I,
)
"""Ways of saying gauge that are part of the name."""
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\{([^{}]*)\}|\(((?:[^()]|\([^()]*\))*)\)")
_SET_APART = re.compile(r"(.*?)(?:\s*,\s*(.+)|\s*\[(.+)\]|\s*/?\s*\((.+)\))", re.DOTALL)
_MULTIPLIER = re.compile(
    r"(?:[·⋅×*]|(?<![^\W\d_])[xх])\s*10|10\s*(?:\^|[⁻⁰¹²³⁴-⁹])|\de[-+]?\d"
    r"|/\s*10+\b|[,(\[]\s*(?:10+|0[.,]0*1)$|thousands|\bтыс"
)
_FACTOR = re.compile(r"([-+−]?[\d.,]+(?:e[-+]?\d+)?)(?:\s+(.+))?", re.I)
_RAW = re.compile(r"m?v(?:olts?|dc)?|mv/v|m?a|amps?|counts?|adc|raw|м?в|ма|код", re.I)
"""What an instrument gives before it is calibrated."""
_EVERYDAY = {"at", "in", "min", "meter", "metre", "foot", "us", "st", "ps", "cv", "kv", "pcs", "мин"}
"""Units that are also words of a name, and so count only where they are set apart or stand last."""

_SPELT = {
    "head": {
        "m": "metre metres meter meters mh2o mwc mwg mlc мводст мвст мстж мстжидк метров",
        "ft": "feet foot fth2o ftwc ftofhead feetofhead футов",
    },
    "volume_flow": {
        "gpm": "usgpm usgal/min",
        "m³/h": "m3h cmh",
        "L/s": "lps",
        "4.54609 L/min": "igpm ukgpm impgpm imperialgpm ukgal/min impgal/min",
    },
    "mass_flow": {"kg/s": "kgs kgps", "g/s": "gps", "lb/s": "lbs/s pps"},
    "force": {"lbf": "lb lbs pounds", "kgf": "kg кг", "N": "newton newtons"},
    "temperature": {"°C": "celsius degreesc", "°F": "fahrenheit degreesf", "K": "kelvin degk"},
    "pressure": {"Pa": "pascal pascals", "bar": "bars"},
    "fraction": {"%": "percent pct"},
    "time": {
        "s": "second seconds secs секунды",
        "ms": "millis msec millisecond milliseconds",
        "µs": "micros usec microsecond microseconds",
        "1e-9 s": "ns nsec nanos nanosecond nanoseconds нс",
        "min": "minute minutes mins",
        "h": "hour hours",
    },
}
"""By kind and unit: spellings that are plain in a heading, though nobody would type them after a number."""


class Named(NamedTuple):
    name: str
    unit: str = ""
    """As written; it may not fit."""
    reference: str = ""
    """``GAUGE`` or ``ABSOLUTE``, if a word says so."""


def words(text: str) -> list[str]:
    """For comparing names."""
    return re.findall(r"[^\W_]+", latinised(unicodedata.normalize("NFKC", text)))


def _key(unit: str) -> str:
    above, stroke, below = re.sub(r"[^\w/%]", "", unicodedata.normalize("NFKC", unit)).partition("/")
    key = latinised(above + stroke + below.replace("/", ""))
    return key.replace("sec", "s").replace("cek", "c").replace("hr", "h").replace("чac", "ч")


@cache
def _spelt(kind: str) -> dict[str, str]:
    return {_key(name): unit for unit, names in _SPELT.get(kind, {}).items() for name in names.split()}


@cache
def _kinds() -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for kind, every in UNITS.items():
        names = [name for unit in every for name in (unit.symbol, unit.russian, *unit.aliases.split())]
        for key in {*map(_key, names), *_spelt(kind)} - {""}:
            found.setdefault(key, []).append(kind)
    return found


def is_unit(text: str) -> bool:
    """Whether it spells a unit of any quantity, or that of a raw signal."""
    return len(text) < 40 and (_key(text) in _kinds() or bool(_RAW.fullmatch(text.strip("()[] "))))


def unit_for(text: str, quantity: Quantity, reference: str = "") -> Unit:
    """The unit that ``text`` spells, which may begin with a factor, as ``250 psig`` for a signal in volts."""
    text, factor = text[:_LONGEST].strip(), 1.0
    if quantity.kind in _SPELT:
        text = _spelt(quantity.kind).get(_key(text), text)
    if (scaled := _FACTOR.fullmatch(text)) and (scaled[2] or not quantity.si_unit()):
        factor, text = units.parse_number(scaled[1]), scaled[2] or ""
        text = _spelt(quantity.kind).get(_key(text), text)
    unit = units.find_unit(text, quantity)
    if reference and quantity.kind == "pressure":
        if reference_of(unit) not in ("", reference):
            raise InputError(Text("It is called both gauge and absolute. Keep one."))
        if not reference_of(unit):
            unit = units.find_unit(f"{unit.symbol} {reference}", quantity)
    if factor == 1:
        return unit
    names = (f"{factor:g} {symbol}".strip() for symbol in (unit.symbol, unit.russian))
    return unit._replace(symbol=next(names), russian=next(names), factor=factor * unit.factor)


def reference_of(unit: Unit) -> str:
    """Of a unit of pressure: whether it says gauge, absolute, or neither."""
    if unit.offset:
        return GAUGE
    return ABSOLUTE if any(alias.endswith(ABSOLUTE) for alias in unit.aliases.split()) else ""


@lru_cache(maxsize=4096)
def _fits(unit: str, quantity: str) -> bool:
    with suppress(InputError):
        return not _FACTOR.fullmatch(unit.strip()) and bool(unit_for(unit, QUANTITIES[quantity]))
    return False


def fits(unit: str, quantity: Quantity | None) -> bool:
    return bool(unit) and quantity is not None and _fits(unit[:_LONGEST], quantity.name)


def has_multiplier(name: str) -> bool:
    """As in ``μ·10³``, which some read as “times” and others as “in thousands”."""
    return bool(_MULTIPLIER.search(name))


def reference_in(text: str) -> str:
    found = [reference for reference, pattern in _REFERENCES.items() if pattern.search(text)]
    return found[0] if len(found) == 1 else ""


def split(text: str, quantity: Quantity | None = None) -> Named:
    """A unit counts wherever it stands. A short one that is not set apart must fit ``quantity``."""
    text = " ".join(text[:_LONGEST].split())
    reference = reference_in(text)
    if reference:
        bare = " ".join(_REFERENCES[reference].sub(" ", text).split())
        text = re.sub(r"[(\[][\s,]*[)\]]|[\s,]+(?=[)\]])", "", bare).strip(" ,_-")
    elif _ALSO_GAUGE.search(text):
        reference = GAUGE
    if "ВРЕМЯ" in text:  # In capitals, its seconds look like degrees.
        text = re.sub(r"\bС\b", "с", text)
    if mark := re.search(r" ?\(([ga])\)", text):  # Beside a pressure it is no gram.
        rest = split(text[: mark.start()] + text[mark.end() :], quantity)
        if fits(rest.unit, units.PRESSURE):
            return rest._replace(reference=GAUGE if mark[1] == "g" else ABSOLUTE)
    for start, end, unit, least in _places(text):
        for spelt in dict.fromkeys((unit, unit.replace("_per_", "/").replace("_", "/"))):
            everyday = spelt.casefold() in _EVERYDAY
            if fits(spelt, quantity) and (end == len(text) or not least or not (everyday or len(spelt) < 2)):
                return Named(_without(text, start, end), spelt, reference)
            if is_unit(spelt) and len(spelt) >= least and not (least and everyday):
                return Named(_without(text, start, end), spelt, reference)
    return Named(re.sub(r"\s*(?:\(\s*-?\s*\)|\[\s*-?\s*\])$", "", text), "", reference)


def set_apart(text: str) -> tuple[str, str] | None:
    """The name, and what follows it after a comma or in brackets: perhaps an unknown unit."""
    match = _SET_APART.fullmatch(text)
    return (match[1], match[2] or match[3] or match[4]) if match else None


def _without(text: str, start: int, end: int) -> str:
    return " ".join(f"{text[:start].rstrip(' ,_/:-–—')} {text[end:].lstrip(' ,_:-–—')}".split())


def _places(text: str) -> Iterator[tuple[int, int, str, int]]:
    """Where a unit may stand, the likeliest first, and how many letters it needs there to count as one."""
    late = []
    # From the longest tail down, so that the unit of "flow kg/s" is not "s".
    for gap in re.finditer(r"[\s_,/(\[:–—-]+", text):
        if tail := re.sub(r"^(?:in|в) (?=.)", "", text[gap.end() :]):
            opened = gap[0].count("(") + gap[0].count("[")
            unit = tail[:-1] if opened and tail[-1] in ")]" else tail
            place = gap.start(), len(text), unit, 0 if opened or "," in gap[0] else 3
            if re.search(r"[(\[]", text[: gap.start()]) and not opened:
                late.append(place)
            elif not (gap[0] == "/" and is_unit(re.split(r"[\s_,(\[]", text[: gap.start()])[-1][1:] or "?")):
                yield place
    for match in _BRACKETS.finditer(text):
        inside = (match[1] or match[2] or match[3] or "").strip()
        for unit in (inside, *re.split(r"[,;] *", inside)):
            if unit:
                yield match.start(), match.end(), unit, 0
    yield from (place for place in late if "/" not in text[place[0] : place[0] + 1])
    tokens = list(re.finditer(r"[^\s_,;:–—-]+", text))[:16]
    for count in (3, 2, 1):
        for i in range(count > 1 or len(tokens) < 2, len(tokens) - count + 1):
            start, end = tokens[i].start(), tokens[i + count - 1].end()
            if "," not in text[start:end] and (i or end > 2):
                yield start, end, text[start:end], 3
