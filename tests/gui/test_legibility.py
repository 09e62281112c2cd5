"""In Russian, whose words are the longer, nothing on a laptop is cut short or shows an English id."""

from itertools import pairwise

import pytest
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import lregui
from lregui import i18n
from lregui.elements.contract.displays import Axis, Sheet
from lregui.errors import FileError
from lregui.files.project_file import dumps, loads
from lregui.gui.charts.view import ChartView
from lregui.gui.dialogs.liquids import LiquidsDialog
from lregui.gui.document import Document, Selection
from lregui.gui.panels.sheet_view import SheetView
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


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"fuel_pump.out"', '"fuel_pump.exit"', '«Насос горючего» (в файле — "fuel_pump") нет порта «exit»'),
        ('"kind": "pump"', '"kind": "pomp"', '«Насос горючего» (в файле — "fuel_pump"): '),
        ('"id": "ox_pump"', '"id": "fuel_pump"', " «fuel_pump»"),
    ],
)
def test_a_broken_file_names_the_element_and_what_to_search_for(old, new, said):
    text = dumps(lregui.load(PROJECTS / "course.lre")).replace(old, new, 1)
    i18n.set_language("ru")
    with pytest.raises(FileError) as refusal:
        loads(text)
    assert said in str(refusal.value)


def test_a_wide_table_wraps_before_it_scrolls_and_makes_room_for_a_longer_number(qtbot):
    def sheet(value):
        columns = [Axis("Result"), *(Axis(f"Pressure of case {i}") for i in range(4))]
        return Sheet("", columns, [["Oxidiser pump: margin over the vapour pressure", *[value] * 4]])

    view = SheetView(sheet(1.0))
    qtbot.addWidget(view)
    view.resize(560, 200)
    view.show()
    plain = view.verticalHeader().defaultSectionSize()
    assert not faults(view) and not view.horizontalScrollBar().maximum() and view.rowHeight(0) > plain
    view.set_sheet(sheet(-1.234e-117))
    assert view.columnWidth(1) - 8 >= view.fontMetrics().horizontalAdvance(view.model().index(0, 1).data())
    view.resize(1300, 200)
    assert not faults(view) and view.rowHeight(0) == plain


@pytest.mark.parametrize(("view", "to_scale"), [("pressure", False), ("velocity", False), ("head", True)])
def test_no_curve_crosses_an_upright_name(qtbot, view, to_scale):
    i18n.set_language("ru")
    result = lregui.solve(lregui.load(PROJECTS / "course.lre"))
    plot = ChartView(chart_of(result.lines[0], result.project, view, to_scale))
    qtbot.addWidget(plot)
    plot.resize(505, 270)
    plot.show()
    QApplication.processEvents()
    backdrop = plot.backdrop
    assert backdrop.shown and not backdrop.lines
    for name in backdrop.shown:
        box = QRectF(0, 0, len(name.rows) * backdrop.line - 4, 0)
        box.setHeight(max(map(backdrop.metrics.horizontalAdvance, name.rows)))
        shift = name.side * (name.right - name.left - box.width() - 4)
        box.moveCenter(QPointF((name.left + name.right + shift) / 2, plot.area.bottom() - name.level))
        for trace in plot.traces:
            for a, b in pairwise(QPointF(*plot.pixel(*at)) for at in zip(trace.x, trace.y, strict=True)):
                assert not any(box.contains(a + (b - a) * (i / 40)) for i in range(41)), name.name
