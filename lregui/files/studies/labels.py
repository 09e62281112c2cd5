"""The names of inputs, results and points in a study's tables and plots."""

from __future__ import annotations

from collections.abc import Iterable

from lregui.elements import Output
from lregui.elements.contract.displays import Axis
from lregui.elements.contract.messages import ERROR, NOTE, Message
from lregui.files.summaries import Cell, word
from lregui.i18n import _
from lregui.model.project import Project
from lregui.model.results import declared_output
from lregui.model.titles import distinct_title, worded
from lregui.studies.points import CAVITATION
from lregui.units import NUMBER


def _label(project: Project, name: str, label: str, section: bool) -> str:
    """As “Fuel pump: Power”, with the id where the element's name is not enough."""
    owner = name.rpartition(".")[0]
    if section:
        return f"{_('Section')} {owner}: {_(label)}"
    if (part := project.parts.get(owner)) is None:
        return _(label)
    return f"{distinct_title(project, part.id)}: {_(label)}"


def input_axis(project: Project, name: str) -> Axis:
    param = project.parameter(name)
    section = name.endswith(".z") and name[:-2] in project.sections
    return Axis(_label(project, name, param.label, section), getattr(param, "quantity", NUMBER))


def output_axis(project: Project, name: str) -> Axis:
    output = declared_output(project, name)
    part = project.parts.get(name.rpartition(".")[0])
    section = part is None or part.type.output.get(output.name) is not output
    return Axis(_label(project, name, output.label, section), output.quantity)


def cell(output: Output, value: float | str | None) -> Cell:
    return word(output, value) if isinstance(value, str) else value


def state(messages: Iterable[Message]) -> str:
    """A solution's messages in a word."""
    said = [message for message in messages if message.level != NOTE]
    if any(message.level == ERROR for message in said):
        return _("not solved")
    if any(message.code == CAVITATION for message in said):
        return _("cavitation risk")
    return _("warnings") if said else _("solved")


def remark(messages: Iterable[Message], project: Project) -> str | None:
    return " ".join(worded(message.text, project) for message in messages if message.level != NOTE) or None
