"""Who tried, who got through, who was drowned by whom, and the queues beside the nodes."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF

from sinrgui.gui.canvas.hairlines import hairlines
from sinrgui.gui.canvas.layer import Key, Layer
from sinrgui.gui.canvas.layers.links import drawn_wide
from sinrgui.gui.canvas.legend import arrow_key, line_key, symbol_key
from sinrgui.gui.canvas.sketch import Colour, Sketch
from sinrgui.gui.state.attempt_scene import AttemptScene
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import Theme, blend, translucent
from sinrgui.model import Floats, Ints

_MOST_BLAMED = 300  # more lines would hide the links
_MOST_NUMBERED = 80
_BAR_WIDTH, _BAR_UNIT, _TALLEST_BAR = 6, 5, 90  # pixels; a bar grows with the square root of its queue


def _settled_colour(theme: Theme) -> Colour:
    return blend(theme.paper, theme.accent, 0.55)


def _bars(sketch: Sketch, feet: Floats, counts: Ints) -> Floats:
    """Draw queues that stand on some pixels. Gives the top of each."""
    heights = np.minimum(_BAR_UNIT * np.sqrt(counts), _TALLEST_BAR)
    boxes = np.column_stack(
        [feet[:, 0] - _BAR_WIDTH / 2, feet[:, 1] - heights, np.full(len(feet), _BAR_WIDTH), heights]
    )
    sketch.rectangles(boxes, translucent(sketch.theme.accent, 0.85))
    return np.column_stack([feet[:, 0], feet[:, 1] - heights])


def _bar_key(sketch: Sketch, at: QPointF) -> None:
    _bars(sketch, np.array([[at.x(), at.y() + 5]]), np.array([4]))


class AttemptsLayer(Layer):
    name, z = "attempts", 52

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        if not isinstance(scene, AttemptScene):
            return
        projection, theme, instance = sketch.projection, sketch.theme, scene.instance
        if scene.settled is not None:
            _links(sketch, instance.senders[scene.settled], instance.receivers[scene.settled], _settled_colour(theme))
        if len(blamed := scene.blamed) <= _MOST_BLAMED:
            lines = projection.segments(scene.culprits[blamed], scene.receivers[blamed])
            sketch.lines(lines, translucent(theme.warning, 0.7), 1.2, dashed=True)
        for some, colour in ((~scene.lost, theme.good), (scene.lost, theme.bad)):
            _links(sketch, scene.senders[some], scene.receivers[some], colour, 2.8)
        lost = scene.receivers[scene.lost]
        if sketch.detailed:
            crosses = projection.at(lost[projection.sees(lost, lost)])
            sketch.symbols(crosses, "cross", projection.node_radius + 2, theme.bad)
        if scene.waiting is not None:
            _queues(sketch, scene.waiting)

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key]:
        if not isinstance(scene, AttemptScene):
            return
        yield Key(scene.moment, lambda sketch, at: None, 0)
        yield arrow_key("got through", theme.good, 2.8)
        yield symbol_key("lost", "cross", theme.bad, 6)
        yield line_key("from the culprit", theme.warning, 1.2, dashed=True)
        if scene.settled is not None:
            yield arrow_key("done", _settled_colour(theme), 2)
        if scene.waiting is not None:
            yield Key("packets waiting", _bar_key, _BAR_WIDTH)


def _links(sketch: Sketch, senders: Ints, receivers: Ints, colour: Colour, width: float = 2) -> None:
    seen = np.flatnonzero(sketch.projection.sees(senders, receivers))
    if drawn_wide(sketch, seen):
        lines = sketch.projection.segments(senders[seen], receivers[seen])
        sketch.arrows(lines, colour, width, gap=sketch.projection.node_radius)
    else:
        hairlines(sketch, senders[seen], receivers[seen], colour)


def _queues(sketch: Sketch, waiting: Ints) -> None:
    """Their numbers are written before the names, which then keep clear."""
    projection, nodes = sketch.projection, np.flatnonzero(waiting)
    nodes = nodes[projection.sees(nodes, nodes)]
    counts, feet = waiting[nodes], projection.at(nodes) + np.array([-projection.node_radius - 7, 4])
    tops = _bars(sketch, feet, counts)
    for place in np.argsort(-counts)[:_MOST_NUMBERED].tolist():
        sketch.label(f"{counts[place]:,}", feet[place], [(0, 1), (-1, 0)], 4, sketch.theme.accent)
    sketch.reserve(np.linspace(feet, tops, _TALLEST_BAR // _BAR_WIDTH).reshape(-1, 2))
