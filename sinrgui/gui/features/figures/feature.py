"""Exporting a figure, and copying the picture."""

from copy import copy
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QGuiApplication, QImage

from sinrgui.gui.canvas.viewport import Viewport
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.file_dialogs import ask_save_path
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.attempt_scene import AttemptScene
from sinrgui.gui.state.scene import Scene

if TYPE_CHECKING:
    from sinrgui.gui.features.figures.dialog import FigureDialog
    from sinrgui.gui.features.figures.figure import Figure

_STILLS = "PDF, a vector drawing (*.pdf);;SVG, a vector drawing (*.svg);;PNG image (*.png)"
_CLIPBOARD_DPI = 192


class Figures:
    def __init__(self, window: Window) -> None:
        self._window, self._editor = window, window.editor
        self._previewer, self._writer = window.editor.new_worker(), window.editor.new_worker("Drawing the figure")
        drawable = self._drawable
        window.editor.requests.export_film.connect(lambda: self._ask().choose_film() if drawable() else None)
        window.action_table.add(
            Action(
                "export-figure",
                "&Figure…",
                "File/Export",
                100,
                self._ask,
                ("Ctrl+Shift+F",),
                "image-outline",
                enabled=drawable,
            ),
            Action(
                "copy-picture", "Copy Pict&ure", "Edit", 105, self._copy_canvas, ("Ctrl+Shift+C",), enabled=drawable
            ),
        )

    def _drawable(self) -> bool:
        """One at a time, since a second figure would cancel the first."""
        return not self._editor.scene.empty and not self._writer.busy

    def _shown(self) -> "Figure":
        """A stale solution is left out."""
        from sinrgui.gui.features.figures.figure import Figure

        canvas = self._window.canvas
        scene = canvas.scene
        if not (scene.current or isinstance(scene, AttemptScene)):
            scene = Scene(scene.instance, look=scene.look)
        switches = {layer.name: layer.on for layer in canvas.layers}
        extra = [copy(layer) for layer in canvas.layers if layer.in_figures and scene.solution]
        return Figure(scene, layers=switches, focus=self._editor.focus, extra_layers=extra)

    @property
    def _seen(self) -> Viewport:
        return self._window.canvas.view

    def _ask(self) -> "FigureDialog":
        from sinrgui.gui.features.figures.dialog import FigureDialog

        dialog = FigureDialog(self._window, self._previewer, self._shown(), self._seen)
        dialog.save_requested.connect(lambda: self._save(dialog))
        dialog.copy_requested.connect(lambda: self._copy(dialog.figure, dialog.resolution))
        dialog.copy_requested.connect(dialog.accept)
        dialog.open()
        return dialog

    def _save(self, dialog: "FigureDialog") -> None:
        from sinrgui.gui.features.figures.figure_files import write_figure

        figure, dpi, film = dialog.figure, dialog.resolution, dialog.film
        dialog.accept()
        name = f"{Path(self._editor.document.name).stem}-{figure.view}.{'gif' if film else 'pdf'}"
        path = ask_save_path(self._window, "Export Figure", "GIF (*.gif)" if film else _STILLS, name)
        if path is not None:
            self._writer.submit(
                partial(write_figure, figure, path, dpi), lambda _: self._window.status.flash(f"Exported {path.name}")
            )

    def _copy_canvas(self) -> None:
        self._copy(replace(self._shown(), width=self._seen.width, seen=self._seen), _CLIPBOARD_DPI)

    def _copy(self, figure: "Figure", dpi: int) -> None:
        from sinrgui.gui.canvas.image_files import image

        def done(picture: QImage) -> None:
            QGuiApplication.clipboard().setImage(picture)
            self._window.status.flash("Copied the picture")

        self._writer.submit(lambda monitor: image(figure.page(monitor), dpi), done)
