"""The example gallery, and the layers and panel that a file asks to be opened with."""

from pathlib import Path

from sinrgui.formats import read
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.editor import with_picture
from sinrgui.model import Instance


class Examples:
    def __init__(self, window: Window) -> None:
        self._window, self._worker = window, window.editor.new_worker()
        self._lent: set[str] = set()  # layers that are on only because the last file asked for them
        self._example: Instance | None = None  # as it was opened
        about = "Solved networks, each with something to try"
        window.action_table.add(
            Action("examples", "&Examples…", "File", 50, self._browse, ("Ctrl+Shift+E",), "view-grid-outline", about)
        )
        window.toolbar.add_gap()
        window.toolbar.addAction(window.action_table["examples"])
        window.editor.document.replaced.connect(self._follow_settings)
        window.close_guards.insert(0, self._return_layers)

    def open(self, path: Path) -> None:
        instance, editor = read([path]).instance, self._window.editor
        if not (self._only_tried() or editor.may_discard()):
            return
        editor.open(with_picture(instance), name=instance.title)
        self._window.docks["bottom"].go_back()
        for title in ("Inspector", instance.settings.get("panel")):  # what the examples speak of
            self._raise_tab(title)
        if not self._window.editor.solving.live:
            self._window.editor.solving.solve()

    def _only_tried(self) -> bool:
        """Whether an example is on show with nothing changed but options, as most of them ask one to."""
        document = self._window.editor.document
        return document.instance is self._example and document.path is None and document.override is None

    def _browse(self) -> None:
        from sinrgui.gui.features.examples.gallery import Gallery

        gallery = Gallery(self._window, self._worker)
        gallery.chosen.connect(self.open)
        gallery.open()

    def _return_layers(self) -> bool:
        while self._lent:
            self._window.canvas.switch_layer(self._lent.pop(), False)
        return True

    def _follow_settings(self) -> None:
        window, settings = self._window, self._window.editor.document.instance.settings
        document = window.editor.document
        self._example = document.instance if document.instance.description and not document.modified else None
        self._return_layers()
        wanted = settings.get("layers")
        for layer in window.canvas.layers:
            if isinstance(wanted, list) and layer.title and layer.name in wanted and not layer.on:
                self._lent.add(layer.name)
                window.canvas.switch_layer(layer.name, True)
        self._raise_tab(settings.get("panel"))

    def _raise_tab(self, title: object) -> None:
        """A hidden dock stays hidden, as in a presentation."""
        for dock in self._window.docks.values():
            if page := dock.page(title):
                dock.choose(page)
