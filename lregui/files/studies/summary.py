"""The tables that sum a study up."""

from __future__ import annotations

from dataclasses import replace

from lregui.elements.contract.displays import Sheet
from lregui.files.studies import case_displays, point_displays, tolerance_displays
from lregui.files.studies.variants import Variants
from lregui.studies.base import StudyResult
from lregui.studies.comparing import Comparison
from lregui.studies.sampling import ToleranceResult
from lregui.studies.seeking import JointSeekResult, SeekResult
from lregui.studies.sweeping import SweepResult


def verdict(result: StudyResult) -> str:
    """A study's answer in a sentence."""
    if isinstance(result, SweepResult):
        return point_displays.tally(result.points)
    if isinstance(result, SeekResult):
        return point_displays.seek_verdict(result)
    if isinstance(result, JointSeekResult):
        return point_displays.joint_verdict(result)
    if isinstance(result, ToleranceResult):
        return tolerance_displays.verdict(result)
    return case_displays.tally(result) if isinstance(result, Comparison) else ""


def brief_tables(result: StudyResult) -> list[Sheet]:
    """For a terminal, where a column is headed by its short name."""
    if isinstance(result, SweepResult):
        table = point_displays.points_table(result.points, explained=False)
        told = (result.points.outputs[i] for i in point_displays.told_outputs(result.points))
        return [_renamed(table, [*result.points.inputs, *told])]
    if isinstance(result, JointSeekResult):
        return [point_displays.joint_table(result)] if result.held else []
    if isinstance(result, ToleranceResult):
        outputs = range(len(result.points.outputs))
        return [
            tolerance_displays.spreads_table(result),
            tolerance_displays.percentiles_table(result),
            *(tolerance_displays.ranking_table(result, i, 5) for i in outputs),
        ]
    if isinstance(result, Variants):
        inputs = list(result.cases[0].scenario.values) if result.cases else []
        return [_renamed(case_displays.variants_table(result), ["", *inputs, *result.outputs])]
    if isinstance(result, Comparison):
        results = [case_displays.results_table(result, relative) for relative in (False, True)]
        return [case_displays.changes_table(result), *results]
    return []


def _renamed(table: Sheet, names: list[str]) -> Sheet:
    named = [
        axis._replace(label=name or axis.label) for axis, name in zip(table.columns, names, strict=False)
    ]
    return replace(table, columns=[*named, *table.columns[len(names) :]])
