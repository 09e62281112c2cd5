"""The title page, the introduction, the scheme, and the inputs with the assumptions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import date
from itertools import groupby
from typing import Any

from lregui import units
from lregui.drawing.colours import LIGHT
from lregui.drawing.painting import STAND_IN
from lregui.drawing.sheet import Drawing, Picture
from lregui.elements.contract.params import SIZE, Number, Param
from lregui.elements.contract.time_params import BURN
from lregui.files import course, summaries
from lregui.files.readings import is_reading
from lregui.files.report import appendix, cells, pictures
from lregui.files.report.note import MOST_DRAWN, MOST_LINES, MOST_ROWS, Note
from lregui.files.report.word.paper import Part
from lregui.files.report.word.styles import TEXT_HEIGHT, TEXT_WIDTH
from lregui.i18n import Text, _, catalogue, example_text
from lregui.model.explaining import TAKEN, element_steps
from lregui.model.settings import SETTINGS
from lregui.model.worked import lowered
from lregui.physics.sources import MANUAL
from lregui.working import mathtree

_LEGIBLE, _LARGEST = 0.2, 0.36
"""Millimetres to a unit of the sheet: below the first its labels are hard to read."""
_LANDSCAPE = (257.0, 140.0)
_MOST_NAMED = 25
_IN_A_ROW = 5
_UNSAID = ("engine", "valve_type", "design")
"""Choices whose default says only that none was made."""
_BLANK = "_" * 14
_SIGNATURES_FROM = 80.0


def title_page(note: Note) -> None:
    paper, form = note.paper, note.project.title_page
    for key in ("ministry", "institution", "department"):
        if form.get(key):
            paper.paragraph(form[key], style="Institution")
    paper.paragraph(_("Calculation note").upper(), style="Title")
    work = form.get("work") or (_("to the course work") if note.course else "")
    subject = form.get("subject") and _("in the subject “{subject}”").format(
        subject=form["subject"].strip('«»“”"')
    )
    theme = _("Hydraulic calculation of the turbopump feed system of a liquid rocket engine")
    theme = form.get("theme") or (theme if note.course else _("Hydraulic calculation"))
    for text in filter(None, (work, subject)):
        paper.paragraph(text, style="Subtitle")
    paper.paragraph(theme, style="Subtitle", before=24)
    if note.title:
        paper.paragraph(note.title, style="Subtitle")
    if not note.result.ok:
        paper.paragraph(_("Part of the schematic is not solved. See the warnings."), style="Subtitle")
    student = _("Prepared by a student of group {group}").format(group=form.get("group"))
    roles = (student if form.get("group") else _("Prepared by"), "author"), (_("Checked by"), "supervisor")
    for i, (role, key) in enumerate(roles):
        paper.paragraph(role, style="Signature", before=24 if i else 110, left=_SIGNATURES_FROM)
        paper.paragraph(
            f"{_BLANK}  {form.get(key) or _BLANK}", style="Signature", before=12, left=_SIGNATURES_FROM
        )
    paper.foot_of_title_page(
        " ".join(filter(None, (form.get("city"), form.get("year") or str(date.today().year))))
    )
    paper.contents()


def introduction(note: Note) -> None:
    note.paper.unnumbered(_("Introduction"))
    if note.course:
        note.say(
            Text(
                "The feed system of a liquid rocket engine must bring the propellants from the tanks to the "
                "chamber at the required flows and pressures. With a turbopump the tanks stay light, for "
                "their pressure need only keep the shell stable and the pumps free of cavitation. The "
                "hydraulic calculation of the lines gives the heads and powers from which the turbopump "
                "is designed."
            )
        )
        note.say(
            Text(
                "The aim of this work is the hydraulic calculation of the fuel and oxidiser lines of such an "
                "engine by the method of the manual {source}.",
                source=note.sources.cite(MANUAL),
            )
        )
    else:
        note.say(Text("This note sets out the hydraulic calculation of a fluid system in steady flow."))
    kinds = {note.project.parts[id].type for id in note.result.elements}
    tasks = [Text("the velocity and the pressure in the sections of the lines")]
    if note.project.steady_mode == SIZE:
        opening = Text("For the given flows, it is required to find:")
        tasks = [Text("the bores of the lines")] * _chooses_bores(note) + tasks
        tasks.append(Text("the supply pressures that the system needs"))
        if any(note.result.network.elements[id].given.get("thrust") for id in note.result.elements):
            opening = Text("For the given thrust, it is required to find:")
            tasks.insert(0, Text("the flows of the propellants, and the nozzle's dimensions"))
    else:
        opening = Text("For the given hardware, it is required to find:")
        tasks.insert(0, Text("the flows"))
    tasks += [Text("the bore of the injectors' nozzles")] * note.course
    tasks += [Text("the heads and shaft powers of the pumps")] * any(kind.suction for kind in kinds)
    tasks += [Text("the total head and its parts along each line")] * note.course
    note.listed(opening, tasks)
    note.say(
        Text("In the general formulas “in” marks an inlet and “out” an outlet.")
        if note.ends_in_words
        else Text("In the general formulas index 1 marks an inlet and index 2 an outlet."),
        Text(
            "When values are substituted, the sections' names take their place. An asterisk marks a total "
            "pressure. Numbers are substituted in SI units, and angles in degrees. Intermediate results were "
            "not rounded, so a number is substituted with as many digits as its result needs."
        ),
    )


def _chooses_bores(note: Note) -> bool:
    elements = note.result.network.in_flow_order()
    steps = (step for e in elements if e.decisions.keys() & e.bores.values() for step in element_steps(e))
    return any(step.title == TAKEN for step in steps)


def scheme(note: Note) -> None:
    paper, project = note.paper, note.project
    paper.heading(_("Description of the scheme"))
    drawn = len(project.elements) <= MOST_DRAWN
    if drawn:
        text = Text(
            "Figure {number} shows the scheme, its sections and the main results.",
            number=paper.reference("scheme"),
        )
    else:
        text = Text(
            "The scheme has {count} elements, too many to draw on one page.", count=len(project.elements)
        )
    for paragraph in _description(note):
        note.say(paragraph)
    note.say(text)
    for line in note.result.lines[:MOST_LINES]:
        ids = [line.start, *(point.after for point in line.points)]
        names = [_within(note.names.short[id]) for id in ids[:_MOST_NAMED]] + ["…"] * (len(ids) > _MOST_NAMED)
        marks = [point.section.name for point in line.points if point.section.name][:_MOST_NAMED]
        note.say(
            Text(
                "{line}: the flow passes {elements}.",
                line=note.line_title(line),
                elements=", ".join(names),
            ),
            Text("Its sections are {sections}.", sections=", ".join(marks)) if len(marks) > 1 else "",
        )
    if not drawn:
        return
    picture = _picture(note)
    box = picture.box
    upright = min(TEXT_WIDTH / box.width, (TEXT_HEIGHT - 45) / box.height, _LARGEST)
    lying = min(_LANDSCAPE[0] / box.width, _LANDSCAPE[1] / box.height, _LARGEST)
    turned = upright < _LEGIBLE and lying > 1.15 * upright
    width = box.width * (lying if turned else upright)
    if turned:
        paper.turn(True)
    paper.figure(pictures.schematic_png(picture, width), width, _("Schematic of the system"), "scheme")
    if turned:
        paper.turn(False)


def _within(name: str) -> str:
    """A name inside a sentence. One that cannot lose its capital is quoted."""
    small = lowered(name)
    return small if small != name else _("“{name}”").format(name=name)


def _picture(note: Note) -> Picture:
    """Without the marks of stand-ins, which the text declares."""
    drawing = Drawing(LIGHT)
    drawing.arrange(note.project)
    drawing.annotate(note.result)
    drawing.badges = {id: level for id, level in drawing.badges.items() if level != STAND_IN}
    drawing.legend = drawing.legend._replace(stand_in="")
    return drawing.picture()


def _description(note: Note) -> list[Text | str]:
    """The project's own. After its first sentence, a shipped example's tells a new user where to click."""
    text = note.project.description
    shipped = text in catalogue("ru", "examples*")
    paragraphs: list[Text | str] = [line for line in example_text(text).splitlines() if line.strip()]
    if paragraphs and shipped:
        paragraphs = [str(paragraphs[0]).partition(". ")[0].rstrip(".") + "."]
    if not note.course:
        return paragraphs
    return [
        Text(
            "The tanks are pressurised with an inert gas. Burst diaphragms seal them off until the engine "
            "starts. Each propellant then flows through a suction line to its pump. Both pumps are driven by "
            "one turbine."
        ),
        Text(
            "Behind its pump the fuel divides in a tee. The greater part passes the regulator and the "
            "cooling jacket, where it is heated, and enters the chamber through jet injectors. The rest "
            "goes to the gas generator, which also takes all the oxidiser. The oxidiser-rich gas drives the "
            "turbine and then burns in the chamber. The gas path is not calculated in this work."
        ),
        *([] if shipped else paragraphs),
    ]


def inputs(note: Note) -> None:
    paper = note.paper
    paper.heading(_("Inputs and assumptions"))
    paper.heading(_("Inputs"), 2)
    said = Text(
        "The inputs are given in Table {number}. Pressures are absolute.", number=paper.reference("inputs")
    )
    if note.course:
        others = list(_input_rows(note, set(course.table_1_names(note.project))))
        more = Text("Further inputs are given in Table {number}.", number=paper.reference("others"))
        note.say(said, more if others else "", kept=True)
        paper.table_caption(_("Inputs"), "inputs")
        heads = [_("No."), _("Quantity"), _("Symbol"), _("Unit"), _("Value")]
        paper.table(heads, list(_manual_rows(note)), [1])
        if others:
            note.appended.append(lambda: _input_table(note, others, _("Further inputs"), "others"))
    else:
        note.say(said, kept=True)
        _input_table(note, list(_input_rows(note)), _("Inputs"), "inputs")
    _assumptions(note)


def _manual_rows(note: Note) -> Iterator[list[Part]]:
    """The manual's Table 1. Values of one unit share a row."""
    for entry, values in course.table_1(note.project):
        opening = [str(entry.number), _(entry.label)]
        for quantity, group in groupby(values, lambda value: getattr(value[1], "quantity", None)):
            alike = list(group)
            for start in range(0, len(alike), _IN_A_ROW):
                part = alike[start : start + _IN_A_ROW]
                symbols = [
                    node for s, _p, _v in part if s for node in (mathtree.Atom("; "), mathtree.symbol(s))
                ]
                shown = [
                    units.format_value(v, p.quantity, 6, False)
                    if isinstance(v, int | float) and isinstance(p, Number)
                    else p.show(v)
                    for _s, p, v in part
                ]
                unit = quantity and quantity.unit()
                yield [
                    *opening,
                    mathtree.row(*symbols[1:]) if symbols else "—",
                    unit or "—",
                    "; ".join(shown),
                ]
                opening = ["", ""]


