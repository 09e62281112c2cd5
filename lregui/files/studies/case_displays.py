"""The tables and plots that set scenarios, or the course's variants, side by side."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import filterfalse
from typing import NamedTuple

from lregui import units
from lregui.elements.contract.displays import Axis, Chart, Series, Sheet
from lregui.errors import InputError
from lregui.files.studies.labels import cell, input_axis, output_axis, state
from lregui.files.summaries import Cell, heading, is_gas, place_name
from lregui.i18n import Text, _
from lregui.model.profiles import HEAD_ROWS, Point, Profile
from lregui.model.project import Project
from lregui.model.results import declared_output
from lregui.studies.comparing import Case, Comparison


def _change(project: Project, name: str, case: Case) -> str | None:
    if case.scenario.name and name not in case.scenario.values:
        return None
    value = case.scenario.values.get(name, project.value(name))
    try:
        param = project.parameter(name)
        return param.show(param.check(value, project.liquids))
    except InputError:
        return str(value)[:60]


def _known_inputs(result: Comparison) -> list[str]:
    """Those that some case changes; a name that is no input has failed its case with a message."""
    found = []
    for name in dict.fromkeys(name for case in result.cases for name in case.scenario.values):
        try:
            result.project.parameter(name)
        except InputError:
            continue
        found.append(name)
    return found


def _across(title: Text, corner: Text, result: Comparison, rows: Sequence[Sequence[Cell]]) -> Sheet:
    return Sheet(title, [Axis(corner), *(Axis(case.title) for case in result.cases)], rows)


def changes_table(result: Comparison) -> Sheet:
    project = result.project
    rows = [
        [input_axis(project, name).label, *(_change(project, name, case) for case in result.cases)]
        for name in _known_inputs(result)
    ]
    return _across(Text("Changes"), Text("Input"), result, rows)


def results_table(result: Comparison, relative: bool = False) -> Sheet:
    """In display units, or in per cent of the base design."""
    rows: list[list[Cell]] = []
    for name in result.outputs:
        axis, declared = output_axis(result.project, name), declared_output(result.project, name)
        values = [case.digest.values[name] for case in result.cases]
        if not relative:
            shown = [axis.quantity.to_display(v) if isinstance(v, int | float) else v for v in values]
            rows.append([heading(axis), *(cell(declared, value) for value in shown)])
        elif values and isinstance(base := values[0], int | float) and base:
            changed = (None if v is None else round(100 * (v - base) / abs(base), 3) + 0.0 for v in values)
            rows.append([axis.label, *changed])
    if relative:
        return _across(Text("Change from the base, %"), Text("Result"), result, rows)
    rows.append([Text("Outcome"), *(state(case.digest.messages) for case in result.cases)])
    return _across(Text("Results"), Text("Result"), result, rows)


def by_line(result: Comparison) -> list[list[tuple[Case, Profile]]]:
    """For each line, the cases in which it was solved. A gas has no head table."""
    found: dict[tuple[int, str, str], list[tuple[Case, Profile]]] = {}
    for case in result.cases:
        for line in filterfalse(is_gas, case.digest.lines):
            found.setdefault((line.number, line.start, line.end), []).append((case, line))
    return [found[key] for key in sorted(found)]


def head_tables(result: Comparison, corner: Text | None = None) -> list[Sheet]:
    """Each line's head table, with the cases one under another."""
    sheets = []
    for solved in by_line(result):
        names = list(dict.fromkeys(name for _case, line in solved for name, _point in line.columns))
        rows: list[list[Cell]] = []
        for case, line in solved:
            at = {name: point.section for name, point in line.columns}
            for key, symbol in HEAD_ROWS.items():
                rows.append([case.title, symbol, *(getattr(at.get(name), key, None) for name in names)])
        columns = [
            Axis(corner or Text("Scenario")),
            Axis(Text("Head and its parts, J/kg")),
            *map(Axis, names),
        ]
        sheets.append(Sheet(solved[0][1].caption, columns, rows))
    return sheets


def _suction(project: Project, line: Profile) -> Sequence[Point]:
    pump = next((i for i, point in enumerate(line.points) if project.parts[point.after].type.suction), 0)
    return line.points[: pump + 1] if pump else ()


class Overlay(NamedTuple):
    chart: Chart
    sections: list[str]
    """The name at each of its points, or nothing."""


def overlays(result: Comparison) -> list[Overlay]:
    """For each line, the pressure and the head of every case on one plot. Each element has one width."""
    along = Axis(Text("After the element (section)"))
    pressure, head = Axis(Text("Static pressure"), units.PRESSURE), Axis(Text("Total head"), units.HEAD)
    charts = []
    for solved in by_line(result):
        whole = [(case, line.points) for case, line in solved]
        suction = [(case, _suction(result.project, line)) for case, line in solved]
        for title, axis, key, stretches in (
            (_("Pressure along the line"), pressure, "p", whole),
            (_("Pressure on the suction side"), pressure, "p", suction),
            (_("Total head"), head, "head", whole),
        ):
            series = [
                Series(
                    case.title,
                    range(len(points)),
                    [math.nan if (v := getattr(point.section, key)) is None else v for point in points],
                    "dashed" if i % 2 else "line",
                )
                for i, (case, points) in enumerate(stretches)
                if points
            ]
            if series:
                places = [(i, place_name(point, result.project)) for i, point in enumerate(stretches[0][1])]
                chart = Chart(f"{solved[0][1].title}. {title}", along, axis, series, places=places)
                charts.append(Overlay(chart, [point.section.name for point in stretches[0][1]]))
    return charts


def variants_table(result: Comparison) -> Sheet:
    """A row for each variant: its propellants and its key results."""
    project, inputs = result.project, _known_inputs(result)
    rows: list[list[Cell]] = []
    for case in result.cases:
        given = [case.scenario.values[name] for name in inputs]
        shown = [
            v if isinstance(v, float) else _change(project, n, case)
            for n, v in zip(inputs, given, strict=True)
        ]
        rows.append([case.title, *shown, *case.digest.values.values(), state(case.digest.messages)])
    columns = [input_axis(project, name) for name in inputs]
    columns += [output_axis(project, name) for name in result.outputs]
    return Sheet(Text("Variants"), [Axis(Text("Variant")), *columns, Axis(Text("Outcome"))], rows)


def tally(result: Comparison) -> str:
    return _("Cases: {count}. Not solved: {failed}.").format(
        count=len(result.cases), failed=sum(not case.digest.ok for case in result.cases)
    )
