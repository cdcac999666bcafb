"""The strip along the bottom of the picture: a scale bar, and a key to every colour and size."""

from collections.abc import Iterable
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetricsF

from sinrgui.gui.canvas.layer import ColourBar, Key, Layer
from sinrgui.gui.canvas.sketch import Colour, Sketch, Symbol
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import Theme
from sinrgui.model.units import metres_text

_MARGIN, _BETWEEN, _BAR, _SCALE_BAR = 10, 14, 70, 70
_Placed = tuple[float, int, Key | ColourBar]  # left edge, line, entry


def arrow_key(text: str, colour: Colour, width: float = 1, *, dashed: bool = False) -> Key:
    def draw(sketch: Sketch, at: QPointF) -> None:
        sketch.arrows(np.array([[[at.x() - 10, at.y()], [at.x() + 10, at.y()]]]), colour, width, dashed=dashed)

    return Key(text, draw, 20)


def line_key(text: str, colour: Colour, width: float = 1, *, dashed: bool = False) -> Key:
    def draw(sketch: Sketch, at: QPointF) -> None:
        sketch.lines(np.array([[[at.x() - 9, at.y()], [at.x() + 9, at.y()]]]), colour, width, dashed=dashed)

    return Key(text, draw, 20)


def symbol_key(text: str, symbol: Symbol, colour: Colour, radius: float = 4.5) -> Key:
    return Key(
        text, lambda sketch, at: sketch.symbols(np.array([[at.x(), at.y()]]), symbol, radius, colour), 2 * radius
    )


def note_key(text: str) -> Key:
    return Key(text, lambda sketch, at: None, 0)


class Legend:
    """The entries of some layers, wrapped to a width. If `terse`, minor ones do not get a line of their own."""

    def __init__(
        self,
        layers: Iterable[Layer],
        scene: Scene,
        theme: Theme,
        metrics: QFontMetricsF,
        width: float,
        *,
        terse: bool = False,
        least_height: float = 0,
    ) -> None:
        self._metrics, self._row, self._gap = metrics, metrics.height() + 7, _gap(metrics)
        entries = [entry for layer in layers for entry in layer.legend(scene, theme)]
        if not scene.empty:
            about = "≈ " if scene.instance.has_matrix else ""
            room = _SCALE_BAR + self._gap + metrics.horizontalAdvance(f"{about}500 km")
            entries.insert(0, Key("", partial(_scale_bar, about, room), room))
        self._placed = self._wrapped(entries, width)
        if terse and self._lines(self._placed) > 1:
            fewer = self._wrapped([each for each in entries if not (isinstance(each, Key) and each.minor)], width)
            self._placed = min(self._placed, fewer, key=self._lines)
        self.height = self._lines(self._placed) * self._row + 6 if entries else 0.0
        self._pad = 3 + max(0.0, least_height - self.height) / 2
        self.height = max(self.height, least_height)

    @property
    def contents(self) -> list[tuple[float, int, str]]:
        """Enough to tell whether a legend of the same scene and scale would look the same."""
        return [
            (left, row, repr(each) if isinstance(each, ColourBar) else each.text) for left, row, each in self._placed
        ]

    @staticmethod
    def _lines(placed: list[_Placed]) -> int:
        return placed[-1][1] + 1 if placed else 0

    def _wrapped(self, entries: list[Key | ColourBar], width: float) -> list[_Placed]:
        placed: list[_Placed] = []
        left, row = float(_MARGIN), 0
        for entry in entries:
            if left > _MARGIN and left + self._width(entry) > width - _MARGIN:
                left, row = _MARGIN, row + 1
            placed.append((left, row, entry))
            left += self._width(entry) + _BETWEEN
        return placed

    def _width(self, entry: Key | ColourBar) -> float:
        if isinstance(entry, Key):
            return entry.width + (self._gap + self._metrics.horizontalAdvance(entry.text) if entry.text else 0)
        return self._metrics.horizontalAdvance(f"{entry.text} {entry.low}{entry.high}") + _BAR + 2 * self._gap

    def paint(self, sketch: Sketch) -> None:
        top = sketch.view.height - self.height
        sketch.painter.fillRect(QRectF(0, top, sketch.view.width, self.height + 1), sketch.theme.paper)
        for left, row, entry in self._placed:
            middle = top + self._pad + (row + 0.5) * self._row
            if isinstance(entry, Key):
                entry.draw(sketch, QPointF(left + entry.width / 2, middle))
                sketch.text(entry.text, left + entry.width + self._gap, middle, sketch.theme.muted)
                continue
            left += sketch.text(f"{entry.text} {entry.low}", left, middle, sketch.theme.muted) + self._gap
            step = _BAR / len(entry.colours)
            for i, colour in enumerate(entry.colours):
                overlap = 0.6 if i + 1 < len(entry.colours) and colour.alpha() == 255 else 0  # hides the seams
                sketch.painter.fillRect(QRectF(left + i * step, middle - 4, step + overlap, 8), colour)
            sketch.text(entry.high, left + _BAR + self._gap, middle, sketch.theme.muted)


def _gap(metrics: QFontMetricsF) -> float:
    """Between a sample and its text."""
    return max(4, metrics.height() / 2 - 4)


def _scale_bar(about: str, room: float, sketch: Sketch, at: QPointF) -> None:
    metres = sketch.view.round_length(_SCALE_BAR)
    left, y = at.x() - room / 2, at.y()
    right = left + metres * sketch.view.scale
    bar = [[[left, y], [right, y]], [[left, y - 4], [left, y + 4]], [[right, y - 4], [right, y + 4]]]
    sketch.lines(np.array(bar), sketch.theme.ink, 1.2)
    sketch.text(about + metres_text(metres), right + _gap(sketch.metrics) + 1, y)
