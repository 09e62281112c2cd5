"""Questions, error boxes and file choosers."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QHeaderView,
    QMessageBox,
    QSplitter,
    QToolButton,
    QTreeView,
    QWidget,
)

from lregui.gui import preferences
from lregui.i18n import _

_TYPE_COLUMN = 2
_ARROWS = {
    "backButton": Qt.ArrowType.LeftArrow,
    "forwardButton": Qt.ArrowType.RightArrow,
    "toParentButton": Qt.ArrowType.UpArrow,
}


def run(dialog: QDialog) -> bool:
    """Show a dialog until it is answered, and free it afterwards."""
    accepted = bool(dialog.exec())
    dialog.deleteLater()
    return accepted


def plain(buttons: QDialogButtonBox) -> QDialogButtonBox:
    """Take off the style's icons, which are lost on a dark ground."""
    for button in buttons.buttons():
        button.setIcon(QIcon())
    return buttons


def ok_cancel(dialog: QDialog) -> QDialogButtonBox:
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return plain(buttons)


def message_box(parent: QWidget | None, icon: QMessageBox.Icon, title: str, text: object) -> QMessageBox:
    box = QMessageBox(icon, title, "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(str(text))
    return box


def show_error(parent: QWidget | None, title: str, text: object) -> None:
    _tell(message_box(parent, QMessageBox.Icon.Warning, title, text))


def show_notice(parent: QWidget | None, title: str, text: object) -> None:
    _tell(message_box(parent, QMessageBox.Icon.Information, title, text))


def _tell(box: QMessageBox) -> None:
    box.addButton(QMessageBox.StandardButton.Ok).setIcon(QIcon())
    run(box)


def ask(parent: QWidget, title: str, text: str, answers: Mapping[str, str], cancel: str = "") -> str | None:
    """The key of the chosen answer, of which the first is the default; None for Cancel or Esc."""
    box = message_box(parent, QMessageBox.Icon.Question, title, text)
    roles = QMessageBox.ButtonRole
    buttons = {
        key: box.addButton(label, roles.DestructiveRole if i else roles.AcceptRole)
        for i, (key, label) in enumerate(answers.items())
    }
    box.setDefaultButton(next(iter(buttons.values())))
    box.setEscapeButton(box.addButton(cancel or _("Cancel"), roles.RejectRole))
    run(box)
    return next((key for key, button in buttons.items() if button is box.clickedButton()), None)


def _choose(dialog: QFileDialog) -> Path | None:
    # Qt's own Russian lacks these two.
    dialog.setLabelText(QFileDialog.DialogLabel.LookIn, _("Look in:"))
    dialog.setLabelText(QFileDialog.DialogLabel.FileType, _("Files of type:"))
    if view := dialog.findChild(QTreeView):  # A native dialog has none.
        for name, arrow in _ARROWS.items():  # The style's own arrows are black in either theme.
            if button := dialog.findChild(QToolButton, name):
                button.setArrowType(arrow)
        for box in dialog.findChildren(QDialogButtonBox):
            plain(box)
        if splitter := dialog.findChild(QSplitter):
            splitter.setSizes([150, 470])
        view.hideColumn(_TYPE_COLUMN)
        view.header().setStretchLastSection(False)
        view.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        view.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    if not run(dialog) or not dialog.selectedFiles():
        return None
    path = Path(dialog.selectedFiles()[0])
    preferences.put("folder", str(path.parent))
    return path


def file_to_open(parent: QWidget, title: str, patterns: str) -> Path | None:
    dialog = QFileDialog(parent, title, preferences.get("folder", str(Path.home())))
    dialog.setNameFilters([patterns, _("All files (*)")])
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _choose(dialog)


def file_to_write(parent: QWidget, title: str, name: str, suffix: str, folder: Path | None) -> Path | None:
    """A path that ends in ``suffix``; replacing a file has been confirmed."""
    dialog = QFileDialog(parent, title, str(folder or preferences.get("folder", str(Path.home()))))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilter(f"{suffix[1:].upper()} (*{suffix})")
    dialog.setDefaultSuffix(suffix[1:])
    dialog.selectFile(name + suffix)
    path = _choose(dialog)
    if path is None or path.suffix.lower() == suffix:
        return path
    path = path.with_name(path.name + suffix)  # As in “engine 1.5”, whose “.5” is no suffix.
    question = _("“{name}” already exists. Replace it?").format(name=path.name)
    return path if not path.exists() or ask(parent, title, question, {"replace": _("Replace")}) else None
