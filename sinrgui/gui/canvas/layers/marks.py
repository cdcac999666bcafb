"""Marks that explain: who disturbs a link, which links cannot be together, and how many dB are missing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPen

from sinrgui.analysis.cells import worst_first
from sinrgui.gui.canvas.layer import Key, Layer
from sinrgui.gui.canvas.layers.links import paint_transmissions, visible_rows
from sinrgui.gui.canvas.legend import line_key
from sinrgui.gui.canvas.projection import clipped
from sinrgui.gui.canvas.sketch import Colour, Sketch
from sinrgui.gui.state.focus import indices_hold
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.state.step_scene import StepScene
from sinrgui.gui.widgets.text import shortened
from sinrgui.gui.widgets.theme import Theme, translucent
from sinrgui.model import Floats, Instance, Violation
from sinrgui.model.units import number_text

_MOST_SHORTFALLS = 500  # in view; among more, none stands out
_MOST_TAGGED = 8  # more would hide the links that they speak of
_MOST_ENCIRCLED = 200
_OUTLINE = 11  # pixels from the link
_LEAST_TAGGED = 0.1  # a smaller share has no number on the canvas


@dataclass(frozen=True)
class Ray:
    """A culprit's `share` of the harm, which goes from node `start` to node `end`. `link` has the culprit's ends."""

    start: int
    end: int
    share: float
    link: tuple[int, int]


@dataclass(frozen=True, eq=False)
class Blame:
    """`blockers` are the ends of links that cannot be together, and `nodes` those that are wanted twice."""

    instance: Instance
    rays: tuple[Ray, ...] = ()
    rays_text: str = ""
    blockers: tuple[tuple[int, int], ...] = ()
    blockers_text: str = ""
    nodes: tuple[int, ...] = ()
    subject: tuple[int, int] | None = None  # the ends of the link that is explained


def tag(sketch: Sketch, text: str, at: Floats, colour: Colour) -> None:
    """A few words on a card, centred on a pixel, and moved inside the picture if they would be cut."""
    x, y = at.tolist()
    if 0 <= x <= sketch.view.width and -25 <= y <= sketch.view.height:
        text = shortened(text, 280, sketch.metrics)
        width, height = sketch.metrics.horizontalAdvance(text) + 6, sketch.metrics.height()
        left, y = max(0, min(x - width / 2, sketch.view.width - width)), max(y, height / 2)
        sketch.box(QRectF(left, y - height / 2, width, height), 0.88)
        sketch.text(text, left + 3, y, colour)
        sketch.room.take_area(QRectF(left, y - height / 2, width, height))


def points_along(sketch: Sketch, lines: Floats) -> Floats:
    """Evenly spaced pixels on the part of each line that is in view."""
    lines, shares = clipped(lines, sketch.view), np.linspace(0, 1, 30)[:, None, None]
    points: Floats = (lines[:, 0] * (1 - shares) + lines[:, 1] * shares).reshape(-1, 2)
    return points


def reserve_outlines(sketch: Sketch, lines: Floats, radius: float = _OUTLINE) -> None:
    """Keep names off the outlines that `encircle` draws."""
    sketch.room.take_discs(points_along(sketch, lines[:_MOST_ENCIRCLED]), radius)


def encircle(sketch: Sketch, lines: Floats, rim: Colour, fill: Colour | None = None, radius: float = _OUTLINE) -> None:
    """A rounded outline about each line, by which even a very short link is found at a glance."""
    reserve_outlines(sketch, lines, radius)
    lines, painter = clipped(lines[:_MOST_ENCIRCLED], sketch.view), sketch.painter
    painter.setPen(QPen(QColor(rim), 1.5))
    painter.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)
    for (x, y), (across, down) in zip(lines[:, 0].tolist(), (lines[:, 1] - lines[:, 0]).tolist(), strict=True):
        painter.save()
        painter.translate(x, y)
        painter.rotate(math.degrees(math.atan2(down, across)))
        painter.drawRoundedRect(
            QRectF(-radius, -radius, math.hypot(across, down) + 2 * radius, 2 * radius), radius, radius
        )
        painter.restore()


def above(line: Floats) -> Floats:
    """Where the tag of an encircled line belongs."""
    return np.array([line[:, 0].mean(), line[:, 1].min() - 23])


def outline_key(text: str, rim: Colour, fill: Colour | None = None) -> Key:
    def draw(sketch: Sketch, at: QPointF) -> None:
        encircle(sketch, np.array([[[at.x() - 5, at.y()], [at.x() + 5, at.y()]]]), rim, fill, 5)

    return Key(text, draw, 22)


def paint_blame(sketch: Sketch, blame: Blame) -> None:
    projection, theme = sketch.projection, sketch.theme
    if blame.subject:
        encircle(sketch, projection.segments(*np.array([blame.subject]).T), theme.accent)
    if blame.blockers:
        lines = projection.segments(*np.array(blame.blockers).T)
        encircle(sketch, lines, theme.ink, translucent(theme.bad, 0.2))
    nodes = np.array(blame.nodes, np.intp)
    nodes = nodes[projection.sees(nodes, nodes)]
    sketch.discs(projection.at(nodes), projection.node_radius + 6, None, theme.bad, 2)
    for ray in reversed(blame.rays):
        strength = ray.share**0.5
        own = projection.segments(*np.array([ray.link]).T)
        sketch.lines(own, translucent(theme.ink, 0.06 + 0.14 * strength), 9)
        line = projection.at(np.array([ray.start, ray.end]))[None]
        colour = translucent(theme.ink, 0.35 + 0.45 * strength)
        sketch.arrows(line, colour, 0.8 + 4.2 * ray.share, gap=projection.node_radius + 3, dashed=True)
    for ray in blame.rays:
        start, end = projection.at(np.array([ray.start, ray.end]))
        if ray.share >= _LEAST_TAGGED and np.hypot(*(end - start)) > 45:
            tag(sketch, f"{ray.share:.0%}", start + (end - start) * 0.4, theme.ink)


def blame_keys(blame: Blame, theme: Theme) -> Iterator[Key]:
    if blame.rays:
        yield line_key(blame.rays_text, translucent(theme.ink, 0.8), 2, dashed=True)
    if blame.blockers:
        yield outline_key(blame.blockers_text, theme.ink, translucent(theme.bad, 0.2))


def _relight(sketch: Sketch, scene: Scene, blame: Blame) -> None:
    """The culprits in full colour, over the picture in which the selection dimmed them."""
    assert scene.solution is not None
    sent, count, rows = scene.solution.transmissions, scene.instance.node_count, visible_rows(sketch, scene)
    culprits = [start * count + end for start, end in (*(ray.link for ray in blame.rays), *blame.blockers)]
    rows = rows[np.isin(sent.sender[rows] * count + sent.receiver[rows], culprits) & ~scene.violated[rows]]
    paint_transmissions(sketch, scene, rows[:_MOST_ENCIRCLED], None)


class BlameLayer(Layer):
    """It is an overlay, so a new `blame` needs only `update`."""

    z, overlay = 59, True  # in a figure, before the names, which then keep clear of it
    in_figures = True

    def __init__(self, name: str) -> None:
        self.name = name
        self.blame: Blame | None = None

    def _shown(self, scene: Scene) -> Blame | None:
        if self.blame is None or scene.solution is None or scene.faded or isinstance(scene, StepScene):
            return None
        return self.blame if indices_hold(self.blame.instance, scene.instance) else None

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        if blame := self._shown(scene):
            _relight(sketch, scene, blame)
            paint_blame(sketch, blame)

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key]:
        if blame := self._shown(scene):
            yield from blame_keys(blame, theme)


class ShortfallsLayer(Layer):
    """Beside the worst violations in view, what is wrong."""

    name, z = "shortfalls", 58

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        solution = scene.solution
        if solution is None or solution.verdict is None or solution.verdict.ok or scene.faded:
            return
        rows = visible_rows(sketch, scene)
        rows = rows[scene.violated[rows]]
        if len(rows) > _MOST_SHORTFALLS:
            return
        seen = set(rows.tolist())
        words: dict[int | None, str] = {}
        for violation in worst_first(
            (each for each in solution.verdict.violations if each.transmission in seen), _MOST_TAGGED
        ):
            words.setdefault(violation.transmission, _in_brief(violation))
        rows, sent = np.array(list(words), np.intp), solution.transmissions
        lines = sketch.projection.segments(sent.sender[rows], sent.receiver[rows])
        taken: list[Floats] = []
        for line, said in zip(lines, words.values(), strict=True):
            clear = min(max(abs(line[1, 1] - line[0, 1]) / 2 + 14, 17), 32)  # of a short link's ends
            for at in (line.mean(axis=0) + np.array([0, down]) for down in (-clear, clear, -clear - 17, clear + 17)):
                if all((np.abs(at - other) >= (80, 15)).any() for other in taken):
                    taken.append(at)
                    tag(sketch, said, at, sketch.theme.bad)
                    break


def _in_brief(violation: Violation) -> str:
    if violation.short_db is not None and np.isfinite(violation.short_db):
        return f"{number_text(violation.short_db, 2)} dB {'short' if violation.kind == 'sinr' else 'off in power'}"
    brief = {"sinr": "drowned", "node": "shared node", "power": "no power", "grid": "no such slot or channel"}
    return {**brief, "order": "out of order"}.get(violation.kind, "not allowed")
