"""The ways in which each kind of result can be shown."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QWidget

from lregui.elements.contract.displays import Axis, Chart, Sheet
from lregui.files.studies import case_displays, point_displays, tolerance_displays
from lregui.files.studies.labels import output_axis
from lregui.files.summaries import LEVEL_NAMES
from lregui.gui.charts.view import ChartView
from lregui.gui.panels.sheet_view import SheetView
from lregui.gui.studies import plots
from lregui.gui.studies.rows import column
from lregui.gui.widgets import Label, scrolled
from lregui.i18n import _
from lregui.model.titles import worded
from lregui.studies.base import StudyResult
from lregui.studies.comparing import Comparison
from lregui.studies.sampling import PERCENTILES, ToleranceResult
from lregui.studies.seeking import JointSeekResult, SeekResult
from lregui.studies.statistics import varies
from lregui.studies.sweeping import SweepResult


class Page(NamedTuple):
    title: str
    make: Callable[[int], QWidget]
    """Takes the place of the chosen one of ``choices``."""
    choices: Sequence[str] = ()
    first: int = 0


def pages(result: StudyResult) -> list[Page]:
    found = []
    if isinstance(result, SweepResult | ToleranceResult) and result.points.outputs:
        names = [str(output_axis(result.project, name).label) for name in result.points.outputs]
        lively = [varies(y[y == y]) for y in result.points.y.T]  # NaN differs from itself.
        first = lively.index(True) if any(lively) else 0
        if isinstance(result, ToleranceResult):
            found.append(Page(_("Histogram"), partial(_spread, result), names, first))
        else:
            if len(result.axes) > 1:
                found.append(Page(_("Map"), partial(plots.colour_map, result), names, first))
            found.append(Page(_("Curves"), partial(plots.curves, result), names, first))
    if isinstance(result, SweepResult):
        found.append(Page(_("Table"), lambda i: _table(point_displays.points_table(result.points))))
    elif isinstance(result, SeekResult):
        found += _seek(result)
    elif isinstance(result, JointSeekResult):
        found.append(Page(_("Table"), partial(_tables, [point_displays.joint_table(result)])))
    elif isinstance(result, ToleranceResult):
        found += _tolerances(result)
    elif isinstance(result, Comparison):
        found += _scenarios(result)
    return [*found, Page(f"{_('Messages')} ({len(result.messages)})", lambda i: _messages(result))]


def _tables(tables: Sequence[Sheet], chosen: int) -> QWidget:
    return _table(tables[chosen])


def _table(sheet: Sheet) -> QWidget:
    return SheetView(sheet, letters=60)  # It shares the tab with the form.


def _along(overlays: Sequence[case_displays.Overlay], chosen: int) -> QWidget:
    """Every element gets the same width, or the pump and the fittings would be bare verticals."""
    chart, sections = overlays[chosen]
    series = [replace(s, x=range(len(s.x))) for s in chart.series]
    places = [(float(i), name) for i, name in enumerate(sections) if name]
    return ChartView(Chart("", Axis("", ticks=()), chart.y, series, places=places))


def _seek(result: SeekResult) -> list[Page]:
    points, chart = result.points, point_displays.seek_chart(result, marked=False)
    order = point_displays.seek_order(result)
    return [
        Page(
            _("Curves"),
            lambda i: plots.PointPlot(chart, points, points.x[:, 0], point_displays.heights(points, 0)),
        ),
        Page(_("Table"), lambda i: _table(point_displays.points_table(points, order))),
    ]


def _tolerances(result: ToleranceResult) -> list[Page]:
    """All the figures in one row would not fit beside the form on a laptop."""
    whole, spreads = tolerance_displays.percentiles_table(result), tolerance_displays.spreads_table(result)
    first = len(whole.columns) - len(PERCENTILES)
    halves = [
        Sheet(
            whole.title, [whole.columns[0], *whole.columns[first:]], [[r[0], *r[first:]] for r in whole.rows]
        ),
        Sheet(_("Nominal, mean and σ"), whole.columns[:first], [r[:first] for r in whole.rows]),
    ]
    return [
        Page(str(whole.title), partial(_tables, halves), [str(half.title) for half in halves]),
        Page(str(spreads.title), partial(_tables, [spreads])),
    ]


def _spread(result: ToleranceResult, output: int) -> QWidget:
    view, page = plots.histogram(tolerance_displays.histogram(result, output)), QWidget()
    layout = QHBoxLayout(page)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    layout.addWidget(view, 1)
    layout.addWidget(plots.ranking(tolerance_displays.ranking_table(result, output, 25)), 1)
    return page


def _scenarios(result: Comparison) -> list[Page]:
    tables = [case_displays.results_table(result, relative) for relative in (False, True)]
    tables += [case_displays.changes_table(result), *case_displays.head_tables(result)]
    found = [Page(_("Tables"), partial(_tables, tables), [str(table.title) for table in tables])]
    if overlays := case_displays.overlays(result):
        found.append(Page(_("Plots"), partial(_along, overlays), [str(o.chart.title) for o in overlays]))
    return found


def _messages(result: StudyResult) -> QWidget:
    page = QWidget()
    layout = column(page)
    layout.setContentsMargins(6, 4, 6, 4)
    layout.setSpacing(10)
    for message in result.messages[:200]:
        role = "text" if message.level == "note" else message.level
        label = Label(
            f"{_(LEVEL_NAMES[message.level])}: {worded(message.text, result.project)}", role, wrap=True
        )
        label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout.addWidget(label)
    layout.addStretch()
    return scrolled(page)
