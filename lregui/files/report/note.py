"""What the chapters of a note share: the result, the paper, the sources, and the way things are worded."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Hashable, Sequence
from functools import cached_property
from numbers import Real
from string import Formatter

from lregui import units
from lregui.elements.contract.displays import Chart, Sheet
from lregui.files import chapters
from lregui.files.course import is_course
from lregui.files.naming import Names
from lregui.files.report import cells, pictures
from lregui.files.report.order.items import Value
from lregui.files.report.order.sizes import has_numbered_sections
from lregui.files.report.sources import Sources
from lregui.files.report.word.markup import Xml, content
from lregui.files.report.word.paper import Paper, Part
from lregui.files.summaries import heading, suited
from lregui.i18n import N_, Text, _, example_text
from lregui.model.profiles import Profile
from lregui.model.results import Result
from lregui.model.worked import Rounds
from lregui.working import mathtree
from lregui.working.formula import Curve
from lregui.working.mathtree import SPACE, Atom, Node

MOST_ROWS = 200
MOST_LINES = 8
MOST_FIGURES = 40
"""Of the elements' own charts and of the charts that were read."""
MOST_DRAWN = 300
"""Elements in a schematic that can still be read on one page."""
MOST_COLUMNS = 9
CHART = (140.0, 72.0)
"""Millimetres."""

CurveKey = tuple[object, ...]
_STANDS_IN = re.compile(r"\s*\((?:stands in|замещает)[^)]*\)")
_ID = re.compile(r".* \(([^()]+)\)")


