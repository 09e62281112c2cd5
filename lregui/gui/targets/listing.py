"""The list of a project's targets, which may stay open beside the schematic."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from lregui import units
from lregui.elements.contract.messages import ERROR
from lregui.gui import theme
from lregui.gui.document import Document
from lregui.gui.targets.form import MODES, edit_target, remove_target
from lregui.gui.widgets import Label, RoomyRows, resize_within_screen
from lregui.i18n import _
from lregui.model.project import Target
from lregui.model.results import declared_output
from lregui.model.targets import caption, in_force, varied_number


class TargetList(QDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.document = document
        self.setWindowTitle(_("Targets"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        resize_within_screen(self, 1000, 280)
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setItemDelegate(RoomyRows(self.list))
        self.list.setHeaderLabels([_("Hold"), _("At the value"), _("By varying"), _("Now"), _("Outcome")])
        self.list.itemActivated.connect(self._change)
        self.remark = Label(wrap=True)
        self.buttons: dict[str, QPushButton] = {}
        bar = QHBoxLayout()
        for key, text, slot in (
            ("add", _("Add…"), lambda: edit_target(self, document)),
            ("change", _("Change…"), self._change),
            ("remove", _("Remove"), self._remove),
            ("close", _("Close"), self.close),
        ):
            button = self.buttons[key] = QPushButton(text, autoDefault=False)
            button.clicked.connect(slot)
            bar.addWidget(button)
        bar.insertStretch(3)
        keys = QKeySequence.StandardKey
        QShortcut(keys.Delete, self, self._remove)
        QShortcut(keys.Undo, self, document.undo_stack.undo)
        QShortcut(keys.Redo, self, document.undo_stack.redo)
        layout = QVBoxLayout(self)
        layout.addWidget(self.list)
        layout.addWidget(self.remark)
        layout.addLayout(bar)
        for signal in (document.project_changed, document.result_changed, document.appearance_changed):
            signal.connect(self.refresh)
        self.refresh()

    def _chosen(self) -> Target | None:
        item = self.list.currentItem()
        return self.document.project.targets[self.list.indexOfTopLevelItem(item)] if item else None

    def _change(self) -> None:
        if target := self._chosen():
            edit_target(self, self.document, target)

    def _remove(self) -> None:
        if target := self._chosen():
            remove_target(self.document, target)

    def refresh(self) -> None:
        project, result = self.document.project, None if self.document.stale else self.document.result
        fared, acting = {held.target: held for held in result.held} if result else {}, in_force(project)
        place = self.list.currentIndex().row()
        self.list.clear()
        for target in project.targets:
            held, quantity = fared.get(target), declared_output(project, target.output).quantity
            now, outcome = "", _("not met") if held and not held.met else _("met") if held else ""
            if held and held.value is not None:
                now = units.format_value(held.value, varied_number(project, target.input).quantity, 5)
            if target not in acting:
                elsewhere = target.mode not in (None, project.steady_mode)
                outcome = (
                    _("acts only in {mode}").format(mode=_(MODES[target.mode])) if elsewhere else _("rests")
                )
            cells = [caption(project, target.output, True), units.format_value(target.value, quantity, 5)]
            item = QTreeWidgetItem(
                self.list, [*map(str, cells), str(caption(project, target.input)), now, outcome]
            )
            item.setForeground(4, theme.colour("muted" if held is None else "text" if held.met else ERROR))
        for column in range(4):
            self.list.resizeColumnToContents(column)
            self.list.setColumnWidth(column, self.list.columnWidth(column) + 14)
        if current := self.list.topLevelItem(min(max(place, 0), len(project.targets) - 1)):
            self.list.setCurrentItem(current)
        for key in ("change", "remove"):
            self.buttons[key].setEnabled(bool(project.targets))
        missed = [m for m in (result.messages if result else ()) if (m.code, m.level) == ("target", ERROR)]
        hint = _("A target holds a result at a value by varying an input. To add one, right-click a result.")
        self.remark.setText("\n".join(str(message.text) for message in missed[:3]) or hint)
        self.remark.set_role(ERROR if missed else "muted")
