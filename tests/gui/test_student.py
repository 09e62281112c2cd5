"""The student's walk: variant, own readings of the charts, workbook and note."""

import docx
import openpyxl
import pytest
from PySide6.QtTest import QTest

import lregui
from lregui.gui import language
from lregui.gui.dialogs.course import Table1Dialog
from lregui.gui.dialogs.readings import ReadingsDialog
from lregui.i18n import _
from tests.files.test_report import body_text, check_references, quick_pictures  # noqa: F401
from tests.gui.driving import LEFT, Key, command, enter, press, shortcut
from tests.gui.test_dialogs import paste


def variant(row, column):
    def choose(dialog):
        cell = dialog.table.visualItemRect(dialog.table.item(row - 1, column - 1))
        QTest.mouseClick(dialog.table.viewport(), LEFT, pos=cell.center())
        QTest.keyClick(dialog, Key.Key_Return)

    return choose


@pytest.mark.parametrize("code", ["en", "ru"])
@pytest.mark.usefixtures("quick_pictures")
def test_from_a_variant_to_the_workbook_and_the_note(code, open_window, answers, qtbot, tmp_path):
    language.speak(code)
    window = open_window()
    document = window.document
    answers.then(variant(3, 4))
    shortcut(window, "Ctrl+Shift+N")
    shortcut(window, "Ctrl+Shift+K")
    form = window.findChild(ReadingsDialog)
    assert form.focusWidget() is next(iter(form.fields.values())).editor
    assert "Re = " in form.fields["burst_diaphragm.xi"].caption.text()
    for key, field in form.fields.items():
        enter(field.editor, "0,2*0,9*1" if key.startswith("bend") else "0,97" if "velocity" in key else "0,6")
    QTest.keyClick(form, Key.Key_Escape)
    assert not any(element.stand_ins for element in document.result.elements.values())
    assert document.result.value("ox_diaphragm.xi") == 0.6
    assert document.result.value("ox_bend.xi") == pytest.approx(0.18)

    def fill_in(dialog):
        enter(dialog.lines["institution"], "ВГТУ", finish=None)
        enter(dialog.lines["author"], "=<b>Автор")

    answers.then(fill_in)
    command(window, _("Title page of the note…"))
    for keys, name in (("Ctrl+S", "a.lre"), ("Ctrl+E", "a.xlsx"), ("Ctrl+Shift+E", "a.docx")):
        answers.file(tmp_path / name)
        shortcut(window, keys)
    qtbot.waitUntil((tmp_path / "a.docx").exists, timeout=60_000)
    assert lregui.load(tmp_path / "a.lre").title_page == {"institution": "ВГТУ", "author": "=<b>Автор"}
    table = openpyxl.load_workbook(tmp_path / "a.xlsx")[_("Table {number}").format(number=1)]
    assert [row[4] for row in table.values if row[0] in (3, 13)] == [50, 120]
    note = docx.Document(tmp_path / "a.docx")
    check_references(note)
    text = body_text(note)
    assert (
        "=<b>Автор" in text and _("fig. 8") in text and _("Coefficients taken from handbook data") not in text
    )

    answers.then(variant(6, 2))
    shortcut(window, "Ctrl+Shift+N")
    assert document.project.value("ox_tank.fluid") == "nitric_acid" and document.project.title_page["author"]
    assert document.result.value("regulator.xi") == 0.6


def test_table_1_says_why_a_value_fails_and_uses_a_liquid_entered_in_it(window, answers):
    shortcut(window, "Ctrl+T")
    form = window.findChild(Table1Dialog)
    flow = form.fields["gg_fuel.flow"]
    enter(flow.editor, "80")
    QTest.qWait(1)
    assert not window.document.result.ok
    assert flow.refusal.isVisible() and "With this value" in flow.refusal.text() and form.faults.isVisible()
    enter(flow.editor, "8")
    QTest.qWait(1)
    assert not flow.refusal.isVisible() and not form.faults.isVisible()

    def define(dialog):
        paste(dialog.grid, "285\t851\t1,02\t0,002\n")
        press(dialog, "OK")

    answers.then(define)
    QTest.mouseClick(form.fields["fuel_tank.fluid"].button, LEFT)
    assert window.document.result.sections["в"].rho == pytest.approx(851)
