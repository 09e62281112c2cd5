"""The tables of a steady result as plain data, shared by the workbook and the command line."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lregui import units
from lregui.elements import Output
from lregui.elements.contract.displays import Axis, Series, Sheet
from lregui.elements.contract.messages import ERROR, NOTE, WARNING
from lregui.elements.contract.stream import Station
from lregui.i18n import N_, Text, _, example_text
from lregui.model.profiles import HEAD_CORNER, HEAD_ROWS, Point, Profile
from lregui.model.project import Project
from lregui.model.results import Result
from lregui.model.sections import FIELDS
from lregui.model.titles import Worded, distinct_title, shows_ids

Cell = float | Text | str | None

LEVEL_NAMES = {ERROR: N_("Error"), WARNING: N_("Warning"), NOTE: N_("Note")}
PRESSURE_CURVES = {"p_total": "line", "p": "dashed", "p_vapour": "line"}
"""The fields in a plot of pressure along a line, with their styles."""

_SECTION_SYMBOLS = {
    "z": "z",
    "p": "p",
    "p_total": "p*",
    "p_vapour": "ps",
    "w": "W",
    "d": "d",
    "rho": "ρ",
    "T": "T",
    "flow": "ṁ",
    "head": "H",
}
_LONGEST_ON_AXIS = 36
_GAS_ROWS = ("p_total", "p", "T", "rho", "w")
_LOSS_COLUMNS = {
    "flow": (N_("Mass flow"), "ṁ", units.MASS_FLOW),
    "diameter": (N_("Bore"), "d", units.BORE),
    "velocity": (N_("Velocity"), "W", units.VELOCITY),
    "mach": ("", "M", units.NUMBER),
    "re": ("", "Re", units.NUMBER),
    "friction_factor": ("", "λ", units.NUMBER),
    "xi": ("", "ξ", units.NUMBER),
    "pressure_drop": (N_("Loss of total pressure"), "Δp*", units.PRESSURE_DROP),
}
_TOLD_ELSEWHERE = {"inlet_pressure", "outlet_pressure", "opening"}
"""Outputs for which alone an element needs no table of its own."""


def heading(axis: Axis) -> str:
    """As “Static pressure, MPa”."""
    unit = axis.quantity.unit()
    return f"{axis.label}, {unit}" if unit else str(axis.label)


def full_name(project: Project, id: str) -> str:
    """As “Fuel pump (fuel_pump)”, for names need not be unique; in Russian, namesakes get numbers."""
    if not shows_ids():
        return distinct_title(project, id)
    part = project.parts[id]
    return part.id if part.title == part.id else f"{part.title} ({part.id})"


def with_names(sheet: Sheet, project: Project) -> Sheet:
    """An element's table, whose texts name other elements as a reader of this language knows them."""

    def named(cell: Cell) -> Cell:
        if isinstance(cell, str):  # An element's label is its id, or ends with it in brackets.
            id = cell.removesuffix(")").rpartition(" (")[2]
            return full_name(project, id) if id in project.parts else cell
        return Worded(cell, project) if isinstance(cell, Text) else cell

    return Sheet(sheet.title, sheet.columns, [list(map(named, row)) for row in sheet.rows])


def _labelled(label: str, symbol: str, words: bool) -> str:
    return f"{_(label)} {symbol}" if label and words else symbol


def line_series(
    label: Text | str, key: str, points: Sequence[Point], style: str, x: Sequence[float] = ()
) -> Series:
    """A field of the sections against the length along their line, or against ``x``."""
    values = [getattr(point.section, key) for point in points]
    along = list(x[: len(points)]) or [point.x for point in points]
    return Series(label, along, [math.nan if v is None else v for v in values], style)


def place_name(point: Point, project: Project) -> str:
    """For a chart's axis: the element just passed, and the section behind it."""
    part = project.parts[point.before]
    name = example_text(part.name) or _(part.type.title)
    name = name if len(name) <= _LONGEST_ON_AXIS else f"{name[: _LONGEST_ON_AXIS - 1]}…"
    return f"{name} ({point.section.name})" if point.section.name else name


def boils(station: Station) -> bool:
    return station.solved and not station.state.k and station.state.x > 0


def is_gas(line: Profile) -> bool:
    return any(point.section.p_vapour is None for point in line.points)


def head_table(line: Profile) -> Sheet:
    """The manual's layout: sections across, the head and its parts down.

    A gas does not conserve g·z + P/ρ + W²/2, so its table holds its state instead, in display units.
    """
    columns = line.columns
    if is_gas(line):
        rows: list[list[Cell]] = []
        for key in _GAS_ROWS:
            quantity = FIELDS[key].quantity
            values = [quantity.to_display(getattr(point.section, key)) for _name, point in columns]
            rows.append([heading(Axis(_SECTION_SYMBOLS[key], quantity)), *values])
        return Sheet(line.caption, [Axis(Text("State of the gas")), *(Axis(n) for n, _p in columns)], rows)
    return Sheet(
        line.caption,
        [Axis(Text(HEAD_CORNER)), *(Axis(name) for name, _point in columns)],
        [
            [symbol, *(getattr(point.section, key) for _name, point in columns)]
            for key, symbol in HEAD_ROWS.items()
        ],
    )


