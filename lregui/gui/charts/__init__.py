"""The one widget that draws every chart on screen, and pictures of it."""

from lregui.gui.libraries import load_pyqtgraph

load_pyqtgraph()
