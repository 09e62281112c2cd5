"""Worked steps as an engineer sets them out: a formula is numbered and explained once, and cited after."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from lregui.elements import Element
from lregui.elements.contract.displays import Chart, Sheet
from lregui.elements.contract.stream import Station
from lregui.files import chapters
from lregui.files.readings import figure_of
from lregui.files.report import pictures, wording
from lregui.files.report.note import MOST_FIGURES, CurveKey, Note, measured, told
from lregui.files.report.order.bernoulli import worded_ends
from lregui.files.report.order.items import (
    ITERATED,
    Approximations,
    Entry,
    Item,
    Numbers,
    Properties,
    Title,
    Value,
    told_by,
)
from lregui.files.report.order.laws import Sum
from lregui.files.report.order.telling import MOST_WORKED, Telling
from lregui.files.report.word import markup
from lregui.files.report.word.paper import Part
from lregui.files.report.word.styles import TEXT_WIDTH
from lregui.i18n import Text, _, example_text
from lregui.model.explaining import TAKEN, shown_values
from lregui.model.lookups import property_charts
from lregui.model.worked import is_constant, lowered, meaning_of, words
from lregui.physics.sources import MANUAL
from lregui.substances import State
from lregui.working import mathtree
from lregui.working.formula import USER, Curve, Step, Var
from lregui.working.mathtree import SPACE, Atom, Node, row

_MOST_STATES, _LONGEST_SYMBOL = 6, 8
_LEGEND_INDENT = 7.0
"""Millimetres taken by the word “where”."""


def calculation(note: Note, writer: Writer) -> None:
    telling = Telling(note.result, note.names, note.course)
    for i, item in enumerate(telling.items):
        note.advance(i / len(telling.items))
        writer.write(item)
    if telling.cut:
        text = Text(
            "Of {total} elements, {count} are worked here. The others are calculated in the same way.",
            total=len(note.result.elements),
            count=min(len(telling.worked), MOST_WORKED),
        )
        note.say(text)


def further(note: Note, writer: Writer) -> None:
    """The chapters that other parts of the program supply as plain data."""
    for chapter in note.further:
        writer.write(Title(chapter.title))
        for shown, group in groupby(chapter.items, lambda item: isinstance(item, Sheet | Chart)):
            items = list(group)
            note.show([item for item in items if isinstance(item, Sheet | Chart)] if shown else [])
            for item in items:
                if isinstance(item, str):
                    note.say(item)
                elif not isinstance(item, Sheet | Chart):
                    writer.write(Entry(item) if isinstance(item, Step) else item)
        note.conclusions += chapter.conclusion


def _key(curve: Curve) -> CurveKey:
    return curve.title, curve.y, tuple(curve.xs), tuple(curve.ys)


class Writer:
    def __init__(self, note: Note) -> None:
        self.note, self.paper = note, note.paper
        self._numbered: set[object] = set()
        self._explained: dict[Var, str] = {}
        """What each symbol was last said to mean."""
        self._results: dict[Var, Numbers] = defaultdict(Numbers)
        """The values at which each symbol has stood as a result, which explains it too."""
        self._told = Numbers()
        self._worked: set[object] = set()
        self._heading = ""
        self._ends = worded_ends() if note.ends_in_words else {}
        self._owner: Element | None = None

    def write(self, item: Item) -> None:
        if isinstance(item, Title | chapters.Heading):
            self._heading, self._owner = str(item[0]), None
            self.paper.heading(self._heading, 1 if isinstance(item, Title) else 2)
        elif isinstance(item, Text):
            self.note.say(item)
        elif isinstance(item, Properties):
            self._properties(item)
        elif isinstance(item, Approximations):
            self._approximations(item)
        else:
            self._entry(item)
        for value in told_by(item):
            self._told.add(*value)

    def _properties(self, item: Properties) -> None:
        note = self.note
        values = [
            Text(
                "{what} {value}",
                what=lowered(words(step.title)).removesuffix(" " + value.var.symbol),
                value=value,
            )
            for step, value in zip(item.steps, told_by(item), strict=True)
        ]
        if item.supplied is None:
            return note.listed(
                Text("At this temperature and the local pressure, the properties are:"), values
            )
        fluid, key = item.supplied.fluid, object()
        said = example_text(str(fluid.source)).rstrip(".")
        own = any(liquid.name == fluid.id for liquid in note.project.liquids)
        said, cited = (said, "") if own else (_in_a_sentence(said), note.sources.cite(fluid.source))
        origin = Text("{what} {value}", what=said, value=cited) if cited else said
        source = Text("Source of the data: {source}.", source=origin)
        number = self.paper.reference(key)
        note.say(
            Text(
                "The fluid is {fluid}. Figure {number} shows its properties against temperature.",
                fluid=lowered(str(fluid.title)),
                number=number,
            ),
            source,
        )
        note.listed(Text("At the supply the properties are:"), values)
        charts = property_charts(fluid, self._states(item.supplied))
        title = _("{fluid}: properties against temperature").format(fluid=fluid.title)
        self.paper.figure(pictures.charts_png(charts, TEXT_WIDTH, 72, across=True), TEXT_WIDTH, title, key)

    def _states(self, supplied: Station) -> list[tuple[str, State]]:
        """Where the fluid is supplied, and where it has been heated."""
        names, source = self.note.names, supplied.a if supplied.flow >= 0 else supplied.b or supplied.a
        found = [(names[source.id], supplied.state)]
        for element in self.note.result.network.in_flow_order():
            link = element.links[0] if element.heats and element.links else None
            if link and link.down.fluid is supplied.fluid and link.down.state.T != link.up.state.T:
                found.append((_("{name}, outlet").format(name=names[element.id]), link.down.state))
        return found[:_MOST_STATES]

    def _approximations(self, item: Approximations) -> None:
        note = self.note
        number = self.paper.reference(("rounds", len(note.rounds)))
        note.rounds.append((note.names[item.owner.id], item.rounds))
        note.say(
            Text(
                "Carried on until they no longer change (Table {number}), the approximations give {values}.",
                number=number,
                values=list(item.final),
            )
        )

    def _opening(self, entry: Entry) -> list[Part]:
        """The element's name, where its steps begin under a heading that is not its own."""
        owner, before = entry.owner, self._owner
        self._owner = owner or before
        if owner is None or owner is before or self.note.names[owner.id] == self._heading:
            return []
        return [markup.run(self.note.names[owner.id] + ". ", bold=True)]

    def _entry(self, entry: Entry) -> None:
        step, opening = entry.step, self._opening(entry)
        said = self.note.words(words(step.title) if isinstance(step.title, str) else step.title)
        title = wording.subject(entry, said)
        if step.var is None or step.value is None:
            sentence = title.endswith(".")
            self.paper.paragraph(
                *opening, markup.run(title, italic=not sentence), style="Body Text" if sentence else "Step"
            )
            return
        result = Value(_renamed(step.var, entry), step.value)
        worked = step.formula is not None and not is_constant(step)
        same = step.formula and (step.formula, f"{step.value:.7g}", tuple(f"{x:.7g}" for x in step.inputs))
        if isinstance(step.formula, Sum):
            self.paper.paragraph(*opening, title, style="Step")
            self._numbers(entry, result, False)
        elif worked and same not in self._worked:
            self._formula(entry, result, opening, title)
        else:
            whence = [", " + _("as above")] if worked else self._whence(entry)
            runs_on = step.curve or step.title == TAKEN or str(step.title) == str(Text(ITERATED))
            self.paper.paragraph(*opening, title, *whence, " " if runs_on else ": ", told(result), ".")
        if (step.formula or step.curve) and (remark := self.note.sources.remark(step.source)):
            self.note.say(Text("Source: {source}.", source=remark.rstrip(".")))
        if same:
            self._worked.add(same)
        self._results[step.var._replace(meaning="")].add(step.var, step.value)

    def _whence(self, entry: Entry) -> list[Part]:
        """Where a value that has no formula was read."""
        step, note = entry.step, self.note
        found: list[Part] = []
        figure = entry.owner and note.course and step.origin == USER and figure_of(entry.owner.kind)
        if figure:
            found = note.parts(
                Text(
                    " from {figure} of the manual {source}",
                    figure=Text(figure),
                    source=note.sources.cite(MANUAL),
                )
            )
        elif step.origin == USER and not step.curve:
            found = [f" ({_('given')})"]
        elif not step.curve and (cited := note.sources.cite(step.source)):
            found = [" ", cited]
        if step.curve:
            key = _key(step.curve)
            if len(step.curve.xs) > 1 and (key in note.readings or len(note.readings) < MOST_FIGURES):
                name = note.names[entry.owner.id] if entry.owner else ""
                cited = markup.Xml() if key in note.readings else note.sources.cite(step.source)
                note.readings.setdefault(key, (step.curve, {}))[1][name] = step.inputs[0]
                number = self.paper.reference(key)
                found += note.parts(
                    Text(" (Figure {number})", number=number)
                    if figure
                    else Text(" from Figure {number}", number=number)
                )
                found += [" ", cited] * bool(cited)
            x = step.curve.x
            if len(x.symbol) > _LONGEST_SYMBOL:  # The heading of a user's table.
                found += [f" ({lowered(_(x.symbol))} ", measured(step.inputs[0], x.quantity), "):"]
            else:
                found += note.parts(Text(" at {values} is", values=Value(x, step.inputs[0])))
        return found

    def _formula(self, entry: Entry, result: Value, lead: list[Part], title: str) -> None:
        step, note = entry.step, self.note
        assert step.formula and step.var
        variables = [self._general(var, entry) for var in step.formula.variables.values()]
        general = mathtree.symbolic(step.formula, variables, mathtree.simplified(step, whole=True))
        key = "formula", step.var.symbol, mathtree.plain(general)
        news = [
            Value(_renamed(var, entry), value)
            for var, value in shown_values(step)
            if not self._told.has(var, value)
            or (var.symbol[0] == "z" and not self._told.has(_height(var, entry), value))
        ]
        for var, value in shown_values(step):
            self._told.add(var, value)
            self._told.add(_height(var, entry), value)
        if key in self._numbered:
            lead += [wording.reasoned(step, title), "," * ("," in title)]
            lead += note.parts(Text(" by formula ({number})", number=self.paper.reference(key)))
            lead += note.parts(Text(" at {values}", values=news)) if news else []
            self.paper.paragraph(*lead, style="Step")
        else:
            self._numbered.add(key)
            cited = note.sources.cite(step.source)
            spans = "; ".join(lowered(str(limits.span())) for limits in step.ranges)
            title = wording.reasoned(step, wording.defining(step, title))
            self.paper.paragraph(*lead, title, cited and " ", cited, spans and f" ({spans})", style="Step")
            legend = self._legend(entry)
            found = mathtree.symbol(self._general(step.var, entry).symbol)
            self.paper.formula(
                [found, row(general, Atom("." if news and not legend else ","))], key, kept=True
            )
            for i, parts in enumerate(legend):
                where = _("where") + " " if not i else ""
                ending = "." if i == len(legend) - 1 else ";"
                left = _LEGEND_INDENT * bool(i)
                self.paper.paragraph(where, *parts, ending, style="Legend", kept=ending == ";", left=left)
            text = (
                Text("With {values} we get", values=news) if news else Text("Substituting the values, we get")
            )
            if news or legend:
                self.paper.paragraph(*note.parts(text), style="Step")
        self._numbers(entry, result, True)

    def _general(self, var: Var, entry: Entry) -> Var:
        """As it stands in a numbered formula."""
        return (
            var._replace(symbol=self._ends.get(var.symbol, var.symbol))
            if var.symbol in entry.symbols
            else var
        )

    def _legend(self, entry: Entry) -> list[Sequence[Part]]:
        """Each symbol that is new to the reader, or has a new meaning, with its unit."""
        found: list[Sequence[Part]] = []
        for var, value in shown_values(entry.step, whole=True):
            meaning, bare = meaning_of(var, value, entry.owner), var._replace(meaning="")
            derived = self._results[bare].has(var, value)
            if meaning and self._explained.get(bare) != meaning and not derived:
                self._explained[bare] = meaning
                unit = var.quantity.si_unit().replace("°", _("degrees"))
                symbol = mathtree.symbol(self._general(var, entry).symbol)
                found.append((symbol, f"{SPACE}– {lowered(meaning)}{unit and ', ' + unit}"))
        return found

    def _numbers(self, entry: Entry, result: Value, letters: bool) -> None:
        """The substitution. The letters come again only if the sections' names have changed them."""
        step = entry.step
        assert step.formula
        sides: list[Node] = [mathtree.symbol(result.var.symbol)] if result.var.symbol else []
        own = [_renamed(var, entry) for var in step.formula.variables.values()]
        if letters and any(
            var.symbol.partition("_")[2].isdigit() and self._general(var, entry) not in own
            for var, _x in shown_values(step)
        ):
            sides.append(mathtree.symbolic(step.formula, own, mathtree.simplified(step)))
        quantity = result.var.quantity
        exact, shown = mathtree.in_si(result.value, quantity), measured(result.value, quantity)
        sides += [mathtree.substituted(step), exact]
        if mathtree.plain(exact).partition(" ")[2] != mathtree.plain(shown).partition(" ")[2]:
            sides.append(shown)
        sides = [node for i, node in enumerate(sides) if not i or node != sides[i - 1]]
        self.paper.equation([*sides[:-1], row(sides[-1], Atom("."))])


def _in_a_sentence(source: str) -> str:
    """A fluid's source may begin with a name, which keeps its capital."""
    first = source.partition(" ")[0]
    return (
        source
        if first.endswith("'s") or first[1:] != first[1:].lower()
        else first.lower() + source[len(first) :]
    )


def _renamed(var: Var, entry: Entry) -> Var:
    return var._replace(symbol=entry.symbols.get(var.symbol, var.symbol))


def _height(var: Var, entry: Entry) -> Var:
    """A height is told once for each section, though another has the same."""
    return Var(_renamed(var, entry).symbol.replace("_", " "))
