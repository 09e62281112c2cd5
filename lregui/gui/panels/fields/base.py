"""What every editor of a parameter does, and the two plainest: for a text and for a table."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPushButton,
    QToolButton,
    QWidget,
)

from lregui import units
from lregui.elements.contract.params import Number, Param
from lregui.errors import InputError
from lregui.gui import theme
from lregui.gui.document import Document
from lregui.gui.panels.line_edit import LineEdit
from lregui.gui.widgets import Label, tool_button, tooltip
from lregui.i18n import _, example_text
from lregui.model.measured import Fitted

MIXED = object()
"""The value of a parameter in which the selected elements differ."""


@dataclass(frozen=True)
class Binding:
    """Ties an editor to a value. ``write(value, merge)`` makes the edit or raises ``InputError``."""

    param: Param
    read: Callable[[], Any]
    write: Callable[[Any, object], None]
    chosen: Callable[[], Any] = lambda: None
    """What the solver took in place of auto."""
    key: str = ""
    unread: Callable[[], str] = lambda: ""
    """Why the calculation passes this value over, if it does."""


class Field(QWidget):
    """An editor with the label that shows its refusals. ``extra`` goes on a row of its own beneath."""

    editor: QWidget
    caption: Label
    extra: QWidget | None = None
    unread = ""
    unit: Label | None = None
    fitted: Label | None = None
    basis: Label | None = None
    """Beneath a flow that was typed by volume: its mass, and the state that gives it."""

    def __init__(self, document: Document, binding: Binding) -> None:
        super().__init__()
        self.document, self.binding = document, binding
        self.param: Any = binding.param
        self.refusal = Label(role="error", wrap=True)
        self.refusal.hide()
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(2)
        self._value: Any = MIXED
        self.build()
        self._row.insertWidget(0, self.editor, 1)
        self.setFocusProxy(self.editor)
        self.editor.setAccessibleName(_(self.param.label))

    def build(self) -> None:
        raise NotImplementedError

    def display(self, value: Any) -> None:
        raise NotImplementedError

    def wanted_width(self) -> int:
        """The least at which any of its values can be read whole; 0 if it has no such need."""
        return 0

    def refresh(self) -> None:
        value = self.binding.read()
        if value != self._value:
            self._value = value
            self.refusal.hide()
        self.display(value)
        if (unread := self.binding.unread()) != self.unread:
            self._grey(unread)
        if (mark := self.document.project.marks.get(self.binding.key)) or self.fitted:
            self._show_fitted(mark if mark and mark.value == value else None)

    def _show_fitted(self, mark: Fitted | None) -> None:
        if self.fitted is None:
            self.fitted = Label(_("fitted"), "accent")
            self._row.addWidget(self.fitted)
        self.fitted.setVisible(mark is not None)
        if mark:
            low, high = (self.param.show(end) for end in (mark.low, mark.high))
            text = _("Fitted to: {tests}. The 95 % interval is from {low} to {high}.")
            tests = ", ".join(map(example_text, mark.tests))
            self.fitted.setToolTip(tooltip(text.format(tests=tests, low=low, high=high)))

    def _grey(self, unread: str) -> None:
        """It stays editable, so that the value can be cleared."""
        self.unread, palette = unread, QPalette()
        if unread:
            for role in (QPalette.ColorRole.Text, QPalette.ColorRole.ButtonText):
                palette.setColor(role, theme.colour("muted"))
            palette.setColor(QPalette.ColorRole.Base, theme.colour("window"))
        self.editor.setPalette(palette)
        self.caption.set_role("muted" if unread else "text")
        self.editor.setToolTip(tooltip(unread))

    def commit(self, raw: object, merge: object = None) -> None:
        try:
            self.binding.write(self.checked(raw), merge)
        except InputError as error:
            self.refresh()
            text = str(error)
            self.refusal.setText(text[:1].upper() + text[1:])
            self.refusal.show()
        else:
            self.refusal.hide()

    def checked(self, raw: object) -> Any:
        return self.param.check(raw, self.document.project.liquids, "display")

    def quantity(self) -> units.Quantity:
        """In whose unit a number is shown, and read if it is typed without one."""
        if self.param.quantity is not units.MASS_FLOW or not self.unit:
            return self.param.quantity  # type: ignore[no-any-return]
        value = self.binding.read()
        return units.suited(units.MASS_FLOW, [self.binding.chosen() if value is None else value])

    def auto_text(self) -> str:
        chosen = self.binding.chosen()
        if chosen is None or isinstance(chosen, tuple):
            return _("auto")
        if isinstance(self.param, Number):
            return f"{_('auto')}: {units.format_value(chosen, self.quantity(), unit=False)}"
        return f"{_('auto')}: {self.param.show(chosen)}"

    def _tool(self, text: str, hint: str) -> QToolButton:
        button = tool_button(text, hint, flat=False)
        self._row.addWidget(button)
        return button

    def edit_table(self) -> None:
        from lregui.gui.dialogs.table_editor import edit_table

        value = self.binding.read()
        rows, end_time = value if isinstance(value, tuple) else (), self.document.project.settings["end_time"]
        edit_table(self.window(), self.param, rows, self.commit, end_time or 0.0)


class TextField(Field):
    editor: LineEdit

    def build(self) -> None:
        self.editor = LineEdit(self.commit)

    def wanted_width(self) -> int:
        text, wide = self.binding.read(), self.fontMetrics().horizontalAdvance
        return wide("0" * 25) if isinstance(text, str) and wide(text) > wide("0" * 19) else 0

    def checked(self, raw: object) -> Any:
        return str(raw).strip() or (None if self.param.auto else "")

    def display(self, value: Any) -> None:
        self.editor.hold(value if isinstance(value, str) else "")
        if value is MIXED or self.param.auto:
            self.editor.setPlaceholderText(_("various") if value is MIXED else self.auto_text())


class TableField(Field):
    editor: QPushButton

    def build(self) -> None:
        self.editor = QPushButton(autoDefault=False)
        self.editor.setMinimumWidth(60)
        self.editor.clicked.connect(self.edit_table)

    def display(self, value: Any) -> None:
        self.editor.setText((_("various") if value is MIXED else self.param.show(value)) + "…")
