"""A log's columns as channels: their names, quantities and units, and the traces that a project keeps."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from lregui import units
from lregui.elements.contract.messages import NOTE, Message
from lregui.errors import InputError
from lregui.files.atomic import StrPath
from lregui.files.importing import headings
from lregui.files.importing.grids import contents, text_grid
from lregui.files.importing.headings import GAUGE, Named
from lregui.files.logs.log import Log, LogColumn, remark
from lregui.files.logs.timing import Timeline
from lregui.i18n import Text
from lregui.model.measured import COMPARE, Trace
from lregui.model.project import suggestion
from lregui.studies.measured import signals
from lregui.units import Quantity

_HINTS = (
    (units.PRESSURE_DROP, r"^(?:dp|Δp|delta.?p)|diff|drop|перепад"),
    (units.PRESSURE, r"press|давл|^[pр][tтcк]?(?![^\W\d_])"),
    (units.TEMPERATURE, r"temp|therm|темпер|^[tт][tcт]?(?![^\W\d_])"),
    (units.FORCE, r"thrust|load|force|тяга|сила|^(?:lc|f)(?![^\W\d_])"),
    (units.MASS_FLOW, r"flow|mdot|расход|^f[tm](?![^\W\d_])"),
)
QUANTITIES = (
    units.PRESSURE,
    units.PRESSURE_DROP,
    units.TEMPERATURE,
    units.MASS_FLOW,
    units.VOLUME_FLOW,
    units.MASS,
    units.FORCE,
    units.LENGTH,
    units.VOLUME,
    units.VELOCITY,
    units.ROTATION,
    units.ACCELERATION,
    units.FRACTION,
    units.NUMBER,
)
"""What a stand measures, the likeliest first."""


class Channel(NamedTuple):
    """What is to be made of a column."""

    column: int
    quantity: Quantity
    unit: str
    """Empty while it is not known; "-" for a plain number."""
    tie: str = ""
    role: str = COMPARE
    guess: Text | str = ""


def named(column: LogColumn, quantity: Quantity | None = None) -> Named:
    found = headings.split(column.heading, quantity or _hinted(column.heading))
    return found if found.name else found._replace(name=column.heading)


def _hinted(heading: str) -> Quantity | None:
    return next((quantity for quantity, words in _HINTS if re.search(words, heading, re.I)), None)


def quantity_of(column: LogColumn, unit: str = "") -> Quantity:
    """Judged by its unit, or by ``unit``, and where that allows several, by its name."""
    unit, hint = unit or named(column).unit, _hinted(column.heading)
    fitting = (q for q in (hint, *QUANTITIES) if q and unit != "-" and _suits(unit, q))
    return next(fitting, hint or units.NUMBER)


def _suits(unit: str, quantity: Quantity) -> bool:
    try:
        return bool(unit and headings.unit_for(unit, quantity))
    except InputError:
        return False


def is_dead(column: LogColumn) -> bool:
    return not np.fmax.reduce(column.values) > np.fmin.reduce(column.values)


def understood(log: Log, index: int, wanted: Quantity | None = None, unit: str = "") -> Channel:
    """A column as ``wanted``, or as what it seems to be. ``unit`` overrules the file."""
    column = log.columns[index]
    quantity = wanted or quantity_of(column, unit)
    written = named(column, quantity)
    if quantity is units.MASS_FLOW and _suits(unit or written.unit, units.VOLUME_FLOW):
        quantity = units.VOLUME_FLOW
    above = log.layout.said_above(quantity)
    spelt = unit or written.unit or above.unit
    if spelt and not unit and headings.has_multiplier(written.name):
        return Channel(index, quantity, "")
    if quantity is units.NUMBER and not unit:
        return Channel(index, quantity, "-")
    if not spelt and not quantity.si_unit():
        return Channel(index, quantity, "-")
    try:
        found = headings.unit_for(spelt or "?", quantity, "" if unit else written.reference)
    except InputError:
        if unit:
            raise
        return Channel(index, quantity, "")
    if quantity is not units.PRESSURE or headings.reference_of(found):
        return Channel(index, quantity, found.symbol or "-")
    reference, guess = (written.reference or above.reference), ""
    if not reference:
        reference, guess = _reference(log, column, found)  # type: ignore[assignment]
    return Channel(index, quantity, headings.unit_for(spelt, quantity, reference).symbol, guess=guess)


def _reference(log: Log, column: LogColumn, unit: units.Unit) -> tuple[str, Text]:
    """An absolute sensor that is open to the air reads one atmosphere, and a gauge one reads nothing."""

    def rests_at(other: LogColumn) -> str:
        values = other.values[np.isfinite(other.values)] * unit.factor
        count = max(len(values) // 50, 5)
        for end in (values[:count], values[-count:]) if len(values) >= 10 and not is_dead(other) else ():
            level, blur = np.median(end) / units.ATMOSPHERE, 3 * end.std() / count**0.5 / units.ATMOSPHERE
            if abs(level) + blur < 0.5 and values.min() <= 0.02 * units.ATMOSPHERE < values.max() / 50:
                return GAUGE
            if abs(level - 1) + blur < 0.2:
                return headings.ABSOLUTE
        return ""

    name, written = named(column).name, named(column, units.PRESSURE).unit
    alike = (
        c for c in log.columns if _hinted(c.heading) is not units.PRESSURE_DROP and named(c).unit == written
    )
    for witness in (column, *(alike if written else ())):
        if (seen := rests_at(witness)) == GAUGE:
            text = Text(
                "“{name}” is taken as gauge pressure, because “{witness}” rests at zero.",
                name=name,
                witness=named(witness).name,
            )
            own = Text("“{name}” rests at zero, and is taken as gauge pressure.", name=name)
            return GAUGE, own if witness is column else text
        if seen:
            break
    return "", Text("“{name}” is not marked as gauge, and is taken as absolute pressure.", name=name)


def find_column(logs: Sequence[Log], heading: str) -> tuple[int, int, str]:
    """The log and the place of a heading that is given with or without its unit, and any other unit given."""
    every = [(i, j, column) for i, log in enumerate(logs) for j, column in enumerate(log.columns)]
    if own := [i for i, log in enumerate(logs) if heading.startswith(f"{log.source}:")]:
        every, heading = [each for each in every if each[0] in own], heading[len(logs[own[0]].source) + 1 :]
    asked = headings.split(heading)
    wanted = headings.words(heading)
    for unit, matches in (
        ("", lambda c: c.heading == heading.strip()),
        ("", lambda c: named(c).name == heading.strip()),
        ("", lambda c: headings.words(c.heading) == wanted),
        ("", lambda c: wanted in (headings.words(named(c, q).name) for q in (None, *QUANTITIES))),
        ("", lambda c: wanted == headings.words((headings.set_apart(c.heading) or "?")[0])),
        (
            f"{asked.unit} {asked.reference}".strip(),
            lambda c: headings.words(named(c).name) == headings.words(asked.name),
        ),
    ):
        found = [(i, j) for i, j, column in every if matches(column)]
        if len(found) == 1:
            return *found[0], unit
        if found:
            others = [f"“{logs[i].source}:{logs[i].columns[j].heading}”" for i, j in found[:4]]
            raise InputError(
                Text("“{name}” may be any of: {columns}. Write one in full.", name=heading, columns=others)
            )
    known = [named(column).name for _i, _j, column in every]
    hint = suggestion(heading, known) or Text(
        " It has: {names}.", names=known[:30] + ["…"] * (len(known) > 30)
    )
    raise InputError(Text("The log has no column “{name}”.{hint}", name=heading[:80], hint=hint))


def units_in(path: StrPath) -> dict[str, str]:
    """Units by channel from a second file: a row for each channel, or a row of names over a row of units."""
    found = contents(path)
    rows = [row for grid in ([text_grid(found)] if isinstance(found, str) else found) for row in grid.rows]
    if len(rows) == 2 and 2 * sum(headings.is_unit(cell.text) for cell in rows[1].values()) > len(rows[1]):
        return {cell.text: rows[1][place].text for place, cell in rows[0].items() if place in rows[1]}
    listed: dict[str, str] = {}
    for row in rows:
        texts = [part.strip() for cell in row.values() for part in re.split("[=:]", cell.text)]
        if unit := next(filter(headings.is_unit, texts[1:]), ""):
            listed |= dict.fromkeys((text for text in texts if text != unit), unit)
    return listed


def add_units(log: Log, listed: dict[str, str]) -> int:
    """Write these units into the headings that have none, and say how many there were."""
    by_name = {tuple(headings.words(name)): unit for name, unit in listed.items()}
    bare = [c for c in log.columns if not named(c).unit and tuple(headings.words(c.heading)) in by_name]
    for column in bare:
        column.heading = f"{named(column).name} ({by_name[tuple(headings.words(column.heading))]})"
    return len(bare)


def readings(log: Log, line: Timeline, channel: Channel) -> Any:
    """In SI, a value for each moment of the timeline."""
    unit = headings.unit_for(channel.unit, channel.quantity)
    return log.columns[channel.column].values[line.rows] * unit.factor + unit.offset


def remarks_on(log: Log, channel: Channel) -> list[Message]:
    column = log.columns[channel.column]
    name, said = named(column, channel.quantity).name, []
    if isinstance(channel.guess, Text):
        said.append(remark(channel.guess, NOTE if "not marked" in channel.guess.template else "warning"))
    if column.unreadable:
        count, line, cell = column.unreadable
        text = Text(
            "“{name}”: cells that are no numbers are left out ({count}). The first is “{cell}” in line "
            "{line}.",
            name=name,
            count=count,
            cell=cell,
            line=line,
        )
        said.append(remark(text))
    elif len(empty := np.flatnonzero(np.isnan(column.values))):
        empty = empty[np.any([np.isfinite(other.values[empty]) for other in log.columns], axis=0)]
        if len(empty):
            said.append(
                remark(Text("“{name}” has no reading at {lines}.", name=name, lines=log.places(empty)), NOTE)
            )
    if is_dead(column) and log.rows > 20:
        said.append(remark(Text("“{name}” never changes. Its sensor may be dead.", name=name)))
    return said


def trace(log: Log, line: Timeline, channel: Channel, span: tuple[float, float] | None = None) -> Trace:
    """The channel within ``span`` of the timeline, thinned if it is long."""
    name = named(log.columns[channel.column], channel.quantity).name
    values = readings(log, line, channel)
    kept = np.isfinite(values)
    if span:
        kept &= (line.time >= span[0]) & (line.time <= span[1])
    if not kept.any():
        raise InputError(Text("“{name}” has no readings in the interval that is taken.", name=name))
    return signals.trace_of(
        name, channel.quantity, line.time[kept], values[kept], tie=channel.tie, role=channel.role
    )
