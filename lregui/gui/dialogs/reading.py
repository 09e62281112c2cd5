"""How an imported table was read: the source and the unit of each column, which the user can correct."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QGroupBox

from lregui import units
from lregui.gui.widgets import ComboBox, Label, tooltip
from lregui.i18n import _, language
from lregui.units.quantities import symbol
from lregui.units.tables import UNITS

if TYPE_CHECKING:
    from lregui.files.importing.tables import Draft


def unit_choices(quantity: units.Quantity) -> list[tuple[str, object]]:
    """Every unit of a quantity, as shown and as stored. A pressure says whether it is gauge."""
    from lregui.files.importing.headings import reference_of

    def shown(unit: units.Unit) -> str:
        if quantity.kind != "pressure":
            return symbol(unit) or "—"
        plain = next(other for other in UNITS["pressure"] if other.factor == unit.factor)
        return (_("{unit} gauge") if unit.offset else _("{unit} abs.")).format(
            unit=plain.russian if language() == "ru" else plain.symbol
        )

    listed = [
        u for u in UNITS[quantity.kind] if quantity.kind != "pressure" or u.offset or not reference_of(u)
    ]
    if quantity.kind == "pressure":
        order = [unit.factor for unit in listed]
        listed.sort(key=lambda unit: order.index(unit.factor))
    return [(shown(unit), unit.symbol) for unit in listed]


def show_unit(box: ComboBox, quantity: units.Quantity, unit: units.Unit) -> None:
    """Choose, in a box of ``unit_choices``, the one that equals ``unit``; it is added if there is none."""
    same = (u.symbol for u in UNITS[quantity.kind] if (u.factor, u.offset) == (unit.factor, unit.offset))
    found = next((i for name in (unit.symbol, *same) if (i := box.findData(name)) >= 0), -1)
    if found < 0:
        box.addItem(symbol(unit), unit.symbol)
    box.setCurrentIndex(found if found >= 0 else box.count() - 1)


class Reading(QGroupBox):
    corrected = Signal()

    def __init__(self, draft: Draft) -> None:
        super().__init__(_("Read as"))
        self.draft, self.picks = draft, list(draft.picks)
        self.sources: list[ComboBox] = []
        self.units: list[ComboBox] = []
        self.remark = Label(wrap=True)
        grid = QGridLayout(self)
        across = 1 if len(draft.columns) < 4 else 2
        for i, column in enumerate(draft.columns):
            source, unit = ComboBox(10), ComboBox(8)
            source.setPlaceholderText(_("Choose…"))
            unit.setPlaceholderText(_("Choose…"))
            for place in draft.places:
                source.addItem(str(draft.title(place)), place)
            if i >= draft.required:
                source.addItem(_("none"), None)
            for text, data in unit_choices(column.quantity):
                unit.addItem(text, data)
            source.setAccessibleName(_(column.label))
            source.setToolTip(tooltip(_("The column of the source that holds it")))
            unit.setToolTip(tooltip(_("The unit of the numbers in the source")))
            source.activated.connect(partial(self._take_source, i))
            unit.activated.connect(partial(self._take_unit, i))
            self.sources.append(source)
            self.units.append(unit)
            row, start = i // across, 4 * (i % across)
            for offset, widget in enumerate((Label(_(column.label)), source, unit)):
                grid.addWidget(widget, row, start + offset)
            grid.setColumnStretch(start + 1, 1)
            if start:
                grid.setColumnMinimumWidth(start - 1, 16)
        grid.addWidget(self.remark, grid.rowCount(), 0, 1, 4 * across - 1)
        self._show()

    def _take_source(self, index: int, _row: int) -> None:
        self.picks[index] = self.draft.pick(index, self.sources[index].currentData())
        self._show()
        self.corrected.emit()

    def _take_unit(self, index: int, _row: int) -> None:
        self.picks[index] = self.picks[index]._replace(
            unit=self.units[index].currentData(), doubt="", guess=""
        )
        self._show()
        self.corrected.emit()

    def _show(self) -> None:
        from lregui.files.importing.headings import unit_for

        draft = self.draft
        for pick, column, source, unit in zip(
            self.picks, draft.columns, self.sources, self.units, strict=True
        ):
            source.setCurrentIndex(-1 if pick.place is None and pick.doubt else source.findData(pick.place))
            unit.setEnabled(pick.place is not None)
            if pick.place is None or pick.doubt:
                unit.setCurrentIndex(-1)
            else:
                show_unit(unit, column.quantity, unit_for(pick.unit, column.quantity))
        said = [str(pick.guess) for pick in self.picks if pick.guess]
        if len(said) > 1:
            names = ", ".join(
                str(draft.title(p.place)) for p in self.picks if p.guess and p.place is not None
            )
            said = [_("No unit is given for: {names}. Check those shown.").format(names=names)]
        self.remark.set_role("warning" if said else "muted")
        taken = {pick.place for pick in self.picks}
        if unused := [str(draft.title(place)) for place in draft.places if place not in taken]:
            names = ", ".join(unused[:8]) + "…" * (len(unused) > 8)
            said.append(_("Not used: {names}.").format(names=names))
        self.remark.setText(" ".join(said))
        self.remark.setVisible(bool(said))
