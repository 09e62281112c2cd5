"""In Russian, whose words are the longer, nothing on a laptop is cut short or shows an English id."""

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import lregui
from lregui import i18n
from lregui.errors import FileError
from lregui.files.project_file import dumps, loads
from lregui.gui.dialogs.liquids import LiquidsDialog
from lregui.gui.document import Document, Selection
from lregui.gui.plots.views import chart_of
from lregui.gui.studies.forms import SweepForm
from lregui.paths import PROJECTS
from tests.gui.driving import LEFT, select
from tests.gui.legibility import cut_short, script_names
from tests.gui.test_dialogs import paste


def faults(widget):
    for _round in range(3):  # A wrapped label asks for its height once it has its width.
        QApplication.processEvents()
    return cut_short(widget) + script_names(widget)


def test_the_panel_the_simulation_tab_and_the_liquids_fit_a_laptop(open_window):
    window = open_window(language="ru")
    QTest.mouseClick(window.inspector.form.more, LEFT)
    for ids in ((), ("fuel_tank",), ("fuel_suction",), ("injectors",)):
        select(window, *ids)
        assert faults(window) == [], ids
    tab = window.show_tab("simulation")
    window.resize(1152, 700)
    assert faults(window) == [] and window.width() == 1152 and tab.width() < 850
    dialog = LiquidsDialog(window, window.document)
    dialog.resize(1040, 700)  # The screen of the tests is smaller.
    dialog.show()
    paste(dialog.grid, "285\t851\t1,02\t0,002\n")
    assert faults(dialog) == []


def test_a_refused_value_in_a_file_is_told_by_its_elements_name():
    text = dumps(lregui.load(PROJECTS / "course.lre")).replace('"efficiency": 0.65', '"efficiency": 7')
    with i18n.speaking("ru"), pytest.raises(FileError, match=r"^Насос горючего, «КПД»: "):
        loads(text)
    with pytest.raises(FileError, match=r"^fuel_pump\.efficiency "):
        loads(text)


def test_a_plot_says_why_the_head_rises_where_the_liquid_flashes():
    result = lregui.solve(lregui.load(PROJECTS / "nitrous.lre"))
    for view, expected in (("head", ["Oxidiser injectors"]), ("pressure", [])):
        names = [
            name for line in result.lines for *_ends, name in chart_of(line, result.project, view).stretches
        ]
        assert [name.partition(":")[0] for name in names if "boils" in name] == expected


def test_a_sweep_of_a_valve_begins_with_its_opening(qtbot):
    document = Document(lregui.load(PROJECTS / "course.lre"))
    document.select(Selection(frozenset({"regulator"})))
    qtbot.addWidget(form := SweepForm(document))
    form.prefill()
    assert form.spec()["vary"] == [{"input": "regulator.opening", "from": 0.25, "to": 1, "count": 21}]
