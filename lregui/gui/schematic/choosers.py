"""Searchable lists: of the kinds of element, and of what is on the sheet."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent, QObject, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QIcon, QKeyEvent, QPixmap
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QVBoxLayout,
    QWidget,
)

from lregui.editing.vocabulary import WORDS, Fit, Pick, variants
from lregui.elements import FAMILIES, KINDS
from lregui.gui import theme
from lregui.gui.document import Selection
from lregui.gui.schematic import render
from lregui.gui.widgets import Label, tooltip
from lregui.i18n import _, catalogue, example_text, folded
from lregui.model.project import Project
from lregui.model.titles import distinct_titles, shows_ids

MOST_SHOWN = 200
_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class Entry(NamedTuple):
    value: Any
    text: str
    aliases: tuple[str, ...] = ()
    kind: str = ""
    """Whose symbol stands beside it."""
    group: str = ""
    help: str = ""
    misfit: int = 0
    """Of entries that match equally well, the least comes first."""
    marks: tuple[str, ...] = ()
    """If there are any, it is listed only when a word of one of them is typed."""


def _spoken(*texts: str) -> tuple[str, ...]:
    """The names in these texts, in both languages."""
    russian = catalogue("ru")
    return tuple(
        name for text in texts if text for name in f"{text}, {russian.get(text, '')}".split(", ") if name
    )


def kind_entries(kinds: Iterable[str], fit: Fit | None = None, searched: bool = True) -> list[Entry]:
    """Those that usually come at this place, and then the rest by family.

    Only a list that is ``searched`` needs their other names and their variants.
    """
    families, fit, found = list(FAMILIES), fit or Fit(), []

    def order(kind: str) -> tuple[int, int, bool]:
        return min(fit.rank(kind), len(fit.likely)), families.index(KINDS[kind].family), kind != "tank"

    for c in (KINDS[kind] for kind in sorted(kinds, key=order)):
        group = _("Usual here") if c.kind in fit.likely else _(FAMILIES[c.family])
        names = (*_spoken(c.title, WORDS.get(c.kind, "")), c.kind) if searched else ()
        found.append(
            plain := Entry(Pick(c.kind), _(c.title), names, c.kind, group, _(c.help), fit.rank(c.kind))
        )
        for pick, label in variants(c.kind) if searched else ():
            marks = _spoken(label)
            text = f"{_(c.title)}: {_(label)}"
            found.append(plain._replace(value=pick, text=text, aliases=(*marks, *names), marks=marks))
    return found


def sheet_entries(project: Project) -> list[Entry]:
    titles = distinct_titles(project)
    found = [
        Entry(
            Selection(frozenset([p.id])),
            f"{p.title} ({p.id})" if p.name and shows_ids() else titles[p.id],
            (p.id, _(p.type.title)),
            p.kind,
        )
        for p in project.elements
    ]
    found += [
        Entry(Selection(connections=frozenset([i])), _("Section {name}").format(name=name), (name,))
        for name, i in project.sections.items()
    ]
    notes = (" ".join(example_text(note.text).split()) for note in project.notes)
    return found + [
        Entry(Selection(notes=frozenset([i])), text[:80], (text,)) for i, text in enumerate(notes)
    ]


def _words(*texts: str) -> list[str]:
    return re.findall(r"\w+", folded(" ".join(texts)))


def _stem(word: str) -> str:
    """Without a Russian ending, so that «шаровой» finds «шаровая»."""
    return word if word.isascii() or len(word) < 5 else re.sub("[аеиоуыэюяйь]{1,2}$", "", word)


def matching(entries: Sequence[Entry], typed: str) -> list[Entry]:
    """Whole names first, then names that begin so, then all that hold its words; then by their help."""
    typed, stems = folded(typed).strip(), [_stem(word) for word in _words(typed)]

    def found(words: list[str]) -> list[bool]:
        return [any(word.startswith(stem) for word in words) for stem in stems]

    def rank(entry: Entry) -> int:
        if entry.marks and not any(found([word for word in _words(*entry.marks) if len(word) > 2])):
            return 5
        names = [folded(name).strip() for name in (entry.text, *entry.aliases)]
        tests = (
            typed in names,
            any(name.startswith(typed) for name in names),
            bool(stems) and all(found(_words(*names))),
            any(typed in name for name in names),
            typed in folded(entry.help),
            True,
        )
        return tests.index(True)

    ranked = sorted(
        (rank(e), e.misfit, not folded(e.text).startswith(typed), bool(e.marks), i)
        for i, e in enumerate(entries)
    )
    return [entries[key[-1]] for key in ranked if key[0] < 5]


class _Symbols(QStyledItemDelegate):
    """Draws a row's symbol when the row comes into sight. Until then a blank icon keeps its place."""

    _painting = False

    def paint(self, *arguments: Any) -> None:
        self._painting = True
        try:
            super().paint(*arguments)
        finally:
            self._painting = False

    def initStyleOption(self, option: Any, index: Any) -> None:
        super().initStyleOption(option, index)
        if self._painting and (kind := index.data(Qt.ItemDataRole.UserRole)):
            option.icon = render.icon(kind, render.present_theme())


