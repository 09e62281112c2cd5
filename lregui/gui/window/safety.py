"""Keeping work safe: autosave and recovery, a file that changes on disk, and unexpected faults."""

from __future__ import annotations

import platform
import time
import traceback
from collections.abc import Callable, Hashable
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QDateTime, QLocale, QObject, QTimer, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QHBoxLayout, QMessageBox, QPushButton, QWidget

import lregui
from lregui.errors import LreguiError
from lregui.files.project_file import load
from lregui.files.recovery import RecoveryStore, fingerprint
from lregui.gui import preferences
from lregui.gui.dialogs import prompts
from lregui.gui.document import Document
from lregui.gui.widgets import Label
from lregui.i18n import _, example_text, language

AUTOSAVE_DELAY = 2000
"""Milliseconds from an edit to its copy; more where a large project takes long to write."""
DISK_POLL = 2000
_LARGEST_LOG = 1_000_000


class Autosave(QObject):
    said = Signal(str)

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self.window, self.document = window, document
        self.store = RecoveryStore(preferences.data_folder() / "recovery")
        self._timer = QTimer(self, singleShot=True, interval=AUTOSAVE_DELAY)
        self._timer.timeout.connect(self.write)

    def follow(self) -> None:
        """After an edit: make a copy soon. A stream of edits does not put it off."""
        if not self._timer.isActive():
            self._timer.start()

    def write(self) -> bool:
        """Bring the copy up to date now; whether the work is safe."""
        if not self.document.modified:
            self.discard()
            return True
        began = time.thread_time()
        try:
            self.store.write(self.document.project, self.document.file)
        except LreguiError:
            self.said.emit(_("Autosave failed. Save the project yourself."))
            return False
        self._timer.setInterval(max(AUTOSAVE_DELAY, int((time.thread_time() - began) * 30_000)))
        return True

    def discard(self) -> None:
        self._timer.stop()
        self.store.discard()

    def offer_recovery(self, may_drop: Callable[[], bool]) -> None:
        """Offer what crashed windows left, newest first, until one is taken or the offer is put off."""
        title = _("Recover unsaved work")
        for orphan in self.store.orphans():
            name = orphan.source.name if orphan.source else example_text(orphan.title) or _("Untitled")
            when = QLocale(language()).toString(
                QDateTime.fromSecsSinceEpoch(int(orphan.time)), "d MMM yyyy, HH:mm"
            )
            text = _("lregui did not close normally. It kept unsaved work on “{name}” from {time}.")
            answers = {"recover": _("Recover"), "drop": _("Discard it")}
            answer = prompts.ask(self.window, title, text.format(name=name, time=when), answers, _("Later"))
            if answer == "drop":
                orphan.discard()
                continue
            if answer and may_drop():
                try:
                    self.document.open(orphan.load(), orphan.source, modified=True)
                except LreguiError as error:
                    prompts.show_error(self.window, title, error)
                    continue
                if self.write():
                    orphan.discard()
            return


class DiskWatch(QObject):
    """Notices that another program has changed the open file."""

    checked = Signal(object)
    """The file, if it has changed, or else None."""
    answered = Signal()
    """The user has chosen between the two versions."""

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self.window, self.document = window, document
        self._known: Hashable = None
        self.note()
        timer = QTimer(self, interval=DISK_POLL)
        timer.timeout.connect(self.check)
        timer.start()

    def note(self) -> None:
        """The file as it now lies is the one that the user knows."""
        self._known = fingerprint(self.document.file) if self.document.file else None

    def changed(self) -> bool:
        return self.document.file is not None and fingerprint(self.document.file) != self._known

    def check(self) -> None:
        file = self.document.file
        self.checked.emit(file if self.changed() else None)
        if file and self._known is not None and not self.document.modified and not file.exists():
            self.document.undo_stack.resetClean()  # The window now holds the only copy.

    def keep_mine(self) -> None:
        self.note()
        self.document.undo_stack.resetClean()
        self.answered.emit()
        self.check()

    def reload(self) -> None:
        """Take the file's version as an edit, so that Undo brings the window's back."""
        assert self.document.file is not None
        try:
            project = load(self.document.file)
        except LreguiError as error:
            prompts.show_error(self.window, _("Reload"), error)
            return
        self.document.edit(project, _("Reload"))
        self.document.undo_stack.setClean()
        self.answered.emit()
        self.note()
        self.check()


