"""The Tests tab and its commands. The tab shows only once a project has a test, or a command asks for it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from lregui.gui.host import Host
from lregui.i18n import _

LOG_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".log", ".xlsx", ".lvm", ".tdms", ".mat")


def install(host: Host) -> None:
    def tab() -> QWidget:
        from lregui.gui.stand.tab import TestsTab

        return TestsTab(host)

    def import_logs(paths: Sequence[Path] = ()) -> None:
        from lregui.gui.stand.importing import import_logs

        import_logs(host, paths)

    def paste_log() -> None:
        from lregui.gui.stand.importing import paste_log

        paste_log(host)

    def offer() -> None:
        host.offer_tab("tests", bool(host.document.project.tests))

    host.add_tab("tests", _("Tests"), tab)
    host.take_drops(LOG_SUFFIXES, import_logs)
    host.menu("calculate").addSeparator()
    menu = host.menu("calculate").addMenu(_("Tests"))
    host.add_action(menu, _("Import a log…"), import_logs)
    host.add_action(menu, _("Paste a log…"), paste_log)
    host.add_action(
        menu, _("Type steady points…"), lambda: host.show_tab("tests").edits.edit_points(new=True)
    )
    host.add_action(menu, _("Fit to the tests…"), lambda: host.show_tab("tests").show_fitting())
    host.document.project_changed.connect(offer)
    offer()
