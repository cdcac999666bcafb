"""Where the solution that is shown and another one differ."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF

from sinrgui.gui.canvas.layer import Key, Layer
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.spotlight import Spotlight, on_transmissions
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import Theme
from sinrgui.model import Floats, Ints, Solution

_SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * 0.85
_TRIANGLE = np.array([[0, -1.3], [1.2, 0.85], [-1.2, 0.85]])
_MOST_MARKS = 500


@dataclass(frozen=True)
class Difference:
    """The transmissions that only one of the two has, as rows of each, and in words the slots that were compared."""

    only_shown: Ints
    only_other: Ints
    when: str


def difference(scene: Scene, other: Solution) -> Difference:
    """Whole schedules serve the same links in the end, so they are compared at the moment when the shorter is done."""
    assert scene.solution is not None
    last = scene.slot or max(1, min(scene.solution.slots, other.slots))
    ours, theirs = scene.rows, Scene(scene.instance, other, scene.slot, scene.channel).rows
    ours = ours[scene.solution.transmissions.slot[ours] <= last]
    theirs = theirs[other.transmissions.slot[theirs] <= last]
    our_hops, their_hops = _hops(scene.solution, ours), _hops(other, theirs)
    when = "" if other.goal.one_slot else f" {'in' if scene.slot else 'by'} slot {last:,}"
    return Difference(ours[~np.isin(our_hops, their_hops)], theirs[~np.isin(their_hops, our_hops)], when)


def _hops(solution: Solution, rows: Ints) -> Ints:
    sent, nodes = solution.transmissions, solution.instance.node_count
    return (sent.item[rows] * nodes + sent.sender[rows]) * nodes + sent.receiver[rows]


class DifferenceLayer(Layer):
    """A square marks what only the shown solution sends; dashes with a hollow triangle, what only `other` sends."""

    name, z, in_figures = "difference", 65, True

    def __init__(self) -> None:
        self.other: Solution | None = None
        self._kept: tuple[Scene, Solution, Difference] | None = None

    def refusal(self, scene: Scene) -> str | None:
        shown, other = scene.current, self.other
        if shown is None or other is None or other is shown or other.instance is not scene.instance:
            return "Choose a second result in the Compare panel"
        return None if other.problem == shown.problem else "The two results answer different problems"

    def _difference(self, scene: Scene) -> Difference:
        assert self.other is not None
        if self._kept is None or self._kept[:2] != (scene, self.other):
            self._kept = scene, self.other, difference(scene, self.other)
        return self._kept[2]

    def spotlight(self, scene: Scene) -> Spotlight:
        return on_transmissions(scene, self._difference(scene).only_shown)

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        assert scene.solution is not None and self.other is not None
        found, radius = self._difference(scene), max(3.0, sketch.projection.node_radius)
        _draw_shown(sketch, _segments(sketch, scene.solution, found.only_shown), radius)
        _draw_other(sketch, _segments(sketch, self.other, found.only_other), radius)

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key]:
        assert scene.solution is not None and self.other is not None
        found = self._difference(scene)
        shown = scene.solution.solver if scene.solution.source == "solver" else "this solution"
        yield Key(f"only {shown}{found.when}: {len(found.only_shown):,}", partial(_sample, False), 10)
        yield Key(f"only {self.other.solver}{found.when}: {len(found.only_other):,}", partial(_sample, True), 40)


def _segments(sketch: Sketch, solution: Solution, rows: Ints) -> Floats:
    senders, receivers = solution.transmissions.sender[rows], solution.transmissions.receiver[rows]
    seen = sketch.projection.sees(senders, receivers)
    return sketch.projection.segments(senders[seen], receivers[seen])


def _draw_shown(sketch: Sketch, lines: Floats, radius: float) -> None:
    if sketch.exact or len(lines) <= _MOST_MARKS:
        _mark(sketch, lines, _SQUARE * radius, sketch.theme.ink)
    else:
        corners = _middles(lines) - 1
        sketch.rectangles(np.column_stack([corners, np.full_like(corners, 3)]), sketch.theme.ink)


def _draw_other(sketch: Sketch, lines: Floats, radius: float) -> None:
    colour = sketch.theme.ink
    if sketch.exact or len(lines) <= _MOST_MARKS:
        sketch.lines(lines, colour, 1.5, dashed=True)
        _mark(sketch, lines, _TRIANGLE * radius, colour)
        sketch.polygons(_middles(lines)[:, None] + _TRIANGLE * radius * 0.5, sketch.theme.paper)
    else:
        sketch.lines(lines, colour, smooth=False)


def _middles(lines: Floats) -> Floats:
    middles: Floats = lines.mean(axis=1)
    return middles[(np.abs(middles) < 1e5).all(axis=1)]


def _mark(sketch: Sketch, lines: Floats, shape: Floats, colour: str) -> None:
    middles = _middles(lines)[:, None]
    sketch.polygons(middles + shape * 1.35, sketch.theme.paper)
    sketch.polygons(middles + shape, colour)


def _sample(other: bool, sketch: Sketch, at: QPointF) -> None:
    line = np.array([[[at.x() - 20, at.y()], [at.x() + 20, at.y()]]])
    (_draw_other if other else _draw_shown)(sketch, line, 4.5)
