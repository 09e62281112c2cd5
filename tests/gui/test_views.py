"""Plots, tables and charts."""

import threading
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QLocale, QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import lregui
from lregui import units
from lregui.elements.contract.displays import Axis, Sheet
from lregui.files.examples import examples
from lregui.gui.losses.tab import losses_along
from lregui.gui.panels.sheet_view import SheetView
from lregui.gui.plots.views import chart_of
from lregui.paths import PROJECTS
from tests.gui.driving import LEFT, Key, command, enter, field, press, select, shortcut


def cell(table, row, column):
    return table.visualRect(table.model().index(row, column)).center()


def test_hovering_a_plot_lights_its_section_and_a_click_selects_it(window):
    tab, document = window.show_tab("plots"), window.document
    plot, place = tab.plots[0], document.project.sections["в"]
    QApplication.processEvents()
    press(tab, "Suction")
    (x, _total), (_x, static), (_x, vapour) = (plot.pixel(*spot) for spot in plot.spots(-1))
    assert vapour - static > 0.3 * plot.area.height(), "the margin over vapour pressure must be readable"
    QTest.mouseMove(plot.viewport(), QPoint(round(x), round(static)))
    assert document.hovered == place and "static p = 0.3 MPa" in plot.readout.text()
    QTest.mouseClick(plot.viewport(), LEFT, pos=QPoint(round(x), round(static)))
    press(tab, "Head")
    assert document.selection.connections == {place}
    QTest.keyClick(plot, Key.Key_Right)
    assert document.selection.connections == {document.project.sections["г"]}


