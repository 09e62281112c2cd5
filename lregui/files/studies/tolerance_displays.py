"""The tables and plots of a tolerance study."""

from __future__ import annotations

import numpy as np

from lregui import units
from lregui.elements.contract.displays import Axis, Chart, Series, Sheet
from lregui.files.studies.labels import input_axis, output_axis
from lregui.files.summaries import Cell, heading
from lregui.i18n import Text, _
from lregui.studies.points import BOILS, CAVITATES, FAILED
from lregui.studies.sampling import PERCENTILES, ToleranceResult
from lregui.studies.spreads import DISTRIBUTIONS, difference
from lregui.studies.statistics import varies
from lregui.units import Quantity

_LEAST_SHARE = 0.001


def _shown(value: float | None, quantity: Quantity) -> float | None:
    return None if value is None else quantity.to_display(value)


def verdict(result: ToleranceResult) -> str:
    cavitates, boils = (
        "—" if (chance := result.chance(flag)) is None else units.format_number(100 * chance, 3)
        for flag in (CAVITATES, BOILS)
    )
    return _(
        "Chance of cavitation: the margin is not kept in {cavitates} % of the samples, and the liquid boils "
        "in {boils} %. Samples: {count}, not solved: {failed}."
    ).format(
        cavitates=cavitates, boils=boils, count=result.points.count(), failed=result.points.count(FAILED)
    )


def percentiles_table(result: ToleranceResult) -> Sheet:
    """In display units, since each row has its own."""
    rows: list[list[Cell]] = []
    for i, name in enumerate(result.points.outputs):
        axis, f = output_axis(result.project, name), result.figures(i)
        middle = [_shown(f[key], axis.quantity) for key in ("nominal", "mean")]
        levels = [_shown(value, axis.quantity) for value in f["percentiles"].values()]
        deviation = f["deviation"] if varies(result.sample(i)) or not f["deviation"] else 0.0
        rows.append([heading(axis), *middle, _shown(deviation, difference(axis.quantity)), *levels])
    columns: list[Text | str] = [
        Text("Result"),
        Text("Nominal"),
        Text("Mean"),
        "σ",
        *(f"{level} %" for level in PERCENTILES),
    ]
    return Sheet(Text("Percentiles"), [Axis(label) for label in columns], rows)


def spreads_table(result: ToleranceResult) -> Sheet:
    rows: list[list[Cell]] = [
        [
            heading(input_axis(result.project, s.name)),
            _shown(s.nominal, s.param.quantity),
            _shown(s.width, difference(s.param.quantity)),
            Text(DISTRIBUTIONS[s.distribution]),
            Text("handbook value") if s.stand_in else None,
        ]
        for s in result.spreads
    ]
    columns: list[Text | str] = [Text("Input"), Text("Nominal"), "±", Text("Distribution"), Text("Remark")]
    return Sheet(Text("Spreads"), [Axis(label) for label in columns], rows)


def ranking_table(result: ToleranceResult, output: int, most: int = 10) -> Sheet:
    axis, ranked = output_axis(result.project, result.points.outputs[output]), result.ranking(output)
    rows: list[list[Cell]] = [
        [input_axis(result.project, result.points.inputs[r.input]).label, 100 * r.share, r.effect]
        for r in ranked[:most]
        if r.share >= _LEAST_SHARE
    ]
    if ranked and (rest := 1 - sum(r.share for r in ranked)) > 0.02:
        rows.append([Text("Steps and joint effects"), 100 * rest, None])
    columns = [
        Axis(Text("Input")),
        Axis(Text("Share of the variance, %")),
        Axis(Text("Effect of +1σ"), difference(axis.quantity)),
    ]
    return Sheet(Text("What matters most. {name}", name=axis.label), columns, rows)


def histogram(result: ToleranceResult, output: int) -> Chart:
    axis, values = output_axis(result.project, result.points.outputs[output]), result.sample(output)
    series = []
    if len(values):
        bins = int(np.clip(np.sqrt(len(values)), 5, 40))
        pad = 0.0 if varies(values) else abs(values[0]) * 1e-3 or 1e-3
        counts, edges = np.histogram(values, bins if not pad else 5, (values.min() - pad, values.max() + pad))
        tops = [0.0, *np.repeat(100 * counts / len(values), 2).tolist(), 0.0]
        series.append(Series(Text("Samples"), np.repeat(edges, 2).tolist(), tops))
        (low, high), top = np.percentile(values, (5, 95)), max(tops) * 1.05
        series.append(Series("5 %, 95 %", [low, low, np.nan, high, high], [0, top, np.nan, 0, top], "dashed"))
        if (nominal := result.nominal[output]) is not None:
            series.append(Series(Text("Nominal"), [nominal] * 2, [0.0, top]))
    return Chart(axis.label, axis, Axis(Text("Share of samples, %")), series)