class Note:
    def __init__(self, result: Result, progress: Callable[[float], None]) -> None:
        self.result = result
        self.project = result.project
        self.course = is_course(self.project)
        self.title = example_text(self.project.title)
        self.paper = Paper(self.title or _("Calculation note"), self.project.title_page.get("author", ""))
        self.names = Names(self.project, ids=False)
        self.sources = Sources(self.paper)
        self.ends_in_words = has_numbered_sections(self.project)
        """Whether formulas say “in” and “out”, for 1 and 2 are the names of sections."""
        self.readings: dict[CurveKey, tuple[Curve, dict[str, float]]] = {}
        """Each chart that was read, with the elements that read it and where."""
        self.rounds: list[tuple[str, Rounds]] = []
        """Tables of approximations. They go to the appendix, so that the head tables keep their numbers."""
        self.appended: list[Callable[[], None]] = []
        """What else writes the appendix."""
        self.conclusions: list[Text | str] = []
        self._progress = progress
        self._from = self._to = 0.0

    @cached_property
    def further(self) -> list[chapters.Chapter]:
        """Those that other parts of the program supply."""
        return chapters.further_chapters(self.result)

    def aim(self, share: float) -> None:
        """Say what share of the whole work will be done when the next chapter is."""
        self._from, self._to = self._to, share

    def advance(self, fraction: float) -> None:
        self._progress(self._from + (self._to - self._from) * fraction)

    def words(self, text: object) -> str:
        """A solver's text with names in place of ids. That a value is a stand-in is said once, elsewhere."""
        return _STANDS_IN.sub("", self.names.within(self._named(text)))

    def _named(self, thing: object) -> object:
        if isinstance(thing, Text):
            if thing.template == "{what} ({how})" and (name := self.names.get(str(thing.args["how"]))):
                return name  # It was a kind and an id.
            return Text(thing.template, **{key: self._argument(arg) for key, arg in thing.args.items()})
        return thing

    def _argument(self, arg: object) -> object:
        if isinstance(arg, str):
            return self.names.get(found[1] if (found := _ID.fullmatch(arg)) else arg, arg)
        return list(map(self._argument, arg)) if isinstance(arg, list) else self._named(arg)

    def line_title(self, line: Profile) -> str:
        ends = f"{self.names[line.start]} – {self.names[line.end]}"
        return line.title if line.name else _("Line ({ends})").format(ends=ends)

    def parts(self, text: Text | str) -> list[Part]:
        """A sentence whose arguments may be references, values with their symbols, and lists of those."""
        if not isinstance(text, Text):
            return [text]
        found: list[Part] = []
        for literal, name, _spec, _how in Formatter().parse(_(text.template)):
            listed, literal = text.args[name] if name else [], literal.replace(" – ", f"{SPACE}– ")
            found.append(re.sub(r" (?=\(?$)", SPACE, literal) if isinstance(listed, Xml) else literal)
            for i, arg in enumerate(listed if isinstance(listed, list) else [listed]):
                found += ["; "] * bool(i)
                if isinstance(arg, Text):
                    found += self.parts(arg)
                else:
                    found.append(
                        told(arg)
                        if isinstance(arg, Value)
                        else arg
                        if isinstance(arg, Xml | Node)
                        else str(arg)
                    )
        return found

    def say(self, *sentences: Text | str, kept: bool = False) -> None:
        parts = [part for text in sentences if text for part in (" ", *self.parts(text))]
        self.paper.paragraph(*parts[1:], kept=kept)

    def listed(self, opening: Text, items: Sequence[Text | str]) -> None:
        """A sentence that goes on as a list with dashes."""
        self.say(opening, kept=True)
        for i, item in enumerate(items, 1):
            self.paper.paragraph(f"–{SPACE}", *self.parts(item), "." if i == len(items) else ";")

    def places(self, tables: Sequence[Hashable], figures: Sequence[Hashable] = ()) -> Text:
        """As “in Tables 7, 8 and in Figure 5”."""
        found = []
        for keys, one, many in (
            (tables, N_("in Table {number}"), N_("in Tables {number}")),
            (figures, N_("in Figure {number}"), N_("in Figures {number}")),
        ):
            numbers = [part for key in keys for part in (", ", self.paper.reference(key))]
            found += [Text(many if len(keys) > 1 else one, number=content(*numbers[1:]))] * bool(keys)
        return Text("{first} and {second}", first=found[0], second=found[1]) if len(found) > 1 else found[0]

    def show(self, items: Sequence[Sheet | Chart], owner: str = "") -> None:
        """Tables and charts, after one sentence that cites them all."""
        tables, charts = ({object(): x for x in items if isinstance(x, kind)} for kind in (Sheet, Chart))
        if not items:
            return
        places = self.places(list(tables), list(charts))
        if owner:
            self.say(
                Text("The results for “{name}” are given {places}.", name=owner, places=places), kept=True
            )
        else:
            self.say(Text("The results are given {places}.", places=places), kept=True)
        for key, item in (tables | charts).items():
            caption = self.caption(item.title, owner)
            if isinstance(item, Sheet):
                self.sheet(item, key, caption)
            else:
                self.paper.figure(pictures.charts_png([item], *CHART), CHART[0], caption, key)

    def caption(self, title: Text | str, owner: str) -> str:
        words = self.words(title)
        return words if owner.casefold() in words.casefold() else f"{owner}. {words}"

    def sheet(self, sheet: Sheet, key: Hashable, title: str = "") -> None:
        """A numbered table."""
        sheet = _filled(sheet)
        shown = sheet.rows[:MOST_ROWS]
        columns = [self._column([row[i] for row in shown], a.quantity) for i, a in enumerate(sheet.columns)]
        left = {
            i
            for row in shown[:50]
            for i, v in enumerate(row)
            if isinstance(v, str | Text) and len(str(v)) > 5
        }
        self.paper.table_caption(title or str(sheet.title), key)
        heads = [cells.typeset(heading(axis)) for axis in sheet.columns]
        self.banded(heads, list(zip(*columns, strict=True)), left)
        self.cut_short(MOST_ROWS, sheet.rows)

    def banded(
        self,
        heads: Sequence[Part],
        rows: Sequence[Sequence[Part]],
        left: Collection[int] = (),
        over: str = "",
    ) -> None:
        """A wide table is cut into bands, each with the first column."""
        count = len(heads)
        bands = 1 if count <= MOST_COLUMNS + 2 else -(-(count - 1) // MOST_COLUMNS)
        size = max(-(-(count - 1) // bands), 1)
        for start in range(1, max(count, 2), size):
            band = [0, *range(start, min(start + size, count))]
            self.paper.table(
                [heads[i] for i in band],
                [[row[i] for i in band] for row in rows],
                [place for place, i in enumerate(band) if i in left],
                over,
            )

    def _column(self, values: Sequence[object], quantity: units.Quantity) -> list[str]:
        numbers = [quantity.to_display(float(value)) for value in values if isinstance(value, Real)]
        figures = iter(cells.column(numbers, 5 if quantity is units.TEMPERATURE else 4))
        return [
            next(figures) if isinstance(v, Real) else "—" if v is None else self.words(self._argument(v))
            for v in values
        ]

    def cut_short(self, most: int, items: Sequence[object]) -> None:
        if len(items) > most:
            self.say(Text("Only the first {count} of {total} are given here.", count=most, total=len(items)))


def _filled(sheet: Sheet) -> Sheet:
    """Without its empty columns, and in units that suit its numbers."""
    rows = [[*row, *[None] * (len(sheet.columns) - len(row))] for row in sheet.rows]
    kept = [i for i in range(len(sheet.columns)) if not i or any(row[i] not in (None, "") for row in rows)]
    columns = suited(sheet.columns, rows)
    return Sheet(sheet.title, [columns[i] for i in kept], [[row[i] for i in kept] for row in rows])


def measured(value: float, quantity: units.Quantity) -> Node:
    """As a result is stated: to four digits, but a temperature to five."""
    return mathtree.measure(
        value, quantity, 0 if quantity in (units.TEMPERATURE, units.HEAD) else mathtree.DIGITS
    )


def told(value: Value) -> Node:
    """As “p = 18 MPa”. Where its digits differ in SI, in which it is substituted, it is given in both."""
    (symbol, quantity, _meaning), equals = value.var, Atom(f"{SPACE}={SPACE}")
    sides = [mathtree.symbol(symbol)] * bool(symbol) + [measured(value.value, quantity)]
    ratio = quantity.to_display(value.value) / value.value if value.value else 1.0
    if not (ratio > 0 and math.isclose(math.log10(ratio), round(math.log10(ratio)), abs_tol=1e-9)):
        sides.append(mathtree.in_si(value.value, quantity))
    return mathtree.row(*[node for side in sides for node in (equals, side)][1:])
