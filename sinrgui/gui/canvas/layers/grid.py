"""Faint lines at round distances."""

import math

import numpy as np

from sinrgui.gui.canvas.layer import Layer
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.viewport import Viewport
from sinrgui.gui.state.scene import Scene


def grid_step(view: Viewport) -> float:
    """Metres between grid lines. It is the length of the scale bar."""
    return view.round_length(70)


class GridLayer(Layer):
    name, title, z = "grid", "Grid", 0
    tip = "Lines as far apart as the scale bar is long"

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        view = sketch.view
        step = grid_step(view)
        left, _, _, top = view.bounds
        apart = step * view.scale
        across = np.arange(-math.fmod(left, step) * view.scale, view.width, apart).round() + 0.5
        down = np.arange(math.fmod(top, step) * view.scale, view.height, apart).round() + 0.5
        lines = [(x, 0, x, view.height) for x in across.tolist()] + [(0, y, view.width, y) for y in down.tolist()]
        sketch.lines(np.array(lines).reshape(-1, 2, 2), sketch.theme.grid, smooth=False)