def sections_table(result: Result, brief: bool = False, titles: Mapping[str, str] | None = None) -> Sheet:
    """The state at every solved connection. ``brief`` is narrow, and keeps to named sections if any."""
    project, fluids = result.project, {s.index: s.fluid for s in result.network.stations if s.solved}
    rows: list[list[Cell]] = []
    for s in (result.sections if brief and result.sections else result.connections).values():
        c = project.connections[s.connection]
        place: list[Cell] = [
            s.name or " → ".join(titles[id] if titles else id for id in (c.source, c.target))
        ]
        if not brief:
            ends = " → ".join(distinct_title(project, id) for id in (c.source, c.target))
            place = [s.name, ends, str(fluids[s.connection].title)]
        values = {key: getattr(s, key) for key in _SECTION_SYMBOLS}
        rows.append([*place, *(values | ({"head": None} if s.p_vapour is None else {})).values()])
    columns = [Axis(Text("Section")), *([] if brief else [Axis(Text("Between")), Axis(Text("Fluid"))])]
    for key, symbol in _SECTION_SYMBOLS.items():
        columns.append(Axis(_labelled(FIELDS[key].label, symbol, not brief), FIELDS[key].quantity))
    return Sheet(Text("Sections"), suited(columns, rows), rows)


def suited(columns: Sequence[Axis], rows: Sequence[Sequence[Cell]]) -> list[Axis]:
    return [
        Axis(axis.label, units.suited(axis.quantity, (row[i] for row in rows if i < len(row))))
        for i, axis in enumerate(columns)
    ]


def _losses(values: Mapping[str, Any], leg: str) -> dict[str, str]:
    """For each column of the loss table, the output that fills it: on the main way, or on a side leg."""
    found = {}
    for key in _LOSS_COLUMNS:
        names = (f"{leg}_{key}", f"{key}_{leg}") if leg else (f"{key}_used", key, f"{key}_run")
        if name := next((name for name in names if name in values), None):
            found[key] = name
    return found


def _legs(values: Mapping[str, Any]) -> list[str]:
    """The ways through an element that have a loss: "" for the main one, and such as "branch"."""
    if "pressure_drop" not in values:
        return []
    sides = [name.removesuffix("_pressure_drop") for name in values if name.endswith("_pressure_drop")]
    return ["", *(side for side in sides if f"{side}_flow" in values)]


def losses_table(result: Result, brief: bool = False, titles: Mapping[str, str] | None = None) -> Sheet:
    """Each loss of total pressure. A jet keeps most of its element's drop, and loses it where it ends."""
    rows: list[list[Cell]] = []
    gas = any("mach" in element.values for element in result.elements.values())
    shown = {key: column for key, column in _LOSS_COLUMNS.items() if gas or key != "mach"}

    def title(id: str) -> str:
        return titles[id] if titles else id if brief else full_name(result.project, id)

    for id, element in result.elements.items():
        for leg in _legs(element.values):
            names = _losses(element.values, leg)
            name = title(id)
            row: list[Cell] = [Text("{name}, branch", name=name) if leg else name]
            row += [element.values.get(names.get(key, "")) for key in shown]
            rows.append([*row, Text("stand-in") if element.stand_ins else None])
        solved = result.network.elements[id]
        for link in solved.links if _legs(element.values) else ():
            if link.down.jet and (end := link.down.beyond(solved)):
                jet = result.connections[link.down.index]
                kept = {"flow": abs(jet.flow), "velocity": jet.w, "pressure_drop": jet.p_total - jet.p}
                rows[-1][-2] = link.loss() - kept["pressure_drop"]
                where = Text("{name}: velocity at the exit", name=title(end.id))
                rows.append([where, *map(kept.get, shown), None])
    columns = [Axis(_labelled(label, symbol, not brief), q) for label, symbol, q in shown.values()]
    columns = [Axis(Text("Element")), *columns, Axis(Text("Remark"))]
    return Sheet(Text("Losses by element"), suited(columns, rows), rows)


def equipment(result: Result) -> tuple[list[str], list[str]]:
    """The elements with results beyond a loss: those of the engine, pumps first, and the others."""
    parts, engine, others = result.project.parts, [], []
    for id, element in result.elements.items():
        told = {name for leg in _legs(element.values) for name in _losses(element.values, leg).values()}
        if parts[id].type.family == "engine" and element.values:
            engine.append(id)
        elif element.values.keys() - told - _TOLD_ELSEWHERE - _LOSS_COLUMNS.keys():
            others.append(id)
    if all(parts[id].type.reservoir for id in engine):
        return [], others + engine
    return sorted(engine, key=lambda id: (not parts[id].type.suction, parts[id].type.reservoir)), others


def word(output: Output, value: object) -> str:
    """An output that is no number, in the current language."""
    return _(output.options.get(str(value), str(value))) if output.options else str(value)


def outputs_rows(result: Result, id: str) -> list[list[Cell]]:
    """An element's outputs as label, value in display units, and unit."""
    declared, rows = result.project.parts[id].type.output, []
    for name, value in result.elements[id].values.items():
        output = declared[name]
        quantity = units.suited(output.quantity, [value])
        shown = quantity.to_display(value) if isinstance(value, int | float) else word(output, value)
        row: list[Cell] = [_(output.label), shown, quantity.unit()]
        rows.append(row)
    return rows


def element_names(project: Project | None, ids: Iterable[str]) -> str:
    return ", ".join(full_name(project, id) if project and id in project.parts else id for id in ids)
