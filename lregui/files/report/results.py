"""The chapter of results: the head tables with their plots, the sections, the losses and the elements."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from lregui import units
from lregui.elements.contract.displays import Axis, Chart, Series, Sheet
from lregui.elements.contract.params import SIZE
from lregui.errors import LreguiError
from lregui.files import chapters, summaries
from lregui.files.report import cells, conclusion, pictures
from lregui.files.report.note import MOST_FIGURES, MOST_LINES, MOST_ROWS, Note
from lregui.files.report.word.paper import Part
from lregui.files.report.word.styles import TEXT_WIDTH
from lregui.i18n import Text, _, example_text
from lregui.model.profiles import HEAD_ROWS, Point, Profile
from lregui.model.sections import FIELDS
from lregui.model.worked import lowered
from lregui.physics.hydraulics import total_head
from lregui.working.mathtree import Atom, row, symbol, symbolic

_MOST_HEAD_COLUMNS, _MOST_TICKS = 45, 28
# P/ρ is a thousand times g·z in a discharge line, so each small part has a panel of its own.
_HEAD_PANELS = (("head", "pressure_head"), ("height_head",), ("velocity_head",))
_HEADS = {key: symbol.replace("P", "p") for key, symbol in HEAD_ROWS.items()}
"""With the pressure's letter as the formulas have it."""


def results(note: Note) -> None:
    note.paper.heading(_("Results"))
    _lines(note, note.result.lines[:MOST_LINES])
    _sections(note)
    _pumps(note)
    _elements(note)
    conclusion.remarks(note)


def _lines(note: Note, lines: list[Profile]) -> None:
    paper = note.paper
    if not lines:
        return
    liquid = not all(map(summaries.is_gas, lines))
    paper.heading(_("Total head and its parts") if liquid else _("State along the lines"), 2)
    if liquid:
        paper.paragraph(
            _("The total head in a section is the sum of the height, static and velocity heads"), style="Step"
        )
        paper.formula([symbol("H"), row(symbolic(total_head), Atom("."))], "head")
    for i, line in enumerate(lines):
        title = note.line_title(line)
        values = {"line": title, "number": paper.reference(("line", i)), "formula": paper.reference("head")}
        if summaries.is_gas(line):
            note.say(
                Text("{line}: the state of the gas is given in Table {number}.", **values),
                _numbering(note, line),
                kept=True,
            )
        else:
            note.say(
                Text("{line}: the heads by formula ({formula}) are given in Table {number}.", **values),
                _numbering(note, line),
                kept=True,
            )
        passed = {point.section.connection for point in line.points}
        if any(s.index in passed and summaries.boils(s) for s in note.result.network.stations):
            text = Text("The liquid boils in it. There p/ρ has the mixture's density, so the head can rise.")
            note.say(text, kept=True)
        paper.table_caption(title, ("line", i))
        _head_table(note, line)
        note.cut_short(_MOST_HEAD_COLUMNS, line.columns)
    for i, line in enumerate(lines):
        note.advance(i / len(lines) / 2)
        _plots(note, line)


def _head_table(note: Note, line: Profile) -> None:
    """The parts of a head have the same decimals as their sum."""
    table, cut = summaries.head_table(line), _MOST_HEAD_COLUMNS + 1
    numbers = [[x if isinstance(x, int | float) else math.nan for x in each[1:cut]] for each in table.rows]
    largest = max((abs(x) for each in numbers for x in each if math.isfinite(x)), default=0.0)
    rows: list[list[Part]] = []
    for (label, *_rest), values in zip(table.rows, numbers, strict=True):
        if summaries.is_gas(line) or not all(map(math.isfinite, values)):
            figures = cells.column(values)
        else:
            figures = [cells.figure(x, 2 if largest < 1e4 else 1) for x in values]
        rows.append([cells.typeset(str(label)), *figures])
    note.banded([str(axis.label) for axis in table.columns[:cut]], rows, over=_("Section"))


