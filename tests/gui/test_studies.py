import openpyxl
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QImage, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

import lregui
from lregui.files.project_file import dumps, loads
from lregui.gui.studies.rows import RangeRow
from tests.gui.driving import LEFT, Key, command, enter, select, shortcut, type_text


@pytest.fixture
def begin(window):
    def begin_(text, *selected):
        select(window, *selected)
        command(window, text)
        QApplication.processEvents()
        return window.show_tab("studies").panel

    return begin_


@pytest.fixture
def run(qtbot):
    def run_(panel, press=True):
        if press:
            QTest.mouseClick(panel.run_button, LEFT)
        qtbot.waitUntil(lambda: panel.job is None, timeout=60_000)
        for _round in range(4):  # A new plot takes its size, and then its range, as it is painted.
            QApplication.processEvents()
            panel.results.grab()
        return panel.results

    return run_


def pick(picker, words):
    QTest.mouseClick(picker, LEFT)
    type_text(picker.popup.search, words)
    QTest.keyClick(picker.popup.search, Key.Key_Return)
    if picker.many:
        QTest.keyClick(picker.popup.search, Key.Key_Escape)


def fill(line, low, high, count=None):
    for box, text in ((line.low, low), (line.high, high), (line.count, count)):
        if text:
            enter(box, text, Key.Key_Tab)


def hover(plot, index):
    place = plot.place_of(index)
    nothing = Qt.MouseButton.NoButton
    where = QPointF(place), QPointF(plot.mapToGlobal(place))
    event = QMouseEvent(QMouseEvent.Type.MouseMove, *where, nothing, nothing, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(plot.viewport(), event)
    return plot.readout.text()


def naming(name):
    return lambda dialog: enter(dialog.findChild(QLineEdit), name)


def test_a_click_applies_a_point_in_one_step_and_another_edit_makes_the_result_stale(window, begin, run):
    document, panel = window.document, begin("Sweep…", "chamber")
    assert panel.form.first.picker.name == "chamber.pressure"
    fill(panel.form.first, "10", "200 bar", "3")
    results = run(panel)
    QTest.mouseClick(results.view.viewport(), LEFT, pos=results.view.place_of(1))
    assert (document.project.value("chamber.pressure"), document.undo_stack.count()) == (15e6, 1)
    assert not results.stale
    document.set_values({"fuel_pump.flow": 55})
    assert results.veil.isVisible() and not results.export.isEnabled()
    QTest.mouseClick(results.view.viewport(), LEFT, pos=results.view.place_of(0))
    assert document.project.value("chamber.pressure") == 15e6
    document.undo_stack.undo()
    assert results.export.isEnabled()


def test_a_plot_is_saved_from_its_own_menu(begin, run, answers, tmp_path):
    panel = begin("Sweep…", "chamber")
    fill(panel.form.first, "10", "20", "2")
    plot = run(panel).view.viewport()
    at = plot.rect().center()
    QApplication.sendEvent(plot, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, plot.mapToGlobal(at)))
    menu = QApplication.activePopupWidget()
    save = next(action for action in menu.actions() if action.text() == "Save as PNG…")
    answers.file(tmp_path / "plot.png")
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(save).center())
    assert not QImage(str(tmp_path / "plot.png")).isNull()


def test_a_map_explains_its_points_and_is_exported(window, begin, run, answers, qtbot, tmp_path):
    panel = begin("Sweep…")
    pick(panel.form.first.picker, "ox_tank.pressure")
    pick(panel.form.second.picker, "oxidiser tank temperature")
    pick(panel.form.watch, "ox_pump power")
    fill(panel.form.first, "0,2", "1.4", "3")
    fill(panel.form.second, "80", "90", "2")
    plot = run(panel).view
    qtbot.waitUntil(lambda: "is choked" in hover(plot, 0))
    qtbot.waitUntil(lambda: "risk of cavitation" in hover(plot, 2))
    assert plot.readout.isVisible()
    QTest.mouseClick(plot.viewport(), LEFT, pos=plot.place_of(5))
    assert [window.document.project.value(f"ox_tank.{key}") for key in ("pressure", "temperature")] == [
        1.4e6,
        90,
    ]
    answers.file(tmp_path / "map.xlsx")
    QTest.mouseClick(panel.results.export, LEFT)
    qtbot.waitUntil(lambda: not window.jobs, timeout=60_000)
    assert "Map 1" in openpyxl.load_workbook(tmp_path / "map.xlsx")


def test_bad_entries_are_refused_in_place_and_cancel_keeps_what_was_done(window, begin, run, qtbot):
    panel = begin("Sweep…")
    fill(panel.form.first, "5 kg", "20", "1000000")
    assert run(panel).answer.text().startswith("from: ")
    fill(panel.form.first, "10", None)
    assert "limit is 100000" in run(panel).answer.text()
    enter(panel.form.first.count, "9000")
    qtbot.waitUntil(lambda: panel.job.bar.maximum() > 0, timeout=60_000)
    assert panel.run_button.text() == "Cancel"
    results = run(panel)
    assert 0 < results.result.points.count() < 9000
    assert results.answer.text().startswith("Partial results")


