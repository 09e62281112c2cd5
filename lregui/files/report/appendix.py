"""The appendix: the stand-in coefficients, the approximations, and the charts that were read."""

from __future__ import annotations

from dataclasses import replace

from lregui.elements.contract.displays import Axis, Sheet
from lregui.files.readings import is_reading
from lregui.files.report import cells, pictures
from lregui.files.report.note import CHART, MOST_FIGURES, MOST_ROWS, Note
from lregui.files.report.word.paper import Part
from lregui.i18n import Text, _
from lregui.model.lookups import curve_chart
from lregui.working.formula import STAND_IN, USER


def declare_stand_ins(note: Note) -> None:
    """One sentence here, and their table in the appendix."""
    used = [(e, name) for e in note.result.elements.values() for name in e.stand_ins]
    if not used:
        return
    rows: list[list[Part]] = []
    sources = {}
    for element, name in used[:MOST_ROWS]:
        part, first = note.project.parts[element.id], element.id not in sources
        if first:
            sources[element.id] = [s.source for s in note.result.steps(element.id) if s.origin == STAND_IN]
        param, value = part.type.param.get(name), element.chosen.get(name, element.values.get(name))
        shown = cells.figure(value) if isinstance(value, int | float) else "—"
        rows.append(
            [note.names[part.id] * first, cells.typeset(_(param.label)) if param else name, shown, part.id]
        )
    cited = note.sources.cite(*(source for own in sources.values() for source in own))
    for row in rows:
        row[3] = note.sources.cite(*sources[str(row[3])]) or _("typical")
    values = {
        "number": note.paper.reference("stand-ins"),
        "sources": cited and Text(" {sources}", sources=cited),
    }
    if note.course:
        text = Text(
            "The coefficients listed in Table {number} are taken from handbook data{sources} in place of the "
            "manual's charts.",
            **values,
        )
    else:
        text = Text(
            "The coefficients listed in Table {number} are handbook or typical values{sources}, taken in "
            "place of data for this hardware.",
            **values,
        )
    note.say(text)

    def table() -> None:
        note.paper.table_caption(_("Coefficients taken from handbook data"), "stand-ins")
        note.paper.table([_("Element"), _("Coefficient"), _("Value"), _("Source")], rows, (0, 1))
        note.cut_short(MOST_ROWS, used)

    note.appended.append(table)


def appendix(note: Note) -> None:
    paper, tables = note.paper, _input_tables(note)
    if not (note.appended or note.readings or note.rounds or tables):
        return
    paper.appendix(_("A"), _("Coefficients and auxiliary data"))
    for write in note.appended:
        write()
    for i, (name, rounds) in enumerate(note.rounds):
        paper.table_caption(_("{name}: successive approximations").format(name=name), ("rounds", i))
        rows = rounds.cells()
        while len(rows) > 2 and rows[-1][1:] == rows[-2][1:]:
            rows.pop()
        paper.table(rounds.heads(), rows)
    if tables:
        places = note.places([("input", i) for i in range(len(tables))])
        note.say(Text("The inputs that are tables are given {places}.", places=places), kept=True)
    for i, (name, table) in enumerate(tables):
        note.sheet(table, ("input", i), note.caption(table.title, name))
    for i, (key, (curve, points)) in enumerate(note.readings.items()):
        note.advance(i / len(note.readings))
        chart = curve_chart(curve, list(points.items()))
        title = note.words(chart.title)
        title = f"{next(iter(points))}. {title}" if len(points) == 1 and ":" not in title else title
        first, *rest = chart.series
        first = replace(first, label=Text("Given curve") if curve.origin == USER else Text("Reference curve"))
        chart = replace(chart, y=chart.y._replace(label=_(curve.y.symbol)), series=[first, *rest])
        png = pictures.charts_png([chart], CHART[0], 62)
        paper.figure(png, CHART[0], title, key, note.sources.cite(curve.source))


def _input_tables(note: Note) -> list[tuple[str, Sheet]]:
    """The tables among the inputs. Readings of the manual's charts are shown as charts only."""
    found = []
    for liquid in note.project.liquids:
        columns = [Axis(Text(label), quantity) for _key, label, quantity in liquid.COLUMNS]
        found.append((liquid.name, Sheet(Text("Properties of the fluid"), columns, liquid.rows)))
    for id in note.result.elements:
        part = note.project.parts[id]
        for name, rows in part.params.items():
            param = part.type.param[name]
            read = note.course and is_reading(note.project, id, name)
            if isinstance(rows, tuple) and note.project.steady_mode in param.modes and not read:
                columns = [Axis(Text(column.label), column.quantity) for column in param.columns]  # type: ignore[attr-defined]
                found.append((note.names[id], Sheet(Text(param.label), columns, rows)))
    return found[:MOST_FIGURES]
