"""The valve sequence, edited on its timeline with the mouse and the keys."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from lregui.editing.sequence import with_stroke
from lregui.gui.document import Document
from lregui.gui.simulation.sequence import SequencePanel
from tests.designs import held_engine
from tests.gui.driving import LEFT, enter

PULSE = ((1, 0), (1.1, 1), (5, 1), (5.1, 0))


@pytest.mark.parametrize(
    ("rows", "time", "opens", "after"),
    [
        ((), 2, True, ((2, 0), (2.1, 1))),
        ((), 2, False, ((2, 1), (2.1, 0))),
        (PULSE, 7, True, (*PULSE, (7, 0), (7.1, 1))),
        (PULSE, 3, False, (*PULSE[:2], (3, 1), (3.1, 0))),
        (PULSE, 3, True, ((3, 0), (3.1, 1), *PULSE[2:])),
        (PULSE, 0.5, True, ((0.5, 0), (0.6, 1), *PULSE[2:])),
        (PULSE, 7, False, (*PULSE[:2], (7, 1), (7.1, 0))),
    ],
)
def test_a_stroke_fits_into_what_is_there(rows, time, opens, after):
    assert with_stroke(rows, 1.0, time, opens) == after


def test_two_valves_are_sequenced_by_mouse_and_keys(qtbot):
    closing = {"ox_valve.closing_start": 8, "ox_valve.closing_time": 0.5}
    start = held_engine().with_values(closing)
    document = Document(start)
    panel = SequencePanel(document)
    qtbot.addWidget(panel)
    panel.resize(900, 140)
    with qtbot.waitActive(panel):
        panel.show()
    line = panel.timeline

    def at(id, time, opening):
        return line.pixel(id, time, opening).toPoint()

    def rows(id):
        return document.project.value(f"{id}.opening_schedule")

    def drag(first, last, cancel=False):
        QTest.mousePress(line, LEFT, pos=first)
        for place in ((first + last) / 2, last):
            QTest.mouseMove(line, place)
        line.repaint()
        if cancel:
            QTest.keyClick(line, Qt.Key.Key_Escape)
        QTest.mouseRelease(line, LEFT, pos=last)

    QTest.mouseDClick(line, LEFT, pos=at("fuel_valve", 1, 0.5))
    assert rows("fuel_valve") == ((1, 0), (1.1, 1))
    enter(panel.fields["time"], "0,35")
    enter(panel.fields["takes"], "250 ms")
    assert rows("fuel_valve") == ((0.35, 0), (0.6, 1))

    drag(at("ox_valve", 8.25, 0.5), at("ox_valve", 6.25, 0.5))
    assert rows("ox_valve") == ((6, 1), (6.5, 0)) and document.project.value("ox_valve.closing_time") is None
    drag(at("ox_valve", 6.5, 0), at("ox_valve", 7, 0.5))
    assert rows("ox_valve") == ((6, 1), (7, 0.5))
    drag(at("ox_valve", 7, 0.5), at("ox_valve", 9, 0) + QPoint(0, 99), cancel=True)
    QTest.mouseClick(line, LEFT, pos=at("ox_valve", 7, 0.5))
    for key, text in (("time", "2"), ("time", "soon"), ("opening", "3")):
        enter(panel.fields[key], text)
        assert panel.fault.isVisible() and rows("ox_valve") == ((6, 1), (7, 0.5))
    QTest.keyClick(line, Qt.Key.Key_Delete)
    assert rows("ox_valve") == ((6, 1),) and document.undo_stack.index() == 6

    document.undo_stack.setIndex(0)
    assert document.project == start


def test_on_a_laptop_the_timeline_borrows_height_and_gives_it_back(window, qtbot):
    tab = window.show_tab("simulation")
    qtbot.wait(1)
    height = tab.height()
    QTest.mouseClick(tab.sequence_button, LEFT)
    qtbot.waitUntil(lambda: tab.height() > height + 60)
    QTest.mouseClick(tab.sequence_button, LEFT)
    qtbot.waitUntil(lambda: tab.height() == height)
    QTest.mouseClick(tab.sequence_button, LEFT)
    qtbot.waitUntil(lambda: tab.height() > height + 60)
    plots = window.show_tab("plots")
    qtbot.waitUntil(lambda: plots.height() == height)


def test_a_floating_tab_borrows_no_height_and_is_destroyed_with_its_window(window, qtbot):
    tab, results = window.show_tab("simulation"), window.docks.panels["results"]
    qtbot.wait(1)
    height = results.height()
    QTest.mouseClick(tab.sequence_button, LEFT)
    qtbot.waitUntil(lambda: results.height() > height)
    window.docks.set_current_apart()
    qtbot.waitUntil(lambda: tab.isVisible() and results.height() == height)
