"""The form for the note's title page."""

from __future__ import annotations

from dataclasses import replace
from datetime import date

from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from lregui.files.course import is_course
from lregui.gui.dialogs import prompts, remembered
from lregui.gui.document import Document
from lregui.gui.widgets import Label, resize_within_screen
from lregui.i18n import _
from lregui.model.project import TITLE_PAGE

_LONGEST = 250


class TitlePageDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.document = document
        self.setWindowTitle(_("Title page of the note"))
        values = document.project.title_page or remembered.title_page()
        defaults = {"year": str(date.today().year), "theme": _("Hydraulic calculation")}
        if is_course(document.project):
            theme = _("Hydraulic calculation of the turbopump feed system of a liquid rocket engine")
            defaults |= {"work": _("to the course work"), "theme": theme}
        form = QFormLayout(self)
        form.addRow(Label(_("It is saved in the project. A line left empty is left off the page."), "muted"))
        self.lines: dict[str, QLineEdit] = {}
        for key, label in TITLE_PAGE.items():
            text = values.get(key, "")
            self.lines[key] = line = QLineEdit(maxLength=max(_LONGEST, 2 * len(text)))
            line.setText(text)
            line.setPlaceholderText(defaults.get(key, ""))
            form.addRow(_(label), line)
        form.addRow(prompts.ok_cancel(self))
        resize_within_screen(self, 720, self.sizeHint().height())

    def accept(self) -> None:
        form = {key: text for key, line in self.lines.items() if (text := line.text().strip())}
        self.document.edit(replace(self.document.project, title_page=form), _("Edit the title page"))
        remembered.keep_title_page(form)
        super().accept()
