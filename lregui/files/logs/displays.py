"""Comparisons and fits as tables and charts, for the window, the terminal, the workbook and the note."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from lregui import units
from lregui.elements.contract.displays import Axis, Chart, Series, Sheet
from lregui.elements.contract.params import Value
from lregui.errors import InputError
from lregui.i18n import Text, example_text
from lregui.model import ties
from lregui.model.measured import Fitted
from lregui.model.project import Project
from lregui.model.simulation import TIME_AXIS
from lregui.studies.measured import signals
from lregui.studies.measured.comparing import Comparison, Pair, compare_tests
from lregui.studies.spreads import difference
from lregui.units import Quantity

if TYPE_CHECKING:
    from lregui.studies.measured.fitting import FitResult

_LEAST_POINTS_DRAWN = 3
_EXPORTED = 300
"""Intervals to which a curve is thinned in a document."""


def _shown(value: float, quantity: Quantity) -> float | None:
    return float(quantity.to_display(value)) if np.isfinite(value) else None


def compared(pairs: Iterable[Pair]) -> list[Pair]:
    return [pair for pair in pairs if pair.model is not None and len(pair.model)]


def misses_table(project: Project, pairs: Sequence[Pair], before: Sequence[Pair] = ()) -> Sheet:
    """Each channel's RMS and mean residual. Rows differ in quantity, so they hold display units."""
    several, rows = len({pair.test for pair in pairs}) > 1, []
    for pair, old in zip(compared(pairs), compared(before or pairs), strict=True):
        quantity = difference(pair.quantity)
        rows.append(
            [
                f"{pair.test}: {pair.label}" if several else pair.label,
                ties.title(project, pair.tie.name),
                *([_shown(old.rms, quantity)] if before else []),
                _shown(pair.rms, quantity),
                _shown(pair.residuals.mean(), quantity),
                quantity.unit(),
                round(100 * pair.rms / pair.size, 2) if pair.size and np.isfinite(pair.rms) else None,
            ]
        )
    labels = [Text("Channel"), Text("Compared with"), *([Text("RMS before")] if before else []), Text("RMS")]
    labels += [Text("Mean residual"), Text("Unit"), Text("RMS, % of peak")]
    return Sheet(Text("Measured less calculated"), [Axis(label) for label in labels], rows)


def points_table(comparison: Comparison) -> Sheet:
    rows: list[Any] = []
    for number, point in enumerate(comparison.test.points):
        for pair in (pair for pair in comparison.pairs if number in pair.points):
            at, quantity = pair.points.index(number), pair.quantity
            read, model = pair.measured[at], np.nan if pair.model is None else pair.model[at]
            share = round(100 * float((read - model) / read), 2) if read and np.isfinite(model) else None
            numbers = (
                _shown(read, quantity),
                _shown(model, quantity),
                _shown(read - model, difference(quantity)),
            )
            rows.append([point.name or str(number + 1), pair.label, *numbers, quantity.unit(), share])
    labels = (
        Text("Point"),
        Text("Channel"),
        Text("Measured"),
        Text("Calculated"),
        Text("Residual"),
        Text("Unit"),
    )
    return Sheet(Text("Steady points"), [Axis(label) for label in (*labels, Text("Residual, %"))], rows)


def fitted_table(project: Project, marks: Iterable[Fitted]) -> Sheet:
    rows = []
    for mark in marks:
        quantity: Quantity = project.parameter(mark.name).quantity  # type: ignore[attr-defined]
        numbers = (_shown(value, quantity) for value in (mark.value, mark.low, mark.high))
        rows.append(
            [
                input_title(project, mark.name),
                *numbers,
                quantity.unit(),
                ", ".join(map(example_text, mark.tests)),
            ]
        )
    labels = Text("Input"), Text("Fitted"), Text("95 % from"), Text("95 % to"), Text("Unit"), Text("Tests")
    return Sheet(Text("Fitted values"), [Axis(label) for label in labels], rows)


def input_title(project: Project, name: str) -> Text:
    owner, label = name.rpartition(".")[0], Text(project.parameter(name).label)
    if owner == "settings":
        return label
    return Text(
        "{name}: {text}", name=project.parts[owner].title if owner in project.parts else owner, text=label
    )


def conditions_text(project: Project, values: Mapping[str, Value]) -> str:
    def words(name: str) -> str:
        try:
            return f"{input_title(project, name)} — {project.parameter(name).show(values[name])}"
        except (InputError, KeyError, TypeError):
            return name

    return "; ".join(map(words, values))


def conditions_tables(project: Project, comparisons: Iterable[Comparison]) -> list[Sheet]:
    """How the tests differed from the inputs that a workbook lists. No table if they did not."""
    tests = (comparison.test for comparison in comparisons)
    rows = [[example_text(test.name), conditions_text(project, test.values)] for test in tests if test.values]
    columns = [Axis(Text("Test")), Axis(Text("In place of the inputs"))]
    return [Sheet(Text("Conditions of the test"), columns, rows)] if rows else []


