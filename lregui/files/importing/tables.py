"""Curves and property tables, from pasted text, CSV or a workbook, as people really have them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from lregui import units
from lregui.elements.contract.params import MAX_ROWS, Column
from lregui.errors import FileError, InputError
from lregui.files.atomic import StrPath
from lregui.files.importing import clocks, headings, matching
from lregui.files.importing.grids import Cell, Grid, Row, contents, decimal_mark, text_grid
from lregui.files.importing.layout import BLANKS, Layout, laid_out, numbers
from lregui.files.reading import unreadable
from lregui.i18n import Text
from lregui.units import Measure

Rows = tuple[tuple[Any, ...], ...]

_MOST_COLUMNS = 200


class Pick(NamedTuple):
    """Where one wanted column is, and the unit of its bare numbers."""

    place: int | None = None
    unit: str = ""
    doubt: Text | str = ""
    """What the user must settle, by choosing the place or the unit, before it can be read."""
    guess: Text | str = ""
    """What was assumed, for the user to see."""


def read_table(
    source: StrPath, columns: Sequence[Column], required: int | None = None, guessing: bool = True
) -> Rows:
    """The rows in SI, in the order of the first column. A ``str`` is pasted text, and a ``Path`` a file.

    Columns past the first ``required`` may be absent or have gaps, which are None. A number with no unit
    anywhere is in display units, or is refused without ``guessing``. ``InputError`` names the cell at
    fault; ``FileError`` is for a file that is no table at all.
    """
    draft = draft_table(source, columns, required)
    return draft.rows(draft.picks) if guessing else draft.certain_rows()


def draft_table(source: StrPath, columns: Sequence[Column], required: int | None = None) -> Draft:
    """As ``read_table``, but stopping at what was understood, for the user to confirm or correct."""
    found = source if isinstance(source, str) else contents(source)
    try:
        grid = text_grid(found) if isinstance(found, str) else _sheet_with_table(found, columns)
    except FileError as error:
        raise InputError(error.text) if isinstance(source, str) else unreadable(source, error.text) from None
    return Draft(grid, columns, len(columns) if required is None else required)


class Draft:
    def __init__(self, grid: Grid, columns: Sequence[Column], required: int) -> None:
        self.columns, self.required = columns, required
        self.layout = _layout(grid, columns)
        self.heads, self.body = self.layout.heads, self.layout.body
        while self.body and len(self.body[-1]) == 1 and not numbers(self.body[-1]):  # A footnote.
            self.body.pop()
        if not any(map(numbers, self.body)):
            text = Text(
                "There are no numbers here. The table needs the columns: {names}.",
                names=_names(columns[:required]),
            )
            raise InputError(text)
        if len(self.body) > MAX_ROWS:
            raise InputError(Text("The table has more rows than the limit of {limit}.", limit=MAX_ROWS))
        self._firsts: dict[int, Cell] = {}
        for cell_place, cell in (item for row in self.body for item in row.items() if item[1].numeric):
            self._firsts.setdefault(cell_place, cell)
        self.places = sorted(self._firsts, key=abs)
        """Those of the columns that hold numbers."""
        self.picks = self._picks()

    def cell(self, place: int) -> Cell:
        """The heading, or else the first cell."""
        if place in self.heads:
            return self.heads[place].cell
        return self._firsts.get(place) or next(row[place] for row in self.body if place in row)

    def title(self, place: int) -> Text | str:
        if place in self.heads:
            return self.heads[place].text.lstrip(", ")[:80]
        return Text("column {number}", number=abs(place))

    def pick(self, index: int, place: int | None) -> Pick:
        """The wanted column of that index, taken from ``place`` in the unit that is written there."""
        if place is None:
            return Pick()
        column = self.columns[index]
        named = matching.parts(self.heads[place].text if place in self.heads else "", column)
        above = self.layout.said_above(column.quantity)
        unit, reference = named.unit or above.unit, named.reference
        cells = [row[place] for row in self.body if place in row and row[place].numeric]
        if column.quantity is units.TIME and cells and cells[0].clock:
            return Pick(place, "s")
        try:
            if headings.has_multiplier(named.name):
                raise InputError(Text("a power of ten in a heading can be read two ways. Multiply it out."))
            spelt = unit or column.quantity.unit().replace("psia", "psi")
            found = headings.unit_for(spelt, column.quantity, reference)
            if not headings.reference_of(found):
                found = headings.unit_for(spelt, column.quantity, above.reference)
        except InputError as error:
            return Pick(place, doubt=self.cell(place).fault(error.text).text)
        # Bare numbers are seconds only under a heading that says time: not under “Sample” or “Scan”.
        timed = len(named.name) < 2 or matching.likeness(named.name, column) > 0
        plain = not column.quantity.si_unit() or (column.quantity is units.TIME and timed)
        if unit or plain or all(re.search(r"[^\d\s.,'eE+−–-]", cell.text) for cell in cells):
            return Pick(place, found.symbol)
        text = Text("“{heading}” has no unit. Check the one shown.", heading=self.title(place))
        return Pick(place, found.symbol, guess=text)

    def _picks(self) -> list[Pick]:
        columns, heads = self.columns, self.heads
        texts = {place: head.text for place, head in heads.items()}
        places, rivals = matching.recognised(texts, columns, self.required)
        doubts = {i: self._rivalry(i, places[i], others[0]) for i, others in rivals.items()}
        spare = [place for place in self.places if place not in places.values()]
        named = all(i in places for i in range(self.required))
        if named or len(places) + len(spare) > self.required:
            spare = [place for place in spare if not matching.is_numbering(texts.get(place, ""))]
        if len(places) == len(columns):
            spare = [place for place in spare if place not in heads]
        elif named:
            spare = [place for place in spare if not _has_unit(texts.get(place, ""))]
        free = [i for i in range(self.required if named else len(columns)) if i not in places]
        if len(spare) > len(free):
            text = Text(
                "it is not clear what this column holds. The columns are: {names}.", names=_names(columns)
            )
            lacking = free or [i for i in range(len(columns)) if i not in places][:1] or range(len(columns))
            doubts = dict.fromkeys(lacking, self.cell(spare[len(free)]).fault(text).text) | doubts
        places |= dict(zip(free, spare, strict=False))
        # A column with no readable number at all is still there, and its first cell says what is wrong.
        rest = sorted({place for row in self.body for place in row} - set(places.values()), key=abs)
        places |= dict(zip((i for i in range(self.required) if i not in places), rest, strict=False))
        for i, place in places.items():
            if matching.is_other_thing(texts.get(place, ""), columns[i]):
                text = Text(
                    "“{heading}” seems to be something other than “{column}”. If it is meant, rename it.",
                    heading=self.title(place),
                    column=Text(columns[i].label),
                )
                doubts.setdefault(i, self.cell(place).fault(text).text)
        return [
            Pick(doubt=doubts[i]) if i in doubts else self.pick(i, places.get(i)) for i in range(len(columns))
        ]

    def _rivalry(self, index: int, place: int, other: int) -> Text | str:
        text = Text(
            "“{heading}” and “{rival}” ({other}) may both be “{column}”. Keep one.",
            heading=self.title(other),
            rival=self.title(place),
            other=self.cell(place).name,
            column=Text(self.columns[index].label),
        )
        return self.cell(other).fault(text).text

    def certain_rows(self) -> Rows:
        """For where nobody can be asked: whatever would be a guess is refused by name."""
        for pick, column in zip(self.picks, self.columns, strict=True):
            if pick.guess and pick.place and not any(other.doubt for other in self.picks):
                text = Text(
                    "“{heading}” has no unit. Write one in its heading, as in “{column}, {unit}”.",
                    heading=self.title(pick.place),
                    column=Text(column.label),
                    unit=column.quantity.unit(),
                )
                raise self.cell(pick.place).fault(text)
        return self.rows(self.picks)

    def rows(self, picks: Sequence[Pick]) -> Rows:
        columns = self.columns
        for pick in (pick for pick in picks if pick.doubt):
            raise InputError(pick.doubt)
        places = {i: pick.place for i, pick in enumerate(picks) if pick.place is not None}
        for i in (i for i in range(self.required) if i not in places):
            text = Text(
                "The table lacks the column “{column}”. The columns are: {names}.",
                column=Text(columns[i].label),
                names=_names(columns),
            )
            raise InputError(text)
        if len(set(places.values())) < len(places):
            raise InputError(Text("One column is taken twice. Choose another."))
        decimal = decimal_mark(row[p] for row in self.body for p in places.values() if p in row)
        read = {i: self._column(i, place, picks[i].unit, decimal) for i, place in places.items()}
        table: dict[float, tuple[Cell, tuple[float | None, ...]]] = {}
        for number, row in enumerate(self.body):
            values: Any = tuple(read[i][number] if i in read else None for i in range(len(columns)))
            first, kept = table.setdefault(values[0], (row[places[0]], values))
            if kept != values:
                text = Text("the same value stands in {other}. Keep one row.", other=first.name)
                raise row[places[0]].fault(text)
        return tuple(table[key][1] for key in sorted(table))

    def _column(self, index: int, place: int, unit: str, decimal: str | None) -> list[float | None]:
        column, needed = self.columns[index], index < self.required
        cells = [row.get(place) for row in self.body]
        if needed and None in cells:
            text = Text("“{column}” must be filled in.", column=Text(column.label))
            raise _gap(self.body[cells.index(None)], place).fault(text)
        if column.quantity is units.TIME and cells[0] and cells[0].clock:
            return _clock_column([cell for cell in cells if cell])
        bare = headings.unit_for(unit, column.quantity)
        return [
            _within(cell, cell.number(column.quantity, bare, decimal), column)
            if cell and (needed or cell.text.casefold() not in BLANKS)
            else None
            for cell in cells
        ]


def _clock_column(cells: list[Cell]) -> list[float | None]:
    """Seconds from the earliest."""
    moments = clocks.unwrapped(clocks.seconds([cell.clock for cell in cells]), cells[0].clock)
    for cell in (cell for cell, moment in zip(cells, moments, strict=True) if moment != moment):
        raise cell.fault(Text("it is not a clock time, as the others are."))
    return list((moments - moments.min()).round(7).tolist())


def _has_unit(heading: str) -> bool:
    return bool(headings.split(heading).unit or headings.set_apart(heading))


def _layout(grid: Grid, columns: Sequence[Column]) -> Layout:
    rows = _upright(grid.rows, columns)
    if wide := next((row for row in rows[:50] if len(row) > _MOST_COLUMNS), None):
        raise list(wide.values())[-1].fault(Text("the table has too many columns."))
    return laid_out(Grid(rows, grid.delimiter), lambda text: max(matching.likeness(text, c) for c in columns))


def _sheet_with_table(sheets: list[Grid], columns: Sequence[Column]) -> Grid:
    def is_headed(grid: Grid) -> bool:
        texts = [head.text for head in _layout(grid, columns).heads.values()]
        return sum(any(matching.likeness(t, c) >= matching.BY_UNIT for t in texts) for c in columns) > 1

    filled = [grid for grid in sheets if any(numbers(row) > 1 for row in grid.rows)]
    if len(filled) < 2:
        return (filled or sheets or [Grid([])])[0]
    headed = list(filter(is_headed, filled))
    if len(headed) != 1:
        names = [next(iter(grid.rows[0].values())).sheet for grid in headed or filled]
        raise InputError(
            Text("Several sheets hold a table: {names}. Copy the one you want, and paste it.", names=names)
        )
    return headed[0]


def _names(columns: Sequence[Column]) -> list[Text]:
    return [Text(column.label) for column in columns]


def _gap(row: Row, place: int) -> Cell:
    """The empty cell at ``place``, also in a table that was turned upright."""
    key, cell = next(iter(row.items()))
    return cell._replace(column=place) if key == cell.column else cell._replace(row=-place)


def _within(cell: Cell, value: float, column: Column) -> float:
    if column.least <= value <= column.most and not (column.log and value <= 0):
        return value
    low, high = (
        Measure(max(column.least, 0) if column.log else column.least, column.quantity),
        Measure(column.most, column.quantity),
    )
    limits = Text(
        "above {low} and at most {high}" if column.log else "from {low} to {high}", low=low, high=high
    )
    raise cell.fault(
        Text("{value} is refused; it must be {limits}", value=Measure(value, column.quantity), limits=limits)
    )


def _upright(rows: list[Row], columns: Sequence[Column]) -> list[Row]:
    """A handbook's table, with a row for each quantity, turned. Its places are negated row numbers."""
    wide = [row for row in rows if len(row) > 1]
    if not 2 <= len(wide) <= len(columns) or any(
        len(row) < 3 or numbers(row) != len(row) - 1 for row in wide
    ):
        return rows
    if any(next(iter(row.values())).numeric for row in wide):
        return rows
    turned: dict[int, Row] = {}
    for row in wide:
        for place, cell in row.items():
            turned.setdefault(place, {})[-cell.row] = cell
    return [turned[place] for place in sorted(turned)]
