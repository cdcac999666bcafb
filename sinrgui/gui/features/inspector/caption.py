"""The explanation as one sentence on the canvas, for a presentation."""

from typing import TYPE_CHECKING

from sinrgui.gui.canvas.layers.marks import BlameLayer
from sinrgui.gui.shell.window import Window

if TYPE_CHECKING:
    from sinrgui.gui.shell.explanation_page import Page


class Caption:
    """Stands in for the hidden Inspector: the first sentence about what is selected, and its culprits."""

    def __init__(self, window: Window, culprits: BlameLayer) -> None:
        self._window, self._culprits, self._worker = window, culprits, window.editor.new_worker()
        self._on = self._showing = False
        self._asked: tuple[object, ...] = ()
        window.editor.requests.captions.connect(self._switch)
        window.editor.scene_changed.connect(self._explain)
        window.editor.focus.selection_changed.connect(self._explain)

    def _switch(self, on: bool) -> None:
        self._on = on
        self._explain()

    def _explain(self) -> None:
        solution, selection = self._window.editor.scene.solution, self._window.editor.focus.selection
        if not (self._on and solution and selection.only):
            self._asked = ()
            self._worker.cancel()
            if self._showing:
                self._show(None)
        elif (solution, selection) != self._asked:
            from sinrgui.gui.features.inspector.pages import page_for

            self._asked, instance = (solution, selection), self._window.editor.scene.instance
            self._worker.submit(
                lambda monitor: page_for(instance, solution, selection, monitor, lambda _: None), self._show, grace=0.1
            )

    def _show(self, page: "Page | None") -> None:
        window, self._showing = self._window, page is not None
        said = next((entry.text for entry in page.entries if entry.kind == "sentence"), "") if page else ""
        window.notices.show("selected", said)
        self._culprits.blame = page.blame if page else None
        window.canvas.update()
