"""What can be told of a screen without eyes: texts that are cut short, and names meant for scripts."""

import html
import re

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QStyle,
    QStyleOptionComboBox,
    QWidget,
)


def _shown(root):
    return [w for w in root.findChildren(QWidget) if w.isVisible() and w.window() is root.window()]


def _cut_texts(widget):
    wide = widget.fontMetrics().horizontalAdvance
    if isinstance(widget, QComboBox) and not widget.isEditable():
        option = QStyleOptionComboBox()
        widget.initStyleOption(option)
        control, part = QStyle.ComplexControl.CC_ComboBox, QStyle.SubControl.SC_ComboBoxEditField
        if wide(widget.currentText()) > widget.style().subControlRect(control, option, part, widget).width():
            yield widget.currentText()
    elif isinstance(widget, QLineEdit):
        if wide(text := widget.text() or widget.placeholderText()) > widget.width() - 6:
            yield text
    elif isinstance(widget, QLabel) and widget.wordWrap() and widget.textFormat() == Qt.TextFormat.PlainText:
        if widget.text() and widget.heightForWidth(widget.width()) > widget.height() + 1:
            yield widget.text()
        yield from (word for word in re.split(r"[\s/-]", widget.text()) if wide(word) > widget.width() + 1)
    elif isinstance(widget, QLabel | QAbstractButton) and not (
        isinstance(widget, QLabel) and widget.wordWrap()
    ):
        if widget.text() and widget.width() + 1 < min(widget.sizeHint().width(), wide(widget.text()) + 8):
            yield widget.text()
    elif isinstance(widget, QHeaderView) and widget.orientation() == Qt.Orientation.Horizontal:
        for i in range(widget.count()):
            if 0 < widget.sectionSize(i) < widget.sectionSizeHint(i) - 12:
                yield str(widget.model().headerData(i, Qt.Orientation.Horizontal))


def cut_short(root):
    """The texts in ``root`` that have less room than they need."""
    return [text for widget in _shown(root) for text in _cut_texts(widget)]


def script_names(root):
    """Words such as ``fuel_pump.head`` in the texts and tooltips of ``root``."""
    texts = []
    for widget in _shown(root):
        texts.append(html.unescape(re.sub("<[^>]*>", " ", widget.toolTip())))
        if isinstance(widget, QLabel | QAbstractButton):
            texts.append(widget.text())
    return sorted(set(re.findall(r"\b[a-z][a-z0-9]+[_.][a-z_.0-9]*[a-z0-9]\b", " ".join(texts))))
