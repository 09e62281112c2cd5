"""The user's own liquids, which are stored in the project."""

from __future__ import annotations

import re
from itertools import count

from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from lregui import units
from lregui.editing.liquids import fluid_keys, with_liquids
from lregui.elements.contract.params import Column
from lregui.errors import InputError
from lregui.gui.dialogs import prompts
from lregui.gui.dialogs.grid import NumberGrid
from lregui.gui.dialogs.guarded import GuardedDialog
from lregui.gui.document import Document
from lregui.gui.widgets import ComboBox, Label, resize_within_screen, with_unit
from lregui.i18n import Text, _
from lregui.model.building import MAX_NAME
from lregui.substances import UserLiquid
from lregui.substances.chemistry import ROLES, STANDARD_TEMPERATURE, atoms, formula_mass


class LiquidsDialog(GuardedDialog):
    def __init__(self, parent: QWidget, document: Document, first: object = None) -> None:
        super().__init__(parent)
        self.document = document
        self.setWindowTitle(_("Your own liquids"))
        resize_within_screen(self, 1040, 700)
        self._liquids: list[UserLiquid | None] = list(document.project.liquids)
        self._origins = [liquid.name for liquid in document.project.liquids]
        self._shown = -1
        self.choice = ComboBox(24)
        self.choice.addItems(self._origins)
        self.add = QPushButton(_("New liquid"), autoDefault=False)
        self.remove = QPushButton(_("Remove the liquid"), autoDefault=False)
        top = QHBoxLayout()
        for widget in (self.choice, self.add, self.remove):
            top.addWidget(widget)
        top.addStretch()
        self.name, self.source = QLineEdit(maxLength=MAX_NAME), QLineEdit()
        self.constants = {
            key: QLineEdit(placeholderText=_("optional")) for key, *_rest in UserLiquid.CONSTANTS
        }
        self.role = ComboBox()
        self.role.set_items([(_("By the formula"), ""), *((_(title), role) for role, title in ROLES.items())])
        self.formula = QLineEdit(maxLength=MAX_NAME, placeholderText="C2H5OH")
        self.constants["heat_of_formation"].setPlaceholderText(_("optional; may be typed in kJ/mol"))
        self.constants["formation_temperature"].setPlaceholderText(
            units.format_value(STANDARD_TEMPERATURE, units.TEMPERATURE, 5, unit=False)
        )
        columns = [Column(label, quantity) for _key, label, quantity in UserLiquid.COLUMNS]
        self.grid = NumberGrid(columns, UserLiquid.REQUIRED)
        self._page = QWidget()
        form = QFormLayout(self._page)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow(_("Name"), self.name)
        form.addRow(_("Source of the data"), self.source)
        physical, chemical, sides = QFormLayout(), QFormLayout(), QHBoxLayout()
        chemical.addRow(_("Role in combustion"), self.role)
        chemical.addRow(_("Chemical formula"), self.formula)
        for key, label, quantity in UserLiquid.CONSTANTS:
            side = chemical if "formation" in key else physical
            side.addRow(with_unit(_(label), quantity), self.constants[key])
        sides.addLayout(physical, 2)
        sides.addSpacing(16)
        sides.addLayout(chemical, 3)
        form.addRow(sides)
        form.addRow(
            Label(_("The first four columns are needed. One row means constant properties."), "muted")
        )
        form.addRow(self.grid)
        form.addRow(self.grid.buttons())
        self.fault = Label(role="error", wrap=True)
        self.buttons = prompts.ok_cancel(self)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self._page, 1)
        layout.addWidget(self.fault)
        layout.addWidget(self.buttons)
        self.choice.activated.connect(self._switch)
        self.add.clicked.connect(self._add)
        self.remove.clicked.connect(self._remove)
        self.grid.refused.connect(self.fault.setText)
        self.grid.edited.connect(self.fault.clear)
        if self._liquids:
            self._show(self._origins.index(first) if first in self._origins else 0)
        else:
            self._add()
        self._opened_with = self._typed()

    def _typed(self) -> object:
        return (
            list(self._liquids),
            [line.text() for line in self._page.findChildren(QLineEdit)],
            self.grid.texts(),
        )

    def is_changed(self) -> bool:
        return self._typed() != self._opened_with

    def _show(self, index: int) -> None:
        self._shown = index
        self.choice.setCurrentIndex(index)
        liquid = self._liquids[index] if index >= 0 else None
        self.name.setText(self.choice.currentText())
        self.source.setText(liquid.source if liquid else "")
        self.role.setCurrentIndex(self.role.findData(liquid.role if liquid else ""))
        self.formula.setText(liquid.formula if liquid else "")
        for key, _label, quantity in UserLiquid.CONSTANTS:
            value = getattr(liquid, key, None)
            self.constants[key].setText("" if value is None else units.format_edit(value, quantity))
        self.grid.set_rows(liquid.rows if liquid else ())
        self._page.setEnabled(index >= 0)
        self.remove.setEnabled(index >= 0)

    def _constant(self, key: str, quantity: units.Quantity) -> float | None:
        edit = self.constants[key]
        old = getattr(self._liquids[self._shown], key, None)
        if old is not None and edit.text() == units.format_edit(old, quantity):
            return float(old)
        if key == "heat_of_formation" and re.search("(mol|моль)\\s*$", edit.text(), re.IGNORECASE):
            if not self.formula.text().strip():
                raise InputError(Text("A heat of formation per mole needs the formula."))
            return units.parse(edit.text(), units.MOLAR_ENERGY) / formula_mass(atoms(self.formula.text()))
        return units.parse(edit.text(), quantity) if edit.text().strip() else None

    def _keep(self) -> bool:
        """Take the liquid on show, or say what is wrong with it."""
        if self._shown < 0:
            return True
        try:
            constants = {key: self._constant(key, quantity) for key, _label, quantity in UserLiquid.CONSTANTS}
            liquid = UserLiquid(
                self.name.text(),
                tuple(self.grid.rows()),
                self.source.text(),
                role=self.role.currentData(),
                formula=self.formula.text().strip(),
                **constants,
            )
            others = [other for i, other in enumerate(self._liquids) if other and i != self._shown]
            if any(other.name.casefold() == liquid.name.casefold() for other in others):
                raise InputError(Text("There is already a liquid named “{name}”.", name=liquid.name))
        except InputError as error:
            self.fault.setText(str(error))
            return False
        self._liquids[self._shown] = liquid
        self.choice.setItemText(self._shown, liquid.name)
        return True

    def _switch(self, index: int) -> None:
        if self._keep():
            self._show(index)
        else:
            self.choice.setCurrentIndex(self._shown)

    def _add(self) -> None:
        if self._keep():
            names = (_("Liquid {number}").format(number=number) for number in count(1))
            self.choice.addItem(next(name for name in names if self.choice.findText(name) < 0))
            self._liquids.append(None)
            self._origins.append("")
            self._show(len(self._liquids) - 1)
            self.name.setFocus()
            self.name.selectAll()

    def _remove(self) -> None:
        name, project = self._origins[self._shown], self.document.project
        users = [p.title for p in project.elements if name in (p.params[key] for key in fluid_keys(p))]
        users += [scenario.name for scenario in project.scenarios if name in scenario.values.values()]
        if users:
            text = _("It is used by: {names}. Choose another fluid there first.")
            self.fault.setText(text.format(names=", ".join(users[:8])))
            return
        del self._liquids[self._shown], self._origins[self._shown]
        self.choice.removeItem(self._shown)
        self._show(min(self._shown, len(self._liquids) - 1))

    def accept(self) -> None:
        self.buttons.setFocus()  # Ends the editing of a cell.
        if self._keep():
            liquids = tuple(liquid for liquid in self._liquids if liquid)
            renamed = {old: new.name for old, new in zip(self._origins, liquids, strict=True) if old}
            self.document.edit(with_liquids(self.document.project, liquids, renamed), _("Edit the liquids"))
            super().accept()


def edit_liquids(parent: QWidget, document: Document, first: object = None) -> str | None:
    """The name of the liquid that was on show at OK, if any."""
    dialog = LiquidsDialog(parent, document, first)
    return (dialog.choice.currentText() or None) if prompts.run(dialog) else None
