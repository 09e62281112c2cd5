"""The short form of ``endurance.py``."""

import pytest
from PySide6.QtWidgets import QApplication

from lregui.gui import app
from lregui.gui.document import Selection
from lregui.paths import PROJECTS
from tests.gui.endurance import weigh
from tests.gui.freshness import Judge
from tests.gui.monkey import HABITS, Monkey


@pytest.fixture
def unattended(qapp):
    """A window whose dialogs the monkey answers."""
    window = app.open_window()
    yield window
    window.filing.may_drop = lambda: True
    window.close()
    window.deleteLater()
    QApplication.processEvents()


def test_random_actions_raise_nothing_lose_no_edit_and_leave_no_objects(unattended, tmp_path):
    monkey = Monkey(unattended, 5, tmp_path, judged=False)
    before = weigh(monkey)[1]
    monkey.run(50)
    left = weigh(monkey)[1] - before
    assert not monkey.faults, monkey.faults[0]
    assert monkey.done["edits"] > 1 and left.total() < 30, left


def test_other_projects_modes_and_runs_show_what_a_fresh_window_does(unattended, tmp_path, monkeypatch):
    monkeypatch.setattr("tests.gui.monkey.RUN_PATIENCE", 100)
    monkey = Monkey(unattended, 3, tmp_path)
    steps = ("helium_blowdown", "switch_looks", "pressure_fed", "switch_mode", "course")
    for step in steps:
        monkey.examples = [PROJECTS / f"{step}.lre"]
        monkey.habits = {step if step in HABITS else "open_example": 1}
        monkey.run(1)
    assert not monkey.faults, monkey.faults[0]
    assert monkey.judge.windows >= 3 and monkey.judge.runs > 0


def test_the_comparison_notices_a_step_left_over(unattended):
    unattended.document.select(Selection(frozenset({"fuel_pump"})))
    tab = unattended.show_tab("calculation")
    assert not (judge := Judge(unattended)).faults()
    tab.page.show_words("H = 1 J/kg")
    assert any("steps" in fault for fault in judge.faults())


def test_the_comparison_notices_a_number_left_over(unattended):
    unattended.schematic.show_overlay({"fuel_pump": ["1 MW"]})
    assert any("fuel_pump" in fault for fault in Judge(unattended).faults())
