"""Where the numbers of a table or a log begin, and what the lines above them say of each column."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from lregui.files.importing import clocks, headings
from lregui.files.importing.grids import SPACES, Cell, Grid, Row
from lregui.i18n import Text
from lregui.units import Quantity

BLANKS = {"-", "–", "—", "n/a", "na", "н/д", "нет"}
_MOST_ABOVE = 20
_UNIT_ROW = re.compile(r"y_unit_label|(?:eng\w*\.? )?units?\W*|ед\w*\.?(?: ?изм\w*\.?)?|размерность", re.I)
_OF_UNITS = re.compile(r"(?<![^\W_])(?:units?|ед\.|единиц\w*)(?![^\W_])", re.I)


class Heading(NamedTuple):
    cell: Cell
    text: str
    """With the unit from a row of units, if there is such a row."""


class Layout(NamedTuple):
    heads: dict[int, Heading]
    """By place."""
    body: list[Row]
    above: list[str]
    """The other lines above the numbers."""

    def said_above(self, quantity: Quantity) -> headings.Named:
        """The unit and the reference that a line such as “All pressures in psig” gives to a quantity."""
        names = {"pressure": "pressur|давлен", "temperature": "temperatur|температур", "time": "time|врем"}
        subject = names.get(quantity.kind) or ("flow|расход" if "flow" in quantity.kind else quantity.kind)
        found, references = set(), set()
        for line in self.above:
            for clause in re.split(r"[;,] (?=[^;,]{6})", line):
                if _OF_UNITS.search(line) or re.search(f"{subject}|readings|показания", clause, re.I):
                    named = headings.split(clause.replace("=", " ").rstrip(". "), quantity)
                    # “Tank pressure 25 bar” is a condition of the test, not the unit of a column.
                    if not re.search(r"\d", named.name):
                        found |= {named.unit} if headings.fits(named.unit, quantity) else set()
                        references |= {named.reference} - {""}
        return headings.Named("", *(said.pop() if len(said) == 1 else "" for said in (found, references)))


def numbers(row: Row) -> int:
    """How many cells are meant as numbers. A few that only begin with a digit, as “24V bus”, are names."""
    found = [cell for cell in row.values() if cell.numeric]
    named = 2 * len(found) <= len(row) > 2 and all(
        re.search(r"[^\W\d_eE]", c.text) and not c.clock for c in found
    )
    return 0 if named else len(found)


def _first(row: Row) -> Cell:
    return next(iter(row.values()))


def laid_out(grid: Grid, merit: Callable[[str], int] = lambda text: 0, least: int = 2) -> Layout:
    """``merit`` says how much a text looks like a wanted heading. A row of data has ``least`` numbers."""
    rows = [_uncommented(row) for row in grid.rows]
    first = _first_data(rows, least)
    if grid.delimiter == SPACES and 0 < first < len(rows):
        rows[first - 1] = _parted(rows[first - 1], len(rows[first]))
    above = range(max(first - _MOST_ABOVE, 0), first)
    worded = [i for i in above if len(rows[i]) >= least and not numbers(rows[i])]
    named = [i for i in worded if not _only_units(rows[i])] or worded[:1]
    if not named:
        start = next((i for i, row in enumerate(rows[:first]) if _is_data(row) and first < 3), first)
        return Layout({}, _kept(grid.rows[start:]), _lines(rows[:start]))
    width = len(rows[first]) if first < len(rows) else 0
    at = max(named, key=lambda i: (len(rows[i]) >= width, sum(merit(c.text) for c in rows[i].values()), i))
    heads = {place: Heading(cell, cell.text) for place, cell in rows[at].items()}
    start = at + 1
    while start < first and not numbers(rows[start]) and _belongs_above(rows[start], heads):
        start += 1
    others = [*rows[:at], *rows[at + 1 : start]]
    for row in (row for row in others if _only_units(row) or _has_units(row)):
        if _first(row).row > _first(rows[at]).row or len(row) > 1:
            _add_units(heads, row)
    texts = [cell.text for cell in rows[at].values()]
    body = [row for row in _kept(grid.rows[start:]) if [cell.text for cell in row.values()] != texts]
    return Layout(heads, body, _lines([row for row in others if not _has_units(row) or len(row) < 3]))


def is_comment(text: str) -> bool:
    return bool(re.match("#[^#]|//|%[^%]|!", text)) and not re.match(r"#(?:N/A|[A-Z/0]+[!?]$)", text)


def _kept(rows: list[Row]) -> list[Row]:
    return [row for row in rows if not is_comment(_first(row).text)]


def _uncommented(row: Row) -> Row:
    """A commented line may hold the headings, but never numbers."""
    place, cell = next(iter(row.items()))
    if not is_comment(cell.text):
        return row
    if numbers(row):
        return {place: cell._replace(value="# " + " ".join(str(c.value) for c in row.values()))}
    return {**row, place: cell._replace(value=cell.text.lstrip("#/%! "))}


def _lines(rows: list[Row]) -> list[str]:
    return [" ".join(str(cell.value) for cell in row.values()) for row in rows]


def _first_data(rows: list[Row], least: int) -> int:
    """Lines of a header block hold numbers too, but begin with a word, and the headings follow them."""
    filled = [i for i, row in enumerate(rows[:1000]) if numbers(row) >= least]
    solid = [i for i in filled if _first(rows[i]).numeric] or filled[-1:]
    for i in solid[:_MOST_ABOVE]:
        headed = any(len(row) >= len(rows[i]) and not numbers(row) for row in rows[max(i - 2, 0) : i])
        dated = any(clocks.is_clock(cell.text) for cell in rows[i].values())
        later = (row for row in rows[i + 1 : i + _MOST_ABOVE] if not numbers(row))
        if headed or not any(len(row) > len(rows[i]) - dated for row in later):
            while i and numbers(rows[i - 1]) >= least:
                i -= 1
            return i
    return filled[0] if filled else len(rows)


def _only_units(row: Row) -> bool:
    texts = [cell.text for cell in row.values()]
    if all(len(text) < 2 and text.isalpha() for text in texts):  # Symbols, as “t” and “p”.
        return False
    return all(headings.is_unit(text) or text in BLANKS for text in texts) or _is_labelled(row)


def _is_labelled(row: Row) -> bool:
    return len(row) > 1 and bool(_UNIT_ROW.fullmatch(_first(row).text))


def _has_units(row: Row) -> bool:
    count = sum(headings.is_unit(cell.text) for cell in row.values())
    return _is_labelled(row) or (2 * count >= len(row) and count > 1)


def _belongs_above(row: Row, heads: dict[int, Heading]) -> bool:
    """Whether a row of words between the headings and the numbers is no faulty row of data."""
    texts = [cell.text for cell in row.values()]
    ruled = all(set(text) <= set("-–—=_ ") for text in texts)
    if any(map(headings.is_unit, texts)) and row.keys() <= heads.keys():
        _add_units(heads, row)
        return True
    return ruled or _is_labelled(row) or (len(row) == 1 and len(texts[0]) > 8) or len(heads) > 8


def _add_units(heads: dict[int, Heading], row: Row) -> None:
    cells = list(row.items())[_is_labelled(row) :]
    if cells and cells[-1][0] > max(heads):  # The label has pushed them aside.
        cells = [(place - 1, cell) for place, cell in cells]
    elif _is_labelled(row) and len(row) == 2 and not _first(row).text.lower().startswith("y_"):
        return  # One unit for the whole file, which ``said_above`` gives to the columns that it fits.
    for place, cell in cells:
        old = heads[place].text if place in heads else ""
        said = re.search(rf"[\s,(\[]{re.escape(cell.text.strip('()[]'))}[)\]]?$", old)
        if cell.text not in BLANKS and not said:
            heads[place] = Heading(cell, f"{old}, {cell.text}")


def _is_data(row: Row) -> bool:
    """Whether a row with one number is a faulty row of the table, rather than a title."""
    return any(
        cell.numeric and (len(row) > 1 or len(re.findall(r"[^\W\d]", cell.text)) < 4) for cell in row.values()
    )


def _parted(row: Row, count: int) -> Row:
    """The line above numbers that are parted by single spaces, as their headings if it can be."""
    cell = _first(row)
    if len(row) > 1 or cell.numeric:
        return row
    words = re.split(r"(?<!,) (?![(\[])", cell.text)
    if len(words) == count:
        return {i: cell._replace(column=i, value=word) for i, word in enumerate(words, 1)}
    if any(len(word) > 2 and headings.is_unit(word) for word in re.split(r"[ ,]+", cell.text)[:200]):
        raise cell.fault(Text("the headings cannot be told apart. Part the columns with tabs or semicolons."))
    return row
