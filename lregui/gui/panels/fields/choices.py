"""The editors that offer a list: of options, of results or of fluids."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from PySide6.QtWidgets import (
    QComboBox,
)

from lregui import substances
from lregui.errors import InputError
from lregui.gui.panels.fields.base import MIXED, Field
from lregui.gui.panels.line_edit import LineEdit
from lregui.gui.widgets import ComboBox
from lregui.i18n import _, example_text
from lregui.model import ties


class ChoiceField(Field):
    editor: ComboBox

    def build(self) -> None:
        self.editor = ComboBox()
        self.editor.setPlaceholderText(_("various"))
        auto = [(_("auto"), None)] if self.param.auto else []
        self.editor.set_items([*auto, *((_(label), key) for key, label in self.param.options.items())])
        self.editor.activated.connect(self._choose)

    def wanted_width(self) -> int:
        return max(self.editor.width_for(_(label)) for label in self.param.options.values())

    def _choose(self) -> None:
        self.commit(self.editor.currentData())

    def display(self, value: Any) -> None:
        if self.param.auto:
            self.editor.setItemText(0, self.auto_text() if value is None else _("auto"))
        index = -1 if value is MIXED else 0 if value is None else self.editor.findData(value)
        self.editor.setCurrentIndex(index)


class ResultField(ChoiceField):
    """What a sensor measures."""

    def build(self) -> None:
        self.editor = ComboBox()
        self.editor.setPlaceholderText(_("various"))
        self.editor.activated.connect(self._choose)

    def wanted_width(self) -> int:
        return self.editor.width_for("0" * 30)

    def display(self, value: Any) -> None:
        project = self.document.project
        names = dict.fromkeys(
            [*ties.readable(project, self.param.quantity), *[value] * isinstance(value, str)]
        )
        self.editor.set_items(
            [(_(self.param.auto), None), *((str(ties.title(project, n)), n) for n in names)]
        )
        self.editor.setCurrentIndex(
            -1 if value is MIXED else 0 if value is None else self.editor.findData(value)
        )


class FluidField(Field):
    """A list of the known fluids, into which a mixture or a CoolProp name may also be typed."""

    editor: ComboBox

    def build(self) -> None:
        self.editor = ComboBox()
        self.line = LineEdit(lambda text: self.commit(self._completed(text)))
        self.editor.setLineEdit(self.line)
        self.editor.setCompleter(None)  # type: ignore[arg-type]
        self.editor.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.editor.activated.connect(self._choose)
        self._liquids: object = None
        self.button = self._tool("…", _("Your own liquids"))
        self.button.clicked.connect(self._edit_liquids)

    def wanted_width(self) -> int:
        return self.editor.width_for("0" * 20)

    def _completed(self, text: str) -> str:
        """The one listed fluid whose name begins so, unless the text is a name as it stands."""
        with suppress(InputError):
            substances.check_name(text, self.document.project.liquids)
            return text
        start, box = text.strip().casefold(), self.editor
        names = {
            name
            for i in range(box.count())
            if (name := box.itemData(i))
            for title in (name, box.itemText(i), substances.FLUIDS.get(name, name))
            if start and title.casefold().startswith(start)
        }
        return names.pop() if len(names) == 1 else text

    def _choose(self) -> None:
        if self.line.text() == self.editor.itemText(self.editor.currentIndex()):
            self.commit(self.editor.currentData())

    def _edit_liquids(self) -> None:
        from lregui.gui.dialogs.liquids import edit_liquids

        binding = self.binding  # The field itself may be rebuilt meanwhile.
        if name := edit_liquids(self.window(), self.document, binding.read()):
            binding.write(name, None)

    def display(self, value: Any) -> None:
        liquids = self.document.project.liquids
        if liquids is not self._liquids:
            self._liquids = liquids
            items: list[tuple[str, object]] = [(_("auto"), None)] if self.param.auto else []
            items += [(_(title), name) for name, title in substances.FLUIDS.items()]
            self.editor.set_items(items + [(example_text(liquid.name), liquid.name) for liquid in liquids])
        named = isinstance(value, str)
        index = self.editor.findData(value) if named else -1
        if index != self.editor.currentIndex():
            self.editor.setCurrentIndex(index)
        self.line.setPlaceholderText(_("various") if value is MIXED else "" if named else self.auto_text())
        self.line.hold(self.editor.itemText(index) if index >= 0 else value if named else "")
        if not self.line.hasFocus():
            self.line.setCursorPosition(0)
