"""Batched drawing on any QPainter: the screen, an image, SVG or PDF. Coordinates are arrays of pixels."""

import math
from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import Any, Literal

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPen, QPixmap
from shiboken6 import Shiboken

from sinrgui.gui.canvas.label_room import LabelRoom
from sinrgui.gui.canvas.projection import Projection, clipped, directions
from sinrgui.gui.canvas.spotlight import Spotlight
from sinrgui.gui.widgets.text import shortened
from sinrgui.gui.widgets.theme import Theme, translucent
from sinrgui.model import Bools, Floats, Ints

Colour = QColor | str
Symbol = Literal["dot", "ring", "both", "square", "cross", "off", "disc"]
_LONGEST_LABEL = 140  # pixels


def _pointer(array: Floats, kind: type) -> Any:
    """Contiguous doubles as the C array of points, lines or fragments that QPainter takes, without a copy."""
    return Shiboken.wrapInstance(array.__array_interface__["data"][0], kind)


def scaled_font(font: QFont, factor: float) -> QFont:
    """A font is sized either in points or, as in figures, in pixels."""
    scaled = QFont(font)
    if font.pointSizeF() > 0:
        scaled.setPointSizeF(font.pointSizeF() * factor)
    else:
        scaled.setPixelSize(max(1, round(font.pixelSize() * factor)))
    return scaled


