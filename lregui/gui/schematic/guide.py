"""The strip over the sheet that says what to do next, with a button that does it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from lregui.drawing import placing
from lregui.drawing.ports import handles
from lregui.editing import guidance
from lregui.editing.lines import End
from lregui.editing.vocabulary import Pick
from lregui.elements.contract.messages import ERROR, WARNING, Message
from lregui.elements.contract.params import FLOW, SIZE
from lregui.gui.dialogs import prompts
from lregui.gui.dialogs.asking import ValuesForm, enter_simulation
from lregui.gui.schematic.commands import Commands
from lregui.gui.widgets import Label, tool_button
from lregui.i18n import _
from lregui.solvers.steady import freeze

Offers = list[tuple[str, Callable[[], object]]]
_BEGUN_EMPTY, _DISMISSED = "begun_empty", "guide_dismissed"
"""Properties of the document, which outlives a change of language."""
_MOST_GUIDED = 200
"""Elements. Whoever has drawn more needs no guide, and looking for open ends would slow each edit."""


def _wants_trim(message: Message) -> bool:
    return message.code == "trim" and message.level == WARNING and bool(message.elements)


class Guide(QFrame):
    """It points out open lines in any project, and the later steps in one begun on an empty sheet."""

    def __init__(self, commands: Commands) -> None:
        super().__init__(commands.view)
        self.commands, self.document = commands, commands.document
        self._offers: Offers = []
        self._wiring: object = None
        self._open: list[End] = []
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.AlternateBase)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.text = Label(wrap=True)
        self.buttons = [QPushButton(), QPushButton()]
        self.cross = tool_button("×", _("Hide this advice until another project is opened"))
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 2, 4, 2)
        row.addWidget(self.text, 1)
        for place, button in enumerate(self.buttons):
            button.clicked.connect(partial(self._act, place))
        for widget in (*self.buttons, self.cross):
            widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            row.addWidget(widget)
        self.cross.clicked.connect(self._dismiss)
        self.document.replaced.connect(self._start_afresh)
        for signal in (self.document.result_changed, self.document.selection_changed):
            signal.connect(self.refresh)
        self.refresh()

    def _act(self, place: int) -> None:
        self.commands.view.setFocus()
        self._offers[place][1]()

    def _dismiss(self) -> None:
        self.document.setProperty(_DISMISSED, True)
        self.refresh()

    def _start_afresh(self) -> None:
        for name in (_BEGUN_EMPTY, _DISMISSED):
            self.document.setProperty(name, False)
        self.refresh()

    def refresh(self) -> None:
        if not self.document.project.elements:
            self.document.setProperty(_BEGUN_EMPTY, True)
        text, self._offers = self._advice()
        if text:
            self.text.setText(text)
            for place, button in enumerate(self.buttons):
                button.setVisible(place < len(self._offers))
                button.setText(self._offers[place][0] if place < len(self._offers) else "")
            self.fit()
        arrives, view = bool(text) and self.isHidden(), self.commands.view
        self.setVisible(bool(text))
        if arrives and view.fitted and not self._open:  # While a line is being drawn, the sheet stays still.
            view.fit()

    def fit(self) -> None:
        width = self.commands.view.width()
        self.setGeometry(0, 0, width, max(self.heightForWidth(width), self.minimumSizeHint().height()))

    def _advice(self) -> tuple[str, Offers]:
        document, project, result = self.document, self.document.project, self.document.result
        if document.property(_DISMISSED) or not 0 < len(project.elements) <= _MOST_GUIDED:
            return "", []
        wiring = (
            project.connections,
            [(part.id, bool(part.params.get("outflow"))) for part in project.elements],
        )
        if wiring != self._wiring:
            self._wiring, self._open = wiring, guidance.unfinished(project).ends
        if self._open:
            end = guidance.next_end(project, self._open, list(document.selection.elements))
            return str(guidance.advice(project, end)), [(_("Add a part…"), partial(self._extend, end))]
        if not document.property(_BEGUN_EMPTY) or result is None or not project.connections:
            return "", []
        mode, design = project.settings["mode"], (_("Design point…"), self._ask_design)
        if mode == SIZE and (line := guidance.lone_line(project)):
            text = _("The chamber has one propellant. The other's line can start as a copy of this one.")
            return text, [(_("Add the second line"), partial(self._double, line)), design]
        faults = [message for message in result.messages if message.level == ERROR]
        if mode == SIZE and faults:
            return str(faults[0].text), [design] if guidance.design_point(project) else []
        if mode == SIZE and (spare := next((m for m in result.messages if _wants_trim(m)), None)):
            text = _("“{name}” has more pressure than its line needs. An orifice can take up the rest.")
            tank = project.parts.get(spare.elements[0])
            if tank:
                trim = _("Add an orifice"), partial(self._trim, tank.id)
                return text.format(name=tank.title), [trim, design]
        if mode == SIZE:
            text = _("The system is sized. Set its fluids and flows, then freeze it as built hardware.")
            return text, [design, (_("Freeze design"), self._freeze)]
        if mode == FLOW and not faults:
            run = partial(enter_simulation, self.window(), document)
            return _("The hardware is fixed. See what it does in time."), [(_("Run the simulation"), run)]
        return "", []

    def _extend(self, end: End) -> None:
        handle = next(handle for handle in handles(self.commands.diagram, end[0]) if handle.end == end)
        self.commands.view.keep_in_sight(self.commands.diagram.placed[end[0]].box)
        self.commands.offer_at_port(end, handle.start)

    def _double(self, line: guidance.LoneLine) -> None:
        commands = self.commands
        if commands.apply(
            _("Add the second line"), partial(placing.with_second_line, commands.diagram, line)
        ):
            commands.view.fit()

    def _trim(self, tank: str) -> None:
        diagram = self.commands.diagram
        key = next(key for key in diagram.attached[tank] if (tank, "gas") not in (key[:2], key[2:4]))
        self.commands.insert(Pick("orifice"), key, diagram.wires[key].middle[0])

    def _ask_design(self) -> None:
        project, result = self.document.project, None if self.document.stale else self.document.result
        propose = partial(guidance.design_values, project, result)
        if not propose({}):
            return
        text = _("What the system is sized for. The panel has all other values of each element.")
        form = ValuesForm(self.window(), self.document, _("Design point"), text, _("OK"), propose)
        if prompts.run(form):
            self.commands.apply(_("Design point"), partial(self.document.project.with_values, form.values))

    def _freeze(self) -> None:
        self.commands.apply(_("Freeze design"), partial(freeze, self.document.project))
