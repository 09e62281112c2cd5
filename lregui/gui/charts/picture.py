"""Saving or copying a plot as a picture."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QRect, QSize
from PySide6.QtGui import QGuiApplication, QImage, QPainter
from PySide6.QtWidgets import QMenu, QWidget

from lregui.files.atomic import write_atomic
from lregui.i18n import _

Draw = Callable[[QPainter], None]
PIXEL_RATIO = 2


def image_of(size: QSize, draw: Draw) -> QImage:
    image = QImage(size * PIXEL_RATIO, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.scale(PIXEL_RATIO, PIXEL_RATIO)
        draw(painter)
    return image


def save_picture(path: Path, size: QSize, draw: Draw) -> None:
    """Write SVG or PNG, by the file's suffix."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if path.suffix.lower() == ".svg":
        from PySide6.QtSvg import QSvgGenerator

        from lregui.gui.charts.portable_svg import portable

        svg = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # The default version cannot clip a curve.
        svg.setOutputDevice(buffer)
        svg.setResolution(round(QGuiApplication.primaryScreen().logicalDotsPerInch()))
        svg.setSize(size)
        svg.setViewBox(QRect(0, 0, size.width(), size.height()))
        with QPainter(svg) as painter:
            draw(painter)
        write_atomic(path, portable(bytes(buffer.data().data())))
    else:
        image_of(size, draw).save(buffer, "PNG")  # type: ignore[call-overload]
        write_atomic(path, bytes(buffer.data().data()))


def add_picture_actions(menu: QMenu, widget: QWidget, size: QSize, draw: Draw) -> None:
    """Copy, and save where the widget is inside the main window."""
    menu.addAction(_("Copy the picture"), lambda: QGuiApplication.clipboard().setImage(image_of(size, draw)))
    owner = widget
    while parent := owner.parentWidget():  # To the very top: a panel may have an ``export`` of its own.
        owner = parent
    if export := getattr(owner, "export", None):

        def write(path: Path) -> None:
            save_picture(path, size, draw)

        menu.addAction(_("Save as PNG…"), lambda: export(_("Plot"), ".png", write))
        menu.addAction(_("Save as SVG…"), lambda: export(_("Plot"), ".svg", write))