def _numbering(note: Note, line: Profile) -> Text | str:
    """What the columns are, where the sections have no names."""
    columns = line.columns[:_MOST_HEAD_COLUMNS]
    places = [
        f"{name} – {lowered(note.names[point.before])}" for name, point in columns if not point.section.name
    ]
    return Text("A number marks the section behind an element: {places}.", places=places) if places else ""


def _sections(note: Note) -> None:
    paper, result = note.paper, note.result
    if not result.connections:
        return
    paper.heading(_("Sections and losses"), 2)
    table = summaries.sections_table(result, brief=True, titles=note.names)
    # The vapour pressure is among the properties, and would be a row of noughts in the others' unit.
    kept = [i for i, axis in enumerate(table.columns) if axis.label != "ps"]
    table = Sheet(table.title, [table.columns[i] for i in kept], [[r[i] for i in kept] for r in table.rows])
    note.say(
        Text(
            "The state of the flow in the sections is given in Table {number}.",
            number=paper.reference("sections"),
        ),
        kept=True,
    )
    note.sheet(table, "sections", _("State of the flow in the sections"))
    losses = summaries.losses_table(result, brief=True, titles=note.names)
    if losses.rows:
        jets = any(station.jet for station in result.network.stations)
        note.say(
            Text(
                "The losses of total pressure Δp* are given in Table {number}.",
                number=paper.reference("losses"),
            ),
            Text("The velocity head of a jet is lost not in its nozzle but where the jet ends.")
            if jets
            else "",
            kept=True,
        )
        # The last column marks stand-ins, which have a table of their own here.
        note.sheet(
            replace(losses, columns=losses.columns[:-1], rows=[each[:-1] for each in losses.rows]), "losses"
        )


def _pumps(note: Note) -> None:
    pumps = conclusion.pumps_of(note)
    if not pumps:
        return
    note.paper.heading(_("Pump powers"), 2)
    declared = pumps[0].output
    wanted = ("flow", "head", "pressure_rise", "available_margin", "efficiency", "power")
    names = [name for name in wanted if name in declared]
    columns = [Axis(Text("Pump")), *(Axis(Text(declared[n].label), declared[n].quantity) for n in names)]
    rows = [[note.names[pump.id], *map(pump.out.get, names)] for pump in pumps]
    number = note.paper.reference("pumps")
    note.say(Text("The heads and powers of the pumps are given in Table {number}.", number=number), kept=True)
    note.sheet(Sheet(Text("Pump heads and powers"), columns, rows), "pumps")


def _elements(note: Note) -> None:
    """Results beyond a loss, and what the elements draw of themselves. The course has worked them all."""
    engine, others = summaries.equipment(note.result)
    kinds = {id: note.project.parts[id].type for id in engine + others if not note.course}
    ids = [id for id, kind in kinds.items() if not kind.suction and kind.kind != "junction"]
    own = _own_displays(note)
    if ids or own:
        note.paper.heading(_("Results of the elements"), 2)
    rows: list[list[Part]] = []
    for id in ids:
        name = note.names[id]
        for label, value, unit in summaries.outputs_rows(note.result, id):
            if label == _("Approximations"):
                continue  # They have a table of their own.
            shown = cells.figure(value) if isinstance(value, int | float) else str(value)
            rows.append([name, cells.typeset(f"{label}, {unit}" if unit else str(label)), shown])
            name = ""
    if rows:
        number = note.paper.reference("elements")
        note.say(
            Text("The results for single elements are given in Table {number}.", number=number), kept=True
        )
        note.paper.table_caption(_("Results of the elements"), "elements")
        note.paper.table([_("Element"), _("Quantity"), _("Value")], rows[:MOST_ROWS], (0, 1))
        note.cut_short(MOST_ROWS, rows)
    first = own[:MOST_FIGURES]
    for i, name in enumerate(owners := dict.fromkeys(name for name, _item in first)):
        note.advance(0.5 + i / len(owners) / 2)
        items = [item for owner, item in first if owner == name]
        note.show([item for item in items if not isinstance(item, Text)], name)
        for text in (item for item in items if isinstance(item, Text)):
            note.say(f"{name}.", note.words(text))
    if len(own) > MOST_FIGURES:
        note.say(Text("The charts and tables of the other elements are left out."))


