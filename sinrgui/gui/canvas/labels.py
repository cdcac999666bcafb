"""Many labels at once, each beside its node or line, and clear of the network and of one another."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter

from sinrgui.gui.canvas.projection import directions
from sinrgui.gui.canvas.sketch import Colour, Sketch, scaled_font
from sinrgui.gui.widgets.theme import translucent
from sinrgui.model import Floats

_CLEAR = 1.0  # pixels that stay free around a label
_BADGE_TEXT, _BADGE_PAD = 0.85, 3
_TURNS = np.exp(1j * np.radians([-90, 90, 0, 180, -45, 135, -135, 45, -20, -160, 20, 160, -68, -112, 68, 112]))
_AROUND = np.column_stack([_TURNS.real, _TURNS.imag])
_ALONG = np.repeat([0.5, 0.38, 0.62, 0.27, 0.73, 0.5, 0.44, 0.56], 2)
_FURTHER = (0.0, 4.0)
_ON_LEADERS = (12.0, 24.0, 36.0)


class Label(NamedTuple):
    """A text, and after it a `badge` on a ground of `tint`. Either may be empty."""

    text: str
    colour: Colour
    badge: str = ""
    tint: Colour = ""


class LabelLayout:
    """Places for labels beside n × 2 × 2 lines; a node is a line of no length. `gap` is kept from the line.

    In a figure, one that has no room nearby stands further off, at the end of a thin line. So do the first
    `urgent`, which are never left out on a screen.
    """

    def __init__(self, sketch: Sketch, labels: Sequence[Label], lines: Floats, gap: float, urgent: int = 0) -> None:
        self._sketch, self._labels = sketch, labels
        self._sizes = np.array([_size(sketch, label) for label in labels]).reshape(-1, 2)
        along, length = directions(lines)
        normal = along[:, None, ::-1] * (-1, 1) * np.resize([1, -1], len(_ALONG))[:, None]
        long = (length > 3 * sketch.projection.node_radius)[:, None, None]
        sides = np.where(long, normal, _AROUND)
        feet = lines[:, None, 0] + (lines[:, 1] - lines[:, 0])[:, None] * np.where(long, _ALONG[:, None], 0.5)
        gaps = np.where(long, gap, sketch.projection.node_radius + length[:, None, None] / 2 + 2.5)
        half = self._sizes[:, None] / 2 + _CLEAR
        off_line = sides * (np.abs(sides) * half).sum(axis=2, keepdims=True)
        nearest = feet + np.where(long, off_line, np.clip(2.5 * sides, -1, 1) * half)
        steps = (*_FURTHER, *_ON_LEADERS) if sketch.exact or urgent else _FURTHER
        centres = np.concatenate([nearest + sides * (gaps + step) for step in steps], axis=1)
        if not sketch.exact:
            centres[urgent:, len(_FURTHER) * len(_AROUND) :] = -1e4
        chosen = sketch.room.choose(centres, self._sizes + 2 * _CLEAR)
        if not sketch.exact:  # what the user points at is named even over the network
            chosen[:urgent] = np.maximum(chosen[:urgent], 0)
        self.placed = chosen >= 0
        each, side = np.arange(len(labels)), chosen % len(_AROUND)
        self._centres, self._led = centres[each, chosen], chosen >= len(_FURTHER) * len(_AROUND)
        self._feet = (feet + sides * np.where(long, 0, sketch.projection.node_radius))[each, side]

    @property
    def near(self) -> int:
        """How many stand right beside what they name."""
        return int((self.placed & ~self._led).sum())

    def paint(self) -> list[Label]:
        """Gives the labels that it wrote."""
        sketch, half = self._sketch, self._sizes / 2
        ends = np.clip(self._feet, self._centres - half - 1, self._centres + half + 1)
        leaders = np.stack([self._feet, ends], axis=1)[self._led]
        sketch.lines(leaders, sketch.theme.idle, 0.6)
        sketch.room.take_lines(leaders)
        for place in np.flatnonzero(self.placed).tolist():
            area = QRectF(*(self._centres[place] - half[place]).tolist(), *self._sizes[place].tolist())
            around = area.adjusted(-_CLEAR, -_CLEAR, _CLEAR, _CLEAR)
            if not sketch.room.claim(around):  # a line runs there
                sketch.box(around, 0.85)
                sketch.room.take_area(around)
            paint_label(sketch, self._labels[place], area)
        return list(compress(self._labels, self.placed))


def badge_width(sketch: Sketch, text: str) -> float:
    return sketch.metrics.horizontalAdvance(text) * _BADGE_TEXT + 2 * _BADGE_PAD if text else 0


def _size(sketch: Sketch, label: Label) -> tuple[float, float]:
    between = _BADGE_PAD if label.text and label.badge else 0
    width = sketch.metrics.horizontalAdvance(label.text) + between + badge_width(sketch, label.badge)
    return width, sketch.metrics.capHeight() + (4 if label.badge else 1)


def paint_label(sketch: Sketch, label: Label, area: QRectF) -> None:
    if label.text:
        sketch.text(label.text, area.left(), area.center().y(), label.colour)
    if label.badge:
        width = badge_width(sketch, label.badge)
        ground = translucent(label.tint, QColor(label.tint).alphaF() * (0.32 if sketch.theme.dark else 0.2))
        badge = _Badge(
            label.badge, QColor(label.colour).rgba(), ground.rgba(), width, area.height(), sketch.font.toString()
        )
        if sketch.exact:
            _paint_badge(sketch.painter, QPointF(area.right() - width, area.top()), badge, sketch.font)
        else:
            corner = QPointF(round(area.right() - width), round(area.top()))
            sketch.painter.drawImage(corner, _badge_image(badge, sketch.painter.deviceTransform().m11()))


class _Badge(NamedTuple):
    text: str
    ink: int
    ground: int
    width: float
    height: float
    font: str


def _paint_badge(painter: QPainter, corner: QPointF, badge: _Badge, font: QFont) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor.fromRgba(badge.ground))
    painter.drawRoundedRect(QRectF(corner.x(), corner.y(), badge.width, badge.height), 4, 4)
    painter.setFont(small := scaled_font(font, _BADGE_TEXT))
    painter.setPen(QColor.fromRgba(badge.ink))
    metrics = QFontMetricsF(small)
    start = QPointF(badge.width - metrics.horizontalAdvance(badge.text), badge.height + metrics.capHeight()) / 2
    painter.drawText(corner + start, badge.text)
    painter.setFont(font)


@lru_cache(maxsize=512)
def _badge_image(badge: _Badge, density: float) -> QImage:
    size = math.ceil(badge.width * density), math.ceil(badge.height * density)
    image, font = QImage(*size, QImage.Format.Format_ARGB32_Premultiplied), QFont()
    font.fromString(badge.font)
    image.setDevicePixelRatio(density)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        _paint_badge(painter, QPointF(), badge, font)
    return image
