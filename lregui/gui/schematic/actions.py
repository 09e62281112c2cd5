"""The schematic's entries in the window's menus and tool bar."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QActionGroup

from lregui.drawing import picture
from lregui.drawing.colours import COLOUR_BY
from lregui.gui import preferences
from lregui.gui.host import Host
from lregui.gui.schematic.shortcuts import ALIGNING, CLIPBOARD, PATHS, TURNING
from lregui.gui.schematic.view import SchematicView
from lregui.gui.widgets import ComboBox, Label
from lregui.i18n import _


def install(host: Host, view: SchematicView) -> None:
    edit = host.menu("edit")
    view.said.connect(host.say)
    view.suggested.connect(host.say)
    view.shortcuts.fill(edit, CLIPBOARD, "all find", "insert note join rename id section")
    view.shortcuts.fill(edit.addMenu(_("Arrange")), TURNING, ALIGNING, "reroute layout")
    edit.addSeparator()
    view.shortcuts.fill(host.menu("view"), "fit in out", PATHS)
    _add_colouring(host, view)
    menu = host.menu("export").addMenu(_("Schematic"))
    for name in ("SVG", "PNG", "PDF"):
        host.add_action(menu, f"{name}…", partial(_export, host, view, f".{name.lower()}"))


def _add_colouring(host: Host, view: SchematicView) -> None:
    names, box = list(COLOUR_BY), ComboBox()
    menu = host.menu("view").addMenu(_("Colour by"))
    group = QActionGroup(menu)

    def choose(place: int) -> None:
        box.setCurrentIndex(place)
        group.actions()[place].setChecked(True)
        if names[place] != view.colour_by:
            view.set_colour_by(names[place])
            preferences.put("colour_by", names[place])

    for place, label in enumerate(COLOUR_BY.values()):
        group.addAction(host.add_action(menu, _(label), partial(choose, place))).setCheckable(True)
    box.setObjectName("colour_by")
    box.setAccessibleName(_("Colour by"))
    box.setSizeAdjustPolicy(ComboBox.SizeAdjustPolicy.AdjustToContents)
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    box.set_items([(_(label), name) for name, label in COLOUR_BY.items()])
    box.activated.connect(choose)
    choose(max(box.findData(preferences.get("colour_by", names[0])), 0))
    host.toolbar.addWidget(Label(f"   {_('Colour by')} ", "muted"))
    host.toolbar.addWidget(box)


def _export(host: Host, view: SchematicView, suffix: str) -> None:
    def write(path: Path) -> None:
        document = host.document
        from lregui.gui.schematic.export import write_picture

        drawn = picture(
            document.project,
            document.result,
            colour_by=view.colour_by,
            overlay=view.overlay,
            said=document.said_by_run,
            moment=view.moment if view.overlay else "",
        )
        write_picture(drawn, path, suffix)

    host.export(_("Export the schematic"), suffix, write)
