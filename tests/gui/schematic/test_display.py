from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lregui import i18n, units
from lregui.drawing import routing
from lregui.drawing.colours import DARK, LIGHT
from lregui.drawing.geometry import Box
from lregui.drawing.labels import NAME, SIZES
from lregui.editing import naming
from lregui.gui import theme
from lregui.gui.schematic import sheet_view
from lregui.paths import PROJECTS


def written(hand):
    return {text for label in hand.view.drawing.labels.all.values() for text, _style in label.rows}


def on_screen(hand):
    """The pixels as the last repaints left them; ``grab`` would paint them all anew."""
    QApplication.processEvents()
    QApplication.processEvents()
    return hand.view.screen().grabWindow(hand.view.window().winId()).toImage()


def colour_at(hand, point):
    return hand.sheet.grab().toImage().pixelColor(hand.view.to_pixel(point)).name()


def test_a_new_value_changes_the_labels_and_routes_nothing(hand, monkeypatch):
    monkeypatch.setattr(routing, "route", None)
    assert "18 MPa" in written(hand)
    hand.document.set_values({"chamber.pressure": 16e6})
    assert "16 MPa" in written(hand) and "18 MPa" not in written(hand)


def test_partial_repaints_leave_nothing_behind(hand, monkeypatch):
    monkeypatch.setattr(sheet_view, "_REDRAWN_WHOLE", 0)

    def check():
        patched = on_screen(hand)
        hand.view.resetCachedContent()
        hand.sheet.update()
        whole = on_screen(hand)
        a, b = (np.frombuffer(image.constBits(), np.uint8).astype(int) for image in (patched, whole))
        assert a.std() > 0 and abs(a - b).max() < 64

    on_screen(hand)
    hand.document.set_values({"chamber.pressure": 9.87e6, "ox_tank.pressure": 2e5})
    check()
    hand.drag("regulator", (470, 30), check)
    hand.keys("Del")
    check()


@pytest.mark.parametrize("zoom", [0.5, 1.0, 3.0])
def test_new_values_leave_the_pixels_that_a_whole_repaint_would(hand, zoom):
    hand.view.frame(hand.view.drawing.diagram.placed["injectors"].box, zoom)
    for pressure in (9.87e6, 10e6, 11.1e6):
        on_screen(hand)
        hand.document.set_values({"chamber.pressure": pressure})
    patched = on_screen(hand)
    hand.sheet.update()
    assert patched == on_screen(hand)


def test_a_sheet_wider_than_qts_integers_is_repainted(hand):
    hand.view.zoom_by(8)
    before = on_screen(hand)
    hand.view.repaint_boxes([Box(-1e9, -1e9, 1e9, 1e9)])
    assert on_screen(hand) == before


def test_values_follow_language_units_and_theme(hand):
    i18n.set_language("ru")
    units.set_unit_set("technical")
    theme.apply("dark")
    hand.document.appearance_changed.emit()
    assert {"Бак горючего", "184 кгс/см²"} <= written(hand)
    assert colour_at(hand, (625, 375)) == DARK.paper


def test_a_stale_result_is_greyed(hand):
    def has_value_ink():
        box = hand.view.drawing.labels.all["part", "chamber"].box
        hand.view.frame(box, 6)
        return bytes.fromhex(LIGHT.value[1:])[::-1] in bytes(hand.sheet.grab().toImage().constBits())

    assert has_value_ink()
    hand.document.stale = True
    hand.document.result_changed.emit()
    assert not has_value_ink()


def test_an_overlay_replaces_the_steady_values(hand):
    steady = written(hand)
    hand.view.show_overlay({"fuel_tank": ["1.5 MPa", "80 %"], "gone": ["x"]})
    assert {"1.5 MPa", "80 %", "Fuel tank", "в"} <= written(hand) and "18 MPa" not in written(hand)
    hand.view.show_overlay(None)
    assert written(hand) == steady


def test_the_hovered_section_and_the_chosen_path_are_lit(hand):
    x, y = hand.line("fuel_pump", "tee")
    beside = (x - 22, y + 3.5)
    hand.move((x, y))
    assert hand.document.hovered == hand.project.sections["г"]
    assert colour_at(hand, beside) != LIGHT.paper
    hand.move((650, 370))
    assert hand.document.hovered is None and colour_at(hand, beside) == LIGHT.paper
    hand.document.choose_path("fuel_tank", "gg_fuel")
    assert colour_at(hand, beside) != LIGHT.paper


def test_tooltips_give_values_and_faults_and_keep_names_as_text(hand):
    def tip(at):
        return QTextDocumentFragment.fromHtml(hand.view.tooltip_at(at)).toPlainText()

    project = naming.renamed(hand.project, "ox_pump", "<b>x</b> &amp;")
    hand.document.edit(project.with_values({"ox_tank.pressure": 8e5}), "")
    assert "<b>x</b> &amp;" in tip(hand.at("ox_pump")) and "cavitat" in tip(hand.at("ox_pump")).lower()
    assert "18 MPa" in tip(hand.line("injectors", "chamber"))
    assert "Stand-in" in tip(hand.at("regulator"))


def test_the_window_colours_and_exports(window, answers, tmp_path):
    QTest.keyClick(window.toolbar.findChild(object, "colour_by"), Qt.Key.Key_Down)
    assert window.schematic.drawing.legend.title.startswith("Static pressure")
    window.document.edit(naming.renamed(window.document.project, "tee", "<b>\x01&"), "")
    for name in ("SVG", "PNG", "PDF"):
        answers.file(tmp_path / f"схема.{name.lower()}")
        action = next(a for a in window.menu("export").actions() if a.text() == "Schematic")
        next(a for a in action.menu().actions() if a.text() == f"{name}…").trigger()
    root = ElementTree.parse(tmp_path / "схема.svg").getroot()
    assert {"<b> &", "кс", "18 MPa"} <= {node.text for node in root}
    assert QImage(str(tmp_path / "схема.png")).width() == pytest.approx(3 * float(root.get("width")), abs=2)
    pdf = (tmp_path / "схема.pdf").read_bytes()
    assert pdf.startswith(b"%PDF") and b"/FontDescriptor" in pdf and b"/Subtype /Image" not in pdf


def test_an_engine_that_is_shown_small_keeps_its_labels_readable(open_window):
    window = open_window(PROJECTS / "gas_generator.lre", language="ru")
    view = window.schematic
    sizes = sorted(SIZES[NAME] * label.scale * view.zoom for label in view.drawing.labels.all.values())
    assert view.zoom < 0.6 and sizes[len(sizes) // 4] >= 8
    assert view.visible_box().holds(view.drawing.box)
    view.zoom_by(2)
    assert {label.scale for label in view.drawing.labels.all.values()} == {1}
