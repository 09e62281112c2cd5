"""What is plotted and exported, as plain data: the run, and all that is laid over it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lregui import units
from lregui.elements.contract.displays import Axis, Chart, Series, Sheet
from lregui.elements.contract.messages import NOTE, Message
from lregui.gui.simulation.session import Kept, Session, model_title
from lregui.i18n import Text, _
from lregui.model.project import Project
from lregui.model.simulation import TIME_AXIS, Simulation
from lregui.model.titles import Worded

_LEADING = (units.PRESSURE_DROP, units.PRESSURE)
_MOST_DIFFERENCES, _MOST_IN_A_CHART = 2, 6


class Source(NamedTuple):
    """One of the runs that are plotted."""

    label: str
    time: Any
    series: Mapping[str, Any]
    look: int
    """Which dash. The main run has 0."""
    run: Simulation
    stale: bool = False


class Group(NamedTuple):
    """The chosen channels of one quantity."""

    axis: Axis
    names: list[str]


def sources(session: Session) -> list[Source]:
    """The main run first."""
    main = session.main
    if main is None:
        return []
    runs = [(_("This run"), main, not session.is_current(main))]
    if overlays := session.overlays:
        models = {main.project.settings["gas_model"]: main, **overlays}
        runs = [(str(model_title(model)), run, not session.is_current(run)) for model, run in models.items()]
    runs += [
        (kept_title(k, main.project), k.simulation, False) for k in session.kept if k.simulation is not main
    ]
    return [Source(label, r.time, r.series, i, r, stale) for i, (label, r, stale) in enumerate(runs)]


def groups(session: Session) -> list[Group]:
    main, alike = session.main, dict[units.Quantity, list[str]]()
    if main is None:
        return []
    for name in session.chosen:
        alike.setdefault(main.channels[name].quantity, []).append(name)
    thrusts = [main.channels[name].quantity for name in session.chosen if name.endswith(".thrust")]
    order = [*thrusts, *_LEADING, *alike]
    return [Group(_axis(main, alike[q]), alike[q]) for q in sorted(alike, key=order.index)]


def _axis(simulation: Simulation, names: list[str]) -> Axis:
    outputs = [simulation.channels[name] for name in names]
    shortest, quantity = min((output.label for output in outputs), key=len), outputs[0].quantity
    if all(shortest.lower() in output.label.lower() for output in outputs):
        return Axis(_(shortest), quantity)
    title = _("Pressure") if quantity is units.PRESSURE else _(quantity.title)
    return Axis(title[:1].upper() + title[1:], quantity)


def chart_of(main: Simulation, group: Group, found: Sequence[Source], brief: bool) -> tuple[Chart, list[str]]:
    """A colour is a channel and a dash is a run. Also returns the whole name of each series.

    A ``brief`` legend names each channel once, by its element alone where that tells it from the others.
    """
    titles = {name: str(main.title(name)) for name in group.names}
    owners = {name: title.rpartition(": ")[0] or title for name, title in titles.items()}
    counts, series, names = Counter(owners.values()), [], []
    for colour, (name, title) in enumerate(titles.items()):
        short = "" if len(titles) == 1 else owners[name] if counts[owners[name]] == 1 else title
        for source in (source for source in found if name in source.series):
            names.append(f"{title} ({source.label})" if len(found) > 1 else title)
            label = short if brief else names[-1]
            series.append(
                Series(label, source.time, source.series[name], "line", colour, source.look, source.stale)
            )
    log = wants_log([each.y for each in series])
    for colour, name in enumerate(group.names):
        if (need := required_margin(main, name)) is not None:
            log, ends = False, [float(main.time[0]), float(main.time[-1])]
            names.append(str(_required_title(main, name)))
            series.append(
                Series(
                    _("required") if brief else names[-1], ends, [need] * 2, "line", colour, 2, found[0].stale
                )
            )
    upright = next(iter(titles.values())) if len(titles) == 1 else group.axis.label
    return Chart("", TIME_AXIS, Axis(upright, group.axis.quantity, log), series), names


def kept_title(kept: Kept, present: Project) -> str:
    """Its number, and the inputs in which it differs from the present run."""
    title = _("Run {number}").format(number=kept.number)
    differences = list(_differences(kept.simulation.project, present))
    more = ", …" if len(differences) > _MOST_DIFFERENCES else ""
    return f"{title} ({'; '.join(differences[:_MOST_DIFFERENCES])}{more})" if differences else title


def _differences(old: Project, new: Project) -> Iterator[str]:
    for part in old.elements:
        other = new.parts.get(part.id)
        for key, value in part.params.items() if other and other.kind == part.kind else ():
            if other and other.params[key] != value:
                param = part.type.param[key]
                yield f"{part.title}: {_(param.label)} {param.show(value)}"
    for key, value in old.settings.items():
        if new.settings[key] != value and key not in ("mode", "gas_overlay"):
            param = old.parameter(f"settings.{key}")
            yield f"{_(param.label)} {param.show(value)}"


def required_margin(run: Simulation, name: str) -> float | None:
    """For the channel of a pump's margin over vapour pressure: what the pump needs."""
    needs = (
        f.value for f in run.figures if f.output.name == "needed_margin" and name == f"{f.element}.margin"
    )
    return next(needs, None)


