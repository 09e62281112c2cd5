"""The list of what a search of the manual has found."""

from __future__ import annotations

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter
from PySide6.QtWidgets import QListWidget, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from lregui.gui import theme

Index = QModelIndex | QPersistentModelIndex
_EXCERPT_LINES, _RIM = 3, 5


class Hits(QListWidget):
    """An item's first line is its place, in bold; the rest is an excerpt."""

    def __init__(self) -> None:
        super().__init__()
        self.setItemDelegate(_Hit(self))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)


class _Hit(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(0, (1 + _EXCERPT_LINES) * option.fontMetrics.lineSpacing() + 2 * _RIM)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        place, _break, excerpt = str(index.data()).partition("\n")
        selected, bold = option.state & QStyle.StateFlag.State_Selected, QFont(option.font)
        bold.setBold(True)
        area = option.rect.adjusted(_RIM, _RIM, -_RIM, -_RIM)
        painter.save()
        if selected:
            painter.fillRect(option.rect, option.palette.highlight())
        painter.setFont(bold)
        painter.setPen(theme.colour("base" if selected else "text"))
        metrics = QFontMetrics(bold)
        if metrics.horizontalAdvance(place) > area.width():  # A section's title tells more than its page's.
            place = place.rpartition(" › ")[2]
        painter.drawText(area, 0, metrics.elidedText(place, Qt.TextElideMode.ElideRight, area.width()))
        painter.setFont(option.font)
        painter.setPen(theme.colour("base" if selected else "muted"))
        painter.drawText(
            area.adjusted(0, option.fontMetrics.lineSpacing(), 0, 0), Qt.TextFlag.TextWordWrap, excerpt
        )
        painter.restore()
