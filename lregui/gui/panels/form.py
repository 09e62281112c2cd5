"""A grid of fields, generated from parameter declarations."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from lregui.elements.contract.params import Number
from lregui.elements.contract.unread import unread
from lregui.errors import InputError
from lregui.gui.document import Document
from lregui.gui.panels.fields import MIXED, Binding, Field, TextField, make_field
from lregui.gui.widgets import Label, for_scripts, tool_button, tooltip, unit_text
from lregui.i18n import _
from lregui.model.project import Project
from lregui.model.settings import SETTINGS
from lregui.model.targets import varying

_IN_COLUMN, _WHOLE_ROW = 24, 37
"""The panel's room, in digits: for a field in its column, and for a label and a field together."""


def unread_inputs(project: Project, owner: str) -> set[str]:
    """The parameters of an element, or the settings, that the mode or the other choices leave unread."""
    part = project.parts.get(owner)
    if part is None and owner != "settings":
        return set()
    params, values = (part.type.params, part.params) if part else (SETTINGS.values(), project.settings)
    cases = [
        {**project.settings, **values, "mode": mode}
        for mode in {project.settings["mode"], project.steady_mode}
    ]
    return {param.name for param in params if param.when and not any(map(param.applies, cases))}


def bind(document: Document, names: Sequence[str]) -> Binding:
    """One editor for one or several inputs, named as ``Project.with_values`` names them.

    An input that a target varies reads as auto. A value given to it takes the target's place.
    """
    param = document.project.parameter(names[0])

    def common(values: list[Any], otherwise: object) -> Any:
        return values[0] if all(value == values[0] for value in values) else otherwise

    def chosen_for(name: str) -> Any:
        if document.result is None or document.stale:
            return None
        if varying(document.project, name):
            return next((held.value for held in document.result.held if held.target.input == name), None)
        return document.result.chosen(name.rpartition(".")[0], param)

    def read(name: str) -> Any:
        return None if varying(document.project, name) else document.project.value(name)

    def write(value: object, merge: object) -> None:
        project = document.project
        if param.why_unread and not param.auto and (why := why_unread()):
            raise InputError(why)
        ended = [] if value is None else [varying(project, name) for name in names]
        if any(ended):
            project = replace(project, targets=tuple(t for t in project.targets if t not in ended))
        text = _("Change “{name}”").format(name=_(param.label))
        document.edit(project.with_values(dict.fromkeys(names, value)), text, merge)

    def why_unread() -> str:
        project, (owner, _dot, key) = document.project, names[0].rpartition(".")
        if len(names) > 1 or not param.when or key not in unread_inputs(project, owner):
            return ""
        part = project.parts.get(owner)
        reasons = unread(part.type, part.params, project.settings, project.settings["mode"]) if part else {}
        reason = reasons.get(key, _("it does not apply with the other choices"))
        return _("Not read: {reason}.").format(reason=reason)

    return Binding(
        param,
        lambda: common([read(name) for name in names], MIXED),
        write,
        lambda: common([chosen_for(name) for name in names], None),
        names[0],
        why_unread,
    )


class Form(QWidget):
    """With no ``label_share`` it suits a narrow panel, where a wide field leaves its column."""

    def __init__(self, document: Document, label_share: int = 0) -> None:
        super().__init__()
        self.document = document
        self.fields: dict[str, Field] = {}
        self.more: QToolButton | None = None
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(0, 2 * label_share or 3)
        self._grid.setColumnStretch(1, 2)
        self._narrow = not label_share
        self._rows = 0

    def add_row(self, widget: QWidget, column: int = 0) -> None:
        self._grid.addWidget(widget, self._rows, column, 1, 3 - column)
        self._rows += 1

    def add(self, binding: Binding, label: str = "", slider: bool = True) -> Field:
        param = binding.param
        field = self.fields[binding.key or param.name] = make_field(self.document, binding)
        caption = field.caption = Label(label or _(param.label), wrap=True)
        limits = param.limits()
        hint = tooltip(
            _(param.help),
            limits and _("Allowed: {limits}.").format(limits=limits),
            param.auto and _("Left empty, it is auto: {meaning}.").format(meaning=_(param.auto)),
            for_scripts(binding.key),
        )
        caption.setToolTip(hint)
        field.setToolTip(hint)
        unit = unit_text(param.quantity) if isinstance(param, Number) else ""
        wanted = field.wanted_width()
        wide = self.fontMetrics().horizontalAdvance
        if self._narrow and wanted > _IN_COLUMN * wide("0"):
            beside = wanted + wide(caption.text()) <= _WHOLE_ROW * wide("0")
            caption.setWordWrap(not beside)
            pair = QHBoxLayout() if beside else QVBoxLayout()
            pair.setSpacing(12 if beside else 1)
            pair.addWidget(caption)
            pair.addWidget(field, int(beside))
            self._grid.addLayout(pair, self._rows, 0, 1, 3)
        else:
            field.setMinimumWidth(wanted)
            self._grid.addWidget(caption, self._rows, 0)
            self._grid.addWidget(field, self._rows, 1, 1, 1 if isinstance(param, Number) else 2)
        if unit:
            field.unit = Label(unit, "muted")
            self._grid.addWidget(field.unit, self._rows, 2)
        self._rows += 1
        if field.extra and slider:
            self.add_row(field.extra, 1)
        if field.basis:
            self.add_row(field.basis)
        self.add_row(field.refusal)
        field.refresh()
        return field

    def add_wide(self, binding: Binding, hint: str) -> Field:
        """A line of text across the whole form, with a hint in place of a label."""
        field = self.fields[binding.param.name] = TextField(self.document, binding)
        field.editor.setPlaceholderText(hint)
        field.setToolTip(tooltip(hint, _(binding.param.help)))
        self.add_row(field)
        self.add_row(field.refusal)
        return field

    def add_folded(
        self, bindings: Sequence[Binding], unfolded: bool, toggled: Callable[[bool], None]
    ) -> None:
        """Add fields under a button that shows and hides them. They are made when first shown."""
        button = self.more = tool_button(_("More parameters"))
        button.setCheckable(True)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._grid.addWidget(button, self._rows, 0, 1, 3, Qt.AlignmentFlag.AlignLeft)
        self._rows += 1
        inner = Form(self.document)
        self.add_row(inner)

        def fold(shown: bool) -> None:
            button.setArrowType(Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow)
            if shown and not inner.fields:
                before: QWidget = button
                for binding in bindings:
                    field = inner.add(binding)
                    QWidget.setTabOrder(before, field)
                    before = field
                self.fields.update(inner.fields)
            inner.setVisible(shown)

        button.setChecked(unfolded)
        fold(unfolded)
        button.toggled.connect(fold)
        button.toggled.connect(toggled)

    def refresh(self) -> None:
        for field in self.fields.values():
            field.refresh()