def _input_table(note: Note, rows: list[list[Part]], title: str, key: str) -> None:
    note.paper.table_caption(title, key)
    note.paper.table([_("Element"), _("Parameter"), _("Value")], rows[:MOST_ROWS], (0, 1))
    note.cut_short(MOST_ROWS, rows)


def _input_rows(note: Note, told: set[str] | None = None) -> Iterator[list[Part]]:
    """All the inputs; or, beside those ``told``, the ones that are no default and no reading of a chart."""
    project, mode = note.project, note.project.steady_mode

    def rows(
        id: str, owner: str, params: Mapping[str, Param], values: Mapping[str, Any]
    ) -> Iterator[list[Part]]:
        values = {**project.settings, **values}
        for name, param in params.items():
            value = values[name]
            idle = value == param.default and (
                param.advanced or param.modes == BURN or told is not None or value == 0 or name in _UNSAID
            )
            read = told is not None and (f"{id}.{name}" in told or is_reading(project, id, name))
            if mode in param.modes and param.applies(values) and value is not None and not idle and not read:
                shown = _("see the appendix") if isinstance(value, tuple) else param.show(value)
                yield [owner, cells.typeset(_(param.label)), shown]
                owner = ""

    # The introduction and the assumptions tell these.
    settings = {
        **project.settings,
        **dict.fromkeys(("mode", "gas_model", "properties", "acceleration", "bore_step")),
    }
    yield from rows("settings", _("Settings"), SETTINGS, settings)
    for part in project.elements:
        yield from rows(part.id, note.names[part.id], part.type.param, part.params)
    owner = _("Heights of the sections")
    for c in project.connections:
        if c.z is not None and f"{c.section}.z" not in (told or ()):
            place = c.section or f"{note.names[c.source]} – {note.names[c.target]}"
            yield [owner, place, units.format_value(c.z, units.LENGTH, 6)]
            owner = ""


