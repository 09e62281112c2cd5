from dataclasses import replace

import docx
from PySide6.QtCore import QPoint
from PySide6.QtGui import QTextCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lregui import units
from lregui.gui import theme
from lregui.model.results import Result
from tests.gui.driving import LEFT, Key, command, select, shortcut
from tests.schematics import WATER, line


def whole(page):
    return page.text_between(0, page.document().characterCount() - 1)


def lit(tab):
    return tab.page.text_between(*tab.page.places[tab.page.lit])


def in_view(page, position):
    cursor = QTextCursor(page.document())
    cursor.setPosition(position)
    return page.cursorRect(cursor).center()


def test_a_click_on_a_result_scrolls_to_its_step_and_the_step_follows_edits(window, qtbot):
    select(window, "injectors")
    readout = window.inspector.readout
    value = readout.values["Nozzle bore"]
    QTest.mouseClick(readout, LEFT, pos=value.mapTo(readout, value.rect().center()))
    assert window.tabs.current_key() == "calculation"
    tab = window.show_tab("calculation")
    page, document = tab.page, window.document
    assert "d_c = √((4·F)/π)" in lit(tab) and lit(tab).endswith(value.text())
    assert page.verticalScrollBar().value() > 0
    assert page.viewport().rect().contains(in_view(page, page.places[page.lit][0]))
    point = tab.chart_view.chart.series[-1]
    assert abs(point.y[0] - document.result.value("injectors.velocity_coefficient")) < 1e-8

    link = page.document().find("show the chart", page.document().find("Contraction coefficient"))
    page.setTextCursor(link)
    QTest.mouseClick(page.viewport(), LEFT, pos=in_view(page, link.position()) - QPoint(20, 0))
    assert "Contraction" in str(tab.chart_view.chart.title)

    page.setFocus()
    shortcut(window, "Ctrl+A")
    shortcut(window, "Ctrl+C")
    copied = QApplication.clipboard().text()
    assert "W_t = √((2·Δp)/ρ) = √((2·1.5·10^6)/" in copied and "stand-in" in copied and "Idelchik" in copied
    assert "No.\tφ\tε" in copied

    document.set_values({"injectors.count": 60})
    window.set_units("us")
    bore = units.format_value(document.result.value("injectors.diameter"), units.BORE)
    qtbot.waitUntil(lambda: lit(tab).endswith(bore))


def test_a_cell_of_a_head_table_leads_to_its_section(window):
    table = window.show_tab("tables").tables[0]
    QApplication.processEvents()
    QTest.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(2, 3)).center())
    QTest.keyClick(table, Key.Key_Return)
    assert window.tabs.current_key() == "calculation"
    tab = window.show_tab("calculation")
    assert whole(tab.page).startswith("Section в") and "H_p = p/ρ" in lit(tab)
    assert tab.chart_view.chart.series[-1].y == [window.document.result.sections["в"].rho]


def test_steps_are_made_only_while_the_tab_is_seen_and_names_stay_text(window, qtbot, monkeypatch):
    asked, steps, document = [], Result.steps, window.document
    monkeypatch.setattr(Result, "steps", lambda result, id: asked.append(id) or steps(result, id))
    assert "Select an element" in whole(window.show_tab("calculation").page)
    window.show_tab("messages")
    parts = [replace(part, name="<b>x</b> 😀") for part in document.project.elements]
    document.edit(replace(document.project, elements=tuple(parts)), "Rename")
    select(window, "fuel_tank")
    document.set_values({"fuel_tank.min_pressure": 9e5})
    QTest.qWait(100)
    assert not asked
    page = window.show_tab("calculation").page
    assert asked == ["fuel_tank"]
    assert whole(page).startswith("<b>x</b> 😀 (fuel_tank)") and "set by: the tank's stability" in whole(page)

    theme.apply("dark")
    document.appearance_changed.emit()
    qtbot.waitUntil(lambda: len(asked) > 1)
    picture = page.viewport().grab().toImage()
    shades = [picture.pixelColor(x, y).lightness() for x in range(0, 300, 2) for y in range(0, 120, 2)]
    assert sorted(shades)[len(shades) // 2] < 60 and max(shades) > 180


def test_the_note_is_exported_off_the_gui_thread(window, answers, qtbot, tmp_path):
    window.document.open(line(("tank", "tank", WATER), ("pipe", "pipe", {}), ("end", "outlet", {"flow": 2})))
    answers.escape()
    command(window, "Calculation note (Word)…")
    assert not window.jobs
    answers.file(tmp_path / "note.docx")
    command(window, "Calculation note (Word)…")
    assert len(window.jobs) == 1
    qtbot.waitUntil(lambda: not window.jobs, timeout=60_000)
    assert "Flows and bores" in [
        paragraph.text for paragraph in docx.Document(tmp_path / "note.docx").paragraphs
    ]