class Sketch:
    """With `exact`, as for a figure, nothing is simplified for speed and every symbol is a vector shape."""

    def __init__(self, painter: QPainter, projection: Projection, theme: Theme, font: QFont, *, exact: bool = False):
        self.painter, self.projection, self.view = painter, projection, projection.view
        self.theme, self.font, self.exact = theme, font, exact
        self.metrics = QFontMetricsF(font)
        self.spotlight: Spotlight | None = None
        self.framed = False  # whether the view was chosen for the user, who may not know what it leaves out
        self.editable = False  # whether clicks and keys reach the network, so that a hint can be followed
        self.hurried = False  # during a drag
        self.covered: list[QRectF] = []  # by the legend and controls
        painter.setFont(font)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    @property
    def detailed(self) -> bool:
        return self.exact or self.projection.detailed

    @cached_property
    def room(self) -> LabelRoom:
        room = LabelRoom(self.view)
        for area in self.covered:
            room.take_area(area)
        return room

    @cached_property
    def stacks(self) -> tuple[Ints, Ints]:
        """The nodes in view that no other hides, and how many stand in the place of each. A selected one is on top."""
        return self.projection.stacks(self.spotlight.chosen if self.spotlight else None)

    @property
    def lit_rows(self) -> Bools | None:
        return self.spotlight.rows if self.spotlight else None

    def lines(
        self, lines: Floats, colour: Colour, width: float = 1, *, dashed: bool = False, smooth: bool = True
    ) -> None:
        """n × 2 × 2 lines. Thousands of them are quick only at width 1, and quickest when not `smooth`."""
        if not len(lines):
            return
        lines = np.ascontiguousarray(clipped(lines, self.view), float)
        pen = QPen(QColor(colour), width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
        pen.setCapStyle(Qt.PenCapStyle.RoundCap if width > 3 and not dashed else Qt.PenCapStyle.FlatCap)
        if width <= 1 and not self.exact and len(lines) > 500:
            pen.setCosmetic(True)  # on a dense screen, this keeps to Qt's fast path for hairlines
            pen.setCapStyle(Qt.PenCapStyle.SquareCap)
        self.painter.setPen(pen)
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth or self.exact)
        self.painter.drawLines(_pointer(lines, QLineF), len(lines))
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def rectangles(self, boxes: Floats, fill: Colour | None, rim: Colour | None = None, width: float = 1) -> None:
        """n × 4 boxes, as left, top, width and height. On a screen they keep sharp edges."""
        if len(boxes):
            boxes = np.ascontiguousarray(boxes, float)
            self.painter.setPen(QPen(QColor(rim), width) if rim else QPen(Qt.PenStyle.NoPen))
            self.painter.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)
            self.painter.setRenderHint(QPainter.RenderHint.Antialiasing, self.exact)
            self.painter.drawRects(_pointer(boxes, QRectF), len(boxes))
            self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def polygons(self, corners: Floats, colour: Colour) -> None:
        """n × k × 2 filled polygons."""
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(QColor(colour))
        for polygon in corners.tolist():
            self.painter.drawPolygon([QPointF(x, y) for x, y in polygon])

    def arrows(self, lines: Floats, colour: Colour, width: float = 1, *, gap: float = 0, dashed: bool = False) -> None:
        """Lines with a head, where they are long enough for one. The tip stops `gap` short of the end."""
        self.arrow_runs(lines, [(colour, len(lines))], width, gap=gap, dashed=dashed)

    def arrow_runs(
        self, lines: Floats, runs: Iterable[tuple[Colour, int]], width: float, *, gap: float, dashed: bool = False
    ) -> None:
        """Arrows in many colours. Each run gives a colour, and how many of the next lines take it."""
        lines = np.array(clipped(lines, self.view))
        along, length = directions(lines)
        size = 5.5 + 2 * width
        headed = length > gap + (1.2 if width > 1 else 2.5) * size
        ahead, tips = along * size, lines[:, 1] - along * gap
        aside = ahead[:, ::-1] * (-0.38, 0.38)
        heads, start = np.stack([tips, tips - ahead + aside, tips - ahead - aside], axis=1), 0
        lines[headed, 1] = (tips - ahead * 0.9)[headed]
        for colour, count in runs:
            run, start = slice(start, start + count), start + count
            self.lines(lines[run], colour, width, dashed=dashed)
            self.polygons(heads[run][headed[run]], colour)

    def discs(
        self, centres: Floats, radii: Floats | float, fill: Colour | None, rim: Colour | None = None, width: float = 1
    ) -> None:
        if fill and not rim and len(centres) and self._stamps(len(centres)) and (most := math.ceil(np.max(radii))) < 99:
            self.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            self._stamp(centres, "disc", most, fill, radii / max(1, most))
            self.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, False)
            return
        self.painter.setPen(QPen(QColor(rim), width) if rim else QPen(Qt.PenStyle.NoPen))
        self.painter.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)
        for (x, y), radius in zip(centres.tolist(), np.broadcast_to(radii, len(centres)).tolist(), strict=True):
            self.painter.drawEllipse(QPointF(x, y), radius, radius)

    def symbols(self, centres: Floats, symbol: Symbol, radius: float, colour: Colour) -> None:
        """A sender's dot, a receiver's ring, both, a square, a violation's cross, a struck ring or a disc."""
        if self._stamps(len(centres)):
            self._stamp(centres, symbol, radius, colour)
            return
        for x, y in centres.tolist():
            _paint_symbol(self.painter, QPointF(x, y), symbol, radius, QColor(colour), QColor(self.theme.paper))

    def _stamps(self, count: int) -> bool:
        """Copies of one image are far quicker than shapes, but lie on whole pixels."""
        return not self.exact and max(count, len(self.projection.nodes) // 4) >= 30

    def _stamp(self, centres: Floats, symbol: Symbol, radius: float, colour: Colour, scale: Floats | float = 1) -> None:
        density = self.painter.deviceTransform().m11()
        stamp = _image(symbol, radius, QColor(colour).rgba(), self.theme.paper, density)
        fragments = np.empty((len(centres), 10))  # centre, source rectangle, two scales, rotation, opacity
        fragments[:, :2] = centres
        fragments[:, 2:] = 0, 0, stamp.width(), stamp.height(), 1, 1, 0, 1
        fragments[:, 6] = fragments[:, 7] = scale / density
        pointer = _pointer(fragments, QPainter.PixmapFragment)
        self.painter.drawPixmapFragments(pointer, len(centres), QPixmap.fromImage(stamp))

    def specks(self, centres: Floats, colour: Colour) -> None:
        """One pixel each, for a view too crowded for symbols."""
        if len(centres):
            centres = np.ascontiguousarray(centres, float)
            self.painter.setPen(QPen(QColor(colour), 0))
            self.painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            self.painter.drawPoints(_pointer(centres, QPointF), len(centres))
            self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def box(self, area: QRectF, opacity: float = 0.9) -> None:
        """A card on which text stays readable over the picture."""
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(translucent(self.theme.paper, opacity))
        self.painter.drawRoundedRect(area, 3, 3)

    def text(self, text: str, left: float, middle: float, colour: Colour | None = None) -> float:
        """Plain text, centred on a height. Gives its width."""
        self.painter.setPen(QColor(colour or self.theme.ink))
        self.painter.drawText(QPointF(left, middle + self.metrics.capHeight() / 2), text)
        return self.metrics.horizontalAdvance(text)

    def reserve(self, points: Floats) -> None:
        """Keep labels off these pixels."""
        self.room.take_points(points)

    def label(
        self, text: str, at: Iterable[float], towards: Iterable[tuple[float, float]], gap: float, colour: Colour
    ) -> bool:
        """Write beside a point, in the first of the directions where there is room. Tells whether there was any."""
        text = shortened(text, _LONGEST_LABEL, self.metrics)
        width, height = self.metrics.horizontalAdvance(text), self.metrics.capHeight() + 2
        x, y = at
        for right, down in towards:
            reach = gap + abs(right) * width / 2 + abs(down) * height / 2
            left, top = x + right * reach - width / 2, y + down * reach - height / 2
            if self.room.claim(QRectF(left, top, width, height)):
                self.text(text, left, top + height / 2, colour)
                return True
        return False


def _paint_symbol(painter: QPainter, at: QPointF, symbol: Symbol, radius: float, colour: QColor, paper: QColor) -> None:
    stroke = max(1.0, radius * 0.36)
    painter.setPen(QPen(colour, stroke))
    painter.setBrush(colour if symbol == "dot" else paper)
    inner = radius - stroke / 2
    if symbol == "square":
        painter.drawRect(QRectF(at.x() - inner * 0.85, at.y() - inner * 0.85, inner * 1.7, inner * 1.7))
    elif symbol == "cross":
        painter.drawEllipse(at, radius, radius)
        for slope in (-0.42, 0.42):
            painter.drawLine(at - QPointF(0.42, slope) * radius, at + QPointF(0.42, slope) * radius)
    elif symbol == "disc":
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawEllipse(at, radius, radius)
    elif symbol == "off":
        painter.drawEllipse(at, inner, inner)
        painter.drawLine(at - QPointF(1.1, -1.1) * radius, at + QPointF(1.1, -1.1) * radius)
    elif symbol == "both":
        painter.drawEllipse(at, inner + 0.8, inner + 0.8)
        painter.setBrush(colour)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.drawEllipse(at, radius * 0.5, radius * 0.5)
    else:
        painter.drawEllipse(at, inner, inner)


@lru_cache(maxsize=1024)
def _image(symbol: Symbol, radius: float, rgba: int, paper: str, density: float) -> QImage:
    size = math.ceil((radius * 1.1 + 1.5) * 2 * density) | 1
    image = QImage(size, size, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(density)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        middle = size / density / 2
        _paint_symbol(painter, QPointF(middle, middle), symbol, radius, QColor.fromRgba(rgba), QColor(paper))
    image.setDevicePixelRatio(1)
    return image
