"""The manual's window: contents and search beside the page."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QKeySequence, QMouseEvent, QShortcut
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLineEdit,
    QListWidgetItem,
    QSplitter,
    QStackedWidget,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from lregui.gui.document import Document
from lregui.gui.help import manual
from lregui.gui.help.hits import Hits
from lregui.gui.help.page_view import PageView
from lregui.gui.widgets import Label, RoomyRows, resize_within_screen, tool_button, tooltip
from lregui.i18n import _, language

_PLACE = Qt.ItemDataRole.UserRole
_MOST_HITS = 60


class Visit(NamedTuple):
    page: str
    top: int


class Viewer(QWidget):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(f"{_('User guide')} — lregui")
        self._past: list[Visit] = []
        self._future: list[Visit] = []
        self._entries: dict[str, QTreeWidgetItem] = {}
        self.view = PageView()
        self.contents = QTreeWidget()
        self.contents.setHeaderHidden(True)
        self.contents.setIndentation(14)
        self.hits = Hits()
        self.query = QLineEdit(clearButtonEnabled=True, placeholderText=_("Search the guide"))
        self.back, self.forward = tool_button("←", _("Back")), tool_button("→", _("Forward"))
        self.notice = Label(role="muted")
        self._lists = QStackedWidget()
        self._lay_out()
        self._fill_contents()
        self._connect()
        document.appearance_changed.connect(self._redraw)
        resize_within_screen(self, 1180, 820)

    def go(self, place: str) -> None:
        """Show ``PAGE``, ``PAGE#ANCHOR`` or ``#ANCHOR``."""
        name, _mark, anchor = place.partition("#")
        page = manual.page(name) if name else self.view.page
        if page is None:
            self.notice.setText(_("“{name}” is not part of the guide.").format(name=name))
            return
        before = self._visit()
        section = manual.section(page, anchor) if anchor else None
        self._show(page, section)
        if section:
            self.view.scrollToAnchor(section.anchor)
        if before and before != self._visit():
            self._past.append(before)
            self._future.clear()
        self._enable_steps()

    def _lay_out(self) -> None:
        self._lists.addWidget(self.contents)
        self.contents.setItemDelegate(RoomyRows(self.contents))
        self._lists.addWidget(self.hits)
        tools = QHBoxLayout()
        for widget in (self.back, self.forward, self.query):
            tools.addWidget(widget)
        side = QWidget()
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(tools)
        column.addWidget(self._lists)
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(side)
        splitter.addWidget(self.view)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([290, 890])
        whole = QVBoxLayout(self)
        whole.setContentsMargins(6, 6, 6, 2)
        whole.setSpacing(2)
        whole.addWidget(splitter, 1)
        whole.addWidget(self.notice)
        self.view.setFocus()

    def _connect(self) -> None:
        self.view.anchorClicked.connect(self._follow)
        self.view.viewport().installEventFilter(self)
        self.contents.currentItemChanged.connect(self._open_entry)
        self.contents.itemClicked.connect(self._open_entry)
        self.hits.currentItemChanged.connect(self._open_hit)
        self.hits.itemClicked.connect(self._open_hit)
        self.query.textChanged.connect(self._search)
        self.query.returnPressed.connect(self._next_hit)
        self.back.clicked.connect(lambda: self._step(self._past, self._future))
        self.forward.clicked.connect(lambda: self._step(self._future, self._past))
        keys: dict[str, Callable[[], object]] = {
            "Alt+Left": self.back.click,
            "Alt+Right": self.forward.click,
            "Ctrl+F": self._begin_search,
            "Ctrl+W": self.close,
            "Esc": lambda: self.query.clear() if self.query.text() else self.close(),
        }
        for key, slot in keys.items():
            QShortcut(QKeySequence(key), self).activated.connect(slot)

    def _fill_contents(self) -> None:
        for heading, pages in manual.parts():
            if heading:
                entry = QTreeWidgetItem(self.contents, [heading])
                entry.setFlags(Qt.ItemFlag.NoItemFlags)
                font = entry.font(0)
                font.setBold(True)
                entry.setFont(0, font)
            for page in pages:
                self._list(page)

    def _list(self, page: manual.Page) -> None:
        above: list[tuple[int, QTreeWidget | QTreeWidgetItem]] = [(0, self.contents)]
        for section in page.sections:
            while above[-1][0] >= section.level:
                above.pop()
            title = section.title.removesuffix(f" ({section.name})")
            entry = QTreeWidgetItem(above[-1][1], [title])
            place = f"{page.name}#{section.anchor}"
            entry.setData(0, _PLACE, place)
            entry.setToolTip(0, tooltip(title))
            self._entries[place] = entry
            self._entries.setdefault(page.name, entry)
            above.append((section.level, entry))

    def _visit(self) -> Visit | None:
        return Visit(self.view.page.name, self.view.top()) if self.view.page else None

    def _show(self, page: manual.Page, section: manual.Section | None = None) -> None:
        if page is not self.view.page:
            self.view.show_page(page)
        self.view.mark([])
        self.view.scroll_to(0)
        foreign = page.written_in != language()
        self.notice.setText(_("This page is in English only.") if foreign else "")
        if entry := self._entries.get(f"{page.name}#{section.anchor}" if section else page.name):
            self.contents.blockSignals(True)
            self.contents.setCurrentItem(entry)
            self.contents.blockSignals(False)
            self.contents.scrollToItem(entry)

    def _return_to(self, visit: Visit) -> None:
        if page := manual.page(visit.page):
            self._show(page)
            self.view.scroll_to(visit.top)

    def _step(self, source: list[Visit], target: list[Visit]) -> None:
        if source and (here := self._visit()):
            target.append(here)
            self._return_to(source.pop())
        self._enable_steps()

    def _enable_steps(self) -> None:
        self.back.setEnabled(bool(self._past))
        self.forward.setEnabled(bool(self._future))

    def _redraw(self) -> None:
        visit, self.view.page = self._visit(), None
        if visit and self.isVisible():
            self._return_to(visit)

    def _follow(self, url: QUrl) -> None:
        if url.scheme() in ("http", "https"):
            QDesktopServices.openUrl(url)
        else:
            self.go(f"{url.path()}#{url.fragment(QUrl.ComponentFormattingOption.FullyDecoded)}")

    def _open_entry(self, entry: QTreeWidgetItem | None) -> None:
        if entry:
            self.go(entry.data(0, _PLACE))
            entry.setExpanded(True)

    def _begin_search(self) -> None:
        self.query.setFocus()
        self.query.selectAll()

    def _search(self, text: str) -> None:
        self.hits.blockSignals(True)
        self.hits.clear()
        self.hits.blockSignals(False)
        self.view.mark([])
        self._lists.setCurrentWidget(self.hits if text.strip() else self.contents)
        for page, section, excerpt in manual.search(text)[:_MOST_HITS]:
            title = " › ".join(dict.fromkeys((page.title, section.title)))
            QListWidgetItem(f"{title}\n{excerpt}".strip(), self.hits).setData(
                _PLACE, f"{page.name}#{section.anchor}"
            )
        if not self.hits.count():
            QListWidgetItem(_("Nothing found."), self.hits).setFlags(Qt.ItemFlag.NoItemFlags)

    def _next_hit(self) -> None:
        if self.hits.count():
            self.hits.setCurrentRow((self.hits.currentRow() + 1) % self.hits.count())

    def _open_hit(self, hit: QListWidgetItem | None) -> None:
        if hit and hit.data(_PLACE):
            self.go(hit.data(_PLACE))
            self.view.mark([*manual.stems(self.query.text()), *self.query.text().split()])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent) and event.type() == QEvent.Type.MouseButtonPress:
            buttons = {Qt.MouseButton.BackButton: self.back, Qt.MouseButton.ForwardButton: self.forward}
            if button := buttons.get(event.button()):
                button.click()
                return True
        return False
