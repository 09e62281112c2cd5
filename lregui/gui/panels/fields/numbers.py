"""The editors of numbers and coefficients."""

from __future__ import annotations

import math
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QMenu,
    QSlider,
)

from lregui import units
from lregui.elements.contract.params import Coefficient, Integer
from lregui.gui.panels.fields.base import MIXED, Field
from lregui.gui.panels.line_edit import LineEdit
from lregui.gui.widgets import Label, unit_text
from lregui.i18n import _


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class NumberField(Field):
    editor: LineEdit
    extra: QSlider | None

    def build(self) -> None:
        param = self.param
        self.editor = LineEdit(self.commit, self._step)
        if param.quantity is units.MASS_FLOW:
            self.basis = Label(role="muted", wrap=True)
            self.basis.hide()
        if param.quantity is units.FRACTION and param.most <= 3 and not isinstance(param, Coefficient):
            low = max(param.least, -3) if param.above is None else param.above + 0.01
            self._drag = object()
            self.extra = _Slider(Qt.Orientation.Horizontal)
            self.extra.setRange(math.ceil(low * 100 - 1e-9), math.floor(param.most * 100 + 1e-9))
            self.extra.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
            self.extra.setAccessibleName(_(param.label))
            self.extra.sliderPressed.connect(self._new_drag)
            self.extra.sliderReleased.connect(self._new_drag)
            self.extra.valueChanged.connect(self._slide)

    def checked(self, raw: object) -> Any:
        if self.param.quantity is not units.MASS_FLOW:
            return super().checked(raw)
        if (flow := units.by_volume(raw)) is not None:
            return flow
        bare = self.quantity().shown[units.unit_set()].symbol
        return self.param.check(raw, bare=bare)

    def _new_drag(self) -> None:
        self._drag = object()

    def _slide(self, hundredths: int) -> None:
        self.commit(hundredths / 100, self._drag)

    def _number(self) -> float | None:
        value = self.binding.read()
        value = self.binding.chosen() if value is None else value
        return value if isinstance(value, int | float) else None

    def _step(self, steps: float) -> None:
        """Move the second significant digit by ``steps``, within the limits."""
        number, param = self._number(), self.param
        if number is None:
            return
        if isinstance(number, units.ByVolume):
            step = 10.0 ** (math.floor(math.log10(abs(number.amount))) - 1)
            self.commit(
                units.ByVolume(round(number.amount + steps * step, 12), number.unit), self.editor.visit
            )
            return
        shown = param.quantity.to_display(number)
        if param.quantity is units.FRACTION:
            unit = 0.01
        elif param.quantity in (units.TEMPERATURE, units.ANGLE) or isinstance(param, Integer):
            unit = 1.0
        else:
            size = abs(shown) * (1 + math.copysign(1e-6, steps * shown))
            unit = 10.0 ** (math.floor(math.log10(size)) - 1) if size > 1e-12 else 0.1
        if isinstance(param, Integer):
            steps = math.copysign(max(abs(steps), 1), steps)
        value = param.quantity.from_display(float(f"{shown + steps * unit:.6g}"))
        if param.above is None or value > param.above:
            self.commit(min(max(value, param.least), param.most), self.editor.visit)

    def display(self, value: Any) -> None:
        number = isinstance(value, int | float)
        by_volume, quantity = isinstance(value, units.ByVolume), self.quantity()
        self.editor.hold(value.typed if by_volume else _as_typed(value, quantity) if number else "")
        if self.basis:
            self._show_basis(value if by_volume else None)
            if self.unit:
                self.unit.setText("" if by_volume else unit_text(quantity))
        if value is MIXED:
            hint = _("various")
        elif isinstance(value, tuple):
            hint = self.param.show(value)
        else:
            hint = self.auto_text() if self.param.auto or value is None else ""
        self.editor.setPlaceholderText(hint)
        if self.extra and not self.extra.isSliderDown():
            self.extra.blockSignals(True)
            self.extra.setValue(round(min(max(self._number() or 0, -3), 3) * 100))
            self.extra.blockSignals(False)

    def _show_basis(self, flow: units.ByVolume | None) -> None:
        assert self.basis
        if flow is not None:
            mass = units.format_value(flow, units.MASS_FLOW)
            text = f"{flow.basis or ''}" if math.isnan(flow) else f"= {mass}: {flow.basis}"
            self.basis.setText(text[:1].upper() + text[1:])
        if self.basis.parentWidget():
            self.basis.setVisible(flow is not None)


class CoefficientField(NumberField):
    def build(self) -> None:
        super().build()
        self.button = self._tool("…", _("A stand-in, a constant or your own table"))
        self.button.clicked.connect(self._offer)

    def wanted_width(self) -> int:
        return self.fontMetrics().horizontalAdvance("0" * 14) + self.button.sizeHint().width()

    def _offer(self) -> None:
        value = self.binding.read()
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for text, slot, present in (
            (_("Stand-in (auto)"), lambda: self.commit(None), value is None),
            (_("Constant"), self._fix, isinstance(value, float)),
            (_("Own table…"), self.edit_table, isinstance(value, tuple)),
        ):
            action = menu.addAction(text, slot)
            action.setCheckable(True)
            action.setChecked(present)
        menu.popup(self.button.mapToGlobal(self.button.rect().bottomLeft()))

    def _fix(self) -> None:
        value = self.binding.read()
        number = value[0][1] if isinstance(value, tuple) else self._number()
        if number is not None:
            self.commit(float(f"{number:.4g}") if value is None else number)
        self.editor.setFocus()
        self.editor.selectAll()


def _as_typed(value: float, quantity: units.Quantity) -> str:
    """Every digit that someone typed, but only six of a number that was calculated."""
    shown = quantity.to_display(value)
    typed = math.isclose(float(f"{shown:.9g}"), shown, rel_tol=1e-13)
    return units.format_edit(value if typed else quantity.from_display(float(f"{shown:.6g}")), quantity)
