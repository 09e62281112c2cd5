"""The rows of which the studies' forms are made."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QToolButton, QVBoxLayout, QWidget

from lregui import units
from lregui.elements.contract.params import Integer, Number
from lregui.errors import InputError
from lregui.gui.document import Document
from lregui.gui.studies.picker import input_picker
from lregui.gui.widgets import ComboBox, Label, tooltip, unit_text
from lregui.i18n import Text, _
from lregui.studies import specs
from lregui.studies.specs import Spec
from lregui.studies.spreads import DISTRIBUTIONS, NORMAL, difference, share
from lregui.units import Quantity


def row(*items: QWidget | str, grow: QWidget | None = None) -> QHBoxLayout:
    """Widgets and captions side by side. Without ``grow`` they keep to the left."""
    layout = QHBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for item in items:
        layout.addWidget(Label(item) if isinstance(item, str) else item, int(item is grow))
    if grow is None:
        layout.addStretch()
    return layout


def column(owner: QWidget) -> QVBoxLayout:
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(3)
    return layout


def tool(sign: str, hint: str) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setText(sign)
    button.setToolTip(tooltip(hint))
    button.setAccessibleName(hint)
    return button


def cross(hint: str) -> QToolButton:
    return tool("×", hint)


def _keep(widget: QWidget, owner: QWidget) -> None:
    """Hold a widget out of sight until a layout takes it, so that an unplaced one ends with ``owner``."""
    shelf = QWidget(owner)
    shelf.hide()
    widget.setParent(shelf)


class NumberBox(QLineEdit):
    """Shows an SI value in display units, and keeps its every digit until another is typed."""

    def __init__(self, title: str, value: float = 0.0, letters: int = 9) -> None:
        super().__init__()
        self.setAccessibleName(title)
        self.title, self.quantity = title, units.NUMBER
        self.unit = Label(role="muted")
        _keep(self.unit, self)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * letters) + 10)
        self.editingFinished.connect(self._settle)
        self.set_value(value)

    def set_value(self, value: float, quantity: Quantity | None = None) -> None:
        self._value, self.quantity = value, quantity or self.quantity
        self._shown = units.format_edit(value, self.quantity)
        self.setText(self._shown)
        self.setCursorPosition(0)
        self.unit.setText(unit_text(self.quantity))

    def value(self) -> float:
        if self.text() == self._shown:
            return self._value
        try:
            return units.parse(self.text(), self.quantity)
        except InputError as error:
            raise InputError(Text("{name}: {text}", name=self.title, text=error.text)) from None

    def _settle(self) -> None:
        with suppress(InputError):  # Running the study says what is wrong.
            self.set_value(self.value())

    def reword(self) -> None:
        """Follow a change of units."""
        self.set_value(self._value)


def rounded(value: float, quantity: Quantity, digits: int = 3) -> float:
    return float(quantity.from_display(float(f"{quantity.to_display(value):.{digits}g}")))


def present(document: Document, name: str) -> float | None:
    value = document.project.value(name)
    if isinstance(value, int | float):
        return float(value)
    return document.result.taken(name) if document.result and not document.stale else None


def _range(param: Number, value: float | None) -> tuple[float, float]:
    """A range about the present value, for a start."""
    if value:
        reach = abs(value) * (0.05 if param.quantity is units.TEMPERATURE else 0.25)
        low, high = (rounded(value + side * reach, param.quantity) for side in (-1, 1))
        if value == param.most:  # A valve that is wide open can only be closed.
            low = rounded(value - (3 if param.quantity is units.FRACTION else 1) * reach, param.quantity)
    else:
        low, high = 0.0, param.quantity.from_display(1.0 if param.quantity is units.PRESSURE_DROP else 10.0)
    if isinstance(param, Integer):
        low, high = round(low), max(round(high), round(low) + 3)
    return max(low, param.least), min(high, param.most)


class RangeRow(QWidget):
    """An input with its range, on two lines."""

    def __init__(self, document: Document, caption: str, counted: bool, optional: bool = False) -> None:
        super().__init__()
        self.document = document
        self.picker = input_picker(
            document, _("A second input, for a map") if optional else _("Choose an input")
        )
        self.low, self.high = NumberBox(_("from")), NumberBox(_("to"))
        self._usual_count = 11 if optional else 21
        self.count = NumberBox(_("points"), self._usual_count, 5) if counted else None
        self.clear = cross(_("Remove"))
        _keep(self.clear, self)
        self._listed: tuple[Spec, Spec] | None = None
        """A saved list of values, and the range that stands for it until it is edited."""
        self._numbers = QWidget()
        counting: list[Any] = [" " + _("points"), self.count] if self.count else []
        self._numbers.setLayout(row(_("from"), self.low, _("to"), self.high, self.high.unit, *counting))
        layout = column(self)
        layout.addLayout(row(caption, self.picker, *([self.clear] if optional else []), grow=self.picker))
        layout.addWidget(self._numbers)
        self.picker.chosen.connect(lambda: self.choose(self.picker.name))
        self.clear.clicked.connect(lambda: self.choose(""))
        self.choose("")

    def choose(self, name: str) -> None:
        self.picker.set_names([name] if name else [])
        self._numbers.setVisible(bool(name))
        self._listed = None
        if name:
            param = specs.numeric_input(self.document.project, name)
            for box, value in zip(
                (self.low, self.high), _range(param, present(self.document, name)), strict=True
            ):
                box.set_value(value, param.quantity)
            if self.count and isinstance(param, Integer):
                self.count.set_value(min(self._usual_count, self.high.value() - self.low.value() + 1))
            elif self.count:
                self.count.set_value(self._usual_count)

    def load(self, spec: Spec) -> None:
        self.choose(spec["input"])
        values = spec.get("values") or (spec["from"], spec["to"])
        self.low.set_value(values[0])
        self.high.set_value(values[-1])
        if self.count:
            self.count.set_value(spec.get("count", len(values)))
        self._listed = (spec, self.spec()) if "values" in spec else None

    def spec(self) -> Spec:
        if not self.picker.name:
            raise InputError(Text("Choose an input"))
        spec: dict[str, Any] = {"input": self.picker.name, "from": self.low.value(), "to": self.high.value()}
        if self.count:
            spec["count"] = self.count.value()
        return self._listed[0] if self._listed and self._listed[1] == spec else spec


class SpreadRow(QWidget):
    """An input, and under it its half-width, typed in its unit or in per cent."""

    removed = Signal()

    def __init__(self, document: Document, spec: Spec) -> None:
        super().__init__()
        self.document = document
        self.picker = input_picker(document, "")
        self.picker.set_names([spec["input"]])
        self.amount = QLineEdit()
        self.amount.setAccessibleName(_("Spreads"))
        self.amount.setToolTip(tooltip(_("The half-width, as 2 % or 3 K. For a normal spread it is 3σ.")))
        self.amount.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 10))
        self.distribution = ComboBox(11)
        self.distribution.set_items([(_(label), key) for key, label in DISTRIBUTIONS.items()])
        self.distribution.setCurrentIndex(self.distribution.findData(spec.get("distribution", NORMAL)))
        self.remove = cross(_("Remove"))
        self.remove.clicked.connect(self.removed)
        layout = column(self)
        layout.addLayout(row(self.picker, self.remove, grow=self.picker))
        layout.addLayout(row("    ±", self.amount, self.distribution))
        self.picker.chosen.connect(lambda: self._show(first_spread(document, self.picker.name)))
        self.amount.editingFinished.connect(self._settle)
        self._show(spec)

    def _quantity(self) -> Quantity:
        return difference(specs.numeric_input(self.document.project, self.picker.name).quantity)

    def _show(self, spec: Spec) -> None:
        """With its unit, so that a change of units cannot change its meaning."""
        if "relative" in spec:
            self._held, text = (
                {"relative": spec["relative"]},
                f"{units.format_number(100 * spec['relative'], 6)} %",
            )
        else:
            self._held = {"absolute": spec["absolute"]}
            text = units.format_value(spec["absolute"], self._quantity(), 6)
        self._shown = text
        self.amount.setText(text)

    def _settle(self) -> None:
        with suppress(InputError):
            self._show(self.spec())

    def spec(self) -> Spec:
        name, text, width = self.picker.name, self.amount.text().strip().removeprefix("±"), self._held
        if text.endswith("%") and text != self._shown:
            width = {"relative": share(text, name)}
        elif text != self._shown:
            try:
                width = {"absolute": units.parse(text, self._quantity())}
            except InputError as error:
                raise InputError(Text("{name}: {text}", name=name, text=error.text)) from None
        return {"input": name, **width, "distribution": self.distribution.currentData()}


def first_spread(document: Document, name: str) -> Spec:
    quantity = specs.numeric_input(document.project, name).quantity
    if quantity is units.TEMPERATURE:
        return {"input": name, "absolute": 3.0}
    if present(document, name) == 0:
        return {"input": name, "absolute": quantity.from_display(1.0)}
    return {"input": name, "relative": 0.02}