def _assumptions(note: Note) -> None:
    settings, sizing = note.project.settings, note.project.steady_mode == SIZE
    note.paper.heading(_("Assumptions"), 2)
    gases = {section.p_vapour is None for section in note.result.connections.values()}
    said = [
        Text("the flow is steady and one-dimensional, and the kinetic-energy factor α is 1"),
        Text("losses are expressed as losses of total pressure, and fittings do not affect each other"),
        Text(
            "the acceleration along the axis is {value}",
            value=units.format_value(settings["acceleration"], units.ACCELERATION),
        ),
    ]
    if False in gases and settings["properties"] == "constant":
        said.append(
            Text("until it is heated, a liquid has the properties of saturated liquid at supply temperature")
        )
    elif False in gases:
        said.append(
            Text("a liquid's properties follow its local pressure and enthalpy, and are found by iteration")
        )
    if True in gases:
        model = SETTINGS["gas_model"].show(settings["gas_model"])
        said.append(
            Text(
                "a gas is calculated by the gas-dynamic functions (gas model: {model}), "
                "and its local properties are found by iteration",
                model=model,
            )
        )
    if any(map(summaries.boils, note.result.network.stations)):
        said.append(Text("a liquid that boils is a homogeneous mixture in equilibrium with its vapour"))
    if sizing and _chooses_bores(note):
        step = units.format_value(settings["bore_step"], units.BORE)
        said.append(
            Text("calculated bores are rounded to {step}, and the velocity is then recomputed", step=step)
        )
    if not sizing:
        said.append(
            Text(
                "the flows are found by solving the equations of all the elements together, "
                "and the pressures are then worked out from them"
            )
        )
    note.listed(Text("The calculation rests on these assumptions:"), said)
    appendix.declare_stand_ins(note)
