"""Takes the manual's screenshots from the window, in each language: ``pytest tests/docs/pictures.py``.

The suite does not collect this file. ``-k "course and ru"`` takes only some.
"""

import numpy as np
import pytest
from PIL import Image, ImageOps
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

import lregui
from lregui.editing.cycles import Brief, new_engine
from lregui.gui.dialogs.readings import ReadingsDialog
from lregui.gui.help import manual
from lregui.gui.simulation.session import Session
from lregui.i18n import LANGUAGES, _
from lregui.paths import PROJECTS
from tests.gui.conftest import answers, open_window  # noqa: F401
from tests.gui.driving import command, enter, field, press, select, shortcut
from tests.gui.schematic.hand import Hand
from tests.gui.schematic.test_designer import WORDS
from tests.gui.test_stand import drop, tick

WINDOW = 1280, 720
TAB = 860, 420
"""About the width of the viewer's page on a laptop, so that its text is not scaled."""


def with_palette(image):
    """Each of 256 colours is the commonest of those that it stands for, so that backgrounds stay true."""
    reduced = image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    pixels = np.dstack([np.asarray(reduced), np.asarray(image)]).reshape(-1, 4)
    kinds, counts = np.unique(pixels.view(np.uint32), return_counts=True)
    palette = np.zeros((256, 3), np.uint8)
    for index, *colour in kinds[np.argsort(counts)].view(np.uint8).reshape(-1, 4):
        palette[index] = colour
    reduced.putpalette(palette.tobytes())
    return reduced


class Camera:
    def __init__(self, language, open_window, qtbot):  # noqa: F811
        self.language, self._open, self._qtbot = language, open_window, qtbot

    def open(self, example=None):
        self.window = self._open(example and PROJECTS / example, language=self.language)
        self.window.resize(*WINDOW)
        self.wait()
        self.window.schematic.fit()
        return self.window

    def wait(self, done=lambda: True):
        window = self.window
        self._qtbot.waitUntil(lambda: not window.document.stale and bool(done()), timeout=90_000)
        QTest.qWait(300)

    def wait_for_run(self):
        session = Session.of(self.window.document)
        self.wait(lambda: session.is_current(session.main) and not session.running)

    def tab(self, key, size=TAB):
        """The tab, in a window of its own."""
        tab = self.window.show_tab(key)
        self.window.docks.set_current_apart()
        self.wait()
        tab.window().resize(*size)
        return tab

    def take(self, name, widget, size=None):
        if size:
            widget.resize(*size)
        for _round in range(3):  # A plot takes its size, and then its range, as it is painted.
            QTest.qWait(100)
            shot = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
        image = Image.frombytes("RGB", shot.size().toTuple(), bytes(shot.constBits()), "raw", "BGRX")
        path = manual.folder(self.language) / "pictures" / f"{name}.png"
        path.parent.mkdir(parents=True, exist_ok=True)
        with_palette(ImageOps.expand(image, 1, "silver")).save(path, optimize=True)

    def take_sheet(self, name, height):
        """The schematic by itself."""
        for panel in self.window.docks.panels.values():
            panel.hide()
        self.wait()
        self.window.resize(TAB[0], height + self.window.height() - self.window.schematic.height())
        self.wait()
        self.window.schematic.fit()
        self.take(name, self.window.schematic)

    def dialog(self, name, size=None):
        def take(dialog):
            self.take(name, dialog, size)
            dialog.reject()

        return take


@pytest.fixture(params=list(LANGUAGES))
def camera(request, open_window, qtbot):  # noqa: F811
    return Camera(request.param, open_window, qtbot)


def test_course(camera, answers):  # noqa: F811
    window = camera.open()
    select(window, "fuel_tank")
    camera.take("window", window)
    answers.then(camera.dialog("variants", (860, 480)))
    shortcut(window, "Ctrl+Shift+N")
    shortcut(window, "Ctrl+Shift+K")
    camera.dialog("readings")(window.findChild(ReadingsDialog))
    select(window, "fuel_pump")
    camera.take("calculation", camera.tab("calculation"))
    select(window)
    camera.take("tables", camera.tab("tables", (940, 275)))
    command(window, _("Freeze design"))
    enter(field(window, "regulator.opening").editor, "0.5")
    camera.take("losses", camera.tab("losses", (1000, 310)))


def test_first_design(camera, answers):  # noqa: F811
    window = camera.open()
    shortcut(window, "Ctrl+N")
    hand, guide = Hand(window.schematic, window.palette_panel), window.schematic.guide
    window.schematic.setFocus()
    hand.keys("Space")
    hand.choose(", ".join(WORDS[camera.language]))
    camera.wait()
    camera.take("first-line", window.schematic)
    press(guide, _("Add the second line"))
    camera.wait()

    def design(form):
        for name, text in (("chamber1.pressure", "20 bar"), ("chamber1.thrust", "5 kN")):
            enter(form.form.fields[name].findChild(QLineEdit), text, Qt.Key.Key_Tab)
        camera.take("design-point", form)
        press(form, _("OK"))

    answers.then(design)
    press(guide, _("Design point…"))
    camera.wait()
    press(guide, _("Freeze design"))
    camera.wait()
    select(window)
    shortcut(window, "F5")
    camera.wait_for_run()
    camera.take("first-burn", window)


def test_start_and_shutdown(camera):
    window = camera.open("pressure_fed.lre")
    shortcut(window, "F5")
    camera.wait_for_run()
    tab = camera.tab("simulation", (860, 480))
    camera.take("run", tab)
    press(tab, _("Valve sequence"))
    tab.window().resize(1000, 400)
    camera.take("sequence", tab)


def test_target(camera, answers):  # noqa: F811
    project = lregui.freeze(lregui.load(PROJECTS / "pressure_fed.lre"))
    window = camera.open()
    window.document.edit(lregui.hold(project, "chamber.mixture_ratio", 1.3, "ox_valve.opening", low=0.1), "")
    camera.wait()
    answers.then(camera.dialog("target"))
    window.document.target_wanted.emit("chamber", "mixture_ratio")


def test_study(camera):
    window = camera.open("course_studies.lre")
    panel = camera.tab("studies", (1000, 440)).panel
    panel.saved.setCurrentIndex(2)
    panel.saved.activated.emit(2)
    camera.wait(lambda: panel.job is None and not window.jobs)
    camera.take("map", panel)


def test_tanks(camera):
    camera.open("satellite.lre")
    camera.take_sheet("satellite", 400)


def test_engine(camera):
    window = camera.open()
    window.document.edit(new_engine(Brief("gas_generator", "rp1", "oxygen", 500e3, 7e6, 2.4)), "")
    camera.take_sheet("engine", 460)


def test_fit(camera, answers):  # noqa: F811
    window = camera.open("cold_flow.lre")
    answers.then(camera.dialog("import-log", (1120, 500)))
    drop(window, PROJECTS / "cold_flow.csv")
    camera.wait(lambda: not answers.queue and not window.jobs)
    tab = camera.tab("tests", (1000, 360))
    camera.wait(lambda: not tab.runs.busy)
    command(window, _("Fit to the tests…"))
    camera.wait()
    for name in ("filter.xi", "injector.discharge_coefficient"):
        tick(tab.fitting.list, tab.fitting.rows[name])
    press(tab.fitting, _("Fit"))
    camera.wait(lambda: not tab.fitting.job)
    assert tab.fitting.result, (tab.fitting.bounds, [str(m.text) for m in tab.fitting.said])
    camera.wait(lambda: not tab.runs.busy)
    camera.take("fit", tab)