def fit_tables(result: FitResult) -> list[Sheet]:
    marks = result.applied_to(result.project).marks
    return [
        fitted_table(result.built, (marks[name] for name in result.values)),
        misses_table(result.built, result.pairs, result.before),
    ]


def by_quantity(pairs: Iterable[Pair]) -> dict[Quantity, list[Pair]]:
    groups: dict[str, list[Pair]] = {}
    for pair in (pair for pair in pairs if pair.readings):
        groups.setdefault(pair.quantity.kind, []).append(pair)
    return {group[0].quantity: group for group in groups.values()}


def axis_of(quantity: Quantity) -> Axis:
    title = str(Text("Pressure") if quantity is units.PRESSURE else Text(quantity.title))
    return Axis(title[:1].upper() + title[1:], quantity)


def curves_chart(
    pairs: Sequence[Pair], colours: Sequence[int], title: Text | str = "", most: int = 0
) -> Chart:
    """Channels of one quantity: the readings as a faint line, under the run in the same colour."""
    series = []
    for pair, colour in zip(pairs, colours, strict=True):
        assert pair.readings
        series.append(
            Series(pair.label, *_thinned(*pair.readings, most), colour=colour, faint=bool(pair.run))
        )
    for pair, colour in zip(pairs, colours, strict=True):
        if pair.run:
            label = Text("{name}, calculated", name=pair.label)
            series.append(Series(label, *_thinned(*pair.run, most), "dashed", colour=colour))
    return Chart(title, TIME_AXIS, axis_of(pairs[0].quantity), series)


def points_chart(pair: Pair, test: str) -> Chart:
    """One reading at every steady point, beside what is calculated there."""
    numbers = [float(point + 1) for point in pair.points]
    series = [
        Series(Text("Measured"), numbers, pair.measured.tolist(), "points"),
        Series(Text("Calculated"), numbers, pair.model.tolist()),
    ]
    title = Text("{name}: {text}", name=test, text=pair.label)
    return Chart(title, Axis(Text("Point")), axis_of(pair.quantity), series)


def residuals_chart(
    pairs: Sequence[Pair], colours: Sequence[int], title: Text | str = "", most: int = 0
) -> Chart:
    series = [
        Series(pair.label, *_thinned(pair.time, pair.residuals, most), colour=colour)
        for pair, colour in zip(pairs, colours, strict=True)
        if pair.model is not None and len(pair.model)
    ]
    return Chart(title, TIME_AXIS, Axis(Text("Residual"), difference(pairs[0].quantity)), series)


def _thinned(time: Any, values: Any, most: int) -> tuple[Any, Any]:
    if not most:
        return time, values
    places = signals.peaks(time, values, most) if len(time) > 2 * most else slice(None)
    return time[places].tolist(), values[places].tolist()


def tests_displays(project: Project) -> list[Sheet | Chart]:
    """The fitted values and every test, for the workbook of a simulation. Each test is run."""
    items: list[Sheet | Chart] = [fitted_table(project, project.marks.values())] if project.marks else []
    comparisons = list(compare_tests(project)) if project.tests else []
    items += conditions_tables(project, comparisons)
    for comparison in comparisons:
        items += comparison_displays(project, comparison)
        if said := [[message.text] for message in comparison.messages]:
            title = Text("{name}: {text}", name=example_text(comparison.test.name), text=Text("Messages"))
            items.append(Sheet(title, [Axis(Text("Messages"))], said))
    return items


def comparison_displays(project: Project, comparison: Comparison, misses: bool = True) -> list[Sheet | Chart]:
    """One test, for a document."""
    items: list[Sheet | Chart] = []
    if misses and compared(comparison.pairs):
        items.append(misses_table(project, comparison.pairs))
    if comparison.test.points and comparison.pairs:
        items.append(points_table(comparison))
        steady = (pair for pair in compared(comparison.pairs) if len(pair.points) >= _LEAST_POINTS_DRAWN)
        items += (points_chart(pair, example_text(comparison.test.name)) for pair in steady)
    for quantity, pairs in by_quantity(p for p in comparison.pairs if p.tie.name).items():
        named = {"test": example_text(comparison.test.name), "what": str(axis_of(quantity).label).lower()}
        colours = range(len(pairs))
        both = any(pair.run for pair in pairs)
        title = Text("{test}: measured and calculated {what}" if both else "{test}: measured {what}", **named)
        items.append(curves_chart(pairs, colours, title, _EXPORTED))
        if compared(pairs):
            items.append(
                residuals_chart(pairs, colours, Text("{test}: residuals of {what}", **named), _EXPORTED)
            )
    return items
