"""The channels, to tick for plotting, with their values at the cursor."""

from __future__ import annotations

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QFontMetrics, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import (
    QFrame,
    QHeaderView,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from lregui import units
from lregui.gui import theme
from lregui.gui.simulation import traces
from lregui.gui.simulation.curves import draw_sample
from lregui.gui.simulation.session import Session
from lregui.gui.simulation.traces import Source
from lregui.gui.widgets import for_scripts, tooltip
from lregui.i18n import _
from lregui.model.simulation import Simulation
from lregui.model.titles import distinct_title

_NAME = Qt.ItemDataRole.UserRole
_ICON = QSize(22, 14)
Check = Qt.CheckState


class Picker(QWidget):
    """The plotted channels stand first, as the readout. Under them are all channels, by element."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.items: dict[str, QTreeWidgetItem] = {}
        self.owners: dict[str, QTreeWidgetItem] = {}
        self.readout: list[tuple[QTreeWidgetItem, str, int]] = []
        """The rows of the plotted channels, each with its channel and the place of its source."""
        self._sources: list[Source] = []
        self._listed: object = None
        self._plotted_as: object = None
        self.search = QLineEdit(placeholderText=_("Search channels"), clearButtonEnabled=True)
        self.search.setAccessibleName(_("Search channels"))
        self.tree = tree = QTreeWidget(columnCount=2)
        tree.setHeaderHidden(True)
        tree.setUniformRowHeights(True)
        tree.setIndentation(10)
        tree.setAccessibleName(_("Channels"))
        tree.setFrameShape(QFrame.Shape.NoFrame)
        tree.setIconSize(_ICON)
        tree.header().setStretchLastSection(False)
        tree.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        tree.setColumnWidth(1, self.fontMetrics().horizontalAdvance("0" * 12))
        self.plotted = _heading(_("Plotted"))
        tree.addTopLevelItem(self.plotted)
        self.plotted.setExpanded(True)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(1)
        column.addWidget(self.search)
        column.addWidget(tree)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._take_first)
        tree.itemChanged.connect(self._tick)
        tree.itemExpanded.connect(self.show_values)
        session.document.selection_changed.connect(self.follow_selection)

    def refresh(self) -> None:
        main, self._sources = self.session.main, traces.sources(self.session)
        titles = {name: str(main.title(name)) for name in self.session.chosen} if main else {}
        listed = main and ([*main.series], [(part.id, part.name) for part in main.project.elements])
        palette = QPalette()
        if theme.is_dark():  # The style outlines a tick box in a darker shade of this.
            palette.setColor(QPalette.ColorRole.Window, theme.colour("muted"))
        self.tree.setPalette(palette)
        self.tree.blockSignals(True)
        if relisted := listed != self._listed:
            self._listed = listed
            self._list(main)
        chosen = self.session.chosen
        looks = [(s.label, s.look, s.stale, [name in s.series for name in chosen]) for s in self._sources]
        if (plotted_as := (chosen, looks, titles, theme.is_dark())) != self._plotted_as:
            self._plotted_as = plotted_as
            self._list_plotted(titles)
        for name, item in self.items.items():
            item.setCheckState(0, Check.Checked if name in chosen else Check.Unchecked)
        self.tree.blockSignals(False)
        if relisted:
            self._filter()
        self.show_values()

    def _list(self, main: Simulation | None) -> None:
        while self.tree.topLevelItemCount() > 1:
            self.tree.takeTopLevelItem(1)
        self.items, self.owners = {}, {}
        for name, output in main.channels.items() if main else ():
            owner = name.rpartition(".")[0]
            if main and owner not in self.owners:
                part = main.project.parts.get(owner)
                other = _("Project") if owner == "settings" else _("Section {name}").format(name=owner)
                self.owners[owner] = _heading(distinct_title(main.project, owner) if part else other)
                self.tree.addTopLevelItem(self.owners[owner])
                self.owners[owner].setFirstColumnSpanned(True)
            self.items[name] = _row(self.owners[owner], _(output.label), name)

    def _list_plotted(self, titles: dict[str, str]) -> None:
        """The list keeps its place, or a ticked row would slip from under the pointer."""
        bar, rows = self.tree.verticalScrollBar(), len(self.readout)
        place = bar.value()
        self.plotted.takeChildren()
        self.readout = []
        for group in traces.groups(self.session):
            for number, name in enumerate(group.names):
                item = _row(self.plotted, titles[name], name)
                item.setCheckState(0, Check.Checked)
                for i, source in enumerate(self._sources):
                    if name in source.series:
                        row = _row(item, source.label) if i else item
                        row.setIcon(0, _icon(source, number))
                        self.readout.append((row, name, i))
                item.setExpanded(True)
        if place >= rows > 0 and not self.plotted.isHidden() and self.plotted.isExpanded():
            self.tree.doItemsLayout()
            bar.setValue(place + len(self.readout) - rows)

    def show_values(self) -> None:
        main, moment = self.session.main, self.session.cursor
        if main is None or not self._sources:
            return
        owners = {owner for owner, heading in self.owners.items() if heading.isExpanded()}
        opened = [(item, name, 0) for name, item in self.items.items() if name.rpartition(".")[0] in owners]
        self.tree.blockSignals(True)
        for item, name, place in (*self.readout, *opened):
            source = self._sources[place]
            if name in main.channels:
                value, quantity = traces.value_at(source, name, moment), main.channels[name].quantity
                text = (
                    "—"
                    if value is None
                    else f"{units.format_value(value, quantity, unit=False)} {quantity.unit()}"
                )
                item.setText(1, text.strip())
                item.setForeground(1, theme.colour("muted" if source.stale else "text"))
        self.tree.blockSignals(False)

    def follow_selection(self) -> None:
        """Open the selected elements' channels, or those at the selected lines."""
        document = self.session.document
        owners = set(document.selection.elements)
        for line in (document.project.connections[i] for i in document.selection.connections):
            owners |= {line.section} if line.section in self.owners else {line.source, line.target}
        found = [heading for owner, heading in self.owners.items() if owner in owners]
        if found:
            self.search.clear()
        if not self.search.text():
            for heading in self.owners.values():
                heading.setExpanded(heading in found)
            self.tree.scrollToItem(found[0] if found else self.plotted, QTreeWidget.ScrollHint.PositionAtTop)

    def _filter(self) -> None:
        words = self.search.text().casefold().split()
        self.plotted.setHidden(bool(words))
        self.tree.blockSignals(True)
        for heading in self.owners.values():
            rows = [row for i in range(heading.childCount()) if (row := heading.child(i))]
            for row in rows:
                text = f"{heading.text(0)} {row.text(0)} {row.data(0, _NAME)}".casefold()
                row.setHidden(not all(word in text for word in words))
            heading.setHidden(all(row.isHidden() for row in rows))
            heading.setExpanded(bool(words))
        self.tree.blockSignals(False)
        if not words:
            self.follow_selection()
        self.show_values()

    def _take_first(self) -> None:
        if self.search.text().strip() and (found := [i for i in self.items.values() if not i.isHidden()]):
            found[0].setCheckState(0, Check.Checked)
            self.search.clear()

    def _tick(self, item: QTreeWidgetItem) -> None:
        name, chosen = item.data(0, _NAME), self.session.chosen
        if name and (item.checkState(0) == Check.Checked) != (name in chosen):
            self.session.choose([n for n in chosen if n != name] if name in chosen else [*chosen, name])


def _heading(text: str) -> QTreeWidgetItem:
    item = QTreeWidgetItem([text])
    item.setSizeHint(0, QSize(0, QFontMetrics(item.font(0)).height() + 3))
    font = item.font(0)
    font.setBold(True)
    item.setFont(0, font)
    return item


def _row(parent: QTreeWidgetItem, text: str, name: str = "") -> QTreeWidgetItem:
    item = QTreeWidgetItem(parent, [text])
    item.setSizeHint(0, QSize(0, QFontMetrics(item.font(0)).height() + 3))
    item.setData(0, _NAME, name)
    item.setToolTip(0, tooltip(text, for_scripts(name)))
    item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return item


def _icon(source: Source, colour: int) -> QIcon:
    pixmap = QPixmap(_ICON * 2)
    pixmap.setDevicePixelRatio(2)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        draw_sample(painter, QRect(0, 0, _ICON.width(), _ICON.height()), source, colour)
    return QIcon(pixmap)
