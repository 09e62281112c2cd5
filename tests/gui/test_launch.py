"""What the program imports on its way to a solved window. tests/benchmarks/bench_window.py has the time."""

import json
import os
import subprocess
import sys
from pathlib import Path

SCRIPT = """
import builtins, gc, json, os, sys, lregui.cli
plain = builtins.__import__
def finish():  # In place of the last step before the event loop.
    from PySide6 import QtWidgets
    from lregui.gui.document import Selection
    app = QtWidgets.QApplication.instance()
    (window,) = (each for each in app.topLevelWidgets() if hasattr(each, "docks"))
    app.processEvents()
    assert window.document.result.ok and window.show_tab("plots").plots and builtins.__import__ is plain
    launched, before = set(sys.modules), window.document.result
    window.document.select(Selection(frozenset({"chamber"})))
    window.document.set_values({"chamber.pressure": 17e6, "ox_tank.temperature": 70})
    app.processEvents()
    edited = set(sys.modules) - launched
    assert window.document.result is not before and window.document.result.ok
    assert "QWizard" not in vars(sys.modules["pyqtgraph.Qt.QtWidgets"])
    import pyqtgraph  # What was put off is there when asked for.
    assert pyqtgraph.ImageItem().image is None and pyqtgraph.GroupBox and pyqtgraph.LineSegmentROI
    assert not hasattr(pyqtgraph, "_nothing")
    print(json.dumps([sorted(launched), sorted(edited)]), flush=True)
    os._exit(0)
gc.freeze = finish
sys.exit(lregui.cli.main(["--lang", "en"]) or "the window did not open")
"""
LATER = (
    *("cea", "docx", "fluids", "markdown_it", "matplotlib", "multiprocessing", "nptdms", "openpyxl"),
    *("pydantic", "scipy", "pyqtgraph.imageview", "pyqtgraph.parametertree", "pyqtgraph.graphicsItems.ROI"),
    *("lregui.files.logs", "lregui.files.report", "lregui.files.workbook", "lregui.studies"),
    *("lregui.solvers.core", "lregui.solvers.flow", "lregui.solvers.transient"),
    *("lregui.substances.combustion", "lregui.model.explaining", "lregui.working.mathtree"),
    *("lregui.gui.help.viewer", "lregui.gui.schematic.export", "lregui.gui.studies.panel"),
    *(
        f"lregui.gui.{tab}.tab"
        for tab in ("calculation", "element", "losses", "simulation", "stand", "tables")
    ),
)


def test_launch_imports_what_the_course_needs_and_the_first_edit_nothing(tmp_path):
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen", "LREGUI_HOME": str(tmp_path)}
    root = Path(__file__).parents[2]
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, cwd=root, env=environment)
    assert done.returncode == 0, done.stderr.decode()
    launched, edited = json.loads(done.stdout)
    assert [name for name in LATER if name in launched] == []
    assert edited == []
