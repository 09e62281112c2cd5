"""Importing an edited sheet of inputs, with a preview of what will change."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from lregui.errors import LreguiError
from lregui.files.importing.inputs import Change, read_inputs
from lregui.gui.dialogs import prompts
from lregui.gui.document import Document
from lregui.gui.widgets import Label, RoomyRows
from lregui.i18n import _
from lregui.model.project import Project


class ChangesDialog(QDialog):
    def __init__(self, parent: QWidget, project: Project, changes: Sequence[Change]) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Import inputs"))
        self.resize(760, 400)
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setItemDelegate(RoomyRows(self.list))
        self.list.setAlternatingRowColors(True)
        self.list.setHeaderLabels([_("Element"), _("Parameter"), _("Now"), _("Will be")])
        self._items = []
        for change in changes:
            param, owner = project.parameter(change.name), change.name.rpartition(".")[0]
            title = project.parts[owner].title if owner in project.parts else owner
            title = _("Project") if owner == "settings" else title
            item = QTreeWidgetItem([title, _(param.label), param.show(change.old), param.show(change.new)])
            item.setCheckState(0, Qt.CheckState.Checked)
            self.list.addTopLevelItem(item)
            self._items.append((item, change))
        for column in range(3):
            self.list.resizeColumnToContents(column)
            self.list.setColumnWidth(column, min(self.list.columnWidth(column) + 24, 280))
        buttons = prompts.ok_cancel(self)
        buttons.button(QDialogButtonBox.StandardButton.Ok).setText(_("Apply"))
        layout = QVBoxLayout(self)
        layout.addWidget(Label(_("These inputs will change. Untick any that should stay."), wrap=True))
        layout.addWidget(self.list)
        layout.addWidget(buttons)

    def values(self) -> dict[str, object]:
        return {c.name: c.new for item, c in self._items if item.checkState(0) == Qt.CheckState.Checked}


def import_inputs(parent: QWidget, document: Document) -> None:
    title = _("Import inputs")
    path = prompts.file_to_open(parent, title, _("Tables (*.xlsx *.csv *.tsv *.txt)"))
    if path is None:
        return
    try:
        changes = read_inputs(document.project, path)
        if not changes:
            prompts.show_notice(parent, title, _("The sheet holds the same inputs as the project."))
        elif prompts.run(dialog := ChangesDialog(parent, document.project, changes)):
            document.set_values(dialog.values(), title)
    except LreguiError as error:
        prompts.show_error(parent, title, error)
