"""Save and export, and the questions that keep work from being dropped."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QAbstractSpinBox, QLineEdit

from sinrgui.formats import INSTANCE_WRITERS, SOLUTION_WRITERS, write_instance, write_solution
from sinrgui.formats.writing import Writer, write_with_solution
from sinrgui.gui.features.files.open_request import Stamp, stamp_of
from sinrgui.gui.features.files.wait_dialog import wait_for
from sinrgui.gui.shell.file_dialogs import ask_save_path
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.solving import checked
from sinrgui.gui.state.worker import error_text
from sinrgui.gui.widgets.text import ask
from sinrgui.model import Cancelled, InputError, Instance, Monitor

Notes = tuple[str, ...]


class Saving(QObject):
    """One file is written at a time. `stamp` is the state of the document's file when it was last read or written."""

    saved = Signal(object)  # the path of the document

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window, self._document = window, window.editor.document
        self._worker = window.editor.new_worker("Saving")
        self.stamp: Stamp | None = None
        self._replacements = 0
        self._document.replaced.connect(self._forget)

    def may_discard(self) -> bool:
        self._window.canvas.tool.cancel()
        self._finish_typing()
        return self._wait() and self._may_drop_changes()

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
        solution, suggested = self._window.editor.scene.current, f"{self._stem}-schedule{extension}"
        if solution and (path := self._ask_path("Export Schedule", SOLUTION_WRITERS, extension, suggested)):
            self._write(path, partial(write_solution, solution), partial(self._tell, "Exported", path))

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
            self._tell("Saved", path, notes)
            self.saved.emit(path)

        def write(path: Path, monitor: Monitor) -> Notes:
            solution = checked(state.override, state.instance, monitor) if state.override else shown
            return write_with_solution(instance, solution, path, monitor)

        instance, shown = self._with_settings(), self._window.editor.solving.current
        shown = shown if self._window.editor.solving.has_work else None
        self._write(path, write, done, {"Save As…": self.save_as})

    def _write(
        self,
        path: Path,
        write: Callable[[Path, Monitor], Notes],
        done: Callable[[Notes], None],
        ways_out: Mapping[str, Callable[[], object]] | None = None,
    ) -> None:
        def work(monitor: Monitor) -> Notes:
            try:
                return write(path, monitor)
            except Cancelled:
                raise InputError("it was not written, because the work was stopped", file=str(path)) from None

        notices = self._window.notices
        self._worker.submit(work, done, failed=lambda e: notices.show("written", error_text(e), "error", ways_out))

    def _tell(self, verb: str, path: Path, notes: Notes) -> None:
        self._window.status.flash(f"{verb} {path.name}")
        self._window.notices.show("written", notes)

    def _finish_typing(self) -> None:
        """A field hands over its value when it loses the focus, which a shortcut does not take from it."""
        if isinstance(self._window.focusWidget(), QLineEdit | QAbstractSpinBox):
            self._window.canvas.setFocus()

    def _wait(self) -> bool:
        return wait_for(self._worker, self._window)

    def _may_drop_changes(self) -> bool:
        if not self._document.modified:
            return True
        question = f"Save the changes to “{self._document.name}”?"
        answer = ask(self._window, question, "If you discard them, they are lost.", "Save", "Discard")
        if answer == "Save":
            self.save()
            return self._wait() and not self._document.modified
        return answer is not None

    def _forget(self) -> None:
        self.stamp = None
        self._replacements += 1