def _own_displays(note: Note) -> list[tuple[str, Sheet | Chart | Text]]:
    found: list[tuple[str, Sheet | Chart | Text]] = []
    told = chapters.table_titles(note.further)
    for id in note.result.elements:
        part, name = note.project.parts[id], note.names[id]
        if len(found) > MOST_FIGURES:
            break
        if part.type.suction and note.project.steady_mode == SIZE and not part.params.get("head_curve"):
            continue  # A pump that is yet to be designed has only a typical curve.
        note.advance(0.5)
        found += [(name, sheet) for sheet in note.result.sheets(id) if str(sheet.title) not in told]
        try:
            found += [(name, chart) for chart in note.result.charts(id)]
        except LreguiError as error:
            found.append((name, Text("Its charts are left out. {why}", why=error.text)))
    return found


def _plots(note: Note, line: Profile) -> None:
    points = line.points
    if len(points) < 2:
        return
    # A fitting has no length, so every element is given the same width, as in the window.
    xs, parts, step = list(map(float, range(len(points)))), note.project.parts, len(points) // _MOST_TICKS + 1
    names = {id(point): mark for mark, point in line.columns}
    places = [(x, names[id(point)]) for x, point in zip(xs, points, strict=True) if id(point) in names]
    passed = [parts[point.after] for point in points[:-1] if step == 1]
    stretches = [(i, i + 1, example_text(p.name) or _(p.type.title)) for i, p in enumerate(passed)]
    below = 22.0 if len(stretches) > 6 else 10.0

    def chart(axis: Axis, curves: list[Series]) -> Chart:
        marks = places[:: len(places) // _MOST_TICKS + 1]
        return Chart("", Axis(Text("Section")), axis, curves, places=marks, stretches=stretches)

    def series(label: Text | str, key: str, style: str, shown: Sequence[Point]) -> Series:
        return summaries.line_series(label, key, shown, style, xs)

    heads = [
        chart(
            Axis(", ".join(_HEADS[key] for key in keys), units.HEAD),
            [series(_HEADS[key], key, "dashed" if i else "line", points) for i, key in enumerate(keys)],
        )
        for keys in _HEAD_PANELS
        if note.course or "head" in keys or any(getattr(point.section, keys[0]) for point in points)
    ]
    name, figures = note.line_title(line), (object(), object())
    numbers = {
        "line": name,
        "heads": note.paper.reference(figures[0]),
        "pressures": note.paper.reference(figures[1]),
    }
    if summaries.is_gas(line):
        note.say(Text("{line}: Figure {pressures} shows the pressure along it.", **numbers), kept=True)
    else:
        text = Text(
            "{line}: Figure {heads} shows the total head and its parts, and Figure {pressures} the pressure.",
            **numbers,
        )
        note.say(text, kept=True)
        title = _("{line}: total head and its parts").format(line=name)
        note.paper.figure(
            pictures.charts_png(heads, TEXT_WIDTH, below + 14 + 27 * len(heads)),
            TEXT_WIDTH,
            title,
            figures[0],
        )

    def pressures(label: Text, shown: Sequence[Point]) -> Chart:
        keys = [key for key in summaries.PRESSURE_CURVES if getattr(points[0].section, key) is not None]
        curves = [series(Text(FIELDS[key].label), key, summaries.PRESSURE_CURVES[key], shown) for key in keys]
        return chart(Axis(label, units.PRESSURE), curves)

    charts = [pressures(Text("Pressure"), points)]
    if pump := next((i for i, point in enumerate(points) if parts[point.after].type.suction), 0):
        charts.append(pressures(Text("Before the pump"), points[: pump + 1]))
    title = _("{line}: pressure along the line").format(line=name)
    png = pictures.charts_png(charts, TEXT_WIDTH, below + 28 + 21 * len(charts))
    note.paper.figure(png, TEXT_WIDTH, title, figures[1])
