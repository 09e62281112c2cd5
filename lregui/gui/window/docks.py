"""The panels around the schematic. Each can be closed, moved or floated, and their places are remembered."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QByteArray, QObject, QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QDockWidget, QHBoxLayout, QMainWindow, QToolButton, QWidget

from lregui.gui import icons, preferences
from lregui.gui.widgets import Label, discard, resize_within_screen, tool_button
from lregui.gui.window.tabs import Tabs
from lregui.i18n import _

Area = Qt.DockWidgetArea
_PLACES = {
    "parts": Area.LeftDockWidgetArea,
    "parameters": Area.RightDockWidgetArea,
    "results": Area.BottomDockWidgetArea,
}
_RESULTS_SHARE, _MOST_SHARE = 0.46, 0.68


class Dock(QDockWidget):
    """With ``bar`` as its title while it is docked; afloat, it has the system's frame."""

    closed = Signal()

    def __init__(self, window: QMainWindow, key: str, title: str, content: QWidget) -> None:
        super().__init__(title, window)
        self.setObjectName(key)
        self.setWidget(content)
        self.setAutoFillBackground(True)
        self.bar = QWidget(self)
        row = QHBoxLayout(self.bar)
        row.setContentsMargins(8, 1, 2, 1)
        row.setSpacing(0)
        row.addWidget(Label(title, "muted"), 1)
        self.buttons = {
            "float": _button("float", _("Move this panel to a window of its own"), self._float),
            "close": _button("close", _("Close this panel. View → Panels brings it back."), self.close),
        }
        for button in self.buttons.values():
            row.addWidget(button)
        self.setTitleBarWidget(self.bar)
        self.topLevelChanged.connect(self._dress)

    def _float(self) -> None:
        self.setFloating(True)

    def _dress(self, floating: bool) -> None:
        self.setTitleBarWidget(None if floating else self.bar)  # type: ignore[arg-type]
        self.bar.setVisible(not floating)

    def bring_forward(self) -> None:
        self.show()
        self.raise_()

    def closeEvent(self, event: QCloseEvent) -> None:
        super().closeEvent(event)
        self.closed.emit()


def _button(icon: str, hint: str, slot: Callable[[], object]) -> QToolButton:
    button = tool_button("", hint)
    button.setIcon(icons.plain_icon(icon))
    button.setIconSize(QSize(14, 14))
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    button.clicked.connect(lambda: slot())
    return button


class Docks(QObject):
    """The parameters take the whole height; the results lie under the palette and the schematic."""

    def __init__(self, window: QMainWindow, parts: QWidget, parameters: QWidget, tabs: Tabs) -> None:
        super().__init__(window)
        self._window, self._tabs = window, tabs
        window.setCorner(Qt.Corner.BottomRightCorner, Area.RightDockWidgetArea)
        window.setCorner(Qt.Corner.TopRightCorner, Area.RightDockWidgetArea)
        window.setDockOptions(
            QMainWindow.DockOption.AllowNestedDocks | QMainWindow.DockOption.AllowTabbedDocks
        )
        self.panels = {
            "parts": Dock(window, "parts", _("Palette"), parts),
            "parameters": Dock(window, "parameters", _("Parameters"), parameters),
            "results": Dock(window, "results", _("Results"), tabs),
        }
        self.apart: dict[str, Dock] = {}
        """The tabs that have a panel of their own."""
        self._lent = 0, 0
        """The height of the results before ``make_room``, and after."""
        for key, dock in self.panels.items():
            window.addDockWidget(_PLACES[key], dock)
        self._merge_title_into_tabs()

    def _merge_title_into_tabs(self) -> None:
        """The tabs name their panel already, and a laptop has no line to spare."""
        dock, corner = self.panels["results"], QWidget()
        dock.bar = QWidget(dock)
        old = dock.titleBarWidget()
        dock.setTitleBarWidget(dock.bar)
        self.detach = _button("detach", _("Move this tab to a window of its own"), self.set_current_apart)
        row = QHBoxLayout(corner)
        row.setContentsMargins(0, 0, 2, 0)
        row.setSpacing(0)
        for button in (self.detach, *dock.buttons.values()):
            row.addWidget(button)
        for button in dock.buttons.values():
            dock.topLevelChanged.connect(button.setHidden)
        self._tabs.setCornerWidget(corner)
        discard(old)

    def set_current_apart(self) -> None:
        if self._tabs.count() > 1:
            dock = self._set_apart(self._tabs.current_key())
            dock.setFloating(True)
            resize_within_screen(dock, 1200, 680)
            dock.move(self._window.geometry().center() - dock.rect().center())
            dock.bring_forward()

    def _set_apart(self, key: str) -> Dock:
        page = self._tabs.lend(key)
        dock = self.apart[key] = Dock(self._window, f"tab {key}", page.title, page)
        page.show()
        self._window.addDockWidget(Area.BottomDockWidgetArea, dock)
        dock.closed.connect(partial(self._take_back, key))
        return dock

    def _take_back(self, key: str) -> None:
        if dock := self.apart.pop(key, None):
            self._tabs.take_back(key)
            self._window.removeDockWidget(dock)
            dock.deleteLater()

    def show_tab(self, key: str) -> None:
        if key not in self.apart:
            self._tabs.setCurrentWidget(self._tabs.pages[key])
        self.apart.get(key, self.panels["results"]).bring_forward()

    def reset(self) -> None:
        for key in list(self.apart):
            self._take_back(key)
        for key, dock in self.panels.items():
            dock.setFloating(False)
            self._window.addDockWidget(_PLACES[key], dock)
            dock.show()
        self.share_out()

    def share_out(self) -> None:
        """Give the panels their first sizes."""
        window, (parts, parameters, results) = self._window, self.panels.values()
        letter, wide = window.fontMetrics().horizontalAdvance("0"), window.width() > 1600
        widths = [letter * (31 if wide else 27), letter * (50 if wide else 43)]
        window.resizeDocks([parts, parameters], widths, Qt.Orientation.Horizontal)
        window.resizeDocks(
            [results], [round(_RESULTS_SHARE * (window.height() - 80))], Qt.Orientation.Vertical
        )

    def make_room(self, height: int) -> bool:
        """See ``Host.make_room``. Returns whether the results have another height now."""
        dock, most = self.panels["results"], round(_MOST_SHARE * (self._window.height() - 80))
        now, (before, lent) = dock.height(), self._lent
        # A height that the user has chosen meanwhile stays.
        own = before if now == lent else now
        wanted = max(min(height, most), own)
        self._lent = (own, wanted) if height else (0, 0)
        if wanted == now or dock.isFloating():
            return False
        self._window.resizeDocks([dock], [wanted], Qt.Orientation.Vertical)
        return True

    def remember(self) -> None:
        if self.make_room(0) and (layout := self._window.layout()):
            layout.activate()
        preferences.put("layout/panels", self._window.saveState())
        preferences.put("layout/apart", list(self.apart))

    def restore(self) -> bool:
        """Whether there was a layout to go back to. Qt brings back a panel whose screen is gone."""
        for key in preferences.get("layout/apart", []):
            if key in self._tabs.pages and key not in self.apart and self._tabs.count() > 1:
                self._set_apart(key)
        if self._window.restoreState(preferences.get("layout/panels", QByteArray())):
            return True
        self.reset()
        return False

    def remove(self) -> None:
        for dock in (*self.panels.values(), *self.apart.values()):
            self._window.removeDockWidget(dock)
            dock.setObjectName("")  # It lives on until the next event, and must not be taken for its heir.