def test_goal_seek_is_applied_saved_and_outlives_a_change_of_language(window, begin, run, answers):
    document, panel = window.document, begin("Goal seek…", "chamber")
    pick(panel.form.output, "fuel_pump.power")
    enter(panel.form.target, "2.5 MW")
    QTest.mouseClick(run(panel, press=False).apply, LEFT)
    assert document.result.value("fuel_pump.power") == pytest.approx(2.5e6)
    window.set_units("us")
    answers.then(naming("<b>Power</b>"))
    QTest.mouseClick(panel.save, LEFT)
    again = lregui.run_study(loads(dumps(document.project)), "<b>Power</b>")
    assert again.spec == panel.results.result.spec
    window.set_language("ru")
    panel = window.show_tab("studies").panel
    QApplication.processEvents()
    assert "получаем" in panel.results.answer.text()
    assert panel.form.spec() == again.spec
    document.open(lregui.course_project(2, 2))
    assert panel.results.result is None


def test_tolerances_show_every_page_in_a_window_of_their_own(window, begin, run):
    panel = begin("Tolerances…", "fuel_tank")
    pick(panel.form.add, "fuel_pump.efficiency")
    for box, text in ((panel.form.spreads[-1].amount, "10 %"), (panel.form.stand_ins, "0")):
        enter(box, text, Key.Key_Tab)
    QTest.mouseClick(panel.form.as_built, LEFT)
    QTest.mouseClick(window.docks.detach, LEFT)
    enter(panel.form.samples, "16")
    results = run(panel, press=False)
    assert panel.window() is not window and "Chance of cavitation" in results.answer.text()
    assert results.result.points.inputs == ["fuel_tank.temperature", "fuel_pump.efficiency"]
    for page in range(results.tabs.count())[::-1]:
        QTest.mouseClick(results.tabs, LEFT, pos=results.tabs.tabRect(page).center())
        assert not results.view.grab().isNull()
    panel.window().close()
    assert window.show_tab("studies").isVisible() and panel.window() is window


def test_the_present_changes_become_a_scenario_that_is_edited_and_applied(window, begin, run, answers):
    document, panel = window.document, begin("Scenarios…")
    form, base = panel.form, document.project
    assert not form.capture.isEnabled()
    document.set_values({"chamber.pressure": 2e7, "fuel_tank.fluid": "udmh"})
    answers.then(naming("Hot"))
    QTest.mouseClick(form.capture, LEFT)
    assert document.project.elements == base.elements
    assert [str(axis.label) for axis in run(panel, press=False).view.sheet.columns[1:]] == [
        "Base design",
        "Hot",
    ]
    enter(form.fields["chamber.pressure"].editor, "21")
    assert panel.results.stale
    assert document.project.scenarios[0].values == {"fuel_tank.fluid": "udmh", "chamber.pressure": 21e6}
    QTest.mouseClick(form.apply, LEFT)
    assert document.project.value("chamber.pressure") == 21e6
    for _step in range(3):
        shortcut(window, "Ctrl+Z")
    assert (document.project.scenarios, document.project.value("chamber.pressure")) == ((), 2e7)


def test_a_saved_study_runs_when_chosen_and_goes_with_its_project(window, begin, run):
    panel = begin("Scenarios…")
    window.document.open(lregui.load(lregui.paths.PROJECTS / "course_studies.lre"))
    QTest.keyClick(panel.saved, Key.Key_Down)
    assert run(panel, press=False).result.points.count() == 17
    QTest.mouseClick(panel.forget, LEFT)
    assert len(window.document.project.studies) == 4
    window.document.open(lregui.Project())
    assert panel.results.result is None
    assert run(panel).answer.text() == "Choose an input"


def test_one_command_writes_all_the_variants(window, answers, qtbot, tmp_path):
    answers.file(tmp_path / "all.xlsx")
    command(window, "All 100 course variants to Excel…")
    qtbot.waitUntil(lambda: not window.jobs, timeout=120_000)
    sheet = openpyxl.load_workbook(tmp_path / "all.xlsx", read_only=True)["Variants"]
    assert [row[0] for row in sheet.iter_rows(values_only=True)][-1] == "0, 0"


def test_the_forms_leave_no_widget_without_an_owner(window):
    before = set(QApplication.topLevelWidgets())
    tab = window.show_tab("studies")
    assert not [w for w in set(QApplication.topLevelWidgets()) - before if w.parent() is None]
    assert any(row.high.unit.isVisible() for row in tab.findChildren(RangeRow))