def test_a_pinned_result_stays_as_a_ghost(window):
    tab = window.show_tab("plots")
    QTest.mouseClick(tab.pin, LEFT, pos=QPoint(8, tab.pin.height() // 2))
    enter(field(window, "chamber.pressure").editor, "10")
    press(tab, "Pressure")
    series = tab.plots[0].chart.series
    assert series[4].faint and (series[4].y[-1], series[1].y[-1]) == pytest.approx((18e6, 10e6))


def test_any_path_gets_plots_and_a_table_and_can_be_kept(window, answers):
    select(window, "fuel_pump", "gg_fuel")
    answers.press("OK")
    command(window, "Plot a path…")
    assert [plot.chart.title for plot in window.show_tab("plots").plots] == ["Fuel pump → Gas generator"]
    assert [axis.label for axis in window.show_tab("tables").tables[0].sheet.columns[1:]] == ["г", "ж"]
    answers.then(lambda dialog: (QTest.keyClicks(dialog.name, "Branch"), press(dialog, "OK")))
    command(window, "Plot a path…")
    assert window.document.result.lines[-1].caption == "Table 4. Branch"


def test_head_tables_follow_select_and_copy(window):
    table, picked = window.show_tab("tables").tables[0], []
    window.document.result_picked.connect(lambda *what: picked.append(what))
    enter(field(window, "chamber.pressure").editor, "10")
    QTest.mouseClick(table.viewport(), LEFT, pos=cell(table, 1, 1))
    assert window.document.selection.connections == {window.document.project.sections["а"]} and not picked
    shortcut(window, "Ctrl+A")
    shortcut(window, "Ctrl+C")
    text = QApplication.clipboard().text().replace(QLocale.system().decimalPoint(), ".")
    rows = [line.split("\t") for line in text.splitlines()]
    assert rows[0][1:] == [*"абвгдеф", "кс"] and float(rows[2][1]) == pytest.approx(9.80665 * 4.5)
    assert float(rows[3][-1]) == pytest.approx(10e6 / window.document.result.sections["кс"].rho)
    QTest.keyClick(table, Key.Key_Return)
    assert picked == [(window.document.project.sections["а"], "height_head")]


def test_copied_text_is_no_formula(qtbot):
    view = SheetView(Sheet("", [Axis("Name"), Axis("d", units.BORE)], [["=1+1\tx", 0.08]]))
    qtbot.addWidget(view)
    view.copy()
    assert QApplication.clipboard().text() == "Name\td, mm\n'=1+1 x\t80\n"


def test_hidden_tabs_do_no_work_and_charts_wait_for_a_pause(window, monkeypatch, qtbot):
    calls, charts = [], lregui.Result.charts
    monkeypatch.setattr(lregui.Result, "charts", lambda result, id: calls.append(id) or charts(result, id))
    select(window, "fuel_pump")
    tab = window.show_tab("element")
    qtbot.waitUntil(lambda: not tab.busy)
    assert len(tab.charts) == 1 and calls == ["fuel_pump"]
    for flow in (51, 52, 53):
        window.document.set_values({"fuel_pump.flow": flow})
    assert len(calls) == 1
    qtbot.waitUntil(lambda: len(calls) == 2 and not tab.busy)
    assert tab.charts[0].curves[-1].getData()[0] == pytest.approx([53])
    window.show_tab("plots")
    window.document.set_values({"fuel_pump.flow": 54})
    qtbot.wait(100)
    assert len(calls) == 2


def test_losses_agree_with_the_elements_own(window):
    result = window.document.result
    losses = dict(losses_along(result.lines[0], result))
    before = result.sections["ф"]
    assert losses["injectors"] + losses["chamber"] == pytest.approx(before.p_total - 18e6)
    assert losses["jacket"] == pytest.approx(9e6) and "fuel_pump" not in losses
    for id in ("fuel_suction", "fuel_discharge", "fuel_bend1"):
        assert losses[id] == pytest.approx(result.value(f"{id}.pressure_drop"), rel=1e-6)
    table = window.show_tab("losses").tables[0]
    QApplication.processEvents()
    QTest.mouseClick(table.viewport(), LEFT, pos=cell(table, 0, 0))
    assert window.document.selection.elements == {"jacket"}


def test_plots_export_as_pictures_in_which_text_stays_text(window, answers, tmp_path):
    project, name = window.document.project, "<b>x</b>\x07 & " + "long " * 6
    window.document.edit(replace(project, lines=tuple(replace(ln, name=name) for ln in project.lines)), "")
    answers.file(tmp_path / "plots").file(tmp_path / "plots")
    command(window, "Plots as PNG…")
    command(window, "Plots as SVG…")
    assert QImage(str(tmp_path / "plots.png")).width() == 2000
    texts = list(ElementTree.parse(tmp_path / "plots.svg").getroot().itertext())
    assert "кс" in texts and any(text.startswith("<b>x</b>") for text in texts)
    clipped = ElementTree.parse(tmp_path / "plots.svg").findall(".//*[@clip-path]/*")
    assert clipped and not any(
        group.get("transform") or group.find("{*}text") is not None for group in clipped
    )


def test_every_example_shows_in_every_own_tab(window, qtbot):
    for example in examples():
        assert window.filing.open(example.path) and window.document.file is None
        qtbot.waitUntil(lambda: not window.document.stale, timeout=60_000)
        for key in ("tables", "losses", "messages", "plots"):
            tab = window.show_tab(key)
            tab.repaint()
        assert len(tab.plots) == len(window.document.result.lines) and (tab.plots or tab.empty.text())


def test_a_line_has_one_large_plot_labelled_by_sections_and_elements(window):
    tab = window.show_tab("plots")
    QApplication.processEvents()
    plot = tab.plots[0]
    assert (
        len(tab.plots) == 2 and plot.area.height() > 150 and window.inspector.height() > 0.8 * window.height()
    )
    assert [name for _x, name in plot.chart.places] == [*"абвгдеф", "кс"] and plot.chart.x.ticks == ()
    assert [shown[2] for shown in plot.backdrop.shown][2:5] == ["Suction pipe", "Fuel pump", "Tee"]
    press(tab, "To scale")
    assert (
        plot.chart.x.ticks is None
        and plot.chart.series[0].x[-1] == window.document.result.lines[0].points[-1].x
    )


def test_the_wheel_zooms_a_drag_pans_and_a_double_click_fits(window):
    tab = window.show_tab("plots")
    press(tab, "Pressure")
    plot, sheet = tab.plots[0], tab.plots[0].viewport()
    whole, at = plot.ranges, QPointF(plot.pixel(7, 0)[0], plot.area.center().y())
    none = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(sheet, QWheelEvent(at, at, QPoint(), QPoint(0, 600), *none))
    rise = plot.pixel(*plot.spots(7)[0])[1] - plot.pixel(*plot.spots(6)[0])[1]
    assert plot.span[0] > 4 and rise > 2, "small losses must show"
    window.document.set_values({"chamber.pressure": 1e7})
    before = plot.pixel(7, 0)[0]
    assert plot.span
    QTest.mousePress(sheet, LEFT, pos=at.toPoint())
    QTest.mouseMove(sheet, at.toPoint() - QPoint(10, 0))
    QTest.mouseRelease(sheet, LEFT, pos=at.toPoint() - QPoint(10, 0))
    assert plot.pixel(7, 0)[0] == pytest.approx(before - 10, abs=3) and not window.document.selection
    QTest.mouseDClick(sheet, LEFT, pos=at.toPoint())
    assert plot.ranges[0] == whole[0]


def test_slow_charts_leave_the_window_free_and_late_ones_are_dropped(window, monkeypatch, qtbot):
    go, charts = threading.Event(), lregui.Result.charts
    monkeypatch.setattr(lregui.Result, "charts", lambda result, id: go.wait(20) and charts(result, id))
    select(window, "fuel_pump")
    tab = window.show_tab("element")
    assert tab.busy and tab.empty.text() == "Calculating…"
    select(window, "ox_pump")
    tab.refresh()
    go.set()
    qtbot.waitUntil(lambda: not tab.busy)
    assert tab.charts[0].curves[-1].getData()[0] == pytest.approx([120])


@pytest.mark.parametrize("name", ["plots", "tables"])
def test_edits_leave_the_pixels_that_a_whole_repaint_would(window, name):
    def on_screen():
        for _ in range(3):
            QApplication.processEvents()
        return window.screen().grabWindow(window.winId()).toImage()

    window.show_tab(name)
    select(window, "chamber")
    first = on_screen()
    for pressure in (17.9e6, 17.8e6, 9e6, 9.01e6):
        window.document.set_values({"chamber.pressure": pressure})
        patched = on_screen()
        window.update()
        assert first != patched == on_screen()


def test_to_scale_a_pipe_gains_its_velocity_at_the_mouth_of_its_vessel():
    result = lregui.solve(lregui.load(PROJECTS / "steering_drive.lre"))
    sections, curve = chart_of(result.lines[0], result.project, "velocity", to_scale=True).series
    assert (curve.x[:2], curve.y[0], sections.y[0]) == ([0, 0], 0, 0)
    assert curve.y[1] == pytest.approx(sections.y[1], rel=0.01) and curve.x[2] == sections.x[1] > 0
