"""Walls. Each material has a colour, a width and a pattern of its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from zlib import crc32

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from sinrgui.gui.canvas.layer import Key, Layer
from sinrgui.gui.canvas.layers.marks import points_along
from sinrgui.gui.canvas.projection import clipped, directions
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.viewport import Viewport
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import Theme
from sinrgui.model import Floats, Instance, Ints, Wall
from sinrgui.model.units import number_text

_MOST_DETAILED = 1_000  # segments in view
_MOST_AVOIDED = 100  # among more, names would find no room between them
_MOST_KEYS, _LONGEST_NAME = 8, 24
ONLY_DRAWN = "Beside a matrix, walls are only drawn: the matrix alone gives the gains."


@dataclass(frozen=True)
class Style:
    """A band with a `core` of paper along it, which `dashes` break. The band is whole, since a gap means a door."""

    light: str
    dark: str
    width: float
    core: float = 0
    dashes: tuple[float, ...] = ()


_STYLES = {
    "glass": Style("#3a9bc4", "#6cc3e6", 4, 2),
    "drywall": Style("#8a6fae", "#a793cc", 3),
    "wood": Style("#a97a34", "#d1a35e", 4, 2, (7, 4)),
    "brick": Style("#a8503a", "#d98468", 5, 3, (1.5, 6)),
    "concrete": Style("#4b5260", "#bcc3cf", 5),
    "metal": Style("#27407a", "#9db4ee", 6, 2, (2, 2)),
}
_OTHERS = (
    Style("#7d7a2e", "#c2be6b", 4, 2, (6, 2, 2, 2)),
    Style("#4f7d5c", "#8cc29b", 4, 2, (3, 8)),
    Style("#96577a", "#d79bbc", 4, 2, (12, 2)),
)


def style_of(material: str) -> Style:
    return _STYLES.get(material) or _OTHERS[crc32(material.encode(errors="replace")) % len(_OTHERS)]


def wall_lines(instance: Instance, view: Viewport) -> tuple[Floats, Ints]:
    """The segments that may cross the view, as n × 2 × 2 pixels, and the wall of each."""
    segments = instance.wall_segments
    lines = view.to_pixels(segments.ends.reshape(-1, 2, 2))
    beyond = (lines.max(axis=1) < -10) | (lines.min(axis=1) > (view.width + 10, view.height + 10))
    seen = ~(beyond[:, 0] | beyond[:, 1])
    return clipped(lines[seen], view), segments.wall[seen]


def draw_walls(sketch: Sketch, lines: Floats, material: str, size: float = 1) -> None:
    """A `size` below 1 is for a building that is seen from afar: the bands get thin and lose their pattern."""
    style = style_of(material)
    colour = style.dark if sketch.theme.dark else style.light
    _stroke(sketch, lines, QPen(QColor(colour), max(1, style.width * size), c=Qt.PenCapStyle.SquareCap))
    if style.core and size == 1:
        pen = QPen(QColor(sketch.theme.paper), style.core, c=Qt.PenCapStyle.FlatCap)
        if style.dashes:
            pen.setDashPattern([pixels / style.core for pixels in style.dashes])
        _stroke(sketch, lines, pen)


def _stroke(sketch: Sketch, lines: Floats, pen: QPen) -> None:
    """On a screen, upright and level lines keep to whole pixels: that is both sharper and many times quicker."""
    square = (lines[:, 0] == lines[:, 1]).any(axis=1) & (not sketch.exact)
    sketch.painter.setPen(pen)
    for part, smooth in ((np.floor(lines[square]), False), (lines[~square], sketch.exact or pen.widthF() > 1)):
        sketch.painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth)
        sketch.painter.drawLines([QLineF(*line) for line in part.reshape(-1, 4).tolist()])
    sketch.painter.setRenderHint(QPainter.RenderHint.Antialiasing)


def _losses_by_material(walls: Sequence[Wall]) -> list[tuple[str, list[float]]]:
    """From the weakest material to the strongest."""
    losses: dict[str, list[float]] = {}
    for wall in walls:
        losses.setdefault(wall.material, []).append(wall.loss_db)
    return sorted(losses.items(), key=lambda each: max(each[1]))


class WallsLayer(Layer):
    name, title, z = "walls", "Walls", 10
    tip = "A signal loses a wall's dB each time that it passes through. Hidden walls still count."

    def refusal(self, scene: Scene) -> str | None:
        return None if scene.instance.walls else "There are no walls. Press W to draw some."

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        walls = scene.instance.walls
        lines, owners = wall_lines(scene.instance, sketch.view)
        if not len(lines):
            return
        materials = {material: at for at, (material, _) in enumerate(_losses_by_material(walls))}
        numbers = np.array([materials[wall.material] for wall in walls])[owners]
        long = float(np.quantile(directions(lines)[1], 0.9))
        size = 0 if len(lines) > _MOST_DETAILED and not sketch.exact else min(1, long / 20)
        for material, number in materials.items():
            if len(part := lines[numbers == number]):
                draw_walls(sketch, part, material, size)
        if len(lines) <= _MOST_AVOIDED:
            sketch.reserve(points_along(sketch, lines))

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key]:
        for material, losses in _losses_by_material(scene.instance.walls)[-_MOST_KEYS:]:
            name = " ".join(material.split())[:_LONGEST_NAME] or "wall"
            loss = " to ".join(dict.fromkeys(number_text(each) for each in (min(losses), max(losses))))
            text = f"{name}, only drawn" if scene.instance.has_matrix else f"{name} {loss} dB"
            yield Key(text, partial(draw_sample, material), 26)


def draw_sample(material: str, sketch: Sketch, at: QPointF) -> None:
    draw_walls(sketch, np.array([[[at.x() - 10, at.y()], [at.x() + 10, at.y()]]]), material)
