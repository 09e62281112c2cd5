"""The tables and plots of a sweep and of a goal seek."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from lregui.elements.contract.displays import Axis, Chart, Series, Sheet
from lregui.files.studies.labels import cell, input_axis, output_axis, remark, state
from lregui.i18n import Text, _
from lregui.studies.points import CAVITATES, FAILED, SOLVED, WARNED, Points
from lregui.studies.seeking import JointSeekResult, SeekResult
from lregui.studies.sweeping import SweepResult
from lregui.units import format_value

MOST_CURVES = 8


def told_outputs(points: Points) -> list[int]:
    """The results, by place, but for those that only repeat an input of the same name."""

    def repeats(i: int, name: str) -> bool:
        if name not in points.inputs:
            return False
        known = np.isfinite(points.y[:, i])
        given = points.x[known, points.inputs.index(name)]
        return bool(np.allclose(points.y[known, i], given, rtol=1e-9, atol=0))

    told = [i for i, name in enumerate(points.outputs) if not repeats(i, name)]
    return told or list(range(len(points.outputs)))


def points_table(points: Points, order: Iterable[int] | None = None, explained: bool = True) -> Sheet:
    project, rows, told = points.task.project, [], told_outputs(points)
    for i in points.tried() if order is None else order:
        results = list(map(cell, points.declared, points.results(i).values()))
        row = [*points.x[i].tolist(), *(results[k] for k in told)]
        said = points.remarks(i)
        rows.append(
            [*row, state(said), remark(said, project)] if explained else [*row, _state(points.flags[i])]
        )
    columns = [input_axis(project, name) for name in points.inputs]
    columns += [output_axis(project, points.outputs[k]) for k in told]
    columns += [Axis(Text("Outcome")), *([Axis(Text("Remark"))] if explained else [])]
    return Sheet(Text("Points"), columns, rows)


def _state(flags: int) -> str:
    if flags & FAILED:
        return _("not solved")
    return _("cavitation risk") if flags & CAVITATES else _("warnings") if flags & WARNED else _("solved")


def heights(points: Points, output: int) -> Any:
    """Where each point is drawn: at its value or, with none, along the foot of the plot."""
    y = points.y[:, output]
    known = y[np.isfinite(y)]
    foot = known.min() - 0.06 * (np.ptp(known) or abs(known[0]) or 1.0) if len(known) else 0.0
    return np.where(np.isfinite(y), y, foot)


def marks(points: Points, output: int, among: Any = True) -> list[Series]:
    """The points that cavitate, for a plot against the first input. One that failed is a gap in its curve."""
    at = among & (points.flags & (SOLVED | CAVITATES) == SOLVED | CAVITATES)
    x, y = points.x[at, 0].tolist(), points.y[at, output].tolist()
    return [Series(Text("cavitation risk"), x, y, "points")] if x else []


def curve_columns(result: SweepResult) -> list[int]:
    """The values of the second input, by place, that get a curve."""
    count = len(result.axes[1]) if len(result.axes) > 1 else 1
    return np.unique(np.linspace(0, count - 1, MOST_CURVES).round()).astype(int).tolist()


def on_curves(result: SweepResult) -> Any:
    """For each point, whether a curve passes through it."""
    return np.isin(np.arange(len(result.points.x)) % result.grid(0).shape[1], curve_columns(result))


def sweep_chart(result: SweepResult, output: int, marked: bool = True) -> Chart:
    project, points = result.project, result.points
    y, title = output_axis(project, points.outputs[output]), ""
    labels = [str(y.label)]
    if len(result.axes) > 1:
        second = input_axis(project, points.inputs[1])
        labels = [format_value(value, second.quantity) for value in result.axes[1].tolist()]
        title = _("Curves: {name}").format(name=second.label)
    x, grid = result.axes[0].tolist(), result.grid(output)
    style = "line" if len(x) > 1 else "points"
    series = [Series(labels[j], x, grid[:, j].tolist(), style) for j in curve_columns(result)]
    series += marks(points, output, on_curves(result)) if marked else []
    return Chart(title or y.label, input_axis(project, points.inputs[0]), y, series)


def map_table(result: SweepResult, output: int) -> Sheet:
    """An output of a sweep of two inputs: the first down, the second across."""
    points = result.points
    first, second = (input_axis(result.project, name) for name in points.inputs)
    y = output_axis(result.project, points.outputs[output])
    columns = [Axis(format_value(value, second.quantity, 6), y.quantity) for value in result.axes[1].tolist()]
    rows = np.column_stack([result.axes[0], result.grid(output)]).tolist()
    return Sheet(y.label, [first, *columns], rows)


def seek_order(result: SeekResult) -> list[int]:
    return sorted(result.points.tried(), key=lambda i: result.points.x[i, 0])


def seek_chart(result: SeekResult, marked: bool = True) -> Chart:
    spec, points, order = result.spec, result.points, seek_order(result)
    y = output_axis(result.project, spec["output"])
    series = [
        Series(y.label, points.x[order, 0].tolist(), points.y[order, 0].tolist()),
        Series(Text("Target"), [spec["from"], spec["to"]], [spec["target"]] * 2, "dashed"),
    ]
    if found := result.solutions:
        series.append(Series(Text("Solution"), found, [spec["target"]] * len(found), "marker"))
    series += marks(points, 0) if marked else []
    return Chart(y.label, input_axis(result.project, spec["input"]), y, series)


def seek_verdict(result: SeekResult) -> str:
    if result.value is None or result.achieved is None:
        return str(result.messages[0].text)
    x, y = (
        input_axis(result.project, result.spec["input"]),
        output_axis(result.project, result.spec["output"]),
    )
    return _("{input} = {x} gives {output} = {y}.").format(
        input=x.label,
        x=format_value(result.value, x.quantity, 6),
        output=y.label,
        y=format_value(result.achieved, y.quantity, 6),
    )


def joint_table(result: JointSeekResult) -> Sheet:
    """Each row has its own units, so the numbers are text."""
    rows = []
    for held in result.held:
        x, y = input_axis(result.project, held.target.input), output_axis(result.project, held.target.output)
        value, target, achieved = (
            None if number is None else format_value(number, axis.quantity, 6)
            for number, axis in ((held.value, x), (held.target.value, y), (held.achieved, y))
        )
        rows.append([x.label, value, y.label, target, achieved])
    titles = (Text("Input"), Text("Value"), Text("Result"), Text("Target"), Text("Achieved"))
    return Sheet(Text("Goal seek"), [Axis(title) for title in titles], rows)


def joint_verdict(result: JointSeekResult) -> str:
    return _("All targets are met.") if result.ok else str(result.messages[0].text)


def tally(points: Points) -> str:
    return _("Points: {count}. Not solved: {failed}. With a risk of cavitation: {risky}.").format(
        count=points.count(),
        failed=points.count(FAILED),
        risky=int(np.count_nonzero(points.flags & (SOLVED | CAVITATES) == SOLVED | CAVITATES)),
    )
