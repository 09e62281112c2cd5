"""A study's result: its pages, its answer in a sentence, and whether it still holds."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QPushButton, QTabBar, QWidget

from lregui.errors import InputError
from lregui.files.studies.summary import verdict
from lregui.gui import theme
from lregui.gui.document import Document
from lregui.gui.studies.pages import Page, pages
from lregui.gui.studies.plots import PointPlot
from lregui.gui.studies.rows import column, row
from lregui.gui.widgets import ComboBox, Label, discard, reporting
from lregui.i18n import _
from lregui.model.titles import worded
from lregui.studies.base import StudyResult
from lregui.studies.seeking import JointSeekResult, SeekResult


class _Veil(QWidget):
    """Greys what lies under it."""

    def __init__(self) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def paintEvent(self, event: QPaintEvent) -> None:
        haze = theme.colour("window")
        haze.setAlpha(170)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), haze)


class ResultView(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.result: StudyResult | None = None
        self.stale = False
        self._pages: list[Page] = []
        self._hint = self._refusal = ""
        self.tabs = QTabBar(drawBase=False, expanding=False, documentMode=True, usesScrollButtons=False)
        self.tabs.setElideMode(Qt.TextElideMode.ElideRight)
        self.choice = ComboBox(10)
        self.export = QPushButton(_("Excel…"))
        self.apply = QPushButton(_("Apply"))
        self.answer = Label(wrap=True)
        self.answer.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.view: Any = QWidget()
        policy = self.choice.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.choice.setSizePolicy(policy)
        rows = column(self)
        rows.addLayout(row(self.tabs, self.choice, grow=self.choice))
        self.veil = _Veil()
        self._stage = QGridLayout()
        rows.addLayout(self._stage, 1)
        self._stage.addWidget(self.view, 0, 0)
        self._stage.addWidget(self.veil, 0, 0)
        rows.addLayout(row(self.answer, self.apply, self.export, grow=self.answer))
        self.tabs.currentChanged.connect(self._turn)
        self.choice.activated.connect(self._draw)
        self.apply.clicked.connect(self._apply_solution)
        document.project_changed.connect(self._judge)
        document.appearance_changed.connect(self._rebuild)

    def show_result(self, result: StudyResult | None, hint: str) -> None:
        """A result like the last keeps its page."""
        old = self.result
        alike = result and old and (result.kind, len(result.varied())) == (old.kind, len(old.varied()))
        self.result, self._hint, self._refusal = result, hint, ""
        self._rebuild(self.tabs.currentIndex() if alike else 0)

    def refuse(self, text: str) -> None:
        """Say why a study did not run, in the place of the answer."""
        self._refusal = text
        self._judge()

    def _rebuild(self, page: int | None = None) -> None:
        page = self.tabs.currentIndex() if page is None else page
        self._pages = pages(self.result) if self.result else []
        self.tabs.blockSignals(True)
        while self.tabs.count():
            self.tabs.removeTab(0)
        for item in self._pages:
            self.tabs.addTab(item.title)
        self.tabs.setCurrentIndex(page)
        self.tabs.blockSignals(False)
        self._turn()

    def _turn(self) -> None:
        page = self._pages[self.tabs.currentIndex()] if self._pages else None
        if page and page.choices:
            before = self.choice.currentText()
            self.choice.set_items([(text, i) for i, text in enumerate(page.choices)])
            self.choice.setCurrentIndex(page.choices.index(before) if before in page.choices else page.first)
        self.choice.setVisible(bool(page and page.choices))
        self._draw()

    def _draw(self) -> None:
        if self._pages:
            page = self._pages[self.tabs.currentIndex()]
            view = page.make(self.choice.currentIndex() if page.choices else 0)
        else:
            view = Label(self._hint, "muted", wrap=True)
            view.setAlignment(Qt.AlignmentFlag.AlignCenter)
            view.setMargin(30)
        if isinstance(view, PointPlot):
            view.picked.connect(self._apply_point)
        self._stage.replaceWidget(self.view, view)
        self.veil.raise_()
        discard(self.view)
        self.view = view
        self._judge()

    @reporting
    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._judge()

    def _judge(self) -> None:
        if not self.isVisible():
            return
        result, project = self.result, self.document.project
        self.stale = bool(result and not result.holds_for(project))
        self.veil.setVisible(self.stale)
        text, role = (verdict(result), "text" if result.ok else "error") if result else ("", "text")
        if result and not result.complete:
            text, role = f"{_('Partial results')}. {text}", "warning"
        if self.stale:
            text, role = _("The design has changed since this study ran. Run it again."), "warning"
        self.answer.setText(worded(self._refusal or text, project))
        self.answer.set_role("error" if self._refusal else role)
        self.export.setVisible(result is not None)
        self.export.setEnabled(result is not None and not self.stale)
        self.apply.setVisible(
            isinstance(result, SeekResult | JointSeekResult) and result.ok and not self.stale
        )
        plotted = isinstance(self.view, PointPlot) and not self.stale
        if result and plotted:
            self.view.show_present([project.value(name) for name in result.varied()])

    def _apply_point(self, index: int) -> None:
        if not self.stale:
            self._set(self.view.points.values(index), _("Apply a point of the study"))

    def _apply_solution(self) -> None:
        if isinstance(self.result, SeekResult | JointSeekResult):
            self._set(self.result.values, _("Apply the solution"))

    def _set(self, values: Mapping[str, object], text: str) -> None:
        self._refusal = ""
        try:
            self.document.set_values(values, text)
        except InputError as error:
            self.refuse(str(error))
