"""Save and export, and the questions that keep work from being dropped."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QAbstractSpinBox, QLineEdit

from sinrgui.formats import INSTANCE_WRITERS, SOLUTION_WRITERS, write_instance, write_solution
from sinrgui.formats.writing import Writer, find_writer
from sinrgui.gui.features.files.open_request import Stamp, stamp_of
from sinrgui.gui.features.files.wait_dialog import wait_for
from sinrgui.gui.shell.file_dialogs import ask_save_path
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.worker import error_text
from sinrgui.gui.widgets.text import ask
from sinrgui.model import Cancelled, InputError, Instance, Monitor, Solution

Notes = tuple[str, ...]


class Saving(QObject):
    """One file is written at a time. `stamp` is the state of the document's file when it was last read or written."""

    saved = Signal(object)  # the path of the document
    exported = Signal()

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window, self._document = window, window.editor.document
        self._worker = window.editor.new_worker("Saving")
        self.stamp: Stamp | None = None
        self._exported: Solution | None = None
        self._replacements = 0
        self._document.replaced.connect(self._forget)
        for signal in (self._document.changed, self._document.file_changed, self.exported):
            signal.connect(self._set_mark)

    @property
    def has_hand_edits(self) -> bool:
        """Whether there is a hand-edited solution that no file holds."""
        hand = self._document.hand
        return hand is not None and hand.source == "hand" and hand is not self._exported

    @property
    def has_unsaved_work(self) -> bool:
        return self._document.modified or self.has_hand_edits

    def may_discard(self) -> bool:
        self._window.canvas.tool.cancel()
        self._finish_typing()
        return self._wait() and self._may_drop_network() and self._may_drop_hand_edits()

    def save(self) -> None:
        self._finish_typing()
        if not self._wait():
            return
        path = self._document.path
        if path is None:
            self.save_as()
        elif stamp_of(path) in (self.stamp, None):
            self._save_to(path)
        else:
            question = f"“{path.name}” has been changed on disk since you opened or saved it."
            answer = ask(self._window, question, "Overwriting it loses those changes.", "Save As…", "Overwrite")
            if answer:
                self._save_to(path) if answer == "Overwrite" else self.save_as()

    def save_as(self) -> None:
        suggested = str(self._document.path or f"{self._stem}.sinr")
        if path := self._ask_path("Save As", INSTANCE_WRITERS, ".sinr", suggested):
            self._save_to(path)

    def export_network(self, extension: str) -> None:
        if path := self._ask_path("Export Network", INSTANCE_WRITERS, extension, f"{self._stem}-network{extension}"):
            self._write(path, partial(write_instance, self._with_settings()), partial(self._tell, "Exported", path))

    def export_solution(self, extension: str) -> None:
        solution, hand = self._window.editor.scene.current, self._document.hand
        if solution is None:
            return

        def done(path: Path, notes: Notes) -> None:
            if find_writer(SOLUTION_WRITERS, path).reads_back:  # any other file does not keep the edits
                self._exported = hand or self._exported
            self._tell("Exported", path, notes)
            self.exported.emit()

        if path := self._ask_path("Export Schedule", SOLUTION_WRITERS, extension, f"{self._stem}-schedule{extension}"):
            self._write(path, partial(write_solution, solution), partial(done, path))

    @property
    def _stem(self) -> str:
        return Path(self._document.name.replace("/", "-").removesuffix(".gz")).stem or "Untitled"

    def _with_settings(self) -> Instance:
        return self._document.instance.replace(settings=self._window.editor.solving.settings)

    def _ask_path(self, title: str, writers: Mapping[str, Writer[Any]], extension: str, suggested: str) -> Path | None:
        """A .sinr is offered alone. Any other format comes with all, so that typing another's extension works."""
        offered = [extension] if extension == ".sinr" else list(writers)
        filters = ";;".join(f"{writers[each].label} (*{each})" for each in offered)
        path = ask_save_path(self._window, title, filters, suggested)
        return path if path and self._wait() else None

    def _save_to(self, path: Path) -> None:
        state, replacements = self._document.state, self._replacements

        def done(notes: Notes) -> None:
            if replacements == self._replacements:
                self.stamp = stamp_of(path)
                self._document.mark_saved(state, path)
            if self.has_hand_edits:
                notes += ("The solution that you edited is not part of it: File → Export keeps that.",)
            self._tell("Saved", path, notes)
            self.saved.emit(path)

        self._write(path, partial(write_instance, self._with_settings()), done)

    def _write(self, path: Path, write: Callable[[Path, Monitor], Notes], done: Callable[[Notes], None]) -> None:
        def work(monitor: Monitor) -> Notes:
            try:
                return write(path, monitor)
            except Cancelled:
                raise InputError("it was not written, because the work was stopped", file=str(path)) from None

        self._worker.submit(work, done, failed=self._failed)

    def _failed(self, error: Exception) -> None:
        self._window.notices.show("written", error_text(error), "error")

    def _tell(self, verb: str, path: Path, notes: Notes) -> None:
        self._window.status.flash(f"{verb} {path.name}")
        self._window.notices.show("written", " ".join((f"{verb} {path.name}.", *notes)) if notes else "")

    def _finish_typing(self) -> None:
        """A field hands over its value when it loses the focus, which a shortcut does not take from it."""
        if isinstance(self._window.focusWidget(), QLineEdit | QAbstractSpinBox):
            self._window.canvas.setFocus()

    def _set_mark(self) -> None:
        if self._window.isWindowModified() != self.has_unsaved_work:  # each call goes to the window system
            self._window.setWindowModified(self.has_unsaved_work)

    def _wait(self) -> bool:
        return wait_for(self._worker, self._window)

    def _may_drop_network(self) -> bool:
        if not self._document.modified:
            return True
        question = f"Save the changes to “{self._document.name}”?"
        answer = ask(self._window, question, "If you discard them, they are lost.", "Save", "Discard")
        if answer == "Save":
            self.save()
            return self._wait() and not self._document.modified
        return answer is not None

    def _may_drop_hand_edits(self) -> bool:
        if not self.has_hand_edits:
            return True
        question = "Export the solution that you edited by hand?"
        answer = ask(self._window, question, "A .sinr file holds only the network.", "Export…", "Discard")
        if answer == "Export…" and wait_for(self._window.editor.solving.worker, self._window):
            self.export_solution(".json")
            return self._wait() and not self.has_hand_edits
        return answer == "Discard"

    def _forget(self) -> None:
        self.stamp = self._exported = None
        self._replacements += 1