class SearchList(QFrame):
    """A search field over a list. The arrows and Enter work from the field."""

    chosen = Signal(object)

    def __init__(self, entries: Sequence[Entry], prompt: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.entries = entries
        self._rows: list[Entry | None] = []
        self.search = QLineEdit(placeholderText=prompt, clearButtonEnabled=True)
        self.search.setAccessibleName(prompt)
        self.list = QListWidget()
        self.list.setIconSize(QSize(36, 24))
        self.list.setItemDelegate(_Symbols(self.list))
        self.list.setWordWrap(True)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(4, 4, 4, 4)
        self.column.setSpacing(4)
        self.column.addWidget(self.search)
        self.column.addWidget(self.list)
        self.search.textChanged.connect(self.refill)
        self.search.returnPressed.connect(self.choose)
        self.search.installEventFilter(self)
        self.refill()

    def typed(self) -> str:
        return self.search.text()

    def refill(self) -> None:
        typed = self.typed().strip()
        self.list.clear()
        self._rows, group = [], ""
        blank = QPixmap(self.list.iconSize())
        blank.fill(Qt.GlobalColor.transparent)
        place = QIcon(blank)
        listed = matching(self.entries, typed) if typed else [e for e in self.entries if not e.marks]
        for entry in listed[:MOST_SHOWN]:
            if not typed and entry.group != group:
                group = entry.group
                self._add_heading(group)
            item = QListWidgetItem(entry.text, self.list)
            item.setToolTip(tooltip(entry.text, entry.help))
            if entry.kind:
                item.setIcon(place)
                item.setData(Qt.ItemDataRole.UserRole, entry.kind)
            self._rows.append(entry)
        if not self._rows:
            self._add_heading(_("Nothing matches"))
        elif typed:
            self.list.setCurrentRow(0)

    def _add_heading(self, text: str) -> None:
        item = QListWidgetItem(text, self.list)
        font = item.font()
        font.setBold(True)
        item.setFont(font)
        item.setForeground(theme.colour("muted"))
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setSizeHint(QSize(40, self.fontMetrics().height() + 10))
        self._rows.append(None)

    def entry(self, row: int) -> Entry | None:
        return self._rows[row] if 0 <= row < len(self._rows) else None

    def choose(self) -> None:
        if entry := self.entry(self.list.currentRow()):
            self.chosen.emit(entry.value)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and event.key() in _LIST_KEYS
        ):
            QApplication.sendEvent(self.list, event)
            return True
        return False


class Popup(SearchList):
    """Opens at a place on the screen, and calls ``take`` with the value chosen. Esc closes it.

    With ``take_more``, further names may follow after commas. It gets each in turn, until it refuses one.
    """

    def __init__(
        self,
        parent: QWidget,
        at: QPoint,
        title: str,
        entries: Sequence[Entry],
        take: Callable[..., object],
        take_more: Callable[[str], bool] | None = None,
    ) -> None:
        self._take_more = take_more
        prompt = _("A name, or several with commas") if take_more else _("Type to search")
        super().__init__(entries, prompt, parent)
        self._take = take
        self.setWindowFlags(Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.column.insertWidget(0, Label(title, "muted", wrap=True))
        self.list.setMouseTracking(True)
        self.list.itemEntered.connect(self.list.setCurrentItem)
        self.list.itemClicked.connect(self.choose)
        self.chosen.connect(self._finish)
        self.resize(290, 380)
        room = parent.screen().availableGeometry()
        self.move(
            max(room.left(), min(at.x(), room.right() - self.width())),
            max(room.top(), min(at.y(), room.bottom() - self.height())),
        )
        self.show()
        self.search.setFocus()

    def typed(self) -> str:
        return self.search.text().partition(",")[0] if self._take_more else self.search.text()

    def _finish(self, value: object) -> None:
        more = [name for name in self.search.text().split(",")[1:] if name.strip()]
        self.close()
        self._take(value)
        for name in more:
            if not (self._take_more and self._take_more(name)):
                break