class Banner(QFrame):
    """The warning of a changed file. It is no dialog, which a key meant for a field might answer."""

    def __init__(self, watch: DiskWatch) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.text = Label(role="warning", bold=True, wrap=True)
        self.reload, keep = QPushButton(_("Reload")), QPushButton(_("Keep my version"))
        self.reload.clicked.connect(watch.reload)
        keep.clicked.connect(watch.keep_mine)
        watch.checked.connect(self.show_for)
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 3, 8, 3)
        row.addWidget(self.text, 1)
        row.addWidget(self.reload)
        row.addWidget(keep)
        self.hide()

    def show_for(self, file: Path | None) -> None:
        if file:
            exists = file.exists()
            text = _("“{name}” has changed on disk.") if exists else _("“{name}” is no longer on disk.")
            self.text.setText(text.format(name=file.name))
            self.reload.setVisible(exists)
        self.setVisible(file is not None)


class Remark(QFrame):
    """A warning about the file just opened. It stays until it is closed, or another project is opened."""

    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.text, close = Label(role="warning", wrap=True), QPushButton(_("Hide"))
        close.clicked.connect(self.hide)
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 3, 8, 3)
        row.addWidget(self.text, 1)
        row.addWidget(close)
        self.hide()

    def show_text(self, text: str) -> None:
        self.text.setText(text)
        self.show()


class FaultReporter(QObject):
    """Logs an unexpected exception, copies the work and tells the user. The window carries on."""

    said = Signal(str)

    def __init__(self, window: QWidget, autosave: Autosave) -> None:
        super().__init__(window)
        self.window, self._autosave = window, autosave
        self.log = preferences.data_folder() / "lregui.log"
        self._told: set[tuple[object, ...]] = set()

    def report(self, error: BaseException) -> None:
        if isinstance(error, LreguiError):
            QTimer.singleShot(0, self, lambda: prompts.show_error(self.window, "lregui", error))
            return
        place = tuple((frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__))
        if (type(error), place) in self._told:  # A fault in painting would else come back for ever.
            self.said.emit(_("The same internal error happened again."))
            return
        self._told.add((type(error), place))
        details = "".join(traceback.format_exception(error))
        logged, kept = self._write_log(details), False
        with suppress(Exception):  # The fault may be in writing the project.
            kept = self._autosave.write()
        QTimer.singleShot(0, self, lambda: self._tell(details, logged, kept))

    def _write_log(self, details: str) -> bool:
        heading = f"{time.strftime('%Y-%m-%d %H:%M:%S')} lregui {lregui.__version__}, {platform.platform()}"
        try:
            self.log.parent.mkdir(parents=True, exist_ok=True)
            if self.log.exists() and self.log.stat().st_size > _LARGEST_LOG:
                self.log.replace(self.log.with_suffix(".old.log"))
            with self.log.open("a", encoding="utf-8", errors="backslashreplace") as file:
                file.write(f"{heading}\n{details}\n")
        except OSError:
            return False
        return True

    def _tell(self, details: str, logged: bool, kept: bool) -> None:
        lines = [_("lregui met an internal error, and the last action may not have finished.")]
        lines.append(_("Your work is kept, and you can go on.") if kept else _("Save your work now."))
        if logged:
            lines.append(_("The details are in the log: {path}").format(path=self.log))
        box = prompts.message_box(self.window, QMessageBox.Icon.Critical, "lregui", "\n\n".join(lines))
        box.setDetailedText(details)
        box.addButton(QMessageBox.StandardButton.Ok).setIcon(QIcon())
        prompts.run(box)
