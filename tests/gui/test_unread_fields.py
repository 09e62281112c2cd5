"""A design value that built hardware no longer follows cannot be edited in the belief that it does."""

import lregui
from lregui.paths import PROJECTS
from tests.gui.driving import enter, field


def test_a_built_chambers_pressure_is_changed_only_in_size_mode(window):
    window.document.open(lregui.freeze(lregui.load(PROJECTS / "pressure_fed.lre")))
    pressure = field(window, "chamber.pressure")
    enter(pressure.editor, "3 MPa")
    assert pressure.unread and "it is for sizing" in pressure.refusal.text()
    assert window.document.project.value("chamber.pressure") == 2e6
    window.document.set_values({"settings.mode": "size"})
    enter(field(window, "chamber.pressure").editor, "3 MPa")
    assert window.document.project.value("chamber.pressure") == 3e6