def _required_title(run: Simulation, name: str) -> Text:
    pump = str(run.title(name)).rpartition(": ")[0]
    return Text("{name}: {text}", name=pump, text=Text("Required margin"))


def value_at(source: Source, name: str, moment: float) -> float | None:
    """None where the source has no such channel, or does not reach."""
    if name not in source.series or not len(source.time) or not source.time[0] <= moment <= source.time[-1]:
        return None
    return float(np.interp(moment, source.time, source.series[name]))


def summary(session: Session) -> list[Sheet]:
    """The runs' tables. Those alike are joined, with a column that names the run."""
    runs = [(source.label, source.run) for source in sources(session)]
    joined: dict[tuple[str, ...], Sheet] = {}
    for label, run in runs:
        for sheet in _with_main(run, session.chosen, runs[0][1]).summary:
            if len(runs) > 1:
                columns = [sheet.columns[0], Axis(Text("Calculation")), *sheet.columns[1:]]
                sheet = Sheet(sheet.title, columns, [[row[0], label, *row[1:]] for row in sheet.rows])
            key = str(sheet.title), *(f"{axis.label} {axis.quantity.name}" for axis in sheet.columns)
            rows = [*joined[key].rows, *sheet.rows] if key in joined else sheet.rows
            order = list(dict.fromkeys(str(row[0]) for row in rows))
            joined[key] = replace(sheet, rows=sorted(rows, key=lambda row: order.index(str(row[0]))))
    return list(joined.values())


def _with_main(run: Simulation, names: Sequence[str], main: Simulation) -> Simulation:
    """A run that comes from the file has no labels of its own."""
    channels = {n: replace(main.channels.get(n, o), headline=n in names) for n, o in run.channels.items()}
    return replace(run, channels=channels)


def workbook_items(session: Session, plotted_only: bool) -> list[Sheet | Chart]:
    """The summary, the main run's channels, the plotted ones of each overlay, and the charts."""
    main, found = session.main, sources(session)
    assert main is not None
    items: list[Sheet | Chart] = [*summary(session), main.table(session.chosen if plotted_only else None)]
    for source in found[1:]:
        if names := [name for name in session.chosen if name in source.series]:
            columns = [TIME_AXIS, *(Axis(main.title(name), main.channels[name].quantity) for name in names)]
            rows = zip(source.time.tolist(), *(source.series[name].tolist() for name in names), strict=True)
            items.append(
                Sheet(Text("{name}: {text}", name=Text("Series"), text=source.label), columns, [*rows])
            )
    for axis, names in _charted(session, len(found)):
        series = [
            Series(
                source.label if len(found) > 1 else main.title(name),
                source.time.tolist(),
                source.series[name].tolist(),
                "dashed" if source.look else "line",
            )
            for name in names
            for source in found
            if name in source.series
        ]
        ends = [float(main.time[0]), float(main.time[-1])]
        for name in names:
            if (need := required_margin(main, name)) is not None:
                series.append(Series(_required_title(main, name), ends, [need, need], "dashed"))
        axis = axis._replace(log=wants_log([np.asarray(s.y) for s in series]))
        items.append(Chart(axis.label if names[1:] else main.title(names[0]), TIME_AXIS, axis, series))
    return [*items, *main.envelopes]


def _charted(session: Session, sources: int) -> Iterator[Group]:
    """A legend must leave room for its chart, so with overlays each channel has a chart of its own."""
    size = 1 if sources > 1 else _MOST_IN_A_CHART
    for group in groups(session):
        for start in range(0, len(group.names), size):
            yield Group(group.axis, group.names[start : start + size])


def all_messages(session: Session) -> list[Message]:
    """With the errors and warnings of the kept runs, whose curves are shown too."""
    return session.messages + [
        replace(
            m,
            text=Text(
                "{name}: {text}",
                name=Text("Run {number}", number=kept.number),
                text=Worded(m.text, kept.simulation.project),
            ),
        )
        for kept in session.kept
        if kept.simulation is not session.main
        for m in kept.simulation.messages
        if m.level != NOTE
    ]


def wants_log(curves: Sequence[Any]) -> bool:
    """Whether a linear scale would flatten one curve, as a bottle's pressure does a tank's."""
    curves = [y for y in curves if len(y)]
    if not curves or not min(y.min() for y in curves) > 0:
        return False
    tops = [y.max() for y in curves]
    return bool(max(tops) > 20 * min(tops) and min(y.min() for y in curves) > 1e-4 * max(tops))
