"""The Tests tab: the comparison of a test with the model, the commands that edit the test, and the fit."""

from __future__ import annotations

from PySide6.QtGui import QKeyEvent, QKeySequence

from lregui.elements.contract.messages import Message
from lregui.gui.host import Host
from lregui.gui.stand import importing
from lregui.gui.stand.comparison import ComparisonView
from lregui.gui.stand.edits import Edits
from lregui.gui.stand.fitting import FitPanel
from lregui.i18n import _
from lregui.model.measured import StandTest
from lregui.studies.measured.comparing import Pair


class TestsTab(ComparisonView):
    def __init__(self, host: Host) -> None:
        super().__init__(host.document)
        self.host, self.edits, self.fitting = host, Edits(host, self), FitPanel(host)
        self.side.insertTab(1, self.fitting, _("Fitting"))
        self.fitting.changed.connect(self.invalidate)
        self.document.replaced.connect(self.fitting.start_afresh)

    def proposed(self, test: StandTest) -> list[Pair] | None:
        result = self.fitting.result
        if result is None or test not in result.tests:
            return None
        return [pair for pair in result.pairs if pair.test == test.name]

    def other_messages(self) -> list[Message]:
        return self.fitting.messages

    def refresh(self) -> None:
        super().refresh()
        self.fitting.refresh()

    def show_fitting(self) -> None:
        self.side.setCurrentWidget(self.fitting)
        self.fitting.list.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        importing.paste_log(self.host) if event.matches(QKeySequence.StandardKey.Paste) else event.ignore()
