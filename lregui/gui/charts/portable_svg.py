"""Qt's SVG, rewritten for viewers that know only plain SVG 1.1."""

from __future__ import annotations

import re
from typing import Any
from xml.dom import minidom

from PySide6.QtCore import QPointF
from PySide6.QtGui import QTransform

_NOT_IN_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")
_POINT = re.compile(r"(-?\d[\d.e+-]*),(-?\d[\d.e+-]*)")
_GEOMETRY = {"path": "d", "polyline": "points"}


def portable(svg: bytes) -> bytes:
    """Qt writes a curve in the data's units, with a stroke that is not to be scaled. Many viewers scale it
    all the same, and fill the plot with it. Qt also leaves a clip in force after it has ended."""
    document = minidom.parseString(_NOT_IN_XML.sub(b"", svg))
    for group in document.getElementsByTagName("g"):
        outer: Any = group.parentNode
        if group.hasAttribute("transform") and not _to_page(group) and outer.hasAttribute("clip-path"):
            outer.removeAttribute("clip-path")
    for node in document.getElementsByTagName("*"):
        if font := node.getAttribute("font-family"):  # A viewer that lacks it would take a serif.
            node.setAttribute("font-family", f"{font}, sans-serif")
    return document.toxml("utf-8")


def _to_page(group: Any) -> bool:
    """Put a group of curves into the page's coordinates. False if it is no such group."""
    shapes = [node for node in group.childNodes if node.nodeType == node.ELEMENT_NODE]
    a, b, c, d, e, f = map(float, group.getAttribute("transform")[len("matrix(") : -1].split(","))
    matrix = QTransform(a, b, c, d, e, f)
    if not shapes or not matrix.isScaling():
        return False
    if not all(
        s.tagName in _GEOMETRY and s.getAttribute("vector-effect") == "non-scaling-stroke" for s in shapes
    ):
        return False

    def moved(found: re.Match[str]) -> str:
        point = matrix.map(QPointF(float(found[1]), float(found[2])))
        return f"{point.x():.2f},{point.y():.2f}"

    for shape in shapes:
        name = _GEOMETRY[shape.tagName]
        shape.setAttribute(name, _POINT.sub(moved, shape.getAttribute(name)))
        shape.removeAttribute("vector-effect")
    group.removeAttribute("transform")
    return True
