"""Cut, copy, paste and duplicate. The clipboard holds the text of a `.sinr` file, so it works between processes."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QCursor, QGuiApplication, QKeySequence

from sinrgui.formats import native
from sinrgui.gui.features.editing.feature import Edit, described
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.editor import with_picture
from sinrgui.gui.state.focus import Selection
from sinrgui.model import Floats, Instance
from sinrgui.model.editing import edits, item_edits

_OFFSET_PIXELS = 24


def _part(instance: Instance, chosen: Selection) -> Instance:
    return item_edits.extract(instance, chosen.nodes, chosen.links, chosen.packets, chosen.walls)


def _points(instance: Instance) -> Floats:
    return item_edits.points_of(instance, np.arange(instance.node_count), range(len(instance.walls)))


class Clipboard:
    def __init__(self, window: Window) -> None:
        self._window, self._editor, self._edit = window, window.editor, window.feature(Edit)
        self._worker = window.editor.new_worker("Copying")
        keys, selected = QKeySequence.StandardKey, self._edit.any_selected
        window.action_table.add(
            Action(
                "cut", "Cu&t", "Edit", 100, partial(self._copy, cut=True), (keys.Cut,), "content-cut", enabled=selected
            ),
            Action("copy", "&Copy", "Edit", 101, self._copy, (keys.Copy,), "content-copy", enabled=selected),
            Action("paste", "&Paste", "Edit", 102, self._paste, (keys.Paste,), "content-paste"),
            Action(
                "duplicate",
                "Duplicat&e",
                "Edit",
                103,
                self._duplicate,
                ("Ctrl+D",),
                "content-duplicate",
                enabled=selected,
            ),
        )

    def _copy(self, *, cut: bool = False) -> None:
        instance, chosen = self._editor.document.instance, self._editor.focus.selection

        def done(text: str) -> None:
            QGuiApplication.clipboard().setText(text)
            if cut and self._editor.document.instance is instance and self._editor.focus.selection is chosen:
                self._edit.delete("Cut")
            else:
                self._window.status.flash(f"Copied {described(chosen)}")

        self._worker.submit(lambda monitor: native.dumps(_part(instance, chosen), monitor), done)

    def _paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        if not text.strip():
            self._window.status.flash("The clipboard holds no text to paste")
        elif "sinrgui-instance" in text[:200]:
            target = self._pointed_at()
            self._add("Paste", lambda _: with_picture(native.loads(text, "The clipboard").instance), target, large=True)
        else:
            self._editor.requests.add_table.emit(text)

    def _duplicate(self) -> None:
        self._add("Duplicate", partial(_part, chosen=self._editor.focus.selection), None, large=False)

    def _pointed_at(self) -> Floats | None:
        canvas = self._window.canvas
        pixel = canvas.mapFromGlobal(QCursor.pos())
        if not (canvas.underMouse() and canvas.rect().contains(pixel)):
            return None
        return np.array(canvas.view.to_metres(QPointF(pixel)))

    def _add(self, text: str, make: Callable[[Instance], Instance], target: Floats | None, *, large: bool) -> None:
        """Put a part under the cursor, or else where it was, moved aside until it is not hidden by what is there."""
        canvas, editing = self._window.canvas, self._editor.editing
        step = canvas.snap_step or canvas.view.round_length(_OFFSET_PIXELS)
        fine = canvas.snap_step or canvas.view.round_length(1)

        def change(instance: Instance) -> Instance:
            part = make(instance)
            xy, taken = _points(part), _points(instance)
            if not len(xy) or not len(taken):
                return edits.merge(instance, part)
            by = np.zeros(2) if target is None else np.round((target - item_edits.centre(xy)) / fine) * fine
            for _ in range(1000):
                if not (taken == xy[0] + by).all(axis=1).any():
                    break
                by += (step, -step)
            return edits.merge(instance, item_edits.shifted(part, by))

        def then(before: Instance, after: Instance) -> None:
            editing.select_added(before, after)
            canvas.reveal(np.arange(before.node_count, after.node_count)) if len(_points(before)) else canvas.fit()

        editing.apply(text, change, large=large, then=then)
