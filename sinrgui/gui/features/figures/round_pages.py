"""The rounds of a protocol as pages, each over a strip that plots them so far."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QSizeF
from PySide6.QtGui import QPainter

from sinrgui.gui.canvas.image_files import ImagePage, figure_font
from sinrgui.gui.canvas.projection import Projection
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.viewport import Viewport
from sinrgui.gui.features.figures.figure import Figure, Plane
from sinrgui.gui.state.attempt_scene import round_scene
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import PAPER
from sinrgui.model import Floats, Monitor, Solution
from sinrgui.solvers.protocols.history import History

_HEIGHT, _MARGIN, _CAPTION = 96, 12, 20


def round_pages(figure: Figure, solution: Solution, history: History, monitor: Monitor) -> Callable[[int], ImagePage]:
    def scene(number: int) -> Scene:
        return replace(round_scene(solution, history, number, monitor), look=figure.scene.look)

    # The last round has the longest legend.
    plane = Plane(replace(figure, scene=scene(len(history) - 1), view="plane", extra_layers=()), monitor)
    curves = history.curves(solution)
    return lambda number: _with_strip(plane.page(scene(number)), solution, curves, number)


def _with_strip(page: ImagePage, solution: Solution, curves: Floats, number: int) -> ImagePage:
    """`curves` are those of the history, which are drawn up to the round `number`."""
    size, (tried, through, chance) = QSizeF(page.size.width(), page.size.height() + _HEIGHT), curves
    bound, one_slot = solution.bound, solution.goal.one_slot
    left, right = _MARGIN, size.width() - _MARGIN
    top, bottom = page.size.height() + _CAPTION, size.height() - _MARGIN
    most = max(float(tried.max()), (bound or 0) * one_slot)
    xs = np.linspace(left, right, len(tried))

    def draw(painter: QPainter) -> None:
        page.draw(painter)
        view = Viewport(size.width(), size.height())
        sketch = Sketch(painter, Projection(solution.instance, view), PAPER, figure_font(), exact=True)
        sketch.lines(np.array([[[left, bottom], [right, bottom]]]), PAPER.idle)
        for shares, colour in ((chance, PAPER.accent), (through / most, PAPER.good)):
            points = np.column_stack([xs, bottom + (top - bottom) * shares])[: number + 1]
            sketch.lines(np.stack([points[:-1], points[1:]], axis=1), colour, 1.5)
        words = {f"{through[number]:,.4g} through": PAPER.good, f"mean probability {chance[number]:.2f}": PAPER.accent}
        if bound is not None:
            x, y = xs[min(int(bound), len(xs)) - 1], bottom + (top - bottom) * bound / most
            line = [[left, y], [right, y]] if one_slot else [[x, top], [x, bottom]]
            sketch.lines(np.array([line]), PAPER.warning, dashed=True)
            words[solution.goal.bound_text(bound, weighted=solution.weighted)] = PAPER.warning
        for (text, colour), share in zip(words.items(), (0, 0.22, 0.66), strict=False):
            sketch.text(text, left + share * (right - left), top - _CAPTION / 2, colour)

    return replace(page, size=size, draw=draw)
