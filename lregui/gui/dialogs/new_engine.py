"""File → New engine."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from lregui import units
from lregui.editing.cycles import CYCLES, FUELS, OXIDISERS, Brief, new_engine, usual_ratio
from lregui.elements import KINDS
from lregui.elements.contract.params import Choice, Param
from lregui.errors import LreguiError
from lregui.gui.dialogs import prompts
from lregui.gui.document import Document
from lregui.gui.panels.fields import Binding
from lregui.gui.panels.form import Form
from lregui.gui.panels.inspector import finish_typing
from lregui.gui.widgets import Label, resize_within_screen
from lregui.i18n import N_, _
from lregui.model.project import Project
from lregui.substances import fluid_title

_USUAL: dict[str, dict[str, Any]] = {
    "pressure_fed": {"thrust": 10e3, "pressure": 2e6},
    "electric_pump": {"thrust": 25e3, "pressure": 4e6},
    "gas_generator": {"thrust": 500e3, "pressure": 7e6},
    "staged_combustion": {"thrust": 500e3, "pressure": 12e6},
    "expander": {"thrust": 100e3, "pressure": 4e6, "fuel": "parahydrogen", "ambient": 0.0},
}


def _params() -> dict[str, Param]:
    chamber = KINDS["chamber"].param
    fuels, oxidisers = ({id: fluid_title(id) for id in ids} for ids in (FUELS, OXIDISERS))
    return {
        "cycle": Choice(
            "cycle", N_("Cycle"), None, N_("What brings the propellants to the chamber."), CYCLES
        ),
        "fuel": Choice("fuel", N_("Fuel"), None, N_("At its usual storage temperature."), fuels),
        "oxidiser": Choice(
            "oxidiser", N_("Oxidiser"), None, N_("At its usual storage temperature."), oxidisers
        ),
        "thrust": replace(chamber["thrust"], auto=""),
        "pressure": replace(chamber["pressure"], label=N_("Chamber pressure")),
        "mixture_ratio": replace(chamber["mixture_ratio"], auto=""),
        "ambient": chamber["ambient_pressure"],
    }


class NewEngineDialog(QDialog):
    """What has not been typed follows the cycle and the propellants. A refusal leaves it open."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("New engine"))
        self.project: Project | None = None
        self._typed: dict[str, Any] = {}
        self.form = Form(document, label_share=1)
        for name, param in _params().items():
            self.form.add(
                Binding(param, partial(self._read, name), partial(self._take, name), key=name), slider=False
            )
        self.refusal = Label(role="error", wrap=True)
        buttons = prompts.ok_cancel(self)
        buttons.button(QDialogButtonBox.StandardButton.Ok).setText(_("Create"))
        layout = QVBoxLayout(self)
        text = _(
            "You get the engine drawn and balanced, with usual losses and efficiencies to replace with yours."
        )
        layout.addWidget(Label(text, wrap=True))
        layout.addWidget(self.form)
        layout.addWidget(self.refusal, 1, Qt.AlignmentFlag.AlignTop)
        layout.addWidget(buttons)
        resize_within_screen(self, 560, self.form.heightForWidth(540) + 10 * self.fontMetrics().height())

    def brief(self) -> Brief:
        cycle = self._typed.get("cycle", "gas_generator")
        values = {"cycle": cycle, "fuel": "rp1", "oxidiser": "oxygen", "ambient": units.ATMOSPHERE}
        values |= _USUAL[cycle] | self._typed
        return Brief(**{"mixture_ratio": usual_ratio(values["fuel"], values["oxidiser"]), **values})

    def _read(self, name: str) -> Any:
        return getattr(self.brief(), name)

    def _take(self, name: str, value: Any, merge: object) -> None:
        if name in ("fuel", "oxidiser"):
            self._typed.pop("mixture_ratio", None)
        self._typed[name] = value
        self.refusal.setText("")
        self.form.refresh()

    def accept(self) -> None:
        finish_typing()
        if not all(field.refusal.isHidden() for field in self.form.fields.values()):
            return
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            self.project = new_engine(self.brief())
        except LreguiError as error:
            self.refusal.setText(str(error.text))
            return
        finally:
            QApplication.restoreOverrideCursor()
        super().accept()
