"""Maps, conflicts and the measure W as layers of the canvas, each with a worker of its own."""

from sinrgui.gui.canvas.layers.analysis_stack import analysis_layers
from sinrgui.gui.shell.window import Window


class Maps:
    def __init__(self, window: Window) -> None:
        self._layers = analysis_layers(window.editor.focus)
        for layer in self._layers:
            layer.attach(window.editor.new_worker(f"Computing the layer {layer.title}"), window.canvas.redraw)
            window.canvas.add_layer(layer)
            window.editor.document.replaced.connect(layer.forget)
        window.canvas.layers_changed.connect(self._rest)

    def _rest(self) -> None:
        for layer in self._layers:
            if not layer.on:
                layer.forget()
