"""Keeping unsaved work on disk as it is edited, and offering what an editor that was killed left behind."""

import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from sinrgui.gui.features.files.feature import Files
from sinrgui.gui.features.files.recovery_snapshot import UnsavedWork, name_in, read_snapshot
from sinrgui.gui.features.files.recovery_store import RecoveryStore, left_behind
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.gui.widgets.text import ask
from sinrgui.model import InputError, Monitor, verified

_DELAY_MS = 500


class Recovery(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window, self._document = window, window.editor.document
        self._saving = window.feature(Files).saving
        self._store = RecoveryStore()
        self._writer, self._reader = window.editor.new_worker(), window.editor.new_worker("Recovering")
        self._due = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._due.timeout.connect(self._write)
        self._interrupted = False
        for signal in (
            self._document.changed,
            self._document.file_changed,
            window.editor.solving.options_changed,
            window.editor.solving.changed,
        ):
            signal.connect(self._write_soon)
        window.closing.connect(self._close)
        window.action_table.add(Action("recover", "Reco&ver Unsaved Work…", "File", 4, self._offer_on_request))

    def offer(self) -> bool:
        """Offer the newest work that was left behind, if there is any. Dismissing the offer keeps the work."""
        found, notices = left_behind(), self._window.notices
        if not found:
            notices.hide("recovery")
            return False
        folder, edited = next(iter(found.items()))
        when = time.strftime("%Y-%m-%d %H:%M", time.localtime(edited))
        more = f" ({len(found) - 1} more to follow)" if len(found) > 1 else ""
        buttons: dict[str, Callable[[], object]] = {
            "Recover": partial(self._recover, folder),
            "Discard…": partial(self._discard, folder),
        }
        text = f"Unsaved work on “{name_in(folder)}” from {when} was kept{more}."
        notices.show("recovery", text, "warning", buttons, lasting=True)
        return True

    def interrupt(self) -> None:
        """Close the window without asking, and leave its unsaved work to be recovered."""
        self._interrupted = True
        self._window.close_guards.clear()
        self._window.close()

    def _work(self) -> UnsavedWork | None:
        if not self._document.modified:
            return None
        document, settings = self._document, self._window.editor.solving.settings
        instance = document.instance.replace(settings=settings)
        solved = self._window.editor.solving.current
        solution = document.override or (solved and solved.replace(source="solver"))
        return UnsavedWork(instance, document.name, document.modified, document.path, self._saving.stamp, solution)

    def _write_soon(self) -> None:
        if not self._due.isActive():  # a drag that restarted the timer would never be written
            self._due.start()

    def _write(self) -> None:
        if self._writer.busy:
            self._due.start()
        else:
            self._writer.submit(partial(_keep, self._store, self._work()), self._tell)

    def _tell(self, failure: str) -> None:
        text = failure and f"Unsaved work would not survive a crash, so save often: {failure}"
        self._window.notices.show("unprotected", text, "warning", once=True)

    def _close(self) -> None:
        self._due.stop()
        self._writer.close()
        work = self._work() if self._interrupted else None
        failure = _keep(self._store, work, Monitor())
        self._store.release()
        if work:
            fate = f"could not be kept: {failure}" if failure else "will be offered at the next start"
            with suppress(OSError):  # the terminal may be gone
                print(f"sinrgui: the unsaved work on {work.name!r} {fate}", file=sys.stderr)

    def _offer_on_request(self) -> None:
        if not self.offer():
            self._window.status.flash("There is no unsaved work to recover")

    def _recover(self, folder: Path) -> None:
        self._reader.submit(partial(_verified_snapshot, folder), partial(self._recovered, folder))

    def _recovered(self, folder: Path, work: UnsavedWork) -> None:
        """Work that is in this window stays here, and what is recovered gets another."""
        if store := RecoveryStore.claim(folder):
            window = self._window.open_another() if self._document.modified else self._window
            window.feature(Recovery)._adopt(store, work)
        self.offer()

    def _adopt(self, store: RecoveryStore, work: UnsavedWork) -> None:
        """The store becomes this window's, so that at no moment is the work only in memory."""
        stored = work.solution.replace(source="file") if work.solution and work.solution.source == "solver" else None
        self._window.editor.open(work.instance, path=work.path, name=work.name, modified=work.modified, stored=stored)
        self._saving.stamp = work.stamp
        if not stored:
            self._document.edit_solution("Recover solution", work.solution)
        self._writer.submit(partial(_keep, self._store, None), self._tell)
        self._store = store

    def _discard(self, folder: Path) -> None:
        question = f"Discard the unsaved work on “{name_in(folder)}”?"
        if ask(self._window, question, "This cannot be undone.", "Discard") and (store := RecoveryStore.claim(folder)):
            store.clear()
        self.offer()


def _verified_snapshot(folder: Path, monitor: Monitor) -> UnsavedWork:
    work = read_snapshot(folder, monitor)
    return replace(work, solution=work.solution and verified(work.solution, monitor))


def _keep(store: RecoveryStore, work: UnsavedWork | None, monitor: Monitor) -> str:
    """Gives the cause if it fails."""
    try:
        store.clear() if work is None else store.put(work)
    except (OSError, InputError) as error:
        return str(error)
    return ""
