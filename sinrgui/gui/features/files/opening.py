"""Bringing files and pasted tables into the window. The document changes only once they have been read."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Signal

from sinrgui.formats import Ambiguous, read_solution
from sinrgui.formats.loaded import IsSolution
from sinrgui.gui.features.files.open_request import Opened, Request, read_request, stamp_of
from sinrgui.gui.features.files.saving import Saving
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.reader_messages import names_flag, without_flags
from sinrgui.gui.state.saved_options import FOR_OWN_NETWORK
from sinrgui.gui.state.worker import error_text
from sinrgui.model import InputError, Instance, Solution
from sinrgui.model.units import counted

_CORRECT = "Import Options…"


def _added(before: Instance, after: Instance) -> str:
    """What files brought to the open network, in a sentence."""
    counts = {"node": "node_ids", "link": "link_ids", "packet": "packets", "wall": "walls"}
    new = {noun: len(getattr(after, name)) - len(getattr(before, name)) for noun, name in counts.items()}
    things = [counted(count, noun) for noun, count in new.items() if count > 0]
    for name, words in (("gains_db", "a matrix of gains"), ("distances", "a matrix of distances")):
        things += [words] * (getattr(after, name) is not None and getattr(before, name) is None)
    rows = [after.node_index.get(name, -1) for name in before.node_ids]
    if moved := int(np.any(after.positions[rows, :2] != before.positions[:, :2], axis=1).sum()):
        things.append(f"new places for {counted(moved, 'node')}")
    if not things:
        return "No node or link was new."
    return f"Added {', '.join(things[:-1])}{' and ' * (len(things) > 1)}{things[-1]}."


class Opening(QObject):
    shown = Signal(object)  # an Opened, once it is in the document

    def __init__(self, window: Window, saving: Saving) -> None:
        super().__init__(window)
        self._window, self._document, self._saving = window, window.editor.document, saving
        self._worker = window.editor.new_worker("Reading")
        self._previews = window.editor.new_worker()
        self._document.replaced.connect(self._worker.cancel)

    def open(self, request: Request, refused: Callable[[Exception], None] | None = None) -> None:
        """A clear file just opens, and about others the import dialog asks.

        `refused` is told of a bad one in place of a notice, unless the user has begun to work in the meantime.
        """

        def failed(error: Exception) -> None:
            if refused and not isinstance(error, Ambiguous) and not self._document.history.count():
                refused(error)
            else:
                self._failed(request, error)

        self._worker.submit(partial(read_request, request), self._read, failed=failed)

    def ask_how(self, request: Request) -> None:
        from sinrgui.gui.features.files.import_dialog import ImportDialog

        dialog = ImportDialog(self._window, request, self._previews)
        dialog.chosen.connect(self._take)
        dialog.open()

    def open_solution(self, path: Path) -> None:
        self._worker.submit(partial(read_solution, path, self._document.instance), self._show_solution)

    def show(self, opened: Opened) -> None:
        """Replace the document without asking, or add to it in one undo step."""
        request, notes = opened.request, [*map(without_flags, opened.notes)]
        if request.base is None:
            name, pasted = request.names[0], request.text is not None
            chosen = {**(FOR_OWN_NETWORK if opened.imported else {}), **request.chosen}
            self._window.editor.open(
                opened.instance, path=opened.path, name=name, modified=pasted, chosen=chosen, stored=opened.stored
            )
            self._saving.stamp = opened.stamp
        else:
            notes.insert(0, _added(request.base, opened.instance))
            self._document.edit(f"Add {', '.join(request.names)}" if request.paths else "Paste table", opened.instance)
            self._window.notices.hide("error")
            self._window.canvas.fit()
        if opened.solution:
            self._show_solution(opened.solution)
        buttons: dict[str, Callable[[], object]] = {}
        if any(map(names_flag, opened.notes)):
            buttons[_CORRECT] = partial(self._correct, opened)
        self._window.notices.show("opened", notes, buttons=buttons)
        self.shown.emit(opened)

    def _read(self, opened: Opened) -> None:
        base = opened.request.base
        if base is None or base is self._document.instance:
            self._take(opened)
        else:  # it was edited in the meantime
            self.open(replace(opened.request, base=self._document.instance))

    def _take(self, opened: Opened) -> None:
        if opened.request.base is None and not self._saving.may_discard():
            return
        if opened.path and stamp_of(opened.path) != opened.stamp and not self._document.modified:
            self.open(opened.request)  # the question has just led to saving this very file
        else:
            self.show(opened)

    def _correct(self, opened: Opened) -> None:
        """What was added is replaced by its corrected form, unless other edits have followed."""
        request, instance = opened.request, self._document.instance
        self.ask_how(
            request if request.base is None or instance is opened.instance else replace(request, base=instance)
        )

    def _show_solution(self, solution: Solution) -> None:
        self._window.notices.hide("error")
        self._document.edit_solution("Open solution", solution)

    def _failed(self, request: Request, error: Exception) -> None:
        if isinstance(error, Ambiguous):
            self.ask_how(request)
        elif isinstance(error, IsSolution) and len(request.paths) == 1 and self._document.instance.node_count:
            self.open_solution(request.paths[0])
        elif isinstance(error, InputError) and names_flag(error.cause):
            error.cause = without_flags(error.cause)
            self._window.notices.show("error", str(error), "error", {_CORRECT: partial(self._retry, request)})
        else:
            self._window.notices.error(error_text(error))

    def _retry(self, request: Request) -> None:
        self.ask_how(request if request.base is None else replace(request, base=self._document.instance))
